"""Read one page: what kind it is, and which schedules it holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from shearcheck.errors import refuse
from shearcheck.locations import Box, SourceLocation
from shearcheck.readers.passages import Passage
from shearcheck.readers.pdf.geometry import boxes_intersect, contains_point, get_center
from shearcheck.readers.pdf.glyphs import read_plain_text
from shearcheck.readers.pdf.page_content import PageContent, load_page_content
from shearcheck.readers.pdf.page_source import find_defects
from shearcheck.readers.pdf.pdfium import Page
from shearcheck.readers.pdf.phrases import Phrase, join_text
from shearcheck.readers.pdf.recognition.pages import TextForm, Unread, add_recognized_text, may_need_recognition
from shearcheck.readers.pdf.regions import RegionFinder
from shearcheck.readers.pdf.text_roles import get_heading_role, get_subject, is_caption
from shearcheck.readers.pdf.title_block import Discipline, find_discipline, find_sheet_number
from shearcheck.readers.pdf.view import View
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.readers.tables.headers import MARK_ROLES

TYPE_IT_IN = "Draw a box around the schedule on the Review page (shearcheck serve), or type it in there."
# A sentence that wraps may start or end a line with the name of a schedule, but not fill it.
_TITLE = re.compile(r"^(?:\S+ ){0,4}schedule\W*(?:\(.*\))?$", re.IGNORECASE)
_SUBJECT = re.compile(
    r"shear|hold-?d?own|tie-?down|diaphragm|sheath|plywood|osb|sw-?\d|\dd@|seismic|buildingcode|lumber"
)
# In characters. A page with more and no word on the subject, such as an energy report, is not worth its time.
_LONG_TEXT = 6000
_KINDS = {None: "text", TextForm.SCAN: "scanned", TextForm.STROKES: "strokes"}


@dataclass
class PageReading:
    """`number` is the sheet's. `titles` are those of the shear wall, hold-down and diaphragm schedules in its text.

    `form` says how its text is drawn if it is no real text, and `unread` why some that may matter was not read.
    """

    index: int
    size: tuple[float, float]
    number: str = ""
    form: TextForm | None = None
    unread: Unread | None = None
    sheets: list[Sheet] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    defects: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return _KINDS[self.form]

    @property
    def names_schedule(self) -> bool:
        return bool(self.titles)


def locate_page(name: str, index: int, number: str = "") -> SourceLocation:
    """Return the location of the page at `index`, whose title block gives the sheet's `number`."""
    source = f"{name}, sheet {number} (page {index + 1})" if number else f"{name}, page {index + 1}"
    return SourceLocation(source, page=index, sheet_number=number)


def _may_matter(text: str) -> bool:
    """Whether a page with this plain `text` is worth reading. Text that was drawn out of order spells nothing."""
    words = text.split()
    return bool(_SUBJECT.search("".join(words).lower())) or 3 * sum(len(word) < 3 for word in words) > 2 * len(words)


def _find_titles(content: PageContent) -> list[str]:
    comments = [annotation.text for annotation in content.annotations if annotation.is_shx]
    texts = dict.fromkeys(filter(_TITLE.search, [*(phrase.text for phrase in content.phrases), *comments]))
    return [text for text in texts if is_caption(text) and get_subject(text)]


def _name_sheets(sheets: Sequence[Sheet], location: SourceLocation) -> None:
    counts = Counter[str]()
    for sheet in sheets:
        title = re.sub(r"\^\{.*?\}", "", sheet.title).strip()[:60].capitalize() or "Schedule"
        counts[title] += 1
        sheet.number = location.sheet_number
        sheet.name = f"{location}, {title}" + (f" ({counts[title]})" if counts[title] > 1 else "")


def _count_words_by_angle(phrases: Sequence[Phrase]) -> list[tuple[int, int]]:
    return Counter(phrase.angle for phrase in phrases for _ in phrase.words if phrase.angle % 90 == 0).most_common()


def _find_regions(content: PageContent, location: SourceLocation) -> tuple[list[Sheet], list[Passage]]:
    """Read the page in the direction of most of its text, and in any other that has headings of its own."""
    sheets, passages = list[Sheet](), list[Passage]()
    for index, (angle, _) in enumerate(_count_words_by_angle(content.phrases)):
        boxes = [sheet.origin.box for sheet in sheets if sheet.origin]
        phrases = [p for p in content.phrases if not any(contains_point(box, get_center(p.box)) for box in boxes)]
        turned = [phrase for phrase in phrases if phrase.angle == angle]
        heading_count = sum(get_heading_role(phrase.text) in MARK_ROLES for phrase in turned)
        if not index or heading_count or sum(len(phrase.words) > 6 for phrase in turned) > 3:
            new_sheets, new_passages = RegionFinder(View(angle, phrases, content.ruling), content, location).read_page()
            sheets, passages = sheets + new_sheets, passages + new_passages
    return sheets, passages


def read_page(name: str, page: Page, index: int) -> PageReading:
    """Read the page at `index` of the set called `name`."""
    place = str(locate_page(name, index))
    text = read_plain_text(page, place)
    if len(text) > _LONG_TEXT and not (_may_matter(text) or may_need_recognition(page)):
        return PageReading(index, page.size, defects=find_defects(page))
    content, form, unread = add_recognized_text(page, load_page_content(page, place))
    location = locate_page(name, index, find_sheet_number(content.phrases, page.size))
    sheets, passages = _find_regions(content, location)
    _name_sheets(sheets, location)
    is_structural = bool(sheets) or find_discipline(content.phrases, page.size) is not Discipline.OTHER
    passages = [replace(passage, is_structural=is_structural) for passage in passages]
    titles = _find_titles(content) if is_structural else []
    return PageReading(index, page.size, location.sheet_number, form, unread, sheets, titles, passages, content.defects)


def read_box(name: str, page: Page, index: int, box: Box) -> list[Sheet]:
    """Read the tables and notes in `box`. Raise InputError if it holds no text that can be read."""
    content, _, unread = add_recognized_text(page, load_page_content(page, str(locate_page(name, index))), box)
    location = locate_page(name, index, find_sheet_number(content.phrases, page.size))
    if unread:
        raise refuse(location, f"This part of the page {unread.form}. {unread.advice} Type the schedule in.")
    inside = [phrase for phrase in content.phrases if contains_point(box, get_center(phrase.box))]
    if not (angles := _count_words_by_angle(inside)):
        raise refuse(location, "There is no text in this box. Draw it around the schedule and its notes.")
    # A stamp counts wherever its center is, and text that the box cuts is not left out in silence.
    outside = [phrase for phrase in content.phrases if not contains_point(box, get_center(phrase.box))]
    min_size = min(phrase.size for phrase in inside)
    stamps = [p for p in outside if boxes_intersect(p.box, box) and (p.angle % 90 or p.size > 2 * min_size)]
    view = View(angles[0][0], [*inside, *stamps], content.ruling)
    sheets = RegionFinder(view, content, location, is_box=True).read_box()
    tables = [sheet.origin.box for sheet in sheets if sheet.origin]
    if omitted := join_text(
        phrase
        for phrase in outside
        if phrase not in stamps
        and (boxes_intersect(phrase.box, box) or any(contains_point(table, get_center(phrase.box)) for table in tables))
    ):
        question = "The box leaves out this text of the table, or cuts through it. Does it belong to the design?"
        sheets[0].strays.append((omitted, question))
    _name_sheets(sheets, location)
    return sheets
