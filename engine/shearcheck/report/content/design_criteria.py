"""The design criteria that a drawing set states, as a section of a report and as JSON."""

from collections.abc import Iterator
from typing import Any

from shearcheck.locations import SourceLocation
from shearcheck.model.project import Project
from shearcheck.report.document import Block, Heading, Table
from shearcheck.result import Result

TITLES = {
    "code": "Code",
    "seismic_design_category": "Seismic design category",
    "risk_category": "Risk category",
    "ss": "Ss",
    "s1": "S1",
    "sds": "SDS",
    "sd1": "SD1",
    "response_factor": "R",
    "cs": "Cs",
    "wind_speed": "Wind speed (mph)",
    "exposure": "Exposure",
    "species": "Species",
}


def _format_value(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def _format_sheet(location: SourceLocation) -> str:
    page = f"page {(location.page or 0) + 1}"
    return f"{location.sheet_number} ({page})" if location.sheet_number else page


def build_section(result: Result) -> Iterator[Block]:
    """Yield a table of the criteria with their sheets, and what else was stated or was used for the check."""
    project = result.project
    used = {"code": result.code, "seismic_design_category": project.settings.seismic_design_category}
    rows = []
    for key, criterion in project.drawing_set.criteria.items() if project.drawing_set else ():
        remarks = [f"Also stated as {_format_value(value)}." for value in criterion.other_values]
        remarks += [f"Checked with {used[key]}."] if used.get(key) not in (None, criterion.value) else []
        sheets = ", ".join(dict.fromkeys(map(_format_sheet, criterion.locations)))
        rows.append([TITLES[key], _format_value(criterion.value), sheets, " ".join(remarks)])
    if rows:
        yield Heading("Design criteria on the drawings")
        yield Table(["Item", "Value", "Sheet", "Remark"], list(rows))


def build_data(project: Project) -> dict[str, Any]:
    """Return the `drawing_set` key of the JSON report, if there is one. Its pages count from 1."""
    if not project.drawing_set:
        return {}
    criteria = {
        key: {
            "value": criterion.value,
            "locations": [
                {
                    "place": str(at),
                    "page": (at.page or 0) + 1,
                    "sheet": at.sheet_number,
                    "box": [round(edge, 1) for edge in at.box or ()],
                }
                for at in criterion.locations
            ],
            "other_values": criterion.other_values,
        }
        for key, criterion in project.drawing_set.criteria.items()
    }
    return {"drawing_set": {"criteria": criteria}}
