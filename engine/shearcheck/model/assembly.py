"""Sheathing with its fastening and framing."""

from collections.abc import Iterator
from typing import Annotated

from shearcheck.model.fastener import NamedFastener
from shearcheck.model.fields import (
    Between,
    Choice,
    Count,
    Fault,
    Gravity,
    Model,
    Movement,
    Size,
    Species,
    Stiffness,
    fact,
    required,
)

PANELS = ("wsp", "structural-i", "plywood-siding")
LUMBER = ("horizontal-lumber", "diagonal-lumber", "double-diagonal-lumber", "vertical-lumber")
SHEATHINGS = Choice(
    *PANELS,
    "particleboard",
    "fiberboard",
    "gypsum-wallboard",
    "gypsum-wallboard-two-ply",
    "gypsum-sheathing",
    "gypsum-sheathing-2x8",
    "gypsum-lath",
    "gypsum-lath-staggered",
    "cement-plaster",
    *LUMBER,
)


class Assembly(Model):
    sheathing: Annotated[str, SHEATHINGS] = required("Sheathing")
    panel: Annotated[str, Choice("osb", "plywood")] | None = fact("Panel material")
    plies: Annotated[float, Between(3, 11, whole=True)] | None = fact("Layers in the plywood", "plies")
    thickness: Size | None = fact("Sheathing thickness", "t")
    over_gypsum: Size | None = fact("Thickness of gypsum board under the panel", "t_gyp")
    fastener: NamedFastener | None = fact("Fastener, such as `8d common`")
    fastener_length: Size | None = fact("Fastener length; needed for staples and short nails", "ℓ")
    staple_crown: Size | None = fact("Staple crown", "crown")
    edge_spacing: Size | None = fact("Fastener spacing at panel edges", "s_e")
    field_spacing: Size | None = fact("Fastener spacing in the field", "s_f")
    boundary_spacing: Size | None = fact("Fastener spacing at diaphragm boundaries", "s_b")
    fastener_lines: Annotated[float, Between(1, 3, whole=True)] | None = fact(
        "Lines of fasteners; 2 or 3 make a high-load diaphragm", "lines"
    )
    base_ply_spacing: Size | None = fact("Nail spacing in the base ply of two-ply gypsum", "s_base")
    framing_spacing: Size | None = fact("Stud or joist spacing", "s_stud")
    blocked: bool | None = fact("All panel edges are blocked")
    long_side: Annotated[str, Choice("vertical", "horizontal")] | None = fact("Direction of a wall panel's long side")
    edge_framing: Annotated[str, Choice("2x", "3x", "4x", "2-2x")] | None = fact("Framing at adjoining panel edges")
    species: Species | None = fact("Framing species")
    specific_gravity: Gravity | None = fact("Specific gravity of the framing, in place of a species", "G")
    moisture: Annotated[str, Choice("dry", "wet")] | None = fact("Framing when built; `wet` is over 19 % moisture")
    adhesive: bool | None = fact("Adhesive attaches the wall sheathing")
    board: Annotated[str, Choice("1x6", "1x8", "2x6", "2x8")] | None = fact("Size of lumber sheathing")
    nails_per_support: Count | None = fact("Nails in each board at each support", "n_s")
    nails_per_end: Count | None = fact("Nails in each board at a boundary", "n_b")
    ga: Stiffness | None = fact("Apparent shear stiffness, final, in place of the table's", "G_a")
    fastener_slip: Movement | None = fact("Slip of one fastener, in place of the table's", "e_n")

    def faults(self) -> Iterator[Fault]:
        lumber = self.sheathing in LUMBER
        yield from self.at_most_one("species", "specific_gravity")
        yield from self.only_when(self.sheathing in PANELS, "to plywood and OSB", "panel", "plies", "over_gypsum")
        yield from self.only_when(self.panel != "osb", "to plywood", "plies")
        yield from self.only_when(self.sheathing.endswith("two-ply"), "to two-ply gypsum", "base_ply_spacing")
        yield from self.only_when(lumber, "to lumber sheathing", "board", "nails_per_support", "nails_per_end")
