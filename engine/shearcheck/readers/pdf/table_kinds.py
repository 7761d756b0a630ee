"""Tell the schedules that are checked from the other tables of a sheet, by their titles and by what their rows hold."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.pdf.text_roles import NAILING, get_subject, get_token_kinds, is_caption
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.spreadsheets.grid import Cell, Sheet, get_filled_cells
from shearcheck.readers.tables.column_roles import classify_columns
from shearcheck.readers.tables.columns import TableKind
from shearcheck.readers.tables.definitions import SAME_AS
from shearcheck.readers.tables.detection import Table, find_tables

# Rows that read like a schedule's, under no headings that are known.
HEADLESS = "headless"
_OTHER_TITLE = re.compile(
    r"\b(?:footing|foundation|pad|pier|concrete|header|beam|lintel|joist|rafter|truss|door|window|stud|post|column"
    r"|hanger|connector|fasten\w+|partition|finish|fire|inspection|ledger|splice)s?\b|2304\.\d|602\.3",
    re.IGNORECASE,
)
_SOLID_WALL = re.compile(r"reinf|cmu|masonry|concrete shear", re.IGNORECASE)
_STEEL_DECK = re.compile(r"\b(?:slab|rib|flute|ksi|weld|side ?lap|(?:steel|metal) deck)", re.IGNORECASE)
_WOOD_PANEL = re.compile(r"ply|osb|\bapa\b|\bwsp\b|\b\d+d\b|gyp|stucco", re.IGNORECASE)
_ANCHOR_MODEL = re.compile(r"\b(?:sstb|sb|pab)", re.IGNORECASE)
_SPACED_FASTENER = re.compile(r"(?:nail|screw|staple|cooler|\.1\d\d).*(?:@|o\.? ?c\b)", re.IGNORECASE | re.DOTALL)
_LENGTH_ROLES = frozenset(("length", "segments", "dimensions"))


class TableClass(NamedTuple):
    """`kind` is empty for a table of something else. `table` is None unless its headings are known."""

    kind: str
    table: Table | None = None


def _names_model(row: Sequence[Cell]) -> bool:
    return any("product:holddown" in get_token_kinds(_ANCHOR_MODEL.sub("", cell.text[:40])) for cell in row)


def has_nailing(text: str) -> bool:
    return bool(NAILING.search(text) or _SPACED_FASTENER.search(text))


def has_sheathing(text: str) -> bool:
    return not get_token_kinds(text).isdisjoint(("panel", "material", "sheathing"))


def classify_table(sheet: Sheet) -> TableClass:
    """Return which kind of schedule `sheet` holds, if any."""
    rows = [cells for row in sheet.rows if len(cells := get_filled_cells(row)) > 1]
    texts = [cell.text for cells in rows[:60] or sheet.rows[:60] for cell in cells]
    subject = get_subject(sheet.title)
    is_nailed, is_sheathed = any(map(has_nailing, texts)), any(map(has_sheathing, texts))
    model_count = sum(map(_names_model, rows[:60]))
    is_other = not subject and bool(_OTHER_TITLE.search(sheet.title)) and not has_sheathing(sheet.title)
    is_solid = bool(_SOLID_WALL.search(" ".join([sheet.title, *texts[:30]]))) and not is_nailed
    is_steel_deck = (
        subject in ("", "diaphragm")
        and bool(_STEEL_DECK.search(" ".join(texts)))
        and not any(map(_WOOD_PANEL.search, texts))
    )
    if is_other or is_solid or (is_steel_deck and not model_count) or not texts:
        return TableClass("")
    vocabulary = load_vocabulary()
    for table in find_tables(sheet, sheet.rows, vocabulary):
        # Rows under no headings would be taken for a legend, which has no columns.
        is_legend = table.header and all(label.cell.position[0] < 0 for label in table.header.labels)
        if not (table.header and table.records) or (is_legend and any(len(cells) > 3 for cells in rows)):
            continue
        kind, columns = classify_columns(table, vocabulary, ReadingLog())
        roles = {column.role for column in columns}
        has_nails = is_nailed or "nailing" in roles
        if kind == TableKind.OTHER:
            return TableClass("")
        if kind == TableKind.HOLD_DOWN or 2 * model_count >= len(rows) > 0:
            is_checked = 4 * model_count >= len(rows) or (
                subject == "hold-down" and not any(map(_ANCHOR_MODEL.search, texts))
            )
        elif kind == TableKind.WALL and roles & _LENGTH_ROLES:
            is_checked = "shear" in roles or (has_nails and is_sheathed) or (subject == "shear wall" and len(roles) > 2)
        elif subject:
            is_checked = has_nails or is_sheathed or model_count > 0
        else:
            is_described = "description" in roles and is_nailed and is_sheathed and "nail" not in sheet.title.lower()
            is_checked = has_nails and ("sheathing" in roles or is_described)
        if is_checked or (is_legend and any(SAME_AS.match(record.cells[-1].text) for record in table.records)):
            return TableClass(kind, table)
    if rows and subject and is_caption(sheet.title) and (is_nailed or model_count):
        return TableClass(HEADLESS)
    is_all_nailed = bool(rows) and all(
        len(cells) > 3 and any(has_nailing(cell.text) for cell in cells) for cells in rows
    )
    return TableClass(HEADLESS if is_sheathed and is_all_nailed and not is_caption(sheet.title) else "")
