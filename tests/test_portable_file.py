"""The portable file itself. These run when SHEARCHECK_PORTABLE names it, as do the tests of the pages."""

import json
import re
import tomllib
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

import shearcheck
from conftest import ROOT
from drawings import pdf
from lettering import OutlinedPage
from pages import PORTABLE, download
from shearcheck.readers.pdf.recognition.runtime import get_unavailable_reason
from test_review_drawings import add_pdf, build_set


def unpacked(page):
    return page.evaluate("performance.getEntriesByType('mark').map(({ name }) => name.split(' ')[1])")


def report_of(page, files, form, path, report="calculation"):
    page.locator("[name=files]").set_input_files(files)
    page.locator("[name=report]").select_option(report)
    page.locator("[name=format]").select_option(form)
    return download(page, "Download", path)


def figures(text):
    """The last digits of a sine or a sum differ from one Python to another."""
    return json.loads(text, parse_float=lambda number: pytest.approx(float(number), rel=1e-9, abs=1e-9))


def test_its_results_equal_the_commands(page, tmp_path):
    page.goto("/files")
    page.locator("[name=code]").select_option("ibc-2021")
    examples = sorted((ROOT / "examples").glob("*.toml"))
    assert len(examples) >= 3
    for example in examples:
        made = report_of(page, example, "json", tmp_path / "report.json")
        theirs = json.loads(shearcheck.render(shearcheck.check(example, "ibc-2021"), "json"))
        assert figures(made.read_text(encoding="utf-8"))["elements"] == theirs["elements"], example
        assert shearcheck.verify(made).ok, example


def test_the_pdf_parts_load_on_use_and_a_pdf_verifies_both_ways(page, tmp_path):
    page.goto("/review")
    assert unpacked(page) == []
    add_pdf(page, build_set()[0])
    expect(page.locator("#verdict")).to_contain_text("SW2")
    assert unpacked(page) == ["drawings"]
    page.goto("/files")
    house = ROOT / "examples/house.toml"
    assert shearcheck.verify(report_of(page, house, "pdf", tmp_path / "theirs.pdf")).ok
    assert "typesetting" in unpacked(page)
    (ours := tmp_path / "ours.pdf").write_bytes(shearcheck.render(shearcheck.check(house), "pdf"))
    page.goto("/verify")
    page.locator("[name=saved]").set_input_files(ours)
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("#result")).to_contain_text("The report was not edited")


def test_a_workbook_is_written_and_read(page, tmp_path):
    page.goto("/files")
    with page.expect_download() as started:
        page.get_by_role("link", name="workbook").click()
    started.value.save_as(starter := tmp_path / "project.xlsx")
    sheet = openpyxl.load_workbook(report_of(page, starter, "xlsx", tmp_path / "checks.xlsx")).active
    marks = {element.id for element in shearcheck.check(starter).elements}
    assert marks <= {cell.value for row in sheet for cell in row}


def test_it_is_small_shows_progress_and_cannot_reach_a_network(page, address):
    assert Path(PORTABLE).stat().st_size <= 130_000_000
    type(page).goto(page, address, wait_until="commit")
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("#welcome")).to_be_visible()
    forbidden = """() => new Promise((resolve) => {
      document.addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
      new EventSource("data:text/event-stream,");
    })"""
    assert page.evaluate(forbidden) == "connect-src"


def test_links_and_the_back_button_work_and_each_package_has_its_licence(page):
    page.goto("/review")
    page.get_by_role("link", name="Licences").click()
    expect(page.locator("h1")).to_have_text("Licences")
    titles = re.sub(r"[_-]", "", " ".join(page.locator("summary").all_inner_texts()).lower())
    parts = tomllib.loads((ROOT / "portable/pins.toml").read_text())["parts"].values()
    assert [name for part in parts for name, at in part.items() if f"{name.replace('-', '')} {at}" not in titles] == []
    expect(page.locator("main")).to_contain_text("Mozilla Public License Version 2.0")
    page.go_back()
    expect(page.locator("#welcome")).to_be_visible()


def test_a_file_that_is_cut_short_says_so(browser, address, tmp_path):
    (cut := tmp_path / "cut.html").write_bytes(Path(PORTABLE).read_bytes()[:3_000_000])
    page = browser.new_page()
    page.goto(cut.as_uri())
    expect(page.get_by_role("status")).to_contain_text("the file is cut short")
    page.close()


def test_back_from_a_link_inside_a_report_keeps_the_report(page):
    page.goto("/files")
    page.locator("[name=files]").set_input_files(ROOT / "examples/house.toml")
    page.get_by_role("button", name="Check", exact=True).click()
    page.locator("#result").get_by_role("link", name="West").first.click()
    expect(page.locator(".verdict")).not_to_be_in_viewport()
    page.go_back()
    expect(page.locator(".verdict")).to_be_in_viewport()


def test_a_building_whose_two_directions_tie_verifies_on_the_command_line(page, tmp_path):
    """Which of two equal figures governs must not turn on how a Python adds."""
    text = (ROOT / "tests/square-building.toml").read_bytes()
    page.goto("/files")
    made = report_of(page, {"name": "b.toml", "mimeType": "text/plain", "buffer": text}, "html", tmp_path / "r.html")
    assert shearcheck.verify(made).ok


def test_a_stroked_schedule_is_recognized_as_the_command_recognizes_it(page, tmp_path):
    sheet = OutlinedPage(size=(792, 612))
    sheet.schedule()
    (plans := tmp_path / "plans.pdf").write_bytes(pdf(sheet))
    page.goto("/files")
    page.locator("[name=code]").select_option("ibc-2021")
    assert unpacked(page) == []
    elements = figures(report_of(page, plans, "json", tmp_path / "report.json").read_text(encoding="utf-8"))["elements"]
    assert [element["id"] for element in elements] == ["SW1", "SW2", "SW3"]
    assert unpacked(page) == ["drawings", "recognition"]
    if not get_unavailable_reason():
        assert elements == json.loads(shearcheck.render(shearcheck.check(plans, "ibc-2021"), "json"))["elements"]
