"""Group the components of a rendering into lines of text, which never cross a ruling line."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import rotate_box
from shearcheck.readers.pdf.recognition.components import (
    Boxes,
    Integers,
    Mask,
    find_intersections,
    get_group_quantiles,
    label_graph,
    pad_boxes,
    unite_groups,
)
from shearcheck.readers.pdf.recognition.fractions import find_stacked_fractions
from shearcheck.readers.pdf.recognition.ink import Ink, select_characters

# The widest gap within a line, as a multiple of the height of its capitals.
_MAX_GAP = 1.3
# The least height of a capital, in points.
MIN_HEIGHT = 2.4


@dataclass(eq=False)
class TextLine:
    """`box` is in pixels of the image rotated by `angle`, from the top of the capitals to the baseline."""

    components: Integers
    box: Box
    angle: int

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @property
    def aspect(self) -> float:
        """The length as a multiple of the height, which is about the number of characters."""
        return (self.box[2] - self.box[0]) / self.height

    @property
    def image_box(self) -> Box:
        return rotate_box(self.box, -self.angle)


class _Chains(NamedTuple):
    """`groups` has the chain of each component. `gaps` has each component's distance to its nearest linked one."""

    groups: Integers
    gaps: Boxes


def rotate_boxes(boxes: Boxes, angle: int) -> Boxes:
    """Return `boxes` in the frame where text at `angle`, a multiple of 90, is upright."""
    for _ in range(angle // 90 % 4):
        boxes = boxes[:, [1, 2, 3, 0]] * [1, -1, 1, -1]
    return boxes


def _is_separated(first: Boxes, second: Boxes, dividers: Boxes) -> Mask:
    """Return, for each pair of boxes, whether one of the vertical `dividers` passes between them."""
    y = (np.maximum(first[:, 1], second[:, 1]) + np.minimum(first[:, 3], second[:, 3])) / 2
    left, right = np.minimum(first[:, 2], second[:, 2]) - 1, np.maximum(first[:, 0], second[:, 0]) + 1
    result = np.zeros(len(first), bool)
    result[find_intersections(np.column_stack([left, y - 0.5, right, y + 0.5]), dividers)[0]] = True
    return result


def _link_components(boxes: Boxes, dividers: Boxes, min_height: float) -> _Chains:
    """Return the chains of `boxes` that are side by side and of similar height."""
    heights = boxes[:, 3] - boxes[:, 1]
    tall = np.flatnonzero(heights >= min_height)
    reaches = pad_boxes(boxes[tall], 0, -0.3 * heights[tall])
    reaches[:, 2] += _MAX_GAP * heights[tall]
    i, j = (tall[indices] for indices in find_intersections(reaches, boxes[tall]))
    smaller, larger = np.minimum(heights[i], heights[j]), np.maximum(heights[i], heights[j])
    overlaps = np.minimum(boxes[i, 3], boxes[j, 3]) - np.maximum(boxes[i, 1], boxes[j, 1])
    is_link = (boxes[i, 0] < boxes[j, 0]) & (larger < 1.55 * smaller) & (overlaps > 0.68 * smaller)
    i, j = i[is_link], j[is_link]
    is_link = ~_is_separated(boxes[i], boxes[j], dividers)
    i, j = i[is_link], j[is_link]
    gaps = np.full(len(boxes), np.inf)
    for ends in (i, j):
        np.minimum.at(gaps, ends, np.maximum(boxes[j, 0] - boxes[i, 2], 0))
    return _Chains(label_graph(len(boxes), i, j), gaps)


def _measure_lines(boxes: Boxes, groups: Integers) -> Boxes:
    """Return the box of each group from the top of its capitals to its baseline, ignoring punctuation."""
    lines, heights = unite_groups(boxes, groups), boxes[:, 3] - boxes[:, 1]
    is_letter = heights >= 0.6 * get_group_quantiles(heights, groups, 0.85)[groups]
    lines[:, 3] = -get_group_quantiles(-boxes[is_letter, 3], groups[is_letter], 0.5)
    is_letter &= boxes[:, 3] >= lines[groups, 3] - 0.2 * heights
    lines[:, 1] = -get_group_quantiles(-boxes[is_letter, 1], groups[is_letter], 0.7)
    lines[:, 1] = np.minimum(lines[:, 1], lines[:, 3] - 1)
    return lines


def _score_chains(boxes: Boxes, chains: _Chains) -> Boxes:
    """Return, for each component, the length of its chain in characters, discounted by the gaps."""
    widths, heights = (boxes[:, 2:] - boxes[:, :2]).T
    scores = np.minimum(widths / heights, 2) * np.exp(-4 * chains.gaps / heights)
    return np.bincount(chains.groups, scores)[chains.groups].astype(float)


def _split_touching_lines(ink: Ink, indices: Integers, min_height: float) -> Integers:
    """Split each component that joins letters of two lines. Return `indices` with the new components."""
    boxes, component_count = ink.boxes[indices], len(ink.boxes)
    groups = _link_components(boxes, ink.vertical_lines, min_height).groups
    lines = _measure_lines(boxes, groups)
    is_outlier = boxes[:, 3] - boxes[:, 1] > 1.4 * (lines[:, 3] - lines[:, 1])[groups]
    lines = lines[(np.bincount(groups) > 1) & (lines[:, 2] - lines[:, 0] > 1.5 * (lines[:, 3] - lines[:, 1]))]
    heights = lines[:, 3] - lines[:, 1]
    i, j = find_intersections(pad_boxes(lines, 0.8 * heights, -0.3 * heights), boxes)
    above, below = (lines[i, 1] - boxes[j, 1]) / heights[i], (boxes[j, 3] - lines[i, 3]) / heights[i]
    is_joined = (np.maximum(above, below) > 0.95) & (np.minimum(above, below) > -0.45) & (above + below < 4.5)
    is_joined &= (np.bincount(groups)[groups[j]] < 4) | is_outlier[j]
    for component, first in zip(*np.unique(j[is_joined], return_index=True), strict=True):
        line, is_upper = i[is_joined][first], below[is_joined][first] > 0.95
        start = int(lines[line, 3] if is_upper else lines[line, 1] - 0.5 * heights[line])
        profile = ink.get_mask(indices[component]).sum(1)[start - int(boxes[component, 1]) :]
        if len(profile := profile[: int(0.5 * heights[line]) + 1]) and indices[component] not in ink.fractions:
            ink.split_component(indices[component], start + int(profile.argmin()))
    return np.concatenate([indices, np.arange(component_count, len(ink.boxes))])


def _attach_fragments(boxes: Boxes, groups: Integers, dividers: Boxes, min_height: float) -> Integers:
    """Return `groups` with punctuation, superscripts and other short chains merged into the line beside them."""
    lines = _measure_lines(boxes, groups)
    heights, centers = lines[:, 3] - lines[:, 1], (lines[:, 1] + lines[:, 3]) / 2
    lengths = lines[:, 2] - lines[:, 0]
    weights = heights * np.sqrt(np.minimum(lengths / heights, 9) + 1)
    hosts = np.flatnonzero(heights >= min_height)
    i, j = find_intersections(pad_boxes(lines[hosts], _MAX_GAP * heights[hosts], 0.4 * heights[hosts]), lines)
    i = hosts[i]
    offsets, ratios = (centers[j] - centers[i]) / heights[i], heights[j] / heights[i]
    is_fragment = (ratios < 0.8) & (lengths[j] < np.minimum(5 * heights[i], lengths[i] + heights[i]))
    is_fragment &= (offsets > -0.85) & (offsets < 0.75) & ((ratios < 0.45) | (lines[j, 3] > lines[i, 1]))
    is_aligned = (np.abs(offsets) < 0.3) & (ratios < 1.8) & (ratios > 0.6) & ((weights[i] > weights[j]) | (i < j))
    is_pair = (is_fragment | is_aligned) & (i != j)
    i, j, offsets = i[is_pair], j[is_pair], offsets[is_pair]
    is_pair = ~_is_separated(lines[i], lines[j], dividers)
    i, j, offsets = i[is_pair], j[is_pair], offsets[is_pair]
    gaps = np.maximum(np.maximum(lines[j, 0] - lines[i, 2], lines[i, 0] - lines[j, 2]), 0) / heights[i]
    order = np.argsort(np.abs(offsets - 0.1) + 0.1 * gaps - 0.3 * np.log(heights[i]), kind="stable")
    nearest = order[np.unique(j[order], return_index=True)[1]]
    return label_graph(len(lines), i[nearest], j[nearest])[groups]


def _build_lines(ink: Ink, indices: Integers, angle: int, min_height: float) -> list[TextLine]:
    if not len(indices):
        return []
    boxes = rotate_boxes(ink.boxes[indices], angle)
    dividers = rotate_boxes(ink.horizontal_lines if angle else ink.vertical_lines, angle)
    groups = _link_components(boxes, dividers, min_height).groups
    for _ in range(3):
        groups = _attach_fragments(boxes, groups, dividers, min_height)
    # A tall shape can join two lines. What then lies outside the line's image would be lost, so it is grouped again.
    lines = _measure_lines(boxes, groups)[groups]
    offsets = (boxes[:, 1] + boxes[:, 3] - lines[:, 1] - lines[:, 3]) / 2 / (lines[:, 3] - lines[:, 1])
    is_outside = (np.abs(offsets) > 0.9) & (boxes[:, 3] - boxes[:, 1] >= min_height)
    is_outside &= not is_outside.all()
    groups = np.unique(groups[~is_outside], return_inverse=True)[1]
    members = np.split(indices[~is_outside][np.argsort(groups, kind="stable")], np.bincount(groups).cumsum()[:-1])
    pairs = zip(members, _measure_lines(boxes[~is_outside], groups).tolist(), strict=True)
    inside = [TextLine(components, tuple(box), angle) for components, box in pairs]
    return inside + _build_lines(ink, indices[is_outside], angle, min_height)


def _merge_fractions(ink: Ink, indices: Integers, min_height: float) -> Integers:
    """Give the bar of each stacked fraction the box of a character. Return `indices` without the digits."""
    ink.fractions = find_stacked_fractions(ink.boxes, indices, min_height)
    is_digit = np.zeros(len(ink.boxes), bool)
    for bar, fraction in ink.fractions.items():
        is_digit[digits := np.concatenate(fraction)] = True
        middle, height = ink.boxes[bar, 1::2].mean(), 1.3 * np.ptp(ink.boxes[digits[0], 1::2])
        ink.boxes[bar, 1::2] = np.rint(np.clip([middle - height / 2, middle + height / 2], 0, len(ink.labels)))
    is_digit[list(ink.fractions)] = False
    return indices[~is_digit[indices]]


def find_text_lines(ink: Ink, scale: float) -> list[TextLine]:
    """Return the horizontal and vertical lines of `ink`. A vertical one is assumed to read upward."""
    indices, min_height = select_characters(ink, scale), MIN_HEIGHT * scale
    if not len(indices):
        return []
    boxes, rotated = ink.boxes[indices], rotate_boxes(ink.boxes[indices], 270)
    horizontal_scores = _score_chains(boxes, _link_components(boxes, ink.vertical_lines, min_height))
    chains = _link_components(rotated, rotate_boxes(ink.horizontal_lines, 270), min_height)
    mean_scores = (np.bincount(chains.groups, horizontal_scores) / np.bincount(chains.groups))[chains.groups]
    # A large sheet number may have only two or three narrow characters.
    min_scores = np.where(rotated[:, 3] - rotated[:, 1] > 14 * scale, 0.2, 0.7)
    is_vertical = _score_chains(rotated, chains) > min_scores + 1.5 * mean_scores
    if is_vertical.any():
        # Punctuation is in no chain, and takes the direction of the line that it is in.
        lines = _measure_lines(rotated[is_vertical], np.unique(chains.groups[is_vertical], return_inverse=True)[1])
        heights = lines[:, 3] - lines[:, 1]
        i, j = find_intersections(pad_boxes(lines, 0.7 * heights, 0), rotated)
        is_vertical[j[(rotated[j, 3] - rotated[j, 1] < 1.5 * heights[i]) & (horizontal_scores[j] < 1.5)]] = True
    # Three letters of a vertical line can look like a fraction, and a fraction like a short vertical line.
    is_in_vertical_word = is_vertical & (np.bincount(chains.groups)[chains.groups] > 4)
    horizontal = _merge_fractions(ink, indices[~is_in_vertical_word], min_height)
    is_vertical &= is_in_vertical_word | (np.isin(indices, horizontal) & ~np.isin(indices, list(ink.fractions)))
    horizontal = np.setdiff1d(horizontal, indices[is_vertical])
    for _ in range(3 if len(horizontal) else 0):
        horizontal = _split_touching_lines(ink, horizontal, min_height)
    return _build_lines(ink, horizontal, 0, min_height) + _build_lines(ink, indices[is_vertical], 270, min_height)
