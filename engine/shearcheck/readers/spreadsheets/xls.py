"""Read .xls workbooks with xlrd, and the records that it skips: conditional formats and text boxes (see [MS-XLS])."""

import io
import struct
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.biffh import unpack_unicode
from xlrd.formula import FMLA_TYPE_COND_FMT, decompile_formula

from shearcheck import limits
from shearcheck.readers.spreadsheets import grid
from shearcheck.readers.spreadsheets.grid import Cell, Position, Run, Sheet
from shearcheck.readers.spreadsheets.stored_sheet import (
    CELL_CONDITIONS,
    ConditionalFormat,
    Override,
    Range,
    StoredCell,
    StoredSheet,
)

_BOF, _EOF, _CONTINUE, _CONDFMT, _CF, _TXO, _CF12 = 0x809, 0xA, 0x3C, 0x1B0, 0x1B1, 0x1B6, 0x87A
_SUPERSCRIPT, _STRIKEOUT, _HAS_NUMBER_FORMAT, _HAS_FONT = 1, 1 << 7, 1 << 25, 1 << 26


def _read_cell(book: Any, worksheet: Any, position: Position) -> StoredCell:
    cell, fault = worksheet.cell(*position), ""
    value, style = cell.value, book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_ERROR:
        value, fault = xlrd.error_text_from_code.get(value, "#ERROR"), grid.SPREADSHEET_ERROR
    elif cell.ctype == xlrd.XL_CELL_DATE:
        value, fault = f"{value:g}", grid.TURNED_INTO_DATE
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif value == "":
        # Only a formula gives an empty string, which is also what a writer that does not calculate stores.
        value, fault = "=", grid.NO_STORED_VALUE
    starts = [(0, style.font_index), *worksheet.rich_text_runlist_map.get(position, ()), (None, 0)]
    fonts = ((str(value)[start:end], book.font_list[index]) for (start, index), (end, _) in pairwise(starts))
    runs = [Run(text, font.escapement == _SUPERSCRIPT, bool(font.struck_out)) for text, font in fonts]
    return StoredCell(value, runs, book.format_map[style.format_key].format_str, fault)


def _iter_records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and data of each record of the worksheet at `offset`, and of the charts embedded in it."""
    depth = 0
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        if not (depth := depth + (kind == _BOF) - (kind == _EOF)):
            return
        yield kind, stream[offset + 4 : (offset := offset + 4 + size)]


def _parse_override(data: bytes) -> Override:
    """Return the strikethrough and number format of the DXFN structure at the start of `data`."""
    (flags, is_custom), offset, code, is_struck = struct.unpack_from("<IH", data), 6, "", None
    if flags & _HAS_NUMBER_FORMAT:
        code = unpack_unicode(data, offset + 2) if is_custom & 1 else ""
        offset += struct.unpack_from("<H", data, offset)[0] if is_custom & 1 else 2
    if flags & _HAS_FONT:
        style, unchanged = struct.unpack_from("<I16xI", data, offset + 68)
        is_struck = None if unchanged & _STRIKEOUT else bool(style & _STRIKEOUT)
    return Override(is_struck, code)


def _parse_format(book: Any, data: bytes, ranges: list[Range]) -> ConditionalFormat:
    """Return the conditional format of a CF record, whose `data` ends with one or two formulas."""
    kind, comparison, first_size, second_size = struct.unpack_from("<BBHH", data)
    tokens, formula = data[len(data) - first_size - second_size :], ""
    # xlrd raises many exception types on a token that it does not support. The condition is then unknown.
    with suppress(Exception):
        parts = filter(None, (tokens[:first_size], tokens[first_size:]))
        operands = (decompile_formula(book, p, len(p), FMLA_TYPE_COND_FMT, *ranges[0][:2]) for p in parts)
        formula = ([*CELL_CONDITIONS.values()][comparison - 1] if kind == 1 else "{}").format(
            ",".join(map(str, operands))
        )
    return ConditionalFormat(ranges, ranges[0][:2], formula, _parse_override(data[6:]))


def _read_sheet(name: str, book: Any, worksheet: Any) -> Sheet:
    sheet = Sheet(f"{name}, sheet {worksheet.name}", worksheet.name, is_hidden=bool(worksheet.visibility))
    stored = StoredSheet(sheet, merges=[(t, left, b - 1, r - 1) for t, b, left, r in worksheet.merged_cells])
    for row in range(worksheet.nrows):
        for column, kind in enumerate(worksheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                style = book.xf_list[worksheet.cell_xf_index(row, column)]
                parent = style if style._font_flag or style.is_style else book.xf_list[style.parent_style_index]
                may_be_struck = parent is not style and bool(book.font_list[parent.font_index].struck_out)
                stored.add((row, column), _read_cell(book, worksheet, (row, column)), may_be_struck=may_be_struck)
    sheet.hidden_rows = {row for row, info in worksheet.rowinfo_map.items() if info.hidden}
    sheet.hidden_columns = {column for column, info in worksheet.colinfo_map.items() if info.hidden}
    sheet.asides = [Cell(grid.normalize_whitespace(note.text), at) for at, note in worksheet.cell_note_map.items()]
    comments, ranges = {aside.text for aside in sheet.asides}, list[Range]()
    records = _iter_records(book.mem, book._sh_abs_posn[worksheet.number]) if book.biff_version >= 80 else iter(())
    for (previous_kind, _), (kind, data) in pairwise(records):
        if kind == _CONDFMT:
            ranges = [(top, left, bottom, right) for top, bottom, left, right in struct.iter_unpack("<4H", data[14:])]
        elif kind == _CF and ranges:
            stored.formats.append(_parse_format(book, data, ranges))
        elif kind == _CF12 and any(data[18:22]):
            # A rule of a newer type. Its range and formula are treated as unknown.
            whole_sheet = [(0, 0, limits.SHEET_ROWS, limits.SHEET_COLUMNS)]
            stored.formats.append(ConditionalFormat(whole_sheet, (0, 0), "", _parse_override(data[22:])))
        elif (previous_kind, kind) == (_TXO, _CONTINUE):
            text = grid.normalize_whitespace(data[1:].decode("utf-16-le" if data[0] else "latin-1", "replace"))
            sheet.asides += [] if text in comments else [Cell(text)]
    return stored.render()


def read_sheets(name: str, data: bytes) -> Iterator[Sheet]:
    # With `on_demand`, the book keeps its record stream.
    options: dict[str, Any] = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    with xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), **options) as book:
        yield from (_read_sheet(name, book, worksheet) for worksheet in book.sheets())
