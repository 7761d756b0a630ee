"""Join words into phrases (runs of adjacent words on one line), and phrases into the text of a cell."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    Point,
    SpatialIndex,
    get_bounds,
    get_center,
    polygon_contains,
    rotate_box,
    unite_boxes,
)
from shearcheck.readers.pdf.glyphs import Glyph
from shearcheck.readers.pdf.ruling_lines import LineIndex, Ruling
from shearcheck.readers.pdf.vector_graphics import RulingLine
from shearcheck.readers.pdf.words import SPACE, Word, build_words, is_separated_by_line
from shearcheck.readers.spreadsheets.grid import Cell, Position, Run, join_runs

_FOOTNOTE_MARKERS = re.compile(r"\W*(?:(?:\d\d?|[a-z])(?:[,)]+\(?|$))*", re.IGNORECASE)
# A word processor sets a fraction as a superscript, a slash and a subscript.
_RAISED_NUMERATOR = re.compile(r"\^\{(\d?[13579])\} ?[/\u2044] ?(2|4|8|16|32|64)(?!\d)")


@dataclass(eq=False)
class Phrase:
    """`box` and `angle` are relative to one view of the page. `is_tag` means that it is inside a triangle."""

    words: list[Word]
    angle: int = 0
    box: Box = (0, 0, 0, 0)
    is_tag: bool = False

    @cached_property
    def main_word(self) -> Word:
        return max(self.words, key=lambda word: (not word.is_raised, word.size))

    @property
    def size(self) -> float:
        return self.main_word.size

    @property
    def is_markup(self) -> bool:
        return self.main_word.is_markup

    def iter_runs(self) -> Iterator[Run]:
        for before, word in pairwise([None, *self.words]):
            if before and word and not (word.is_raised and not before.is_raised):
                is_mixed = word.is_fraction and (before.text[-1].isdigit() or before.precedes_space)
                min_gap = (0.25 if before.is_fraction or word.is_fraction else SPACE) * max(word.size, before.size)
                if word.is_spaced or is_mixed or word.left - before.right > min_gap:
                    yield Run(" ", word.is_raised and before.is_raised)
            if word:
                # A raised inch mark or ordinal is no footnote.
                is_marker = word.is_raised and not re.fullmatch(r"[\"'″”’°®™]+|st|nd|rd|th", word.text, re.IGNORECASE)
                yield Run(word.text, is_marker, word.is_struck)

    @cached_property
    def text(self) -> str:
        """Return the text, including struck-out words."""
        return _build_normalized_cell((run._replace(is_struck=False) for run in self.iter_runs()), (0, 0)).text


def _format_fraction(match: re.Match[str]) -> str:
    return f"{' ' * bool(match.start())}{match[1]}/{match[2]}" if int(match[1]) < int(match[2]) else match[0]


def _build_normalized_cell(runs: Iterable[Run], at: Position) -> Cell:
    cell = join_runs(runs, at)
    text = _RAISED_NUMERATOR.sub(_format_fraction, cell.text.replace("} ^{", " "))
    return cell._replace(text=re.sub(r"(?<=\d-) (?=\d+[/\u2044]\d)", "", text))


def _is_superscript(small: Word, large: Word, gap: float) -> bool:
    rise = (large.baseline - small.baseline) / large.size
    if 0.35 * large.size < small.size < 0.92 * large.size:
        # A watermark must not take the cell beside it for its footnote.
        return 0.17 < rise < 0.75 and (small.size > 0.48 * large.size or bool(_FOOTNOTE_MARKERS.fullmatch(small.text)))
    return abs(small.size - large.size) < 0.1 * large.size and 0.22 < rise < 0.55 and gap < 0.2 and len(small.text) < 6


def _try_join(words: list[Word], word: Word, ruling: Ruling) -> bool:
    """Return whether `word` continues the chain `words`. If so, set `is_raised` on the superscripts."""
    last, main = words[-1], next(other for other in reversed(words) if not other.is_raised)
    size = max(main.size, word.size)
    gap = (word.left - last.right) / size
    is_typed = word.is_spaced and word.source == last.source
    if not -0.3 < gap < (1.3 if is_typed and last.text[-1] in ".:" else 0.85):
        return False
    overflows = (is_typed and gap < 0.65) or (word.is_per_glyph and last.is_per_glyph and gap < 0.36)
    if not overflows and is_separated_by_line(last, word, ruling):
        return False
    if _is_superscript(word, main, gap):
        word.is_raised = True
    elif len(words) < 3 and len(last.text) < 6 and word.size > 1.08 * main.size and _is_superscript(main, word, gap):
        for other in words:
            other.is_raised = True
    else:
        drop = (word.baseline - main.baseline) / size
        is_lowered = word.size < 0.92 * main.size and 0 < drop < 0.4
        return (abs(drop) < 0.2 or is_lowered) and min(main.size, word.size) > 0.45 * size
    return True


def _build_chains(words: Sequence[Word], ruling: Ruling) -> list[list[Word]]:
    chains: list[list[Word]] = []
    endpoints: dict[int, list[list[Word]]] = defaultdict(list)
    for word in sorted(words, key=lambda word: word.left):
        rows = range(int((word.baseline - word.size) // 8), int((word.baseline + 1.5 * word.size) // 8) + 1)
        candidates = [
            chain for row in rows[:200] for chain in endpoints[row][-4:] if word.left - chain[-1].right < 4 * word.size
        ]
        candidates.sort(key=lambda chain: (chain[-1].source != word.source, abs(chain[-1].baseline - word.baseline)))
        if chain := next((chain for chain in candidates if _try_join(chain, word, ruling)), None):
            endpoints[int(chain[-1].baseline // 8)].remove(chain)
            chain.append(word)
        else:
            chains.append(chain := [word])
        endpoints[int(word.baseline // 8)].append(chain)
    return chains


def _split_at_columns(chains: list[list[Word]]) -> Iterator[list[Word]]:
    """Split a chain where a new text object starts in line with the start of two chains in nearby rows."""
    starts = defaultdict[int, list[Word]](list)
    for chain in chains:
        starts[round(chain[0].left)].append(chain[0])
    for chain in chains:
        start = 0
        # Text that is drawn a word at a time has no boundaries that mean anything, nor has a label or a number.
        for index, (before, word) in enumerate(pairwise(chain), 1) if any(w.is_spaced for w in chain) else ():
            is_plain = not (word.is_raised or word.is_fraction or before.is_fraction or before.precedes_space)
            is_plain &= before.text[-1].isalnum() and bool(re.search("[A-Za-z]", before.text))
            if is_plain and word.source != before.source and word.left - before.right > SPACE * word.size:
                aligned = (other for x in (-1, 0, 1) for other in starts.get(round(word.left) + x, ()))
                rows = [o for o in aligned if 0.5 * word.size < abs(o.baseline - word.baseline) < 10 * word.size]
                if sum(abs(other.left - word.left) < 0.1 * word.size for other in rows) > 1:
                    yield chain[start:index]
                    start = index
        yield chain[start:]


def _is_justified_line(words: Sequence[Word], ruling: Ruling) -> bool:
    gaps, size = [b.left - a.right for a, b in pairwise(words)], words[0].size
    return (
        2 * sum(bool(re.search("[A-Za-z]{2}", word.text)) for word in words) > len(words) > 2
        and max(gaps) - min(gaps) < 0.3 * size
        and not any(is_separated_by_line(a, b, ruling) for a, b in pairwise(words))
    )


def _join_justified(chains: list[list[Word]], ruling: Ruling) -> list[list[Word]]:
    """Join the chains of a line that has equal word gaps, and the same margins as a nearby line of prose."""
    chains = sorted(chains, key=lambda chain: chain[0].baseline)
    bases, references = [chain[0].baseline for chain in chains], [chain for chain in chains if len(chain) > 3]
    line_ends = defaultdict[int, list[list[Word]]](list)
    for chain in chains:
        for x in (-1, 0, 1):
            line_ends[int(chain[-1].right // 8) + x].append(chain)
    for reference in (reference for reference in references if reference):
        left, right, base, size = reference[0].left, reference[-1].right, reference[0].baseline, reference[0].size
        for last in line_ends[int(right // 8)]:
            if not (last and abs(last[0].baseline - base) < 6 * size and last[0].left > left + 4 * size):
                continue
            row = chains[
                bisect_left(bases, last[0].baseline - 0.1 * size) : bisect_left(bases, last[0].baseline + 0.1 * size)
            ]
            row = sorted((c for c in row if c and left - size / 2 < c[0].left < right), key=lambda c: c[0].left)
            words = [word for chain in row for word in chain]
            is_aligned = bool(row[1:]) and max(abs(words[0].left - left), abs(words[-1].right - right)) < size / 2
            if is_aligned and _is_justified_line(words, ruling):
                for chain in row:
                    chain.clear()
                row[0] += words
                references.append(row[0])
    return [chain for chain in chains if chain]


def build_phrases(
    glyphs: Sequence[Glyph], ruling: Ruling | None = None, triangles: Sequence[list[Point]] = ()
) -> list[Phrase]:
    phrases, no_ruling, tags = list[Phrase](), Ruling(LineIndex(), LineIndex()), SpatialIndex[list[Point]]()
    for corners in triangles:
        tags.add(get_bounds(corners), corners)

    def is_tag(word: Word, angle: int) -> bool:
        box = rotate_box(word.box, -angle)
        return len(word.text) < 3 and any(polygon_contains(corners, get_center(box)) for corners in tags.query(box))

    groups = defaultdict[tuple[int, bool], list[Glyph]](list)
    for glyph in glyphs:
        groups[glyph.angle, glyph.is_markup].append(glyph)
    for (angle, _), group in groups.items():
        rotated_ruling = ruling.rotate(angle) if ruling and angle % 90 == 0 else no_ruling
        words = build_words(group, rotated_ruling)
        tagged = dict.fromkeys(word for word in words if triangles and is_tag(word, angle))
        chains = _join_justified(
            list(_split_at_columns(_build_chains([w for w in words if w not in tagged], rotated_ruling))),
            rotated_ruling,
        )
        for chain in [*sorted(chains, key=lambda chain: chain[0].left), *([word] for word in tagged)]:
            box = unite_boxes(word.box for word in chain if not word.is_raised)
            box = (chain[0].left, box[1], max(word.right for word in chain), box[3])
            phrases.append(Phrase(chain, angle, rotate_box(box, -angle), chain[0] in tagged))
    return phrases


def mark_struck_words(phrases: Sequence[Phrase], level: LineIndex) -> tuple[set[RulingLine], set[Phrase]]:
    """Set `is_struck` on struck-out words. Return the strike-out lines, and the ambiguously crossed phrases."""
    crossed: dict[RulingLine, dict[Phrase, list[Word]]] = defaultdict(lambda: defaultdict(list))
    for phrase in phrases:
        for word in (word for word in phrase.words if not (word.is_fraction or word.is_raised)):
            top, bottom = word.baseline - 0.56 * word.size, word.baseline - 0.14 * word.size
            endpoints = (word.left + 0.2 * word.size, (word.left + word.right) / 2, word.right - 0.2 * word.size)
            for line in {line for x in endpoints for line in level.iter_crossed(x, top, bottom)}:
                crossed[line][phrase].append(word)
    strikes, ambiguous = set[RulingLine](), set[Phrase]()
    for line, words_by_phrase in crossed.items():
        left, _, right, _ = unite_boxes(phrase.box for phrase in words_by_phrase)
        size = min(phrase.size for phrase in words_by_phrase)
        if len(words_by_phrase) < 3 and max(left - line.start, line.end - right) > 1.5 * size:
            ambiguous |= words_by_phrase.keys()
            continue
        strikes.add(line)
        for phrase, words in words_by_phrase.items():
            for word in phrase.words:
                overlap_ratio = (min(word.right, line.end) - max(word.left, line.start)) / max(
                    word.right - word.left, 0.01
                )
                is_inside = len(words) > 0 and (word.is_fraction or word.is_raised) and line.end - line.start > 2 * size
                if overlap_ratio > 0.8 and (word in words or is_inside):
                    word.is_struck = True
                elif word in words and overlap_ratio > 0.15:
                    ambiguous.add(phrase)
    return strikes, ambiguous


def group_lines(phrases: Iterable[Phrase]) -> list[list[Phrase]]:
    """Return `phrases` grouped into text lines, in reading order."""
    lines: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: (phrase.angle, phrase.main_word.baseline)):
        first = lines[-1][0] if lines else None
        if (
            not first
            or first.angle != phrase.angle
            or phrase.main_word.baseline - first.main_word.baseline > 0.4 * phrase.size
        ):
            lines.append([])
        lines[-1].append(phrase)
    return [sorted(line, key=lambda phrase: phrase.words[0].left) for line in lines]


def build_cell(lines: Sequence[Sequence[Phrase]], at: Position = (0, 0), width: float = 0) -> Cell:
    """Return the cell at `at` with the text of `lines`. A line break is kept unless the line fills `width`."""
    runs: list[Run] = []
    for before, line in pairwise([(), *lines]):
        if before and not re.search(r"\w-$", before[-1].text):
            following = line[0].words[0]
            needed = before[-1].words[-1].right - before[0].words[0].left + following.right - following.left
            runs.append(Run("\n" if needed + 1.6 * following.size < width else " "))
        for index, phrase in enumerate(line):
            runs += [Run(" ")] * (index > 0) + list(phrase.iter_runs())
    return _build_normalized_cell(runs, at)


def join_text(phrases: Iterable[Phrase]) -> str:
    return " ".join(phrase.text for line in group_lines(phrases) for phrase in line)
