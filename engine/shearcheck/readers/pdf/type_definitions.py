"""Find the wall types that a sheet defines in its text, with no table."""

import re
from collections.abc import Sequence

from shearcheck.readers.pdf.text_blocks import TextLine, group_paragraphs
from shearcheck.readers.pdf.text_roles import get_subject
from shearcheck.readers.spreadsheets.grid import Cell
from shearcheck.readers.tables.definitions import split_paragraph, split_title

# Three digits are the number of a keynote.
_MARK = re.compile(r"(?!\d[\dO]{2})\S*\d\S*|[A-Z]{1,2}|SW-?[A-Z]")


def is_definition(text: str, heading: str = "") -> bool:
    """Whether `text` gives a mark its sheathing and nailing, and it or its `heading` says that this is a shear wall."""
    parts = split_paragraph([Cell(text)])
    if not (parts and _MARK.fullmatch(mark := parts[0].text)):
        return False
    return "SW" in mark or "shear wall" in (get_subject(heading), get_subject(text[:80]))


def select_definitions(lines: Sequence[TextLine], heading: str) -> list[TextLine]:
    """Return those of the `lines` under `heading` that define wall types: all of them, if the heading is on those."""
    defining = [
        line
        for paragraph in group_paragraphs(lines)
        if is_definition(" ".join(line.text for line in paragraph), heading)
        for line in paragraph
    ]
    names_type = bool(heading) and len(heading.split()) < 7 and split_title([Cell(heading)]) is not None
    is_about_types = get_subject(heading) == "shear wall" or (names_type and "SW" in heading)
    return list(lines) if is_about_types and (defining or names_type) else defining
