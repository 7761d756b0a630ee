"""What a piece of text says, as keys and values; and the error for text that is not clear."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import tomli

from shearcheck.errors import excerpt
from shearcheck.readers.lexer.tokenizer import NUMBERS, Token
from shearcheck.units.parse import parse_quantity

Keys = dict[str, Any]
# Keys of the reader's own. What the drawings call one of several choices:
LABEL = "label"
# Hardware at the base that no rule can check, in the words of a report; and the name of a maker's sill anchor.
HARDWARE, MAKERS_ANCHOR = "base_hardware", "makers_anchor"
# Clips, screws or nails that can be checked, each as a whole table; and the end post, as written.
AT_TOP, AT_BASE, POST = "top_fasteners", "base_fasteners", "post"
# What a note gives to the posts that name no species or grade.
POST_SPECIES, POST_GRADE = "species_of_posts", "grade_of_posts"
# What a wall stands on, where a cell says only that; and the floor sheathing's thickness, where a note gives it.
STANDS_ON, SUBFLOOR = "stands_on", "subfloor"
USUAL_FLOOR = "3/4 in"
# The nominal sizes of the plate on a floor and of the sill, and how thick each size is.
SOLE_SIZE, SILL_SIZE = "sole_size", "sill_plate.thickness"
_LUMBER = tomli.loads(files("shearcheck.code_data").joinpath("nds", "lumber-sizes.toml").read_text("utf-8"))["rows"]
DRESSED: dict[str, float] = {f"{row['size'].partition('x')[0]}x": row["thickness"] for row in _LUMBER}
DRESSED |= {f"{plies}-2x": plies * DRESSED["2x"] for plies in (2, 3)}
# Set where what a note says of blocking does not reach a gypsum face.
PANELS_ONLY = "blocking_is_for_panels"
# Tokens that carry no meaning of their own in a cell.
FILLER = frozenset(
    (
        "plain",
        "plate",
        "ignored",
        "verb",
        "for",
        "uno",
        "wall",
        "open",
        "close",
        "comparison",
        "marker",
        "size",
        "grade",
        "model",
    )
)
_KEY_DESCRIPTIONS = {
    "sheathing": "the sheathing",
    "panel": "the panel",
    "nail_size": "the nail size",
    "nail_type": "the nail type",
    "nail_diameter": "the nail's diameter",
    "fastener_length": "the nail's length",
    "edge_spacing": "the edge spacing",
    "field_spacing": "the field spacing",
    "framing_spacing": "the stud spacing",
    "edge_framing": "the framing at panel edges",
    "blocked": "blocking",
    "sides": "the number of sheathed faces",
    "sill_plate.thickness": "the sill's size",
    "sill_plate.bolt": "the bolt's diameter",
    "sill_plate.spacing": "the bolt spacing",
    "sill_plate.species": "the sill's species",
    "sole_size": "the sole plate's size",
    "subfloor": "the floor sheathing",
    "holddown": "the hold-down",
    "holddown_capacity": "the hold-down's capacity",
}


class ParseError(ValueError):
    """`word` is the one word that is in doubt, if it is not the whole text."""

    def __init__(self, question: str, word: str = "", answers: Sequence[str] = ()) -> None:
        super().__init__(question)
        self.question, self.word, self.answers = question, word, list(answers)


def normalize_mark(mark: object) -> str:
    """Return a key that is equal for all ways of typing `mark`."""
    return re.sub(r"^(?:type|wall(?= ))|[^\w./'+]|_", "", str(mark).casefold().strip()) or str(mark).casefold()


def describe_key(key: str) -> str:
    key = key.removeprefix("back.")
    if key.startswith(("force.", "unit_shear.", "tension.")):
        return " ".join(filter(None, ("the", key.split(".")[-1], key.split(".")[0].replace("_", " "))))
    return _KEY_DESCRIPTIONS.get(key) or (
        "the stated capacity" if key.startswith("claim") else f"the {key.replace('_', ' ').replace('.', ' ')}"
    )


def format_value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(format_value, value))
    if isinstance(value, dict):
        return " ".join(f"{key} {item}" for key, item in value.items())
    return {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)


def get_magnitude(value: Any) -> float | None:
    """Return the magnitude of a length, force or unit shear, or None if `value` is none of those."""
    for unit in ("in", "lb", "plf") if isinstance(value, str) and value[:1].isdigit() else ():
        try:
            return parse_quantity(value, unit, nominal=unit == "in")
        except ValueError:
            continue
    return None


def is_same_value(a: Any, b: Any) -> bool:
    if a == b:
        return True
    sizes = get_magnitude(a), get_magnitude(b)
    return sizes[0] is not None and sizes[1] is not None and math.isclose(sizes[0], sizes[1], rel_tol=1e-6)


def find_conflict(a: Mapping[str, Any], b: Mapping[str, Any]) -> str | None:
    return next((key for key in b if key in a and not is_same_value(a[key], b[key])), None)


def merge_keys(a: Keys, b: Keys) -> Keys:
    labels = ", ".join(dict.fromkeys(filter(None, (a.get(LABEL), b.get(LABEL)))))
    hardware = ", ".join(dict.fromkeys(filter(None, (a.get(HARDWARE), b.get(HARDWARE)))))
    return a | b | ({LABEL: labels} if labels else {}) | ({HARDWARE: hardware} if hardware else {})


def set_key(keys: Keys, key: str, value: Any) -> None:
    if not is_same_value(keys.setdefault(key, value), value):
        raise ParseError(
            f"It gives both {format_value(keys[key])} and {format_value(value)} for {describe_key(key)}. Which holds?"
        )


def mark_prose_words_unknown(tokens: Iterable[Token]) -> list[Token]:
    """A cell is not prose, so most words that a note may hold are unknown there."""
    return [
        Token("unknown", "", t.text) if t.kind == "plain" and t.value in ("notes", "materials") else t for t in tokens
    ]


def reject_unparsed_tokens(tokens: Iterable[Token], example: str) -> None:
    """Raise ParseError for the first of `tokens`, if any. `example` is a cell that can be read."""
    tokens = list(tokens)
    if foreign := next((token for token in tokens if token.kind == "foreign"), None):
        raise ParseError(format_not_tabulated(foreign), foreign.text)
    if word := next((token for token in tokens if token.kind in ("unknown", "code", "letter")), None):
        raise ParseError(f"What does {excerpt(word.text)} mean?", word.text)
    for token in tokens:
        issue = "What is" if token.kind in NUMBERS else "What is meant by"
        raise ParseError(f"{issue} {excerpt(token.text)} here? A cell like {example} can be read.")


def format_anchor_question(name: str) -> str:
    return (
        f"{excerpt(name)} may replace the bolts, and its capacity is not known. Is it as strong, by its maker's "
        "report? If so, answer to ignore it."
    )


def format_not_tabulated(token: Token) -> str:
    return (
        f"The code's tables do not cover {excerpt(token.text)}. Is it something that they do cover? "
        "If not, check it against its maker's evaluation report."
    )
