"""Resolve the story and line of each wall in a wall list."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from shearcheck.errors import excerpt, suggest
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.keys import Keys, normalize_mark
from shearcheck.readers.elements.directions import split_lines
from shearcheck.readers.elements.levels import Level, get_level_name, has_basement, number_levels, parse_level
from shearcheck.readers.elements.names import Names
from shearcheck.readers.elements.project_frame import ProjectFrame
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ParseIssue, ReadingLog
from shearcheck.readers.tables.rows import Row

LOAD_PATH = ("hold-down", "anchorage")


@dataclass
class WallPosition:
    """A wall's story and line. `keys` go into its entry, and `source` is the id of its force source.

    `issues` prevent positioning it; they also apply to the walls that can be under it.
    """

    level: Level | None = None
    story: str = ""
    number: int | None = None
    line: str = ""
    source: str = ""
    keys: Keys = field(default_factory=dict)
    issues: list[ParseIssue] = field(default_factory=list)


class WallPositions:
    """Positions by row. `unstacked` is the level to query if the list has several and no stacking data."""

    def __init__(
        self, rows: Sequence[Row], names: Names, frame: ProjectFrame, vocabulary: Vocabulary, log: ReadingLog
    ) -> None:
        self.frame, self.vocabulary, self.log = frame, vocabulary, log
        # The levels in titles that an answer says to ignore.
        self.ignored: set[Level] = set()
        split_lines(rows, self._normalize_line, log, LOAD_PATH)
        self.by_row = {row: WallPosition(self._parse_level(row)) for row in rows}
        self.others = {name: self._get_member_position(name, table) for name, table in frame.members.items()}
        levels = {position.level.name: position.level for position in reversed(self.by_row.values()) if position.level}
        has_above = any("above" in row.keys for row in rows)
        self.has_lines = any("line" in row.keys or names.get_id(row) in frame.listed for row in rows)
        is_beside_stories = any(position.number for position in self.others.values())
        self.is_layered = len(levels) > 1 or len(frame.stories) > 1 or is_beside_stories
        # A wall with no level may be over or under the others of its line.
        self.is_layered |= (
            self.has_lines and bool(levels) and not all(position.level for position in self.by_row.values())
        )
        is_ordered = self.has_lines and len(frame.numbers) == len(frame.stories)
        self.unstacked = list(levels.values())[-1] if len(levels) > 1 and not (has_above or is_ordered) else None
        self.numbers = number_levels(levels)
        if is_beside_stories and has_basement(levels):
            self.numbers = {}  # A basement would move the numbers that the project file's walls go by.
        self.is_stacked = (self.has_lines or has_above) and self.is_layered and not self.unstacked
        self._marks = {
            self._normalize_line(position.line): position.line for position in self.others.values() if position.line
        }
        for row, position in self.by_row.items():
            self._resolve_position(row, position, frame.listed.get(names.get_id(row)))

    def _parse_level(self, row: Row) -> Level | None:
        level = parse_level(row, set(map(normalize_mark, self.frame.stories)), self.vocabulary)
        if not level or "story" in row.keys:
            return level
        answer = self.log.apply_answer("note", level.text, level.place)
        if not answer:
            self.ignored.add(level)
        return Level(answer, level.place, get_level_name(answer, self.vocabulary)) if answer else level

    def _get_member_position(self, name: str, table: Keys) -> WallPosition:
        story, line = self.frame.listed.get(name, ("", str(table.get("line", ""))))
        story = story or str(table.get("story", ""))
        return WallPosition(
            None, story, self.frame.get_story_number(story), line, self.frame.get_force_source(story, line)
        )

    def _strip_line_prefix(self, line: str) -> str:
        """Return `line` without a leading word such as GRID."""
        first = next(iter(tokenize(line, self.vocabulary)), None)
        return (line.removeprefix(first.text).strip(" .:-") if first and first.kind == "line" else "") or line

    def _normalize_line(self, line: str) -> str:
        return "".join(self._strip_line_prefix(line).casefold().split())

    def _resolve_story(self, level: Level) -> str:
        stories = self.frame.stories
        if not stories:
            return str(self.numbers.get(level.name, ""))
        matches = [name for name in stories if name.casefold() == level.text.casefold()]
        matches = matches or [name for name in stories if get_level_name(name, self.vocabulary) == level.name]
        return matches[0] if len(matches) == 1 else ""

    def _query_story(self, row: Row, level: Level | None) -> ParseIssue:
        if not level:
            row.add_missing_issue(
                self.log, "No story is given. Which story are these walls in?", LOAD_PATH, breaks=False
            )
            return row.issues[-1]
        if stories := list(self.frame.stories):
            prompt, answers = "The project file has no story of this name. Which is it?", stories[:6]
        else:
            prompt, answers = "Which story is this, counted from the ground up?", ["Level 1", "Level 2", "Level 3"]
        column = self.log.headings.get(level.place)
        text = row.texts.get(level.place, level.text)
        issue = ParseIssue(level.place, text, prompt, LOAD_PATH, False, "cell" if column else "note", column, answers)
        row.issues.append(self.log.add_issue(issue))
        return row.issues[-1]

    def _resolve_line(self, row: Row, position: WallPosition) -> str:
        text, frame = row.keys["line"], self.frame
        story_lines = frame.lines.get(position.story, {})
        known: Collection[str] = [*story_lines, *frame.standalone_lines]
        if matches := [name for name in known if name == text] or [
            n for n in known if self._normalize_line(n) == self._normalize_line(text)
        ]:
            return str(matches[0])
        if story_lines or (
            frame.standalone_lines and not any(key.startswith(("force.", "unit_shear.")) for key in row.keys)
        ):
            prompt = f"The project file has no line {excerpt(text)} for this wall. {suggest(text, known)}"
            location, column = row.locations_by_key["line"], self.log.headings.get(row.locations_by_key["line"])
            issue = ParseIssue(
                location, row.texts[location], prompt, (*LOAD_PATH, "forces"), False, "cell", column, [*known][:6]
            )
            row.issues.append(self.log.add_issue(issue))
            position.issues.append(row.issues[-1])
            return ""
        return self._marks.setdefault(self._normalize_line(text), self._strip_line_prefix(text))

    def _resolve_position(self, row: Row, position: WallPosition, listed: tuple[str, str] | None) -> None:
        frame = self.frame
        if position.level and (frame.stories or not self.unstacked):
            position.story = self._resolve_story(position.level)
        elif not position.level and listed:
            position.story = listed[0]
        elif not position.level and len(frame.stories) == 1 and "line" in row.keys:
            position.story = next(iter(frame.stories))
        position.number = frame.get_story_number(position.story)
        is_lone = self._normalize_line(row.keys.get("line", "")) in map(
            self._normalize_line, frame.standalone_lines
        ) or (listed and not listed[0])
        is_needed = self.is_stacked or (frame.stories and (position.level or "line" in row.keys))
        is_placed_otherwise = not position.level and (is_lone or ("above" in row.keys and "line" not in row.keys))
        if is_needed and not (position.story or is_placed_otherwise):
            position.issues.append(self._query_story(row, position.level))
        position.line = (
            self._resolve_line(row, position)
            if "line" in row.keys and not position.issues
            else listed[1]
            if listed
            else ""
        )
        keys = {"story": position.story, "line": position.line if "line" in row.keys and not position.issues else ""}
        position.keys = {key: value for key, value in keys.items() if value}
        position.source = frame.get_force_source(*listed or (position.story, position.keys.get("line", "")))
        if position.issues and "line" in row.keys and not frame.stories and not frame.standalone_lines:
            position.line = self._marks.setdefault(
                self._normalize_line(row.keys["line"]), self._strip_line_prefix(row.keys["line"])
            )
        if position.level and position.story and position.story != position.level.text:
            self.log.add_remark(position.level.place, f"This is story {position.story}.")

    def query_stacking(self, row: Row) -> None:
        if not self.unstacked or self.unstacked in self.ignored:
            return
        prompt = (
            "The walls are on several levels. Which stand on which? Add a column headed Line or Above, or if none "
            "does, answer to ignore this one."
        )
        name, location, _ = self.unstacked
        if location in self.log.headings:
            row.issues.append(self.log.add_column_issue(location, prompt, LOAD_PATH[:1], [IGNORE]))
        else:
            row.issues.append(
                self.log.add_issue(ParseIssue(location, name, prompt, LOAD_PATH[:1], subject="note", answers=[IGNORE]))
            )
