"""A table with few rules or none, found by how its text lines up under a row of headings."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import get_center, get_x_overlap, get_y_overlap, unite_boxes
from shearcheck.readers.pdf.phrases import Phrase, group_lines
from shearcheck.readers.pdf.row_splitting import find_gaps, find_row_boundaries, group_marks
from shearcheck.readers.pdf.text_roles import SCALE, get_heading_role, get_note_marker, is_caption, is_label
from shearcheck.readers.pdf.view import OVERSIZE, TableCell, TableRegion, View, get_median_size
from shearcheck.readers.tables.headers import MARK_ROLES

Span = tuple[float, float]


def _merge_spans(boxes: Sequence[Box], gutter: float) -> list[Span]:
    spans: list[Span] = []
    for left, _, right, _ in sorted(boxes):
        if spans and left < spans[-1][1] + gutter:
            spans[-1] = spans[-1][0], max(spans[-1][1], right)
        else:
            spans.append((left, right))
    return spans


def _find_overlapped(spans: Sequence[Span], box: Box) -> list[int]:
    return [index for index, (left, right) in enumerate(spans) if left < box[2] and box[0] < right]


def _split_at_gutters(phrase: Phrase, columns: Sequence[Span], lefts: Collection[int]) -> list[Phrase]:
    """Return `phrase` cut between two `columns`, where another string starts or other cells have their `lefts`."""
    gutters = [(left[1], right[0]) for left, right in pairwise(columns)]
    cuts = [
        index
        for index, (before, after) in enumerate(pairwise(phrase.words), 1)
        if round(after.left) in lefts
        or (before.source != after.source and after.left - before.right > 0.3 * phrase.size)
        if any(start < after.left and before.right < end for start, end in gutters)
    ]
    if not cuts or phrase.angle or len(_find_overlapped(columns, phrase.box)) < 2:
        return [phrase]
    groups = (phrase.words[start:end] for start, end in pairwise([0, *cuts, len(phrase.words)]))
    return [Phrase(words, box=(words[0].left, phrase.box[1], words[-1].right, phrase.box[3])) for words in groups]


def _build_cell(box: Box, phrases: Sequence[Phrase]) -> TableCell:
    centers = ((phrase, *get_center(phrase.box)) for phrase in phrases)
    return TableCell(box, [phrase for phrase, x, y in centers if box[0] <= x < box[2] and box[1] <= y < box[3]])


class _AlignedTableBuilder:
    def __init__(self, view: View, seed: Phrase, taken: Collection[Phrase]) -> None:
        self.view, self.seed, self.em = view, seed, seed.size
        self.candidates = [
            p
            for p in view.phrases
            if p not in taken
            and p.angle % 90 == 0
            and p.size < OVERSIZE * seed.size
            and p.box[2] > seed.box[0] - 8 * self.em
        ]
        self.left, self.right, self.is_bounded = seed.box[0], seed.box[2], False
        self.limit = 1e9

    def _find_line_positions(self, top: float, bottom: float) -> list[float]:
        """Return the y of each ruling line between `top` and `bottom` that crosses the table."""
        met = self.view.horizontal.iter_crossed(get_center(self.seed.box)[0], top, bottom)
        return [rule.position for rule in met if rule.end - rule.start > 0.8 * (self.right - self.left)]

    def _starts_other_table(self, phrase: Phrase, count: int) -> bool:
        """Whether the heading starts the next table, or is no heading."""
        gap, y = phrase.box[0] - self.right, get_center(phrase.box)[1]
        is_framed = any(
            r.end - r.start > 60 * self.em for r in self.view.vertical.iter_crossed(y, self.right, phrase.box[0])
        )
        is_note = get_note_marker(phrase.text) is not None or (is_label(phrase.text) and ":" in phrase.text)
        is_mark = (
            count > 2
            and gap > 3 * self.em
            and get_heading_role(phrase.text) == "id"
            and "type" not in phrase.text.lower()
        )
        return gap > 28 * self.em or is_framed or is_note or is_mark or is_caption(phrase.text) or len(phrase.words) > 9

    def measure_width(self, is_alone: bool) -> None:
        """Set how far the headings run: to the end of their rule, or to a gap, a frame or another table."""
        em, (x, y) = self.em, get_center(self.seed.box)
        rules = [
            *self.view.horizontal.iter_crossed(x, y, y + 9 * em),
            *self.view.horizontal.iter_crossed(x, y, y - 3 * em),
        ]
        rule = next((r for r in rules if r.end - r.start > 14 * em and r.start > self.left - 12 * em), None)
        band = [
            p
            for p in self.candidates
            if -1.4 * em < get_y_overlap(p.box, self.seed.box) and p.box[0] > self.seed.box[2]
        ]
        band = [p for p in band if not (is_caption(p.text) and p.box[3] < self.seed.box[1])]
        for count, phrase in enumerate(sorted(band, key=lambda phrase: phrase.box[0])):
            is_repeat = phrase.box[0] - self.right > 2 * em and phrase.text == self.seed.text
            is_beyond = (
                get_center(phrase.box)[0] > rule.end
                if rule
                else not is_alone and self._starts_other_table(phrase, count)
            )
            if is_repeat or (is_beyond and phrase.box[0] > self.right):
                self.limit = phrase.box[0] - em
                break
            self.right = max(self.right, phrase.box[2])
        if rule and rule.end < min(self.right + 30 * em, self.limit + em):
            self.left, self.right, self.is_bounded = rule.start, max(rule.end, self.right), True

    def _group_lines(self) -> list[list[Phrase]]:
        """Return the lines of text within the width. Text that starts in the last column may run on past it."""
        left, right = self.left - (0 if self.is_bounded else 2 * self.em), self.right
        phrases = [
            p for p in self.candidates if p.box[2] > left and p.box[0] < right + (0 if self.is_bounded else self.em)
        ]
        lines: list[list[Phrase]] = []
        for phrase in sorted(phrases, key=lambda phrase: phrase.box[3]):
            if not lines or phrase.box[3] - lines[-1][0].box[3] > 0.35 * self.em:
                lines.append([])
            lines[-1].append(phrase)
        return [sorted(line, key=lambda phrase: phrase.box[0]) for line in lines]

    def _ends_table(self, line: Sequence[Phrase], second: float) -> bool:
        """Whether the line is a note or a title. `second` is where the second column's heading is."""
        first, text = line[0], " ".join(phrase.text for phrase in line)
        if first.box[0] > self.seed.box[2] + 0.2 * self.em:
            return len(line) == 1 and (is_caption(text) or first.size > 1.25 * self.em)
        is_note = get_note_marker(first.text) is not None and len(line) < 5 and len(text.split()) > len(line) + 1
        is_note = is_note and not (len(line) > 2 and len(first.words) == 1 and get_note_marker(line[2].text) is None)
        is_wide = first.box[2] > second + self.em and len(line) < 3 and len(first.words) > 3
        is_repeat = first.text == self.seed.text
        return (
            is_note or is_wide or is_repeat or is_label(first.text) or is_caption(text) or bool(SCALE.fullmatch(text))
        )

    def _is_overlay(self, line: Sequence[Phrase], lines: Sequence[Sequence[Phrase]]) -> bool:
        """Whether `line` is large text over the table. A title stands upright and clear of the rows and their lines."""
        first = line[0]
        if len(line) > 1 or first.size <= 1.25 * self.em or is_caption(first.text) or is_label(first.text):
            return False
        is_among = any(get_y_overlap(p.box, first.box) > 0 for other in lines if len(other) > 2 for p in other)
        return bool(first.angle or is_among or self._find_line_positions(first.box[1], first.box[3]))

    def collect_phrases(self) -> tuple[list[Phrase], list[Box]]:
        """Return the table's text, and the box of each row's mark."""
        lines, em, seed = self._group_lines(), self.em, self.seed
        start = next(index for index, line in enumerate(lines) if seed in line)
        beside = [
            p for line in lines for p in line if get_y_overlap(p.box, seed.box) > -1.4 * em and p.box[0] > seed.box[2]
        ]
        second = min((p.box[0] for p in beside if not is_caption(p.text)), default=seed.box[2])
        phrases, marks, last_bottom, pitch = list(lines[start]), list[Phrase](), seed.box[3], 0.0
        top = min(phrase.box[1] for phrase in phrases)
        for line in reversed(lines[:start]):
            box, first = unite_boxes(phrase.box for phrase in line), line[0]
            is_title = (
                any(is_caption(p.text) or p.size > 1.2 * em for p in line)
                or (
                    len(line) == 1
                    and first.box[0] < second
                    and (first.box[2] > second or not get_heading_role(first.text))
                )
                or (len(line) == 1 and not get_heading_role(first.text) and len(first.words) > 2)
            )
            if (
                top - box[3] > 1.7 * em
                or is_title
                or self._find_line_positions(box[3], top)
                or seed.box[1] - box[1] > 6 * em
            ):
                break
            phrases, top = phrases + line, min(top, box[1])
        for line in (line for line in lines[start + 1 :] if not self._is_overlay(line, lines)):
            box, first = unite_boxes(phrase.box for phrase in line), line[0]
            is_ruled = len(self._find_line_positions(last_bottom, box[3] + 4 * em)) > 1
            if box[1] - last_bottom > max(1.6 * pitch, (6 if is_ruled else 3.6) * em) or self._ends_table(line, second):
                break
            if first.box[0] < seed.box[2] + 0.2 * em and (first.box[2] < second + 3 * em or len(line) > 3):
                is_heading = (
                    not marks
                    and box[1] - seed.box[3] < em
                    and not self._find_line_positions(seed.box[3], box[1])
                    and (get_heading_role(f"{seed.text} {first.text}") in MARK_ROLES or first.text.startswith("("))
                )
                marks += [] if is_heading else [first]
            phrases, pitch, last_bottom = phrases + line, max(pitch, box[1] - last_bottom), max(last_bottom, box[3])
        return phrases, [unite_boxes(phrase.box for phrase in mark) for mark in group_marks(marks, em)]

    def find_row_edges(self, phrases: list[Phrase], marks: list[Box]) -> list[float]:
        """Return the top of each row of the body, and the bottom of the last."""
        em, seed = self.em, self.seed.box
        strips = find_gaps(phrases, seed[3], marks[0][1]) or [(seed[3], marks[0][1])]
        widest = max(strips, key=lambda strip: round((strip[1] - strip[0]) / (0.15 * em)) + strip[0] * 1e-6)
        first = max(self._find_line_positions(seed[3], marks[0][1]), default=sum(widest) / 2)
        body = [phrase for phrase in phrases if get_center(phrase.box)[1] > first]
        ruled = [self._find_line_positions(upper[3], lower[1]) for upper, lower in pairwise(marks)]
        if 2 * sum(map(bool, ruled)) > len(ruled):
            # Where rules part the rows, a second line in the first column is no mark.
            guessed = find_row_boundaries(marks, body, em)
            inner = [
                rules[-1] if rules else guess
                for rules, guess, (upper, lower) in zip(ruled, guessed, pairwise(marks), strict=True)
                if rules or lower[1] - upper[3] > 0.8 * em
            ]
        else:
            inner = find_row_boundaries(marks, body, em)
        lowest = max(phrase.box[3] for phrase in body)
        closing = self._find_line_positions(marks[-1][3], lowest + 2.5 * em)
        return [first, *inner, closing[0] if closing else lowest + 0.3 * em]

    def _find_heading_groups(self, head: Sequence[Phrase], columns: Sequence[Span]) -> dict[Phrase, list[int]]:
        """Return each upper heading that stands over several `columns`, with their indexes."""
        groups = {}
        for phrase in (phrase for phrase in head if any(other.box[1] > phrase.box[3] for other in head)):
            (x, y), indexes = get_center(phrase.box), _find_overlapped(columns, phrase.box)
            rule = next(self.view.horizontal.iter_crossed(x, y, y + 1.6 * self.em), None)
            under = _find_overlapped(columns, (rule.start, y, rule.end, y)) if rule else []
            if 1 < len(under) < len(columns) - 1:
                indexes = under
            elif (
                len(indexes) != 1
                or min(abs(phrase.box[0] - columns[indexes[0]][0]), abs(x - sum(columns[indexes[0]]) / 2)) > self.em
            ):
                pairs = [(a, b) for a in range(1, len(columns)) for b in range(a, min(a + 5, len(columns)))]
                ranges = [
                    (a, b)
                    for a, b in pairs
                    if columns[a][0] <= x <= columns[b][1] and all(a <= i <= b for i in indexes)
                ]
                if ranges:
                    a, b = min(
                        ranges,
                        key=lambda f: abs((columns[f[0]][0] + columns[f[1]][1]) / 2 - x) + (f[1] - f[0]) * self.em,
                    )
                    indexes = list(range(a, b + 1))
            if len(indexes) > 1:
                groups[phrase] = indexes
        return groups

    def build_table(self, phrases: list[Phrase], row_edges: list[float]) -> TableRegion | None:
        em = self.em
        head = [p for p in phrases if get_center(p.box)[1] < row_edges[0]]
        body = [p for p in phrases if row_edges[0] <= get_center(p.box)[1] < row_edges[-1]]
        leaves = [p for p in head if not any(o.box[1] > p.box[3] and get_x_overlap(o.box, p.box) > -em for o in head)]
        lowest = max(phrase.box[3] for phrase in head)
        heading_spans = _merge_spans(
            [
                p.box
                for p in leaves
                if p.box[3] > lowest - 0.5 * em or any(get_x_overlap(p.box, o.box) > 0 for o in body)
            ],
            0.3 * em,
        )
        lefts = {round(phrase.box[0]) + shift for phrase in body for shift in (-1, 0, 1)}
        parts = {phrase: _split_at_gutters(phrase, heading_spans, lefts) for phrase in body}
        body = [part for phrase in body for part in parts[phrase]]
        wide = [phrase for phrase in body if len(_find_overlapped(heading_spans, phrase.box)) > 1]
        columns = _merge_spans(
            [*((a, 0, b, 0) for a, b in heading_spans), *(p.box for p in body if p not in wide)], 0.3 * em
        )
        # A heading may be centred while its cells are not, so that the two do not overlap.
        for index in range(len(columns) - 1, 0, -1):
            pair = [(a, 0.0, b, 0.0) for a, b in columns[index - 1 : index + 1]]
            occupancy = [
                (bool(_find_overlapped(heading_spans, box)), any(get_x_overlap(p.box, box) > 0 for p in body))
                for box in pair
            ]
            if sorted(occupancy) == [(False, True), (True, False)]:
                columns[index - 1 : index + 1] = [(pair[0][0], pair[1][2])]
        if len(columns) < 2:
            return None
        edges = [
            min(self.left, columns[0][0] - 0.3 * em),
            *((a[1] + b[0]) / 2 for a, b in pairwise(columns)),
            max(self.right, columns[-1][1] + 0.3 * em),
        ]
        groups, top = self._find_heading_groups(head, columns), min(phrase.box[1] for phrase in head) - 0.3 * em
        table = TableRegion([], get_median_size(body), ambiguous=wide)
        table.split_phrases = [phrase for phrase in parts if parts[phrase][1:]]
        table.cells += self._build_heading_cells(head, groups, edges, (top, row_edges[0]))
        for upper, lower in pairwise(row_edges):
            table.cells += (_build_cell((left, upper, right, lower), body) for left, right in pairwise(edges))
        return table

    def _build_heading_cells(
        self, head: Sequence[Phrase], groups: dict[Phrase, list[int]], edges: Sequence[float], extent: Span
    ) -> Iterator[TableCell]:
        """Yield a cell for each of the `groups`, and under it or beside it one for each column's own heading."""
        top, bottom = extent
        spans = _merge_spans([(edges[group[0]], 0, edges[group[-1] + 1], 0) for group in groups.values()], 0)
        tier = max((phrase.box[3] for phrase in groups), default=top) + 0.1 * self.em
        stacks = [_build_cell((left, top, right, bottom), head).phrases for left, right in pairwise(edges)]
        # A heading over only the first of its columns shows in the others, whose own headings start lower.
        starts = [start for stack in stacks if stack and (start := min(p.box[1] for p in stack)) > self.seed.box[3]]
        if starts and not groups:
            tier, spans = min(starts) - 0.1 * self.em, list(pairwise(edges))
        yield from (_build_cell((left, top, right, tier), head) for left, right in spans)
        for left, right in pairwise(edges):
            is_grouped = any(start <= left < end for start, end in spans)
            yield _build_cell((left, tier if is_grouped else top, right, bottom), head)


def build_aligned_table(view: View, seed: Phrase, taken: Collection[Phrase], *, is_alone: bool) -> TableRegion | None:
    """Return the table whose first column `seed` heads. If the table `is_alone` in the region, no gap is too wide."""
    builder = _AlignedTableBuilder(view, seed, taken)
    if seed not in builder.candidates:
        return None
    builder.measure_width(is_alone)
    phrases, marks = builder.collect_phrases()
    # Prose has about one phrase in a line, and so have wrapped cells, but those stand between rules.
    if not marks or len(group_lines(phrases)) > (0.8 if builder.is_bounded else 0.6) * len(phrases):
        return None
    return builder.build_table(phrases, builder.find_row_edges(phrases, marks))
