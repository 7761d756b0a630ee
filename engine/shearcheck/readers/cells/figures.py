"""Cells that hold a figure: a length, a force, or any other key of the project file."""

import re
from dataclasses import dataclass
from typing import Any

from pydantic.fields import FieldInfo

from shearcheck.errors import excerpt
from shearcheck.model.fields import Between, Measure, reader_of
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.units.parse import NUMBER, parse_quantity, tidy

_YES = ("y", "yes", "true", "1", "x", "✓", "✔", "●", "•", "blocked", "required", "req'd", "reqd", "req")
_NO = ("n", "no", "false", "0", "unblocked", "not required", "not req'd", "n/r", "none")


def parse_boolean(text: str) -> bool | None:
    word = tidy(text).strip(" .").lower()
    return True if word in _YES else False if word in _NO else None


def detect_decimal_mark(sheet: Sheet) -> str:
    """Semicolons suggest that the comma is the decimal mark, unless the numbers show otherwise."""
    if sheet.delimiter in ("", ","):
        return "usual"
    numbers = (
        re.fullmatch(r"-?\d+([.,])(?:\d\d?|\d{4,})(?: ?[a-zA-Z]+)?", cell.text) for row in sheet.rows for cell in row
    )
    marks = {match[1] for match in numbers if match}
    return "either" if "," in marks or (sheet.delimiter == ";" and not marks) else "usual"


@dataclass(frozen=True)
class NumberParser:
    """`decimal` is point or comma where that is certain, usual where a point is likely, and otherwise either."""

    decimal: str

    def plain_numbers(self, text: str) -> str:
        """Rewrite each number with a decimal point and no thousands marks."""
        text = re.sub(r"(?<![\d/'-])\d{1,3}(?: \d{3})+(?![\d/])", lambda match: match[0].replace(" ", ""), tidy(text))
        return re.sub(r"\d+(?:[.,]\d+)+", lambda match: self._normalize_number(match[0]), text)

    def _normalize_number(self, number: str) -> str:
        by_point = re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|\d+\.\d+", number) and number.replace(",", "")
        by_comma = re.fullmatch(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?|\d+,\d+", number)
        as_comma = by_comma and number.replace(".", "").replace(",", ".")
        if self.decimal == "either" and by_point and as_comma:
            raise ValueError(
                f"'{number}' could be {by_point} or {as_comma}. Retype it, or give --decimal point or comma"
            )
        if result := {"point": by_point, "usual": by_point, "comma": as_comma}.get(self.decimal, by_point or as_comma):
            return result
        raise ValueError(f"'{number}' has a misplaced comma or point. Retype it, or give --decimal point or comma")

    def quantity(self, text: str, heading_unit: str, *expected_units: str) -> str:
        """The cell as a quantity of the project file, in one of the wanted dimensions."""
        typed, text = text, re.sub(r"^\((.*)\)$", r"-\1", self.plain_numbers(text))
        if re.fullmatch(rf"[+-]? ?{NUMBER}", text, re.IGNORECASE):
            if not heading_unit:
                raise ValueError(
                    f"{excerpt(text)} has no unit. Add one to the cell or to the heading, as in ({expected_units[0]})"
                )
            if "/" in text and heading_unit != "in" and not re.search(r"\d[ -]\d+/", text):
                raise ValueError(f"{excerpt(text)} could be two figures, or a fraction. Give one figure")
            if heading_unit == "ft" and "-" in text[1:]:
                raise ValueError(f"{excerpt(text)} could be feet and inches, or a fraction. Write it like 8'-6\"")
            text = f"{text} {heading_unit}"
        if self.decimal == "usual" and re.fullmatch(r"-?[1-9]\d?\.\d{3} ?(?:lbs?|#|plf|N|mm)", text):
            raise ValueError(f"{excerpt(typed)} may have a point for thousands. Retype it, or give --decimal point")
        for unit in expected_units[:-1]:
            try:
                parse_quantity(text, unit)
            except ValueError:
                continue
            return text
        parse_quantity(text, expected_units[-1])
        return text

    def quantities(self, text: str, unit: str) -> list[str]:
        counted = (re.fullmatch(r"(?:\(?([2-9])\)? ?@ ?)?(.*)", item, re.DOTALL) for item in _split_items(text))
        return [self.quantity(match[2], unit, "ft") for match in counted if match for _ in range(int(match[1] or 1))]

    def openings(self, text: str, unit: str) -> list[dict[str, str]]:
        return [self._parse_opening(item, unit) for item in _split_items(text)]

    def _parse_opening(self, text: str, unit: str) -> dict[str, str]:
        match = re.fullmatch(r"(.+?) ?[x×] ?(.+?)(?:,? ?\(?(?:@|\bat\b|\bsill\b) ?(.+?)\)?)?", text, re.IGNORECASE)
        if not match:
            raise ValueError(f"{excerpt(text)} is not an opening. Write width x height @ sill, as in 6' x 4' @ 3'")
        sizes = zip(("width", "height", "sill"), match.groups(), strict=True)
        return {name: self.quantity(size, unit, "ft") for name, size in sizes if size}

    def field(self, text: str, unit: str, field: FieldInfo) -> Any:
        reader = reader_of(field)
        if isinstance(reader, Measure):
            return self.quantity(text, unit, reader.unit)
        if isinstance(reader, Between):
            number = self.plain_numbers(text).removesuffix("g").strip()
            return float(number) if re.fullmatch(r"\d*\.?\d+", number) else text
        if reader:
            return text
        if (flag := parse_boolean(text)) is None:
            raise ValueError(f"{excerpt(text)} is neither yes nor no. Write Y or N")
        return flag


def _split_items(text: str) -> list[str]:
    pieces = re.split(r"[;+&|]|, (?!sill)|(?<=['\"a-z]),(?! ?sill)", tidy(text.replace("\n", "; ")))
    return [piece.strip() for piece in pieces if piece.strip()]
