"""Read OpenDocument workbooks. The XML is parsed here because the libraries that read their values drop the fonts."""

import math
import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import Element

from shearcheck import limits
from shearcheck.readers.spreadsheets import grid
from shearcheck.readers.spreadsheets.archive import Archive
from shearcheck.readers.spreadsheets.conditions import parse_address
from shearcheck.readers.spreadsheets.grid import Cell, Position, Run, Sheet
from shearcheck.readers.spreadsheets.stored_sheet import ConditionalFormat, Override, Range, StoredCell, StoredSheet

Style = dict[str, str]
# Rewrites, in order, from the conditions of style:map and calcext:condition to the formulas of `evaluate_condition`.
_CONDITION_REWRITES = {
    r"\[\.([$\w]+)\]": r"\1",
    r"^(?:of:)?(?:is-true-formula|formula-is)?": "",
    r"^(?:cell-content\(\))? *(?=[<>=!])": "THIS",
    r"^THIS!=": "THIS<>",
    r"^(?:cell-content-is-)?not-between\((.*)": r"NOT(BETWEEN(THIS,\1)",
    r"^(?:cell-content-is-)?between\(": "BETWEEN(THIS,",
    r"^contains-text\((.*)\)": r"ISNUMBER(SEARCH(\1,THIS))",
    r"^not-contains-text\((.*)\)": r"ISERROR(SEARCH(\1,THIS))",
}


class _Styles:
    def __init__(self, *roots: Element) -> None:
        elements = [element for root in roots for element in root.iter() if element.tag.endswith("style")]
        self.elements = {
            (element.get("family", ""), element.get(key, element.get("name", ""))): element
            for key in ("display-name", "name")
            for element in elements
        }
        self.resolve, self.get_format_code = cache(self._resolve), cache(self._get_format_code)

    def _resolve(self, family: str, name: str) -> Style:
        """Return the properties of the style `name`, with those that it inherits from its ancestors."""
        element = self.elements.get((family, name), self.elements.get(("", name), Element("")))
        parent = element.get("parent-style-name")
        style = element.attrib | {key: value for child in element if child.tag != "map" for key, value in child.items()}
        if "text-line-through-type" in style:
            style.setdefault("text-line-through-style", style["text-line-through-type"])
        return (self.resolve(family, parent) if parent else {}) | style

    def _get_format_code(self, name: str) -> str:
        """Return the data style `name` as an Excel format code, or "" if there is none."""
        if not name or (element := self.elements.get(("", name))) is None:
            return ""
        code, sections = "", []
        for child in element:
            if child.tag == "map":
                condition = child.get("condition", "").removeprefix("value()").replace("!=", "<>")
                sections.append(f"[{condition}]{self.get_format_code(child.get('apply-style-name', ''))}")
            elif child.tag in ("text", "currency-symbol"):
                code += "".join(
                    c if c == "%" and element.tag == "percentage-style" else f"\\{c}" for c in child.text or ""
                )
            elif child.tag in ("number", "fraction", "scientific-number", "boolean"):
                code += "0" + "," * round(math.log(float(child.get("display-factor", 1)), 1000))
            elif child.tag not in ("text-properties", "fill-character"):
                code += "@" if child.tag == "text-content" else "d"
        padding = ["General"] * (3 - len(sections)) if element.tag == "text-style" else []
        return ";".join([*sections, *padding, code or '""'])

    def make_format(self, condition: Element, ranges: list[Range]) -> ConditionalFormat:
        """Return the conditional format of a style:map or calcext:condition element."""
        formula = condition.get("condition", condition.get("value", ""))
        for pattern, replacement in _CONDITION_REWRITES.items():
            formula = re.sub(pattern, replacement, formula)
        style = self.resolve("table-cell", condition.get("apply-style-name", condition.get("style", "")))
        is_struck = _is_struck(style) if "text-line-through-style" in style else None
        code = self.get_format_code(style.get("data-style-name", ""))
        anchor = parse_address(base) if (base := condition.get("base-cell-address")) else ranges[0][:2]
        # A plain number style is General, which leaves the cell's own format.
        return ConditionalFormat(ranges, anchor, formula, Override(is_struck, "" if code == "0" else code))


def _is_struck(style: Style) -> bool:
    return style.get("text-line-through-style", "none") != "none"


def _iter_runs(element: Element, inherited: Style, styles: _Styles) -> Iterator[Run]:
    style = inherited | styles.resolve("paragraph" if element.tag == "p" else "text", element.get("style-name", "-"))
    font = bool(re.match(r"super|[1-9]", style.get("text-position", ""))), _is_struck(style)
    yield Run({"s": " ", "tab": " ", "line-break": "\n"}.get(element.tag, element.text or ""), *font)
    for child in element:
        yield from _iter_runs(child, style, styles)
        yield Run(child.tail or "", *font)


def _read_paragraphs(parent: Element, path: str, style: Style, styles: _Styles) -> list[Run]:
    return [run for line in parent.iterfind(path) for run in (Run("\n"), *_iter_runs(line, style, styles))][1:]


def _read_cell(element: Element, style: Style, styles: _Styles) -> StoredCell:
    """Return the cell's value, which its attributes hold. Its paragraphs are optional, and cache the displayed text."""
    runs, kind, fault = _read_paragraphs(element, "p", style, styles), element.get("value-type"), ""
    text, code = "".join(run.text for run in runs), styles.get_format_code(style.get("data-style-name", ""))
    value: str | float | bool
    if "formula" in element.attrib and not runs and kind != "string" and not float(element.get("value", 0)):
        value, fault = element.attrib["formula"], grid.NO_STORED_VALUE
    elif kind == "error" or ("formula" in element.attrib and text.startswith(("#", "Err:"))):
        value, fault = text or "#ERROR", grid.SPREADSHEET_ERROR
    elif kind in ("date", "time"):
        value, fault = text or element.get(f"{kind}-value", kind), grid.TURNED_INTO_DATE
    elif "boolean-value" in element.attrib:
        value = element.get("boolean-value") == "true"
    elif "value" in element.attrib and kind != "string" and (code or re.fullmatch(r"[-+\d.,/ ()E]*", text)):
        value, code = float(element.attrib["value"]), code or ("0%" if kind == "percentage" else "")
    else:
        value = element.get("string-value", text) if code or not text else text
    if value != text:
        runs = [
            Run(str(value), is_struck=all(run.is_struck for run in runs if run.text) if text else _is_struck(style))
        ]
    return StoredCell(value, runs, code, fault)


def _get_count(element: Element, attribute: str) -> int:
    return int(element.get(f"number-{attribute}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get("visibility", "visible") != "visible"


def _read_sheet(name: str, table: Element, styles: _Styles) -> Sheet:
    title, is_hidden = table.get("name", ""), styles.resolve("table", table.get("style-name", "")).get("display")
    sheet = Sheet(f"{name}, sheet {title}", title, is_hidden=is_hidden == "false")
    stored, column_styles, top = StoredSheet(sheet), dict[int, str](), 0

    def add_aside(parent: Element, position: Position) -> None:
        sheet.asides.append(grid.join_runs(_read_paragraphs(parent, ".//p", {}, styles), position))

    for column in table.iter("table-column"):
        first = len(column_styles)
        columns = range(first, min(first + _get_count(column, "columns-repeated"), limits.SHEET_COLUMNS))
        sheet.hidden_columns.update(columns if _is_hidden(column) else ())
        column_styles |= dict.fromkeys(columns, column.get("default-cell-style-name", ""))
    for group in table.iter("conditional-format"):
        areas = (area.split(":") for area in re.sub("'[^']*'", "", group.get("target-range-address", "")).split())
        ranges = [(*parse_address(corners[0]), *parse_address(corners[-1])) for corners in areas]
        stored.formats += (styles.make_format(c, ranges) for c in group if ranges and c.tag in ("condition", "date-is"))
    # LibreOffice writes each condition both ways.
    uses_style_maps = not stored.formats
    for row in table.iter("table-row"):
        rows, left = range(top, top := top + _get_count(row, "rows-repeated")), 0
        for element in row:
            columns = range(left, left := left + _get_count(element, "columns-repeated"))
            if element.tag != "table-cell":
                continue
            for note in element.iterfind("annotation"):
                add_aside(note, (rows[0], columns[0]))
            has_content = any(key.endswith(("value", "formula")) for key in element.attrib) or any(
                text for line in element.iterfind("p") for text in line.itertext()
            )
            for index in columns if has_content else ():
                style_name = element.get("style-name") or row.get("default-cell-style-name") or column_styles.get(index)
                style = styles.resolve("table-cell", "") | styles.resolve("table-cell", style_name or "Default")
                cell = _read_cell(element, style, styles)
                for row_index in rows:
                    stored.add((row_index, index), cell)
                    sheet.hidden_rows.update([row_index] if _is_hidden(row) else ())
                maps = styles.elements.get(("table-cell", style_name or ""), Element("")).iterfind("map")
                area = rows[0], index, rows[-1], index
                stored.formats += (styles.make_format(condition, [area]) for condition in maps if uses_style_maps)
            height, width = _get_count(element, "rows-spanned"), _get_count(element, "columns-spanned")
            if height * width > 1:
                stored.merges.append((rows[0], columns[0], rows[0] + height - 1, columns[0] + width - 1))

    for box in (*table.iter("text-box"), *table.iter("custom-shape")):
        add_aside(box, Cell().position)
    sheet.has_pictures = table.find(".//image") is not None
    return stored.render()


def read_sheets(name: str, data: bytes) -> Iterator[Sheet]:
    with Archive(name, data) as archive:
        content = archive.parse("content.xml")
        styles = _Styles(archive.parse("styles.xml"), content)
    return (_read_sheet(name, table, styles) for table in content.iterfind(".//spreadsheet/table"))
