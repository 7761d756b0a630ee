"""A fastener, from the words that name it."""

import re
from functools import lru_cache
from typing import Annotated, Any

from shearcheck.errors import excerpt
from shearcheck.model.fields import Choice, Model, Reader, Size, fact, required
from shearcheck.units.parse import tidy

_TYPES = ("common", "box", "galvanized box", "galvanized casing", "casing", "sinker", "cooler")
_PENNY = re.compile(r"(\d{1,2}) ?d\b ?(galvanized)? ?(common|box|casing|sinker|cooler|wallboard)?")
_OTHERS = [
    (r"(\d\d) ?(?:gage|gauge|ga) (?:galvanized )?(roofing|staple)", "{} gage"),
    (r"(?:no|#) ?(\d{1,2}) (?:type (?:s or w|[sw]) )?(?:drywall )?(screw)", "No. {}"),
    (r"(0\.\d{3})(?: ?in| ?\")? (?:galvanized )?(nail)", "{} in"),
]


class Fastener(Model):
    size: str = required("Fastener size")
    type: Annotated[str, Choice(*_TYPES, "roofing", "staple", "screw", "nail")] | None = fact("Fastener type")
    # No name gives it. The layout sets it for a run of nails.
    length: Size | None = fact("Stated length of the nail", "ℓ")

    def __str__(self) -> str:
        return f"{self.size} {self.type or ''}".strip()


@lru_cache(maxsize=256)
def parse_fastener(typed: str) -> Fastener:
    text = re.sub(r"(?<=[a-z])\.", " ", tidy(typed[:100]).lower())
    text = re.sub(r"\b(nail|screw|staple)s\b", r"\1", re.sub(r"\bgalv\b", "galvanized", text))
    text = " ".join(re.sub(r"\bcom\b", "common", text).split())
    for pattern, size in _OTHERS:
        if found := re.fullmatch(f"{pattern}(?: nail)?", text):
            return Fastener.model_construct(size=size.format(found[1]), type=found[2])
    if found := _PENNY.fullmatch(text.removesuffix(" nail")):
        kind = "cooler" if found[3] == "wallboard" else found[3]
        kind = f"galvanized {kind}" if found[2] and kind in ("box", "casing") else kind
        return Fastener.model_construct(size=f"{int(found[1])}d", type=kind)
    raise ValueError(
        f"{excerpt(typed)} is not a known fastener. Write it like '8d common', '8d galvanized box', "
        "'5d cooler', 'No. 6 screw', '11 gage roofing', '0.120 nail' or '16 gage staple'"
    )


class _FastenerReader(Reader):
    def read(self, value: Any) -> Fastener:
        return parse_fastener(str(value))


NamedFastener = Annotated[Fastener, _FastenerReader()]
