"""How two designs differ in meaning."""

import math
from typing import Any

from shearcheck.model.project import Project

# Given by a flag, these say who signs and when. They are no part of the design.
_TITLE_BLOCK = ("name", "job", "revision", "date", "prepared_by", "checked_by")


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_same, a, b, strict=False))
    if hasattr(a, "model_fields_set") and type(a) is type(b):
        return _same(vars(a), vars(b))
    return math.isclose(a, b, rel_tol=1e-9) if type(a) is type(b) is float else bool(a == b)


def _parts(project: Project) -> dict[str, Any]:
    parts: dict[str, Any] = {
        f"setting {key}": value for key, value in vars(project.settings).items() if key != "overlays"
    }
    parts |= {f"assembly {name}": model for name, model in project.assemblies.items()}
    parts |= {f"hold-down {name}": model for name, model in project.hold_downs.items()}
    parts |= {f"{kind.replace('_', ' ')} {model.id}": model for kind, model in project.elements}
    parts |= {f"overlay inputs of {kind} {name}": extras for (kind, name), extras in project.extras.items()}
    return parts | {
        "the list of waivers": project.waivers,
        "the list of conflicts": [(c.subject, c.elements) for c in project.conflicts],
        "the list of questions": [q.text for q in project.questions],
    }


def design_changes(before: Project, after: Project) -> list[str]:
    """By meaning, so that 8 ft and 96 in are the same design."""
    old, new = _parts(before), _parts(after)
    for key in (key for key in _TITLE_BLOCK if key in before.flags and key not in after.flags):
        new[f"setting {key}"] = old[f"setting {key}"]
    changes = [f"{name} was removed" for name in old if name not in new]
    changes += [f"{name} was added" for name in new if name not in old]
    # An overlay that was given by a flag need not be given again.
    used = {own.id: own.hash for own in before.rule_sets}
    changes += [f"overlay {own.id} is new or was changed" for own in after.rule_sets if used.get(own.id) != own.hash]
    if before.settings.overlays and len(after.rule_sets) < len(before.settings.overlays):
        changes.append("an overlay was removed")
    return changes + [f"{name} was changed" for name in old if name in new and not _same(old[name], new[name])]
