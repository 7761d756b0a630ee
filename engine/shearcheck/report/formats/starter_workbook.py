"""The starter workbook: examples to overwrite, with drop-down lists."""

from typing import Any

import tomli

from shearcheck.report.formats.spreadsheet import fill_sheet, save_workbook
from shearcheck.report.formats.writers import template_source
from shearcheck.rulebook.codes import codes

_ROWS = 300


def _drop_down(sheet: Any, cells: str, choices: list[str] | str, strict: bool) -> None:
    from openpyxl.worksheet.datavalidation import DataValidation

    source = choices if isinstance(choices, str) else f'"{",".join(choices)}"'
    validation = DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=strict)
    validation.add(cells)
    sheet.add_data_validation(validation)


def starter_workbook() -> bytes:
    from openpyxl import Workbook

    layout = tomli.loads(template_source("starter/workbook.toml"))
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, content in layout.items():
        sheet = workbook.create_sheet(name)
        fill_sheet(sheet, content["rows"])
        # As text, so that the spreadsheet does not turn 4/12 or 3/8 into a date.
        for row in sheet.iter_rows(min_row=2, max_row=_ROWS, max_col=len(content["rows"][0])):
            for cell in row:
                cell.number_format = "@"
        lists = content["lists"] | ({"Code": [code.id for code in codes()]} if name == "Settings" else {})
        if name == "Settings":
            for label, value, _ in sheet.iter_rows(min_row=2, max_row=len(content["rows"])):
                if label.value in lists:
                    _drop_down(sheet, value.coordinate, lists[label.value], strict=True)
        for heading in (heading for heading in sheet[1] if heading.value in lists):
            column = heading.column_letter
            _drop_down(sheet, f"{column}2:{column}{_ROWS}", lists[heading.value], strict=False)
    return save_workbook(workbook)
