"""Apply a format code, in Excel's notation, to a stored number or string. Numbers are never rounded."""

import re
from functools import lru_cache

from shearcheck.readers.spreadsheets.conditions import COMPARISONS
from shearcheck.readers.spreadsheets.grid import TURNED_INTO_DATE, Cell, Position

_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|[_*].|\[([^\]]*)\]|(general|[0#?][0#?,./ ]*(?:\d+|e[+-]0+)?|\.[0#?]+,*|@)|(.)', re.I
)
_SECTION = re.compile(r'((?:"[^"]*"|\\.|[^;])*);')
_CONDITION = re.compile(r"\[([<>=]+) *(-?[\d.]+)\]")
_MISMATCH = "Its number format shows something other than the stored number. Type what is meant, as text"


@lru_cache(maxsize=256)
def _parse_section(section: str) -> tuple[list[str], float, bool]:
    """Return the literal text around each placeholder of `section`, its scale factor, and whether it is a date."""
    literals, scale, is_date = [""], 1.0, False
    for match in _TOKEN.finditer(section):
        quoted, escaped, _, placeholder, bare = match.groups("")
        if placeholder:
            scale /= 1000 ** (len(placeholder.rstrip()) - len(placeholder.rstrip(", ")))
            literals.append(" " * placeholder.endswith(" "))
        else:
            scale *= 100 if bare == "%" else 1
            is_date |= bare.lower() in ("d", "m", "y", "h", "s")
            literals[-1] += quoted or escaped or bare
    return literals, scale, is_date


@lru_cache(maxsize=256)
def _split_sections(code: str) -> tuple[list[str], str]:
    """Return the sections of `code` for numbers, and its section for text."""
    sections = _SECTION.findall(f"{code or 'General'};")[:4]
    has_text_section = len(sections) == 4 or any(match[4] == "@" for match in _TOKEN.finditer(sections[-1]))
    return (sections[:-1], sections[-1]) if has_text_section else (sections, "@")


def get_text_literals(code: str) -> list[str]:
    """Return the literals between which `code` displays a string. If there is only one, the string is hidden."""
    return _parse_section(_split_sections(code)[1])[0]


def _select_section(value: float, code: str) -> str:
    sections = _split_sections(code)[0]
    # Without conditions, the sections are: all; non-negative and negative; or positive, negative and zero.
    defaults = {2: (value >= 0, True), 3: (value > 0, value < 0, True)}.get(len(sections), (True,))
    for section, is_selected in zip(sections, defaults, strict=False):
        if condition := _CONDITION.search(section):
            is_selected = COMPARISONS[condition[1]](value, float(condition[2]))
        if is_selected:
            return section
    return "General"


def format_number(value: float, code: str, position: Position) -> Cell:
    """Return the cell at `position` that displays `value` in the format `code`."""
    literals, scale, is_date = _parse_section(_select_section(value, code))
    prefix, suffix = literals[0], literals[-1]
    if is_date:
        return Cell(f"{value:.12g}", position, TURNED_INTO_DATE)
    if len(literals) == 1 and (value == 0 or prefix.isalpha()):
        return Cell(prefix.strip(), position)
    if (
        len(literals) != 2
        or (scale != 1 and not suffix.strip())
        or re.match(r"[\d.,]", suffix)
        or prefix[-1:].isdigit()
    ):
        return Cell(f"{value:.12g}", position, _MISMATCH)
    if value < 0:
        prefix, suffix = re.sub("[-(]", "", prefix), suffix.replace(")", "")
    # A unit is a separate word, but the d of 8d and the x of 2x are not.
    gap = " " if suffix[:1].isalpha() and not re.match("(?i)[dx]( |$)", suffix) else ""
    return Cell(" ".join(f"{prefix}{value * scale:.12g}{gap}{suffix}".split()), position, is_number=True)
