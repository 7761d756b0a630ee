"""One pier of a wood structural panel portal frame, and a maker's shear panel."""

from collections.abc import Iterator
from typing import Annotated

from shearcheck.model.fastener import NamedFastener
from shearcheck.model.fields import (
    Choice,
    Count,
    Fault,
    Force,
    ForceOrZero,
    Length,
    Load,
    Measure,
    Model,
    Placed,
    Size,
    Species,
    Stiffness,
    Stress,
    fact,
    required,
)
from shearcheck.model.wall import SLACK


class PortalPanel(Model):
    material: Annotated[str, Choice("osb", "plywood")] | None = fact("Panel material")
    thickness: Size | None = fact("Panel thickness", "t")
    effective_thickness: Annotated[float, Measure("in")] | None = fact("Effective thickness in bending", "t_e")
    bending_strength: Stress | None = fact("Edgewise bending strength, before load duration", "F_b")
    shear_strength: Annotated[float, Measure("lb/in")] | None = fact(
        "Shear through the thickness, before load duration", "F_vtv"
    )


class EdgeNails(Model):
    rows: Count = required("Rows of nails along the pier's edge", "n")
    spacing: Annotated[float, Measure("in")] = required("Nail spacing in each row", "s")


class NailGroup(Model):
    columns: Count | None = fact("Columns of nails", "n_x")
    rows: Count | None = fact("Rows of nails", "n_y")
    spacing: Size | None = fact("Spacing of the grid", "s")
    row_spacing: Size | None = fact("Spacing of the rows, if it differs", "s_y")
    moment: Annotated[float, Measure("lb*ft", zero=True)] | None = fact("Stated moment capacity, for no grid", "M")

    def faults(self) -> Iterator[Fault]:
        grid = (self.columns, self.rows, self.spacing)
        if any((*grid, self.row_spacing)) if self.moment is not None else not all(grid):
            yield (), "Give columns, rows and spacing, or else a moment."
        elif self.columns == self.rows == 1:
            yield (), "One nail carries no moment. Give the whole grid."


class SillBolts(Model):
    count: Count = required("Anchor bolts in the pier", "n")
    diameter: Size = required("Anchor bolt diameter", "D")
    plate: Annotated[str, Choice("2x", "3x", "2-2x", "3-2x")] = required("Sill plates that the bolt bears on")


class Header(Model):
    span: Length = required("Clear span of the header", "L_h")
    width: Size = required("Net width of the header", "b_h")
    depth: Size = required("Net depth of the header", "d_h")


class Narrow(Placed):
    """A lone pier that has no segments."""

    @property
    def length(self) -> float:
        return float(vars(self)["width"])

    @property
    def position(self) -> float | None:
        return self.start


class Panel(Narrow):
    width: Size = required("Panel width", "W")
    height: Annotated[float, Measure("ft", nominal=True)] = required("Panel height", "H")
    seismic: Load | None = fact("Seismic shear on this panel as given", "V_given")
    wind: Load | None = fact("Wind shear on this panel as given", "V_given")
    seismic_capacity: Force | None = fact("The maker's seismic shear capacity, for the project's method", "V_cap")
    wind_capacity: Force | None = fact("The maker's wind shear capacity, for the project's method", "V_cap")
    stiffness: Stiffness | None = fact("The maker's shear over its drift", "k")


class PortalFrame(Narrow):
    width: Size = required("Pier width", "W")
    height: Annotated[float, Measure("ft", nominal=True)] = required("Frame height", "H")
    seismic: Load | None = fact("Seismic shear on this pier as given", "V_given")
    wind: Load | None = fact("Wind shear on this pier as given", "V_given")
    hold_down_capacity: ForceOrZero | None = fact("Allowable hold-down load; 0 lb for none", "T_hd")
    header_strap_capacity: ForceOrZero | None = fact("Allowable header strap load", "T_strap")
    panel: PortalPanel | None = fact("The panel: its material and thickness, or its design values")
    fastener: NamedFastener | None = fact("Nail, such as `8d common`")
    species: Species | None = fact("Framing species")
    nail_capacity: Force | None = fact("Lateral value of one nail, before load duration", "Z")
    nail_method: Annotated[str, Choice("average", "critical")] = fact(
        "The nail that is taken to its limit; average if left out", default="average"
    )
    edge_nails: EdgeNails | None = fact("Nails that carry the shear")
    header_nails: NailGroup | None = fact("Nails into the header")
    sill_nails: NailGroup | None = fact("Nails into the sill plates")
    sill_bolts: SillBolts | None = fact("Anchor bolts")
    base_shear_capacity: Force | None = fact("Allowable shear of the base connection, in place of bolts", "V_base")
    stiffness: Stiffness | None = fact("Stiffness of this pier from tests; for drift and sharing", "k")
    prescriptive: bool | None = fact("The frame is also claimed as prescriptive bracing under the IBC")
    header: Header | None = fact("The header, for the prescriptive limits")

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("sill_bolts", "base_shear_capacity")
        for key, group in (("header_nails", self.header_nails), ("sill_nails", self.sill_nails)):
            if group and group.columns and group.rows and group.spacing:
                if (group.columns - 1) * group.spacing > self.width + SLACK:
                    yield (key, "columns"), "The grid is wider than the pier."
                depth = self.header.depth if self.header and key == "header_nails" else self.height / 2
                if (group.rows - 1) * (group.row_spacing or group.spacing) > depth + SLACK:
                    yield (key, "rows"), "The grid is deeper than the member that it is nailed to."
