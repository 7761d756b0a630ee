"""The surfaces on which the wind loads each level, and their shares to its lines and spans."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

from shearcheck.checks.layout import Layout, Subject
from shearcheck.mechanics.silhouette import Extent, end_zones, profiles, roof_form, uncovered
from shearcheck.mechanics.spans import Bay, Profile, bays, centroid, even_share, line_shares
from shearcheck.model.shell import AXES, Plan, Roof, Shell
from shearcheck.model.story import Story, across
from shearcheck.rulebook.scope import Evaluation, Inputs, Node, Varying
from shearcheck.rulebook.unknown import Unknown, Value


class _Surface(NamedTuple):
    label: str
    form: str
    parts: Sequence[Extent]
    depth: float
    height: float | None = None
    # Above the base of the lowest story.
    middle: float | None = None


def is_along_ridge(roof: Roof, plan: Plan, axis: str) -> bool:
    return (roof.ridge or ("x" if plan.x >= plan.y else "y")) == axis


def add_roof(layout: Layout, subject: Subject, roof: Roof | None) -> None:
    if roof and (plan := subject.model.plan):
        span = min(plan.x, plan.y) if roof.shape == "hip" else getattr(plan, across(roof.ridge or "x"))
        inputs = {"pitch": 0.0, "overhang": 0.0, "span": span} | layout.facts("roof", roof)
        subject.node.links["roof"] = layout.part(subject, "roof", "Roof", inputs)


def extents(story: Story, upper: Story | None, axis: str) -> tuple[Extent, Extent | None]:
    """Both from the story's own near edge."""
    near, far = story.extent(axis)
    return (0.0, far - near), (upper.extent(axis)[0] - near, upper.extent(axis)[1] - near) if upper else None


def _surfaces(story: Story, upper: Story | None, axis: str, top: float, shell: Shell) -> Iterator[_Surface]:
    (own, over), depth, half = extents(story, upper, across(axis)), getattr(story.plan, axis), (story.height or 0) / 2
    yield _Surface("Upper half of its walls", "wall", [own], depth, half, top - half / 2)
    if upper and over:
        half = (upper.height or 0) / 2
        yield _Surface("Lower half of the walls above", "wall", [over], getattr(upper.plan, axis), half, top + half / 2)
    if (roof := story.roof or shell.roof) and story.plan and (parts := uncovered(own, over)):
        is_wing = upper is not None and story.roof is None
        plan = (upper and upper.plan) if is_wing else None
        if form := roof_form(roof.shape, is_along_ridge(roof, plan or story.plan, axis), is_wing):
            yield _Surface("Roof" if form in ("slope", "hip") else "Wall above the eave", form, parts, depth)
        if roof.parapet:
            yield _Surface("Parapet", "parapet", parts, depth, roof.parapet, top + roof.parapet)


def walls_above_the_eave(story: Story, upper: Story | None, shell: Shell) -> float:
    """The area of its gables and parapets. A wing has none on the side where it meets the story above."""
    roof, area = story.roof or shell.roof, 0.0
    if not roof or not story.plan or (upper and not upper.plan):
        return area
    slope = math.tan(math.radians(roof.pitch or 0.0))
    for axis in AXES:
        own, over = extents(story, upper, across(axis))
        # These are the two walls that face along the axis: in full where the story above stops short of them.
        along, beyond = extents(story, upper, axis)
        bare = len(uncovered(along, beyond)) if upper else 2
        parts = [*[own] * bare, *uncovered(own, over) * (2 - bare)]
        plan = upper.plan if upper and upper.plan and not story.roof else story.plan
        for part in parts:
            form = roof_form(roof.shape, is_along_ridge(roof, plan, axis), part != own and story.roof is None)
            width = part[1] - part[0]
            # Only one of a shed's two faces is the high wall.
            rises = {"gable-end": width / 4, "shed-end": width / 2, "shed-face": along[1] / 2}
            area += width * (rises.get(form or "", 0.0) * slope + (roof.parapet or 0.0))
    return area


def _in_end_zone(heading: Node, parts: Sequence[Extent], share: Callable[[Profile], float]) -> Varying:
    def find(run: Evaluation) -> Value:
        width = cast("float | Unknown", run.read(heading, "end_width"))
        return width if isinstance(width, Unknown) else max(map(share, end_zones(parts, width)))

    return Varying(find)


def add_bands(layout: Layout, subject: Subject, axis: str, upper: Story | None, shell: Shell) -> None:
    along = subject.node.links[f"along_{axis}"]
    level, lines = along.links["level"], sorted(along.parts["lines"], key=lambda line: cast("float", line.inputs["at"]))
    places = [cast("float", line.inputs["at"]) for line in lines]

    def on_line(index: int) -> Callable[[Profile], float]:
        return lambda profile: line_shares(profile, places)[index]

    def on_bay(bay: Bay) -> Callable[[Profile], float]:
        return lambda profile: even_share(profile, bay)

    takers = [(line, on_line(index)) for index, line in enumerate(lines)]
    spans = bays(places, cast("float", along.inputs["width"]))
    takers += ((node, on_bay(bay)) for node, bay in zip(along.parts.get("bays", ()), spans, strict=False))
    bands = level.parts["bands"] = []
    for surface in _surfaces(subject.model, upper, axis, cast("float", subject.node.inputs["top_height"]), shell):
        shapes, widths = profiles(surface.form, surface.parts, surface.depth), [b - a for a, b in surface.parts]
        inputs: Inputs = {key: getattr(surface, key) for key in ("form", "depth", "height", "middle")}
        inputs |= {
            "width": math.fsum(widths),
            "span": max(widths),
            "center": math.fsum(map(centroid, shapes)) / len(shapes),
        }
        band = layout.part(subject, "band", f"{surface.label}, wind along {axis}", inputs, level=level)
        bands.append(band)
        for node, share in takers:
            end = _in_end_zone(level.links["heading"], surface.parts, share)
            reach = Node("reach", {"share": max(map(share, shapes)), "end_share": end}, node.owner, band=band)
            reach.label = f"{band.label}, on {node.label}"
            node.parts["reaches"] = [*node.parts.get("reaches", ()), reach]
