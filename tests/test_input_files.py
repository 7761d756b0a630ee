"""Every input file is read or named."""

import io

import pytest

import shearcheck
from schedules import as_csv, as_workbook
from shearcheck.web.app import create_app

TYPES = [
    ["Mark", "Sheathing", "Nailing", "Blocked", "Seismic capacity (plf)"],
    ["SW1", "15/32 OSB", "8d @ 6/12", "Y", 260],
]
HEADINGS = ["Wall", "Type", "Height (ft)", "Length (ft)", "Seismic (lb)"]
SETTINGS = {"code": "sdpws-2021", "seismic_design_category": "C", "species": "DF-L", "framing_spacing": "16 in"}
EMPTY_FILES = {
    "nothing.csv": b"",
    "commas.csv": b",,\n,,\n",
    "title.csv": b"WALL LIST\n",
    "headings.csv": as_csv([HEADINGS]),
    "footnote.csv": as_csv([["WALL LIST"], HEADINGS, ["1. Block all panel edges."]]),
    "blank.xlsx": as_workbook(),
    "headings.xlsx": as_workbook(Walls=[HEADINGS]),
}


def load_with_types(write, *files):
    return shearcheck.load(write("types.csv", as_csv(TYPES)), *files, settings=SETTINGS)


@pytest.mark.parametrize("name", EMPTY_FILES)
def test_a_file_with_no_rows_is_a_question_that_an_answer_settles(write, name):
    path = write(name, EMPTY_FILES[name])
    result = shearcheck.check(load_with_types(write, path))
    assert (result.status, [question.place for question in result.project.questions]) == ("open", [name])
    assert name in shearcheck.render(result, "text")
    answers = write("answers.toml", f'[[answer]]\nnote = "{name}"\nmeans = "ignore"\n')
    assert shearcheck.check(load_with_types(write, path, answers)).status == "pass"


def test_a_refusal_names_the_empty_file_that_may_cause_it(write):
    files = write("types.csv", as_csv(TYPES[:1])), write("walls.csv", as_csv([HEADINGS, ["A", "SW1", 9, 8, 900]]))
    with pytest.raises(shearcheck.InputError, match=r"types\.csv: This file has no rows"):
        shearcheck.load(*files, settings=SETTINGS | {"force_level": "asd"})


def test_a_stray_nul_is_not_taken_for_utf_16(write):
    with pytest.raises(shearcheck.InputError, match=r"walls\.csv: This is not text"):
        load_with_types(write, write("walls.csv", b"Wall,Type\nA\0,SW1\n\n"))


def test_a_directory_run_names_an_answers_file_that_no_schedule_uses(cli, write):
    write("job/house/types.csv", as_csv(TYPES))
    write("job/answers.toml", "format = 1")
    assert "Skipped answers.toml" in cli("check", "job", "--code", "sdpws-2021").err


def test_a_file_of_notes_is_not_empty(write):
    assert load_with_types(write, write("notes.txt", "1. Block all panel edges.\n")).questions == []


def test_an_empty_worksheet_or_toml_file_is_listed_as_unread(write):
    files = write("job.xlsx", as_workbook(Types=TYPES, Walls=[HEADINGS])), write("office.toml", "")
    project = shearcheck.load(*files, settings=SETTINGS)
    unread = [str(reading.place) for reading in project.readings if not reading.meaning]
    assert (unread, project.questions) == (["job.xlsx, sheet Walls", "office.toml"], [])


def test_two_files_with_one_name_are_both_recorded(write):
    project = load_with_types(write, write("more/types.csv", as_csv([TYPES[0], ["SW2", *TYPES[1][1:]]])))
    assert list(project.files) == ["types.csv", "(2) types.csv"]


def test_a_mark_matches_however_its_accent_is_encoded(write):
    types = write("types.csv", as_csv([TYPES[0], ["E\u03011", *TYPES[1][1:]]]))
    walls = write("walls.csv", as_csv([HEADINGS, ["A", "\u00c91", 9, 8, 900]]))
    assert shearcheck.load(types, walls, settings=SETTINGS | {"force_level": "asd"}).questions == []


def test_the_review_page_names_a_file_with_only_headings():
    client, sheets = create_app().test_client(), []
    for name, rows in (("types.csv", TYPES), ("walls.csv", [HEADINGS])):
        sheets += client.post("/review/open", data={"files": (io.BytesIO(as_csv(rows)), name)}).json["sheets"]
    outcome = client.post("/review/check", json={"sheets": sheets, "settings": SETTINGS}).json
    assert [question["place"] for question in outcome["questions"]] == ["walls.csv"]
