"""Find wall types that are not rows of a schedule: a paragraph of a legend, or a small table for one type."""

import re
from collections.abc import Sequence

from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.spreadsheets.grid import Cell, Line, get_filled_cells
from shearcheck.readers.tables.headings import parse_heading

_MARK = r"(?:[A-Z]{0,4}[- ]?\d[\w.-]{0,4}(?<![.-])|[A-Z]{1,3}-[A-Z]{1,2}|[A-Z]{1,2})(?![\w/])"
_PREFIX = r"(?i:(?:wood |plywood )?(?:shear ?(?:wall|panel)s?|walls?|panels?|type|mark(?:ed)?|no\.)[ :#-]+)"
_SUFFIX = r"(?i:(?:shear ?)?(?:wall|panel)s?\b|sched(?:ule)?\b|typ(?:e|ical)?\b|[\s.,:=–—-])"
# A mark that follows a word such as TYPE; or one that needs none, because it has letters and a digit.
_NAMED = (
    rf"""(?:{_PREFIX}+["'(<]?(?P<mark>{_MARK})|["'(<]?(?P<code>\d?[A-Z]{{1,4}}-?\d[\w-]{{0,3}}|SW-?[A-Z])\b)["')>]?"""
)
_TITLE = re.compile(rf"{_NAMED}{_SUFFIX}*(?P<rest>.*)", re.DOTALL)
_VERB = r"(?i:indicates|denotes|designates|shall (?:be|have|consist of)|consists? of|to (?:be|have)|are|is)\b"
# A letter before a thickness, or any short name before a separator.
_NAME = r"[A-Z](?=\)? \d+/\d)|[\w -]{1,12}?(?=\s*(?::|=| - | (?i:indicates|denotes)))"
_PARAGRAPH = re.compile(
    rf"(?:\d\d?[.)] )?(?:{_NAMED}|\(?(?P<name>{_NAME})\)?)"
    rf"{_SUFFIX}*(?:{_VERB}{_SUFFIX}*)?(?P<rest>.*)",
    re.DOTALL,
)
# A mark in the middle of a sentence: `Exterior walls are shear walls (SW2) and shall be sheathed with ...`.
_SENTENCE = re.compile(
    r"(?:\d\d?[.)] )?(?!.*(?i:block|side|face|not).*SW)[A-Za-z ,-]{10,90}[(\"' ](?P<mark>SW-?\w{1,3})[)\"']?,?"
    r"(?i:(?: and)? (?:shall be |to be |are )?(?:sheathed|covered) (?:with|w/)) ?(?P<rest>.*)",
    re.DOTALL,
)
# Another type with a change: `SW4 shall match SW2 with ...`, `Walls tagged SW4 are similar to SW2, but ...`.
_COPY = re.compile(
    r"(?:\d\d?[.)] )?(?i:(?:all|shear|shearwalls?|walls?|panels?|type|tagged|marked|labell?ed|noted|designated|as"
    r"|construct|build|frame|sheathe|for) )*"
    r"[(\"']?(?P<mark>SW-?\w{1,3})[)\"']?(?i:[ :,-]|(?:is|are|shall|to|be|indicates|denotes|the|built|constructed)\b)*"
    r"(?i:=|is|use|match(?:es)?|like|as|(?:same|sim\.?|similar|identical) (?:as|to))"
    r" ?(?i:type )?(?P<rest>SW-?\w{1,3}\b.*)",
    re.DOTALL,
)
SAME_AS = re.compile(
    r"(?:the )?(?:same|sim\.?|similar|identical) (?:as|to) ((?:type )?\S+?)[,.]?"
    r"(?: (?:except |but |with |w/ ?|use |that )*(.*))?",
    re.IGNORECASE,
)
_NAILED_PANEL = re.compile(r"(?=.*\d/\d).*(?:\dd\b|0?\.1\d\d|\d ?ga|screw)", re.IGNORECASE | re.DOTALL)
# What a note may start with before its colon, and no type is called.
_SUBJECT = re.compile(
    r"^(?:(?:all|ext\w*|int\w*|typ\w*|shear)\W*)*(?:walls?|sheathing|nail\w*|panels?|plywood|roofs?|floors?)?$",
    re.IGNORECASE,
)
_LABELLED = re.compile(r"[-•]? ?([^:=]{3,40}?) ?[:=]\s*(.+)", re.DOTALL)
_DEFINING_ROLES = {"sheathing", "description", "nailing"}


def _split_cell(cell: Cell, first: str, second: str) -> Line:
    """Return two cells for one. The second takes the next column, since two at one position are a merged cell."""
    return [cell._replace(text=first), cell._replace(text=second, position=(cell.position[0], cell.position[1] + 1))]


def _split_mark(pattern: re.Pattern[str], cells: Line) -> Line | None:
    text = ": ".join([cells[0].text, ", ".join(cell.text for cell in cells[1:])]) if cells[1:] else cells[0].text
    if not (match := pattern.fullmatch(text)):
        return None
    mark, rest = _split_cell(cells[0], match["mark"] or match["code"] or match["name"], match["rest"])
    return [mark, rest._replace(position=max(rest.position, cells[-1].position))]


def split_title(cells: Line) -> Line | None:
    """Return the mark and the other text of a title such as `SHEAR WALL TYPE 2 - 380 PLF`, or None."""
    return _split_mark(_TITLE, cells)


def split_paragraph(cells: Line) -> Line | None:
    """Return the mark and the description of a paragraph such as `SW1: 7/16 OSB with 8d @ 6`, or None."""
    if copy := _split_mark(_COPY, cells):
        return [copy[0], copy[1]._replace(text=f"SAME AS {copy[1].text}")]
    parts = _split_mark(_SENTENCE, cells) or _split_mark(_PARAGRAPH, cells)
    if not parts or _SUBJECT.search(parts[0].text):
        return None
    copied = SAME_AS.fullmatch(parts[1].text)
    return parts if _NAILED_PANEL.match(parts[1].text) or (copied and split_title([Cell(copied[1])])) else None


def join_titled_lines(lines: Sequence[Line]) -> list[Line]:
    """Return `lines` with the text under a title such as `SHEAR WALL TYPE 2` joined to it, as one paragraph."""
    joined: list[Line] = []
    is_open = False
    for cells in map(get_filled_cells, lines):
        title = split_title(cells) if cells else None
        if (
            is_open
            and len(cells) == 1
            and not title
            and not re.match(r"(?i)\d\d?[.)] |.{0,30}notes?:?$", cells[0].text)
        ):
            joined[-1] = [joined[-1][0]._replace(text=f"{joined[-1][0].text}; {cells[0].text}".replace(":;", ":"))]
        else:
            is_open = len(cells) == 1 and title is not None and not title[1].text
            joined.append([cells[0]._replace(text=f"{cells[0].text.rstrip(':')}:")] if is_open else cells)
    return joined


def _split_pair(cells: Line) -> Line | None:
    if len(cells) == 1 and (match := _LABELLED.fullmatch(cells[0].text)):
        return _split_cell(cells[0], match[1], match[2])
    return cells if len(cells) == 2 and len(cells[0].text.split()) < 9 else None


def find_card(lines: Sequence[Line], top: int, vocabulary: Vocabulary) -> tuple[list[Line], int] | None:
    """Return the [label, value] pairs of one type whose mark is in row `top`, and the index of the row after them."""
    first = get_filled_cells(lines[top])
    if len(first) == 3 and re.fullmatch(_MARK, first[0].text):
        pairs = [[Cell("Mark", first[0].position), first[0]], first[1:]]
    elif len(first) < 3 and len(first[0].text) < 80 and (title := split_title(first)):
        pairs = [[Cell("Mark", title[0].position), title[0]], [Cell("Description", title[1].position), title[1]]]
    else:
        return None
    roles, end = [parse_heading(first[1].text, vocabulary).role] if len(first) == 3 else [], top + 1
    for line in lines[end : end + 30]:
        pair = _split_pair([cell for cell in get_filled_cells(line) if cell != first[0]])
        if not pair or split_title(pair[:1]) or not re.match(r"\D..", pair[0].text):
            break
        heading, value = (parse_heading(cell.text, vocabulary) for cell in pair)
        if heading.role == "id" or (value.role == "nailing" and value.is_general):
            break  # A row of headings.
        pairs, roles, end = [*pairs, pair], [*roles, heading.role * heading.is_general], end + 1
    is_card = sum(map(bool, roles)) >= max(2, len(roles) / 2) and _DEFINING_ROLES.intersection(roles)
    return ([pair for pair in pairs if pair[1].text], end) if is_card else None
