"""Write edited data back into the project file that it came from, keeping its comments and its order."""

from typing import Any

import tomli
import tomlkit
from tomlkit.items import AoT, InlineTable

from shearcheck.readers.project_file import to_json_value
from shearcheck.report.formats.project_file import write_data


def _as_item(value: Any, is_inline: bool) -> Any:
    if is_inline and isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _as_item(item, True) for key, item in value.items()})
        return table
    if is_inline and isinstance(value, list):
        items = tomlkit.array()
        items.extend(_as_item(item, True) for item in value)
        return items
    return value


def _merge_list(written: Any, old: list[Any], new: list[Any]) -> None:
    """A row that is deleted takes its own comments with it."""
    kept = [entry.get("id") for entry in new]
    for index in reversed(range(len(old))):
        if len(old) > len(new) and (old[index] not in new and old[index].get("id", ...) not in kept):
            del written[index], old[index]
    for index, entry in enumerate(new):
        if index < len(old):
            _merge(written[index], old[index], entry, 2)
        elif isinstance(written, AoT):
            table = tomlkit.table()
            table.update({key: _as_item(item, True) for key, item in entry.items()})
            written.append(table)
        else:
            written.append(_as_item(entry, True))
    for _ in old[len(new) :]:
        del written[len(new)]


def _merge(written: Any, old: dict[str, Any], new: dict[str, Any], depth: int) -> None:
    for key in old.keys() - new.keys():
        del written[key]
    for key, value in new.items():
        if key in old and (was := old[key]) == value:
            continue
        if key in old and isinstance(was, dict) and isinstance(value, dict):
            _merge(written[key], was, value, depth + 1)
        elif key in old and all(
            isinstance(x, list) and x and all(isinstance(e, dict) for e in x) for x in (was, value)
        ):
            _merge_list(written[key], was, value)
        else:
            written[key] = _as_item(value, depth > 1 or isinstance(written, InlineTable))


def write_into(source: str, data: dict[str, Any]) -> str:
    """Where the file's layout cannot hold a change, the data is written afresh and the comments are gathered on top."""
    try:
        document = tomlkit.parse(source)
        _merge(document, to_json_value(tomli.loads(source)), data, 0)
        if source and to_json_value(tomli.loads(text := tomlkit.dumps(document))) == data:
            return text
    except ValueError, LookupError, TypeError, tomlkit.exceptions.TOMLKitError:
        pass
    comments = (f"{line.strip()}\n" for line in source.splitlines() if line.lstrip().startswith("#"))
    return "".join(comments) + write_data(data)
