"""Put each phrase of a ruled table into its cell."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from shearcheck.locations import Box
from shearcheck.readers.pdf.cell_detection import CellDetector
from shearcheck.readers.pdf.geometry import (
    Point,
    contains_point,
    expand_box,
    get_area,
    get_center,
    get_x_overlap,
    get_y_overlap,
    is_box_within,
    unite_boxes,
)
from shearcheck.readers.pdf.phrases import Phrase, join_text
from shearcheck.readers.pdf.row_splitting import split_band
from shearcheck.readers.pdf.view import OVERSIZE, TableCell, TableRegion, View, get_median_size

_MARK_FIGURE = re.compile(r"(?:L ?= ?)?[\dX]+'|\d{3,4} ?(?:#|plf)|length", re.IGNORECASE)


def _choose_cell(phrase: Phrase, cells: Sequence[TableCell], em: float) -> tuple[TableCell, bool]:
    """Return which of `cells` holds a `phrase` that runs over a ruling line, and whether that is certain."""
    free = [cell for cell in cells if not any(get_y_overlap(p.box, phrase.box) > -0.7 * em for p in cell.phrases)]
    best = max(free or cells, key=lambda cell: get_x_overlap(cell.box, phrase.box))
    first = min(cells, key=lambda cell: cell.box[0])
    if first in free and 0 <= phrase.box[0] - first.box[0] < em:
        return first, True
    share = get_x_overlap(best.box, phrase.box) / (phrase.box[2] - phrase.box[0])
    return best, share > 0.6 or abs(get_center(best.box)[0] - get_center(phrase.box)[0]) < 0.5 * em


def fill_cells(view: View, detector: CellDetector, boxes: Sequence[Box], annexes: Sequence[Box]) -> TableRegion:
    """Return the table whose cells are at `boxes`, with the text of `view` in them."""
    em, extent = detector.em, unite_boxes(boxes)
    cells = {box: TableCell(box) for box in boxes}
    table, overflowing = TableRegion([], em, list(annexes)), []

    table.drawings = [box for box in annexes if view.has_drawing(box, em)]

    def find_cell(point: Point) -> TableCell | None:
        box = detector.find_cell(point)
        is_inside = box and box not in annexes and is_box_within(box, expand_box(extent, detector.tolerance))
        if box and is_inside and (box in cells or not any(contains_point(box, get_center(b)) for b in boxes)):
            return cells.setdefault(box, TableCell(box))
        return next((cell for cell in cells.values() if contains_point(cell.box, point)), None)

    for phrase in view.iter_phrases_in(expand_box(extent, 12 * em)):
        (x, y), (left, _, right, _) = get_center(phrase.box), phrase.box
        starts_inside = not phrase.angle and contains_point(extent, (left + em, y)) and left > extent[0]
        if phrase.size > OVERSIZE * em or not (contains_point(extent, (x, y)) or starts_inside):
            continue
        if (cell := find_cell((x, y))) and is_box_within(phrase.box, expand_box(cell.box, 0.6 * em)):
            cell.phrases.append(phrase)
        elif not phrase.angle:
            spanned = [c for c in cells.values() if c.box[1] <= y < c.box[3] and c.box[0] < right and c.box[2] > left]
            overflowing += [(phrase, spanned)] if spanned else []
    for phrase, spanned in overflowing:
        cell, is_certain = _choose_cell(phrase, spanned, em)
        cell.phrases.append(phrase)
        table.ambiguous += [] if is_certain else [phrase]
    for upper, lower in pairwise(sorted(box for box in cells if box[0] < extent[0] + em)):
        # The line in a mark's symbol, over its length or its capacity, is no line of the table.
        is_spanned = any(
            box[1] < upper[3] - em and lower[1] + em / 2 < box[3] for box in cells if box[0] > upper[0] + em
        )
        if is_spanned and upper in cells and _MARK_FIGURE.match(join_text(cells[lower].phrases)):
            box = unite_boxes((upper, lower))
            cells[box] = TableCell(box, cells.pop(upper).phrases + cells.pop(lower).phrases)
    bands: dict[tuple[int, int], list[TableCell]] = defaultdict(list)
    for cell in cells.values():
        bands[round(cell.box[1] / detector.tolerance), round(cell.box[3] / detector.tolerance)].append(cell)
    for band in bands.values():
        _, top, _, bottom = band[0].box
        is_full_width = sum(get_area(cell.box) for cell in band) > 0.9 * (extent[2] - extent[0]) * (bottom - top)
        table.cells += split_band(band, em) if is_full_width and top > extent[1] + em else band
    table.em = get_median_size(table.phrases) if table.phrases else em
    return table
