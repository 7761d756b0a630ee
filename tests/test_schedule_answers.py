"""Answers to the reader's questions, an office's own words, and that nothing unknown ever helps a wall."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shearcheck
from schedules import as_csv, built, read

FLAGS = ["--code", "sdpws-2021", "--sdc", "C"]
ROWS = [
    ["Mark", "Sheathing", "Nailing", "Wd", "Allowable shear"],
    ["A", "15/32 STR", "8d @ 4/12", "0.43", "390"],
    ["1. Studs at 16 in. o.c. Block all edges. Frobnicate before noon."],
]


def test_questions_are_written_answered_and_kept_for_the_next_job(cli, write, folder):
    write("s.csv", as_csv(ROWS))
    assert "3 new questions" in cli("questions", "s.csv", *FLAGS, "-o", "office.toml").out
    assert cli("check", "s.csv", "office.toml", *FLAGS).status == 3
    assert "0 new questions" in cli("questions", "s.csv", *FLAGS, "-o", "office.toml").out
    text = (folder / "office.toml").read_text()
    for answer in tomllib.loads(text)["answer"]:
        means = "Structural I" if "word" in answer else "Specific gravity" if "column" in answer else "ignore"
        text = text.replace('means = ""', f'means = "{means}"', 1)
    ran = cli("check", "s.csv", write("office.toml", text), *FLAGS)
    # 1,205 plf x (1 - (0.5 - 0.43)) / 2.8 = 400 plf
    assert (ran.status, "By an answer" in ran.out) == (0, True)
    write("next.csv", as_csv([ROWS[0][::-1], ["410", "0.43", "8d @ 4/12", "15/32 str.", "B"], ROWS[2]]))
    write("job.toml", 'format = 1\n[project]\ncode = "sdpws-2021"\nseismic_design_category = "C"\n')
    assert cli("check", "next.csv", "job.toml", "--settings", "office.toml").status == 1


def test_a_question_offers_likely_answers():
    rows = [["Mark", "Sheathing", "Nailing", "Spezies"], ["A", "15/32 plywaod", "8d @ 4", "HF"]]
    assert {q.text: q.answers[0].lower() for q in read(rows).questions} == {"Spezies": "species", "plywaod": "plywood"}


def test_convert_keeps_the_questions(cli, write):
    assert cli("convert", write("s.csv", as_csv(ROWS)), *FLAGS, "-o", "p.toml").status == 0
    assert len(shearcheck.load("p.toml").questions) == 3


def test_a_settings_file_extends_the_vocabulary():
    words = '[vocabulary.species]\nHF = "whitewood blend"\n[vocabulary.words]\nnail = ["clous"]\n'
    project = read(
        [["Mark", "Sheathing", "Clous", "Studs"], ["A", "15/32 OSB", "8d @ 4", "whitewood blend"]], answers=words
    )
    assert (project.questions, built(project, "A")[0]["species"]) == ([], "HF")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[vocabulary.species]\nOAK = "oak"', "office.toml:2"),
        ('[vocabulary.spices]\nHF = "x"', "Did you mean 'species'"),
        ('[[answer]]\nword = "a"\nnote = "b"\nmeans = "c"', "Name one"),
    ],
)
def test_a_faulty_settings_file_is_refused_by_line(text, cause):
    with pytest.raises(shearcheck.InputError, match=cause):
        read(ROWS, answers=text)


SOUND = [
    ["Mark", "Sheathing", "Nailing", "Blocked", "Studs", "Framing at edges", "Anchor bolts", "Allowable shear (plf)"],
    ["SW1", "15/32 OSB", "8d @ 4/12", "Y", "2x6 DF @ 16", "3x", "5/8 @ 24", "380"],
    [],
    ["Wall", "Type", "Height", "Length", "Seismic (lb)", "Hold-down capacity (lb)", "Inset (in)"],
    ["1", "SW1", "9'", "10'", "3700", "4000", "4"],
]
# Each makes one check fail: a row, a column and the cell.
FAULTS = [
    (1, 1, "5/16 OSB"),
    (1, 2, "8d @ 6/12"),
    (1, 2, "8d @ 4/16"),
    (1, 3, "N"),
    (1, 4, "2x6 SPF @ 16"),
    (1, 5, "2x"),
]
FAULTS += [(1, 6, "1/2 @ 72"), (1, 7, "500"), (4, 3, "2'"), (4, 4, "5000"), (4, 5, "1000")]
unknown = st.text("qzxjkvw", min_size=4, max_size=8).map("q{}".format)
tempting = st.sampled_from(
    ["", "both sides", "Struct I", "3x", "10d @ 2", "9000", "DF-L", "blocked", "1", "OK", "not used"]
)


def with_fault(row, column, text):
    rows = [list(cells) for cells in SOUND]
    rows[row][column] = text
    return rows


def status(rows):
    try:
        return shearcheck.check(read(rows)).status
    except shearcheck.InputError:
        return "refused"


def test_the_sound_schedule_passes_and_each_fault_fails_it():
    faulty = [status(with_fault(*fault)) for fault in FAULTS]
    assert (status(SOUND), faulty) == ("pass", ["fail"] * len(faulty))


@given(st.sampled_from(FAULTS), st.data())
def test_an_unknown_word_column_or_note_never_makes_a_failing_schedule_pass(fault, data):
    rows = with_fault(*fault)
    for _ in range(data.draw(st.integers(1, 3))):
        word, kind = data.draw(unknown), data.draw(st.sampled_from(["word", "column", "note"]))
        if kind == "word":
            cells = data.draw(st.sampled_from([row for row in rows if row]))
            at = data.draw(st.integers(0, len(cells) - 1))
            words = cells[at].split()
            words.insert(data.draw(st.integers(0, len(words))), word)
            cells[at] = " ".join(words)
        elif kind == "column":
            top = data.draw(
                st.sampled_from(
                    [at for at, row in enumerate(rows[:-1]) if len(row) > 1 and len(rows[at + 1]) > 1] or [0]
                )
            )
            at = data.draw(st.integers(0, len(rows[top])))
            rows[top].insert(at, word)
            rows[top + 1].insert(at, data.draw(tempting))
        else:
            rows.insert(data.draw(st.integers(0, len(rows))), [f"{word} {data.draw(tempting)}"])
    assert status(rows) != "pass"


@given(unknown, st.integers(0, 7))
def test_an_unknown_word_in_a_cell_keeps_a_sound_schedule_from_passing(word, column):
    assert status(with_fault(1, column, f"{SOUND[1][column]} {word}")) != "pass"
