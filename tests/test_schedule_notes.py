"""Titles and notes: the facts that they give, the rows that those are for, and what is asked."""

import pytest

import shearcheck
from schedules import built, picked, read

TABLE = [
    ["Mark", "Sheathing", "Nailing", "Anchor bolts", "Allowable shear"],
    ["SW1", "15/32 plywood", "8d @ 6", "5/8 @ 48", "260"],
    ["SW2", "15/32 plywood", "8d @ 4", "5/8 @ 32", "380"],
    ["SW3", "15/32 plywood both sides", "10d @ 3", "5/8 @ 12", "1200"],
]
MARKS = ("SW1", "SW2", "SW3")


def by_row(project, key):
    return [picked(built(project, mark), [key])[key] for mark in MARKS]


@pytest.mark.parametrize(
    ("note", "key", "value"),
    [
        ("Studs are Hem-Fir #2 or better at 24 in. on center.", "species", "HF"),
        ("Studs are Hem-Fir #2 or better at 24 in. on center.", "framing_spacing", "24 in"),
        ("VALUES ARE FOR SPF FRAMING.", "species", "SPF"),
        ('FRAMING TO BE D.F.-L. @ 16" O.C. MAX. BLOCK ALL EDGES.', "framing_spacing", "16 in"),
        ("Framing shall be DF-L or Southern Pine.", "species", ["DF-L", "SP"]),
        ("Studs: SPF. Treated sills shall be Southern Pine.", "species", "SPF"),
        ("Hem-fir is not permitted; use Douglas fir.", "species", "DF-L"),
        ("Lumber shall have a specific gravity of 0.42 or more.", "specific_gravity", 0.42),
        ("Provide 2x blocking at all unsupported panel edges.", "blocked", True),
        ("Blocking is not required.", "blocked", False),
        ("ALL PANELS UNBLOCKED, STAPLES NOT PERMITTED.", "blocked", False),
        ("Nail to intermediate studs at 12 in. o.c.", "field_spacing", "12 in"),
        ("Nail to intermediate studs at 12 in. o.c.", "framing_spacing", None),
        ("All plywood shall be Structural I.", "sheathing", "structural-i"),
        ("Structural I panels shall bear a grade stamp.", "sheathing", "wsp"),
        ("Install panels horizontally.", "long_side", "horizontal"),
        ("Panels may be installed horizontally or vertically.", "long_side", None),
    ],
)
def test_a_fact_for_every_row(note, key, value):
    project = read([*TABLE, f"1. {note}"])
    assert (project.questions, by_row(project, key)) == ([], [value] * 3)


@pytest.mark.parametrize(
    ("note", "key", "values"),
    [
        ("Where shear exceeds 350 plf, framing at abutting edges shall be 3x.", "edge_framing", [None, "3x", "3x"]),
        ('Use 3x studs at joints where nails are 3" o.c. or closer.', "edge_framing", [None, None, "3x"]),
        ("SW2 & 3: 3x studs at panel joints.", "edge_framing", [None, "3x", "3x"]),
        ("3x studs at joints, except at SW1.", "edge_framing", [None, "3x", "3x"]),
        ("Types SW1 thru SW2 need (2) 2x at adjoining edges.", "edge_framing", ["2-2x", "2-2x", None]),
        ("Back edges with 2x framing (3x at SW3).", "edge_framing", [None, None, "3x"]),
        ("SW3 has two faces. Use 3x studs at its joints.", "edge_framing", [None, None, "3x"]),
        ("Use 3x studs at joints where noted on plan.", "edge_framing", [None] * 3),
        ("Use 3x studs at joints where the wall is a party wall.", "edge_framing", [None] * 3),
        ("Provide 3x posts at each end.", "edge_framing", [None] * 3),
        ("At two-sided walls, offset the joints or use 3x studs.", "edge_framing", [None] * 3),
        ("At two-sided walls, offset the joints or use 3x studs.", "joints_offset", [None, None, True]),
        ("Stagger nails at panel joints on both faces.", "joints_offset", [None] * 3),
        ("Use common nails. Box nails and sinkers are not allowed.", "fastener", ["8d common"] * 2 + ["10d common"]),
        ("No box nails.", "fastener", ["8d", "8d", "10d"]),
        ('8d nails are 0.113" x 2-1/2".', "fastener", ["6d common", "6d common", "10d"]),
        ("10d nails are 2-1/4 in. long.", "fastener_length", [None, None, "2-1/4 in"]),
    ],
)
def test_a_fact_for_some_rows(note, key, values):
    project = read([*TABLE, f"1. {note}"])
    assert (project.questions, by_row(project, key)) == ([], values)


@pytest.mark.parametrize(
    ("mark", "note"),
    [("SW2*", "* "), ("SW2²", "2. "), ("SW2 (a)", "a) "), ("SW2 (SEE NOTE 4)", "NOTE 4: "), ("SW2†", "† ")],
)
def test_a_marker_binds_its_note_to_its_row(mark, note):
    table = [*TABLE[:2], [mark, *TABLE[2][1:]], TABLE[3]]
    assert by_row(read([*table, f"{note}Use 3x studs at panel joints."]), "edge_framing") == [None, "3x", None]


def test_a_circled_number_after_a_mark_is_a_marker():
    rows = [*TABLE[:2], ["SW2 ④", *TABLE[2][1:]], TABLE[3], "④ Use 3x studs at panel joints."]
    assert by_row(read(rows), "edge_framing") == [None, "3x", None]


def test_a_short_footnote_with_no_full_stop_does_not_swallow_the_next_note():
    general = 'ALL STUDS AT 16" O.C. MATERIAL IS APPLIED TO THE SIDE WHERE THE SYMBOL IS SHOWN.'
    rows = [*TABLE[:2], ["SW2*", *TABLE[2][1:]], TABLE[3], "* 3x STUD AT PANEL JOINTS", general]
    assert by_row(read(rows), "framing_spacing") == ["16 in"] * 3


@pytest.mark.parametrize(
    ("mark", "lines"),
    [
        ("SW2", ["2. AT TYPE SW2:", "a. STAGGER NAILS.", "b. PROVIDE 3x STUDS AT ADJOINING PANEL EDGES."]),
        ("SW2 (2)", ["2. STAGGER NAILS.", "PROVIDE 3x STUDS AT ADJOINING PANEL EDGES."]),
        ("SW2^2", ["2. PROVIDE 3x STUDS AT ADJOINING PANEL EDGES."]),
        ("SW2 #", ["# PROVIDE 3x STUDS AT ADJOINING PANEL EDGES."]),
        ("SW2*", ["* 3x STUDS AT PANEL JOINTS.", "1. PROVIDE 3x BLOCKING AT HORIZONTAL PANEL JOINTS."]),
        ("SW2*", ["* 3x STUDS AT PANEL JOINTS.", "1. PROVIDE 3x MEMBERS AT EDGES OF OPENINGS."]),
    ],
)
def test_heavier_framing_is_credited_only_to_the_rows_that_it_is_for(mark, lines):
    rows = [*TABLE[:2], [mark, *TABLE[2][1:]], TABLE[3], *lines]
    assert by_row(read(rows), "edge_framing") == [None, "3x", None]


def test_a_marker_on_a_heading_binds_its_note_to_all_and_a_missing_note_is_a_question():
    table = [[*TABLE[0][:2], "Nailing (1)", *TABLE[0][3:]], *TABLE[1:]]
    assert by_row(read([*table, "(1) 3x studs at joints."]), "edge_framing") == ["3x"] * 3
    assert [(question.text, question.elements) for question in read(table).questions] == [("note 1", list(MARKS))]


def test_a_title_a_remark_and_a_sub_heading_are_notes():
    rows = [
        "SHEAR WALL SCHEDULE (HEM-FIR FRAMING)",
        [*TABLE[0], "Remarks"],
        [*TABLE[1], "unblocked"],
        "BLOCKED WALLS",
        *TABLE[2:],
    ]
    project = read(rows, species="DF-L")
    assert (by_row(project, "species"), by_row(project, "blocked")) == (["HF"] * 3, [False, True, True])


def test_the_level_and_the_load_of_the_stated_values():
    table = [[*TABLE[0][:4], "Capacity"], *TABLE[1:], "Values are nominal, for wind."]
    assert built(read(table), "SW1")[0]["stated_capacity"] == {"level": "nominal", "wind": "260 plf"}


def test_a_note_on_gypsum_or_on_panels_is_not_for_the_other():
    rows = [*TABLE[:2], ["G1", "1/2 gypsum", "5d @ 7", "", ""], "Block all plywood edges. Use common nails."]
    wanted = {"blocked": None, "fastener": "5d", "field_spacing": "7 in"}
    assert picked(built(read(rows), "G1"), wanted) == wanted


@pytest.mark.parametrize(
    "note",
    [
        "Staples are not permitted.",
        "Do not use staples, brads or clipped head nails.",
        "Insulated sheathing (ZIP-R or similar) is not an acceptable substitute.",
        'Provide plate washers at all anchor bolts. Embed 7" min.',
        'Special inspection is required where nails are 4" o.c. or closer.',
        'Keep nails 3/8" from panel edges, and drive them flush.',
        "E.N. = edge nailing, D.S. = both sides.",
        "Values are per 2021 SDPWS Table 4.3A, and may be increased 40% for wind.",
        "OSB may be substituted for plywood.",
        '(2) 2x studs stitched with 10d @ 4" may be used in lieu of 3x.',
        "See 5/S6.1 for hold-downs.",
    ],
)
def test_a_note_that_changes_nothing(note):
    project = read([*TABLE, f"1. {note}"])
    assert (project.questions, project.data) == ([], read(TABLE).data)


@pytest.mark.parametrize(
    ("note", "topic"),
    [
        ("16 ga staples may replace nails.", "sheathing"),
        ("Box nails may be used.", "sheathing"),
        ("7/16 OSB may be substituted for plywood.", "sheathing"),
        ("Studs shall be zorpwood.", "sheathing"),
        ("Studs are ponderosa.", "sheathing"),
        ("Exterior walls are ZIP-R.", "sheathing"),
        ("Apply panels over 5/8 gypsum board.", "sheathing"),
        ("Omit every other nail at the garage.", "sheathing"),
        ("Where walls are curved, blocking is not required.", "sheathing"),
        ('Edge nailing shall be 6" o.c.', "sheathing"),
        ("2x framing may be used in lieu of 3x at joints.", None),
        ("Double the anchor bolt spacing at zorp walls.", "anchorage"),
        ("MASA anchors may replace the anchor bolts.", "anchorage"),
        ("Frobnicate before noon.", "other"),
    ],
)
def test_a_note_that_could_change_the_wall_is_a_question(note, topic):
    rows = [[*TABLE[0], "Blocked", "Framing at edges"], *([*row, "Y", "3x"] for row in TABLE[1:]), f"1. {note}"]
    (question,) = read(rows).questions
    assert (topic or "edge-framing") in question.affects
    assert "note 1" in question.place


def test_a_cell_wins_over_a_default():
    rows = [[*TABLE[0], "Studs"], *([*row, "2x6 @ 12"] for row in TABLE[1:]), 'Studs at 16" o.c. U.N.O.']
    assert (read(rows).questions, by_row(read(rows), "framing_spacing")) == ([], ["12 in"] * 3)


def test_a_schedule_may_define_its_own_abbreviation():
    rows = [TABLE[0], ["SW1", "15/32 STR", *TABLE[1][2:]], "STR = STRUCTURAL I."]
    assert built(read(rows), "SW1")[0]["sheathing"] == "structural-i"


def capacities(*notes, table=TABLE):
    project = read([*table, *notes])
    result = shearcheck.check(project, "sdpws-2021")
    return project.questions, [result[mark].results["seismic"]["unit_capacity"] for mark in MARKS]


@pytest.mark.parametrize(
    ("note", "factor"),
    [
        ("HOLDOWNS ARE MOUNTED ON THE INSIDE FACE OF END POSTS.", 0.92),
        ("Attach hold-downs to the inner face of the boundary studs.", 0.92),
        ("HOLD-DOWNS SHALL BE INSTALLED ON THE OUTSIDE FACE OF THE END POST.", 1),
    ],
)
def test_the_face_that_hold_downs_are_on_sets_the_capacity_of_10d_nails(note, factor):
    questions, found = capacities('1. STUDS ARE DF-L AT 16" O.C. BLOCK ALL EDGES.', f"2. {note}")
    # Table 4.3A gives 730 plf for 8d at 6 in, and 1,680 plf a face for 10d at 3 in.
    assert (questions, found[0], found[2]) == ([], pytest.approx(730 / 2.8), pytest.approx(factor * 2 * 1680 / 2.8))


@pytest.mark.parametrize(
    "note",
    [
        "HOLDOWNS MAY BE MOUNTED ON THE INSIDE FACE OF END POSTS.",
        "HOLDOWNS ARE BOLTED TO THE INSIDE OR OUTSIDE FACE OF POSTS, OR TO THE INSIDE FACE ONLY AT CORNERS.",
    ],
)
def test_any_other_word_on_the_inside_face_is_a_question_on_the_capacity(note):
    assert any("sheathing" in question.affects for question in read([*TABLE, f"1. {note}"]).questions)


def test_a_footnote_puts_sheathing_and_nailing_on_both_sides():
    table = [TABLE[0], [*TABLE[1][:1], "15/32 plywood*", *TABLE[1][2:]], *TABLE[2:]]
    assert by_row(read([*table, "* APPLY SHEATHING AND NAILING TO BOTH SIDES OF THE WALL."]), "sides")[0] == 2
    unsure = read([*table, "* NAILS AT BOTH SIDES."])
    assert (len(unsure.questions), by_row(unsure, "sides")[0] == 2) == (1, False)


@pytest.mark.parametrize(
    "note",
    [
        'STUDS: HEM-FIR AT 16" O.C. 3x AT PANEL JOINTS EXCEPT SW1.',
        'HEM-FIR STUDS AT 16" O.C. SHEAR VALUES FOR 15/32" PANELS ARE PER SDPWS TABLE 4.3A.',
    ],
)
def test_a_sentence_may_end_with_the_spacing_of_the_studs(note):
    project = read([*TABLE, f"1. {note}"])
    assert (by_row(project, "species"), by_row(project, "framing_spacing")) == (["HF"] * 3, ["16 in"] * 3)


def test_a_condition_on_a_spacing_is_not_cut_from_its_demand():
    note = '1. WHERE NAILS INTO STUDS ARE AT 3" O.C. 3x AT PANEL JOINTS.'
    assert by_row(read([*TABLE, note]), "edge_framing")[:2] == [None, None]


def test_a_distance_from_the_sheathing_is_no_thickness():
    table = [TABLE[0], *([row[0], row[1].replace("15/32", "19/32"), *row[2:]] for row in TABLE[1:])]
    assert read([*table, '1. Provide 0.229" x 3" square plate washers within 1/2" of the sheathing.']).questions == []


def test_a_third_more_for_short_loads_is_a_question():
    assert len(read([*TABLE, "1. VALUES MAY BE INCREASED 1/3 FOR SHORT TERM LOADING."]).questions) == 1
