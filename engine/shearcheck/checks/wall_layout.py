"""A wall as nodes: its faces, segments, openings, the bodies that overturn and the strips that deflect."""

from shearcheck.checks import solvers
from shearcheck.checks.hardware_layout import add_connectors, link_hold_downs
from shearcheck.checks.layout import Layout, Subject
from shearcheck.model.wall import CRIPPLE_HEIGHT, SLACK, Sheathed, Wall, WallType
from shearcheck.rulebook.scope import Inputs, Node


def _skin(layout: Layout, model: Sheathed, hold_down_face: str | None) -> Node:
    key = (model.assembly, model.opposite_face, hold_down_face, model.joints_offset)
    if key not in layout.skins:
        names = [model.assembly, *filter(None, [model.opposite_face])]
        inputs: Inputs = {"hold_down_face": hold_down_face, "joints_offset": model.joints_offset}
        inputs["same_assembly"] = model.assembly == model.opposite_face
        skin = layout.skins[key] = Node("skin", inputs, project=layout.root)
        faces = [
            Node("face", {"is_front": not index}, "", name, assembly=layout.assemblies[name], skin=skin)
            for index, name in enumerate(names)
        ]
        for face, side in zip(faces, ("front", "back"), strict=False):
            face.links["project"], skin.links[side] = layout.root, face
        if len(faces) == 2:
            faces[0].links["other"], faces[1].links["other"] = faces[1], faces[0]
            faces[1].label += ", opposite face"
        skin.parts["faces"] = faces
    return layout.skins[key]


def _sheathed(layout: Layout, kind: str, model: Sheathed) -> Subject:
    # A schedule states a type's capacity without regard to where each wall's hold-down will go.
    rated = _skin(layout, model, model.hold_down_face or "outside")
    skin = rated if kind == "wall_type" else _skin(layout, model, model.hold_down_face)
    subject = layout.element(kind, model, skin=skin, rated=rated)
    subject.shared = [*skin.parts["faces"][: 1 if skin.inputs["same_assembly"] else 2], skin]
    add_connectors(layout, subject, model)
    return subject


def add_wall_type(layout: Layout, model: WallType) -> None:
    subject = _sheathed(layout, "wall_type", model)
    # A type that claims no seismic capacity may be meant for wind alone.
    subject.loads = ("seismic", "wind") if model.stated_capacity and model.stated_capacity.seismic else ("wind",)


def add_wall(layout: Layout, wall: Wall) -> None:
    subject = _sheathed(layout, "wall", wall)
    node = subject.node
    node.inputs |= {"is_located": wall.is_located, "is_upper": False, "by_ends": False, "is_raised": False}
    node.inputs["is_cripple"] = wall.height <= CRIPPLE_HEIGHT + SLACK
    count, word = len(wall.segments), "Pier" if wall.type == "ftao" else "Segment"
    segments = node.parts["segments"] = [
        layout.part(
            subject,
            "segment",
            f"{word} {index + 1}" if count > 1 else "",
            {"length": length, "start": start, "is_end": index in (0, count - 1)},
        )
        for index, (start, length) in enumerate(zip(wall.starts, wall.segments, strict=True))
    ]
    openings = node.parts["openings"] = []
    for index, model in enumerate(wall.openings):
        left, right = segments[index : index + 2]
        facts = layout.facts("opening", model)
        opening = layout.part(subject, "opening", f"Opening {index + 1}", facts, left=left, right=right)
        left.links["right"] = right.links["left"] = opening
        openings.append(opening)
    for index, segment in enumerate(segments):
        segment.parts = {"beside": openings[max(index - 1, 0) : index + 1], "earlier": segments[:index]}
    _add_bodies(layout, subject, wall)
    _add_strips(layout, subject, wall)
    if wall.sharing == "deflection":
        solvers.share_among_segments(node, layout.probes)


def _add_bodies(layout: Layout, subject: Subject, wall: Wall) -> None:
    bodies = subject.node.parts["bodies"] = []
    for segment, (start, length) in zip(subject.node.parts["segments"], wall.bodies, strict=False):
        own = wall.type == "segmented"
        body = layout.part(subject, "body", segment.label if own else "", {"length": length})
        if own:
            body.links["segment"] = segment
        body.parts["point_loads"] = [
            layout.part(subject, "point_load", f"Load {index}", {"dead": load.dead, "at": load.at - start}, body=body)
            for index, load in enumerate(wall.point_loads, 1)
            if start - SLACK <= load.at <= start + length + SLACK
        ]
        bodies.append(body)


def _add_strips(layout: Layout, subject: Subject, wall: Wall) -> None:
    node, assembly = subject.node, layout.assemblies[wall.assembly]
    strips = node.parts["strips"] = []
    if wall.type == "ftao":
        for pier in node.parts["segments"]:
            for side in ("left", "right"):
                strip = layout.part(
                    subject, "strip", f"{pier.label}, pushed {side}", {}, assembly=assembly, segment=pier
                )
                if side in pier.links:
                    strip.links["restraint"] = pier.links[side]
                strips.append(strip)
        return
    for body in node.parts["bodies"]:
        strip = layout.part(subject, "strip", body.label, {}, assembly=assembly, body=body)
        if segment := body.links.get("segment"):
            strip.links["segment"], segment.links["strip"] = segment, strip
        strips.append(strip)


def link_wall(layout: Layout, wall: Wall) -> None:
    for subject in layout.variants(wall.id):
        layout.link(subject.node, "splice", wall.collector.connection if wall.collector else None)
        subject.node.parts["bases"] = [layout.node_of(base) for base in layout.project.building.bases.get(wall.id, ())]
        link_hold_downs(layout, subject, wall)
