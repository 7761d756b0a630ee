"""The design criteria of a drawing set: how they are stated, and what a check takes from them."""

import json

import pytest

import shearcheck
from drawings import Page, pdf
from shearcheck.locations import SourceLocation
from shearcheck.readers.criteria.codes import find_codes
from shearcheck.readers.criteria.values import find_values, load_rules
from shearcheck.readers.passages import Passage, PassageKind

EXAMPLES = [(key, example.text, example.value) for key, rule in load_rules().items() for example in rule.examples]


def make_passage(text, **fields):
    return Passage(text, SourceLocation("plans.pdf"), **fields)


def write_set(write, lines, values=()):
    notes, schedule = Page("S-1"), Page("S-2")
    notes.text(60, 70, "DESIGN CRITERIA", 12)
    notes.lines(60, 90, lines)
    notes.lines(260, 90, values)
    schedule.schedule()
    return write("plans.pdf", pdf(notes, schedule))


@pytest.mark.parametrize(("key", "text", "expected"), EXAMPLES)
def test_rule_examples(key, text, expected):
    statements = find_values([make_passage(text)]).get(key)
    assert (statements[0].value if statements else None) == expected


def test_labels_in_a_header_row():
    row = make_passage("1.21 | 0.44 | D", kind=PassageKind.TABLE_ROW, headings=("Ss | S1 | SDC",))
    values = {key: statements[0].value for key, statements in find_values([row]).items()}
    assert values == {"ss": 1.21, "s1": 0.44, "seismic_design_category": "D"}


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["BUILDING CODE ...... CBC 2022"], "ibc-2021"),
        (["CONFORM TO THE INTERNATIONAL BUILDING CODE (IBC), 2018 EDITION."], "ibc-2018"),
        (["FLORIDA BUILDING CODE, 8TH EDITION (2023)"], "ibc-2021"),
        (["CODES: 2018 IBC, 2021 IRC"], "ibc-2018"),
        (["CODE: IBC-2018"], "ibc-2018"),
        (["VIRGINIA CONSTRUCTION CODE, 2021 EDITION"], "ibc-2021"),
        (["DESIGN PER THE 2021 IRC"], "ibc-2021"),
        (["WORK SHALL CONFORM TO THE 2019 CBC.", "COMPLY WITH THE 2022 CALIFORNIA BUILDING CODE."], "ibc-2021"),
        (["GOVERNING CODE: 2018 IBC", "ANCHORS ARE LISTED FOR THE 2021 IBC"], "ibc-2018"),
        (["NAIL PER IBC 2304.10.1 AND THE 2018 NDS."], None),
    ],
)
def test_cited_codes(texts, expected):
    codes = find_codes([make_passage(text) for text in texts])
    assert (codes[0].value if codes else None) == expected


def test_a_set_is_checked_with_no_flags(cli, write):
    labels = ["BUILDING CODE", "SEISMIC DESIGN CATEGORY", "SDS", "BASIC WIND SPEED", "EXPOSURE"]
    name = write_set(write, labels, ["2022 CBC", "D", "1.05", "110 MPH", "C"])
    report = json.loads(cli("check", name, "--format", "json").out)
    criteria = report["drawing_set"]["criteria"]
    assert {key: criteria[key]["value"] for key in ("code", "sds", "wind_speed", "exposure")} == {
        "code": "ibc-2021",
        "sds": 1.05,
        "wind_speed": 110,
        "exposure": "C",
    }
    assert [(location["page"], location["sheet"]) for location in criteria["sds"]["locations"]] == [(1, "S-1")]
    # In category D, a nominal shear over 980 plf needs 3x framing.
    assert (report["code"], [element["status"] for element in report["elements"]]) == (
        "ibc-2021",
        ["pass", "open", "pass"],
    )


def test_the_report_shows_the_criteria_and_verifies(cli, write):
    name = write_set(write, ["CODE: 2018 IBC", "SDC = B", "SDC = C"])
    cli("check", name, "--code", "ibc-2021", "-o", "report.html")
    text = " ".join(cli("check", name, "--code", "ibc-2021", "--format", "md").out.split())
    assert "| Code | ibc-2018 | S-1 (page 1) | Checked with ibc-2021. |" in text
    assert "| Seismic design category | C | S-1 (page 1) | Also stated as B. |" in text
    assert cli("verify", "report.html").status == 0


@pytest.mark.parametrize(("chosen", "question_count"), [("B", 1), ("D", 0), ("E", 0)])
def test_a_less_demanding_category_is_a_question(write, chosen, question_count):
    project = shearcheck.load(write_set(write, ["SDC = D"]), settings={"sdc": chosen})
    assert (project.settings.seismic_design_category, len(project.questions)) == (chosen, question_count)


def test_an_edition_with_no_rules_is_named(cli, write):
    assert "The drawings cite ibc-2012" in cli("check", write_set(write, ["CODE: 2013 CBC"])).err
