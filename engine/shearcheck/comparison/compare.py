"""Pair the checks of two results, and say what kind of difference each pair shows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from shearcheck.comparison.causes import Explainer, Leaf, change, origin
from shearcheck.result import Check, ElementResult, Result
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.notation import PLAIN
from shearcheck.rulebook.replay import formula_of
from shearcheck.rulebook.scope import Step
from shearcheck.rulebook.summary import case_text
from shearcheck.rulebook.typeset import Symbols
from shearcheck.units import display

# Two causes offset each other if together they move the ratio by less than this. Tables round to 5 plf.
NEGLIGIBLE = 0.01


@dataclass(frozen=True)
class Side:
    value: str
    how: str = ""
    clause: str = ""


@dataclass
class Cause:
    """`share` is its part of the change in ratio. `offset_by` names the cause that cancels it.

    `side` says whether it moves the demand or the capacity, where the check has those.
    """

    rule: str
    title: str
    before: Side
    after: Side
    parts: list[str] = field(default_factory=list)
    share: float | None = None
    offset_by: str | None = None
    side: str | None = None
    effect: float = field(default=0.0, repr=False)


@dataclass
class Difference:
    """`kind` is changed, added, removed, offsetting or renumbered."""

    element: str
    codes: tuple[str, str]
    kind: str
    before: Check | None
    after: Check | None
    causes: list[Cause]

    @property
    def check(self) -> Check:
        """The worse of the two."""
        return max(filter(None, (self.after, self.before)), key=lambda check: check.weight)

    @property
    def load(self) -> str | None:
        return next((check.load for check in (self.before, self.after) if check and check.load), None)


@dataclass
class ForceChange:
    """A derived story shear under two codes. A cause's `share` is the fraction by which it raises the shear."""

    element: str
    load: str
    part: str
    codes: tuple[str, str]
    before: float
    after: float
    causes: list[Cause]


@dataclass(eq=False)
class Comparison:
    """`differences` and `force_changes` are between each code and the next. `held` gave all of them their forces."""

    results: Sequence[Result]
    differences: list[Difference]
    force_changes: list[ForceChange]
    held: str

    @property
    def codes(self) -> list[str]:
        return [result.code for result in self.results]

    @property
    def flips(self) -> list[str]:
        """The ids of the elements whose verdict depends on the code."""
        rows = zip(*(result.elements for result in self.results), strict=True)
        return [row[0].id for row in rows if len({element.status for element in row}) > 1]


def compare_results(results: Sequence[Result], held: str = "") -> Comparison:
    differences, forces = [], []
    for before, after in pairwise(results):
        explainer = Explainer(before.book, after.book)
        for old, new in zip(before.elements, after.elements, strict=True):
            for a, b in _pairs(old, new):
                if a and b and (changed := _force_change(old.id, a, b, explainer, before.units)):
                    forces.append(changed)
                kind, causes = _classify(a, b, explainer, before.units)
                if kind:
                    differences.append(Difference(old.id, (before.code, after.code), kind, a, b, causes))
    return Comparison(results, differences, forces, held)


def _force_change(story: str, a: Check, b: Check, explainer: Explainer, units: display.System) -> ForceChange | None:
    if a.id not in ("story-force", "derived-force") or not a.outcome or not b.outcome:
        return None
    old, new = (next((s for s in o.reads if s.name == "code_force"), None) for o in (a.outcome, b.outcome))
    if not old or not new or type(old.value) is not float or type(new.value) is not float:
        return None
    if not change(old.value, new.value):
        return None
    causes = _causes(explainer.value(old, new), a, b, explainer, units)
    for cause in causes:
        cause.share, cause.side = math.expm1(cause.effect), "demand"
    codes = explainer.books[0].code.id, explainer.books[1].code.id
    return ForceChange(story, a.load or "", a.part, codes, old.value, new.value, causes)


def _pairs(old: ElementResult, new: ElementResult) -> Iterator[tuple[Check | None, Check | None]]:
    matched: set[Check] = set()
    for a in old.checks:
        alike = [b for b in new.checks if (b.id, b.part) == (a.id, a.part)]
        partners = [b for b in alike if a.load == b.load or None in (a.load, b.load)]
        matched.update(partners)
        yield from ((a, b) for b in partners) if partners else [(a, None)]
    yield from ((None, b) for b in new.checks if b not in matched)


def _classify(a: Check | None, b: Check | None, explainer: Explainer, units: display.System) -> tuple[str, list[Cause]]:
    if a is None or b is None:
        return "added" if a is None else "removed", []
    if a.outcome is None or b.outcome is None:
        return "", []
    causes = _causes(explainer.check(a.outcome, b.outcome), a, b, explainer, units)
    if a.ratio is not None and b.ratio is not None:
        whole = change(a.ratio, b.ratio)
        for cause in causes:
            cause.share = cause.effect * ((b.ratio - a.ratio) / whole if whole else a.ratio)
        _mark_offsets(causes)
        if causes and a.outcome.branch.spec.demand and b.outcome.branch.spec.demand:
            pushing = {c.rule for c in _causes(explainer.demand(a.outcome, b.outcome), a, b, explainer, units)}
            for cause in (cause for cause in causes if cause.rule != a.id):
                cause.side = "demand" if cause.rule in pushing else "capacity"
    elif "open" in (a.status, b.status) and a.status == b.status and a.demand and b.demand:
        causes = _causes(explainer.demand(a.outcome, b.outcome), a, b, explainer, units)
    elif "open" in (a.status, b.status):
        causes = []
    notes_differ = a.outcome.branch.spec.note != b.outcome.branch.spec.note or (
        a.status == "note" and a.message != b.message
    )
    if a.status != b.status or notes_differ or any(not cause.offset_by for cause in causes):
        return "changed", causes
    if causes:
        return "offsetting", causes
    return "renumbered" if a.outcome.branch.spec.clause != b.outcome.branch.spec.clause else "", []


def _mark_offsets(causes: list[Cause]) -> None:
    for a, b in combinations(causes, 2):
        cancel = abs(a.effect + b.effect) < NEGLIGIBLE and abs(a.effect) > 5 * NEGLIGIBLE
        if cancel and not (a.offset_by or b.offset_by):
            a.offset_by, b.offset_by = b.title, a.title


def _side(step: Step | None, book: Rulebook, units: display.System) -> Side:
    if step is None:
        return Side("not in this code")
    value = display.quantity(step.value, book.entry(step.node.kind, step.name).unit, units, False)
    source = origin(step)
    if source.branch is None:
        return Side(value, "found by iteration" if source.reads else "as given")
    if source.row:
        lookup = source.branch.lookup
        return Side(value, lookup.describe(source.row), lookup.table.citation_of(source.row))
    expr = formula_of(source)
    how = Symbols(book, source.node.kind, PLAIN).write(expr) if expr and expr.op != "number" else ""
    return Side(value, ". ".join(filter(None, (how, source.branch.spec.remark))), source.branch.mark.citation)


def _check_side(check: Check) -> Side:
    return Side(case_text(check.outcome.branch.spec) if check.outcome else "", "", check.clauses[0])


def _causes(leaves: list[Leaf], a: Check, b: Check, explainer: Explainer, units: display.System) -> list[Cause]:
    merged: dict[tuple[str, Side, Side], Cause] = {}
    for leaf in leaves:
        step = leaf.after or leaf.before
        if step is None:
            cause = Cause(a.id, "The requirement itself", _check_side(a), _check_side(b))
        else:
            title = explainer.books[bool(leaf.after)].entry(step.node.kind, step.name).title
            sides = (_side(s, book, units) for s, book in zip((leaf.before, leaf.after), explainer.books, strict=True))
            cause = Cause(step.name, title, next(sides), next(sides))
        cause = merged.setdefault((cause.rule, cause.before, cause.after), cause)
        cause.effect += leaf.effect
        if step and step.node.owner and step.node.label and step.node.label not in cause.parts:
            cause.parts.append(step.node.label)
    real = (cause for cause in merged.values() if not math.isclose(cause.effect, 0, abs_tol=1e-9))
    return sorted(real, key=lambda cause: -abs(cause.effect))
