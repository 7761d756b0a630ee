"""The ways in which offices lay a schedule out."""

import pytest

import shearcheck
from schedules import as_workbook, built, picked, read
from shearcheck.verification import design_changes

HEAD = ["Mark", "Sheathing", "Edge nailing", "Field nailing", "Seismic capacity (plf)", "Wind capacity (plf)"]
ROWS = [["A", "7/16 OSB", "8d @ 6", "8d @ 12", "239", "335"], ["B", "7/16 OSB", "8d @ 4", "8d @ 12", "350", "490"]]
TWO = [["Mark", "Sheathing", "Nailing", "", "Allowable shear (plf)", ""], ["", "", "Edge", "Field", "Seismic", "Wind"]]
THREE = [
    ["", "", "Fasteners", "", "Allowable", ""],
    ["Wall", "Panel", "Spacing", "", "shear (plf)", ""],
    ["type", "", "Edge", "Field", "Seismic", "Wind"],
]
HOLD_DOWNS = [["Mark", "Model", "Min. post", "Allowable tension (lb)"], ["H1", "HDU2", "(2) 2x4", "3,075"]]
WALLS = [
    ["Wall", "Type", "Length x height", "Seismic (lb)", "Hold-down"],
    ["1", "B", "8'-0\" x 9'-0\"", "2000", "HDU2"],
]


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


@pytest.mark.parametrize(
    "rows",
    [
        [*TWO, *ROWS],
        [*THREE, *ROWS],
        ["SHEAR WALL SCHEDULE", [], *turned([HEAD, *ROWS])],
        turned([["", *HEAD[1:]], *ROWS]),
        turned([*TWO, *ROWS]),
        [HEAD, ROWS[0], ["B", '"', "8d @ 4", "DO", "350", "490"]],
        [HEAD, ROWS[0], ["B", "Same as A", *ROWS[1][2:]], ["C", "NOT USED"]],
        [HEAD, ["A", "7/16", *ROWS[0][2:]], ["", "OSB"], ROWS[1]],
        [["△", *HEAD[1:]], *ROWS],
        [HEAD, ROWS[0], [], HEAD, ROWS[1]],
        [
            [*HEAD, "", "Notes"],
            [*ROWS[0], "", "1. See the plans for the lengths."],
            [*ROWS[1], "", "2. Drive nails flush."],
        ],
    ],
    ids=range(11),
)
def test_a_layout_gives_the_same_design_as_a_plain_table(rows):
    assert design_changes(read([HEAD, *ROWS]), read(rows)) == []


def test_merged_headings_and_cells():
    rows = [*([cell or None for cell in row] for row in TWO), ROWS[0], ["B", None, "8d @ 4", None, 350, 490]]
    content = as_workbook(["A1:A2", "B1:B2", "C1:D1", "E1:F1", "B3:B4", "D3:D4"], Types=rows)
    assert design_changes(read([HEAD, *ROWS]), read(content, "s.xlsx")) == []


@pytest.mark.parametrize("is_beside", [False, True])
def test_a_wall_takes_its_hold_down_from_a_schedule_below_or_beside(is_beside):
    both = [[*a, "", *b] for a, b in zip(WALLS, HOLD_DOWNS, strict=True)] if is_beside else [*WALLS, [], *HOLD_DOWNS]
    project = read([HEAD, *ROWS, [], *both])
    wanted = {"segments": ["8'-0\""], "height": "9'-0\"", "edge_spacing": "4 in"}
    assert (project.questions, picked(built(project, "1"), wanted)) == ([], wanted)
    assert project.hold_downs[built(project, "1")[0]["hold_down"]].capacity == 3075


def test_a_hold_down_schedule_alone_with_no_model_is_open():
    rows = ["HOLDOWN SCHEDULE", ["Mark", "Capacity (lb)"], ["H1", "3075"]]
    (element,) = shearcheck.check(read(rows)).elements
    assert (element.id, element.status, "3075 lb" in element.checks[0].message) == ("H1", "open", True)


def test_a_wall_list_may_name_each_wall_by_its_type():
    walls = [
        ["Mark", "Line", "Height (ft)", "Length (ft)", "Wind (lb)"],
        ["A", "1", "9", "8", "900"],
        ["A", "2", "9", "6", "800"],
    ]
    project = read([HEAD, *ROWS, [], *walls])
    assert [built(project, name)[0]["assembly"] for name in ("A", "A at 1", "A at 2")] == ["A"] * 3


def test_walls_on_several_levels_must_say_how_they_stack():
    walls = [
        ["Wall", "Level", "Type", "Height (ft)", "Length (ft)", "Wind (lb)"],
        *([f"W{n}", n, "A", 9, 8, 900] for n in (1, 2)),
    ]
    assert [question.affects for question in read([HEAD, *ROWS, [], *walls]).questions] == [["hold-down"]]


def test_columns_for_two_species_are_each_checked_unless_one_is_given():
    rows = [[*HEAD[:4], "Allowable shear DF", "Allowable shear HF"], [*ROWS[0][:4], "239", "239"]]
    settings = {"blocked": "true", "framing_spacing": "24 in"}
    claims = [
        [c.status for c in shearcheck.check(read([*rows, *note], **settings))["A"].checks if c.id == "stated-capacity"]
        for note in ([], ["Studs are DF."])
    ]
    assert claims == [["fail"], ["pass"]]


def test_a_legend_without_headings():
    project = read(["SW1: 7/16 OSB with 8d @ 6/12", "SW2: 15/32 plywood with 10d @ 4/12", "Block all edges."])
    assert picked(built(project, "SW2"), ["fastener", "blocked"]) == {"fastener": "10d", "blocked": True}


def test_a_diaphragm_schedule_is_not_taken_for_walls():
    result = shearcheck.check(read(["DIAPHRAGM SCHEDULE", HEAD[:4], ROWS[0][:4]]))
    assert [(element.kind, element.status) for element in result.elements] == [("diaphragm_type", "open")]


def test_rows_under_no_known_heading_are_a_question():
    content = as_workbook(Types=[HEAD, *ROWS], More=[["Qq", "Rr", "Ss", "Tt"], *[["W1", 9, 8, 9000]] * 3])
    assert [question.text for question in read(content, "s.xlsx").questions] == ["sheet More"]


def test_exterior_and_interior_columns_are_two_faces_and_a_repeated_column_is_a_question():
    face = ["15/32 plywood", "8d @ 4/12"]
    rows = [
        ["Mark", "EXTERIOR SIDE", "", "INTERIOR SIDE", "", "Remarks", "Bolts"],
        ["", *["Sheathing", "Nailing"] * 2],
        ["A", *face * 2],
    ]
    assert (built(read(rows), "A")[0]["sides"], read(rows).questions) == (2, [])
    assert "other face" in read([["Mark", *rows[1][1:]], rows[2]]).questions[0].ask


def test_same_in_the_field_repeats_the_edge_where_the_nail_above_is_another():
    rows = [
        ["Mark", "Sheathing", "Edge nailing", "Field nailing"],
        ["A", '7/16" rated', "8d @ 4 STGR'D", "8d @ 12"],
        ["B", "7/16 OSB", "8d @ 3", "SAME"],
        ["C", "1/2 gypsum board", "5d cooler @ 7", "SAME"],
    ]
    assert [built(read(rows), mark)[0]["field_spacing"] for mark in "ABC"] == ["12 in", "12 in", "7 in"]


@pytest.mark.parametrize(("claim", "status"), [("180", "pass"), ("240", "open"), ("270", "fail")])
def test_a_diaphragm_type_is_held_to_the_capacity_that_it_states(claim, status):
    """Unblocked, with 8d nails: 670 / 2.8 = 239 plf in case 1, and 505 / 2.8 = 180 plf in the others."""
    head = ["MARK", "SHEATHING", "NAILING", "BLOCKED", "FRAMING", "ALLOWABLE SEISMIC SHEAR (PLF)"]
    project = read(["ROOF DIAPHRAGM SCHEDULE", head, ["D1", "15/32 OSB", "8d @ 6/12", "NO", '2x DF @ 24"', claim]])
    assert shearcheck.check(project, "sdpws-2021").status == status


DECKS = [
    ["MARK", "LOCATION", "SHEATHING", "NAILING", "B.N.", "BLOCKING", "ALLOWABLE SEISMIC SHEAR (PLF)"],
    # The table gives 755 / 2.8 = 270 plf and 895 / 2.8 = 320 plf. On a wall these would be 261 and 339.
    ["D1", "ROOF", '15/32" APA RATED', "8d @ 6/12", "6", "2x BLOCKED", "270"],
    ["D2", "FLOOR", '19/32" T&G STURD-I-FLOOR', "10d @ 6/12", "6", "2x BLOCKED", "320"],
    '1. FRAMING SHALL BE DOUGLAS FIR-LARCH AT 24" O.C. U.N.O.',
]


def deck_statuses(*rows):
    return [(e.kind, e.status) for e in shearcheck.check(read(list(rows)), "sdpws-2021").elements]


@pytest.mark.parametrize("title", ["ROOF AND FLOOR NAILING SCHEDULE", "ROOF DECK SCHEDULE", "SHEATHING SCHEDULE"])
def test_a_roof_or_a_floor_is_never_checked_as_a_wall(title):
    assert deck_statuses(title, *DECKS) == [("diaphragm_type", "pass")] * 2


@pytest.mark.parametrize(
    ("note", "statuses"),
    [
        ("FLOOR JOISTS SHALL BE HEM-FIR #2.", "pass fail"),
        ("RAFTERS SHALL BE HEM-FIR #2.", "fail pass"),
        ("ROOF TRUSSES SHALL BE SPRUCE-PINE-FIR.", "fail pass"),
        ('ROOF TRUSSES ARE AT 48" O.C.', "fail pass"),
        ("JOISTS AND RAFTERS SHALL BE HEM-FIR.", "fail fail"),
        ('INSTALL ROOF SHEATHING OVER 1" RIGID INSULATION.', "open pass"),
        ("GLUE FLOOR SHEATHING TO JOISTS.", "pass pass"),
        ("LAY PANELS WITH LONG DIMENSION PERPENDICULAR TO JOISTS AND STAGGER END JOINTS.", "pass pass"),
    ],
)
def test_a_diaphragms_framing_is_its_joists_rafters_or_trusses(note, statuses):
    assert [status for _, status in deck_statuses("DIAPHRAGM SCHEDULE", *DECKS, f"2. {note}")] == statuses.split()


@pytest.mark.parametrize(("case", "status"), [(1, "pass"), (3, "fail")])
def test_a_note_gives_the_layout_case(case, status):
    row = ["D1", "ROOF", '15/32" APA RATED', "8d @ 6/12", "6", "UNBLOCKED", "240"]
    found = deck_statuses("DIAPHRAGM SCHEDULE", DECKS[0], row, DECKS[3], f"2. ALL DIAPHRAGMS ARE CASE {case}.")
    assert found == [("diaphragm_type", status)]


def test_a_diaphragm_type_whose_sheathing_is_in_question_has_no_other_finding():
    row = ["D1", "ROOF", '15/32" WIDGETBOARD', *DECKS[1][3:]]
    result = shearcheck.check(read(["DIAPHRAGM SCHEDULE", DECKS[0], row, DECKS[3]]), "sdpws-2021")
    assert "State the" not in shearcheck.render(result, "md", report="corrections")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("TOE NAILED", "Y"), ("SUPPORT", "cantilever"), ("chord.capacity", "3000 lb"), ("DEPTH (FT)", "30")],
)
def test_a_row_with_no_span_is_open_if_it_says_more_than_a_type_can(heading, cell):
    assert deck_statuses("DIAPHRAGM SCHEDULE", [*DECKS[0], heading], [*DECKS[1], cell], DECKS[3]) == [("row", "open")]
