"""The examples of column_roles.toml and recognition_repairs.toml, and answers that name a column."""

import pytest

from schedules import built, read
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.spreadsheets.grid import Cell, Origin, Sheet
from shearcheck.readers.tables.column_roles import CONTEXT_TRAITS, TRAITS, ColumnClassifier
from shearcheck.readers.tables.column_rules import load_rules
from shearcheck.readers.tables.columns import TableKind
from shearcheck.readers.tables.detection import Record, Table
from shearcheck.readers.tables.headers import read_header
from shearcheck.readers.tables.headings import PLAIN_HEADINGS, find_heading_rule, parse_heading
from shearcheck.readers.tables.recognition_repairs import load_repairs, repair_text

COLUMN_STAGES = ("cells", "table", "in_table")


def list_examples(*stages):
    rules = [(stage, rule) for stage in stages for rule in load_rules(stage)]
    return [pytest.param(stage, rule, example, id=rule.id) for stage, rule in rules for example in rule.examples]


@pytest.mark.parametrize(("stage", "rule", "example"), list_examples("heading"))
def test_heading_example(stage, rule, example):
    heading = parse_heading(example, load_vocabulary())
    assert (find_heading_rule(heading.tokens).id, heading.role) == (rule.id, rule.result)


@pytest.mark.parametrize(("stage", "rule", "example"), list_examples(*COLUMN_STAGES))
def test_table_example(stage, rule, example):
    rows = [
        [Cell(text.strip(), (row, column)) for column, text in enumerate(line.split("|"))]
        for row, line in enumerate(example.split("//"))
    ]
    titles = rows.pop(0) if len(rows[0]) < len(rows[1]) else []
    sheet, vocabulary = Sheet("s", origin=Origin(0, (0, 0, 1, 1))), load_vocabulary()
    table = Table(sheet, read_header(rows[:1], vocabulary), titles=titles, records=list(map(Record, rows[1:])))
    classifier = ColumnClassifier(table, vocabulary, ReadingLog())
    classifier.classify()
    assert (None if stage == "table" else len(rows[0]) - 1, rule.id) in classifier.applied


def test_conditions_name_only_known_roles_and_traits():
    rules = [rule for stage in ("heading", *COLUMN_STAGES) for rule in load_rules(stage)]
    known = {str(rule.result).replace(" ", "_") for rule in rules} | {*TRAITS, *CONTEXT_TRAITS, *TableKind}
    known |= {"unknown", "ignore", "drawing", "schedule"}
    for rule in rules:
        assert rule.examples
        for subject in rule.conditions.keys() & {"column", "columns", "previous", "earlier", "table"}:
            names = (name for name in rule.conditions[subject].names if not name.startswith("key:"))
            assert {part for name in names for part in name.split(":")} <= known, rule.id


@pytest.mark.parametrize(("text", "expected"), [example for repair in load_repairs() for example in repair["examples"]])
def test_repair_example(text, expected):
    assert repair_text(text) == expected


@pytest.mark.parametrize("heading", PLAIN_HEADINGS)
def test_offered_heading_has_a_role(heading):
    assert parse_heading(heading, load_vocabulary()).role not in ("", "aside")


@pytest.mark.parametrize("heading", ["Zork", "Remarks", "Edge nailing", "Anchor bolts"])
def test_answer_gives_any_column_its_role(heading):
    rows = [["Mark", "Sheathing", "Nailing", heading], ["A", "15/32 OSB", "8d @ 4", "10"]]
    project = read(rows, answers=f'[[answer]]\ncolumn = "{heading}"\nmeans = "Field nailing"\n')
    assert (built(project, "A")[0]["field_spacing"], project.questions) == ("10 in", [])
