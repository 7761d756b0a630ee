"""Account for all that lies over a schedule and is in none of its cells."""

import re
from collections.abc import Collection, Sequence

from shearcheck.locations import Box
from shearcheck.readers.pdf.annotations import Annotation
from shearcheck.readers.pdf.geometry import (
    boxes_intersect,
    contains_point,
    expand_box,
    get_area,
    get_bounds,
    get_center,
    intersect_boxes,
    is_box_within,
    segment_crosses_box,
)
from shearcheck.readers.pdf.page_content import PageContent
from shearcheck.readers.pdf.phrases import Phrase, join_text
from shearcheck.readers.pdf.text_roles import get_token_kinds, is_caption, is_status, is_withdrawal
from shearcheck.readers.pdf.titles_and_notes import Schedule
from shearcheck.readers.pdf.vector_graphics import VectorGraphics
from shearcheck.readers.pdf.view import OVERSIZE, TableRegion, View
from shearcheck.readers.spreadsheets.grid import Sheet

_NOT_READ = "and was not read. Does it change the design? If so, type the schedule in."
_TECHNICAL_KINDS = frozenset(
    ("penny", "frac", "at", "lumber", "species", "panel", "nail", "reference", "not", "blocked")
)
_WATERMARK = "It is a watermark or a stamp."


def is_revision_tag(phrase: Phrase, view: View, graphics: VectorGraphics) -> bool:
    area = expand_box(view.to_page_box(phrase.box), 5 * phrase.size)
    return phrase.is_tag and any(boxes_intersect(area, cloud) for cloud in graphics.clouds)


def remove_overlays(table: TableRegion, view: View, graphics: VectorGraphics) -> None:
    """Take stamps, mark-ups and revision tags out of the cells. A triangle in the first column holds a mark."""
    (left, top, _, _), em, phrases = table.box, table.em, table.phrases
    is_all_markup = 2 * sum(phrase.is_markup for phrase in phrases) > len(phrases)
    for cell in table.cells:
        texts = [phrase for phrase in cell.phrases if not phrase.is_tag]
        tags = [phrase for phrase in cell.phrases if phrase.is_tag]
        if tag := min(tags, key=lambda p: abs(get_center(p.box)[0] - get_center(cell.box)[0]), default=None):
            is_first_column, is_plain = cell.box[0] < left + em, not is_revision_tag(tag, view, graphics)
            is_column_of_tags = sum(p.is_tag and cell.box[0] < p.box[0] < cell.box[2] for p in phrases) > 1
            is_alone = is_first_column or cell.box[1] < top + em or (is_column_of_tags and is_plain)
            texts += [tag] * (is_first_column and is_plain if texts else is_alone)
        cell.phrases = [
            phrase
            for phrase in texts
            if not (is_status(phrase.text) and re.search(r"(?i)prelim|for constr|draft", phrase.text))
            and not (phrase.angle % 90 and cell.box[1] > top + em)
            and (is_all_markup or not phrase.is_markup)
        ]


def _extend_frame(table: TableRegion, view: View) -> Box:
    """Return the table's frame with any further rows that lines of its width make under the last one read."""
    (left, top, right, bottom), em = table.frame, table.em
    while positions := [
        rule.position
        for rule in view.horizontal.iter_crossed((left + right) / 2, bottom + 0.1 * em, bottom + 4 * em)
        if abs(rule.start - left) < em and abs(rule.end - right) < em and rule.position > bottom
    ]:
        strip = (left, bottom, right, min(positions))
        # A title, or a ruled side, starts another table.
        is_boxed = any(view.vertical.iter_crossed(get_center(strip)[1], left - em, left + em))
        if is_boxed or any(is_caption(phrase.text) for phrase in view.iter_phrases_in(strip)):
            break
        bottom = strip[3]
    return left, top, right, bottom


def _report_text(
    schedule: Schedule, sheet: Sheet, view: View, graphics: VectorGraphics, used: Collection[Phrase]
) -> None:
    em, frame = schedule.table.em, _extend_frame(schedule.table, view)
    areas = [frame, *(expand_box(line.box, 0.3 * em) for line in [*schedule.titles, *schedule.notes])]
    surroundings = expand_box(schedule.box, 3 * em)
    for phrase in (phrase for phrase in view.phrases if phrase not in used):
        text, center = phrase.text, get_center(phrase.box)
        is_large = phrase.size > OVERSIZE * em or (phrase.angle % 90 and phrase.size > 1.3 * em)
        is_over = any(boxes_intersect(box, phrase.box) if is_large else contains_point(box, center) for box in areas)
        is_near = boxes_intersect(surroundings, phrase.box)
        is_stamp = phrase.size > 1.3 * em and (is_near or (is_large and len(text.split()) < 2))
        is_technical = get_token_kinds(text) & _TECHNICAL_KINDS if is_over or is_near else ()
        if (is_over or is_stamp) and len(text) < 60 and is_withdrawal(text):
            sheet.strays.append((text, "The sheet is stamped with this. Does the schedule still hold?"))
        elif phrase.is_markup and (is_over or (is_near and is_technical)) and not is_status(text):
            sheet.strays.append((text, f"This mark-up lies over the schedule, {_NOT_READ}"))
        elif not is_over or any(contains_point(box, center) for box in schedule.table.drawings):
            continue
        elif is_revision_tag(phrase, view, graphics):
            sheet.unread.append((text, "It is the tag of a revision."))
        elif is_status(text) or (is_large and not is_technical and not re.search(r"\d|(?i:revis|replac|reject)", text)):
            sheet.unread.append((text, _WATERMARK))
        else:
            sheet.strays.append((text, f"This text lies over the schedule, is in none of its cells, {_NOT_READ}"))
    if any(phrase.is_markup for phrase in schedule.table.phrases):
        sheet.strays.append((sheet.title or "(a table)", "This table is a colored mark-up. Is it the designer's?"))


def _report_annotations(box: Box, sheet: Sheet, annotations: Sequence[Annotation]) -> None:
    for annotation in (annotation for annotation in annotations if boxes_intersect(annotation.box, box)):
        text = annotation.text or f"(a {annotation.kind})"
        if annotation.is_shx:
            sheet.strays.append((text, f"This text of the schedule is drawn as strokes, {_NOT_READ}"))
        elif is_status(annotation.text):
            sheet.unread.append((text, _WATERMARK))
        # A snapshot that was pasted as a stamp has been read like the rest of the page.
        elif not (annotation.is_merged and not annotation.is_markup and not is_withdrawal(text)):
            sheet.strays.append((text, f"This {annotation.kind} lies over the schedule, {_NOT_READ}"))


def _has_picture(schedule: Schedule, view: View, content: PageContent) -> bool:
    """Whether a picture covers any text, or takes the room of some."""
    table, extent = schedule.table, view.to_page_box(schedule.box)
    texts = [view.to_page_box(phrase.box) for phrase in schedule.phrases]
    return any(
        get_area(intersect_boxes(box, extent)) > 12 * table.em**2
        or any(contains_point(t, get_center(box)) for t in texts)
        for _, box in content.graphics.pictures
        if not any(contains_point(view.to_page_box(drawing), get_center(box)) for drawing in table.drawings)
    )


def _has_stroked_text(schedule: Schedule, view: View, content: PageContent) -> bool:
    """Whether a cell, a part of the frame or the strip under the schedule has many shapes of the size of letters."""
    table, em, (left, _, right, bottom) = schedule.table, schedule.table.em, schedule.box
    extent, strip = view.to_page_box(schedule.box), view.to_page_box((left, bottom + 0.2 * em, right, bottom + 4 * em))
    shapes = [
        box for box in content.graphics.small_paths if boxes_intersect(box, extent) or boxes_intersect(box, strip)
    ]
    letters = [
        box
        for box in shapes[:5000]
        if 0.4 * em < max(box[2] - box[0], box[3] - box[1]) < 1.1 * em and content.raster.has_contrast(box)
    ]
    areas = [(view.to_page_box(cell.box), 4 if cell.phrases else 2) for cell in table.cells]
    annexes = (box for box in table.annexes if box[3] - box[1] < 30 * em and box not in table.drawings)
    marks = [view.to_page_box(phrase.box) for phrase in table.phrases if len(phrase.text) < 7]
    return bool(letters) and any(
        # The symbol around a mark is made of such shapes too.
        sum(is_box_within(box, area) for box in letters) >= min_count + 4 * any(boxes_intersect(area, m) for m in marks)
        for area, min_count in [*areas, (strip, 25), *((view.to_page_box(box), 15) for box in annexes)]
    )


def _find_crossed_text(schedule: Schedule, view: View, content: PageContent) -> list[Phrase]:
    """Return the text that a slanted line runs through, but for the marks in their symbols."""
    table, em, extent = schedule.table, schedule.table.em, view.to_page_box(schedule.box)
    slants = [(a, b) for a, b in content.graphics.diagonals if boxes_intersect(get_bounds((a, b)), extent)]
    slants = [(a, b) for a, b in slants if abs(a[0] - b[0]) + abs(a[1] - b[1]) > 2 * em][:500]
    slants = [(a, b) for a, b in slants if content.raster.has_line(a, b)]
    return [
        phrase
        for phrase in [*table.phrases, *(phrase for line in schedule.notes for phrase in line.phrases)]
        if len(phrase.words) > 1 or len(phrase.text) > 7 or phrase.box[0] > table.box[0] + 6 * em
        if any(segment_crosses_box(a, b, view.to_page_box(expand_box(phrase.box, -0.2 * em))) for a, b in slants)
    ]


def report_overlays(
    schedule: Schedule, sheet: Sheet, view: View, content: PageContent, used: Collection[Phrase]
) -> None:
    """Add what lies over `schedule` to the strays or the unread text of `sheet`. Some table or note has `used` text."""
    box = view.to_page_box(schedule.box)
    _report_text(schedule, sheet, view, content.graphics, used)
    _report_annotations(box, sheet, content.annotations)
    # Recognition reads the page as it is displayed, and marks the ink that it cannot read.
    if not sheet.is_recognized and _has_picture(schedule, view, content):
        sheet.strays.append(("(a picture)", f"A picture lies in the schedule, {_NOT_READ}"))
    if not sheet.is_recognized and _has_stroked_text(schedule, view, content):
        sheet.strays.append(("(strokes)", f"Something in or under the schedule is drawn as strokes, {_NOT_READ}"))
    if crossed := _find_crossed_text(schedule, view, content):
        sheet.strays.append((join_text(crossed[:3]), "A slanted line runs through this text. Is it crossed out?"))
    for lines in (lines for lines in schedule.possible_notes if lines[0].phrases[0] not in used):
        question = f"This text stands by the schedule, may be one of its notes, {_NOT_READ}"
        sheet.strays.append((" ".join(line.text for line in lines), question))
    sheet.unread += ((line.text, "It is the number or the scale of a detail.") for line in schedule.labels)
    sheet.unread += ((p.text, reason) for p, reason in content.hidden if contains_point(box, get_center(p.box)))
    sheet.strays, sheet.unread = list(dict.fromkeys(sheet.strays)), list(dict.fromkeys(sheet.unread))
