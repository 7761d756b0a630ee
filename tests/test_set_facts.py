"""Facts from the general notes, details and tables of a drawing set, and how they are reconciled with a schedule."""

import pytest

import shearcheck
from schedules import SETTINGS, as_csv, built, picked, read
from shearcheck.locations import SourceLocation
from shearcheck.readers.loader import read_sheets
from shearcheck.readers.notes.set_facts import find_set_species, is_relevant_passage, iter_statements
from shearcheck.readers.notes.set_rules import iter_rule_matches, load_set_rules
from shearcheck.readers.passages import Passage, PassageKind
from shearcheck.readers.project_file import Source, read_project
from shearcheck.readers.spreadsheets.grid import Origin, Sheet

# SDPWS 2021 Table 4.3A: 15/32 in with 8d at 6 in is 730 plf, which is 260.7 plf for ASD seismic.
TABLE = [["Mark", "Sheathing", "Nailing", "Allowable shear"], ["SW1", "15/32 OSB", "8d @ 6/12", "260"]]
FRAMING = 'Studs are DF-L at 16" o.c. Block all panel edges.'
BLOCKING = "Block all shear wall panel edges."


def make_passage(line, index=0, **fields):
    """`line` is the headings and the text, joined by " > ". A callout starts with "^"."""
    *headings, text = line.split(" > ")
    kind = PassageKind.TABLE_ROW if " | " in text else PassageKind.CALLOUT if text[0] == "^" else PassageKind.NOTE
    location = SourceLocation("set.pdf, sheet S1", page=0, sheet_number="S1", box=(0, index, 9, index + 1))
    return Passage(text.lstrip("^"), location, kind, tuple(headings), **fields)


def read_set(lines, notes=(), answers="", settings=None, **fields):
    (schedule,) = read_sheets("set.csv", as_csv([*TABLE, *([note] for note in notes)]))
    schedule.origin = Origin(1, (0, 0, 9, 9))
    passages = Sheet("set.pdf", passages=[make_passage(line, index, **fields) for index, line in enumerate(lines)])
    sources = [Source("set.pdf", b"", [schedule, passages]), Source("office.toml", answers.encode())]
    return read_project(sources, None, SETTINGS | (settings or {}), [], None)


def get_value(project, key):
    return picked(built(project, "SW1"), [key])[key]


def get_capacity(project):
    return shearcheck.check(project)["SW1"].results["seismic"]["unit_capacity"]


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        pytest.param(rule, text, expected, id=f"{rule.id}: {text}")
        for rule in load_set_rules()
        for texts, expected in ((rule.examples, True), (rule.counterexamples, False))
        for text in texts
    ],
)
def test_examples_of_each_rule(rule, text, expected):
    matched = [parsed for _, parsed, rules in iter_rule_matches(make_passage(text)) if rule in rules]
    assert any(rule.question or any(iter_statements(rule, parsed)) for parsed in matched) == expected


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["ALL SAWN LUMBER SHALL BE DOUGLASS FIR LARCH NO. 2 OR BETTER."], "DF-L"),
        (["JOISTS: DF #2", "STUDS, PLATES AND MISC. FRAMING: HEM-FIR STUD GRADE", "POSTS: DF #1"], "HF"),
        (["FRAMING LUMBER SHALL BE DF-L #2.", "STUDS SHALL BE SPF STUD GRADE."], "SPF"),
        (["FRAMING LUMBER SHALL BE HEM-FIR #2.", "WALL STUDS SHALL BE DF-L #2."], "DF-L"),
        (["JOISTS HEM-FIR NO. 2 BEAMS DOUGLAS FIR NO. 1 STUDS SPF STUD GRADE POSTS DOUGLAS FIR NO. 1"], "SPF"),
        (["USE DF #1 BEAMS, HEM-FIR #2 STUDS AND DF #2 JOISTS."], "HF"),
        (["LUMBER SHALL BE DF #2 FOR JOISTS AND BEAMS, AND HEM-FIR FOR STUDS."], "HF"),
        (["ALL LUMBER SHALL BE DF #2, EXCEPT THAT STUDS MAY BE HEM-FIR."], "HF"),
        (["STUDS SHALL BE DOUGLAS FIR-LARCH #2, HEM-FIR #2 OR SPF #2."], "SPF"),
        (["MEMBER | SPECIES | GRADE > 2x STUDS | HF | STUD", "MEMBER | SPECIES | GRADE > BEAMS | DF-L | #1"], "HF"),
        (["WOOD > STUDS: > HEM-FIR NO. 2", "WOOD > BEAMS: > DOUGLAS FIR NO. 1"], "HF"),
        (["STUDS SHALL BE DF #2. SILL PLATES SHALL BE PRESSURE TREATED HEM-FIR."], "DF-L"),
        (["BEARING WALL STUDS: SOUTHERN PINE #2.", "NON-BEARING WALL STUDS: SPF."], "SP"),
        (["ALL LUMBER SHALL BE SPF #2.", "STUDS OVER 10 FT TALL SHALL BE DF-L #1."], "SPF"),
        (["STUDS OVER 10 FT TALL SHALL BE DF-L #1."], None),
        (["LUMBER > STUDS ........ HEM-FIR STUD GRADE", "LUMBER > FASCIA: SPF"], "HF"),
        (["ROOF FRAMING SHALL BE SYP #2.", "HORIZONTAL FRAMING SHALL BE DF #1.", "^2x8 DF #2"], None),
        (["HEADER SCHEDULE > MARK | SIZE | JAMB STUDS > H1 | (2) 2x8 HF #2 | (2) 2x6"], None),
        (["^TREATED DF SILL PLATE WITH BOLTS AT SHEAR WALL"], None),
        (["SHEAR VALUES ARE BASED ON DOUGLAS FIR FRAMING."], None),
        (["ALL LUMBER IN CONTACT WITH CONCRETE SHALL BE TREATED SOUTHERN PINE."], None),
        (["PREFABRICATED TRUSSES > ALL LUMBER SHALL BE SOUTHERN PINE."], None),
        (["GLULAM MEMBERS SHALL BE DOUGLAS FIR 24F-V4.", "D.F. | DOUGLAS FIR"], None),
    ],
)
def test_species_of_the_studs(lines, expected):
    assert (find_set_species(map(make_passage, lines)) or [None])[0] == expected
    capacity = {"DF-L": 1, "SP": 1, "HF": 0.93, "SPF": 0.92}.get(expected)
    if capacity:
        assert get_capacity(read_set(lines, ["Block all panel edges."])) == pytest.approx(capacity * 730 / 2.8)


@pytest.mark.parametrize(
    ("lines", "key", "expected"),
    [
        (
            ['STUDS ARE 2x6 AT 16" O.C. AT EXTERIOR WALLS AND 2x4 AT 24" O.C. AT INTERIOR WALLS.'],
            "framing_spacing",
            "24 in",
        ),
        (['WALLS ARE 2x6 AT 16" O.C., AND 2x4 AT 24" O.C. AT NON-BEARING PARTITIONS.'], "framing_spacing", "16 in"),
        (['STUDS AT 24" O.C. U.N.O.', 'SHEAR WALL STUDS SHALL BE AT 16" O.C.'], "framing_spacing", "16 in"),
        (['^2x6 JOISTS @ 24" O.C. ON STUD WALL', '^2x STUDS @ 16" O.C.'], "framing_spacing", "16 in"),
        (['NAIL SIZES: 8d = 0.131" x 2-1/2", 10d = 0.148" x 3", 16d = 0.135" x 3-1/2".'], "fastener", "8d common"),
        (['8d COMMON | 0.131" | 2-1/2"', '8d BOX | 0.113" | 2-1/2"'], "fastener", "8d common"),
        (['8d BOX | 0.113" | 2-1/2"'], "fastener", "6d common"),
        (['WHERE 8d NAILS ARE CALLED FOR, USE 0.113" x 2-3/8" GUN NAILS.'], "fastener", "6d common"),
        (['ROOF SHEATHING: > NAILS ARE 8d (0.113" x 2-3/8").'], "fastener", "8d"),
        (['FASTENING SCHEDULE > WALL SHEATHING | 8d BOX (2-1/2" x 0.113")'], "fastener", "8d"),
    ],
)
def test_other_facts(lines, key, expected):
    project = read_set(lines, ["Block all panel edges."])
    assert (get_value(project, key), project.questions, project.conflicts) == (expected, [], [])


def test_the_set_beats_a_basis_and_a_setting_and_the_schedule_beats_the_set():
    lines, basis = ["STUDS SHALL BE HEM-FIR."], ["Values are based on Douglas fir-larch framing."]
    project = read_set(lines, basis, settings={"species": "DF-L"})
    assert get_value(project, "species") == "HF"
    assert [reading.place.sheet_number for reading in project.readings if reading.meaning == "species = HF"] == ["S1"]
    assert get_value(read_set([], basis, settings={"species": "HF"}), "species") == "HF"
    assert get_value(read_set(lines, [FRAMING]), "species") == "DF-L"


def test_unrelated_text_is_neither_listed_nor_asked_about():
    lines = ["THE CONTRACTOR SHALL VERIFY ALL DIMENSIONS.", "ROOF SHEATHING IS UNBLOCKED.", "CONCRETE: 2,500 PSI."]
    assert not any(is_relevant_passage(make_passage(line)) for line in lines)
    assert not is_relevant_passage(make_passage("STUDS SHALL BE SPF.", is_structural=False))
    project = read_set(lines, [FRAMING])
    assert (project.readings, shearcheck.check(project).status) == (read_set([], [FRAMING]).readings, "pass")


def test_a_set_that_is_silent_on_blocking_gets_its_capacity_but_no_pass():
    studs = 'STUDS ARE DF-L AT 16" O.C.'
    project = read_set([studs])
    assert (get_capacity(project), shearcheck.check(project).status) == (pytest.approx(730 / 2.8), "open")
    (question,) = project.questions
    for means, status in zip(question.answers, ("pass", "fail"), strict=True):
        answer = f'[[answer]]\nnote = "{question.text}"\nmeans = "{means}"'
        assert shearcheck.check(read_set([studs], answers=answer)).status == status
    callout = "TYPICAL SHEAR WALL > ^BLOCKING @ ALL PANEL EDGES"
    assert shearcheck.check(read_set([studs, callout])).status == "pass"
    assert shearcheck.check(read_set([studs, callout.replace("SHEAR WALL", "FLOOR DIAPHRAGM")])).status == "open"


def test_a_recognized_fact_must_be_confirmed():
    project = read_set(['STUDS ARE DF-L AT 16" O.C.'], ["Block all panel edges."], is_recognized=True)
    assert (shearcheck.check(project).status, project.questions[0].answers) == ("open", ["confirmed"])
    assert project.places["question", 0, "excerpts", 0].box == (0, 0, 9, 1)


@pytest.mark.parametrize(
    ("project", "expected"),
    [
        (lambda: read_set(["STUDS SHALL BE DF-L.", "ALL STUDS ARE SPF."], ["Block all edges."]), ["SPF", "DF-L"]),
        (lambda: read([*TABLE, FRAMING, "2. Framing is SPF."]), ["SPF", "DF-L"]),
        (lambda: read_set(["SHEAR WALL NOTES > NAILS SHALL BE 6d."], [FRAMING]), ["6d", "8d"]),
        (lambda: read([*TABLE, FRAMING, "USE 6d NAILS."]), ["6d", "8d"]),
        (lambda: read([*TABLE, FRAMING, "Fasten the sheathing with 6d nails."]), ["6d", "8d"]),
    ],
)
def test_a_conflict_checks_the_weaker_and_is_a_correction(project, expected):
    project = project()
    assert [[statement.value for statement in c.statements] for c in project.conflicts] == [expected]
    result = shearcheck.check(project)
    assert (result.status, project.questions) == ("fail", [])
    letter = shearcheck.render(result, "md", report="corrections")
    assert "Revise the drawings so that these statements agree." in letter
    assert all(value in letter for value in expected)


def test_a_conflict_keeps_a_wall_from_passing_on_the_weaker_value():
    rows = [TABLE[0], [*TABLE[1][:3], "200"], FRAMING, "2. Framing is SPF."]
    assert shearcheck.check(read(rows)).status == "open"


@pytest.mark.parametrize(
    "line",
    [
        '3/8" PLYWOOD MAY BE SUBSTITUTED FOR 15/32" PLYWOOD AT SHEAR WALLS.',
        "16 GA. STAPLES MAY BE USED IN LIEU OF 8d NAILS FOR SHEAR WALL AND ROOF SHEATHING.",
        "8d BOX NAILS MAY BE USED IN LIEU OF 8d COMMON AT SHEAR WALLS.",
        "BLOCKING IS NOT REQUIRED AT SW1.",
        'SHEAR WALL SHEATHING MAY BE REDUCED TO 5/16" THICK.',
        '3/8" OSB IS AN APPROVED EQUAL FOR 15/32" PLYWOOD AT SHEAR WALLS.',
        "PANEL EDGE BLOCKING MAY BE OMITTED AT SW1.",
    ],
)
def test_a_general_note_that_permits_less_takes_the_pass(line):
    assert shearcheck.check(read_set([FRAMING, BLOCKING]))["SW1"].status == "pass"
    assert shearcheck.check(read_set([FRAMING, BLOCKING, line]))["SW1"].status in ("open", "fail")


@pytest.mark.parametrize(
    "line",
    [
        '19/32" OSB MAY BE USED IN LIEU OF 15/32" PLYWOOD AT SHEAR WALLS.',
        '7/16" OSB MAY BE USED IN LIEU OF 15/32" PLYWOOD AT THE ROOF.',
        "STAPLES MAY BE USED IN LIEU OF NAILS FOR ROOF SHEATHING.",
        "BUILDING PAPER MAY BE ATTACHED TO WALL SHEATHING WITH STAPLES.",
        "BOX NAILS MAY BE USED FOR SIDING AND TRIM ONLY.",
    ],
)
def test_a_general_note_that_permits_no_less_leaves_the_pass(line):
    assert shearcheck.check(read_set([FRAMING, BLOCKING, line]))["SW1"].status == "pass"


@pytest.mark.parametrize(
    ("line", "spacing"),
    [
        ('STUDS SHALL BE SPF #2 AT 16" O.C. JOISTS, RAFTERS AND TREATED SILLS SHALL BE SYP #2.', "16 in"),
        ('STUDS: SPF NO. 2 AT 16" O.C. TOP PLATES AND P.T. SILLS: SYP NO. 2.', "16 in"),
        ('Studs: Spruce-Pine-Fir (SPF) Stud grade at 16" o.c.', "16 in"),
        ('WALL STUD SCHEDULE > LEVEL | STUDS | SPECIES > SECOND FLOOR | 2x6 @ 24" O.C. | SPF #2', "24 in"),
        ('WALL STUD SCHEDULE > SUPPORTING | SIZE | SPECIES > ROOF ONLY | 2x6 @ 24" O.C. | SPF #2', "24 in"),
    ],
)
def test_species_and_spacing_in_one_statement(line, spacing):
    project = read_set([line])
    assert (get_value(project, "species"), get_value(project, "framing_spacing")) == ("SPF", spacing)


def test_a_thinner_panel_that_a_general_note_permits_is_checked():
    # SDPWS 2021 Table 4.3A: 7/16 in with 8d at 6 in is 670 plf on studs at 24 in, which is less than the 260 stated.
    lines = ['Studs are DF-L at 24" o.c.', BLOCKING, '7/16" OSB MAY BE USED IN LIEU OF 15/32" OSB.']
    assert shearcheck.check(read_set(lines)).status == "fail"


@pytest.mark.parametrize(
    "line", ["MASONRY > BLOCK ALL WALL JOINTS, HORIZONTAL TOO.", "BLOCK WALLS SHALL HAVE FULL HORIZONTAL JOINTS."]
)
def test_a_note_on_masonry_is_no_panel_blocking(line):
    assert "blocking" in read_set([FRAMING, line]).questions[0].ask
