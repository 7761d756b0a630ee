"""Clauses on hardware that are understood word for word: the wood of the posts, and good practice."""

from collections.abc import Sequence

from shearcheck.model.lumber import parse_lumber
from shearcheck.readers.cells.keys import POST_GRADE, POST_SPECIES, Keys
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens, parse_kinds
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import load_vocabulary

DENSE = ("DF-L", "SP")
_GRADES = ("No.2", "No.1", "Select Structural")
_GRAMMAR = parse_kinds("verb colon comma stop uno wall marker")
_PRACTICES = (
    "^ centre part (for|at|over) (story framing?|part) $",
    "^ part centre (for|at|over) (story framing?|part) $",
    "^ fill nail? hole (for|at)? (part|product|holddown) (and (part|product|holddown))* $",
    "^ nail? hole (for|at)? (part|product|holddown) fill $",
    "^ (part|product|holddown) nail? hole fill $",
    "^ sole (nail|screw)? penetration (rim|block|framing) ((or|and) (rim|block|framing))* $",
)
_ON_FLOORS = "^ sole (nail|screw|connection)? (at|for) wood+ story wood? $"


def _has_hint(token: Token, *hints: str) -> bool:
    return load_vocabulary().has_hint(token.text, *hints)


def _remove_function_words(tokens: Sequence[Token]) -> list[Token]:
    """Return `tokens` without articles, verbs and punctuation."""
    return [
        token
        for token in tokens
        if not (token.kind in _GRAMMAR and not _has_hint(token, "narrows"))
        and not (token.kind == "plain" and _has_hint(token, "small_words") and " " not in token.text)
    ]


def _rekind_tokens(tokens: Sequence[Token], **hints: str) -> TokenSequence:
    """`hints` gives a kind of its own to each token that says one."""
    return TokenSequence(
        token._replace(kind=next((kind for kind, hint in hints.items() if _has_hint(token, hint)), token.kind))
        for token in tokens
    )


def parse_post_wood(tokens: Sequence[Token]) -> Keys:
    """Return the keys of "posts shall be DF #2 or better", or none for a lighter wood or a lower grade."""
    words = [token for token in _remove_function_words(tokens) if token.kind != "grade" and token.value != "least"]
    if not TokenSequence(words).has("^ (holddown and?)? part (species|numbered|plain)+ $"):
        return {}
    (post,), species = filter_kinds(words, "part"), [token.value for token in filter_kinds(words, "species")]
    if post.value != "end posts" or _has_hint(post, "other_post", "wall_end") or species[1:]:
        return {}
    try:
        graded = parse_lumber(f"4x4 {join_tokens(filter_kinds(words, 'numbered', 'plain'))}")
    except ValueError:
        return {}
    if not set(species) <= set(DENSE) or graded.get("grade", _GRADES[0]) not in _GRADES:
        return {}
    wood = {POST_SPECIES: next(iter(species), None), POST_GRADE: graded.get("grade")}
    return {key: value for key, value in wood.items() if value}


def is_good_practice(tokens: Sequence[Token]) -> bool:
    """Return whether it asks only for what the checks already take as done."""
    words = _remove_function_words(tokens)
    if any(_has_hint(token, "subfloor", "toe_nailed") for token in words):
        return False
    phrase = _rekind_tokens(words, centre="centre", fill="fill", hole="hole")
    phrase = _rekind_tokens(phrase.tokens, rim="floor_member") if filter_kinds(words, "penetration") else phrase
    if any(map(phrase.has, _PRACTICES)):
        # A clip has no place across a floor, and a strap's load assumes that it is centred there.
        return not phrase.has("centre") or _has_hint(filter_kinds(words, "part")[0], "strap")
    words = [token for token in words if token.text.lower() != "only"]
    return _rekind_tokens(words, wood="wood_floor").has(_ON_FLOORS)
