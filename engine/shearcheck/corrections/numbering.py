"""Give each cause an item number that lasts through every resubmittal.

An entry is what a record stores of one finding. One that is resolved is carried on with an empty `number`, so that its
item's number is never used again.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from shearcheck.corrections.causes import Cause

Entry = dict[str, str]


@dataclass(eq=False)
class Point:
    """One finding, omission or question. `earlier` is its entry in the previous submittal."""

    entry: Entry
    status: str
    cause: Cause
    earlier: Entry | None = None


@dataclass(eq=False)
class Group:
    """An item of the letter that is not resolved."""

    cause: Cause
    points: list[Point] = field(default_factory=list)
    number: int = 0
    is_new: bool = True

    @property
    def status(self) -> str:
        return "fail" if any(point.status == "fail" for point in self.points) else "open"


def item_of(entry: Entry | None) -> int:
    """Zero where there is none, as in a report of the first release."""
    return int(entry["item"]) if entry and re.fullmatch("[0-9]{1,9}", entry.get("item", "")) else 0


def _heir(number: int, points: Sequence[Point]) -> Group:
    """Where an item's findings now have several causes, that which is most like the item keeps its number."""
    pieces: dict[Cause, list[Point]] = defaultdict(list)
    for point in points:
        pieces[point.cause].append(point)
    waiting = [point for point in points if point.cause.kind == "undecided"]

    def likeness(cause: Cause) -> tuple[bool, bool, int]:
        same_title = any(point.earlier and point.earlier["title"] == cause.title for point in pieces[cause])
        return cause.kind != "undecided", same_title, len(pieces[cause])

    cause = max(pieces, key=likeness)
    return Group(cause, list(dict.fromkeys(pieces[cause] + waiting)), number, is_new=False)


def numbered(points: Sequence[Point], previous: Sequence[Entry]) -> list[Group]:
    """Two earlier items stay two even if their causes are now one, since each has been answered by its number."""
    by_item: dict[int, list[Point]] = defaultdict(list)
    for point in points:
        by_item[item_of(point.earlier)].append(point)
    kept = [_heir(number, by_item[number]) for number in sorted(by_item) if number]
    placed = {point for group in kept for point in group.points}
    by_cause = {group.cause: group for group in reversed(kept)}
    for point in (point for point in points if point not in placed):
        by_cause.setdefault(point.cause, Group(point.cause)).points.append(point)
    new = sorted((group for group in by_cause.values() if group.is_new), key=lambda group: group.status != "fail")
    for number, group in enumerate(new, max(map(item_of, previous), default=0) + 1):
        group.number = number
    return kept + new
