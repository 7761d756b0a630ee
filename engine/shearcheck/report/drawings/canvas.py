"""The few SVG shapes that the drawings need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import pairwise
from typing import Any

from shearcheck.report.drawings.placing import FONT_SIZE, Box, Label, Point, Stroke, place, width_of
from shearcheck.units import display

WIDTH = 680
INK, FORCE, TIE, PANEL = "#1f2933", "#a32020", "#14569e", "#f1e6cf"
TONES = {"pass": "#17643a", "fail": "#a32020", "open": "#b07800"}
TINTS = {"pass": "#e6f4ea", "fail": "#fbe9e9", "open": "#fff5d9"}


@dataclass
class Labels:
    """An element's results for one load, as text."""

    results: dict[str, Any]
    load: str
    system: display.System

    def quantity(self, value: float | None, unit: str, symbol: str = "") -> str:
        if value is None:
            return ""
        return (f"{symbol} = " if symbol else "") + display.quantity(value, unit, self.system, False)

    def one(self, name: str, unit: str, symbol: str = "") -> str:
        return self.quantity(self.results.get(name), unit, symbol)

    def each(self, name: str, unit: str, count: int) -> list[str]:
        return [self.quantity(value, unit) for value in self.results.get(name, [None] * count)]

    def length(self, feet: float) -> str:
        return display.dimension_text(feet, self.system)


def fits(text: str, room: float) -> bool:
    return width_of(text) <= room


class Canvas:
    """Labels are placed last, clear of every line and of each other. One that finds no room is left to the tables."""

    def __init__(self, height: float) -> None:
        self.height = height
        self.shapes: list[str] = []
        self._strokes: list[Stroke] = []
        self._labels: list[list[Label]] = []

    def line(
        self, *points: Point, color: str = INK, width: float = 1, fill: str = "none", dashed: bool = False
    ) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self._strokes += (Stroke.of(start, end, width) for start, end in pairwise(points))
        dash = ' stroke-dasharray="5 3"' if dashed else ""
        self.shapes.append(f'<polyline points="{path}" fill="{fill}" stroke="{color}" stroke-width="{width}"{dash}/>')

    def box(self, x: float, y: float, width: float, height: float, fill: str = "none", color: str = INK) -> None:
        corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)
        self._strokes += (Stroke.of(start, end, 1) for start, end in pairwise(corners))
        size = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
        self.shapes.append(f'<rect {size} fill="{fill}" stroke="{color}"/>')

    def dot(self, x: float, y: float, color: str, fill: str) -> None:
        self._strokes.append(Stroke.of((x, y), (x, y), 11))
        self.shapes.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="{fill}" stroke="{color}" stroke-width="1.5"/>'
        )

    def text(
        self,
        x: float,
        y: float,
        text: str,
        anchor: str = "middle",
        color: str = INK,
        upright: bool = False,
        slack: float = 12,
    ) -> None:
        self.either(Label(x, y, text, anchor, color, upright, slack))

    def either(self, *wordings: Label) -> None:
        self._labels += [list(wordings)] if wordings[0].text else []

    def label(self, x: float, y: float, text: str, width: float, height: float, shorter: str = "") -> None:
        """Centred in a space: level if it fits, else without its unit, else upright."""
        room = Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
        texts = (text, shorter or text.partition(" ")[0])
        self.either(*(Label(x, y, t, "middle", INK, upright, 16, room) for upright in (False, True) for t in texts))

    def arrow(self, start: Point, end: Point, color: str = FORCE, width: float = 2) -> None:
        angle, size = math.atan2(end[1] - start[1], end[0] - start[0]), 3 + 2.5 * width
        barbs = [
            (end[0] - size * math.cos(angle + turn), end[1] - size * math.sin(angle + turn)) for turn in (-0.4, 0.4)
        ]
        self.line(start, (end[0] - 4 * math.cos(angle), end[1] - 4 * math.sin(angle)), color=color, width=width)
        self.line(barbs[0], end, barbs[1], color=color, fill=color)

    def dimensions(self, stops: Sequence[float], at: float, texts: Sequence[str], upright: bool = False) -> None:
        """A chain of dimensions along x at height `at`, or upright along y at `at`."""

        def point(along: float, across: float) -> Point:
            return (at + across, along) if upright else (along, at + across)

        self.line(point(stops[0], 0), point(stops[-1], 0), width=0.6)
        for stop in stops:
            self.line(point(stop, -4), point(stop, 4), width=0.6)
            self.line(point(stop - 2.5, 2.5), point(stop + 2.5, -2.5), width=1.1)
        for start, end, text in zip(stops, stops[1:], texts, strict=False):
            room = abs(end - start)
            if room > 9:
                places = (point((start + end) / 2, side) for side in ((-8, 11) if fits(text, room - 4) else (-11, 11)))
                self.either(*(Label(x, y, text, "middle", INK, upright, 4) for x, y in places))

    def placed(self) -> list[Label | None]:
        return list(place(self._labels, self._strokes, Box(0, 0, WIDTH, self.height)))

    def svg(self, description: str) -> str:
        texts = map(_text, filter(None, self.placed()))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {self.height:.0f}" role="img" '
            f'aria-label="{escape(description)}" font-size="{FONT_SIZE}" '
            f"""font-family="Arial, 'Liberation Sans', 'Libertinus Serif'">{"".join([*self.shapes, *texts])}</svg>"""
        )


def _text(label: Label) -> str:
    turn = f' transform="rotate(-90 {label.x:.1f} {label.y:.1f})"' if label.upright else ""
    spot = f'x="{label.x:.1f}" y="{label.y:.1f}" dy="4" text-anchor="{label.anchor}"'
    return f'<text {spot} fill="{label.color}"{turn}>{escape(label.text)}</text>'
