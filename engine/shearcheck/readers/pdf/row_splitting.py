"""Part the rows of a table where no rule does."""

import re
from collections.abc import Sequence
from itertools import pairwise

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import get_center, unite_boxes
from shearcheck.readers.pdf.phrases import Phrase, group_lines
from shearcheck.readers.pdf.view import TableCell


def find_gaps(phrases: Sequence[Phrase], top: float, bottom: float) -> list[tuple[float, float]]:
    """Return the strips between `top` and `bottom` that none of `phrases` crosses."""
    result, last_bottom = [], top
    for phrase in sorted(phrases, key=lambda phrase: phrase.box[1]):
        if last_bottom < phrase.box[1] <= bottom:
            result.append((last_bottom, phrase.box[1]))
        last_bottom = max(last_bottom, phrase.box[3])
    return result


def find_row_boundaries(marks: Sequence[Box], phrases: Sequence[Phrase], em: float) -> list[float]:
    """Return a y between each of `marks` and the next. Cells hang from their mark's line, or are centred on it."""
    highest, lowest = min(p.box[1] for p in phrases), max(p.box[3] for p in phrases)
    is_top_aligned = marks[0][1] - highest < 0.3 * em
    is_bottom_aligned = not is_top_aligned and lowest - marks[-1][3] < 0.3 * em
    result: list[float] = []
    for upper, lower in pairwise(marks):
        strips = find_gaps(phrases, upper[3], lower[1]) or [(upper[3], lower[1])]
        widest = max(bottom - top for top, bottom in strips)
        strips = [(top, bottom) for top, bottom in strips if bottom - top > widest - 0.12 * em]
        is_level = all(
            abs(p.box[3] - upper[3]) < 0.3 * em or p.box[3] - upper[3] > 0.9 * em
            for p in phrases
            if p.box[3] > upper[3]
        )
        mirrored = upper[3] + upper[1] - highest
        top, bottom = (
            strips[-1]
            if is_top_aligned and is_level and not (result and upper[1] - highest > 0.3 * em)
            else strips[0]
            if is_bottom_aligned
            else min(strips, key=lambda strip: abs(strip[0] - mirrored))
        )
        result.append((top + bottom) / 2)
        highest = bottom
    return result


def group_marks(phrases: Sequence[Phrase], em: float) -> list[list[Phrase]]:
    """Return the first column's `phrases` by row. Lines that are closer than the rest are one wrapped text."""
    lines = group_lines(phrases)
    spaces = [lower[0].box[1] - upper[0].box[3] for upper, lower in pairwise(lines)]
    result = lines[:1]
    for space, line in zip(spaces, lines[1:], strict=True):
        is_tight = space < 0.75 * em and space < max(spaces) - 0.25 * em and not re.search(r"\d", line[0].text)
        if (
            is_tight
            or (space < em and line[0].text.count("(") != line[0].text.count(")"))
            or re.match(r"\(\D", line[0].text)
        ):
            result[-1] = result[-1] + line
        else:
            result.append(line)
    return result


def _get_mark_pattern(text: str) -> str:
    return re.sub(r"[(^].*|[*†‡]|(?<=\d)[A-Z]$|\W", "", text).translate(str.maketrans("123456789", "000000000"))


def split_band(band: Sequence[TableCell], em: float) -> list[TableCell]:
    """Return a ruled `band` as several rows, if its first cell lists marks and the others have a line for each."""
    first, *others = sorted(band, key=lambda cell: cell.box[0])
    marks, filled_cells = group_marks(first.phrases, em), [cell for cell in others if cell.phrases]
    texts = [" ".join(phrase.text for phrase in mark) for mark in marks]
    shapes = [_get_mark_pattern(text) for text in texts]
    has_figure = any(re.search(r"(?i)\d ?(?:#|'|plf)|^\d{3,}$", text) for text in texts[1:])
    is_marks = all("0" in shape and len(shape) < 10 and not has_figure for shape in shapes) or all(
        0 < len(shape) == len(shapes[0]) < 6 and shape[:-1] == shapes[0][:-1] for shape in shapes
    )
    full_count = sum(len(group_lines(cell.phrases)) >= len(marks) for cell in filled_cells)
    is_wrapped = any(re.search(r"(?i)^\(|[,&/]$|\b(?:or|and)\b", text) for text in texts) or any(
        p.angle for p in first.phrases
    )
    if (
        len(marks) < 2
        or not filled_cells
        or is_wrapped
        or not (is_marks or len(marks) > 4)
        or full_count < 0.6 * len(filled_cells)
    ):
        return list(band)
    phrases = [phrase for cell in band for phrase in cell.phrases]
    heights = [
        first.box[1],
        *find_row_boundaries([unite_boxes(p.box for p in mark) for mark in marks], phrases, em),
        first.box[3],
    ]
    return [
        TableCell(
            (cell.box[0], top, cell.box[2], bottom), [p for p in cell.phrases if top <= get_center(p.box)[1] < bottom]
        )
        for cell in band
        for top, bottom in pairwise(heights)
    ]
