"""Check a rulebook before it runs: citations, names, cycles, types and dimensions."""

from collections.abc import Iterator, Mapping
from typing import Any

from shearcheck import limits
from shearcheck.errors import InputError, Problem, suggest
from shearcheck.rulebook.book import Key, Rulebook
from shearcheck.rulebook.dimensions import FLAG, TEXT, Dimensions, Kind, name_of, same
from shearcheck.rulebook.formula import FormulaError, parse
from shearcheck.rulebook.judge import split_message
from shearcheck.rulebook.rule import Case, Definition, Rule
from shearcheck.rulebook.scope import Input
from shearcheck.rulebook.spec import CaseSpec
from shearcheck.rulebook.tables import Table, key_columns
from shearcheck.units.registry import dimension

_FORMS = {
    "value": ("formula", "lookup", "unavailable"),
    "check": ("demand", "require", "exists", "note", "unavailable"),
}
_ONLY_IN = {
    "value": {"formula", "units", "lookup", "column", "symbol", "quiet"},
    "check": {
        "demand",
        "limit",
        "require",
        "exists",
        "note",
        "warning",
        "otherwise",
        "message",
        "provide",
        "applies",
        "detailing",
    },
}
_FROM_THE_EXTENDED_RULE = {"title", "symbol", "unit", "applies", "detailing", "quiet"}


def validate(book: Rulebook) -> None:
    if problems := Validator(book).problems():
        raise InputError(problems)


class Validator:
    def __init__(self, book: Rulebook) -> None:
        self.book = book
        self.found: list[Problem] = []
        self.kinds: dict[Key, Kind] = {}
        self.depths: dict[Key, int] = {}
        self.path: list[Key] = []
        # For each step of the path, whether it was reached on another node.
        self.hops: list[bool] = []

    def problems(self) -> list[Problem]:
        for name in self.book.table_origins:
            self.found += _table_problems(self.book.table(name))
        if self.found:
            return self.found
        for key in self.book.values:
            self._value(key)
        for rule in self.book.checks.values():
            self._rule(rule)
        for definition in [*self.book.lookups.values(), *self.book.results.values()]:
            try:
                (self._lookup if definition.section == "lookup" else self._result)(definition)
            except FormulaError as error:
                self.found.append(definition.problem(str(error)))
        return self.found

    def _kind_of(self, scope: str, name: str, elsewhere: bool) -> Kind:
        entry, key = self.book.entry(scope, name), (scope, name)
        if isinstance(entry, Input):
            return {"text": TEXT, "flag": FLAG}.get(entry.type, dimension(entry.unit))
        if key in self.path:
            # Through a link the same rule runs on another node, as when a moment is summed down a stack.
            if elsewhere or any(self.hops[self.path.index(key) + 1 :]):
                return dimension(entry.unit) if entry.unit else None
            cycle = " -> ".join(name for _, name in [*self.path[self.path.index(key) :], key])
            raise FormulaError(f"the rule depends on itself: {cycle}")
        if elsewhere and entry.unit and any(step[0] == scope for step in self.path):
            return dimension(entry.unit)
        kind = self._value(key, elsewhere) if len(self.path) < limits.RULE_CHAIN else None
        depth = self.depths.get(key, limits.RULE_CHAIN) + 1
        if depth > limits.RULE_CHAIN:
            raise FormulaError(f"the rule rests on a chain of more than {limits.RULE_CHAIN} others")
        if self.path:
            self.depths[self.path[-1]] = max(self.depths[self.path[-1]], depth)
        return kind

    def _value(self, key: Key, elsewhere: bool = False) -> Kind:
        if key not in self.kinds:
            self.depths[key] = 0
            self.path.append(key)
            self.hops.append(elsewhere)
            self.kinds[key] = self._rule(self.book.values[key])
            self.path.pop()
            self.hops.pop()
        return self.kinds[key]

    def _formula(self, scope: str, text: str, units: Mapping[str, str] | None = None) -> Kind:
        return Dimensions(self.book, self._kind_of, scope, units or {})(parse(text))

    def _rule(self, rule: Rule) -> Kind:
        kind: Kind = dimension(rule.unit) if rule.unit else None
        for position, case in enumerate(rule.cases, 1):
            try:
                _require_form(rule, case, last=position == len(rule.cases))
                for condition in filter(None, (case.spec.when, rule.spec.applies)):
                    same(self._formula(rule.scope, condition), FLAG, f"the condition '{condition}'")
                is_value = case.definition.section == "value"
                found = self._value_case(rule, case.spec) if is_value else self._check_case(rule, case.spec)
                if not rule.unit and found not in (None, TEXT, FLAG, dimension("")):
                    raise FormulaError(f"the rule gives {name_of(found)}, so it needs a `unit`")
                kind = same(found, kind, "the result")
            except FormulaError as error:
                self.found.append(case.definition.problem(str(error)))
        return kind

    def _value_case(self, rule: Rule, case: CaseSpec) -> Kind:
        if case.lookup:
            _, scope, name = self.book.resolve(rule.scope, case.lookup, "lookup")
            return _column(self._lookup(self.book.lookups[scope, name]), case.column)
        if not case.formula:
            return None
        kind = self._formula(rule.scope, case.formula, case.units)
        if not case.units:
            return kind
        if unused := case.units.keys() - {part.value for part in parse(case.formula).walk()}:
            raise FormulaError(f"`units` names {', '.join(sorted(unused))}, which the formula does not use")
        same(kind, dimension(""), "with `units` given for every name, the formula")
        return dimension(rule.unit)

    def _check_case(self, rule: Rule, case: CaseSpec) -> Kind:
        for template in (case.note, case.message, case.provide):
            for name in split_message(template)[1::2]:
                if name not in ("demand", "limit"):
                    self._formula(rule.scope, name)
        if case.exists:
            self._formula(rule.scope, case.exists)
        if case.require:
            same(self._formula(rule.scope, case.require), FLAG, "`require`")
        if not case.demand:
            return None
        kind = same(self._formula(rule.scope, case.demand), self._formula(rule.scope, case.limit), "the demand")
        if kind in (TEXT, FLAG):
            raise FormulaError("`demand` and `limit` must be numbers; use `require` for a condition")
        return kind

    def _lookup(self, definition: Definition) -> Table:
        spec = definition.spec
        if spec.table not in self.book.table_origins:
            raise FormulaError(f"there is no table '{spec.table}'. {suggest(spec.table, self.book.table_origins)}")
        table = self.book.table(spec.table)
        for column, formula in key_columns(spec).items():
            same(self._formula(definition.scope, formula), _column(table, column), f"the key for {column}")
        for column in filter(None, [*spec.at_or_below, *spec.at_or_above, *spec.between, spec.prefer.lstrip("-")]):
            if _column(table, column) is TEXT:
                raise FormulaError(f"{column} is text, so it can only be matched")
        return table

    def _result(self, definition: Definition) -> None:
        spec, scope = definition.spec, definition.scope
        if spec.applies:
            same(self._formula(scope, spec.applies), FLAG, "`applies`")
        if spec.each:
            _, holder, name = self.book.resolve(scope, spec.each, "parts")
            scope = self.book.schema[holder].parts[name]
        for formula in spec.formula.split(";"):
            same(self._formula(scope, formula), dimension(spec.unit), "the result")


def _require_form(rule: Rule, case: Case, last: bool) -> None:
    spec, written, section = case.spec, case.definition.spec, case.definition.section
    stated = spec.model_fields_set | written.model_fields_set
    other = "check" if section == "value" else "value"
    faults = {
        "it needs a `title`": not rule.title,
        "it needs a `clause`": not spec.clause,
        "it needs a `basis`: confirmed, derived or unverified": not spec.basis,
        "it needs a `source`, unless its basis is unverified": spec.basis != "unverified" and not spec.source,
        f"each case needs exactly one of: {', '.join(_FORMS[section])}": (
            sum(bool(getattr(spec, form)) for form in _FORMS[section]) != 1
        ),
        "`demand` and `limit` go together": bool(spec.demand) != bool(spec.limit),
        "`lookup` and `column` go together": bool(spec.lookup) != bool(spec.column),
        f"only a {other} can have {', '.join(sorted(stated & _ONLY_IN[other]))}": stated & _ONLY_IN[other],
        "`when` belongs inside `cases`": written.cases and written.when,
        "only the last case may leave out `when`": not spec.when and not last,
        f"an extension cannot set {', '.join(sorted(stated & _FROM_THE_EXTENDED_RULE))}": (
            written.extends and stated & _FROM_THE_EXTENDED_RULE
        ),
    }
    for message, applies in faults.items():
        if applies:
            raise FormulaError(message)


def _cell_kind(table: Table, column: str, cell: Any) -> Kind:
    return {str: TEXT, bool: FLAG}.get(type(cell), dimension(table.spec.units.get(column, "")))


def _column(table: Table, column: str) -> Kind:
    if column not in table.columns:
        raise FormulaError(f"table '{table.name}' has no column '{column}'. {suggest(column, table.columns)}")
    return _cell_kind(table, column, next(row[column] for row in table.rows if column in row))


def _table_problems(table: Table) -> Iterator[Problem]:
    if not table.spec.clause:
        yield table.origin.problem(table.file, ("title",), "The table needs a `clause`.")
    for column in table.spec.units.keys() - set(table.columns):
        yield table.origin.problem(table.file, ("units",), f"No row has the column '{column}'.")
    for index, row in enumerate(table.rows):
        for column in (column for column in table.columns if column in row):
            basis, source = table.provenance(row, column)
            if basis not in ("confirmed", "derived", "unverified") or (basis != "unverified" and not source):
                message = "The row needs a `basis`, and a `source` unless it is unverified."
                yield table.origin.problem(table.file, ("rows", index), message)
            if _cell_kind(table, column, row[column]) != _column(table, column):
                yield table.origin.problem(table.file, ("rows", index), f"{column} mixes numbers and text.")
