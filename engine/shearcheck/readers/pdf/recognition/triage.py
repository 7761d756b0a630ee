"""Choose the blocks of a page that may matter, by reading a few lines of each before the rest."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from shearcheck.readers.pdf.recognition.blocks import Block
from shearcheck.readers.pdf.recognition.components import find_intersections, label_graph, pad_boxes
from shearcheck.readers.pdf.recognition.line_reader import LineReader
from shearcheck.readers.pdf.recognition.policy import Subject, has_subject
from shearcheck.readers.pdf.recognition.text_lines import TextLine

# As multiples of the text's height: the least width of prose, and the reach to the next block below and beside.
_PROSE_ASPECT, _VERTICAL_REACH, _HORIZONTAL_REACH = 30, 4.5, 14
# How many lines are read after the last one that matters: under a title or a table, and within prose.
_SECTION_LINES, _PROSE_LINES = 12, 1
_MAX_HEADING_ASPECT = 60


class _Probe(NamedTuple):
    """If one of `lines` has one of `subjects`, `block` is read with `budget`."""

    block: Block
    lines: list[TextLine]
    subjects: tuple[Subject, ...]
    budget: int


class _Visit(NamedTuple):
    """`remaining` more lines may be read after `block`, or `budget` lines if its text matters."""

    block: Block
    budget: int
    remaining: int


def _list_neighbors(blocks: Sequence[Block], x_reach: float, y_reach: float) -> dict[Block, list[Block]]:
    boxes, heights = np.array([block.box for block in blocks]), np.array([block.text_height for block in blocks])
    neighbors: dict[Block, list[Block]] = {block: [] for block in blocks}
    pairs = find_intersections(pad_boxes(boxes, x_reach * heights, y_reach * heights), boxes, 256)
    for i, j in zip(*pairs, strict=True):
        neighbors[blocks[i]] += [blocks[j]] * int(i != j)
    return neighbors


def _list_table_headings(table: Block) -> list[TextLine]:
    """Return the lines in the top rows of `table`, and the first line of each cell that spans most of its width."""
    tops, headings, seen = sorted({cell[1] for cell in table.cells})[:3], [], set()
    for line, cell in zip(table.lines, table.cells, strict=True):
        is_spanning = cell not in seen and cell[2] - cell[0] > 0.4 * (table.box[2] - table.box[0])
        if line.aspect > 3 and (is_spanning or line.height > 1.25 * table.text_height or line.box[1] < tops[-1]):
            headings.append(line)
        seen.add(cell)
    return headings


class Triage:
    """Selects among `blocks`, which all run at one angle."""

    def __init__(self, blocks: Sequence[Block], reader: LineReader) -> None:
        self._blocks, self._reader = blocks, reader
        self._stacked = _list_neighbors(blocks, 0, _VERTICAL_REACH)
        self._beside = _list_neighbors(blocks, _HORIZONTAL_REACH, 0)
        self._body_height = median(line.height for block in blocks for line in block.lines for _ in line.components)

    def _mentions(self, lines: Sequence[TextLine], *subjects: Subject) -> bool:
        return any(has_subject(text, subject) for text in self._reader.read_lines(lines) for subject in subjects)

    def _find_prose(self) -> set[Block]:
        """Return the paragraphs that are wide, or stacked with several that are: a column of notes."""
        paragraphs = {block: index for index, block in enumerate(b for b in self._blocks if not b.cells)}
        edges = [(i, paragraphs[b]) for a, i in paragraphs.items() for b in self._stacked[a] if b in paragraphs]
        columns = label_graph(len(paragraphs), *np.array(edges, np.intp).reshape(-1, 2).T)
        long_counts = [sum(line.aspect > _PROSE_ASPECT for line in block.lines) for block in paragraphs]
        totals = np.bincount(columns, long_counts)
        line_counts = np.bincount(columns, [sum(line.aspect > 5 for line in block.lines) for block in paragraphs])
        is_prose = ((totals > 3) & (totals > 0.3 * line_counts))[columns]
        return {block for block, index in paragraphs.items() if is_prose[index] or long_counts[index] > 1}

    def _may_be_heading(self, block: Block, line: TextLine) -> bool:
        """Return whether `line`, the first of `block`, is large, touches a table or stands over a list."""
        below = [other for other in self._stacked[block] if other.box[1] > block.box[1]]
        is_alone = len(block.lines) < 3 and line.box[3] > block.box[3] - line.height
        return (
            line.height > 1.2 * self._body_height
            or (len(block.lines) > 4 and block.aspect > 20)
            or any(other.cells for other in self._stacked[block])
            or (is_alone and sum(len(other.lines) for other in below) > 3)
        )

    def _list_successors(self, block: Block, budget: int, remaining: int) -> Iterator[_Visit]:
        """Yield the neighbors to read after `block`, when `remaining` of `budget` lines are left."""
        is_section = budget == _SECTION_LINES and not block.cells
        for other in self._stacked[block]:
            if not other.cells:
                yield _Visit(other, budget, remaining - len(other.lines) if other.box[1] > block.box[1] else 0)
            elif is_section and len(block.lines) < 3 and self._mentions(block.lines, Subject.TITLE):
                yield _Visit(other, budget, budget)
        # The columns of a table with no ruling lines, the values of a list, and a sideways or open-sided part.
        for other in self._beside[block] if block.cells or (is_section and block.aspect < _PROSE_ASPECT) else ():
            if other.aspect < _PROSE_ASPECT and not other.cells:
                yield _Visit(other, 0 if block.cells else budget, 0 if block.cells else remaining - 6)

    def _iter_probes(self, schedules_only: bool) -> Iterator[_Probe]:
        prose = set() if schedules_only else self._find_prose()
        for block in self._blocks:
            lines = [line for line in block.lines if line.aspect > 4 and len(line.components) > 2]
            if block.cells:
                yield _Probe(block, _list_table_headings(block), (Subject.TABLE, Subject.TITLE), _SECTION_LINES)
            elif lines and lines[0].height > (1.2 if schedules_only else 0.6) * self._body_height:
                subjects = (Subject.TITLE, Subject.HEADING) if block in prose else (Subject.TITLE,)
                if lines[0].aspect < _MAX_HEADING_ASPECT and (block in prose or self._may_be_heading(block, lines[0])):
                    yield _Probe(block, lines[:1], subjects, _SECTION_LINES)
                if block in prose:
                    yield _Probe(block, lines[::3], (Subject.SENTENCE, Subject.TITLE), _PROSE_LINES)

    def select_blocks(self, *, schedules_only: bool) -> list[Block]:
        """Return the blocks that may matter, all read. With `schedules_only`, notes count only under a title."""
        probes = [
            probe._replace(lines=[line for line in probe.lines if not self._reader.is_hatch(line)])
            for probe in self._iter_probes(schedules_only)
        ]
        # Lines are read in bulk, so that every core has work.
        self._reader.read_lines(line for probe in probes for line in probe.lines)
        visits = [_Visit(p.block, p.budget, p.budget) for p in probes if self._mentions(p.lines, *p.subjects)]
        selected: dict[Block, int] = {}
        while visits:
            self._reader.read_lines(line for visit in visits for line in visit.block.lines)
            current, visits = visits, []
            for block, budget, remaining in current:
                is_relevant = self._mentions(block.lines, Subject.SENTENCE, Subject.TITLE)
                # The callouts of a detail also name nails and sheathing, but do not prolong a section.
                remaining = budget if is_relevant and block.aspect > _PROSE_ASPECT else remaining
                if selected.get(block, -1) < (remaining := max(remaining, 0)):
                    selected[block] = remaining
                    visits += self._list_successors(block, budget, remaining) if remaining else ()
        return list(selected)
