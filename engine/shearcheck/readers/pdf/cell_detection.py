"""The closed rectangles that the rules of a page make."""

from collections.abc import Iterator
from itertools import islice

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import Point
from shearcheck.readers.pdf.ruling_lines import LineIndex, merge_lines
from shearcheck.readers.pdf.vector_graphics import RulingLine
from shearcheck.readers.pdf.view import View

_FAR = 1e5


class CellDetector:
    """For text of size `em`. Within `tolerance`, two rules are one double rule, and a rule reaches another."""

    def __init__(self, view: View, em: float) -> None:
        self.em, self.tolerance = em, min(max(0.42 * em, 1), 4)
        self.horizontal = LineIndex(
            merge_lines((r for r in view.horizontal.lines if r.end - r.start > 1), 0.8, self.tolerance)
        )
        plumb = merge_lines((rule for rule in view.vertical.lines if rule.end - rule.start > 1), 0.8, self.tolerance)
        self.vertical = LineIndex(rule for rule in plumb if rule.end - rule.start > 0.8 * em)
        self._is_side: dict[RulingLine, bool] = {}

    def _iter_sides(self, x: float, y: float, end_x: float) -> Iterator[RulingLine]:
        """Yield the vertical lines from `x` to `end_x`, but not a mark's box, which touches no long line."""
        for rule in self.vertical.iter_crossed(y, x, end_x):
            if rule not in self._is_side:
                touched = self.horizontal.iter_crossed(
                    rule.position, rule.start - self.tolerance, rule.end + self.tolerance, self.tolerance
                )
                is_long = rule.end - rule.start > 3.5 * self.em
                self._is_side[rule] = is_long or any(other.end - other.start > 9 * self.em for other in touched)
            if self._is_side[rule]:
                yield rule

    def _covers(self, rule: RulingLine, start: float, end: float) -> bool:
        return rule.start <= start + self.tolerance and rule.end >= end - self.tolerance

    def find_cell(self, point: Point) -> Box | None:
        x, y = point
        lefts, rights = self._iter_sides(x, y, -_FAR), self._iter_sides(x, y, _FAR)
        left, right = next(lefts, None), next(rights, None)
        for _ in range(6):
            if not (left and right):
                break
            top, bottom = (
                next(
                    (
                        r
                        for r in islice(self.horizontal.iter_crossed(x, y, end_y), 80)
                        if self._covers(r, left.position, right.position)
                    ),
                    None,
                )
                for end_y in (-_FAR, _FAR)
            )
            if not (top and bottom):
                break
            has_left, has_right = (self._covers(side, top.position, bottom.position) for side in (left, right))
            if has_left and has_right:
                return left.position, top.position, right.position, bottom.position
            left, right = left if has_left else next(lefts, None), right if has_right else next(rights, None)
        return None

    def close_outline(self, box: Box) -> bool:
        """Add the outer lines that the table at `box` omits, where its inner ones end. Return True if any."""
        tolerance, is_changed = self.tolerance, False
        directions = (
            (self.horizontal, self.vertical, box[0], box[2], box[1], box[3], 70),
            (self.vertical, self.horizontal, box[1], box[3], box[0], box[2], 9),
        )
        for parallel, crossing, low, high, first, last, max_overhang in directions:
            for edge, sign in ((low, -1), (high, 1)):
                rules = list(parallel.iter_crossed(edge - sign * tolerance, first - tolerance, last + tolerance))
                ends = [(rule.end if sign > 0 else rule.start, rule.position) for rule in rules]
                ends = sorted(end for end in ends if self.em < sign * (end[0] - edge) < max_overhang * self.em)
                middle = ends[len(ends) // 2][0] if ends else 0
                positions = [at for end, at in ends if abs(end - middle) < self.em]
                if len(positions) > 1 and 2 * len(positions) > len(rules):
                    middle = sign * min(sign * end for end, at in ends if at in positions)
                    if not any(
                        crossing.iter_crossed((min(positions) + max(positions)) / 2, middle - self.em, middle + self.em)
                    ):
                        crossing.add(RulingLine(middle, min(positions), max(positions)))
                        self._extend_side(crossing, low, high, first, last, middle)
                        is_changed = True
        return is_changed

    def _extend_side(self, lines: LineIndex, low: float, high: float, first: float, last: float, at: float) -> None:
        """Extend the side added `at` a position as far as the inner lines beside it, so that the corners close too."""
        inner = list(lines.iter_crossed((first + last) / 2, low - self.tolerance, high + self.tolerance))
        start, end = max((r.start for r in inner), default=first), min((r.end for r in inner), default=last)
        if start < first or end > last:
            lines.add(
                RulingLine(at, max(min(start, first), first - 70 * self.em), min(max(end, last), last + 70 * self.em))
            )
