"""Where a piece of input stands: a cell of a sheet, or a box on a page of a drawing set."""

from dataclasses import dataclass, replace

# Left, top, right and bottom, in points on a page as it is displayed, from its top left corner.
type Box = tuple[float, float, float, float]


@dataclass(frozen=True, slots=True)
class SourceLocation:
    """`source` names the file, with its sheet, page or table. `row` and `column` count from 0, and are -1 for all.

    `label` is printed in brackets: a column's heading, or a note's marker. Text of a drawing set that is in no table
    has its `page`, counted from 0, the `sheet_number` from that page's title block, and its `box`.
    """

    source: str
    row: int = -1
    column: int = -1
    label: str = ""
    page: int | None = None
    sheet_number: str = ""
    box: Box | None = None

    def format_cell(self) -> str:
        """Return the row, the column and the label, without the source."""
        letters, remaining = "", self.column + 1
        while remaining:
            remaining, letter = divmod(remaining - 1, 26)
            letters = chr(ord("A") + letter) + letters
        parts = [f"row {self.row + 1}"] * (self.row >= 0) + [f"column {letters}"] * bool(letters)
        return ", ".join(parts) + (f" ({self.label})" if self.label else "")

    def with_label(self, label: str) -> SourceLocation:
        return replace(self, label=label)

    def __str__(self) -> str:
        return self.source + (", " if self.row >= 0 or self.column >= 0 else "") + self.format_cell()
