"""Turn the text outside the schedules into passages: notes under their headings, callouts, and rows of other tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from shearcheck.locations import SourceLocation
from shearcheck.readers.passages import Passage, PassageKind
from shearcheck.readers.pdf.geometry import get_center, get_x_overlap, get_y_overlap, unite_boxes
from shearcheck.readers.pdf.grid_splitting import Y, group_bands
from shearcheck.readers.pdf.phrases import Phrase, build_cell, group_lines, join_text
from shearcheck.readers.pdf.text_blocks import TextFlow, TextLine, group_paragraphs, is_next_marker
from shearcheck.readers.pdf.text_roles import SCALE, remove_marker
from shearcheck.readers.pdf.titles_and_notes import Schedule
from shearcheck.readers.pdf.view import get_median_size
from shearcheck.readers.pdf.words import WordOrigin
from shearcheck.readers.tables.rows import is_ditto


@dataclass(eq=False)
class TextBlock:
    """A run of lines in one column, under `heading` if one was found."""

    lines: list[TextLine]
    heading: str = ""

    @property
    def is_notes(self) -> bool:
        """Whether it is a list or running text, and not the callouts of a view."""
        marker_count = sum(bool(line.marker) and not line.text.startswith("(") for line in self.lines)
        marker_count += sum(line.is_entry for line in self.lines) * (len(self.lines) > 3)
        return bool(self.heading) or marker_count > 1 or sum(len(line.text.split()) > 8 for line in self.lines) > 1


class PassageBuilder:
    """`location` is that of the page."""

    def __init__(self, flow: TextFlow, location: SourceLocation) -> None:
        self.flow, self.view, self.location = flow, flow.view, location
        em = get_median_size(self.view.upright) if self.view.upright else 1
        scales = [line for line in flow.lines if SCALE.fullmatch(line.text)]
        self.view_titles = [
            line
            for line in flow.lines
            if re.search(r"[A-Za-z]{4}.*[A-Za-z]{2}", line.text) and not SCALE.fullmatch(line.text)
            if line.size > 1.25 * em
            or any(0 < s.box[1] - line.box[3] < 2 * em and get_x_overlap(s.box, line.box) > 0 for s in scales)
        ]
        top = min((line.box[1] for line in flow.lines if line not in self.view_titles), default=0)
        self.has_titles_above = sum(title.box[3] < top for title in self.view_titles) > 1

    def _make_passage(self, text: str, phrases: Sequence[Phrase], kind: PassageKind, *headings: str) -> Passage:
        box = self.view.to_page_box(unite_boxes(phrase.box for phrase in phrases))
        is_recognized = any(word.origin is WordOrigin.RECOGNITION for phrase in phrases for word in phrase.words)
        location = replace(self.location, box=box)
        return Passage(text, location, kind, tuple(filter(None, headings)), is_recognized=is_recognized)

    def _find_sideways_heading(self, lines: Sequence[TextLine]) -> str:
        box, em = unite_boxes(line.box for line in lines), lines[0].size
        beside = self.view.iter_phrases_in((box[0] - 6 * em, box[1] - 4 * em, box[0], box[3] + 30 * em))
        headings = (p.text for p in beside if p.angle in (90, 270) and p.size > 1.1 * em)
        return next(headings, "") if any(line.marker == "1" for line in lines) else ""

    def split_blocks(self, taken: Iterable[TextLine]) -> list[TextBlock]:
        """Return the lines that are not `taken` as blocks. A list that goes on in another block keeps its heading."""
        blocks: list[TextBlock] = []
        used = set(taken)
        for first in (line for line in self.flow.lines if line not in used):
            lines = self.flow.read_column(first, used)
            used.update(lines)
            has_heading = self.flow.has_heading(lines)
            blocks.append(TextBlock(lines[has_heading:], lines[0].text * has_heading))
        titles = [block for block in blocks if len(block.lines) < 4 and block.lines[0].marker is None]
        for block in (block for block in blocks if len(block.lines) > 1):
            box, em = unite_boxes(line.box for line in block.lines), block.lines[-1].size
            headings = [
                join_text(phrase for line in title.lines for phrase in line.phrases)
                for title in titles
                if title.lines[0].size > 1.12 * em and get_x_overlap(title.lines[-1].box, box) > 0
                if 0 < box[1] - title.lines[-1].box[3] < (6 if block.heading else 4) * em
            ]
            if not block.heading or block.heading.upper().rstrip(":") == "NOTES":
                block.heading = "".join(headings[-1:]) or self._find_sideways_heading(block.lines) or block.heading
        for block in sorted(blocks, key=lambda block: (round(block.lines[0].box[0] / 72), block.lines[0].box[1])):
            first = block.lines[0]
            marker = next((line.marker for line in block.lines if line.marker), None)
            earlier = [
                other
                for other in blocks
                if other.heading and not block.heading and is_next_marker(marker, other.lines)
                if (other.lines[-1].box[3] < first.box[1] and get_x_overlap(other.lines[-1].box, first.box) > 0)
                or other.lines[0].box[0] < first.box[0] - 15 * first.size
            ]
            if earlier:
                block.heading = max(earlier, key=lambda b: (round(b.lines[0].box[0] / 72), b.lines[-1].box[3])).heading
        return blocks

    def _find_view_title(self, line: TextLine) -> str:
        """Return the title of the plan or detail that `line` stands in: the nearest one that no long line cuts off."""
        x, y = get_center(line.box)

        def get_distance(title: TextLine) -> float:
            title_x, title_y = get_center(title.box)
            dividers = self.view.vertical.iter_crossed(y, min(x, title_x), max(x, title_x))
            is_cut_off = any(rule.start < min(y, title_y) and rule.end > max(y, title_y) + 10 for rule in dividers)
            is_wrong_side = (title_y < y) != self.has_titles_above
            return (
                abs(title_y - y) + 2 * max(-get_x_overlap(title.box, line.box), 0) + 1e4 * (is_cut_off or is_wrong_side)
            )

        title = min(self.view_titles, key=get_distance, default=None)
        return title.text if title and get_distance(title) < 100 * line.size else ""

    def read_notes(self, lines: Sequence[TextLine], heading: str) -> Iterator[Passage]:
        """Yield each paragraph of `lines`, under `heading` and the lead-ins that it is indented under."""
        lead_ins: list[tuple[TextLine, str]] = []
        for paragraph in group_paragraphs(lines):
            first, phrases = paragraph[0], [phrase for line in paragraph for phrase in line.phrases]
            text = build_cell([line.phrases for line in paragraph]).text
            text = remove_marker(text.removeprefix(f"{first.marker} ") if first.has_bare_number else text)
            while lead_ins and not first.is_nested_in(lead_ins[-1][0]):
                lead_ins.pop()
            if first.tab_index:
                text = f"{text} ".replace(
                    f" {first.phrases[first.tab_index].text} ", f" | {first.phrases[first.tab_index].text} ", 1
                ).strip()
            kind = PassageKind.TABLE_ROW if first.tab_index else PassageKind.NOTE
            if text:
                yield self._make_passage(text, phrases, kind, heading, *(lead_in for _, lead_in in lead_ins))
            if text.endswith(":") or (len(text.split()) < 7 and not first.is_entry):
                lead_ins.append((first, text))

    def read_block(self, block: TextBlock) -> Iterator[Passage]:
        if block.is_notes:
            yield from self.read_notes(block.lines, block.heading)
            return
        callouts = [[block.lines[0]]]
        for line in block.lines[1:]:
            if -get_y_overlap(callouts[-1][-1].box, line.box) > 0.8 * line.size:
                callouts.append([])
            callouts[-1].append(line)
        for lines in callouts:
            if re.search("[A-Za-z]{2}.* |=", text := build_cell([line.phrases for line in lines]).text):
                phrases = [phrase for line in lines for phrase in line.phrases]
                yield self._make_passage(text, phrases, PassageKind.CALLOUT, self._find_view_title(lines[0]))

    def read_table(self, schedule: Schedule) -> Iterator[Passage]:
        """Yield the title, the rows and the notes of a table that is not checked."""
        cells = {cell.box: cell.phrases for cell in schedule.table.cells if cell.phrases}
        tolerance, header, previous = 0.5 * schedule.table.em, "", dict[int, str]()
        for line in schedule.titles:
            yield self._make_passage(line.text, line.phrases, PassageKind.CALLOUT)
        tops = [band[0][1] for band in group_bands([(*box[:3], box[1] + 2 * tolerance) for box in cells], Y, tolerance)]
        for top in tops:
            boxes = [box for box in sorted(cells) if box[1] - tolerance < top < box[3] - tolerance]
            row = [cells[box] for box in boxes]
            for box, cell in zip(boxes, row, strict=True):
                if not is_ditto(value := build_cell(group_lines(cell)).text.replace("\n", " ")):
                    previous[round(box[0])] = value
            text = " | ".join(previous.get(round(box[0]), "") for box in boxes)
            if phrases := [phrase for cell in row for phrase in cell]:
                yield self._make_passage(text, phrases, PassageKind.TABLE_ROW, schedule.title, header)
            header = header or text
        yield from self.read_notes(schedule.notes, schedule.title or join_text(next(iter(cells.values()), [])))
