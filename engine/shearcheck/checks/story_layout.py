"""A story as nodes: its axes, lines and the spans of its diaphragm; and a line that is in no story."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import cast

from shearcheck.checks import solvers
from shearcheck.checks.facts import by_load, facts
from shearcheck.checks.hardware_layout import add_lumber
from shearcheck.checks.layout import Layout, Subject
from shearcheck.checks.line_layout import fed_span
from shearcheck.checks.stack_layout import Stacks
from shearcheck.mechanics.chords import REACH
from shearcheck.mechanics.spans import Bay, bays, line_shares, reactions
from shearcheck.model.building import Row
from shearcheck.model.portal_frame import Panel, PortalFrame
from shearcheck.model.settings import LOADS
from shearcheck.model.shell import AXES
from shearcheck.model.story import LoneLine, Story, across
from shearcheck.model.wall import SLACK, Wall
from shearcheck.rulebook.scope import Inputs, Node

_MEMBERS = {"walls": Wall, "frames": PortalFrame, "panels": Panel}


def _at(line: Node) -> float:
    return cast("float", line.inputs["at"])


def _edge(axis: Node) -> float:
    return cast("float", axis.inputs["edge"])


def _add_axis(layout: Layout, subject: Subject, story: Story, name: str) -> Node:
    """Positions on its nodes are from the plan's near edge."""
    edge, centre = getattr(story.origin, across(name), 0.0), getattr(story.mass_center, across(name), None)
    inputs = {
        "given_load": by_load(lambda load: getattr(getattr(story, load), name, None)),
        "width": getattr(story.plan, across(name), None),
        "depth": getattr(story.plan, name, None),
        "mass_center": None if centre is None else centre - edge,
        "edge": edge,
    }
    axis = layout.part(subject, "axis", f"Along {name}", inputs)
    lines = axis.parts["lines"] = subject.node.parts[f"lines_{name}"] = []
    for line in (line for line in story.lines if line.direction == name):
        given = layout.facts("line", line) | {"at": line.at - edge, "stands_alone": False}
        lines.append(layout.part(subject, "line", f"Line {line.id}", given, axis=axis))
    for before, after in pairwise(sorted(lines, key=_at)):
        before.links["next"], after.links["previous"] = after, before
    return axis


def add_story(layout: Layout, story: Story) -> None:
    subject, building = layout.element("story", story), layout.project.building
    subject.loads = story.loads if story.has_shear else LOADS
    subject.node.inputs |= {"has_shear": story.has_shear, "is_offset": False}
    if number := building.level_of(story):
        top = math.fsum(lower.height or 0.0 for lower in building.levels[:number])
        subject.node.inputs |= {"number": float(building.story_number(number)), "top_height": top}
    x, y = subject.node.parts["axes"] = [_add_axis(layout, subject, story, name) for name in AXES]
    subject.node.links |= {"along_x": x, "along_y": y}
    x.links["cross"], y.links["cross"] = y, x
    subject.node.parts["lines"] = [*x.parts["lines"], *y.parts["lines"]]


def add_line(layout: Layout, model: LoneLine) -> None:
    # The rules of any line can then ask about its story, and find nothing given.
    story = Node("story", {}, project=layout.root)
    subject = layout.element("line", model, story=story, axis=Node("axis", {}, story=story, project=layout.root))
    subject.node.inputs["stands_alone"] = True


def _link_members(layout: Layout, line: Node, row: Row, loads: tuple[str, ...]) -> None:
    for part, kind in _MEMBERS.items():
        line.parts[part] = [layout.node_of(member) for member in row.members if isinstance(member, kind)]
    for subject in (layout.subjects[member.id] for member in row.members):
        subject.is_linked = True
        if row.source:
            subject.node.links["line"], subject.loads, subject.node.inputs["is_in_line"] = line, loads, True
    if row.source:
        solvers.share_among_members(line, layout.probes)


def link_line(layout: Layout, model: LoneLine) -> None:
    subject = layout.subjects[model.id]
    _link_members(layout, subject.node, layout.project.building.lines["", model.id], subject.loads)


def _story_above(layout: Layout, story: Story) -> Story | None:
    """The next with a height and a shear or lines; else the one whose walls stand on this one's."""
    building = layout.project.building
    if number := building.level_of(story):
        return next((upper for upper in building.levels[number:] if upper.loads or upper.lines), None)
    walls = (wall for row in building.rows if row.story is story for wall in row.walls)
    over = (building.row_of[upper.id].story for wall in walls for upper in building.uppers.get(wall.id, ()))
    return next((other for other in over if other and other is not story), None)


def link_story(layout: Layout, story: Story) -> None:
    building = layout.project.building
    subject, rows, above = layout.subjects[story.id], building.lines, _story_above(layout, story)
    for upper in building.levels[building.level_of(story) or len(building.levels) :][:1]:
        subject.node.links["upper_story"] = layout.node_of(upper)
    subject.node.parts["members"] = [
        layout.node_of(wall) for row in building.rows if row.story is story for wall in row.walls
    ]
    for wall in subject.node.parts["members"] if story.derived else ():
        layout.subjects[wall.owner].is_linked = True
    for name, axis in zip(AXES, subject.node.parts["axes"], strict=True):
        models = [line for line in story.lines if line.direction == name]
        for model, line in zip(models, axis.parts["lines"], strict=True):
            _link_members(layout, line, rows[story.id, model.id], subject.loads)
        if above:
            axis.links["above"] = layout.node_of(above).links[f"along_{name}"]
            _spread_from_above(story, above, name, axis)
            if story.height and above.lines:
                axis.links["stacked"] = axis.links["above"]
        layout.link(axis, "stated", getattr(story.diaphragm, name, None))
        if axis.parts["lines"] and story.loads:
            _add_bays(layout, subject, axis, name)
    solvers.find_line_stiffness(subject.node, layout.probes)


def _spread_from_above(story: Story, above: Story, name: str, axis: Node) -> None:
    """Where the story above has no lines, its shear comes down evenly over its own plan."""
    if not story.plan:
        return
    own = story.extent(across(name))
    start, end = (at - own[0] for at in (above.extent(across(name)) if above.plan and story.height else own))
    axis.inputs |= {
        "upper_center": (start + end) / 2,
        "is_set_back": max(abs(start), abs(own[0] + end - own[1])) > SLACK,
    }
    lines = sorted(axis.parts["lines"], key=_at)
    for line, share in zip(lines, line_shares([(start, end, 1.0, 1.0)], [_at(line) for line in lines]), strict=True):
        line.inputs["covered_share"] = share


def _add_bays(layout: Layout, subject: Subject, axis: Node, name: str) -> None:
    story, lines = subject.model, sorted(axis.parts["lines"], key=_at)
    places, above = [_at(line) for line in lines], axis.links.get("stacked")
    arriving = {line: _at(line) + _edge(above) - _edge(axis) for line in above.parts["lines"]} if above else {}
    arriving = {line: next((p for p in places if abs(p - at) <= REACH + SLACK), at) for line, at in arriving.items()}
    width = cast("float", axis.inputs["width"])
    axis.inputs["stray_line"] = next(
        (line.label for line, at in arriving.items() if not 0 <= at <= width + SLACK), None
    )
    for upper, at in arriving.items():
        for index, share in reactions(at, places).items():
            handed = _transfer(layout, subject, axis, upper, lines[index].label, {"share": share})
            lines[index].parts["handed"] = [*lines[index].parts.get("handed", ()), handed]
    if not story.has_shear:
        return
    nodes = axis.parts["bays"] = []
    for bay in bays(places, width):
        ends = {side: lines[index] for side, index in (("left", bay.left), ("right", bay.right)) if index is not None}
        marks = [line.label.removeprefix("Line ") for line in ends.values()]
        label = (
            f"Span {' to '.join(marks)}"
            if len(marks) > 1
            else f"Overhang {'past' if 'left' in ends else 'before'} {marks[0]}"
        )
        node = layout.part(subject, "bay", label, {"length": bay.end - bay.start}, axis=axis, **ends)
        node.parts["ends"] = list(ends.values())
        if len(ends) == 1:
            node.parts["ends"][0].links["overhang"] = node
        fed = filter(None, (fed_span(layout.project.building.lines[story.id, mark]) for mark in marks))
        node.inputs["shear_length"] = min(getattr(story.plan, name), *(end - start for start, end in fed))
        support = bay.end if bay.left is None else bay.start
        node.parts["transfers"] = [
            _transfer(layout, subject, axis, upper, label, {"distance": abs(at - support)})
            for upper, at in arriving.items()
            if (bay.left is None or at > bay.start) and (bay.right is None or at < bay.end)
        ]
        is_stated = any(getattr(getattr(story, load), name, None) is not None for load in LOADS)
        if story.deck and (is_stated or story.derived):
            node.links["diaphragm"] = _derived_diaphragm(layout, subject, node, bay, name)
        nodes.append(node)
    _choose_classed(axis, nodes)


def _transfer(layout: Layout, subject: Subject, axis: Node, upper: Node, onto: str, inputs: Inputs) -> Node:
    label = f"{upper.label} of {upper.owner}, on {onto[0].lower()}{onto[1:]}"
    return layout.part(subject, "transfer", label, inputs, axis=axis, upper=upper)


def _derived_diaphragm(layout: Layout, subject: Subject, node: Node, bay: Bay, name: str) -> Node:
    story, declared = subject.model, layout.schema["diaphragm"].inputs
    inputs: Inputs = {
        "support": "simple" if len(node.parts["ends"]) > 1 else "cantilever",
        "span": bay.end - bay.start,
        "depth": getattr(story.plan, name),
        "case": getattr(story.case, name, None),
    }
    inputs |= {"chord": True, **facts(story.chord, declared, "chord.")} if story.chord else {}
    span = layout.part(subject, "diaphragm", node.label, inputs, assembly=layout.assemblies[story.deck], span_of=node)
    add_lumber(layout, span, "chord", story.chord, story.deck)
    layout.link(span, "splice", story.chord.connection if story.chord else None)
    support = bay.end if bay.left is None else bay.start
    span.parts["splices"] = [
        layout.part(subject, "splice", f"{node.label}, splice {index}", {"at": abs(at - support)}, diaphragm=span)
        for index, at in enumerate(story.chord.splices if story.chord else [], 1)
        if bay.start < at < bay.end
    ]
    return span


def _choose_classed(axis: Node, nodes: Sequence[Node]) -> None:
    """The span by which the axis is classed: the longest of the stated diaphragm's kind, or else the longest."""
    stated = axis.links.get("stated")
    ends = stated and (1 if stated.inputs["support"] == "cantilever" else 2)
    alike = [node for node in nodes if len(node.parts["ends"]) == ends] or nodes
    classed = axis.links["classed"] = max(alike, key=lambda node: cast("float", node.inputs["length"]))
    if diaphragm := stated or classed.links.get("diaphragm"):
        axis.links["diaphragm"] = diaphragm


def state_order(layout: Layout, stacks: Stacks) -> None:
    """Tell each story whether its place among the others is known, and whether a wall above it has no support."""
    building = layout.project.building
    walls = {
        name: [w for row in building.rows if row.story is story for w in row.walls]
        for name, story in building.stories.items()
    }
    for name, story in building.stories.items():
        inputs, above = layout.node_of(story).inputs, _story_above(layout, story)
        is_stacked = any(wall.id in building.uppers or wall.id in building.bases for wall in walls[name])
        is_needed = bool(walls[name]) and sum(map(bool, walls.values())) > 1
        is_meant = any(wall.start is not None for wall in walls[name]) or (layout.project.settings.stories or 0) > 1
        if story.height:
            has_shear_below = any(lower.has_shear for lower in building.levels[: (building.level_of(story) or 1) - 1])
            inputs["order"] = "unlined" if walls[name] and not story.lines and has_shear_below else "known"
        elif is_stacked or len(building.stories) == 1:
            inputs["order"] = "known"
        else:
            inputs["order"] = "lacking" if building.levels or (is_needed and is_meant) else "unsaid"
        inputs["is_offset"] = any(wall.id in stacks.unsupported for wall in (walls[above.id] if above else ()))
