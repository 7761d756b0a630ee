"""Turn rows into wall types, walls, diaphragms and hold-downs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from shearcheck.model.project import ELEMENTS
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.keys import LABEL, POST, Keys, is_same_value, normalize_mark
from shearcheck.readers.elements import parts, walls
from shearcheck.readers.elements.building_errors import BuildingErrorResolver
from shearcheck.readers.elements.hold_downs import HoldDowns
from shearcheck.readers.elements.inheritance import inherit_from_type
from shearcheck.readers.elements.names import Names, index_by_mark, is_sheathed
from shearcheck.readers.elements.posts import build_end_post
from shearcheck.readers.elements.project_frame import ProjectFrame
from shearcheck.readers.elements.repeats import merge_repeats
from shearcheck.readers.elements.stacks import Stacks
from shearcheck.readers.elements.store import Store, nest_keys
from shearcheck.readers.elements.variants import Variants
from shearcheck.readers.elements.wall_positions import WallPositions
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.binding import NoteBinder, get_marks
from shearcheck.readers.tables.rows import Row

# Keys that are built separately, not copied from a row.
_DERIVED_KEYS = {"id", "assembly", "opposite_face", "sill_plate", "sole_plate", "stated_capacity", "stated"}
_DERIVED_KEYS |= {"above", "story", "line"}


def _get_direct_keys(row: Row) -> Keys:
    fields = ELEMENTS[row.kind].model_fields.keys() - _DERIVED_KEYS
    return nest_keys({key: value for key, value in row.keys.items() if key.partition(".")[0] in fields})


class Builder:
    def __init__(self, rows: Sequence[Row], store: Store, binder: NoteBinder, vocabulary: Vocabulary) -> None:
        self.store, self.binder, self.log = store, binder, store.log
        self.settings: Mapping[str, Any] = binder.settings
        self.rows = {kind: [row for row in rows if row.kind == kind] for kind in ("hold_down", *ELEMENTS)}
        for row in (row for row in rows if not row.mark):
            row.add_issue(self.log, "", "The row has no mark. Give it one, or remove it.", breaks=True)
        entries = (entry for kind in ELEMENTS if isinstance(store.data.get(kind), list) for entry in store.data[kind])
        self.names = Names({str(entry.get("id")) for entry in entries if isinstance(entry, dict)})
        self.frame, self.vocabulary = (
            ProjectFrame(store.data, any(map(walls.states_force, self.rows["wall"]))),
            vocabulary,
        )
        types = self.rows["wall_type"]
        binder.tables_with_grade |= {id(row.table) for row in types if row.keys.get("sheathing") == "structural-i"}
        for row in types:
            self._apply_notes(row)
        self.rows["wall_type"] = merge_repeats(types, self.log)
        self.types = index_by_mark(self.rows["wall_type"], ("id", "alias"), self.log)
        self.entries: dict[Row, Keys] = {}
        self.variants = Variants(store, self.types, vocabulary)
        has_walls = bool(self.rows["wall"] or self.names.project_ids)
        self.hold_downs = HoldDowns(self.rows["hold_down"], store, binder, vocabulary, has_walls)

    def build(self) -> None:
        types, wall_rows = self.rows["wall_type"], self.rows["wall"]
        self.names.name_walls(wall_rows, {*self.types, *self.store.names["assembly"]})
        for row in types:
            self._add_wall_type(row)
        self._add_walls(wall_rows)
        self._list_unchecked_parts()
        for row in self.rows["diaphragm"]:
            self.binder.apply(row, get_marks(row))
        for row in merge_repeats(self.rows["diaphragm"], self.log):
            self._add_diaphragm(row)
        is_standalone = not (self.names.ids or self.names.project_ids)
        for row in self.hold_downs.rows:
            if self.hold_downs.is_type(row, is_standalone=is_standalone):
                self._add_hold_down_type(row)
            elif is_standalone:
                stated = (
                    f"Its capacity is stated as {capacity}. " if (capacity := row.keys.get("holddown_capacity")) else ""
                )
                self._add_unchecked_row(
                    row, f"{stated}No wall names this hold-down, so there is no force to check it for."
                )
            else:
                self.hold_downs.add(row, row.mark)

    def _add_hold_down_type(self, row: Row) -> None:
        name = self.names.get_id(row, f"Hold-down {row.mark}" if row.mark in self.names.taken else "")
        entry = {"id": name} | self.hold_downs.build_type(row)
        if not row.is_broken and self.store.is_valid("hold_down_type", entry, row):
            self.store.add("hold_down_type", entry, row)
        else:
            self._add_unchecked_row(row)

    def _add_walls(self, rows: Sequence[Row]) -> None:
        positions = WallPositions(rows, self.names, self.frame, self.vocabulary, self.log)
        stacks = Stacks(positions, self.names, self.log)
        entries = {row: self._build_wall(row, positions, stacks) for row in rows}
        entries = {row: entry for row, entry in entries.items() if self._finalize_entry(row, entry)}
        BuildingErrorResolver(entries, stacks, self.store, self.settings).resolve()
        for row, entry in entries.items():
            if row.is_broken:
                self._add_unchecked_row(row, "It does not fit the building.")
            else:
                self.store.add("wall", entry, row)
                self.entries[row] = entry
        stacks.raise_questions()

    def _list_unchecked_parts(self) -> None:
        """Add to each type's `unchecked` the parts that no wall checks; one checked base per wall covers all bases."""
        walls_by_type: dict[Row | None, list[Keys]] = defaultdict(list)
        for row, entry in (item for item in self.entries.items() if item[0].kind == "wall"):
            type_row = self.types.get(normalize_mark(row.keys.get("type_mark", "")))
            walls_by_type[type_row] += (entry | choice for choice in entry.get("choices", [{}]))
        for row, entry in self.entries.items():
            checked = {key for wall in walls_by_type[row] for key in wall}
            checked |= (
                parts.BASES
                if walls_by_type[row] and all(wall.keys() & parts.BASES for wall in walls_by_type[row])
                else set()
            )
            if unchecked := [part for key, part in row.wall_only_parts.items() if key not in checked]:
                entry["unchecked"] = list(dict.fromkeys([*entry.get("unchecked", ()), *unchecked]))

    def _apply_notes(self, row: Row) -> None:
        self.binder.apply(row, get_marks(row))
        # Of columns of capacities for several species or stud spacings, a setting can pick one.
        if len({str(parts.extract_table(keys, "claim")) for keys in row.choices}) > 1:
            for key in self.settings.keys() & {"species", "framing_spacing"}:
                row.choices = [
                    keys for keys in row.choices if is_same_value(keys.get(key), self.settings[key])
                ] or row.choices

    def _add_unchecked_row(self, row: Row, reason: str = "Its row could not be read.") -> None:
        self.store.add("row", {"id": self.names.get_id(row), "reason": reason}, row)

    def _finalize_entry(self, row: Row, entry: Keys) -> bool:
        """Complete and validate `entry`. If it is invalid, list `row` as not checked and return False."""
        if "opposite_face" not in entry:
            entry.pop("joints_offset", None)
        entry |= {"unchecked": list(row.unchecked)} if row.unchecked and row.kind != "diaphragm" else {}
        defaults = {"height": self.settings["height"]} if row.kind == "wall" and "height" in self.settings else {}
        if row.is_broken or not self.store.is_valid(row.kind, defaults | entry, row):
            self._add_unchecked_row(row)
        return not row.is_broken

    def _add_wall_type(self, row: Row) -> None:
        name = self.names.get_id(row, f"Type {row.mark}" if row.mark in self.names.taken else "")
        if demand := next((key for key in row.keys if key.startswith(("force.", "unit_shear."))), None):
            prompt = (
                "This column gives forces, but the table has no length and height to check them on. Add those, "
                "or answer to ignore it."
            )
            row.issues.append(self.log.add_column_issue(row.locations_by_key[demand], prompt, ("other",), [IGNORE]))
        has_hold_downs = row.keys.keys() & {"holddown", "holddown_capacity"} or self.rows["hold_down"]
        row.unchecked |= (
            {"uplift on hold-downs" if self.rows["hold_down"] else "hold-downs": None}
            if has_hold_downs and not self.rows["wall"]
            else {}
        )
        row.wall_only_parts |= {"end_post": "end posts"} if row.keys.keys() & {POST, "holddown_post"} else {}
        entry = (
            {"id": name} | _get_direct_keys(row) | ({} if row.is_broken else self.variants.build_keys(row, row.mark))
        )
        if self._finalize_entry(row, entry):
            self.store.add("wall_type", entry, row)
            self.entries[row] = entry
            row.update({"assembly": entry["assembly"]})

    def _build_wall(self, row: Row, positions: WallPositions, stacks: Stacks) -> Keys:
        # Computed before inheritance: only the wall's row can put an upper wall on a foundation.
        on_wood, position = stacks.get_bases(row), positions.by_row[row]
        has_bolts = on_wood != (True,) or "sill_plate.spacing" in row.keys
        type_row = self.types.get(normalize_mark(row.keys.get("type_mark", "")))
        matches_type = type_row and all(
            is_same_value(type_row.keys.get(k), row.keys[k]) for k in ("sheathing", "thickness") if k in row.keys
        )
        if "type_mark" in row.keys and (matches_type or not is_sheathed(row)):
            inherit_from_type(row, self.types, self.store, self.binder)
        else:
            if type_row:
                row.add_issue(
                    self.log, "type_mark", "The row's sheathing is not that of its type. Which holds?", ("sheathing",)
                )
            self._apply_notes(row)
        dimensions = {} if row.is_broken else walls.build_geometry(row, self.settings, self.log)
        if row.is_broken:
            return {}
        entry = {"id": self.names.get_id(row), "type": "segmented"} | _get_direct_keys(row) | dimensions
        walls.check_type_limits(row, dimensions, self.settings, self.log)
        entry |= position.keys | walls.build_position(row, dimensions, self.log)
        entry |= walls.build_overturning_height(row, self.settings, self.log)
        entry |= walls.build_forces(row, dimensions, self.log, is_fed=bool(position.source))
        entry |= self.hold_downs.build_keys(row, entry | dict.fromkeys(self.frame.list_loads(position.source)))
        entry |= build_end_post(row, entry, self.hold_downs.listed, self.log)
        assembly_name = f"{row.keys['type_mark']} at {entry['id']}" if "type_mark" in row.keys else entry["id"]
        return entry | self.variants.build_keys(row, assembly_name, on_wood, has_bolts=has_bolts)

    def _add_diaphragm_type(self, row: Row, assembly: str | None) -> None:
        claims = list(
            {str(claim): claim for keys in row.choices for claim in self.variants.build_claims(row, keys)}.values()
        )
        if claims[1:]:
            row.add_issue(
                self.log, "shear", "The row states several capacities. Give each a row.", ("stated-capacity",)
            )
        values = {"assembly": assembly, "case": row.keys.get("case"), "stated_capacity": next(iter(claims), None)}
        entry = {"id": self.names.get_id(row)} | {key: value for key, value in values.items() if value}
        if not row.is_broken and self.store.is_valid("diaphragm_type", entry, row):
            self.store.add("diaphragm_type", entry, row)
        else:
            self._add_unchecked_row(row)

    def _add_diaphragm(self, row: Row) -> None:
        is_type = "span" not in row.locations_by_key and not row.is_broken
        # A type has no key for a load, a chord or toe-nails, and may not pass without them.
        is_loaded = any(key.startswith(("force.", "unit_shear.")) for key in row.keys)
        if is_type and (is_loaded or _get_direct_keys(row).keys() - ELEMENTS["diaphragm_type"].model_fields.keys()):
            self._add_unchecked_row(row, "A diaphragm is checked only with its span, depth and load.")
            return
        choices = {self.variants.build_faces(row, keys, row.mark).get("assembly"): keys for keys in row.choices}
        assemblies = list(choices)
        if is_type:
            # A diaphragm type has one assembly, so each further choice is a type of its own.
            for assembly in assemblies:
                label = choices[assembly].get(LABEL, "another choice")
                choice_row = replace(row, choices=[choices[assembly]]) if assembly != assemblies[0] else row
                self.names.get_id(choice_row, "" if choice_row is row else f"{row.mark[:50]} ({label})")
                self._add_diaphragm_type(choice_row, assembly)
            return
        if len(assemblies) > 1:
            row.add_issue(self.log, "", "The row offers a choice. Give each choice a row of its own.", ("sheathing",))
        entry = {"id": self.names.get_id(row), "support": "simple", "assembly": assemblies[0]} | _get_direct_keys(row)
        entry |= walls.build_forces(row, {}, self.log)
        if self._finalize_entry(row, entry):
            self.store.add("diaphragm", entry, row)
