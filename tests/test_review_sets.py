"""The review page with the rest of a drawing set: its criteria, its notes, and pages that cannot be read."""

import json
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from drawings import TYPES, Page, pdf
from pages import download
from schedules import as_csv
from shearcheck.locations import SourceLocation
from shearcheck.readers.passages import Passage
from shearcheck.readers.pdf.document import Drawing
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.web.review.saved import SavedSheet
from test_review_drawings import OVERSTATED, add_pdf
from test_review_page import NOTE, ROWS, ReviewClient

CRITERIA = [
    "DESIGN CRITERIA",
    "1. DESIGN IS PER THE 2018 INTERNATIONAL BUILDING CODE.",
    "2. SEISMIC DESIGN CATEGORY: C",
]
UNCLEAR_NOTES = ["5. NAILS SHALL BE ZORBED AT PANEL EDGES.", "6. SHEATHING MAY BE FLURGLED TO STUDS."]


def build_set(rows=OVERSTATED, criteria=CRITERIA):
    notes, schedule = Page("S-001"), Page("S-501")
    notes.lines(400, 300, criteria)
    schedule.schedule(rows)
    return pdf(notes, schedule)


def open_set(content):
    """Return a client whose review has the set, read as the page reads it."""
    client = ReviewClient()
    request, response = {"drawing": client.open("plans.pdf", content).json["drawing"]}, {}
    while "sheets" not in response:
        response = client.http.post("/review/read", json=request).json
    client.review |= {"sheets": response["sheets"], "settings": {}}
    return client


def open_review(page, tmp_path, review):
    (path := tmp_path / "review.json").write_text(json.dumps(review))
    page.goto("/review")
    page.get_by_label("Open or add files").set_input_files(path)


def test_passages_survive_saving_and_take_little_room():
    location = SourceLocation("a.pdf, page 1", page=0, sheet_number="S1", box=(1.5, 2.0, 3.0, 4.0))
    passage = Passage("", location, headings=("WOOD",), is_recognized=True)
    passages = [replace(passage, text=f"NOTE {number} ON WOOD FRAMING.") for number in range(2000)]
    text = SavedSheet.from_sheet(Sheet("a.pdf", passages=passages, is_recognized=True), "a.pdf", "").model_dump_json()
    sheet = SavedSheet.model_validate_json(text).apply_edits()
    assert (sheet.passages, sheet.is_recognized) == (passages, True)
    assert len(text) < sum(len(passage.text) for passage in passages)


def test_a_set_with_no_schedule_gives_its_criteria_to_a_typed_one():
    notes = Page("S-001")
    notes.lines(400, 300, CRITERIA)
    client = open_set(pdf(notes))
    assert "Draw a box" in client.post().json["problems"][0]["message"]
    client.review["sheets"] += ReviewClient(s_csv=as_csv([*ROWS[:2], [NOTE]])).review["sheets"]
    assert (client.post().json["code"], client.get_statuses()) == ("ibc-2018", {"SW1": "pass"})


def test_a_fact_from_the_general_notes_is_listed_with_its_box():
    notes, schedule = Page("S-001"), Page("S-501")
    notes.lines(400, 300, ["WOOD FRAMING NOTES", "1. ALL STUDS SHALL BE HEM-FIR."])
    schedule.schedule(TYPES, notes=["NOTES:", '1. STUDS AT 16" O.C.', "2. BLOCK ALL PANEL EDGES."])
    (fact,) = open_set(pdf(notes, schedule)).post().json["facts"]
    (source,) = fact["sources"]
    assert "HF" in fact["value"]
    assert (source["sheet"], source["region"]["page"]) == ("S-001", 0)
    assert source["region"]["box"][:2] == pytest.approx((400, 310), abs=20)


def test_damaged_passages_are_refused():
    client = open_set(build_set())
    client.review["sheets"][-1]["compressed_passages"] = "AAAA"
    assert "damaged" in client.post().json["problems"][0]["message"]


@pytest.mark.parametrize(
    ("criteria", "settings", "code", "labels"),
    [
        (CRITERIA, {}, "ibc-2018", ["As drawn: IBC 2018", "As drawn: C"]),
        (CRITERIA, {"code": "ibc-2021", "seismic_design_category": "D"}, "ibc-2021", ["IBC 2018", "As drawn: C"]),
        (["GENERAL NOTES", "1. VERIFY ALL DIMENSIONS."], {}, "sdpws-2021", ["Not stated; using SDPWS", "Not stated"]),
    ],
)
def test_the_code_is_the_sets_unless_the_reviewer_chooses_one(criteria, settings, code, labels):
    client = open_set(build_set(criteria=criteria))
    client.review["settings"] = settings
    view = client.post().json
    assert view["code"] == code
    assert all(part in label for part, label in zip(labels, view["unset_labels"].values(), strict=True))


def test_a_page_that_fails_holds_back_a_pass_and_the_rest_is_read(monkeypatch):
    read_page = Drawing.read_page
    monkeypatch.setattr(Drawing, "read_page", lambda self, index: read_page(self, index) if index else [][0])
    client = open_set(build_set(TYPES))
    client.review["settings"] = {"seismic_design_category": "C"}
    assert set(client.get_statuses().values()) == {"open"}
    (question,) = client.post().json["questions"]
    assert "page 1" in question["text"]
    client.review["answers"] = question["clicks"][0]["answers"]
    assert set(client.get_statuses().values()) == {"pass"}


def test_a_set_is_checked_under_its_own_criteria_which_are_shown_on_their_sheet(page, tmp_path):
    page.goto("/review")
    add_pdf(page, content := build_set())
    expect(page.locator("#verdict")).to_contain_text("1 of 3 fails: SW2")
    expect(page.get_by_label("Code").locator("option:checked")).to_contain_text("As drawn: IBC 2018")
    expect(page.locator("#tabs button")).to_have_text(["Shear wall schedule · S-501", "Draw a box"])
    category = page.locator("#findings p", has_text="Seismic design category: C")
    category.get_by_role("button", name="S-001").click()
    expect(page.locator("#excerpt-title")).to_have_text("Sheet S-001, page 1")
    expect(page.locator("#excerpt-mark")).to_be_visible()
    page.get_by_label("Seismic category").select_option("D")
    expect(category).to_contain_text("Checked with D instead.")
    page.get_by_role("button", name="Shear wall schedule").click()
    page.get_by_role("button", name="Delete row 4").click()
    expect(page.locator("#verdict")).not_to_contain_text("SW2")
    saved = download(page, "Save review", tmp_path / "saved.json")
    page.get_by_role("button", name="New").click()
    expect(page.get_by_label("Seismic category")).to_have_value("")
    page.get_by_label("Open or add files").set_input_files(saved)
    expect(category).to_be_visible()
    add_pdf(page, content, "renamed.pdf")
    expect(page.locator("#page-picture")).to_have_attribute("src", re.compile("data:"))
    page.get_by_role("button", name="Shear wall schedule").click()
    expect(page.get_by_role("button", name="Restore row 4")).to_be_visible()


@pytest.mark.parametrize("clicks", [["It changes nothing"] * 2, ["None of these 2 changes anything"]])
def test_a_group_is_answered_one_by_one_or_at_once(page, tmp_path, clicks):
    rows = [*ROWS[:2], [NOTE], *([note] for note in UNCLEAR_NOTES)]
    open_review(page, tmp_path, ReviewClient(s_csv=as_csv(rows)).review)
    page.locator(".excerpts li", has_text="FLURGLED").get_by_role("button", name="See it").click()
    expect(page.locator("#grid .marked textarea").first).to_have_value(UNCLEAR_NOTES[1])
    for count, name in enumerate(clicks, 1):
        expect(page.locator("#verdict")).to_contain_text("OPEN")
        page.get_by_role("button", name=name).first.click()
        expect(page.get_by_role("button", name="Take back")).to_have_count(count)
    expect(page.locator("#verdict")).to_contain_text("PASS")
    expect(page.locator("#findings")).to_contain_text("FLURGLED")


def test_recognized_tables_pass_only_once_each_is_confirmed_as_it_now_reads(page, tmp_path):
    tables = {f"{mark}_csv": as_csv([ROWS[0], [mark, *ROWS[1][1:]], [NOTE]]) for mark in ("SW1", "SW2")}
    review = ReviewClient(**tables).review
    open_review(page, tmp_path, review | {"sheets": [sheet | {"is_recognized": True} for sheet in review["sheets"]]})
    confirm, verdict = page.get_by_role("button", name="It matches the sheet", exact=True), page.locator("#verdict")
    confirm.click()
    expect(page.get_by_label("Row 2, column A")).to_have_value("SW2")
    expect(verdict).to_contain_text("OPEN")
    confirm.click()
    expect(verdict).to_contain_text("PASS")
    page.get_by_label("Row 2, column D").fill("250")
    page.keyboard.press("Enter")
    expect(verdict).to_contain_text("1 of 2 needs more input: SW2")
