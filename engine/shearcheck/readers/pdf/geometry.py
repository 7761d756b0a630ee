"""Boxes and points on a page, with y running down."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from shearcheck.locations import Box

Point = tuple[float, float]
Matrix = tuple[float, float, float, float, float, float]
UNBOUNDED: Box = (-1e9, -1e9, 1e9, 1e9)


def transform_point(matrix: Matrix, x: float, y: float) -> Point:
    a, b, c, d, e, f = matrix
    return a * x + c * y + e, b * x + d * y + f


def multiply_matrices(first: Matrix, second: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    p, q, r, s, _, _ = second
    return (a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, *transform_point(second, e, f))


@cache
def make_rotation(angle: int) -> Matrix:
    """Return the matrix that makes text at `angle` degrees run from left to right."""
    cos, sin = round(math.cos(math.radians(angle)), 12), round(math.sin(math.radians(angle)), 12)
    return cos, -sin, sin, cos, 0, 0


def get_bounds(points: Iterable[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def transform_box(box: Box, matrix: Matrix) -> Box:
    left, top, right, bottom = box
    a, b, c, d, e, f = matrix
    if (b or c) and (a or d):
        return get_bounds(transform_point(matrix, x, y) for x in (left, right) for y in (top, bottom))
    # A rotation by a multiple of 90 degrees maps opposite corners to opposite corners.
    x0, x1 = a * left + c * top + e, a * right + c * bottom + e
    y0, y1 = b * left + d * top + f, b * right + d * bottom + f
    return x0 if x0 < x1 else x1, y0 if y0 < y1 else y1, x1 if x0 < x1 else x0, y1 if y0 < y1 else y0


def rotate_box(box: Box, angle: int) -> Box:
    return transform_box(box, make_rotation(angle)) if angle % 360 else box


def unite_boxes(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def intersect_boxes(a: Box, b: Box) -> Box:
    return max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])


def get_area(box: Box) -> float:
    return max(box[2] - box[0], 0) * max(box[3] - box[1], 0)


def get_x_overlap(a: Box, b: Box) -> float:
    """Return the horizontal overlap of `a` and `b`. A negative value is the gap between them."""
    return min(a[2], b[2]) - max(a[0], b[0])


def get_y_overlap(a: Box, b: Box) -> float:
    return min(a[3], b[3]) - max(a[1], b[1])


def boxes_intersect(a: Box, b: Box) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def expand_box(box: Box, by: float) -> Box:
    return box[0] - by, box[1] - by, box[2] + by, box[3] + by


def get_center(box: Box) -> Point:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def contains_point(box: Box, point: Point) -> bool:
    return box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3]


def is_box_within(inner: Box, outer: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def polygon_contains(corners: Sequence[Point], point: Point) -> bool:
    x, y = point
    sides = zip(corners, [*corners[1:], corners[0]], strict=True)
    return (
        sum((y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0) for (x0, y0), (x1, y1) in sides) % 2 > 0
    )


def segment_crosses_box(start: Point, end: Point, box: Box) -> bool:
    """Return whether the diagonal segment from `start` to `end` passes through `box`."""
    (x0, y0), (x1, y1) = start, end
    sides = {(x1 - x0) * (y - y0) > (y1 - y0) * (x - x0) for x in box[::2] for y in box[1::2]}
    return len(sides) > 1 and boxes_intersect(get_bounds((start, end)), box)


def cluster_values(values: Iterable[float], tolerance: float) -> list[float]:
    """Return the smallest value of each cluster of `values` that are within `tolerance` of it."""
    clusters: list[float] = []
    for value in sorted(values):
        if not clusters or value - clusters[-1] > tolerance:
            clusters.append(value)
    return clusters


class SpatialIndex[T]:
    """A grid index of items by bounding box."""

    def __init__(self) -> None:
        self._tiles: dict[tuple[int, int], list[T]] = defaultdict(list)

    def _iter_keys(self, box: Box) -> Iterator[tuple[int, int]]:
        left, top, right, bottom = (int(value // 64) for value in intersect_boxes(box, (-15e3, -15e3, 15e3, 15e3)))
        return ((x, y) for x in range(left, right + 1) for y in range(top, bottom + 1))

    def add(self, box: Box, item: T) -> None:
        for key in self._iter_keys(box):
            self._tiles[key].append(item)

    def get_at(self, point: Point) -> Sequence[T]:
        return self._tiles.get((int(point[0] // 64), int(point[1] // 64)), ())

    def query(self, box: Box) -> Iterator[T]:
        return (item for key in self._iter_keys(box) for item in self._tiles.get(key, ()))
