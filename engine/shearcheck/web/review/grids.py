"""The grids of the review page: each cell with its reading, and the cells or boxes that a location refers to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

import tomli

from shearcheck.locations import SourceLocation
from shearcheck.model.project import CHANGED_BY_REVIEWER, ELEMENTS, TYPED_OVER, Project, Reading
from shearcheck.readers.reading_log import NO_BEARING
from shearcheck.readers.spreadsheets.grid import EMPTY, get_cell, get_filled_cells
from shearcheck.readers.tables.headings import PLAIN_HEADINGS
from shearcheck.report.formats.writers import template_source
from shearcheck.result import ElementResult
from shearcheck.web.review.changes import ReviewedSheet
from shearcheck.web.review.saved import format_key

# The indexes of a sheet, a row and a column. A row or a column of -1 means all of them.
CellRange = tuple[int, int, int]
# Meanings that the grid makes obvious.
_OBVIOUS_MEANING = re.compile(f"id = |is wood panel|{TYPED_OVER}|{CHANGED_BY_REVIEWER}")
_MIN_PROSE_LENGTH = 41


@cache
def load_config() -> dict[str, Any]:
    return tomli.loads(template_source("web/review.toml"))


def summarize_readings(readings: Sequence[Reading]) -> str:
    """Return the distinct meanings and remarks of `readings` as one line."""
    parts = (part for reading in readings for part in reading.meaning.split("; ") if not _OBVIOUS_MEANING.match(part))
    facts = dict.fromkeys(filter(None, parts))
    summary = "; ".join(fact for fact in facts if fact != NO_BEARING or len(facts) == 1).replace(" = ", " ")
    return ". ".join(filter(None, (summary, *dict.fromkeys(reading.remark for reading in readings))))


def _describe_columns(sheet: ReviewedSheet) -> list[dict[str, Any]]:
    try:
        return [
            {"key": entry.key, "column": entry.column, "row": entry.header_rows.start, "text": sheet.get_heading(entry)}
            for entry in sheet.columns
        ]
    except Exception:  # The check reports the reader's failure, and the grid is needed to remove its cause.
        return []


class Grids:
    """The sheets of a review, with the readings of `project` by cell. `project` is None if they could not be read."""

    def __init__(self, sheets: Sequence[ReviewedSheet], project: Project | None) -> None:
        self.sheets, self.project = sheets, project
        self._indexes = {sheet.saved.name: index for index, sheet in enumerate(sheets) if sheet.saved.is_table}
        self._digests = {
            passage.location.source: sheet.saved.digest for sheet in sheets for passage in sheet.displayed.passages
        }
        self._readings: dict[CellRange, list[Reading]] = defaultdict(list)
        for reading in project.readings if project else ():
            for cell_range in self.get_ranges([reading.place]):
                self._readings[cell_range].append(reading)

    def get_ranges(self, locations: Iterable[SourceLocation | None]) -> list[CellRange]:
        """Return the distinct ranges of those `locations` that are in a table."""
        in_tables = (location for location in locations if location and location.source in self._indexes)
        return list(dict.fromkeys((self._indexes[each.source], each.row, each.column) for each in in_tables))

    def get_target(self, location: SourceLocation | None) -> dict[str, Any]:
        """Return what a click shows for `location`: its `cells`, or else its `region` of a page. `sheet` names it."""
        if cells := self.get_ranges([location]):
            return {"cells": cells, "sheet": self.sheets[cells[0][0]].saved.number}
        if not location or location.page is None:
            return {"cells": []}
        region = {"drawing": self._digests.get(location.source), "page": location.page, "box": location.box}
        return {"cells": [], "region": region, "sheet": location.sheet_number or f"page {location.page + 1}"}

    def find_location(self, place: str) -> SourceLocation | None:
        """Return the location in a table that prints as `place`, with any label. A `Problem` holds only that text."""
        sheets = [sheet.displayed for sheet in self.sheets if place.startswith(sheet.saved.name)]
        for sheet in sorted(sheets, key=lambda sheet: -len(sheet.name)):
            for row in range(-1, len(sheet.rows)):
                for column in range(-1, max(map(len, sheet.rows), default=0)):
                    if f"{place} (".startswith(f"{sheet.locate(row, column)} ("):
                        return sheet.locate(row, column)
        return None

    def _iter_cells(self, index: int, row: int, column_count: int) -> Iterator[dict[str, Any]]:
        sheet = self.sheets[index].displayed
        line = sheet.rows[row] if row < len(sheet.rows) else []
        filled, row_readings = get_filled_cells(line), self._readings.get((index, row, -1), [])
        is_prose = len(filled) == 1 and (len(filled[0].text) >= _MIN_PROSE_LENGTH or bool(row_readings))
        column = 0
        while column < column_count:
            cell, span = get_cell(line, column), 1
            while (
                column + span < column_count
                and cell.text
                and (get_cell(line, column + span).position == cell.position or is_prose)
            ):
                span += 1
            start = cell.position if cell != EMPTY else (row, column)
            readings = self._readings.get((index, *start), []) + (row_readings if span > 1 else [])
            is_hidden = sheet.is_hidden or row in sheet.hidden_rows or column in sheet.hidden_columns
            is_unread = is_hidden or any(not reading.meaning for reading in readings)
            state = "typed" if start in sheet.retyped else "unread" if is_unread else ""
            note = "Hidden in the workbook." if is_hidden else summarize_readings(readings) if start[0] == row else ""
            # A cell that is merged down several rows shows its text once.
            text, note = (cell.text, note) if start[0] == row else ("", note or "↑")
            yield {"at": format_key(start), "text": text, "span": span, "note": note, "state": state}
            column += span

    def _build_grid(self, index: int) -> list[list[dict[str, Any]]]:
        """Return the cells of sheet `index`, with a spare row and column to type in."""
        rows = self.sheets[index].displayed.rows
        column_count = max(max(map(len, rows), default=5) + 1, 2)
        return [list(self._iter_cells(index, row, column_count)) for row in range(max(len(rows) + 1, 4))]

    def serialize(self) -> dict[str, Any]:
        """Return for each sheet its cells and the `columns` that can be given one of the `headings`."""
        return {
            "grids": [self._build_grid(index) if s.saved.is_table else [] for index, s in enumerate(self.sheets)],
            "columns": [_describe_columns(sheet) for sheet in self.sheets],
            "headings": PLAIN_HEADINGS,
        }

    def get_element_rows(self, element: ElementResult) -> list[CellRange]:
        """Return the row of `element`, and those of the type and the hold-downs that it names."""
        assert self.project
        ids = [model.id for kind, model in self.project.elements if kind == element.kind]
        paths: list[tuple[str, str | int]] = [(element.kind, ids.index(element.id))] if element.kind in ELEMENTS else []
        paths.append(("assembly", getattr(element.model, "assembly", "")))
        paths += (("hold_down", name) for name in getattr(element.model, "hold_down", None) or ())
        ranges = self.get_ranges(map(self.project.places.get, paths))
        # The location of a record has a column only in a transposed table.
        return [(sheet, row if column < 0 else -1, column) for sheet, row, column in ranges]

    def get_check_cells(self, element: ElementResult, check_id: str) -> list[CellRange]:
        """Return the cells of `element` that the check depends on, or else its whole rows."""
        patterns = load_config()["cells"]
        pattern = next((patterns[prefix] for prefix in patterns if check_id.startswith(prefix)), "^id = ")
        rows = self.get_element_rows(element)
        return [
            cell
            for sheet, row, column in rows
            for cell, readings in self._readings.items()
            if cell[0] == sheet and row in (cell[1], -1) and column in (cell[2], -1)
            if any(re.search(pattern, reading.meaning) for reading in readings)
        ] or rows
