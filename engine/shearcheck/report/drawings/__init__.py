"""Scaled SVG drawings, with the forces of the load that governs."""

from collections.abc import Iterable, Iterator
from importlib import import_module

from shearcheck.model.story import Story
from shearcheck.report.document import Figure
from shearcheck.report.drawings import line
from shearcheck.report.drawings.canvas import Labels
from shearcheck.result import ElementResult, Result
from shearcheck.units import display

_DRAWN = ("wall", "diaphragm", "portal_frame")


def _governing_load(elements: Iterable[ElementResult], drawn: str = "shear") -> str:
    """By the check whose forces are `drawn`, where that has a ratio."""
    found = list(elements)
    rated = [c for e in found for c in e.checks if c.load and not c.detailing and c.ratio is not None]
    rated = [check for check in rated if check.id == drawn] or rated
    load = max(rated, key=lambda check: check.ratio or 0).load if rated else None
    return load or next(
        (load for e in found for load, figures in e.results.items() if figures), next(iter(found[0].results))
    )


def _in_units(result: Result) -> str:
    return " Dimensions in mm." if result.units == "si" else ""


def draw(result: Result, element: ElementResult) -> Iterator[Figure]:
    if element.kind == "building":
        yield from import_module(f"{__name__}.building").elevations(result)
    elif element.kind in _DRAWN:
        load, module = _governing_load([element]), import_module(f"{__name__}.{element.kind}")
        caption, figures = f"{module.VIEW} to scale, with {load} design forces.", element.results[load]
        uplifts = [found["hold_downs"] for found in element.results.values() if "hold_downs" in found]
        if len(uplifts) > 1:
            figures = figures | {"hold_downs": list(map(max, *uplifts, strict=False))}
            caption += " T is the larger of seismic and wind."
        caption += _in_units(result)
        yield Figure(module.draw(element.model, Labels(figures, load, result.units)).svg(caption), caption)


def plan(result: Result, story: Story) -> Figure:
    from shearcheck.report.drawings.story import draw as draw_plan

    listed = [member for line in story.lines for member in result.project.building.lines[story.id, line.id].members]
    load = _governing_load([result[story.id], *(result[member.id] for member in listed)])
    caption = f"Plan of story {story.id}, with {load} shears" + (" and each wall's highest ratio." if listed else ".")
    caption += " A dashed wall has no position." if any(member.position is None for member in listed) else ""
    labels = Labels(result[story.id].results.get(load, {}), load, result.units)
    return Figure(draw_plan(result, story, labels).svg(caption), caption + _in_units(result))


def plans(result: Result) -> Iterator[Figure]:
    """From the top down."""
    return (plan(result, story) for story in reversed(result.project.building.stories.values()) if story.lines)


def line_elevation(result: Result, plane: line.Plane) -> Figure:
    listed = line.members_of(plane)
    load = _governing_load((result[member.id] for member in listed), "hold-down")
    caption = f"{line.name_of(plane)}, with {load} load to the right."
    caption += f" T and C are chord forces in {display.unit_in(result.units, 'lb')}, before dead load."
    if load == "seismic" and load in result.project.derived:
        caption += " A collector takes the diaphragm's design force, which may exceed the walls'."
    if any(member.position is None for member in listed):
        caption += " Positions that are not given are made up."
    return Figure(line.draw(result, plane, load).svg(caption), caption)


def line_elevations(result: Result) -> Iterator[Figure]:
    return (line_elevation(result, plane) for plane in line.planes(result.project.building))
