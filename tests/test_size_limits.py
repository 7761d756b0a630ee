"""Small files that would take long, or much memory, are refused first; and what is written can be verified."""

import io
import json
import runpy
import subprocess
import sys
import tomllib
import zipfile

import openpyxl
import pytest

import shearcheck
from conftest import ROOT
from shearcheck import limits
from shearcheck.report.records.record import HTML_RECORD, UNSEALED, seal
from shearcheck.report.records.saved import read_saved
from shearcheck.web.app import create_app
from shearcheck.web.guards import UPLOAD_BYTES

HOUSE = ROOT / "examples/house.toml"
HEAD = ["Wall", "Sheathing", "Nailing", "Height", "Length", "Seismic (lb)"]
MAIN = b'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
STRINGS_TYPE = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")


def refusal(*arguments):
    """The error of a command that is given 5 s and 500 MB."""
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    command = [sys.executable, "-m", "shearcheck", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 2, done.stderr
    return done.stderr


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def xlsx(strings=b"", rows=b"", styles=b"", unread=b""):
    openpyxl.Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    override = b'<Override PartName="/xl/text.xml" ContentType="%s"/>' % STRINGS_TYPE
    types = parts["[Content_Types].xml"].replace(b"<Override", override + b"<Override", 1)
    return zipped(
        parts
        | {
            "[Content_Types].xml": types,
            "xl/text.xml": b"<sst %s>%s</sst>" % (MAIN, strings),
            "xl/worksheets/sheet1.xml": b"<worksheet %s><sheetData>%s</sheetData></worksheet>" % (MAIN, rows),
            "xl/styles.xml": parts["xl/styles.xml"].replace(b"</cellXfs>", styles + b"</cellXfs>"),
            "xl/pivotCache/records.xml": unread,
        }
    )


def ods(tables):
    return zipped({"content.xml": b"<document-content><spreadsheet>%s</spreadsheet></document-content>" % tables})


def text(length):
    return b"<si><t>%s</t></si>" % (b"a" * length)


SHARED = b'<row><c t="s"><v>0</v></c></row>'
WORKBOOKS = {
    "many strings.xlsx": (lambda: xlsx(text(1) * 5_300_000), "shared text, styles and comments take more than 500,000"),
    "long strings.xlsx": (lambda: xlsx(text(30_000) * 3_000), "take more than 20 MB, in xl/text.xml"),
    "styles.xlsx": (lambda: xlsx(styles=b"<xf/>" * 3_000_000), "in xl/styles.xml"),
    "empty cells.xlsx": (lambda: xlsx(rows=b"<row>%s</row>" % (b"<c/>" * 20_000_000)), "filled or only formatted"),
    "long cell.xlsx": (lambda: xlsx(text(1_000_000), SHARED), "row 1, column A: A cell may have at most"),
    "one string often.xlsx": (lambda: xlsx(text(30_000), SHARED * 20_000), "20,000,000 characters"),
    "empty cells.ods": (lambda: ods(b"<table-cell/>" * 7_000_000), "filled or only formatted"),
}


@linux
@pytest.mark.parametrize("name", WORKBOOKS)
def test_a_small_workbook_that_holds_too_much_is_refused_quickly(write, name):
    make, cause = WORKBOOKS[name]
    error = refusal("check", write(name, make()))
    assert (error.startswith(f"error: {name}"), cause in error) == (True, True), error


def test_a_part_that_is_never_read_does_not_count(write):
    with pytest.raises(shearcheck.InputError, match="No row of headings"):
        shearcheck.load(write("pivot.xlsx", xlsx(text(1), SHARED, unread=b"<r/>" * 1_000_000)))


def test_the_sheets_of_a_workbook_have_a_limit_together(write, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 250)
    sheet = b'<table><table-row><table-cell number-columns-repeated="100"><p>a</p></table-cell></table-row></table>'
    with pytest.raises(shearcheck.InputError, match=r"a\.ods: A workbook may have at most 250 cells"):
        shearcheck.load(write("a.ods", ods(sheet * 3)))


def walls(count):
    return [HEAD, *([f"W{n}", "15/32 OSB", "8d @ 4/12", "9'", "4'", "900 lb"] for n in range(count))]


def as_csv(rows):
    return "\n".join(map(",".join, rows))


@linux
def test_too_many_rows_are_refused_quickly_under_their_own_file(write):
    error = refusal("check", "examples/schedule/types.csv", write("long.csv", as_csv(walls(limits.ELEMENTS + 1))))
    assert error.startswith("error: long.csv: This has 20,001 rows")


def test_rows_up_to_the_limit_are_read_and_a_workbooks_count_too(write, monkeypatch):
    monkeypatch.setattr(limits, "ELEMENTS", 30)
    assert len(shearcheck.load(write("a.csv", as_csv(walls(15)))).data["wall"]) == 15
    book = openpyxl.Workbook()
    for row in walls(31):
        book.active.append(row)
    book.save("b.xlsx")
    with pytest.raises(shearcheck.InputError, match=r"b\.xlsx, sheet Sheet: This has 31 rows, and the other tables 15"):
        shearcheck.load("a.csv", "b.xlsx")


def test_rows_that_make_too_many_elements_are_refused_under_their_own_file(write, monkeypatch):
    monkeypatch.setattr(limits, "ELEMENTS", 30)
    with pytest.raises(shearcheck.InputError, match=r"^long\.csv, row 26: There are more than 30"):
        shearcheck.load("examples/schedule/types.csv", write("long.csv", as_csv(walls(25))))


@pytest.fixture(scope="module")
def house():
    return shearcheck.check(HOUSE)


def lists():
    return "[" + "[]," * 30_000_000 + "[]]"


REPORTS = {
    "other.json": (lambda _: f'{{"a": {lists()}}}', "not an HTML, JSON or PDF report"),
    "body.json": (lambda result: f'{{"a": {lists()}, {shearcheck.render(result, "json")[1:]}', "far more JSON values"),
    "record.html": (
        lambda result: shearcheck.render(result).replace('"readings":', f'"a":{lists()},"readings":'),
        "far more JSON values",
    ),
    "faults.html": (
        lambda result: shearcheck.render(result).replace('"readings":[', '"readings":[' + "0," * 3_000_000 + "0"),
        "damaged",
    ),
}


@linux
@pytest.mark.parametrize("name", REPORTS)
def test_a_report_that_would_fill_the_memory_is_refused_quickly(write, house, name):
    make, cause = REPORTS[name]
    error = refusal("verify", write(name, make(house)))
    assert (error.startswith(f"error: {name}"), cause in error) == (True, True), error


@linux
def test_a_file_over_the_limit_is_not_read(folder):
    with (folder / "r.json").open("wb") as file:
        file.truncate(limits.REPORT_BYTES + 1)
    assert "r.json: The file is larger than the limit of 3000 MB" in refusal("verify", "r.json")


def test_the_body_of_a_report_is_parsed_only_when_it_is_needed(house):
    written = shearcheck.render(house, "json")
    assert "content" not in vars(read_saved(written.encode()))
    assert shearcheck.verify(json.dumps(json.loads(written), indent=1).encode()).status == "reproduces"
    unsealed = written.replace(json.loads(written)["record"]["seal"], UNSEALED)
    with pytest.raises(shearcheck.InputError, match="damaged"):
        shearcheck.verify(seal(['{"status": "fail", ' + unsealed[1:]]).encode())


@pytest.mark.parametrize("form", ["html", "json", "pdf"])
def test_a_report_is_written_only_if_verify_would_take_it(cli, folder, monkeypatch, form):
    command, path = ("check", HOUSE, "--brief", "-o", f"r.{form}"), folder / f"r.{form}"
    cli(*command)
    monkeypatch.setattr(limits, "REPORT_BYTES", path.stat().st_size)
    assert (cli(*command).status, cli("verify", path).status) == (0, 0)
    for name, value in ("REPORT_BYTES", path.stat().st_size - 1), ("REPORT_VALUES", -1_000_000):
        with monkeypatch.context() as patch:
            patch.setattr(limits, name, value)
            ran = cli(*command)
            assert (ran.status, "The report would" in ran.err, cli("verify", path).status) == (2, True, 2)


def test_the_limits_leave_room_for_the_largest_project_of_ordinary_walls():
    count = 30
    data = tomllib.loads(runpy.run_path(str(ROOT / "benchmarks/walls.py"))["project_text"](count))
    result, scale = shearcheck.check(data, "ibc-2024"), limits.ELEMENTS / count
    for report in (
        shearcheck.render(result, "json"),
        shearcheck.render(result, "json", brief=True),
        shearcheck.render(result, "html", brief=True),
        shearcheck.render(result, "json", report="corrections"),
        shearcheck.render(shearcheck.compare(data), "json"),
    ):
        size, values = len(report) * scale, sum(map((HTML_RECORD.findall(report) or [report])[0].count, ",[{")) * scale
        assert size < limits.REPORT_BYTES
        assert values < limits.REPORT_VALUES + size / limits.REPORT_BYTES_PER_VALUE


def test_the_page_verifies_a_report_that_is_larger_than_other_uploads(house):
    padded = shearcheck.render(house, "json").encode() + b" " * UPLOAD_BYTES
    answer = create_app().test_client().post("/verify", data={"saved": (io.BytesIO(padded), "r.json")})
    assert (answer.status_code, "REPRODUCES" in answer.text) == (200, True)
