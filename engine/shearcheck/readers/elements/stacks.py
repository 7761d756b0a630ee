"""Resolve which walls stand on which, and propagate the issues of walls that cannot be positioned."""

import re
from collections import defaultdict

from shearcheck.errors import excerpt
from shearcheck.mechanics.chords import REACH
from shearcheck.model.wall import SLACK
from shearcheck.readers.cells.keys import STANDS_ON, get_magnitude, normalize_mark
from shearcheck.readers.elements.levels import is_upstairs
from shearcheck.readers.elements.names import Names
from shearcheck.readers.elements.wall_positions import LOAD_PATH, WallPosition, WallPositions
from shearcheck.readers.reading_log import ParseIssue, ReadingLog
from shearcheck.readers.tables.rows import Row

_HOLD_DOWN = ("hold-down",)
_NAME_SEPARATOR = re.compile(r"(?i)[,;&+]|\band\b")


class Stacks:
    """Vertical links between walls. `above` maps each name in a row's Above cell to its candidate rows."""

    def __init__(self, positions: WallPositions, names: Names, log: ReadingLog) -> None:
        self.positions, self.frame, self.names, self.log = positions, positions.frame, names, log
        self.rows_by_mark: dict[str, list[Row]] = defaultdict(list)
        for row in positions.by_row:
            for name in {normalize_mark(row.mark), normalize_mark(names.get_id(row))}:
                self.rows_by_mark[name].append(row)
        self.above = {row: self._resolve_above(row) for row in positions.by_row if "above" in row.keys}
        self.uppers = {upper for cell in self.above.values() for candidates in cell.values() for upper in candidates}
        all_positions = (*positions.by_row.values(), *positions.others.values())
        self.lowest = 1 if self.frame.stories else min((p.number for p in all_positions if p.number), default=0)
        self._placeholder_rows: dict[str, Row] = {}

    def _resolve_above(self, row: Row) -> dict[str, list[Row]]:
        text = str(row.keys["above"])
        # Normalized, "1, 2" would be the mark 12.
        is_single_name = text in self.frame.walls or any(
            text.casefold() in (other.mark.casefold(), self.names.get_id(other).casefold())
            for other in self.rows_by_mark.get(normalize_mark(text), ())
        )
        pieces = [text] if is_single_name else [piece.strip() for piece in _NAME_SEPARATOR.split(text) if piece.strip()]
        return {name: self._find_upper_rows(name, self.positions.by_row[row]) for name in pieces or [text]}

    def _find_upper_rows(self, name: str, position: WallPosition) -> list[Row]:
        """Return the rows marked `name`, narrowed to the story above `position` on its line if several match."""
        candidates = self.rows_by_mark.get(normalize_mark(name), [])
        if len(candidates) > 1 and position.number:
            positioned = ((row, self.positions.by_row[row]) for row in candidates)
            return [
                row
                for row, upper in positioned
                if upper.number == position.number + 1 and self._is_in_line(upper, position)
            ] or candidates
        return candidates

    def get_bases(self, row: Row) -> tuple[bool, ...]:
        """Return each possible value of whether `row` stands on wood. An upper wall with no support given has both."""
        position = self.positions.by_row[row]
        if base := row.keys.get(STANDS_ON):
            if base == "concrete" and row in self.uppers:
                row.add_issue(self.log, STANDS_ON, "An Above cell puts this wall on another. Which holds?", LOAD_PATH)
            return (base == "wood",)
        if row in self.uppers or (position.number or 0) > self.lowest or self._is_carried(row, position):
            return (True,)
        if position.level and is_upstairs(position.level):
            return (True,) if position.source else (True, False)
        return (False,)

    def _is_carried(self, row: Row, position: WallPosition) -> bool:
        """Return whether an `above` key in the project file names `row` or its line."""
        walls = ((table.get("above"), self.names.get_id(row)) for table in self.frame.walls.values())
        lines = ((table.get("above"), position.source) for table in self.frame.standalone_lines.values())
        return any(name == above or (isinstance(above, list) and name in above) for above, name in (*walls, *lines))

    def list_upper_ids(self, row: Row) -> list[str]:
        """Return the ids in the Above cell of `row` that are walls of the project."""
        cell = self.above.get(row, {})
        ids = [
            self.names.get_id(candidates[0])
            for candidates in cell.values()
            if len(candidates) == 1 and not candidates[0].is_broken
        ]
        return list(dict.fromkeys([*ids, *(name for name in cell if not cell[name] and name in self.frame.walls)]))

    def _is_in_line(self, a: WallPosition, b: WallPosition) -> bool:
        """Return whether `a` and `b` can be in one vertical plane."""
        first, second = (self.frame.get_line(position.story, position.line) for position in (a, b))
        if first and second:
            apart = abs((get_magnitude(first.get("at")) or 0) - (get_magnitude(second.get("at")) or 0))
            return first.get("direction") == second.get("direction") and apart <= REACH + SLACK
        return not (a.line and b.line) or a.line.casefold() == b.line.casefold()

    def _can_carry(self, position: WallPosition, upper: WallPosition) -> bool:
        if self.frame.standalone_lines.get(position.source, {}).get("above") == upper.source:
            return True
        is_lower = (position.number or 0) < upper.number > self.lowest if upper.number else True
        return self.positions.is_stacked and is_lower and self._is_in_line(position, upper)

    def _shares_force(self, position: WallPosition, other: WallPosition) -> bool:
        """Return whether the share of story or line shear at `position` can depend on `other`."""
        is_unresolved = bool(other.issues) and not other.source and other.story in ("", position.story)
        return bool(position.source) and (position.source == other.source or is_unresolved)

    def _propagate_issues(self, row: Row) -> None:
        """Add issues to the walls that can be under `row` or share its force, when it is invalid or unpositioned."""
        source_position, mark = self.positions.by_row[row], row.mark or "(nothing)"
        is_by_line = row not in self.uppers and (self.positions.has_lines or bool(source_position.issues))

        def list_issues(position: WallPosition) -> list[ParseIssue]:
            issues: list[ParseIssue] = []
            if is_by_line and self._can_carry(position, source_position):
                prompt = "This wall is left out, and may stand on others. What does it bring down?"
                issues += source_position.issues or [
                    self.log.add_issue(ParseIssue(row.location, mark, prompt, LOAD_PATH))
                ]
            if self._shares_force(position, source_position):
                prompt = "This wall is left out, so others took its part of the shear. What is that part?"
                issues.append(self.log.add_issue(ParseIssue(row.location, mark, prompt, ("forces", *_HOLD_DOWN), True)))
            return issues

        for other, position in self.positions.by_row.items():
            if other is not row and not other.is_broken:
                other.issues += (issue for issue in list_issues(position) if issue not in other.issues)
        for name, position in self.positions.others.items():
            if issues := list_issues(position):
                placeholder = self._placeholder_rows.setdefault(name, Row("wall", row.location, row.table))
                placeholder.issues += issues
                self.frame.placeholder_rows[placeholder] = name

    def _query_above(self, row: Row) -> None:
        for name, candidates in self.above[row].items():
            if not (len(candidates) == 1 and not candidates[0].is_broken) and (
                candidates or name not in self.frame.walls
            ):
                reason = {0: "is not in the list", 1: "could not be read"}.get(len(candidates), "is more than one wall")
                row.add_issue(
                    self.log,
                    "above",
                    f"The wall above, {excerpt(name)}, {reason}. What does it bring down?",
                    _HOLD_DOWN,
                )

    def raise_questions(self) -> None:
        """Raise the questions on stacking. Call it after every row is validated."""
        positions = self.positions
        for row, position in positions.by_row.items():
            if row in self.above and not row.is_broken:
                self._query_above(row)
            elif not row.is_broken:
                positions.query_stacking(row)
            is_named = row in self.uppers or (row in self.above and position.number == self.lowest)
            if (
                positions.is_stacked
                and positions.has_lines
                and not (position.line or position.issues or is_named or row.is_broken)
            ):
                prompt = "The wall has no line. Which walls stand on it, and on which does it stand?"
                position.issues.append(row.add_issue(self.log, "line", prompt, LOAD_PATH))
        seen: set[tuple[object, ...]] = set()
        for row, position in positions.by_row.items():
            if not (row.is_broken or position.issues) or not (
                positions.is_stacked or self.frame.stories or self.frame.standalone_lines
            ):
                continue
            # One question serves all the omitted walls of a line, so that a list of bad rows stays short.
            if (key := (position.story, position.line, row in self.uppers, row.is_broken, *position.issues)) in seen:
                continue
            seen.add(key)
            self._propagate_issues(row)
