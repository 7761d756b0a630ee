"""References to notes: SEE NOTES 2 & 3, and raised markers."""

import re

from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds
from shearcheck.readers.lexer.tokenizer import Token


def take_note_references(phrase: TokenSequence) -> set[str]:
    """SEE NOTES 2 & 3, and raised markers."""
    markers: set[str] = set()
    for match in phrase.matches(
        "reference? (note|remark) (num|numbered|letter|paren) ((comma|and|dash|thru)+ (num|letter|paren) (?! oc|side))*"
    ):
        named = [token for token in match if token.kind in ("num", "numbered", "letter", "paren")]
        if any(token.unit for token in named):
            continue
        markers |= {token.value for token in named}
        if filter_kinds(match, "dash", "thru") and all(
            token.value.isdigit() and len(token.value) < 3 for token in named
        ):
            markers |= set(map(str, range(int(named[0].value), int(named[-1].value))))
        phrase.replace_match(match, Token("plain"))
    for token in phrase.matches_each("marker"):
        markers |= get_markers(token)
        phrase.replace_match([token], Token("plain"))
    return markers


def get_markers(token: Token) -> set[str]:
    return set(re.findall(r"\d+|[a-z]|\*+|†+|‡+|[#+]", token.value))
