"""Issues with one cause are one question, which can be answered for each excerpt or for all at once."""

import shearcheck
from schedules import SETTINGS, as_csv, read
from shearcheck.readers.loader import read_sheets
from shearcheck.readers.project_file import Source, read_project
from shearcheck.report.formats.answer_file import write_answers

HEADER = ["Mark", "Sheathing", "Nailing", "Allowable shear"]
FRAMING = '1. Studs are DF-L at 16" o.c. Block all panel edges.'
TABLE = [HEADER, ["SW1", "15/32 OSB", "8d @ 6/12", "260"], ["SW2", "15/32 OSB", "8d @ 6/12", "300"], FRAMING]
UNCLEAR = ["Omit every other nail at SW2.", "Frobnicate before noon."]


def write_answer(text, means="ignore"):
    return f'[[answer]]\nnote = "{text}"\nmeans = "{means}"\n'


def read_recognized(rows, answers=""):
    sheets = read_sheets("s.csv", as_csv([[row] if isinstance(row, str) else row for row in rows]))
    sheets[0].is_recognized = True
    return read_project([Source("s.csv", b"", sheets), Source("a.toml", answers.encode())], None, SETTINGS, [], None)


def test_unparsed_notes_are_one_question_that_leaves_capacities_and_failures():
    project = read([*TABLE, *UNCLEAR])
    (question,) = project.questions
    assert {excerpt.text: excerpt.elements for excerpt in question.excerpts} == {
        UNCLEAR[0]: ["SW2"],
        UNCLEAR[1]: ["SW1", "SW2"],
    }
    assert {project.places["question", 0, "excerpts", index].row for index in (0, 1)} == {4, 5}
    result = shearcheck.check(project)
    assert (result["SW1"].status, result["SW2"].status) == ("open", "fail")
    # The sentence on SW2 does not hold back the checks of SW1.
    assert {check.status for check in result["SW1"].checks if check.id == "stated-capacity"} == {"pass"}


def test_a_group_is_answered_by_excerpt_or_at_once():
    project = read([*TABLE, *UNCLEAR])
    assert write_answers(project)[1] == 3
    assert [question.text for question in read([*TABLE, *UNCLEAR], answers=write_answer(UNCLEAR[0])).questions] == [
        UNCLEAR[1]
    ]
    answer = write_answer(project.questions[0].text)
    assert not read([*TABLE, *UNCLEAR], answers=answer).questions
    assert read([*TABLE, UNCLEAR[0], "Frobnicate after noon."], answers=answer).questions


def test_missing_notes_are_one_question():
    (question,) = read([HEADER, ["SW1 (4)", *TABLE[1][1:]], ["SW2 (5)", *TABLE[2][1:]], FRAMING]).questions
    assert [excerpt.text for excerpt in question.excerpts] == ["note 4", "note 5"]


def test_a_recognized_table_can_fail_but_passes_only_when_confirmed():
    project = read_recognized(TABLE)
    assert [element.status for element in shearcheck.check(project).elements] == ["open", "fail"]
    answer = write_answer(project.questions[0].text, "confirmed")
    assert shearcheck.check(read_recognized(TABLE, answer))["SW1"].status == "pass"
    changed = [HEADER, ["SW1", "15/32 OSB", "8d @ 6/12", "250"], *TABLE[2:]]
    assert shearcheck.check(read_recognized(changed, answer))["SW1"].status == "open"
