"""Schedules in the styles of different offices: alternatives, shared cells, legends and small tables of one type."""

import pytest

from schedules import built, picked, read
from shearcheck.readers.lexer.spelling import correct_spelling
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.spreadsheets.grid import Cell
from shearcheck.readers.tables.recognition_repairs import repair_lines

BLOCKED = "1. BLOCK ALL PANEL EDGES."
NAILED = {"sheathing": "wsp", "thickness": "7/16 in", "edge_spacing": "4 in", "field_spacing": "12 in"}


def read_text(text):
    """Read a table with `|` between its cells and `//` between its rows."""
    return read([[cell.strip() for cell in line.split("|")] for line in text.split("//")] + [[BLOCKED]])


def get_ids(project, kind="wall_type"):
    return [entry["id"] for entry in project.data.get(kind, ())]


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ('MARK | PANEL SHEATING | NAILING // A | 7/16" OSB | 8d @ 4", 4" 12" O.C.', "A"),
        ('MARK | PANEL 5,6 MATERIAL | NAILING // A | 7/16" OSB 5 | 8d @ 4/12 // 5. SEE PLAN. // 6. SEE PLAN.', "A"),
        ('TYPE | SHEATHING | NAILING // 6\n0\'-0" | 7/16" OSB | 8d @ 4/12', "6"),
        ('MARK | THICKNESS | SPAN RATING | NAILING // (2)W-4" | 7/16" | 24/16 | 8d @ 4/12', '(2)W-4"'),
        ('MARK | SHEATHING | NAILING | FIELD MEMBER // A | 7/16" OSB | 8d @ 4/12 | (1) 2X // B | | |', "A"),
        ('MARK | SHEATHING | NAILS | SPACING // 1 (TYP.) | 7/16" OSB | 8d COMMON | 4" EDGES 12" FIELD', "1"),
        ('MARK | SHEATHING | NAILING | ALT. STAPLES // 2. | 7/16" OSB | 8d @ 4/12 | NO STAPLES', "2"),
        ('TYPE B: 7/16" OSB WITH 8d @ 4" O.C. EDGES AND 12" O.C. FIELD', "B"),
        ('SW2 INDICATES 7/16" OSB. FASTEN WITH 8d AT 4" O.C. EDGES, 12" O.C. FIELD.', "SW2"),
        ('2. SHEAR WALL TYPE "C" SHALL BE 7/16" OSB W/ 8d @ 4/12', "C"),
        ('SHEAR WALL TYPE 3 // SHEATHING | 7/16" OSB // EDGE NAILING | 8d @ 4" // FIELD NAILING | 8d @ 12"', "3"),
        ('SHEAR WALL D // SHEATHING: 7/16" OSB // NAILING: 8d @ 4/12', "D"),
        ('SHEARWALL TYPE 2 // 7/16" OSB // 8d @ 4" EDGES, 12" FIELD', "2"),
        ('SHEAR WALL P4 // SHEATHING | NAILING | SIDES // 7/16" OSB | 8d @ 4/12 | 1', "P4"),
        (
            "| SHEAR WALL CONSTRUCTION | ATTACHMENT | COMMENTS // MARK | SHEATHING | NAILING | "
            '// A | 7/16" OSB | 8d @ 4/12 | SEE NOTE 1',
            "A",
        ),
    ],
)
def test_type_is_read_without_a_question(text, mark):
    project = read_text(text)
    assert (get_ids(project), picked(built(project, mark), NAILED), project.questions) == ([mark], NAILED, [])


@pytest.mark.parametrize(
    "text",
    [
        "TYPE | SHEATHING | NAILING // 1\n350 #/' | 7/16 OSB | 8d @ 4/12",
        'TYPE 1: 7/16" OSB, 8d @ 4/12. PROVIDE 5/8" A.B. @ 32" O.C. (350 PLF)',
        "TYPE 1 - 350 PLF // SHEATHING | 7/16 OSB // NAILING | 8d @ 4/12",
    ],
)
def test_capacity_beside_other_text(text):
    assert built(read_text(text), "1")[0]["stated_capacity"] == {"level": "allowable", "seismic": "350 plf"}


def test_staple_columns_are_a_second_choice():
    project = read_text(
        "MARK | SHEATHING | EDGE NAILING | EDGE STAPLING | FIELD NAILING | FIELD STAPLING"
        '// A | 7/16 OSB | 8d @ 6" | 1.1/2" LONG 16\nGAUGE @ 3" | 8d @ 12" | 16 GA @ 6"'
        '// B | 7/16 OSB | 8d @ 3" | NOT ALLOWED | 8d @ 12" | N/A'
    )
    keys = ("fastener", "edge_spacing", "field_spacing", "fastener_length")
    assert [[choice.get(key) for key in keys] for mark in "AB" for choice in built(project, mark)] == [
        ["8d", "6 in", "12 in", None],
        ["16 gage staple", "3 in", "6 in", "1-1/2 in"],
        ["8d", "3 in", "12 in", None],
    ]


def test_stitch_nails_are_not_the_edge_nails():
    project = read_text(
        'MARK | SHEATHING | NAILING | EDGE MEMBER // A | 7/16 OSB | 8d @ 3/12 | (1) 3X OR (2) 2X W/ 16d @ 4" O.C.'
    )
    expected = {"edge_framing": ["3x", "2-2x"], "edge_spacing": "3 in", "fastener": "8d"}
    assert (picked(built(project, "A"), expected), project.questions) == (expected, [])


def test_reference_is_a_question_only_for_sheathing_or_nailing():
    project = read_text(
        "MARK | SHEATHING | NAILING | ANCHOR BOLTS // A | 7/16 OSB | SEE DETAIL 3/S4 | - "
        "// B | 7/16 OSB | 8d @ 6/12 | SEE DETAIL 4/S4"
    )
    assert [(question.text, question.elements) for question in project.questions] == [("SEE DETAIL 3/S4", ["A"])]


def test_unparsed_sentence_holds_the_type_but_keeps_its_nailing():
    project = read_text("MARK | DESCRIPTION // A | 7/16 OSB, 8d @ 4 EDGES, 12 FIELD. USE ZORK NAILS AT 9 IN.")
    assert picked(built(project, "A"), NAILED) == NAILED
    assert [question.elements for question in project.questions] == [["A"]]


def test_table_on_another_subject_gives_no_rows():
    project = read_text(
        "HEADER SCHEDULE // MARK | SIZE | NAILING // H1 | (2) 2x8 | (4) 16d // "
        "// SHEAR WALL SCHEDULE // MARK | SHEATHING | NAILING // A | 7/16 OSB | 8d @ 4/12"
    )
    assert (get_ids(project), get_ids(project, "row"), project.questions) == (["A"], [], [])


def test_untitled_hold_downs_with_reduced_capacities():
    project = read_text("MARK | POST | CL | ALLOW TENSION KIPS (LA CITY) // HDU2 | 4x4 | 1 5/16 | 3.075 (2.306)")
    assert (get_ids(project, "hold_down_type"), project.questions) == (["HDU2"], [])
    assert project.data["hold_down"]["HDU2"]["capacity"] == "3.075 kips"


@pytest.mark.parametrize(
    ("text", "expected"),
    [("SHEATING", "SHEATHING"), ("Blokced", "BLOCKED"), ("BOTHSIDES", "BOTH SIDES"), ("STABLE", "STABLE")],
)
def test_spelling(text, expected):
    assert correct_spelling(text, load_vocabulary()) == expected


@pytest.mark.parametrize(
    ("other_row", "expected"),
    [
        (["USE COMMON NAILS IN STRUCT 1."], "15/32 STR I  O.S."),
        (["B", "STRUCT I"], "15/32 STR II O.S."),
        ([], "15/32 STR II O.S."),
    ],
)
def test_recognized_grade_two_needs_a_note_to_become_grade_one(other_row, expected):
    rows = (["A", "15/32 STR II O.S."], other_row)
    lines = [[Cell(text, (row, column)) for column, text in enumerate(texts)] for row, texts in enumerate(rows)]
    assert repair_lines(lines)[0][1].text == expected


def test_transposed_table_whose_first_label_is_numbered():
    project = read_text(
        "1. TEXT | SW1 | SW2 // SHEATHING | 7/16 OSB | 7/16 OSB // NAILING | 8d @ 6 | 8d @ 4 // "
        "// MARK | SHEATHING | NAILING // A | 7/16 OSB | 8d @ 4/12"
    )
    assert "A" in get_ids(project)
