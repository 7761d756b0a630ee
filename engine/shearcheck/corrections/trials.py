"""Check a project again with one element changed."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from shearcheck.checks.books import declared_inputs
from shearcheck.checks.runner import Checking
from shearcheck.corrections.candidates import catalogue
from shearcheck.corrections.reach import Extract, Reach, reads_whole_stories
from shearcheck.errors import InputError
from shearcheck.model.project import build_project
from shearcheck.result import Check, ElementResult, Result


class Remedy(NamedTuple):
    """`entry` is the element as changed, and `types` the assemblies that it may name."""

    kind: str
    change: str
    ratio: float
    remaining: list[str]
    entry: dict[str, Any]
    types: dict[str, Any]

    @property
    def data(self) -> dict[str, Any]:
        return {"kind": self.kind, "change": self.change, "ratio": self.ratio, "remaining": self.remaining}


_Statuses = set[tuple[str, str, str]]


def _unmet(elements: Iterable[ElementResult]) -> _Statuses:
    claims = catalogue().claims
    checks = ((e, c) for e in elements for c in e.checks if c.status in ("fail", "open"))
    return {(element.id, check.id, check.status) for element, check in checks if not check.id.startswith(claims)}


class _Shared:
    """What the trials on one result have in common."""

    def __init__(self, result: Result) -> None:
        self.reach = Reach(result.project, result.book, result.method)
        self.declared = declared_inputs(result.project.rule_sets)
        # What is unmet with no change, by the first element of an extract and its size.
        self.before: dict[tuple[str, int], _Statuses] = {}


_SHARED: WeakKeyDictionary[Result, _Shared] = WeakKeyDictionary()


class Attempt(NamedTuple):
    """One change. Only its `element` is checked so far."""

    element: ElementResult
    checking: Checking
    extract: Extract


class Trial:
    """Checks only as much of the project as a change to the element can reach."""

    def __init__(self, result: Result, element: ElementResult) -> None:
        self.result, self.element = result, element
        self._shared = _SHARED.get(result) or _SHARED.setdefault(result, _Shared(result))
        self._extract = self._shared.reach.of(element.id)
        kind, index = self._extract.places[element.id]
        self.entry: dict[str, Any] = self._extract.data[kind][index]

    def _lay_out(self, extract: Extract, entry: dict[str, Any], tables: dict[str, Any]) -> Checking | None:
        (kind, index), result = extract.places[self.element.id], self.result
        entries = list(extract.data[kind])
        entries[index] = entry
        try:
            project = build_project(extract.data | tables | {kind: entries}, str, self._shared.declared)
        except InputError:
            return None
        return Checking(project, result.book, result.method, result.units, traced=False, with_figures=False)

    def _before(self, extract: Extract) -> _Statuses:
        key = next(iter(extract.places)), len(extract.places)
        if key not in self._shared.before:
            checking = self._lay_out(extract, self.entry, {})
            self._shared.before[key] = _unmet(checking.result.elements) if checking else set()
        return self._shared.before[key]

    def run(self, entry: dict[str, Any], must_pass: Collection[str], **tables: Any) -> Attempt | None:
        """None if the change is refused, or leaves one of those checks unmet."""
        extract = self._extract
        checking = self._lay_out(extract, entry, tables)
        if checking and extract.cuts_stories and reads_whole_stories(checking.layout, extract.places):
            extract = self._shared.reach.whole
            checking = self._lay_out(extract, entry, tables)
        if not checking or checking.has_unmet(self.element.id, must_pass):
            return None
        return Attempt(checking.element(self.element.id), checking, extract)

    def _does_harm(self, attempt: Attempt, may_leave_open: bool) -> bool:
        before, checking = self._before(attempt.extract), attempt.checking

        def is_worse(elements: Iterable[ElementResult]) -> bool:
            return any(
                status == "fail" or not (may_leave_open or (element, check, "fail") in before)
                for element, check, status in _unmet(elements) - before
            )

        if any(is_worse([checking.element(name)]) for name in (self.element.id, *attempt.extract.places)):
            return True
        # The result has the building too, and the links of each load path that the project requires.
        return is_worse(e for e in checking.result.elements if e.id in attempt.extract.places or e.kind == "building")

    def remedy(
        self, kind: str, change: str, attempt: Attempt, cured: Sequence[Check], *, may_leave_open: bool
    ) -> Remedy | None:
        """None if anything fails that did not fail before, or else is open that passed, unless it `may_leave_open`."""
        if self._does_harm(attempt, may_leave_open):
            return None
        checks = attempt.element.checks
        remaining = [c.title for c in checks if c.status == "fail" and not c.id.startswith(catalogue().claims)]
        ratio, data = max(check.ratio or 0.0 for check in cured), attempt.checking.project.data
        entry = data[self.element.kind][attempt.extract.places[self.element.id][1]]
        return Remedy(kind, change, ratio, list(dict.fromkeys(remaining)), entry, data.get("assembly", {}))
