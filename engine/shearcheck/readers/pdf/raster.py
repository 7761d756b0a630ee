"""Render a page to pixels: a PNG to display, and a grayscale raster that decides what is visible."""

import ctypes
import math
import struct
import zlib

from shearcheck import limits
from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import Point, expand_box, get_area
from shearcheck.readers.pdf.pdfium import Page, load_pdfium

_INKED = bytes(value < 245 for value in range(256))
_SHADED = bytes(value < 215 for value in range(256))
_MAX_SIDE_PIXELS = 16_000


def _render(page: Page, box: Box, scale: float, *, in_color: bool) -> tuple[bytearray, int, int]:
    raw, depth = load_pdfium(), 3 if in_color else 1
    width, height = max(round((box[2] - box[0]) * scale), 1), max(round((box[3] - box[1]) * scale), 1)
    pixels = bytearray(b"\xff") * (width * depth * height)
    pixel_format = raw.FPDFBitmap_BGR if in_color else raw.FPDFBitmap_Gray
    bitmap = raw.FPDFBitmap_CreateEx(
        width, height, pixel_format, (ctypes.c_ubyte * len(pixels)).from_buffer(pixels), width * depth
    )
    try:
        matrix = raw.FS_MATRIX(scale, 0, 0, scale, -box[0] * scale, -box[1] * scale)
        flags = raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER if in_color else raw.FPDF_RENDER_NO_SMOOTHIMAGE
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page.handle, matrix, raw.FS_RECTF(0, 0, width, height), flags)
    finally:
        raw.FPDFBitmap_Destroy(bitmap)
    return pixels, width, height


def _limit_scale(scale: float, box: Box) -> float:
    longest = max(box[2] - box[0], box[3] - box[1])
    return min(scale, 0.999 * math.sqrt(limits.PICTURE_PIXELS / get_area(box)), _MAX_SIDE_PIXELS / longest)


def render_png(page: Page, box: Box, width: int) -> bytes:
    def make_chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    scale = _limit_scale(min(max(width, 1), _MAX_SIDE_PIXELS) / (box[2] - box[0]), box)
    pixels, width, height = _render(page, box, scale, in_color=True)
    rows = b"".join(b"\0" + pixels[start : start + 3 * width] for start in range(0, len(pixels), 3 * width))
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n"
        + make_chunk(b"IHDR", header)
        + make_chunk(b"IDAT", zlib.compress(rows, 3))
        + make_chunk(b"IEND", b"")
    )


class Raster:
    """The `region` of a page, by default all of it, in grayscale. Only merged annotations are drawn."""

    def __init__(self, page: Page, region: Box | None = None) -> None:
        self.region = region or (0, 0, *page.size)
        self.scale = _limit_scale(2 if max(page.size) > 1300 else 3, (0, 0, *page.size))
        self.pixels, self.width, self.height = _render(page, self.region, self.scale, in_color=False)

    def _get_pixels(self, box: Box, margin: int = 1) -> bytearray:
        """Return the pixels of `box` and of `margin` more pixels on each side."""
        x, y, scale, width = self.region[0], self.region[1], self.scale, self.width
        left, right = max(int((box[0] - x) * scale) - margin, 0), int((box[2] - x) * scale) + margin + 1
        top, bottom = max(int((box[1] - y) * scale) - margin, 0), int((box[3] - y) * scale) + margin + 1
        right, rows = min(max(right, 0), width), range(top, min(bottom, self.height))
        return bytearray().join([self.pixels[row * width + left : row * width + right] for row in rows])

    def differs(self, other: Raster, box: Box) -> bool:
        """Return whether a pixel inside `box` differs in `other`, which is a raster of the same region."""
        inset = min(1 / self.scale, (box[2] - box[0]) / 2, (box[3] - box[1]) / 2) / 2
        box = expand_box(box, -inset)
        return self._get_pixels(box, 0) != other._get_pixels(box, 0)

    def has_contrast(self, box: Box) -> bool:
        """Return whether the pixels of `box` have any contrast. Only for a raster of the whole page."""
        # The middle row alone decides for nearly every glyph.
        scale, width, pixels = self.scale, self.width, bytearray()
        if 1 <= (left := int(box[0] * scale)) <= (right := int(box[2] * scale)) < width - 1 and box[1] >= 0:
            offset = int((box[1] + box[3]) / 2 * scale) * width
            pixels = self.pixels[offset + left - 1 : offset + right + 2]
        if not pixels or max(pixels) - min(pixels) <= 8:
            pixels = self._get_pixels(box)
        return bool(pixels) and max(pixels) - min(pixels) > 8

    def is_blank(self, box: Box) -> bool:
        return min(self._get_pixels(box), default=255) > 246

    def is_shaded(self, box: Box) -> bool:
        pixels = self._get_pixels(box).translate(_SHADED)
        return 2 * pixels.count(1) > len(pixels)

    def has_line(self, start: Point, end: Point) -> bool:
        points = ((start[0] + (end[0] - start[0]) * i / 12, start[1] + (end[1] - start[1]) * i / 12) for i in range(13))
        return sum(self.has_contrast((*point, *point)) for point in points) > 10

    def sample_line(self, at: float, start: float, end: float, *, is_level: bool) -> bytes:
        """Return a byte for each pixel of the line at `at` from `start` to `end`: 1 if it has ink, else 0."""
        length, line_count = (self.width, self.height) if is_level else (self.height, self.width)
        step, line_stride = (1, self.width) if is_level else (self.width, 1)
        first, last = max(int(start * self.scale), 0), min(int(end * self.scale), length)
        middle, inked = int(at * self.scale), 0
        if last <= first:
            return b""
        for line in range(max(middle - 1, 0), min(middle + 2, line_count)):
            pixels = self.pixels[line * line_stride + first * step : line * line_stride + last * step : step]
            inked |= int.from_bytes(pixels.translate(_INKED))
        return inked.to_bytes(last - first)
