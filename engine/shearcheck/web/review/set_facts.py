"""What a drawing set states outside its schedules: the design criteria, and facts from general notes and details."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from shearcheck import api
from shearcheck.locations import SourceLocation
from shearcheck.model.defaults import DEFAULTS
from shearcheck.model.project import Project, Reading
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.figures import NumberParser
from shearcheck.readers.cells.keys import format_value, is_same_value
from shearcheck.readers.elements.questions import RECOGNIZED_TEXT
from shearcheck.readers.reading_log import NO_BEARING
from shearcheck.readers.settings import parse_setting
from shearcheck.report.content.design_criteria import TITLES
from shearcheck.report.content.sections import listed
from shearcheck.result import Result
from shearcheck.rulebook.codes import codes
from shearcheck.web.review.grids import Grids, summarize_readings

_CATEGORY = "seismic_design_category"


def _format_value(value: float | str, code_names: dict[str, str]) -> str:
    return code_names.get(value, value) if isinstance(value, str) else f"{value:g}"


def _get_sources(locations: Iterable[SourceLocation], grids: Grids) -> list[dict[str, Any]]:
    """Return the target of the first of `locations` on each page."""
    first: dict[tuple[str, int | None], SourceLocation] = {}
    for location in locations:
        first.setdefault((location.source, location.page), location)
    return [grids.get_target(location) for location in first.values()]


def _iter_criteria(result: Result, grids: Grids, code_names: dict[str, str]) -> Iterator[dict[str, Any]]:
    project = result.project
    used = {"code": result.code, _CATEGORY: project.settings.seismic_design_category}
    unapplied = {reading.place for reading in project.readings if not reading.meaning}
    for key, criterion in project.drawing_set.criteria.items() if project.drawing_set else ():
        remarks = [f"Also stated as {_format_value(value, code_names)}." for value in criterion.other_values]
        if (value := used.get(key)) and value != criterion.value:
            remarks.append(f"Checked with {_format_value(value, code_names)} instead.")
        if key == "species" and unapplied.issuperset(criterion.locations):
            remarks.append("You rejected this.")
        yield {
            "label": TITLES[key],
            "value": _format_value(criterion.value, code_names),
            "sources": _get_sources(criterion.locations, grids),
            "remark": " ".join(remarks),
        }


def _get_unset_labels(result: Result, code_names: dict[str, str]) -> dict[str, str]:
    """Return, by setting, the label of the menu option that leaves it to the input files."""
    project, default_code = result.project, api.default_codes()[-1]
    stated = {key: each.value for key, each in project.drawing_set.criteria.items()} if project.drawing_set else {}
    for key, value in (("code", result.code), (_CATEGORY, project.settings.seismic_design_category)):
        if value and key not in project.flags:
            stated[key] = value
    if (code := stated.get("code")) in code_names:
        code_label = f"As drawn: {code_names[str(code)]}"
    else:
        code_label = f"{'Not available' if code else 'Not stated'}; using {code_names[default_code]}"
    return {"code": code_label, _CATEGORY: f"As drawn: {stated[_CATEGORY]}" if _CATEGORY in stated else "Not stated"}


def _iter_note_facts(project: Project, grids: Grids) -> Iterator[dict[str, Any]]:
    """Yield each fact that was read from a set's general notes or details, with its sheets and its `rejection`."""
    by_location: dict[SourceLocation, list[Reading]] = defaultdict(list)
    for reading in project.readings:
        if reading.meaning not in ("", NO_BEARING, RECOGNIZED_TEXT) and "region" in grids.get_target(reading.place):
            by_location[reading.place].append(reading)
    by_summary: dict[str, list[SourceLocation]] = defaultdict(list)
    for location, readings in by_location.items():
        by_summary[summarize_readings(readings)].append(location)
    for summary, locations in by_summary.items():
        if summary:
            texts = dict.fromkeys(reading.typed for location in locations for reading in by_location[location])
            yield {
                "value": summary[0].upper() + summary[1:],
                "sources": _get_sources(locations, grids),
                "texts": list(texts),
                "rejection": [{"note": text, "means": IGNORE} for text in texts],
            }


def _iter_setting_overrides(project: Project) -> Iterator[tuple[str, str]]:
    """Yield the key of each chosen default that the input overrides with another value, and a message that says so."""
    for key in (key for key in project.flags if DEFAULTS.get(key) == "assembly"):
        chosen = parse_setting(key, project.flags[key], NumberParser("point"))
        names_by_value: dict[str, list[str]] = defaultdict(list)
        for name, assembly in project.data.get("assembly", {}).items():
            if key in assembly and not is_same_value(assembly[key], chosen):
                names_by_value[format_value(assembly[key])].append(name)
        if stated := "; ".join(f"“{value}” for {listed(names)}" for value, names in names_by_value.items()):
            message = f"Your choice “{project.flags[key]}” is overridden: the drawings give {stated}."
            yield key, f"{message} If that is misread, reject the note or type over the cell."


def describe_set(result: Result, grids: Grids) -> dict[str, Any]:
    """Return the `criteria`, the `facts`, the `overrides` and the `unset_labels` of the page's view."""
    code_names = {code.id: code.manifest.cite for code in codes(result.project.rule_sets)}
    return {
        "criteria": list(_iter_criteria(result, grids, code_names)),
        "facts": list(_iter_note_facts(result.project, grids)),
        "overrides": dict(_iter_setting_overrides(result.project)),
        "unset_labels": _get_unset_labels(result, code_names),
    }
