"""What a reviewer changes to finish a review that the reader could not: columns, rows and tables."""

import json
import re

import pytest
from playwright.sync_api import expect

import shearcheck
from pages import download
from schedules import as_csv
from test_review_page import NOTE, ROWS, ReviewClient, add_schedule

# SW1 claims 260 plf of the 261 that SDPWS 2021 gives, and SW2 claims 490 of 380.
TYPES = ROWS[:3]
EXPECTED = {"SW1": "pass", "SW2": "fail"}
HEADINGS = ["Mark", "Sheathing", "Nailing", "Allowable seismic shear (plf)"]


def open_rows(rows, **changes):
    client = ReviewClient(s_csv=as_csv([*rows, [NOTE]]))
    client.review["sheets"][0] |= changes
    return client


@pytest.mark.parametrize(
    "header",
    [[], [["AAA", "BBB", "CCC", "DDD"]], [["MARK", "SHEATHING", "", "QQ"]], [["MARK", "SHEATHING", "STUDS", "WIND"]]],
    ids=["no header", "unknown words", "missing heading", "misleading headings"],
)
def test_columns_are_read_as_the_chosen_headings(header):
    client = open_rows([["SHEAR WALL SCHEDULE"], *header, *TYPES[1:]])
    columns = client.post().json["columns"][0]
    assert [column["column"] for column in columns] == [0, 1, 2, 3]
    client.review["sheets"][0]["headings"] = {c["key"]: text for c, text in zip(columns, HEADINGS, strict=True)}
    assert client.get_statuses() == EXPECTED
    assert client.post().json["items"][0]["cells"] == [[0, 2 + len(header), 3]]


def test_a_heading_is_chosen_for_one_table_of_a_sheet():
    second = [["MARK", "SHEATHING", "NAILING", "QQ"], ["SW7", *TYPES[2][1:]]]
    client = open_rows([*TYPES, [NOTE], [], *second], headings={"1,3": HEADINGS[3], "0,3": "ignore"})
    assert client.get_statuses() == {"SW1": "pass", "SW2": "pass", "SW7": "fail"}


def test_a_chosen_heading_leaves_the_group_heading_to_the_next_column():
    header = [["MARK", "SHEATHING", "NAILING", "SEISMIC (PLF)", ""], ["", "", "", "NOMINAL", "ASD"]]
    client = open_rows([*header, *([*row[:3], "9999", row[3]] for row in TYPES[1:])], headings={"0,3": "ignore"})
    assert client.get_statuses() == EXPECTED
    assert "seismic" in client.post().json["grids"][0][2][4]["note"]


def test_a_deleted_row_is_not_checked():
    assert open_rows(TYPES, deleted_rows=[2]).get_statuses() == {"SW1": "pass"}


def test_a_ditto_mark_under_a_deleted_row_does_not_repeat_the_row_above_that():
    rows = [
        TYPES[0],
        ["SW1", '15/32" OSB', '8d COMMON @ 4"/12"', "380"],
        ["SW2", *TYPES[1][1:]],
        ["SW3", '"', '"', "380"],
    ]
    assert open_rows(rows, deleted_rows=[2]).get_statuses() == {"SW1": "pass", "SW3": "open"}


def test_a_removed_table_is_not_checked_but_its_unread_pages_are_still_asked_about():
    client = ReviewClient(a_csv=as_csv([TYPES[0], TYPES[2], [NOTE]]), b_csv=as_csv([*TYPES[:2], [NOTE]]))
    client.review["sheets"][0]["is_removed"] = True
    assert client.get_statuses() == {"SW1": "pass"}
    client.review["sheets"][0]["unread_pages"] = "page 3"
    assert client.get_statuses() == {"SW1": "open"}
    client.review["sheets"][1]["is_removed"] = True
    assert "no schedule to check" in client.post().json["problems"][0]["message"]


@pytest.mark.parametrize("report", ["calculation.md", "corrections.md"])
def test_the_reports_list_each_change(report):
    client = ReviewClient(a_csv=as_csv([*ROWS, [NOTE]]), b_csv=as_csv([["MARK", "SIZE"], ["F1", "24"]]))
    client.review["sheets"][0] |= {"deleted_rows": [3], "headings": {"0,2": "Nailing", "0,3": "ignore"}}
    client.review["sheets"][1]["is_removed"] = True
    lines = client.post(report).text.splitlines()
    for action, subject in [
        ("deleted this row", "SW3"),
        ("read this column as “Nailing”", "column C"),
        ("ignored this column", "SEISMIC CAPACITY"),
        ("removed this table", "b.csv"),
    ]:
        assert any(f"The reviewer {action}" in line and subject in line for line in lines), action
    assert shearcheck.verify(client.post("calculation.html").data).ok


def test_a_problem_points_to_its_cell():
    client = ReviewClient(settings_csv=as_csv([["force level", "asd"], ["colour", "red"]]), s_csv=as_csv(TYPES))
    assert [problem["cells"] for problem in client.post().json["problems"]] == [[[0, 1, 1]]]


def test_an_unexpected_error_leaves_the_grid_on_the_page(monkeypatch):
    for module in ("readers.schedule_reader", "web.review.changes"):
        monkeypatch.setattr(f"shearcheck.{module}.find_tables", lambda *_: [][0])
    view = open_rows(TYPES).post().json
    assert "verdict" not in view
    assert "The program failed" in view["problems"][0]["message"]
    assert view["grids"][0][1][0]["text"] == "SW1"


def test_a_table_with_no_header_is_finished_with_clicks_that_last_in_the_saved_review(page, tmp_path):
    page.goto("/review")
    page.get_by_label("Seismic category").select_option("C")
    add_schedule(page, tmp_path / "s.csv", [[*row, "X9"] for row in ROWS[1:]])
    for letter, heading in zip("ABCDE", [*HEADINGS, "ignore"], strict=True):
        page.get_by_label(f"What column {letter} is").select_option(heading)
    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text("1 of 3 fails: SW2")
    page.get_by_role("button", name="Delete row 3").click()
    expect(verdict).to_contain_text("1 of 2 fails: SW2")
    expect(page.get_by_role("button", name="Restore row 3")).to_be_focused()
    saved = download(page, "Save review", tmp_path / "review.json")
    assert json.loads(saved.read_text())["sheets"][0]["deleted_rows"] == [2]
    page.get_by_role("button", name="New").click()
    page.get_by_label("Open or add files").set_input_files(saved)
    expect(verdict).to_contain_text("1 of 2 fails: SW2")
    expect(page.get_by_label("What column C is")).to_have_value("Nailing")
    page.get_by_role("button", name="Remove table").click()
    expect(verdict).to_contain_text("NOT CHECKED")
    page.get_by_role("button", name="Restore", exact=True).click()
    page.get_by_role("button", name="Restore row 3").click()
    expect(verdict).to_contain_text(re.compile("1 of 3 fails: SW2"))
