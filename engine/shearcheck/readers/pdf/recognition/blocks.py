"""Group lines of text into ruled tables and paragraphs, from their positions alone."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import contains_point, get_area, get_center, unite_boxes
from shearcheck.readers.pdf.recognition.components import (
    Boxes,
    find_intersections,
    get_group_quantiles,
    label_graph,
    pad_boxes,
    unite_groups,
)
from shearcheck.readers.pdf.recognition.ink import Ink
from shearcheck.readers.pdf.recognition.text_lines import TextLine, rotate_boxes
from shearcheck.readers.pdf.ruling_lines import LineIndex, merge_lines
from shearcheck.readers.pdf.vector_graphics import RulingLine

# A cell with more lines is a box of notes.
_MAX_CELL_LINES = 14
_MIN_TABLE_CELLS = 4


@dataclass(eq=False)
class Block:
    """A ruled table, where `cells` has the cell of each line, or a paragraph, whose `lines` run from the top down."""

    lines: list[TextLine]
    cells: list[Box] = field(default_factory=list)

    @cached_property
    def box(self) -> Box:
        return unite_boxes(self.cells or (line.box for line in self.lines))

    @cached_property
    def text_height(self) -> float:
        return max(self.lines, key=lambda line: len(line.components)).height

    @property
    def aspect(self) -> float:
        """The width as a multiple of the height of the text."""
        return (self.box[2] - self.box[0]) / self.text_height


def _index_lines(boxes: Boxes) -> LineIndex:
    """Return the horizontal lines with `boxes`, joined across the small gaps of a scan."""
    lines = (RulingLine((top + bottom) / 2, left, right) for left, top, right, bottom in boxes.tolist())
    return LineIndex(merge_lines(lines, 2.5, 8))


def _find_cells(lines: Sequence[TextLine], horizontal: Boxes, vertical: Boxes) -> list[Box | None]:
    """Return the ruled cell of each of `lines`, or None if it is not enclosed."""
    rows = _index_lines(horizontal)
    columns = _index_lines(vertical[:, [1, 0, 3, 2]])
    cells: list[Box | None] = []
    for line in lines:
        x, y = get_center(line.box)
        reach = 120 * max(line.height, 16)
        rays = [columns.iter_crossed(y, x, x - reach), rows.iter_crossed(x, y, y - reach)]
        rays += (columns.iter_crossed(y, x, x + reach), rows.iter_crossed(x, y, y + reach))
        left, top, right, bottom = (next(ray, None) for ray in rays)
        if not (left and top and right and bottom):
            cells.append(None)
            continue
        # Underlines and leaders also surround text, but they do not reach the corners.
        shortfalls = [side.start - left.position for side in (top, bottom)] + [
            right.position - side.end for side in (top, bottom)
        ]
        shortfalls += [side.start - top.position for side in (left, right)] + [
            bottom.position - side.end for side in (left, right)
        ]
        is_closed = sum(shortfall > max(line.height, 16) for shortfall in shortfalls) < 2
        cells.append((left.position, top.position, right.position, bottom.position) if is_closed else None)
    return cells


def _is_table(block: Block) -> bool:
    """Return whether enough cells of `block` hold words. The lines of a drawing also enclose specks of its hatch."""
    height = block.text_height
    pairs = zip(block.lines, block.cells, strict=True)
    cells = {cell for line, cell in pairs if line.aspect > 1.2 and line.height > 0.6 * height}
    is_grid = sum(map(get_area, set(block.cells))) > 0.3 * get_area(block.box)
    return (
        is_grid
        and len(cells) >= max(_MIN_TABLE_CELLS, 0.3 * len(set(block.cells)))
        and len({cell[0] for cell in cells}) > 1
    )


def _find_tables(lines: Sequence[TextLine], cells: Sequence[Box | None]) -> list[Block]:
    counts = Counter(cells)
    members = [
        (line, cell)
        for line, cell in zip(lines, cells, strict=True)
        if cell and counts[cell] <= _MAX_CELL_LINES and cell[3] - cell[1] < (2 * counts[cell] + 12) * line.height
    ]
    if not members:
        return []
    boxes, heights = np.array([cell for _, cell in members]), np.array([line.height for line, _ in members])
    # Some offices draw each column as a box of its own.
    i, j = find_intersections(pad_boxes(boxes, 1.5 * heights, 2), boxes, 256)
    is_aligned = np.abs(boxes[i] - boxes[j]) < 3
    is_touching = (boxes[i, 0] < boxes[j, 2] + 2) & (boxes[j, 0] < boxes[i, 2] + 2)
    is_adjacent = (is_touching & is_aligned.any(1)) | (is_aligned[:, 1] & is_aligned[:, 3])
    labels = label_graph(len(boxes), i[is_adjacent], j[is_adjacent])
    # Parts with the same top and bottom are one table, even if a column between them has no closed cells.
    parts = unite_groups(boxes, labels)
    i, j = find_intersections(pad_boxes(parts, 20 * get_group_quantiles(heights, labels, 0.5), 0), parts, 256)
    is_level = (np.abs(parts[i] - parts[j])[:, 1::2] < 3).all(1)
    tables: dict[int, Block] = {}
    for label, (line, cell) in zip(label_graph(len(parts), i[is_level], j[is_level])[labels], members, strict=True):
        table = tables.setdefault(label, Block([]))
        table.lines.append(line)
        table.cells.append(cell)
    return [table for table in tables.values() if _is_table(table)]


def _find_paragraphs(lines: Sequence[TextLine], cells: Sequence[Box | None]) -> list[Block]:
    if not lines:
        return []
    boxes = np.array([line.box for line in lines])
    heights = boxes[:, 3] - boxes[:, 1]
    stacked = find_intersections(pad_boxes(boxes, 0, 1.05 * heights), boxes)
    beside = find_intersections(pad_boxes(boxes, 3.5 * heights, -0.4 * heights), boxes)
    i, j = np.concatenate([stacked, beside], axis=1)
    lefts = np.array([cell[0] if cell else 0 for cell in cells])
    is_link = (heights[i] < 1.25 * heights[j]) & (heights[j] < 1.25 * heights[i])
    is_link &= (np.arange(len(i)) < len(stacked[0])) | (np.abs(lefts[i] - lefts[j]) < 3)
    paragraphs: dict[int, Block] = {}
    for label, line in zip(label_graph(len(lines), i[is_link], j[is_link]), lines, strict=True):
        paragraphs.setdefault(label, Block([])).lines.append(line)
    return list(paragraphs.values())


def find_blocks(lines: Sequence[TextLine], ink: Ink, angle: int) -> list[Block]:
    """Return the tables and paragraphs of `lines`, which all run at `angle`."""
    lines = sorted(lines, key=lambda line: line.box[3])
    horizontal, vertical = (rotate_boxes(boxes, angle) for boxes in (ink.horizontal_lines, ink.vertical_lines))
    cells = _find_cells(lines, *((vertical, horizontal) if angle % 180 else (horizontal, vertical)))
    tables = _find_tables(lines, cells)
    in_tables = {line for table in tables for line in table.lines}
    for table in tables:
        # Text in a cell of another shape, or with a broken border, is still a part of the table.
        for line, cell in zip(lines, cells, strict=True):
            if line not in in_tables and contains_point(table.box, get_center(line.box)):
                table.lines.append(line)
                table.cells.append(cell or line.box)
                in_tables.add(line)
    others = [index for index, line in enumerate(lines) if line not in in_tables]
    return tables + _find_paragraphs([lines[index] for index in others], [cells[index] for index in others])
