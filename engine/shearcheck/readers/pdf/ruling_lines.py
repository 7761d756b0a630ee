"""The horizontal (`level`) and vertical (`plumb`) lines of a page, with collinear segments merged."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shearcheck.readers.pdf.geometry import rotate_box
from shearcheck.readers.pdf.raster import Raster
from shearcheck.readers.pdf.vector_graphics import RulingLine, VectorGraphics

_STRIP_WIDTH = 48


def merge_lines(rules: Iterable[RulingLine], max_offset: float, max_gap: float) -> list[RulingLine]:
    """Return `rules` merged where they are within `max_offset` across and `max_gap` along one line."""
    groups: list[list[RulingLine]] = []
    for line in sorted(rules):
        if not groups or line.position - groups[-1][0].position > max_offset:
            groups.append([])
        groups[-1].append(line)
    merged: list[RulingLine] = []
    for group in groups:
        first, *rest = sorted(group, key=lambda line: line.start)
        at, start, end = first
        for line in rest:
            if line.start > end + max_gap:
                merged.append(RulingLine(at, start, end))
                at, start, end = line
            else:
                at, end = line.position if line.end - line.start > end - start else at, max(end, line.end)
        merged.append(RulingLine(at, start, end))
    return merged


class LineIndex:
    """A spatial index of ruling lines of one direction."""

    def __init__(self, rules: Iterable[RulingLine] = ()) -> None:
        self.lines: list[RulingLine] = []
        self._strips: dict[int, list[RulingLine]] = defaultdict(list)
        for line in sorted(rules):
            self.add(line)

    def add(self, line: RulingLine) -> None:
        self.lines.append(line)
        for strip in range(int((line.start - 4) // _STRIP_WIDTH), int((line.end + 4) // _STRIP_WIDTH) + 1):
            insort(self._strips[strip], line)

    def iter_crossed(self, along: float, start: float, end: float, tolerance: float = 0) -> Iterator[RulingLine]:
        """Yield the lines crossed from `start` to `end` at the coordinate `along`, the nearest first."""
        strip = self._strips.get(int(along // _STRIP_WIDTH), [])
        low, high = bisect_left(strip, (min(start, end),)), bisect_left(strip, (max(start, end),))
        for index in range(low, high) if start < end else range(high - 1, low - 1, -1):
            if strip[index].start - tolerance <= along <= strip[index].end + tolerance:
                yield strip[index]


class Ruling(NamedTuple):
    horizontal: LineIndex
    vertical: LineIndex

    def rotate(self, angle: int) -> Ruling:
        if not angle:
            return self
        boxes = [
            rotate_box((line.start, line.position, line.end, line.position), angle) for line in self.horizontal.lines
        ]
        boxes += (
            rotate_box((line.position, line.start, line.position, line.end), angle) for line in self.vertical.lines
        )
        return Ruling(
            LineIndex(
                RulingLine(top, left, right) for left, top, right, bottom in boxes if right - left > bottom - top
            ),
            LineIndex(
                RulingLine(left, top, bottom) for left, top, right, bottom in boxes if right - left <= bottom - top
            ),
        )


def _iter_visible_parts(rules: list[RulingLine], raster: Raster, is_level: bool) -> Iterator[RulingLine]:
    """Yield the parts of `rules` that `raster` shows: those that are not clipped, covered or white."""
    length = (raster.width if is_level else raster.height) / raster.scale
    for at, start, end in merge_lines(rules, 0.3, 1):
        start, end = max(start, 0), min(end, length)
        if end - start < 2 or not (inked := raster.sample_line(at, start, end, is_level=is_level)):
            continue
        if inked.count(0) < 3:
            yield RulingLine(at, start, end)
            continue
        for run in re.finditer(b"\x01+", inked):
            if len(run[0]) > 9 * raster.scale:
                yield RulingLine(at, start + run.start() / raster.scale, start + run.end() / raster.scale)


def build_ruling(graphics: VectorGraphics, raster: Raster) -> Ruling:
    def build_index(rules: list[RulingLine], is_level: bool) -> LineIndex:
        dashed = (
            line
            for is_dash_level, line in graphics.dashed
            if is_dash_level == is_level
            and -1e4 < line.start < line.end < 2e4
            and 3 * (inked := raster.sample_line(*line, is_level=is_level)).count(1) > len(inked)
        )
        return LineIndex(merge_lines([*_iter_visible_parts(rules, raster, is_level), *dashed], 0.3, 1))

    return Ruling(build_index(graphics.horizontal, True), build_index(graphics.vertical, False))
