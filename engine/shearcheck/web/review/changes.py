"""Apply a reviewer's structural changes to a sheet: a removed table, deleted rows and chosen column headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from shearcheck.model.project import CHANGED_BY_REVIEWER, Reading
from shearcheck.model.question import IGNORE
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.reading_log import to_single_line
from shearcheck.readers.spreadsheets.grid import EMPTY, Cell, Line, Sheet, get_cell, get_filled_cells
from shearcheck.readers.tables.detection import Table, find_tables
from shearcheck.readers.tables.rows import is_ditto
from shearcheck.web.review.saved import SavedSheet, format_key

# An ignored column gets this heading, and this answer tells the reader to skip it.
_IGNORED_HEADING = "(ignored by the reviewer)"
IGNORED_COLUMN_ANSWER = {"column": _IGNORED_HEADING, "means": IGNORE}


class TableColumn(NamedTuple):
    """A column that can be given a heading. `key` is its key in `SavedSheet.headings`.

    `header_rows` is empty if the table has no header, and then starts at the table's first row.
    """

    key: str
    column: int
    header_rows: range


def _get_header_cells(table: Table) -> list[Cell]:
    """Return the lowest header cell of each column, without those that the reader supplied itself."""
    return [label.cell for label in table.header.labels if label.cell.position[0] >= 0] if table.header else []


def _find_columns(sheet: Sheet) -> Iterator[TableColumn]:
    """Yield the columns of each upright table. If no header is recognized, the rows are taken as one table."""
    tables = [table for table in find_tables(sheet, sheet.rows, load_vocabulary()) if _get_header_cells(table)]
    for table_index, table in enumerate(tables):
        if table.is_transposed:
            continue
        header = _get_header_cells(table)
        body = [cell for record in table.records for cell in get_filled_cells(record.cells)]
        rows = range(min(cell.position[0] for cell in header), max(cell.position[0] for cell in header) + 1)
        for column in sorted({cell.position[1] for cell in header + body}):
            yield TableColumn(format_key((table_index, column)), column, rows)
    body_rows = [row for row, line in enumerate(sheet.rows) if len(get_filled_cells(line)) > 1]
    if body_rows and not tables:
        top = body_rows[0]
        # A row of a schedule has a figure, so a first row with none is a header in unknown words.
        has_header = not any(re.search(r"\d", cell.text) for cell in sheet.rows[top])
        for column in sorted({cell.position[1] for row in body_rows for cell in get_filled_cells(sheet.rows[row])}):
            yield TableColumn(format_key((0, column)), column, range(top, top + has_header))


def _put_cell(line: Line, column: int, cell: Cell) -> None:
    line += [EMPTY] * (column + 1 - len(line))
    line[column] = cell


def _replace_heading(header: list[Line], column: int, cell: Cell) -> None:
    """Put `cell` in `column` of each row of `header`."""
    for depth, line in enumerate(header):
        is_grouped = all(any(get_cell(low, i).text for low in header[depth + 1 :]) for i in (column, column + 1))
        if is_grouped and not get_cell(line, column + 1).text:
            # An unmerged group heading extends over the empty cells to its right, which must not take `cell` for it.
            _put_cell(line, column + 1, [EMPTY, *get_filled_cells(line[: column + 1])][-1])
        _put_cell(line, column, cell)


def _detach_ditto(cell: Cell) -> Cell:
    """Return `cell`, which is under a deleted row, as unreadable if it is a ditto mark: it would repeat another row."""
    if not is_ditto(cell.text):
        return cell
    return cell._replace(text=f"{cell.text} (of a deleted row)", error="This repeats a deleted row. Type its value")


@dataclass
class ReviewedSheet:
    """`displayed` is the sheet as the grid shows it: typed over, but with every row and its original headings."""

    saved: SavedSheet
    displayed: Sheet

    def _delete_rows(self) -> Sheet:
        deleted, sheet = self.saved.deleted_rows, self.displayed
        rows = [[] if row in deleted else list(line) for row, line in enumerate(sheet.rows)]
        for row in (row + 1 for row in deleted if row + 1 < len(rows)):
            rows[row] = [_detach_ditto(cell) for cell in rows[row]]
        return replace(sheet, rows=rows, asides=[aside for aside in sheet.asides if aside.position[0] not in deleted])

    @cached_property
    def columns(self) -> list[TableColumn]:
        return [] if self.saved.is_removed else list(_find_columns(self._delete_rows()))

    @property
    def _chosen_headings(self) -> dict[TableColumn, str]:
        headings = self.saved.headings
        return {column: headings[column.key] for column in self.columns if column.key in headings} if headings else {}

    def get_heading(self, column: TableColumn) -> str:
        """Return the heading that the sheet prints over `column`, or an empty string."""
        cells = get_filled_cells([get_cell(self.displayed.rows[row], column.column) for row in column.header_rows])
        return to_single_line(" ".join(cell.text for cell in cells))

    def apply_changes(self) -> Sheet | None:
        """Return the sheet that is to be read, if any. Every cell keeps its position in `displayed`."""
        if self.saved.is_removed:
            # A saved review may hold the unread pages of the whole set on one of its tables.
            pages = self.displayed.unread_pages
            return Sheet(self.displayed.name, unread_pages=pages) if pages else None
        sheet, new_header = self._delete_rows(), Line()
        for (_, column, rows), heading in self._chosen_headings.items():
            text = _IGNORED_HEADING if heading == IGNORE else heading
            header = sheet.rows[rows.start : rows.stop] or [new_header]
            _replace_heading(header, column, Cell(text, (rows[-1] if rows else -1, column)))
        if new_header:
            top = self.columns[0].header_rows.start
            sheet.rows.insert(top, new_header)
            sheet.hidden_rows = {row + (row >= top) for row in sheet.hidden_rows}
        return sheet

    def describe_changes(self) -> Iterator[Reading]:
        """Yield a reading for each change, for the report. The reader itself reports the cells that are typed over."""
        saved, sheet = self.saved, self.displayed
        title = to_single_line(sheet.title) or "(no title)"
        if saved.is_removed:
            yield Reading(sheet.locate(), title, CHANGED_BY_REVIEWER, "The reviewer removed this table.")
            return
        if saved.is_from_box and saved.rows:
            yield Reading(sheet.locate(), title, CHANGED_BY_REVIEWER, "The reviewer drew a box around this table.")
        for row, line in enumerate(sheet.rows):
            if row in saved.deleted_rows and (cells := get_filled_cells(line)):
                text = to_single_line(" | ".join(cell.text for cell in cells))
                yield Reading(sheet.locate(row), text, CHANGED_BY_REVIEWER, "The reviewer deleted this row.")
        for column, heading in self._chosen_headings.items():
            text = self.get_heading(column) or "(no heading)"
            action = "ignored this column" if heading == IGNORE else f"read this column as “{to_single_line(heading)}”"
            yield Reading(sheet.locate(-1, column.column), text, CHANGED_BY_REVIEWER, f"The reviewer {action}.")
