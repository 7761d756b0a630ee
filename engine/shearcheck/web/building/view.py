"""What the building page shows of a project: its tables, and where it can be checked, its findings and drawings."""

from collections.abc import Mapping, Sequence
from typing import Any

from shearcheck.checks.catalogue import get_catalogue
from shearcheck.report import drawings
from shearcheck.report.content import overview, sections
from shearcheck.report.content.load_path import warning_lines
from shearcheck.report.drawings import line
from shearcheck.result import SEVERITY, ElementResult, Result, worst
from shearcheck.units import display
from shearcheck.web.building.tables import SITE, Data, Table, in_page_order, system_of, tables
from shearcheck.web.cells import choices_of, text_of, unit_of

_MOST_FINDINGS = 200


def _names(data: Data, result: Result | None) -> dict[str, list[str]]:
    """What a cell that names something can hold."""
    types, stories = list(data.get("assembly", ())), data.get("story", [])
    hold_downs = [*data.get("hold_down", ()), *(get_catalogue(result.book).list_hold_down_models() if result else ())]
    lines = dict.fromkeys(text_of(found.get("id")) for story in stories for found in story.get("lines", ()))
    names = {"story": [text_of(story.get("id")) for story in stories], "line": list(lines)}
    names |= dict.fromkeys(("assembly", "opposite_face", "deck"), types)
    return names | dict.fromkeys(("hold_down", "inner_hold_down"), hold_downs)


def _table(table: Table, data: Data, asked: Sequence[str], names: Mapping[str, list[str]]) -> Data:
    layout, rows = table.layout, [table.texts(entry) for _, entry in table.entries(data)]
    keys = list(dict.fromkeys([*layout["columns"], *(key for row in rows for key in row), *asked]))

    def column(key: str) -> Data:
        field = table.fields.get(key)
        unit = display.unit_label(unit_of(field, system_of(data)))
        about = {"title": (field and field.description) or "", "choices": choices_of(field) or names.get(key, [])}
        return {"key": key, "label": table.label(key), "unit": unit} | about

    return {
        "name": table.name,
        "title": layout["title"],
        "isOptional": layout.get("optional", False),
        "isOneRow": table.name == SITE,
        "columns": [column(key) for key in keys],
        "more": [(key, table.label(key)) for key in table.offered() if key not in keys],
        "rows": [[row.get(key, "") for key in keys] for row in rows],
        "ids": [row.get("id") if table.path == (table.name,) else None for row in rows],
    }


def table_views(data: Data, asked: Mapping[str, Sequence[str]], result: Result | None) -> list[Data]:
    """`asked` has the columns that are wanted though they are empty."""
    names = _names(data, result)
    return [_table(table, data, asked.get(table.name, ()), names) for table in in_page_order()]


def in_page_words(message: str, cell: Sequence[Any] | None) -> str:
    """A problem names a key of the project file, and the page has a heading for it."""
    message = message.replace("Add a [[wall]] or another element.", "Type or paste a wall into the table.")
    if cell and cell[2]:
        return message.replace(f", {cell[2]}: ", f", {tables()[cell[0]].label(cell[2])}: ", 1)
    return message


def _findings(element: ElementResult) -> list[Data]:
    unmet = [check for check in element.checks if SEVERITY[check.status] > SEVERITY["pass"]]
    groups = ([check for check in unmet if check.id == name] for name in dict.fromkeys(c.id for c in unmet))
    return [
        {"element": element.id, "status": check.status, "title": sections.check_name(check)}
        | {"text": check.message + sections.also_failing(check, group), "clause": sections.cited(check)}
        for group in groups
        for check in [worst(group)]
    ]


def _element(element: ElementResult) -> Data:
    check = element.governing
    governs = {"ratio": display.ratio(check.ratio), "check": sections.check_name(check)} if check else {}
    return {"id": element.id, "title": overview.title(element), "status": element.status} | governs


def _figures(result: Result, selected: str, story: str, plane: int) -> Data:
    """Those of the selected wall, or else the ones that were chosen."""
    building = result.project.building
    stories = [name for name, found in building.stories.items() if found.lines]
    planes = line.planes(building)
    row = building.row_of.get(selected)
    story = selected if selected in stories else row.story.id if row and row.story else story
    story = story if story in stories else next(iter(stories), "")
    holding = [at for at, found in enumerate(planes) if any(row in tier for tier in found)]
    plane = holding[0] if holding else min(plane, len(planes) - 1)
    figures = [drawings.plan(result, building.stories[story])] if story else []
    if planes and (holding or not row):
        figures.append(drawings.line_elevation(result, planes[plane]))
    elif alone := next((e for e in result.elements if e.id == selected or (e.load_path and not row)), None):
        figures += drawings.draw(result, alone)
    chosen = {"stories": stories, "story": story, "planes": list(map(line.name_of, planes)), "plane": max(plane, 0)}
    return chosen | {"figures": [{"svg": figure.svg, "caption": figure.caption} for figure in figures]}


def outcome(result: Result, selected: str, story: str, plane: int) -> dict[str, Any]:
    verdict = overview.verdict(result)
    found = sorted((f for e in result.elements for f in _findings(e)), key=lambda f: -SEVERITY[f["status"]])
    return {
        "verdict": {"status": verdict.status, "text": verdict.text},
        "elements": [_element(element) for element in result.elements],
        "findings": [f for at, f in enumerate(found) if at < _MOST_FINDINGS or f["element"] == selected],
        "warnings": warning_lines(result)[:_MOST_FINDINGS],
    } | _figures(result, selected, story, plane)
