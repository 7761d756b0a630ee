"""The format-independent model of a sheet and its cells."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shearcheck import limits
from shearcheck.errors import InputError, refuse
from shearcheck.locations import Box, SourceLocation
from shearcheck.readers.passages import Passage
from shearcheck.units.parse import tidy

TURNED_INTO_DATE = "A spreadsheet has turned this into a date. Format the column as text and type it again"
NO_STORED_VALUE = "This formula has no stored value to trust. Open the workbook in a spreadsheet and save it again"
SPREADSHEET_ERROR = "The cell holds a spreadsheet error"
Position = tuple[int, int]


class Origin(NamedTuple):
    """The location of a schedule in a drawing set. `page` is zero-based; `box` covers the title, table and notes."""

    page: int
    box: Box


class Cell(NamedTuple):
    """A displayed cell. A merged cell is repeated at every position that it covers, with `position` as its top left.

    Superscripts in `text` are written ^{1,2}. `struck_text` is struck out, and not in `text`. `error` is the
    reason why the value is unreliable, if any. `is_number` is true if the file stores a number, not a string.
    """

    text: str = ""
    position: Position = (-1, -1)
    error: str = ""
    is_number: bool = False
    struck_text: str = ""


class Run(NamedTuple):
    text: str
    is_superscript: bool = False
    is_struck: bool = False


EMPTY = Cell()
Line = list[Cell]
_BLANK_PATTERN = re.compile(r"|[-_.]+|n/?\.?a\.?|none|nil", re.IGNORECASE)


def is_blank(text: str) -> bool:
    return len(text) < 20 and bool(_BLANK_PATTERN.fullmatch(tidy(text)))


def get_cell(line: Sequence[Cell], index: int) -> Cell:
    return line[index] if index < len(line) else EMPTY


def get_filled_cells(line: Sequence[Cell]) -> list[Cell]:
    """Return the cells of `line` that have text, counting a merged cell once."""
    return list({cell.position: cell for cell in line if cell.text}.values())


def normalize_whitespace(text: str) -> str:
    """Return `text` with runs of spaces collapsed, empty lines removed and accents composed."""
    # Programs that export .xlsx cells often leave Excel's escape of a carriage return in the text.
    text = unicodedata.normalize("NFC", text.replace("_x000D_", "\r"))
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def join_runs(runs: Iterable[Run], at: Position) -> Cell:
    """Return the cell at position `at` that displays `runs`."""
    runs = list(runs)
    text = "".join(
        " " if run.is_struck else f"^{{{run.text}}}" if run.is_superscript and run.text.strip() else run.text
        for run in runs
    )
    # The superscript numerator of a stacked fraction is not a footnote marker.
    text = re.sub(r"\^\{(\d+)\}(?=[/\u2044]\d)|\^\{(\d+[/\u2044])\}", r" \1\2", text.replace("}^{", ""))
    return Cell(
        normalize_whitespace(text),
        at,
        struck_text=normalize_whitespace(" ".join(run.text for run in runs if run.is_struck)),
    )


@dataclass
class Sheet:
    """A worksheet, text file or drawn schedule. `asides` are cell comments, and text boxes (with no position)."""

    name: str
    title: str = ""
    delimiter: str = ""
    rows: list[list[Cell]] = field(default_factory=list)
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    asides: list[Cell] = field(default_factory=list)
    # The text of page headers and footers.
    margins: list[str] = field(default_factory=list)
    has_pictures: bool = False
    origin: Origin | None = None
    # The number of the drawing sheet that contains it, such as S-2.1.
    number: str = ""
    # The bounding box on the page of each non-empty cell, keyed by `Cell.at`.
    boxes: dict[Position, Box] = field(default_factory=dict)
    # Text outside the grid, as (text, question) and as (text, reason why it was not read).
    strays: list[tuple[str, str]] = field(default_factory=list)
    unread: list[tuple[str, str]] = field(default_factory=list)
    # The pages of its drawing set that have no text to read.
    unread_pages: str = ""
    # The original text of each cell that the reviewer edited.
    retyped: dict[Position, str] = field(default_factory=dict)
    # Whether any of its text came from recognition.
    is_recognized: bool = False
    # The rest of a drawing set's text. One sheet of the set, which has no rows, holds it all.
    passages: list[Passage] = field(default_factory=list)
    _cell_count: int = 0
    _character_count: int = 0

    def locate(self, row: int = -1, column: int = -1) -> SourceLocation:
        """Return the location of a cell, a row, a column, or by default the whole sheet."""
        return SourceLocation(self.name, row, column)

    def set_cell(self, cell: Cell, at: Position | None = None) -> None:
        """Store a non-empty `cell` at `at` (default `cell.at`). Raise InputError if a size limit is exceeded."""
        if not (cell.text or cell.struck_text):
            return
        row, column = at or cell.position
        if row >= limits.SHEET_ROWS or column >= limits.SHEET_COLUMNS:
            raise make_size_error(self.name)
        if (length := len(cell.text) + len(cell.struck_text)) > limits.CELL_LENGTH:
            raise refuse(self.locate(row, column), f"A cell may have at most {limits.CELL_LENGTH:,} characters.")
        # A merged cell's characters count once.
        self._character_count += 0 if at else length
        if self._character_count > limits.WORKBOOK_CHARACTERS:
            raise make_workbook_size_error(self.name)
        self.rows += ([] for _ in range(row + 1 - len(self.rows)))
        cells = self.rows[row]
        self._cell_count += max(column + 1 - len(cells), 1)
        if self._cell_count > limits.SHEET_CELLS:
            raise make_size_error(self.name)
        cells += [EMPTY] * (column + 1 - len(cells))
        cells[column] = cell

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """Repeat the top left cell over the inclusive range, except in rows that have no cell of their own."""
        if top >= len(self.rows) or left >= len(self.rows[top]):
            return
        cell = self.rows[top][left]
        for row in range(top, min(bottom + 1, len(self.rows))):
            if row == top or any(other.text and other.position[0] == row for other in self.rows[row]):
                for column in range(left, min(right + 1, limits.SHEET_COLUMNS)):
                    self.set_cell(cell, (row, column))


def make_size_error(name: str) -> InputError:
    size = f"{limits.SHEET_ROWS:,} rows, {limits.SHEET_COLUMNS} columns and {limits.SHEET_CELLS:,} cells"
    return refuse(name, f"A schedule may have at most {size}.")


def collect_sheets(name: str, sheets: Iterable[Sheet]) -> list[Sheet]:
    """Return `sheets` as a list. Raise InputError if they exceed `WORKBOOK_CELLS` or `WORKBOOK_CHARACTERS` in total."""
    collected, cell_count, character_count = [], 0, 0
    for sheet in sheets:
        collected.append(sheet)
        cell_count += sheet._cell_count
        character_count += sheet._character_count
        if cell_count > limits.WORKBOOK_CELLS or character_count > limits.WORKBOOK_CHARACTERS:
            raise make_workbook_size_error(name)
    return collected


def make_workbook_size_error(name: str) -> InputError:
    size = f"{limits.WORKBOOK_CELLS:,} cells and {limits.WORKBOOK_CHARACTERS:,} characters"
    return refuse(name, f"A workbook may have at most {size}. Copy the schedule to a new workbook.")
