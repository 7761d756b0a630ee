"""What every kind of cell shares: its footnotes, its references, and the facts in its heading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from shearcheck.readers.cells.keys import Keys, find_conflict
from shearcheck.readers.lexer.atoms import normalize_text
from shearcheck.readers.lexer.note_references import get_markers, take_note_references
from shearcheck.readers.lexer.token_patterns import TokenSequence
from shearcheck.readers.lexer.tokenizer import Token, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.tables.columns import Column, Role

_FOOTNOTE = re.compile(
    r"\^\{([^}]*)\}|\^(\d(?:,\d)*)$|(?<=[a-z]\d) ?(#|\+)$|(\*+|†+|‡+)|\(?\b(?:see |per )?notes? #?(\w(?:\w"
    r"|, ?| ?& ?| and )*)\)?"
    r"|(?<=\S) ?[(\[](\d(?:, ?\d)*|[a-d])[)\]](?=(?: ?[(\[]\w[)\]])*$)",
    re.IGNORECASE,
)
NOT_NEEDED = re.compile(
    r"not (?:req(?:uire|')?d?\.?|used|applicable|permitted|allowed)|n/r|n/?p|n\.r\.|no", re.IGNORECASE
)
# A whole cell that only refers to a detail, a plan or a maker.
POINTER = re.compile(
    r"(?:see|per|re:?|ref\.?|refer to|by) (?:the )?(?>(?:det(?:ail)?s?|dtls?|plans?|sheet|elev\w*|manuf\S*|mf[rg]\S*"
    r"|others|and|&|on|[\w.]+ ?/ ?[a-z][\w.-]*|[a-z]{0,2}-?\d[\d.]*)[.,]? ?){1,6}",
    re.IGNORECASE,
)


@dataclass
class ParsedCell:
    """`choices` holds the keys of each choice that a cell offers, and `unchecked` the part that it only names.

    `markers` are its footnotes, and `remarks` are sentences of it that are to be read as notes on the row."""

    choices: list[Keys] = field(default_factory=lambda: [{}])
    markers: set[str] = field(default_factory=set)
    unchecked: str = ""
    remarks: list[str] = field(default_factory=list)


def split_footnotes(text: str) -> tuple[str, set[str]]:
    """Return a name or a figure without its footnote markers, and the markers."""
    text = normalize_text(text)
    groups = (group for match in _FOOTNOTE.findall(text) for group in match)
    markers = {marker for group in groups for marker in get_markers(Token("marker", group.lower().replace("and", "")))}
    return (_FOOTNOTE.sub(" ", text).strip() if markers else text), markers


def tokenize_cell(text: str, column: Column, vocabulary: Vocabulary) -> tuple[list[Token], set[str]]:
    """Return the tokens of `text` without its footnotes and references, and its footnote markers."""
    phrase = TokenSequence(tokenize(text, vocabulary))
    markers = take_note_references(phrase)
    if column.role == Role.SHEATHING and not phrase.has("(panel|material|foreign)"):
        # Only wood structural panels are rated.
        is_rated = re.compile(r"(?i)rated|(?:24|32|40|48) ?/ ?\d+").fullmatch
        phrase.tokens = [Token("panel", "either", t.text) if is_rated(t.text) else t for t in phrase.tokens]
    footnotes = "paren (?! dash? (lumber|row|side|penny|dia|frac|bolt|stud|product|panel|foreign|plain row))"
    if column.role == Role.SHEATHING and phrase.has("frac"):
        footnotes += "|(?<=panel|material|sheathing) num (comma num)* $"  # They lost their height.
    for match in phrase.matches(footnotes):
        is_count = column.role == Role.SIDES and len(phrase.tokens) == 1
        if not is_count and not any(token.unit or len(token.text) > 2 for token in match if token.kind == "num"):
            markers.update(*map(get_markers, match))
            phrase.replace_match(match, Token("plain"))
    # "SEE DETAIL 5/S6" beside a whole description adds nothing to it.
    for match in phrase.matches(
        "reference (reference|sheet|plain|code|letter|type|note|num (slash (code|letter))+|(?<=reference) num)*"
    ):
        phrase.replace_match(match, Token("plain"))
    return phrase.tokens, markers


def merge_heading_keys(choices: Sequence[Keys], column: Column) -> list[Keys]:
    """Return each of `choices` with each choice of the heading. Where they differ, the cell takes precedence."""
    merged = []
    for keys in choices:
        for given in column.heading_keys:
            agreed = {key: value for key, value in given.items() if not find_conflict(keys, {key: value})}
            merged.append(agreed | keys)
    return merged
