"""Shear walls, and the wall types of a schedule."""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import Annotated, TypeVar

from shearcheck.model.fastener import NamedFastener
from shearcheck.model.fields import (
    Choice,
    Count,
    Distance,
    Element,
    Equation,
    Fault,
    Force,
    ForceOrZero,
    Length,
    LineLoad,
    Load,
    Measure,
    Model,
    Movement,
    Name,
    Names,
    Placed,
    Size,
    SizeOrZero,
    Species,
    UnitShear,
    fact,
    required,
    several,
)
from shearcheck.model.hardware import Connectors
from shearcheck.model.lumber import EndPost

# Sums of feet and inches are inexact; this is far below anything a tape can show.
SLACK = 1e-7
# In feet. A wall no higher than this is not counted as a story.
CRIPPLE_HEIGHT = 4.0
WALL_TYPES = Choice("segmented", "perforated", "ftao")


class Opening(Model):
    width: Length = required("Opening width", "L_o")
    height: Length = required("Clear height of the opening", "h_o")
    sill: Distance = fact("Height of the opening's sill; zero if left out", "h_b", default=0.0)
    sheathed: bool = fact("The wall above and below it is sheathed like the rest; true if left out", default=True)


class PointLoad(Model):
    dead: ForceOrZero = required("Dead load", "P")
    at: Distance = required("Distance from the wall's left end", "x")


class SillPlate(Model):
    thickness: Annotated[str, Choice("2x", "3x", "4x", "2-2x", "3-2x")] | None = fact("Sill plate size")
    bolt: Size = required("Anchor bolt diameter", "D")
    spacing: Size = required("Anchor bolt spacing", "s")
    species: Species | None = fact("Sill species, if not that of the framing")
    bolt_capacity: Force | None = fact("Design capacity of one bolt, in place of the table's", "Z'")
    embedment: Size | None = fact("Length of the bolt in the concrete", "h_ef")
    edge_distance: Size | None = fact("Distance from the bolts to the concrete's edge along the sill", "c_1")
    end_distance: Size | None = fact("Distance from the last bolt to the concrete's end", "c_2")
    cut_washers: bool | None = fact("The bolts have cut washers, and no plate washers")
    washer_width: Size | None = fact("Shorter side of the plate washers", "b_w")
    washer_thickness: Size | None = fact("Thickness of the plate washers", "t_w")


class SolePlate(Model):
    fastener: NamedFastener = required("Sole plate nail, such as `16d common`")
    spacing: Size = required("Nail spacing in each row", "s")
    nail_length: Size | None = fact("Length of the nail; the usual one for its size if left out", "ℓ")
    rows: Count = fact("Rows of nails; 1 if left out", "n", default=1.0)
    thickness: Size = required("Actual thickness of the plate", "t")
    subfloor: SizeOrZero = required("Thickness of the floor sheathing that the nail passes through", "t_floor")


class LineCollector(Model):
    capacity: Force | None = fact("Design capacity of the collector and its splices", "F_cap")
    connection: Name | None = fact("The id of the connection that splices it, in place of a capacity")

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("capacity", "connection")


class Collector(LineCollector):
    length: Length | None = fact("Length of the line along which the diaphragm delivers shear", "L_line")
    start: Distance | None = fact("Distance from the start of that line to the wall; the same as its `start`", "x_0")


class WallClaims(Model):
    unit_shear: LineLoad | None = fact("Stated unit shear, for the load that governs", "v_stated")
    seismic_unit_shear: LineLoad | None = fact("Stated seismic unit shear", "v_stated")
    wind_unit_shear: LineLoad | None = fact("Stated wind unit shear", "v_stated")
    hold_down: Load | None = fact("Stated hold-down force, for the load that governs", "T_stated")
    seismic_hold_down: Load | None = fact("Stated seismic hold-down force", "T_stated")
    wind_hold_down: Load | None = fact("Stated wind hold-down force", "T_stated")
    method: Annotated[str, Choice("ASD", "LRFD")] | None = fact(
        "The method that they are for; the project's if left out"
    )


class StatedCapacity(Model):
    seismic: UnitShear | None = fact("Stated seismic unit shear capacity", "v_stated")
    wind: UnitShear | None = fact("Stated wind unit shear capacity", "v_stated")
    level: Annotated[str, Choice("allowable", "factored", "nominal")] = fact(
        "Level of the stated capacity; allowable if left out", default="allowable"
    )


class Alternative(Model):
    label: Name = required("What the drawings call this choice")
    assembly: Name | None = fact("Its assembly, in place of the element's")
    opposite_face: Name | None = fact("Its other face; none if it has an assembly and leaves this out")
    stated_capacity: StatedCapacity | None = fact("Its stated capacity, in place of the element's")
    sill_plate: SillPlate | None = fact("Its anchor bolts, in place of the element's anchorage")
    sole_plate: SolePlate | None = fact("Its nails, in place of the element's anchorage")
    base_connectors: Connectors | None = fact("Its clips or screws at the base, in place of the element's anchorage")
    top_plate: Connectors | None = fact("Its clips or nails at the top, in place of the element's")

    def applied_to(self, model: S) -> S:
        changes = {key: value for key, value in self if value and key != "label"}
        if self.assembly:
            changes["opposite_face"] = self.opposite_face
        if self.sill_plate or self.sole_plate or self.base_connectors:
            changes = dict.fromkeys(("sill_plate", "sole_plate", "base_connectors", "base_capacity")) | changes
        return model.model_copy(update={key: changes[key] for key in changes.keys() & type(model).model_fields.keys()})


class Sheathed(Element):
    """What a wall and a wall type have in common."""

    assembly: Name = required("The assembly on one face")
    opposite_face: Name | None = fact("The assembly on the other face")
    joints_offset: bool | None = fact("Panel joints of the two faces fall on different members")
    hold_down_face: Annotated[str, Choice("inside", "outside")] | None = fact(
        "Face of the end post that carries the hold-down"
    )
    stated_capacity: StatedCapacity | None = fact("The submitter's capacity, to compare with the code's")
    top_plate: Connectors | None = fact("Clips or nails that bring the shear into the top plate")
    base_connectors: Connectors | None = fact(
        "Clips or screws at the base; beside other fasteners, each must take it all"
    )
    toe_nailed: bool | None = fact("Toe-nails carry shear into or out of the wall")
    choices: list[Alternative] = several("The ways in which the drawings let it be built; each must pass")
    unchecked: list[Name] = several("Parts that the drawings give and no rule checks, such as `shear clips`")

    def faults(self) -> Iterator[Fault]:
        yield from self.only_when(self.opposite_face is not None, "with an opposite_face", "joints_offset")
        if self.stated_capacity and not (self.stated_capacity.seismic or self.stated_capacity.wind):
            yield ("stated_capacity",), "Give seismic, wind or both."


S = TypeVar("S", bound=Sheathed)


class WallType(Sheathed):
    sill_plate: SillPlate | None = fact("Anchor bolts, to compare with the stated capacity")
    sole_plate: SolePlate | None = fact("Nails into a wood floor, to compare with the stated capacity")


class Wall(Placed, Sheathed):
    type: Annotated[str, WALL_TYPES] = required("Wall type")
    height: Length = required("Wall height", "h")
    overturning_height: Length | None = fact(
        "Height from the base to where the shear acts; with the floor's depth, or to a gable's mean height", "h_M"
    )
    segments: list[Length] = several("Full-height lengths from left to right", least=1)
    openings: list[Opening] = several("The openings between the segments")
    seismic: Load | None = fact("Seismic shear as given", "V_given")
    wind: Load | None = fact("Wind shear as given", "V_given")
    sharing: Annotated[str, Choice("capacity", "length", "deflection")] | None = fact(
        "How segments share the shear; by capacity if left out"
    )
    hold_down: Names = fact(
        "The hold-down at each end; or two, for left and right; or one for each end of each segment", default=()
    )
    inner_hold_down: Name | None = fact("The hold-down under an upper chord that lands between this wall's ends")
    hold_down_inset: Movement | None = fact("Wall length less the lever arm of the chords", "e")
    dead_load: Annotated[float, Measure("plf", zero=True)] | None = fact("Dead load added at this story", "w_D")
    point_loads: list[PointLoad] = several("Dead loads at points")
    wind_uplift: Annotated[float, Measure("plf", signed=True)] | None = fact(
        "Wind uplift added at this story; at the level of the forces, before dead load", "u_given"
    )
    above: Names = fact("The ids of the walls that stand on this one", default=())
    sheds_shear: bool | None = fact("It is meant to carry less shear than stands on it; the floor takes the rest away")
    support_capacity: Force | None = fact("Design capacity of what carries a chord that stands on no wall", "P_cap")
    sill_plate: SillPlate | None = fact("Anchor bolts into the foundation")
    sole_plate: SolePlate | None = fact("Nails into a wood floor")
    base_capacity: UnitShear | None = fact("Design capacity of clips or screws at the base", "v_base")
    uplift_capacity: UnitShear | None = fact(
        "Design uplift capacity along the plate of a perforated wall, or under one", "t_cap"
    )
    strap_capacity: Force | None = fact("Design capacity of the straps at an FTAO wall's openings", "F_cap")
    strap: Name | None = fact("The coil strap at an FTAO wall's openings, in place of a capacity")
    concrete_capacity: Force | None = fact("Design capacity of each hold-down's anchor in the concrete", "T_a")
    collector: Collector | None = fact("The collector along the wall's line")
    end_post: EndPost | None = fact("The post at each end, such as `(2) 2x6 DF #2`")
    anchor_slip: Movement | None = fact("Vertical movement of the anchorage", "Δ_a")
    deflection_equation: Equation | None = fact("Deflection equation; three-term if left out")
    stated: WallClaims | None = fact("The submitter's forces, to compare with these")

    @property
    def length(self) -> float:
        return math.fsum(self.segments) + math.fsum(opening.width for opening in self.openings)

    @property
    def is_located(self) -> bool:
        """Whether the position of every segment is known."""
        return len(self.openings) == len(self.segments) - 1

    @property
    def position(self) -> float | None:
        return self.collector.start if self.start is None and self.collector else self.start

    @property
    def end_hold_downs(self) -> tuple[str, ...]:
        """A name for each end of each body, from the left."""
        return self.hold_down * (2 * len(self.bodies) // len(self.hold_down)) if self.hold_down else ()

    @property
    def starts(self) -> list[float]:
        gaps = [opening.width for opening in self.openings] or [0.0] * (len(self.segments) - 1)
        return list(accumulate((b + gap for b, gap in zip(self.segments, gaps, strict=False)), initial=0.0))

    @property
    def bodies(self) -> list[tuple[float, float]]:
        """The start and length of each part that overturns on its own."""
        return list(zip(self.starts, self.segments, strict=True)) if self.type == "segmented" else [(0, self.length)]

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.only_when(self.type == "segmented", "to a segmented wall", "sharing")
        if len(self.hold_down) not in (0, 1, 2, ends := 2 * len(self.segments) if self.type == "segmented" else 2):
            each = f", or {ends} for the ends of its segments" if ends > 2 else ""
            yield ("hold_down",), f"Name one hold-down, or two for left and right{each}."
        yield from self.only_when(self.type == "ftao", "to an FTAO wall", "strap_capacity", "strap")
        yield from self.at_most_one("sill_plate", "sole_plate", "base_capacity")
        yield from self.at_most_one("strap", "strap_capacity")
        for index, choice in enumerate(self.choices):
            yield from (
                (("choices", index, *path), why) for path, why in choice.at_most_one("sill_plate", "sole_plate")
            )
        for index, opening in enumerate(self.openings):
            if opening.sill + opening.height > self.height + SLACK:
                yield ("openings", index), "Its sill and height add up to more than the wall's height. Check all three."
        needs_positions = self.type != "segmented" or self.openings or self.point_loads or self.collector
        if needs_positions and not self.is_located:
            count = len(self.segments)
            yield ("openings",), f"List one opening between each two segments: {count - 1} for {count} segments."
        elif self.type == "ftao" and not self.openings:
            yield ("type",), "An FTAO wall needs an opening. Use 'segmented' for a solid wall."
        else:
            yield from self._position_faults()

    def _position_faults(self) -> Iterator[Fault]:
        bodies = self.bodies
        if self.hold_down_inset and self.hold_down_inset >= min(length for _, length in bodies) - SLACK:
            yield ("hold_down_inset",), "It must be less than the length between the hold-downs. Check its unit."
        for index, load in enumerate(self.point_loads):
            if not any(start - SLACK <= load.at <= start + length + SLACK for start, length in bodies):
                yield ("point_loads", index, "at"), "The load is over an opening or past the wall. Put it on a post."
        line, start = self.collector, self.position
        if line and line.start is not None and start is not None and abs(line.start - start) > SLACK:
            yield ("collector", "start"), "This is not the wall's own start. Give one of the two."
        if line and line.length and start is None:
            yield ("collector",), "Give length and start together."
        elif line and line.length and start is not None and start + self.length > line.length + SLACK:
            yield ("collector", "length"), "The wall runs past the end of its line. Check length and start."
