"""Content that overlaps a schedule is never read as a cell, and is always reported."""

import pytest

from drawings import ADVANCE, NOTES, TITLE, TYPES, Page, changed, pdf, sheets, texts
from schedules import read

EXPECTED_ROWS = [TITLE, *TYPES, *NOTES]
STEP = 8 * ADVANCE


def get_texts(pairs):
    return [text for text, _ in pairs]


@pytest.mark.parametrize("hiding_method", ["masked", "white", "invisible", "clipped"])
@pytest.mark.parametrize("in_form", [False, True])
def test_old_text_under_the_new(hiding_method, in_form):
    page, old = Page(in_form=in_form), '8d @ 2" O.C.'
    table = page.schedule(changed(1, 2, ""))
    x, y = table.start(1, 2)
    page.raw("q 0 0 9 9 re W n" if hiding_method == "clipped" else "q")
    page.text(x, y, old, state={"white": "1 g", "invisible": "3 Tr"}.get(hiding_method, ""))
    page.raw("Q")
    if hiding_method == "masked":
        page.rect((x - 2, y - 9, x + 62, y + 3), grey=1)
    page.text(x, y, TYPES[1][2])
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays, get_texts(sheet.unread)) == (EXPECTED_ROWS, [], [old])


def test_a_layer_that_is_off():
    page = Page()
    table = page.schedule()
    page.raw("/OC /Off BDC")
    page.text(table.xs[4] + 50, table.start(1, 4)[1], "999 OLD")
    page.line((table.left, table.ys[2] + 10), (table.right, table.ys[2] + 10))
    page.raw("EMC")
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays, get_texts(sheet.unread)) == (EXPECTED_ROWS, [], ["999 OLD"])


def test_plan_behind_a_white_background():
    page = Page()
    for x in range(30, 600, 17):
        page.line((x, 30), (x, 300))
        page.line((x, 30), (x + 200, 300))
    page.text(200, 115, "KITCHEN")
    page.rect((50, 50, 520, 230), grey=1)
    page.schedule()
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays) == (EXPECTED_ROWS, [])


@pytest.mark.parametrize(("size", "angle"), [(40, 20), (30, 0), (9, 15)])
@pytest.mark.parametrize("stamp", ["PRELIMINARY", "NOT FOR CONSTRUCTION", "VOID", "SUPERSEDED"])
def test_watermarks(stamp, size, angle):
    page = Page()
    page.schedule()
    page.text(100, 190 if size == 40 else 150, stamp, size, angle, "0.7 g")
    (sheet,) = sheets(page)
    assert texts(sheet) == EXPECTED_ROWS
    expects_question = stamp in ("VOID", "SUPERSEDED")
    assert (get_texts(sheet.strays), get_texts(sheet.unread)) == (([stamp], []) if expects_question else ([], [stamp]))


def test_a_watermark_that_runs_off_the_page():
    page = Page()
    page.schedule()
    page.text(100, 150, "NOT FOR CONSTRUCTION", 40, 20, "0.7 g")
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays) == (EXPECTED_ROWS, [])
    assert [text[:11] for text in get_texts(sheet.unread)] == ["NOT FOR CON"]


@pytest.mark.parametrize(("x", "y", "angle"), [(180, 123, 0), (128, 149, 90), (235, 109, 90), (135, 146, 0)])
def test_large_text_between_rows_does_not_end_the_table(x, y, angle):
    page = Page()
    page.schedule(rules="level")
    page.text(x, y, "97", 11, angle)
    (sheet,) = sheets(page)
    assert (texts(sheet), get_texts(sheet.strays)) == (EXPECTED_ROWS, ["97"])


def test_text_between_the_rules_under_the_last_row_is_asked():
    page = Page()
    table = page.schedule(rules="level", notes=[])
    for offset in (20, 40, 60):
        page.line((table.left, table.bottom + offset), (table.right, table.bottom + offset))
    page.text(300, table.bottom + 54, "ADD 3x", 11)
    (sheet,) = sheets(page)
    assert get_texts(sheet.strays) == ["ADD 3x"]


@pytest.mark.parametrize(("rules", "title"), [("grid", ""), ("level", "PAINT SCHEDULE")])
def test_another_table_of_the_same_width_is_not_asked(rules, title):
    page = Page()
    table = page.schedule(rules=rules, notes=[])
    rows, widths = [["COLOUR", "COATS"], ["GREEN", "TWO"]], [100, table.right - table.left - 100]
    page.schedule(rows, y=table.bottom + 30, title=title, notes=[], rules=rules, widths=widths)
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays) == ([TITLE, *TYPES], [])


@pytest.mark.parametrize("rules", ["grid", "level"])
@pytest.mark.parametrize(("x", "y"), [(92, 125), (163, 145), (88, 140)])
def test_a_watermark_takes_no_cell_for_its_footnote(x, y, rules):
    page = Page()
    page.schedule(rules=rules)
    page.text(x, y, "DRAFT", 20, state="0.7 g")
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays, get_texts(sheet.unread)) == (EXPECTED_ROWS, [], ["DRAFT"])


def test_text_that_reaches_from_the_headings_to_the_title():
    page = Page()
    page.schedule(rules="level")
    page.text(113.5, 110.4, "ZYZYY9", 11, 90)
    (sheet,) = sheets(page)
    assert (sheet.title, get_texts(sheet.strays)) == (TITLE, ["SHEATHING ZYZYY9"])


def test_stray_text_keeps_types_open_until_it_is_ignored():
    page = Page()
    page.schedule()
    page.text(100, 150, "VOID", 40, 20)
    (question,) = read(pdf(page), "plans.pdf").questions
    assert (question.text, question.elements) == ("VOID", ["SW1", "SW2", "SW3"])
    answered = read(pdf(page), "plans.pdf", '[[answer]]\nnote = "VOID"\nmeans = "ignore"')
    assert not answered.questions
    assert any("VOID" in reading and not reading.meaning for reading in answered.readings)


def test_a_revision_cloud_and_its_tag():
    page = Page()
    table = page.schedule()
    page.cloud(table.cell(2, 4))
    x, y = table.start(2, 4)
    page.polygon(x + 24, y - 3, 8, 3, -90)
    page.text(x + 21.6, y, "2")
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays, get_texts(sheet.unread)) == (EXPECTED_ROWS, [], ["2"])


def test_struck_words_rows_and_notes():
    page = Page()
    table = page.schedule(changed(1, 4, "380 260"))
    x, y = table.start(1, 4)
    page.line((x, y - 2.5), (x + 3 * STEP, y - 2.5))
    page.line((table.left, y + 17.5), (table.right, y + 17.5))
    page.line((60, table.bottom + 36), (60 + STEP * len(NOTES[2]), table.bottom + 36))
    page.line((60, table.bottom + 17.5), (88, table.bottom + 17.5))
    (sheet,) = sheets(page)
    assert texts(sheet) == [TITLE, *TYPES[:2], TYPES[3], *NOTES[:2]]
    assert [cell.struck_text for row in sheet.rows for cell in row if cell.struck_text] == ["380", *TYPES[2], NOTES[2]]


@pytest.mark.parametrize(
    "obstruction",
    [
        "crossed out",
        "overprinted",
        "cut off",
        "half covered",
        "unnamed",
        "picture",
        "strokes",
        "stroked notes",
        "leader",
    ],
)
def test_unreliable_content_raises_a_question(obstruction):
    page = Page()
    is_empty = obstruction in ("cut off", "picture", "strokes")
    table = page.schedule(
        changed(1, 3, "") if is_empty else TYPES, notes=[] if obstruction == "stroked notes" else NOTES
    )
    x, y = table.start(1, 3)
    if obstruction == "crossed out":
        page.line(table.box[:2], table.box[2:])
    elif obstruction == "overprinted":
        page.text(x + 1, y + 1, '10d @ 4"')
    elif obstruction == "cut off":
        page.raw(f"q 0 0 {x + 6 * STEP} 500 re W n")
        page.text(x, y, "8d @ 12")
        page.raw("Q")
    elif obstruction == "half covered":
        page.rect((x + 6 * STEP, y - 8, x + 7 * STEP, y + 2), grey=1)
    elif obstruction == "unnamed":
        page.text(x + 13 * STEP, y, "A", font="Odd")
    elif obstruction == "picture":
        page.picture(table.cell(1, 3))
    elif obstruction == "leader":
        page.line((x - 4, y - 3), (x + 80, y - 3))
    else:
        page.strokes(*((x, y, 8) if obstruction == "strokes" else (60, table.bottom + 16, 40)))
    assert sheets(page)[0].strays
    assert read(pdf(page), "plans.pdf").questions


@pytest.mark.parametrize(
    ("kind", "text", "expected_texts"),
    [
        ("FreeText", "USE 4 IN. HERE", ["USE 4 IN. HERE"]),
        ("StrikeOut", "", ["(a strike-out)"]),
        ("Stamp", "", ["(a stamp)"]),
        ("Stamp", "PRELIMINARY", []),
        ("Link", "", []),
    ],
)
def test_markups(kind, text, expected_texts):
    page = Page(rotate=90)
    page.annotate(kind, page.schedule().cell(1, 2), text)
    page.annotate("FreeText", (800, 500, 900, 520), "ELSEWHERE")
    (sheet,) = sheets(page)
    assert (texts(sheet), get_texts(sheet.strays)) == (EXPECTED_ROWS, expected_texts)
