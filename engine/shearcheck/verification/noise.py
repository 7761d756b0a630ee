"""Tell an edit from the floating-point noise of another computer or another Python."""

import json
import math
import re
from typing import Any

from shearcheck.report.records.record import HTML_RECORD

# A record's figures have seven digits, and noise can turn the last.
TOLERANCE = 2e-6
# Not the digits of a name, a hash, a date, a fraction, a version or a clause such as 4.3.5.
_NUMBER = re.compile(
    r"(?<![\w./])(?<!\w-)(\d{1,3}(?:,\d{3}){1,5}(?:\.\d{1,20})?|\d{1,20}(?:\.\d{1,20})?)(?![\w/]|[.-]\w)"
)


def close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=1e-9)


def _typed(data: Any) -> set[str]:
    """The numbers in names and remarks, which are printed as they were typed."""
    if isinstance(data, str):
        return set(_NUMBER.findall(data))
    if isinstance(data, list):
        return set().union(*map(_typed, data))
    if not isinstance(data, dict):
        return set()
    words = ("id", "name", "job", "revision", "date", "prepared_by", "checked_by", "sheet", "by", "reason")
    return set().union(*(_typed(value) for key, value in data.items() if key in words or not isinstance(value, str)))


class Noise:
    """Compares a saved report with its remake. `rounded` gathers each printed number that differs, and its twin."""

    def __init__(self, inputs: dict[str, Any]) -> None:
        self.typed = _typed(inputs)
        self.rounded: list[tuple[str, str]] = []

    def _is_rounding(self, a: str, b: str, is_drawn: bool) -> bool:
        decimals = max(len(number.partition(".")[2]) for number in (a, b))
        steps = [round(float(number.replace(",", "")) * 10**decimals) for number in (a, b)]
        if abs(steps[0] - steps[1]) != 1:
            return False
        if is_drawn:
            return True
        # A worked figure has three digits or two decimals, and commas. So this is a count, a size, a year or a clause.
        if (max(steps) < 100 and decimals < 2) or re.match(r"\d{4}", b) or b in self.typed:
            return False
        self.rounded.append((a, b))
        return True

    def same_text(self, saved: str, made: str, *, is_markup: bool = False) -> bool:
        if saved == made:
            return True
        ours, theirs = _NUMBER.split(saved), _NUMBER.split(made)
        if ours[::2] != theirs[::2]:
            return False
        in_tag = False
        for before, a, b in zip(ours[::2], ours[1::2], theirs[1::2], strict=False):
            if is_markup and ("<" in before or ">" in before):
                in_tag = before.rfind("<") > before.rfind(">")
            if a != b and not self._is_rounding(a, b, in_tag):
                return False
        return True

    def same_data(self, saved: Any, made: Any, *, exact_text: bool = False) -> bool:
        if isinstance(saved, dict) and isinstance(made, dict):
            return saved.keys() == made.keys() and all(
                self.same_data(saved[key], made[key], exact_text=exact_text) for key in saved
            )
        if isinstance(saved, list) and isinstance(made, list):
            return len(saved) == len(made) and all(
                self.same_data(a, b, exact_text=exact_text) for a, b in zip(saved, made, strict=True)
            )
        if isinstance(saved, str) and isinstance(made, str) and not exact_text:
            return self.same_text(saved, made)
        if {type(saved), type(made)} <= {int, float}:
            return abs(saved) < 1e300 and close(saved, made)
        return type(saved) is type(made) and bool(saved == made)

    def same_record(self, saved: dict[str, Any], made: dict[str, Any]) -> bool:
        """The seal and a PDF's digests follow from the rest, and are tested apart."""
        apart = dict.fromkeys(("figures", "seal", "pages"))
        return saved | apart == made | apart and self.same_data(saved.get("figures"), made["figures"], exact_text=True)

    def same_json(self, saved: dict[str, Any], made: dict[str, Any]) -> bool:
        body = {"record": None}
        return saved == made or (
            self.same_record(saved["record"], made["record"]) and self.same_data(saved | body, made | body)
        )

    def same_html(self, saved: str, made: str) -> bool:
        if saved == made:
            return True
        ours, theirs = HTML_RECORD.split(saved), HTML_RECORD.split(made)
        if len(ours) != 3 or ours[2] != theirs[2] or not self.same_record(json.loads(ours[1]), json.loads(theirs[1])):
            return False
        lines = ours[0].split("\n"), theirs[0].split("\n")
        return len(lines[0]) == len(lines[1]) and all(
            self.same_text(a, b, is_markup=True) for a, b in zip(*lines, strict=True)
        )
