"""What a correction list tries, as remedies.toml gives it."""

from functools import cache
from importlib import resources
from typing import Annotated

import tomli
from pydantic import Field

from shearcheck.model.fields import Length, Model

_Keys = Annotated[dict[str, str | bool | float], Field(default_factory=dict)]


class _Sizes(Model):
    tables: str
    match: list[str]


class _Companion(Model):
    unmet: list[str]
    assembly: _Keys
    text: str


class Candidate(Model):
    kind: str
    text: str
    only_for: _Keys
    assembly: _Keys
    smaller: str = ""
    larger: str = ""
    both_faces: bool = False


class _Lengthen(Model):
    kind: str
    step: Length
    most: Length
    one_segment: str
    several_segments: str


class _HoldDown(Model):
    checks: list[str]
    suits: list[str]
    text: str
    with_post: str
    none_found: str


class _Post(Model):
    checks: list[str]
    text: str
    none_found: str
    sizes: dict[str, list[str]]


class _Spaced(Model):
    key: str
    text: str
    least: Length


class _Spacing(Model):
    sizes: list[Length]
    none_found: str
    checks: dict[str, _Spaced]


class Catalogue(Model):
    """The format of remedies.toml."""

    check: str
    claims: str
    none_found: str
    sizes: _Sizes
    companion: list[_Companion]
    change: list[Candidate]
    lengthen: _Lengthen
    hold_down: _HoldDown
    post: _Post
    spacing: _Spacing


@cache
def catalogue() -> Catalogue:
    text = resources.files("shearcheck.corrections").joinpath("remedies.toml").read_text(encoding="utf-8")
    return Catalogue.model_validate(tomli.loads(text))
