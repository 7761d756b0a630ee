"""List the annotations of a page, and merge their appearances into its content."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import contains_point, expand_box, get_center, transform_box
from shearcheck.readers.pdf.page_source import get_layer_states
from shearcheck.readers.pdf.pdfium import Page, load_pdfium, open_document, open_page, read_wide_string

# By pdfium's FPDF_ANNOT_* subtype.
_KINDS = {1: "comment", 3: "text box", 9: "highlight", 12: "strike-out", 13: "stamp", 20: "form field", 24: "stamp"}
_LINK, _POPUP, _SHAPES = 2, 16, (4, 5, 6, 7, 8)
_MERGED_SUBTYPES = (3, 13, 20, 24, *_SHAPES)
_HIDDEN_FLAG, _NO_VIEW_FLAG = 2, 32


class Annotation(NamedTuple):
    """One that `is_shx` is AutoCAD's searchable copy of text that it drew as strokes.

    The appearance of one that `is_merged` is part of the page's content. It `is_markup` if it has colored lines.
    """

    kind: str
    text: str
    box: Box
    is_shx: bool
    page_order: int = 0
    is_merged: bool = False
    is_markup: bool = False


def _read_annotation(page: Page, handle: Any, index: int) -> Annotation | None:
    """Return the annotation `handle`, or None if it is not displayed."""
    raw = load_pdfium()
    subtype, rect, flags = raw.FPDFAnnot_GetSubtype(handle), raw.FS_RECTF(), raw.FPDFAnnot_GetFlags(handle)
    raw.FPDFAnnot_GetRect(handle, rect)
    box = transform_box((rect.left, rect.bottom, rect.right, rect.top), page.display)
    contents, value, author = (
        read_wide_string(raw.FPDFAnnot_GetStringValue, handle, key) for key in (b"Contents", b"V", b"T")
    )
    is_shx = "SHX Text" in author
    if not is_shx and (subtype in (_LINK, _POPUP) or flags & (_HIDDEN_FLAG | _NO_VIEW_FLAG)):
        return None
    has_layer = raw.FPDFAnnot_HasKey(handle, b"OC") and math.isfinite(sum(box))
    states = get_layer_states(page.document, (rect.left, rect.bottom, rect.right, rect.top)) if has_layer else {True}
    if states == {False}:
        return None
    has_appearance = subtype in _MERGED_SUBTYPES and bool(raw.FPDFAnnot_HasKey(handle, b"AP"))
    is_merged = has_appearance and states == {True} and not is_shx
    text = " ".join((contents or value).split())
    return Annotation(_KINDS.get(subtype, "mark-up"), text, box, is_shx, index, is_merged)


def read_annotations(page: Page) -> list[Annotation]:
    """Return the displayed annotations and the SHX comments of `page`."""
    raw, annotations = load_pdfium(), []
    for index in range(raw.FPDFPage_GetAnnotCount(page.handle)):
        if handle := raw.FPDFPage_GetAnnot(page.handle, index):
            if annotation := _read_annotation(page, handle, index):
                annotations.append(annotation)
            raw.FPDFPage_CloseAnnot(handle)
    return annotations


@contextmanager
def merge_annotations(page: Page, location: str, annotations: Sequence[Annotation]) -> Iterator[Page]:
    """Yield `page` with one more object: a form that draws those `annotations` for which `is_merged` is set."""
    raw, merged = load_pdfium(), {annotation.page_order for annotation in annotations if annotation.is_merged}
    if not merged:
        yield page
        return
    with ExitStack() as stack:
        # Flattening changes the document, so it is done in a second instance.
        document = open_document(location, page.document.data)
        stack.callback(raw.FPDF_CloseDocument, document)
        copy = stack.enter_context(open_page(location, document, page.page_index))
        for index in reversed(range(raw.FPDFPage_GetAnnotCount(copy.handle))):
            if index not in merged:
                raw.FPDFPage_RemoveAnnot(copy.handle, index)
        raw.FPDF_GetPageBoundingBox(copy.handle, bounds := raw.FS_RECTF())
        for set_box in (raw.FPDFPage_SetMediaBox, raw.FPDFPage_SetCropBox):
            set_box(copy.handle, bounds.left, bounds.bottom, bounds.right, bounds.top)
        raw.FPDFPage_Flatten(copy.handle, raw.FLAT_NORMALDISPLAY)
        # The flattened page loses its inherited resources, so only the new form is taken from it.
        with open_page(location, document, page.page_index) as flattened:
            form = raw.FPDFPage_GetObject(flattened.handle, raw.FPDFPage_CountObjects(flattened.handle) - 1)
            if raw.FPDFPageObj_GetType(form) == raw.FPDF_PAGEOBJ_FORM:
                raw.FPDFPage_RemoveObject(flattened.handle, form)
                raw.FPDFPageObj_SetMatrix(form, raw.FS_MATRIX(1, 0, 0, 1, 0, 0))
                raw.FPDFPage_InsertObject(copy.handle, form)
        yield copy._replace(document=page.document)


def select_unread(
    annotations: Sequence[Annotation], text_boxes: Sequence[Box], markup_boxes: Sequence[Box]
) -> Iterator[Annotation]:
    """Yield the `annotations` whose meaning is not in the page's words and lines.

    `text_boxes` bound the glyphs of the merged annotations, and `markup_boxes` their colored paths.
    """
    for annotation in annotations:
        box, kind = annotation.box, annotation.kind
        if not annotation.is_merged:
            if annotation.text or kind != "form field":
                yield annotation
        elif kind == "mark-up" or not any(contains_point(box, get_center(other)) for other in text_boxes):
            is_markup = any(contains_point(expand_box(box, 1), get_center(other)) for other in markup_boxes)
            if annotation.text or kind == "stamp" or (is_markup and kind == "mark-up"):
                yield annotation._replace(is_markup=is_markup)
