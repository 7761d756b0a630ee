"""The cases of a rule, compiled on first use."""

from functools import cached_property, lru_cache, partial
from typing import cast

from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.closures import Compiler, follow, numeric
from shearcheck.rulebook.formula import parse
from shearcheck.rulebook.rule import Case, Mark, Rule
from shearcheck.rulebook.scope import Branch, Closure, Evaluation, Lookup, Node
from shearcheck.rulebook.tables import Row, key_columns
from shearcheck.rulebook.unknown import Known, Unknown, Value, among, because
from shearcheck.units.registry import factor


class _Branch:
    def __init__(self, book: Rulebook, rule: Rule, case: Case) -> None:
        self.book, self.rule, self.case, self.spec = book, rule, case, case.spec
        self.when = compiled(book, rule.scope, case.spec.when) if case.spec.when else None

    @cached_property
    def mark(self) -> Mark:
        return self.book.mark(self.rule, self.case)

    @cached_property
    def bit(self) -> int:
        return self.book.bit(self.mark)

    @cached_property
    def value(self) -> Closure:
        spec = self.spec
        if spec.unavailable:
            unknown = because(spec.unavailable)
            return lambda run, node: unknown
        if not spec.units:
            return compiled(self.book, self.rule.scope, spec.formula)
        empirical = numeric(Compiler(self.book, self.rule.scope, spec.units)(parse(spec.formula)))
        size = factor(self.rule.unit)
        return lambda run, node: empirical(run, node) * size

    @cached_property
    def lookup(self) -> Lookup:
        return _Lookup(self)


class _Lookup:
    def __init__(self, branch: _Branch) -> None:
        book = branch.book
        self.branch = branch
        self.links, scope, name = book.resolve(branch.rule.scope, branch.spec.lookup, "lookup")
        self.spec = book.lookups[scope, name].spec
        self.table = book.table(self.spec.table)
        self.keys = [compiled(book, scope, formula) for formula in key_columns(self.spec).values()]
        # Many elements have the same keys, and so has each edit or trial of a project.
        # An interpolated row is made anew, since a report takes steps with the very same row for one.
        self._find = lru_cache(maxsize=0 if self.spec.between else 256)(partial(self.table.find, self.spec))

    def cell(self, run: Evaluation, node: Node) -> tuple[Value, Row | None]:
        target = follow(node, self.links)
        if isinstance(target, Unknown):
            return target, None
        keys = tuple(key(run, target) for key in self.keys)
        unknown, column = among(keys), self.branch.spec.column
        row = self._find(cast("tuple[Known, ...]", keys), column) if unknown is None else unknown
        if isinstance(row, Unknown):
            return row, None
        if column not in row:
            return because(
                f"{self.table.spec.name or self.table.citation} gives no {column} for {self.describe(row)}."
            ), None
        return row[column], row

    def mark(self, row: Row) -> Mark:
        return self.branch.book.mark(self.branch.rule, self.branch.case, self.table, row)

    def describe(self, row: Row) -> str:
        return self.table.describe({column: row[column] for column in key_columns(self.spec)}, self.spec.at_or_below)


def compiled(book: Rulebook, scope: str, formula: str) -> Closure:
    closure = book.closures.get((scope, formula))
    if closure is None:
        closure = book.closures[scope, formula] = Compiler(book, scope)(parse(formula))
    return closure


def branches(book: Rulebook, rule: Rule) -> list[Branch]:
    found = book.branches.get(rule)
    if found is None:
        found = book.branches[rule] = [_Branch(book, rule, case) for case in rule.cases]
    return found
