"""What a drawing set states of the whole design."""

from pydantic import BaseModel

from shearcheck.locations import SourceLocation


class Criterion(BaseModel):
    """`locations` are where the set states `value`, and `other_values` are what it states elsewhere."""

    value: float | str
    locations: list[SourceLocation]
    other_values: list[float | str] = []


class DrawingSet(BaseModel):
    """`criteria` are by their key in `[project]`."""

    criteria: dict[str, Criterion] = {}
