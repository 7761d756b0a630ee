"""Parse end posts and anchor rods. Text that is not fully understood gives no value."""

import re
from collections.abc import Sequence

from shearcheck.model.lumber import EndPost
from shearcheck.readers.cells import framing
from shearcheck.readers.cells.keys import DRESSED, FILLER
from shearcheck.readers.lexer.token_patterns import TokenSequence
from shearcheck.readers.lexer.tokenizer import Token

# In inches.
_ROD_RANGE, _POST_RANGE = (0.3, 2), (1.5, 12)
# Both sides in inches, of which one is no whole number: 3" x 5-1/2" is a (2) 2x6.
_ACTUAL_SIZE = re.compile(r'(?<![\d./-])(\d(?:\.\d+|[- ]1/[24])?)"? ?[xX×] ?(\d(?:\.\d+|[- ]1/[24]))"?')
_NOMINAL = {"1.5": "2", "3": "(2) 2", "4.5": "(3) 2", "3.5": "4", "5.5": "6", "7.25": "8"}


def _convert_actual_size(match: re.Match[str]) -> str:
    sizes = [_NOMINAL.get(re.sub(r"[- ]1/2", ".5", size).replace("-1/4", ".25"), "") for size in match.groups()]
    thin, wide = sorted(sizes)
    return match[0] if not thin or not wide.isdigit() else f"{thin}x{wide}"


def split_posts(text: str) -> list[str]:
    """Return each distinct post of `4x8 OR 6x6`, by its nominal size; none unless all of `text` is understood."""
    posts = re.split(r"(?i) or (?=[(\d]|d(?:ou)?bl)", _ACTUAL_SIZE.sub(_convert_actual_size, text[:101]))
    try:
        is_valid = len(text) <= 100 and not any(list(EndPost.model_validate(post).all_faults()) for post in posts)
    except ValueError:
        return []
    return list(dict.fromkeys(posts)) if is_valid else []


def is_post(text: str) -> bool:
    return bool(split_posts(text))


def _parse_size(phrase: TokenSequence, unit: str, bounds: tuple[float, float]) -> str | None:
    if not phrase.has("^ (num|frac) $"):
        return None
    (number,) = phrase.tokens
    is_length = number.unit or unit or "/" in number.value
    return number.size(unit) if is_length and bounds[0] <= number.inches(unit) <= bounds[1] else None


def parse_post_thickness(tokens: Sequence[Token], unit: str) -> str | None:
    """Return the thickness of a post given as `3-1/2"`, `4x` or `(2) 2x`, or None."""
    phrase = TokenSequence(tokens, FILLER | {"part", "stud", "thick", "width"})
    framing.join_lumber(phrase)
    if phrase.has("^ lumber $") and phrase.tokens[0].text.lower().endswith("x"):
        return f"{inches:g} in" if (inches := DRESSED.get(phrase.tokens[0].value)) else None
    return _parse_size(phrase, unit, _POST_RANGE)


def parse_rod_diameter(tokens: Sequence[Token], unit: str) -> str | None:
    phrase = TokenSequence(tokens, FILLER)
    # What follows the rod says how it is set in the concrete.
    phrase.take("(?<=frac|num|diameter) rod [^ frac or diameter]* $")
    phrase = TokenSequence(
        phrase.get_remaining(), {"diameter", "rod", "bolt", "product", "with", "comma", "galvanized"}
    )
    phrase.take("^ (paren dash?|num dash) (?=num|frac)|num penetration|penetration num|by num")
    return _parse_size(TokenSequence(phrase.get_remaining()), unit, _ROD_RANGE)
