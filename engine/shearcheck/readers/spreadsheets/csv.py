"""CSV and other delimited text."""

import csv
import io
import re

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.files import decode
from shearcheck.readers.spreadsheets.grid import EMPTY, Cell, Sheet, make_size_error, normalize_whitespace

_DELIMITERS = ",;\t|"


def _detect_delimiter(text: str) -> str:
    """Return the delimiter whose count outside quotes is most consistent across the lines of `text`."""
    lines = re.sub(r'(?:^|(?<=[,;\t|])) *"(?:[^"]|"")*"', "x", text[:50_000], flags=re.MULTILINE).split("\n")[:200]

    def score_delimiter(delimiter: str) -> tuple[int, bool]:
        counts = [re.sub(r"(?<=\w), (?=\w)", " ", line).count(delimiter) for line in lines]
        weight = max((count * counts.count(count) ** 2 for count in set(counts)), default=0)
        # Tabs and vertical bars are rare inside cells, so they weigh more.
        return weight * (3 if delimiter in "\t|" else 1) or int(delimiter == ","), delimiter != ","

    return max(_DELIMITERS, key=score_delimiter)


def read_sheets(name: str, data: bytes) -> list[Sheet]:
    text, _ = decode(data, name)
    if text.count("\n") > limits.SHEET_ROWS or max(map(text.count, _DELIMITERS)) > limits.SHEET_CELLS:
        raise make_size_error(name)
    first_line = text.partition("\n")[0]
    if declared := re.fullmatch(r'"?sep=(.)"?', first_line.strip(" "), re.IGNORECASE):
        delimiter, text = declared[1], text[len(first_line) :]
    else:
        delimiter = _detect_delimiter(text)
    sheet = Sheet(name, delimiter=delimiter)
    # Cells pasted with tabs are not quoted, so a lone quote there is a ditto mark.
    text = re.sub(r'(?<=\t)"(?=\t|$)', '""""', text, flags=re.MULTILINE) if delimiter == "\t" else text
    try:
        for index, row in enumerate(
            csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        ):
            if len(row) > limits.SHEET_COLUMNS:
                raise make_size_error(name)
            sheet.rows.append(
                [
                    Cell(content, (index, column)) if (content := normalize_whitespace(cell)) else EMPTY
                    for column, cell in enumerate(row)
                ]
            )
    except csv.Error as error:
        message = f"The row cannot be split into cells ({error}). Inside a quoted cell, an inch mark is written twice."
        raise refuse(sheet.locate(len(sheet.rows)), message) from None
    return [sheet]
