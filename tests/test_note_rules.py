"""The examples of note_rules.toml, and notes that are decided without a question."""

import pytest

import shearcheck
from schedules import built, picked, read
from shearcheck.readers.notes.note_rules import NoteRule, load_note_rules

PHRASES, RULES = load_note_rules()
TABLE = [
    ["Mark", "Sheathing", "Nailing", "Anchor bolts", "Shear clips", "Allowable shear"],
    ["SW1", "15/32 plywood", "8d @ 6/12", "5/8 @ 32", "A35 @ 24", "230"],
]
BLOCKED = "2. Block all panel edges."


def get_capacity(*notes, code="sdpws-2021"):
    project = read([*TABLE, *notes], code=code)
    assert not project.questions
    return shearcheck.check(project)["SW1"].results["seismic"]["unit_capacity"]


@pytest.mark.parametrize(("rule", "example"), [pytest.param(r, e, id=r.id) for r in RULES for e in r.examples])
def test_example_of_a_rule_raises_its_question(rule, example, monkeypatch):
    matched, matches = [], NoteRule.matches
    monkeypatch.setattr(NoteRule, "matches", lambda *args: matches(*args) and not matched.append(args[0].id))
    walls = [[], ["Wall", "Type", "Length (ft)", "Height (ft)", "Seismic (lb)"], ["A", "SW1", "10", "9", "1000"]]
    questions = read([*TABLE, f"1. {example}", *walls]).questions
    assert rule.id in matched
    assert rule.question in [part.ask for question in questions for part in question.parts]


@pytest.mark.parametrize(("phrase", "example"), [pytest.param(p, e, id=p.id) for p in PHRASES for e in p.examples])
def test_example_of_a_phrase_raises_no_question(phrase, example):
    assert phrase.rewrite(example) != example
    assert read([*TABLE, f"1. {example}"]).questions == []


def test_a_misspelt_feature_is_an_error():
    with pytest.raises(LookupError):
        NoteRule("test", "?", ["other"], [], requires=["holdown"])


def test_a_thinner_panel_that_may_be_substituted_is_a_choice():
    # Table 4.3A, 8d at 6 in: 730 plf for 15/32 in, and 670 plf for 7/16 in with studs at 24 in.
    studs, substitute = '1. Studs are DF-L at 24" o.c.', '3. 7/16" OSB may be substituted for 15/32" CDX.'
    assert get_capacity(studs, BLOCKED) == pytest.approx(730 / 2.8)
    assert get_capacity(studs, BLOCKED, substitute) == pytest.approx(670 / 2.8)


def test_staples_at_half_the_spacing_are_a_choice_where_that_is_tabulated():
    note = '3. 1-1/2" 16 ga. staples with 7/16" crown may be substituted for 8d nails at half the spacing.'
    expected = {"fastener": ["8d", "16 gage staple"], "edge_spacing": ["6 in", "3 in"]}
    assert picked(built(read([*TABLE, note]), "SW1"), expected) == expected
    assert get_capacity('1. Studs are DF-L at 16" o.c.', BLOCKED, note, code="ibc-2021") == pytest.approx(730 / 2.8)
    assert read([TABLE[0], ["SW1", "15/32 plywood", "8d @ 3/12"], note]).questions


@pytest.mark.parametrize(
    ("note", "key", "expected"),
    [
        ('8d nails shall be 0.131" x 2-1/2" (common) - 10d nails shall be 0.128" x 3" (box)', "fastener", "8d common"),
        ('Provide 1/2" edge distance for boundary nailing at 3x members.', "edge_framing", None),
        ("Nails shall be 8d common or 8d galvanized box.", "fastener", ["8d common", "8d galvanized box"]),
        ("Stagger edge nails at 3x members.", "edge_framing", None),
        ("Block all panel edges of walls indicated to be blocked.", "blocked", None),
        ('OSB may be used in lieu of gypsum. Attach with 6d nails at 8" o.c. at edges.', "edge_spacing", "6 in"),
    ],
)
def test_a_note_gives_only_what_it_says(note, key, expected):
    project = read([*TABLE, f"1. {note}"])
    assert (picked(built(project, "SW1"), [key])[key], project.questions) == (expected, [])
