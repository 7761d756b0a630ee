"""Parse Location and Remarks cells: a wall's story, line and stack, and a hold-down's rod and post."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from shearcheck.errors import excerpt
from shearcheck.locations import SourceLocation
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.hold_downs import parse_remark
from shearcheck.readers.cells.keys import Keys, normalize_mark
from shearcheck.readers.elements.levels import find_level, get_level_name, parse_level
from shearcheck.readers.elements.wall_positions import LOAD_PATH
from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.token_patterns import filter_kinds
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ParseIssue, ReadingLog, describe_keys
from shearcheck.readers.tables.rows import Row

_MAX_TEXT_LENGTH = 300


class _RemarkParser:
    def __init__(self, rows: Sequence[Row], vocabulary: Vocabulary, log: ReadingLog) -> None:
        self.vocabulary, self.log = vocabulary, log
        self.rows_by_mark: dict[str, list[Row]] = defaultdict(list)
        for row in (row for row in rows if row.mark):
            self.rows_by_mark[normalize_mark(row.mark)].append(row)

    def _add_issue(self, location: SourceLocation, text: str, prompt: str, *rows: Row) -> None:
        issue = self.log.add_issue(
            ParseIssue(location, text, prompt, LOAD_PATH, False, "cell", self.log.headings[location], [IGNORE])
        )
        for row in rows:
            row.issues.append(issue)

    def _extract_line(self, text: str) -> tuple[str, Keys]:
        for token in filter_kinds(tokenize(text, self.vocabulary), "line")[:1]:
            if match := re.search(rf"\b{re.escape(token.text)}[ .:]+([A-Za-z]{{0,2}}[\d.]*'?)(?=$|[ ,;)])", text):
                return text.replace(match[0], " ").strip(" ,;/-@()"), {"line": match[1]} if match[1] else {}
        return text, {}

    def read_position(self, row: Row, location: SourceLocation, text: str, *, is_location: bool) -> bool:
        """Add the story and line in `text` to `row`. Return whether `text` contains nothing else."""
        rest, keys = self._extract_line(text[:_MAX_TEXT_LENGTH])
        is_consumed = not (rest.isdigit() or get_level_name(rest, self.vocabulary).startswith("?"))
        row_level, story = (
            parse_level(row, (), self.vocabulary),
            rest if is_consumed else find_level(rest, self.vocabulary),
        )
        if is_consumed and row_level and row_level.name != get_level_name(rest, self.vocabulary):
            prompt = f"The wall's story is also given as {excerpt(row_level.text)}. Which holds?"
            self._add_issue(location, text, prompt, row)
            return True
        if story and not row_level:
            # A remark may speak of another story than the wall's own. Taken whole, it is asked about.
            keys["story"] = story if is_consumed or is_location else rest[:100]
        if (story or row_level) and (is_consumed or is_location or not rest):
            keys = {key: value for key, value in keys.items() if key not in row.keys}
        else:
            keys.pop("line", None)
        row.update(keys)
        row.locations_by_key |= dict.fromkeys(keys, location)
        if is_location or is_consumed:
            self.log.replace_reading(location, text, describe_keys(keys))
        return is_consumed

    def _are_stacked(self, row: Row, other: Row) -> bool:
        """Return whether the table's columns already relate `row` and `other` vertically."""
        if any(
            normalize_mark(a.mark) in normalize_mark(b.keys.get("above", "")) for a, b in ((row, other), (other, row))
        ):
            return True
        levels = {level.name for wall in (row, other) if (level := parse_level(wall, (), self.vocabulary))}
        return (
            len(levels) == 2
            and "line" in row.keys
            and normalize_mark(row.keys["line"]) == normalize_mark(other.keys.get("line"))
        )

    def read_stack(self, row: Row, location: SourceLocation, text: str) -> bool:
        """Record the wall that `text` puts above or below `row`. Return whether `text` contains nothing else."""
        words, hints = text[:_MAX_TEXT_LENGTH].rstrip(".").split(), self.vocabulary.hints
        for index in range(1, min(len(words), 5)):
            start, matches = (
                get_spelling(" ".join(words[:index])),
                self.rows_by_mark.get(normalize_mark(" ".join(words[index:])), []),
            )
            if len(matches) == 1 and matches[0] is not row and start in hints["stands_on"] + hints["carries"]:
                upper, lower = (row, matches[0]) if start in hints["stands_on"] else (matches[0], row)
                lower.update({"above": "; ".join(filter(None, (lower.keys.get("above"), upper.mark)))})
                lower.locations_by_key.setdefault("above", location)
                self.log.replace_reading(location, text, f"{upper.mark} stands on {lower.mark}")
                return True
        if self.vocabulary.has_hint(text, "stands_on", "carries", "stacked"):
            words = re.findall(r"[\w'-]+(?:\.\d+)?", text[:_MAX_TEXT_LENGTH])
            marks = [*words, *map(" ".join, pairwise(words))]
            mentioned = (
                other for mark in marks for other in self.rows_by_mark.get(normalize_mark(mark), ()) if other is not row
            )
            if others := [other for other in mentioned if not self._are_stacked(row, other)]:
                self._add_issue(
                    location, text, "Which of these walls stands on which? Say so in an Above column.", row, *others
                )
        return False

    def read_hardware(self, row: Row, location: SourceLocation, text: str) -> bool:
        """Add the rod and post in `text` to `row`. Return False if `text` says more, or contradicts the row."""
        keys = parse_remark(text[:_MAX_TEXT_LENGTH], self.vocabulary)
        if not keys or any(row.keys.get(key, value) != value for key, value in keys.items()):
            return False
        row.update(keys)
        row.locations_by_key = dict.fromkeys(keys, location) | row.locations_by_key
        self.log.replace_reading(location, text, describe_keys(keys))
        return True


def apply_remarks(rows: Sequence[Row], vocabulary: Vocabulary, log: ReadingLog) -> None:
    """Apply the locations and remarks of `rows`, and remove each remark that is fully parsed."""
    hold_downs, rows = ([row for row in rows if row.kind == kind] for kind in ("hold_down", "wall"))
    parser = _RemarkParser(rows, vocabulary, log)
    for row in hold_downs:
        row.remarks = [remark for remark in row.remarks if not parser.read_hardware(row, *remark)]
    for row in rows:
        for location, text in row.location_cells:
            parser.read_position(row, location, text, is_location=True)
        row.remarks = [remark for remark in row.remarks if not parser.read_position(row, *remark, is_location=False)]
    for row in rows:
        for location, text in row.location_cells:
            parser.read_stack(row, location, text)
        row.remarks = [remark for remark in row.remarks if not parser.read_stack(row, *remark)]
