"""Render the stored values and formats of a worksheet to the cells that a spreadsheet displays."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.readers.spreadsheets import grid
from shearcheck.readers.spreadsheets.conditions import evaluate_condition
from shearcheck.readers.spreadsheets.grid import Cell, Position, Run, Sheet, join_runs
from shearcheck.readers.spreadsheets.number_formats import format_number, get_text_literals

# Top, left, bottom and right, inclusive.
Range = tuple[int, int, int, int]
# The formula of each comparison with the cell's value, by its .xlsx name, in the order of its .xls number.
CELL_CONDITIONS = {
    "between": "BETWEEN(THIS,{})",
    "notBetween": "NOT(BETWEEN(THIS,{}))",
    "equal": "THIS=({})",
    "notEqual": "THIS<>({})",
    "greaterThan": "THIS>({})",
    "lessThan": "THIS<({})",
    "greaterThanOrEqual": "THIS>=({})",
    "lessThanOrEqual": "THIS<=({})",
}
_HIDDEN = "A cell format hides this text, and it was not read. Does it belong to the design? If so, show it."
_UNDECIDED = (
    "A conditional or inherited format may strike out or change this text. It was read without that format. "
    "Does it count as it is? If not, delete or retype it."
)


class Override(NamedTuple):
    """The attributes that a conditional format sets. None and "" leave the cell's own."""

    is_struck: bool | None = None
    number_format: str = ""


class ConditionalFormat(NamedTuple):
    """`formula` is written for the cell at `anchor`; "" is unknown. If it holds, `stops` skips the later formats."""

    ranges: Sequence[Range]
    anchor: Position
    formula: str
    override: Override
    stops: bool = True


class StoredCell(NamedTuple):
    """`runs` are the formatted pieces of a string `value`; any other value has one run, which gives its font."""

    value: str | float | bool
    runs: Sequence[Run]
    number_format: str = ""
    fault: str = ""

    def render(self, position: Position, override: Override) -> tuple[Cell, str]:
        """Return the displayed cell, and the text that its number format hides."""
        code = self.number_format if override.number_format in ("", "General") else override.number_format
        runs = (
            self.runs if override.is_struck is None else [r._replace(is_struck=override.is_struck) for r in self.runs]
        )
        is_struck, hidden_text = all(run.is_struck for run in runs if run.text.strip()), ""
        if self.fault:
            cell = Cell(str(self.value), position, self.fault)
        elif isinstance(self.value, float):
            cell = format_number(self.value, code, position)
        else:
            prefix, *suffixes = get_text_literals(code)
            hidden_text = "" if suffixes else join_runs(runs, position).text
            runs = [
                Run(prefix, is_struck=is_struck),
                *(r for s in suffixes for r in (*runs, Run(s, is_struck=is_struck))),
            ]
            return join_runs(runs, position), hidden_text
        return Cell("", position, struck_text=cell.text) if is_struck else cell, hidden_text


@dataclass
class StoredSheet:
    """A worksheet being read into `sheet`. `formats` are in order of priority."""

    sheet: Sheet
    cells: dict[Position, StoredCell] = field(default_factory=dict)
    formats: list[ConditionalFormat] = field(default_factory=list)
    merges: list[Range] = field(default_factory=list)
    _character_count: int = 0

    def add(self, position: Position, cell: StoredCell, *, may_be_struck: bool = False) -> None:
        """Store `cell`. It `may_be_struck` if it inherits a strikethrough in some spreadsheets but not in others."""
        self.cells[position] = cell
        self._character_count += len(str(cell.value)) + len(cell.runs)
        if len(self.cells) > limits.SHEET_CELLS:
            raise grid.make_size_error(self.sheet.name)
        if self._character_count > limits.WORKBOOK_CHARACTERS:
            raise grid.make_workbook_size_error(self.sheet.name)
        if may_be_struck:
            self.formats.append(ConditionalFormat([position * 2], position, "", Override(True), stops=False))

    def render(self) -> Sheet:
        """Return `sheet` with its displayed cells, and a question each for hidden and for undecided text."""
        formats, questions = self._index_formats(), defaultdict(list)
        for position, stored in self.cells.items():
            outcomes = {stored.render(position, o) for o in self._get_overrides(position, formats.get(position, ()))}
            cell, hidden_text = stored.render(position, Override()) if len(outcomes) > 1 else min(outcomes)
            self.sheet.set_cell(cell)
            if len(outcomes) > 1 or hidden_text:
                questions[_HIDDEN if hidden_text else _UNDECIDED].append(hidden_text or cell.text or cell.struck_text)
        self.sheet.strays += ((" | ".join(dict.fromkeys(texts)), question) for question, texts in questions.items())
        for cell_range in self.merges:
            self.sheet.merge(*cell_range)
        return self.sheet

    def _index_formats(self) -> dict[Position, list[ConditionalFormat]]:
        """Return the formats that cover each position, or none if they change neither strikethrough nor text."""
        index: dict[Position, list[ConditionalFormat]] = defaultdict(list)
        if not self.cells or all(item.override in ((None, ""), (None, "General")) for item in self.formats):
            return index
        last_row, last_column, count = max(self.cells)[0], max(column for _, column in self.cells), 0
        for item, (top, left, bottom, right) in ((f, area) for f in self.formats for area in f.ranges):
            rows, columns = range(top, min(bottom, last_row) + 1), range(left, min(right, last_column) + 1)
            if (count := count + len(rows) * len(columns)) > limits.SHEET_CELLS:
                message = f"Conditional formats cover more than {limits.SHEET_CELLS:,} cells. Remove some of them."
                raise refuse(self.sheet.name, message)
            for position in filter(self.cells.__contains__, product(rows, columns)):
                index[position].append(item)
        return index

    def _get_overrides(self, position: Position, formats: Sequence[ConditionalFormat]) -> set[Override]:
        """Return each override that `formats` could give the cell: one, unless a condition cannot be evaluated."""
        pending, final = {Override()}, set[Override]()
        for _, anchor, formula, (is_struck, code), stops in formats:
            if (result := evaluate_condition(formula, anchor, position, self._get_value)) is not False:
                applied = {Override(is_struck if s is None else s, earlier or code) for s, earlier in pending}
                pending = set() if result else pending
                (final if stops else pending).update(applied)
        return pending | final

    def _get_value(self, position: Position) -> str | float | bool | None:
        if (cell := self.cells.get(position)) and cell.fault:
            raise LookupError(f"The cell at {position} has no usable value")
        return cell.value if cell else None
