"""The plan of a story: its lines with their shears, its walls by status, and the centres of mass and rigidity."""

from itertools import pairwise
from typing import Any

from shearcheck.model.shell import AXES
from shearcheck.model.story import Line, Story, across
from shearcheck.model.wall import Wall
from shearcheck.report.drawings import members
from shearcheck.report.drawings.canvas import FORCE, INK, TIE, TONES, WIDTH, Canvas, Labels
from shearcheck.report.drawings.placing import Label, Point
from shearcheck.result import Result

_TOP, _DEEPEST, _WIDEST = 44, 190, 380
_GRID = "#9aa5b1"


def _from_its_corner(story: Story) -> Any:
    near = {axis: story.extent(axis)[0] for axis in AXES}
    lines = [line.model_copy(update={"at": line.at - near[across(line.direction)]}) for line in story.lines]
    mass = story.mass_center and story.mass_center.model_copy(
        update={axis: getattr(story.mass_center, axis) - near[axis] for axis in AXES}
    )
    return story.model_copy(update={"lines": lines, "mass_center": mass})


def _walls(canvas: Canvas, result: Result, model: Story, corner: Point, scale: float) -> None:
    """`corner` is where the plan's near corner is drawn."""
    for line in model.lines:
        axis, row = line.direction, result.project.building.lines[model.id, line.id].members
        (near, far), (first, last) = model.extent(axis), model.extent(across(axis))
        inward = 1 if line.at - first <= last - line.at else -1

        def point(along: float, aside: float = 0, line: Line = line, near: float = near, first: float = first) -> Point:
            a, b = (along - near) * scale, (line.at - first) * scale + aside
            return (corner[0] + a, corner[1] - b) if line.direction == "x" else (corner[0] + b, corner[1] - a)

        for member, start in zip(row, members.starts(row, near), strict=True):
            element, end = result[member.id], start + member.length
            color, is_guessed = TONES[element.status], member.position is None
            is_split = isinstance(member, Wall) and member.type == "segmented" and not is_guessed
            for at, size in member.bodies if isinstance(member, Wall) and is_split else [(0, end - start)]:
                ends = (point(min(start + x, far)) for x in (at, at + size))
                canvas.line(*ends, color=members.colors(element)[0], width=6, dashed=is_guessed)
            middle, text = min((start + end) / 2, far), members.tag(element)
            spots = ((point(middle, side * gap), side) for gap in (10, 24) for side in (inward, -inward))
            anchors = {1: "start", -1: "end"} if axis == "y" else {1: "middle", -1: "middle"}
            canvas.either(*(Label(x, y, text, anchors[side], color, False, 14) for (x, y), side in spots))


def draw(result: Result, model: Story, labels: Labels) -> Canvas:
    story = _from_its_corner(model)
    scale = min(_WIDEST / story.plan.x, _DEEPEST / story.plan.y)
    width, depth = story.plan.x * scale, story.plan.y * scale
    left = (WIDTH - width) / 2 - 10
    right, bottom = left + width, _TOP + depth
    canvas = Canvas(bottom + 84)
    canvas.box(left, _TOP, width, depth, "#f6f7f8", _GRID)
    _walls(canvas, result, model, (left, bottom), scale)
    for axis in AXES:
        lines = [line for line in story.lines if line.direction == axis]
        for line, shear in zip(lines, labels.each(f"line_shears_{axis}", "lb", len(lines)), strict=True):
            name, (color, weight) = members.short(line.id), (INK, 3.5) if line.stiffness else (_GRID, 0.7)
            if axis == "y":
                canvas.line((x := left + line.at * scale, _TOP - 4), (x, bottom), color=color, width=weight)
                canvas.text(x, _TOP - 26, name)
                canvas.text(x, _TOP - 12, shear, color=FORCE)
            else:
                canvas.line((left, y := bottom - line.at * scale), (right + 22, y), color=color, width=weight)
                canvas.text(right + 28, y - 6, name, "start")
                canvas.text(right + 28, y + 7, shear, "start", FORCE)
        size = story.plan.y if axis == "x" else story.plan.x
        stops = sorted({0.0, size, *(line.at for line in lines)})
        texts = [labels.length(b - a) for a, b in pairwise(stops)]
        if axis == "y":
            canvas.dimensions([left + stop * scale for stop in stops], bottom + 24, texts)
        else:
            canvas.dimensions([bottom - stop * scale for stop in stops], left - 18, texts, upright=True)
    mass = story.mass_center or story.plan.model_copy(update={"x": story.plan.x / 2, "y": story.plan.y / 2})
    x, y = left + mass.x * scale, bottom - mass.y * scale
    if is_rigid := model.distribution in ("rigid", "envelope"):
        canvas.dot(x, y, INK, INK)
    if labels.results.get("force_y"):
        canvas.arrow((x, bottom + 76), (x, bottom + 40))
        canvas.text(x + 8, bottom + 60, labels.one("force_y", "lb", "Vy"), "start", FORCE)
    if labels.results.get("force_x"):
        canvas.arrow((left - 100, y), (left - 42, y))
        canvas.text(left - 42, y - 12, labels.one("force_x", "lb", "Vx"), "end", FORCE)
    centre = [labels.results.get(f"rigidity_center_{axis}") for axis in AXES]
    centre = [None if at is None else at - model.extent(axis)[0] for axis, at in zip(AXES, centre, strict=True)]
    # Each label goes on the side away from the other centre.
    away = 13 if centre[1] is not None and centre[1] > mass.y else -13
    canvas.text(x, y + away, "Centre of mass" if is_rigid else "")
    if centre != [None, None]:
        x = x if centre[0] is None else left + centre[0] * scale
        y = y if centre[1] is None else bottom - centre[1] * scale
        canvas.dot(x, y, TIE, "none")
        canvas.text(x, y - away, "Centre of rigidity", color=TIE)
    return canvas
