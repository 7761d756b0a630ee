import csv
import io
import json
import re
from html.parser import HTMLParser

import openpyxl
import pypdf
import pytest
from markdown_it import MarkdownIt

import shearcheck
from conftest import ROOT
from shearcheck.report.render import FORMATS
from worked_cases import design, read_cases

NAMES = ["<script>alert(1)</script>", "a|b *c* _d_ [e](f) `g` &amp;", '#let x = $1$ \\ "q" @r', "=1+1", "é {0} {{ 1 }}"]
HOUSE = shearcheck.check(ROOT / "examples/house.toml")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.pieces, self.inside = [], [], [], ""
        self.feed(html)
        self.text = "".join(self.pieces)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        self.inside = tag

    def handle_data(self, data):
        if self.inside not in ("script", "style"):
            self.pieces.append(data)


def text_of(report, form):
    if form == "pdf":
        return "".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(report)).pages)
    if form == "xlsx":
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(report)) for row in sheet for cell in row]
        assert all(cell.data_type != "f" for cell in cells)
        return " ".join(str(cell.value) for cell in cells)
    if form == "csv":
        cells = [cell for row in csv.reader(io.StringIO(report)) for cell in row]
        assert not any(cell.startswith(("=", "+", "@")) for cell in cells)
        return " ".join(cells)
    if form == "json":
        data = json.loads(report)
        return json.dumps(data, ensure_ascii=False).replace('\\"', '"').replace("\\\\", "\\")
    if form == "text":
        return report
    page = Page(MarkdownIt("commonmark").enable("table").render(report) if form == "md" else report)
    assert page.tags.count("script") == (form == "html")
    return page.text


def named(name):
    data = design(
        project={"name": name, "code": "sdpws-2021", "checked_by": name},
        wall={"seismic": "9 kips", "assembly": name, "sheet": name},
    )
    data["assembly"], data["wall"][0]["id"] = {name: data["assembly"]["A"]}, name
    return data | {"waiver": [{"element": name, "check": "shear", "by": name, "reason": name, "max_ratio": 1.01}]}


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("name", NAMES)
def test_a_users_text_stays_text(name, form):
    result = shearcheck.check(named(name))
    for report in (
        shearcheck.render(result, form),
        shearcheck.render(result, form, report="corrections"),
        shearcheck.render(shearcheck.compare(named(name)), form),
    ):
        text = "".join(text_of(report, form).split())
        assert "".join(name.split()) in text
        assert "nolicensedengineer" in text
        assert result.book.code.hash[:12] in text


def test_a_lines_name_stays_text_in_its_drawing():
    lines = [{"id": "</svg><b>", "direction": "y", "at": "0 ft"}, {"id": "&", "direction": "y", "at": "40 ft"}]
    result = shearcheck.check(design(story={"distribution": "flexible", "lines": lines}), "sdpws-2021")
    assert "&lt;/svg&gt;&lt;b&gt;</text>" in shearcheck.render(result)
    assert "</svg><b>" in text_of(shearcheck.render(result, "pdf"), "pdf")


def test_the_html_is_one_file_in_the_order_that_a_reviewer_reads():
    page = Page(html := shearcheck.render(shearcheck.check(ROOT / "examples/apartments.toml")))
    assert all(value.startswith("#") for name, value in page.attributes if name in ("href", "src"))
    assert not re.search(r"url\(|@import", html)
    order = [
        "✗ FAIL",
        "Findings",
        "Walls and their load path",
        "Plans and elevations",
        "Segmented wall A3",
        "Assumptions",
        "Unverified provisions",
        "Panel size, fastener edge distance",
        "Signature",
    ]
    assert [page.text.index(words) for words in order] == sorted(page.text.index(words) for words in order)
    assert page.tags.count("figure") == 8


def test_the_first_pdf_page_holds_every_failure():
    pages = pypdf.PdfReader(
        io.BytesIO(shearcheck.render(shearcheck.check(ROOT / "examples/apartments.toml"), "pdf"))
    ).pages
    first = " ".join(pages[0].extract_text().split())
    assert all(words in first for words in ("need 3x framing", "7,290 lb", "405 plf", f"Page 1 of {len(pages)}"))
    assert "Three-story apartments" in pages[5].extract_text()


def test_a_drawing_is_to_scale():
    svg = re.search("<svg.*?</svg>", shearcheck.render(HOUSE))[0]
    (wall, pier, *_) = [
        tuple(map(float, size)) for size in re.findall(r'<rect [^>]*width="([\d.]+)" height="([\d.]+)"', svg)
    ]
    assert (wall[0] / wall[1], pier[0] / wall[0]) == pytest.approx((21.5 / 9, 4 / 21.5), rel=0.002)


@pytest.mark.parametrize("form", FORMATS)
def test_the_same_inputs_give_the_same_bytes(form, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    first = shearcheck.render(shearcheck.check(named("A")), form)
    shearcheck.check(ROOT / "examples/house-and-garage.toml")
    assert first == shearcheck.render(shearcheck.check(named("A")), form)


def test_si_reports_leave_the_json_results_in_pounds_and_feet():
    result = shearcheck.check(design(), "sdpws-2021", units="si")
    assert "1.459 kN/m" in shearcheck.render(result, "md")
    assert json.loads(shearcheck.render(result, "json"))["elements"][0]["results"]["seismic"]["unit_shear"] == 100


def test_json_has_its_documented_shape():
    full, brief = (json.loads(shearcheck.render(HOUSE, "json", brief=brief)) for brief in (False, True))
    checks = {(c["id"], c["load"]): c for c in full["elements"][1]["checks"]}
    assert (full["format"], full["code"], full["status"]) == (1, "ibc-2021", "pass")
    assert checks["shear", "seismic"]["clauses"][0] == "SDPWS 2021 4.1.4.1"
    assert "co" in [step["id"] for step in checks["shear", "wind"]["steps"]]
    assert ("aspect-ratio", None) in checks
    assert not any(c["steps"] for element in brief["elements"] for c in element["checks"])


def test_a_note_is_stated_once_for_all_its_walls():
    assert shearcheck.render(HOUSE, "md").count("Confirm that panels are 4 x 8 ft") == 1


@pytest.mark.parametrize("part", range(4))
def test_every_worked_design_renders_with_nothing_unknown_in_a_line(part):
    for case in list({case.name.rpartition(",")[0]: case for case in read_cases()}.values())[part::4]:
        result = shearcheck.check(case.project, case.code, method=case.spec.get("method"))
        assert "<h1>" in shearcheck.render(result)
        steps = (
            s
            for e in json.loads(shearcheck.render(result, "json"))["elements"]
            for c in e["checks"]
            for s in c["steps"]
        )
        assert [step for step in steps if "Not given" in step["numbers"]] == [], case.name


@pytest.mark.parametrize("example", ["house-and-garage", "editions"])
def test_every_kind_of_element_typesets(example):
    result = shearcheck.check(ROOT / f"examples/{example}.toml")
    text = text_of(shearcheck.render(result, "pdf"), "pdf")
    assert all(element.id in text for element in result.elements)


@pytest.mark.parametrize(
    ("code", "level", "is_said"),
    [("sdpws-2001", "strength", True), ("sdpws-2001", "asd", False), ("sdpws-2015", "strength", False)],
)
def test_the_verdict_says_when_service_level_wind_is_converted(code, level, is_said):
    result = shearcheck.check(design(project={"force_level": level}), code)
    assert ("ASCE 7-02's wind is not" in " ".join(shearcheck.render(result, "text").split()[:90])) == is_said
