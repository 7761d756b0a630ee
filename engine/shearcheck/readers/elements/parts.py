"""Convert one choice of a row to project tables: assemblies, anchorage and stated capacity."""

import math
import re
from collections.abc import Iterator
from typing import Any

from shearcheck.model.assembly import PANELS, Assembly
from shearcheck.model.fastener import parse_fastener
from shearcheck.readers.cells.fasteners import BOARDS, get_fastener_name
from shearcheck.readers.cells.keys import (
    MAKERS_ANCHOR,
    PANELS_ONLY,
    SUBFLOOR,
    USUAL_FLOOR,
    Keys,
    ParseError,
    get_magnitude,
    is_same_value,
)
from shearcheck.readers.lexer.vocabulary import Vocabulary

_BACK = "back."
# Keys that both faces share.
_FRAMING = ("species", "specific_gravity", "framing_spacing", "edge_framing", "moisture")
# Where a schedule gives nails only, these complete the connection.
_FLOOR = {"thickness": "1.5 in", "subfloor": USUAL_FLOOR}
BASES = frozenset(("sill_plate", "sole_plate", "base_connectors"))
FLOOR_REMARK = "Taken through a {} plate and 3/4 in floor sheathing."


def build_assembly(keys: Keys, vocabulary: Vocabulary, *, is_wall: bool = True) -> Keys:
    assembly = {key: value for key, value in keys.items() if key in Assembly.model_fields}
    if "sheathing" not in assembly and keys.get("is_wood_panel"):
        assembly["sheathing"] = "wsp"
    if "sheathing" not in assembly:
        raise ParseError("The row does not say what the sheathing is.")
    if assembly["sheathing"] not in PANELS and (keys.get("is_wood_panel") and "panel" in assembly):
        raise ParseError("The row names two materials. Which is the sheathing?")
    kind = str(keys.get("nail_type", ""))
    if name := get_fastener_name(
        keys | {"nail_type": kind.removeprefix("galvanized "), "galvanized": True} if kind.startswith("galv") else keys,
        vocabulary,
    ):
        assembly["fastener"] = name
    is_unsized = "fastener_length" not in keys and (kind == "staple" or "nail_size" not in keys)
    if "penetration" in keys and "thickness" in assembly and is_unsized:
        inches = sum(get_magnitude(size) or 0 for size in (keys["penetration"], assembly["thickness"])) * 12
        # Staples are made in steps of 1/4 in.
        assembly["fastener_length"] = f"{math.ceil(round(4 * inches, 6)) / 4 if kind == 'staple' else inches:.6g} in"
    if is_wall and (boundary := assembly.pop("boundary_spacing", None)):
        assembly["edge_spacing"] = max(
            boundary, assembly.get("edge_spacing", boundary), key=lambda size: get_magnitude(size) or 0
        )
    if spacing := keys.get("any_spacing"):
        if not is_same_value(assembly.setdefault("edge_spacing", spacing), spacing):
            raise ParseError(
                f"The row gives both {spacing} and {assembly['edge_spacing']} for the edge spacing. Which holds?"
            )
        # Gypsum and plaster are tabulated with one spacing for all supports.
        assembly |= (
            {"field_spacing": assembly.get("field_spacing", spacing)}
            if assembly["sheathing"].startswith(BOARDS)
            else {}
        )
    if "species" in assembly:
        assembly.pop("specific_gravity", None)
    if keys.get("sides") == 2:
        assembly.pop("ga", None)  # A schedule gives it for both faces together.
    return assembly


def get_back_face(keys: Keys, vocabulary: Vocabulary) -> Keys | None:
    """Return the assembly of the second face, or None if `keys` describe none."""
    back = {key.removeprefix(_BACK): value for key, value in keys.items() if key.startswith(_BACK)}
    if not back.keys() & {"sheathing", "is_wood_panel", "thickness"}:
        if back:
            raise ParseError("The row gives nailing for a second face, but no sheathing. What is on that face?")
        return None
    is_board = str(back.get("sheathing")).startswith(BOARDS)
    shared = {
        key: value
        for key, value in keys.items()
        if key in _FRAMING
        or (
            is_board == str(keys.get("sheathing")).startswith(BOARDS)
            and re.search("nail|spacing|blocked|galv|length", key)
            and "." not in key
        )
    }
    blocking = {"blocked": keys["blocked"] and not (is_board and PANELS_ONLY in keys)} if "blocked" in keys else {}
    if back.keys() & {"nail_size", "nail_diameter"}:
        shared = {key: value for key, value in shared.items() if not re.search("nail_[sd]|length", key)}
    if back.keys() & {"any_spacing", "edge_spacing"}:
        shared = {key: value for key, value in shared.items() if key not in ("any_spacing", "edge_spacing")}
    return build_assembly(shared | blocking | back, vocabulary)


def extract_table(keys: Keys, name: str) -> Keys:
    return {key.removeprefix(f"{name}."): value for key, value in keys.items() if key.startswith(f"{name}.")}


def build_sill_plate(keys: Keys) -> Keys | None:
    sill = extract_table(keys, "sill_plate")
    if "bolt" in sill and "spacing" in sill and MAKERS_ANCHOR not in keys:
        return sill | ({"thickness": "3x"} if sill.get("thickness") in ("4x", "6x") else {})
    return None


def build_sole_plate(keys: Keys) -> Keys | None:
    sole = extract_table(keys, "sole_plate")
    if not (sole.get("fastener") and "spacing" in sole):
        return None
    nail, kind = parse_fastener(sole["fastener"]), sole.pop("type", None)
    if nail.type is None and kind:
        sole["fastener"] = str(parse_fastener(f"{nail.size} {kind}"))
    if floors := [floor for floor in (sole.get("subfloor"), keys.get(SUBFLOOR)) if floor]:
        sole["subfloor"] = max(floors, key=lambda size: get_magnitude(size) or 0)
    return _FLOOR | sole


def build_claims(keys: Keys) -> Iterator[dict[str, Any]]:
    """Return one stated capacity for each design level in `keys`."""
    levels: dict[str, dict[str, Any]] = {}
    claims = sorted(
        ((key.split(".")[1:], value) for key, value in keys.items() if key.startswith("claim.")), reverse=True
    )
    for (level, load), value in claims:
        if load and keys.get("claims.only", load) != load:
            raise ParseError(f"A note keeps the values to {keys['claims.only']}, but this is {load}. Which holds?")
        claim = levels.setdefault(name := str(level or keys.get("claims.level", "allowable")).lower(), {"level": name})
        default_load = "wind" if "seismic" in claim and "wind" not in claim else "seismic"
        if not is_same_value(claim.setdefault(load or keys.get("claims.load", default_load), value), value):
            raise ParseError("The row states two capacities for one load. Which holds?")
    return iter(levels.values())


def iter_claim_remarks(keys: Keys) -> Iterator[tuple[str, str]]:
    for key in (key for key in keys if key.startswith("claim.")):
        _, level, load = key.split(".")
        if not load and "claims.load" not in keys:
            yield key, "No load is named, so it is read as seismic, the lower capacity."
        if not level and "claims.level" not in keys:
            yield key, "No level is named, so it is read as allowable."
