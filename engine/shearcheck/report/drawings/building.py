"""The two elevations of a building, with the derived force at each level and the shear in each story."""

import math
from collections.abc import Iterator, Sequence

from shearcheck.checks.wind_layout import is_along_ridge
from shearcheck.model.shell import AXES, Roof
from shearcheck.model.story import Story, across
from shearcheck.report.document import Figure
from shearcheck.report.drawings.canvas import FORCE, PANEL, WIDTH, Canvas, Labels, fits
from shearcheck.report.drawings.placing import Point
from shearcheck.result import Result

_TOP, _TALLEST, _WIDEST, _MARGIN, _LEAST_STORY = 14, 230, 190, 112, 28
# In feet, for a story that has no plan.
_SOME_WIDTH = 30.0
_ROOF = "#e4e7eb"


def _extent(story: Story, axis: str) -> tuple[float, float]:
    return story.extent(axis) if story.plan else (0.0, _SOME_WIDTH)


def _roof_outline(story: Story, roof: Roof | None, axis: str) -> list[Point]:
    """In feet, from the top of the story."""
    if not roof or not story.plan:
        return []
    (a, b), depth = story.extent(axis), getattr(story.plan, across(axis))
    if not roof.pitch:
        return [(a, 0), (a, roof.parapet), (b, roof.parapet), (b, 0)] if roof.parapet else []
    slope, is_along = math.tan(math.radians(roof.pitch)), is_along_ridge(roof, story.plan, axis)
    span = min(b - a, depth) if roof.shape == "hip" else depth if is_along else b - a
    rise = slope * span / (1 if roof.shape == "monoslope" else 2)
    if roof.shape == "monoslope" and not is_along:
        return [(a, 0), (b, rise), (b, 0)]
    inset = 0 if is_along and roof.shape != "hip" else span / 2
    return [(a, 0), (a + inset, rise), (b - inset, rise), (b, 0)]


class _Elevations:
    def __init__(self, result: Result, load: str) -> None:
        shell, self.result, self.load = result.project.shell, result, load
        self.stories: Sequence[Story] = result.project.building.levels
        self.roofs = [story.roof or (shell and shell.roof) or None for story in self.stories]
        extents = [_extent(story, axis) for story in self.stories for axis in AXES]
        rise = max((y for axis in AXES for _, y in _roof_outline(self.stories[-1], self.roofs[-1], axis)), default=0)
        height = math.fsum(story.height or 0 for story in self.stories) + rise
        self.scale = min(_WIDEST / max(end for _, end in extents), _TALLEST / height)
        # A story is drawn high enough for its labels.
        self.heights = [max((story.height or 0) * self.scale, _LEAST_STORY) for story in self.stories]
        self.ground = _TOP + rise * self.scale + math.fsum(self.heights)
        self.canvas = Canvas(self.ground + 30)

    def draw(self, axis: str, left: float) -> None:
        canvas, base, scale = self.canvas, self.ground, self.scale
        for story, roof, height in zip(self.stories, self.roofs, self.heights, strict=True):
            near, far = (left + at * scale for at in _extent(story, axis))
            top, labels = (
                base - height,
                Labels(self.result[story.id].results.get(self.load, {}), self.load, self.result.units),
            )
            canvas.box(near, top, far - near, height, PANEL)
            if outline := _roof_outline(story, roof, axis) if self._is_roofed(story, axis) else []:
                canvas.line(*((left + x * scale, top - y * scale) for x, y in outline), fill=_ROOF)
            if force := labels.one(f"derived_level_force_{axis}", "lb", "F"):
                canvas.arrow((left - 34, top), (left - 3, top))
                canvas.text(left - 38, top, force, "end", FORCE)
            if fits(shear := labels.one(f"derived_force_{axis}", "lb", "V"), far - near):
                canvas.text((near + far) / 2, top + height / 2, shear)
            else:
                canvas.text(far + 4, top + height / 2, shear, "start")
            base = top
        right = left + scale * max(_extent(story, axis)[1] for story in self.stories)
        canvas.line((left - 12, self.ground), (right + 12, self.ground), width=2)
        canvas.text((left + right) / 2, self.ground + 16, f"Along {axis}")

    def _is_roofed(self, story: Story, axis: str) -> bool:
        """A lower roof is drawn only where it shows as a band beside the story above."""
        if story is self.stories[-1]:
            return True
        roof, upper = self.roofs[self.stories.index(story)], self.stories[self.stories.index(story) + 1]
        is_wider = _extent(story, axis) != _extent(upper, axis)
        return bool(is_wider and roof and story.plan and is_along_ridge(roof, story.plan, axis))


def elevations(result: Result) -> Iterator[Figure]:
    stories = result.project.building.levels
    for load in result.project.derived if stories else ():
        if any(f"derived_force_{axis}" in result[stories[0].id].results.get(load, {}) for axis in AXES):
            drawing = _Elevations(result, load)
            for index, axis in enumerate(AXES):
                drawing.draw(axis, _MARGIN + index * WIDTH / 2)
            caption = f"Derived {load} forces for {result.method}: F at each level, and the story shear V."
            yield Figure(drawing.canvas.svg(caption), caption)
