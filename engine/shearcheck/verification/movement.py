"""Compare the figures that a report holds with those that its inputs give now."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from shearcheck.report.content.sections import check_name
from shearcheck.result import SEVERITY, Check, ElementResult, Result, worst
from shearcheck.units.registry import factor
from shearcheck.verification.held import Figure, Held, HeldElement, Ratio
from shearcheck.verification.noise import close

# A unit that is read from a report is a user's text, so only these are converted.
UNITS = {"ft": "ft", "in": "ft", "lb": "lb", "kips": "lb", "plf": "plf", "psi": "psi", "psf": "psi"}
UNITS |= dict.fromkeys(("lb*ft", "lb*in", "kips*ft"), "lb*ft")
# What 1.0.1 files a finding under when a schedule omits something for all its rows.
_SCHEDULE = "Schedule"
_UNSETTLED = ("fail", "open")


@dataclass(frozen=True)
class Moved:
    """`check` is empty for the status of an element itself. `then` or `now` is None where there was no such check."""

    code: str
    element: str
    check: str
    part: str
    load: str | None
    then: Figure | None
    now: Figure | None

    @property
    def urgency(self) -> tuple[bool, int, bool]:
        """Sorts a change of status first, and of those the worst."""
        before, after = (side.status if side else "" for side in (self.then, self.now))
        is_same = before == after or (self.then is not None and not before)
        return is_same, -SEVERITY.get(after, 0), not self.check


@dataclass
class Movement:
    """`counts` has how much of each kind was compared, and the passing checks that were `added` or `dropped`."""

    moved: list[Moved] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    # The verdicts that changed, as they were, by code.
    verdicts: dict[str, str] = field(default_factory=dict)
    is_whole: bool = True

    @property
    def stands(self) -> bool:
        return not self.moved and not self.verdicts


def _figure(check: Check) -> Figure:
    state = (check.status, check.demand, check.limit, check.unit, check.ratio, check.message)
    return Figure(check.id, check.part, check.load, *state)


def _stands(old: Figure, new: Figure) -> bool:
    """A figure that was not given before cannot have moved."""
    given = [(a, b) for a, b in ((old.demand, new.demand), (old.limit, new.limit)) if a is not None]
    scale = 1.0
    if given and old.unit != new.unit:
        if UNITS.get(old.unit, 0) != UNITS.get(new.unit):
            return False
        scale = factor(old.unit) / factor(new.unit)
    return old.status == new.status and all(b is not None and close(a * scale, b) for a, b in given)


def _same_load(old: Figure, new: Figure) -> bool:
    return old.load == new.load or None in (old.load, new.load)


def _same_check(old: Figure, new: Figure) -> bool:
    return old.check == new.check and _same_load(old, new)


def _same_part(old: Figure, new: Figure) -> bool:
    return _same_check(old, new) and old.part == new.part


def _pair(before: Sequence[Figure], after: Sequence[Figure]) -> list[tuple[Figure | None, Figure | None]]:
    """Each check with what it has become, from the surest match to the least sure."""
    old, new = list(before), list(after)
    old_ids, new_ids = {figure.check for figure in old}, {figure.check for figure in new}
    pairs: list[tuple[Figure | None, Figure | None]] = []

    def take(matches: Callable[[Figure, Figure], bool]) -> None:
        for a in list(old):
            if b := next((b for b in new if matches(a, b)), None):
                old.remove(a)
                new.remove(b)
                pairs.append((a, b))

    def is_renamed(a: Figure, b: Figure) -> bool:
        has_figures = (a.demand, a.limit) != (None, None)
        is_alike = has_figures or (a.part, None, None) == (b.part, b.demand, b.limit)
        return a.check not in new_ids and b.check not in old_ids and _same_load(a, b) and is_alike and _stands(a, b)

    take(lambda a, b: a[:3] == b[:3] and _stands(a, b))
    take(lambda a, b: _same_check(a, b) and _stands(a, b))
    take(is_renamed)
    take(lambda a, b: a[:3] == b[:3])
    # One check for both loads may have become one for each, or the reverse.
    split = [(a, b) for b in new for a in before if a.load is None and b.load and _same_part(a, b)]
    joined = [(a, b) for a in old for b in after if b.load is None and a.load and _same_part(a, b)]
    pairs += split + joined
    old = [a for a in old if all(a != other for other, _ in split + joined)]
    new = [b for b in new if all(b != other for _, other in split + joined)]
    take(_same_check)
    return [*pairs, *((a, None) for a in old), *((None, b) for b in new)]


class _Element:
    """The comparison of one element under one code."""

    def __init__(self, found: Movement, code: str, name: str, old: HeldElement, new: ElementResult | None) -> None:
        self.found, self.code, self.name, self.old, self.new = found, code, name, old, new
        self.checks = [check for check in new.checks if check.status != "note"] if new else []
        self.named: set[str] = set()

    def move(self, then: Figure | None, now: Figure | None) -> None:
        figure = now or then or Figure()
        self.found.moved.append(Moved(self.code, self.name, figure.check, figure.part, figure.load, then, now))
        self.named.add(figure.check)

    def compare_checks(self, has_all: bool) -> None:
        self.found.counts["checks"] += len(self.old.checks)
        for then, now in _pair(self.old.checks, list(map(_figure, self.checks))):
            if then and now:
                if not _stands(then, now):
                    self.move(then, now)
            elif (only := then or now) and (then or has_all):
                if only.status == "pass":
                    self.found.counts["dropped" if then else "added"] += 1
                else:
                    self.move(then, now)

    def _called(self, name: str) -> list[Check]:
        return [c for c in self.checks if name in (c.id, check_name(c))] or [
            c for c in self.checks if name == c.title or name.startswith(f"{c.title} (")
        ]

    def compare_ratio(self, ratio: Ratio) -> None:
        self.found.counts["ratios"] += 1
        called = self._called(ratio.name)
        # A check that has lost its name is known by its ratio.
        likely = [max(called, key=lambda check: check.ratio or 0.0), worst(called)] if called else self.checks
        ratios = (check.ratio for check in likely if check.ratio is not None)
        if any(close(now, ratio.value) or abs(now - ratio.value) <= ratio.slack + 1e-9 for now in ratios):
            return
        now = _figure(likely[0]) if called else None
        if not now or now.check not in self.named:
            finding = self.old.findings.get(now.check if now else ratio.name)
            status = finding.status if finding else "pass" if self.old.status == "pass" and ratio.value <= 1 else ""
            self.move(Figure(ratio.name, status=status, ratio=ratio.value), now)

    def compare_findings(self, omitted: set[str], has_all: bool) -> None:
        """`omitted` are the keys that the report asked for once, in place of a finding on each element."""
        self.found.counts["findings"] += len(self.old.findings)
        known = set()
        for name, finding in self.old.findings.items():
            called = self._called(name) or self._called(finding.title)
            now = _figure(worst(called)) if called else None
            known |= {check.id for check in called}
            stands = now and now.status in ((finding.status,) if finding.status else _UNSETTLED)
            if not stands and not (now and now.check in self.named):
                self.move(Figure(name, status=finding.status or "fail or open"), now)
        if not has_all and self.old.status != "pass":
            return
        for name in dict.fromkeys(check.id for check in self.checks if check.id not in known | self.named):
            check = worst(check for check in self.checks if check.id == name)
            was_asked = check.status == "open" and (check.awaits_answer or not omitted.isdisjoint(check.lacks))
            if check.status in _UNSETTLED and (not was_asked or self.old.status == "pass"):
                self.move(Figure(name, status="no finding"), _figure(check))

    def compare_status(self) -> None:
        if self.old.status:
            self.found.counts["elements"] += 1
            if not self.new or self.new.status != self.old.status:
                self.move(Figure(status=self.old.status), Figure(status=self.new.status) if self.new else None)


def _compare(found: Movement, held: Held, result: Result) -> None:
    now, before = {element.id: element for element in result.elements}, dict(held.elements)
    omitted = before.pop(_SCHEDULE, HeldElement()).findings if _SCHEDULE not in now else {}
    lacking = {key for element in result.elements for check in element.checks for key in check.lacks}
    found.counts["findings"] += len(omitted)
    for key in (key for key in omitted if key not in lacking):
        found.moved.append(Moved(result.code, _SCHEDULE, key, "", None, Figure(key, status="open"), None))
    for name in before | now:
        element = _Element(found, result.code, name, before.get(name, HeldElement()), now.get(name))
        if held.has_checks or element.old.checks:
            element.compare_checks(held.has_checks)
        if not held.has_checks:
            for ratio in element.old.ratios:
                element.compare_ratio(ratio)
            element.compare_findings(set(omitted), held.has_findings or name not in before)
        element.compare_status()
    found.is_whole &= held.has_checks
    if held.verdict:
        found.counts["verdicts"] += 1
        if held.verdict != result.status:
            found.verdicts[result.code] = held.verdict


def movement(held: dict[str, Held], results: Sequence[Result]) -> Movement | None:
    """None if the report holds nothing to compare."""
    if any(result.code not in held for result in results):
        return None
    found = Movement()
    for result in results:
        _compare(found, held[result.code], result)
    found.moved.sort(key=lambda moved: moved.urgency)
    return found
