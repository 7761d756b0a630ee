"""The review page: its routes, and then the page in a browser."""

import io
import json
import re
import zipfile

import pytest
from playwright.sync_api import expect

import shearcheck
from conftest import ROOT
from pages import download, paste, tab_to, wait_until_idle
from schedules import as_csv
from shearcheck.web.app import create_app

# Under SDPWS 2021, 15/32 in panels with 8d nails carry 730 / 2.8 = 261 plf at 6 in, and 1,065 / 2.8 = 380 at 4 in.
ROWS = [
    ["MARK", "SHEATHING", "NAILING", "SEISMIC CAPACITY (PLF, ASD)"],
    ["SW1", '15/32" OSB', '8d COMMON @ 6"/12"', "260"],
    ["SW2", '15/32" OSB', '8d COMMON @ 4"/12"', "490"],
    ["SW3", '15/32" STR', '8d COMMON @ 6"/12"', "260"],
]
NOTE = '1. STUDS ARE 3x DOUGLAS FIR AT 16" O.C. BLOCK ALL EDGES.'
CORRECTED = [*ROWS[:2], [*ROWS[2][:3], "380"], ROWS[3]]


class ReviewClient:
    """Sends a review to the routes, as the browser does."""

    def __init__(self, **files):
        self.http = create_app().test_client()
        self.review = {"review": 1, "sheets": [], "settings": {"seismic_design_category": "C"}, "answers": []}
        for name, content in (files or {"s_csv": as_csv([*ROWS, [NOTE]])}).items():
            self.review["sheets"] += self.open(name.replace("_", "."), content).json["sheets"]

    def open(self, name, content):
        return self.http.post("/review/open", data={"files": (io.BytesIO(content), name)})

    def post(self, route="check"):
        return self.http.post(f"/review/{route}", json=self.review)

    def get_statuses(self):
        return {element["id"]: element["status"] for element in self.post().json["elements"]}


def test_a_workbook_gives_the_result_of_the_command(tmp_path):
    content = create_app().test_client().get("/starter.xlsx").data
    (tmp_path / "s.xlsx").write_bytes(content)
    client = ReviewClient(s_xlsx=content)
    client.review["settings"] = {}
    expected = shearcheck.render(shearcheck.check(tmp_path / "s.xlsx"), "json")
    assert json.loads(client.post("calculation.json").data) == json.loads(expected)


def test_a_finding_and_a_question_point_to_their_cells():
    view = ReviewClient().post().json
    assert [(item["status"], item["cells"]) for item in view["items"]] == [("fail", [[0, 2, 3]])]
    assert [(question["text"], question["cells"]) for question in view["questions"]] == [("STR", [[0, 3, 1]])]
    assert "edge spacing 4 in" in view["grids"][0][2][2]["note"]


def test_a_table_on_its_side_points_to_its_cells_too():
    view = ReviewClient(s_csv=as_csv([*map(list, zip(*ROWS, strict=True)), [NOTE]])).post().json
    assert view["items"][0]["cells"] == [[0, 3, 2]]


def test_a_cell_that_is_typed_over_is_checked_and_the_report_and_letter_say_so():
    client = ReviewClient()
    client.review["sheets"][0]["edits"] = {"2,3": "380", "3,1": '15/32" STRUCT I'}
    assert client.get_statuses() == {"SW1": "pass", "SW2": "pass", "SW3": "pass"}
    report = client.post("calculation.html").data
    assert shearcheck.verify(report).ok
    assert b"The reviewer typed over this cell" in report
    assert re.search(r"typed over.*490", client.post("corrections.md").text)


def test_a_note_that_is_typed_under_the_table_applies():
    client = ReviewClient(s_csv=as_csv(ROWS[:2]))
    assert client.get_statuses() == {"SW1": "open"}
    client.review["sheets"][0]["edits"] = {"2,0": NOTE.replace("DOUGLAS", "HEM")}
    assert client.get_statuses() == {"SW1": "fail"}


def test_a_setting_that_a_click_can_give_is_offered():
    client = ReviewClient(
        **{f"{n}_csv": (ROOT / f"examples/schedule/{n}.csv").read_bytes() for n in ("types", "walls")}
    )
    view = client.post().json
    assert "--" not in view["questions"][0]["ask"]
    assert view["questions"][0]["clicks"][0]["setting"] == ["force_level", "asd"]
    assert {item["clicks"][0]["setting"][0] for item in view["items"]} == {"species", "framing_spacing"}


def test_a_sheet_with_nothing_typed_holds_the_verdict_back():
    client = ReviewClient(s_csv=as_csv([*ROWS[:2], [NOTE]]))
    client.review["sheets"].append({"file": "Typed", "name": "Typed"})
    view = client.post().json
    assert "verdict" not in view
    assert view["problems"][0]["place"] == "Typed"
    assert client.post("corrections.docx").status_code == 422


@pytest.mark.parametrize(
    ("name", "content", "expected_message"),
    [
        ("a.docx", b"PK", "Give a PDF, a workbook"),
        ("a.csv", b"", "no cells"),
        ("a.json", b"{}", "not a review"),
        ("a.json", b'{"review": 2, "sheets": []}', "not a review"),
        ("a.json", b'{"review": 1, "sheets": [{"file": "a", "name": "a", "picture": "//a"}]}', "not a review"),
        ("a.csv", b"a,b\n" * 3000, "at most 2,000 rows"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(name, content, expected_message):
    assert expected_message in ReviewClient().open(name, content).json["problems"][0]["message"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_review_that_a_release_saved_opens_whole(encoding):
    """Of examples/drawings/plans.pdf, resubmitted, with one answer and SW2's 490 plf typed over."""
    client, saved = ReviewClient(), (ROOT / "tests/released/1/review/submittal-2.json").read_text("utf-8")
    client.review = client.open("review.json", saved.encode(encoding)).json["review"]
    assert client.review["sheets"][0]["picture"].startswith("data:image/png")
    assert client.get_statuses() == {"SW1": "pass", "SW2": "pass", "SW3": "pass", "SW4": "fail"}
    assert [item["number"] for item in client.post().json["resolved"]] == ["1"]


def test_a_released_review_keeps_its_drawing_set_and_deleted_row():
    """Saved by 1.2.0 from examples/drawings/plans.pdf, with one answer and the row of SW4 deleted."""
    client, saved = ReviewClient(), (ROOT / "tests/released/1/review/drawing-set.json").read_bytes()
    client.review = client.open("review.json", saved).json["review"]
    assert [drawing["file"] for drawing in client.review["drawings"]] == ["plans.pdf"]
    assert client.get_statuses() == {"SW1": "pass", "SW2": "fail", "SW3": "pass"}


def add_schedule(page, path, rows):
    path.write_bytes(as_csv([*rows, [NOTE]]))
    page.get_by_label("Open or add files").set_input_files(path)


def test_a_review_runs_from_a_schedule_to_a_resolved_resubmittal(page, tmp_path):
    page.goto("/review")
    add_schedule(page, tmp_path / "first.csv", ROWS)
    page.get_by_label("Seismic category").select_option("C")
    page.get_by_role("button", name="Structural I").click()
    expect(page.locator("#verdict")).to_have_text(re.compile(r"FAIL1 of 3 fails: SW2\.(?!.*question)"))
    page.get_by_role("button", name=re.compile("1. FAIL")).click()
    expect(page.locator("#grid .marked textarea")).to_have_value("490")
    letter = zipfile.ZipFile(download(page, "Download letter", tmp_path / "letter.docx")).read("word/document.xml")
    assert b"490 plf" in letter
    saved = download(page, "Save review", tmp_path / "review.json")
    page.get_by_role("button", name="New").click()
    expect(page.locator("#welcome")).to_be_visible()
    expect(page.get_by_label("Code")).to_have_value("")
    page.get_by_label("Open or add files").set_input_files(saved)
    expect(page.locator("#verdict")).to_contain_text("1 of 3 fails")
    add_schedule(page, tmp_path / "second.csv", CORRECTED)
    page.get_by_role("button", name="The resubmittal").click()
    expect(page.locator("#findings")).to_contain_text(re.compile(r"1\. RESOLVED.*SW2: It now passes"))
    page.reload()
    expect(page.locator("#verdict")).to_contain_text("All 3 elements pass")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Submittal 2")
    assert page.locator("html").evaluate("root => [root.scrollWidth, root.scrollHeight]") == [1366, 768]


def test_pasted_cells_are_reviewed_by_keyboard(page):
    page.goto("/review")
    page.get_by_label("Seismic category").select_option("C")
    wait_until_idle(page)
    paste(page.locator("body"), "".join("\t".join(row) + "\r\n" for row in [*ROWS, [NOTE]]))
    expect(page.get_by_label("Row 1, column A")).to_be_focused()
    for key in ["Enter", "Enter", *["ArrowRight"] * 3]:
        page.keyboard.press(key)
    page.keyboard.type("380\n")
    expect(page.locator("#verdict")).to_contain_text("OPEN")
    page.keyboard.press("Escape")
    tab_to(page, page.get_by_label("What “STR” means"))
    page.keyboard.type("Structural I\n")
    expect(page.locator("#verdict")).to_contain_text("All 3 elements pass")
    page.get_by_role("button", name="Undo").press("Enter")
    expect(page.locator("#verdict")).to_contain_text("1 question")


def test_a_cell_stays_text(page):
    page.goto("/review")
    wait_until_idle(page)
    paste(page.locator("body"), "MARK\tSHEATHING\tNAILING\n<img src=x>\t<img src=x>\t8d @ 6\n")
    expect(page.locator("#findings")).to_contain_text("<img src=x>")
    assert page.locator("img[src=x]").count() == 0
