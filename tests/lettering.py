"""Compose drawing sheets whose text only recognition can read: outlined letters, and scans."""

import ctypes
import math
import zlib
from functools import cache

import pypdfium2
import pytest
from pypdfium2 import raw

from drawings import Page, pdf
from shearcheck.readers.pdf.recognition.runtime import get_unavailable_reason

needs_recognition = pytest.mark.skipif(bool(get_unavailable_reason()), reason='the extra "ocr" is not installed')


@cache
def load_font():
    document = pypdfium2.PdfDocument.new()
    return document, raw.FPDFText_LoadStandardFont(document, b"Helvetica")


@cache
def get_glyph(character):
    """Return the path operators of `character` in Helvetica of size 1, and its advance."""
    font, x, y, advance = load_font()[1], ctypes.c_float(), ctypes.c_float(), ctypes.c_float()
    path, operators, curve_point_count = raw.FPDFFont_GetGlyphPath(font, ord(character), 1), [], 0
    for index in range(max(raw.FPDFGlyphPath_CountGlyphSegments(path), 0)):
        segment = raw.FPDFGlyphPath_GetGlyphPathSegment(path, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        operator = {raw.FPDF_SEGMENT_MOVETO: "m", raw.FPDF_SEGMENT_LINETO: "l"}.get(
            raw.FPDFPathSegment_GetType(segment)
        )
        curve_point_count += not operator
        operators.append(f"{x.value:f} {y.value:f} {operator or ('' if curve_point_count % 3 else 'c')}")
    raw.FPDFFont_GetGlyphWidth(font, ord(character), 1, advance)
    return " ".join(operators), advance.value


class OutlinedPage(Page):
    """A page that draws all of its text as paths, as a CAD program does. `real_text` writes real text."""

    real_text = Page.text

    def text(self, x, y, text, size=8, angle=0):
        """Draw `text`, and return the x at which it ends."""
        cos, sin = size * math.cos(math.radians(angle)), size * math.sin(math.radians(angle))
        for character in text:
            path, advance = get_glyph(character)
            if path:
                self.raw(f"q {cos:f} {-sin:f} {-sin:f} {-cos:f} {x:f} {y:f} cm {path} f Q")
            x, y = x + 0.92 * advance * cos + 0.06 * cos, y - 0.92 * advance * sin - 0.06 * sin
        return x


def draw_picture(target, page, skew_degrees=0, dpi=200):
    """Draw a gray picture of `page`, rotated about its center, at the top left of the page `target`."""
    source = pypdfium2.PdfDocument(pdf(page))
    bitmap = source[0].render(dpi / 72, grayscale=True, fill_color=(235, 235, 235, 255))
    pixels, stride = bytes(bitmap.buffer), bitmap.stride
    rows = b"".join(pixels[start : start + bitmap.width] for start in range(0, len(pixels), stride))
    (width, height), angle = page.size, math.radians(skew_degrees)
    cos, sin = math.cos(angle), math.sin(angle)
    target.raw(
        f"q {cos:f} {sin:f} {-sin:f} {cos:f} {width / 2} {height / 2} cm {width} 0 0 {-height} {-width / 2} "
        f"{height / 2} cm BI /W {bitmap.width} /H {bitmap.height} /CS /G /BPC 8 /F [/AHx /Fl] ID "
        f"{zlib.compress(rows).hex()}> EI Q"
    )


def make_scan(page, skew_degrees=0, dpi=200):
    """Return a PDF whose one page is a picture of `page`."""
    draw_picture(scan := Page("", page.size), page, skew_degrees, dpi)
    return pdf(scan)
