"""Stories, lines and forces that a wall list gives in other ways than by their own columns."""

import pytest

import shearcheck
from schedules import read

TYPES = [
    ["Mark", "Sheathing", "Nailing", "Blocked", "Framing at edges", "Studs", "Anchor bolts", "Sole plate"],
    ["SW1", "15/32 OSB", "10d @ 3/12", "Y", "3x", "DF @ 16", "5/8 @ 16", '(2) rows 16d @ 4"'],
    [],
]
HEADS = ["Type", "Height (ft)", "Length (ft)", "Wind (lb)", "Hold-down capacity (lb)"]
# Alone, the chords take 2000 x 9 / 10 = 1800 lb and 2700 lb. Stacked, the lower takes 4500 lb, which is over 3000.
UPPER, LOWER = ["SW1", 9, 10, 2000, 3000], ["SW1", 9, 10, 3000, 3000]
STACKED = {"W2": "pass", "W1": "fail"}


def job(heads, upper, lower, force="Wind (lb)", notes=(), answers=""):
    top = ["Wall", *heads, *(force if head == "Wind (lb)" else head for head in HEADS)]
    rows = [*TYPES, top, ["W2", *upper, *UPPER], ["W1", *lower, *LOWER], *notes]
    return read(rows, answers=answers, sdc="C", hold_down_inset="0 in")


def statuses(project):
    return {e.id: e.status for e in shearcheck.check(project).elements if e.id != "SW1"}


@pytest.mark.parametrize(
    "force", ["Wind this level", "Added wind", "Wind this floor", "Wind at level", "Wind story force", "Wind per floor"]
)
def test_a_force_for_one_level_is_a_question(force):
    project = job(["Level", "Line"], [2, "A"], [1, "B"], f"{force} (lb)")
    assert any("forces" in question.affects for question in project.questions)
    assert "pass" not in statuses(project).values()


@pytest.mark.parametrize("force", ["Wind story shear (lb)", "Cumulative wind (lb)", "Wind, strength level (lb)"])
def test_a_whole_shear_is_not_asked_about(force):
    assert not [q for q in job(["Level", "Line"], [2, "A"], [1, "A"], force).questions if "whole shear" in q.ask]


def test_an_answer_settles_a_force_for_one_level():
    answers = 'format = 1\n[[answer]]\ncolumn = "Wind at level (lb)"\nmeans = "Wind (lb)"'
    assert not job(["Level", "Line"], [2, "A"], [1, "A"], "Wind at level (lb)", answers=answers).questions


def test_a_note_that_forces_are_for_one_level_is_a_question():
    project = job(["Level", "Line"], [2, "A"], [1, "B"], notes=["1. FORCES ARE PER LEVEL."])
    assert set(statuses(project).values()) == {"open"}


@pytest.mark.parametrize(
    ("heads", "upper", "lower"),
    [
        (["Location", "Line"], ["Level 2", "A"], ["Level 1", "A"]),
        (["Location", "Line"], ["2nd floor bedroom", "A"], ["1st floor kitchen", "A"]),
        (["Location"], ["2nd floor grid A"], ["Grid A, 1st floor"]),
        (["Remarks", "Line"], ["2nd floor", "A"], ["1st floor", "A"]),
        (["Floor / Line"], ["2 / A"], ["1 / A"]),
        (["Grid / Level"], ["3 / 2"], ["3 / 1"]),
        (["Level", "Line", "Direction"], [2, "A", "N-S"], [1, "A", "North-South"]),
        (["Remarks"], ["Stacks on W1"], [""]),
        (["Remarks"], [""], ["Supports W2"]),
    ],
)
def test_the_stack_is_found(heads, upper, lower):
    project = job(heads, upper, lower)
    assert not project.questions
    assert statuses(project) == STACKED


@pytest.mark.parametrize(
    ("heads", "upper", "lower"),
    [
        (["Location"], ["Level 2"], ["Level 1"]),
        (["Remarks", "Line"], ["At 2nd floor bedroom", "A"], ["", "A"]),
        (["Remarks"], ["Partly stacked on W1"], [""]),
        (["Level", "Line", "Direction"], [2, "A", "N-S"], [1, "A", "X"]),
    ],
)
def test_an_unclear_stack_holds_back_the_lower_wall(heads, upper, lower):
    project = job(heads, upper, lower)
    assert any("W1" in question.elements for question in project.questions)


def test_walls_at_right_angles_are_not_one_line():
    project = job(["Level", "Line", "Direction"], [2, "A", "N-S"], [1, "A", "E-W"])
    assert [wall["line"] for wall in project.data["wall"]] == ["A (N-S)", "A (E-W)"]


@pytest.mark.parametrize("title", ["{} FLOOR", "{} FLOOR SHEAR WALLS"])
def test_a_story_title_over_a_list_with_no_wall_column(title):
    rows = [*TYPES, title.format("SECOND"), ["Line", *HEADS], ["A", *UPPER], []]
    project = read([*rows, title.format("FIRST"), ["Line", *HEADS], ["A", *LOWER]], sdc="C", hold_down_inset="0 in")
    assert not project.questions
    assert list(statuses(project).values()) == ["pass", "fail"]


def test_parts_that_the_walls_check_are_not_named_as_unchecked():
    assert "unchecked" not in job(["Level", "Line"], [2, "A"], [1, "A"]).data["wall_type"][0]
    assert set(read(TYPES).data["wall_type"][0]["unchecked"]) == {"sole plate nails", "anchor bolts"}
