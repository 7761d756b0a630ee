"""The title and the notes that belong to a table, among all else that is near it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    contains_point,
    expand_box,
    get_center,
    get_x_overlap,
    get_y_overlap,
    unite_boxes,
)
from shearcheck.readers.pdf.phrases import Phrase, group_lines
from shearcheck.readers.pdf.text_blocks import TextFlow, TextLine, is_next_marker
from shearcheck.readers.pdf.text_roles import SCALE, get_subject, get_token_kinds, is_caption, is_label
from shearcheck.readers.pdf.view import TableRegion

_PLAIN_LABEL = re.compile(r"(?:(?:schedule|table|typical|typ\.?) )?(?:foot ?)?notes?\b", re.IGNORECASE)


@dataclass(eq=False)
class Schedule:
    """A table with its text. Each of `possible_notes` may be its own. `labels` name a detail and its scale."""

    table: TableRegion
    titles: list[TextLine] = field(default_factory=list)
    notes: list[TextLine] = field(default_factory=list)
    labels: list[TextLine] = field(default_factory=list)
    possible_notes: list[list[TextLine]] = field(default_factory=list)

    @property
    def lines(self) -> list[TextLine]:
        return [*self.titles, *self.notes, *self.labels]

    @property
    def phrases(self) -> list[Phrase]:
        return [*self.table.phrases, *(phrase for line in self.lines for phrase in line.phrases)]

    @property
    def box(self) -> Box:
        return unite_boxes([self.table.frame, *(line.box for line in [*self.titles, *self.notes])])

    @property
    def title(self) -> str:
        texts = [line.text for line in self.titles]
        return next((text for text in texts if is_caption(text)), next(filter(get_subject, texts), "".join(texts[:1])))


class TitleAndNoteFinder:
    def __init__(self, flow: TextFlow) -> None:
        self.flow, self.taken = flow, set[TextLine]()

    def _iter_free_lines(self) -> Iterator[TextLine]:
        return (line for line in self.flow.lines if line not in self.taken)

    def _move_lines(self, target: list[TextLine], lines: Sequence[TextLine]) -> None:
        target += lines
        self.taken.update(lines)

    def _list_framed_lines(self, table: TableRegion) -> list[TextLine]:
        return [
            line
            for line in self._iter_free_lines()
            for box in table.annexes
            if contains_point(box, get_center(line.box))
            if box not in table.drawings or line.marker in ("1", "a") or is_label(line.text) or is_caption(line.text)
        ]

    def _is_under_another(self, line: TextLine, own_box: Box) -> bool:
        others = (
            box
            for box in self.flow.tables
            if get_x_overlap(box, line.box) > 0 and not contains_point(box, get_center(own_box))
        )
        return any(-1 < line.box[1] - box[3] < 3 * line.size for box in others)

    def find_title(self, schedule: Schedule) -> None:
        table, em = schedule.table, schedule.table.em
        box = table.box
        for annex in table.annexes:
            if phrases := [
                p
                for p in self.flow.view.iter_phrases_in(annex)
                if p.angle in (90, 270) and annex[3] - annex[1] > annex[2] - annex[0]
            ]:
                line = TextLine([phrase for row in group_lines(phrases) for phrase in row])
                (schedule.titles if is_caption(line.text) else schedule.notes).append(line)
        self._move_lines(schedule.titles, [line for line in self._list_framed_lines(table) if line.box[3] < box[1] + 1])
        if any(is_caption(line.text) for line in schedule.titles):
            return
        top, crossed_lines = table.frame[1], list[TextLine]()
        lines_above = [
            line
            for line in self._iter_free_lines()
            if get_center(line.box)[1] < top and get_x_overlap(line.box, expand_box(box, em)) > 0
        ]
        for line in reversed(lines_above[-30:]):
            if top - line.box[3] > (2.5 if crossed_lines else 4.5) * max(em, line.size) or self.flow.has_table_between(
                line.box, box
            ):
                break
            crossed_lines.insert(0, line)
            top = min(top, line.box[1])
            is_title = is_caption(line.text) or (line.size > 1.15 * em and bool(get_subject(line.text)))
            if is_title and (len(crossed_lines) < 4 or get_subject(line.text)):
                # Some offices put each title under its table.
                if self._is_under_another(line, box) and table.frame[1] - line.box[3] > 3 * line.size:
                    return
                beside = [
                    other
                    for other in lines_above
                    if other not in crossed_lines and get_y_overlap(other.box, line.box) > 0
                ]
                wrapped = [
                    o
                    for o in lines_above
                    if 0 < line.box[1] - o.box[3] < 0.8 * o.size and abs(o.size - line.size) < 0.1
                ]
                lines = [*(wrapped if line.size > 1.15 * em else ()), *crossed_lines, *beside]
                start = next((i for i, e in enumerate(lines) if is_label(e.text) or e.marker is not None), len(lines))
                schedule.titles[:0] = lines[:start]
                self.taken.update(lines)
                schedule.notes += lines[start:]
                return
        near = [
            line for line in crossed_lines[-1:] if table.frame[1] - line.box[3] < 2 * line.size and line.marker is None
        ]
        self._move_lines(schedule.titles, [line for line in near if line.size > 1.1 * em or get_subject(line.text)])

    def _find_title_below(self, schedule: Schedule, max_gap: float) -> None:
        if any(is_caption(line.text) for line in schedule.titles):
            return
        box = schedule.box
        for line in self._iter_free_lines():
            is_near = (
                schedule.table.box[3] - 1 < line.box[1] < box[3] + max_gap * line.size
                and get_x_overlap(line.box, box) > 0
            )
            if is_near and is_caption(line.text) and not self.flow.has_table_between(schedule.table.box, line.box):
                is_framed = contains_point(box, get_center(line.box))
                if is_framed or not self.flow.is_over_table(line) or line.box[1] - box[3] < line.size:
                    self._move_lines(schedule.titles, [line])
                    self._find_title_labels(schedule, line)
                return

    def _find_title_labels(self, schedule: Schedule, title: TextLine) -> None:
        """Take the number, the scale and any second line of a `title` under its table, as a detail has them."""
        for line in [
            line
            for line in self._iter_free_lines()
            if contains_point(expand_box(title.box, 4 * title.size), line.box[:2])
        ]:
            is_under = 0 < line.box[1] - title.box[3] < 1.5 * title.size and get_x_overlap(line.box, title.box) > 0
            if SCALE.fullmatch(line.text) or re.fullmatch(r"[A-Z]{0,2}[-.\d]{0,5}", line.text):
                self._move_lines(schedule.labels, [line])
            elif is_under and line.marker is None and not (is_label(line.text) or is_caption(line.text)):
                self._move_lines(schedule.titles, [] if self.flow.is_over_table(line) else [line])

    def _is_own_label(self, line: TextLine, schedule: Schedule) -> bool:
        subject = get_subject(line.text.partition(":")[0])
        return bool(_PLAIN_LABEL.match(line.text)) or (
            bool(subject) and subject in (get_subject(schedule.title) or subject)
        )

    def find_notes_below(self, schedule: Schedule) -> None:
        table, em = schedule.table, schedule.table.em
        self._find_title_below(schedule, 2.5)
        for line in self._list_framed_lines(table):
            if line not in self.taken and (line.is_prose or line.marker is not None or is_label(line.text)):
                self._move_lines(schedule.notes, self.flow.read_notes(line, self.taken, table.frame))
        box = unite_boxes([schedule.box, *(line.box for line in schedule.labels)])
        span = (table.frame[0] - em, box[1], table.frame[2], box[3])
        below = [
            line for line in self._iter_free_lines() if line.box[1] > box[3] - 1 and get_x_overlap(line.box, span) > 0
        ]
        below = [line for line in below if line.box[0] > span[0] - 6 * em and line.box[1] < box[3] + 10 * em]
        for line in sorted(below, key=lambda line: (round((line.box[1] - below[0].box[1]) / (2 * em)), line.box[0])):
            gap = (line.box[1] - box[3]) / max(em, line.size)
            is_nearest = not any(o.box[3] < line.box[1] and get_x_overlap(o.box, line.box) > 0 for o in below)
            if not is_nearest or self.flow.has_table_between(box, line.box) or is_caption(line.text):
                continue
            if is_label(line.text):
                is_own = self._is_own_label(line, schedule)
                is_general = re.match(r"(?i)(?:general|additional|\w+ing) notes", line.text) and not re.match(
                    r"(?i)footing|framing", line.text
                )
                belongs, may_belong = is_own or (bool(is_general) and gap < 3), False
            elif line.marker is not None:
                belongs, may_belong = gap < 5 or is_next_marker(line.marker, schedule.notes), line.is_prose
            else:
                is_plain = line.size < 1.2 * em and not self.flow.is_over_table(line) and not SCALE.fullmatch(line.text)
                belongs, may_belong = (
                    is_plain and gap < (2.8 if line.is_prose else 1.5),
                    is_plain and line.is_prose and gap < 5 and abs(line.box[0] - table.frame[0]) < 3 * em,
                )
            if belongs:
                self._move_lines(schedule.notes, self.flow.read_notes(line, self.taken, table.frame))
                break
            if may_belong:
                schedule.possible_notes.append(self.flow.read_column(line, self.taken))
        self._find_notes_under_footnotes(schedule)
        self._find_title_below(schedule, 6)
        self._move_lines(
            schedule.notes, [line for line in self._list_framed_lines(table) if not SCALE.fullmatch(line.text)]
        )
        self._move_lines(schedule.labels, self._list_framed_lines(table))

    def _find_notes_under_footnotes(self, schedule: Schedule) -> None:
        """Add the labelled notes that stand under the unlabelled ones which `schedule` has."""
        if not schedule.notes or any(is_label(line.text) for line in schedule.notes):
            return
        box = unite_boxes(line.box for line in schedule.notes)
        for line in list(self._iter_free_lines()):
            is_under = 0 < line.box[1] - box[3] < 4 * line.size and get_x_overlap(line.box, box) > 0
            is_own = is_under and is_label(line.text) and self._is_own_label(line, schedule)
            if is_own and not self.flow.has_table_between(box, line.box):
                self._move_lines(schedule.notes, self.flow.read_notes(line, self.taken, schedule.table.frame))
                return

    def _is_ruled_off(self, box: Box, line: TextLine) -> bool:
        """Whether a ruling line that is neither the table's nor a note box's parts `line` from `box`."""
        start, end = (box[2] + 2, line.box[0]) if line.box[0] > box[0] else (line.box[2], box[0] - 2)
        rules = self.flow.view.vertical.iter_crossed(get_center(line.box)[1], start, end) if start < end else ()
        return any(rule.start < box[1] - 8 * line.size or rule.end > box[3] + 40 * line.size for rule in rules)

    def find_notes_beside(self, schedule: Schedule) -> None:
        box, em = unite_boxes([schedule.table.frame, *(line.box for line in schedule.titles)]), schedule.table.em
        for line in self._iter_free_lines():
            is_labelled = is_label(line.text) and self._is_own_label(line, schedule)
            is_numbered = line.is_prose and (
                is_next_marker(line.marker, schedule.notes) or line.marker in ("1", "a", "*")
            )
            is_over = is_labelled and get_x_overlap(line.box, box) > 0 and 0 < box[1] - line.box[3] < 25 * em
            is_level = box[1] - 4 * em < line.box[1] < box[3] and -70 * em < get_x_overlap(line.box, box) < 0
            if not (is_over or (is_level and (is_labelled or is_numbered))):
                continue
            if self._is_under_another(line, box) or (is_level and self._is_ruled_off(box, line)):
                continue
            lines_above = (
                o
                for o in self.flow.lines
                if 0 < line.box[1] - o.box[3] < 2.5 * em and get_x_overlap(o.box, line.box) > 0
            )
            if not get_subject(line.text.partition(":")[0]) and any(o not in self.taken for o in lines_above):
                continue
            lines = self.flow.read_notes(line, self.taken, line.box)
            extent = unite_boxes(other.box for other in lines)
            distance = box[1] - extent[3] if is_over else -get_x_overlap(extent, box)
            other_tables = (
                t
                for t in self.flow.tables
                if get_y_overlap(t, extent) > 0 and not contains_point(t, get_center(schedule.table.box))
            )
            nearest = min((-get_x_overlap(table, extent) for table in other_tables), default=1e9)
            if distance > (3 if is_over else 16) * em or nearest < 0.5 * distance:
                continue
            is_of_walls = any(
                get_token_kinds(other.text) & {"sheathing", "panel", "penny", "blocked"} for other in lines
            )
            is_nearer = nearest > 1.5 * distance or (is_of_walls and get_subject(schedule.title) == "shear wall")
            is_certain = is_nearer and not (schedule.notes and any(e.marker == "1" for e in lines))
            if is_certain:
                self._move_lines(schedule.notes, lines)
            else:
                schedule.possible_notes.append(lines)

    def find_adjacent_text(self, schedule: Schedule) -> None:
        """Record the text so close that it may be a row, a column or a note that was missed."""
        box, table, em = schedule.box, schedule.table.box, schedule.table.em
        reported = {line for lines in schedule.possible_notes for line in lines}
        free = [
            line
            for line in self._iter_free_lines()
            if line not in reported and line.size < 1.2 * em and not (is_caption(line.text) or is_label(line.text))
            if not (self.flow.is_over_table(line) or SCALE.fullmatch(line.text))
        ]
        under = [line for line in free if contains_point((box[0], table[3], box[2], box[3] + 1.6 * em), line.box[:2])]
        under = [line for line in under if line.is_prose or line.box[1] < table[3] + 2.5 * em]
        is_bare = box[1] > table[1] - em
        lines_above = [
            e for e in free if is_bare and get_x_overlap(e.box, table) > 0 and 0 <= table[1] - e.box[3] < 2 * em
        ]
        bases = {round(phrase.box[3]) for phrase in schedule.table.phrases}
        beside = [
            line for line in free if contains_point((table[2], table[1], table[2] + 6 * em, table[3]), line.box[:2])
        ]
        is_column = len(beside) > 1 and all(round(line.box[3]) in bases for line in beside)
        schedule.possible_notes += filter(None, [under, lines_above, beside if is_column else []])

    def iter_named_notes(self) -> Iterator[tuple[str, list[TextLine]]]:
        """Yield the subject and the lines of each block such as SHEAR WALL NOTES, wherever it stands."""
        for line in self._iter_free_lines():
            if is_label(line.text) and (subject := get_subject(line.text.partition(":")[0])):
                lines = self.flow.read_notes(line, self.taken, line.box)
                if any(other.is_prose for other in lines[1:]):
                    self.taken.update(lines)
                    yield subject, lines
