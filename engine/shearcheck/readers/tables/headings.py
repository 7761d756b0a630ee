"""What a column holds, as far as its heading tells."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from shearcheck.model.assembly import Assembly
from shearcheck.model.diaphragm import Diaphragm
from shearcheck.model.fields import reader_of
from shearcheck.model.wall import Wall
from shearcheck.places import model_in
from shearcheck.readers.cells.fasteners import LABEL_LETTERS
from shearcheck.readers.lexer.atoms import get_spelling, normalize_text
from shearcheck.readers.lexer.note_references import get_markers, take_note_references
from shearcheck.readers.lexer.spelling import correct_spelling
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, parse_kinds
from shearcheck.readers.lexer.tokenizer import NUMBERS, Token, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.tables.column_rules import Rule, get_names, load_rules
from shearcheck.units.parse import find_unit
from shearcheck.units.registry import MEASURES

KEY = "key:"
MAX_HEADING_LENGTH = 200
# Headings that a reviewer can choose from to say what a column holds, as the `means` of an answer.
PLAIN_HEADINGS = (
    "Mark",
    "Sheathing",
    "Sides",
    "Nailing",
    "Nail size",
    "Edge nailing",
    "Field nailing",
    "Boundary nailing",
    "Blocked",
    "Studs",
    "Framing at panel edges",
    "Description",
    "Allowable seismic shear (plf)",
    "Allowable wind shear (plf)",
    "Anchor bolts",
    "Sill plate",
    "Sole plate nailing",
    "Shear clips",
    "Hold-down",
    "Hold-down capacity (lb)",
    "Hold-down fasteners",
    "Hold-down rod",
    "End post",
    "Remarks",
)
_IN_ANY_HEADING = parse_kinds(
    "plain letter plate ignored under model verb for at and or with slash comma colon dash open close stop "
    "newline comparison oc uno vague wall type reference may description"
)
_SPECIFIC = frozenset((*NUMBERS, "penny", "lumber", "species", "code"))
_SYNONYM_KINDS = ("height", "length", "story", "allowable")
_FACES = {"exterior": ("ext", "outside"), "interior": ("int", "inside")}
_LETTERS = {"h": "height", "l": "length", "b": "length", "t": "tension", "e": "shear", "w": "shear"}
# These have a grammar of their own, which takes more than the project file does.
_NOT_BY_KEY = re.compile(
    r"id|sheet|sheathing|panel|thickness|fastener|\w+_spacing|blocked|edge_framing|species|specific_gravity"
    r"|type|height|assembly"
    r"|(?:inner_)?hold_down|story|line|seismic|wind|above|depth|case|opposite_face"
    r"|stated\..*|stated_capacity\.(?:seismic|wind)"
    r"|sill_plate\.(?:bolt|spacing|thickness)|sole_plate\.(?:fastener|spacing)"
    r"|top_plate\.(?:fastener|spacing|model)"
)


class Heading(NamedTuple):
    """`role` is empty if the heading is not known. `markers` are its footnotes, `in_list` its role in a wall list."""

    role: str
    unit: str
    tokens: tuple[Token, ...]
    markers: frozenset[str]
    in_list: str = ""

    def has(self, *kinds: str) -> bool:
        return bool(filter_kinds(self.tokens, *kinds))

    @property
    def is_general(self) -> bool:
        """Whether it could only be a heading. `15/32 OSB` could be a cell."""
        return bool(self.role) and not self.has(*_SPECIFIC)


def _iter_fields(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    for name, field in model.model_fields.items():
        nested = model_in(field.annotation)
        if get_origin(field.annotation) is list:
            continue
        if nested and not reader_of(field):
            yield from _iter_fields(nested, f"{name}.")
        else:
            yield prefix + name, field


@cache
def get_project_keys() -> dict[str, FieldInfo]:
    """Any key of the project file can head a column, with dots or spaces for its nesting."""
    return {key: field for model in (Assembly, Wall, Diaphragm) for key, field in _iter_fields(model)}


def _get_sorted_words(text: str) -> str:
    return " ".join(sorted(re.findall(r"[a-z0-9]+", re.sub(r"hold.?down", "hold down", text.lower()))))


@cache
def _index_keys_by_words() -> dict[str, str]:
    return {_get_sorted_words(key): key for key in get_project_keys() if not _NOT_BY_KEY.fullmatch(key)}


def _get_signature(tokens: Sequence[Token]) -> frozenset[str]:
    """Return the words that all wordings of one heading share."""
    words: set[str] = set()
    for token in (token for token in tokens if token.kind not in ("wall", "ignored", "footnote")):
        specific = [word for word in get_spelling(token.text) if word.isalnum()]
        if token.kind in ("holddown", "capacity", "line") or (token.kind in _SYNONYM_KINDS and len(specific) == 1):
            words.add(token.kind)
        else:
            words.update(specific)
    return frozenset(words - {"wall", "of", "the", "at"})


@lru_cache(maxsize=8)
def _index_list_roles(vocabulary: Vocabulary) -> dict[frozenset[str], str]:
    return {_get_signature(tokenize(phrase, vocabulary)): role for phrase, role in vocabulary.columns.items()}


def _get_list_role(tokens: Sequence[Token], unit: str, vocabulary: Vocabulary) -> str:
    role = _index_list_roles(vocabulary).get(_get_signature(tokens), "")
    if role.endswith("_holddown") and MEASURES.get(unit) == "force":
        return f"{role}_capacity"
    key = role.replace("collector_", "collector.")
    return KEY + key if key in get_project_keys() and not _NOT_BY_KEY.fullmatch(key) else role


def split_unit(text: str) -> tuple[str, str]:
    """Return `text` without its unit, and the unit."""
    text, units = " ".join(normalize_text(text).split()).replace("_", " "), list[str]()

    text = re.sub(r"\b([SE]) ?/ ?W\b", "seismic / wind", re.sub(r"\bW ?/ ?[SE]\b", "wind / seismic", text))

    # How a value was derived, as in vn/2.8, is no part of what it is.
    text = re.sub(r"(?i)\(?=? ?\b(?:v ?[nsw]|nominal) ?/ ?2(?:\.[08])?\b\)?", " allowable ", text)

    def remove_unit(match: re.Match[str]) -> str:
        inner = re.sub(r"\^\{([23])\}", r"^\1", match[1])
        extra = r"\b(?:o\.?c|o/c|on center|asd|lrfd|min|max|seismic|wind|nominal)\b\.?|[,;]|-$"
        unit = re.sub(extra, " ", inner, flags=re.IGNORECASE).strip()
        unit = "ft" if unit.lower() in ("ft-in", "ft.-in.") else re.sub(r"(?i)\bl\.?f\b\.?", "ft", unit)
        if unit in ("N", "n") or not (known := find_unit(unit)):
            return match[0]
        units.append(known)
        return f" {' '.join(re.findall(extra, inner, flags=re.IGNORECASE))} "

    text = re.sub(r"\(N\)$", "(newton)", text) if re.search("(?i)force|seismic|wind|capacity", text) else text
    text = re.sub(r"(?i)^(plf|lbs?|kips?|#/ft)\.?$|(?<=[a-z] )(kips?)(?= )", r"(\1\2)", text)
    units += ["N"] * text.endswith("(newton)")
    text = re.sub(r"[(\[]([^()\[\]]*)[)\]]", remove_unit, text.removesuffix("(newton)"))
    text = re.sub(
        r"(?i)(?<=[^\d\s])(?:,| in)? ((?:lbs?|#|kn) ?(?:/|per) ?(?:ft|foot|m)\b\.?|plf\b|lbs?\b\.?|kips?\b"
        r"|(?:ft|feet|in|inches|mm|m|kn)\.?$)",
        remove_unit,
        text,
    )
    return text, next(iter(units), "")


def find_heading_rule(tokens: Sequence[Token]) -> Rule | None:
    """Return the first heading rule that `tokens` match."""
    names = get_names(tokens)
    for rule in load_rules("heading"):
        if rule.matches(lambda _: names) and (
            names.isdisjoint({*rule.forbids, "foreign:sheathing"})
            if rule.forbids
            else all(token.kind in _IN_ANY_HEADING or not rule.allows.isdisjoint(token.names) for token in tokens)
        ):
            return rule
    return None


def match_role(tokens: Sequence[Token]) -> str:
    return (rule.result or "") if (rule := find_heading_rule(tokens)) else ""


def _expand_label_letters(tokens: tuple[Token, ...]) -> tuple[Token, ...]:
    """In SPACING E / F, the letters are the edge and the field."""
    if not any(token.kind in ("nail", "spacing") for token in tokens):
        return tokens
    return tuple(
        Token(LABEL_LETTERS[t.value], "", t.text) if t.kind == "letter" and t.value in LABEL_LETTERS else t
        for t in tokens
    )


def _take_footnotes(phrase: TokenSequence) -> set[str]:
    markers = take_note_references(phrase)
    for match in phrase.matches("paren (?! lumber|row|side)"):
        markers |= get_markers(match[0])
        phrase.replace_match(match, Token("plain"))
    # A superscript "1,2" loses its height in a CSV file, and in recognition.
    for match in phrase.matches(
        "(?<=[^ at by slash num dash comparison means gravity]) num (comma num)* $"
        "|(?<! at|by|num|comma) num (comma num)+"
        "|(?<=sheathing|nail|bolt|edge|sole|sill|block) num (?=edge|grade|spacing|size|thick|type|nail|connection)"
    ):
        if all(token.value.isdigit() and len(token.value) < 3 and not token.unit for token in match[::2]):
            markers |= {token.value for token in match[::2]}
            phrase.replace_match(match, Token("footnote"))
    return markers


@lru_cache(maxsize=4096)
def parse_heading(text: str, vocabulary: Vocabulary) -> Heading:
    if len(text) > MAX_HEADING_LENGTH:
        return Heading("", "", (Token("unknown"),), frozenset())
    bare, unit = split_unit(text)
    phrase = TokenSequence(tokenize(correct_spelling(bare, vocabulary), vocabulary), ("newline",))
    markers = frozenset(_take_footnotes(phrase))
    for token in phrase.matches_each("faces"):
        # Over a column, INTERIOR SIDE names a face and does not count them.
        if face := next((kind for kind, start in _FACES.items() if token.text.lower().startswith(start)), None):
            phrase.replace_match([token], Token(face, "", token.text))
    is_numbered = phrase.has("footnote|letter $") or any(token.text.lower() == "a" for token in phrase.tokens[-1:])
    for match in phrase.matches("reference (code|num|letter|frac|dash|slash)+"):
        phrase.replace_match(match, Token("reference"))
    tokens = tuple(token for token in phrase.tokens if token.kind != "footnote")
    words = [token for token in tokens if token.kind not in _IN_ANY_HEADING or token.kind in ("letter", "description")]
    tokens = _expand_label_letters(tokens)
    exact = re.sub(r"\s*[(\[].*", "", text.strip().lower())
    if "." in exact and exact in get_project_keys() and not exact.startswith("stated"):
        role = KEY + exact
    elif key := _index_keys_by_words().get(_get_sorted_words(re.sub(r"\^\{.*?\}|\(\d\)|\(y/n\)", "", bare.lower()))):
        role = "aside" if key == "ga" and not unit else KEY + key
    elif len(words) == 1 and words[0].kind == "letter" and not any(token.kind in ("wall", "type") for token in tokens):
        role = (
            "sheathing" if (words[0].value, MEASURES.get(unit)) == ("t", "length") else _LETTERS.get(words[0].value, "")
        )
    else:
        role = match_role(tokens)
    if role in ("id", "line", "holddown", "story") and (is_numbered or (len(words) > 1 and words[0].kind == "letter")):
        role = ""  # WALL 1 and TYPE A are marks.
    elif MEASURES.get(unit) == "force" and (role == "holddown" or _get_sorted_words(bare) in ("strap", "straps")):
        role = "holddown_capacity" if role else f"{KEY}strap_capacity"
    elif not role and not words and any(token.kind == "reference" for token in tokens):
        role = "aside"
    return Heading(role, unit, tokens, markers, _get_list_role(tokens, unit, vocabulary))
