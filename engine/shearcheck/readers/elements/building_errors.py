"""Convert the building's validation errors to questions on the rows that cause them."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from shearcheck.errors import Problem, excerpt
from shearcheck.model.building import Building
from shearcheck.model.derivation import plan_forces
from shearcheck.model.fields import Element
from shearcheck.model.project import ELEMENTS
from shearcheck.model.settings import LOADS
from shearcheck.readers.cells.keys import LABEL, Keys
from shearcheck.readers.elements.project_frame import MEMBERS, get_tables
from shearcheck.readers.elements.stacks import Stacks
from shearcheck.readers.elements.store import Store
from shearcheck.readers.elements.wall_positions import LOAD_PATH
from shearcheck.readers.tables.rows import Row

_POSITION_KEYS = frozenset(("story", "line", "above", "wind_uplift"))
_FORCES, _NO_FORCE = ("forces",), "0 lb"


class BuildingErrorResolver:
    """Repairs `entries`, the list's valid walls, in place, or else marks their rows as broken."""

    def __init__(self, entries: Mapping[Row, Keys], stacks: Stacks, store: Store, settings: Mapping[str, Any]) -> None:
        self.entries, self.stacks, self.store, self.log = entries, stacks, store, store.log
        self.defaults = {"height": settings["height"]} if "height" in settings else {}
        self.rows = {entry["id"]: row for row, entry in entries.items()}
        self.unlinked: set[Row] = set()

    def _iter_elements(self) -> Iterator[tuple[str, Element]]:
        for kind in ("story", "line", *MEMBERS):
            model, entries = ELEMENTS[kind], [entry for row, entry in self.entries.items() if not row.is_broken]
            for table in get_tables(self.store.data, kind) + (entries if kind == "wall" else []):
                # An overlay's keys are not the model's.
                known = {key: value for key, value in table.items() if key in model.model_fields}
                yield kind, model.model_validate((self.defaults if kind == "wall" else {}) | known)

    def _link_walls(self) -> None:
        for row, entry in self.entries.items():
            entry.pop("above", None)
            if row not in self.unlinked and (names := self.stacks.list_upper_ids(row)):
                entry["above"] = names if len(names) > 1 else names[0]

    def resolve(self) -> None:
        self._link_walls()
        has_frame = self.stacks.frame.stories or self.stacks.frame.standalone_lines or self.stacks.frame.members
        while has_frame or any(entry.keys() & _POSITION_KEYS for entry in self.entries.values()):
            try:
                elements = list(self._iter_elements())
                plan_forces(None, tuple(self.stacks.frame.derived), [model for _, model in elements])
                building = Building(elements)
            except ValidationError, KeyError:
                # The project file has a bad value, or names a wall that is not there. It will be refused.
                self._explain_refusal(is_certain=False)
                return
            walls = [model.id for kind, model in elements if kind == "wall"]
            # One error per row in each pass, since a repair may clear the row's other errors.
            faults = {
                self.rows[name]: (str(path[2]) if path[2:] else "", message)
                for path, message in reversed(building.faults)
                if path[0] == "wall" and (name := walls[int(path[1])]) in self.rows
            }
            if not faults:
                self._query_upper_bolts(building)
                self._explain_refusal(is_certain=any(path[0] == "line" for path, _ in building.faults))
                return
            for row, (key, message) in faults.items():
                self._repair_entry(row, key, message, building)
            self._link_walls()

    def _explain_refusal(self, *, is_certain: bool) -> None:
        """Log why rows are invalid where their absence will make a line fail validation."""
        for row, position in self.stacks.positions.by_row.items():
            is_listed = self.stacks.names.get_id(row) in self.stacks.frame.listed
            if row.is_broken and (is_listed or (is_certain and position.source in self.stacks.frame.standalone_lines)):
                self.log.problems += (
                    Problem(str(issue.location), issue.question) for issue in row.issues if issue.undecided
                )

    def _repair_entry(self, row: Row, key: str, message: str, building: Building) -> None:
        entry, log = self.entries[row], self.log
        source = building.row_of[entry["id"]].source if entry["id"] in building.row_of else None
        uppers = building.uppers.get(entry["id"], ())
        missing_loads = {load: upper.id for upper in uppers for load in building.loads_of(upper) if load not in entry}
        if key in ("story", "line"):
            row.add_issue(log, key, message, breaks=True)
        elif source and "choices" in entry:
            choices = entry.pop("choices")
            varied = {key for choice in choices for key in choice if any(c.get(key) != choice[key] for c in choices)}
            if varied <= {LABEL, "top_plate"}:
                entry.pop("top_plate", None)
                entry["unchecked"] = list(dict.fromkeys([*entry.get("unchecked", ()), "shear clips"]))
                return
            prompt = "A wall that shares a line's force cannot offer a choice. Which will be built?"
            row.add_issue(log, "type_mark", prompt, ("sheathing", "anchorage"), undecided=True)
        elif key == "wind_uplift":
            if source:
                del entry[key]
            else:
                entry["wind"] = _NO_FORCE
            row.add_issue(
                log, key, "The wall has wind uplift but no wind shear. What is its wind shear?", (*_FORCES, *LOAD_PATH)
            )
        elif missing_loads and not source and any(load in entry for load in LOADS):
            for load, name in missing_loads.items():
                entry[load] = _NO_FORCE
                row.add_issue(
                    log,
                    "",
                    f"Wall {excerpt(name)} above carries {load}, and this one has none. What is it here?",
                    _FORCES,
                )
        elif key == "above" and "above" in entry:
            self.unlinked.add(row)
            issue = row.add_issue(log, key, message, LOAD_PATH)
            for name in self._find_walls_above(entry["id"], building) & self.rows.keys():
                self.rows[name].issues.append(issue)
        else:
            row.add_issue(log, key, message, breaks=True)

    def _find_walls_above(self, name: str, building: Building) -> set[str]:
        """Return the ids of all walls above `name`, transitively. Cycles are allowed."""
        visited, pending = set[str](), [name]
        while pending:
            new = {upper.id for upper in building.uppers.get(pending.pop(), ())} - visited
            visited |= new
            pending += new
        return visited

    def _query_upper_bolts(self, building: Building) -> None:
        for row, entry in self.entries.items():
            if row.is_broken or "sill_plate" not in entry or self.stacks.get_bases(row) != (True,):
                continue
            if building.bases.get(entry["id"]):
                prompt = "The wall has anchor bolts, but stands on another wall. What fastens its sole plate?"
                row.add_issue(self.log, "anchorage", prompt, ("anchorage",))
            else:
                remark = "It has bolts of its own and no wall under it, so it is taken to be on a foundation."
                self.log.add_remark(row.locations_by_key["sill_plate.spacing"], remark)
