"""The lines that hold a roof down against wind, and their walls that stand under it."""

from collections import defaultdict

from shearcheck.checks.layout import Layout, Subject
from shearcheck.checks.wind_layout import extents, is_along_ridge
from shearcheck.mechanics.chords import REACH
from shearcheck.mechanics.silhouette import Extent, uncovered
from shearcheck.mechanics.spans import reactions
from shearcheck.model.shell import Roof, Shell
from shearcheck.model.story import Story, across
from shearcheck.model.wall import Wall


def _is_past(at: float, extent: Extent) -> bool:
    return not extent[0] - REACH <= at <= extent[1] + REACH


def _between_outermost(places: list[float], width: float) -> dict[float, float]:
    """The width that each outermost line takes of a roof that spans the whole plan."""
    outer = sorted({min(places), max(places)})
    shares = reactions(width / 2, outer) if len(outer) > 1 else {0: 0.5}
    return {at: width * shares.get(index, 0.0) for index, at in enumerate(outer)}


def _beside(places: list[float], wings: list[Extent]) -> dict[float, float]:
    """A wing's roof spans between the lines that are nearest to its two edges."""
    found: dict[float, float] = defaultdict(float)
    for start, end in wings:
        for edge in (start, end):
            found[min(places, key=lambda at: abs(at - edge))] += (end - start) / 2
    return found


def _borne(width: float, roof: Roof, story: Story, axis: str) -> float | None:
    """None where the roof spans along the line."""
    depth: float = getattr(story.plan, axis)
    if roof.shape == "flat" and not roof.ridge:
        return min(width, depth / 2)
    if story.plan and is_along_ridge(roof, story.plan, axis):
        return width
    return min(width, depth / 4) if roof.shape == "hip" else None


def _place(wall: Wall, story: Story, axis: str) -> Extent:
    """Where it may be along its line, from the plan's near edge."""
    near, far = story.extent(axis)
    return (0.0, far - near) if wall.position is None else (wall.position - near, wall.position - near + wall.length)


def hold_roof_down(layout: Layout, subject: Subject, axis: str, upper: Story | None, shell: Shell) -> None:
    story: Story = subject.model
    models = [line for line in story.lines if line.direction == axis]
    if not (roof := story.roof or shell.roof) or not models:
        return
    (own, over), (width, covered) = extents(story, upper, axis), extents(story, upper, across(axis))
    places = [line.at - story.extent(across(axis))[0] for line in models]
    # A roof beside the story above bears on the whole of a line; one beyond its ends, on the walls that are there.
    beside = _beside(places, uncovered(width, covered)) if upper else {}
    beyond = _between_outermost(places, width[1]) if uncovered(own, over) else {}
    for model, at, line in zip(models, places, subject.node.parts[f"lines_{axis}"], strict=True):
        is_stated = model.roof_tributary is not None
        if not (is_stated or at in beside or at in beyond):
            continue
        line.inputs["holds_roof"] = True
        if not is_stated:
            line.inputs["roof_reach"] = _borne(max(beside.get(at, 0.0), beyond.get(at, 0.0)), roof, story, axis)
        for wall in layout.project.building.lines[story.id, model.id].walls:
            ends = _place(wall, story, axis)
            if is_stated or at in beside or not over or any(_is_past(end, over) for end in ends):
                for variant in layout.variants(wall.id):
                    variant.node.links["roof_line"] = line
                    variant.node.inputs["end_distance"] = max(0.0, min(ends[0], own[1] - ends[1]))
