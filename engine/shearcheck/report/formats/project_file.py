"""Write a project as a project file."""

from typing import Any

import tomli_w

from shearcheck.model.project import FORMAT, Project


def write_project(project: Project) -> str:
    comments = [
        f"# {reading.place}: {reading.typed}: {'' if reading.meaning else 'left unread. '}{reading.remark}\n"
        for reading in project.readings
        if reading.remark
    ]
    return "".join(comments) + write_data(project.data)


def write_data(data: dict[str, Any]) -> str:
    parts = [tomli_w.dumps({"format": data.get("format", FORMAT), "project": data.get("project", {})})]
    for kind, entries in data.items():
        if isinstance(entries, list):
            # tomli_w would put a short element on one line, and a long one under its own heading.
            parts += (_element(kind, entry) for entry in entries)
        elif kind not in ("format", "project"):
            parts.append(tomli_w.dumps({kind: entries}))
    return "\n".join(parts)


def _element(kind: str, entry: dict[str, object]) -> str:
    return tomli_w.dumps({kind: entry}).replace(f"[{kind}]\n", f"[[{kind}]]\n", 1)
