"""Where the walls, frames and panels of a line are drawn, and how each is named."""

from collections.abc import Sequence

from shearcheck.model.building import Resisting
from shearcheck.report.drawings.canvas import TINTS, TONES
from shearcheck.result import ElementResult
from shearcheck.units import display

# Between walls whose positions are not given, in feet.
_NOMINAL_GAP = 2.0
_LONGEST_NAME = 14
# A passing wall darkens toward its limit: from each ratio up, its colour in plan and its fill in elevation.
SHADES = {0.0: ("#9ccfae", "#f0f8f2"), 0.6: ("#4f9f6c", "#d5ecdc"), 0.9: ("#114d2c", "#a9d6b8")}


def starts(members: Sequence[Resisting], near: float = 0.0) -> list[float]:
    """Those with no position follow the others."""
    ends = (at + member.length for member in members if (at := member.position) is not None)
    free, found = max(ends, default=near - _NOMINAL_GAP), []
    for member in members:
        if (at := member.position) is None:
            at, free = free + _NOMINAL_GAP, free + _NOMINAL_GAP + member.length
        found.append(at)
    return found


def short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def tag(element: ElementResult) -> str:
    """Status is never shown by colour alone."""
    ratio = display.ratio(element.governing.ratio) if element.governing else ""
    word = "" if element.status == "pass" else element.status.upper()
    return " ".join(filter(None, (f"{short(element.id)}:", word, ratio))).rstrip(":")


def colors(element: ElementResult) -> tuple[str, str]:
    if element.status != "pass":
        return TONES[element.status], TINTS[element.status]
    ratio = (element.governing and element.governing.ratio) or 0.0
    return SHADES[max((least for least in SHADES if least <= ratio), default=0.0)]
