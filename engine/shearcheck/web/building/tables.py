"""The data of a project file as tables of text, and edits to them. What is not edited is left as it was."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any

import tomli
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from shearcheck.errors import excerpt, refuse, suggest
from shearcheck.model.defaults import DEFAULTS
from shearcheck.model.project import ELEMENTS, NAMED, TABLES
from shearcheck.model.settings import Settings, Waiver
from shearcheck.model.shell import BUILDING, Mass, Shell
from shearcheck.model.site import EditionSite
from shearcheck.model.story import Line
from shearcheck.places import KeyPath
from shearcheck.report.formats.writers import template_source
from shearcheck.units.display import System, unit_label
from shearcheck.web.cells import fields_of, text_of, unit_of, value_of

Data = dict[str, Any]
SITE = "site"
# Keys that are shown elsewhere: in a table of their own, or in the page's list of codes.
_ELSEWHERE = {"story": ("lines", "areas"), SITE: ("project.editions", "project.code")}
# The keys by which other rows name a row of each table.
_NAMED_BY = {
    "assembly": ("assembly", "opposite_face", "deck"),
    "hold_down": ("hold_down", "inner_hold_down"),
    "story": ("story",),
    "wall": ("above", "walls"),
}


@cache
def _page() -> Data:
    return tomli.loads(template_source("web/building.toml"))


def _is_table_list(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _flat(entry: Data, fields: dict[str, FieldInfo], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in entry.items():
        if isinstance(value, dict) and prefix + key not in fields:
            yield from _flat(value, fields, f"{prefix}{key}.")
        else:
            # A post may be written as its size alone.
            is_size = prefix + key not in fields and f"{prefix}{key}.size" in fields
            yield prefix + key + ".size" * is_size, value


def _put(entry: Data, keys: Sequence[str], value: Any) -> None:
    key, *rest = keys
    if rest and not (rest == ["size"] and isinstance(entry.get(key), str)):
        inner = entry.get(key, {})
        _put(inner := inner if isinstance(inner, dict) else {"size": inner}, rest, value)
        value = inner or None
    if value is None:
        entry.pop(key, None)
    else:
        entry[key] = value


@dataclass
class Table:
    """A list of tables at `path`. A subclass adds one `outer` column for what holds a row, such as its name."""

    name: str
    fields: dict[str, FieldInfo]
    path: tuple[str, ...]
    outer = ""

    @property
    def layout(self) -> Data:
        usual = {"title": f"{self.name.replace('_', ' ').capitalize()}s", "optional": True}
        required = [key for key, field in self.fields.items() if field.is_required() and "." not in key]
        return dict(_page()["table"].get(self.name, usual | {"columns": required}))

    def label(self, key: str) -> str:
        if self.name == SITE and key in self.fields:
            key = key.partition(".")[2]
        words = key.replace(".", " ").replace("hold_down", "hold-down").replace("_", " ").capitalize()
        return str(_page()["label"].get(key, words))

    def has_shape(self, data: Data) -> bool:
        return _is_table_list(self._holder(data).get(self.path[-1], []))

    def _holder(self, data: Data) -> Data:
        return data.get(self.path[0], {}) if self.path[1:] else data

    def entries(self, data: Data) -> list[tuple[KeyPath, Data]]:
        """Each row with its path in the project."""
        found = self._holder(data).get(self.path[-1], [])
        return [((*self.path, index), entry) for index, entry in enumerate(found)]

    def store(self, data: Data, rows: list[Data]) -> None:
        _put(data, self.path, rows or None)

    def texts(self, entry: Data) -> dict[str, str]:
        hidden = _ELSEWHERE.get(self.name, ())
        return {key: text_of(value) for key, value in _flat(entry, self.fields) if key not in hidden}

    def offered(self) -> list[str]:
        return [key for key in self.fields if key not in _ELSEWHERE.get(self.name, ())]


class _Named(Table):
    outer = "name"

    def has_shape(self, data: Data) -> bool:
        return isinstance(found := data.get(self.name, {}), dict) and _is_table_list([*found.values()])

    def entries(self, data: Data) -> list[tuple[KeyPath, Data]]:
        return [((self.name, name), entry | {"name": name}) for name, entry in data.get(self.name, {}).items()]

    def store(self, data: Data, rows: list[Data]) -> None:
        named: Data = {}
        taken = {row.get("name") for row in rows}
        for row in rows:
            spare = (name for number in count(1) if (name := f"New {number}") not in taken and name not in named)
            if (name := row.pop("name", None) or next(spare)) in named:
                raise refuse("", f"There is already one named {excerpt(name)}. Give this one another name.")
            named[name] = row
        _put(data, self.path, named or None)


class _WithinStories(Table):
    outer = "story"

    def has_shape(self, data: Data) -> bool:
        return all(_is_table_list(story.get(self.name, [])) for story in data.get("story", []))

    def entries(self, data: Data) -> list[tuple[KeyPath, Data]]:
        return [
            (("story", at, self.name, index), entry | {"story": text_of(story.get("id"))})
            for at, story in enumerate(data.get("story", []))
            for index, entry in enumerate(story.get(self.name, []))
        ]

    def store(self, data: Data, rows: list[Data]) -> None:
        stories = data.get("story", [])
        names = [text_of(story.get("id")) for story in stories]
        if len(set(names)) < len(names) or not names:
            raise refuse("", "Give each story a mark of its own first, under Stories.")
        held: dict[str, list[Data]] = {name: [] for name in names}
        for row in rows:
            if (name := row.pop("story", names[-1])) not in held:
                raise refuse("", f"There is no story {excerpt(name)}. {suggest(name, names)}")
            held[name].append(row)
        for story, name in zip(stories, names, strict=True):
            _put(story, [self.name], held[name] or None)


class _Site(Table):
    def has_shape(self, data: Data) -> bool:
        return _is_table_list([data.get(key, {}) for key in self.path])

    def entries(self, data: Data) -> list[tuple[KeyPath, Data]]:
        return [((), {key: data[key] for key in self.path if key in data})]

    def store(self, data: Data, rows: list[Data]) -> None:
        for key in self.path:
            _put(data, [key], rows[0].get(key) if rows else None)


def _within(prefix: str, model: type[BaseModel]) -> dict[str, FieldInfo]:
    return {f"{prefix}.{key}": field for key, field in fields_of(model).items()}


@cache
def tables() -> dict[str, Table]:
    defaults = {f"project.{key}": fields_of(TABLES[kind])[key] for key, kind in DEFAULTS.items()}
    site = _within("project", Settings) | defaults | _within(BUILDING, Shell)
    # A table comes after the one that holds it, whose shape is then known to be sound.
    found = [
        *(Table(kind, fields_of(model), (kind,)) for kind, model in (ELEMENTS | {"waiver": Waiver}).items()),
        *(_Named(kind, fields_of(model), (kind,)) for kind, model in NAMED.items()),
        _WithinStories("lines", fields_of(Line), ()),
        _WithinStories("areas", fields_of(Mass), ()),
        _Site(SITE, site, ("project", BUILDING)),
        Table("editions", fields_of(EditionSite), ("project", "editions")),
    ]
    return {table.name: table for table in found}


def in_page_order() -> list[Table]:
    return [tables()[name] for name in dict.fromkeys([*_page()["table"], *tables()])]


def has_shape(data: Any) -> bool:
    return isinstance(data, dict) and all(table.has_shape(data) for table in tables().values())


def system_of(data: Data) -> System:
    return "si" if str(data.get("project", {}).get("units")).lower() == "si" else "us"


def _rename(data: Data, keys: Sequence[str], old: Any, new: Any) -> None:
    for entry in (entry for kind in ELEMENTS for entry in data.get(kind, [])):
        for holder in (entry, *(entry["lines"] if _is_table_list(entry.get("lines")) else ())):
            for key in (key for key in keys if key in holder):
                named = holder[key]
                items = [new if item == old else item for item in (named if isinstance(named, list) else [named])]
                holder[key] = items if isinstance(named, list) else items[0]


def _headed(table: Table, first: Sequence[str], system: System) -> list[str] | None:
    """The keys that a pasted row of headings names."""
    keys = {name.lower(): key for key in (*table.offered(), table.outer) for name in (key, table.label(key)) if key}
    keys |= {table.label(key).lower(): key for key in table.layout["columns"]}

    def key_of(heading: str) -> str | None:
        """Only with the column's own unit, which is what a bare number takes."""
        if (name := " ".join(heading.lower().split())) in keys:
            return keys[name]
        label, _, unit = name.rpartition(" ")
        own = (key := keys.get(label)) and unit_label(unit_of(table.fields.get(key), system))
        return key if own and own.lower() == unit.strip("()[]") else None

    found = [key_of(text) for text in first]
    if len(first) < 2 or 2 * found.count(None) > len(found):
        return None
    if None in found:
        heading = first[found.index(None)]
        raise refuse("", f"Nothing was pasted: {excerpt(heading)} is no column. {suggest(heading, keys)}")
    return [str(key) for key in found]


def paste(data: Data, table: Table, row: int, columns: Sequence[str], cells: Sequence[Sequence[str]]) -> None:
    """Write cells from a row downward. `columns` are the keys from the first cell rightward, unless it has headings."""
    rows = [entry for _, entry in table.entries(data)]
    if cells[1:] and (headed := _headed(table, cells[0], system_of(data))):
        columns, cells = headed, cells[1:]
    if any(any(line[len(columns) :]) for line in cells) or (table.name == SITE and cells[1:]):
        raise refuse("", "Nothing was pasted: the cells reach beyond the table. Paste them with their headings.")
    named = table.outer if table.name in NAMED else "id"
    # Several rows are a new list, whose names need not mean the old rows.
    old = rows[row].get(named) if row < len(rows) and len(cells) == len(cells[0]) == 1 else None
    for index, line in enumerate(cells, min(row, len(rows))):
        rows += [{}] * (index == len(rows))
        before = table.texts(rows[index])
        for key, text in zip(columns, line, strict=False):
            if key == table.outer:
                _put(rows[index], [key], text.strip() or None)
            elif text != before.get(key, ""):
                try:
                    _put(rows[index], key.split("."), value_of(text, table.fields.get(key), system_of(data)))
                except ValueError as error:
                    raise refuse("", f"{table.label(key)}: {error}") from None
    new = rows[row].get(named) if old else None
    table.store(data, rows)
    if new and new != old:
        _rename(data, _NAMED_BY.get(table.name, ()), old, new)


def delete(data: Data, table: Table, row: int) -> None:
    table.store(data, [entry for index, (_, entry) in enumerate(table.entries(data)) if index != row])


def cell_at(data: Data, path: KeyPath) -> tuple[str, int, str] | None:
    """The table, the row and the key of a place in the project. The key is empty if it is the whole row."""
    rows = ((at, table, row) for table in tables().values() for row, (at, _) in enumerate(table.entries(data)))
    holding = [(at, table, row) for at, table, row in rows if path[: len(at)] == at]
    at, table, row = max(holding, key=lambda found: len(found[0]))
    if table.name == SITE and not (path and path[0] in table.path):
        return None
    key = ".".join(step for step in path[len(at) :] if isinstance(step, str))
    known = dict.fromkeys([*table.texts(table.entries(data)[row][1]), *table.offered()])
    alike = (name for name in known if f"{key}.".startswith(f"{name}.") or name.startswith(f"{key}."))
    return table.name, row, next(alike, "")
