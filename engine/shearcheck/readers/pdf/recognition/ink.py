"""Separate the ink of a rendering into ruling lines and components of the size of characters."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from shearcheck.readers.pdf.recognition.components import (
    Boxes,
    Integers,
    Mask,
    Runs,
    find_intersections,
    find_runs,
    label_runs,
    pad_boxes,
    unite_groups,
)
from shearcheck.readers.pdf.recognition.fractions import StackedFraction
from shearcheck.readers.pdf.recognition.rendering import Rendering

# In points: the largest character, the shortest free ruling line, and the shortest one that joins two others.
_MAX_CHARACTER, _MIN_LINE, _MIN_DIVIDER = 80, 22, 7
_MAX_LINE_THICKNESS = 5


@dataclass
class Ink:
    """`labels` has, for each pixel of a component, 1 more than its index in `boxes`. Lines are boxes too."""

    labels: NDArray[np.int32]
    boxes: Boxes
    pixel_counts: Boxes
    horizontal_lines: Boxes
    vertical_lines: Boxes
    fractions: dict[int, StackedFraction] = field(default_factory=dict)

    def get_mask(self, index: int) -> Mask:
        """Return the pixels of component `index`, within its box."""
        left, top, right, bottom = self.boxes[index].astype(int)
        return np.asarray(self.labels[top:bottom, left:right] == index + 1)

    def split_component(self, index: int, row: int) -> None:
        """Make the pixels of component `index` from image row `row` down a new component."""
        rows, columns = np.nonzero(self.get_mask(index))
        rows, columns = rows + int(self.boxes[index, 1]), columns + int(self.boxes[index, 0])
        is_lower = rows >= row
        parts = unite_groups(Runs(rows, columns, columns + 1).get_boxes(), is_lower.astype(np.intp))
        self.labels[rows[is_lower], columns[is_lower]] = len(self.boxes) + 1
        self.boxes[index], self.pixel_counts[index] = parts[0], (~is_lower).sum()
        self.boxes = np.vstack([self.boxes, parts[1]])
        self.pixel_counts = np.append(self.pixel_counts, is_lower.sum())


def _find_pixels(mask: Mask) -> tuple[Integers, Integers]:
    rows, columns = np.divmod(np.flatnonzero(mask), mask.shape[1])
    return rows, columns


def _get_line_boxes(runs: Runs, scale: float) -> Boxes:
    """Return the box of each thin group of `runs`, and the upper and lower edge of each thick one."""
    labels = label_runs(runs)
    boxes = unite_groups(runs.get_boxes(), labels)
    is_thin = boxes[:, 3] - boxes[:, 1] <= _MAX_LINE_THICKNESS * scale
    # In a thick group, such as a line that touches a filled shape, each of the longest runs is a line.
    is_longest = ~is_thin[labels] & (runs.ends - runs.starts > 0.8 * (boxes[:, 2] - boxes[:, 0])[labels])
    longest = runs.select(is_longest)
    bars = unite_groups(longest.get_boxes(), label_runs(longest))
    is_bar_thin = bars[:, 3] - bars[:, 1] <= _MAX_LINE_THICKNESS * scale
    upper, lower = bars[~is_bar_thin], bars[~is_bar_thin]
    upper[:, 3], lower[:, 1] = upper[:, 1] + 1, lower[:, 3] - 1
    return np.vstack([boxes[is_thin], bars[is_bar_thin], upper, lower])


def _erase_lines(mask: Mask, runs: Runs) -> None:
    """Clear `runs` in `mask`, with the ragged pixels along them that belong to no crossing stroke."""
    rows, columns = runs.get_pixels()
    mask[rows, columns] = False
    for side in (-1, 1):
        near, far = np.clip(rows + side, 0, len(mask) - 1), np.clip(rows + 2 * side, 0, len(mask) - 1)
        mask[near, columns] &= mask[far, columns]


def separate_ink(rendering: Rendering) -> Ink:
    """Return the ruling lines of `rendering`, and the components that remain without them."""
    scale, mask = rendering.scale, rendering.image < rendering.threshold
    runs = find_runs(*_find_pixels(mask))
    labels = label_runs(runs)
    boxes = unite_groups(runs.get_boxes(), labels)
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    fill = np.bincount(labels, runs.ends - runs.starts) / (widths * heights)
    # Only these components may lose straight runs, so that a large letter keeps its stems.
    is_graphic = np.maximum(widths, heights) > _MAX_CHARACTER * scale
    is_graphic |= (np.minimum(widths, heights) > _MIN_LINE * scale) & (widths > 1.5 * heights) & (fill < 0.2)
    is_graphic |= (np.maximum(widths, heights) > _MIN_LINE * scale) & (np.minimum(widths, heights) < 1.6 * scale)
    is_graphic |= (np.minimum(widths, heights) > _MAX_CHARACTER / 2 * scale) & (fill < 0.15)
    graphic = runs.select(is_graphic[labels])
    horizontal = graphic.select(graphic.ends - graphic.starts >= _MIN_LINE * scale)
    rows, columns = graphic.get_pixels()
    order = np.argsort(columns.astype(np.uint16), kind="stable")
    vertical = find_runs(columns[order], rows[order])
    vertical = vertical.select(vertical.ends - vertical.starts >= _MIN_DIVIDER * scale)
    is_horizontal = np.zeros_like(mask)
    is_horizontal[horizontal.get_pixels()] = True
    is_divider = is_horizontal[vertical.starts, vertical.rows] & is_horizontal[vertical.ends - 1, vertical.rows]
    vertical = vertical.select(is_divider | (vertical.ends - vertical.starts >= _MIN_LINE * scale))
    _erase_lines(mask, horizontal)
    _erase_lines(mask.T, vertical)

    pixels = _find_pixels(mask)
    runs = find_runs(*pixels)
    labels = label_runs(runs)
    label_image = np.zeros(mask.shape, np.int32)
    label_image[pixels] = np.repeat(labels + 1, runs.ends - runs.starts)
    return Ink(
        label_image,
        unite_groups(runs.get_boxes(), labels),
        np.bincount(labels, runs.ends - runs.starts).astype(float),
        _get_line_boxes(horizontal, scale),
        _get_line_boxes(vertical, scale)[:, [1, 0, 3, 2]],
    )


def select_characters(ink: Ink, scale: float) -> Integers:
    """Return the components that may be text: no speck, no large drawing and no outline around a mark."""
    widths, heights = (ink.boxes[:, 2:] - ink.boxes[:, :2]).T
    fill = ink.pixel_counts / (widths * heights)
    is_text = (ink.pixel_counts > 2) & (np.minimum(widths, heights) < _MAX_CHARACTER * scale)
    is_text &= (np.maximum(widths, heights) < 4 * _MAX_CHARACTER * scale) & (fill > 0.06)
    outlines = np.flatnonzero(is_text & (fill < 0.5) & (np.minimum(widths, heights) > 6 * scale))
    marks = np.flatnonzero(is_text & (heights > 2.5 * scale))
    i, j = find_intersections(ink.boxes[outlines], ink.boxes[marks])
    i, j = outlines[i], marks[j]
    interiors = pad_boxes(ink.boxes[i], -1, -1)
    is_inside = (ink.boxes[j, :2] >= interiors[:, :2]).all(1) & (ink.boxes[j, 2:] <= interiors[:, 2:]).all(1)
    is_inside &= heights[j] > 0.22 * heights[i]
    for outline, mark in zip(i[is_inside], j[is_inside], strict=True):
        x, y = ((ink.boxes[mark, :2] + ink.boxes[mark, 2:]) / 2 - ink.boxes[outline, :2]).astype(int)
        mask = ink.get_mask(outline)
        # One side of an outline may have been erased as a ruling line.
        sides = (mask[y, :x], mask[y, x:], mask[:y, x], mask[y:, x])
        is_text[outline] &= sum(bool(side.any()) for side in sides) < (3 if fill[outline] < 0.25 else 4)
    return np.flatnonzero(is_text)
