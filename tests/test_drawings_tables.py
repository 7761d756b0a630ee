"""However a schedule is drawn, its cells come out as a person reads them."""

import random
from collections import Counter

import pytest

from drawings import ADVANCE, HEADINGS, NOTES, TITLE, TYPES, Page, changed, sheets, texts

WHOLE = [TITLE, *TYPES, *NOTES]
STEP = 8 * ADVANCE
FOOTINGS = [
    ["MARK", "SIZE", "THICKNESS", "REINFORCING"],
    ["F1", "24x24", '12"', "(3) #4"],
    ["F2", "36x36", '12"', "(4) #4"],
]


def clean(page):
    (sheet,) = sheets(page)
    assert sheet.strays == []
    return texts(sheet)


@pytest.mark.parametrize("rules", ["grid", "level", "level inner", "head", "head plumb", "head inner", ""])
@pytest.mark.parametrize("rows", [TYPES, changed(2, 1, '15/32" OSB\nBOTH SIDES')])
def test_any_ruling(rules, rows):
    page = Page()
    page.schedule(rows, rules=rules)
    assert clean(page) == [TITLE, *([text.replace("\n", " ") for text in row] for row in rows), *NOTES]


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
@pytest.mark.parametrize("options", [{}, {"origin": (-300, 200)}, {"in_form": True}])
def test_any_storage_of_the_page(rotate, options):
    page = Page(rotate=rotate, **options)
    table = page.schedule()
    (sheet,) = sheets(page)
    assert texts(sheet) == WHOLE
    assert sheet.name == "plans.pdf, sheet S-501 (page 1), Shear wall schedule"
    assert sheet.boxes[3, 2] == pytest.approx(table.cell(2, 2), abs=1)
    assert sheet.boxes.keys() == {cell.position for row in sheet.rows for cell in row if cell.text}


def test_a_table_on_its_side():
    page = Page()
    page.raw("q 0 -1 1 0 100 700 cm")
    table = page.schedule()
    page.raw("Q")
    (sheet,) = sheets(page)
    assert texts(sheet) == WHOLE
    assert sheet.boxes[1, 0] == pytest.approx((180, 700 - table.xs[1], 200, 640), abs=1)


@pytest.mark.parametrize("way", ["bars", "pieces", "double", "dashed", "one path"])
def test_ways_to_draw_a_rule(way):
    page, path = Page(), []

    def rule(a, b):
        if way == "bars":
            page.rect((a[0] - 0.4, a[1] - 0.4, b[0] + 0.4, b[1] + 0.4), grey=0)
        elif way == "pieces":
            points = [(a[0] + (b[0] - a[0]) * i / 60, a[1] + (b[1] - a[1]) * i / 60) for i in range(61)]
            for index in range(60):
                page.line(*points[index : index + 2])
        elif way == "double":
            for shift in (-1, 1):
                page.line((a[0] + shift, a[1] + shift), (b[0] + shift, b[1] + shift))
        else:
            path.append(f"{a[0]} {a[1]} m {b[0]} {b[1]} l")

    page.schedule(rule=rule)
    page.raw(f"q {'[3 2] 0 d' * (way == 'dashed')} {' '.join(path)} S Q")
    assert clean(page) == WHOLE


@pytest.mark.parametrize("way", ["shuffled", "no spaces", "condensed", "twice", "tracked", "outlined"])
def test_ways_to_draw_text(way):
    page, letters = Page(), []

    def write(x, y, text):
        if way == "shuffled":
            letters.extend((x + STEP * index, y, letter) for index, letter in enumerate(text) if letter != " ")
        elif way == "no spaces":
            page.raw(
                f"BT /F 8 Tf 1 0 0 -1 {x} {y} Tm [<{'> -600 <'.join(w.encode().hex() for w in text.split())}>] TJ ET"
            )
        elif way == "twice":
            page.text(x, y, text)
            letters.append((x + 0.3, y, text))
        else:
            page.text(x, y, text, state={"condensed": "60 Tz", "tracked": "0.05 Tc", "outlined": "0.2 w 2 Tr"}[way])

    page.schedule(write=write)
    random.Random(1).shuffle(letters)
    for letter in letters:
        page.text(*letter)
    assert clean(page) == WHOLE


def test_shaded_rows_and_white_headings():
    page = Page()
    page.rect((60, 80, 600, 100), grey=0.1)
    page.rect((60, 120, 600, 140), grey=0.85)
    page.schedule(write=lambda x, y, text: page.text(x, y, text, state="1 g" if text in HEADINGS else ""))
    assert clean(page) == WHOLE


@pytest.mark.parametrize("angle", [90, 270])
def test_turned_headings(angle):
    page = Page()
    table = page.schedule([["\n" * 7] * 5, *TYPES[1:]])
    for left, heading in zip(table.xs, HEADINGS, strict=False):
        for index, word in enumerate(heading.split(" ", 1)):
            x, y = (left + 14 + 10 * index, table.ys[1] - 5) if angle == 90 else (left + 22 - 10 * index, 85)
            page.text(x, y, word, angle=angle)
    assert clean(page) == WHOLE


@pytest.mark.parametrize(("size", "has_bar"), [(5, True), (5, False), (7, True)])
@pytest.mark.parametrize(("whole", "wanted"), [("", '15/32" OSB'), ("1", '1 15/32" OSB'), ("1-", '1-15/32" OSB')])
def test_stacked_fractions(size, has_bar, whole, wanted):
    page = Page()
    x, y = page.schedule(changed(1, 1, "")).start(1, 1)
    page.text(x, y, whole)
    x += STEP * len(whole)
    page.text(x, y - 3.6, "15", size)
    page.text(x, y - 2.2 + 0.72 * size, "32", size)
    if has_bar:
        page.line((x, y - 3), (x + 1.2 * size, y - 3))
    page.text(x + 1.2 * size, y, '" OSB')
    assert clean(page)[2][1] == wanted


def test_raised_markers_and_slanted_fractions():
    page = Page()
    table = page.schedule(changed(2, 1, ""))
    x, y = table.start(1, 4)
    page.text(x + 3 * STEP, y - 3, "1,2", 5)
    x, y = table.start(2, 1)
    page.text(x, y - 3, "15", 5)
    page.text(x + 6, y, "/")
    page.text(x + 6 + STEP, y + 1, "32", 5)
    page.text(x + 12 + STEP, y, '" OSB')
    assert clean(page) == [TITLE, *changed(1, 4, "260^{1,2}"), *NOTES]


@pytest.mark.parametrize(("sides", "turn"), [(3, -90), (4, 0), (4, 45), (6, 0), (24, 0)])
def test_marks_in_symbols(sides, turn):
    page, rows = Page(), [HEADINGS, *([str(number), *row[1:]] for number, row in enumerate(TYPES[1:], 1))]
    table = page.schedule(rows)
    for row in (1, 2, 3):
        x, y = table.start(row, 0)
        page.polygon(x + 2.4, y - 2.5, 8, sides, turn)
    assert clean(page) == [TITLE, *rows, *NOTES]


def test_merged_cells():
    page = Page()
    for x in (60, 110, 220, 420):
        page.line((x, 80), (x, 160))
    page.line((320, 100), (320, 160))
    for y in (80, 120, 160):
        page.line((60, y), (420, y))
    for left, right, y in [(220, 420, 100), (60, 110, 140), (220, 420, 140)]:
        page.line((left, y), (right, y))
    cells = {"MARK": (66, 103), "SHEATHING": (120, 103), "NAILING": (300, 93), "EDGE": (230, 113), "FIELD": (330, 113)}
    cells |= {"A": (66, 133), "B": (66, 153), '7/16" OSB': (120, 143), "8d @ 6": (230, 133), "8d @ 4": (230, 153)}
    for text, point in [*cells.items(), ("8d @ 12", (330, 133)), ("8d @ 12", (330, 153))]:
        page.text(*point, text)
    assert clean(page) == [
        ["MARK", "SHEATHING", "NAILING", "NAILING"],
        ["MARK", "SHEATHING", "EDGE", "FIELD"],
        ["A", '7/16" OSB', "8d @ 6", "8d @ 12"],
        ["B", '7/16" OSB', "8d @ 4", "8d @ 12"],
    ]


@pytest.mark.parametrize(("gap", "rules"), [(2, "grid"), (9, "grid"), (0, "")])
def test_headings_apart_from_the_body(gap, rules):
    page, widths = Page(), [40, 90, 90, 90, 120]
    head = page.schedule([HEADINGS], notes=[], widths=widths, rules=rules)
    page.schedule(TYPES[1:], y=head.bottom + gap, title="", widths=widths)
    assert clean(page) == WHOLE


def test_text_that_overflows_into_an_empty_cell_or_past_the_frame():
    rows = [
        [*row[:3], remark] for row, remark in zip(TYPES, ["REMARKS", "", "", "SEE THE PLAN FOR LENGTHS"], strict=True)
    ]
    rows = changed(1, 2, '8d @ 6" O.C. AT ALL EDGES', rows)
    page = Page()
    page.schedule(rows, widths=[40, 90, 80, 60])
    assert clean(page) == [TITLE, rows[0], rows[1][:3], rows[2][:3], rows[3], *NOTES]


@pytest.mark.parametrize("place", ["beside", "touching", "under", "corner"])
def test_neighbours_keep_their_own_cells_and_notes(place):
    page = Page()
    table = page.schedule(**{"x": 20, "y": 60} if place == "corner" else {})
    x, y = {"touching": (table.right, 80), "under": (60, table.bottom + 75)}.get(place, (table.right + 25, 80))
    if place == "touching":
        page.rect((60, 58, x, 80))
    other = page.schedule(FOOTINGS, x, y, "FOOTING SCHEDULE", ["NOTES:", "1. FORMS MAY BE OF HEM-FIR."])
    if place == "touching":
        page.rect((x, 58, other.right, 80))
    assert clean(page) == WHOLE


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("FOOTING SCHEDULE", FOOTINGS),
        ("DOOR SCHEDULE", [["MARK", "WIDTH", "HEIGHT", "MATERIAL"], ["101", "3'-0\"", "6'-8\"", "WOOD"]]),
        ("HEADER SCHEDULE", [["MARK", "SIZE", "SPAN", "NAILING"], ["H1", "4x8", "6'-0\"", "16d @ 12"]]),
        ("NAILING SCHEDULE", [["NO.", "DESCRIPTION", "NAILING"], ["1", "PLYWOOD TO JOIST", '8d @ 6"']]),
        ("WALL TYPES", [["TYPE", "DESCRIPTION", "RATING"], ["A", '5/8" GYP. BD. EACH SIDE', "1 HR"]]),
        ("CMU SHEAR WALL SCHEDULE", [["MARK", "THICKNESS", "REINFORCING"], ["M1", '8"', '#5 @ 16"']]),
        ("", [["NO.", "DESCRIPTION", "DATE"], ["1", "SHEAR WALL NAILING", "1/2/24"]]),
    ],
)
def test_other_tables_are_left(title, rows):
    page = Page()
    page.schedule()
    page.schedule(rows, y=400, title=title, notes=[])
    assert clean(page) == WHOLE


def test_each_kind_of_schedule_is_found():
    page = Page()
    page.schedule()
    page.schedule([["MARK", "HOLDOWN", "POST"], ["HD1", "HDU2", "4x4"]], 600, 80, "HOLDOWN SCHEDULE", [])
    walls = [["WALL", "TYPE", "LENGTH", "HEIGHT", "WIND (LB)"], ["A1", "SW1", "8'-0\"", "9'-0\"", "1200"]]
    page.schedule(walls, 60, 300, "WALL LIST", [])
    page.schedule(changed(1, 0, "D1")[:2], 60, 450, "ROOF DIAPHRAGM SCHEDULE", [])
    assert [sheet.title for sheet in sheets(page)] == [
        TITLE,
        "WALL LIST",
        "HOLDOWN SCHEDULE",
        "ROOF DIAPHRAGM SCHEDULE",
    ]


WRAPPED = [
    "NOTES:",
    "1. STUDS ARE HEM-FIR. AT PANEL JOINTS USE",
    "   (2) 2x STUDS.",
    "2. BLOCK ALL EDGES.",
    "3. NO STAPLES.",
]
UNWRAPPED = ["NOTES:", "1. STUDS ARE HEM-FIR. AT PANEL JOINTS USE (2) 2x STUDS.", *WRAPPED[3:]]


@pytest.mark.parametrize("place", ["below", "framed", "boxed", "right", "left", "side cell", "columns", "above", "far"])
def test_notes_wherever_they_stand(place):
    page = Page()
    table = page.schedule(x=300, y=200, notes=[])
    x, y = {
        "right": (table.right + 20, 208),
        "side cell": (table.right + 6, 212),
        "left": (70, 208),
        "above": (300, 120),
        "far": (800, 600),
        "boxed": (306, table.bottom + 34),
    }.get(place, (306, table.bottom + 14))
    label = "SHEAR WALL NOTES:" if place == "far" else "NOTES:"
    for index, line in enumerate([label, *WRAPPED[1:]]):
        across, up = (225, 2) if place == "columns" and index > 2 else (0, 0)
        page.text(x + across + STEP * (len(line) - len(line.lstrip())), y + 11 * (index - up), line.strip())
    boxes = {
        "framed": (300, table.bottom, table.right, y + 55),
        "boxed": (300, y - 12, 540, y + 55),
        "side cell": (table.right, 200, table.right + 220, table.bottom),
    }
    if place in boxes:
        page.rect(boxes[place])
    assert clean(page) == [TITLE, *TYPES, label, *UNWRAPPED[1:]]


def test_notes_in_ruled_rows_with_their_numbers_apart():
    page = Page()
    table = page.schedule(notes=[])
    page.table(
        [["1", "STUDS ARE HEM-FIR NO. 2."], ["2", "BLOCK ALL PANEL EDGES."]],
        y=table.bottom,
        widths=[20, table.right - 80],
    )
    assert clean(page) == [TITLE, *TYPES, "1. STUDS ARE HEM-FIR NO. 2.", "2. BLOCK ALL PANEL EDGES."]


def test_a_title_under_the_table_with_a_scale():
    page = Page()
    table = page.schedule(title="")
    page.rect((40, 50, 560, table.bottom + 110))
    page.polygon(70, table.bottom + 80, 12, 24)
    page.text(67, table.bottom + 83, "5", 12)
    page.text(110, table.bottom + 78, TITLE, 14)
    page.text(110, table.bottom + 92, "SCALE: N.T.S.")
    assert clean(page) == WHOLE


def test_the_notes_of_the_sheet_and_of_a_detail_are_not_taken():
    page = Page()
    table = page.schedule()
    page.lines(table.right + 40, 70, ["CONCRETE", "1. CONCRETE SHALL REACH 3,000 PSI.", "2. FORMS MAY BE OF HEM-FIR."])
    page.lines(60, table.bottom + 75, ["FOUNDATION NOTES:", "1. SILLS MAY BE OF REDWOOD."])
    page.text(330, table.bottom + 90, "EDGE NAILING PER SCHEDULE")
    assert clean(page) == WHOLE


def printed(strings):
    return Counter(letter for text in strings for letter in text if letter.isalnum())


def scattered(seed):
    """Up to three texts, apart. They differ, since one text is one question however often it is drawn."""
    dice = random.Random(seed)
    words = dict.fromkeys("".join(dice.choices("XYZ79", k=dice.randint(1, 6))) for _ in range(dice.randint(1, 3)))
    for text, eighth in zip(words, dice.sample(range(7), len(words)), strict=True):
        across, down = 0.02 + (eighth + dice.random()) / 8, dice.uniform(0.35, 0.95)
        yield across, down, text, dice.choice([5, 8, 11, 20]), dice.choice([0, 0, 30, 90])


# Seeds, because the examples of hypothesis change with its version and with the constants in the source.
@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("rules", ["grid", "level", "level inner", "head plumb"])
def test_no_character_in_a_frame_is_lost(rules, seed):
    page = Page(size=(700, 400))
    table, inside = page.schedule(rules=rules), [text for row in TYPES for text in row]
    for across, down, text, size, angle in scattered(f"{rules} {seed}"):
        x, y = table.left + across * (table.right - table.left - 40), table.top + down * (table.bottom - table.top)
        page.text(x, y, text, size, angle)
        inside += [text] if not angle or y - ADVANCE * size * len(text) > table.top else []
    found = sheets(page)
    kept = [cell.text + cell.struck_text for sheet in found for row in sheet.rows for cell in row]
    kept += (text for sheet in found for text, _ in [*sheet.strays, *sheet.unread])
    assert not printed([TITLE, *inside, *NOTES]) - printed(kept)
