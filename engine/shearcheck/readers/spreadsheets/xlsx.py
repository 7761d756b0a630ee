"""Read .xlsx workbooks, Transitional or Strict.

The XML is streamed, because openpyxl's read-only mode drops rich text, merges, hidden rows and conditional formats, its
other mode holds every formatted cell in memory, and neither opens Strict files.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from shearcheck import limits
from shearcheck.readers.spreadsheets import grid
from shearcheck.readers.spreadsheets.archive import Archive
from shearcheck.readers.spreadsheets.conditions import parse_address
from shearcheck.readers.spreadsheets.grid import Cell, Run, Sheet
from shearcheck.readers.spreadsheets.stored_sheet import (
    CELL_CONDITIONS,
    ConditionalFormat,
    Override,
    Range,
    StoredCell,
    StoredSheet,
)

_TRUE = ("1", "true")
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|K[\w+-]{6}|\d+|[A-Z])')
_LAST_DATE = 2_950_000


def _get_text(element: Element, path: str) -> str:
    """Return the text at `path` with escapes such as _x000D_ decoded. They are UTF-16 code units."""
    text = element.findtext(path, "")
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace") if "_x" in text else text


def _is_struck(font: Element | None) -> bool | None:
    strike = None if font is None else font.find("strike")
    return None if strike is None else strike.get("val", "1") in _TRUE


def _make_run(text: str, font: Element) -> Run:
    return Run(text, any(child.get("val") == "superscript" for child in font), bool(_is_struck(font)))


def _iter_runs(string: Element, font: Element) -> Iterator[Run]:
    """Yield the runs of a rich `string`. Those without properties have the cell's `font`."""
    return (_make_run(_get_text(r, "t"), next(r.iterfind("rPr"), font)) for r in (string, *string.iterfind("r")))


def _parse_range(reference: str) -> Range:
    left, top, right, bottom = range_boundaries(reference)
    return (top or 1) - 1, (left or 1) - 1, (bottom or limits.SHEET_ROWS) - 1, (right or limits.SHEET_COLUMNS) - 1


def _is_hidden(element: Element, size_attribute: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size_attribute, 1)) == 0


class _Workbook:
    def __init__(self, name: str, archive: Archive) -> None:
        self.name, self.archive = name, archive
        (path,) = self._get_targets("", "officeDocument").values()
        self.root, self.sheet_paths = archive.parse(path), self._get_targets(path, "worksheet")
        self.strings = [
            string
            for part in archive.parse("[Content_Types].xml")
            if part.get("ContentType", "").endswith("sharedStrings+xml")
            for string in archive.parse(part.get("PartName", "").lstrip("/")).iterfind("si")
        ]
        styles = archive.parse(min(self._get_targets(path, "styles").values(), default=""))
        self.fonts = styles.findall("fonts/font") or [Element("font")]
        self.cell_styles = styles.findall("cellXfs/xf") or [Element("xf")]
        self.named_styles, self.overrides = styles.findall("cellStyleXfs/xf"), styles.findall("dxfs/dxf")
        self.number_formats = {str(key): code for key, code in BUILTIN_FORMATS.items()} | {
            item.attrib["numFmtId"]: item.get("formatCode", "") for item in styles.iterfind("numFmts/numFmt")
        }
        settings = {key: value for element in self.root for key, value in element.items()}
        self.epoch: datetime = MAC_EPOCH if settings.get("date1904") in _TRUE else WINDOWS_EPOCH
        # With either setting, a spreadsheet may display other values than the stored ones.
        self.is_stale = settings.get("fullCalcOnLoad") in _TRUE or settings.get("calcMode") == "manual"

    def _get_targets(self, path: str, *types: str) -> dict[str, str]:
        """Return the path of each part that `path` has a relationship of one of `types` to, by relationship id."""
        directory, name = posixpath.split(path)
        return {
            link.attrib["Id"]: posixpath.normpath(posixpath.join(directory, link.attrib["Target"])).lstrip("/")
            for link in self.archive.parse(posixpath.join(directory, "_rels", f"{name}.rels"))
            if posixpath.basename(link.attrib["Type"]) in types
        }

    def _get_font(self, style: Element) -> Element:
        return self.fonts[int(style.get("fontId", 0))]

    def _read_cell(self, element: Element, style: Element) -> StoredCell | None:
        kind, text, font, fault = element.get("t", "n"), _get_text(element, "v"), self._get_font(style), ""
        code, formula = self.number_formats.get(style.get("numFmtId", "0"), ""), element.findtext("f")
        string = self.strings[int(text)] if kind == "s" and text else element.find("is")
        value: str | float | bool = text
        if formula is not None and (self.is_stale or not (text or kind in ("s", "str"))):
            value, fault = f"={formula}", grid.NO_STORED_VALUE
        elif string is not None:
            runs = list(_iter_runs(string, font))
            return StoredCell("".join(run.text for run in runs), runs, code)
        elif not text:
            return None if formula is None else StoredCell("", [])
        elif kind == "n" and is_date_format(code) and 0 <= float(text) < _LAST_DATE:
            value, fault = str(from_excel(float(text), self.epoch)).removesuffix(" 00:00:00"), grid.TURNED_INTO_DATE
        elif kind in ("n", "b"):
            value = float(text) if kind == "n" else text in _TRUE
        else:
            fault = {"e": grid.SPREADSHEET_ERROR, "d": grid.TURNED_INTO_DATE}.get(kind, "")
        return StoredCell(value, [_make_run(str(value), font)], code, fault)

    def _read_row(self, stored: StoredSheet, row: Element, row_index: int, column_styles: dict[int, str]) -> None:
        column_index, row_style = -1, row.get("s") if row.get("customFormat") in _TRUE else None
        for element in row.iterfind("c"):
            column_index = parse_address(address)[1] if (address := element.get("r")) else column_index + 1
            if len(element) and (cell := self._read_cell(element, style := self.cell_styles[int(element.get("s", 0))])):
                # Spreadsheets differ on whether a cell with no style has its row's or its column's, and on whether a
                # style without applyFont has the font of its named style.
                xf_id = int(style.get("xfId", 0))
                inherited = [] if style.get("applyFont") in _TRUE else self.named_styles[xf_id : xf_id + 1]
                if "s" not in element.attrib:
                    inherited.append(self.cell_styles[int(row_style or column_styles.get(column_index, "0"))])
                may_be_struck = any(_is_struck(self._get_font(parent)) for parent in inherited)
                stored.add((row_index, column_index), cell, may_be_struck=may_be_struck)

    def _iter_formats(self, element: Element) -> Iterator[tuple[int, ConditionalFormat]]:
        """Yield the priority and format of each rule in a conditionalFormatting `element`, plain or x14."""
        ranges = [_parse_range(reference) for reference in element.get("sqref", element.findtext("sqref", "")).split()]
        for rule in element.iterfind("cfRule") if ranges else ():
            operands = ",".join(child.text or "" for child in rule if child.tag in ("formula", "f"))
            template = CELL_CONDITIONS.get(rule.get("operator", ""), "") if rule.get("type") == "cellIs" else "{}"
            style = self.overrides[int(rule.attrib["dxfId"])] if "dxfId" in rule.attrib else rule
            code = next((item.get("formatCode", "") for item in style.iter("numFmt")), "")
            override, stops = Override(_is_struck(style.find(".//font")), code), rule.get("stopIfTrue") in _TRUE
            formula = template.format(operands)
            yield int(rule.get("priority", 0)), ConditionalFormat(ranges, ranges[0][:2], formula, override, stops)

    def _read_asides(self, sheet: Sheet, path: str) -> None:
        for root in map(self.archive.parse, self._get_targets(path, "comments", "drawing").values()):
            sheet.has_pictures |= root.find(".//pic") is not None
            for comment in root.iter("comment"):
                runs = (run for text in comment for run in _iter_runs(text, Element("font")))
                sheet.asides.append(grid.join_runs(runs, parse_address(comment.get("ref", "A1"))))
            for box in root.iter("txBody"):
                runs = (
                    Run("\n" if e.tag in ("p", "br") else e.findtext("t", ""), is_struck=_is_struck_in_drawing(e))
                    for e in box.iter()
                )
                sheet.asides.append(grid.join_runs(runs, Cell().position))

    def read_sheet(self, entry: Element) -> Sheet:
        """Return the worksheet that `entry`, a sheet element of the workbook, refers to."""
        title, path = entry.attrib["name"], self.sheet_paths[entry.attrib["id"]]
        sheet = Sheet(f"{self.name}, sheet {title}", title, is_hidden=entry.get("state", "visible") != "visible")
        stored, row_index, column_styles = StoredSheet(sheet), -1, dict[int, str]()
        formats: list[tuple[int, ConditionalFormat]] = []
        for element in self.archive.iter_elements(path):
            if element.tag == "row":
                row_index = int(float(element.get("r", row_index + 2))) - 1
                sheet.hidden_rows.update([row_index] if _is_hidden(element, "ht") else ())
                self._read_row(stored, element, row_index, column_styles)
                element.clear()
            elif element.tag == "col" and "min" in element.attrib:
                columns = range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), limits.SHEET_COLUMNS))
                sheet.hidden_columns.update(columns if _is_hidden(element, "width") else ())
                column_styles |= dict.fromkeys(columns, element.get("style", "0"))
            elif element.tag == "mergeCell":
                stored.merges.append(_parse_range(element.attrib["ref"]))
            elif element.tag == "conditionalFormatting":
                formats += self._iter_formats(element)
            elif element.tag in ("oddHeader", "oddFooter"):
                sections = re.split("&[LCR]", _get_text(element, ".").replace("&&", "\0"))
                sheet.margins += (_MARGIN_CODE.sub("", text).replace("\0", "&") for text in sections if text)
        stored.formats += (item for _, item in sorted(formats, key=lambda pair: pair[0]))
        self._read_asides(sheet, path)
        return stored.render()


def _is_struck_in_drawing(run: Element) -> bool:
    return any(properties.get("strike", "noStrike") != "noStrike" for properties in run.iterfind("rPr"))


def read_sheets(name: str, data: bytes) -> Iterator[Sheet]:
    with Archive(name, data) as archive:
        workbook = _Workbook(name, archive)
        entries = workbook.root.iterfind("sheets/sheet")
        yield from (workbook.read_sheet(entry) for entry in entries if entry.get("id") in workbook.sheet_paths)
