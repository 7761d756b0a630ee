"""Parse the story names of a wall list, and number them from the ground up."""

import re
from collections.abc import Collection
from typing import NamedTuple

from shearcheck import limits
from shearcheck.locations import SourceLocation
from shearcheck.readers.cells.keys import normalize_mark
from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.tables.rows import Row

_TITLE_PATTERNS = (
    re.compile(r"(?i)\b(?:floor|stor(?:y|ey)|level|lvl) \d+"),
    re.compile(r"(?i)(?<![\w-])(?!\d+ stor)[\w-]+ (?:floor|flr|stor(?:y|ey)|level)\b|\b(?:roof|basement)\b"),
)
_LEVEL_NUMBER = re.compile(r"(?:l|lv|lvl|f|fl)?(\d\d?)(?:\.0|st|nd|rd|th|f|fl)?")
_UNSURE = "unsure"
_BELOW_GRADE = frozenset(("basement", "crawl", "0"))
# For each name, the names that make its order ambiguous. A first floor is over the ground floor in some countries.
_AMBIGUOUS_WITH = {
    "basement": {"crawl", "0", "lower"},
    "crawl": {"basement", "0"},
    "ground": {"0", "1", "main", "lower"},
    "main": {"0", "1", "ground"},
}


class Level(NamedTuple):
    """A story as written in `text`. `name` is a number, a vocabulary entry, or `?` and the normalized text."""

    text: str
    place: SourceLocation
    name: str


def get_level_name(text: str, vocabulary: Vocabulary) -> str:
    tokens = [
        token for token in tokenize(text[:200], vocabulary) if token.kind not in ("story", "wall", "dash", "colon")
    ]
    words = get_spelling(" ".join(token.text for token in tokens))
    if match := _LEVEL_NUMBER.fullmatch("".join(words)):
        is_plain = sum(word.isdigit() for word in words) == 1 and not re.search(r"(?<![a-z])-\d|^-", text.lower())
        if is_plain:
            return str(int(match[1]))
    name = vocabulary.stories.get(words, _UNSURE)
    return f"?{normalize_mark(text)}" if name == _UNSURE else name


def _find_title_level(text: str, vocabulary: Vocabulary) -> str | None:
    if not (match := next(filter(None, (pattern.search(text) for pattern in _TITLE_PATTERNS)), None)):
        return None
    # FIRST & SECOND FLOOR, and WALLS BELOW LEVEL 2, do not name the story that they seem to.
    rest = f"{text[: match.start()]} | {text[match.end() :]}"
    is_range = re.search(r"(?i)\d(?:st|nd|rd|th)\b|\| *(?:[&,/-]|and|to|thru) *\d+\b(?![-.]\d)", rest)
    return text if is_range or any((word,) in vocabulary.stories for word in get_spelling(rest)) else match[0]


def find_level(text: str, vocabulary: Vocabulary) -> str | None:
    """Return the story phrase in `text`, all of `text` if it is ambiguous, or None."""
    candidates = (match[0] for pattern in _TITLE_PATTERNS for match in pattern.finditer(text))
    if any(not get_level_name(words, vocabulary).startswith("?") for words in candidates):
        return _find_title_level(text, vocabulary)
    return next((word for word in re.findall(r"\w+", text) if vocabulary.has_hint(word, "story")), None)


def parse_level(row: Row, ids: Collection[str], vocabulary: Vocabulary) -> Level | None:
    """Return the level in the row's column, section or title. `ids` are the project's normalized story ids."""
    if text := row.keys.get("story"):
        return Level(text, row.locations_by_key["story"], get_level_name(text, vocabulary))
    for cell in filter(None, [row.section, *reversed(row.table.titles)]):
        cell_text = cell.text[:200]
        is_name = normalize_mark(cell_text) in ids or not (
            cell_text.isdigit() or get_level_name(cell_text, vocabulary).startswith("?")
        )
        if text := cell_text if is_name else _find_title_level(cell_text, vocabulary):
            return Level(text, row.table.sheet.locate(cell.position[0]), get_level_name(text, vocabulary))
    return None


def is_upstairs(level: Level) -> bool:
    if level.name.startswith("?"):
        return bool(re.search(r"(?i)\b(?:second|third|fourth|fifth|upper|top|l?[2-9](?:nd|rd|th)?)\b", level.text))
    return level.name == "upper" or (level.name.isdigit() and int(level.name) > 1)


def has_basement(names: Collection[str]) -> bool:
    """Return whether any of `names` is below the first floor."""
    return not _BELOW_GRADE.isdisjoint(names) or {"lower", "main"} <= set(names)


def number_levels(names: Collection[str]) -> dict[str, int]:
    """Return the story number, from 1 up, of each of `names` whose order is unambiguous."""
    name_set = set(names)
    numeric = {name: int(name) for name in name_set if name.isdigit() and int(name) < limits.STACKED_WALLS}
    numbers = dict(numeric)
    for name in (name for name in name_set & _AMBIGUOUS_WITH.keys() if not name_set & _AMBIGUOUS_WITH[name]):
        numbers[name] = 0 if name in _BELOW_GRADE else 1
    if "lower" in name_set and not (numeric or name_set & {"ground", "basement"}):
        numbers["lower"] = 0 if "main" in name_set else 1
        numbers |= {"crawl": numbers["lower"] - 1} if "crawl" in numbers else {}
    is_next = 1 in numbers.values() and max(numbers.values()) == 1 and name_set - {"upper"} <= numbers.keys()
    if "upper" in name_set and is_next:
        numbers["upper"] = 2
    shift = max(1 - min(numbers.values(), default=1), 0)
    return {name: number + shift for name, number in numbers.items()}
