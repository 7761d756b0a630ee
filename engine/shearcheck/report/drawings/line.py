"""The elevation of a line through all its stories: stacked walls, chord forces and collector diagrams."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from shearcheck.model.building import Building, Resisting, Row
from shearcheck.model.wall import Wall
from shearcheck.report.drawings import members
from shearcheck.report.drawings.canvas import FORCE, INK, TIE, TONES, Canvas, Labels
from shearcheck.report.drawings.placing import Label
from shearcheck.result import Result

_LEFT, _WIDEST, _TALLEST, _LOWEST = 112, 520, 64, 30
_DIAGRAM, _HEAD, _FOOT, _SHADE = 13, 18, 30, "#e3ecf7"
# Its tiers from the top down, each with its rows.
Plane = list[list[Row]]


def planes(building: Building) -> list[Plane]:
    """The rows that stand on one another, where there is more to show than one wall."""
    under: dict[Row, list[Row]] = defaultdict(list)
    for row in building.rows:
        uppers = (building.row_of[upper.id] for wall in row.walls for upper in building.uppers.get(wall.id, ()))
        for upper in {*row.over, *uppers} - {row}:
            under[upper].append(row)
    tiers: dict[Row, int] = {}
    groups: dict[Row, list[Row]] = {}
    for row in reversed(building.rows):
        below = [other for other in under[row] if other in tiers]
        tiers[row] = 1 + max((tiers[other] for other in below), default=0)
        group = [*dict.fromkeys(joined for other in below for joined in groups[other]), row]
        groups |= dict.fromkeys(group, group)
    order = {name: index for index, name in enumerate(building.members)}
    found = sorted({id(g): g for g in groups.values()}.values(), key=lambda g: order[g[0].members[0].id])
    return [
        [[row for row in group if tiers[row] == tier] for tier in sorted({tiers[row] for row in group}, reverse=True)]
        for group in found
        if len(group) > 1 or group[0].line or len(group[0].members) > 1
    ]


def members_of(plane: Plane) -> list[Resisting]:
    return [member for tier in plane for row in tier for member in row.members]


def name_of(plane: Plane) -> str:
    marks = dict.fromkeys(filter(None, (row.line.id if row.line else row.mark for tier in plane for row in tier)))
    return f"Line {', '.join(marks)}" if marks else f"The stack under {members_of(plane)[0].id}"


class _Elevation:
    def __init__(self, result: Result, plane: Plane, load: str) -> None:
        self.result, self.load, self.text = result, load, Labels({}, load, result.units)
        self.tiers = [[member for row in tier for member in row.members] for tier in plane]
        self.starts = {m.id: at for tier in self.tiers for m, at in zip(tier, members.starts(tier), strict=True)}
        self.diagrams = [list(filter(None, map(self._diagram, tier))) for tier in plane]
        stops = [self.starts[m.id] + size for m in members_of(plane) for size in (0, m.length)]
        stops += (at for tier in self.diagrams for diagram in tier for at, _ in diagram)
        self.near, tallest = min(stops), max(member.height for member in members_of(plane))
        self.scale = min(_WIDEST / (max(stops) - self.near), 2 * _TALLEST / tallest)
        # Heights have a scale of their own, so that a long line's labels fit and a short one's page is not filled.
        self.rise = min(max(self.scale, _LOWEST / tallest), _TALLEST / tallest)
        self.peak = max((abs(force) for tier in self.diagrams for diagram in tier for _, force in diagram), default=0)
        self.canvas = Canvas(0)

    def x(self, feet: float) -> float:
        return _LEFT + (feet - self.near) * self.scale

    def _figures(self, member: Resisting) -> dict[str, Any]:
        return self.result[member.id].results.get(self.load, {})

    def _diagram(self, row: Row) -> list[tuple[float, float]]:
        found = [self._figures(member) for member in row.members]
        if any(m.position is None for m in row.members) or any("collector_forces" not in f for f in found):
            return []
        points = {
            at: force for f in found for at, force in zip(f["collector_positions"], f["collector_forces"], strict=True)
        }
        return [(min(f["collector_start"] for f in found), 0.0), *sorted(points.items())]

    def _collector(self, diagram: Sequence[tuple[float, float]], level: float) -> None:
        curve = [(self.x(at), level - _DIAGRAM * force / (self.peak or 1)) for at, force in diagram]
        self.canvas.line(*curve, (curve[-1][0], level), curve[0], color=TIE, fill=_SHADE)
        forces = [force for _, force in diagram]
        for force in sorted({max(forces), min(forces)}, key=abs, reverse=True):
            if abs(force) >= 1:
                x, y = curve[forces.index(force)]
                self.canvas.text(
                    x, y + (-8 if force > 0 else 8), self.text.quantity(abs(force), "lb"), color=TIE, slack=16
                )

    def _chords(self, member: Resisting) -> Iterator[tuple[float, float]]:
        """Each post's position and force, with tension positive."""
        found, start = self._figures(member), self.starts[member.id]
        if "post_positions" in found and "post_forces" in found and member.position is not None:
            yield from zip(found["post_positions"], found["post_forces"], strict=True)
        elif isinstance(member, Wall):
            for (at, size), force in zip(member.bodies, found.get("chord_forces", ()), strict=False):
                yield from ((start + at, force), (start + at + size, -force))

    def _member(self, member: Resisting, base: float) -> None:
        canvas, start, element = self.canvas, self.starts[member.id], self.result[member.id]
        left, width, top = self.x(start), member.length * self.scale, base - member.height * self.rise
        if isinstance(member, Wall) and member.type == "segmented" and member.openings:
            canvas.box(left, top, width, base - top, "#f6f7f8", "#9aa5b1")
        for at, size in member.bodies if isinstance(member, Wall) else [(0, member.length)]:
            canvas.box(
                self.x(start + at),
                top,
                size * self.scale,
                base - top,
                members.colors(element)[1],
                TONES[element.status],
            )
        if isinstance(member, Wall):
            for opening, at, size in zip(member.openings, member.starts, member.segments, strict=False):
                head = base - (opening.sill + opening.height) * self.rise
                canvas.box(
                    self.x(start + at + size),
                    head,
                    opening.width * self.scale,
                    opening.height * self.rise,
                    "#fff",
                    "#9aa5b1",
                )
        canvas.text(left + width / 2, top - 8, members.tag(element), color=TONES[element.status], slack=20)

    def _posts(self, tier: Sequence[Resisting], base: float) -> None:
        chords = sorted((chord for member in tier for chord in self._chords(member)), key=lambda chord: -abs(chord[1]))
        for at, force in (chord for chord in chords if abs(chord[1]) >= 1):
            x, (tail, tip) = self.x(at), (1, 11) if force > 0 else (11, 1)
            self.canvas.arrow((x, base + tail), (x, base + tip), width=1)
            text = f"{'T' if force > 0 else 'C'} {self.text.quantity(abs(force), 'lb').split()[0]}"
            self.canvas.either(*(Label(x, base + y, text, "middle", FORCE, False, 6) for y in (19, 30)))

    def draw(self, plane: Plane) -> Canvas:
        canvas, level = self.canvas, 2.0
        for rows, tier, diagrams in zip(plane, self.tiers, self.diagrams, strict=True):
            for diagram in diagrams:
                self._collector(diagram, level + _DIAGRAM + 12)
            if diagrams:
                canvas.text(_LEFT - 8, level + _DIAGRAM + 12, "Collector", "end", TIE)
                level += 2 * _DIAGRAM + 22
            top = level + _HEAD
            base = top + max(member.height for member in tier) * self.rise
            for member in tier:
                self._member(member, base)
            self._posts(tier, base)
            canvas.arrow((_LEFT - 44, top), (_LEFT - 6, top))
            forces = [self._figures(member).get("force") for member in tier]
            shear = None if None in forces else math.fsum(filter(None, forces))
            canvas.text(_LEFT - 8, top + 13, self.text.quantity(shear, "lb", "V"), "end", FORCE)
            story = rows[0].story.id if rows[0].story else f"Story {rows[0].level}" if rows[0].level is not None else ""
            canvas.text(_LEFT - 8, top + 27, members.short(story), "end", INK)
            level = max(base, top + 28) + _FOOT + 6
        canvas.height = level + 2
        return canvas


def draw(result: Result, plane: Plane, load: str) -> Canvas:
    return _Elevation(result, plane, load).draw(plane)
