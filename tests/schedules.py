"""Make small schedules, and see how they were read."""

import csv
import io

import openpyxl

import shearcheck
from shearcheck.readers.project_file import Source, read_project

SETTINGS = {"code": "sdpws-2021", "sdc": "D", "force_level": "asd"}


def as_csv(rows, delimiter=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode(encoding)


def as_workbook(merges=(), change=None, **sheets):
    """`change` gets the last sheet, to format it."""
    workbook, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merges:
        sheet.merge_cells(cells)
    if change:
        change(sheet)
    workbook.save(out)
    return out.getvalue()


def read(content, name="s.csv", answers="", **settings):
    """`content` is a file's bytes, or rows in which a string is one cell of text."""
    if not isinstance(content, bytes):
        content = as_csv([[row] if isinstance(row, str) else row for row in content])
    sources = [Source(name, content), *([Source("office.toml", answers.encode())] if answers else [])]
    return read_project(sources, None, SETTINGS | settings, [], None)


def built(project, mark):
    """An element's keys with its assembly's, once for each choice."""
    data = project.data
    (entry,) = (e for kind in ("wall_type", "wall", "diaphragm") for e in data.get(kind, ()) if e["id"] == mark)
    variants = [entry | choice for choice in entry.get("choices", [{}])]
    return [data["assembly"][keys["assembly"]] | keys | {"sides": 1 + ("opposite_face" in keys)} for keys in variants]


def picked(variants, wanted):
    """The values of the wanted keys, as a list of choices where they differ."""
    found = {key: list({str(keys.get(key)): keys.get(key) for keys in variants}.values()) for key in wanted}
    return {key: values[0] if len(values) == 1 else values for key, values in found.items()}


def doubts(*files):
    """The places and causes of a refusal; or else of the questions, which must keep the design from passing."""
    try:
        project = shearcheck.load(*files)
    except shearcheck.InputError as error:
        return error.problems
    assert shearcheck.check(project).status != "pass"
    return [(question.place, question.ask) for question in project.questions]
