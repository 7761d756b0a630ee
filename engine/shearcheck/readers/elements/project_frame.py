"""The stories, lines and walls of the project file that a wall list is read beside.

The file is not yet validated, so malformed values are skipped here and rejected later.
"""

from collections.abc import Mapping
from typing import Any

from shearcheck.model.settings import LOADS
from shearcheck.model.shell import BUILDING
from shearcheck.model.site import ACCELERATIONS
from shearcheck.readers.cells.keys import Keys
from shearcheck.readers.tables.rows import Row

MEMBERS = ("wall", "portal_frame", "panel")


def get_tables(container: Mapping[str, Any], key: str) -> list[Keys]:
    value = container.get(key)
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _index_by_id(container: Mapping[str, Any], key: str) -> dict[str, Keys]:
    return {str(table.get("id")): table for table in get_tables(container, key)}


def _list_derived_loads(data: Mapping[str, Any]) -> list[str]:
    """Return the loads that model.derivation will derive from `data`."""
    settings = data["project"] if isinstance(data.get("project"), dict) else {}
    site = {key for table in (settings, *get_tables(settings, "editions")) for key in table}
    is_weighed = any(story.keys() & {"weight", "areas"} for story in get_tables(data, "story"))
    is_requested = {
        "seismic": is_weighed and site & {*ACCELERATIONS},
        "wind": BUILDING in data and "wind_speed" in site,
    }
    return [load for load in LOADS if is_requested[load]]


class ProjectFrame:
    """Index of the project file. `placeholder_rows` are placeholder rows through which questions reach its members."""

    def __init__(self, data: Mapping[str, Any], lists_forces: bool) -> None:
        self.stories, self.standalone_lines, self.walls = (
            _index_by_id(data, kind) for kind in ("story", "line", "wall")
        )
        self.members = {name: table for kind in MEMBERS for name, table in _index_by_id(data, kind).items()}
        self.lines = {name: _index_by_id(story, "lines") for name, story in self.stories.items()}
        stacked = (name for name, story in self.stories.items() if "height" in story)
        self.numbers = {name: number for number, name in enumerate(stacked, 1)}
        # The story and the line of each wall that a line lists.
        self.listed = {
            str(wall): (story, name)
            for story, lines in (*self.lines.items(), ("", self.standalone_lines))
            for name, line in lines.items()
            for wall in (line["walls"] if isinstance(line.get("walls"), list) else ())
        }
        self.placeholder_rows: dict[Row, str] = {}
        # Forces that the walls state stay theirs, and are checked against the derived ones.
        self.derived = [] if lists_forces else _list_derived_loads(data)

    def get_story_number(self, story: str) -> int | None:
        return int(story) if not self.stories and story.isdecimal() and len(story) < 4 else self.numbers.get(story)

    def list_loads(self, source: str) -> list[str]:
        keys = [*(self.stories.get(source) or self.standalone_lines.get(source) or {})]
        return [load for load in LOADS if load in keys or (load in self.derived and source in self.stories)]

    def get_force_source(self, story: str, line: str) -> str:
        """Return the id of the story or line that supplies the forces of `line`, or an empty string."""
        if line in self.lines.get(story, ()):
            return story if self.list_loads(story) else ""
        return line if line in self.standalone_lines else ""

    def get_line(self, story: str, line: str) -> Keys | None:
        return self.lines.get(story, {}).get(line)
