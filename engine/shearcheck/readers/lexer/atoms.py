"""Cut text into its smallest pieces: words, numbers and signs."""

import re
from typing import NamedTuple

from shearcheck.units.parse import tidy

_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍ⁽⁾˒", "0123456789abcdefg(),", strict=True))
_ATOM = re.compile(
    r"""(?P<raised>\^\{[^}]*\}|\^\(?\w\)?(?:,\d)*|\*+|[†‡]+)
    |(?P<penny>(?<![\d/.])\d{1,2}(?:-?d|[ ]d(?![.-]?[a-z]))(?:'?s)?(?![a-wyz]))
    |(?P<lumber>(?<![\d/.\#x])(?<!no\.[ ])[2346](?:[ ]?x[ ]?\d{1,2}(?![\d/"'x]|\.\d|[ -]\d+/|[ ]x[ \d])
        |x(?!\.?\d)|[ ]x(?![ ]?\.?\d))(?:_+|'?s\b)?(?!x))
    |(?P<fraction>\d{1,2}/(?:64|32|16|8|4|2)(?!\d)(?!/(?:64|32|16)))
    |(?P<number>[1-9]\d{0,2}(?:,\d{3})+(?!\d)(?:\.\d+)?|\d+(?:\.\d+)?|(?<![a-z])\.\d+)
    |(?P<word>[a-z\u00df-\u00f6]+(?:'[a-z]+)?)
    |(?P<sign>[<>]=|\n|\S)""",
    re.VERBOSE,
)

# The full stop in 1.1/4.
_DOTTED_FRACTION = re.compile(r"(?<=\d)(?<![\d./]\d)\.(?=(?:1/2|[13]/4|[1357]/8|\d?[13579]/16)(?!\d))")


class Atom(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def normalize_text(text: str) -> str:
    """Return `text` normalized, with superscripts written as ^{1,2}."""
    if not text.isascii():
        # A circled number by itself is a mark, and after other text a footnote.
        text = re.sub(
            r"(?<=[^\s①-⑳]) *([①-⑳](?:[ ,]*[①-⑳])*)",
            lambda match: f"^{{{','.join(str(ord(char) - ord('①') + 1) for char in match[1] if char > ',')}}}",
            text,
        )
        text = re.sub(
            f"[{''.join(_SUPERSCRIPTS)}]+(?:,[{''.join(_SUPERSCRIPTS)}]+)*(?![/\u2044])",
            lambda match: f"^{{{''.join(_SUPERSCRIPTS.get(char, char) for char in match[0])}}}",
            text,
        )
    text = _DOTTED_FRACTION.sub("-", text)
    # These letters stand for the edges and the field only as a pair of spacings.
    text = re.sub(r'(?<=[\d".]) ?E\.? ?[/,&] ?(\d\d?"?(?: O\.C\.)?) ?F\b\.?', r" EDGE, \1 FIELD", text)
    return "\n".join(map(tidy, text.replace("×", "x").split("\n")))


def split_atoms(text: str) -> list[Atom]:
    """Return the atoms of normalized `text`, without full stops or the hyphens within a phrase."""
    result: list[Atom] = []
    lower = text.lower() if len(text.lower()) == len(text) else text
    for match in _ATOM.finditer(lower):
        kind, piece, (start, end) = str(match.lastgroup), match[0], match.span()
        if kind == "fraction":
            top, bottom = piece.split("/")
            # 6/8 and 4/16 are pairs of spacings.
            if int(top) % 2 == 0 or int(top) > int(bottom):
                cut = start + len(top)
                result += [Atom("number", top, start, cut), Atom("sign", "/", cut, cut + 1)]
                kind, piece, start = "number", bottom, cut + 1
        before, after = lower[start - 1 : start], lower[end : end + 1]
        is_joining = piece == "-" and before.strip() and after.strip() and (before.isalpha() or after.isalpha())
        if piece != "." and not is_joining:
            result.append(Atom(kind, piece.replace("'", "") if kind == "word" else piece, start, end))
    return result


def get_spelling(text: str) -> tuple[str, ...]:
    """Return the atoms of `text`, which are equal for all ways of typing one phrase."""
    return tuple(atom.text for atom in split_atoms(normalize_text(text)) if atom.text != "\n")
