"""Wall types that a note defines, and types that are the same as another but for a change."""

import pytest

import shearcheck
from drawings import Page, pdf
from schedules import as_csv, read

# SDPWS 2021 Table 4.3A, 15/32 in panels with 8d nails: 730 plf at 6 in and 1,065 plf at 4 in. ASD seismic is 1/2.8.
AT_6, AT_4 = 730 / 2.8, 1065 / 2.8
TABLE = [["MARK", "SHEATHING", "NAILING", "ALLOWABLE SHEAR (PLF)"], ["SW1", '15/32" OSB', "8d @ 6/12", "260"]]
NOTES = ["NOTES:", '1. BLOCK ALL PANEL EDGES. STUDS ARE DF-L AT 16" O.C.']
DEFINITIONS = [
    ("SW2 IS SW1 WITH SHEATHING ON BOTH FACES (700 PLF).", 2 * AT_6),
    ("CONSTRUCT SW2 LIKE SW1 BUT WITH SHEATHING ON BOTH SIDES (700 PLF).", 2 * AT_6),
    ('SW2 SHALL MATCH SW1 WITH EDGE NAILING AT 4" O.C. (700 PLF).', AT_4),
    ('SHEAR WALL SW2: AS SW1, BUT 8d @ 4" O.C. EDGES (700 PLF).', AT_4),
    ("WALLS TAGGED SW2 ARE SIMILAR TO SW1, EXCEPT BOTH SIDES (700 PLF).", 2 * AT_6),
    ("SW2 = SW1 ON BOTH SIDES (700 PLF).", 2 * AT_6),
    ("SW2 IS THE SAME AS SW1 WITH SHEATHING ON BOTH SIDES (700 PLF).", 2 * AT_6),
    ('SW2: SAME AS SW1 EXCEPT NAILS AT 4" O.C. (700 PLF).', AT_4),
    ('SW2: 15/32" OSB W/ 8d @ 4" O.C. EDGES, 12" O.C. FIELD (700 PLF).', AT_4),
    ('EXTERIOR WALLS ARE SHEAR WALLS (SW2) AND SHALL BE SHEATHED WITH 15/32" OSB W/ 8d @ 6/12 (700 PLF).', AT_6),
]


def get_results(project):
    report = shearcheck.check(project)
    marks = [entry["id"] for entry in project.data["wall_type"]]
    return {mark: (report[mark].results["seismic"]["unit_capacity"], report[mark].status == "fail") for mark in marks}


@pytest.mark.parametrize(("text", "capacity"), DEFINITIONS)
@pytest.mark.parametrize("is_plan_note", [False, True])
def test_a_type_that_a_note_defines_is_checked_and_changes_no_other(text, capacity, is_plan_note):
    page, plan = Page(), Page("S-2")
    page.schedule(TABLE, notes=NOTES + [f"2. {text}"] * (not is_plan_note))
    plan.lines(60, 80, ["PLAN NOTES", "1. SEE ARCH. FOR DIMENSIONS.", *[f"2. {text}"] * is_plan_note])
    assert get_results(read(pdf(plan, page), "plans.pdf", sdc="C")) == {
        "SW1": (pytest.approx(AT_6), False),
        "SW2": (pytest.approx(capacity), True),
    }


def test_a_copied_description_takes_the_changes_and_the_new_capacity():
    rows = [
        ["MARK", "DESCRIPTION"],
        ["A", '15/32" OSB W/ 8d @ 6" O.C. E.N. & 12" O.C. F.N., BLOCKED. 5/8" A.B. @ 48" O.C. (260 PLF)'],
        ["B", 'SAME AS TYPE A EXCEPT 8d @ 4" O.C. E.N., A.B. @ 24" O.C. (380 PLF)'],
    ]
    results = get_results(read(as_csv([*rows, *([note] for note in NOTES)]), sdc="C"))
    assert results == {"A": (pytest.approx(AT_6), False), "B": (pytest.approx(AT_4), False)}


def test_a_copy_of_a_type_that_is_not_there_is_asked_about():
    project = read(as_csv([*TABLE, *([note] for note in NOTES), ["2. SW2 IS THE SAME AS SW9, BOTH SIDES."]]), sdc="C")
    assert any("SW9" in question["ask"] for question in project.data["question"])


@pytest.mark.parametrize("text", ['ALTERNATE: 19/32" OSB W/ 10d @ 6/12.', 'SW1: 15/32" OSB W/ 8d @ 6/12.'])
def test_other_notes_on_sheathing_define_no_type(text):
    project = read(as_csv([*TABLE, *([note] for note in NOTES), [f"2. {text}"]]), sdc="C")
    assert [entry["id"] for entry in project.data["wall_type"]] == ["SW1"]


def test_a_type_that_a_plan_note_describes_in_other_words_is_asked_about():
    page, plan = Page(), Page("S-2")
    page.schedule(TABLE, notes=NOTES)
    plan.lines(60, 80, ["PLAN NOTES", "1. SEE ARCH.", "2. WHERE THE PLAN SHOWS SW2, DOUBLE THE NAILS TO GET 700 PLF."])
    project = read(pdf(plan, page), "plans.pdf", sdc="C")
    assert any("SW2, which was not read" in question.ask for question in project.questions)


@pytest.mark.parametrize("text", ["PUT SW1 ON BOTH SIDES TO MAKE SW5.", "SW5 HAS THE SHEATHING OF SW1 ON BOTH FACES."])
def test_a_note_on_a_type_with_no_row_strengthens_no_other(text):
    project = read(as_csv([*TABLE, *([note] for note in NOTES), [f"2. {text}"]]), sdc="C")
    assert get_results(project) == {"SW1": (pytest.approx(AT_6), False)}
    assert shearcheck.check(project).status == "open"


def test_a_list_that_includes_a_type_with_no_row_still_applies():
    project = read(as_csv([*TABLE, *([note] for note in NOTES), ["2. SW1 AND SW5 ARE SHEATHED BOTH SIDES."]]), sdc="C")
    assert get_results(project) == {"SW1": (pytest.approx(2 * AT_6), False)}


def test_an_interior_face_that_is_the_same_as_the_exterior():
    rows = [
        ["TYPE", "EXTERIOR FACE", "INTERIOR FACE", "SILL ANCHORAGE"],
        ["SW1", '15/32" OSB W/ 8d @ 6" E / 12" F', "SAME AS EXTERIOR", '5/8" A.B. @ 16"'],
        ["SW2", '15/32" OSB W/ 8d @ 6" E / 12" F', '1/2" GYPSUM W/ 5d COOLER @ 7"', '5/8" A.B. @ 16"'],
    ]
    project = read(as_csv([*rows, *([note] for note in NOTES)]), sdc="C")
    assert get_results(project)["SW1"] == (pytest.approx(2 * AT_6), False)
    assert project.data["assembly"]["SW2, other face"]["edge_spacing"] == "7 in"


def test_a_note_that_names_a_type_applies_to_its_copy():
    notes = [*NOTES, "2. SW1 IS UNBLOCKED.", "3. SW2 IS THE SAME AS SW1 WITH SHEATHING ON BOTH SIDES (500 PLF)."]
    # SDPWS 2021 gives 0.6 for an unblocked wall with nails at 6 and 12 in on studs at 16 in.
    project = read(as_csv([*TABLE, *([note] for note in notes)]), sdc="C")
    assert get_results(project)["SW2"] == (pytest.approx(0.6 * 2 * AT_6), True)
