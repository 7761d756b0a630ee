"""Add entries to project data, validating each separately so that an error invalidates only its row."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from shearcheck.locations import SourceLocation
from shearcheck.model.project import TABLES
from shearcheck.places import KeyPath, explain
from shearcheck.readers.cells.keys import Keys, describe_key, normalize_mark
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row


def nest_keys(keys: Mapping[str, Any]) -> Keys:
    entry: Keys = {}
    for key, value in keys.items():
        table, _, inner = key.rpartition(".")
        (entry.setdefault(table, {}) if table else entry)[inner] = value
    return entry


def _iter_validation_errors(kind: str, entry: Keys) -> Iterator[tuple[KeyPath, str]]:
    model = TABLES[kind]
    try:
        yield from model.model_validate(entry).all_faults()
    except ValidationError as error:
        yield from explain(error, model)


class Store:
    """Writer of `data`, which may hold a project file. `locations` receives the source location of each key path."""

    def __init__(self, data: dict[str, Any], places: dict[KeyPath, SourceLocation], log: ReadingLog) -> None:
        self.data, self.locations, self.log = data, places, log
        self.names = {
            kind: {normalize_mark(name): name for name in self.get_table(kind)} for kind in ("assembly", "hold_down")
        }

    def get_table(self, kind: str) -> dict[str, Any]:
        value = self.data.get(kind)
        return value if isinstance(value, dict) else {}

    def is_valid(self, kind: str, entry: Keys, row: Row) -> bool:
        for path, message in _iter_validation_errors(kind, entry):
            names = [name for name in path if isinstance(name, str)]
            key = next(
                (
                    key
                    for key in (".".join(names), *names[:1], f"holddown_{names[-1:] and names[-1]}")
                    if key in row.locations_by_key
                ),
                "",
            )
            missing_message = (
                f"The row does not give {describe_key('.'.join(names))}."
                if message.startswith("This is required")
                else ""
            )
            row.add_issue(
                self.log,
                key,
                missing_message or (message if key else f"For {describe_key('.'.join(names))}: {message}"),
                breaks=True,
            )
            return False
        return True

    def add(self, kind: str, entry: Keys, row: Row) -> None:
        if number := row.table.sheet.number:
            entry.setdefault("sheet", number)
        # The model reports a project file that has this table in the wrong shape.
        if isinstance(container := self.data.setdefault(kind, []), list):
            self.locations[kind, len(container)] = row.location
            self.locations |= {
                (kind, len(container), key): row.locations_by_key[key]
                for key in ("above", "id")
                if key in row.locations_by_key
            }
            container.append(entry)

    def add_named(self, kind: str, preferred_name: str, entry: Keys, row: Row) -> str | None:
        """Store `entry` as `preferred_name`, with a suffix if that is taken. Return the name, or None if invalid."""
        container, name, count = self.data.setdefault(kind, {}), preferred_name[:90], 1
        while isinstance(container, dict) and container.get(name, entry) != entry:
            count += 1
            name = f"{preferred_name[:90]} ({count})"
        if isinstance(container, dict) and name not in container:
            if not self.is_valid(kind, entry, row):
                return None
            container[name], self.locations[kind, name] = entry, row.location
        return name
