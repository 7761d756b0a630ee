"""A rulebook: a stack of rule sets merged by id, with the names that its formulas can see."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

from shearcheck.errors import InputError, Problem, suggest
from shearcheck.rulebook.formula import FormulaError
from shearcheck.rulebook.rule import (
    Case,
    Definition,
    InputDefinition,
    LookupDefinition,
    Mark,
    ResultDefinition,
    Rule,
    RuleDefinition,
    Section,
)
from shearcheck.rulebook.ruleset import RuleSet, shipped_ids
from shearcheck.rulebook.scope import Branch, Closure, Input, Schema
from shearcheck.rulebook.spec import InputSpec, VerifiedSpec
from shearcheck.rulebook.tables import Row, Table
from shearcheck.units.registry import dimension

Key = tuple[str, str]
# The first bit of a step's marks says that it depends on the load case.
LOADED = 1
_SomeDefinition = InputDefinition | LookupDefinition | RuleDefinition | ResultDefinition
# In the order in which a topic's sections are added.
_SECTIONS: dict[Section, type[_SomeDefinition]] = {
    "input": InputDefinition,
    "lookup": LookupDefinition,
    "value": RuleDefinition,
    "check": RuleDefinition,
    "result": ResultDefinition,
}


class Layer(NamedTuple):
    rule_set: RuleSet
    topics: Sequence[str]
    overlay: bool = False
    # Taken from another code, for its forces.
    is_lent: bool = False


class Change(NamedTuple):
    """What an overlay did to one rule."""

    overlay: str
    action: str
    rule: str
    title: str
    before: Rule | Definition | None = None
    after: Definition | None = None


class Reference(NamedTuple):
    """Where a name leads: the links to follow, then what it is on the scope they reach."""

    links: tuple[str, ...]
    scope: str
    name: str


class Rulebook:
    def __init__(self, code: RuleSet, layers: Sequence[Layer], schema: Schema) -> None:
        self.code, self.layers = code, layers
        self.schema = {kind: replace(scope, inputs=dict(scope.inputs)) for kind, scope in schema.items()}
        self.values: dict[Key, Rule] = {}
        self.checks: dict[Key, Rule] = {}
        self.lookups: dict[Key, LookupDefinition] = {}
        self.results: dict[Key, ResultDefinition] = {}
        self.changes: list[Change] = []
        self.verified: dict[tuple[str, str], VerifiedSpec] = {}
        self.table_origins: dict[str, RuleSet] = {}
        # Compiled on first use: formulas by their scope and text, and the cases of each rule.
        self.closures: dict[Key, Closure] = {}
        self.branches: dict[Rule, list[Branch]] = {}
        self._table_extensions: dict[str, list[RuleSet]] = {}
        self._tables: dict[str, Table] = {}
        self._units: dict[Key, str] = {}
        self._lock = Lock()
        self._bits: dict[Mark, int] = {}
        self._marks: dict[int, tuple[Mark, ...]] = {}
        if problems := [problem for layer in layers for problem in self._add_layer(layer)]:
            raise InputError(problems)

    def _add_layer(self, layer: Layer) -> Iterator[Problem]:
        origin = layer.rule_set
        for name in origin.table_names:
            extends = not origin.shipped and name in self.table_origins and origin.table(name).extends
            if layer.overlay:
                action = "extends" if extends else "replaces" if name in self.table_origins else "adds"
                self.changes.append(Change(origin.id, action, f"table {name}", origin.table(name).title))
            if extends:
                self._table_extensions[name].append(origin)
            else:
                self.table_origins[name], self._table_extensions[name] = origin, []
        seen: set[tuple[str, str, str]] = set()
        for topic in layer.topics:
            for definition in definitions(origin, topic):
                key = (definition.section, definition.scope, definition.id)
                if definition.scope not in self.schema:
                    yield definition.problem(f"`on` must name a scope. {suggest(definition.scope, self.schema)}")
                elif key in seen:
                    yield definition.problem(f"It is defined twice on {definition.scope} in this rule set.")
                elif fault := self._add(definition, layer.overlay):
                    yield definition.problem(fault)
                seen.add(key)
            for index, verified in enumerate(origin.topic(topic).verified):
                if fault := self._verify(origin, verified):
                    yield origin.problem(f"{topic}.toml", ("verified", index), fault)

    def _add(self, definition: _SomeDefinition, overlay: bool) -> str | None:
        key, section = (definition.scope, definition.id), definition.section
        inputs = self.schema[definition.scope].inputs
        if isinstance(definition, InputDefinition) and (ours := inputs.get(definition.id)):
            # An overlay may have declared a key before a release added it.
            theirs = input_from(definition.spec)
            if (theirs.type, dimension(theirs.unit)) == (ours.type, dimension(ours.unit)):
                return None
        if section in ("input", "value") and definition.id in inputs:
            return f"{definition.scope} already has an input of this name."
        before: Rule | Definition | None = None
        if isinstance(definition, InputDefinition):
            if key in self.values:
                return f"{definition.scope} already has a value of this name."
            inputs[definition.id] = input_from(definition.spec)
        elif isinstance(definition, LookupDefinition):
            before, self.lookups[key] = self.lookups.get(key), definition
        elif isinstance(definition, ResultDefinition):
            before, self.results[key] = self.results.get(key), definition
        else:
            rules = self.values if section == "value" else self.checks
            before = rules.get(key)
            if not definition.spec.extends:
                rules[key] = Rule(definition)
            elif before:
                rules[key] = Rule(before.definition, [*before.extensions, definition])
            else:
                known = [name for scope, name in rules if scope == definition.scope]
                return f"There is no such rule on {definition.scope} to extend. {suggest(definition.id, known)}"
        if overlay:
            extends = isinstance(definition, RuleDefinition) and definition.spec.extends
            action = "extends" if extends else "replaces" if before else "adds"
            title = getattr(definition.spec, "title", "") or getattr(before, "title", "")
            name = f"{section} {definition.scope}.{definition.id}"
            self.changes.append(Change(definition.origin.id, action, name, title, before, definition))
        return None

    def _verify(self, origin: RuleSet, verified: VerifiedSpec) -> str | None:
        if verified.rule_set not in (layer.rule_set.id for layer in self.layers):
            # It may speak of a rule set that only another code uses.
            unknown = f"There is no rule set '{verified.rule_set}'. {suggest(verified.rule_set, shipped_ids())}"
            return None if verified.rule_set in shipped_ids() else unknown
        known = [f"{scope}.{name}" for scope, name in [*self.values, *self.checks]]
        known += [f"table.{name}" for name in self.table_origins]
        if verified.rule not in known:
            return f"There is no rule '{verified.rule}'. {suggest(verified.rule, known)}"
        self.verified[verified.rule_set, verified.rule] = verified
        self.changes.append(Change(origin.id, "verifies", verified.rule, f"By {verified.by}, from {verified.source}"))
        return None

    @property
    def load_rules(self) -> RuleSet | None:
        """The rule set that derives seismic and wind forces."""
        return next((layer.rule_set for layer in reversed(self.layers) if layer.rule_set.manifest.gives_forces), None)

    @property
    def borrows_forces(self) -> bool:
        return any(layer.is_lent for layer in self.layers)

    def table(self, name: str) -> Table:
        if name not in self._tables:
            self._tables[name] = Table(name, self.table_origins[name], self._table_extensions[name])
        return self._tables[name]

    def entry(self, scope: str, name: str) -> Rule | Input:
        return self.values.get((scope, name)) or self.schema[scope].inputs[name]

    def unit_of(self, scope: str, name: str) -> str:
        if (scope, name) not in self._units:
            self._units[scope, name] = self.entry(*self.resolve(scope, name)[1:]).unit
        return self._units[scope, name]

    def resolve(self, scope: str, name: str, what: str = "name") -> Reference:
        """Find a name, link, list of parts or lookup from a scope: on itself, around it, or through a link."""
        around: list[tuple[tuple[str, ...], str]] = [((), scope), *(((k,), k) for k in self.schema[scope].within)]
        for links, kind in around:
            if self._has(kind, name, what):
                return Reference(links, kind, name)
        head, _, rest = name.partition(".")
        for links, kind in around if rest else ():
            target = head if head in self.schema[kind].within else self.schema[kind].links.get(head)
            if target:
                found = self.resolve(target, rest, what)
                return found._replace(links=(*links, head, *found.links))
        raise _UnknownNameError(self, [kind for _, kind in around], name, what)

    def _has(self, kind: str, name: str, what: str) -> bool:
        if what == "name":
            return (kind, name) in self.values or name in self.schema[kind].inputs
        return (kind, name) in self.lookups if what == "lookup" else name in getattr(self.schema[kind], what)

    def mark(self, rule: Rule, case: Case, table: Table | None = None, row: Row | None = None) -> Mark:
        spec, origin = case.spec, case.definition.origin
        name, citation = f"{rule.scope}.{rule.id}", case.citation
        basis, clause_basis, source = str(spec.basis), spec.clause_basis, spec.source
        if table and row:
            name, citation, origin = f"table.{table.name}", table.citation_of(row), table.origin
            (basis, source), clause_basis = table.provenance(row, spec.column), table.spec.clause_basis
        source = origin.source_title(source)
        if verified := self.verified.get((origin.id, name)):
            basis, clause_basis, source = "confirmed", None, f"{verified.source} (verified by {verified.by})"
        asides = spec.assumption, spec.provisional, spec.caution, spec.conservative
        return Mark(name, rule.title, citation, basis, clause_basis or basis, source, *asides)

    def bit(self, mark: Mark) -> int:
        """Marks travel up the trace as bits of one integer, which is far cheaper than sets."""
        with self._lock:
            return self._bits.setdefault(mark, 2 << len(self._bits))

    def marks(self, bits: int) -> tuple[Mark, ...]:
        if bits not in self._marks:
            self._marks[bits] = tuple(sorted(mark for mark, bit in self._bits.copy().items() if bit & bits))
        return self._marks[bits]


class _UnknownNameError(FormulaError):
    """The suggestion is costly, and most failed look-ups are only probes, so it is made on demand."""

    def __str__(self) -> str:
        book, kinds, name, what = self.args
        known = [n for kind, n in (book.lookups if what == "lookup" else book.values) if kind in kinds]
        if what == "name":
            known += [n for kind in kinds for n in book.schema[kind].inputs]
        elif what != "lookup":
            known = [n for kind in kinds for n in getattr(book.schema[kind], what)]
        return f"'{name}' is not known on {kinds[0]}. {suggest(name, known)}"


def input_from(spec: InputSpec) -> Input:
    return Input(spec.title, spec.symbol, spec.unit, "text" if spec.choices else spec.type, tuple(spec.choices))


def definitions(origin: RuleSet, topic: str) -> Iterator[_SomeDefinition]:
    file = origin.topic(topic)
    for section, kind in _SECTIONS.items():
        for name, spec in getattr(file, section).items():
            scopes = spec.on or file.on
            for scope in [scopes] if isinstance(scopes, str) else scopes:
                yield kind(section, scope, name, spec, origin, topic)
