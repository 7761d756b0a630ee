"""Turn a path of keys into a line of a TOML file, and pydantic's errors into plain sentences."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from shearcheck.errors import Problem, excerpt, suggest

KeyPath = tuple[str | int, ...]
Locator = Callable[[KeyPath], str]

_TOKEN = re.compile(r'"""[\s\S]*?"{3,5}|' r"'''[\s\S]*?'{3,5}|" r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|[\w-]+|\S|\n""")


class TomlPlaces:
    """tomli keeps no positions, so the text (known to be valid) is scanned again when one is needed."""

    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text

    def __call__(self, path: KeyPath) -> str:
        found = (self._lines[path[:size]] for size in range(len(path), 0, -1) if path[:size] in self._lines)
        return f"{self.name}:{next(found, 1)}"

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        lines: dict[KeyPath, int] = {}
        counts: dict[KeyPath, int] = {}
        table: KeyPath = ()
        value: KeyPath | None = None  # None while a key is being read
        keys: list[str] = []
        enclosing: list[tuple[str, KeyPath]] = []
        heading, line = 0, 1
        for token in _TOKEN.findall(self.text):
            if token == "\n" and not enclosing:
                if heading:
                    table = _enter_table(keys, heading > 1, counts)
                    for size in range(1, len(table) + 1):
                        lines.setdefault(table[:size], line)
                value, keys, heading = None, [], 0
            elif token == "\n" or token[0] == "#":
                pass
            elif token in "]}" and enclosing:
                value = enclosing.pop()[1]
            elif value is None:
                if token == "[":
                    heading += 1
                elif token == "=":
                    value = (*(enclosing[-1][1] if enclosing else table), *keys)
                    lines.setdefault(value, line)
                elif token not in ".]":
                    keys.append(token.strip("\"'"))
            elif token == ",":
                in_list = enclosing[-1][0] == "["
                value, keys = ((*value[:-1], int(value[-1]) + 1) if in_list else None), []
            else:
                lines.setdefault(value, line)
                if token in "[{":
                    enclosing.append((token, value))
                    value, keys = ((*value, 0) if token == "[" else None), []
            line += token.count("\n")
        return lines


def _enter_table(keys: list[str], is_list: bool, counts: dict[KeyPath, int]) -> KeyPath:
    path: KeyPath = ()
    for position, key in enumerate(keys, 1):
        path = (*path, key)
        if is_list and position == len(keys):
            counts[path] = counts.get(path, -1) + 1
        if path in counts:
            path = (*path, counts[path])
    return path


def describe(path: KeyPath, data: Any) -> str:
    """`wall 'A', segments[2]`: list items go by their id, or by their position from 1."""
    text = ""
    for key in path:
        try:
            data = data[key]
        except KeyError, IndexError, TypeError:
            data = None
        if isinstance(key, str):
            text += key if not text or text.endswith(" ") else f".{key}"
        elif isinstance(data, dict) and isinstance(data.get("id"), str):
            text += f" {excerpt(data['id'])}, "
        else:
            text += f"[{key + 1}]"
    return text.rstrip(", ")


def problem_at(path: KeyPath, message: str, data: Any, locate: Locator) -> Problem:
    subject = describe(path, data)
    return Problem(locate(path), f"{subject}: {message}" if subject else message)


_EXPECTED = {
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "float_type": "a number without quotes",
    "finite_number": "a finite number",
    "list_type": "a list in square brackets",
    "dict_type": "a table",
    "model_type": "a table",
}


def explain(
    error: ValidationError, model: type[BaseModel], more_keys: Iterable[str] = ()
) -> Iterator[tuple[KeyPath, str]]:
    for detail in error.errors(include_url=False):
        path, kind, given = detail["loc"], detail["type"], detail["input"]
        if kind == "extra_forbidden":
            message = f"Unknown key. {suggest(path[-1], [*_keys_at(model, path[:-1]), *more_keys])}"
        elif kind == "missing":
            message = "This is required. Add it."
        elif kind == "literal_error":
            choices = re.findall(r"[^', ]+", detail["ctx"]["expected"].replace(" or ", ", "))
            message = f"{excerpt(given)} is not known. {suggest(given, choices)}"
        elif kind in _EXPECTED:
            message = f"Expected {_EXPECTED[kind]}, not {excerpt(given)}."
        else:
            message = detail["msg"].removeprefix("Value error, ").rstrip(".")
            message += "" if message.endswith("?") else "."
        yield path, message


def model_in(annotation: Any) -> type[BaseModel] | None:
    """The model inside an annotation such as `list[Wall] | None`."""
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for key in path:
        if key in model.model_fields:
            model = model_in(model.model_fields[str(key)].annotation) or model
    return list(model.model_fields)
