"""Runs of text: numbered, wrapped, and in one column or more."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import get_center, get_x_overlap, get_y_overlap, unite_boxes
from shearcheck.readers.pdf.phrases import Phrase
from shearcheck.readers.pdf.text_roles import SCALE, get_note_marker, is_caption, is_label
from shearcheck.readers.pdf.view import View

_BARE_MARKER = re.compile(
    r"\(?(?:\w{1,2}|[IVX]+)[.):]|\d\d?(?:\.\w\w?)?|\[\w\]|[*†‡•·–-]+|\^\{.{1,4}\}|notes?:", re.IGNORECASE
)
_UNFINISHED = re.compile(r"(?:[,&@-]|\b(?:and|or|at|of|to|with|w/|the|for|be|shall|where|not|in|on))$", re.IGNORECASE)
_PLAIN_LABEL = re.compile(r"(?:foot)?notes?\b", re.IGNORECASE)
# What stands after a tab in a list of labels and values.
_VALUE = re.compile(
    r"[=:].*|[\d.]+ ?[a-z%]{0,3}\b.{0,20}|[A-F]\b.{0,12}|I[IV]*|(?:no\.|#) ?\d.*|.*\b(?:fir|df|hf|spf|pine)\b.*",
    re.IGNORECASE,
)
_ENTRY = re.compile(r".*(?:\.{4}.*|(?<![A-Z]\.N\.) ?= ?[\w.]{1,6})")
_NAME = re.compile(r"SW-?\w{1,2}|[A-Z]{1,2}-?\d\w?|[A-Z][\w ./]{2,30}:")
_STARTS_ENTRY = re.compile(r"(?:[A-Z][\w ./-]{1,24}: \S|SW-?\w{1,2} ?[-=])")
_STRIP_HEIGHT = 12


@dataclass(eq=False)
class TextLine:
    """If the line is a label and its value, `tab_index` is the index of the value's first phrase."""

    phrases: list[Phrase]
    tab_index: int = 0

    @cached_property
    def box(self) -> Box:
        return unite_boxes(phrase.box for phrase in self.phrases)

    @cached_property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)

    @property
    def size(self) -> float:
        return self.phrases[-1].size

    @property
    def has_bare_number(self) -> bool:
        """Whether it starts with a number in a symbol or in a column of its own, which has no full stop."""
        return len(self.phrases) > 1 and self.phrases[0].text.isdigit() and len(self.phrases[0].text) < 3

    @cached_property
    def marker(self) -> str | None:
        return self.phrases[0].text if self.has_bare_number else get_note_marker(self.text)

    @property
    def is_prose(self) -> bool:
        return len(self.text.split()) > 3

    @property
    def is_entry(self) -> bool:
        """Whether it is a label and its value, parted by a tab, a row of dots or an equals sign."""
        return bool(self.tab_index or _ENTRY.fullmatch(self.text))

    def is_nested_in(self, lead_in: TextLine) -> bool:
        """Whether it belongs under `lead_in`: it is indented, or only one of the two has a marker."""
        indent = (self.box[0] - lead_in.box[0]) / self.size
        is_flush_item = lead_in.marker is None and lead_in.text.endswith(":") and not self.text.endswith(":")
        return indent > 0.5 or (indent > -0.5 and is_flush_item)


def _append_phrase(line: TextLine, phrase: Phrase, view: View) -> bool:
    """Add `phrase` to `line` and return True, if it goes on from it. A marker or a label reaches across a tab."""
    last = line.phrases[-1]
    gap = (phrase.box[0] - last.box[2]) / phrase.size
    is_marker = len(line.phrases) == 1 and bool(_BARE_MARKER.fullmatch(last.text))
    starts_note = get_note_marker(phrase.text) is not None or is_label(phrase.text)
    max_gap = 6 if is_marker and not starts_note else 0.5 if starts_note else 1.7
    # A numbered note may begin with a footnote's own marker.
    max_gap = 3 if is_marker and re.match(r"[*†‡(]", phrase.text) else max_gap
    is_value = (
        not starts_note and len(phrase.words) < 7 and len(last.words) < 10 and bool(_VALUE.fullmatch(phrase.text))
    )
    is_value = is_value and bool(re.search("[A-Za-z=:]", last.text))
    # A mark in its symbol, or a label with its colon, stands apart from its description.
    is_name = len(line.phrases) == 1 and _NAME.fullmatch(last.text) and not starts_note and gap < 12
    is_value = is_value or bool(is_name and re.search(r"\d", phrase.text) and len(phrase.words) > 1)
    is_alike = is_marker or 0.7 < phrase.size / last.size < 1.4 or (is_value and 0.5 < phrase.size / last.size < 2)
    if not is_alike or not -1 < gap < (30 if is_value else max_gap):
        return False
    dividers = view.vertical.iter_crossed(get_center(phrase.box)[1], last.box[2], phrase.box[0])
    if not is_marker and gap > 0 and any(rule.end - rule.start > 4 * phrase.size for rule in dividers):
        return False
    line.tab_index = line.tab_index or len(line.phrases) * (gap >= max_gap)
    line.phrases.append(phrase)
    return True


def build_text_lines(phrases: Iterable[Phrase], view: View) -> list[TextLine]:
    """Join `phrases` into lines, from the top down. Columns stay apart."""
    strips: dict[int, list[TextLine]] = defaultdict(list)
    for phrase in sorted(phrases, key=lambda phrase: phrase.box[0]):
        (_, top, _, bottom), strip = phrase.box, int(phrase.box[3] // _STRIP_HEIGHT)
        level = [
            line
            for index in (strip - 1, strip, strip + 1)
            for line in strips[index]
            if get_y_overlap(box := line.phrases[-1].box, phrase.box) > 0.45 * min(bottom - top, box[3] - box[1])
        ]
        nearest = max(level, key=lambda line: line.phrases[-1].box[2], default=None)
        if not (nearest and _append_phrase(nearest, phrase, view)):
            strips[strip].append(TextLine([phrase]))
    return sorted((line for lines in strips.values() for line in lines), key=lambda line: (line.box[3], line.box[0]))


def is_next_marker(marker: str | None, earlier: Sequence[TextLine]) -> bool:
    """Whether `marker` is the next number or letter after those of the `earlier` lines."""
    markers = {line.marker for line in earlier} if marker else {marker}
    if not marker or marker in markers:
        return False
    return (str(int(marker) - 1) if marker.isdecimal() else chr(ord(marker[0]) - 1)) in markers


class TextFlow:
    """`lines` are those of the view that no table holds, from the top down, and `tables` are the tables' frames."""

    def __init__(self, view: View, lines: Sequence[TextLine], tables: Sequence[Box]) -> None:
        self.view, self.lines, self.tables = view, lines, tables
        self._bottoms = [line.box[3] for line in lines]

    def has_table_between(self, upper: Box, lower: Box) -> bool:
        return any(upper[3] - 1 < box[1] < lower[1] and get_x_overlap(box, lower) > 0 for box in self.tables)

    def is_over_table(self, line: TextLine) -> bool:
        return any(
            0 <= box[1] - line.box[3] < 2.5 * line.size and get_x_overlap(box, line.box) > 0 for box in self.tables
        )

    def _is_underlined(self, line: TextLine) -> bool:
        (left, _, right, bottom), em = line.box, line.size
        rules = self.view.horizontal.iter_crossed((left + right) / 2, bottom - 0.1 * em, bottom + 0.6 * em)
        return any(abs(rule.end - right) < em and left - em < rule.start < left + 5 * em for rule in rules)

    def _is_section_title(self, line: TextLine) -> bool:
        is_short = len(line.text.split()) < 8 and not line.tab_index and bool(re.search("[A-Za-z]{4}", line.text))
        is_numeral = re.match(r"(?:[IVX]{2,4}|\d\d?\.0+|DIVISION \d+|SECTION \d+)\W+\D+$", line.text)
        return is_short and not _PLAIN_LABEL.match(line.text) and bool(is_numeral or self._is_underlined(line))

    def has_heading(self, lines: Sequence[TextLine]) -> bool:
        """Whether the first of the `lines` of a column is the heading of the others."""
        first, *rest = lines
        is_label_alone = (is_label(first.text) or first.text.endswith(":")) and len(first.text.split()) < 6
        is_over_list = not first.is_prose and any(line.marker in ("1", "a") for line in rest[:1])
        if first.is_entry or not re.search("[A-Za-z]{3}", first.text):
            return False
        is_heading = first.marker is None and (is_label_alone or is_over_list)
        return bool(rest) and (is_heading or self._is_section_title(first) or first.size > 1.12 * rest[0].size)

    def _starts_block(self, line: TextLine, column: Sequence[TextLine], is_under_heading: bool) -> bool:
        """Whether `line` is a heading or a title, which ends the `column` above it."""
        last = column[-1]
        em, is_apart = last.size, line.box[1] - last.box[3] > 0.9 * last.size
        if line.size < 0.8 * em and not is_under_heading:
            return True
        if not is_under_heading and (
            line.size > 1.2 * em or (is_apart and line.marker != "1" and self._is_section_title(line))
        ):
            return True
        return line.marker is None and (
            (is_caption(line.text) and (is_apart or line.size > 1.1 * em))
            or (is_apart and is_label(line.text) and not _PLAIN_LABEL.match(line.text))
            or (is_apart and self.is_over_table(line))
            or bool(SCALE.fullmatch(line.text))
        )

    def read_column(
        self, first: TextLine, taken: Collection[TextLine], earlier: Sequence[TextLine] = ()
    ) -> list[TextLine]:
        """Return `first` and the lines that go on under it, but for those `taken`. Its markers may follow `earlier`."""
        column, (left, _, right, _) = [first], first.box
        is_label_first = is_label(first.text) and not first.is_prose
        for line in islice(self.lines, bisect_left(self._bottoms, first.box[3]), None):
            last, em = column[-1], column[-1].size
            gap = (line.box[1] - last.box[3]) / em
            if gap > 7:
                break
            if line.box[0] > right + 7 * em or line.box[2] < left - 3.5 * em or line in taken or line is first:
                continue
            # The words of justified text, and the columns of a list, stand anywhere in the width of the block.
            is_within = len(column) > 2 and gap < 1 and left < line.box[0] and line.box[2] < right + em
            if line.box[3] < last.box[3] + 0.4 * em:
                column += [line] * (is_within and line.box[0] > last.box[2])
                continue
            is_under_label = is_label_first and last is first
            is_centered = abs(get_center(line.box)[0] - get_center(last.box)[0]) < em
            is_aligned = -3.5 * em < line.box[0] - left < 7 * em
            if not (is_aligned or is_centered or is_within or (is_under_label and line.box[0] < left < line.box[2])):
                continue
            is_next = is_next_marker(line.marker, [*earlier, *column])
            restarts = line.marker == "1" and gap > 1.2 and any(other.marker == "1" for other in column)
            max_gap = (
                7 if is_next else 3.5 if is_under_label or line.marker is not None else 2.4 if line.is_prose else 1.5
            )
            if (
                gap > max_gap
                or (restarts and not last.text.endswith(":"))
                or self.has_table_between(last.box, line.box)
            ):
                break
            if not is_next and self._starts_block(line, column, is_under_label):
                break
            column.append(line)
            left, right = min(left, line.box[0]), max(right, line.box[2])
        return column

    def _find_next_column(self, notes: Sequence[TextLine], taken: Collection[TextLine], span: Box) -> TextLine | None:
        """Return the first line of a column to the right, where the numbers go on or which is within `span`."""
        box, em = unite_boxes(line.box for line in notes), notes[-1].size
        nearby = [
            line
            for line in self.lines
            if line not in taken
            and notes[-1].box[0] + 8 * em < line.box[0] < max(box[2] + 30 * em, span[2])
            and box[1] - 2 * em < line.box[1] < box[3] + em
        ]
        start = next((line for line in nearby if is_next_marker(line.marker, notes)), None)
        if not start:
            under = (line for line in nearby if line.box[2] < span[2] + 2 * em and line.box[1] < box[1] + 2.5 * em)
            return next(
                (line for line in under if line.is_prose and line.marker != "1" and not is_caption(line.text)), None
            )
        for line in reversed(nearby):
            if 0 < start.box[1] - line.box[3] < 1.5 * em and abs(line.box[0] - start.box[0]) < 5 * em:
                start = line
        # The next number may also stand in the middle of another list.
        is_first = start.marker not in ("1", "a")
        return start if is_first and start.box[1] < box[1] + 4 * em and not is_label(start.text) else None

    def read_notes(self, first: TextLine, taken: Collection[TextLine], span: Box) -> list[TextLine]:
        """Return the notes that start at `first`, through all their columns."""
        notes = self.read_column(first, taken)
        while start := self._find_next_column(notes, {*taken, *notes}, span):
            notes += self.read_column(start, {*taken, *notes}, notes)
        return notes


def _continues_paragraph(lines: Sequence[TextLine], index: int, paragraph: Sequence[TextLine]) -> bool:
    line, first, last = lines[index], paragraph[0], paragraph[-1]
    em, word = line.size, line.phrases[0].words[0]
    if get_y_overlap(last.box, line.box) > 0.5 * em and line.box[0] > last.box[2]:
        return True
    if first.tab_index and not line.tab_index and line.marker is None and not line.text.endswith(":"):
        # A description wraps under itself.
        value = first.phrases[first.tab_index]
        return len(value.words) > 3 and abs(line.box[0] - value.box[0]) < em and line.box[1] - last.box[3] < em
    if line.tab_index or last.tab_index or (line.is_entry and last.is_entry) or "...." in last.text:
        return False
    if _STARTS_ENTRY.match(line.text) and line.box[0] < first.box[0] + 0.6 * em:
        return False
    right = max(other.box[2] for other in lines if abs(other.box[0] - last.box[0]) < 5 * em or other is last)
    was_full = last.box[2] + word.right - word.left + 2 * em > right
    is_below = get_y_overlap(last.box, line.box) < 0 < line.box[1] - last.box[3] < 1.5 * em
    hangs = is_below and first.marker is not None and line.box[0] > first.box[0] + 0.6 * em
    is_bare_label = is_label(last.text) and len(paragraph) == 1 and ":" not in last.text
    is_open = not last.text.endswith((".", ":")) and not is_bare_label
    if line.marker is None:
        runs_on = is_open and (was_full or bool(_UNFINISHED.search(last.text)))
        is_item = bool(re.match(r"\d\d?\.\w\w?\.? [A-Z]{3}", line.text)) and not runs_on
        hangs = hangs and not is_item and not last.text.endswith(":")
        return not is_label(line.text) and (hangs or runs_on or (line.box[1] < last.box[1] and is_open))
    # A wrapped line may start with a count, as in (2) 2x STUDS.
    is_count = line.text.startswith("(")
    is_listed = (is_next_marker(line.marker, lines[:index]) and not is_count) or line.marker in ("a", "")
    is_other_style = is_count and first.marker is not None and not first.text.startswith("(")
    return is_open and not is_listed and line.marker.isdigit() and (is_other_style or (hangs and was_full))


def group_paragraphs(lines: Sequence[TextLine]) -> list[list[TextLine]]:
    """Return each note of `lines` with the lines that it wraps on to."""
    paragraphs: list[list[TextLine]] = []
    for index, line in enumerate(lines):
        if paragraphs and _continues_paragraph(lines, index, paragraphs[-1]):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([line])
    return paragraphs
