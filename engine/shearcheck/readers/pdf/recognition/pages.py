"""Add recognized text to a page's content. numpy and the model are loaded only for a page that needs them."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    SpatialIndex,
    boxes_intersect,
    contains_point,
    expand_box,
    get_bounds,
    get_center,
    is_box_within,
    unite_boxes,
)
from shearcheck.readers.pdf.glyphs import UNKNOWN
from shearcheck.readers.pdf.page_content import PageContent
from shearcheck.readers.pdf.pdfium import Page
from shearcheck.readers.pdf.phrases import Phrase
from shearcheck.readers.pdf.recognition.evidence import (
    TextForm,
    find_text_form,
    list_large_pictures,
    may_need_recognition,
)
from shearcheck.readers.pdf.recognition.runtime import get_unavailable_reason
from shearcheck.readers.pdf.ruling_lines import LineIndex, Ruling, merge_lines
from shearcheck.readers.pdf.title_block import Discipline, find_discipline
from shearcheck.readers.pdf.vector_graphics import RulingLine

if TYPE_CHECKING:
    from shearcheck.readers.pdf.recognition.recognizer import Recognition

__all__ = ["RecognizedPage", "TextForm", "Unread", "UnreadCause", "add_recognized_text", "may_need_recognition"]


class UnreadCause(Enum):
    UNAVAILABLE = auto()
    ILLEGIBLE = auto()


class Unread(NamedTuple):
    """Text in `form` that may matter stayed unread. `advice` is a sentence for the user."""

    form: TextForm
    cause: UnreadCause
    advice: str


class RecognizedPage(NamedTuple):
    """`form` is None if the page is real text. `unread` is None if nothing that may matter is known to be missing."""

    content: PageContent
    form: TextForm | None = None
    unread: Unread | None = None


def _is_unnamed(phrase: Phrase) -> bool:
    return 2 * phrase.text.count(UNKNOWN) > len(phrase.text.replace(" ", ""))


def _merge_recognition(content: PageContent, recognition: Recognition, pictures: Sequence[Box]) -> PageContent:
    """Return `content` with the recognized text in place of the strokes and of the `pictures` that it came from."""
    text_areas, read_areas = SpatialIndex[Box](), SpatialIndex[Box]()
    for box in recognition.text_boxes:
        text_areas.add(area := expand_box(box, 0.4 * min(box[2] - box[0], box[3] - box[1])), area)
    for phrase in recognition.phrases:
        read_areas.add(phrase.box, phrase.box)

    def is_lettering(box: Box) -> bool:
        length = max(box[2] - box[0], box[3] - box[1])
        areas = text_areas.query(box) if length < 90 else ()
        return any(is_box_within(box, area) and length < min(area[2] - area[0], area[3] - area[1]) for area in areas)

    def is_in_picture(box: Box) -> bool:
        return any(boxes_intersect(box, picture) for picture in pictures)

    level = [
        line
        for line in content.ruling.horizontal.lines
        if not is_lettering((line.start, line.position, line.end, line.position))
    ]
    plumb = [
        line
        for line in content.ruling.vertical.lines
        if not is_lettering((line.position, line.start, line.position, line.end))
    ]
    if pictures:
        level += (RulingLine(get_center(b)[1], b[0], b[2]) for b in recognition.horizontal_lines if is_in_picture(b))
        plumb += (RulingLine(get_center(b)[0], b[1], b[3]) for b in recognition.vertical_lines if is_in_picture(b))
        level, plumb = merge_lines(level, 1, 3), merge_lines(plumb, 1, 3)
    graphics = replace(
        content.graphics,
        pictures=[(order, box) for order, box in content.graphics.pictures if box not in pictures],
        diagonals=[slant for slant in content.graphics.diagonals if not is_lettering(get_bounds(slant))],
        clouds=[box for box in content.graphics.clouds if not is_lettering(box)],
    )
    phrases = [
        phrase
        for phrase in content.phrases
        if not (_is_unnamed(phrase) and any(boxes_intersect(phrase.box, box) for box in read_areas.query(phrase.box)))
    ]
    ruling = Ruling(LineIndex(level), LineIndex(plumb))
    return replace(content, phrases=phrases + recognition.phrases, ruling=ruling, graphics=graphics)


def add_recognized_text(page: Page, content: PageContent, box: Box | None = None) -> RecognizedPage:
    """Return `content` with the text that `page` has as strokes or in pictures, where that text may matter.

    If `box` is given, all of it and nothing else is recognized. `content` itself is not changed.
    """
    if box is None and find_discipline(content.phrases, content.size) is Discipline.OTHER:
        return RecognizedPage(content)
    form = find_text_form(content, box)
    large_pictures = [picture for picture in list_large_pictures(content) if not box or boxes_intersect(picture, box)]
    if not form and not large_pictures:
        return RecognizedPage(content)
    if advice := get_unavailable_reason():
        return RecognizedPage(content, form, Unread(form, UnreadCause.UNAVAILABLE, advice) if form else None)

    from shearcheck.readers.pdf.recognition.recognizer import Request, recognize_region

    region = box or ((0, 0, *content.size) if form else unite_boxes(large_pictures))
    known = [phrase for phrase in content.phrases if not _is_unnamed(phrase)]
    recognition = recognize_region(page, Request(region, form is not TextForm.STROKES, box is not None), known)
    # A small picture stays one, since it may cover a cell. A scan may be cut into any number of small tiles.
    pictures = [
        picture
        for _, picture in content.graphics.pictures
        if form is TextForm.SCAN
        or (
            any(is_box_within(large, picture) for large in large_pictures)
            and any(contains_point(picture, get_center(phrase.box)) for phrase in recognition.phrases)
        )
    ]
    unread = None
    if form and not recognition.is_legible:
        unread = Unread(form, UnreadCause.ILLEGIBLE, "Its text is too faint or too small to be recognized.")
    return RecognizedPage(_merge_recognition(content, recognition, pictures), form, unread)
