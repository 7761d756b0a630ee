"""The elevation of a shear wall."""

from itertools import pairwise

from shearcheck.model.wall import Opening, Wall
from shearcheck.report.drawings.canvas import FORCE, PANEL, TIE, WIDTH, Canvas, Labels, fits
from shearcheck.report.drawings.placing import Label

VIEW = "Elevation"
_TOP, _TALLEST, _WIDEST = 24, 135, 490
# Between segments whose positions are not given.
_NOMINAL_GAP = 2.0


class _Elevation:
    def __init__(self, wall: Wall, labels: Labels) -> None:
        self.wall, self.labels = wall, labels
        gap = 0 if wall.is_located else _NOMINAL_GAP
        self.starts = [start + index * gap for index, start in enumerate(wall.starts)]
        length = self.starts[-1] + wall.segments[-1]
        self.scale = min(_WIDEST / length, _TALLEST / wall.height)
        self.left = (WIDTH - length * self.scale) / 2 + 15
        self.right, self.base = self.x(length), _TOP + wall.height * self.scale
        self.canvas = Canvas(self.base + (84 if wall.openings else 70))

    def x(self, feet: float) -> float:
        return self.left + feet * self.scale

    def y(self, feet: float) -> float:
        return self.base - feet * self.scale

    @property
    def envelope(self) -> tuple[float, float]:
        """The lowest sill and the highest head, where an FTAO wall has its straps."""
        openings = self.wall.openings
        return min(opening.sill for opening in openings), max(opening.sill + opening.height for opening in openings)

    def sheathing(self) -> None:
        wall, canvas, tall = self.wall, self.canvas, self.base - _TOP
        if wall.is_located:
            canvas.box(self.left, _TOP, self.right - self.left, tall, "#f6f7f8" if wall.type == "segmented" else PANEL)
        shears = self.labels.each("unit_shears", "plf", len(wall.segments))
        middle = sum(self.envelope) / 2 if wall.type == "ftao" else wall.height / 2
        for start, length, shear in zip(self.starts, wall.segments, shears, strict=True):
            canvas.box(self.x(start), _TOP, length * self.scale, tall, PANEL)
            canvas.label(self.x(start + length / 2), self.y(middle), shear, length * self.scale, tall)
        canvas.line((self.left - 14, self.base), (self.right + 14, self.base), width=2.5)
        for load in wall.point_loads:
            canvas.arrow((self.x(load.at), _TOP - 16), (self.x(load.at), _TOP), "#555", 1)

    def opening(self, opening: Opening, start: float, straps: list[str]) -> None:
        canvas, labels = self.canvas, self.labels
        left, top = self.x(start), self.y(opening.sill + opening.height)
        width, height = opening.width * self.scale, opening.height * self.scale
        if not opening.sheathed:
            canvas.box(left, _TOP, width, self.base - _TOP, "#f6f7f8")
        canvas.box(left, top, width, height, "#fff")
        size = labels.length(opening.height)
        canvas.label(left + width / 2, top + height / 2, f"{size} high", width, height, size)
        if self.wall.type != "ftao":
            return
        below, head = self.envelope
        top, height, below = self.y(head), (head - below) * self.scale, below * self.scale
        for level in (top, top + height):
            canvas.line((left - 12, level), (left + width + 12, level), color=TIE, width=3)
        canvas.label(left + width / 2, self.base - below / 2, labels.one("opening_shear", "plf"), width, below)
        # Each stands over the upper strap at its own corner: within the opening's width, or in the pier.
        for text, x, inward in zip(straps, (left, left + width), (1, -1), strict=True):
            anchors = {1: "start", -1: "end"}
            spots = [(x + 3 * side, top - 9, anchors[side]) for side in (inward, -inward)] + [(x, _TOP - 9, "middle")]
            canvas.either(*(Label(a, b, text, side, TIE, False, 2) for a, b, side in spots))

    def forces(self) -> None:
        wall, canvas, labels = self.wall, self.canvas, self.labels
        canvas.arrow((self.left - 60, _TOP), (self.left - 2, _TOP))
        canvas.text(self.left - 6, _TOP - 12, labels.one("force", "lb", "V"), "end", FORCE)
        if wall.type == "perforated" and (shear := labels.one("unit_shear", "plf", "v max")):
            canvas.text((self.left + self.right) / 2, _TOP - 12, f"{shear}, {labels.one('co', '', 'Co')}")
        if wall.type == "ftao":
            below, shears = self.envelope[0] * self.scale, labels.each("corner_shears", "plf", len(wall.segments))
            for start, length, shear in zip(self.starts, wall.segments, shears, strict=True):
                canvas.label(self.x(start + length / 2), self.base - below / 2, shear, length * self.scale, below)
        starts = self.starts if wall.type == "segmented" else [0.0]
        tensions = labels.results.get("hold_downs", [None] * 2 * len(starts))
        for index, (start, (_, length)) in enumerate(zip(starts, wall.bodies, strict=True)):
            ends, pair = (self.x(start), self.x(start + length)), tensions[2 * index : 2 * index + 2]
            for end in ends:
                canvas.arrow((end, self.base), (end, self.base + 17), width=1.5)
            texts = [labels.quantity(tension, "lb", "T") for tension in pair]
            if texts[0] != texts[1] and fits("".join(texts), ends[1] - ends[0] + 60):
                for end, text in zip(ends, texts, strict=True):
                    canvas.text(end, self.base + 25, text, color=FORCE)
            elif None not in pair and (len(starts) == 1 or fits(texts[0], ends[1] - ends[0] + 30)):
                canvas.text(sum(ends) / 2, self.base + 25, labels.quantity(max(pair), "lb", "T"), color=FORCE)

    def dimensions(self) -> None:
        wall, canvas, length = self.wall, self.canvas, self.labels.length
        stops = [edge for start, size in zip(self.starts, wall.segments, strict=True) for edge in (start, start + size)]
        texts = [length(b - a) if wall.is_located or i % 2 == 0 else "" for i, (a, b) in enumerate(pairwise(stops))]
        canvas.dimensions([self.x(stop) for stop in stops], self.base + 50, texts)
        if wall.openings:
            canvas.dimensions([self.left, self.right], self.base + 76, [length(wall.length)])
        canvas.dimensions(
            [_TOP, self.base], self.right + (52 if wall.type == "ftao" else 30), [length(wall.height)], upright=True
        )
        if wall.type == "ftao":
            levels = [0, *self.envelope, wall.height]
            texts = [length(b - a) for a, b in pairwise(levels)]
            canvas.dimensions([self.y(level) for level in levels], self.right + 22, texts, upright=True)


def draw(wall: Wall, labels: Labels) -> Canvas:
    elevation = _Elevation(wall, labels)
    elevation.sheathing()
    straps = labels.each("strap_forces", "lb", 2 * len(wall.openings))
    for index, opening in enumerate(wall.openings):
        elevation.opening(opening, elevation.starts[index] + wall.segments[index], straps[2 * index : 2 * index + 2])
    elevation.forces()
    elevation.dimensions()
    return elevation.canvas
