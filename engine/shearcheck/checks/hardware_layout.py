"""Posts, chords and hardware as nodes. What the user leaves out of them, rules derive."""

from itertools import product

from shearcheck.checks.catalogue import BOLTED_TABLE, CONNECTOR_TABLES, Match, split_alternatives
from shearcheck.checks.facts import facts
from shearcheck.checks.layout import Layout, Subject
from shearcheck.model.hardware import Connectors, HoldDownType
from shearcheck.model.lumber import Lumber
from shearcheck.model.wall import Sheathed, Wall
from shearcheck.rulebook.scope import Derived, Inputs, Node

# Of the framing that a run of nails joins, in feet: a 2x, into a double top plate.
_SIDE, _MAIN = 1.5 / 12, 3 / 12


def add_lumber(layout: Layout, node: Node, key: str, model: Lumber | None, assembly: str | None) -> None:
    """The size then gives the element its area and modulus."""
    if model and model.size:
        lumber = node.links["lumber"] = Node("lumber", layout.facts("lumber", model), node.owner, project=layout.root)
        lumber.links |= {"assembly": layout.assemblies[assembly]} if assembly else {}
        lumber.parts["hardware"] = []
        node.inputs[f"{key}.area"] = Derived("lumber_area")
        node.inputs.setdefault(f"{key}.modulus", Derived("lumber_modulus"))


def _get_model_inputs(name: str, match: Match) -> Inputs:
    return {"name": name, "model": match.model, "kind": match.kind, "hint": match.hint, "pieces": float(match.pieces)}


def hold_down_on(layout: Layout, subject: Subject, name: str, *, is_strap: bool = False, choice: str = "") -> Node:
    """Return the node of hold-down `name`, which is shared unless it has a model. `choice` is one of its models."""
    model, holder = layout.project.hold_downs.get(name), subject.node
    if model and not model.model:
        layout.hold_downs[name].inputs["namesake"] = layout.catalogue.find(name, (BOLTED_TABLE,)).model
        return layout.hold_downs[name]
    if found := next((n for n in subject.nodes if n.kind == "hold_down" and n.label == name), None):
        return found
    inputs = dict(layout.hold_downs[name].inputs) if model else {}
    model_name = choice or (model and model.model) or name
    match = layout.catalogue.find_hold_down(model_name, is_at_opening=is_strap)
    inputs |= _get_model_inputs(model_name, match)
    # A count of nails says more than a length does.
    inputs |= {"cut_length": match.cut_length} if match.cut_length and not inputs.get("nails") else {}
    if bolt := next((row["bolt"] for row in layout.catalogue.get_rows(match) if "bolt" in row), None):
        inputs |= {"bolted": True, "bolt": inputs.get("bolt") or bolt}
    inputs |= {"claimed": inputs.get("capacity"), "capacity": Derived("rated_capacity"), "is_strap": is_strap}
    inputs.setdefault("deflection", Derived("rated_deflection"))
    node = layout.part(subject, "hold_down", name, inputs)
    node.links |= {"wall": holder} if holder.kind == "wall" else {}
    if not is_strap and (lumber := holder.links.get("lumber")):
        node.links["lumber"], lumber.parts["hardware"] = lumber, [*lumber.parts["hardware"], node]
    layout.modelled.add(name)
    return node


def with_hold_down(layout: Layout, subject: Subject, name: str) -> Node:
    """The wall as it would be with this hold-down, so that one rule, and any overlay of it, rates every hold-down."""
    wall, hold_down = subject.node, hold_down_on(layout, subject, name)
    wall.parts["hardware"] = list(dict.fromkeys([*wall.parts.get("hardware", ()), hold_down]))
    if subject.model.hold_down and wall.links.setdefault("hold_down", hold_down) is hold_down:
        return wall
    twin = Node("wall", wall.inputs, wall.owner, name, **(wall.links | {"hold_down": hold_down}))
    twin.parts = wall.parts
    return twin


def link_hold_downs(layout: Layout, subject: Subject, wall: Wall) -> None:
    """Where stated ones differ, the wall's own is the weakest."""
    node, stated = subject.node, layout.project.hold_downs
    add_lumber(layout, node, "end_post", wall.end_post, wall.assembly)
    names = sorted(set(wall.hold_down), key=lambda name: (getattr(stated.get(name), "capacity", 0) or 0, name))
    anchors = {name: with_hold_down(layout, subject, name) for name in names}
    if len(names) > 1:
        node.parts["anchors"], ends = list(anchors.values()), iter(wall.end_hold_downs)
        for body in node.parts["bodies"]:
            body.links |= {"left_anchor": anchors[next(ends)], "right_anchor": anchors[next(ends)]}
    if "lumber" in node.links and any(part.inputs.get("kind") for part in node.parts.get("hardware", ())):
        node.inputs.setdefault("hold_down_inset", Derived("hardware_inset"))
    if wall.strap:
        node.links["strap"] = hold_down_on(layout, subject, wall.strap, is_strap=True)
        node.inputs["strap_capacity"] = Derived("named_strap_capacity")


def add_hold_down_type(layout: Layout, model: HoldDownType) -> None:
    """Lay out `model` once for each hold-down and post that it offers."""
    name = getattr(layout.project.hold_downs.get(model.hold_down), "model", None) or model.hold_down
    names = [name] if layout.catalogue.find_hold_down(name).kind else split_alternatives(name)
    names, posts = names if names[1:] and all(names) else [name], [model.end_post, *model.other_posts]
    for choice, post in product(names, posts):
        _add_hold_down_choice(layout, model, choice, post)
        size = f"{f'({post.count:g}) ' if post.count else ''}{post.size}" if post and model.other_posts else ""
        layout.add_choice(model.id, " on ".join(filter(None, (choice if names[1:] else "", size))))


def _add_hold_down_choice(layout: Layout, model: HoldDownType, choice: str, end_post: Lumber | None) -> None:
    subject = layout.element("hold_down_type", model)
    subject.loads = ("seismic",)
    walls = (wall for _, wall in layout.project.elements if isinstance(wall, Wall))
    subject.node.inputs["is_used"] = any(model.hold_down in wall.hold_down for wall in walls)
    add_lumber(layout, subject.node, "end_post", end_post, None)
    node = subject.node.links["hold_down"] = hold_down_on(layout, subject, model.hold_down, choice=choice)
    if node.owner:
        post: Inputs = {"post_thickness": model.post_thickness, "post_species": model.species}
        post |= {"post_specific_gravity": model.specific_gravity, "claimed": model.greatest_capacity}
        node.inputs |= {key: value for key, value in post.items() if value}


def _nail(layout: Layout, subject: Subject, run: Connectors, label: str) -> Node:
    """One nail as a connection, which the yield modes rate."""
    framing = layout.project.assemblies[subject.model.assembly]
    inputs: Inputs = {"rows": 1.0, "per_row": 1.0, "nailing": "toe" if run.toe_nailed else "face"}
    inputs |= facts(run, {k: v for k, v in layout.schema["connection"].inputs.items() if k.startswith("fastener")})
    inputs["fastener.length"] = run.nail_length
    nail = Node("connection", inputs, subject.node.owner, label, project=layout.root)
    for key, thickness in (("main", _MAIN), ("side", _SIDE)):
        wood: Inputs = {"species": framing.species, "specific_gravity": framing.specific_gravity}
        wood |= {"thickness": thickness, "material": "lumber", "angle": 0.0}
        nail.links[key] = Node(
            "joined", wood, nail.owner, f"{label}, {key} member", connection=nail, project=layout.root
        )
    nail.parts["members"] = [nail.links["main"], nail.links["side"]]
    return nail


def add_connectors(layout: Layout, subject: Subject, model: Sheathed) -> None:
    holder = subject.node
    for key, label in (("top_plate", "Top plate"), ("base_connectors", "Base")):
        if run := getattr(model, key):
            inputs = layout.facts("connectors", run)
            if run.model:
                inputs |= _get_model_inputs(run.model, layout.catalogue.find(run.model, CONNECTOR_TABLES))
                inputs["rows"] = max(run.rows, inputs.pop("pieces"))
            if key == "base_connectors" and (sole := getattr(model, "sole_plate", None)):
                inputs["plate_thickness"] = max(run.plate_thickness or 0, sole.thickness)
            node = holder.links[key] = layout.part(subject, "connectors", label, inputs, **{holder.kind: holder})
            node.links |= {"nail": _nail(layout, subject, run, label)} if run.fastener else {}
            holder.inputs |= {"toe_nailed": True} if run.toe_nailed else {}
