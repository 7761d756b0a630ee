"""Which walls share a line, and which stand on which."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from shearcheck import limits
from shearcheck.errors import excerpt, suggest
from shearcheck.mechanics.chords import REACH, overlap
from shearcheck.model.fields import Element, Fault
from shearcheck.model.portal_frame import Panel, PortalFrame
from shearcheck.model.settings import LOADS
from shearcheck.model.story import Line, LoneLine, Story
from shearcheck.model.wall import CRIPPLE_HEIGHT, SLACK, Wall

Resisting = Wall | PortalFrame | Panel


@dataclass(eq=False)
class Row:
    """What stands side by side in one line of one story. A wall that is in no line has a row to itself."""

    members: list[Resisting] = field(default_factory=list)
    line: Line | LoneLine | None = None
    story: Story | None = None
    level: int | None = None
    mark: str | None = None
    over: list[Row] = field(default_factory=list)

    @property
    def walls(self) -> list[Wall]:
        return [member for member in self.members if isinstance(member, Wall)]

    @property
    def source(self) -> Story | LoneLine | None:
        """What gives its members their forces, unless each has its own."""
        if isinstance(self.line, LoneLine):
            return self.line
        return self.story if self.line and self.story and self.story.has_shear else None

    def is_in_plane(self, other: Row) -> bool:
        a, b = self.line, other.line
        if isinstance(a, Line) and isinstance(b, Line):
            return a.direction == b.direction and abs(a.at - b.at) <= REACH + SLACK
        return self.mark is not None and self.mark.casefold() == (other.mark or "").casefold()


def is_alike(a: Wall, b: Wall) -> bool:
    """Whether one can stand squarely on the other."""
    pairs = list(zip(a.segments, b.segments, strict=False))
    pairs += zip(a.starts, b.starts, strict=False) if a.is_located and b.is_located else ()
    pairs += [(a.position, b.position)] if a.position is not None and b.position is not None else []
    return len(a.segments) == len(b.segments) and all(abs(x - y) < SLACK for x, y in pairs)


def _is_on_a_foundation(upper: Wall, row: Row) -> bool:
    """As at a split level: it has anchor bolts, and positions show that no wall of the row is under it."""
    if not upper.sill_plate or (start := upper.position) is None:
        return False
    return all(
        wall.position is not None
        and not overlap((start, start + upper.length), (wall.position, wall.position + wall.length))
        for wall in row.walls
    )


def _why_unloaded(row: Row) -> str:
    if not row.story:
        return ""
    if not row.story.derived:
        return " To derive them, give site values with each story's weight, or wind_speed with a [building]."
    if row.line:
        return " Or take them off every wall of its story, which then hands out the derived forces."
    return " Or put it in one of its story's `lines`, which hand out the derived forces."


class Building:
    """Made from elements that are each valid. It holds only if it has no `faults`."""

    def __init__(self, elements: Sequence[tuple[str, Element]]) -> None:
        self.faults: list[Fault] = []
        self._paths: dict[str, tuple[str, int]] = {}
        counts: dict[str, int] = defaultdict(int)
        for kind, model in elements:
            self._paths[model.id], counts[kind] = (kind, counts[kind]), counts[kind] + 1
        self.members = {model.id: model for _, model in elements if isinstance(model, Resisting)}
        self.stories = {model.id: model for _, model in elements if isinstance(model, Story)}
        self.levels = [story for story in self.stories.values() if story.height]
        self.row_of: dict[str, Row] = {}
        self.lines: dict[tuple[str, str], Row] = {}
        # For each wall, those that stand on it; and for each of those, what it stands on.
        self.uppers: dict[str, list[Wall]] = defaultdict(list)
        self.bases: dict[str, list[Wall]] = defaultdict(list)
        self.rows: list[Row] = []
        self._list_lines([model for _, model in elements if isinstance(model, LoneLine)])
        self._place_members()
        if not self.faults:
            self._stack()
            self._check_loads()
            self._order_rows()

    def _fault(self, name: str, key: str, message: str) -> None:
        self.faults.append(((*self._paths[name], *filter(None, [key])), message))

    def level_of(self, story: Story) -> int | None:
        return next((number for number, other in enumerate(self.levels, 1) if other is story), None)

    def story_number(self, level: int) -> int:
        """Cripple walls make a level, and not a story."""
        return level - sum(1 <= low <= level for low in self._cripple_levels)

    @cached_property
    def _cripple_levels(self) -> list[int]:
        heights: dict[int, list[float]] = defaultdict(list)
        for row in self.rows:
            heights[row.level or 0] += (member.height for member in row.members)
        for number, story in enumerate(self.levels, 1):
            heights[number] = heights[number] or [story.height or 0.0]
        return [level for level, found in heights.items() if max(found) <= CRIPPLE_HEIGHT + SLACK]

    def _list_lines(self, lone: Sequence[LoneLine]) -> None:
        for story in self.stories.values():
            level = self.level_of(story)
            self.lines |= {(story.id, ln.id): Row([], ln, story, level, ln.id) for ln in story.lines}
        self.lines |= {("", line.id): Row([], line) for line in lone}
        for row in self.lines.values():
            for name in row.line.walls if row.line else ():
                self._join(self.members[name], row)
        for line in (line for line in lone if line.above):
            self.lines["", line.id].over.append(self.lines["", line.above or ""])

    def _join(self, member: Resisting, row: Row) -> None:
        row.members.append(member)
        self.row_of[member.id] = row

    def _place_members(self) -> None:
        marked: dict[tuple[str | None, str], Row] = {}
        for member in self.members.values():
            story, level = self._story_of(member)
            if listed := self.row_of.get(member.id):
                if member.line not in (None, listed.line and listed.line.id):
                    self._fault(member.id, "line", "Another line lists it among its walls. Correct one of the two.")
                if listed.story and story and story is not listed.story:
                    self._fault(member.id, "story", f"A line of story {excerpt(listed.story.id)} lists it.")
            elif not member.line:
                self._join(member, Row(story=story, level=level))
            elif row := self.lines.get((member.story or "", member.line)) or self.lines.get(("", member.line)):
                self._join(member, row)
            elif known := [line.id for owner in ([story] if story else self.stories.values()) for line in owner.lines]:
                hint = suggest(member.line, known) if story else "Give its story too."
                self._fault(member.id, "line", f"Its story has no line {excerpt(member.line)}. {hint}")
            else:
                new = Row(story=story, level=level, mark=member.line)
                self._join(member, marked.setdefault((member.story, member.line.casefold()), new))
            if member.story and isinstance((row := self.row_of.get(member.id, Row())).line, LoneLine):
                if row.mark and (row.story, row.level) != (story, level):
                    self._fault(member.id, "story", "Another wall of its line is in another story.")
                row.story, row.level, row.mark = story, level, row.line.id
        for row in marked.values():
            self._split_stacked(row)

    def _story_of(self, member: Resisting) -> tuple[Story | None, int | None]:
        if not (name := member.story):
            return None, None
        if story := self.stories.get(name):
            return story, self.level_of(story)
        if self.stories:
            self._fault(member.id, "story", f"There is no story {excerpt(name)}. {suggest(name, self.stories)}")
        elif name.isascii() and name.isdigit() and int(name) <= limits.STACKED_WALLS:
            return None, int(name)
        else:
            self._fault(member.id, "story", "Give the story's number from the ground up, or add a [[story]] for it.")
        return None, None

    def _split_stacked(self, row: Row) -> None:
        """Walls of one mark that stand on one another are not side by side. In a story, the lower is a cripple wall."""
        while True:
            ids = {wall.id for wall in row.walls}
            lower = {wall.id for wall in row.walls if ids.intersection(wall.above)}
            moved = lower if row.level is not None else ids & {name for wall in row.walls for name in wall.above}
            if not moved or moved == ids:
                return
            rest, row.members, row = row.members, [member for member in row.members if member.id not in moved], Row()
            for member in (member for member in rest if member.id in moved):
                self._join(member, row)

    def _stack(self) -> None:
        walls = {name: member for name, member in self.members.items() if isinstance(member, Wall)}
        for wall in walls.values():
            for name in dict.fromkeys(wall.above):
                self._stand(walls[name], wall)
        for name, bases in self.bases.items():
            # Walls under one wall are in one line, unless each is a typical copy of it.
            loose = [base for base in bases if not (row := self.row_of[base.id]).line and not row.mark]
            if len(loose) > 1 and not all(is_alike(base, walls[name]) for base in loose):
                self._merge([self.row_of[base.id] for base in loose])
        self.rows = list(dict.fromkeys([*self.lines.values(), *self.row_of.values()]))
        by_level: dict[int, list[Row]] = defaultdict(list)
        for row in self.rows:
            if row.level is not None and row.mark:
                by_level[row.level].append(row)
        for level, rows in by_level.items():
            for row in rows:
                row.over += [o for o in by_level.get(level + 1, ()) if row.is_in_plane(o) and o not in row.over]
        # A wall that is named in an `above` of another line stands there alone.
        named = {name: {self.row_of[base.id] for base in bases} for name, bases in self.bases.items()}
        for row in self.rows:
            for upper_wall in (wall for other in row.over for wall in other.walls if wall.id not in named):
                for wall in () if _is_on_a_foundation(upper_wall, row) else row.walls:
                    self._stand(upper_wall, wall)

    def _stand(self, upper: Wall, base: Wall) -> None:
        self.uppers[base.id].append(upper)
        self.bases[upper.id].append(base)

    def _merge(self, rows: Sequence[Row]) -> None:
        for member in [member for row in dict.fromkeys(rows) if row is not rows[0] for member in row.members]:
            self._join(member, rows[0])

    def loads_of(self, member: Resisting) -> tuple[str, ...]:
        source = self.row_of[member.id].source or member
        if isinstance(source, Story):
            return source.loads
        return tuple(load for load in LOADS if getattr(source, load) is not None)

    def _check_loads(self) -> None:
        for name, member in self.members.items():
            source, loads = self.row_of[name].source, self.loads_of(member)
            giver = "line" if isinstance(source, LoneLine) else "story"
            if source and any(getattr(member, load) is not None for load in LOADS):
                self._fault(name, "", f"A {giver} gives this wall its forces. Remove its own seismic and wind.")
            elif not source and not loads:
                self._fault(name, "", f"It has no load. Give seismic, wind or both.{_why_unloaded(self.row_of[name])}")
            if not isinstance(member, Wall):
                continue
            if source and member.choices:
                self._fault(name, "", "A wall that takes a line's force cannot have choices. Give it the weakest.")
            if member.wind_uplift and "wind" not in loads:
                self._fault(name, "wind_uplift", "The wall has no wind shear. Give one, even if it is zero.")
            for upper in self.uppers.get(name, ()):
                for load in (load for load in self.loads_of(upper) if loads and load not in loads):
                    message = f"Wall {excerpt(upper.id)} above carries {load} and this one has none. Give it here too."
                    self._fault(name, "above" if member.above else "", message)
        for lower, higher in pairwise(story for story in self.levels if story.has_shear):
            for load in (load for load in higher.loads if load not in lower.loads):
                self._fault(lower.id, "", f"The story above carries {load} and this one has none. Give it here too.")
        for row in self.lines.values():
            if isinstance(row.line, LoneLine) and not row.members:
                self._fault(row.line.id, "walls", "The line has no walls. Name them.")
            elif row.story and row.line and not row.members and (row.line.collector or row.line.sharing):
                self._fault(
                    row.story.id, "lines", f"Line {excerpt(row.mark)} has no walls for its collector or sharing."
                )
            elif isinstance(row.line, Line) and row.line.stiffness and row.members:
                self._fault(row.members[0].id, "line", "That line states a stiffness. Give it that or walls, not both.")

    def _order_rows(self) -> None:
        """From the top down. The walls of a story are solved together, so it is above or below another as a whole."""

        def tier(row: Row) -> str:
            return row.source.id if row.source else row.members[0].id

        rows = [row for row in self.rows if row.members]
        over: dict[str, list[str]] = {tier(row): [] for row in rows}
        for name, uppers in self.uppers.items():
            over[tier(self.row_of[name])] += (tier(self.row_of[upper.id]) for upper in uppers)
        for lower, upper in pairwise(self.levels):
            over.setdefault(lower.id, []).append(upper.id)
        heights: dict[str, int] = {}
        try:
            for name in TopologicalSorter(over).static_order():
                heights[name] = 1 + max((heights[upper] for upper in over.get(name, ())), default=0)
        except CycleError as error:
            cycle = error.args[1][::-1]
            within = [name for name in self.uppers if tier(self.row_of[name]) in cycle]
            name = next((name for name in within if getattr(self.members[name], "above", ())), cycle[0])
            self._fault(name, "above", f"The stack is a cycle: {' under '.join(cycle[:12])}. Remove one `above`.")
            return
        if tall := next((name for name, height in heights.items() if height > limits.STACKED_WALLS), None):
            self._fault(
                tall, "above" if tall in self.members else "", f"The stack has more than {limits.STACKED_WALLS} walls."
            )
        self.rows = sorted(rows, key=lambda row: heights[tier(row)])
