"""Whole drawing sets: through the command, across pages, and what is refused."""

import gc
import io
import struct
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

import shearcheck
from drawings import HEADINGS, NOTES, TITLE, TYPES, Page, changed, pdf, sheets, texts
from schedules import SETTINGS, built, read
from shearcheck import limits
from shearcheck.cli.main import main
from shearcheck.errors import InputError
from shearcheck.readers.pdf import pdfium as library
from shearcheck.readers.pdf.document import Drawing, merge_pages, read_drawing
from shearcheck.web.review.saved import SavedSheet

# In category D, SW2 would need 3x framing, which the schedule does not give.
FLAGS = ["--sdc", "C"]


def sheet_with(number="S-501", *arguments, **options):
    page = Page(number)
    page.schedule(*arguments, **options)
    return page


def scanned(words=""):
    page = Page("")
    page.picture((0, 0, *page.size))
    page.schedule(rules="", write=lambda x, y, text: page.text(x, y, text, state="3 Tr"), title=words, notes=[])
    return page


def stroked(comment=""):
    page = Page("S-502")
    for row in range(20):
        page.strokes(60, 100 + 12 * row, 30)
    if comment:
        page.strokes(62, 82, 22)
        page.annotate("Square", (60, 70, 200, 84), comment, "AutoCAD SHX Text")
    return page


@pytest.fixture
def without_recognition(monkeypatch):
    monkeypatch.setattr("shearcheck.readers.pdf.recognition.pages.get_unavailable_reason", lambda: "Install the extra.")


def refusal(data):
    with pytest.raises(InputError) as error:
        read(data, "plans.pdf")
    return str(error.value)


@pytest.fixture
def plans(tmp_path):
    (path := tmp_path / "plans.pdf").write_bytes(pdf(*(Page(f"S-{n}") for n in range(5)), sheet_with()))
    return path


def test_a_set_reads_as_the_same_schedule_typed(plans):
    drawn, typed = shearcheck.load(plans, settings=SETTINGS), read([TITLE, *TYPES, *NOTES])
    assert not drawn.questions
    for mark in ("SW1", "SW2", "SW3"):
        assert built(drawn, mark) == [keys | {"sheet": "S-501"} for keys in built(typed, mark)]
    place = "plans.pdf, sheet S-501 (page 6), Shear wall schedule, row 4, column B (SHEATHING)"
    assert place in [str(reading.place) for reading in drawn.readings]


@pytest.mark.parametrize("command", ["check --code sdpws-2021", "compare", "convert", "questions"])
def test_the_commands_take_a_set(command, plans, capsys):
    assert main([*command.split(), str(plans), *FLAGS]) == 0
    assert "page 3 of" not in capsys.readouterr().err


def test_the_letter_names_the_sheet_of_each_element():
    types = sheet_with("S-2.1", changed(3, 4, "900", changed(1, 1, '15/32" STR')))
    walls = [["WALL", "TYPE", "LENGTH (FT)", "HEIGHT (FT)", "SEISMIC (LB)"], ["A", "SW3", "8", "8", "9000"]]
    listed = sheet_with("S-3", [*walls, ["B", "SW9", "8", "8", "900"]], title="SHEAR WALL LIST", notes=[])
    result = shearcheck.check(read(pdf(types, listed), "plans.pdf"))
    found = {element.id: element.model.sheet for element in result.elements}
    assert found == dict.fromkeys(("SW1", "SW2", "SW3"), "S-2.1") | dict.fromkeys("AB", "S-3")
    letter = " ".join(shearcheck.render(result, "text", report="corrections").split())
    for words in ("Wall type SW3 (sheet S-2.1)", "Wall A (sheet S-3)", "“STR” (plans.pdf, sheet S-2.1 (page 1)"):
        assert words in letter
    assert "S-2.1" in shearcheck.render(result, "csv", report="corrections")


def test_a_sheet_column_wins_and_no_number_is_made_up():
    rows = [[*row, sheet] for row, sheet in zip(TYPES, ["SHEET", "S-7", "-", ""], strict=True)]
    for number, expected in [("S-1", ["S-7", "S-1", "S-1"]), ("", ["S-7", None, None])]:
        types = read(pdf(sheet_with(number, rows)), "plans.pdf").data["wall_type"]
        assert [entry.get("sheet") for entry in types] == expected


def test_a_saved_review_keeps_the_sheet_number():
    saved = SavedSheet.from_sheet(sheets(sheet_with("S-2.1"))[0], "plans.pdf", "")
    assert SavedSheet.model_validate_json(saved.model_dump_json()).apply_edits().number == "S-2.1"


def test_a_terminal_is_shown_progress(plans, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["convert", str(plans), *FLAGS])
    assert "Reading plans.pdf: page 3 of 6" in capsys.readouterr().err


def test_a_folder_run_leaves_pdf_files(plans, capsys):
    assert main(["check", str(plans.parent), "--code", "sdpws-2021"]) == 2
    assert "Skipped plans.pdf" in capsys.readouterr().err


def test_a_set_may_be_larger_than_other_files(plans):
    plans.write_bytes(plans.read_bytes() + b" " * limits.FILE_BYTES)
    assert shearcheck.load(plans, settings=SETTINGS)


@pytest.mark.parametrize("repeat", [{}, {"rows": TYPES[:3], "notes": []}])
def test_a_repeated_schedule_is_read_once(repeat):
    (sheet,) = sheets(sheet_with("S-1", **repeat), sheet_with("S-2"))
    assert (texts(sheet), sheet.strays, len(sheet.unread)) == ([TITLE, *TYPES, *NOTES], [], 1)


@pytest.mark.parametrize("other", [{"rows": changed(2, 2, '8d @ 6" O.C.')}, {"notes": ["1. STUDS ARE HEM-FIR."]}])
def test_a_repeat_that_differs_is_a_conflict(other):
    project = read(pdf(sheet_with("S-1"), sheet_with("S-2", **other)), "plans.pdf")
    assert (len(project.questions), len(project.conflicts)) == (0, 1)
    assert len(built(project, "SW2")) == 2


@pytest.mark.parametrize("is_same_page", [True, False])
@pytest.mark.parametrize("title", ["", f"{TITLE} (CONT'D)"])
@pytest.mark.parametrize("headings", [[HEADINGS], []])
def test_a_schedule_that_goes_on(is_same_page, title, headings):
    first = sheet_with("S-1", TYPES[:2], title=f"{TITLE} (HEM-FIR)", notes=['1. BLOCK ALL EDGES. STUDS AT 16" O.C.'])
    second = first if is_same_page else Page("S-2")
    second.schedule([*headings, *TYPES[2:]], x=600, title=title, notes=[])
    project = read(pdf(*{id(page): page for page in (first, second)}.values()), "plans.pdf")
    assert not project.questions
    assert [(keys["species"], keys["blocked"]) for keys in built(project, "SW3")] == [("HF", True)]


def test_notes_on_another_sheet_are_read():
    notes = Page("S-1")
    notes.lines(60, 80, ["SHEAR WALL NOTES", "1. ALL STUDS ARE HEM-FIR."])
    assert built(read(pdf(notes, sheet_with(notes=[])), "plans.pdf"), "SW1")[0]["species"] == "HF"
    assert "No shear wall" in refusal(pdf(notes))


def test_names_are_unique_and_gathering_changes_no_reading():
    page = sheet_with()
    page.schedule(changed(1, 0, "SW9")[:2], y=400)
    drawing = Drawing("plans.pdf", pdf(page, scanned()))
    pages = [drawing.read_page(index) for index in range(len(drawing))]
    assert len({sheet.name for sheet in merge_pages("plans.pdf", pages)}) == 3
    assert merge_pages("plans.pdf", pages) == merge_pages("plans.pdf", pages)
    assert not pages[0].sheets[0].unread


@pytest.mark.parametrize(
    ("page", "kind", "words"),
    [(scanned(), "scanned", "scanned"), (stroked(), "strokes", "strokes"), (stroked(TITLE), "strokes", "strokes")],
)
def test_a_page_without_text_is_said_to_be_so(page, kind, words, without_recognition):
    drawing = Drawing("plans.pdf", pdf(page))
    assert (drawing.read_page(0).kind, drawing.read_page(0).sheets) == (kind, [])
    assert all(part in refusal(pdf(page)) for part in ("page 1", words, "Review page", "shearcheck serve"))
    with pytest.raises(InputError, match=words):
        drawing.read_region(0, (50, 60, 500, 300))


def test_unread_pages_beside_a_schedule(without_recognition):
    pages = sheet_with(), scanned(), stroked(), stroked("HOLDOWN SCHEDULE"), Page("")
    sheet = read_drawing("plans.pdf", pdf(*pages))[-1]
    assert sheet.unread_pages.startswith("page 2 is a scanned picture; sheet S-502 (page 3) has its text drawn as")
    assert [text for text, _ in sheet.strays] == ["sheet S-502 (page 4): HOLDOWN SCHEDULE"]


def test_a_pasted_picture_of_a_schedule_beside_one_that_is_read():
    page = sheet_with()
    page.text(600, 72, "HOLDOWN SCHEDULE", 12)
    page.picture((600, 80, 900, 200))
    assert "HOLDOWN SCHEDULE" in read_drawing("plans.pdf", pdf(page))[-1].strays[0][0]


def test_files_that_are_refused(plans):
    assert "No shear wall, hold-down or diaphragm schedule" in refusal(pdf(Page()))
    assert "is not one" in refusal(b"MARK,SHEATHING")
    assert "empty" in refusal(b"")
    assert "damaged" in refusal(plans.read_bytes()[:200])
    assert "at most 500 pages" in refusal(pdf(*[Page("")] * 501))
    writer, locked = pypdf.PdfWriter(clone_from=plans), io.BytesIO()
    writer.encrypt("secret", algorithm="RC4-128")
    writer.write(locked)
    assert "password" in refusal(locked.getvalue())
    report = shearcheck.render(shearcheck.check(shearcheck.load(plans, settings=SETTINGS)), "pdf")
    assert "is a shearcheck report" in refusal(report)


@pytest.mark.parametrize("name", ["plans.csv", "plans.xlsx"])
def test_a_set_under_another_ending(name):
    with pytest.raises(InputError, match="is a PDF"):
        read(pdf(sheet_with()), name)


def test_a_set_that_is_locked_only_against_changes_is_read(plans):
    writer, locked = pypdf.PdfWriter(clone_from=plans), io.BytesIO()
    writer.encrypt("", "secret", algorithm="RC4-128")
    writer.write(locked)
    assert built(read(locked.getvalue(), "PLANS.PDF"), "SW1")[0]["species"] == "DF-L"


@pytest.mark.parametrize("limit", ["PAGE_OBJECTS", "PAGE_SEGMENTS", "PAGE_CHARACTERS"])
def test_a_page_beyond_a_limit(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 10)
    assert "page 1: This page holds far more" in refusal(pdf(sheet_with()))


def test_the_missing_extra_is_named(monkeypatch):
    # Documents of earlier tests need the library to close.
    gc.collect()
    library.load_pdfium.cache_clear()
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    assert 'pip install ".[pdf]"' in refusal(pdf(sheet_with()))


@pytest.mark.parametrize("rules", ["grid", "level", ""])
@pytest.mark.parametrize("headings", [HEADINGS, ["KEY", "SKIN", "RIM", "MIDDLE", "WORTH"]])
def test_a_region_is_read_whatever_its_headings(rules, headings):
    page = sheet_with("S-1", [headings, *TYPES[1:]], title="LATERAL DATA", rules=rules)
    page.text(60, 300, "ALL NAILS ARE BOX NAILS.")
    page.schedule(y=500)
    drawing = Drawing("plans.pdf", pdf(page))
    (sheet,) = drawing.read_region(0, (40, 50, 600, 320))
    assert texts(sheet) == ["LATERAL DATA", headings, *TYPES[1:], *NOTES, "ALL NAILS ARE BOX NAILS."]
    assert (sheet.strays, sheet.origin.page) == ([], 0)
    with pytest.raises(InputError, match="no text"):
        drawing.read_region(0, (700, 50, 900, 320))


def test_a_region_that_leaves_out_part_of_a_table_says_so():
    drawing = Drawing("plans.pdf", pdf(sheet_with()))
    (sheet,) = drawing.read_region(0, (40, 50, 345, 320))
    assert "260" in str(sheet.rows) or sheet.strays


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_a_picture_shows_the_box(rotate):
    page = Page(rotate=rotate, origin=(40, -70))
    page.raw("1 0 0 rg 100 200 50 50 re f")
    image = Drawing("plans.pdf", pdf(page)).render_picture(0, (100, 200, 200, 250), 20)
    assert struct.unpack(">II", image[16:24]) == (20, 10)
    row = zlib.decompress(image[41:-16])[5 * 61 : 6 * 61]
    assert (row[7:10], row[-6:-3]) == (b"\xff\0\0", b"\xff\xff\xff")


def test_a_picture_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "PICTURE_PIXELS", 10_000)
    drawing = Drawing("plans.pdf", pdf(Page()))
    width, height = struct.unpack(">II", drawing.render_picture(0, None, 10**9)[16:24])
    assert 9_000 < width * height < 10_200
    for index, box in [(1, None), (0, (-9, -9, -1, -1)), (0, (0, 0, float("nan"), 9))]:
        with pytest.raises(InputError):
            drawing.render_picture(index, box, 100)


def test_threads_may_share_a_drawing():
    drawing = Drawing("plans.pdf", pdf(sheet_with()))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: texts(drawing.read_page(0).sheets[0]), range(8)))
    assert found == [[TITLE, *TYPES, *NOTES]] * 8


def checked_set(write, *pages):
    loaded = shearcheck.load(write("plans.pdf", pdf(*pages)), settings={"seismic_design_category": "C"})
    return shearcheck.check(loaded, "sdpws-2021")


def test_a_page_that_cannot_be_read_holds_back_the_verdict_and_no_check(write, without_recognition):
    assert checked_set(write, sheet_with()).status == "pass"
    result = checked_set(write, sheet_with(), scanned())
    assert [check.id for check in result["SW1"].checks if check.status == "open"] == ["question"]
    assert "For the reviewer" in shearcheck.render(result, "md", report="corrections")


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        (["NOTES FOR SHEAR WALL SCHEDULE:", "1. AT SW3, STUDS SHALL BE SPRUCE-PINE-FIR."], "fail"),
        (["SHEAR WALL REQUIREMENTS:", "1. AT SW3, STUDS SHALL BE SPRUCE-PINE-FIR."], "fail"),
        (["3. WALLS AT THE GARAGE ARE HEM-FIR."], "open"),
        (["AT SW3, STUDS SHALL BE SPRUCE-PINE-FIR."], "fail"),
        (["SEE THE PLAN FOR WHERE SW3 IS USED."], "pass"),
    ],
)
def test_a_note_far_under_the_schedule_is_not_lost(write, lines, status):
    page = sheet_with()
    page.lines(60, 300, lines)
    assert checked_set(write, page).status == status


@pytest.mark.parametrize(
    ("heading", "note", "unmet"),
    [
        ("DIAPHRAGM NOTES", "PROVIDE PANEL EDGE CLIPS AT UNSUPPORTED ROOF PANEL EDGES.", []),
        ("DIAPHRAGM NOTES", "ROOF TRUSSES SHALL BE SPRUCE-PINE-FIR.", ["D1"]),
        ("ROOF SHEATHING NOTES", "8d BOX NAILS MAY BE USED FOR ALL DIAPHRAGM NAILING.", ["D1"]),
        ("DIAPHRAGM NOTES", "DIAPHRAGM FRAMING MAY BE HEM-FIR.", ["D1"]),
        ("HOLD-DOWN NOTES", "POSTS SHALL BE HEM-FIR NO. 2.", ["HD1"]),
        ("SHEAR WALL NOTES", "10d BOX NAILS MAY BE USED FOR ALL SHEAR WALL NAILING.", ["SW1", "SW2", "SW3"]),
    ],
)
def test_notes_under_their_own_heading_reach_the_schedule_that_it_names(write, heading, note, unmet):
    page = sheet_with()
    decks = [
        ["MARK", "LOCATION", "SHEATHING", "NAILING", "B.N.", "BLOCKING", "ALLOWABLE SHEAR (PLF)"],
        ["D1", "ROOF", '15/32" OSB', "8d @ 6/12", '6"', "2x BLOCKED", "270"],
    ]
    page.schedule(decks, y=280, title="DIAPHRAGM SCHEDULE", notes=["NOTES:", '1. FRAMING IS DF-L AT 24" O.C. U.N.O.'])
    hold_downs = [["MARK", "HOLD-DOWN", "POST", "ALLOWABLE TENSION (LB)"], ["HD1", "HDU2", "(2) 2x4", "3075"]]
    page.schedule(hold_downs, y=440, title="HOLD-DOWN SCHEDULE", notes=["NOTES:", "1. INSTALL PER MANUFACTURER."])
    page.lines(720, 600, [heading, f"1. {note}"])
    assert [e.id for e in checked_set(write, page).elements if e.status != "pass"] == unmet
