"""The remedies of an element, each with the project as it would then be."""

from collections.abc import Iterator
from copy import deepcopy
from string import ascii_lowercase
from typing import Any

from shearcheck.corrections.remedies import remedies_for
from shearcheck.corrections.trials import Remedy
from shearcheck.progress import counted
from shearcheck.result import ElementResult, Result, worst
from shearcheck.web.building.tables import Data


def _changes(old: Data, new: Data) -> Data:
    return {key: value for key, value in new.items() if value != old.get(key, [])}


def _type_for(data: Data, name: str, changes: Data) -> str:
    """Other walls keep the type as it is, so this one takes one that is like the change, or a new one."""
    types, wanted = data["assembly"], data["assembly"][name] | changes
    if alike := next((other for other, entry in types.items() if entry == wanted), None):
        return str(alike)
    names = (f"{name[:90]}{letter * size}" for size in range(1, 9) for letter in ascii_lowercase)
    types[fresh := next(other for other in names if other not in types)] = wanted
    return fresh


def _apply(data: Data, entry: Data, result: Result, before: Data, after: Data, types: Data) -> None:
    """`before` and `after` have the project's defaults filled in, and `entry` does not, so only changes carry over."""
    changes: dict[str, Any] = _changes(before, after)
    for choice, old, new in zip(*(found.get("choices", ()) for found in (entry, before, after)), strict=True):
        _apply(data, choice, result, old, new, types)
    changes.pop("choices", None)
    if tried := changes.get("assembly"):
        own = _changes(result.project.data["assembly"][before["assembly"]], types[tried])
        name = _type_for(data, before["assembly"], own)
        changes |= {key: name for key in ("assembly", "opposite_face") if changes.get(key) == tried}
    entry |= {key: value for key, value in changes.items() if value != entry.get(key)}


def applied(data: Data, result: Result, element: ElementResult) -> Iterator[tuple[str, Remedy, Data]]:
    """With the id of the check that each one cures."""
    failed = [check for check in element.checks if check.status == "fail"]
    index = [model.id for kind, model in result.project.elements if kind == element.kind]
    seen = set[str]()
    for name in counted("Trying remedies: failure", dict.fromkeys(check.id for check in failed)):
        for remedy in remedies_for(result, element, worst(check for check in failed if check.id == name)) or ():
            if remedy.change not in seen:
                seen.add(remedy.change)
                changed, at = deepcopy(data), index.index(element.id)
                before = result.project.data[element.kind][at]
                _apply(changed, changed[element.kind][at], result, before, remedy.entry, remedy.types)
                yield name, remedy, changed
