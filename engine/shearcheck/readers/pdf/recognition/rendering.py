"""Render a part of a page for recognition: gray, without its real text, and deskewed."""

import ctypes
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import get_area
from shearcheck.readers.pdf.pdfium import UNCHECKED, Page, load_pdfium
from shearcheck.readers.pdf.recognition.components import Image

# In pixels per point. A 36 by 24 in sheet gets 200 dpi, and a smaller one, which may be a reduced print, up to 300.
_MAX_SCALE, _MAX_PIXELS = 300 / 72, 34_600_000
_MAX_SKEW_DEGREES = 3


class Rendering(NamedTuple):
    """`image` shows `box` of the page at `scale` pixels per point. A pixel darker than `threshold` is ink."""

    image: Image
    box: Box
    scale: float
    threshold: int


@contextmanager
def _hide_real_text(page: Page) -> Iterator[None]:
    """Deactivate the text objects of `page`, except those with characters that map to no Unicode value."""
    raw = load_pdfium()
    text_page, objects, unmapped = raw.FPDFText_LoadPage(page.handle), {}, set()
    for index in range(raw.FPDFText_CountChars(text_page)):
        if handle := UNCHECKED.FPDFText_GetTextObject(text_page, index):
            objects[handle.value] = handle
            if UNCHECKED.FPDFText_HasUnicodeMapError(text_page, index):
                unmapped.add(handle.value)
    raw.FPDFText_ClosePage(text_page)
    output = ctypes.byref(is_active := ctypes.c_int())
    hidden = [
        handle
        for address, handle in objects.items()
        if address not in unmapped and UNCHECKED.FPDFPageObj_GetIsActive(handle, output) and is_active.value
    ]
    for handle in hidden:
        UNCHECKED.FPDFPageObj_SetIsActive(handle, False)
    try:
        yield
    finally:
        for handle in hidden:
            UNCHECKED.FPDFPageObj_SetIsActive(handle, True)


def _render_image(page: Page, box: Box, scale: float) -> Image:
    raw = load_pdfium()
    width, height = max(round((box[2] - box[0]) * scale), 1), max(round((box[3] - box[1]) * scale), 1)
    image = np.full((height, width), 255, np.uint8)
    bitmap = raw.FPDFBitmap_CreateEx(width, height, raw.FPDFBitmap_Gray, ctypes.c_void_p(image.ctypes.data), width)
    try:
        matrix = raw.FS_MATRIX(scale, 0, 0, scale, -box[0] * scale, -box[1] * scale)
        raw.FPDF_RenderPageBitmapWithMatrix(
            bitmap, page.handle, matrix, raw.FS_RECTF(0, 0, width, height), raw.FPDF_ANNOT
        )
    finally:
        raw.FPDFBitmap_Destroy(bitmap)
    return image


def _estimate_skew(image: Image, threshold: int) -> float:
    """Return the slope at which the ink of `image` has the sharpest row profile."""
    rows, columns = np.nonzero(image[:, ::8] < threshold)

    def measure_sharpness(slope: float) -> float:
        profile = np.bincount(np.rint(rows - 8 * slope * columns).astype(np.intp) + image.shape[1])
        return float(np.square(np.diff(profile).astype(float)).sum())

    slope, radius = 0.0, math.tan(math.radians(_MAX_SKEW_DEGREES))
    for step_count in (40, 8, 4):
        offsets = sorted(np.linspace(-radius, radius, 2 * step_count + 1).tolist(), key=abs)
        slope, radius = max((slope + offset for offset in offsets), key=measure_sharpness), radius / step_count
    return slope


def _shear_rows(image: Image, slope: float) -> Image:
    """Return `image` with each row moved right by `slope` times its distance below the center."""
    result, width = np.full_like(image, 255), image.shape[1]
    shifts = np.clip(np.rint(slope * (np.arange(len(image)) - len(image) / 2)), -width, width).astype(int)
    for shift, first, count in zip(*np.unique(shifts, return_index=True, return_counts=True), strict=True):
        rows = slice(first, first + count)
        result[rows, max(shift, 0) : width + min(shift, 0)] = image[rows, max(-shift, 0) : width - max(shift, 0)]
    return result


def render_region(page: Page, box: Box, *, is_scan: bool) -> Rendering:
    """Return `box` of `page` as an image. If `is_scan`, it is rotated about its center until its lines are level."""
    scale = min(_MAX_SCALE, math.sqrt(_MAX_PIXELS / get_area(box)), 16_000 / max(box[2] - box[0], box[3] - box[1]))
    with _hide_real_text(page):
        image = _render_image(page, box, scale)
    threshold = int(0.68 * max(float(np.median(image[::16, ::16])), 150))
    if is_scan and abs(slope := _estimate_skew(image, threshold)) * max(image.shape) > 2:
        image = _shear_rows(_shear_rows(image.T, -slope).T, slope)
    return Rendering(np.ascontiguousarray(image), box, scale, threshold)
