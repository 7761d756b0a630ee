"""Array operations on bitmaps and boxes: runs, connected components and intersecting pairs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Integers = NDArray[np.intp]
# One row for each box: left, top, right and bottom, in pixels.
Boxes = NDArray[np.float64]


class Runs(NamedTuple):
    """Horizontal runs of set pixels in raster order. `ends` are exclusive."""

    rows: Integers
    starts: Integers
    ends: Integers

    def select(self, selection: Mask) -> Runs:
        return Runs(self.rows[selection], self.starts[selection], self.ends[selection])

    def get_pixels(self) -> tuple[Integers, Integers]:
        """Return the row and the column of every pixel."""
        owners, columns = expand_ranges(self.starts, self.ends)
        return self.rows[owners], columns

    def get_boxes(self) -> Boxes:
        return np.column_stack([self.starts, self.rows, self.ends, self.rows + 1]).astype(float)


def expand_ranges(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """Return, for every integer in the ranges from `starts` to `ends`, the index of its range and the integer."""
    lengths = np.maximum(ends - starts, 0)
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts - lengths.cumsum() + lengths)[owners]


def find_runs(rows: Integers, columns: Integers) -> Runs:
    """Return the runs of the pixels at `rows` and `columns`, which are in raster order."""
    is_first = (np.diff(columns, prepend=-2) != 1) | (np.diff(rows, prepend=-1) != 0)
    return Runs(rows[is_first], columns[is_first], columns[np.roll(is_first, -1)] + 1)


def label_graph(node_count: int, first: Integers, second: Integers) -> Integers:
    """Return each node's connected component, numbered from 0, in the graph with edges from `first` to `second`."""
    parents = np.arange(node_count)
    while len(first):
        parents[np.maximum(first, second)] = np.minimum(first, second)
        while not np.array_equal(grandparents := parents[parents], parents):
            parents = grandparents
        first, second = parents[first], parents[second]
        is_open = first != second
        first, second = first[is_open], second[is_open]
    return np.asarray((parents == np.arange(node_count)).cumsum()[parents] - 1)


def label_runs(runs: Runs) -> Integers:
    """Return the 8-connected component of each run."""
    stride = int(runs.ends.max(initial=0)) + 2
    starts, ends = runs.rows * stride + runs.starts, runs.rows * stride + runs.ends
    edges = expand_ranges(np.searchsorted(ends, starts + stride), np.searchsorted(starts, ends + stride, "right"))
    return label_graph(len(starts), *edges)


def unite_groups(boxes: Boxes, groups: Integers) -> Boxes:
    """Return the bounds of each group of `boxes`. `groups` has each box's group, numbered from 0."""
    bounds = np.full((4, groups.max(initial=-1) + 1), np.inf)
    bounds[2:] = -np.inf
    for side, reduction in enumerate((np.minimum, np.minimum, np.maximum, np.maximum)):
        reduction.at(bounds[side], groups, boxes[:, side])
    return bounds.T


def get_group_quantiles(values: Boxes, groups: Integers, quantile: float) -> Boxes:
    """Return the `quantile` of the `values` of each group. No group may be empty."""
    counts = np.bincount(groups)
    indices = counts.cumsum() - counts + np.rint(quantile * (counts - 1)).astype(int)
    return np.asarray(values[np.lexsort((values, groups))][indices])


def find_intersections(first: Boxes, second: Boxes, tile_size: int = 64) -> tuple[Integers, Integers]:
    """Return the indices in `first` and in `second` of every pair of boxes that intersect."""

    def list_tiles(boxes: Boxes) -> tuple[Integers, Integers]:
        left, top, right, bottom = (boxes // tile_size).astype(np.intp).T
        owners, rows = expand_ranges(top, bottom + 1)
        row_indices, columns = expand_ranges(left[owners], right[owners] + 1)
        return owners[row_indices], rows[row_indices] * 4096 + columns

    (first_owners, first_tiles), (second_owners, second_tiles) = list_tiles(first), list_tiles(second)
    order = np.argsort(second_tiles, kind="stable")
    second_tiles = second_tiles[order]
    entries, matches = expand_ranges(
        np.searchsorted(second_tiles, first_tiles), np.searchsorted(second_tiles, first_tiles, "right")
    )
    i, j = first_owners[entries], second_owners[order[matches]]
    left, top = np.maximum(first[i, 0], second[j, 0]), np.maximum(first[i, 1], second[j, 1])
    is_pair = (left < np.minimum(first[i, 2], second[j, 2])) & (top < np.minimum(first[i, 3], second[j, 3]))
    # A pair is counted only in the tile that has the corner of its intersection.
    is_pair &= top // tile_size * 4096 + left // tile_size == first_tiles[entries]
    return i[is_pair], j[is_pair]


def pad_boxes(boxes: Boxes, x: Boxes | float, y: Boxes | float) -> Boxes:
    return np.column_stack([boxes[:, 0] - x, boxes[:, 1] - y, boxes[:, 2] + x, boxes[:, 3] + y])
