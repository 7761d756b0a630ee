"""Hold-downs, straps, clips and screws: by a maker's model, or with a capacity that is stated."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

from shearcheck.model.fastener import NamedFastener
from shearcheck.model.fields import (
    Between,
    Choice,
    Count,
    Element,
    Fault,
    Force,
    Gravity,
    Measure,
    Model,
    Movement,
    Name,
    Phrased,
    Size,
    SizeOrZero,
    Species,
    Words,
    fact,
    required,
    several,
)
from shearcheck.model.lumber import EndPost


class _FastenerRow(Phrased):
    def read(self, value: Any) -> str:
        text = re.sub(r"\s*[x×]\s*(?=[\d.])", " x ", Words(100).read(value))
        return re.sub(r"\s*(?:#|No\.)\s*", " No. ", text).strip()


class HoldDown(Model):
    model: Name | None = fact("Its name in the catalogue, such as `HDU5` or `(2) CS16`")
    capacity: Force | None = fact("Hold-down capacity, for the project's design method", "T_cap")
    deflection: Movement | None = fact("Hold-down movement at that capacity", "Δ_cap")
    fastener: Annotated[str, _FastenerRow()] | None = fact(
        "Its fasteners as the catalogue names them, such as `0.162 x 2.5`; the weakest if left out"
    )
    screws: Count | None = fact("SDS screws in its post; the catalogue's if left out", "n")
    screw_length: Size | None = fact("Length of those screws", "ℓ")
    rod: Size | None = fact("Diameter of its anchor rod", "D_a")
    anchor_capacity: Force | None = fact("Design capacity of its anchor in the concrete", "T_a")
    bolted: bool | None = fact("The hold-down is bolted through its post")
    bolt: Size | None = fact("Diameter of the bolts through the post", "D")
    position: Annotated[str, Choice("midwall", "corner", "endwall")] | None = fact("Where an embedded strap is")
    stem_wall: Annotated[float, Measure("in", nominal=True)] | None = fact(
        "Width of the concrete at an embedded strap", "w_c"
    )
    cracked: bool | None = fact("That concrete is taken as cracked")
    clear_span: Annotated[float, Measure("in", nominal=True)] | None = fact(
        "Clear span of a strap across a floor", "s_c"
    )
    nails: Count | None = fact("Nails in a coil strap, in both ends together", "n")

    def faults(self) -> Iterator[Fault]:
        if not self.model and not self.capacity:
            yield ("capacity",), "This is required. Add it, or a model."
        yield from self.only_when(
            bool(self.model), "with a model", "fastener", "position", "stem_wall", "cracked", "clear_span", "nails"
        )
        yield from self.only_when(bool(self.model), "with a model", "screws", "screw_length")
        yield from self.only_when(self.bolted is not False, "to a bolted hold-down", "bolt")


class HoldDownType(Element):
    """A row of a hold-down schedule."""

    hold_down: Name = required("The hold-down, with its model and its stated capacity")
    end_post: EndPost | None = fact("The least post that the schedule gives it")
    other_posts: list[EndPost] = several("Posts that the schedule allows in its place; each must pass")
    greatest_capacity: Force | None = fact("The highest of several capacities that the row states", "T_stated")
    post_thickness: Annotated[float, Measure("in")] | None = fact(
        "Least thickness of the post, in place of a size", "t_p"
    )
    species: Species | None = fact("Species of the post, unless it names its own")
    specific_gravity: Gravity | None = fact("Specific gravity of the post, in place of a species", "G")
    unchecked: list[Name] = several("Parts that the schedule gives and no rule checks, such as `hold-down fasteners`")

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("end_post", "post_thickness")
        yield from self.only_when(self.end_post is not None, "with an end_post", "other_posts")
        yield from self.at_most_one("species", "specific_gravity")


class Connectors(Model):
    """A run of clips, screws or nails along a plate."""

    model: Name | None = fact("A clip or screw of the catalogue, such as `A35` or `SDS25412`")
    fastener: NamedFastener | None = fact("A nail through 2x blocking or a 2x plate, in place of a model")
    nail_length: Size | None = fact("Length of that nail; the usual one for its size if left out", "ℓ")
    spacing: Size = required("Spacing in each row", "s")
    rows: Annotated[float, Between(1, 4, whole=True)] = fact(
        "Rows, or faces with clips; 1 if left out", "n", default=1.0
    )
    capacity: Force | None = fact("Design capacity of one, for the project's design method", "Z_cap")
    direction: Annotated[str, Choice("F1", "F2", "G", "H")] | None = fact("The catalogue's direction of load on a clip")
    over_sheathing: SizeOrZero | None = fact(
        "Sheathing under a plate with 1-1/2 in nails; 0 in for none or long nails", "t_s"
    )
    on_sheathing: bool | None = fact("A plate lies over the wall's sheathing, and the length of its nails is not known")
    plate_thickness: Size | None = fact("Actual thickness of the plate at a screw; a 2x if left out", "t")
    toe_nailed: bool | None = fact("The nails are toe-nails")

    def faults(self) -> Iterator[Fault]:
        yield from self.at_most_one("model", "fastener")
        yield from self.at_most_one("fastener", "capacity")
        if not (self.model or self.fastener or self.capacity):
            yield (), "Give a model, a fastener or a capacity."
        yield from self.only_when(self.model is not None, "with a model", "direction", "over_sheathing", "on_sheathing")
        yield from self.only_when(self.model is not None, "with a model", "plate_thickness")
        yield from self.only_when(self.fastener is not None, "to nails", "toe_nailed", "nail_length")
        yield from self.at_most_one("over_sheathing", "on_sheathing")
