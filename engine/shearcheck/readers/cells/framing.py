"""Studs, their species and spacing, blocking, and the framing at panel edges."""

from collections.abc import Sequence
from itertools import takewhile

from shearcheck.errors import excerpt
from shearcheck.readers.cells.keys import DRESSED, Keys, ParseError, set_key
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds
from shearcheck.readers.lexer.tokenizer import Token

_STUD_SPACINGS, _GRAVITIES = (6, 48), (0.25, 0.8)
# The size of framing that has each thickness in inches, nominal or actual.
_THICKNESSES = {inches: size for size in ("2x", "3x", "4x") for inches in (int(size[0]), DRESSED[size])}
_WIDEST_NAILING = 12.5
_STUDS = ("stud", "lumber", "species", "framing")
# A spacing belongs to the last of these before it.
_SPACING_SUBJECTS = (
    *_STUDS,
    "nail",
    "penny",
    "dia",
    "screw",
    "staple",
    "edge",
    "field",
    "joint",
    "bolt",
    "sill",
    "sole",
    "part",
    "product",
    "num",
    "spaced",
)


def convert_thickness_to_lumber(token: Token) -> Token | None:
    size = _THICKNESSES.get(round(token.inches(), 2))
    return Token("lumber", size, token.text) if size else None


def join_lumber(phrase: TokenSequence) -> None:
    """Make one token of `3" nominal`, and of `(2) 2x`."""
    for match in phrase.matches("num (level|thick|width)+"):
        if (lumber := convert_thickness_to_lumber(match[0])) and all(t.value in ("", "nominal") for t in match[1:]):
            phrase.replace_match(match, lumber)
    for match in phrase.matches("(paren|count|num) dash? lumber"):
        if match[0].value in ("2", "3") and not match[0].unit and match[-1].value == "2x":
            phrase.replace_match(
                match, Token("lumber", f"{match[0].value}-2x", " ".join(token.text for token in match))
            )
        elif match[0].value == "1" and not match[0].unit:
            phrase.replace_match(match, match[-1])
    for match in phrase.matches("count stud"):
        if match[0].value == "2" and match[0].text.lower().startswith("d"):
            phrase.replace_match(match[:1], Token("lumber", "2-2x", match[0].text))


def take_stitch_nailing(phrase: TokenSequence) -> None:
    """Take the fasteners that join the two plies of `(2) 2x`, which are not those of the sheathing."""
    stitching = "(stud|framing|block|part|nail|connection)* with? (paren row?|num row)? (penny|product)"
    for match in phrase.matches(f"lumber {stitching} (nail|nailtype|screw)* at num (?! oc? at? (edge|field|slash))"):
        if match[0].value == "2-2x" and filter_kinds(match, "penny", "product")[0].value not in ("6d", "8d"):
            phrase.replace_match(match, match[0])
    for match in phrase.matches("lumber (stud|framing)* part"):
        if match[0].value == "2-2x" and match[-1].value == "other":
            phrase.replace_match(match, match[0])  # STITCH NAILED


def get_edge_size(lumber: Token) -> str:
    return {"6x": "4x", "3-2x": "2-2x"}.get(lumber.value, lumber.value)


def get_species_name(token: Token) -> str:
    if token.value == "other":
        question = f"Which species is {excerpt(token.text)}, or what is its specific gravity?"
        raise ParseError(question, token.text, ["DF-L", "SP", "HF", "SPF", "specific gravity 0.42"])
    return token.value


def take_gravity(phrase: TokenSequence, is_expected: bool = False) -> Keys:
    keys: Keys = {}
    for match in phrase.matches(
        "gravity? (means|colon|gravity)* frac" if is_expected else "gravity (means|colon|gravity)* frac"
    ):
        number = match[-1]
        if "." in number.value and not number.unit and _GRAVITIES[0] <= number.number <= _GRAVITIES[1]:
            set_key(keys, "specific_gravity", number.number)
            phrase.replace_match(match, Token("framing"))
    return keys


def _is_stud_spacing(before: Sequence[Token], after: Sequence[Token], inches: float) -> bool:
    """Whether a number is the spacing of the studs. In "nail to studs @ 12", it is the nails'."""
    kinds = [token.kind for token in before]
    following = list(
        takewhile(
            lambda kind: kind not in ("comma", "stop", "and", "with"),
            (t.kind for t in after[:3] if t.kind != "comparison"),
        )
    )
    if following[:2] in (["oc", "stud"], ["oc", "lumber"], ["oc", "species"]) and (
        inches > _WIDEST_NAILING or kinds[-1:] != ["at"]
    ):
        return True
    owner = max((index for index, kind in enumerate(kinds) if kind in _SPACING_SUBJECTS), default=None)
    if (
        owner is None
        or kinds[owner] not in _STUDS
        or ({"edge", "field", "boundary"} & set(following) and "block" not in following and inches <= _WIDEST_NAILING)
    ):
        return False
    is_spacing = bool({"at", "spacing"} & set(kinds[owner:])) or following[:1] in ([], ["oc"])
    nailed = [
        index for index, kind in enumerate(kinds) if kind in ("nail", "penny", "dia", "screw", "staple", "connection")
    ]
    return is_spacing and (inches > _WIDEST_NAILING or not nailed or bool({"num", "stop"} & set(kinds[nailed[-1] :])))


def take_stud_spacing(phrase: TokenSequence, unit: str = "") -> Keys:
    keys: Keys = {}
    for number in phrase.matches_each("num"):
        index, inches = phrase.index(number), number.inches(unit)
        if _STUD_SPACINGS[0] <= inches <= _STUD_SPACINGS[1] and _is_stud_spacing(
            phrase.tokens[:index], phrase.tokens[index + 1 :], inches
        ):
            set_key(keys, "framing_spacing", number.size(unit))
            phrase.replace_match([number], Token("spaced"))
    return keys


def take_blocking(phrase: TokenSequence) -> Keys:
    keys: Keys = {}
    if phrase.has("(block|blocked) (at|for)? unblocked (sheathing|panel)* (edge|joint)"):
        phrase.take("unblocked")  # "Blocking at all unsupported edges"
    if phrase.take("(not (block|blocked)|block unneeded|unblocked)"):
        keys["blocked"] = False
    if phrase.take("(block|blocked)"):
        set_key(keys, "blocked", True)
    return keys
