"""Decide a schedule's checks by both bounds of the keys that its assemblies omit."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from shearcheck.checks.layout import Layout
from shearcheck.model.diaphragm import Diaphragm, DiaphragmType
from shearcheck.model.project import Project
from shearcheck.model.wall import Sheathed
from shearcheck.result import Check, ElementResult, Result

# The most favourable value of each key. Spacings are in feet, and closer than any that a table distinguishes.
_BEST_VALUES = {"framing_spacing": 0.5, "field_spacing": 0.25, "blocked": True}
_KEY_BY_RULE = {f"assembly.assumed_{key}": key for key in _BEST_VALUES}


def _list_wall_assemblies(models: Iterable[object]) -> set[str]:
    """Return the name of each assembly on a face of the walls and wall types in `models`."""
    walls: list[Any] = [wall for model in models if isinstance(model, Sheathed) for wall in (model, *model.choices)]
    return {name for wall in walls for name in (wall.assembly, wall.opposite_face)}


def _find_omitted_keys(project: Project) -> dict[str, list[str]]:
    """Return the omitted keys of each assembly, by name, that a wall or wall type uses and no diaphragm does."""
    models = [model for _, model in project.elements]
    names = _list_wall_assemblies(models)
    names -= {model.assembly for model in models if isinstance(model, Diaphragm | DiaphragmType)}
    return {
        name: keys
        for name, assembly in project.assemblies.items()
        if name in names and (keys := [key for key in _BEST_VALUES if getattr(assembly, key) is None])
    }


def assume_omitted_keys(layout: Layout) -> None:
    """Give each omitted key of a schedule's assemblies the value of its `assumed_KEY` rule."""
    if not layout.project.has_schedule:
        return
    for name, keys in _find_omitted_keys(layout.project).items():
        for key in keys:
            layout.derive(layout.assemblies[name], key, f"assumed_{key}")
    loaded = (
        model for kind, model in layout.project.elements if kind == "wall" or getattr(model, "stated_capacity", None)
    )
    for name in layout.assemblies.keys() - _list_wall_assemblies(loaded):
        layout.assemblies[name].inputs["is_unloaded"] = True


def resolve_omitted_keys(project: Project, elements: Sequence[ElementResult], run: Callable[[Project], Result]) -> None:
    """Name the omitted keys in each open check, and reopen each failure that `run` clears at `_BEST_VALUES`."""
    if not (omitted := _find_omitted_keys(project)):
        return
    for element in elements:
        element.checks = [_name_omitted_keys(check) if check.lacks else check for check in element.checks]
    if not any(check.status == "fail" and _get_assumed_keys(check) for item in elements for check in item.checks):
        return
    assemblies = project.assemblies | {
        name: project.assemblies[name].model_copy(update={key: _BEST_VALUES[key] for key in keys})
        for name, keys in omitted.items()
    }
    for element, best in zip(elements, run(replace(project, assemblies=assemblies, waivers=[])).elements, strict=True):
        failures = {(check.id, check.load) for check in best.checks if check.status == "fail"}
        element.checks = [
            _reopen_check(check) if check.status == "fail" and (check.id, check.load) not in failures else check
            for check in element.checks
        ]


def _get_assumed_keys(check: Check) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_KEY_BY_RULE[mark.rule] for mark in check.marks if mark.rule in _KEY_BY_RULE))


def _name_omitted_keys(check: Check) -> Check:
    """Return `check` with the key in place of each assumed value's reason in `lacks`."""
    keys = {mark.provisional: _KEY_BY_RULE[mark.rule] for mark in check.marks if mark.rule in _KEY_BY_RULE}
    return replace(check, lacks=tuple(keys.get(reason, reason) for reason in check.lacks))


def _reopen_check(check: Check) -> Check:
    if not (keys := _get_assumed_keys(check)):
        return check
    message = f"{check.message} That is at the least favourable value of what is not given: {', '.join(keys)}."
    return replace(check, status="open", lacks=keys, message=message)
