"""Build the keys of a wall or wall type that can differ between its choices."""

from collections.abc import Mapping
from itertools import product

from shearcheck.errors import excerpt
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.anchorage import get_base_part
from shearcheck.readers.cells.keys import (
    AT_BASE,
    AT_TOP,
    HARDWARE,
    LABEL,
    MAKERS_ANCHOR,
    SUBFLOOR,
    Keys,
    ParseError,
    format_anchor_question,
    get_magnitude,
    normalize_mark,
)
from shearcheck.readers.elements import parts
from shearcheck.readers.elements.plates import find_thick_plate
from shearcheck.readers.elements.store import Store
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.hardware import SCREWS
from shearcheck.readers.reading_log import ParseIssue
from shearcheck.readers.tables.rows import Row

_SHEATHING, _ANCHORAGE = ("sheathing",), ("anchorage",)
# Replaces unreadable sheathing, so that the wall's other checks still run.
_PLACEHOLDER_ASSEMBLY = {"sheathing": "wsp"}


def _get_top_part(keys: Keys) -> str:
    return "top plate nails" if "fastener" in keys.get(AT_TOP, ()) else "shear clips"


class Variants:
    def __init__(self, store: Store, types: Mapping[str, Row], vocabulary: Vocabulary) -> None:
        self.store, self.types, self.vocabulary, self.log = store, types, vocabulary, store.log

    def build_faces(self, row: Row, keys: Keys, name: str) -> Keys:
        try:
            front = parts.build_assembly(keys, self.vocabulary, is_wall=row.kind != "diaphragm")
            back = parts.get_back_face(keys, self.vocabulary)
        except ParseError as error:
            if not any(issue.undecided and "sheathing" in issue.affects for issue in row.issues):
                row.add_issue(self.log, "", error.question, _SHEATHING, undecided=True)
            front, back = dict(_PLACEHOLDER_ASSEMBLY), None
        # A wall that adds nothing to its type's assembly shares it.
        is_shared = self.store.get_table("assembly").get(keys.get("assembly", "")) == front
        front_name = keys["assembly"] if is_shared else self.store.add_named("assembly", name, front, row)
        back_name = front_name if keys.get("sides") == 2 else None
        if back:
            back_name = (
                front_name if back == front else self.store.add_named("assembly", f"{name}, other face", back, row)
            )
        elif mark := keys.get("opposite_face"):
            back_name = self._resolve_opposite_face(row, mark)
            if keys.get("sides") == 1:
                prompt = "The wall is sheathed on one side, yet has an opposite face. Which holds?"
                row.add_issue(self.log, "sides", prompt, _SHEATHING, undecided=True)
        return {key: value for key, value in (("assembly", front_name), ("opposite_face", back_name)) if value}

    def _resolve_opposite_face(self, row: Row, mark: str) -> str | None:
        if not (other := self.types.get(normalize_mark(mark))):
            if not (name := self.store.names["assembly"].get(normalize_mark(mark))):
                row.add_issue(
                    self.log, "opposite_face", f"There is no wall type {excerpt(mark)}.", _SHEATHING, undecided=True
                )
            return name
        single_faces = ({key: value for key, value in keys.items() if key != "opposite_face"} for keys in other.choices)
        names = list(dict.fromkeys(self.build_faces(other, keys, other.mark).get("assembly") for keys in single_faces))
        row.issues += (issue for issue in other.issues if "sheathing" in issue.affects)
        if len(names) > 1:
            row.add_issue(self.log, "opposite_face", "That type offers a choice. Which is on this face?", _SHEATHING)
        return names[0]

    def _query_anchor_bolts(self, row: Row, keys: Keys) -> None:
        if "sill_plate.spacing" in keys and "sill_plate.bolt" not in keys:
            prompt, answers = (
                "Anchor bolts are spaced, but what is their diameter?",
                ['5/8" anchor bolts', '1/2" anchor bolts'],
            )
            row.issues.append(
                self.log.add_column_issue(row.locations_by_key["sill_plate.spacing"], prompt, _ANCHORAGE, answers)
            )
        if (name := keys.get(MAKERS_ANCHOR)) and any(map(parts.build_sill_plate, row.choices)):
            issue = ParseIssue(
                row.locations_by_key[HARDWARE],
                name,
                format_anchor_question(name),
                _ANCHORAGE,
                subject="word",
                answers=[IGNORE],
            )
            row.issues.append(self.log.add_issue(issue))

    def _build_sole_plate(self, row: Row, keys: Keys) -> Keys:
        if not (sole := parts.build_sole_plate(keys)):
            return {}
        if thickness := find_thick_plate(row, keys, self.log, self.vocabulary):
            sole["thickness"] = max(thickness, sole["thickness"], key=lambda size: get_magnitude(size) or 0)
        if keys.keys().isdisjoint({"sole_plate.subfloor", SUBFLOOR}):
            plate = sole["thickness"] if thickness or "sole_plate.thickness" in keys else "2x"
            self.log.add_remark(row.locations_by_key["sole_plate.spacing"], parts.FLOOR_REMARK.format(plate))
        return {"sole_plate": sole}

    def _add_plate_thickness(self, row: Row, keys: Keys, run: Keys) -> Keys:
        """Return `run` with the plate's thickness if it is of screws, which pass through the plate."""
        if get_base_part(run, self.vocabulary) != SCREWS:
            return run
        thickness = find_thick_plate(row, keys, self.log, self.vocabulary) or keys.get("sole_plate.thickness")
        return run | ({"plate_thickness": thickness} if thickness else {})

    def _build_type_fasteners(self, row: Row, keys: Keys) -> Keys:
        """Return all the fasteners of a wall type, for comparison with its stated capacity."""
        sill, run = parts.build_sill_plate(keys), keys.get(AT_BASE)
        sole = self._build_sole_plate(row, keys).get("sole_plate")
        fasteners = {"sill_plate": sill, "sole_plate": sole, "base_connectors": run, "top_plate": keys.get(AT_TOP)}
        names = {"sole_plate": "sole plate nails", "sill_plate": "anchor bolts"}
        names |= {"base_connectors": get_base_part(run, self.vocabulary)} if run else {}
        names["top_plate"] = _get_top_part(keys)
        if not parts.extract_table(keys, "claim"):
            row.wall_only_parts |= {key: part for key, part in names.items() if fasteners[key]}
        if "sole_plate.spacing" in keys and not sole:
            row.wall_only_parts["sole_plate"] = names["sole_plate"]
        return {key: value for key, value in fasteners.items() if value}

    def _build_base(self, row: Row, keys: Keys, is_upper: bool) -> Keys:
        """Return a wall's base keys: its type's nails or screws if it is on a floor, or else its bolts."""
        sill, hardware, run = parts.build_sill_plate(keys), keys.get(HARDWARE, ""), keys.get(AT_BASE)
        is_screwed = "screws" in hardware or "clips" in hardware
        is_on_floor = not sill or (is_upper and bool(is_screwed or run or parts.extract_table(keys, "sole_plate")))
        is_anchored = not is_upper and bool(keys.keys() & {MAKERS_ANCHOR, "sill_plate.spacing"})
        if run and (is_screwed or is_anchored or "base_capacity" in keys):
            # The screws of a type are for its walls on wood, but its clips could be for any.
            part, run, is_screwed = get_base_part(run, self.vocabulary), None, True
            row.unchecked |= {part: None} if "clips" in part or not is_anchored else {}
        if "base_capacity" in keys or (is_on_floor and is_screwed):
            return {}
        if is_on_floor:
            return self._build_sole_plate(row, keys) | ({"base_connectors": run} if run else {})
        return {"sill_plate": sill}

    def _build_fasteners(self, row: Row, keys: Keys, is_upper: bool) -> Keys:
        if not is_upper:
            self._query_anchor_bolts(row, keys)
        row.unchecked |= dict.fromkeys(filter(None, keys.get(HARDWARE, "").split(", ")))
        if row.kind == "wall_type":
            fasteners = self._build_type_fasteners(row, keys)
        else:
            fasteners = self._build_base(row, keys, is_upper) | ({"top_plate": keys[AT_TOP]} if AT_TOP in keys else {})
        if "base_connectors" in fasteners:
            fasteners["base_connectors"] = self._add_plate_thickness(row, keys, fasteners["base_connectors"])
        # Columns that are headed by a run's own keys add to it.
        runs = fasteners.keys() & {"top_plate", "base_connectors"}
        return fasteners | {key: fasteners[key] | parts.extract_table(keys, key) for key in runs}

    def build_claims(self, row: Row, keys: Keys) -> list[Keys]:
        for key, remark in parts.iter_claim_remarks(keys):
            self.log.add_remark(row.locations_by_key[key], remark)
        try:
            return list(parts.build_claims(keys))
        except ParseError as error:
            row.add_issue(self.log, "shear", error.question, ("stated-capacity",))
            return []

    def build_keys(self, row: Row, name: str, on_wood: tuple[bool, ...] = (False,), *, has_bolts: bool = True) -> Keys:
        """Return the first choice's keys, and `choices` if there are several. Omit `sill_plate` unless `has_bolts`."""
        variants: dict[str, Keys] = {}
        for keys, is_upper in product(row.choices, on_wood):
            built, claims = (
                self.build_faces(row, keys, name) | self._build_fasteners(row, keys, is_upper),
                self.build_claims(row, keys),
            )
            if not has_bolts:
                built.pop("sill_plate", None)
            base = ("on wood" if is_upper else "on concrete") if len(on_wood) > 1 else ""
            for claim in claims or [{}]:
                variant = built | ({"stated_capacity": claim} if claim else {})
                label = ", ".join(filter(None, (keys.get(LABEL), claim.get("level") if len(claims) > 1 else "", base)))
                variants.setdefault(str(variant), variant | {LABEL: label[:100] or f"choice {len(variants) + 1}"})
        choices = list(variants.values())
        # A base that cannot be checked is a question, and adds nothing beside one that can.
        bases = parts.BASES if row.kind == "wall" else {"sill_plate"}
        anchored = [variant for variant in choices if variant.keys() & bases]
        if 0 < len(anchored) < len(choices) and not any("anchorage" in issue.affects for issue in row.issues):
            prompt = "One choice of fasteners at the base cannot be checked. Will it be used?"
            row.add_issue(self.log, "anchorage", prompt, _ANCHORAGE)
        choices = anchored or choices
        first = {key: value for key, value in choices[0].items() if key != LABEL}
        return first | ({"choices": choices} if len(choices) > 1 else {})
