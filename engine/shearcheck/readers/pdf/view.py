"""A page turned so that one direction of its text is upright, and the tables that are found in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    SpatialIndex,
    contains_point,
    expand_box,
    get_center,
    rotate_box,
    unite_boxes,
)
from shearcheck.readers.pdf.phrases import Phrase, mark_struck_words
from shearcheck.readers.pdf.ruling_lines import LineIndex, Ruling

# Text this many times the size of a table's own lies over it, and is not in it.
OVERSIZE = 2.1


@dataclass(eq=False)
class TableCell:
    """The text of one cell, and the room that it has."""

    box: Box
    phrases: list[Phrase] = field(default_factory=list)


@dataclass
class TableRegion:
    """A table. `annexes` are the parts of its frame that hold a title or notes, and `em` is the size of its text."""

    cells: list[TableCell]
    em: float
    annexes: list[Box] = field(default_factory=list)
    # The annexes that hold a drawing, whose callouts are no notes.
    drawings: list[Box] = field(default_factory=list)
    # Text that could be in either of two cells.
    ambiguous: list[Phrase] = field(default_factory=list)

    # Phrases of the view that ran over two columns, and whose parts are in the cells.
    split_phrases: list[Phrase] = field(default_factory=list)

    @property
    def box(self) -> Box:
        return unite_boxes(cell.box for cell in self.cells)

    @property
    def frame(self) -> Box:
        return unite_boxes([self.box, *self.annexes])

    @property
    def phrases(self) -> list[Phrase]:
        return [*(phrase for cell in self.cells for phrase in cell.phrases), *self.split_phrases]


def get_median_size(phrases: Sequence[Phrase]) -> float:
    return median(phrase.size for phrase in phrases)


class View:
    def __init__(self, angle: int, phrases: Sequence[Phrase], ruling: Ruling) -> None:
        self.angle = angle
        self.phrases = [replace(p, angle=(p.angle - angle) % 360, box=rotate_box(p.box, angle)) for p in phrases]
        self.upright = [phrase for phrase in self.phrases if not phrase.angle]
        level, plumb = ruling.rotate(angle)
        strikes, self.crossed = mark_struck_words(self.upright, level)
        self.horizontal = LineIndex(rule for rule in level.lines if rule not in strikes)
        self.vertical = LineIndex(plumb.lines)
        self._index = SpatialIndex[Phrase]()
        for phrase in self.phrases:
            self._index.add(get_center(phrase.box) * 2, phrase)

    def iter_phrases_in(self, box: Box) -> Iterator[Phrase]:
        return (phrase for phrase in self._index.query(box) if contains_point(box, get_center(phrase.box)))

    def has_drawing(self, box: Box, em: float) -> bool:
        """Whether `box` is tall and has lines both ways inside it, as a detail has and text of size `em` has not."""
        if box[3] - box[1] < 8 * em:
            return False
        left, top, right, bottom = expand_box(box, -0.5 * em)
        counts = (
            sum(top < r.position < bottom and left < r.start < r.end - em < right for r in self.horizontal.lines),
            sum(left < r.position < right and top < r.start < r.end - em < bottom for r in self.vertical.lines),
        )
        return min(counts) > 2

    def to_page_box(self, box: Box) -> Box:
        return rotate_box(box, -self.angle)
