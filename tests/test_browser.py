"""The local page, served by the real command, in a real browser."""

import re
import runpy

import pytest
from playwright.sync_api import expect

import shearcheck
from conftest import ROOT
from pages import PORTABLE, download, tab_to
from worked_cases import design

SCHEDULE = [ROOT / "examples/schedule" / name for name in ("types.csv", "walls.csv")]


def test_a_wall_is_redrawn_and_rechecked_as_it_is_typed(page):
    page.goto("/")
    verdicts = page.locator("#result tbody tr").first
    expect(verdicts).to_have_text(re.compile("FAIL.*PASS.*PASS"))
    page.get_by_label("Segment 2 length").fill("11'-6\"")
    expect(page.locator("#result svg")).to_contain_text("11'-6\"")
    expect(verdicts).to_have_text(re.compile("PASS.*PASS.*PASS"))
    page.get_by_role("button", name="Add an opening").click()
    expect(page.locator("#result svg")).to_contain_text("35'-0\"")


def test_an_error_marks_its_field_and_sets_the_old_verdict_aside(page):
    page.goto("/")
    page.get_by_label("Opening 2 width").fill("6 lb")
    expect(page.locator("#problems")).to_contain_text("Opening 2 width: '6 lb' is a force")
    expect(page.get_by_label("Opening 2 width")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#result")).to_have_class("stale")


def test_a_wall_takes_bare_numbers_and_named_hardware(page):
    page.goto("/")
    page.get_by_label("Segment 2 length").fill("11.5")
    expect(page.locator("#result svg")).to_contain_text("11'-6\"")
    page.get_by_label("Hold-down model").fill("HDU11")
    expect(page.locator("#result tbody tr").first).to_have_text(re.compile("FAIL.*FAIL.*FAIL"))
    page.get_by_label("End post").fill("6x6 DF #1")
    expect(page.locator("#result tbody tr").first).to_have_text(re.compile("PASS.*PASS.*PASS"))
    assert page.locator(".output").evaluate("output => output.scrollHeight <= output.clientHeight")


def test_choices_come_from_the_tables(page):
    page.goto("/")
    page.locator("[name=sheathing]").select_option("fiberboard")
    expect(page.locator("[name=thickness] option")).to_have_text(["1/2 in", "25/32 in"])
    expect(page.locator("[name=edge_spacing] option")).to_have_text(["4 in", "3 in", "2 in"])


def test_a_wall_is_saved_and_opened_again(page, tmp_path):
    page.goto("/")
    page.get_by_label("Mark", exact=True).fill("Mine")
    page.locator("[name=type]").select_option("ftao")
    page.get_by_label("Strap capacity").fill("1,234 lb")
    saved = download(page, "Save this wall", tmp_path / "wall.toml")
    assert shearcheck.check(saved)["Mine"].model.strap_capacity == 1234
    page.goto("/")
    page.get_by_label("Open a saved wall").set_input_files(saved)
    expect(page.get_by_label("Strap capacity")).to_have_value("1,234 lb")
    assert download(page, "Save this wall", tmp_path / "again.toml").read_text() == saved.read_text()


@pytest.mark.skipif(PORTABLE is not None, reason="it holds back a request to the server")
def test_typing_does_not_cancel_a_save_that_is_under_way(page, tmp_path):
    held = []
    page.route("**/wall/save", lambda route: held.append(route))
    page.goto("/")
    page.get_by_label("Mark", exact=True).fill("Before")
    with page.expect_download() as started:
        page.get_by_role("button", name="Save this wall").click()
        page.get_by_label("Segment 2 length").fill("11'-6\"")
        expect(page.locator("#result svg")).to_contain_text("11'-6\"")
        held[0].continue_()
    started.value.save_as(tmp_path / "wall.toml")
    assert shearcheck.check(tmp_path / "wall.toml").elements[0].id == "Before"


def test_files_stay_chosen_through_an_error_and_the_report_verifies(page, tmp_path):
    page.goto("/files")
    page.locator("[name=files]").set_input_files(SCHEDULE)
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.locator("#problems")).to_contain_text("No code is chosen")
    page.locator("[name=code]").select_option("sdpws-2021")
    page.locator("[name=force_level]").select_option("asd")
    page.locator("[name=species]").select_option("DF-L")
    page.locator("[name=framing_spacing]").fill("16 in")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict")).to_contain_text("2 of 7 fail: W4, 1-B")
    report = download(page, "Download", tmp_path / "report.html")
    page.goto("/verify")
    page.locator("[name=saved]").set_input_files(report)
    page.locator("[name=files]").set_input_files(SCHEDULE)
    page.get_by_role("button", name="Verify").click()
    expect(page.locator(".verdict")).to_contain_text("REPRODUCES")


def test_a_file_can_be_dropped(page):
    page.goto("/files")
    script = "text => { const d = new DataTransfer(); d.items.add(new File([text], 'h.toml')); return d; }"
    dropped = page.evaluate_handle(script, (ROOT / "examples/editions.toml").read_text())
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    page.get_by_role("button", name="Compare editions").click()
    expect(page.locator("#result")).to_contain_text("The verdict depends on the code for P, Gypsum")


def test_rules_are_browsed_by_keyboard(page):
    page.goto("/rules")
    tab_to(page, page.get_by_label("Id or clause"))
    page.keyboard.type("4.3.3.2\n")
    expect(page.locator("main")).to_contain_text("1.25 - 0.125 * aspect_ratio")
    page.get_by_role("button", name="Compare").press("Enter")
    expect(page.locator("h1")).to_have_text("From SDPWS 2015 to SDPWS 2021")


@pytest.mark.parametrize(
    "path", ["/", "/review", "/building", "/files", "/verify", "/rules", "/rules?code=sdpws-2021&find=panel-walls"]
)
def test_each_page_fits_a_narrow_screen_and_labels_its_fields(page, path):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(path)
    if path == "/":
        page.wait_for_selector("#result svg")
    if path == "/building":
        page.wait_for_selector("#figures svg")
    assert page.locator("html").evaluate("root => root.scrollWidth") <= 360
    assert page.locator("input, select").evaluate_all(
        "fields => fields.every(field => field.labels.length || field.ariaLabel)"
    )


# Each label's box as the browser sets it, against every other label and every line that is drawn.
CLASHES = """() => [...document.querySelectorAll("figure svg")].flatMap((svg) => {
  const matrix = svg.getScreenCTM(), frame = svg.getBoundingClientRect(), found = [];
  const texts = [...svg.querySelectorAll("text")].map((text) => {
    const box = text.getBoundingClientRect(), turned = text.hasAttribute("transform"), air = 2.5 * matrix.a;
    const [dx, dy] = turned ? [air, 0] : [0, air];
    return { name: text.textContent, l: box.left + dx, r: box.right - dx, t: box.top + dy, b: box.bottom - dy };
  });
  texts.forEach((a, i) => {
    if (a.l < frame.left || a.r > frame.right || a.t < frame.top || a.b > frame.bottom) found.push(a.name);
    for (const b of texts.slice(i + 1))
      if (a.l < b.r && b.l < a.r && a.t < b.b && b.t < a.b) found.push(a.name + b.name);
  });
  for (const shape of svg.querySelectorAll("polyline, rect")) {
    for (let at = 0; at <= shape.getTotalLength(); at += 3) {
      const { x, y } = shape.getPointAtLength(at).matrixTransform(matrix);
      found.push(...texts.filter((a) => a.l < x && x < a.r && a.t < y && y < a.b).map((a) => a.name));
    }
  }
  return found;
})"""
CROWDED = {
    "type": "ftao",
    "segments": ["2 ft", "2.5 ft", "2 ft", "30 ft"],
    "openings": [{"width": "2 ft", "height": "6 ft", "sill": "1 ft"}] * 3,
    "seismic": "99 kips",
}


@pytest.mark.parametrize("units", ["us", "si"])
def test_no_label_touches_another_or_a_line(browser, units):
    page = browser.new_page()
    for project in (*sorted((ROOT / "examples").glob("*.toml")), design(wall=CROWDED)):
        html = shearcheck.render(shearcheck.check(project, "ibc-2021", units=units, brief=True))
        page.set_content(html.replace("content-visibility: auto", ""))
        assert page.locator("figure text").count() > 5
        assert page.evaluate(CLASHES) == [], project
    page.close()


def test_long_work_says_how_far_it_has_come(page):
    walls = runpy.run_path(str(ROOT / "benchmarks/walls.py"))["project_text"](1500 if PORTABLE else 3000)
    page.goto("/files")
    page.locator("[name=files]").set_input_files({"name": "w.toml", "mimeType": "text/plain", "buffer": walls.encode()})
    page.locator("[name=format]").select_option("csv")
    with page.expect_download(timeout=180_000):
        page.get_by_role("button", name="Download").click()
        page.wait_for_selector("#far:has-text('Checking under sdpws-2021: element')")
    expect(page.locator("#far")).to_be_empty()
