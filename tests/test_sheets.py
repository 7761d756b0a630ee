"""The calculation sheets and drawings of the default report."""

import io
import re

import pypdf
import pytest

import shearcheck
from conftest import ROOT
from shearcheck.report.content.calculation import calculation_report
from shearcheck.report.document import Sheet
from shearcheck.report.drawings import canvas
from shearcheck.report.records.record import record_of
from shearcheck.rulebook.notation import PLAIN
from test_report_arithmetic import calculate
from test_reports import Page, text_of
from worked_cases import design, read_cases

EXAMPLES = {path.stem: path for path in sorted((ROOT / "examples").glob("*.toml"))}
HOUSE = shearcheck.check(EXAMPLES["house"])


def sheets_by_heading(result):
    options = {"report": "calculation", "brief": False, "detail": "standard", "date": "", "previous": None}
    found, heading = {}, ""
    for block in calculation_report(result, record_of([result], options), PLAIN).blocks:
        if block.kind == "heading":
            heading = block.text
        elif isinstance(block, Sheet):
            found.setdefault(heading, []).append(block)
    return found


def lines(sheets):
    return [entry.line for sheet in sheets for entry in sheet.lines]


def test_the_house_takes_at_most_twelve_letter_pages_and_the_first_says_what_matters():
    pages = pypdf.PdfReader(io.BytesIO(shearcheck.render(HOUSE, "pdf"))).pages
    assert len(pages) <= 12
    assert (pages[0].mediabox.width, pages[0].mediabox.height) == (612, 792)
    first = " ".join(pages[0].extract_text().split())
    assert all(words in first for words in ("PASS", "Not checked: forces", "Walls and their load path", "West"))


def test_an_ftao_wall_follows_the_steps_of_its_method():
    shear = sheets_by_heading(HOUSE)["FTAO wall North"][0]
    steps = [int(found[1]) for line in lines([shear]) if (found := re.search(r"T555 step (\d+)", line.clause))]
    assert list(dict.fromkeys(steps)) == [1, 2, 3, 4, 5, 6, 8, 9]


def test_a_formula_is_shown_once_with_the_other_piers_and_load_beside_it():
    shear = sheets_by_heading(HOUSE)["FTAO wall North"][0]
    (entry,) = (entry for entry in shear.lines if entry.line.id == "unit_shear")
    # Pier 2 takes 3,400 x (5 + 3.333 + 1.765) / (21.5 x 5) plf, and 2,900 / 3,400 of that under wind.
    assert (shear.load, entry.line.result, shear.other_load, entry.beside) == ("seismic", "319 plf", "wind", "272 plf")
    (piers,) = (grid for grid in shear.grids if grid.parts == ["Pier 1", "Pier 2", "Pier 3"])
    (row,) = (row for row in piers.rows if isinstance(row[0], list) and row[0][0].text == "Unit shear ")
    assert ["".join(run.text for run in cell) for cell in row[1:]] == ["264 / 225", "319 / 272", "214 / 182"]


def test_an_assemblys_capacity_and_a_nails_yield_modes_are_worked_once():
    house = sheets_by_heading(HOUSE)
    has_table = [heading for heading, found in house.items() if "tabulated_shear" in (line.id for line in lines(found))]
    assert has_table == ["Assembly SW6", "Assembly SW4"]
    assert "From assembly SW4" in (line.title for line in lines(house["Segmented wall West"]))
    text = shearcheck.render(shearcheck.check(EXAMPLES["two-story"]), "md")
    assert (text.count("Yield mode IV"), text.count("### Sole plate nailing")) == (1, 4)


def test_full_detail_keeps_the_steps_that_the_sheets_leave_out():
    standard, full = (shearcheck.render(HOUSE, "md", detail=detail) for detail in ("standard", "full"))
    assert ("V = V_given" in standard, "V = V_given" in full) == (False, True)
    assert Page(shearcheck.render(HOUSE)).tags.count("details") == 4
    assert "details" not in Page(shearcheck.render(HOUSE, detail="full")).tags
    assert shearcheck.verify(shearcheck.render(HOUSE, detail="full").encode()).ok
    with pytest.raises(shearcheck.InputError, match="not both"):
        shearcheck.render(HOUSE, detail="full", brief=True)


@pytest.mark.parametrize("example", EXAMPLES)
def test_no_raw_word_or_fraction_of_a_pound_is_printed(example):
    text = text_of(shearcheck.render(shearcheck.check(EXAMPLES[example], "ibc-2021"), "md"), "md")
    assert re.findall(r"\b(?:wsp|asd|ftao|osb|structural-i|bearing-wall)\b", text) == []
    assert re.findall(r"\b\d{3}\.\d+ (?:lb|plf)\b", text) == []


def test_figures_that_differ_never_read_alike():
    result = shearcheck.check(design(wall={"seismic": "3044 lb"}), "sdpws-2021")
    (shear,) = (c for c in result["E"].checks if c.id == "shear" and c.load == "seismic")
    assert all(words in shear.message for words in ("380.5 plf", "380.4 plf"))


@pytest.mark.parametrize("part", range(4))
def test_every_unmet_check_is_on_a_sheet_and_every_line_can_be_redone(part):
    for case in list({case.name.rpartition(",")[0]: case for case in read_cases()}.values())[part::12]:
        result = shearcheck.check(case.project, case.code, method=case.spec.get("method"))
        sheets = [sheet for found in sheets_by_heading(result).values() for sheet in found]
        said = {(end.status, end.message) for sheet in sheets for end in sheet.conclusions}
        unmet = (c for element in result.elements for c in element.checks if c.status in ("fail", "open"))
        assert [c.id for c in unmet if not any(text == c.message for _, text in said)] == [], case.name
        for line in (line for line in lines(sheets) if line.numbers and "−" not in line.numbers):
            wanted = line.value if re.search(r"With \S+ in ", line.remark) else calculate(line.result)
            assert calculate(line.numbers) == pytest.approx(wanted, rel=0.02), (case.name, line)


def test_a_building_has_its_plans_and_line_elevations():
    html = shearcheck.render(shearcheck.check(EXAMPLES["two-story"]), brief=True)
    figures = {caption[:13]: svg for svg, caption in re.findall(r"<figure>(.*?)<figcaption>(.*?)<", html)}
    assert [name for name in figures if name.startswith("Line")] == [f"Line {mark}, with " for mark in "ABC12"]
    assert "1B: 0.98" in figures["Plan of story"]
    # The gable's 1,835 lb on 11 ft gives chords of 1,468 lb on an arm of 13.75 ft. The collector drags 12 ft of 30.
    assert all(words in figures["Line B, with "] for words in ("T 1,468", "C 1,468", "734 lb", "2B: 0.50"))


def test_a_failing_wall_is_marked_in_words_on_its_plan():
    lines = [
        {"id": name, "direction": "y", "at": at, "walls": [name.lower()]}
        for name, at in (("A", "0 ft"), ("B", "40 ft"))
    ]
    walls = [{"id": name, "seismic": "", "wind": "", "segments": [b]} for name, b in (("a", "8 ft"), ("b", "20 ft"))]
    result = shearcheck.check(
        design(story={"distribution": "flexible", "lines": lines}, more={"wall": walls}), "sdpws-2021"
    )
    plan = re.search("<svg.*?</svg>", shearcheck.render(result))[0]
    assert "a: FAIL 1.64" in plan


@pytest.mark.parametrize("units", ["us", "si"])
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_label_of_an_example_finds_room(example, units, monkeypatch):
    lost, place = [], canvas.place

    def recording(labels, *others):
        found = list(place(labels, *others))
        lost.extend(wordings[0].text for wordings, label in zip(labels, found, strict=True) if label is None)
        return found

    monkeypatch.setattr(canvas, "place", recording)
    shearcheck.render(shearcheck.check(EXAMPLES[example], "ibc-2021", units=units), brief=True)
    assert lost == []
