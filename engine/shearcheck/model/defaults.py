"""Keys of `[project]` that stand in for the same key wherever an assembly, a wall or a hold-down type leaves it out."""

from typing import Any

from shearcheck.places import KeyPath

DEFAULTS = {
    "species": "assembly",
    "framing_spacing": "assembly",
    "field_spacing": "assembly",
    "blocked": "assembly",
    "edge_framing": "assembly",
    "moisture": "assembly",
    "height": "wall",
    "hold_down_inset": "wall",
    "hold_down_face": "wall",
}
_TAKERS = [*DEFAULTS.items(), ("species", "hold_down_type")]


def _get_deck_names(data: dict[str, Any]) -> list[Any]:
    """Return the names of the assemblies that are floors or roofs in `data`, which is not yet validated."""
    references = (("diaphragm", "assembly"), ("diaphragm_type", "assembly"), ("story", "deck"))
    tables = ((data[kind], key) for kind, key in references if isinstance(data.get(kind), list))
    return [entry.get(key) for entries, key in tables for entry in entries if isinstance(entry, dict)]


def spread_defaults(data: dict[str, Any]) -> set[KeyPath]:
    """Move each default from `[project]` to where it is lacking, and give the paths that were filled."""
    filled: set[KeyPath] = set()
    settings = data.get("project")
    given = {key: settings.pop(key) for key in DEFAULTS if key in settings} if isinstance(settings, dict) else {}
    for key, kind in (taker for taker in _TAKERS if taker[0] in given):
        holder = data.get(kind)
        entries = holder.items() if isinstance(holder, dict) else enumerate(holder) if isinstance(holder, list) else ()
        # Wider framing raises a diaphragm's capacity, so this default is only for walls.
        excluded = _get_deck_names(data) if key == "edge_framing" else []
        for name, entry in (pair for pair in entries if pair[0] not in excluded):
            if isinstance(entry, dict) and key not in entry and (key != "species" or "specific_gravity" not in entry):
                entry[key] = given[key]
                filled.add((kind, name, key))
    return filled
