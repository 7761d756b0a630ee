"""A drawing set, to be read a page at a time."""

import math
import weakref
from pathlib import PurePath

from shearcheck.errors import refuse
from shearcheck.locations import Box
from shearcheck.progress import counted
from shearcheck.readers.pdf.drawing_set import has_schedule, make_no_schedule_error, merge_pages
from shearcheck.readers.pdf.geometry import get_bounds, intersect_boxes
from shearcheck.readers.pdf.page_reader import PageReading, read_box, read_page
from shearcheck.readers.pdf.pdfium import LOCK, Page, close_document, load_pdfium, open_document, open_page
from shearcheck.readers.pdf.raster import render_png
from shearcheck.readers.spreadsheets.grid import Sheet

__all__ = ["Drawing", "PageReading", "merge_pages", "read_drawing"]


class Drawing:
    """Pages count from 0. Any thread may use it, and every method may raise InputError."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, data = name, bytes(data)
        self._document = open_document(name, data)
        # At exit pdfium may already be gone.
        weakref.finalize(self, close_document, self._document).atexit = False
        with LOCK:
            self._count: int = load_pdfium().FPDF_GetPageCount(self._document)

    def __len__(self) -> int:
        return self._count

    def _on_page(self, page: Page, box: Box) -> Box:
        part = intersect_boxes(get_bounds((box[:2], box[2:])), (0, 0, *page.size))
        if not math.isfinite(sum(box)) or min(part[2] - part[0], part[3] - part[1]) < 1:
            raise refuse(self.name, "The box holds no part of the page.")
        return part

    def read_page(self, index: int) -> PageReading:
        with open_page(self.name, self._document, index) as page:
            return read_page(self.name, page, index)

    def read_region(self, index: int, box: Box) -> list[Sheet]:
        """Whatever table and notes are in a box that a person drew, even under headings that are not known."""
        with open_page(self.name, self._document, index) as page:
            return read_box(self.name, page, index, self._on_page(page, box))

    def render_picture(self, index: int, box: Box | None, width: int) -> bytes:
        """A PNG file, `width` pixels wide unless that would pass the limit."""
        with open_page(self.name, self._document, index) as page:
            return render_png(page, self._on_page(page, box or (0, 0, *page.size)), width)


def read_drawing(name: str, data: bytes) -> list[Sheet]:
    drawing, what = Drawing(name, data), f"Reading {PurePath(name).name[:40]}: page"
    pages = [drawing.read_page(index) for index in counted(what, range(len(drawing)))]
    sheets = merge_pages(name, pages)
    if not any(map(has_schedule, sheets)):
        raise make_no_schedule_error(name, pages)
    return sheets
