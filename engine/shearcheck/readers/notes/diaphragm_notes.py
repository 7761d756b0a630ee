"""The notes of a diaphragm schedule. To a wall a joist is some other part, and to a diaphragm it is the framing."""

import re
from collections.abc import Sequence

from shearcheck.readers.cells.keys import normalize_mark
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.sentences import Sentence
from shearcheck.readers.tables.rows import Row

_LEVEL_HINTS = ("of_roof", "of_floor")
_DECK = re.compile(
    r"(?:(?:high|low|main|upper|lower|typ\.?|typical) )?roofs?|(?:typ\.? |typical )?floors?", re.IGNORECASE
)


def _list_names(row: Row) -> list[str]:
    return [row.mark, *(text for _, text in row.location_cells)]


def is_diaphragm_row(row: Row) -> bool:
    """Return whether a row of a table of types is named as a roof or a floor, under a title that names no wall."""
    is_of_walls = any(re.search("(?i)wall", cell.text) for cell in row.table.titles)
    has_base = any(key.startswith(("sill", "sole", "holddown", "sides")) for key in row.keys)
    return not (is_of_walls or has_base) and any(_DECK.fullmatch(name.strip()) for name in _list_names(row))


def _find_levels(text: str, vocabulary: Vocabulary) -> set[str]:
    return {location for location in _LEVEL_HINTS if vocabulary.has_hint(text, location)}


def _adapt_token(token: Token, vocabulary: Vocabulary) -> Token:
    if token.kind in ("part", "plain") and token.value in ("other", "notes"):
        for hint, kind in (("deck_framing", "framing"), ("deck_sheathing", "sheathing")):
            if vocabulary.has_hint(token.text, hint):
                return Token(kind, "", token.text)
    # The limits on adhesive are for shear walls.
    is_idle = token.kind in ("diaphragm", "story") or (token.kind, token.value) == ("foreign", "adhesive")
    return Token("plain", "", token.text) if is_idle else token


def adapt_diaphragm_tokens(tokens: Sequence[Token], vocabulary: Vocabulary) -> tuple[list[Token], float | None]:
    """Return `tokens` with the kinds of a wall's note, and the layout case if exactly one is named."""
    phrase = TokenSequence([_adapt_token(token, vocabulary) for token in tokens])
    if any(vocabulary.has_hint(token.text, "clip") for token in tokens):
        # "Clips at unsupported edges" does not say that any edge is unblocked.
        phrase.tokens = [Token("plain", "", t.text) if t.kind == "unblocked" else t for t in phrase.tokens]
    cases = phrase.matches("case (verb|colon)* num")
    if (
        len(cases) != 1
        or len(filter_kinds(tokens, "num")) > 1
        or filter_kinds(tokens, "denial", "may", "where", "except")
    ):
        return phrase.tokens, None
    phrase.replace_match(cases[0], Token("plain"))
    return phrase.tokens, cases[0][-1].number


def scope_to_diaphragms(sentence: Sentence, rows: Sequence[Row], vocabulary: Vocabulary) -> None:
    """A sentence on the roof is not for the floors. Where a row does not say which it is, that is left unknown."""
    answer = _find_levels(sentence.text, vocabulary)
    if vocabulary.has_hint(sentence.text, "floor_member") and not re.search(r"(?i)\b(?:roof|floor)", sentence.text):
        answer = set()
    decks = [row for row in rows if row.kind == "diaphragm"]
    if sentence.scope.is_narrowed or (len(answer) != 1 and len(decks) == len(rows)):
        return
    titled = _find_levels(" ".join(cell.text for cell in decks[0].table.titles), vocabulary)
    table_notes = {row: _find_levels(" ".join(_list_names(row)), vocabulary) or titled for row in decks}
    reached = [row for row in decks if len(answer) != 1 or not table_notes[row] or table_notes[row] & answer]
    sentence.scope.marks = {normalize_mark(row.mark) for row in reached}
    sentence.scope.is_unknown = len(answer) == 1 and any(table_notes[row] != answer for row in reached)
