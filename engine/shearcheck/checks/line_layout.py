"""A line of walls: where its members stand, and the stretches of its collector."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from shearcheck.checks.layout import Layout
from shearcheck.checks.stack_layout import Stacks
from shearcheck.mechanics.chords import REACH, gaps, overlap
from shearcheck.mechanics.collector import Span, nearest, stretches
from shearcheck.model.building import Resisting, Row
from shearcheck.model.portal_frame import Panel
from shearcheck.model.story import Line
from shearcheck.model.wall import SLACK, Wall
from shearcheck.rulebook.scope import Inputs, Node


class _Flow(NamedTuple):
    node: Node
    span: Span


def _is_located(member: Resisting) -> bool:
    return not isinstance(member, Wall) or member.is_located


def _flows(layout: Layout, member: Resisting, start: float, line: Node) -> Iterator[_Flow]:
    """Where shear passes between the member and the collector at its top, or the one at its base."""
    node = layout.node_of(member)
    parts = [("panel" if isinstance(member, Panel) else "frame", node, (start, start + member.length))]
    if isinstance(member, Wall):
        spans = [(start + at, start + at + length) for at, length in zip(member.starts, member.segments, strict=False)]
        parts = [("segment", part, span) for part, span in zip(node.parts["segments"], spans, strict=True)]
        if member.type == "ftao":
            parts += (("opening", part, span) for part, span in zip(node.parts["openings"], gaps(spans), strict=True))
    for link, part, span in parts:
        label = ", ".join(filter(None, (member.id, part.label)))
        links = {link: part, "drag_line": line, "project": layout.root}
        yield _Flow(Node("flow", {"length": span[1] - span[0]}, line.owner, label, **links), span)


def _stated_lengths(row: Row) -> list[float]:
    return [wall.collector.length for wall in row.walls if wall.collector and wall.collector.length]


def fed_span(row: Row) -> Span | None:
    """Where the diaphragm delivers shear, if anything says so."""
    if row.line and row.line.length:
        return row.line.start or 0.0, (row.line.start or 0.0) + row.line.length
    if lengths := _stated_lengths(row):
        return 0.0, max(lengths)
    return _plan_span(row)


def _plan_span(row: Row) -> Span | None:
    return row.story.extent(row.line.direction) if row.story and isinstance(row.line, Line) else None


def _state_places(layout: Layout, row: Row) -> None:
    """What the rules need in order to find members that overlap, or that leave the plan."""
    spans = {m.id: (m.position, m.position + m.length) for m in row.members if m.position is not None}
    bounds = _plan_span(row) or fed_span(row)
    for member in row.members:
        inputs: Inputs = {"story_number": row.level and float(layout.project.building.story_number(row.level))}
        inputs["story_height"] = row.story.height if row.story else None
        inputs["unlisted_above"] = next((upper.mark for upper in row.over if not upper.members), None)
        if span := spans.get(member.id):
            others = (name for name, other in spans.items() if name != member.id and overlap(span, other) > REACH / 6)
            inputs["overlaps"] = next(others, None)
        if bounds:
            crowding = math.fsum(other.length for other in row.members) - (bounds[1] - bounds[0])
            beyond = max(bounds[0] - span[0], span[1] - bounds[1]) if span else crowding
            inputs["beyond_line"] = beyond if beyond > REACH + SLACK else None
        for subject in layout.variants(member.id):
            subject.node.inputs |= {key: value for key, value in inputs.items() if value or value == 0}


def _uppers(layout: Layout, row: Row) -> list[Resisting]:
    found: list[Resisting] = [upper for wall in row.walls for upper in layout.project.building.uppers.get(wall.id, ())]
    bases = layout.project.building.bases
    found += (
        member
        for other in row.over
        for member in other.members
        if member.id not in bases and not getattr(member, "sill_plate", None)
    )
    return list({member.id: member for member in found}.values())


def _starts(row: Row, uppers: Sequence[Resisting], stacks: Stacks) -> dict[str, float]:
    """Those that are known. A wall alone starts its own line, and one that stands squarely is where its base is."""
    starts = {member.id: member.position for member in (*row.members, *uppers) if member.position is not None}
    only, *others = row.members
    if not others and not starts:
        start, end = fed_span(row) or (0.0, only.length)
        starts |= {only.id: start} if end - start <= only.length + SLACK else {}
    for upper in uppers:
        if len(twins := stacks.squares.get(upper.id, [])) == 1 and twins[0].id in starts:
            starts.setdefault(upper.id, starts[twins[0].id])
    return starts


def _drag_line(layout: Layout, row: Row, uppers: Sequence[Resisting], stacks: Stacks) -> Node:
    lengths = _stated_lengths(row) + ([row.line.length] if row.line and row.line.length else [])
    inputs: Inputs = {
        "is_one_wall": len(row.members) == 1 and not fed_span(row) and all(stacks.squares.get(u.id) for u in uppers),
        "is_offset": any(upper.id in stacks.unsupported for upper in uppers),
        "lengths_differ": bool(lengths) and max(lengths) - min(lengths) > SLACK,
    }
    node = Node("drag_line", inputs, row.members[0].id, "Line", project=layout.root)
    node.parts["walls"] = [layout.node_of(wall) for wall in row.walls]
    if row.story:
        node.links["story"] = layout.node_of(row.story)
    if row.source is row.story and row.story:
        node.links["line"] = layout.node_of(row.members[0]).links["line"]
    if row.line and row.line.collector:
        inputs["capacity"] = row.line.collector.capacity
        layout.link(node, "splice", row.line.collector.connection)
    return node


def link_row(layout: Layout, row: Row, stacks: Stacks) -> None:
    if row.line or row.story or row.level is not None or len(row.members) > 1:
        _state_places(layout, row)
    uppers, first = _uppers(layout, row), row.members[0]
    if len(row.members) == 1 and not (uppers or row.line) and getattr(first, "type", "") != "ftao":
        return
    node, starts, everyone = (
        _drag_line(layout, row, uppers, stacks),
        _starts(row, uppers, stacks),
        [*row.members, *uppers],
    )
    resisting, arriving = (
        [flow for member in members for flow in _flows(layout, member, starts.get(member.id, 0.0), node)]
        for members in (row.members, uppers)
    )
    node.parts |= {"resisting": [flow.node for flow in resisting], "arriving": [flow.node for flow in arriving]}
    for member in everyone:
        for subject in layout.variants(member.id):
            subject.is_linked |= len(everyone) > 1
            subject.node.links |= {"drag_line": node} if member in row.members else {}
    node.inputs["is_drawn"] = all(member.id in starts and _is_located(member) for member in everyone)
    if fed := fed_span(row):
        node.inputs["length"] = fed[1] - fed[0]
    if node.inputs["is_drawn"]:
        spans = [(starts[member.id], starts[member.id] + member.length) for member in row.members]
        fed = fed or (min(flow.span[0] for flow in resisting + arriving), max(f.span[1] for f in resisting + arriving))
        node.inputs["extent"] = fed[1] - fed[0]
        _add_stretches(layout, row, node, fed, spans, resisting, arriving)


def _add_stretches(
    layout: Layout,
    row: Row,
    drag_line: Node,
    fed: Span,
    spans: Sequence[Span],
    resisting: Sequence[_Flow],
    arriving: Sequence[_Flow],
) -> None:
    """Each member answers for the collector over itself, and for as much as is nearer to it than to another."""
    flows, previous = [*resisting, *arriving], None
    owned: list[list[Node]] = [[] for _ in row.members]
    cut = stretches([*(flow.span for flow in flows), fed])
    for number, (start, end, within) in enumerate(cut, 1):
        keepers = nearest(end, spans)
        inputs: Inputs = {"start": start, "length": end - start, "is_fed": len(flows) in within}
        owner = row.members[keepers[0]].id
        node = Node("stretch", inputs, owner, f"Stretch {number}", drag_line=drag_line, project=layout.root)
        node.parts["resisting"] = [flows[index].node for index in within if index < len(resisting)]
        node.parts["arriving"] = [flows[index].node for index in within if len(resisting) <= index < len(flows)]
        node.links |= {"previous": previous} if previous else {}
        for keeper in keepers:
            owned[keeper].append(node)
        previous = node
    for member, nodes in zip(row.members, owned, strict=True):
        for subject in layout.variants(member.id):
            subject.node.parts["stretches"] = cast("Sequence[Node]", nodes)
