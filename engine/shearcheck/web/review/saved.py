"""A review as the page keeps it, and as it is saved: the sheets as they were read, and all that the reviewer added."""

import hashlib
import zlib
from base64 import b64decode, b64encode
from dataclasses import fields
from typing import Annotated, Any, Literal

import tomli_w
from pydantic import BaseModel, Field, FiniteFloat, NonNegativeInt, StringConstraints, TypeAdapter

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.model.project import FORMAT
from shearcheck.readers.passages import Passage
from shearcheck.readers.project_file import Source
from shearcheck.readers.spreadsheets.grid import EMPTY, Cell, Position, Sheet, get_cell, normalize_whitespace
from shearcheck.report.records.saved import SavedFinding

# A page with more cells than this would be too slow to type in.
MAX_CELLS = 20_000
_MAX_ROWS, _MAX_COLUMNS = 2_000, 100
# Two indexes from 0, such as a row and a column.
_Key = Annotated[str, StringConstraints(pattern=r"^\d{1,4},\d{1,3}$")]
FiniteBox = tuple[FiniteFloat, FiniteFloat, FiniteFloat, FiniteFloat]
# The key of an answer that only the page shows: the texts that a group's answer covers.
ANSWER_LABEL = "label"
_PASSAGES = TypeAdapter(list[Passage])


def format_key(position: Position) -> str:
    return f"{position[0]},{position[1]}"


def _compress_passages(passages: list[Passage]) -> str:
    data = _PASSAGES.dump_json(passages, exclude_defaults=True)
    return b64encode(zlib.compress(data)).decode() if passages else ""


class SavedSheet(BaseModel):
    """Most fields are those of a `Sheet`. `boxes` are fractions of the `picture`, and `edits` are typed over `rows`."""

    file: str = Field(min_length=1)
    digest: str = ""
    name: str
    title: str = ""
    number: str = ""
    delimiter: str = ""
    rows: list[list[Cell]] = []
    is_hidden: bool = False
    hidden_rows: set[int] = set()
    hidden_columns: set[int] = set()
    asides: list[Cell] = []
    margins: list[str] = []
    has_pictures: bool = False
    strays: list[tuple[str, str]] = []
    unread: list[tuple[str, str]] = []
    unread_pages: str = ""
    is_recognized: bool = False
    # False for the sheet that holds a drawing set's other text, which has no grid.
    is_table: bool = True
    # The passages as JSON, deflated and in base64. They are sent with every check, and a set has thousands.
    compressed_passages: str = ""
    # The page index and the box, in points, of a table in a drawing set.
    region: tuple[NonNegativeInt, FiniteBox] | None = None
    picture: Annotated[str, StringConstraints(pattern=r"^(data:image/png;base64,[\w+/=]*)?$")] = ""
    boxes: dict[_Key, FiniteBox] = {}
    edits: dict[_Key, str] = {}
    # The heading that the reviewer chose for a column, by the indexes of its table and of the column.
    headings: dict[_Key, Annotated[str, StringConstraints(min_length=1, max_length=200)]] = {}
    deleted_rows: set[NonNegativeInt] = set()
    is_removed: bool = False
    is_from_box: bool = False

    @classmethod
    def from_sheet(cls, sheet: Sheet, file: str, digest: str, **extra_fields: Any) -> SavedSheet:
        """Return `sheet` in its saved form. Raise InputError if it is too large for the page."""
        shared = {key: getattr(sheet, key) for key in _SHEET_FIELDS}
        passages = _compress_passages(sheet.passages)
        saved = cls(file=file, digest=digest, compressed_passages=passages, **shared, **extra_fields)
        saved._check_size([])
        return saved

    def apply_edits(self) -> Sheet:
        """Return the sheet with `edits` applied, as the grid shows it."""
        sheet = Sheet(**{key: getattr(self, key) for key in _SHEET_FIELDS})
        sheet.rows, sheet.passages = [list(line) for line in self.rows], self._decompress_passages()
        typed = {
            (int(row), int(column)): normalize_whitespace(text)
            for key, text in self.edits.items()
            for row, column in [key.split(",")]
        }
        self._check_size(list(typed))
        for position, text in typed.items():
            self._apply_edit(sheet, position, text)
        return sheet

    def _decompress_passages(self) -> list[Passage]:
        if not self.compressed_passages:
            return []
        try:
            data = zlib.decompressobj().decompress(b64decode(self.compressed_passages), limits.DRAWING_BYTES)
            return _PASSAGES.validate_json(data)
        except ValueError, zlib.error:
            raise refuse(self.file, "The saved text of this drawing set is damaged. Start a new review.") from None

    def _check_size(self, typed: list[Position]) -> None:
        row_count = max([len(self.rows), *(row + 1 for row, _ in typed)])
        column_count = max([0, *map(len, self.rows), *(column + 1 for _, column in typed)])
        if row_count > _MAX_ROWS or column_count > _MAX_COLUMNS or row_count * column_count > MAX_CELLS:
            size = f"{_MAX_ROWS:,} rows, {_MAX_COLUMNS} columns and {MAX_CELLS:,} cells"
            message = f"This page shows a schedule of at most {size}. Check a larger one under Project files."
            raise refuse(self.name, message)

    def _apply_edit(self, sheet: Sheet, position: Position, text: str) -> None:
        row, column = position
        original = get_cell(sheet.rows[row], column) if row < len(sheet.rows) else EMPTY
        if text == original.text and not original.error:
            return
        if self.rows:
            sheet.retyped[position] = original.text
        cell = Cell(text, position) if text else EMPTY
        if original.position == position:
            # A merged cell is stored at every position that it covers.
            sheet.rows = [[cell if other.position == position else other for other in line] for line in sheet.rows]
        else:
            sheet.set_cell(cell)


_SHEET_FIELDS = [field.name for field in fields(Sheet) if field.name in SavedSheet.model_fields.keys() - {"boxes"}]


class SavedPage(BaseModel):
    """The fields of a `PageReading` that the list of pages shows. `size` is None if the page could not be read."""

    number: str = ""
    kind: str = ""
    names_schedule: bool = False
    size: tuple[FiniteFloat, FiniteFloat] | None = None


class SavedDrawing(BaseModel):
    """A drawing set's pages, so that its file can be opened again without being read again."""

    file: str
    digest: str
    pages: list[SavedPage]


class _Entry(SavedFinding):
    item: Annotated[str, StringConstraints(pattern=r"^\d{0,6}$")] = ""


class Review(BaseModel):
    """`files` are project and settings files, as text. `previous` has the findings of the submittal before."""

    review: Literal[1] = 1
    submittal: int = 1
    settings: dict[str, str] = {}
    sheets: list[SavedSheet] = Field(default=[], max_length=200)
    drawings: list[SavedDrawing] = []
    files: dict[str, str] = {}
    answers: list[dict[str, str]] = []
    previous: list[_Entry] | None = None

    @property
    def previous_entries(self) -> list[dict[str, str]] | None:
        return None if self.previous is None else [entry.model_dump(exclude_defaults=True) for entry in self.previous]

    def build_sources(self, sheets: list[Sheet | None], extra_answers: list[dict[str, str]]) -> list[Source]:
        """Return the reader's input. `sheets` has each of `self.sheets` as changed, or None if it was removed."""
        sources, pairs = [], [(saved, sheet) for saved, sheet in zip(self.sheets, sheets, strict=True) if sheet]
        for file, digest in {saved.file: saved.digest for saved, _ in pairs}.items():
            file_sheets = [sheet for saved, sheet in pairs if saved.file == file]
            content = repr([sheet.rows for sheet in file_sheets]).encode() if not digest else b""
            sources.append(Source(file, b"", file_sheets, digest or hashlib.sha256(content).hexdigest()))
        sources += (Source(name, text.encode()) for name, text in self.files.items())
        answers = [{key: text for key, text in answer.items() if key != ANSWER_LABEL} for answer in self.answers]
        if answers := answers + extra_answers:
            content = tomli_w.dumps({"format": FORMAT, "answer": answers}).encode()
            sources.append(Source("answers given in the review.toml", content))
        return sources
