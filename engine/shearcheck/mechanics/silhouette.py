"""What the wind sees of a story and its roof. Positions are across the wind, in feet."""

from collections.abc import Sequence

from shearcheck.mechanics.chords import REACH
from shearcheck.mechanics.spans import Profile

Extent = tuple[float, float]


def uncovered(own: Extent, upper: Extent | None) -> list[Extent]:
    """The parts of a story's width that the story above leaves under a roof."""
    parts = [(own[0], min(own[1], upper[0])), (max(own[0], upper[1]), own[1])] if upper else [own]
    return [(start, end) for start, end in parts if end - start > REACH]


def roof_form(shape: str, is_along_ridge: bool, is_wing: bool) -> str | None:
    """A wing that has the building's roof is taken at its fullest: as a lean-to, and with no hipped end."""
    if shape == "flat":
        return None
    if shape == "monoslope" or (is_wing and is_along_ridge):
        return "shed-end" if is_along_ridge else "shed-face"
    if shape == "hip" and not is_wing:
        return "hip"
    return "gable-end" if is_along_ridge else "slope"


def profiles(form: str, parts: Sequence[Extent], depth: float) -> list[Profile]:
    """The shapes that its load may have. A shed's end may rise to either side."""
    if form == "shed-end":
        return [[(a, b, 0.0, 1.0) for a, b in parts], [(a, b, 1.0, 0.0) for a, b in parts]]
    if form not in ("hip", "gable-end"):
        return [[(a, b, 1.0, 1.0) for a, b in parts]]
    pieces = []
    for a, b in parts:
        ramp = (min(b - a, depth) if form == "hip" else b - a) / 2
        pieces += [(a, a + ramp, 0.0, ramp), (a + ramp, b - ramp, ramp, ramp), (b - ramp, b, ramp, 0.0)]
    return [[piece for piece in pieces if piece[1] - piece[0] > 1e-9]]


def end_zones(parts: Sequence[Extent], width: float) -> list[Profile]:
    """One at each end."""
    (a, b), (c, d) = parts[0], parts[-1]
    return [[(a, min(b, a + width), 1.0, 1.0)], [(max(c, d - width), d, 1.0, 1.0)]]
