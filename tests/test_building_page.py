"""The building page: its routes, and then the page in a browser."""

import io
import json
import re

import pytest
import tomli
from playwright.sync_api import expect

import shearcheck
from conftest import ROOT
from pages import download, paste, tab_to, wait_until_idle
from shearcheck.web.app import create_app

EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
TWO_STORY = (ROOT / "examples/two-story.toml").read_text(encoding="utf-8")


class Desk:
    """Stands for the browser."""

    def __init__(self, text=TWO_STORY):
        self.client = create_app().test_client()
        opened = self.client.post("/building/open", data={"files": (io.BytesIO(text.encode()), "p.toml")})
        self.state = opened.json

    def post(self, route, **more):
        return self.client.post(f"/building/{route}", json=self.state | more)

    def check(self, **more):
        found = self.post("check", **more).json
        self.state["data"] = found.get("data", self.state["data"])
        return found

    def paste(self, table, row, columns, *cells):
        return self.check(edit={"table": table, "row": row, "columns": columns.split(), "cells": cells})

    @property
    def data(self):
        return json.loads(self.state["data"])

    @property
    def saved(self):
        return self.post("save").text


def statuses(view):
    return {element["id"]: element["status"] for element in view["elements"]}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_a_project_is_checked_as_the_command_does_and_saved_as_it_was(path):
    desk = Desk(text := path.read_text(encoding="utf-8"))
    assert statuses(desk.check()) == {e.id: e.status for e in shearcheck.check(path, brief=True).elements}
    assert desk.saved == text


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_cell_typed_again_gives_the_same_project(path):
    desk = Desk(path.read_text(encoding="utf-8"))
    before = shearcheck.load(desk.data)
    for table in desk.check()["tables"]:
        if table["rows"]:
            keys = " ".join(column["key"] for column in table["columns"])
            desk.paste(table["name"], 0, keys, *([f" {text}" for text in row] for row in table["rows"]))
    after = shearcheck.load(desk.data)
    assert (after.elements, after.assemblies, after.settings) == (before.elements, before.assemblies, before.settings)


def test_edits_are_saved_among_the_comments():
    desk = Desk()
    desk.paste("wall", 1, "segments", ["13"])
    desk.paste("lines", 9, "story id direction at", ["Upper", "M", "y", "16"])
    desk.paste("wall", 9, "id story line assembly segments", ["2M", "Upper", "M", "SW6", "6"])
    desk.check(edit={"table": "wall", "row": 6})
    saved = desk.saved
    assert tomli.loads(saved) == desk.data
    assert [wall["id"] for wall in desk.data["wall"]][5:] == ["1B", "1-1", "1-2", "2M"]
    assert desk.data["wall"][1]["segments"] == ["13 ft"]
    assert desk.data["story"][1]["lines"][-1] == {"id": "M", "direction": "y", "at": "16 ft"}
    assert re.findall("#.*", saved.replace("DF #2", "")) == re.findall("#.*", TWO_STORY.replace("DF #2", ""))
    assert 'species = "DF-L"\nmoisture = "dry"' in saved


@pytest.mark.parametrize(
    ("key", "typed", "stored"),
    [
        ("height", "9", "9 ft"),
        ("height", "8'-6\"", "8'-6\""),
        ("seismic", "1,250", "1250 lb"),
        ("hold_down_inset", "4 1/2", "4 1/2 in"),
        ("segments", "4; 6'", ["4 ft", "6'"]),
        ("openings", "6 x 4 @ 3", [{"width": "6 ft", "height": "4 ft", "sill": "3 ft"}]),
        ("hold_down", "HDU2; HDU5", ["HDU2", "HDU5"]),
        ("joints_offset", "Y", True),
        ("point_loads", '[{ dead = "1 kip", at = "2 ft" }]', [{"dead": "1 kip", "at": "2 ft"}]),
        ("dead_load", "", None),
    ],
)
def test_a_cell_is_stored_as_the_file_would_have_it(key, typed, stored):
    desk = Desk()
    desk.paste("wall", 0, key, [typed])
    assert desk.data["wall"][0].get(key) == stored


def test_a_bare_number_follows_the_units_of_the_project():
    desk = Desk()
    desk.paste("site", 0, "project.units", ["si"])
    view = desk.paste("wall", 0, "height", ["2400"])
    unit = next(column["unit"] for column in view["tables"][0]["columns"] if column["key"] == "height")
    assert desk.data["wall"][0]["height"] == f"2400 {unit}" != "2400 ft"


@pytest.mark.parametrize(
    ("table", "row", "key", "typed"),
    [
        ("wall", 2, "height", "8-6"),
        ("wall", 2, "segments", "4; x"),
        ("wall", 4, "sill_plate.spacing", "2 kips"),
        ("wall", 4, "assembly", "SW9"),
        ("assembly", 1, "blocked", "maybe"),
        ("lines", 6, "at", "far"),
        ("site", 0, "project.ss", "high"),
        ("site", 0, "project.species", "oak"),
        ("site", 0, "building.roof.pitch", "5"),
    ],
)
def test_a_bad_cell_is_kept_and_marked_and_takes_the_verdict_away(table, row, key, typed):
    view = Desk().paste(table, row, key, [typed])
    assert "verdict" not in view
    assert view["problems"][0]["cell"] == [table, row, key]


def test_pasted_headings_choose_the_columns():
    desk = Desk()
    desk.paste("assembly", 4, "name sheathing", ["Edge spacing", "Name"], ["3", "SW3"], ["2", "SW2"])
    assert desk.data["assembly"]["SW2"] == {"edge_spacing": "2 in"}


@pytest.mark.parametrize(
    ("table", "columns", "cells", "says"),
    [
        ("wall", "id", [["Mark", "Story", "Hieght"], ["A", "Upper", "9"]], "'Hieght' is no column"),
        ("wall", "wind", [["1", "2"]], "beyond the table"),
        ("assembly", "name", [["SW4"]], "already one named 'SW4'"),
        ("lines", "story", [["Attic"]], "no story 'Attic'"),
        ("wall", "openings", [["6 by 4"]], "not an opening"),
    ],
)
def test_a_paste_that_would_lose_something_changes_nothing(table, columns, cells, says):
    desk = Desk()
    assert says in desk.paste(table, 0, columns, *cells)["problems"][0]["message"]
    assert desk.saved == TWO_STORY


def test_a_new_name_is_carried_to_the_rows_that_use_it():
    desk = Desk()
    desk.paste("assembly", 0, "name", ["P1"])
    view = desk.paste("story", 1, "id", ["Second"])
    assert view["verdict"]["status"] == "pass"
    assert (desk.data["wall"][0]["assembly"], desk.data["wall"][0]["story"]) == ("P1", "Second")


def test_each_remedy_cures_its_wall_and_leaves_the_other_walls_as_they_are():
    desk = Desk()
    desk.paste("wall", 6, "segments", ["3"])
    before = desk.data
    found = desk.post("remedies", selected="1C").json
    assert len(found) > 2
    for remedy in found:
        after = json.loads(remedy["data"])
        ratio = float(re.search(r"ratio ([\d.]+\d)", remedy["text"])[1])
        checks = shearcheck.check(after, brief=True)["1C"].checks
        assert any(check.status == "pass" and check.ratio == pytest.approx(ratio, abs=0.011) for check in checks)
        assert [wall for wall in after["wall"] if wall["id"] != "1C"] == before["wall"][:6] + before["wall"][7:]
        assert before["assembly"].items() <= after["assembly"].items()


@pytest.mark.parametrize("data", ["[", "[]", '{"wall": 3}', '{"story": [{"lines": 1}]}', '{"project": []}'])
@pytest.mark.parametrize("route", ["check", "remedies", "save", "download"])
def test_data_of_another_shape_is_refused(route, data):
    assert Desk().post(route, data=data).status_code == 422


def test_a_file_that_cannot_be_tables_is_refused_by_its_line():
    assert Desk("format = 1\n\n[wall]\nid = 'A'\n").state["problems"][0]["place"] == "p.toml:3"


def open_page(page):
    page.goto("/building")
    expect(page.locator("#verdict")).to_contain_text("PASS")


def test_an_edit_is_drawn_and_a_remedy_is_applied_and_undone(page):
    open_page(page)
    page.get_by_label("Segments, row 7").fill("3")
    page.get_by_label("Segments, row 7").press("Tab")
    expect(page.locator("#figures")).to_contain_text("1C: FAIL")
    expect(page.locator("#flips")).to_contain_text(re.compile("1C PASS .* FAIL"))
    page.get_by_role("button", name=re.compile("Apply: Lengthen")).click()
    expect(page.get_by_label("Segments, row 7")).not_to_have_value("3 ft")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_label("Segments, row 7")).to_have_value("3 ft")
    page.keyboard.press("Control+z")
    expect(page.locator("#verdict")).to_contain_text("PASS")
    assert page.locator("html").evaluate("root => [root.scrollWidth, root.scrollHeight]") == [1366, 768]


def test_a_change_of_code_shows_the_walls_that_flip(page):
    open_page(page)
    page.get_by_label("Code").select_option("ibc-2015")
    # 100 mph is below the maps of that edition.
    expect(page.locator("#flips")).to_contain_text(re.compile("Building PASS .* OPEN", re.IGNORECASE))


def test_pasted_rows_and_half_typed_text_outlive_a_reload(page, tmp_path):
    open_page(page)
    page.get_by_role("button", name="Types").click()
    paste(page.get_by_label("Name, row 5"), 'SW3\twsp\t15/32"\t8d common\t3\t16\tyes\t3x\r\n')
    expect(page.get_by_label("Edge spacing, row 5")).to_have_value("3 in")
    wait_until_idle(page)
    page.get_by_label("Edge spacing, row 2").fill("2")
    page.reload()
    expect(page.get_by_label("Edge spacing, row 2")).to_have_value("2 in")
    saved = download(page, "Save", tmp_path / "saved.toml")
    assert tomli.loads(saved.read_text())["assembly"]["SW3"]["thickness"] == '15/32"'
    assert shearcheck.check(saved, brief=True).status == "pass"


def test_a_building_is_edited_by_keyboard_and_a_fault_leads_to_its_cell(page):
    open_page(page)
    tab_to(page, page.get_by_label("Mark, row 1", exact=True))
    for key in ["ArrowDown", *["ArrowRight"] * 6]:
        page.keyboard.press(key)
    page.keyboard.type("8 lb\n")
    expect(page.locator("#verdict")).to_contain_text("NOT CHECKED")
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Height, row 2", exact=True)).to_be_focused()
    expect(page.get_by_label("Height, row 2", exact=True)).to_have_attribute("aria-invalid", "true")


def test_a_name_stays_text(page):
    open_page(page)
    page.get_by_label("Mark, row 1", exact=True).fill("<img src=x>")
    page.keyboard.press("Tab")
    expect(page.locator("#figures")).to_contain_text("<img src=x>")
    assert page.locator("img").count() == 0


def test_the_comparison_covers_the_editions_of_the_chosen_code():
    found = json.loads(Desk().post("download", download=["comparison", "json"]).data)
    assert found["codes"] == ["ibc-2015", "ibc-2018", "ibc-2021", "ibc-2024"]


@pytest.mark.parametrize(
    ("key", "text"), [("segments", "3"), ("segments", "8; 4; 4"), ("openings", "3 x 4 @ 3; 3 x 4 @ 3")]
)
def test_segments_and_openings_that_do_not_yet_agree_are_kept_and_marked(key, text):
    (problem,) = Desk().paste("wall", 0, key, [text])["problems"]
    assert (problem["cell"], "one opening between each two" in problem["message"]) == (["wall", 0, "openings"], True)


@pytest.mark.parametrize("heading", ["Segments (ft)", "Segments ft", "SEGMENTS"])
def test_a_pasted_heading_may_have_the_columns_unit(heading):
    desk = Desk()
    desk.paste("wall", 6, "id story", ["Mark", heading], ["1C", "3"])
    assert [desk.data["wall"][6][key] for key in ("id", "story", "segments")] == ["1C", "Ground", ["3 ft"]]


def test_a_pasted_heading_with_another_unit_is_refused():
    found = Desk().paste("wall", 6, "id story", ["Mark", "Segments (m)"], ["1C", "3"])
    assert "'Segments (m)' is no column" in found["problems"][0]["message"]


def test_a_problem_names_the_columns_heading():
    assert ", Method: " in Desk().paste("wall", 0, "type", [""])["problems"][0]["message"]


def test_a_schedule_opens_as_a_project():
    names = ("types.csv", "walls.csv", "settings.toml")
    files = [(io.BytesIO((ROOT / "examples/schedule" / name).read_bytes()), name) for name in names]
    desk = Desk()
    desk.state = desk.client.post("/building/open", data={"files": files}).json
    assert [name for name, status in statuses(desk.check()).items() if status == "fail"] == ["W4", "1-B"]


@pytest.mark.parametrize("name", ["drawings/plans.pdf", "schedule/types.csv"])
def test_a_schedule_with_no_settings_opens_too(name):
    files = (io.BytesIO((ROOT / "examples" / name).read_bytes()), name)
    assert "[[wall_type]]" in Desk().client.post("/building/open", data={"files": files}).json["source"]
