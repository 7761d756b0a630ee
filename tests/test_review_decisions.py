"""A reviewer's decisions: confirmations, rejected facts and column choices, and how they persist."""

import json

import pytest
from playwright.sync_api import expect

from pages import download, wait_until_idle
from schedules import as_csv
from shearcheck.locations import SourceLocation
from shearcheck.model.defaults import spread_defaults
from shearcheck.readers.passages import Passage
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.web.review.saved import SavedSheet
from test_review_page import NOTE, ROWS, ReviewClient, add_schedule
from test_review_sets import UNCLEAR_NOTES, open_review

CRITERIA = ["DESIGN IS PER THE 2021 INTERNATIONAL BUILDING CODE.", "SEISMIC DESIGN CATEGORY: B"]
FRAMING = [
    "ALL STUDS SHALL BE DOUGLAS FIR.",
    'WALL STUDS SHALL BE AT 16" O.C.',
    "ALL SHEAR WALL PANEL EDGES SHALL BE BLOCKED.",
]


def build_client(rows, recognized=(), printed=()):
    """Return a client for the schedule `rows` in a set whose notes are the texts `recognized` and `printed`."""
    passages = [
        Passage(
            text,
            SourceLocation("a.pdf, page 1", page=0, sheet_number="S1", box=(0, index, 9, index + 1)),
            headings=("DESIGN CRITERIA" if text in CRITERIA else "WOOD FRAMING NOTES",),
            is_recognized=index < len(recognized),
        )
        for index, text in enumerate([*recognized, *printed])
    ]
    client = ReviewClient(s_csv=as_csv(rows))
    sheet = SavedSheet.from_sheet(Sheet("a.pdf", passages=passages), "s.csv", "", is_table=False)
    client.review["sheets"].append(sheet.model_dump(mode="json"))
    client.review["drawings"] = [{"file": "a.pdf", "digest": "", "pages": [{"number": "S1", "size": [90, 60]}]}]
    return client


def get_excerpts(client):
    return [excerpt for question in client.post().json["questions"] for excerpt in question["excerpts"]]


@pytest.mark.parametrize(
    ("printed", "settings", "expected"),
    [
        ([], {}, ["Code: IBC 2021", "Seismic design category: B"]),
        ([], {"seismic_design_category": "C"}, ["Code: IBC 2021"]),
        (CRITERIA[:1], {}, ["Seismic design category: B"]),
    ],
)
def test_recognized_criteria_must_be_confirmed_if_the_check_depends_on_them(printed, settings, expected):
    client = build_client([*ROWS[:2], [NOTE]], CRITERIA, printed)
    client.review["settings"] = settings
    excerpts = get_excerpts(client)
    assert ([excerpt["text"] for excerpt in excerpts], client.get_statuses()) == (expected, {"SW1": "open"})
    client.review["answers"] = [excerpt["confirmation"] for excerpt in excerpts]
    assert client.get_statuses() == {"SW1": "pass"}


def test_an_edit_resets_only_the_confirmation_of_its_table():
    client = build_client(ROWS[:2], FRAMING)
    client.review["sheets"][0]["is_recognized"] = True
    client.review["answers"] = client.post().json["questions"][0]["clicks"][0]["answers"]
    assert client.get_statuses() == {"SW1": "pass"}
    client.review["sheets"][0]["edits"] = {"1,3": "250"}
    (excerpt,) = get_excerpts(client)
    assert excerpt["text"].startswith("Untitled table: MARK | SHEATHING")


def test_a_partial_confirmation_is_saved_and_a_recognized_note_can_be_corrected(page, tmp_path):
    open_review(page, tmp_path, build_client(ROWS[:2], FRAMING).review)
    excerpts = page.locator(".excerpts li")
    for text, remaining_count in (("BLOCKED", 2), ("O.C.", 1)):
        excerpts.filter(has_text=text).get_by_role("button", name="It matches").click()
        expect(excerpts).to_have_count(remaining_count)
    saved = download(page, "Save review", tmp_path / "saved.json")
    page.get_by_role("button", name="New").click()
    page.get_by_label("Open or add files").set_input_files(saved)
    expect(excerpts).to_have_count(1)
    page.get_by_role("button", name="Correct it").click()
    page.get_by_label("The note as the sheet has it").fill("ALL STUDS SHALL BE HEM-FIR.")
    page.get_by_role("button", name="Use this text").click()
    # 261 plf x 0.93 for Hem-Fir is 243 plf, which is less than the stated 260 plf.
    expect(page.locator("#verdict")).to_contain_text("FAIL")
    expect(excerpts).to_have_count(0)


def test_column_choices_follow_their_headings_into_a_resubmittal(page, tmp_path):
    rows = [[*ROWS[0][:3], "ZORB"], ROWS[2], [NOTE]]
    open_review(page, tmp_path, ReviewClient(s_csv=as_csv(rows)).review)
    page.get_by_label("What column D is").select_option("Allowable seismic shear (plf)")
    expect(page.locator("#verdict")).to_contain_text("FAIL")
    add_schedule(page, tmp_path / "second.csv", [[row[0], row[3], *row[1:3]] for row in rows[:2]])
    page.get_by_role("button", name="The resubmittal").click()
    expect(page.get_by_label("What column B is")).to_have_value("Allowable seismic shear (plf)")
    wait_until_idle(page)
    expect(page.get_by_label("What column D is")).to_have_value("")
    expect(page.locator("#findings")).to_contain_text("Stated capacity (remaining)")


def test_an_overridden_setting_says_so_and_applies_once_the_fact_is_rejected(page, tmp_path):
    open_review(page, tmp_path, build_client(ROWS[:2], printed=FRAMING).review)
    page.get_by_text("More", exact=True).click()
    page.get_by_label("Stud spacing").select_option("16 in")
    page.get_by_label("Framing species").select_option("SPF")
    remarks = page.locator("[data-override]:visible")
    expect(remarks).to_contain_text(["“SPF” is overridden: the drawings give “DF-L” for SW1"])
    expect(remarks).to_have_count(1)
    expect(page.locator("#verdict")).to_contain_text("PASS")
    page.get_by_role("button", name="Reject: Species DF-L").click()
    # 261 plf x 0.92 for Spruce-Pine-Fir is 240 plf, which is less than the stated 260 plf.
    expect(page.locator("#verdict")).to_contain_text("FAIL")
    expect(remarks).to_have_count(0)
    expect(page.locator("#findings p", has_text="Species: DF-L")).to_contain_text("You rejected this.")


@pytest.mark.parametrize(("value", "expected"), [("3x", "pass"), ("2-2x", "pass"), ("2x", "fail")])
def test_missing_edge_framing_is_explained_and_can_be_answered(value, expected):
    client = build_client([ROWS[0], ["SW1", '15/32" OSB', '8d COMMON @ 2"/12"', "600"]], printed=FRAMING)
    (item,) = client.post().json["items"]
    assert "3x framing" in item["instruction"]
    assert ["edge_framing", value] in [choice["setting"] for choice in item["clicks"]]
    client.review["settings"]["edge_framing"] = value
    assert client.get_statuses() == {"SW1": expected}


def test_the_edge_framing_default_skips_floors_and_roofs():
    data = {
        "project": {"edge_framing": "3x"},
        "assembly": {"wall": {}, "roof": {}, "floor": {}},
        "diaphragm_type": [{"assembly": "roof"}],
        "story": [{"deck": "floor"}],
    }
    assert spread_defaults(data) == {("assembly", "wall", "edge_framing")}


def test_an_unparsed_note_is_for_the_reviewer_and_no_item_of_the_letter():
    client = ReviewClient(s_csv=as_csv([*ROWS[:2], [NOTE], *([note] for note in UNCLEAR_NOTES)]))
    (question,) = client.post().json["questions"]
    assert (question["item"], json.loads(client.post("corrections.json").data)["items"]) == ("", [])
    opening, for_reviewer = client.post("corrections.md").text.split("For the reviewer")
    assert "nothing to correct" not in opening
    assert ("ZORBED" in for_reviewer, "FLURGLED" in for_reviewer) == (True, True)


def test_a_question_that_an_earlier_letter_sent_is_not_reported_as_resolved(monkeypatch):
    client = ReviewClient(s_csv=as_csv([*ROWS[:2], [NOTE], UNCLEAR_NOTES[:1]]))
    with monkeypatch.context() as patch:
        patch.setattr("shearcheck.corrections.findings.is_for_reviewer", lambda _: False)
        client.review["previous"] = client.post().json["entries"]
    view = client.post().json
    assert (view["questions"][0]["item"], view["resolved"]) == ("1", [])


def test_a_numeric_mark_has_its_kind_and_a_detailing_limit_has_no_ratio():
    view = ReviewClient(s_csv=as_csv([ROWS[0], ["1", *ROWS[1][1:3], ""], ["11", *ROWS[2][1:]], [NOTE]])).post().json
    assert view["verdict"]["text"].startswith("1 of 2 fails: wall type 11.")
    assert [element["ratio"] for element in view["elements"]] == ["detailing only", "1.29"]


def test_a_short_unknown_heading_gets_no_spelling_suggestions():
    view = ReviewClient(s_csv=as_csv([["MARK", "SKIN", "NAILING", "VAL"], ROWS[1], [NOTE]])).post().json
    labels = {choice["label"] for question in view["questions"] for choice in question["clicks"]}
    assert labels == {"Allowable seismic shear", "Allowable wind shear", "It changes nothing"}


def test_several_open_questions_are_mentioned_once_in_an_item():
    rows = [["MARK", "SHEATHING", "PIN", "MID"], ["SW1", '15/32" OSB', "8d COMMON", '12" O.C.']]
    view = ReviewClient(s_csv=as_csv([*rows, [NOTE]])).post().json
    lines = [line for item in view["items"] for line in item["lines"]]
    assert max(line.count("This may change with the answer") for line in lines) == 1


def test_a_missing_height_offers_a_setting_and_no_command_line_option():
    rows = [["WALL", "LENGTH (FT)", *ROWS[0][1:3], "SEISMIC (LB)"], ["A", "8", *ROWS[1][1:3], "900"], [NOTE]]
    problem = ReviewClient(s_csv=as_csv(rows)).post().json["problems"][0]
    assert (problem["message"], problem["clicks"][0]["setting"]) == ("No height is given. Add one.", ["height", "8 ft"])
