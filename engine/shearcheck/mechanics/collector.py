"""Cut a line into stretches, along each of which the shear flow into its collector is constant."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Span = tuple[float, float]
_SAME = 1e-6


class Stretch(NamedTuple):
    """`within` indexes the spans that cover it."""

    start: float
    end: float
    within: list[int]


def stretches(spans: Sequence[Span]) -> list[Stretch]:
    cuts: list[float] = []
    for x in sorted(x for span in spans for x in span):
        if not cuts or x - cuts[-1] > _SAME:
            cuts.append(x)
    return [
        Stretch(a, b, [index for index, (start, end) in enumerate(spans) if start < (a + b) / 2 < end])
        for a, b in pairwise(cuts)
    ]


def nearest(x: float, spans: Sequence[Span]) -> list[int]:
    """The spans that hold a point, or else those nearest to it."""
    distances = [max(start - x, x - end, 0.0) for start, end in spans]
    return [index for index, distance in enumerate(distances) if distance <= min(distances) + _SAME]
