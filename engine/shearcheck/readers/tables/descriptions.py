"""Read a cell on a wall's construction, which may run on to its base fasteners, its capacity and further sentences."""

import re
from contextlib import suppress
from itertools import pairwise

from shearcheck.errors import excerpt
from shearcheck.readers.cells.anchorage import read_anchorage
from shearcheck.readers.cells.construction import read_construction
from shearcheck.readers.cells.figures import NumberParser, parse_boolean
from shearcheck.readers.cells.keys import (
    LABEL,
    SILL_SIZE,
    SOLE_SIZE,
    Keys,
    ParseError,
    find_conflict,
    mark_prose_words_unknown,
    merge_keys,
)
from shearcheck.readers.cells.shears import read_shears
from shearcheck.readers.lexer.spelling import correct_spelling
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.tables.cell_text import (
    NOT_NEEDED,
    ParsedCell,
    merge_heading_keys,
    split_footnotes,
    tokenize_cell,
)
from shearcheck.readers.tables.columns import ESSENTIAL, Column, Role, TableKind, get_slots
from shearcheck.readers.tables.headings import parse_heading

# What NO means under a heading such as "3x FRAMING" or "BOTH SIDES".
_VALUES_IF_NO = {"edge_framing": "2x", SILL_SIZE: "2x", "sides": 1}
_CLAIM_WORD = r"\b(?:allow\w*|asd|lrfd|nominal|seismic|wind|unit|shear|capacity|value|design|good for|v[sw]?)\b"
_CLAIM = re.compile(
    rf"[(\[]?((?:{_CLAIM_WORD}[\s.=:()]*){{0,6}})(?<![\w/.])(\d[\d,.]{{1,6}}(?: ?/ ?\d{{3,4}})?) ?"
    r"(?:plf|p\.l\.f|(?:lbs?\.?|#) ?/ ?(?:ft|l\.?f|['1]))\.?((?: \(?(?:seismic|wind|asd|lrfd|allowable)\)?)*)[)\]]?",
    re.IGNORECASE,
)
# Most full stops in a cell end an abbreviation. These end a sentence, by the word before or after them.
_SENTENCE_END = re.compile(
    r"(?i)\b(field|edges|sides?|faces?|framing|supports|joints|studs|walls?|blocked|blocking|plywood|sheathing)\.\s+"
    r"|()[.;]\s+(?=(?:provide|use|block|fasten|attach|install|see|sole|sill|bottom|anchor|hold)\b)"
    r"|\s(?=\([^()]{0,40}\b(?:if|where|when)\b)"
)


def split_claims(text: str, vocabulary: Vocabulary) -> tuple[str, Keys]:
    """Return `text` without the capacities that it states, such as `(260 PLF)`, and their keys."""
    claims: Keys = {}
    for label, figures, suffix in _CLAIM.findall(text):
        slots = get_slots(parse_heading(label + suffix, vocabulary), TableKind.WALL_TYPE)
        if find_conflict(claims, keys := read_shears(figures, slots, "plf", NumberParser("usual"))):
            raise ParseError("It states two capacities. Which holds?")
        claims |= keys
    return _CLAIM.sub(" ", text).strip(), claims


def _read_flag(flag: bool, column: Column) -> list[Keys] | None:
    """Return the keys that YES or NO gives under this heading, or None if the heading asks nothing."""
    asked, heading = {key: value for key, value in column.heading_keys[0].items() if key != LABEL}, column.heading
    if column.role == Role.EDGE_FRAMING and not asked and heading.has("count") and heading.has("stud"):
        return [{"edge_framing": "2-2x" if flag else "2x"}]
    if column.role == Role.EDGE_FRAMING and not asked and heading.has("block"):
        return [{"blocked": flag}]
    if column.role in (Role.BLOCKED, Role.JOINTS_OFFSET):
        is_inverted = heading.has("unblocked") and not heading.has("block", "blocked")
        return [(asked if flag else {}) | {str(column.role): flag != is_inverted}]
    if asked and len(column.heading_keys) == 1:
        return [asked if flag else {key: _VALUES_IF_NO[key] for key in asked if key in _VALUES_IF_NO}]
    return None


def _split_bases(tokens: list[Token]) -> list[list[Token]]:
    """Split a description where the sole plate, the bolts and the clips each begin."""
    phrase = TokenSequence(mark_prose_words_unknown(tokens), ("plain",))
    spaced = "[^ sill sole product]* (at num|num oc)"
    starts = phrase.matches(
        f"lumber? (sill|sole) (?= colon? {spaced})|product (?={spaced})"
        "|frac (?=(diameter|by num)* bolt)|(?<=comma) bolt (?=at num)"
    )
    cuts = [phrase.index(match[0]) for match in starts]
    cuts = [cut for start, cut in pairwise([0, *cuts]) if filter_kinds(phrase.tokens[start:cut], "num")]
    return [phrase.tokens[start:end] for start, end in pairwise([0, *cuts, len(phrase.tokens)])]


def _parse_text(text: str, column: Column, vocabulary: Vocabulary) -> ParsedCell:
    tokens, markers = tokenize_cell(text, column, vocabulary)
    if column.table_kind == TableKind.DIAPHRAGM:
        # The limits on adhesive are for shear walls.
        tokens = [token for token in tokens if token.value != "adhesive"]
    wall, *bases = _split_bases(tokens)
    meaning = ParsedCell(read_construction(wall, column.context), markers)
    for base in bases:
        try:
            fasteners = read_anchorage(base, (), "", vocabulary)
            meaning.choices = [merge_keys(keys, more) for keys in meaning.choices for more in fasteners]
        except ParseError:
            meaning.remarks.append(join_tokens(base))
    return meaning


def _parse_sentences(text: str, column: Column, vocabulary: Vocabulary) -> ParsedCell:
    """Parse as many leading sentences as the grammar accepts, and return the rest as remarks."""
    line = re.sub(r"(?<!\d)\n|\n(?!\d+/)", " ", text)
    # Most line breaks only wrap the text, but some separate two faces or two choices.
    with suppress(ParseError):
        return _parse_text(line, column, vocabulary)
    try:
        return _parse_text(text, column, vocabulary)
    except ParseError:
        for end in reversed(list(_SENTENCE_END.finditer(line))):
            with suppress(ParseError):
                if any((meaning := _parse_text(line[: end.end()], column, vocabulary)).choices):
                    meaning.remarks.append(line[end.end() :])
                    return meaning
        raise


def _add_implied_keys(keys: Keys, column: Column) -> Keys:
    """A column of edge framing may also be headed for the blocking, the sole plate and the sill."""
    if column.role == Role.EDGE_FRAMING and (size := keys.get("edge_framing")):
        keys = ({"blocked": True} if column.heading.has("block") and not column.heading_keys[0] else {}) | keys
        keys |= {SOLE_SIZE: size} if column.heading.has("sole") else {}
        keys |= {SILL_SIZE: "3x" if size == "4x" else size} if column.heading.has("sill") else {}
    return {key if key == LABEL else f"back.{key}": value for key, value in keys.items()} if column.is_back else keys


def read_description(text: str, column: Column, vocabulary: Vocabulary) -> ParsedCell:
    bare, markers = split_footnotes(text)
    if column.is_alternative and NOT_NEEDED.fullmatch(" ".join(re.sub("(?i)staples?", "", bare).split())):
        return ParsedCell(markers=markers)
    flag = None if column.role == Role.SIDES and bare.isdigit() and not column.heading_keys[0] else parse_boolean(bare)
    if flag is not None and (choices := _read_flag(flag, column)):
        return ParsedCell([_add_implied_keys(keys, column) for keys in choices], markers)
    rest, claims = split_claims(text, vocabulary) if column.table_kind != TableKind.WALL else (text, {})
    meaning = _parse_sentences(correct_spelling(rest, vocabulary), column, vocabulary)
    if any(meaning.choices):
        meaning.choices = merge_heading_keys(meaning.choices, column)
    elif not (meaning.markers or claims) and column.role in (*ESSENTIAL, Role.SIDES):
        raise ParseError(f"What does {excerpt(text)} say of the wall?")
    meaning.choices = [_add_implied_keys(keys, column) | claims for keys in meaning.choices]
    return meaning
