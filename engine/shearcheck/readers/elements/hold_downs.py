"""A wall's hold-down, from its own row, a hold-down schedule or the project file."""

from collections.abc import Sequence
from dataclasses import replace

from shearcheck.checks.catalogue import BOLTED_TABLE, COIL_TABLE, get_shipped_catalogue
from shearcheck.readers.cells.hold_downs import FASTENERS, NAIL_DIAMETER, NAIL_LENGTH, NAILS, NAILS_FOR
from shearcheck.readers.cells.keys import POST_SPECIES, Keys, get_magnitude, is_same_value, normalize_mark
from shearcheck.readers.elements.names import index_by_mark
from shearcheck.readers.elements.posts import apply_post_wood, list_posts
from shearcheck.readers.elements.repeats import merge_repeats
from shearcheck.readers.elements.store import Store
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.binding import NoteBinder, get_marks
from shearcheck.readers.tables.rows import Row

_CAPACITY, _DEFLECTION = "holddown_capacity", "holddown_deflection"
MODEL, _FASTENING = "holddown_model", ("screws", "screw_length", "nails", "fastener")
_PARTS = ("rod", "anchor_capacity", *_FASTENING)
# The species of a catalogue's two columns.
_DENSE_SPECIES: set[str | None] = {"DF-L", "SP"}
_LIGHT_SPECIES = {"HF", "SPF"}
_HOLD_DOWN, _LEVELS = ("hold-down",), {"ASD": "allowable", "LRFD": "factored"}


def _extract_hold_down(keys: Keys) -> Keys:
    names = ("model", "capacity", *(("deflection",) if _CAPACITY in keys else ()), *_PARTS)
    return {name: keys[key] for name in names if (key := f"holddown_{name}") in keys}


def _select_post_row(row: Row, post: str) -> Row:
    """Return a copy of `row` with only the hold-down keys of `post`. It shares the row's list of issues."""

    def rename_keys(keys: Keys) -> Keys:
        shared = [f"holddown_{name}" for name in _PARTS if post != "inner"]
        shared += [NAILS, NAILS_FOR, NAIL_DIAMETER, NAIL_LENGTH] * (post != "inner")
        kept = (key for key in keys if key in shared or not key.startswith("holddown"))
        return {key.removeprefix(f"{post}_"): keys[key] for key in kept}

    return replace(row, choices=list(map(rename_keys, row.choices)), locations_by_key=rename_keys(row.locations_by_key))


class HoldDowns:
    def __init__(
        self, rows: Sequence[Row], store: Store, binder: NoteBinder, vocabulary: Vocabulary, has_walls: bool
    ) -> None:
        self.store, self.log, self.vocabulary, self.has_walls = store, store.log, vocabulary, has_walls
        self.species = binder.settings.get("species")
        self.method = str(store.get_table("project").get("method", "ASD")).upper()
        for row in rows:
            binder.apply(row, get_marks(row), is_row_only=True)
            if model := row.keys.get("holddown") or self._find_model(row.mark):
                row.update({MODEL: model})
        self.rows = merge_repeats(rows, self.log)
        self.listed = index_by_mark(self.rows, ("id", "holddown"), self.log)
        for row in self.rows:
            self._resolve_nails(row, row.keys.get(MODEL))

    def _resolve_nails(self, row: Row, model: str | None) -> None:
        """Give `row` the catalogue's name for its nails, and a coil strap its count in both ends together."""
        if NAILS not in row.keys or not model:
            return
        keys, catalogue = row.keys, get_shipped_catalogue()
        match, count, scope = catalogue.find_hold_down(model), keys[NAILS], keys[NAILS_FOR]
        is_dense = self._get_species(row) <= _DENSE_SPECIES | {None} and "specific_gravity" not in keys
        fastener, full_count = catalogue.find_nailing(
            match, keys.get(NAIL_DIAMETER, 0), keys.get(NAIL_LENGTH, 0), is_dense
        )
        if fastener and match.kind in (BOLTED_TABLE, COIL_TABLE):
            # The catalogue has no row for a tension tie with nails left out.
            is_short = match.kind == BOLTED_TABLE and count < full_count
            row.update({"holddown_fastener": f"{count} nails {fastener}" if is_short else fastener})
        if not self.vocabulary.has_hint(model, "coil_strap"):
            return
        # A count is taken as the total where no check could gain by the other reading.
        if not scope and (0 < match.pieces * full_count <= count or not (self.has_walls or _CAPACITY in keys)):
            scope = "total"
        row.update({"holddown_nails": count * (1 if scope == "total" else 2)})
        if not scope:
            location, prompt = (
                row.locations_by_key[NAILS],
                "Are these the nails in each end of the strap, or in both together?",
            )
            answers = [f"{self.log.headings.get(location, 'Nails')} {words}" for words in ("each end", "total")]
            row.issues.append(self.log.add_column_issue(location, prompt, _HOLD_DOWN, answers))

    def _find_model(self, name: object) -> str | None:
        """Return `name` if it is a maker's model, or None if it is a mark."""
        tokens = tokenize(str(name or ""), self.vocabulary)
        is_model = any((token.kind, token.value) == ("product", "holddown") for token in tokens)
        return str(name) if is_model or (tokens and get_shipped_catalogue().find_hold_down(str(name)).kind) else None

    def is_type(self, row: Row, *, is_standalone: bool) -> bool:
        """Return whether `row` is checked as a `hold_down_type`. An unknown model is left to the walls, if any."""
        model = row.keys.get(MODEL)
        is_named = is_standalone or self._find_model(model) or not (self.has_walls or model == row.mark)
        return bool(model and is_named) and not row.is_broken

    def add(self, row: Row, name: str, changes: Keys | None = None) -> str | None:
        """Store the hold-down of `row` with `changes`, and return its name; None if it has no capacity or model."""
        entry = _extract_hold_down(row.keys) | (changes or {})
        if row.is_broken or not entry.keys() & {"capacity", "model"}:
            return None
        if "model" not in entry and entry.keys() & _FASTENING:
            entry, row.unchecked[FASTENERS] = {key: entry[key] for key in entry if key not in _FASTENING}, None
        return self.store.add_named("hold_down", name, entry, row)

    def build_type(self, row: Row) -> Keys:
        """Return the keys of the `hold_down_type` for `row`."""
        if _CAPACITY in row.keys:
            self._validate_capacity_basis(row, row, {})
        post, *others = [apply_post_wood(post, row.keys) for post in list_posts(row.keys)] or [""]
        entry = {"hold_down": self.add(row, row.mark), "end_post": post, "other_posts": others}
        entry["post_thickness"] = None if post else row.keys.get("post_thickness")
        entry["greatest_capacity"] = row.keys.get("holddown_greatest_capacity")
        entry |= self._get_lightest_wood(row)
        return {key: value for key, value in (entry | {"unchecked": list(row.unchecked)}).items() if value}

    def _get_lightest_wood(self, row: Row) -> Keys:
        """Return the lightest species or specific gravity in `row`, or nothing, so that the project's applies."""
        keys = row.keys
        heading_species = (keys.get("holddown_species") or keys.get("claims.species") or "").split() or [
            key.partition(".")[2]
            for key in keys
            if key.startswith("capacity_in.") and is_same_value(keys[key], keys.get(_CAPACITY))
        ]
        heading_species = [wood for wood in heading_species if wood != "other"]
        if POST_SPECIES in keys and set(heading_species) <= _DENSE_SPECIES:
            return {"species": keys[POST_SPECIES]}
        framing = [choice["species"] for choice in row.choices if "species" in choice]
        gravities = [choice["specific_gravity"] for choice in row.choices if "specific_gravity" in choice]
        if gravities and set(framing + heading_species) <= _DENSE_SPECIES:
            return {"specific_gravity": min(gravities, key=float)}
        # Dense values beside lighter framing are a question already.
        if heading_species and not set(heading_species) <= _DENSE_SPECIES:
            heading_species += framing or [self.species] * bool(self.species)
        candidates = heading_species or framing
        return (
            {"species": min(candidates, key=lambda wood: (wood in _DENSE_SPECIES, wood in _LIGHT_SPECIES))}
            if candidates
            else {}
        )

    def _get_species(self, row: Row) -> set[str | None]:
        is_listed = row.kind == "hold_down"
        return {(is_listed and keys.get(POST_SPECIES)) or keys.get("species", self.species) for keys in row.choices}

    def _validate_capacity_basis(self, row: Row, source: Row, wall: Keys) -> None:
        """Raise a question on `row` if the capacity in `source` is for another method, load or species."""
        keys, location = source.keys, source.locations_by_key[_CAPACITY]
        note_levels = [keys.get(f"{about}.level") for about in ("claims", "forces") if source.kind == "hold_down"]
        level = next(filter(None, [keys.get("holddown_level"), *note_levels]), None)
        load = keys.get("holddown_load") or (source.kind == "hold_down" and keys.get("claims.only"))
        species = keys.get("holddown_species") or (source.kind == "hold_down" and keys.get("claims.species"))
        stated = [
            get_magnitude(force) or 0 for name, force in wall.get("stated", {}).items() if name.endswith("hold_down")
        ]
        if level and level != _LEVELS.get(self.method):
            prompt = (
                f"These hold-down values are {level}, and the design is by {self.method}. What are they for "
                f"{self.method}?"
            )
        elif load == "wind" and "seismic" in wall:
            prompt = "These hold-down values are for wind. What are they for seismic force?"
        elif (
            species and set(species.split()) <= _DENSE_SPECIES and not self._get_species(row) <= _DENSE_SPECIES | {None}
        ):
            prompt = (
                f"These hold-down values are for {species}, and the wall's framing is lighter. What are they for it?"
            )
        elif max(stated, default=0) > (get_magnitude(keys[_CAPACITY]) or 0):
            row.add_issue(
                self.log, "tension", f"This is more than the hold-down's {keys[_CAPACITY]}. Which holds?", _HOLD_DOWN
            )
            return
        else:
            return
        row.issues.append(self.log.add_column_issue(location, prompt, _HOLD_DOWN, ()))

    def build_keys(self, row: Row, wall: Keys) -> Keys:
        keys = {
            "hold_down": self._resolve_ends(row, wall),
            "inner_hold_down": self._resolve_hold_down(_select_post_row(row, "inner"), wall | {"stated": {}}),
        }
        return {key: value for key, value in keys.items() if value}

    def _resolve_ends(self, row: Row, wall: Keys) -> str | list[str] | None:
        ends = [_select_post_row(row, post) for post in ("left", "right")]
        end_keys = [key for end in ends if (key := next((k for k in ("holddown", _CAPACITY) if k in end.keys), None))]
        if not end_keys:
            self._query_pair(row)
            return self._resolve_hold_down(row, wall)
        location = next(key for key in row.keys if key.startswith(("left_holddown", "right_holddown")))
        if row.keys.keys() & {"holddown", _CAPACITY}:
            prompt = "The row gives a hold-down for the whole wall, and another for one end. Which holds?"
        elif len(end_keys) == 1:
            prompt = "Is there a hold-down at each end of the wall?"
        else:
            left, right = (self._resolve_hold_down(end, wall) for end in ends)
            return left if left == right else [left, right] if left and right else None
        row.add_issue(self.log, location, prompt, _HOLD_DOWN)
        return None

    def _query_pair(self, row: Row) -> None:
        """Raise a question if the cell is like `HD1 / HD2`, which may mean two ends, a choice or two stories."""

        def is_known(name: str) -> bool:
            is_model = self._find_model(name) and "/" not in name
            return (
                bool(is_model)
                or normalize_mark(name) in self.listed
                or normalize_mark(name) in self.store.names["hold_down"]
            )

        name = str(row.keys.get("holddown", ""))
        if (
            "/" in name
            and "w/" not in name.lower()
            and _CAPACITY not in row.keys
            and not is_known(name)
            and all(map(is_known, name.split("/")))
        ):
            prompt = "A cell names more than one hold-down. Are they for the left and the right end?"
            row.issues.append(
                self.log.add_column_issue(
                    row.locations_by_key["holddown"], prompt, _HOLD_DOWN, ["Hold-down left / right"]
                )
            )

    def _resolve_hold_down(self, row: Row, wall: Keys) -> str | None:
        name, capacity, deflection = (row.keys.get(key) for key in ("holddown", _CAPACITY, _DEFLECTION))
        if deflection and not capacity:
            self.log.add_unread(
                row.locations_by_key[_DEFLECTION],
                deflection,
                "A hold-down's movement is read only beside its capacity.",
            )
        listed = self.listed.get(normalize_mark(name)) if name else None
        row.issues += listed.issues if listed else ()
        if source := row if capacity else listed if listed and _CAPACITY in listed.keys else None:
            self._validate_capacity_basis(row, source, wall)
        model = listed.keys.get(MODEL) if listed else self._find_model(name)
        self._resolve_nails(row, model)
        row.unchecked |= {FASTENERS: None} if listed and FASTENERS in listed.unchecked else {}
        wall_parts = {key: value for key, value in _extract_hold_down(row.keys).items() if key in _PARTS}
        if capacity:
            if listed and not is_same_value(listed_value := listed.keys.get(_CAPACITY, capacity), capacity):
                row.add_issue(
                    self.log,
                    _CAPACITY,
                    f"{listed.location} gives this hold-down {listed_value}. Which holds?",
                    ("hold-down",),
                )
            listed_value = {
                key: value for key, value in _extract_hold_down(listed.keys if listed else {}).items() if key in _PARTS
            }
            changes = listed_value | wall_parts | ({"model": model} if model else {})
            return self.add(row, ", ".join(filter(None, (name, capacity, deflection))), changes)
        species = self._get_species(row)
        species_capacity = listed and len(species) == 1 and listed.keys.get(f"capacity_in.{(wood := species.pop())}")
        if listed and species_capacity and not is_same_value(species_capacity, listed.keys[_CAPACITY]):
            return self.add(listed, f"{listed.mark} in {wood}", wall_parts | {"capacity": species_capacity})
        if listed:
            return self.add(
                listed, ", ".join([listed.mark, *map(str, wall_parts.values())]), wall_parts
            ) or self._find_project_hold_down(name, row)
        if model and wall_parts and normalize_mark(name) not in self.store.names["hold_down"]:
            return self.add(row, ", ".join([model, *map(str, wall_parts.values())]), {"model": model})
        return self._find_project_hold_down(name, row, name)

    def _find_project_hold_down(self, name: str | None, row: Row, model: str | None = None) -> str | None:
        """Return the project file's hold-down called `name`, or else `model`."""
        result = self.store.names["hold_down"].get(normalize_mark(name or "")) or model
        if name and not result:
            self.log.add_remark(
                row.locations_by_key["holddown"], "It has no model or capacity, so the hold-down check stays open."
            )
        return result
