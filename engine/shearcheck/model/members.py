"""Connections, members in shear, and sheathing and studs under wind pressure."""

from collections.abc import Iterator
from typing import Annotated

from shearcheck.model.fastener import NamedFastener
from shearcheck.model.fields import (
    Between,
    Choice,
    Count,
    Element,
    Fault,
    Force,
    Gravity,
    Length,
    Load,
    Measure,
    Model,
    Name,
    Pressure,
    Size,
    SizeOrZero,
    Species,
    Stress,
    fact,
    required,
)
from shearcheck.model.wall import SLACK

Duration = Annotated[float, Between(0.9, 1.6)]


class Joined(Model):
    thickness: Size = required("Actual thickness, along the fastener", "t")
    material: Annotated[str, Choice("lumber", "osb", "structural-i", "plywood")] = fact(
        "Material; lumber if left out", default="lumber"
    )
    species: Species | None = fact("Species")
    specific_gravity: Gravity | None = fact("Specific gravity, in place of a species", "G")
    angle: Annotated[float, Measure("deg", zero=True)] = fact("Angle of load to grain; 0 if left out", "θ", 0.0)
    width: Size | None = fact("Actual width, across the rows", "w")
    edge_distance: Size | None = fact("Least distance from a bolt to an edge, as the load reverses", "e")
    tension_strength: Stress | None = fact("Tension design value, adjusted for all but load duration", "F_t")
    shear_strength: Stress | None = fact("Shear design value, adjusted for all but load duration", "F_v")

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("species", "specific_gravity")
        yield from self.only_when(self.material == "lumber", "to lumber", "species", "specific_gravity")
        if self.angle > 90:
            yield ("angle",), "Give an angle from 0 to 90 deg."


class Connection(Element):
    fastener: NamedFastener | None = fact("Nail, such as `16d common`")
    bolt: Size | None = fact("Bolt diameter, in place of a nail", "D")
    rows: Count = fact("Rows of fasteners along the load; 1 if left out", "n_row", default=1.0)
    per_row: Count = required("Fasteners in each row, on one side of a splice", "n_i")
    main: Joined = required("The member that holds the point")
    side: Joined = required("The member under the head")
    seismic: Load | None = fact("Seismic force as given", "P_given")
    wind: Load | None = fact("Wind force as given", "P_given")
    spacing: Size | None = fact("Bolt spacing in a row", "s")
    row_spacing: Size | None = fact("Spacing between rows of bolts", "s_row")
    end_distance: Size | None = fact("End distance of the bolts", "s_end")
    hole: Size | None = fact("Bolt hole diameter", "D_h")
    group_factor: Annotated[float, Between(0.1, 1)] | None = fact("Group action factor of the bolts", "C_g")
    load_duration: Duration | None = fact("Load duration factor, in place of that for wind and earthquake", "C_D")
    nailing: Annotated[str, Choice("face", "toe", "end-grain")] | None = fact("How nails are driven; face if left out")
    parallel_value: Force | None = fact("Tabulated value of one bolt along the grain, in place of yield modes", "Z_∥")
    perpendicular_value: Force | None = fact("Tabulated value of one bolt across the grain", "Z_⊥")

    def faults(self) -> Iterator[Fault]:
        if (self.fastener is None) == (self.bolt is None):
            yield ("fastener",), "Give either a fastener (a nail) or a bolt diameter."
        bolted = ("spacing", "row_spacing", "end_distance", "hole", "group_factor", "parallel_value")
        yield from self.only_when(self.bolt is not None, "to bolts", *bolted)
        yield from self.only_when(self.bolt is None, "to nails", "nailing")
        yield from self.only_when(self.parallel_value is not None, "with a parallel_value", "perpendicular_value")
        if self.hole and self.bolt and self.hole < self.bolt:
            yield ("hole",), "The hole is smaller than the bolt."
        for key, member in (("main", self.main), ("side", self.side)):
            if member.width and member.width <= (self.rows - 1) * (self.row_spacing or 0) + (self.bolt or 0):
                yield (key, "width"), "The rows of bolts do not fit in this width."
            if member.edge_distance and self.bolt is None:
                yield (key, "edge_distance"), "This applies only to bolts."
            elif member.edge_distance and member.width and member.angle == 0:
                spare = member.width - (self.rows - 1) * (self.row_spacing or 0)
                if 2 * member.edge_distance > spare + SLACK:
                    yield (key, "edge_distance"), "The bolts cannot be this far from both edges in this width."


class Member(Element):
    width: Size = required("Actual width", "b")
    depth: Size = required("Actual depth", "d")
    shear_strength: Stress = required("Shear design value, adjusted for all but load duration", "F_v")
    seismic: Load | None = fact("Seismic shear as given", "V_given")
    wind: Load | None = fact("Wind shear as given", "V_given")
    notch: Size | None = fact("Depth of an end notch on the tension face", "notch")
    material: Annotated[str, Choice("sawn", "glulam", "composite")] | None = fact("Kind of wood, for the notch limit")
    effective_depth: Size | None = fact("At a connection: depth less the unloaded edge distance", "d_e")
    end_distance: SizeOrZero | None = fact("Distance from that connection to the member's end", "x")
    load_duration: Duration | None = fact("Load duration factor, in place of that for wind and earthquake", "C_D")

    def faults(self) -> Iterator[Fault]:
        if (self.notch is None) == (self.effective_depth is None):
            yield ("notch",), "Give either a notch or an effective_depth."
        yield from self.only_when(self.effective_depth is not None, "with an effective_depth", "end_distance")
        if (self.notch or 0) >= self.depth or (self.effective_depth or 0) > self.depth:
            yield ("depth",), "The notch or the effective depth does not fit in this depth."


class WindPanel(Element):
    surface: Annotated[str, Choice("wall", "roof")] = required("Where it is")
    grade: Name | None = fact("Span rating such as `24/16` or `24 oc`, or a siding such as `hardboard lap`")
    direction: Annotated[str, Choice("across", "along")] | None = fact("Strong axis, relative to the supports")
    support_spacing: Size | None = fact("Support spacing", "s")
    osb_or_four_ply: bool | None = fact("The panel is OSB, or plywood of four or more plies")
    nominal_capacity: Annotated[float, Measure("psf")] | None = fact("Nominal capacity from the printed table", "p_n")
    wind: Pressure = required("Wind pressure as given", "p_given")


class Stud(Element):
    size: Annotated[str, Choice("2x4", "2x6", "2x8", "2x10", "2x12")] = required("Stud size")
    spacing: Size = required("Stud spacing", "s")
    height: Length = required("Stud span", "L")
    bending_strength: Stress = required("Bending design value, with its size factor", "F_b")
    wind: Pressure = required("Wind pressure as given", "p_given")
    assembly: Name | None = fact("The assembly on the outside face")
    interior_gypsum: Size | None = fact("Thickness of gypsum board on the inside face", "t_gyp")
