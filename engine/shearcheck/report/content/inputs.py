"""The inputs of a project, as the program understood them."""

import re
from collections.abc import Iterator

from shearcheck.checks.facts import facts
from shearcheck.model.fields import Model
from shearcheck.model.settings import LOADS
from shearcheck.report.document import (
    Block,
    Content,
    Facts,
    Heading,
    Rows,
    Table,
    Text,
    runs,
)
from shearcheck.result import ElementResult, Result
from shearcheck.units import display

_AS_TYPED, _LONGEST_TITLE = 4, 24
_IN_THE_TITLE = ("name", "job", "revision", "date", "prepared_by", "checked_by", "code")
_NAMES = (
    "sheet",
    "story",
    "line",
    "walls",
    "assembly",
    "opposite_face",
    "deck",
    "hold_down",
    "strap",
    "inner_hold_down",
    "above",
)


def _inputs(result: Result, kind: str, name: str, model: Model) -> list[tuple[Content, Content]]:
    declared = result.book.schema[kind].inputs | result.book.schema["skin"].inputs
    found = facts(model, declared) | result.project.extras.get((kind, name), {})
    pairs: list[tuple[Content, Content]] = []
    for key, value in found.items():
        entry = declared[key]
        if key.endswith("fastener") and f"{key}.size" in found:
            value = " ".join(filter(None, (found[f"{key}.size"], found.get(f"{key}.type"))))
        elif (
            (kind, key) == ("wall", "type") or "fastener." in key or any(other.startswith(f"{key}.") for other in found)
        ):
            continue
        title = re.split(", such as|, in place", entry.title)[0]
        if "." in key or (len(title) > _LONGEST_TITLE and "_" in key):
            title = re.sub(r"[._]", " ", key.replace("hold_down", "hold-down")).capitalize()
        label = [Text(f"{title} "), Text(entry.symbol, "symbol")]
        text = display.quantity(value, entry.unit, result.units, figures=_AS_TYPED)
        pairs.append((label, display.word(text) if entry.choices else text))
    return pairs


def project_inputs(result: Result) -> Iterator[Block]:
    """Without those that the title block has."""
    settings = result.project.settings
    shown = settings.model_copy(update={"method": result.method} | dict.fromkeys(_IN_THE_TITLE))
    yield Facts(_inputs(result, "project", "", shown))
    for site in settings.editions:
        yield Heading(f"In their place under {site.standard}", 4)
        yield Facts(_inputs(result, "project", site.standard, site))


def assembly_inputs(result: Result, name: str) -> Facts:
    return Facts(_inputs(result, "assembly", name, result.project.assemblies[name]))


def hold_down_inputs(result: Result) -> Iterator[Block]:
    rows: Rows = []
    for name, model in result.project.hold_downs.items():
        pairs = _inputs(result, "hold_down", name, model)
        rows.append(
            [Text(name, "strong"), "; ".join(f"{runs(label)[0].text.strip()} {value}" for label, value in pairs)]
        )
    yield from [Table(["Hold-down", "As given"], rows, is_dense=True)] if rows else []


def _listed_inputs(result: Result, element: ElementResult) -> Iterator[tuple[Content, Content]]:
    """What a drawing also shows. It is given in words too, for Markdown and for a drawing too small to label."""

    def show(value: float, unit: str = "ft") -> str:
        return display.quantity(value, unit, result.units)

    model = element.model
    if roof := element.kind in ("building", "story") and model.roof:
        sizes = {"pitch": "deg", "overhang": "ft", "parapet": "ft"}
        given = (f"{key} {show(getattr(roof, key), unit)}" for key, unit in sizes.items() if getattr(roof, key))
        yield "Roof", ", ".join([roof.shape, *([f"ridge along {roof.ridge}"] if roof.ridge else []), *given])
    for number, mass in enumerate(model.areas if element.kind == "story" else (), 1):
        area = show(mass.area, "ft^2") if mass.area else "the plan"
        yield mass.name or f"Area {number}", f"{show(mass.unit_weight, 'psf')} of {mass.kind} load on {area}"
    if element.kind == "wall":
        yield "Segments", "; ".join(map(show, model.segments))
        for number, opening in enumerate(model.openings, 1):
            size = f"{show(opening.width)} × {show(opening.height)}, sill {show(opening.sill)}"
            yield f"Opening {number}", size if opening.sheathed else f"{size}, unsheathed around"
        for number, load in enumerate(model.point_loads, 1):
            yield f"Point load {number}", f"{show(load.dead, 'lb')} at {show(load.at)}"
    elif element.kind == "story" and model.plan:
        yield "Plan, x by y", f"{show(model.plan.x)} by {show(model.plan.y)}"
        if model.origin:
            yield "Near corner of the plan", f"{show(model.origin.x)}, {show(model.origin.y)}"
        for line in model.lines:
            members = result.project.building.lines[model.id, line.id].members
            resists = [show(line.stiffness, "kips/in")] if line.stiffness else [member.id for member in members]
            resists += [f"holds {show(line.roof_tributary)} of roof"] if line.roof_tributary is not None else []
            yield f"Line {line.id}, along {line.direction}", ", ".join([f"at {show(line.at)}", *resists])
    elif element.kind == "diaphragm" and model.chord and model.chord.splices:
        yield "Chord splices", "; ".join(map(show, model.chord.splices))


def element_inputs(result: Result, element: ElementResult) -> Facts:
    model, pairs = element.model, list[tuple[Content, Content]]()
    for key in _NAMES:
        if name := getattr(model, key, None):
            pairs.append(
                (
                    key.replace("hold_", "hold-").replace("_", " ").capitalize(),
                    name if isinstance(name, str) else "; ".join(name),
                )
            )
    if choices := getattr(model, "choices", None):
        pairs.append(("Choices, each checked", "; ".join(choice.label for choice in choices)))
    given = result.book.schema[element.kind].inputs.get("given_load")
    for load in LOADS:
        if given and (size := getattr(model, load, None)) is not None:
            label = [Text(f"{load.title()} as given "), Text(given.symbol, "symbol")]
            pairs.append((label, display.quantity(size, given.unit, result.units)))
    pairs += [*_inputs(result, element.kind, element.id, model), *_listed_inputs(result, element)]
    for key in ("top_plate", "base_connectors"):
        if run := getattr(model, key, None):
            rows = f", {run.rows:g} rows" if run.rows > 1 else ""
            piece = run.model or run.fastener or display.quantity(run.capacity, "lb", result.units)
            pairs.append(
                (
                    key.replace("_", " ").capitalize(),
                    f"{piece} at {display.quantity(run.spacing, 'in', result.units)}{rows}",
                )
            )
    for key in ("main", "side") if element.kind == "connection" else ():
        pairs += (
            ([Text(f"{key.title()}: "), *label], v) for label, v in _inputs(result, "joined", "", getattr(model, key))
        )
    return Facts(pairs)
