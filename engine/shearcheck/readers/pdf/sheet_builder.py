"""Lay a schedule out as a sheet: titles, headings, rows and notes."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import combinations

from shearcheck.readers.pdf.geometry import cluster_values, get_area, intersect_boxes, unite_boxes
from shearcheck.readers.pdf.glyphs import UNKNOWN
from shearcheck.readers.pdf.phrases import Phrase, build_cell, group_lines, join_text
from shearcheck.readers.pdf.text_blocks import TextLine, group_paragraphs
from shearcheck.readers.pdf.titles_and_notes import Schedule
from shearcheck.readers.pdf.view import View
from shearcheck.readers.pdf.words import WordOrigin
from shearcheck.readers.spreadsheets.grid import Cell, Origin, Sheet


def _find_fault(phrases: Sequence[Phrase], view: View, ambiguous: Sequence[Phrase] = ()) -> str:
    if any(UNKNOWN in phrase.text for phrase in phrases):
        return "The PDF does not say which characters some of these are"
    if any(word.is_cut for phrase in phrases for word in phrase.words):
        return "Part of this text is cut off on the sheet"
    if any(phrase in view.crossed for phrase in phrases):
        return "A line runs through this text, and may strike it out"
    if any(phrase in ambiguous for phrase in phrases):
        return "This text runs across two columns"
    words = [word for phrase in phrases[:40] for word in phrase.words if not word.is_struck and not phrase.angle]
    if any(
        get_area(intersect_boxes(a.box, b.box)) > 0.35 * min(get_area(a.box), get_area(b.box)) > 0
        for a, b in combinations(words[:150], 2)
    ):
        return "One text is drawn over another here"
    if len({phrase.angle for phrase in phrases}) > 1:
        return "Text runs in two directions here"
    return ""


def _add_cell(sheet: Sheet, cell: Cell, phrases: Sequence[Phrase], fault: str, view: View) -> None:
    is_recognized = any(word.origin is WordOrigin.RECOGNITION for phrase in phrases for word in phrase.words)
    # A fault alone would pass unseen in a heading, a mark or a note. Recognized text is confirmed as a whole.
    sheet.strays += [(cell.text or cell.struck_text, f"{fault}. Does it matter? If so, type the schedule in.")] * (
        bool(fault) and not is_recognized
    )
    sheet.is_recognized |= is_recognized
    sheet.set_cell(cell._replace(error=fault))
    sheet.boxes[cell.position] = view.to_page_box(unite_boxes(phrase.box for phrase in phrases))


def add_paragraphs(sheet: Sheet, paragraphs: Sequence[Sequence[TextLine]], view: View) -> None:
    for lines in paragraphs:
        phrases, position = [phrase for line in lines for phrase in line.phrases], (len(sheet.rows), 0)
        cell = build_cell([line.phrases for line in lines], position)
        if lines[0].has_bare_number and cell.text.startswith(number := f"{lines[0].marker} "):
            cell = cell._replace(text=f"{number.strip()}. {cell.text.removeprefix(number)}")
        elif (index := lines[0].tab_index) and not re.search("[:=]", label := join_text(lines[0].phrases[:index])):
            cell = cell._replace(text=cell.text.replace(label, f"{label}:", 1))
        _add_cell(sheet, cell, phrases, _find_fault(phrases, view), view)


def build_sheet(schedule: Schedule, view: View) -> Sheet:
    table, sheet = schedule.table, Sheet("", schedule.title, origin=Origin(0, view.to_page_box(schedule.box)))
    add_paragraphs(sheet, [[line] for line in schedule.titles], view)
    filled_cells, tolerance, first_row = (
        [table_cell for table_cell in table.cells if table_cell.phrases],
        0.5 * table.em,
        len(sheet.rows),
    )
    lefts, tops = (cluster_values((table_cell.box[side] for table_cell in filled_cells), tolerance) for side in (0, 1))
    merges = []
    for table_cell in sorted(filled_cells, key=lambda table_cell: table_cell.box):
        left, top, right, bottom = table_cell.box
        row, column = first_row + bisect_right(tops, top) - 1, bisect_right(lefts, left) - 1
        width = bottom - top if table_cell.phrases[0].angle else right - left
        cell = build_cell(group_lines(table_cell.phrases), (row, column), width)
        if cell.position in sheet.boxes:
            sheet.strays.append(
                (cell.text, "This text shares its place with another cell. Does it belong to the design?")
            )
            continue
        _add_cell(sheet, cell, table_cell.phrases, _find_fault(table_cell.phrases, view, table.ambiguous), view)
        sheet.boxes[cell.position] = view.to_page_box(table_cell.box)
        merges.append(
            (
                row,
                column,
                first_row + bisect_right(tops, bottom - tolerance) - 1,
                bisect_right(lefts, right - tolerance) - 1,
            )
        )
    for row, column, last_row, last_column in merges:
        if last_row > row or last_column > column:
            sheet.merge(row, column, last_row, last_column)
    if schedule.notes:
        # Without the empty row, a short note could be taken for the second line of the last type.
        sheet.rows.append([])
    add_paragraphs(sheet, group_paragraphs(schedule.notes), view)
    return sheet
