"""Stories, whose shear is shared among wall lines."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import PrivateAttr

from shearcheck.model.diaphragm import Case, Chord
from shearcheck.model.fields import (
    Choice,
    Distance,
    Element,
    Fault,
    Force,
    Length,
    Load,
    Measure,
    Model,
    Movement,
    Name,
    Stiffness,
    fact,
    required,
    several,
)
from shearcheck.model.settings import LOADS
from shearcheck.model.shell import AXES, Mass, Plan, Roof
from shearcheck.model.wall import SLACK, LineCollector


def across(axis: str) -> str:
    return AXES[1 - AXES.index(axis)]


class Point(Model):
    x: Distance = required("Position along x")
    y: Distance = required("Position along y")


class Shears(Model):
    x: Load | None = fact("Story shear along x")
    y: Load | None = fact("Story shear along y")


class Diaphragms(Model):
    x: Name | None = fact("The diaphragm that carries load along x")
    y: Name | None = fact("The diaphragm that carries load along y")


class Cases(Model):
    x: Case | None = fact("Panel layout case for load along x")
    y: Case | None = fact("Panel layout case for load along y")


class WallLine(Model):
    """What a line of a story and a line that stands alone have in common."""

    walls: list[Name] = several("The ids of its walls, portal frames and panels")
    sharing: Annotated[str, Choice("deflection", "capacity")] | None = fact(
        "How they share its shear; by deflection if left out and all have a stiffness"
    )
    start: Distance | None = fact("Where along the line the diaphragm begins to deliver shear")
    length: Length | None = fact("Length along which it delivers shear; in a story, the plan's if left out")
    collector: LineCollector | None = fact("The collector along the whole line")

    def faults(self) -> Iterator[Fault]:
        yield from self.only_when(self.length is not None, "with a length", "start")


class Line(WallLine):
    id: Name = required("The line's mark")
    direction: Annotated[str, Choice(*AXES)] = required("The direction in which it resists")
    at: Distance = required("Position of the line, across its direction", "x")
    stiffness: Stiffness | None = fact("Stated stiffness of the line, in place of walls", "k")
    roof_tributary: Distance | None = fact("Width of roof that it holds down against wind, with any overhang", "B_r")


class LoneLine(WallLine, Element):
    seismic: Load | None = fact("Seismic shear on the line as given")
    wind: Load | None = fact("Wind shear on the line as given")
    above: Name | None = fact("The id of the line that stands on this one")


class Story(Element):
    height: Length | None = fact(
        "Story height; floor to floor, or to the eave. List such stories from the ground up", "h_s"
    )
    weight: Force | None = fact("Seismic weight of the level on top of it", "w_x")
    areas: list[Mass] = several("Areas and unit weights that make the weight of that level")
    wall_weight: Annotated[float, Measure("psf", zero=True)] | None = fact(
        "Unit weight of its outside walls; half goes to each level, beside `areas`", "w_w"
    )
    roof: Roof | None = fact("The roof over what the story above leaves uncovered; the building's if left out")
    distribution: Annotated[str, Choice("flexible", "rigid", "envelope")] | None = fact(
        "How shear is shared; required where it has lines and a shear"
    )
    plan: Plan | None = fact("The rectangle that holds the plan; required where it has lines")
    origin: Point | None = fact("The plan's near corner, if it is not at the origin")
    mass_center: Point | None = fact("Centre of mass of its level; the plan's centre if left out")
    seismic: Shears | None = fact("Seismic story shear, with that of the stories above")
    wind: Shears | None = fact("Wind story shear, with that of the stories above")
    lines: list[Line] = several("Wall lines")
    deck: Name | None = fact("The assembly of the floor or roof on top of it; its spans and loads are derived")
    case: Cases | None = fact("Panel layout cases of the deck")
    chord: Chord | None = fact("Chords of the deck; splices are measured from the plan's near edge")
    diaphragm: Diaphragms | None = fact("Stated diaphragms, which must agree with the story")
    topping: Movement | None = fact("Nonstructural topping on an all light-frame building; 0 in for none", "t_top")
    open_front: bool | None = fact("The overhang is the open front of the structure")
    deflection_tolerated: bool | None = fact("Calculations show that the diaphragm's deflection can be tolerated")
    _derived: tuple[str, ...] = PrivateAttr(())
    _has_loaded_walls: bool = PrivateAttr(False)

    def derive(self, loads: tuple[str, ...], has_loaded_walls: bool) -> None:
        self._derived, self._has_loaded_walls = loads, has_loaded_walls

    @property
    def derived(self) -> tuple[str, ...]:
        return self._derived

    @property
    def has_shear(self) -> bool:
        """Whether it has a shear to give its lines."""
        return bool(self.seismic or self.wind or (self._derived and not self._has_loaded_walls))

    @property
    def loads(self) -> tuple[str, ...]:
        return tuple(load for load in LOADS if getattr(self, load) or load in self._derived)

    def extent(self, axis: str) -> tuple[float, float]:
        """Where the plan begins and ends along an axis."""
        near = getattr(self.origin, axis, 0.0)
        return near, near + getattr(self.plan, axis)

    def _is_outside(self, axis: str, at: float) -> bool:
        near, far = self.extent(axis)
        return not near - SLACK <= at <= far + SLACK

    def faults(self) -> Iterator[Fault]:
        shares = bool(self.lines) and self.has_shear
        for key, needed in (("plan", self.lines or self.origin or self.mass_center), ("distribution", shares)):
            if needed and getattr(self, key) is None:
                yield (key,), "This is required. Add it."
        yield from self.only_when(self.distribution != "flexible", "to a rigid or envelope story", "mass_center")
        yield from self.only_when(shares, "to a story with lines and a shear", "deck", "diaphragm")
        yield from self.only_when(self.deck is not None, "with a deck", "case", "chord")
        for load, shears in (("seismic", self.seismic), ("wind", self.wind)):
            if shears and shears.x is None and shears.y is None:
                yield (load,), "Give x, y or both."
        if self.plan:
            yield from self._position_faults()

    def _position_faults(self) -> Iterator[Fault]:
        if self.mass_center and any(self._is_outside(axis, getattr(self.mass_center, axis)) for axis in AXES):
            yield ("mass_center",), "It lies outside the plan."
        for index, line in enumerate(self.lines):
            earlier, other_axis, start = self.lines[:index], across(line.direction), line.start or 0.0
            if self._is_outside(other_axis, line.at):
                yield ("lines", index, "at"), f"The line lies outside the plan. `at` runs along {other_axis}."
            if line.length and any(self._is_outside(line.direction, end) for end in (start, start + line.length)):
                yield ("lines", index, "length"), "The line runs outside the plan. Check its start and length."
            if line.id in (other.id for other in earlier):
                yield ("lines", index, "id"), "Another line has this id. Rename one."
            if any(o.direction == line.direction and abs(o.at - line.at) < SLACK for o in earlier):
                yield ("lines", index, "at"), "Another line is at this position. Make them one line."
            if line.walls and line.stiffness:
                yield ("lines", index, "stiffness"), "Give stiffness or walls, not both."
