"""The `[building]` table: the box that the wind blows on. Also roofs, and the areas that make a level's weight."""

import math
import re
from collections.abc import Collection, Iterator
from typing import Annotated, Any

from pydantic import PrivateAttr

from shearcheck.errors import excerpt
from shearcheck.model.fields import (
    Between,
    Choice,
    Distance,
    Fault,
    Length,
    Measure,
    Model,
    Name,
    fact,
    required,
)
from shearcheck.units.parse import parse_number

AXES = ("x", "y")
BUILDING = "building"
_RISE_OVER_RUN = re.compile(r"\s*(\d{1,2}(?:\.\d+)?|\.\d+|\d{1,2}[ -]1/2|1/[248])\s*(?::|/|in|on)\s*12\s*")
_STEEPEST = 80


class Pitch(Measure):
    """A rise in 12, or an angle."""

    def __init__(self) -> None:
        super().__init__("deg", zero=True)

    def read(self, value: Any) -> float:
        if found := isinstance(value, str) and _RISE_OVER_RUN.fullmatch(value):
            return math.degrees(math.atan(parse_number(found[1].replace(" ", "-")) / 12))
        try:
            angle = super().read(value)
        except ValueError:
            raise ValueError(f'{excerpt(value)} is not a pitch. Write it as "4:12" or "18.4 deg"') from None
        if angle > _STEEPEST:
            raise ValueError(f"A roof may be at most {_STEEPEST} deg steep")
        return angle


class Plan(Model):
    x: Length = required("Plan size along x")
    y: Length = required("Plan size along y")


class Roof(Model):
    shape: Annotated[str, Choice("flat", "gable", "hip", "monoslope")] = required("Shape of the roof")
    ridge: Annotated[str, Choice(*AXES)] | None = fact(
        "The direction of the ridge or the high edge; for a flat roof, that of the walls that bear it"
    )
    pitch: Annotated[float, Pitch()] | None = fact('Roof angle; as "4:12" or "18.4 deg"', "θ")
    overhang: Distance | None = fact("Overhang of the roof", "o")
    parapet: Length | None = fact("Height of the parapet above the top of the story", "h_p")

    def faults(self) -> Iterator[Fault]:
        needed = {"flat": (), "hip": ("pitch",)}.get(self.shape, ("ridge", "pitch"))
        yield from (((key,), "This is required. Add it.") for key in needed if getattr(self, key) is None)
        if self.shape == "flat" and self.pitch:
            yield ("pitch",), "A roof with a pitch is a monoslope, a gable or a hip. Correct one of the two."


class Mass(Model):
    name: Name | None = fact("What it is")
    unit_weight: Annotated[float, Measure("psf")] = required("Weight for each unit of area", "w")
    area: Annotated[float, Measure("ft^2")] | None = fact("Its area; the plan's if left out", "A")
    kind: Annotated[str, Choice("dead", "storage", "snow")] = fact(
        "Kind of load; give storage and snow in full", default="dead"
    )


class Shell(Model):
    sheet: Name | None = fact("Drawing sheet, for the correction list")
    plan: Plan | None = fact("The rectangle of the walls; it serves every story that has no plan")
    roof: Roof | None = fact("The roof; required for wind")
    base_height: Distance | None = fact("Height of the lowest story's base above the ground", "z_0")
    wind_method: Annotated[str, Choice("directional", "envelope")] | None = fact(
        "Method for wind; directional if left out"
    )
    enclosure: Annotated[str, Choice("enclosed", "partly-enclosed", "open")] | None = fact(
        "Enclosure; enclosed if left out"
    )
    period: Annotated[float, Between(0.01, 4)] | None = fact("Period by analysis, in s", "T_c")
    _id: str = PrivateAttr(BUILDING)

    @property
    def id(self) -> str:
        return self._id

    def avoid(self, ids: Collection[str]) -> None:
        """A wall may have had this id before the building did."""
        while self._id in ids:
            self._id = f"[{self._id}]"
