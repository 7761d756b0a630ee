"""Find stacked fractions, which the model cannot read as a part of a line."""

from typing import NamedTuple

import numpy as np

from shearcheck.readers.pdf.recognition.components import Boxes, Integers, find_intersections, pad_boxes


class StackedFraction(NamedTuple):
    """The indices of the components over and under a fraction's bar."""

    numerator: Integers
    denominator: Integers


def find_stacked_fractions(boxes: Boxes, indices: Integers, min_height: float) -> dict[int, StackedFraction]:
    """Return the fractions among the components `indices` of `boxes`, by the index of their bar."""
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    bars = indices[(widths[indices] > 2.5 * heights[indices]) & (widths[indices] > 0.5 * min_height)]
    digits = indices[heights[indices] >= min_height]
    i, j = find_intersections(pad_boxes(boxes[bars], 0, np.minimum(widths[bars], 3 * min_height)), boxes[digits])
    i, j = bars[i], digits[j]
    gaps = np.maximum(boxes[i, 1] - boxes[j, 3], boxes[j, 1] - boxes[i, 3])
    overhangs = np.maximum(boxes[i, 0] - boxes[j, 0], boxes[j, 2] - boxes[i, 2])
    is_digit = (
        (gaps >= 0) & (gaps < 0.45 * heights[j]) & (overhangs < 0.2 * heights[j]) & (widths[i] < 2.4 * heights[j])
    )
    i, j = i[is_digit], j[is_digit]
    is_above, fractions = boxes[j, 1] < boxes[i, 1], {}
    for bar in np.intersect1d(i[is_above], i[~is_above]).tolist():
        numerator, denominator = j[(i == bar) & is_above], j[(i == bar) & ~is_above]
        digit_heights = heights[j[i == bar]]
        if len(numerator) <= len(denominator) + 1 < 4 and digit_heights.max() < 1.25 * digit_heights.min():
            fractions[bar] = StackedFraction(numerator, denominator)
    return fractions
