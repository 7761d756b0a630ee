"""Build the dimensions and forces of a wall or diaphragm row."""

import math
from collections.abc import Mapping
from typing import Any

from shearcheck.locations import SourceLocation
from shearcheck.model.question import IGNORE
from shearcheck.model.settings import LOADS
from shearcheck.model.wall import SLACK
from shearcheck.readers.cells.keys import Keys, get_magnitude
from shearcheck.readers.cells.shears import FORCE_LEVELS, is_unit_shear
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row
from shearcheck.units.parse import parse_quantity

_OPENING_COLUMNS = {"opening_width": "width", "opening_height": "height", "opening_sill": "sill"}
_GEOMETRY, _FORCES, _HOLD_DOWN = ("geometry",), ("forces",), ("hold-down",)
# In feet: the rounding allowed between two values of one length.
_LENGTH_TOLERANCE = 0.05


def _parse_feet(quantity: object) -> float:
    return parse_quantity(str(quantity), "ft")


def _format_feet(length: float) -> str:
    return f"{round(length, 9):.12g} ft"


def build_geometry(row: Row, settings: Mapping[str, Any], log: ReadingLog) -> Keys:
    keys = row.keys
    geometry: Keys = {key: keys[key] for key in ("segments", "openings") if key in keys}
    if columns := {name: keys[key] for key, name in _OPENING_COLUMNS.items() if key in keys}:
        count = len(columns.get("width", ()))
        if "openings" in keys or any(len(sizes) not in (1, count) for sizes in columns.values()) or not count:
            row.add_issue(
                log,
                "opening_width",
                "Give a width for each opening, and one height and sill for all or for each.",
                _GEOMETRY,
                breaks=True,
            )
            return geometry
        geometry["openings"] = [{name: sizes[i % len(sizes)] for name, sizes in columns.items()} for i in range(count)]
    if "height" not in keys and "height" not in settings:
        row.add_missing_issue(
            log, 'No height is given. Add one, or give --set "height=9 ft" for all.', _GEOMETRY, breaks=True
        )
    length = keys.get("length")
    if length is None and "segments" not in geometry and keys.keys() >= {"start", "end"}:
        length, row.locations_by_key["length"] = (
            _format_feet(_parse_feet(keys["end"]) - _parse_feet(keys["start"])),
            row.locations_by_key["end"],
        )
    if "segments" not in geometry and length is None:
        row.add_missing_issue(log, "No length is given. Add one.", _GEOMETRY, breaks=True)
    elif "segments" not in geometry:
        geometry["segments"], row.locations_by_key["segments"] = [length], row.locations_by_key["length"]
    elif length is not None:
        sheathed = sum(parse_quantity(segment, "ft") for segment in geometry["segments"])
        overall = sheathed + sum(parse_quantity(opening["width"], "ft") for opening in geometry.get("openings", ()))
        if not any(
            math.isclose(parse_quantity(length, "ft"), total, abs_tol=_LENGTH_TOLERANCE)
            for total in (sheathed, overall)
        ):
            row.add_issue(
                log,
                "length",
                f"The segments and openings add up to {overall:.2f} ft, not to this length. Which holds?",
                _GEOMETRY,
                breaks=True,
            )
    return geometry


def build_position(row: Row, dimensions: Keys, log: ReadingLog) -> Keys:
    """Return the wall's `start` if only its end is given. Raise a question if the two disagree."""
    if "end" not in row.keys:
        return {}
    segments, openings = dimensions["segments"], dimensions.get("openings", ())
    length = sum(map(_parse_feet, segments)) + sum(_parse_feet(opening["width"]) for opening in openings)
    start, is_contiguous = _parse_feet(row.keys["end"]) - length, len(openings) == len(segments) - 1
    if "start" not in row.keys:
        if is_contiguous and start > -_LENGTH_TOLERANCE:
            return {"start": _format_feet(max(start, 0.0))}
        prompt = "The wall's start does not follow from this end and its length. Where does it start?"
    elif (excess := start - _parse_feet(row.keys["start"])) < -_LENGTH_TOLERANCE or (
        is_contiguous and excess > _LENGTH_TOLERANCE
    ):
        prompt = f"From its start, the wall ends at {_parse_feet(row.keys['start']) + length:.2f} ft. Which holds?"
    else:
        return {}
    row.add_issue(log, "end", prompt, (*_GEOMETRY, *_HOLD_DOWN))
    return {}


def build_overturning_height(row: Row, settings: Mapping[str, Any], log: ReadingLog) -> Keys:
    """Return the greatest overturning height in `row`. It may exceed the story's height, as at a gable."""
    keys = row.keys
    heights: dict[str, float] = {
        key: _parse_feet(keys[key]) for key in ("overturning_height", "story_height") if key in keys
    }
    if "floor_depth" in keys and (height := get_magnitude(keys.get("height", settings.get("height")))):
        heights["floor_depth"] = height + _parse_feet(keys["floor_depth"])
    if not heights.keys() - {"overturning_height"}:
        return {}
    max_height = max(heights.values())
    for key in ["overturning_height"] if "overturning_height" in heights else heights:
        if heights[key] < max_height - _LENGTH_TOLERANCE:
            prompt = f"By this the shear acts at {heights[key]:.2f} ft, but by another cell at {max_height:.2f} ft."
            row.add_issue(log, key, f"{prompt} Which holds?", _HOLD_DOWN)
    return {"overturning_height": _format_feet(max_height)}


def check_type_limits(row: Row, dimensions: Keys, settings: Mapping[str, Any], log: ReadingLog) -> None:
    keys = row.keys
    height, limit = (
        get_magnitude(keys.get("height", settings.get("height"))),
        get_magnitude(keys.get("greatest_height")),
    )
    if height and limit and height > limit + SLACK:
        row.add_issue(
            log, "height", f"Its type is for walls up to {keys['greatest_height']} high. Which holds?", ("other",)
        )
    least = get_magnitude(keys.get("least_length")) or 0
    if any((get_magnitude(length) or 0) < least - SLACK for length in dimensions.get("segments", ())):
        row.add_issue(
            log, "segments", f"Its type is for walls at least {keys['least_length']} long. Which holds?", ("other",)
        )


def _index_by_load(keys: Keys, prefix: str) -> dict[str, str]:
    """Return the names in `keys` that start with `prefix`, by load."""
    return {key.split(".")[2]: key for key in keys if key.startswith(f"{prefix}.") and key.count(".") == 2}


def get_force_levels(row: Row) -> dict[str, SourceLocation]:
    """Return each force level that `row` states, with its source location."""
    keys_by_level = {
        key.split(".")[1]: key for key in row.keys if key.startswith(("force.", "unit_shear.")) and key.count(".") == 2
    }
    keys_by_level |= (
        {row.keys["forces.level"]: "forces.level"} if "forces.level" in row.keys and set(keys_by_level) == {""} else {}
    )
    return {
        FORCE_LEVELS[level]: row.locations_by_key[key] for level, key in keys_by_level.items() if level in FORCE_LEVELS
    }


def _resolve_unnamed_load(row: Row, key: str, log: ReadingLog) -> str:
    if load := row.keys.get("load") or row.keys.get("forces.load"):
        return str(load)
    location, prompt = (
        row.locations_by_key[key],
        "Is this force seismic or wind? Say so in the heading, or in a Load column.",
    )
    answers = [f"{load.title()} {log.headings.get(location, '')}" for load in LOADS]
    row.issues.append(log.add_column_issue(location, prompt, _FORCES, answers, undecided=True))
    return LOADS[0]


def states_force(row: Row) -> bool:
    return bool(_index_by_load(row.keys, "force") or _index_by_load(row.keys, "unit_shear"))


def build_forces(row: Row, dimensions: Keys, log: ReadingLog, *, is_fed: bool = False) -> Keys:
    """Return the force keys of `row`. `is_fed` means that a story or line of the project file supplies them."""
    keys, forces, stated = row.keys, Keys(), Keys()
    totals, units = _index_by_load(keys, "force"), _index_by_load(keys, "unit_shear")
    # A unit shear is the force where there is no other, and else a figure to check.
    for load, key in units.items():
        if is_fed or load in totals or (totals and "" in (load, *totals)):
            stated["_".join(filter(None, (load, "unit_shear")))] = keys[key]
        else:
            totals[load] = key
    stated |= {
        "_".join(filter(None, (load, "hold_down"))): keys[key] for load, key in _index_by_load(keys, "tension").items()
    }
    levels = {key.split(".")[1] for key in units.values()} - {""}
    stated |= {"method": "ASD" if levels == {"allowable"} else "LRFD"} if stated and len(levels) == 1 else {}
    if is_fed:
        for key in totals.values():
            prompt = (
                "The project file gives these walls their forces, and those were used. Should this column be ignored?"
            )
            row.issues.append(
                log.add_column_issue(row.locations_by_key[key], prompt, (*_FORCES, *_HOLD_DOWN), [IGNORE])
            )
        return {"stated": stated} if stated else {}
    for named_load, key in sorted(totals.items(), reverse=True):
        if (load := named_load or _resolve_unnamed_load(row, key, log)) in forces:
            row.add_issue(
                log, key, f"The row has another {load} force. Say in the heading which load this one is.", _FORCES
            )
            continue
        forces[load], row.locations_by_key[load] = keys[key], row.locations_by_key[key]
        if row.kind == "wall" and is_unit_shear(keys[key]) and "segments" in dimensions:
            if keys.get("type", "segmented") != "segmented":
                row.add_issue(
                    log,
                    key,
                    "A wall with openings needs its whole shear, in lb or kN. What is it?",
                    _FORCES,
                    breaks=True,
                )
            total = parse_quantity(keys[key], "plf") * sum(parse_quantity(b, "ft") for b in dimensions["segments"])
            log.add_remark(row.locations_by_key[key], f"A unit shear, taken over all segments: {abs(total):.0f} lb.")
            forces[load] = f"{total!r} lb"
    if (load := keys.get("load", "")) and load not in forces:
        row.add_issue(
            log, "load", f"The load is {load}, but the row gives no {load} force. Which holds?", _FORCES, breaks=True
        )
    if not forces and not row.is_broken:
        row.add_missing_issue(log, "No force is given. What do these carry?", _FORCES, breaks=row.kind != "wall")
        forces[LOADS[0]] = "0 lb"
    return forces | ({"stated": stated} if stated else {})
