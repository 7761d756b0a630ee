"""Read the characters of a page, each with its position."""

import ctypes
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    make_rotation,
    multiply_matrices,
    rotate_box,
    transform_box,
    transform_point,
)
from shearcheck.readers.pdf.page_source import read_type3_glyph_names
from shearcheck.readers.pdf.pdfium import UNCHECKED, Page, allocate_outputs, load_pdfium

UNKNOWN = "\ufffd"
TOO_DENSE = "This page holds far more than any drawing sheet. Give the set without it, or plot the schedule alone."
# The height of a capital letter, as a fraction of the font size.
CAPITAL = 0.72
CHARACTERS = tomli.loads(Path(__file__).with_name("characters.toml").read_text("utf-8"))
_GLYPH_NAMES = dict(zip(CHARACTERS["glyph_names"]["names"].split(), CHARACTERS["glyph_names"]["text"], strict=True))


class WordOrigin(StrEnum):
    PAGE_TEXT = "page text"
    ANNOTATION = "annotation"
    RECOGNITION = "recognition"


class Glyph(NamedTuple):
    """`left`, `right` and `baseline` are measured with the page rotated by `angle`, so that the text is upright.

    `ink` is the bounding box on the displayed page. `source` identifies the text object that draws the glyph.
    """

    text: str
    angle: int
    left: float
    right: float
    baseline: float
    size: float
    ink: Box
    source: int
    is_cut: bool = False
    origin: WordOrigin = WordOrigin.PAGE_TEXT
    is_markup: bool = False


class _Font(NamedTuple):
    """`symbols` maps a code point to the text that a symbol font prints for it."""

    symbols: dict[int, str]
    is_type3: bool


@contextmanager
def _open_text_page(page: Page, location: str) -> Iterator[tuple[Any, int]]:
    raw = load_pdfium()
    handle = raw.FPDFText_LoadPage(page.handle)
    try:
        if (count := raw.FPDFText_CountChars(handle)) > limits.PAGE_CHARACTERS:
            raise refuse(location, TOO_DENSE)
        yield handle, max(count, 0)
    finally:
        raw.FPDFText_ClosePage(handle)


def read_plain_text(page: Page, location: str) -> str:
    """Return the text of `page` in drawing order, visible or not, without that of its annotations."""
    with _open_text_page(page, location) as (handle, count):
        buffer = (ctypes.c_ushort * (2 * count + 1))()
        load_pdfium().FPDFText_GetText(handle, 0, count, buffer)
        return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def _read_font(handle: Any) -> _Font:
    buffer, data_size = ctypes.create_string_buffer(256), ctypes.c_size_t()
    UNCHECKED.FPDFFont_GetBaseFontName(handle, buffer, ctypes.c_size_t(len(buffer)))
    UNCHECKED.FPDFFont_GetFontData(handle, None, ctypes.c_size_t(0), ctypes.byref(data_size))
    symbols = {
        ord(code) + offset: text
        for font in CHARACTERS["symbol_font"]
        if re.search(font["font"], buffer.value.decode("latin-1").rpartition("+")[2], re.IGNORECASE)
        for code, text in zip(font["codes"], font["text"], strict=True)
        for offset in (0, 0xF000)
    }
    return _Font(symbols, UNCHECKED.FPDFFont_GetIsEmbedded(handle) == 1 and not data_size.value)


def _decode_code_point(code: int) -> str:
    """Return the text that `code` prints: empty for a format character, UNKNOWN for one with no standard meaning."""
    if code > 0x10FFFF:
        return UNKNOWN
    if chr(code).isspace():
        return " "
    text = unicodedata.normalize("NFKC", chr(code)) if 0xFB00 <= code <= 0xFB06 else chr(code)
    return {"Cf": "", "Cc": UNKNOWN, "Co": UNKNOWN, "Cs": UNKNOWN}.get(unicodedata.category(chr(code)), text)


def _decode_glyph_name(name: str) -> str:
    if re.fullmatch("uni[0-9A-F]{4}", name):
        return _decode_code_point(int(name[3:], 16))
    return _decode_code_point(ord(name if re.fullmatch("[A-Za-z]", name) else _GLYPH_NAMES.get(name, UNKNOWN)))


def _rescale_type3_font(glyphs: list[Glyph], indices: list[int]) -> None:
    """Set the size of the glyphs at `indices` from their height. A Type 3 font's nominal size can be in any unit."""
    letters = (glyphs[index] for index in indices if glyphs[index].text.isalnum() or glyphs[index].text == UNKNOWN)
    heights = sorted((glyph.baseline - rotate_box(glyph.ink, glyph.angle)[1]) / glyph.size for glyph in letters)
    if heights and (scale := heights[len(heights) * 4 // 5] / CAPITAL) > 0 and not 0.6 < scale < 1.3:
        for index in indices:
            glyphs[index] = glyphs[index]._replace(size=glyphs[index].size * scale)


def _apply_actual_text(glyphs: list[Glyph], actual_texts: Mapping[int, str]) -> None:
    """Replace a text object's run of UNKNOWN glyphs from its ActualText, if that agrees with its other glyphs."""
    indices_by_source = defaultdict[int, list[int]](list)
    for index, glyph in enumerate(glyphs):
        if glyph.source in actual_texts:
            indices_by_source[glyph.source].append(index)
    for source, indices in indices_by_source.items():
        printed, actual = "".join(glyphs[index].text for index in indices), actual_texts[source]
        unknown = [index for index in indices if glyphs[index].text == UNKNOWN]
        prefix, suffix = printed.partition(UNKNOWN)[0], printed.rpartition(UNKNOWN)[2]
        missing = actual[len(prefix) : len(actual) - len(suffix)]
        is_one_run = len(prefix) + len(unknown) + len(suffix) == len(printed)
        if is_one_run and actual == prefix + missing + suffix and len(unknown) in (1, len(missing)) and missing:
            for index, text in zip(unknown, missing if unknown[1:] else [missing], strict=True):
                glyphs[index] = glyphs[index]._replace(text=text)


def read_glyphs(page: Page, location: str, actual_texts: Mapping[int, str] | None = None) -> list[Glyph]:
    """Return the glyphs of `page`, visible or not. `actual_texts` has the ActualText of text objects, by source."""
    glyphs, previous_source, display = list[Glyph](), -1, page.display
    origin, origin_outputs = allocate_outputs(ctypes.c_double, 2)
    tight, tight_outputs = allocate_outputs(ctypes.c_double, 4)
    loose, matrix = (ctypes.c_float * 4)(), (ctypes.c_float * 6)()
    fonts, type3_indices = dict[int, _Font](), defaultdict[int, list[int]](list)
    get_glyph_names = cache(lambda: read_type3_glyph_names(page))
    with _open_text_page(page, location) as (handle, count):
        for index in range(count):
            code = UNCHECKED.FPDFText_GetUnicode(handle, index)
            if code <= 32 and UNCHECKED.FPDFText_IsGenerated(handle, index):
                continue
            if (source := (item := UNCHECKED.FPDFText_GetTextObject(handle, index)).value or 0) != previous_source:
                previous_source, font_size = source, UNCHECKED.FPDFText_GetFontSize(handle, index)
                font_handle = UNCHECKED.FPDFTextObj_GetFont(item)
                font = fonts.get(font_handle.value) or fonts.setdefault(font_handle.value, _read_font(font_handle))
                UNCHECKED.FPDFText_GetMatrix(handle, index, matrix)
                a, b, c, d, _, _ = (value * font_size for value in multiply_matrices(tuple(matrix), display))
                angle = round(math.degrees(math.atan2(b, a))) % 360 if math.isfinite(a + b) else 0
                angle = (angle + 1) // 90 * 90 % 360 if (angle + 1) % 90 < 3 else angle
                upright = multiply_matrices(display, make_rotation(angle))
                shear, rise = transform_point(make_rotation(angle), c, d)
                size = abs(rise)
            if code in (2, 0xAD, 0xFFFE) and (code == 0xAD or UNCHECKED.FPDFText_IsHyphen(handle, index)):
                text = "-"
            elif UNCHECKED.FPDFText_HasUnicodeMapError(handle, index):
                text = _decode_glyph_name(get_glyph_names().get(code, "")) if font.is_type3 else UNKNOWN
            else:
                text = font.symbols.get(code) or (chr(code) if 32 <= code < 127 else _decode_code_point(code))
            if not (text and (0 if font.is_type3 else 0.05) < size < 1e5):
                continue
            UNCHECKED.FPDFText_GetCharOrigin(handle, index, *origin_outputs)
            UNCHECKED.FPDFText_GetLooseCharBox(handle, index, loose)
            UNCHECKED.FPDFText_GetCharBox(handle, index, *tight_outputs)
            start, base = transform_point(upright, origin[0], origin[1])
            _, top, end, _ = transform_box(loose[:], upright)  # type: ignore[arg-type]
            # The loose box of an oblique glyph exceeds its advance; that of rotated text is only a bounding box.
            end = start + 0.6 * size if angle % 90 else end - shear / size * (base - top) if shear > 0 else end
            ink = transform_box((tight[0], tight[2], tight[1], tight[3]), display)
            if math.isfinite(start + end + base + sum(ink)):
                if font.is_type3:
                    type3_indices[font_handle.value].append(len(glyphs))
                glyphs.append(Glyph(text, angle, start, max(end, start), base, size, ink, source))
    for indices in type3_indices.values():
        _rescale_type3_font(glyphs, indices)
    if actual_texts:
        _apply_actual_text(glyphs, actual_texts)
    return glyphs
