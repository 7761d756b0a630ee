"""Read lines of text from a rendering, as phrases in the page's coordinates."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from statistics import fmean

import numpy as np

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import make_rotation, rotate_box, transform_point
from shearcheck.readers.pdf.glyphs import UNKNOWN
from shearcheck.readers.pdf.phrases import Phrase
from shearcheck.readers.pdf.recognition.components import Boxes, Image, Integers, Mask
from shearcheck.readers.pdf.recognition.decoding import Character, decode_images
from shearcheck.readers.pdf.recognition.ink import Ink
from shearcheck.readers.pdf.recognition.policy import iter_repairs
from shearcheck.readers.pdf.recognition.rendering import Rendering
from shearcheck.readers.pdf.recognition.text_lines import MIN_HEIGHT, TextLine, rotate_boxes
from shearcheck.readers.pdf.words import CAPITAL, Word, WordOrigin

# The margin around a line in the model's input, as a multiple of the height of its capitals.
_MARGIN = 0.42
# A word with a less probable letter or digit is unread.
_MIN_CONFIDENCE = 0.5
_MIN_PROSE_ASPECT = 10
# Narrow characters have wide margins in some fonts, and a space must never split a number.
_MAY_HAVE_SPACE = re.compile(r"(?!\d[\dOd])[A-HJ-Za-hkm-z02-9\")@][A-HJ-Za-hkm-z02-9(@]")
_MARKERS = re.compile(r"\(?(?:\d\d?|[a-z])\)?(?:[,.]\(?(?:\d\d?|[a-z])\)?)*,?|\*+")


@dataclass
class LineReading:
    """`characters` have their `x` in the line's frame. Each of the `superscripts` is a text with its box."""

    characters: list[Character]
    superscripts: list[tuple[str, Box]] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return "".join(character.text for character in self.characters)

    @property
    def confidence(self) -> float:
        return fmean(character.confidence for character in self.characters) if self.characters else 0


def _get_bounds(boxes: Boxes) -> Box:
    return float(boxes[:, 0].min()), float(boxes[:, 1].min()), float(boxes[:, 2].max()), float(boxes[:, 3].max())


def _insert_spaces(characters: list[Character], boxes: Boxes, height: float) -> list[Character]:
    """Return `characters` with a space in each gap between `boxes` that is plainly wider than the usual one."""
    boxes = boxes[np.argsort(boxes[:, 0])]
    starts, ends = np.maximum.accumulate(boxes[:-1, 2]), boxes[1:, 0]
    gaps = np.maximum(ends - starts, 0)
    for x in ((starts + ends) / 2)[gaps > np.quantile(gaps, 0.4) + 0.27 * height].tolist() if len(gaps) > 2 else ():
        index = sum(character.x < x for character in characters)
        if index and _MAY_HAVE_SPACE.fullmatch("".join(c.text for c in characters[index - 1 : index + 1])):
            characters.insert(index, Character(" ", x, 1))
    return characters


class LineReader:
    """Recognizes each line at most once."""

    def __init__(self, rendering: Rendering, ink: Ink, lines: Sequence[TextLine]) -> None:
        self._rendering, self._ink = rendering, ink
        self._prose = [line for line in lines if line.aspect > _MIN_PROSE_ASPECT and not line.angle]
        self._prose_boxes = np.reshape([line.box for line in self._prose], (-1, 4))
        self.readings: dict[TextLine, LineReading] = {}
        # Negative, so that no recognized word shares a source with real text.
        self._sources = count(-1_000_000, -1)

    def _get_boxes(self, line: TextLine) -> Boxes:
        return rotate_boxes(self._ink.boxes[line.components], line.angle)

    def _divide_shared_ink(self, mask: Mask, box: Box, x: int, y: int) -> None:
        """Correct `mask`, at `x` and `y` around the line with `box`, where a comma or a slash touches the next line.

        Such a pair is one component, so each line takes the pixels between its own capitals and baseline.
        """
        height, labels = box[3] - box[1], self._ink.labels[y : y + len(mask), x : x + mask.shape[1]]
        lefts, tops, rights, bottoms = self._prose_boxes.T
        is_adjacent = (np.abs(np.abs(bottoms - box[3]) / height - 1.3) < 0.25) & (lefts < box[2]) & (rights > box[0])
        rows = np.arange(y, y + len(mask))[:, None]
        for index in np.flatnonzero(is_adjacent & (np.abs(bottoms - tops - height) < 0.2 * height)):
            middle = labels[max(int(box[1] + 0.2 * height) - y, 0) : int(box[3] - 0.08 * height) - y]
            shared = np.isin(labels, np.intersect1d(middle, self._prose[index].components + 1))
            mask |= shared & (rows >= box[1] - 0.05 * height) & (rows < box[3] + 0.2 * height)
            mask &= (rows < tops[index] + 0.1 * height) | (rows >= bottoms[index] + 0.05 * height)

    def _crop(self, components: Integers, box: Box, angle: int) -> tuple[Image, int]:
        """Return an upright image of only the `components` around `box`, and its left edge in the frame of `angle`."""
        margin = _MARGIN * (box[3] - box[1])
        window = round(box[0] - margin), round(box[1] - margin), round(box[2] + margin), round(box[3] + margin)
        left, top, right, bottom = (round(value) for value in rotate_box(window, -angle))
        height, width = self._ink.labels.shape
        area = np.s_[max(top, 0) : bottom, max(left, 0) : right]
        mask = np.isin(self._ink.labels[area], components + 1)
        if not angle and box[2] - box[0] > _MIN_PROSE_ASPECT * (box[3] - box[1]):
            self._divide_shared_ink(mask, box, max(left, 0), max(top, 0))
        # Keep the antialiased edge of each stroke.
        edge = np.pad(mask, 1)
        edge = edge[:-2, 1:-1] | edge[2:, 1:-1] | edge[1:-1, :-2] | edge[1:-1, 2:]
        gray = self._rendering.image[area]
        is_kept = mask | (edge & (gray >= self._rendering.threshold))
        padding = (max(-top, 0), max(bottom - height, 0)), (max(-left, 0), max(right - width, 0))
        image = np.pad(np.where(is_kept, gray, 255).astype(np.uint8), padding, constant_values=255)
        return np.rot90(image, angle // 90), window[0]

    def _find_raised_groups(self, line: TextLine) -> Iterator[Integers]:
        """Yield the components of each run that is small, raised and over nothing, as a footnote marker is."""
        boxes, height, base = self._get_boxes(line), line.height, line.box[3]
        if len(boxes) < 2:
            return
        order = np.argsort(boxes[:, 0] + boxes[:, 2])
        is_raised = boxes[order, 3] < base - 0.22 * height
        # A comma between two markers hangs lower than they do.
        is_raised[1:-1] |= is_raised[:-2] & is_raised[2:] & (boxes[order, 3] < base - 0.1 * height)[1:-1]
        for run in np.split(np.arange(len(order)), np.flatnonzero(np.diff(is_raised)) + 1):
            group, others = boxes[order[run]], boxes[order[~is_raised]]
            left, _, right, _ = _get_bounds(group)
            overlaps = np.minimum(others[:, 2], right) - np.maximum(others[:, 0], left)
            is_small = 0.48 * height < (group[:, 3] - group[:, 1]).max() < 0.92 * height
            # The numerator of a fraction has its bar or its denominator under it or just after it.
            is_numerator = ((others[:, 2] > right) & (overlaps > -0.2 * height)) | (overlaps > 0.3 * height)
            if is_raised[run[0]] and is_small and len(others) and not is_numerator.any():
                yield line.components[order[run]]

    def is_hatch(self, line: TextLine) -> bool:
        """Return whether nearly all of the components of `line` are single strokes, or of one width."""
        widths = np.diff(self._get_boxes(line)[:, ::2])
        low, high = np.quantile(widths, [0.1, 0.85])
        return len(widths) > 6 and bool(high < 0.25 * line.height or (len(widths) > 12 and high == low))

    def _get_stretch(self, line: TextLine) -> float:
        """Return the factor that narrows the wide letters of a long `line`, since the model's time follows width."""
        boxes = self._get_boxes(line)
        widths = (boxes[:, 2] - boxes[:, 0])[boxes[:, 3] - boxes[:, 1] > 0.6 * line.height]
        return float(np.clip(0.45 * line.height / np.quantile(widths, 0.4), 0.7, 1)) if len(widths) > 12 else 1

    def _decode(self, parts: Sequence[TextLine], stretches: Sequence[float]) -> list[LineReading]:
        crops = [self._crop(part.components, part.box, part.angle) for part in parts]
        return [
            LineReading([character._replace(x=character.x + left) for character in characters])
            for (_, left), characters in zip(
                crops, decode_images([image for image, _ in crops], stretches), strict=True
            )
        ]

    def _read_fragments(self, fragments: Sequence[tuple[Integers, int]]) -> list[tuple[str, Box]]:
        """Return the text and the box of each group of components, given with its angle. A doubtful text is empty."""
        parts = [
            TextLine(group, _get_bounds(rotate_boxes(self._ink.boxes[group], angle)), angle)
            for group, angle in fragments
        ]
        return [
            (re.sub("[Il|]", "1", reading.text.replace(" ", "")) * (reading.confidence > _MIN_CONFIDENCE), part.box)
            for part, reading in zip(parts, self._decode(parts, [1] * len(parts)), strict=True)
        ]

    def _read_fractions(self, line: TextLine) -> Iterator[list[Character]]:
        """Yield the characters of each stacked fraction in `line`, spread over the width of its bar."""
        for bar in self._ink.fractions.keys() & line.components.tolist():
            parts = self._read_fragments([(digits, 0) for digits in self._ink.fractions[bar]])
            text = "/".join(text for text, _ in parts)
            text = text if re.fullmatch(r"\d\d?/(?:2|4|8|16|32|64)", text) else UNKNOWN
            left, _, right, _ = rotate_boxes(self._ink.boxes[[bar]], line.angle)[0].tolist()
            yield [Character(text[i], left + (right - left) * (i + 0.5) / len(text), 1) for i in range(len(text))]

    def _complete_characters(self, line: TextLine, body: TextLine, characters: list[Character]) -> list[Character]:
        """Return `characters` repaired, with the fractions of `line` and UNKNOWN for each letter that was skipped."""
        boxes, reach = self._get_boxes(body), 0.6 * line.height
        xs = np.array([character.x for character in characters if character.text != " "])
        is_read = ((xs > boxes[:, [0]] - reach) & (xs < boxes[:, [2]] + reach)).any(1)
        is_letter = np.abs((boxes[:, 3] - boxes[:, 1]) / line.height - 0.95) < 0.25
        # The positions in a very short line are too coarse to judge by.
        is_read |= line.aspect < 2 and len(xs) >= is_letter.sum()
        insertions = [[Character(UNKNOWN, (left + right) / 2, 0)] for left, _, right, _ in boxes[is_letter & ~is_read]]
        for inserted in [*insertions, *self._read_fractions(line)]:
            before = [character for character in characters if character.x < inserted[0].x]
            after = characters[len(before) :]
            # The model takes the blank that a fraction leaves for a space.
            after = after[1:] if "".join(c.text for c in after[:2]) in (' "', " '") else after
            if len(inserted) > 1 and before and before[-1].text.isalnum() and before[-1].text not in "xX":
                before.append(Character(" ", inserted[0].x, 1))
            characters = before + inserted + after
        characters = _insert_spaces(characters, self._get_boxes(line), line.height)
        for span, replacement in iter_repairs("".join(character.text for character in characters)):
            characters[span] = [Character(text, characters[span.start].x, 1) for text in replacement]
        return characters

    def read_lines(self, lines: Iterable[TextLine]) -> list[str]:
        """Return the text of each of `lines` that is tall enough to be text."""
        lines, bars = list(lines), list(self._ink.fractions)
        bodies = {
            line: TextLine(line.components[~np.isin(line.components, bars)], line.box, line.angle)
            for line in lines
            if line not in self.readings and line.height >= MIN_HEIGHT * self._rendering.scale
        }
        raised = [(line, group) for line, body in bodies.items() for group in self._find_raised_groups(body)]
        superscripts: dict[TextLine, list[tuple[str, Box]]] = {line: [] for line in bodies}
        markers = self._read_fragments([(group, line.angle) for line, group in raised])
        for (line, group), (text, box) in zip(raised, markers, strict=True):
            if _MARKERS.fullmatch(text):
                bodies[line].components = np.setdiff1d(bodies[line].components, group)
                superscripts[line].append((text.replace(".", ","), box))
        readings = self._decode(list(bodies.values()), [self._get_stretch(body) for body in bodies.values()])
        for (line, body), reading in zip(bodies.items(), readings, strict=True):
            characters = self._complete_characters(line, body, reading.characters)
            self.readings[line] = LineReading(characters, superscripts[line])
        return [self.readings[line].text for line in lines if line in self.readings]

    def _make_word(self, text: str, box: Box, angle: int, source: int) -> Word:
        scale, (x, y) = self._rendering.scale, transform_point(make_rotation(angle), *self._rendering.box[:2])
        left, top, right, bottom = (value / scale for value in box)
        size = (bottom - top) / CAPITAL
        return Word(text, left + x, right + x, bottom + y, size, source, origin=WordOrigin.RECOGNITION)

    def build_phrase(self, line: TextLine) -> Phrase:
        """Return the phrase of `line`, which was read. A word that is not certain has UNKNOWN characters."""
        reading, source, boxes = self.readings[line], next(self._sources), self._get_boxes(line)
        characters, words = reading.characters, []
        for _, box in reading.superscripts:
            boxes = boxes[(boxes[:, 0] < box[0]) | (boxes[:, 2] > box[2]) | (boxes[:, 3] > box[3])]
        matches = list(re.finditer(r"\S+", reading.text))
        for index, match in enumerate(matches):
            first, last = characters[match.start()].x, characters[match.end() - 1].x
            start = (characters[matches[index - 1].end() - 1].x + first) / 2 if index else line.box[0]
            end = (characters[matches[index + 1].start()].x + last) / 2 if match != matches[-1] else line.box[2]
            inside = boxes[(boxes[:, 0] + boxes[:, 2] >= 2 * start) & (boxes[:, 0] + boxes[:, 2] <= 2 * end)]
            left, _, right, _ = _get_bounds(inside) if len(inside) else (start, 0, end, 0)
            # A doubtful letter of a long word changes no figure.
            min_confidence = 0 if re.fullmatch(r"\W*[A-Za-z][A-Za-z-]{4,}\W*", match[0]) else _MIN_CONFIDENCE
            text = "".join(
                UNKNOWN if character.text.isalnum() and character.confidence < min_confidence else character.text
                for character in characters[match.start() : match.end()]
            )
            box = max(left, start), line.box[1], max(min(right, end), start + 1), line.box[3]
            words.append(self._make_word(text, box, line.angle, source))
            words[-1].is_spaced = index > 0
        words = words or [self._make_word(UNKNOWN, line.box, line.angle, source)]
        for text, box in reading.superscripts:
            words.append(self._make_word(text, box, line.angle, source))
            words[-1].is_raised = True
        box = self._make_word("", line.box, line.angle, source).box
        return Phrase(sorted(words, key=lambda word: word.left), line.angle, rotate_box(box, -line.angle))
