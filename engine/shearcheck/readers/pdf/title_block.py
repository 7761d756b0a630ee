"""The sheet number and the discipline of a page, from its title block."""

import re
from collections.abc import Sequence
from enum import StrEnum
from statistics import median

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import boxes_intersect, expand_box, get_center
from shearcheck.readers.pdf.phrases import Phrase

_LABEL = r"(?:sheet|sht\.?|dwg\.?|drawing) ?(?:no\.?|number|#)?:? ?"
_NUMBER = re.compile(
    rf"(?P<label>{_LABEL})?(?P<number>(?P<prefix>[A-Z]{{1,4}}) ?[-.]? ?\d{{1,3}}(?:[-.]\d{{1,3}}){{0,2}}[A-Z]?)"
    r"(?: of \d+)?",
    re.IGNORECASE,
)
_NON_SHEET_PREFIX = re.compile(r"sw|hd\w*|rev|no|of|lot|job|unit|plan|type|page|apt|ste", re.IGNORECASE)
# The designators of the US National CAD Standard, and those that residential offices and panel makers add.
_STRUCTURAL_PREFIX = re.compile(r"S(?![PU])[A-Z]{0,2}", re.IGNORECASE)
_OTHER_PREFIX = re.compile(r"(?i)[AEMPL][A-Z]?|C[GS]?|ID?|F[APS]|T|EN[A-Z]|MEP|PV|GB|CAL|S[PU]|AIA|WSW[A-Z]?|HFX")
_STRUCTURAL_TITLE = re.compile(r"structural|framing|foundation|shear|lateral|bracing", re.IGNORECASE)
_OTHER_TITLE = re.compile(
    r"elevations|electrical|plumbing|mechanical|landscape|grading|site plan|energy|title 24", re.IGNORECASE
)
_TITLE_BLOCK_START = 0.85


class Discipline(StrEnum):
    STRUCTURAL = "structural"
    OTHER = "other"
    UNKNOWN = "unknown"


def is_in_title_block(box: Box, size: tuple[float, float], angle: int = 0) -> bool:
    """Return whether text in `box` is at the right or lower edge of a page of `size`, or at any edge if rotated."""
    x, y = get_center(box)
    x, y = x / size[0], y / size[1]
    return max(x, y) > _TITLE_BLOCK_START or (bool(angle) and min(x, y) < 1 - _TITLE_BLOCK_START)


def _find_number_match(phrases: Sequence[Phrase], size: tuple[float, float]) -> tuple[re.Match[str], Phrase] | None:
    """Return the largest text of a sheet number's form in the title block, preferring a labelled one in the corner."""
    median_size = median(phrase.size for phrase in phrases) if phrases else 0
    edge_phrases = [phrase for phrase in phrases if is_in_title_block(phrase.box, size, phrase.angle)]
    labels = [phrase.box for phrase in edge_phrases if re.fullmatch(_LABEL, phrase.text, re.IGNORECASE)]
    best_score, best = 0.0, None
    for phrase in edge_phrases:
        if (match := _NUMBER.fullmatch(phrase.text)) and not _NON_SHEET_PREFIX.fullmatch(match["prefix"]):
            x, y = get_center(phrase.box)
            x, y = x / size[0], y / size[1]
            surroundings = expand_box(phrase.box, 2 * phrase.size)
            is_labelled = bool(match["label"]) or any(boxes_intersect(surroundings, label) for label in labels)
            is_in_corner = min(x, y) > 0.88
            score = phrase.size * (1 + 0.5 * is_labelled + 0.5 * is_in_corner) + x + y
            if (is_labelled or is_in_corner or phrase.size > 1.8 * median_size) and score > best_score:
                best_score, best = score, (match, phrase)
    return best


def find_sheet_number(phrases: Sequence[Phrase], size: tuple[float, float]) -> str:
    """Return the sheet number among the `phrases` of a page of `size`, or "" if there is none."""
    result = _find_number_match(phrases, size)
    return result[0]["number"] if result else ""


def find_discipline(phrases: Sequence[Phrase], size: tuple[float, float]) -> Discipline:
    """Return the discipline of a page of `size`, from its sheet number and the sheet title near that number.

    A framing plan on an architect's sheet is UNKNOWN, since a designer may put a schedule there.
    """
    if not (result := _find_number_match(phrases, size)):
        return Discipline.UNKNOWN
    match, number = result
    if _STRUCTURAL_PREFIX.fullmatch(match["prefix"]):
        return Discipline.STRUCTURAL
    surroundings = expand_box(number.box, 0.08 * max(size))
    title = " ".join(
        phrase.text
        for phrase in phrases
        if boxes_intersect(phrase.box, surroundings) and phrase.size > 0.25 * number.size and len(phrase.words) < 7
    )
    is_other = _OTHER_PREFIX.fullmatch(match["prefix"]) or _OTHER_TITLE.search(title)
    return Discipline.OTHER if is_other and not _STRUCTURAL_TITLE.search(title) else Discipline.UNKNOWN
