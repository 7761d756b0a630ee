"""A model's fields as the inputs that rules read. A nested table's keys become `table.key`."""

from collections.abc import Callable, Mapping
from typing import Any, get_origin

from pydantic import BaseModel

from shearcheck.model.fields import Between, Choice, Measure, Model, Phrased, Reader, Words, reader_of
from shearcheck.model.project import Project
from shearcheck.model.settings import LOADS
from shearcheck.places import model_in
from shearcheck.rulebook.scope import Input, Varying

# Fields that reach the rules another way: as the load, or as a link.
_NOT_FACTS = {*LOADS, "id", "sheet", "assembly", "opposite_face", "hold_down", "above", "deck", "require"}
_NOT_FACTS |= {"story", "line", "inner_hold_down", "strap", "top_plate", "base_connectors"}
_NOT_NESTED_FACTS = {"connection"}


def declare(model: type[BaseModel], prefix: str = "", without: tuple[str, ...] = ()) -> dict[str, Input]:
    inputs = {}
    for key, field in model.model_fields.items():
        if key in without or key in (_NOT_NESTED_FACTS if prefix else _NOT_FACTS):
            continue
        name, reader, nested = prefix + key, reader_of(field), model_in(field.annotation)
        if get_origin(field.annotation) is list or isinstance(reader, Words):
            continue
        extra = field.json_schema_extra
        title, symbol = (
            str(field.description).partition(";")[0],
            str(extra["symbol"]) if isinstance(extra, dict) else "",
        )
        if isinstance(reader, Measure | Between):
            inputs[name] = Input(title, symbol, getattr(reader, "unit", ""))
        elif isinstance(reader, Choice) or field.annotation is str or isinstance(reader, Phrased):
            inputs[name] = Input(title, symbol, type="text", choices=getattr(reader, "choices", ()))
        else:
            inputs[name] = Input(title, symbol, type="flag")
        if nested:
            inputs |= declare(nested, f"{name}.")
    return inputs


def facts(model: Model, declared: Mapping[str, Input], prefix: str = "") -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in model.__dict__.items():
        if value is not None and (name := prefix + key) in declared:
            if isinstance(value, Model):
                found |= {name: True} | facts(value, declared, f"{name}.")
            else:
                found[name] = value
    return found


def reader_for(declared: Input) -> Reader:
    """How to read a key that an overlay declares."""
    if declared.choices:
        return Choice(*declared.choices)
    if declared.unit:
        return Measure(declared.unit, zero=True)
    return {"text": Words(), "flag": _Flag()}.get(declared.type) or Between(0, 1e9)


class _Flag(Reader):
    def read(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValueError("Expected true or false")
        return value


def by_load(find: Callable[[str], Any]) -> Varying:
    return Varying(lambda run: find(run.load))


def load_on(element: Model) -> Varying:
    return by_load(lambda load: getattr(element, load, None))


def loads_on(element: Model | None) -> tuple[str, ...]:
    return tuple(load for load in LOADS if getattr(element, load, None) is not None)


def unapplied_loads(project: Project) -> list[str]:
    """In a project that derives its forces, each load that it neither derives nor states."""
    if not project.derived:
        return []
    carried = {*project.derived, *(load for _, model in project.elements for load in loads_on(model))}
    return [load for load in LOADS if load not in carried]
