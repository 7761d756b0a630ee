"""Lay out every element of a project, then link those that name one another."""

from collections.abc import Callable
from typing import Any

from shearcheck.checks.building_layout import add_building, link_building
from shearcheck.checks.hardware_layout import add_hold_down_type, add_lumber
from shearcheck.checks.layout import Layout
from shearcheck.checks.line_layout import link_row
from shearcheck.checks.omitted import assume_omitted_keys
from shearcheck.checks.questions import mark_questioned_inputs
from shearcheck.checks.schema import NAIL_GROUPS
from shearcheck.checks.stack_layout import Stacks
from shearcheck.checks.story_layout import add_line, add_story, link_line, link_story, state_order
from shearcheck.checks.wall_layout import add_wall, add_wall_type, link_wall
from shearcheck.mechanics.nail_group import grid
from shearcheck.model.diaphragm import Diaphragm, DiaphragmType
from shearcheck.model.members import Connection, Member, Stud, WindPanel
from shearcheck.model.portal_frame import Panel, PortalFrame
from shearcheck.model.project import Project
from shearcheck.model.question import UncheckedRow
from shearcheck.model.settings import LOADS
from shearcheck.model.wall import Sheathed
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.scope import Node


def _add_diaphragm(layout: Layout, model: Diaphragm) -> None:
    subject = layout.element("diaphragm", model, assembly=layout.assemblies[model.assembly])
    add_lumber(layout, subject.node, "chord", model.chord, model.assembly)
    subject.node.parts["splices"] = [
        layout.part(subject, "splice", f"Splice {index}", {"at": at})
        for index, at in enumerate(model.chord.splices if model.chord else [], 1)
    ]


def _add_diaphragm_type(layout: Layout, model: DiaphragmType) -> None:
    """Its deck is a diaphragm with no span. `best` is that deck in the strongest layout that the type allows."""
    subject, assembly = layout.element("diaphragm_type", model), layout.assemblies[model.assembly]
    inputs: dict[str, Any] = {"support": "simple", "case": model.case}
    deck = layout.part(subject, "diaphragm", "", inputs, assembly=assembly)
    best = Node("diaphragm", inputs | {"case": model.case or 1.0}, model.id, "Case 1", **deck.links)
    subject.node.links |= {"deck": deck, "best": best}
    subject.loads = LOADS


def _link_diaphragm(layout: Layout, model: Diaphragm) -> None:
    layout.link(layout.subjects[model.id].node, "splice", model.chord.connection if model.chord else None)


def _add_portal_frame(layout: Layout, model: PortalFrame) -> None:
    inputs = layout.element("portal_frame", model).node.inputs
    for key in NAIL_GROUPS:
        if (nails := getattr(model, key)) and nails.moment is None:
            row_spacing = nails.row_spacing or nails.spacing
            found = grid(int(nails.columns), int(nails.rows), nails.spacing, row_spacing)
            inputs |= {f"{key}.{name}": value for name, value in found._asdict().items()}
            inputs[f"{key}.grid_depth"] = (nails.rows - 1) * row_spacing
            inputs[f"{key}.grid_spacing"] = max(nails.spacing, row_spacing)
            inputs[f"{key}.closest_spacing"] = min(nails.spacing, row_spacing)
            inputs[f"{key}.nail_count"] = float(nails.rows * nails.columns)
            for used in ("columns", "rows", "spacing", "row_spacing"):
                inputs.pop(f"{key}.{used}", None)


def _add_panel(layout: Layout, model: Panel) -> None:
    layout.element("panel", model)


def _add_connection(layout: Layout, model: Connection) -> None:
    subject = layout.element("connection", model)
    subject.loads = subject.loads or LOADS[:1]
    for key in ("main", "side"):
        facts = layout.facts("joined", getattr(model, key))
        subject.node.links[key] = layout.part(subject, "joined", f"{key.title()} member", facts)
    subject.node.parts["members"] = subject.nodes[1:]


def _add_member(layout: Layout, model: Member) -> None:
    layout.element("member", model)


def _add_wind_panel(layout: Layout, model: WindPanel) -> None:
    layout.element("wind_panel", model)


def _add_stud(layout: Layout, model: Stud) -> None:
    layout.element("stud", model, **({"assembly": layout.assemblies[model.assembly]} if model.assembly else {}))


def _add_row(layout: Layout, model: UncheckedRow) -> None:
    layout.element("row", model)


_ADD: dict[str, Callable[[Layout, Any], None]] = {
    "story": add_story,
    "line": add_line,
    "diaphragm": _add_diaphragm,
    "diaphragm_type": _add_diaphragm_type,
    "wall_type": add_wall_type,
    "hold_down_type": add_hold_down_type,
    "wall": add_wall,
    "portal_frame": _add_portal_frame,
    "panel": _add_panel,
    "connection": _add_connection,
    "member": _add_member,
    "wind_panel": _add_wind_panel,
    "stud": _add_stud,
    "row": _add_row,
}
_LINK: dict[str, Callable[[Layout, Any], None]] = {
    "story": link_story,
    "line": link_line,
    "diaphragm": _link_diaphragm,
    "wall": link_wall,
}


def lay_out(project: Project, book: Rulebook, method: str) -> Layout:
    layout = Layout(project, book, method)
    assume_omitted_keys(layout)
    add_building(layout)
    for kind, model in project.elements:
        if not isinstance(model, Sheathed) or not model.choices:
            _ADD[kind](layout, model)
            continue
        for choice in model.choices:
            _ADD[kind](layout, choice.applied_to(model))
            layout.add_choice(model.id, choice.label)
    for kind, model in project.elements:
        if kind in _LINK:
            _LINK[kind](layout, model)
    link_building(layout)
    stacks = Stacks(layout)
    for row in project.building.rows:
        link_row(layout, row, stacks)
    state_order(layout, stacks)
    mark_questioned_inputs(layout)
    return layout
