"""Diaphragms and their chords."""

from collections.abc import Iterator
from typing import Annotated

from shearcheck.model.fields import (
    Between,
    Choice,
    Element,
    Equation,
    Fault,
    Force,
    Length,
    LineLoad,
    Movement,
    Name,
    fact,
    required,
    several,
)
from shearcheck.model.lumber import Lumber
from shearcheck.model.wall import StatedCapacity

Case = Annotated[float, Between(1, 6, whole=True)]


class Chord(Lumber):
    splices: list[Length] = several("Splices of one chord, from the left or only support; both chords are alike")
    splice_slip: Movement | None = fact("Slip of one splice", "Δ_c")
    capacity: Force | None = fact("Design capacity of the chord and its splices", "T_cap")
    connection: Name | None = fact("The id of the connection that splices it, in place of a capacity")

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from self.at_most_one("capacity", "connection")
        if self.splice_slip is not None and not self.splices:
            yield ("splice_slip",), "List the splices that slip."


class DiaphragmType(Element):
    assembly: Name = required("Its assembly")
    case: Case | None = fact("Panel layout case", "case")
    stated_capacity: StatedCapacity | None = fact("The capacity that the schedule states")


class Diaphragm(Element):
    assembly: Name = required("Its assembly")
    support: Annotated[str, Choice("simple", "cantilever")] = required("Support")
    span: Length = required("Span, across the load", "L")
    depth: Length = required("Depth, along the load", "W")
    case: Case | None = fact("Panel layout case", "case")
    seismic: LineLoad | None = fact("Seismic line load as given", "w_given")
    wind: LineLoad | None = fact("Wind line load as given", "w_given")
    chord: Chord | None = fact("Chords")
    deflection_equation: Equation | None = fact("Deflection equation; three-term if left out")
    toe_nailed: bool | None = fact("Toe-nails carry shear out of the diaphragm")
    torsionally_irregular: bool | None = fact("The structure with this cantilever is torsionally irregular")
    open_front: bool | None = fact("The overhang is the open front of the structure")
    deflection_tolerated: bool | None = fact("Calculations show that the diaphragm's deflection can be tolerated")

    def faults(self) -> Iterator[Fault]:
        yield from self.only_when(
            self.support == "cantilever",
            "to a cantilever",
            "torsionally_irregular",
            "open_front",
            "deflection_tolerated",
        )
        for index, splice in enumerate(self.chord.splices if self.chord else ()):
            if splice >= self.span:
                yield ("chord", "splices", index), "The splice is not within the span."
