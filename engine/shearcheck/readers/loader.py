"""Choose the reader of a schedule file by its suffix."""

from importlib import import_module
from pathlib import PurePath

from shearcheck import limits
from shearcheck.errors import InputError, refuse
from shearcheck.readers.spreadsheets.grid import Sheet, collect_sheets

_SPREADSHEET_MODULES = {
    ".csv": "csv",
    ".tsv": "csv",
    ".txt": "csv",
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".xls": "xls",
    ".ods": "ods",
}
DRAWING_SUFFIX = ".pdf"
SUFFIXES = (*_SPREADSHEET_MODULES, DRAWING_SUFFIX)
WORKBOOK_SUFFIXES = tuple(suffix for suffix, module in _SPREADSHEET_MODULES.items() if module != "csv")


def get_max_bytes(name: str) -> int:
    """Return the size limit for a file called `name`."""
    return limits.DRAWING_BYTES if PurePath(name).suffix.lower() == DRAWING_SUFFIX else limits.FILE_BYTES


def read_sheets(name: str, data: bytes) -> list[Sheet]:
    """Return the sheets in `data`, the content of the file `name`. Raise InputError if it cannot be read."""
    if (suffix := PurePath(name).suffix.lower()) == DRAWING_SUFFIX:
        from shearcheck.readers.pdf.document import read_drawing

        return read_drawing(name, data)
    if data.startswith(b"%PDF-"):
        raise refuse(name, "This file is a PDF. Rename it to end in .pdf.")
    module = _SPREADSHEET_MODULES[suffix]
    # A workbook is often saved under the other generation's extension.
    if module in ("xls", "xlsx"):
        module = "xlsx" if data.startswith(b"PK") else "xls"
    reader = import_module(f"{__package__}.spreadsheets.{module}")
    try:
        sheets = collect_sheets(name, reader.read_sheets(name, data))
    except InputError, MemoryError:
        raise
    except Exception:  # The parsers raise many exception types on a damaged file.
        sheets = []
    if not sheets:
        message = "This is not a workbook that can be read. Save it from the spreadsheet as .xlsx, without a password."
        raise refuse(name, message)
    return sheets
