"""Repair the characters that recognition confuses, by the rules of recognition_repairs.toml."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import tomli

from shearcheck.readers.spreadsheets.grid import Line, get_filled_cells, normalize_whitespace

_GRADE = r"(?<![A-Z])(STR(?:UCT?(?:URAL)?)?\.?)"
_GRADE_ONE = re.compile(rf"{_GRADE}[ -]?[I1](?![I\d/])")
_DOUBTFUL_GRADE = re.compile(rf"{_GRADE}(?: ?(?:II|[-_Z])(?= |[OD]\.S|$)|(?= ?[OD]\.S))")


@cache
def load_repairs() -> list[dict[str, Any]]:
    return list(tomli.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["repair"])


def repair_text(text: str) -> str:
    for repair in load_repairs():
        text = re.sub(repair["pattern"], repair["replacement"], text)
    return normalize_whitespace(text)


def repair_lines(lines: Sequence[Line]) -> list[Line]:
    """Return `lines` with their cells repaired.

    STR II is a real grade, so it becomes Structural I only if the notes name that grade and no row does."""
    has_grade_one = {
        len(cells) == 1 for cells in map(get_filled_cells, lines) if any(_GRADE_ONE.search(c.text) for c in cells)
    }
    repaired = []
    for line in lines:
        texts = [repair_text(cell.text) for cell in line]
        if has_grade_one == {True} and len(get_filled_cells(line)) > 1:
            texts = [_DOUBTFUL_GRADE.sub(r"\1 I ", text).strip() for text in texts]
        repaired.append([cell._replace(text=text) for cell, text in zip(line, texts, strict=True)])
    return repaired
