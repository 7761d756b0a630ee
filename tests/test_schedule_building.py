"""A wall list that places its walls in a building."""

import pytest

import shearcheck
from schedules import as_csv, built, read
from shearcheck.verification import design_changes

TYPES = [
    ["Mark", "Sheathing", "Nailing", "Blocked", "Framing at edges", "Studs", "Anchor bolts", "Sole plate nailing"],
    ["SW4", "15/32 OSB", "8d @ 4/12", "Y", "3x", "DF @ 16", "5/8 @ 24", '16d @ 3"'],
    ["SWB", "15/32 OSB", "8d @ 4/12", "Y", "3x", "DF @ 16", "5/8 @ 24", ""],
]
HARDWARE = [["Mark", "Model", "Allowable tension (lb)"], ["HD1", "HDU2", "3000"], ["HD2", "HDU11", "7000"]]
USUAL = {"Type": "SW4", "Height (ft)": 9, "Length (ft)": 10, "Wind (lb)": 2000, "Hold-down": "HD2"}
UPPER = {"Wall": "U", "Level": "2nd", "Line": "A", "Start (ft)": 0}
LOWER = UPPER | {"Wall": "L", "Level": "1st", "Wind (lb)": 4000}
APART = LOWER | {"Wall": "X", "Line": "B"}
STORIES = """format = 1
[[story]]
id = "Main"
height = "9 ft"
distribution = "flexible"
plan = { x = "30 ft", y = "20 ft" }
wind = { x = "6000 lb" }
lines = [{ id = "A", direction = "x", at = "0 ft" }, { id = "B", direction = "x", at = "20 ft" }]
[[story]]
id = "L2"
height = "9 ft"
distribution = "flexible"
plan = { x = "30 ft", y = "20 ft" }
wind = { x = "2000 lb" }
lines = [{ id = "A", direction = "x", at = "0 ft" }, { id = "B", direction = "x", at = "20 ft" }]
"""
FED = [
    {"Wall": f"{line}{number}", "Level": level, "Line": f"Grid {line.lower()}", "Start (ft)": 0, "Wind (lb)": None}
    for number, level in ((1, "MAIN FLOOR"), (2, "Second"))
    for line in "AB"
]


def table(*walls):
    """A column is left out if it is None in every wall; a string is a sub-heading."""
    rows = [wall if isinstance(wall, str) else {"Wall": ""} | USUAL | wall for wall in walls]
    cells = (cell for row in rows if not isinstance(row, str) for cell in row.items())
    heads = list(dict.fromkeys(head for head, value in cells if value is not None))
    body = [[row] if isinstance(row, str) else [row.get(head) for head in heads] for row in rows]
    return [*TYPES, [], ["HOLD-DOWN SCHEDULE"], *HARDWARE, [], ["WALL LIST"], heads, *body]


def job(*walls, toml=""):
    return read(table(*walls), answers=toml, hold_down_inset="0 in")


def entry(project, name):
    return built(project, name)[0]


def held(project):
    return {name for question in project.questions for name in question.elements}


def chord(project, name):
    return max(check.demand for check in shearcheck.check(project)[name].checks if check.id == "hold-down")


def statuses(project):
    return {element.id: element.status for element in shearcheck.check(project).elements if element.kind == "wall"}


def test_a_story_and_a_line_make_a_stack():
    project = job(UPPER, LOWER, APART)
    assert statuses(project) == dict.fromkeys("ULX", "pass")
    # Force x 9 ft / 10 ft: 1,800 lb from above and 3,600 lb of its own.
    assert [chord(project, name) for name in "ULX"] == pytest.approx([1800, 5400, 3600])
    assert ["sill_plate" in entry(project, name) for name in "ULX"] == [False, True, True]
    assert "sole_plate" in entry(project, "U")


@pytest.mark.parametrize(
    "names",
    [
        ["1", "2"],
        ["First Floor", "SECOND FLR.", "3rd"],
        ["L1", "L-2", "Level 3"],
        ["Ground", "2nd"],
        ["Main", "Upper"],
        ["Lower", "Upper"],
        ["Lower Level", "Main", "Upper"],
        ["Basement", "1st", "2nd"],
        ["Crawl space", "Main", "Upper"],
        ["0", "1"],
    ],
    ids=str,
)
def test_levels_are_numbered_from_the_ground_up(names):
    project = job(*(UPPER | {"Wall": f"W{index}", "Level": name} for index, name in reversed(list(enumerate(names)))))
    assert project.questions == []
    assert [int(entry(project, f"W{index}")["story"]) - index for index in range(len(names))] == [1] * len(names)


@pytest.mark.parametrize(
    "names",
    [("1st", "Roof"), ("Ground", "Main"), ("2nd", "Upper"), ("Ground", "First"), ("1", "2-3"), ("1", ""), ("-1", "1")],
    ids=str,
)
def test_a_level_whose_place_is_not_certain_holds_back_both_walls(names):
    project = job(LOWER | {"Level": names[0]}, UPPER | {"Level": names[1]})
    assert held(project) == {"L", "U"}


def test_an_answer_places_a_level():
    project = job(LOWER, UPPER | {"Level": "Roof"}, toml='[[answer]]\ncell = "Roof"\nmeans = "Level 2"')
    assert (project.questions, chord(project, "L")) == ([], pytest.approx(5400))


@pytest.mark.parametrize("title", ["SECOND FLOOR", "SHEAR WALLS LEVEL 2", "2ND FLOOR SHEAR WALLS", "UPPER"])
def test_a_sub_heading_gives_the_story(title):
    project = job(title, UPPER | {"Level": None}, "FIRST FLOOR", LOWER | {"Level": None})
    assert (project.questions, chord(project, "L")) == ([], pytest.approx(5400))


@pytest.mark.parametrize("title", ["WALLS BELOW SECOND FLOOR", "2ND & 3RD FLOOR", "ROOF"])
def test_a_sub_heading_that_names_no_one_story_is_a_question(title):
    walls = title, UPPER | {"Level": None}, "FIRST FLOOR", LOWER | {"Level": None}
    assert held(job(*walls)) >= {"L", "U"}
    assert not job(*walls, toml=f'[[answer]]\nnote = "{title}"\nmeans = "Level 2"').questions


@pytest.mark.parametrize("level", [None, "Roof", "1st"])
def test_lines_in_a_list_of_one_level_ask_nothing(level):
    walls = (LOWER | {"Wall": name, "Level": level, "Start (ft)": None} for name in "PQ")
    project = job(*walls, APART | {"Level": level, "Line": "", "Start (ft)": None})
    assert statuses(project) == dict.fromkeys("PQX", "pass")


def test_a_line_may_be_the_only_name_of_its_walls():
    rows = [
        ["Line", "Level", "Sheathing", "Nailing", "Height (ft)", "Length (ft)", "Wind (lb)"],
        *(["A", level, "15/32 OSB", "8d @ 4/12", 9, 10, 2000] for level in (1, 2)),
    ]
    assert [wall.id for wall in read(rows).building.uppers["A at 1"]] == ["A at 2"]


def test_an_upstairs_wall_never_takes_the_bolts_of_its_type():
    project = job(UPPER | {"Type": "SWB", "Line": "C"}, LOWER)
    assert "sill_plate" not in entry(project, "U")
    assert any("support_capacity" in c.message for c in shearcheck.check(project)["U"].checks if c.status == "open")


def test_its_own_bolts_put_a_wall_on_a_foundation_unless_a_wall_is_under_it():
    bolted = UPPER | {"Anchor bolts": "5/8 @ 24"}
    assert statuses(job(bolted | {"Line": "C"}, LOWER))["U"] == "pass"
    assert held(job(bolted, LOWER)) == {"U"}


@pytest.mark.parametrize("text", ["2A, 2B", "2A & 2B", "2a and 2b", "2A\n2B"])
def test_above_names_several_walls(text):
    project = job({"Wall": "2A"}, {"Wall": "2B"}, {"Wall": "1A", "Above": text})
    assert (project.questions, entry(project, "1A")["above"]) == ([], ["2A", "2B"])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        *(({f"{name} (ft)": 4}, {"start": "4 ft"}) for name in ("start", "Offset", "Station", "Position", "From")),
        ({"From (ft)": 4, "To (ft)": 14}, {"start": "4 ft"}),
        ({"End (ft)": 14}, {"start": "4 ft"}),
        ({"From (ft)": 4, "To (ft)": 16, "Length (ft)": None}, {"segments": ["12 ft"]}),
        ({"Gridline": "B", "story": "1"}, {"line": "B", "story": "1"}),
        ({"overturning_height": "10'"}, {"overturning_height": "10'"}),
        ({"O.T. Ht. (ft)": 10}, {"overturning_height": "10 ft"}),
        ({"Story height (ft)": 10}, {"overturning_height": "10 ft", "height": "9 ft"}),
        ({"Story height (ft)": 10, "Height (ft)": None}, {"height": "10 ft"}),
        ({"Floor-to-floor (ft)": 10.5, "Floor depth (in)": 18}, {"overturning_height": "10.5 ft"}),
        ({"Roof uplift (plf)": 80}, {"wind_uplift": "80 plf"}),
        ({"wind_uplift": "80 plf"}, {"wind_uplift": "80 plf"}),
        ({"Wind uplift (lb)": 1800}, {"stated": {"wind_hold_down": "1800 lb"}}),
        ({"Uplift (lb)": 1800}, {"stated": {"hold_down": "1800 lb"}}),
        ({"Hold-down": None, "Left HD": "HD1", "Holdown (right end)": "HD2"}, {"hold_down": ["HD1", "HD2"]}),
        ({"Hold-down": None, "Hold-down L/R": "HD1 / HD2"}, {"hold_down": ["HD1", "HD2"]}),
        ({"Hold-down": None, "Hold-down right / left": "HD1 / HD2"}, {"hold_down": ["HD2", "HD1"]}),
        ({"Hold-down": None, "Left HD (lb)": 3000, "Right HD capacity": "4 k"}, {"hold_down": ["3000 lb", "4 k"]}),
        ({"inner_hold_down": "HDU2"}, {"inner_hold_down": "HD1", "hold_down": "HD2"}),
        ({"Beam capacity (lb)": 5000}, {"support_capacity": "5000 lb"}),
        ({"Sheds shear": "Y"}, {"sheds_shear": True}),
        ({"Plate uplift capacity (plf)": 400}, {"uplift_capacity": "400 plf"}),
        (
            {"Start (ft)": 0, "Drag strut capacity (lb)": 2400, "Line length (ft)": 30},
            {"collector": {"capacity": "2400 lb", "length": "30 ft"}},
        ),
    ],
    ids=str,
)
def test_a_heading_as_engineers_write_it(cells, expected):
    project = job({"Wall": "W"} | cells)
    assert project.questions == []
    assert {key: entry(project, "W").get(key) for key in expected} == expected


@pytest.mark.parametrize(
    "cells",
    [
        {"End (ft)": 12},
        {"Start (ft)": "north"},
        {"Line": ""},
        {"Length (ft)": "ten"},
        {"Uplift (plf)": 80},
        {"Roof uplift (lb)": 800},
        {"Roof uplift (plf)": "some"},
        {"Floor depth (in)": "deep"},
        {"Story height (ft)": 10, "Floor depth (in)": 6},
        {"Hold-down": "HD1 / HD2"},
        {"Hold-down": "", "Left hold-down": "HD1", "Right hold-down": "-"},
        {"Left hold-down": "HD1", "Right hold-down": "HD1"},
        {"Seismic (lb)": 500},
        {"Above": "L"},
        {"Above": "U"},
        {"Wind (lb)": "", "Seismic (lb)": 500, "Wind uplift (plf)": 80},
    ],
    ids=str,
)
def test_a_doubt_about_the_upper_wall_keeps_the_lower_from_passing(cells):
    project = job(UPPER | cells, LOWER, APART)
    actual = statuses(project)
    assert project.questions
    assert actual["L"] != "pass"
    assert actual["X"] == "pass" or cells == {"Line": ""}


def test_a_row_that_has_slipped_holds_back_every_wall_that_could_be_under_it():
    rows = [*table(LOWER, UPPER | {"Line": "B"}, APART), ["V", "SW4", 9, 10, 2, "000", "HD2", "2nd", "A", 0]]
    assert held(read(rows)) >= {"V", "L", "X"}


def test_stories_of_the_project_file_give_the_forces():
    project = job(*FED, toml=STORIES)
    assert (project.questions, entry(project, "A2")["story"], entry(project, "A2")["line"]) == ([], "L2", "A")
    # Each line takes half: 1,000 lb x 0.9 above, and 3,000 lb x 0.9 more below.
    assert [chord(project, name) for name in ("A2", "A1")] == pytest.approx([900, 3600])


def test_the_level_of_the_project_files_forces_is_not_assumed():
    with pytest.raises(shearcheck.InputError, match="force_level"):
        read(table(*FED), answers=STORIES, force_level=None)


@pytest.mark.parametrize(
    "cells", [{"Level": "Attic"}, {"Line": "Q"}, {"Wind (lb)": 900}, {"Length (ft)": "?"}, {"Level": ""}], ids=str
)
def test_a_row_that_the_project_files_stories_cannot_take_is_a_question(cells):
    project = job(*FED[:2], FED[2] | cells, FED[3], toml=STORIES)
    assert "A2" in held(project)
    assert statuses(project)["A1"] != "pass"


def test_a_line_of_the_project_file_gives_the_force():
    toml = 'format = 1\n[[line]]\nid = "Front"\nwind = "3000 lb"'
    walls = [{"Wall": name, "Line": "FRONT", "Wind (lb)": None} for name in "PQ"]
    assert chord(job(*walls, toml=toml), "P") == pytest.approx(1500 * 0.9)
    assert held(job(walls[0], walls[1] | {"Height (ft)": "?"}, toml=toml)) == {"P", "Q"}
    with pytest.raises(shearcheck.InputError, match="question mark"):
        job(walls[1] | {"Height (ft)": "?"}, toml=toml)


def test_a_lost_row_holds_back_a_wall_of_the_project_file():
    toml = """format = 1
    [[wall]]
    id = "Own"
    story = 1
    line = "A"
    type = "segmented"
    assembly = "SW4"
    height = "9 ft"
    segments = ["10 ft"]
    wind = "4000 lb"
    """
    assert held(job(UPPER | {"Length (ft)": "ten"}, APART, toml=toml)) == {"U", "Own"}


def test_convert_keeps_the_building(cli, write):
    ends = {"Hold-down": "", "Hold-down L/R": "HD1 / HD2", "Floor depth (in)": 12, "Roof uplift (plf)": 50}
    source = write("s.csv", as_csv(table(UPPER | ends, LOWER, APART | {"Level": "Loft"})))
    flags = ["--code", "sdpws-2021", "--sdc", "D", "--force-level", "asd"]
    cli("convert", source, *flags, "-o", "p.toml")
    before, after = read(table(UPPER | ends, LOWER, APART | {"Level": "Loft"})), shearcheck.load("p.toml")
    assert design_changes(before, after) == []
    assert (statuses(after), held(after)) == (statuses(before), {"X"})
