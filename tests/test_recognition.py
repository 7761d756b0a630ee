"""Recognition of stroked text and scans, on composed sheets."""

import subprocess
import sys
from pathlib import Path

import pytest

from drawings import NOTES, TITLE, TYPES, Page, changed, pdf
from lettering import OutlinedPage, draw_picture, make_scan, needs_recognition
from shearcheck.readers.pdf.geometry import contains_point, get_center
from shearcheck.readers.pdf.glyphs import UNKNOWN
from shearcheck.readers.pdf.page_content import load_page_content
from shearcheck.readers.pdf.pdfium import close_document, open_document, open_page
from shearcheck.readers.pdf.phrases import join_text
from shearcheck.readers.pdf.recognition import runtime
from shearcheck.readers.pdf.recognition.pages import TextForm, UnreadCause, add_recognized_text, may_need_recognition
from shearcheck.readers.pdf.recognition.policy import Subject, has_subject, iter_repairs, load_policy
from shearcheck.readers.pdf.title_block import Discipline, find_discipline, find_sheet_number
from shearcheck.readers.pdf.words import WordOrigin

FILLER = "CONCRETE SHALL REACH ITS SPECIFIED STRENGTH BEFORE THE FORMS ARE REMOVED"


def apply_to_page(function, source):
    data = source if isinstance(source, bytes) else pdf(source)
    document = open_document("plans.pdf", data)
    try:
        with open_page("plans.pdf", document, 0) as page:
            return function(page)
    finally:
        close_document(document)


def recognize_page(source, box=None):
    return apply_to_page(lambda page: add_recognized_text(page, load_page_content(page, "plans.pdf"), box), source)


def get_text(result, box=(0, 0, 9999, 9999)):
    return join_text(phrase for phrase in result.content.phrases if contains_point(box, get_center(phrase.box)))


def get_cells(result, table):
    rows, columns = range(len(table.ys) - 1), range(len(table.xs) - 1)
    return [[get_text(result, table.cell(row, column)) for column in columns] for row in rows]


def make_page(page_type=OutlinedPage, **options):
    page = page_type(**{"size": (792, 612)} | options)
    return page, page.schedule()


@pytest.fixture
def without_extra(monkeypatch):
    monkeypatch.setattr(runtime, "find_spec", lambda name: None)


@needs_recognition
@pytest.mark.parametrize("options", [{}, {"rotate": 90, "origin": (30, 40), "in_form": True}])
def test_an_outlined_schedule_is_read_with_the_geometry_of_real_text(options):
    page, table = make_page(**options)
    result = recognize_page(page)
    assert (result.form, result.unread) == (TextForm.STROKES, None)
    assert get_cells(result, table) == TYPES
    assert get_text(result, (0, table.bottom, 792, 300)) == " ".join(NOTES)
    assert find_sheet_number(result.content.phrases, page.size) == "S-501"
    title = next(phrase for phrase in result.content.phrases if phrase.text == TITLE)
    assert (title.box[0], title.main_word.baseline, title.size) == pytest.approx((60, 72, 12), abs=1)
    assert {word.origin for phrase in result.content.phrases for word in phrase.words} == {WordOrigin.RECOGNITION}
    assert sorted(line.position for line in result.content.ruling.horizontal.lines) == pytest.approx(
        [20, *table.ys, 592], abs=0.5
    )


@needs_recognition
@pytest.mark.parametrize("skew_degrees", [0, 1.3, -0.4])
def test_a_scan_is_deskewed_and_gets_its_ruling_lines(skew_degrees):
    page, table = make_page(Page)
    result = recognize_page(make_scan(page, skew_degrees))
    assert (result.form, result.unread, result.content.graphics.pictures) == (TextForm.SCAN, None, [])
    assert get_cells(result, table) == TYPES
    columns = [line.position for line in result.content.ruling.vertical.iter_crossed(110, 40, 700)]
    rows = [line.position for line in result.content.ruling.horizontal.iter_crossed(200, 40, 500)]
    assert (columns, rows) == (pytest.approx(table.xs, abs=1), pytest.approx(table.ys, abs=1))


@needs_recognition
@pytest.mark.parametrize("angle", [90, 180, 270])
def test_rotated_text_is_read(angle):
    page = OutlinedPage("", (612, 612))
    for index, text in enumerate(NOTES[1:]):
        offset = 20 * index
        page.text(300 + offset * (angle != 180), 300 + offset * (angle == 180), text, angle=angle)
    phrases = recognize_page(page).content.phrases
    assert {(phrase.text, phrase.angle) for phrase in phrases} == {(text, 360 - angle) for text in NOTES[1:]}


@needs_recognition
def test_symbols_markers_fractions_and_unreadable_ink_in_cells():
    page = OutlinedPage(size=(792, 612))
    rows = [["MARK", "SHEATHING", "NAILING", "SPACING"], ["", "", "8d", '6"'], ["", "", "-", ""]]
    table = page.table([[f"{text}\n" for text in row] for row in rows], widths=[50, 110, 70, 60])
    for row, sides, turn in ((1, 3, -90), (2, 4, 45)):
        x, y = get_center(table.cell(row, 0))
        page.polygon(x, y + 2, 12, sides, turn)
        page.text(x - 2.2, y + 5, str(row))
    x, y = table.start(1, 1)
    page.text(page.text(x, y, "PLYWOOD") + 1, y - 3.5, "2,4", 5.5)
    x, y = table.start(2, 1)
    page.text(x, y - 4, "15", 6)
    page.line((x, y - 2.9), (x + 7, y - 2.9))
    page.text(x, y + 2.5, "32", 6)
    page.text(x + 8, y, '" OSB')
    x, y = table.start(2, 3)
    page.line(*((x + 1.1 * index, y - 7 * (index * 7 % 5) / 4) for index in range(14)))
    page.lines(60, 200, NOTES)
    cells = get_cells(recognize_page(page), table)
    assert cells[1] == ["1", "PLYWOOD^{2,4}", "8d", '6"']
    assert cells[2][:3] == ["2", '15/32" OSB', "-"]
    assert UNKNOWN in cells[2][3]


@needs_recognition
def test_real_text_is_not_doubled_and_a_watermark_spoils_no_letter():
    page = OutlinedPage(size=(792, 612))
    table = page.schedule(changed(1, 4, ""))
    page.real_text(*table.start(1, 4), "260")
    page.real_text(70, 170, "PRELIMINARY", 60, 12, "0.5 g")
    result = recognize_page(page)
    result.content.phrases = [phrase for phrase in result.content.phrases if phrase.text != "PRELIMINARY"]
    assert get_cells(result, table) == TYPES


@needs_recognition
def test_only_what_may_matter_is_read_on_a_full_sheet_but_all_of_a_box():
    page = OutlinedPage()
    table = page.schedule()
    footings = page.schedule([["MARK", "WIDTH"], ["F1", '24"'], ["F2", '30"']], 60, 500, "FOOTING SCHEDULE", [])
    for index in range(12):
        text = 'ALL STUDS AND PLATES SHALL BE HEM-FIR NO. 2 OR BETTER, AT 16" O.C.' if index == 8 else FILLER
        page.lines(650, 60 + 36 * index, [text, FILLER])
    page.text(300, 500, "DESIGN CRITERIA", 12)
    page.lines(300, 516, ["RISK CATEGORY", "SITE CLASS"])
    page.lines(420, 516, ["II", "D"])
    result = recognize_page(page)
    assert get_cells(result, table) == TYPES
    assert "HEM-FIR NO. 2" in get_text(result)
    assert get_text(result, (290, 480, 500, 540)) == "DESIGN CRITERIA RISK CATEGORY II SITE CLASS D"
    assert get_text(result).count(FILLER) < 8
    assert get_text(result, footings.box) == ""
    assert get_text(recognize_page(page, (50, 495, 200, 570))) == 'MARK WIDTH F1 24" F2 30"'


@needs_recognition
def test_a_schedule_pasted_as_a_picture_among_real_text_is_read():
    source, table = make_page(Page, number="", size=(560, 220))
    page = Page()
    page.lines(700, 300, [FILLER] * 30)
    draw_picture(page, source)
    result = recognize_page(page)
    assert (result.form, result.content.graphics.pictures) == (None, [])
    assert get_cells(result, table) == TYPES


@needs_recognition
def test_a_scan_that_is_too_coarse_is_unread():
    page = Page("", (500, 200))
    page.lines(30, 30, [FILLER.lower()] * 8, 9)
    result = recognize_page(make_scan(page, dpi=40))
    assert result.unread.cause is UnreadCause.ILLEGIBLE


@needs_recognition
def test_a_blank_or_black_picture_gives_no_text():
    page = Page("", (612, 400))
    page.rect((0, 0, 306, 400), 0)
    assert recognize_page(make_scan(page, dpi=20)).content.phrases == []
    assert recognize_page(make_scan(Page("", (612, 400)), dpi=20)).content.phrases == []


def test_without_the_extra_strokes_and_scans_are_unread_and_the_extra_is_named(without_extra):
    for source, form in ((make_page()[0], TextForm.STROKES), (make_scan(make_page()[0], dpi=50), TextForm.SCAN)):
        unread = recognize_page(source).unread
        assert (unread.form, unread.cause) == (form, UnreadCause.UNAVAILABLE)
        assert ".[ocr]" in unread.advice


def test_stroked_notes_on_a_sheet_of_real_text_are_noticed(without_extra):
    page = OutlinedPage()
    for index in range(30):
        page.real_text(60, 60 + 12 * index, FILLER)
    page.picture((600, 400, 900, 600))
    assert recognize_page(page)[1:] == (None, None)
    page.lines(600, 100, [FILLER] * 3)
    assert recognize_page(page).unread.form is TextForm.STROKES


def test_an_architectural_scan_holds_nothing_back(without_extra):
    page = Page("A-2.1")
    page.picture((30, 30, 1000, 700))
    assert recognize_page(page)[1:] == (None, None)


def test_a_page_of_real_text_loads_neither_numpy_nor_the_model():
    assert not apply_to_page(may_need_recognition, make_page(Page)[0])
    assert apply_to_page(may_need_recognition, make_page(in_form=True)[0])
    script = (
        "import sys; from test_recognition import *; assert recognize_page(make_page(Page)[0]).form is None;"
        "assert not {'numpy', 'onnxruntime'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parent, check=True)


@pytest.mark.parametrize(
    ("number", "title", "expected"),
    [
        ("S2.1", "ELEVATIONS", Discipline.STRUCTURAL),
        ("SD-1", "DETAILS", Discipline.STRUCTURAL),
        ("A1.0.2", "FLOOR PLAN", Discipline.OTHER),
        ("SP1", "SITE PLAN", Discipline.OTHER),
        ("A-5", "ROOF FRAMING PLAN", Discipline.UNKNOWN),
        ("D1", "DETAILS", Discipline.UNKNOWN),
        ("", "ELEVATIONS", Discipline.UNKNOWN),
    ],
)
def test_the_discipline_follows_the_sheet_number_and_the_title(number, title, expected):
    page = Page(number)
    page.schedule()
    page.text(1080, 700, title, 10)
    page.text(1100, 300, "A35")
    phrases = recognize_page(page).content.phrases
    assert (find_sheet_number(phrases, page.size), find_discipline(phrases, page.size)) == (number, expected)


@pytest.mark.parametrize("example", load_policy()["subjects"]["examples"], ids=lambda example: example["text"])
def test_the_examples_of_each_subject(example):
    assert [subject for subject in Subject if has_subject(example["text"], subject)] == example["subjects"]


@pytest.mark.parametrize("repair", load_policy()["repairs"], ids=lambda repair: repair["name"])
def test_the_examples_of_each_repair(repair):
    for text, expected in repair["examples"].items():
        characters = list(text)
        for span, replacement in iter_repairs(text):
            characters[span] = replacement
        assert "".join(characters) == expected
