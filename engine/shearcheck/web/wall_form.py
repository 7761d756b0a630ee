"""The one-wall form: its fields as a project, a project as its fields, and the choices that the tables offer."""

import re
from collections.abc import Sequence
from typing import Any

from werkzeug.datastructures import MultiDict

from shearcheck.errors import InputError, Problem, refuse
from shearcheck.model.assembly import Assembly
from shearcheck.model.fastener import parse_fastener
from shearcheck.model.hardware import HoldDown
from shearcheck.model.project import FORMAT, Project, build_project
from shearcheck.model.wall import Wall
from shearcheck.places import KeyPath
from shearcheck.rulebook.book import Rulebook
from shearcheck.units import display
from shearcheck.verification import design_changes
from shearcheck.web.cells import fields_of, unit_of, with_unit

_SETTINGS = ("code", "method", "force_level", "seismic_design_category", "sds")
_ASSEMBLY = ("sheathing", "thickness", "fastener", "edge_spacing", "field_spacing", "framing_spacing", "blocked")
_ASSEMBLY_MORE = ("edge_framing", "species")
_WALL = ("id", "type", "height", "seismic", "wind", "dead_load", "opposite_face", "hold_down_inset")
_WALL_MORE = ("strap_capacity", "uplift_capacity", "end_post")
_OPENING = ("width", "height", "sill")


def units() -> dict[str, str]:
    """What each field takes a bare number in."""
    wall = fields_of(Wall)
    fields = fields_of(Assembly) | wall | {key: wall[f"sill_plate.{key}"] for key in ("bolt", "spacing")}
    return {key: unit_of(field) for key, field in (fields | {"capacity": fields_of(HoldDown)["capacity"]}).items()}


def _field_at(path: KeyPath) -> str:
    if path[2:3] in (("segments",), ("openings",)):
        return ".".join(map(str, [*path[2:], "height"] if path[2:3] == ("openings",) and len(path) == 4 else path[2:]))
    if path[2:3] == ("end_post",):
        return "end_post"
    return "seismic" if path == ("wall", 0) else str(path[-1]) if path else ""


def project_from(form: MultiDict[str, str]) -> Project:
    unit = units()

    def given(*names: str) -> dict[str, Any]:
        return {name: with_unit(value, unit.get(name, "")) for name in names if (value := form.get(name, "").strip())}

    def lengths(name: str) -> list[str]:
        return [with_unit(size.strip(), unit["segments"]) for size in form.getlist(name)]

    settings, assembly = given(*_SETTINGS), given(*_ASSEMBLY, *_ASSEMBLY_MORE)
    if re.fullmatch(r"\d*\.?\d+", settings.get("sds", "")):
        settings["sds"] = float(settings["sds"])
    if "blocked" in assembly:
        assembly["blocked"] = assembly["blocked"] == "true"
    wall = given(*_WALL, *_WALL_MORE) | {"assembly": "SW", "segments": lengths("segments")}
    sizes = zip(*(lengths(f"opening_{key}") for key in _OPENING), strict=False)
    openings = [{key: size for key, size in zip(_OPENING, row, strict=True) if size.strip()} for row in sizes]
    wall |= {"openings": openings} if any(openings) else {}
    wall |= {"sill_plate": sill} if (sill := given("bolt", "spacing")) else {}
    data = {"format": FORMAT, "project": settings, "assembly": {"SW": assembly}}
    if "capacity" in (hold_down := given("model", "capacity")):
        data["hold_down"], wall["hold_down"] = {"HD": hold_down}, "HD"
    elif hold_down:
        wall["hold_down"] = hold_down["model"]
    try:
        return build_project(data | {"wall": [wall]}, _field_at, {})
    except InputError as error:
        # The page names the field by its label, so the path of keys is dropped.
        raise InputError(
            Problem(p.place, re.sub(r"^(?:wall '.*?'[, ]*)?[\w.\[\]]*: ", "", p.message)) for p in error.problems
        ) from None


def fields_from(project: Project) -> dict[str, Any]:
    """Refuses a project that the form cannot hold whole, since it would then check a different design."""
    too_much = refuse("", "This file holds more than the form can show. Check it on the Project files page.")
    wall = project.elements[0][1]
    if len(project.elements) > 1 or not isinstance(wall, Wall):
        raise too_much
    data, assembly = project.data, project.assemblies[wall.assembly]
    raw = data["project"] | data["assembly"][wall.assembly] | data["wall"][0] | data["wall"][0].get("sill_plate", {})
    raw |= data.get("hold_down", {}).get(wall.hold_down[0], {"model": wall.hold_down[0]}) if wall.hold_down else {}
    # A list on the page has one spelling of each choice.
    raw |= {k: v for m in (project.settings, assembly, wall) for k, v in vars(m).items() if isinstance(v, str)}
    raw |= {
        "fastener": assembly.fastener,
        "blocked": str(assembly.blocked).lower(),
        "thickness": data["assembly"][wall.assembly].get("thickness"),
    }
    names = (*_SETTINGS, *_ASSEMBLY, *_ASSEMBLY_MORE, *_WALL, *_WALL_MORE, "model", "capacity", "bolt", "spacing")
    fields: dict[str, Any] = {name: "" if raw.get(name) is None else str(raw[name]) for name in names}
    form = MultiDict(fields | {"segments": raw["segments"]})
    for key in _OPENING:
        form.setlist(f"opening_{key}", [opening.get(key, "") for opening in raw.get("openings", [])])
    try:
        if design_changes(project, project_from(form)):
            raise too_much
    except InputError:
        raise too_much from None
    return fields | {"segments": raw["segments"], "openings": raw.get("openings", [])}


def tabulated_choices(books: Sequence[Rulebook]) -> list[tuple[str, ...]]:
    """Sheathing, thickness, fastener and edge spacing of every row that any of the books has."""
    tables = (book.table(name) for book in books for name in ("panel-walls", "gypsum-walls"))
    rows = (
        (
            str(row["sheathing"]),
            display.quantity(row["thickness"], "in"),
            str(parse_fastener(f"{row['size']} {row['type']}")),
            display.quantity(row["edge_spacing"], "in"),
        )
        for table in tables
        for row in table.rows
    )
    return list(dict.fromkeys(rows))
