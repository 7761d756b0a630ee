"""Write a starter project file or workbook."""

from argparse import Namespace
from pathlib import Path

from shearcheck.cli.output import emit
from shearcheck.errors import refuse
from shearcheck.report.formats.writers import template_source


def init(args: Namespace) -> int:
    path = Path(args.file)
    if path.suffix.lower() not in (".toml", ".xlsx"):
        raise refuse(path, "Name the file with .toml for a project file, or .xlsx for a workbook.")
    if path.exists():
        raise refuse(path, "The file exists and will not be overwritten. Choose another name.")
    if path.suffix.lower() == ".xlsx":
        from shearcheck.report.formats.starter_workbook import starter_workbook

        emit(starter_workbook(), "xlsx", args.file)
    else:
        emit(template_source("starter/project.toml"), "toml", args.file)
    emit(f'Wrote {path}. Edit it, then run: shearcheck check "{path}" -o report.html\n', "text")
    return 0
