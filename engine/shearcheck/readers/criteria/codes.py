"""Find the building code that a drawing set cites, as the edition of its model code."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

import tomli
from pydantic import BaseModel

from shearcheck.readers.criteria.values import Statement
from shearcheck.readers.passages import Passage

_YEAR = r"(?<![\d.])(?<!\d-)(20[0-3]\d)(?![\d]|\.\d)"
_BETWEEN = r"(?:[\s,:=|()\[\]-]|\.(?!\d)|edition|ed\b|of\b|the\b|version|\d+th\b|building\b|\([A-Z.]{3,8}\)){0,80}?"
# Words that make a citation the code of the whole design, and not the source of one table.
_GOVERNING = re.compile(r"building code|codes?\W*[:|.]|governing|design|compl[iy]|conform|accordance", re.IGNORECASE)


class AdoptedCode(BaseModel):
    """An entry of code_data/adoptions.toml, which describes the fields."""

    names: str
    editions: dict[int, int] | None = None
    is_residential: bool = False


class Adoptions(BaseModel):
    model: str
    code: list[AdoptedCode]


@cache
def _load_adoptions() -> Adoptions:
    text = files("shearcheck.code_data").joinpath("adoptions.toml").read_text("utf-8")
    return Adoptions.model_validate(tomli.loads(text))


def _iter_citations(passage: Passage) -> Iterator[Statement]:
    adoptions, text = _load_adoptions(), " ".join((*passage.headings[-1:], ";", passage.text))
    for code in adoptions.code if re.search(_YEAR, text) else ():
        name = rf"\b(?:{code.names})"
        # In "YEAR IBC, YEAR IRC" the second year is not the first code's.
        years = re.findall(rf"{_YEAR}{_BETWEEN}{name}", text, re.IGNORECASE)
        years = years or re.findall(rf"{name}{_BETWEEN}{_YEAR}", text, re.IGNORECASE)
        for year in map(int, years):
            if model_year := (code.editions.get(year) if code.editions else year):
                rank = 4 * (not code.is_residential) + 2 * passage.is_structural + bool(_GOVERNING.search(text))
                yield Statement(f"{adoptions.model}-{model_year}", rank, passage)


def find_codes(passages: Sequence[Passage]) -> list[Statement]:
    """Return each citation of a code, with the one that holds first. Of two editions, the older is taken as stale."""
    citations = [citation for passage in passages for citation in _iter_citations(passage)]
    return sorted(citations, key=lambda citation: (citation.rank, citation.value), reverse=True)
