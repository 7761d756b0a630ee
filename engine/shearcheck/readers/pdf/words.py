"""Join glyphs into words by position, regardless of drawing order."""

import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import SpatialIndex
from shearcheck.readers.pdf.glyphs import CAPITAL, CHARACTERS, Glyph, WordOrigin
from shearcheck.readers.pdf.ruling_lines import Ruling

__all__ = ["CAPITAL", "SPACE", "Word", "WordOrigin", "build_words", "is_separated_by_line"]

# The smallest gap that is a space, as a fraction of the font size.
SPACE = 0.13


@dataclass(eq=False)
class Word:
    """Coordinates are those of the upright text. `is_spaced` means that it follows a space of its text object."""

    text: str
    left: float
    right: float
    baseline: float
    size: float
    source: int
    is_spaced: bool = False
    precedes_space: bool = False
    is_cut: bool = False
    # Whether it was drawn a character at a time.
    is_per_glyph: bool = False
    is_fraction: bool = False
    is_raised: bool = False
    is_struck: bool = False
    origin: WordOrigin = WordOrigin.PAGE_TEXT
    # Whether it is an annotation in color, as a plan checker's comments usually are.
    is_markup: bool = False

    @property
    def box(self) -> Box:
        return self.left, self.baseline - CAPITAL * self.size, self.right, self.baseline


def _measure_tracking(glyphs: Sequence[Glyph]) -> float:
    """Return the extra spacing between all the letters of `glyphs`, in points."""
    gaps = sorted(b.left - a.right for a, b in pairwise(glyphs) if a.text.isalpha() and b.text.isalpha())
    typical_gap = gaps[len(gaps) // 3] if len(gaps) > 1 else 0
    return typical_gap if 0 < typical_gap < 0.6 * glyphs[0].size else 0


def _remove_overprinted(glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Return `glyphs` without those that repeat an earlier one at nearly the same position.

    The offset may exceed half of a narrow glyph's width only if wider glyphs of the same text object have it too.
    """
    cells, offsets = defaultdict[tuple[str, int, int], list[Glyph]](list), dict[int, float]()
    repeats, narrow_repeats = set[int](), list[tuple[int, int, float]]()
    for index, glyph in enumerate(glyphs):
        text, _, left, right, base, size, _, source, *_ = glyph
        tolerance = min(0.25 * size, 8)
        for other in cells.get((text, int(left // 32), int(base // 32)), ()):
            if (
                abs(offset := left - other.left) <= tolerance
                and abs(base - other.baseline) <= tolerance
                and (abs(size - other.size) < 0.1 * size and (source != other.source or other is not glyphs[index - 1]))
            ):
                if abs(offset) < 0.45 * (right - left):
                    repeats.add(index)
                    offsets[source] = offset
                narrow_repeats.append((index, source, offset))
        if index not in repeats:
            for column in {int((left - tolerance) // 32), int((left + tolerance) // 32)}:
                for row in {int((base - tolerance) // 32), int((base + tolerance) // 32)}:
                    cells[text, column, row].append(glyph)
    repeats |= {index for index, source, offset in narrow_repeats if abs(offset - offsets.get(source, 1e9)) < 0.1}
    return [glyph for index, glyph in enumerate(glyphs) if index not in repeats]


def _compose_accents(glyphs: Sequence[Glyph]) -> Sequence[Glyph]:
    """Return `glyphs` with each accent that is a separate glyph merged into the letter under it."""
    result, accents = list(glyphs), CHARACTERS["accents"]
    for index in reversed([i for i, g in enumerate(glyphs) if not g.text.isascii() or g.text in accents]):
        accent = result[index]
        if len(mark := accents.get(accent.text, accent.text)) != 1 or not unicodedata.combining(mark):
            continue
        for letter_index in (i for i in (index - 1, index + 1) if 0 <= i < len(result)):
            letter, x = result[letter_index], (accent.left + accent.right) / 2
            if letter.text.isalpha() and (accent.text == mark or letter.left < x < letter.right):
                text = unicodedata.normalize("NFC", letter.text + mark).replace("O\u0338", "Ø")
                result[letter_index] = letter._replace(text=text)
                del result[index]
                break
    return result


def _iter_fragments(glyphs: Sequence[Glyph]) -> Iterator[Word]:
    for _, group in groupby(glyphs, lambda glyph: glyph.source):
        string = list(group)
        word, is_spaced, tracking = None, False, _measure_tracking(string)
        for glyph in string:
            if glyph.text == " ":
                if word:
                    is_spaced = word.precedes_space = True
                continue
            max_gap = 0.5 * glyph.size if glyph.angle % 90 else SPACE * glyph.size + tracking
            if (
                word
                and not is_spaced
                and abs(glyph.baseline - word.baseline) < 0.1 * word.size
                and word.left - 0.01 <= glyph.left < word.right + max_gap
            ):
                word.text, word.right = word.text + glyph.text, max(word.right, glyph.right)
                continue
            yield from filter(None, [word])
            word = Word(glyph.text, glyph.left, glyph.right, glyph.baseline, glyph.size, glyph.source, is_spaced)
            word.origin, word.is_markup = glyph.origin, glyph.is_markup
            word.is_cut, word.is_per_glyph, is_spaced = glyph.is_cut, len(string) == len(glyph.text) == 1, False
        yield from filter(None, [word])


def is_separated_by_line(left: Word, right: Word, ruling: Ruling) -> bool:
    tolerance = 0.1 * right.size
    return any(
        ruling.vertical.iter_crossed(right.baseline - 0.3 * right.size, left.right - tolerance, right.left + tolerance)
    )


def _join_fragments(fragments: Sequence[Word], ruling: Ruling) -> Iterator[Word]:
    lines: list[list[Word]] = []
    for fragment in sorted(fragments, key=lambda word: word.baseline):
        if not lines or fragment.baseline - lines[-1][-1].baseline > 0.09 * min(fragment.size, lines[-1][-1].size):
            lines.append([])
        lines[-1].append(fragment)
    for line in lines:
        line.sort(key=lambda word: word.left)
        words: list[Word] = []
        for fragment in line:
            for word in reversed(words[-3:]):
                if (
                    not fragment.is_spaced
                    and -0.2 * fragment.size < fragment.left - word.right < SPACE * fragment.size
                    and abs(fragment.size - word.size) < 0.1 * word.size
                    and abs(fragment.baseline - word.baseline) < 0.1 * word.size
                    and (
                        (fragment.is_per_glyph and word.is_per_glyph)
                        or not is_separated_by_line(word, fragment, ruling)
                    )
                ):
                    word.text, word.right, word.source = word.text + fragment.text, fragment.right, fragment.source
                    word.is_cut, word.precedes_space = word.is_cut or fragment.is_cut, fragment.precedes_space
                    break
            else:
                words.append(fragment)
        yield from words


def _build_fraction(numerator: Word, denominator: Word, neighbors: Sequence[Word], ruling: Ruling) -> Word | None:
    """Return the fraction of `numerator` and `denominator`, or None if they are not stacked as one.

    They need a short bar between them, or a line of text among `neighbors`. CAD draws a diagonal slash as a path.
    """
    left, right, size = min(numerator.left, denominator.left), max(numerator.right, denominator.right), numerator.size
    drop, is_diagonal = (
        (denominator.baseline - numerator.baseline) / size,
        -0.3 * size < denominator.left - numerator.right < 0.6 * size,
    )
    is_vertical = (
        right - left < max(numerator.right - numerator.left, denominator.right - denominator.left) + 0.3 * size
        and drop > 0.6
    )
    if not (is_vertical or (is_diagonal and drop < 1.1)) or abs(numerator.size - denominator.size) >= 0.15 * size:
        return None
    if int(numerator.text) >= int(denominator.text):
        return None
    bars = (
        list(
            ruling.horizontal.iter_crossed(
                (left + right) / 2, numerator.baseline - 0.1 * size, denominator.baseline - 0.5 * size
            )
        )
        * is_vertical
    )
    if any(bar.end - bar.start > right - left + 1.2 * size for bar in bars):
        return None
    adjacent_words = [
        word
        for word in neighbors
        if word not in (numerator, denominator)
        and -0.3 * size < max(word.left - right, left - word.right) < 0.9 * word.size
        and numerator.baseline + 0.15 * size < word.baseline < denominator.baseline + 0.2 * size
        and (
            0.4 * word.size < size < 0.9 * word.size
            or (is_vertical and word.baseline < denominator.baseline - 0.15 * size)
        )
        and not (
            is_separated_by_line(word, denominator, ruling)
            if word.left < left
            else is_separated_by_line(denominator, word, ruling)
        )
    ]
    if any(
        word.text in "/\u2044"
        and left < word.left < right
        and numerator.baseline < word.baseline < denominator.baseline + size / 2
        for word in neighbors
    ):
        return None
    if not bars and not (adjacent_words and int(denominator.text) in (2, 4, 8, 16, 32, 64)):
        return None
    adjacent_word = max(adjacent_words, key=lambda word: word.size, default=None)
    base, size = (
        (adjacent_word.baseline, adjacent_word.size)
        if adjacent_word
        else ((numerator.baseline + denominator.baseline) / 2, 1.3 * size)
    )
    left, right = min([left, *(bar.start for bar in bars)]), max([right, *(bar.end for bar in bars)])
    fraction = Word(f"{numerator.text}/{denominator.text}", left, right, base, size, numerator.source, is_fraction=True)
    fraction.origin, fraction.is_markup = numerator.origin, numerator.is_markup
    return fraction


def _merge_fractions(words: list[Word], ruling: Ruling) -> list[Word]:
    word_index, merged, fractions = SpatialIndex[Word](), set[Word](), []
    numbers = sorted((w for w in words if len(w.text) < 3 and w.text.isdecimal()), key=lambda word: word.baseline)
    bases = [word.baseline for word in numbers]
    for word in words:
        word_index.add(word.box, word)
    for numerator in (word for word in numbers if word not in merged):
        for denominator in numbers[
            bisect_left(bases, numerator.baseline + 0.35 * numerator.size) : bisect_left(
                bases, numerator.baseline + 1.7 * numerator.size
            )
        ]:
            if (
                denominator not in merged
                and denominator.left < numerator.right + 0.6 * numerator.size
                and numerator.left < denominator.right
            ):
                neighbors = list(
                    word_index.query(
                        (
                            numerator.left - 2 * numerator.size,
                            numerator.box[1],
                            denominator.right + 2 * numerator.size,
                            denominator.baseline,
                        )
                    )
                )
                if fraction := _build_fraction(numerator, denominator, neighbors, ruling):
                    merged |= {numerator, denominator}
                    fractions.append(fraction)
                    break
    return [word for word in words if word not in merged] + fractions


def build_words(glyphs: Sequence[Glyph], ruling: Ruling) -> list[Word]:
    """Return the words of `glyphs`, which all have one angle. `ruling` must be rotated by that angle."""
    fragments = list(_iter_fragments(_compose_accents(_remove_overprinted(glyphs))))
    return _merge_fractions(list(_join_fragments(fragments, ruling)), ruling)
