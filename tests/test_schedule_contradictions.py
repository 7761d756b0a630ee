"""A job that passes, and single changes to it that an engineer would not pass."""

import copy

import pytest

import shearcheck
from schedules import read

# Table 4.3A of 2021 over 2.8: 260.7, 380.4 and 610 of 666 plf. Uplift is force x 9 ft / 9.5 ft.
JOB = {
    "title": "SHEAR WALL SCHEDULE",
    "types": [
        [
            "MARK",
            "SHEATHING",
            "SIDES",
            "NAILING",
            "FRAMING AT EDGES",
            "ANCHOR BOLTS",
            "ALLOWABLE SEISMIC (PLF)",
            "REMARKS",
        ],
        ["SW1", '15/32" OSB', "1", "8d @ 6/12", "2x", "5/8 @ 32", "260", ""],
        ["SW2", '15/32" OSB', "2", "8d @ 4/12", "3x", "5/8 @ 16", "760", ""],
        ["SW3", '15/32" STRUCT I', "1", "10d @ 3/12", "3x", "5/8 @ 16", "610", ""],
    ],
    "species": 'STUDS SHALL BE DOUGLAS FIR-LARCH AT 16" O.C.',
    "blocking": "BLOCK ALL PANEL EDGES.",
    "note": "STAPLES ARE NOT PERMITTED.",
    "walls": [
        ["WALL", "TYPE", "LENGTH (FT)", "HEIGHT (FT)", "SEISMIC ASD (LB)", "HOLD-DOWN", "REMARKS"],
        ["A", "SW1", "10", "9", "2500", "HD1", ""],
        ["B", "SW3", "10", "9", "6000", "HD2", ""],
    ],
    "hardware": [["MARK", "MODEL", "ALLOWABLE TENSION (LB)"], ["HD1", "HDU2", "3075"], ["HD2", "HDU8", "6765"]],
    "hardware note": "INSTALL PER MANUFACTURER.",
}


def status(part=None, text=None):
    job = copy.deepcopy(JOB)
    if isinstance(part, tuple):
        job[part[0]][part[1]][part[2]] = text
    elif part:
        job[part] = text
    notes = [f"{number}. {job[name]}" for number, name in enumerate(("species", "blocking", "note"), 1)]
    rows = [job["title"], *job["types"], *notes, [], "WALL LIST", *job["walls"], []]
    rows += ["HOLD-DOWN SCHEDULE", *job["hardware"], job["hardware note"]]
    return shearcheck.check(read(rows, hold_down_inset="6 in")).status


@pytest.mark.parametrize(
    ("part", "text"),
    [
        (None, None),
        ("note", 'MIN. NAIL PENETRATION: 1-3/8" FOR 8d, 1-1/2" FOR 10d.'),
        ("note", "EXTERIOR WALLS WITHOUT A DESIGNATION ARE TO BE BUILT AS SW1."),
        ("note", "SW2: JOINTS ON OPPOSITE FACES SHALL NOT OCCUR ON THE SAME STUD."),
        ("note", '1/2" PLYWOOD IS 15/32" PERFORMANCE CATEGORY.'),
        ("title", "WOOD SHEAR WALL SCHEDULE (WSW)"),
        (("types", 1, 0), "SW1 (260 PLF)"),
        (("types", 1, 1), '(1) LAYER 15/32" OSB'),
        ("note", "GYPSUM BOARD MAY BE APPLIED OVER SHEATHING."),
        (("walls", 1, 2), "2 @ 12'-0\""),
        (("types", 2, 6), "761"),
    ],
)
def test_the_job_passes(part, text):
    assert status(part, text) == "pass"


@pytest.mark.parametrize(
    ("part", "text"),
    [
        ("title", "SHEAR WALL SCHEDULE - SUPERSEDED"),
        ("species", "FIRST FLOOR STUDS SHALL BE DF-L."),
        ("species", "STUDS SHALL BE DF-L (S)."),
        ("species", "DF-L STUDS ARE RECOMMENDED."),
        ("blocking", "BLOCK VERTICAL PANEL EDGES."),
        ("blocking", "BLOCK ALL PANEL EDGES AROUND OPENINGS."),
        ("blocking", "BLOCK ALL EDGES OF FLOOR SHEATHING."),
        ("note", "VALUES ARE FOR WIND ONLY."),
        ("note", "SHEATHING IS ON ONE SIDE ONLY."),
        ("note", "SW2 SAME AS SW1."),
        ("note", "WALL B IS TYPE SW1."),
        ("note", "USE SW1 AT ALL WALLS."),
        ("note", "HOLD-DOWNS AT ONE END ONLY."),
        ("note", "HOLD-DOWNS ARE NOT REQUIRED."),
        ("note", "OPENINGS UP TO 4'-0\" SQUARE ARE PERMITTED WITHOUT REINFORCING."),
        ("note", "WALLS ARE DESIGNED AS PERFORATED."),
        ("hardware note", "VALUES ARE FOR WIND ONLY."),
        ("note", "ADD 1500 LB UPLIFT FROM WALL ABOVE."),
        ("note", "SHEARS SHOWN DO NOT INCLUDE SHEAR FROM WALLS ABOVE."),
        ("note", 'PNEUMATIC NAILS OF 0.131" DIAMETER ARE ACCEPTABLE.'),
        ("note", "USE 8d NAILS AT 2x STUDS TO AVOID SPLITTING."),
        ("note", "OSB RATED SHEATHING MAY BE SUBSTITUTED FOR PLYWOOD."),
        ("note", "SOME HOLDOWNS ARE BOLTED TO THE INNER FACE OF END POSTS."),
        ("note", 'MINIMUM EDGE DISTANCE FOR NAILS IS 1/4".'),
        ("hardware note", "VALUES ARE FOR SDC A AND B ONLY."),
        (("walls", 1, 6), "TOE-NAIL PLATE"),
        (("walls", 1, 6), "SUPPORTS CMU WALL"),
        (("walls", 1, 6), "HOLDOWN AT NORTH END ONLY"),
        ("hardware note", "VALUES ARE FOR WIND AND SDC A & B ONLY."),
        ("hardware note", "SSTB ANCHOR LIMITS HD2 TO 4,500 LB."),
        ("hardware note", "ALLOWABLE LOAD IS 3,610 LB WHERE INSTALLED AT A CORNER."),
        ("hardware note", "CAPACITIES ARE FOR A PAIR OF HOLDOWNS."),
        ("note", "FORCES SHOWN ARE PER SEGMENT."),
        ("note", "LENGTH SHOWN IS THE TOTAL LENGTH OF SHEAR WALL ON EACH LINE."),
        ("note", "VALUES MAY BE INCREASED BY 1/3 FOR WIND OR SEISMIC."),
        ("note", "GYPSUM BOARD ON THE OPPOSITE FACE ADDS 100 PLF."),
        ("note", "NO REDUCTION IS REQUIRED FOR H/W UP TO 3.5:1."),
        ("note", "NAILS NEED NOT BE STAGGERED."),
        ("hardware note", "VALUES ARE LRFD."),
        ("hardware note", 'HOLD-DOWNS ARE 24" FROM WALL ENDS.'),
        (("hardware", 0, 2), "LRFD TENSION CAPACITY (LB)"),
        (("types", 1, 1), '15/32" OSB?'),
        (("types", 1, 0), "SW1 (400 PLF)"),
        (("types", 1, 3), "#8 @ 6/12"),
        (("types", 1, 7), "INTERIOR WALLS ONLY, NOT FOR SEISMIC"),
        (("types", 2, 6), "762"),
        (("types", 3, 1), '15/32" STRUCT I PLY OR RATED OSB'),
        (("walls", 1, 6), "3' DOOR IN WALL"),
        (("walls", 1, 6), "NG"),
    ],
)
def test_one_change_keeps_it_from_passing(part, text):
    assert status(part, text) != "pass"


def test_levels_in_sub_headings_ask_which_wall_stands_on_which():
    heading, upper, lower = JOB["walls"]
    rows = [*JOB["types"], [], heading, "SECOND FLOOR", upper, "FIRST FLOOR", lower]
    (question,) = read(rows).questions
    assert "several levels" in question.ask
    assert not read(rows, answers=f'[[answer]]\nnote = "{question.text}"\nmeans = "ignore"').questions


def test_a_wall_that_is_upstairs_must_pass_on_its_sole_plate_nails_too():
    types = [[*JOB["types"][0], "SOLE PLATE NAILING"], [*JOB["types"][1], '16d @ 16"']]
    walls = [["LEVEL", *JOB["walls"][0]], ["2ND FLOOR", *JOB["walls"][1]]]
    result = shearcheck.check(read([*types, JOB["species"], JOB["blocking"], [], *walls]))
    assert {check.id for check in result["A"].checks if check.status == "fail"} == {"sole-plate"}


@pytest.mark.parametrize(("species", "capacity"), [("DF-L", "3075 lb"), ("HF", "2215 lb"), (None, "2215 lb")])
def test_a_hold_down_takes_the_column_of_the_walls_species(species, capacity):
    hardware = [["MARK", "ALLOWABLE TENSION (LB)", ""], ["", "DF/SP", "SPF/HF"], ["HD1", "3075", "2215"]]
    rows = [*JOB["types"], [], *JOB["walls"][:2], [], "HOLD-DOWN SCHEDULE", *hardware]
    data = read(rows, **{"species": species} if species else {}).data
    assert data["hold_down"][data["wall"][0]["hold_down"]]["capacity"] == capacity


def test_a_note_under_the_hold_downs_says_nothing_of_the_types_values():
    types = [["MARK", "SHEATHING", "NAILING", "ALLOWABLE SHEAR"], ["SW1", "15/32 OSB", "8d @ 6/12", "300"]]
    rows = [*types, JOB["species"], JOB["blocking"], [], "HOLD-DOWN SCHEDULE", *JOB["hardware"], "VALUES ARE FOR WIND."]
    assert shearcheck.check(read(rows))["SW1"].status == "fail"


def test_hold_down_values_for_a_denser_species_are_a_question():
    rows = [*JOB["types"], [], *JOB["walls"], [], "HOLD-DOWN SCHEDULE", *JOB["hardware"], "VALUES ARE FOR DF POSTS."]
    assert not read(rows, species="DF-L").questions
    assert "lighter" in read(rows, species="HF").questions[0].ask


def test_a_unit_shear_that_is_headed_asd_is_not_failed_under_lrfd():
    walls = [[*JOB["walls"][0], "UNIT SHEAR ASD (PLF)"], [*JOB["walls"][1], "250"]]
    result = shearcheck.check(read([*JOB["types"], [], *walls], method="LRFD"))
    assert [check.status for check in result["A"].checks if check.id == "stated-unit-shear"] == ["pass"]
