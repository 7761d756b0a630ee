"""The status of each link in a wall's load path, from the checks of the wall, its line and its story."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib import resources

import tomli

from shearcheck.checks.facts import unapplied_loads
from shearcheck.checks.layout import Layout
from shearcheck.model.building import Row
from shearcheck.model.settings import LINKS
from shearcheck.model.story import Line
from shearcheck.result import NOT_CHECKED, QUESTION, SEVERITY, Check, ElementResult

# A link, and whether a pass shows it to be sound.
_Bearing = tuple[str, bool]


@cache
def _bearings() -> dict[str, _Bearing]:
    links = tomli.loads(resources.files("shearcheck.checks").joinpath("load_path.toml").read_text(encoding="utf-8"))
    return {
        name: (link, kind == "proves")
        for link, kinds in links.items()
        for kind, names in kinds.items()
        for name in names
    }


def _own(checks: Iterable[Check]) -> Iterator[tuple[_Bearing, Check]]:
    known = (check for check in checks if check.id != QUESTION and not check.id.startswith("required-"))
    return ((_bearings().get(check.id, ("sheathing", True)), check) for check in known)


def _about_the_line(row: Row, checks: Iterable[Check]) -> list[Check]:
    parts = (f"Along {row.line.direction}", f"Line {row.line.id}") if isinstance(row.line, Line) else ()
    return [check for check in checks if not check.part or check.part in parts]


def _has_sure_forces(layout: Layout, row: Row, wall: str, found: Mapping[str, ElementResult]) -> bool:
    """Whether each of its loads is derived, or for a wall that states its own, checked for its line."""
    if not row.story or not row.story.derived or not isinstance(row.line, Line):
        return False
    names = ("story-force", "derived-force") if row.source else ("line-force",)
    loads = {check.load for check in _about_the_line(row, found[row.story.id].checks) if check.id in names}
    return loads.issuperset(layout.project.building.loads_of(layout.subjects[wall].model))


def _from_the_line(layout: Layout, row: Row, found: Mapping[str, ElementResult]) -> Iterator[tuple[_Bearing, Check]]:
    if row.story and row.story.derived and not row.source:
        yield from ((("forces", False), check) for check in _about_the_line(row, found[row.story.id].checks))
    if not row.source:
        return
    if not isinstance(row.line, Line):
        yield from ((("forces", False), check) for check in found[row.source.id].checks)
        return
    axis = layout.node_of(row.source).links[f"along_{row.line.direction}"]
    spans = {bay.label for bay in axis.parts.get("bays", ())}
    for check in found[row.source.id].checks:
        if check.part in spans:
            yield ("diaphragm", check.id == "shear"), check
        elif check.part in ("", axis.label, f"Line {row.line.id}"):
            yield ("diaphragm" if check.id.startswith(("diaphragm", "cantilever")) else "forces", False), check
    if stated := axis.links.get("stated"):
        yield from ((("diaphragm", True), check) for check in found[stated.owner].checks)


def _statuses(bearings: Iterable[tuple[_Bearing, Check]]) -> dict[str, str]:
    found: dict[str, str] = {}
    listed = list(bearings)
    # A check that passes under one load, as with no uplift, proves nothing while it is only a warning under the other.
    warned = {check.id for _, check in listed if check.is_warning}
    for (link, may_prove), check in listed:
        proves = may_prove and check.id not in warned
        if SEVERITY[check.status] > SEVERITY[found.get(link, "note" if proves else "pass")]:
            found[link] = check.status
    return found


def _required(link: str, unapplied: Sequence[str]) -> Check:
    name = link.replace("-", " ")
    what = "it" if link != "forces" else f"the {unapplied[0]} load" if unapplied else "them"
    message = f"The project requires the {name} to be checked, and nothing describes {what}."
    return Check.without_rule(f"required-{link}", f"Load path: {name}", "open", "Project", message)


def trace_load_paths(layout: Layout, elements: Sequence[ElementResult]) -> None:
    """Give each wall its load path, and an open check for each link that the project requires and does not describe."""
    found, asked = {element.id: element for element in elements}, layout.project.settings.require
    shared: dict[Row, dict[str, str]] = {}
    shell, unapplied = layout.project.shell, unapplied_loads(layout.project)
    whole = _statuses((("forces", False), check) for check in (found[shell.id].checks if shell else ()))
    for wall in (element for element in elements if element.kind == "wall"):
        row = layout.project.building.row_of[wall.id]
        if (row.source or row.story) and row not in shared:
            shared[row] = _statuses(_from_the_line(layout, row, found))
        bearings = list(_own(wall.checks))
        own = _statuses(bearings)
        own = ({"forces": "pass"} if _has_sure_forces(layout, row, wall.id, found) else {}) | own
        is_borne = not any(check.id == "support" for check in wall.checks)
        if is_borne and (under := layout.project.building.bases.get(wall.id)):
            # The hold-downs of an upper wall are anchored to the walls under it.
            below = _statuses(_own(check for base in under for check in found[base.id].checks))
            own |= {"anchor": below["hold-down"]} if "hold-down" in below and "anchor" not in own else {}
        for (link, _), check in bearings:
            if check.ratio is not None and (not check.detailing or check.status == "fail") and check.id != "drift":
                wall.link_checks[link] = max(wall.link_checks.get(link, check), check, key=lambda c: c.ratio or 0.0)
        for link in LINKS:
            statuses = [each[link] for each in (own, shared.get(row, {}), whole) if link in each]
            wall.load_path[link] = max(statuses, key=SEVERITY.__getitem__, default=NOT_CHECKED)
            is_partial = link == "forces" and unapplied and wall.load_path[link] == "pass"
            if (is_partial or not statuses) and (link in asked or "all" in asked):
                wall.load_path[link] = "open"
                wall.checks.append(_required(link, unapplied))
