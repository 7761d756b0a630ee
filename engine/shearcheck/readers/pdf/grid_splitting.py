"""Cut a connected grid of ruled cells into the tables that share its borders."""

import re
from collections.abc import Callable, Iterator, Sequence

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import cluster_values
from shearcheck.readers.pdf.text_roles import get_heading_role

X, Y = 0, 1


def group_bands(cells: Sequence[Box], axis: int, tolerance: float) -> list[list[Box]]:
    """Return `cells` grouped between the lines that cross the whole grid: columns along X, or rows along Y."""
    bands: list[list[Box]] = []
    end = -1e9
    for cell in sorted(cells, key=lambda cell: cell[axis]):
        if cell[axis] > end - tolerance:
            bands.append([])
        bands[-1].append(cell)
        end = max(end, cell[axis + 2])
    return [sorted(band, key=lambda cell: (cell[1 - axis], cell[axis])) for band in bands]


class GridSplitter:
    """`titles` are the boxes of the captions that touch the grid, and `get_text` returns the text of a cell."""

    def __init__(self, titles: Sequence[Box], get_text: Callable[[Box], str], tolerance: float) -> None:
        self.titles, self.get_text, self.tolerance = titles, get_text, tolerance

    def _are_misaligned(self, sides: Sequence[Sequence[Box]], axis: int) -> bool:
        """Whether most inner lines along `axis` of each side end at the other. Merged cells only leave lines out."""
        starts = [cluster_values((cell[axis] for cell in side), self.tolerance)[1:] for side in sides]
        shared_count = sum(any(abs(a - b) <= self.tolerance for b in starts[1]) for a in starts[0])
        return all(len(side) > 1 and 2 * shared_count < len(side) for side in starts)

    def _get_first_text(self, band: Sequence[Box]) -> str:
        return next(filter(None, map(self.get_text, band)), "")

    def is_heading_row(self, band: Sequence[Box]) -> bool:
        texts = [text for cell in band if (text := self.get_text(cell))]
        heading_count = sum(bool(get_heading_role(text)) for text in texts)
        return heading_count > 1 and 2 * heading_count >= len(texts) and get_heading_role(texts[0]) == "id"

    def _is_column_cut(self, bands: Sequence[Sequence[Box]], index: int) -> bool:
        x, heading = bands[index][0][0], self._get_first_text(bands[index])
        left, right = ([cell for band in side for cell in band] for side in (bands[:index], bands[index:]))
        touching = [
            [cell for cell in left if cell[2] > x - self.tolerance],
            [c for c in right if c[0] < x + self.tolerance],
        ]
        column_count = min(len(cluster_values((cell[0] for cell in side), self.tolerance)) for side in (left, right))
        title_edge_count = sum(abs(title[side] - x) < 2 * self.tolerance for title in self.titles for side in (0, 2))
        is_repeat = heading == self._get_first_text(bands[0]) and column_count > 2
        starts_table = get_heading_role(heading) == "id" and (title_edge_count > 0 or is_repeat)
        return (column_count > 1 and (title_edge_count > 1 or starts_table)) or self._are_misaligned(touching, Y)

    def _is_row_cut(self, bands: Sequence[Sequence[Box]], index: int) -> bool:
        """A band of one cell goes with the rows under it, as their title."""
        upper, lower = ([band for band in side if len(band) > 1] for side in (bands[:index], bands[index:]))
        if len(bands[index - 1]) == 1 or min(len(upper), len(lower)) < 2:
            return False
        if not any(re.search(r"\d", self.get_text(cell)) for band in upper[1:] for cell in band):
            return False
        first_text = self._get_first_text(lower[0])
        is_repeat = first_text == self._get_first_text(upper[0]) and bool(get_heading_role(first_text))
        return is_repeat or self.is_heading_row(lower[0]) or self._are_misaligned((upper[-1], lower[0]), X)

    def split(self, cells: Sequence[Box]) -> Iterator[list[Box]]:
        """Yield the cells of each table, by cutting along whole lines until no cut is left."""
        for axis, is_cut in ((X, self._is_column_cut), (Y, self._is_row_cut)):
            bands = group_bands(cells, axis, self.tolerance)
            if index := next((index for index in range(1, len(bands)) if is_cut(bands, index)), None):
                for side in (bands[:index], bands[index:]):
                    yield from self.split([cell for band in side for cell in band])
                return
        yield list(cells)
