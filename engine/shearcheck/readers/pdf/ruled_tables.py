"""Find the tables whose cells are ruled, whatever they hold."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import takewhile

from shearcheck import limits
from shearcheck.locations import Box
from shearcheck.readers.pdf.cell_detection import CellDetector
from shearcheck.readers.pdf.cell_filling import fill_cells
from shearcheck.readers.pdf.geometry import (
    boxes_intersect,
    contains_point,
    expand_box,
    get_center,
    get_x_overlap,
    get_y_overlap,
    unite_boxes,
)
from shearcheck.readers.pdf.grid_splitting import GridSplitter, X, Y, group_bands
from shearcheck.readers.pdf.phrases import Phrase, join_text
from shearcheck.readers.pdf.text_roles import (
    SCALE,
    get_heading_role,
    get_note_marker,
    get_subject,
    is_caption,
    is_label,
)
from shearcheck.readers.pdf.view import OVERSIZE, TableRegion, View, get_median_size

# In units of the text size: a cell that is taller is no ordinary row, or no cell at all.
_MAX_ROW_HEIGHT, _MAX_CELL_HEIGHT = 14, 25
# A grid is followed through this many empty cells in a row. Beyond that it is hatching or a plan.
_MAX_EMPTY_RUN = 8
_MAX_DETECTORS = 12


class _GridBuilder:
    """Collects the cells that are connected to one cell. `annexes` are those that hold a title or notes."""

    def __init__(self, view: View, detector: CellDetector) -> None:
        self.view, self.detector, self.em, self.tolerance = view, detector, detector.em, detector.tolerance
        self.cells: dict[Box, None] = {}
        self.annexes: dict[Box, None] = {}
        self.get_text = cache(self._join_text)

    def _join_text(self, box: Box) -> str:
        phrases = self.view.iter_phrases_in(box)
        return join_text(p for p in phrases if p.angle % 90 == 0 and p.size < 1.5 * OVERSIZE * self.em)

    def _is_aligned(self, a: float, b: float) -> bool:
        return abs(a - b) <= self.tolerance

    def _find_next_cell(self, box: Box, axis: int, sign: int, position: float) -> Box | None:
        """Return the cell beyond one side of `box` at `position`, past a double line or a narrow gap."""
        edge, other = box[axis + 1 + sign], 1 - axis
        for step in (self.tolerance + 0.2, *(self.em * part for part in ((1, 1.6, 2.4) if axis else (1,)))):
            point = (position, edge + sign * step) if axis else (edge + sign * step, position)
            cell = self.detector.find_cell(point)
            if not cell or min(cell[2] - cell[0], cell[3] - cell[1]) <= self.tolerance:
                continue
            gap = sign * (cell[axis + 1 - sign] - edge)
            aligned_count = sum(self._is_aligned(cell[side], box[side]) for side in (other, other + 2))
            is_row = cell[3] - cell[1] < _MAX_ROW_HEIGHT * self.em
            if abs(gap) <= self.tolerance + 0.2:
                is_nested = (cell[other] - box[other]) * (cell[other + 2] - box[other + 2]) < 0
                return cell if (aligned_count or is_nested) and (is_row or aligned_count == 2) else None
            if gap > 0 and aligned_count == 2 and is_row:
                return cell
        return None

    def _iter_neighbors(self, box: Box, axis: int, sign: int) -> Iterator[Box]:
        position, end = box[1 - axis] + self.tolerance + 0.2, box[3 - axis]
        while position < end and (cell := self._find_next_cell(box, axis, sign, position)):
            yield cell
            position = max(cell[3 - axis], position) + self.tolerance + 0.2

    def _is_annex(self, box: Box) -> bool:
        text, width, height = self.get_text(box), box[2] - box[0], box[3] - box[1]
        if height > width and any(phrase.angle in (90, 270) for phrase in self.view.iter_phrases_in(box)):
            return is_caption(text) or len(text.split()) > 12
        if width < 12 * self.em or height > _MAX_CELL_HEIGHT * self.em:
            return height > _MAX_CELL_HEIGHT * self.em
        if self.view.has_drawing(box, self.em):
            return True
        if is_caption(text) and (width > 24 * self.em or not get_heading_role(text) or get_subject(text)):
            return True
        # A cell of remarks has the width of its column, and notes run across several.
        is_notes = (is_label(text) or get_note_marker(text) is not None) and len(text.split()) > 6
        if not (is_notes or len(text.split()) > 60):
            return False
        return all(len(list(self._iter_neighbors(box, Y, sign))) != 1 for sign in (-1, 1)) or not any(
            cell for sign in (-1, 1) for cell in self._iter_neighbors(box, X, sign)
        )

    def grow(self, seed: Box) -> None:
        self.cells, self.annexes = {}, {}
        queue, empty_runs = [seed], {seed: 0}
        for box in queue:
            if self._is_annex(box):
                self.annexes[box] = None
                continue
            self.cells[box] = None
            if empty_runs[box] < _MAX_EMPTY_RUN and len(queue) < limits.DRAWING_CELLS:
                for cell in (c for axis in (X, Y) for sign in (-1, 1) for c in self._iter_neighbors(box, axis, sign)):
                    if cell not in empty_runs:
                        empty_runs[cell] = 0 if self.get_text(cell) else empty_runs[box] + 1
                        queue.append(cell)

    def _is_prose_band(self, band: Sequence[Box], body: Sequence[Box]) -> bool:
        texts = [text for box in band if (text := self.get_text(box))]
        if len(band) == 1 or not texts:
            return len(band) == 1
        if len(band) > 4 or 2 * len(band) > len({round(box[0] / self.em) for box in body}) + 1:
            return False
        is_misaligned = any(not any(self._is_aligned(box[0], other[0]) for other in body) for box in band)
        is_note = is_label(texts[0]) or get_note_marker(texts[0]) is not None
        is_numbered = texts[0].isdigit() and len(texts[-1].split()) > 3
        is_title = any(is_caption(text) or SCALE.fullmatch(text) for text in texts)
        return is_note or is_title or (is_misaligned and is_numbered)

    def _split_outer_bands(self, cells: Sequence[Box]) -> tuple[list[Box], list[Box]]:
        """Return the cells of the table itself, and the boxes of the titles and notes at its top and bottom."""
        bands, annexes = group_bands(cells, Y, self.tolerance), []
        column_count = max(map(len, bands))
        body = [box for band in bands if 2 * len(band) > column_count for box in band]
        for end, inner in ((0, 1), (-1, -2)):
            while len(bands) > 1 and (
                self._is_prose_band(bands[end], body)
                or (not any(map(self.get_text, bands[end])) and self._is_prose_band(bands[inner], body))
            ):
                annexes.append(unite_boxes(bands.pop(end)))
        cells = [cell for band in bands for cell in band]
        top = unite_boxes(cells)[1]
        above = sorted((box for box in annexes if box[1] < top), key=lambda box: -box[1])
        # What stands over the title, or is long and untitled, is some other box of notes.
        titles = takewhile(lambda box: len(self.get_text(box).split()) < 20 and box[3] - box[1] < 6 * self.em, above)
        return cells, [*titles, *(box for box in annexes if box[1] >= top)]

    def _is_side_text(self, box: Box) -> bool:
        text = self.get_text(box)
        is_sideways = any(phrase.angle in (90, 270) for phrase in self.view.iter_phrases_in(box))
        return (
            self._is_annex(box) if is_sideways and len(text) < 600 else is_label(text) or get_note_marker(text) == "1"
        )

    def _has_rows(self, box: Box, sign: int) -> bool:
        return len(list(self._iter_neighbors(box, Y, sign))) > 1

    def _find_annexes(self, frame: Box) -> Iterator[Box]:
        """Yield the title over the table at `frame`, the notes under it, and either of them beside it."""
        for box in self.annexes:
            if boxes_intersect(box, expand_box(frame, 2.5 * self.em)) and get_x_overlap(box, frame) > self.tolerance:
                is_title = is_caption(self.get_text(box))
                if box[3] > frame[1] + self.tolerance:
                    yield from [box] * (not (is_title and self._has_rows(box, 1)))
                elif is_title or (is_label(self.get_text(box)) and not self._has_rows(box, -1)):
                    yield from [box] * (self._is_aligned(box[0], frame[0]) or is_title)
        for sign in (-1, 1):
            edge = frame[1 + sign]
            while side := self.detector.find_cell((edge + sign * (self.tolerance + 1), get_center(frame)[1])):
                is_level = get_y_overlap(side, frame) > 0.6 * (side[3] - side[1]) > 0.55 * (frame[3] - frame[1])
                is_beyond = sign * (side[1 - sign] - edge) > -self.tolerance and side[2] - side[0] < 90 * self.em
                if not (is_level and is_beyond and self._is_side_text(side)):
                    break
                yield side
                edge = side[1 + sign]

    def build_tables(self, seed: Box) -> Iterator[TableRegion]:
        self.grow(seed)
        for _ in range(2):
            if len(self.cells) > 1 and self.detector.close_outline(unite_boxes(self.cells)):
                self.grow(seed)
        titles = [box for box in self.annexes if is_caption(self.get_text(box))]
        for part in GridSplitter(titles, self.get_text, self.tolerance).split([*self.cells]) if self.cells else ():
            cells, annexes = self._split_outer_bands(part)
            if len(cells) < 4 or sum(bool(self.get_text(cell)) for cell in cells) < 3:
                continue
            for box in self._find_annexes(unite_boxes([*cells, *annexes])):
                # Text between two rows is left to the reader of tables.
                (cells if contains_point(unite_boxes(cells), get_center(box)) else annexes).append(box)
            table = fill_cells(self.view, self.detector, cells, annexes)
            # By the size of a sheet's number, the frames of its details are as tall as rows.
            tallest = max(cell[3] - cell[1] for cell in cells)
            if len(table.phrases) > 2 and not (
                self.em > 1.5 * (size := get_median_size(table.phrases)) and tallest > _MAX_CELL_HEIGHT * size
            ):
                yield table


def find_ruled_tables(view: View) -> list[TableRegion]:
    """Return every ruled table of `view`. Text of the commonest size is tried first, since it sets the tolerances."""
    size_counts = Counter(round(phrase.size) for phrase in view.upright)
    detectors: list[CellDetector] = []
    tables: list[TableRegion] = []
    visited: set[Phrase] = set()
    for phrase in sorted(view.upright, key=lambda p: (not get_heading_role(p.text), -size_counts[round(p.size)])):
        if phrase in visited:
            continue
        detector = min(detectors, key=lambda detector: abs(detector.em - phrase.size), default=None)
        if not detector or (not 0.8 < detector.em / phrase.size < 1.25 and len(detectors) < _MAX_DETECTORS):
            detectors.append(detector := CellDetector(view, phrase.size))
        seed = detector.find_cell(get_center(phrase.box))
        if not seed or seed[3] - seed[1] > _MAX_CELL_HEIGHT * detector.em:
            continue
        builder = _GridBuilder(view, detector)
        for table in builder.build_tables(seed):
            if not any(contains_point(other.box, get_center(table.box)) for other in tables):
                tables.append(table)
        visited.update(phrase for box in (*builder.cells, *builder.annexes) for phrase in view.iter_phrases_in(box))
    return tables
