"""Check the ids by which elements name one another.

This reads the raw data, so that these faults are reported along with any in the fields themselves.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from shearcheck.errors import excerpt, suggest
from shearcheck.model.fields import Fault, Words
from shearcheck.model.settings import LOADS
from shearcheck.places import KeyPath

Entries = list[tuple[KeyPath, dict[str, Any]]]
_REFERENCES = {
    ("assembly",): "assembly",
    ("opposite_face",): "assembly",
    ("deck",): "assembly",
    ("chord", "connection"): "connection",
    ("collector", "connection"): "connection",
    ("diaphragm", "x"): "diaphragm",
    ("diaphragm", "y"): "diaphragm",
}
_OWN_REFERENCES: dict[str, dict[tuple[str, ...], str]] = {"wall": {("above",): "wall"}, "line": {("above",): "line"}}
_MEMBERS = ("wall", "portal_frame", "panel")
# The last two require their load as a field.
_NO_LOAD_NEEDED = ("story", "hold_down_type", "wall_type", "diaphragm_type", "row", "wind_panel", "stud")
_WORDS = Words()


def _name(value: Any) -> str:
    """As the model will hold it; empty if the model refuses it anyway."""
    try:
        return "" if value is None else _WORDS.read(value)
    except ValueError:
        return ""


def _named(table: Mapping[str, Any], keys: tuple[str, ...]) -> Iterator[str]:
    value = table.get(keys[0])
    if len(keys) > 1:
        value = value.get(keys[1]) if isinstance(value, dict) else None
    return filter(None, map(_name, value if isinstance(value, list) else [value]))


def _tables(holder: Mapping[str, Any], key: str, path: KeyPath = ()) -> Entries:
    items = holder.get(key)
    found = enumerate(items) if isinstance(items, list) else ()
    return [((*path, key, index), item) for index, item in found if isinstance(item, dict)]


def _unknown(name: str, kind: str, known: Collection[str]) -> str:
    hint = suggest(name, known) if len(known) < 500 else "Check its spelling."
    return f"There is no {kind.replace('_', '-')} named {excerpt(name)}. {hint}"


def reference_faults(data: Mapping[str, Any], kinds: Sequence[str], other_ids: Sequence[str]) -> Iterator[Fault]:
    entries = {kind: _tables(data, kind) for kind in kinds}
    known: dict[str, Collection[str]] = {k: dict.fromkeys(_name(e.get("id")) for _, e in entries[k]) for k in kinds}
    known["assembly"] = data["assembly"] if isinstance(data.get("assembly"), dict) else ()
    ids = dict.fromkeys(other_ids)
    named: set[tuple[str, str]] = set()
    for path, element in (entry for kind in kinds for entry in entries[kind]):
        if (mark := _name(element.get("id"))) and mark in ids:
            yield (*path, "id"), "Another element has this id. Give each its own."
        ids[mark] = None
        for keys, kind in (_REFERENCES | _OWN_REFERENCES.get(str(path[0]), {})).items():
            for name in _named(element, keys):
                named.add((kind, name))
                if name not in known[kind]:
                    yield (*path, *keys), _unknown(name, kind, known[kind])
        for within, choice in _tables(element, "choices", path):
            for key in ("assembly", "opposite_face"):
                if (name := _name(choice.get(key))) and name not in known["assembly"]:
                    yield (*within, key), _unknown(name, "assembly", known["assembly"])
    for path, question in (*_tables(data, "question"), *_tables(data, "conflict")):
        names = question.get("elements")
        for name in (name for name in (map(_name, names) if isinstance(names, list) else ()) if name not in ids):
            yield (*path, "elements"), _unknown(name, "element", ids)
    for path, waiver in _tables(data, "waiver"):
        if (name := _name(waiver.get("element"))) and name not in ids:
            yield (*path, "element"), _unknown(name, "element", ids)
    members = {name for kind in _MEMBERS for name in known[kind]}
    lines = [*entries["line"], *(line for path, story in entries["story"] for line in _tables(story, "lines", path))]
    listed: set[str] = set()
    for path, line in lines:
        yield from _line_faults(path, line, members, known["connection"], listed, named)
    for kind in (kind for kind in kinds if kind not in _NO_LOAD_NEEDED):
        for path, element in entries[kind]:
            name = _name(element.get("id"))
            is_served = name in listed or "line" in element or (kind == "connection" and (kind, name) in named)
            if not is_served and not any(load in element for load in LOADS):
                yield path, "It has no load. Give seismic, wind or both."


def _line_faults(
    path: KeyPath,
    line: dict[str, Any],
    members: Collection[str],
    connections: Collection[str],
    listed: set[str],
    named: set[tuple[str, str]],
) -> Iterator[Fault]:
    """Also adds the line's walls to `listed`, and its splice to `named`."""
    names = line.get("walls")
    for index, name in enumerate(map(_name, names) if isinstance(names, list) else ()):
        if name not in members:
            yield (*path, "walls", index), _unknown(name, "wall", members)
        elif name in listed:
            yield (*path, "walls", index), f"Wall {excerpt(name)} is already in a line. Name it once."
        listed.add(name)
    for name in _named(line, ("collector", "connection")) if "lines" in path else ():
        named.add(("connection", name))
        if name not in connections:
            yield (*path, "collector", "connection"), _unknown(name, "connection", connections)
