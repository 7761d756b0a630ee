"""The smallest changes that would make a failing wall pass shear. Each is proved by running every check on it.

What is tried, and its wording, is in remedies.toml.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from shearcheck.corrections.candidates import Candidate, catalogue
from shearcheck.corrections.hardware import hardware_remedies
from shearcheck.corrections.trials import Attempt, Remedy, Trial
from shearcheck.result import Check, ElementResult, Result
from shearcheck.units import display
from shearcheck.units.registry import factor

# A tabulated size this close to the assembly's own is the same size, rounded.
_SAME_SIZE = 0.001


class _Change(NamedTuple):
    text: str
    assembly: dict[str, Any]
    wall: dict[str, Any]


class _Search:
    def __init__(self, result: Result, element: ElementResult) -> None:
        self.result, self.wall, self.trial = result, element.model, Trial(result, element)
        self.assembly = result.project.assemblies[self.wall.assembly]

    def _run(self, change: _Change) -> Attempt | None:
        assemblies = dict(self.result.project.data["assembly"])

        def changed(entry: dict[str, Any]) -> dict[str, Any]:
            """The wall, or one of its choices, with a changed copy of its assembly."""
            if not (old := entry.get("assembly")):
                return entry
            name = f"{old[:80]} (changed)"
            assemblies[name] = assemblies[old] | change.assembly
            both = "opposite_face" in change.wall or entry.get("opposite_face") == old
            return entry | {"assembly": name} | ({"opposite_face": name} if both else {})

        wall = self.trial.entry | change.wall
        wall = changed(wall) | {"choices": [changed(choice) for choice in wall.get("choices", ())]}
        return self.trial.run(wall, [catalogue().check], assembly=assemblies)

    def prove(self, kind: str, change: _Change) -> Remedy | None:
        """The change is good if shear passes and nothing fails that did not fail before."""
        after = self._run(change)
        if after is None:
            return None
        checks = after.element.checks
        shear = [check for check in checks if check.id == catalogue().check]
        if not shear or any(check.status != "pass" for check in shear):
            return None
        unmet = {check.id for check in checks if check.status in ("fail", "open")}
        for companion in catalogue().companion:
            if unmet.intersection(companion.unmet) and change.assembly.keys().isdisjoint(companion.assembly):
                text = companion.text.format(change=change.text)
                return self.prove(kind, _Change(text, change.assembly | companion.assembly, change.wall))
        return self.trial.remedy(kind, change.text, after, shear, may_leave_open=True)

    def first(self, kind: str) -> Remedy | None:
        changes = (change for c in catalogue().change if c.kind == kind for change in self._changes(c))
        return next(filter(None, (self.prove(kind, change) for change in changes)), None)

    def _tabulated(self, column: str) -> list[float]:
        book, sizes = self.result.book, catalogue().sizes
        rows = (row for name in book.table_origins if name.endswith(sizes.tables) for row in book.table(name).rows)
        alike = (row for row in rows if all(row.get(key) == getattr(self.assembly, key) for key in sizes.match))
        return sorted({float(row[column]) for row in alike if column in row})

    def _sizes(self, key: str, *, larger: bool) -> list[float]:
        """The tabulated sizes beyond the assembly's own, nearest first."""
        if not (own := getattr(self.assembly, key)):
            return []
        if larger:
            return [size for size in self._tabulated(key) if size > own * (1 + _SAME_SIZE)]
        return [size for size in reversed(self._tabulated(key)) if size < own * (1 - _SAME_SIZE)]

    def _changes(self, candidate: Candidate) -> Iterator[_Change]:
        if any(getattr(self.assembly, key) != value for key, value in candidate.only_for.items()):
            return
        if candidate.both_faces and self.wall.opposite_face == self.wall.assembly:
            return
        wall = {"opposite_face": self.wall.assembly} if candidate.both_faces else {}
        if key := candidate.larger or candidate.smaller:
            for size in self._sizes(key, larger=bool(candidate.larger)):
                text = candidate.text.format(size=display.quantity(size, "in", self.result.units))
                yield _Change(text, candidate.assembly | {key: f"{size / factor('in'):.6g} in"}, wall)
        else:
            yield _Change(candidate.text, candidate.assembly, wall)

    def _lengthened(self, steps: int) -> _Change:
        lengthen = catalogue().lengthen
        added, segments = steps * lengthen.step, self.wall.segments
        shown = (
            display.dimension_text(added, "us") if self.result.units == "us" else display.quantity(added, "ft", "si")
        )
        text = (lengthen.one_segment if len(segments) == 1 else lengthen.several_segments).format(size=shown)
        return _Change(text, {}, {"segments": [f"{length + added!r} ft" for length in segments]})

    def more_length(self) -> Remedy | None:
        """Doubles the added length until it passes, then halves the gap."""
        lengthen, low, high = catalogue().lengthen, 0, 1
        while not (best := self.prove(lengthen.kind, self._lengthened(high))):
            low, high = high, 2 * high
            if high * lengthen.step > lengthen.most:
                return None
        while high - low > 1:
            middle = (low + high) // 2
            if found := self.prove(lengthen.kind, self._lengthened(middle)):
                best, high = found, middle
            else:
                low = middle
        return best


def remedies_for(result: Result, element: ElementResult, check: Check) -> list[Remedy] | None:
    """None where none is sought for this check."""
    if element.kind != "wall" or check.id != catalogue().check:
        return hardware_remedies(result, element, check)
    search = _Search(result, element)
    kinds = dict.fromkeys(candidate.kind for candidate in catalogue().change)
    found = [*map(search.first, kinds), search.more_length()]
    return [remedy for remedy in found if remedy]
