"""Put labels where they touch no line and no other label."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

Point = tuple[float, float]
FONT_SIZE = 11
# Widths in Arial, the widest of the fonts that a drawing names, as fractions of the font's size.
_WIDTHS = {0.3: " ,.:;'!|/fijltI", 0.36: '"()-r', 0.6: "=+−×#", 0.73: "ABCDEFHKLNPRSTUVXYZw&", 0.8: "GOQ", 0.86: "Mm"}
_USUAL, _WIDEST = 0.56, 1.05
_HALF_HEIGHT, _CLEARANCE, _STEP = 5.5, 0.5, 2.0


@lru_cache(maxsize=4096)
def width_of(text: str) -> float:
    def width(letter: str) -> float:
        usual = _USUAL if letter.isascii() and letter.isalnum() and letter != "W" else _WIDEST
        return next((size for size, letters in _WIDTHS.items() if letter in letters), usual)

    return FONT_SIZE * math.fsum(map(width, text))


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: Box) -> bool:
        return self[0] < other[2] and other[0] < self[2] and self[1] < other[3] and other[1] < self[3]

    def holds(self, other: Box) -> bool:
        return self[0] <= other[0] and other[2] <= self[2] and self[1] <= other[1] and other[3] <= self[3]


class Stroke(NamedTuple):
    bounds: Box
    start: Point
    end: Point

    @classmethod
    def of(cls, start: Point, end: Point, width: float) -> Stroke:
        (a, b), (c, d), half = start, end, width / 2 + _CLEARANCE
        return cls(Box(min(a, c) - half, min(b, d) - half, max(a, c) + half, max(b, d) + half), start, end)

    def crosses(self, box: Box) -> bool:
        """Given that their bounds meet: unless all of the box is on one side of a slanting stroke."""
        (a, b), (c, d) = self.start, self.end
        sides = {(c - a) * (y - b) > (d - b) * (x - a) for x in (box[0], box[2]) for y in (box[1], box[3])}
        return a == c or b == d or len(sides) > 1


class Label(NamedTuple):
    """It may move up to `slack` from where it is wanted, and must stay `within` any box that is given."""

    x: float
    y: float
    text: str
    anchor: str
    color: str
    upright: bool
    slack: float
    within: Box | None = None

    @property
    def box(self) -> Box:
        width = width_of(self.text)
        before = {"start": 0.0, "middle": width / 2, "end": width}[self.anchor]
        if self.upright:
            return Box(self.x - _HALF_HEIGHT, self.y + before - width, self.x + _HALF_HEIGHT, self.y + before)
        return Box(self.x - before - 1, self.y - _HALF_HEIGHT, self.x - before + width + 1, self.y + _HALF_HEIGHT)


@cache
def _nudges(slack: float) -> list[Point]:
    steps = range(-int(slack / _STEP), int(slack / _STEP) + 1)
    return sorted(((i * _STEP, j * _STEP) for i in steps for j in steps), key=lambda move: move[0] ** 2 + move[1] ** 2)


def place(labels: Sequence[Sequence[Label]], strokes: Sequence[Stroke], sheet: Box) -> Iterator[Label | None]:
    """For each label, the first of its wordings that finds room, in the order given; or None."""
    taken: list[Box] = []
    for wordings in labels:
        found = next(filter(None, (_settle(label, strokes, taken, sheet) for label in wordings)), None)
        taken += [found.box] if found else []
        yield found


def _settle(label: Label, strokes: Sequence[Stroke], taken: Sequence[Box], sheet: Box) -> Label | None:
    (left, top, right, bottom), slack, room = label.box, label.slack, label.within or sheet
    if right - left > room.right - room.left or bottom - top > room.bottom - room.top:
        return None
    reach = Box(left - slack, top - slack, right + slack, bottom + slack)
    near, others = [s for s in strokes if reach.meets(s.bounds)], [box for box in taken if reach.meets(box)]
    for dx, dy in _nudges(slack):
        box = Box(left + dx, top + dy, right + dx, bottom + dy)
        is_free = room.holds(box) and not any(map(box.meets, others))
        if is_free and not any(box.meets(stroke.bounds) and stroke.crosses(box) for stroke in near):
            return label._replace(x=label.x + dx, y=label.y + dy)
    return None
