"""Open files and pages with pdfium, which only one thread may use at a time."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.files import within_limit
from shearcheck.readers.pdf.geometry import Matrix, make_rotation, multiply_matrices, transform_box

# A document that is collected while its thread holds the lock must still be able to close.
LOCK = threading.RLock()
_DAMAGED = "This is not a PDF that can be read. It may be damaged: plot or download it again."
# A PDF may have up to 1,024 bytes before its header.
_MAX_HEADER_OFFSET = 1028
_REPORT_RECORD = "shearcheck-record.json"


@dataclass(eq=False)
class Document:
    """An open PDF, which pdfium reads from `data`. It can be passed to pdfium in place of `handle`."""

    handle: Any
    data: bytes

    @property
    def _as_parameter_(self) -> Any:
        return self.handle


class Page(NamedTuple):
    """`display` maps the file's coordinates to those of the displayed page."""

    handle: Any
    size: tuple[float, float]
    display: Matrix
    document: Document
    page_index: int


@cache
def load_pdfium() -> Any:
    try:
        with LOCK:
            return import_module("pypdfium2").raw
    except ImportError:
        message = 'Reading a drawing set needs an extra package. In the project\'s folder, run: pip install ".[pdf]"'
        raise refuse("pdf", message) from None


class Handle(ctypes.c_void_p):
    """A pointer to a pdfium object. ctypes converts a plain `c_void_p` result to an int, but not a subclass."""


class _UncheckedBindings:
    """pdfium's functions without argument conversion, which halves the cost of a call in the per-object loops.

    Arguments must be ints, pointers or `ctypes.byref` references. A pointer result is a `Handle`.
    """

    def __getattr__(self, name: str) -> Any:
        checked = getattr(load_pdfium(), name)
        function = ctypes.cast(checked, type(checked))
        function.restype = Handle if hasattr(checked.restype, "contents") else checked.restype
        setattr(self, name, function)
        return function


UNCHECKED = _UncheckedBindings()


def allocate_outputs(item_type: Any, count: int) -> tuple[Any, list[Any]]:
    """Return an array of `count` items, and a reference to each item for use as an output parameter."""
    array = (item_type * count)()
    return array, [ctypes.byref(array, index * ctypes.sizeof(item_type)) for index in range(count)]


def read_wide_string(function: Any, *arguments: Any) -> str:
    size = function(*arguments, None, 0)
    buffer = (ctypes.c_ushort * (size // 2 + 1))()
    function(*arguments, buffer, size)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def _validate_document(document: Any) -> str:
    raw = load_pdfium()
    attachments = (raw.FPDFDoc_GetAttachment(document, i) for i in range(raw.FPDFDoc_GetAttachmentCount(document)))
    if any(
        attachment and read_wide_string(raw.FPDFAttachment_GetName, attachment) == _REPORT_RECORD
        for attachment in attachments
    ):
        return "This is a shearcheck report, not a drawing set. Give the design, or test the report with verify."
    if raw.FPDF_GetPageCount(document) > limits.DRAWING_PAGES:
        return f"A drawing set may have at most {limits.DRAWING_PAGES} pages. Give the structural sheets alone."
    return "" if raw.FPDF_GetPageCount(document) > 0 else _DAMAGED


def open_document(name: str, data: bytes) -> Document:
    """Open the PDF in `data`. Raise InputError, with the file's `name`, if it cannot be read."""
    within_limit(data, name, limits.DRAWING_BYTES)
    if not data.strip():
        raise refuse(name, "This file is empty. Plot or download it again.")
    if b"%PDF" not in data[:_MAX_HEADER_OFFSET]:
        raise refuse(name, "This file is named as a PDF, but is not one. Give it its own ending, such as .xlsx.")
    raw = load_pdfium()
    with LOCK:
        if not (document := raw.FPDF_LoadMemDocument64(data, len(data), None)):
            is_locked = raw.FPDF_GetLastError() in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
            raise refuse(name, "This PDF needs a password. Save a copy without one." if is_locked else _DAMAGED)
        if error := _validate_document(document):
            raw.FPDF_CloseDocument(document)
            raise refuse(name, error)
    return Document(document, data)


def close_document(document: Document) -> None:
    with LOCK:
        load_pdfium().FPDF_CloseDocument(document)


@contextmanager
def open_page(name: str, document: Document, index: int) -> Iterator[Page]:
    raw = load_pdfium()
    with LOCK:
        if not 0 <= index < raw.FPDF_GetPageCount(document):
            raise refuse(name, f"There is no page {index + 1}.")
        if not (handle := raw.FPDF_LoadPage(document, index)):
            raise refuse(f"{name}, page {index + 1}", _DAMAGED)
        try:
            bounds = raw.FS_RECTF()
            raw.FPDF_GetPageBoundingBox(handle, bounds)
            upright = multiply_matrices((1, 0, 0, -1, 0, 0), make_rotation(-90 * raw.FPDFPage_GetRotation(handle)))
            left, top, right, bottom = transform_box((bounds.left, bounds.bottom, bounds.right, bounds.top), upright)
            size = max(right - left, 1), max(bottom - top, 1)
            yield Page(handle, size, multiply_matrices(upright, (1, 0, 0, 1, -left, -top)), document, index)
        finally:
            raw.FPDF_ClosePage(handle)
