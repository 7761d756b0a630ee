"""The spans of a diaphragm between its wall lines. Positions are across the load, in feet."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

_SAME = 1e-6


class Bay(NamedTuple):
    """`left` and `right` index the lines. An overhang has only one of them."""

    start: float
    end: float
    left: int | None
    right: int | None


def bays(lines: Sequence[float], width: float) -> list[Bay]:
    """`lines` are in rising order."""
    stops = [(0.0, None), *((at, index) for index, at in enumerate(lines)), (width, None)]
    return [Bay(a, b, left, right) for (a, left), (b, right) in pairwise(stops) if b - a > _SAME] if lines else []


def reactions(x: float, lines: Sequence[float]) -> dict[int, float]:
    """How a point load on simple spans is shared. One past the outermost line levers against the next."""
    if len(lines) < 2:
        return dict.fromkeys(range(len(lines)), 1.0)
    right = next((index for index in range(1, len(lines)) if x <= lines[index]), len(lines) - 1)
    share = (x - lines[right - 1]) / (lines[right] - lines[right - 1])
    return {index: part for index, part in ((right - 1, 1 - share), (right, share)) if abs(part) > _SAME}


# Pieces of a line load, each with its start, its end and its size at both.
Profile = Sequence[tuple[float, float, float, float]]
_STRIPS = 24


def _strips(profile: Profile, lines: Sequence[float]) -> list[tuple[float, float]]:
    """The load as points that add up to 1. No strip crosses a line."""
    points = []
    for start, end, first, last in profile:
        cuts = {start + (end - start) * step / _STRIPS for step in range(_STRIPS + 1)}
        for a, b in pairwise(sorted(cuts.union(at for at in lines if start < at < end))):
            left, right = (first + (last - first) * (x - start) / (end - start) for x in (a, b))
            if left + right > 0:
                points.append((a + (b - a) * (left + 2 * right) / (3 * (left + right)), (left + right) * (b - a)))
    total = math.fsum(size for _, size in points)
    return [(x, size / total) for x, size in points]


def centroid(profile: Profile) -> float:
    return math.fsum(x * size for x, size in _strips(profile, ()))


def line_shares(profile: Profile, lines: Sequence[float]) -> list[float]:
    shares = [0.0] * len(lines)
    for x, size in _strips(profile, lines):
        for index, share in reactions(x, lines).items():
            shares[index] += share * size
    return shares


def even_share(profile: Profile, bay: Bay) -> float:
    """The share of a load that, spread evenly over a bay, gives no less shear or moment there."""
    return _even_share(tuple(profile), bay)


# No change to a wall moves a line, so each trial of a remedy asks the same again.
@lru_cache(maxsize=1024)
def _even_share(profile: Profile, bay: Bay) -> float:
    length = bay.end - bay.start
    points = _strips(profile, (bay.start, (bay.start + bay.end) / 2, bay.end))
    loads = [((x - bay.start) / length, size) for x, size in points if bay.start < x < bay.end]
    whole, right = math.fsum(size for _, size in loads), math.fsum(at * size for at, size in loads)
    if bay.left is None or bay.right is None:
        return max(whole, 2 * (whole - right if bay.left is None else right))
    sections = (step / _STRIPS for step in range(1, _STRIPS))
    moment = max(math.fsum(size * min(at * (1 - x), x * (1 - at)) for at, size in loads) for x in sections)
    return max(2 * right, 2 * (whole - right), 8 * moment)
