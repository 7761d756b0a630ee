"""Tell, without rendering, whether a page has text that only recognition can read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import Any

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    SpatialIndex,
    boxes_intersect,
    contains_point,
    expand_box,
    get_area,
    get_center,
    intersect_boxes,
    is_box_within,
    rotate_box,
)
from shearcheck.readers.pdf.glyphs import UNKNOWN
from shearcheck.readers.pdf.page_content import PageContent
from shearcheck.readers.pdf.pdfium import UNCHECKED, Page, load_pdfium
from shearcheck.readers.pdf.title_block import is_in_title_block

# With fewer characters than this, a sheet may have only its title block as text.
_SPARSE_CHARACTERS = 1500
# The fewest letter-sized shapes that may be a schedule or a note.
_MIN_SHAPES = 40
_MIN_ROW_SHAPES = 6
# In points: the least width and height of a picture that may be a schedule.
_MIN_PICTURE_SIZE = 150, 45


class TextForm(StrEnum):
    """Why text is not readable as text. Each value completes "This page ..."."""

    SCAN = "is a scanned picture"
    STROKES = "has its text drawn as strokes or in unnamed characters"


def _iter_objects(parent: Any, count: int, get_object: Any) -> Iterator[tuple[int, Any]]:
    for index in range(count):
        handle = get_object(parent, index)
        if (object_type := UNCHECKED.FPDFPageObj_GetType(handle)) == load_pdfium().FPDF_PAGEOBJ_FORM:
            yield from _iter_objects(
                handle, UNCHECKED.FPDFFormObj_CountObjects(handle), UNCHECKED.FPDFFormObj_GetObject
            )
        else:
            yield object_type, handle


def may_need_recognition(page: Page) -> bool:
    """Return False if `page` has no picture, no annotation and too few path segments to spell a note."""
    raw, segment_count = load_pdfium(), 0
    if raw.FPDFPage_GetAnnotCount(page.handle) > 0:
        return True
    objects = _iter_objects(page.handle, raw.FPDFPage_CountObjects(page.handle), UNCHECKED.FPDFPage_GetObject)
    for object_type, handle in objects:
        segment_count += UNCHECKED.FPDFPath_CountSegments(handle) if object_type == raw.FPDF_PAGEOBJ_PATH else 0
        if object_type == raw.FPDF_PAGEOBJ_IMAGE or segment_count > 3 * _MIN_SHAPES:
            return True
    return False


def _count_lettering(shapes: Sequence[Box]) -> int:
    """Return how many `shapes` stand in rows as letters do: on one baseline, close, and unlike a hatch in width."""
    rows: dict[tuple[int, int], list[Box]] = defaultdict(list)
    for shape in shapes:
        if shape[3] - shape[1] > 3:
            rows[round(shape[1]), round(shape[3])].append(shape)
    letter_count = 0
    for (top, bottom), row in rows.items():
        runs: list[list[Box]] = []
        for shape in sorted(row) if len(row) >= _MIN_ROW_SHAPES else ():
            if not runs or shape[0] - runs[-1][-1][2] > 3 * (bottom - top):
                runs.append([])
            runs[-1].append(shape)
        for run in (run for run in runs if len(run) >= _MIN_ROW_SHAPES):
            letter_count += len(run) * (len({round(4 * (shape[2] - shape[0])) for shape in run}) > 3)
    return letter_count


def list_large_pictures(content: PageContent) -> list[Box]:
    """Return the boxes of the pictures outside the title block that are large enough to be a schedule."""
    boxes = (intersect_boxes(box, (0, 0, *content.size)) for _, box in content.graphics.pictures)
    return [
        box
        for box in boxes
        if box[2] - box[0] > _MIN_PICTURE_SIZE[0] and box[3] - box[1] > _MIN_PICTURE_SIZE[1]
        if not is_in_title_block(box, content.size) and not content.raster.is_blank(box)
        # A picture under much real text is its background.
        if sum(is_box_within(phrase.box, box) for phrase in content.phrases) < 10
    ]


def find_text_form(content: PageContent, box: Box | None) -> TextForm | None:
    """Return the form of the text that is not real text in `box`, or on the whole page; None if there is none."""
    region = box or (0, 0, *content.size)
    phrases = [phrase for phrase in content.phrases if boxes_intersect(phrase.box, region)]
    text = "".join(word.text for phrase in phrases for word in phrase.words)
    known_count = len(text) - text.count(UNKNOWN)
    pictures = (intersect_boxes(picture, region) for _, picture in content.graphics.pictures)
    visible = (picture for picture in pictures if get_area(picture) and not content.raster.is_blank(picture))
    coverage = sum(map(get_area, visible)) / get_area(region)
    is_sparse = known_count < _SPARSE_CHARACTERS
    if is_sparse and coverage > (0.3 if known_count else 0.02) and len(content.graphics.small_paths) < 500:
        return TextForm.SCAN
    if text.count(UNKNOWN) > min(known_count, 5 * _MIN_SHAPES):
        return TextForm.STROKES
    covered = SpatialIndex[Box]()
    for phrase in (phrase for phrase in phrases if phrase.angle % 90 == 0 and phrase.size < 40):
        covered.add(area := expand_box(phrase.box, 0.3 * phrase.size), area)
    shapes = [
        shape
        for shape in content.graphics.small_paths
        if contains_point(region, get_center(shape)) and (box or not is_in_title_block(shape, content.size))
        if not any(contains_point(area, get_center(shape)) for area in covered.query(shape))
    ]
    minimum = 1 if box else _MIN_SHAPES
    if is_sparse and len(shapes) >= max(minimum, 2 * known_count):
        return TextForm.STROKES
    letter_count = _count_lettering(shapes) + _count_lettering([rotate_box(shape, 90) for shape in shapes])
    return TextForm.STROKES if letter_count >= (1 if box else 2 * _MIN_SHAPES) else None
