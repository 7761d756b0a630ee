"""Drawing sets that the page has open. They are held in memory, since they are too large to send with each request."""

import hashlib
import logging
import math
from base64 import b64encode
from dataclasses import dataclass, field
from threading import Lock
from time import monotonic
from typing import TYPE_CHECKING, Any

from shearcheck.errors import InputError, refuse
from shearcheck.locations import Box
from shearcheck.progress import counted
from shearcheck.readers.project_file import Source
from shearcheck.readers.spreadsheets.grid import Origin, Sheet
from shearcheck.web.review.saved import SavedPage, SavedSheet, format_key

if TYPE_CHECKING:
    from shearcheck.readers.pdf.document import Drawing, PageReading

_MAX_OPEN_SETS = 3
_PROGRESS_INTERVAL_SECONDS = 0.4
# In points: the margin around a table's picture, and the context around a sentence's.
_TABLE_MARGIN, _CONTEXT_MARGIN = 8, 140
_PIXELS_PER_POINT, _MAX_REGION_PIXELS, _PAGE_PIXELS = 1.7, 1900, 3600
_READER_FAILED = "The program failed to read this"

logger = logging.getLogger(__name__)


def _to_data_url(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"


def _to_fractions(box: Box, frame: Box) -> list[float]:
    """Return the edges of `box` as fractions of `frame`."""
    left, top, right, bottom = frame
    axes = ((left, right - left), (top, bottom - top)) * 2
    return [round((edge - start) / length, 4) for edge, (start, length) in zip(box, axes, strict=True)]


@dataclass
class OpenSet:
    """`pages` has None for a page that could not be read, and `failures` says why."""

    name: str
    digest: str
    drawing: Drawing
    pages: list[PageReading | None] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    _lock: Lock = field(default_factory=Lock)

    def _read_page(self, index: int) -> PageReading | None:
        try:
            return self.drawing.read_page(index)
        except InputError as error:
            reason = error.problems[0].message
        except Exception:  # One page must not cost the reviewer the whole set.
            logger.exception("Reading page %d of %s failed", index + 1, self.name)
            reason = f"{_READER_FAILED} page."
        self.failures.append(f"page {index + 1} ({reason})")
        return None

    def read_next_pages(self) -> dict[str, Any]:
        """Read for one progress interval, and return the progress. After the last page, add `pages` and `sheets`."""
        from shearcheck.readers.pdf.document import merge_pages

        page_count = len(self.drawing)
        with self._lock:
            start_count, deadline = len(self.pages), monotonic() + _PROGRESS_INTERVAL_SECONDS
            while len(self.pages) < page_count and monotonic() < deadline:
                self.pages.append(self._read_page(len(self.pages)))
        progress = {"done": len(self.pages), "of": page_count}
        if start_count < page_count:
            return progress
        sheets = merge_pages(self.name, [page for page in self.pages if page])
        if self.failures:
            sheets.append(Sheet(f"{self.name}, unread pages", unread_pages="; ".join(self.failures)))
        pages = [SavedPage.model_validate(page or {}, from_attributes=True) for page in self.pages]
        sizes = {page.index: page.size for page in self.pages if page}
        return progress | {
            "pages": [page.model_dump(exclude_defaults=True) for page in pages],
            "sheets": [
                self._serialize(sheet, sizes[sheet.origin.page] if sheet.origin else (math.inf, math.inf))
                for sheet in counted("Drawing table", sheets)
            ],
        }

    def _render(self, index: int, box: Box, margin: float, page_size: tuple[float, float]) -> tuple[str, Box]:
        """Return a picture of `box` with `margin` around it, and the part of the page that the picture covers."""
        left, top, right, bottom = box
        width, height = page_size
        frame = max(left - margin, 0), max(top - margin, 0), min(right + margin, width), min(bottom + margin, height)
        pixels = min(max(round((frame[2] - frame[0]) * _PIXELS_PER_POINT), 1), _MAX_REGION_PIXELS)
        return _to_data_url(self.drawing.render_picture(index, frame, pixels)), frame

    def _serialize(self, sheet: Sheet, page_size: tuple[float, float], *, is_from_box: bool = False) -> dict[str, Any]:
        extra_fields: dict[str, Any] = {"is_table": bool(sheet.rows or sheet.origin), "is_from_box": is_from_box}
        if sheet.origin:
            picture, frame = self._render(sheet.origin.page, sheet.origin.box, _TABLE_MARGIN, page_size)
            boxes = {format_key(position): _to_fractions(box, frame) for position, box in sheet.boxes.items()}
            extra_fields |= {"picture": picture, "boxes": boxes, "region": sheet.origin}
        saved = SavedSheet.from_sheet(sheet, self.name, self.digest, **extra_fields)
        return saved.model_dump(mode="json", exclude_defaults=True)

    def _check_index(self, index: int) -> None:
        if not 0 <= index < len(self.drawing):
            raise refuse(self.name, f"There is no page {index + 1}.")

    def render_page(self, index: int) -> str:
        self._check_index(index)
        return _to_data_url(self.drawing.render_picture(index, None, _PAGE_PIXELS))

    def render_excerpt(self, index: int, box: Box, page_size: tuple[float, float]) -> dict[str, Any]:
        """Return a `picture` of `box` with its surroundings, and `box` as fractions of that picture."""
        self._check_index(index)
        picture, frame = self._render(index, box, _CONTEXT_MARGIN, page_size)
        return {"picture": picture, "box": _to_fractions(box, frame)}

    def read_box(self, index: int, box: Box, page_size: tuple[float, float], number: str) -> dict[str, Any]:
        """Return the `sheets` in `box`. If it cannot be read, return one empty sheet with its picture, and a `reason`.

        `number` is the sheet number of the page.
        """
        self._check_index(index)
        if min(box[2] - box[0], box[3] - box[1]) < _TABLE_MARGIN:
            raise refuse("", "The box is too small. Drag it around the whole schedule, with its notes.")
        reason = "No table was found in this box."
        try:
            if sheets := self.drawing.read_region(index, box):
                return {"sheets": [self._serialize(sheet, page_size, is_from_box=True) for sheet in sheets]}
        except InputError as error:
            reason = error.problems[0].message
        except Exception:  # The reviewer can still type the table.
            logger.exception("Reading box %s on page %d of %s failed", box, index + 1, self.name)
            reason = f"{_READER_FAILED} box."
        name = f"{self.name}, page {index + 1}, as typed by the reviewer"
        empty = Sheet(name, origin=Origin(index, box), number=number)
        return {"sheets": [self._serialize(empty, page_size, is_from_box=True)], "reason": reason}


class OpenSets:
    """The most recently added sets, by the SHA-256 digest of their files."""

    def __init__(self) -> None:
        self._sets: dict[str, OpenSet] = {}

    def add(self, source: Source) -> OpenSet:
        from shearcheck.readers.pdf.document import Drawing

        digest = hashlib.sha256(source.content).hexdigest()
        open_set = OpenSet(source.name, digest, Drawing(source.name, source.content))
        others = [(key, other) for key, other in self._sets.items() if key != digest][1 - _MAX_OPEN_SETS :]
        self._sets = dict(others) | {digest: open_set}
        return open_set

    def __getitem__(self, digest: str) -> OpenSet:
        if not (open_set := self._sets.get(digest)):
            raise refuse("", "To see the sheets, drop the same PDF on this page again. Your work is kept.")
        return open_set
