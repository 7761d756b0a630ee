"""Cut one view of a page into tables and blocks of text, then tell the schedules from the rest."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from shearcheck.locations import SourceLocation
from shearcheck.readers.passages import Passage
from shearcheck.readers.pdf.aligned_tables import build_aligned_table
from shearcheck.readers.pdf.geometry import cluster_values, contains_point, get_center, get_x_overlap, unite_boxes
from shearcheck.readers.pdf.overlays import is_revision_tag, remove_overlays, report_overlays
from shearcheck.readers.pdf.page_content import PageContent
from shearcheck.readers.pdf.passage_builder import PassageBuilder
from shearcheck.readers.pdf.phrases import Phrase, group_lines, join_text
from shearcheck.readers.pdf.ruled_tables import find_ruled_tables
from shearcheck.readers.pdf.sheet_builder import add_paragraphs, build_sheet
from shearcheck.readers.pdf.table_kinds import HEADLESS, classify_table
from shearcheck.readers.pdf.text_blocks import TextFlow, TextLine, build_text_lines, group_paragraphs
from shearcheck.readers.pdf.text_roles import get_heading_role, get_subject, is_caption, is_label, is_status
from shearcheck.readers.pdf.titles_and_notes import Schedule, TitleAndNoteFinder
from shearcheck.readers.pdf.type_definitions import is_definition, select_definitions
from shearcheck.readers.pdf.view import OVERSIZE, TableRegion, View, get_median_size
from shearcheck.readers.spreadsheets.grid import Cell, Origin, Sheet
from shearcheck.readers.tables.headers import MARK_ROLES


def _is_list(table: TableRegion) -> bool:
    """Whether it is notes in ruled boxes, and no table."""
    cells = [cell for cell in table.cells if cell.phrases]
    texts = [join_text(cell.phrases) for cell in cells]
    column_count = len(cluster_values((cell.box[0] for cell in cells), table.em))
    is_numbered = all(len(text) < 4 or len(text.split()) > 2 or is_label(text) for text in texts)
    is_prose = 3 * sum(len(text.split()) > 40 for text in texts) > len(texts)
    is_numbered &= not any(is_definition(f"{mark}: {text}", "shear wall") for mark, text in pairwise(texts))
    return column_count < 2 or is_prose or (column_count < 3 and is_numbered and not get_heading_role(texts[0]))


def _has_ruled_columns(table: TableRegion) -> bool:
    """Whether its lines part all of its columns and some of its rows."""
    cells = [cell for cell in table.cells if cell.phrases]
    crowded_count = sum(
        any(len(line) > 1 and line[-1].box[0] - line[0].box[2] > 1.5 * table.em for line in group_lines(cell.phrases))
        for cell in cells
    )
    return 5 * crowded_count < len(cells) and len({cell.box[1] for cell in table.cells}) > 1


def _is_filled_table(table: TableRegion) -> bool:
    """Callouts and notes line up by chance, but they do not fill rows under several headings."""
    texts = [join_text(cell.phrases) for cell in table.cells if cell.phrases]
    heading_count = sum(bool(get_heading_role(text)) for text in texts)
    return len(table.cells) > 5 and heading_count > 1 and len(texts) > 0.45 * len(table.cells) and not _is_list(table)


class RegionFinder:
    """`location` is that of the page. A view that `is_box` holds only what a person drew a box around."""

    def __init__(self, view: View, content: PageContent, location: SourceLocation, *, is_box: bool = False) -> None:
        self.view, self.content, self.location, self.is_box = view, content, location, is_box
        tables = sorted(self._find_tables(), key=lambda table: (table.box[1], table.box[0]))
        self.schedules = [Schedule(table) for table in tables]
        self.flow = TextFlow(view, build_text_lines(self._iter_loose_phrases(tables), view), [t.frame for t in tables])
        self.notes = TitleAndNoteFinder(self.flow)
        for step in (self.notes.find_title, self.notes.find_notes_below):
            for schedule in self.schedules:
                step(schedule)
        self.kinds = {schedule: classify_table(build_sheet(schedule, view)).kind for schedule in self.schedules}
        self.checked = [schedule for schedule in self.schedules if self.kinds[schedule]]
        for step in (self.notes.find_notes_beside, self.notes.find_adjacent_text):
            for schedule in self.checked:
                step(schedule)

    def _iter_aligned_tables(self, ruled: Sequence[TableRegion]) -> Iterator[TableRegion]:
        taken = {phrase for table in ruled for phrase in table.phrases}
        for seed in self.view.upright:
            if seed in taken or get_heading_role(seed.text) not in MARK_ROLES or is_label(seed.text):
                continue
            (_, top, right, bottom), em = seed.box, seed.size
            if is_caption(seed.text) or not any(
                self.view.iter_phrases_in((right, top - 2 * em, right + 90 * em, bottom + 2 * em))
            ):
                continue
            # The headings may stand over a ruled body, with no lines of their own.
            bodies = [table for table in ruled if contains_point(table.box, (get_center(seed.box)[0], bottom + 3 * em))]
            headless = [body for body in bodies if not classify_table(build_sheet(Schedule(body), self.view)).table]
            others = taken.difference(*(body.phrases for body in headless))
            if table := build_aligned_table(self.view, seed, others, is_alone=self.is_box):
                remove_overlays(table, self.view, self.content.graphics)
                yield from [table] if _is_filled_table(table) and not self._has_leaders(table) else []

    def _has_leaders(self, table: TableRegion) -> bool:
        """Whether many short lines end among its text beyond the first column, as they do among callouts."""
        (_, top, right, bottom), em, left = table.box, table.em, table.cells[0].box[2]
        area = self.view.to_page_box((left, top, right, bottom))
        diagonals = (line for line in self.content.graphics.diagonals if math.dist(*line) > 2 * em)
        short_count = sum(
            top < line.position < bottom and left < line.start < right and 2 * em < line.end - line.start < 6 * em
            for line in self.view.horizontal.lines
        )
        return short_count > 20 or sum(any(contains_point(area, end) for end in line) for line in diagonals) > 5

    def _find_tables(self) -> list[TableRegion]:
        tables = find_ruled_tables(self.view)
        for table in tables:
            remove_overlays(table, self.view, self.content.graphics)
        tables = [table for table in tables if not _is_list(table)]
        taken = set[Phrase]()
        # Any heading may look like the first, and the true first makes the largest table.
        aligned = self._iter_aligned_tables([table for table in tables if _has_ruled_columns(table)])
        for table in sorted(aligned, key=lambda table: -len(table.phrases)):
            if taken.isdisjoint(phrases := set(table.phrases)):
                tables = [*(other for other in tables if phrases.isdisjoint(other.phrases)), table]
                taken |= phrases
        if self.is_box and not tables:
            rows = [row for row in group_lines(self.view.upright) if len(row) > 1 and not is_caption(row[0].text)]
            guesses = (build_aligned_table(self.view, row[0], (), is_alone=True) for row in rows[:4] if row[0].text[2:])
            return sorted(filter(None, guesses), key=lambda table: -len(table.phrases))[:1]
        return tables

    def _iter_loose_phrases(self, tables: Sequence[TableRegion]) -> Iterable[Phrase]:
        """Yield the upright text that is in no table, and is no stamp or revision tag."""
        taken, boxes = {phrase for table in tables for phrase in table.phrases}, [table.box for table in tables]
        em = max([get_median_size(self.view.upright), *(table.em for table in tables)]) if self.view.upright else 0
        for phrase in self.view.upright:
            if phrase in taken or any(contains_point(box, get_center(phrase.box)) for box in boxes):
                continue
            is_stamp = phrase.size > 1.2 * em and is_status(phrase.text)
            is_stamp |= phrase.size > 2 * OVERSIZE * em and not is_caption(phrase.text) and len(phrase.words) < 2
            if not (
                is_stamp
                or (phrase.is_markup and not self.is_box)
                or is_revision_tag(phrase, self.view, self.content.graphics)
            ):
                yield phrase

    def _build_text_sheet(self, title: str, lines: Sequence[TextLine], *, has_title_row: bool = False) -> Sheet:
        sheet = Sheet("", title)
        sheet.set_cell(Cell(title * has_title_row, (0, 0)))
        add_paragraphs(sheet, group_paragraphs(lines), self.view)
        sheet.origin = Origin(self.location.page or 0, self.view.to_page_box(unite_boxes(line.box for line in lines)))
        return sheet

    def _build_sheets(self, schedules: Sequence[Schedule]) -> Iterator[Sheet]:
        used = {phrase for schedule in self.schedules for phrase in schedule.phrases}
        for schedule in schedules:
            sheet, box = build_sheet(schedule, self.view), schedule.box
            sheet.origin = Origin(self.location.page or 0, self.view.to_page_box(box))
            report_overlays(schedule, sheet, self.view, self.content, used)
            for other in (other.table for other in self.schedules if other not in schedules and not other.titles):
                if get_x_overlap(other.box, box) > 0 and -1 < other.box[1] - box[3] < 2.5 * schedule.table.em:
                    question = (
                        "This table has no title, stands close under the schedule, and was not read. Is it part of it?"
                    )
                    sheet.strays.append((join_text(other.phrases), question))
            yield sheet

    def read_page(self) -> tuple[list[Sheet], list[Passage]]:
        """Return the schedules and the notes that are headed as theirs, and all other text as passages."""
        note_sheets = []
        for subject, lines in self.notes.iter_named_notes():
            kinds = ({"shear wall": "wall_type", "hold-down": "hold_down"}.get(subject, subject), HEADLESS)
            owners = [s for s in self.checked if self.kinds[s] in kinds or get_subject(s.title) == subject]
            if owners and not any(line.marker == "1" for line in owners[0].notes):
                owners[0].notes += lines
            elif subject == "shear wall" or owners:
                note_sheets.append(self._build_text_sheet(lines[0].text.rstrip(":"), lines))
            else:
                self.notes.taken.difference_update(lines)
        builder, passages = PassageBuilder(self.flow, self.location), list[Passage]()
        for block in builder.split_blocks(self.notes.taken):
            if lines := select_definitions(block.lines, block.heading):
                sheet = self._build_text_sheet(block.heading, lines, has_title_row=True)
                if classify_table(sheet).kind:
                    note_sheets.append(sheet)
                    block.lines = [line for line in block.lines if line not in lines]
            passages += builder.read_block(block) if block.lines else ()
        for schedule in (schedule for schedule in self.schedules if schedule not in self.checked):
            passages += builder.read_table(schedule)
        return [*self._build_sheets(self.checked), *note_sheets], passages

    def read_box(self) -> list[Sheet]:
        """Return the tables, whatever their headings, with all the other text as their titles and notes."""
        taken = self.notes.taken
        if not self.schedules:
            sheet = self._build_text_sheet("", self.flow.lines) if self.flow.lines else Sheet("")
            used = {phrase for line in self.flow.lines for phrase in line.phrases}
            question = "This text is in the box, and was not read. Does it belong to the design?"
            sheet.strays += ((phrase.text, question) for phrase in self.view.phrases if phrase not in used)
            return [sheet]
        schedules = self.checked or self.schedules
        for line in (line for line in self.flow.lines if line not in taken):
            is_title = line.box[3] < schedules[0].table.box[1] and line.marker is None
            lines = [line] if is_title else self.flow.read_column(line, taken)
            (schedules[0].titles if is_title else schedules[-1].notes).extend(lines)
            taken.update(lines)
        return list(self._build_sheets(schedules))
