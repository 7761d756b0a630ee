"""The part of a project that a change to one element can reach."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from shearcheck.checks.books import declared_inputs
from shearcheck.checks.elements import lay_out
from shearcheck.checks.layout import Layout
from shearcheck.errors import InputError
from shearcheck.model.building import Row
from shearcheck.model.project import ELEMENTS, REMARKS, Project, build_project
from shearcheck.rulebook.book import Rulebook

Data = dict[str, Any]


class Extract(NamedTuple):
    """The data of a project, and the place in it of each element that counts.

    Where it `cuts_stories`, a wall that does not count stands for the rest of each story.
    """

    data: Data
    places: dict[str, tuple[str, int]]
    cuts_stories: bool = False


def reads_whole_stories(layout: Layout, names: Iterable[str]) -> bool:
    """As a wall with no support does, to compare the shear of its story with that of the one below."""
    return any("story_walls" in layout.subjects[name].node.parts for name in names)


class Reach:
    def __init__(self, project: Project, book: Rulebook, method: str) -> None:
        self._project, self._book, self._method, self._building = project, book, method, project.building
        self._settings = {key: value for key, value in project.data.items() if key not in (*REMARKS, *ELEMENTS)}
        self._models = {model.id: model for _, model in project.elements}
        self._places: dict[str, tuple[str, int]] = {}
        counts: dict[str, int] = defaultdict(int)
        for kind, model in project.elements:
            self._places[model.id], counts[kind] = (kind, counts[kind]), counts[kind] + 1
        self._extracts: dict[Row, Extract] = {}

    @cached_property
    def whole(self) -> Extract:
        return Extract({key: value for key, value in self._project.data.items() if key not in REMARKS}, self._places)

    def of(self, name: str) -> Extract:
        if not self._is_linked(name):
            return self._extract([name])
        if self._is_all_one:
            return self.whole
        if (row := self._building.row_of[name]) not in self._extracts:
            rows = self._joined(row)
            stand_ins = [name for tallest, name in self._tallest if tallest not in rows]
            has_levels = any(found.level is not None for found in rows)
            extract = self._extract(self._names(rows), stand_ins if has_levels else ())
            extract = extract._replace(cuts_stories=has_levels) if self._is_valid(extract) else self.whole
            self._extracts |= dict.fromkeys(rows, extract)
        return self._extracts[row]

    def _is_valid(self, extract: Extract) -> bool:
        """Otherwise every change would be refused, and it would seem that there is no remedy."""
        try:
            build_project(extract.data, str, declared_inputs(self._project.rule_sets))
        except InputError:
            return False
        return True

    def _is_linked(self, name: str) -> bool:
        building = self._building
        if not (row := building.row_of.get(name)):
            return False
        is_stacked = name in building.uppers or name in building.bases or row.level is not None
        has_collector = getattr(self._models[name], "collector", None)
        return bool(is_stacked or row.line or row.story or len(row.members) > 1 or has_collector)

    @cached_property
    def _is_all_one(self) -> bool:
        """A story shares its force among all its walls, and hands it to the story below."""
        if self._building.stories or self._project.derived:
            return True
        # A wall that takes a line's force could not stand apart for its story.
        if self._tallest and self._building.lines:
            return True
        return bool(self._tallest) and reads_whole_stories(
            lay_out(self._project, self._book, self._method), self._places
        )

    @cached_property
    def _tallest(self) -> list[tuple[Row, str]]:
        """Of each numbered story. These settle which is the lowest, and which are of cripple walls."""
        levels: dict[int, list[tuple[float, str]]] = defaultdict(list)
        for row in self._building.rows:
            if row.level is not None:
                levels[row.level] += ((member.height, member.id) for member in row.members)
        return [(self._building.row_of[name], name) for _, name in map(max, levels.values())]

    @cached_property
    def _neighbours(self) -> dict[Row, list[Row]]:
        building, found = self._building, defaultdict[Row, list[Row]](list)
        for row in building.rows:
            uppers = (building.row_of[upper.id] for wall in row.walls for upper in building.uppers.get(wall.id, ()))
            for other in (*row.over, *uppers):
                found[row].append(other)
                found[other].append(row)
        return found

    def _joined(self, row: Row) -> set[Row]:
        rows, waiting = {row}, [row]
        while waiting:
            fresh = set(self._neighbours[waiting.pop()]) - rows
            rows |= fresh
            waiting += fresh
        return rows

    def _names(self, rows: Iterable[Row]) -> Iterator[str]:
        for holder in (holder for row in rows for holder in (*row.members, row.line) if holder):
            yield holder.id
            if (collector := getattr(holder, "collector", None)) and collector.connection:
                yield collector.connection

    def _extract(self, names: Iterable[str], stand_ins: Iterable[str] = ()) -> Extract:
        data, places, apart = dict(self._settings), dict[str, tuple[str, int]](), set(stand_ins)
        for name in sorted({*names, *apart}, key=self._places.__getitem__):
            kind, index = self._places[name]
            entry, entries = self._project.data[kind][index], data.setdefault(kind, [])
            places |= {} if name in apart else {name: (kind, len(entries))}
            entries.append(_standing_apart(entry) if name in apart else entry)
        return Extract(data, places)


def _standing_apart(entry: Data) -> Data:
    return {key: value for key, value in entry.items() if key not in ("above", "line", "collector")}
