"""Refuse schedules with more rows than a project may have elements, before the rows are read."""

from collections.abc import Iterable, Sequence

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.readers.spreadsheets.grid import Line, Sheet, get_cell, get_filled_cells
from shearcheck.readers.tables.detection import Table


def _enforce_limit(counts: Sequence[tuple[int, str]]) -> None:
    if (total := sum(count for count, _ in counts)) > limits.ELEMENTS:
        count, name = max(counts)
        others = f", and the other tables {total - count:,}" if count < total else ""
        limit = f"A project may have at most {limits.ELEMENTS:,} elements. Split it."
        raise refuse(name, f"This has {count:,} rows{others}. {limit}")


def _is_entry(line: Line) -> bool:
    return bool(get_cell(line, 0).text) and any(cell.text for cell in line[1:])


def limit_text_rows(sheets: Iterable[Sheet]) -> None:
    """Finding the tables takes seconds at this size. Unlike a workbook's sheet, a CSV file is all schedule."""
    _enforce_limit([(max(sum(map(_is_entry, s.rows)) - 1, 0), s.name) for s in sheets if s.delimiter])


def limit_table_rows(tables: Iterable[Table]) -> None:
    """A row with a mark of its own is an element; one without may be part of the row above."""
    _enforce_limit(
        [
            (len(get_filled_cells([get_cell(row.cells, t.mark_column) for row in t.records])), t.sheet.name)
            for t in tables
        ]
    )
