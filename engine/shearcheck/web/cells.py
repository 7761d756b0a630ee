"""A key of the project file as the text of a cell, and typed text as that key's value."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, get_origin

import tomli
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from shearcheck.errors import excerpt
from shearcheck.model.fields import Between, Choice, Measure, OneOrMore, Reader, reader_of
from shearcheck.model.wall import Opening
from shearcheck.places import model_in
from shearcheck.readers.cells.figures import NumberParser, parse_boolean
from shearcheck.units import display

_FIGURES = NumberParser("usual")
_SIZES = ("width", "height", "sill")


def _is_list(field: FieldInfo) -> bool:
    return get_origin(field.annotation) is list


def _leaves(model: type[BaseModel]) -> Iterator[tuple[str, FieldInfo]]:
    for key, field in model.model_fields.items():
        if (inner := model_in(field.annotation)) and not reader_of(field) and not _is_list(field):
            yield from ((f"{key}.{name}", leaf) for name, leaf in _leaves(inner))
        else:
            yield key, field


@cache
def fields_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """By dotted key, each that fits in one cell."""
    return dict(_leaves(model))


def _reader(field: FieldInfo | None) -> Reader | None:
    reader = reader_of(field) if field else None
    return reader.item if isinstance(reader, OneOrMore) else reader


def unit_of(field: FieldInfo | None, system: display.System = "us") -> str:
    """What a bare number is taken in. A roof's pitch has none, since 5 could be 5:12 or degrees."""
    if field and model_in(field.annotation) is Opening:
        return display.unit_in(system, "ft")
    reader = _reader(field)
    return display.unit_in(system, reader.unit) if isinstance(reader, Measure) and reader.unit != "deg" else ""


def _is_flag(field: FieldInfo | None) -> bool:
    return field is not None and field.annotation in (bool, bool | None)


def choices_of(field: FieldInfo | None) -> list[str]:
    reader = _reader(field)
    return list(reader.choices) if isinstance(reader, Choice) else ["yes", "no"] * _is_flag(field)


def with_unit(text: str, unit: str) -> str:
    """Only where it is plainly one number. The model reads or refuses anything else."""
    if unit and re.fullmatch(r"-?[\d.,/ -]*\d", text):
        with suppress(ValueError):
            return _FIGURES.quantity(text, unit, unit)
    return text


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{key if key.isidentifier() else json.dumps(key)} = {_inline(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return f"[{', '.join(map(_inline, value))}]" if isinstance(value, list) else json.dumps(value, ensure_ascii=False)


def _item_text(item: Any) -> str | None:
    if isinstance(item, dict) and set(_SIZES[:2]) <= item.keys() <= set(_SIZES):
        return f"{item['width']} x {item['height']}" + (f" @ {item['sill']}" if "sill" in item else "")
    return None if isinstance(item, dict | list) or ";" in str(item) else str(item)


def text_of(value: Any) -> str:
    """What has no plainer form is written as in the project file."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list) and None not in (items := [_item_text(item) for item in value]):
        return "; ".join(map(str, items))
    return "" if value is None else _inline(value) if isinstance(value, dict | list) else str(value)


def _one(text: str, field: FieldInfo | None, unit: str) -> Any:
    if (_is_flag(field) or (field is None and text in ("yes", "no"))) and (flag := parse_boolean(text)) is not None:
        return flag
    if (field is None or isinstance(_reader(field), Between)) and re.fullmatch(r"\d{0,9}\.?\d{1,9}", text):
        return float(text) if "." in text else int(text)
    return with_unit(text, unit)


def value_of(text: str, field: FieldInfo | None, system: display.System) -> Any:
    """None for an empty cell. Text that is no value stays as typed, so that the model refuses it in its cell."""
    if not (text := " ".join(text.split())):
        return None
    unit = unit_of(field, system)
    with suppress(ValueError, RecursionError, TypeError):
        if text[0] in "[{":
            return json.loads(json.dumps(tomli.loads(f"value = {text}")["value"], allow_nan=False))
    if field and model_in(field.annotation) is Opening:
        try:
            return _FIGURES.openings(text, unit)
        except ValueError as error:
            raise ValueError(f"{excerpt(text)} cannot be read. {error}.") from None
    if field and (_is_list(field) or isinstance(reader_of(field), OneOrMore)):
        items = [_one(item.strip(), field, unit) for item in re.split(r";|, ", text) if item.strip()]
        return items if _is_list(field) or len(items) != 1 else items[0]
    return _one(text, field, unit)
