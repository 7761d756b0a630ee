"""Read text that AutoCAD plots as geometry from its searchable copy: an SHX comment, or an invisible text object."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, product
from statistics import median

from shearcheck.locations import Box
from shearcheck.readers.pdf.annotations import Annotation
from shearcheck.readers.pdf.geometry import (
    SpatialIndex,
    boxes_intersect,
    contains_point,
    expand_box,
    get_bounds,
    get_center,
    is_box_within,
    rotate_box,
    unite_boxes,
)
from shearcheck.readers.pdf.glyphs import CAPITAL, Glyph, WordOrigin
from shearcheck.readers.pdf.raster import Raster
from shearcheck.readers.pdf.vector_graphics import VectorGraphics, read_preceding_paths

_CONTROL_CODES = {"c": "Ø", "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": ""}
_NOTE_NUMBER = re.compile(r"(?<!\S)\(?(\d\d?)(?:\.\)?|\)) ")


def _fit_to_outlines(glyphs: list[Glyph], paths: Iterable[tuple[object, Box]]) -> tuple[list[Glyph], list[object]]:
    """Return invisible `glyphs` stretched over the `paths` that draw them, and the handles of those paths."""
    letters, outlines = [glyph for glyph in glyphs if glyph.text != " "], []
    if not letters or (first := letters[0]).angle % 90:
        return glyphs, []
    start, end, size = first.left, letters[-1].right, first.size
    line_box = (
        start - size,
        first.baseline - 1.3 * size,
        end + 0.6 * (end - start) + size,
        first.baseline + 0.6 * size,
    )
    for handle, box in paths:
        if not is_box_within(box := rotate_box(box, first.angle), line_box):
            break
        # An underline is no letter.
        outlines += [(handle, box)] * (box[2] - box[0] < 1.5 * size)
    if len(outlines) < 0.8 * len(letters) or end <= start:
        return glyphs, []
    left, _, right, _ = unite_boxes(box for _, box in outlines)
    ink_left, _, ink_right, _ = rotate_box(unite_boxes(glyph.ink for glyph in letters), first.angle)
    scale = (right - left) / max(ink_right - ink_left, 0.1)
    if len(letters) > 2 and not 0.6 < scale < 1.6:
        return glyphs, []
    scale, fitted = min(max(scale, 0.6), 1.6), []
    for glyph in glyphs:
        x0, x1 = (left + (x - ink_left) * scale for x in (glyph.left, glyph.right))
        _, top, _, bottom = rotate_box(glyph.ink, first.angle)
        fitted.append(glyph._replace(left=x0, right=x1, ink=rotate_box((x0, top, x1, bottom), -first.angle)))
    return fitted, [handle for handle, _ in outlines]


def fit_outlined_text(glyphs: Sequence[Glyph], graphics: VectorGraphics) -> list[Glyph]:
    """Return `glyphs`, with each invisible text object that directly follows its own outlines moved onto them.

    Such an object is updated in `graphics`, so that the outlines decide its visibility. A scanner's text layer follows
    no outlines, and stays invisible.
    """
    result = list[Glyph]()
    for source, group in groupby(glyphs, lambda glyph: glyph.source):
        string = list(group)
        if (text_object := graphics.text_objects.get(source)) and text_object.is_invisible:
            string, handles = _fit_to_outlines(string, read_preceding_paths(text_object))
            text_object.outlines = handles
        result += string
    return result


def _iter_stroke_boxes(graphics: VectorGraphics) -> Iterator[Box]:
    yield from graphics.small_paths
    yield from ((start, y, end, y) for y, start, end in graphics.horizontal if end - start < 24)
    yield from ((x, start, x, end) for x, start, end in graphics.vertical if end - start < 24)


def _find_text_lines(box: Box, strokes: Sequence[Box]) -> list[Box]:
    """Return the box from cap line to baseline of each line of the upright `strokes` in the comment's `box`."""
    left, top, right, bottom = box
    heights = sorted(stroke[3] - stroke[1] for stroke in strokes)
    height = heights[len(heights) * 17 // 20] if heights else 0
    if height < min(2, 0.3 * (bottom - top)):
        return [expand_box(box, -0.2 * min(bottom - top, right - left))]
    rows: list[list[Box]] = []
    for stroke in sorted((s for s in strokes if s[3] - s[1] > 0.7 * height), key=lambda stroke: stroke[3]):
        if not rows or stroke[3] - rows[-1][0][3] > 0.9 * height:
            rows.append([])
        rows[-1].append(stroke)
    margin = min(0.35 * height, 0.25 * (right - left))
    return [(left + margin, median(s[1] for s in row), right - margin, median(s[3] for s in row)) for row in rows]


def _wrap_text(text: str, line_count: int) -> list[str]:
    """Return `text` in about `line_count` lines. A comment has no line breaks; numbered notes get theirs back."""
    starts, expected = [0], None
    for match in _NOTE_NUMBER.finditer(text) if line_count > 1 else ():
        if int(match[1]) == (expected or 1) or not match.start():
            starts.append(match.start())
            expected = int(match[1]) + 1
    paragraphs = [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    width = len(text) // line_count + 1
    while True:
        lines = [
            line
            for paragraph in paragraphs
            for line in textwrap.wrap(paragraph, width, break_long_words=False, break_on_hyphens=False)
        ]
        if len(lines) <= line_count or width >= len(text):
            return lines
        width += width // 8 + 1


def _is_vertical(comment: Annotation) -> bool:
    """Return whether the longest word of `comment` is too wide for its box if it is set horizontally."""
    width, height = comment.box[2] - comment.box[0], comment.box[3] - comment.box[1]
    columns = (len(comment.text) * width / (0.55 * max(height, 0.1))) ** 0.5
    return height > 1.3 * width and max(map(len, comment.text.split())) > max(1.2 * columns, 2)


def _has_stacked_digits(text: str, strokes: Sequence[Box], rows: Sequence[Box]) -> bool:
    """Return whether `strokes` may draw a fraction or a superscript. A comment has 1/2 as 12, and 260¹ as 2601."""
    raised_count, has_denominator = 0, len(rows) > len(text.split())
    for (_, cap_line, _, base), (_, top, _, bottom) in product(rows, strokes):
        low, high = ((base - y) / (base - cap_line) for y in (bottom, top))
        raised_count += 0.3 < low < 0.75 and max(1.15, low + 0.5) < high < 1.7
        has_denominator |= -0.7 < low < -0.1 and max(0.3, low + 0.55) < high < 0.65
    has_superscript = raised_count > 2 * text.count('"') + text.count("'") and bool(re.search(r"\S\d", text))
    return has_superscript or (has_denominator and bool(re.search(r"[13579](?:[248]|16|32)(?!\d)", text)))


def _lay_out_comment(comment: Annotation, angle: int, strokes: Sequence[Box], source: int) -> Iterator[Glyph]:
    """Yield one glyph for each word and space of `comment`, spread over its lines; none if digits are stacked."""
    text = re.sub("(?i)%%([cdp%uok])", lambda match: _CONTROL_CODES[match[1].lower()], comment.text)
    strokes = [rotate_box(stroke, angle) for stroke in strokes]
    rows = _find_text_lines(rotate_box(comment.box, angle), strokes)
    if not (lines := _wrap_text(text, len(rows))) or _has_stacked_digits(text, strokes, rows):
        return
    (left, _, right, first_base), height = rows[0], median(row[3] - row[1] for row in rows)
    pitch = (rows[-1][3] - first_base) / max(len(lines) - 1, 1) or 1.6 * height
    advance = (right - left) / max(map(len, lines))
    for row_index, line in enumerate(lines):
        base = first_base + row_index * pitch
        for match in re.finditer(r"\S+| ", line):
            # A word extends into the next space, so that a wide font does not split the phrase.
            x0, x1 = left + match.start() * advance, left + match.end() * advance
            x1 += max(advance - 0.5 * height, 0) * (match.end() < len(line))
            ink = rotate_box((x0, base - height, x1, base), -angle)
            yield Glyph(match[0], angle, x0, x1, base, height / CAPITAL, ink, source, origin=WordOrigin.ANNOTATION)


def read_shx_comments(
    comments: Sequence[Annotation], graphics: VectorGraphics, raster: Raster, glyphs: Sequence[Glyph]
) -> tuple[list[Glyph], list[Annotation]]:
    """Return the glyphs of the SHX `comments`, and the comments that cannot be read.

    A comment cannot be read if an annotation covers part of it, or if it overlaps the visible `glyphs`.
    """
    strokes, letters, result, unread = SpatialIndex[Box](), SpatialIndex[Glyph](), list[Glyph](), []
    for stroke in _iter_stroke_boxes(graphics):
        strokes.add(stroke[:2] * 2, stroke)
    for glyph in (glyph for glyph in glyphs if not (glyph.angle % 90 or glyph.is_markup)):
        letters.add(get_center(glyph.ink) * 2, glyph)
    comments = list({(c.text, c.box): c for c in comments if c.text and raster.has_contrast(c.box)}.values())
    is_sideways = 2 * sum(map(_is_vertical, comments)) > sum(len(comment.text) > 2 for comment in comments)
    masks = [cover.box for cover in graphics.covers if cover.is_annotation]
    for index, comment in enumerate(comments):
        box, angle = comment.box, 270 * (_is_vertical(comment) if len(comment.text) > 2 else is_sideways)
        inner_box = expand_box(box, -min(3, (box[2] - box[0]) / 4, (box[3] - box[1]) / 4))
        overlapping = [g.text for g in letters.query(box) if contains_point(inner_box, get_center(g.ink))]
        if sorted("".join(overlapping).replace(" ", "")) == sorted(comment.text.replace(" ", "")):
            continue
        candidates = [stroke for stroke in strokes.query(box) if is_box_within(stroke, box)]
        sample = candidates[:: len(candidates) // 20 + 1]
        is_erased = 4 * sum(not raster.has_contrast(stroke) for stroke in sample) > len(sample)
        is_obscured = is_erased or len(overlapping) > 1 or any(boxes_intersect(mask, inner_box) for mask in masks)
        result += (comment_glyphs := [] if is_obscured else [*_lay_out_comment(comment, angle, candidates, -1 - index)])
        unread += [comment] * (not comment_glyphs)
    return result, unread


def remove_letter_strokes(graphics: VectorGraphics, glyphs: Sequence[Glyph]) -> None:
    """Remove from `graphics` the strokes and outlines that draw those `glyphs` that come from a searchable copy."""
    index, text_objects = SpatialIndex[tuple[Box, float]](), graphics.text_objects
    copies = [glyph for glyph in glyphs if glyph.source not in text_objects or text_objects[glyph.source].outlines]
    if not copies:
        return
    for _, group in groupby(copies, lambda glyph: glyph.source):
        string = list(group)
        box = expand_box(unite_boxes(glyph.ink for glyph in string), 0.35 * string[0].size)
        index.add(box, (box, string[0].size))

    def is_letter(stroke: Box) -> bool:
        extent = max(stroke[2] - stroke[0], stroke[3] - stroke[1])
        return any(extent < 1.15 * size and is_box_within(stroke, box) for box, size in index.get_at(stroke[:2]))

    graphics.small_paths = [box for box in graphics.small_paths if not is_letter(box)]
    graphics.diagonals = [line for line in graphics.diagonals if not is_letter(get_bounds(line))]
    graphics.triangles = [corners for corners in graphics.triangles if not is_letter(get_bounds(corners))]
    graphics.horizontal = [
        line for line in graphics.horizontal if not is_letter((line.start, line.position, line.end, line.position))
    ]
    graphics.vertical = [
        line for line in graphics.vertical if not is_letter((line.position, line.start, line.position, line.end))
    ]
