"""Carry the chords of each wall down to the walls that it stands on.

A wall that stands squarely on one like it is linked body to body, and their moments add. Any other has a node for each
post. A chord comes down on a post as a landing; a wall whose position is not known comes down as a burden.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import cast

from shearcheck.checks.hardware_layout import with_hold_down
from shearcheck.checks.layout import Layout, Subject
from shearcheck.mechanics.chords import REACH, Base, Landing, can_stand_on_posts, descend, overlap
from shearcheck.model.building import Row, is_alike
from shearcheck.model.story import Line
from shearcheck.model.wall import SLACK, Wall
from shearcheck.rulebook.scope import Inputs, Node

_SIDES = ("left", "right")
# From the best to the worst.
_SUPPORTS = ("wall", "opening", "perhaps nothing", "nothing")
# Between the segments of a wall that does not list its openings. Any gap would do.
_NOMINAL_GAP = 4.0


def is_placed(wall: Wall) -> bool:
    return wall.position is not None and wall.is_located


def _base(wall: Wall, starts: Sequence[float]) -> Base:
    segments = [(start, start + length) for start, length in zip(starts, wall.segments, strict=False)]
    bodies = segments if wall.type == "segmented" else [(segments[0][0], segments[-1][1])]
    return Base(segments, [end for body in bodies for end in body])


def _starts(wall: Wall, offset: float = 0.0) -> list[float]:
    if wall.is_located:
        return [offset + start for start in wall.starts]
    return list(accumulate((length + _NOMINAL_GAP for length in wall.segments), initial=offset))


def _could_stand_on_posts(upper: Wall, wall: Wall) -> bool:
    chords, posts = (_base(each, _starts(each)).posts for each in (upper, wall))
    if upper.is_located and wall.is_located:
        return can_stand_on_posts(chords, posts)
    remaining = iter(length for _, length in wall.bodies)
    return all(any(abs(length - other) <= REACH for other in remaining) for _, length in upper.bodies)


class Stacks:
    """`squares` has the walls that each wall stands squarely on, and `offset` the rows under a wall with no support."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.building = layout, layout.project.building
        self.squares: dict[str, list[Wall]] = defaultdict(list)
        self.unsupported: set[str] = set()
        self._lowest = min((row.level for row in self.building.rows if row.level is not None), default=0)
        self._places: dict[Node, float | None] = {}
        for row in self.building.rows:
            self._carry(row)
        for row in self.building.rows:
            for wall in (wall for wall in row.walls if wall.id not in self.building.bases):
                if self._is_raised(row) and not wall.sill_plate and self._is_described_below(row):
                    for post in self._posts(layout.subjects[wall.id]):
                        self._set_support(wall, post, "nothing")
            for member in row.members:
                for subject in layout.variants(member.id):
                    subject.node.inputs["is_raised"] = self._is_raised(row) and not getattr(member, "sill_plate", None)
        self._list_levels()

    def _list_levels(self) -> None:
        """A wall with no support needs the walls of its story and of the one below, to compare their shears."""
        levels: dict[int | None, list[Node]] = defaultdict(list)
        for row in (row for row in self.building.rows if row.level is not None and self.unsupported):
            for wall in row.walls:
                self.layout.subjects[wall.id].is_linked = True
                levels[row.level].append(self.layout.node_of(wall))
        for name in self.unsupported:
            if (level := self.building.row_of[name].level) is not None:
                raised = [node for node in levels[level] if node.inputs["is_raised"]]
                for subject in self.layout.variants(name):
                    subject.node.parts |= {"story_walls": raised, "lower_walls": levels[level - 1]}

    def _is_raised(self, row: Row) -> bool:
        return (row.level or 0) > self._lowest or any(row in other.over for other in self.building.lines.values())

    def _is_described_below(self, row: Row) -> bool:
        """A line that only states its stiffness may well have walls."""
        below = (other for other in self.building.lines.values() if row in other.over)
        return not any(isinstance(other.line, Line) and not other.members for other in below)

    def _carry(self, row: Row) -> None:
        building = self.building
        uppers = list({upper.id: upper for wall in row.walls for upper in building.uppers.get(wall.id, ())}.values())
        for wall in row.walls:
            if wall.wind_uplift or "roof_line" in self.layout.node_of(wall).links:
                for subject in self.layout.variants(wall.id):
                    self._by_ends(subject)
        bases = {upper.id: [wall for wall in row.walls if wall in building.bases[upper.id]] for upper in uppers}
        placed = [upper for upper in uppers if self._is_known(upper) and all(map(is_placed, bases[upper.id]))]
        loose = [upper for upper in uppers if upper not in placed]
        arrivals: dict[str, list[tuple[Node, Landing]]] = defaultdict(list)
        burdens: dict[str, list[Wall]] = defaultdict(list)
        over: dict[str, list[Wall]] = defaultdict(list)
        for upper in placed:
            walls = [wall for wall in row.walls if is_placed(wall)]
            geometry = [_base(wall, _starts(wall, wall.position or 0.0)) for wall in walls]
            reached = self._descend(upper, _starts(upper, upper.position or 0.0), walls, geometry, arrivals)
            for wall, base in zip(walls, geometry, strict=True):
                extent = (upper.position or 0.0, (upper.position or 0.0) + upper.length)
                if wall.id in reached or overlap(extent, (base.posts[0], base.posts[-1])):
                    over[wall.id].append(upper)
                    self.squares[upper.id] += [wall] if is_alike(upper, wall) else []
                elif upper.id in wall.above and not any(upper.id in w.above for w in walls if w.id in reached):
                    self._say(wall, misplaced=upper.id)
        for upper in loose:
            twins = self.squares[upper.id] = self._twins(upper, loose, bases)
            for wall in twins or bases[upper.id]:
                over[wall.id].append(upper)
                if twins:
                    self._say(wall, is_taken_square=True)
                    starts = _starts(upper if upper.is_located else wall)
                    self._descend(upper, starts, [wall], [_base(wall, starts)], arrivals)
                else:
                    burdens[wall.id].append(upper)
        for upper in uppers:
            for subject in self.layout.variants(upper.id):
                subject.node.inputs["is_upper"] = subject.is_linked = True
        for wall in (wall for wall in row.walls if wall.id in over):
            for subject in self.layout.variants(wall.id):
                self._receive(subject, over[wall.id], arrivals[wall.id], burdens[wall.id], bases)
            if named := next((u for u in over[wall.id] if not self._lines_agree(row, building.row_of[u.id])), None):
                self._say(wall, misplaced=named.id)

    def _lines_agree(self, row: Row, upper: Row) -> bool:
        """Stories with no height may each have an origin of their own."""
        if row.level is None or upper.level is None:
            return True
        return upper.level == row.level + 1 and (not row.mark or not upper.mark or row.is_in_plane(upper))

    def _say(self, wall: Wall, **inputs: str | bool) -> None:
        for subject in self.layout.variants(wall.id):
            subject.node.inputs |= inputs

    def _is_known(self, wall: Wall) -> bool:
        """Whether it has a position, and so has every chord that it brings down."""
        posts = self.layout.subjects[wall.id].node.parts.get("posts", ())
        return is_placed(wall) and all(self._places[post] is not None for post in posts)

    def _twins(self, upper: Wall, loose: Sequence[Wall], bases: dict[str, list[Wall]]) -> list[Wall]:
        """The walls that it stands squarely on. Every wall under it must have a twin, and like ones pair in order."""
        alike = [wall for wall in bases[upper.id] if is_alike(upper, wall)]
        rivals = [other for other in loose if any(wall in bases[other.id] and is_alike(other, wall) for wall in alike)]
        is_paired = all(any(is_alike(other, wall) for other in loose) for wall in bases[upper.id])
        if not alike or not is_paired or len(rivals) not in (1, len(alike)):
            return []
        return alike if len(rivals) == 1 else [alike[rivals.index(upper)]]

    def _descend(
        self,
        upper: Wall,
        starts: Sequence[float],
        walls: Sequence[Wall],
        geometry: Sequence[Base],
        arrivals: dict[str, list[tuple[Node, Landing]]],
    ) -> set[str]:
        """Add where its chords land to `arrivals`, placed from the left end of each wall. Give the walls reached."""
        reached, ends = set(), _base(upper, starts).posts
        for index, post in enumerate(self._posts(self.layout.subjects[upper.id])):
            if index < len(ends):
                over, landings = descend(ends[index], index % 2, geometry)
            elif (place := self._places[post]) is not None:
                over, landings = descend(starts[0] + place, None, geometry)
            else:
                over, landings = "wall", [Landing(0, float("nan"), None, 1.0)]
            self._set_support(upper, post, over)
            for landing in (landing for landing in landings if landing.share > SLACK):
                wall = walls[landing.base]
                arrivals[wall.id].append((post, landing._replace(at=landing.at - geometry[landing.base].posts[0])))
                reached.add(wall.id)
        return reached

    def _set_support(self, wall: Wall, post: Node, over: str) -> None:
        """A chord that two lines could carry keeps the worse of the two."""
        index = self._posts(self.layout.subjects[wall.id]).index(post)
        for subject in self.layout.variants(wall.id):
            inputs = self._posts(subject)[index].inputs
            inputs["stands_over"] = max(over, cast("str", inputs.get("stands_over", over)), key=_SUPPORTS.index)
        self.unsupported |= {wall.id} if over == "nothing" else set()

    def _posts(self, subject: Subject) -> list[Node]:
        """The ends of its bodies from the left, then any inner posts."""
        node, wall = subject.node, subject.model
        if "posts" not in node.parts:
            node.parts["posts"] = []
            ends = iter(_base(wall, _starts(wall)).posts)
            for body in node.parts["bodies"]:
                for side in _SIDES:
                    label = f"{body.label}, {side} end" if body.label else f"{side.title()} end"
                    post = body.links[f"{side}_end"] = self._post(subject, label, side, next(ends))
                    post.links["body"] = body
                    if (segment := body.links.get("segment")) and side in segment.links:
                        post.links["jamb_of"] = segment.links[side]
        return cast("list[Node]", node.parts["posts"])

    def _post(self, subject: Subject, label: str, side: str, place: float | None) -> Node:
        inputs: Inputs = {"side": side}
        if place is not None and subject.model.is_located:
            inputs["at"] = (subject.model.position or 0.0) + place
        post = self.layout.part(subject, "post", label, inputs)
        cast("list[Node]", subject.node.parts["posts"]).append(post)
        self._places[post], post.parts["landings"] = place, []
        return post

    def _inner_post(self, subject: Subject, place: float | None) -> Node:
        inner = [post for post in self._posts(subject) if post.inputs["side"] == "inner"]
        for post in inner:
            known = self._places[post]
            if known is place or (known is not None and place is not None and abs(known - place) < 10 * SLACK):
                return post
        post = self._post(subject, f"Inner post {len(inner) + 1}", "inner", place)
        if name := subject.model.inner_hold_down:
            post.links["anchor"] = with_hold_down(self.layout, subject, name)
        return post

    def _by_ends(self, subject: Subject) -> list[Node]:
        subject.node.inputs["by_ends"] = True
        return self._posts(subject)

    def _receive(
        self,
        subject: Subject,
        uppers: Sequence[Wall],
        arrivals: Sequence[tuple[Node, Landing]],
        burdens: Sequence[Wall],
        bases: dict[str, list[Wall]],
    ) -> None:
        layout, node, wall = self.layout, subject.node, subject.model
        node.parts["uppers"] = [layout.node_of(upper) for upper in uppers]
        above = node.links["above"] = node.parts["uppers"][0]
        is_square = len(uppers) == 1 and wall in self.squares[uppers[0].id]
        is_plain = not (node.inputs["by_ends"] or above.inputs["by_ends"])
        if is_square and is_plain and len(above.parts["bodies"]) == len(node.parts["bodies"]):
            for body, upper_body in zip(node.parts["bodies"], above.parts["bodies"], strict=True):
                body.links["upper"] = upper_body
            return
        posts = self._by_ends(subject)
        for source, landing in arrivals:
            place = landing.at if landing.at == landing.at else None
            post = posts[landing.post] if landing.post is not None else self._inner_post(subject, place)
            inputs: Inputs = {"share": landing.share, "is_square": _is_same_body(source, post)}
            label = f"{post.label}, from {source.owner} ({source.label.lower()})"
            arrived = layout.part(subject, "landing", label, inputs, post=post, upper=source)
            cast("list[Node]", post.parts["landings"]).append(arrived)
        node.parts["burdens"] = list(self._burdens(subject, burdens, bases))
        spare = len(posts) - sum(len(layout.node_of(upper).parts["posts"]) for upper in burdens)
        if burdens and not all(
            len(self._posts(layout.subjects[upper.id])) == 2 * len(upper.bodies)
            and (spare >= 0 or len(bases[upper.id]) > 1)
            and any(_could_stand_on_posts(upper, base) for base in bases[upper.id])
            for upper in burdens
        ):
            self._inner_post(subject, None)

    def _burdens(self, subject: Subject, uppers: Sequence[Wall], bases: dict[str, list[Wall]]) -> Iterator[Node]:
        for upper in uppers:
            under = bases[upper.id]
            is_longer = len(under) == 1 and under[0].is_located and upper.length > under[0].length + 2 * REACH
            for post in self._posts(self.layout.subjects[upper.id]):
                self._set_support(upper, post, "perhaps nothing" if is_longer else "wall")
            inputs: Inputs = {"base_length": math.fsum(length for wall in under for _, length in wall.bodies)}
            yield self.layout.part(subject, "burden", f"From {upper.id}", inputs, upper=self.layout.node_of(upper))


def _is_same_body(upper: Node, lower: Node) -> bool:
    """Whether the two posts are the same end of bodies of one length."""
    a, b = (post.links.get("body") for post in (upper, lower))
    lengths = [cast("float", body.inputs["length"]) for body in (a, b) if body]
    return len(lengths) == 2 and upper.inputs["side"] == lower.inputs["side"] and abs(lengths[0] - lengths[1]) < SLACK
