"""Tables as CSV and XLSX, in which a user's text can never become a formula."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence
from typing import Any

from shearcheck.report.records.record import epoch

Grid = Sequence[Sequence[Any]]


def write_csv(rows: Grid) -> str:
    out = io.StringIO()
    # A leading apostrophe keeps a spreadsheet from running the cell; the byte-order mark tells Excel it is UTF-8.
    guarded = (
        [f"'{c}" if isinstance(c, str) and c.startswith(("=", "+", "-", "@")) else c for c in row] for row in rows
    )
    csv.writer(out).writerows(guarded)
    return "\ufeff" + out.getvalue()


def fill_sheet(sheet: Any, rows: Grid) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for r, row in enumerate(rows, 1):
        for c, value in enumerate(row, 1):
            if isinstance(value, str):
                sheet.cell(r, c, re.sub(r"[\x00-\x1f]", " ", value) or None).data_type = "s" if value else "n"
            else:
                sheet.cell(r, c, value)
    for c, heading in enumerate(sheet[1], 1):
        heading.font = Font(bold=True)
        longest = max(len(str(row[c - 1] or "")) for row in rows[:200] if len(row) >= c)
        sheet.column_dimensions[get_column_letter(c)].width = min(longest, 70) + 3
    sheet.freeze_panes = "A2"


def save_workbook(workbook: Any) -> bytes:
    """Times are fixed, so that the same content gives the same bytes."""
    saved, fixed = io.BytesIO(), io.BytesIO()
    workbook.properties.creator = "shearcheck"
    workbook.save(saved)
    stamp = (moment.strftime("%Y-%m-%dT%H:%M:%SZ") if (moment := epoch()) else "1980-01-01T00:00:00Z").encode()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(fixed, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name == "docProps/core.xml":
                data = re.sub(rb"\d{4}-\d\d-\d\dT[\d:.]+Z", stamp, data)
            target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return fixed.getvalue()


def write_xlsx(sheets: dict[str, Grid]) -> bytes:
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, rows in sheets.items():
        fill_sheet(workbook.create_sheet(name), rows)
    return save_workbook(workbook)
