"""Posts and chords, from their keys or from the words that name them."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import model_validator

from shearcheck.errors import excerpt
from shearcheck.model.fields import (
    SPECIES,
    Area,
    Between,
    Choice,
    Fault,
    ForceOrZero,
    Length,
    Model,
    Phrased,
    Stress,
    fact,
)
from shearcheck.units.parse import tidy

_SPECIES_WORDS = {
    "DF-L": r"d\.?f\.?(?:[- ]?l\.?)?|doug(?:las)?[- .]*fir(?:[- ]larch)?",
    "HF": r"h\.?-?f\.?|hem[- ]?fir",
    "SPF": r"s-?p-?f|spruce[- ]pine[- ]fir",
    "SP": r"sy?p|southern(?: yellow)? pine",
}
_GRADE_WORDS = {
    "No.2": r"(?:#|no\.? ?)(?:1 ?/ ?(?:#|no\.? ?)?)?2(?: (?:or|&|and) (?:better|btr))?",
    "No.1": r"(?:#|no\.? ?)1(?: ?(?:or|&|and) ?(?:better|btr))?",
    "No.3": r"(?:#|no\.? ?)3",
    "Select Structural": r"ss|sel(?:ect|\.)? ?str(?:uct(?:ural)?)?\.?",
    "Stud": r"stud grade|stud",
    "Construction": r"const(?:ruction|\.)?",
    "Standard": r"standard|std\.?",
}
_COUNTS = {"single": 1, "double": 2, "dbl": 2, "triple": 3, "quad": 4}
_SIZE = re.compile(
    rf"(?:\(?(\d)\)[ -]*|(\d)[ -]+(?:ply )?|({'|'.join(_COUNTS)})\.? )?(\d\d?) ?[x×] ?(\d\d?)(?:'?s)?(?![\d./])"
)
_SPARE = r"\b(?:posts?|studs|min(?:imum)?|grade|end|top|plates?)\b|[,.;]"


class _Worded(Choice):
    """One of some words, as drawings abbreviate them too."""

    def __init__(self, words: dict[str, str], *choices: str) -> None:
        super().__init__(*(choices or words))
        self.words = words

    def read(self, value: Any) -> str:
        text = str(value).strip().lower()
        return next((name for name, pattern in self.words.items() if re.fullmatch(pattern, text)), "") or super().read(
            value
        )


def parse_lumber(typed: str) -> dict[str, Any]:
    """`(2) 2x6 DF #2` as keys. A post that is named with its long side first stands that way in its wall."""
    text, keys = " ".join(tidy(typed[:100]).lower().split()), dict[str, Any]()
    if size := _SIZE.search(text):
        thin, wide = sorted(map(int, size.group(4, 5)))
        keys |= {"size": f"{thin}x{wide}"} | ({"is_turned": True} if int(size[4]) > thin else {})
        keys |= {"count": _COUNTS.get(count) or int(count)} if (count := size[1] or size[2] or size[3]) else {}
        text = text.replace(size[0], " ", 1)
    for key, words in (("grade", _GRADE_WORDS), ("species", _SPECIES_WORDS)):
        for name, pattern in words.items():
            if key not in keys and (found := re.search(rf"(?:(?<![a-z])|(?=#))(?:{pattern})(?![a-z\d(])", text)):
                keys[key], text = name, text.replace(found[0], " ", 1)
    if not size or re.sub(_SPARE, "", text).strip():
        raise ValueError(
            f"{excerpt(typed)} is not understood. Write it like '(2) 2x6 DF #2' or '4x6', or give its keys"
        )
    return keys


class _NominalSize(Phrased):
    def read(self, value: Any) -> str:
        return str(parse_lumber(str(value))["size"])


class Lumber(Model):
    """It may be written as one string."""

    size: Annotated[str, _NominalSize()] | None = fact("Nominal size of one piece, such as `2x6`")
    count: Annotated[float, Between(1, 8, whole=True)] | None = fact("Pieces; 1 if left out", "n")
    species: Annotated[str, _Worded(_SPECIES_WORDS, *SPECIES.choices)] | None = fact(
        "Species; the framing's if left out"
    )
    grade: Annotated[str, _Worded(_GRADE_WORDS)] | None = fact("Grade")
    net_area: Area | None = fact("Area in tension, less holes and notches", "A_n")
    compression_strength: Stress | None = fact(
        "Compression design value with its size factor, in place of the table's", "F_c"
    )
    tension_strength: Stress | None = fact("Tension design value with its size factor, in place of the table's", "F_t")
    area: Area | None = fact("Area, in place of a size", "A")
    modulus: Stress | None = fact("Modulus of elasticity, in place of the table's", "E")

    @model_validator(mode="before")
    @classmethod
    def _from_words(cls, value: Any) -> Any:
        keys = {"size": value} if isinstance(value, str) else value
        if not isinstance(keys, dict) or not isinstance(keys.get("size"), str):
            return keys
        worded = parse_lumber(keys["size"])
        if "is_turned" in worded and "is_turned" not in cls.model_fields:
            del worded["is_turned"]
        if twice := next((key for key in worded if key != "size" and key in keys), None):
            raise ValueError(f"The size gives the {twice} too. Give it once")
        return keys | worded

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("size", "area")
        sized = ("count", "species", "grade", "net_area", "compression_strength", "tension_strength")
        yield from self.only_when(self.size is not None, "with a size", *sized)


class EndPost(Lumber):
    is_turned: bool | None = fact("The long side of a solid post lies along the wall, as a 4x6 in a 2x4 wall")
    unbraced_length: Length | None = fact("Height between the plates; the wall's if left out", "ℓ_e")
    buckling_modulus: Stress | None = fact("Modulus for stability, in place of the table's", "E_min")
    bearing_strength: Stress | None = fact(
        "Design value of the plates across the grain, in place of the table's", "F_c⊥"
    )
    dead: ForceOrZero | None = fact("Dead load on the post, added at this story", "P_D")
    live: ForceOrZero | None = fact("Live, roof and snow load on the post, added at this story", "P_L")

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.only_when(
            self.size is not None, "with a size", "is_turned", "unbraced_length", "buckling_modulus"
        )
        if self.is_turned and (self.count or 1) > 1:
            yield ("size",), "The pieces of a built-up post stand as studs do. Write the short side first."
        if not self.size and not (self.area and self.modulus):
            yield (), "Give a size, or an area and a modulus."
