"""Recognize one region of a page: render it, find its lines, choose those that matter and read them."""

from collections.abc import Iterator, Sequence
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import contains_point, expand_box, get_center, rotate_box
from shearcheck.readers.pdf.pdfium import Page
from shearcheck.readers.pdf.phrases import Phrase
from shearcheck.readers.pdf.recognition.blocks import Block, find_blocks
from shearcheck.readers.pdf.recognition.components import Boxes, find_intersections, pad_boxes
from shearcheck.readers.pdf.recognition.decoding import Character
from shearcheck.readers.pdf.recognition.ink import separate_ink
from shearcheck.readers.pdf.recognition.line_reader import LineReader, LineReading
from shearcheck.readers.pdf.recognition.rendering import render_region
from shearcheck.readers.pdf.recognition.text_lines import MIN_HEIGHT, TextLine, find_text_lines
from shearcheck.readers.pdf.recognition.triage import Triage
from shearcheck.readers.pdf.title_block import Discipline, find_discipline, find_sheet_number, is_in_title_block

# A page with no more characters than this is read whole.
_SMALL_PAGE_CHARACTERS = 1500
# Outside a table, a line that is read with less confidence is taken for a part of a drawing.
_MIN_LINE_CONFIDENCE = 0.75
_TITLE_BLOCK_LINES = 8


class Request(NamedTuple):
    """Recognize `box`. With `is_exhaustive` all of it is read; with `is_scan` it is deskewed first."""

    box: Box
    is_scan: bool
    is_exhaustive: bool


class Recognition(NamedTuple):
    """All in the page's coordinates. `text_boxes` are those of every line that was found, read or not."""

    phrases: list[Phrase]
    text_boxes: list[Box]
    horizontal_lines: list[Box]
    vertical_lines: list[Box]
    is_legible: bool


class _Recognizer:
    def __init__(self, page: Page, request: Request, known: Sequence[Phrase]) -> None:
        self.size, self.request, self.known = page.size, request, known
        self.rendering = render_region(page, request.box, is_scan=request.is_scan)
        self.ink = separate_ink(self.rendering)
        self.min_height = MIN_HEIGHT * self.rendering.scale
        self.all_lines = find_text_lines(self.ink, self.rendering.scale)
        self.reader = LineReader(self.rendering, self.ink, self.all_lines)

    def convert_boxes(self, boxes: Boxes | Sequence[Box]) -> list[Box]:
        """Return `boxes`, which are in pixels, in the page's coordinates."""
        converted = np.reshape(boxes, (-1, 4)) / self.rendering.scale + 2 * self.rendering.box[:2]
        return [tuple(box) for box in converted.tolist()]

    def list_new_lines(self) -> list[TextLine]:
        """Return the lines that the known phrases do not already give, as they do for AutoCAD's SHX comments."""
        boxes = np.reshape(self.convert_boxes([line.image_box for line in self.all_lines]), (-1, 4))
        # A watermark or a stamp lies over other text, and is no copy of it.
        known = [phrase for phrase in self.known if phrase.angle % 90 == 0]
        known_boxes = pad_boxes(np.reshape([phrase.box for phrase in known], (-1, 4)), 1, 1)
        i, j = find_intersections(boxes, known_boxes)
        overlaps = (np.minimum(boxes[i, 2:], known_boxes[j, 2:]) - np.maximum(boxes[i, :2], known_boxes[j, :2])).prod(1)
        sizes = np.array([phrase.size for phrase in known]) * self.rendering.scale
        overlaps *= sizes[j] < 4 * np.maximum([line.height for line in self.all_lines], 2 * self.min_height)[i]
        is_known = np.bincount(i, overlaps, len(boxes)) > 0.5 * (boxes[:, 2:] - boxes[:, :2]).prod(1)
        return [line for line, is_copy in zip(self.all_lines, is_known, strict=True) if not is_copy]

    def measure_confidence(self, lines: Sequence[TextLine]) -> float:
        self.reader.read_lines(lines)
        return fmean(self.reader.readings[line].confidence for line in lines) if lines else 1

    def orient_lines(self, lines: list[TextLine]) -> list[TextLine]:
        """Return `lines`, which run at one angle, turned by 180 degrees if a sample reads better that way."""
        indices = [i for i, line in enumerate(lines) if len(line.components) > 5 and line.height > self.min_height]
        indices = sorted(indices, key=lambda index: abs(lines[index].aspect - 14))[:5]
        if (confidence := self.measure_confidence([lines[index] for index in indices])) > 0.9:
            return lines
        turned = [TextLine(line.components, rotate_box(line.box, 180), (line.angle + 180) % 360) for line in lines]
        is_better = self.measure_confidence([turned[index] for index in indices]) > max(confidence + 0.1, 0.85)
        return turned if is_better else lines

    def read_title_block(self, lines: Sequence[TextLine]) -> list[Phrase]:
        """Return the phrases of the largest lines near the page's lower right corner, and along its edges."""
        boxes = self.convert_boxes([line.image_box for line in lines])
        scores = {
            line: line.height * ((box[2] / self.size[0] + box[3] / self.size[1]) / 2) ** 4
            for line, box in zip(lines, boxes, strict=True)
            if is_in_title_block(box, self.size, line.angle)
            and line.height >= self.min_height
            and line.aspect > 0.9
            and len(line.components) > 1
        }
        largest = sorted(scores, key=scores.__getitem__, reverse=True)[:_TITLE_BLOCK_LINES]
        self.reader.read_lines(largest)
        # A line of a paragraph would be a sentence cut short.
        return [self.reader.build_phrase(line) for line in largest if self.is_confident(line) and line.aspect < 25]

    def is_confident(self, line: TextLine) -> bool:
        """Return whether `line`, which was read, is text. Any short straight line of a drawing reads as a 1."""
        reading = self.reader.readings[line]
        has_text = any(map(str.isalnum, reading.text)) and reading.text not in "1Il"
        return has_text and reading.confidence > _MIN_LINE_CONFIDENCE

    def build_phrases(self, block: Block) -> Iterator[Phrase]:
        """Yield the phrases of `block`. In a table, ink that cannot be read gives UNKNOWN characters."""
        height = median(line.height for line in block.lines for _ in line.components) if block.lines else 0
        lines = [line for line in block.lines if line.height >= max(self.min_height, 0.45 * height * bool(block.cells))]
        self.reader.read_lines(lines)
        confident = {line for line in lines if self.is_confident(line)}
        for line in lines:
            is_among_text = confident and abs(line.height - height) < 0.2 * height
            if line in confident or block.cells or is_among_text:
                yield self.reader.build_phrase(line)
        filled = {cell for line, cell in zip(block.lines, block.cells, strict=False) if line in lines}
        for line, cell in zip(block.lines, block.cells, strict=False):
            left, top, right, bottom = line.box
            is_central = min(left - cell[0], top - cell[1], cell[2] - right, cell[3] - bottom) > 0.25 * height
            if cell not in filled and is_central and max(right - left, bottom - top) > 0.2 * height:
                # A dash, a ditto mark or a bullet is too small for the model alone, so it is given the row's height.
                filled.add(cell)
                middle = (top + bottom) / 2
                mark = TextLine(line.components, (left, middle - height / 2, right, middle + height / 2), line.angle)
                self.reader.readings[mark] = LineReading([Character("-", left, 1)] if line.aspect > 2 else [])
                yield self.reader.build_phrase(mark)

    def recognize(self) -> Recognition:
        new_lines = self.list_new_lines()
        groups = [self.orient_lines([line for line in new_lines if line.angle == angle]) for angle in (0, 270)]
        lines, phrases = [line for group in groups for line in group], list[Phrase]()
        is_whole_page = self.request.box == (0, 0, *self.size)
        if is_whole_page and not find_sheet_number(self.known, self.size):
            phrases += self.read_title_block(lines)
        is_other = find_discipline([*self.known, *phrases], self.size) is Discipline.OTHER
        character_count = sum(line.aspect for line in lines if line.height >= self.min_height)
        is_small = is_whole_page and not is_other and character_count <= _SMALL_PAGE_CHARACTERS
        title_boxes = {phrase.box for phrase in phrases}
        tables: list[Box] = []
        for group in sorted(filter(None, groups), key=len, reverse=True):
            angle = group[0].angle
            # Sideways titles and headings are a part of a table that runs the other way.
            sideways = [
                line for line in group if any(contains_point(box, get_center(line.image_box)) for box in tables)
            ]
            blocks = find_blocks([line for line in group if line not in sideways], self.ink, angle)
            if blocks and not (self.request.is_exhaustive or is_small):
                blocks = Triage(blocks, self.reader).select_blocks(schedules_only=is_other)
            tables += (expand_box(rotate_box(b.box, -angle), 5 * b.text_height) for b in blocks if b.cells)
            blocks += [Block(sideways)] * bool(sideways)
            self.reader.read_lines(line for block in blocks for line in block.lines)
            phrases += (p for block in blocks for p in self.build_phrases(block) if p.box not in title_boxes)
        sample = [line for line in lines if line in self.reader.readings and len(line.components) > 8]
        # Strokes are always sharp. On any sheet, much of what looks like a line of text is a hatch.
        may_be_blurred = self.request.is_scan and not is_other and len(sample) > 4
        return Recognition(
            phrases,
            self.convert_boxes([line.image_box for line in self.all_lines if line.height >= self.min_height]),
            self.convert_boxes(self.ink.horizontal_lines),
            self.convert_boxes(self.ink.vertical_lines),
            not may_be_blurred or sum(map(self.is_confident, sample)) > 0.25 * len(sample),
        )


def recognize_region(page: Page, request: Request, known: Sequence[Phrase]) -> Recognition:
    """Return the text and the ruling lines that `request` finds on `page`, without the `known` phrases."""
    return _Recognizer(page, request, known).recognize()
