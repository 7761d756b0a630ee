"""A sheet is cut into regions before any of them is read, as crowded sheets need."""

import pytest

from drawings import HEADINGS, NOTES, TITLE, TYPES, Page, changed, pdf, sheets, texts
from schedules import built, read
from shearcheck.readers.pdf.document import Drawing

BOLTS = [["MARK", "BOLT", "SPACING"], *([mark, '5/8"', f'{48 - 8 * index}"'] for index, mark in enumerate("ABCDE"))]
WOOD_NOTES = [
    "WOOD",
    "1. STUDS SHALL BE DOUGLAS FIR-LARCH.",
    '2. STUDS ARE AT 16" O.C.',
    "3. BLOCK ALL WALL PANEL EDGES.",
]


def get_type_ids(project):
    return [entry["id"] for entry in project.data["wall_type"]]


def read_set(*pages):
    notes = Page("S-1")
    notes.lines(60, 80, WOOD_NOTES)
    return read(pdf(notes, *pages), "plans.pdf", sdc="C")


def read_passages(page):
    passages = Drawing("plans.pdf", pdf(page)).read_page(0).passages
    return {passage.text: passage.headings for passage in passages}


def test_a_table_that_shares_a_side_with_rows_of_another_height():
    page = Page()
    table = page.schedule(changed(0, 0, "MARK\n", [[f"{text}\n" for text in row] for row in TYPES]), notes=[])
    page.table(BOLTS, table.right, table.top)
    assert [texts(sheet) for sheet in sheets(page)] == [[TITLE, *TYPES]]


def test_untitled_tables_that_share_their_top_and_bottom():
    page = Page()
    upper = page.table(BOLTS, widths=[100, 100, 220])
    lower = page.table(TYPES, y=upper.bottom, widths=[40, 90, 80, 90, 120])
    page.table([["MARK", "SIZE"], ["F1", "24x24"], ["F2", "36x36"]], y=lower.bottom, widths=[170, 250])
    assert [texts(sheet) for sheet in sheets(page)] == [TYPES]


def test_two_halves_of_a_schedule_side_by_side():
    page = Page()
    left = page.schedule(TYPES[:3], notes=[])
    page.table([HEADINGS, TYPES[3], ["SW4", *TYPES[1][1:]]], left.right, left.top)
    assert get_type_ids(read_set(page)) == ["SW1", "SW2", "SW3", "SW4"]


def test_a_sideways_title_and_note():
    page = Page()
    table = page.table([[f"{text}\n\n" for text in row] for row in TYPES], x=140)
    page.rect((80, table.top, 105, table.bottom))
    page.rect((105, table.top, 140, table.bottom))
    page.text(97, table.bottom - 10, TITLE, 10, 90)
    note = ["ALL STUDS OF THESE WALLS SHALL", "BE HEM-FIR AT 16 IN. ON CENTER", "AND ALL EDGES ARE BLOCKED."]
    for index, line in enumerate(note):
        page.text(115 + 10 * index, table.bottom - 5, line, 8, 90)
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays) == ([TITLE, *TYPES, " ".join(note)], [])


def test_a_drawing_inside_the_frame():
    page = Page()
    table = page.schedule(notes=[])
    page.rect((table.left, table.bottom, table.right, table.bottom + 150))
    for offset in (0, 30, 60):
        page.rect((100 + offset, table.bottom + 20, 115 + offset, table.bottom + 130))
    page.lines(220, table.bottom + 40, ["RIM JOIST OF THE FLOOR ABOVE"])
    page.lines(220, table.bottom + 100, ["FINISH BY OTHERS"])
    (sheet,) = sheets(page)
    assert (texts(sheet), sheet.strays) == ([TITLE, *TYPES], [])


@pytest.mark.parametrize("figure", ["0'-0\"", "260 #/'"])
def test_a_figure_under_the_mark_makes_no_row(figure):
    page = Page()
    table = page.schedule([HEADINGS[:4], [f"1\n{figure}", '15/32"\nOSB', "8d @\n6", "8d @\n12"]])
    page.line((table.left, table.ys[1] + 15), (table.xs[1], table.ys[1] + 15))
    assert texts(sheets(page)[0])[2] == [f"1 {figure}", '15/32" OSB', "8d @ 6", "8d @ 12"]


def test_each_type_in_a_table_of_its_own():
    schedule, plan = Page("S-2"), Page("S-3")
    for page, marks in ((schedule, (1, 2)), (plan, (2,))):
        for index, mark in enumerate(marks):
            rows = [["SHEATHING", '15/32" OSB, ONE SIDE'], ["EDGE NAILING", f'8d @ {8 - 2 * mark}" O.C.']]
            rows.append(["FIELD NAILING", '8d @ 12" O.C.'])
            page.schedule(rows, 60, 80 + 140 * index, f"SHEAR WALL TYPE {mark}", [])
    project = read_set(schedule, plan)
    assert (get_type_ids(project), project.questions) == (["1", "2"], [])
    assert built(project, "2")[0]["edge_spacing"] == "4 in"


@pytest.mark.parametrize("heading", ["SHEAR WALL NOTES:", "SHEAR WALLS", "PLAN NOTES"])
def test_types_that_notes_define(heading):
    page = Page()
    lines = [f'{n}. SW{n}: 15/32" OSB WITH 8d @ {8 - 2 * n}" O.C. AT EDGES AND 12" O.C. IN THE FIELD.' for n in (1, 2)]
    page.lines(60, 80, [heading, *lines])
    project = read_set(page)
    assert [built(project, mark)[0]["edge_spacing"] for mark in get_type_ids(project)] == ["6 in", "4 in"]


@pytest.mark.parametrize("rules", ["grid", ""])
def test_types_in_a_legend(rules):
    page = Page()
    rows = [[f"SW{n}", f'15/32" OSB WITH 8d @ {8 - 2 * n}" O.C. AT EDGES AND\n12" O.C. IN THE FIELD'] for n in (1, 2)]
    page.schedule(rows, title="SHEAR WALL LEGEND", notes=[], rules=rules, widths=[50, 300])
    project = read_set(page)
    assert [built(project, mark)[0]["field_spacing"] for mark in get_type_ids(project)] == ["12 in", "12 in"]


@pytest.mark.parametrize("heading", ["SHEATHING", "SHEAR WALL NOTES:"])
def test_a_general_note_on_sheathing_defines_no_type(heading):
    page = Page()
    page.schedule()
    page.lines(700, 300, [heading, '1. ROOF: 15/32" OSB WITH 8d @ 6" O.C.', '2. WALLS: 15/32" OSB WITH 8d @ 6" O.C.'])
    assert get_type_ids(read_set(page)) == ["SW1", "SW2", "SW3"]


def test_callouts_that_line_up_make_no_table():
    page = Page()
    rows = [["HOLDOWN", "POST", "ANCHOR BOLT"], ["HDU2", "4x4", "5/8 ROD"], ["HDU4", "4x6", "5/8 ROD"]]
    table = page.table(rows, rules="", widths=[100, 100, 100])
    for x in table.xs[1:3]:
        for y in table.ys[:3]:
            page.line((x + 60, y + 10), (x + 90, y + 45))
    page.schedule(y=400)
    assert [texts(sheet) for sheet in sheets(page)] == [[TITLE, *TYPES, *NOTES]]


def test_columns_of_notes_keep_their_headings():
    page = Page()
    page.text(150, 70, "CONCRETE", 14)
    page.lines(60, 95, ["1. FORMS MAY BE OF ANY SOUND LUMBER OR PLYWOOD.", "2. CURE FOR SEVEN DAYS."])
    page.text(440, 70, "WOOD", 14)
    page.lines(320, 95, ["1. SHEATHING:"])
    page.lines(340, 106, ["A. ROOF PANELS ARE NOT BLOCKED, AND RUN ACROSS THE RAFTERS.", "B. WALLS ARE BLOCKED."])
    page.lines(320, 140, ["2. KEEP ALL LUMBER DRY UNTIL IT IS COVERED."])
    page.lines(700, 95, ["3. STUDS ARE HEM-FIR UNLESS THE PLANS SAY OTHERWISE.", "4. DO NOT NOTCH THEM."])
    passages = read_passages(page)
    assert passages["CURE FOR SEVEN DAYS."] == ("CONCRETE",)
    assert passages["WALLS ARE BLOCKED."] == ("WOOD", "SHEATHING:")
    assert passages["DO NOT NOTCH THEM."] == ("WOOD",)


def test_a_callout_has_the_title_of_its_detail():
    page = Page()
    page.line((400, 20), (400, 700))
    for x, title, callout in ((60, "ROOF DIAPHRAGM", "NO BLOCKING HERE"), (420, "SHEAR WALL", "BLOCK ALL EDGES")):
        page.lines(x + 200, 150, [callout])
        page.lines(x, 200, ["EDGE NAILING"])
        page.text(x, 300, title, 14)
    passages = read_passages(page)
    assert (passages["NO BLOCKING HERE"], passages["BLOCK ALL EDGES"]) == (("ROOF DIAPHRAGM",), ("SHEAR WALL",))


@pytest.mark.parametrize("ditto", ['"', "DO"])
def test_a_ditto_in_another_table_repeats_the_cell_above(ditto):
    page = Page()
    page.table([["MEMBER", "SPECIES", "GRADE"], ["JOISTS", "HEM-FIR", "NO. 2"], ["STUDS", ditto, "STUD"]])
    assert "STUDS | HEM-FIR | STUD" in read_passages(page)


def test_a_schedule_of_steel_deck_is_not_checked():
    page = Page()
    rows = [["MARK", "DESCRIPTION"], ["D1", '22 GA. WIDE RIB DECK, #12 SCREWS @ 6" O.C.'], ["S1", '4" CONCRETE SLAB']]
    page.schedule(rows, title="SLAB AND DECK SCHEDULE", notes=[])
    assert Drawing("plans.pdf", pdf(page)).read_page(0).sheets == []


def test_labelled_notes_under_a_footnote_are_the_schedules():
    page = Page()
    table = page.schedule(notes=["* USE 3x SILLS AND 3x STUDS AT PANEL EDGES."])
    page.lines(60, table.bottom + 40, NOTES)
    assert NOTES[-1] in texts(sheets(page)[0])


def test_a_numbered_note_may_begin_with_a_footnote_marker():
    page = Page()
    table = page.schedule(changed(2, 0, "SW2*"))
    page.text(60, table.bottom + 46, "3.")
    page.text(80, table.bottom + 46, "* USE 3x STUDS AT PANEL EDGES.")
    project = read_set(page)
    assert [built(project, mark)[0].get("edge_framing") for mark in ("SW1", "SW2")] == [None, "3x"]


def test_bolts_and_capacities_by_the_number_of_sides_are_paired():
    headings = ["SHEAR ONE SIDE (PLF)", "SHEAR TWO SIDES (PLF)", "ANCHOR BOLTS ONE SIDE", "ANCHOR BOLTS TWO SIDES"]
    page = Page(size=(1600, 792))
    row = ["A", '15/32" OSB', "10d @ 6/12", "310", "620", '5/8" @ 48"', '5/8" @ 24"']
    page.schedule([["MARK", "SHEATHING", "NAILING", *headings], row])
    choices = built(read_set(page), "A")
    assert [(keys["sides"], keys["sill_plate"]["spacing"]) for keys in choices] == [(1, "48 in"), (2, "24 in")]


def test_the_frames_of_details_beside_a_large_sheet_number_are_no_table():
    page = Page()
    for left, top in ((x, y) for x in (40, 400, 760) for y in (40, 370)):
        page.rect((left, top, left + 360, top + 330))
        page.lines(left + 20, top + 280, ["EDGE NAILING", "SILL PLATE"], size=6)
    page.text(900, 600, "S5.1", size=30)
    page.lines(60, 80, WOOD_NOTES, size=6)
    assert read_passages(page)["STUDS SHALL BE DOUGLAS FIR-LARCH."] == ("WOOD",)


def test_wrapped_cells_between_horizontal_rules():
    page = Page()
    page.text(160, 70, TITLE, size=11)
    for y in (80, 100, 130, 160):
        page.line((60, y), (460, y))
    for x, y, text in [(70, 94, "SYMBOL"), (210, 94, "DESCRIPTION"), (390, 94, "ALLOW. LOAD")]:
        page.text(x, y, text)
    for y, mark, spacing in ((112, "2", 6), (142, "3", 4)):
        page.text(82, y + 6, mark)
        page.text(140, y, f'15/32" OSB W/ 8d @ {spacing}" O.C. E.N. & 12"')
        page.text(210, y + 11, "O.C. F.N.")
        page.text(400, y + 6, "260 PLF")
    assert get_type_ids(read_set(page)) == ["2", "3"]
