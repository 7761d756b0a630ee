"""A rectangular grid of nails that resists a moment about its centre."""

import math
from typing import NamedTuple


class Grid(NamedTuple):
    polar_moment: float
    mean_radius: float
    largest_radius: float


def grid(columns: int, rows: int, column_spacing: float, row_spacing: float) -> Grid:
    radii = [
        math.hypot((column - (columns - 1) / 2) * column_spacing, (row - (rows - 1) / 2) * row_spacing)
        for column in range(columns)
        for row in range(rows)
    ]
    return Grid(math.fsum(radius**2 for radius in radii), math.fsum(radii) / len(radii), max(radii))
