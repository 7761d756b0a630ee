"""Find the rows of headings at the top of a table, and join them into one heading for each column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.token_patterns import TokenSequence, parse_kinds
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.spreadsheets.grid import EMPTY, Cell, Line, get_cell, get_filled_cells
from shearcheck.readers.tables.headings import Heading, parse_heading

MARK_ROLES = ("id", "line", "model", "holddown")
MAX_HEADER_ROWS = 3
_TITLE = re.compile(r"\b(?:schedules?|sched|legend|list)\b", re.IGNORECASE)
# A heading of only these words makes sense only under another.
_DEPENDENT = parse_kinds(
    "plain verb for at and or with slash comma open close dash colon comparison oc spacing size type model "
    "id edge field boundary interior exterior front back load level letter concrete story diameter thick "
    "grade capacity allowable species faces side lumber frac num penny dia length width height force tension "
    "not"
)


class Label(NamedTuple):
    """One column's whole heading, and the lowest cell that it was made from."""

    text: str
    cell: Cell
    heading: Heading


@dataclass
class Header:
    """`spare` holds upper headings that some column below them could not take."""

    labels: list[Label]
    spare: list[Cell] = field(default_factory=list)


def is_title(text: str) -> bool:
    return bool(_TITLE.search(text))


def find_mark_column(line: Line, vocabulary: Vocabulary, *, is_certain: bool = False) -> int | None:
    """Return the index of the mark column if `line` is a header. With `is_certain`, that column needs a heading."""
    if len(get_filled_cells(line)) < 2 or sum(cell.is_number or cell.text.isdigit() for cell in line) > 0:
        return None
    headings = {index: parse_heading(cell.text, vocabulary) for index, cell in enumerate(line) if cell.text}
    general = {line[index].position: heading for index, heading in headings.items() if heading.is_general}
    first = min(headings)
    for role in MARK_ROLES:
        for index, heading in headings.items():
            others = [
                other
                for location, other in general.items()
                if location != line[index].position and other.role not in ("remarks", "id")
            ]
            is_leading = index == first or len(general) * 2 > len(get_filled_cells(line))
            if (
                heading.role == role
                and heading.is_general
                and others
                and is_leading
                and not (is_title(line[index].text) and len(others) < 2)
            ):
                return index
    if is_certain or len(general) < 3 or len(general) * 3 < len(get_filled_cells(line)) * 2:
        return None
    if headings[first].role:
        return max(first - 1, 0)
    return (
        None
        if re.search(r"\d", line[first].text) or (len(line[first].text) < 2 and line[first].text.isalpha())
        else first
    )


def is_header_continuation(line: Line, upper: Line, naming: int, vocabulary: Vocabulary) -> bool:
    """Whether the row is more headings, and not the first of the data."""
    specific = [
        cell for index, cell in enumerate(line) if cell.text and cell.position != get_cell(upper, index).position
    ]
    mark = get_cell(line, naming)
    if specific == [mark] and len(get_filled_cells(line)) > 2 and not re.search(r"\d", mark.text):
        return True  # The lower half of a split heading, beside headings that span both rows.
    if mark in specific and not (
        parse_heading(mark.text, vocabulary).role in MARK_ROLES or re.fullmatch(r"\(\D\D+\)", mark.text)
    ):
        return False
    if not specific or (len(specific) == 1 and len(specific[0].text.split()) > 6):
        return False
    values = (
        TokenSequence(tokenize(cell.text[:200], vocabulary)).has("(penny|frac) .* at num|amount") for cell in specific
    )
    return not any(values) and not any(re.fullmatch(r"[\d.,]+", cell.text) for cell in specific)


def _is_story_title(line: Line, below: Line, naming: int, vocabulary: Vocabulary) -> bool:
    """SECOND FLOOR is a title over a wall list, but in a schedule of types it may group the sole plate's columns."""
    cells = get_filled_cells(line)
    words = get_spelling(cells[0].text[:200])
    is_story = any((word,) in vocabulary.stories for word in words) or (
        any(word[0].isdigit() for word in words) and parse_heading(cells[0].text, vocabulary).has("story")
    )
    is_list = any(parse_heading(cell.text, vocabulary).role in ("length", "segments", "dimensions") for cell in below)
    is_of_column = parse_heading(cells[0].text, vocabulary).has("holddown", "load", "force", "sill", "sole", "nail")
    return len(cells) == 1 and is_story and (bool(get_filled_cells(line[:naming])) or (is_list and not is_of_column))


def is_group_row(line: Line, below: Line, naming: int, vocabulary: Vocabulary) -> bool:
    """Whether a row that stands just above the headings groups them."""
    cells = get_filled_cells(line)
    if (
        not cells
        or get_cell(line, naming).text
        or any(is_title(cell.text) or cell.text.endswith(":") for cell in cells)
    ):
        return False
    is_known = any(parse_heading(cell.text, vocabulary).role for cell in cells)
    return is_known and not _is_story_title(line, below, naming, vocabulary)


def _get_heading_stack(lines: Sequence[Line], index: int) -> list[tuple[Cell, bool]]:
    """Return the header cells over column `index`, top down, each with whether its span is inferred."""
    stack: list[tuple[Cell, bool]] = []
    for depth, line in enumerate(lines):
        cell, is_guess = get_cell(line, index), False
        if not cell.text and any(get_cell(lower, index).text for lower in lines[depth + 1 :]):
            # A CSV file has no merges: a group's heading stands over its first column alone.
            start = next(
                (i for i in range(index - 1, -1, -1) if any(get_cell(up, i).text for up in lines[: depth + 1])), index
            )
            is_spanned = all(any(get_cell(lower, i).text for lower in lines[depth + 1 :]) for i in range(start, index))
            cell, is_guess = get_cell(line, start) if is_spanned else EMPTY, True
        if cell.text and all(cell.text != other.text for other, _ in stack):
            stack.append((cell, is_guess))
    return stack


def _build_label(stack: list[tuple[Cell, bool]], groups: set[Cell], header: Header, vocabulary: Vocabulary) -> Label:
    def join_label(cells: Sequence[Cell]) -> Label:
        text = " ".join(" ".join(cell.text for cell in cells).split())
        return Label(text, cells[-1] if cells else EMPTY, parse_heading(text, vocabulary))

    cells = [cell for cell, _ in stack]
    specific = join_label([cell for cell, is_guess in stack if not is_guess])
    is_whole = specific.heading.role and any(token.kind not in _DEPENDENT for token in specific.heading.tokens)
    whole = join_label(cells)
    if (
        specific.text != whole.text
        and is_whole
        and (whole.heading.role != specific.heading.role or specific.heading.role == "id")
    ):
        return specific
    for start in range(len(cells)):
        label = join_label(cells[start:])
        # A heading that takes any word must not swallow the one below it.
        lower = join_label(cells[start + 1 :]).heading
        overrides_lower = label.heading.role in ("shear clips", "aside") and lower.role in ("anchorage", "edge_framing")
        # Only a heading over several columns can be left out of one of them.
        if label.heading.role and not overrides_lower and all(cell in groups for cell in cells[:start]):
            dropped = [(cell, parse_heading(cell.text, vocabulary)) for cell in cells[:start]]
            header.spare += (cell for cell, _ in dropped if cell not in header.spare)
            unit = label.heading.unit or next((heading.unit for _, heading in dropped if heading.unit), "")
            markers = label.heading.markers.union(*(heading.markers for _, heading in dropped))
            heading = label.heading._replace(unit=unit, markers=markers)
            if (
                heading.role == "nailing"
                and not heading.has("edge", "field")
                and any(upper.has("sole", "sill") for _, upper in dropped)
            ):
                heading = heading._replace(role="anchorage")
            return label._replace(heading=heading)
    return whole


def read_header(lines: Sequence[Line], vocabulary: Vocabulary) -> Header:
    header = Header([])
    stacks = [_get_heading_stack(lines, index) for index in range(max(map(len, lines)))]
    counts = Counter(cell for stack in stacks for cell, _ in stack)
    groups = {cell for cell, count in counts.items() if count > 1}
    header.labels += (_build_label(stack, groups, header, vocabulary) for stack in stacks)
    return header
