"""Parse a hold-down's screws, nails, rod and post. Text that is not fully understood gives no keys."""

import re
from collections.abc import Sequence

from shearcheck.readers.cells.fasteners import take_fastener
from shearcheck.readers.cells.keys import FILLER, POST, Keys, ParseError, get_magnitude, mark_prose_words_unknown
from shearcheck.readers.cells.posts import is_post, parse_post_thickness, parse_rod_diameter
from shearcheck.readers.lexer.token_patterns import TokenSequence, join_tokens, split_tokens
from shearcheck.readers.lexer.tokenizer import Token, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary

FASTENERS = "hold-down fasteners"
# The count of nails as it is written, and whether that is for each `end` or is the `total`.
NAILS, NAILS_FOR = "holddown_nail_count", "holddown_nails_for"
# The nail's diameter and length, in inches.
NAIL_DIAMETER, NAIL_LENGTH = "holddown_nail_diameter", "holddown_nail_length"
_MAX_COUNT = 100
# SDS25212 is 1/4 x 2-1/2.
_SDS = re.compile(r"(?i)sds(?:[ -]?25(\d)(00|12))?")
_WITH = re.compile(r"(?i),? (?:with|and|&|\+) | ?\bw/ ?|, ")
_ON = re.compile(r"(?i) (?:on|to|at|@) ")


def _parse_screws(phrase: TokenSequence, count: int, products: Sequence[Token], heading: Sequence[Token]) -> Keys:
    names = [_SDS.fullmatch(token.text) for token in products]
    size_pattern = "frac diameter? by (num|frac) long?"
    sizes = phrase.take(size_pattern) or TokenSequence(heading).take(size_pattern)
    lengths = [f"{name[1]}{'.5' * (name[2] == '12')} in" for name in names if name and name[1]]
    lengths += ([token for token in match if token.kind != "long"][-1].size() for match in sizes)
    is_usual = all(names) and all(match[0].value in ("1/4", "0.25") for match in sizes)
    if (
        not is_usual
        or len({get_magnitude(length) for length in lengths}) > 1
        or phrase.get_remaining({"product", "screw", "at", "dash"})
    ):
        return {}
    return {"holddown_screws": count} | ({"holddown_screw_length": lengths[0]} if lengths else {})


def _parse_nail_size(phrase: TokenSequence, vocabulary: Vocabulary) -> Keys:
    try:
        keys = take_fastener(phrase)
    except ParseError:
        return {}
    name = (keys.get("nail_size"), keys.get("nail_type", "common"))
    usual = next((nail for nail in vocabulary.nails if (nail.size, nail.type) == name), None)
    diameter = keys.get("nail_diameter") or (usual and usual.diameter)
    length = (get_magnitude(keys.get("fastener_length")) or 0) * 12 or (usual and usual.length)
    return {NAIL_DIAMETER: diameter, NAIL_LENGTH: length} if diameter and length else {}


def read_fasteners(tokens: Sequence[Token], heading: Sequence[Token], vocabulary: Vocabulary) -> Keys:
    """Return the keys of `(14) SDS 1/4 x 2-1/2` or `(20) 10d`, and of a rod that follows `with`."""
    first, *rest = split_tokens(tokens, "with") or [[]]
    if len(rest) == 1 and TokenSequence(rest[0]).has("rod|bolt") and (rod := parse_rod_diameter(rest[0], "")):
        return (keys := read_fasteners(first, heading, vocabulary)) and keys | {"holddown_rod": rod}
    phrase, words = TokenSequence(mark_prose_words_unknown(tokens), FILLER), [*heading, *tokens]
    counts = [match[0] for match in phrase.take("^ (paren|num) (?! by)")]
    if not counts or not counts[0].value.isdigit() or counts[0].unit or not 0 < int(counts[0].value) <= _MAX_COUNT:
        return {}
    products = [token for token in words if (token.kind, token.value) == ("product", "screw")]
    if products or any(token.kind == "screw" for token in words):
        return _parse_screws(phrase, int(counts[0].value), products, heading)
    scopes = [name for name in ("end", "total") if vocabulary.has_hint(join_tokens(words), f"nails_{name}")]
    keys = {NAILS: int(counts[0].value), NAILS_FOR: scopes[0] if len(scopes) == 1 else ""}
    return keys | _parse_nail_size(phrase, vocabulary)


def parse_remark(text: str, vocabulary: Vocabulary) -> Keys:
    """Return the rod and the post of a remark that gives nothing else, such as `7/8" ROD WITH 4x6 POST`."""
    keys: Keys = {}
    for tokens in split_tokens(tokenize(text, vocabulary), "with", "and", "comma"):
        phrase = TokenSequence(tokens, {*FILLER, "framing", "stop"})
        if phrase.has("^ (frac|num) diameter? rod+ $"):
            key, value = "holddown_rod", parse_rod_diameter(phrase.tokens, "")
        elif is_post(post := join_tokens(phrase.tokens)):
            key, value = POST, post
        else:
            key, value = "post_thickness", parse_post_thickness(tokens, "") if phrase.has("lumber") else None
        if not value or keys.setdefault(key, value) != value:
            return {}
    return keys


def split_anchor(text: str, vocabulary: Vocabulary) -> tuple[str, Keys]:
    """Return `text`, such as `HDU5 on 4x6 w/ SSTB16`, without its anchor, and the rod's keys if it has a size."""
    for join in _WITH.finditer(text):
        ends = [match.start() for pattern in (_WITH, _ON) if (match := pattern.search(text, join.end()))]
        end = min(ends, default=len(text))
        anchor = text[join.end() : end]
        tokens = tokenize(anchor, vocabulary)
        rod = parse_rod_diameter(tokens, "") if vocabulary.has_hint(anchor, "rod") else None
        is_model = tokens and vocabulary.has_hint(tokens[0].text, "anchor_model")
        if rod or (is_model and TokenSequence(tokens, FILLER).has("^ product ((frac|num)? by num)? (bolt|rod)? $")):
            return text[: join.start()] + text[end:], {"holddown_rod": rod} if rod else {}
    return text, {}
