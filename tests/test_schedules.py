import csv
import io
import json
import zipfile
from datetime import datetime

import openpyxl
import pytest

import shearcheck
from conftest import ROOT
from schedules import as_csv, as_workbook, doubts
from shearcheck.verification import design_changes

EXAMPLE = ROOT / "examples/schedule"
TYPES, WALLS = (list(csv.reader((EXAMPLE / name).read_text().splitlines())) for name in ("types.csv", "walls.csv"))
SETTINGS = EXAMPLE / "settings.toml"
CLEAN = shearcheck.load(EXAMPLE / "types.csv", EXAMPLE / "walls.csv", SETTINGS)
FLAT = ["Wall", "Sheathing", "Nailing", "Blocked", "Height (ft)", "Length (ft)", "Seismic (lb)"]
ROW = ["A", '15/32" OSB', "8d @ 4/12", "Y", "8", "10", "2500"]


def each_cell(change):
    return lambda rows: [[change(cell) for cell in row] for row in rows]


def test_the_example_has_the_findings_that_it_was_made_with():
    result = shearcheck.check(CLEAN)
    failed = {(e.id, c.id): c.ratio for e in result.elements for c in e.checks if c.status == "fail"}
    assert failed == pytest.approx(
        {("W4", "stated-capacity"): 430 / (1065 / 2.8), ("1-B", "shear"): 2300 / 7.5 / (730 / 2.8)}
    )


@pytest.mark.parametrize(
    ("change", "delimiter", "encoding"),
    [
        (list, ",", "utf-8-sig"),
        (list, "\t", "utf-16"),
        (list, ";", "cp1252"),
        (each_cell(lambda cell: cell.replace('"', "”").replace("'", "’")), ",", "cp1252"),
        (each_cell(lambda cell: f" {cell} ".replace(" ", "\u00a0")), ",", "utf-8"),
        (
            lambda rows: [
                ["Job 12", "Sheet S2"],
                [],
                *(r for row in rows for r in (row, [""] * 3)),
                ["NOTE: see plan"],
            ],
            ",",
            "utf-8",
        ),
        (lambda rows: [["", *row[::-1]] for row in rows], ",", "utf-8"),
    ],
)
def test_an_ordinary_file_gives_the_same_design_as_a_clean_one(write, change, delimiter, encoding):
    types = [[cell.replace("1100", "1100.0") for cell in row] for row in TYPES]
    files = [
        write(name, as_csv(change(rows), delimiter, encoding)) for name, rows in (("t.csv", types), ("w.csv", WALLS))
    ]
    assert design_changes(CLEAN, shearcheck.load(*files, SETTINGS)) == []


def test_two_sheets_or_two_tables_on_one_sheet_give_the_same_design(write):
    for content, name in ((as_workbook(Types=TYPES, Walls=WALLS), "b.xlsx"), (as_csv([*TYPES, [], *WALLS]), "b.csv")):
        assert design_changes(CLEAN, shearcheck.load(write(name, content), SETTINGS)) == []


def test_two_row_and_merged_headings(write):
    rows = [
        ["Wall", "Sheathing", "Nailing", None, None, "Geometry (ft)", None, "Shear (lb)", None],
        [None, None, "Size", "E.N.", "F.N.", "Height", "Length", "Seismic", "Wind"],
        ["A", "1/2 in CDX", "8d", 4, 12, 8, 10.5, 2500, 1000],
        ["B", None, "8d", 6, 12, 8, 6, 500, 700],
    ]
    merged = as_workbook(["A1:A2", "B1:B2", "C1:E1", "F1:G1", "H1:I1", "B3:B4"], Walls=rows)
    rows[3][1] = rows[2][1]
    for name, content in (("m.xlsx", merged), ("m.csv", as_csv(rows))):
        project = shearcheck.load(write(name, content), SETTINGS)
        assert [(w.segments, w.seismic, w.wind) for _, w in project.elements] == [([10.5], 2500, 1000), ([6], 500, 700)]
        assert project.assemblies["B"].edge_spacing == 0.5


def flat_file(write, delimiter=",", name="f.csv", **cells):
    row = [cells.get(heading.split()[0].lower(), cell) for heading, cell in zip(FLAT, ROW, strict=True)]
    return write(name, as_workbook(Walls=[FLAT, row]) if name.endswith("xlsx") else as_csv([FLAT, row], delimiter))


def flat(write, delimiter=",", decimal=None, **cells):
    return shearcheck.load(flat_file(write, delimiter, **cells), SETTINGS, decimal=decimal).elements[0][1]


def test_decimal_commas(write):
    assert flat(write, ";", length="10,5").segments == [10.5]
    assert flat(write, ";", seismic="1.250,5").seismic == 1250.5
    assert flat(write, ";", seismic="1 250").seismic == 1250
    assert [flat(write, ";", decimal=mark, seismic="1,250").seismic for mark in ("point", "comma")] == [1250, 1.25]


@pytest.mark.parametrize(
    ("options", "column", "cause"),
    [
        ({"delimiter": ";", "seismic": "1,250"}, "G", "could be 1250 or 1.250"),
        ({"delimiter": ";", "seismic": "1.250"}, "G", "could be"),
        ({"seismic": "1,25"}, "G", "misplaced comma"),
        ({"seismic": "2.500"}, "G", "point for thousands"),
        ({"nailing": "12-Apr"}, "C", "into a date"),
        ({"nailing": "46124"}, "C", "into a date"),
        ({"name": "f.xlsx", "sheathing": datetime(2026, 3, 8)}, "B", "into a date"),
        ({"name": "f.xlsx", "seismic": "=1000+1500"}, "G", "no stored value"),
        ({"name": "f.xlsx", "seismic": "#REF!"}, "G", "spreadsheet error"),
        ({"length": "8-1/2"}, "F", "feet and inches, or a fraction"),
        ({"length": "10 lb"}, "F", "is a force"),
        ({"blocked": "maybe"}, "D", "What does 'maybe' mean"),
        ({"sheathing": "15/32 OSB gypsum"}, "B", "two materials"),
        ({"nailing": "8d clipped head @ 4"}, "C", "do not cover"),
    ],
)
def test_an_ambiguous_cell_is_named_by_row_and_column(write, options, column, cause):
    ((place, message),) = doubts(flat_file(write, **options), SETTINGS)
    assert f"row 2, column {column}" in place
    assert cause in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_csv([[*FLAT, "Wnid (lb)"], [*ROW, "9000"]]), "What does this column hold"),
        (as_csv([[*FLAT, "Spezies"], [*ROW, "SPF"]]), "column"),
        (as_csv([[*FLAT, "Stud spasing (in)"], [*ROW, "24"]]), "column"),
        (as_csv([["Mark", "Sheathing", "Blokked"], ["T", "15/32 OSB", "N"]]), "column"),
        (as_csv([[*FLAT[:-1], "Wind (lb)", "Load"], [*ROW, "seismic"]]), "gives no seismic force"),
        (as_csv([[*FLAT, "Hold-down"], [*ROW, "1,250 kN"]], ";"), "could be 1250 or 1.250"),
        (as_csv([[*FLAT, "Hold-down", "Hold-down capacity"], [*ROW, "1000 lb", "9000 lb"]]), "Which holds"),
        (as_csv([[*FLAT[:-1], "Shear (lb)"], ROW]), "seismic or wind"),
        (as_csv([[*FLAT[:-1], "Seismic"], ROW]), "no unit"),
        (as_csv([[*FLAT[:-1], "Seismic (LRFD, lb)"], ROW]), "force_level"),
        (as_csv([[*FLAT, "Seismic (kips)"], [*ROW, "9"]]), "Which holds"),
        (as_csv([FLAT, [*ROW[:-1], "2", "500"]]), "more cells"),
        (as_csv([FLAT, ROW, ["", *ROW[1:]]]), "no mark"),
        (as_csv([FLAT, ROW, ["B-2"]]), "No height"),
        (as_csv([FLAT]), "no rows"),
        (as_csv(WALLS), "no wall type 'W6'"),
        (as_csv([FLAT]) + b'A,"15/32 OSB\n', "cannot be split"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_table_that_would_lose_an_input_does_not_pass(write, content, cause):
    assert cause in str(doubts(write("f.csv", content), SETTINGS))


@pytest.mark.parametrize(("typed", "decimal", "pounds"), [("1,250 k", "comma", 1250), ("3,750#", "point", 3750)])
def test_a_capacity_in_the_hold_down_column_is_read_like_any_number(write, typed, decimal, pounds):
    content = as_csv([[*FLAT, "Hold-down"], [*ROW, typed]], ";")
    (hold_down,) = shearcheck.load(write("f.csv", content), SETTINGS, decimal=decimal).hold_downs.values()
    assert hold_down.capacity == pounds


@pytest.mark.parametrize(
    ("hold_down", "anchor", "expected"),
    [
        ("", "", (7000, True, False)),
        ("hd 8", "", (7000, True, False)),
        ("HD2", "", (None, True, False)),
        ("2000 lb", "", (2000, True, False)),
        ("", "16d common @ 12", (7000, False, True)),
        ("", "screws @ 12", (7000, False, False)),
    ],
)
def test_a_wall_that_names_its_own_hardware_takes_none_of_its_types(write, hold_down, anchor, expected):
    rows = [
        ["Mark", "Sheathing", "Nailing", "Hold-down", "Hold-down capacity", "Anchor"],
        ["T", "15/32 OSB", "8d @ 4/12", "HD8", "7000 lb", "5/8 @ 16"],
        ["Wall", "Type", "Height (ft)", "Length (ft)", "Seismic (lb)", "Hold-down", "Anchor"],
        ["A", "T", "8", "10", "2500", hold_down, anchor],
    ]
    project = shearcheck.load(write("f.csv", as_csv(rows)), SETTINGS)
    wall = project.elements[-1][1]
    capacity = next((project.hold_downs[name].capacity for name in wall.hold_down if name in project.hold_downs), None)
    assert (capacity, bool(wall.sill_plate), bool(wall.sole_plate)) == expected


def test_a_hold_down_movement_with_no_capacity_is_listed_as_unread(write):
    content = as_csv([[*FLAT, "Hold-down", "Hold-down deflection (in)"], [*ROW, "HD2", "0.1"]])
    readings = shearcheck.load(write("f.csv", content), SETTINGS).readings
    assert "0.1 in" in [reading.typed for reading in readings if not reading.meaning]


@pytest.mark.parametrize("heading", ["Remarks", "Straps", "Clips", "Level", "Detail", "Special inspection", "Weight"])
def test_an_ordinary_extra_column_raises_no_question(write, heading):
    project = shearcheck.load(write("f.csv", as_csv([[*FLAT, heading], [*ROW, "typ."]])), SETTINGS)
    assert project.questions == []
    assert "typ." in [reading.typed for reading in project.readings]


def test_the_report_shows_how_cells_and_notes_were_read(cli, write):
    rows = [[*FLAT, "Clips"], [*ROW, "A35"], ["1. Studs are hem-fir."], ["2. Glue the panels."]]
    page = cli("check", write("f.csv", as_csv(rows)), SETTINGS, "--format", "md").out
    asked, read = page.split("## Questions about the schedule")[1].split("## How the schedule was read")
    assert "Not checked: shear clips" in page
    assert "Glue the panels" in asked
    assert "| 8d \\@ 4/12 | nail size = 8d; edge spacing = 4 in; field spacing = 12 in" in read
    assert "| Studs are hem-fir. | species = HF (For A.)" in read.replace("\\", "")


def test_a_sill_connection_that_no_rule_checks_stays_open(write):
    content = as_csv([[*FLAT, "Sill connection"], [*ROW, '1/2" screws @ 8"']])
    wall = shearcheck.check(shearcheck.load(write("f.csv", content), SETTINGS))["A"]
    assert {c.status for c in wall.checks if c.id == "sill-anchors"} == {"open"}


def test_one_bad_cell_costs_one_row(write):
    rows = [[*FLAT, "Above"], ROW, ["B", *ROW[1:5], "ten", "900"], ["C", *ROW[1:], "B"]]
    result = shearcheck.check(shearcheck.load(write("f.csv", as_csv(rows)), SETTINGS))
    shears = {e.id: [c.status for c in e.checks if c.id == "shear"] for e in result.elements}
    assert shears == {"A": ["pass"], "C": ["pass"], "B": []}
    assert [question.elements for question in result.project.questions] == [["B"], ["C"]]
    assert "assembly" not in shearcheck.render(result, "text").split("Questions")[1].split("Inputs that")[0]


def test_forces_with_no_level_are_a_question_and_types_need_none(write):
    flags = {"code": "sdpws-2021", "sdc": "D", "species": "DF-L", "framing_spacing": "16 in"}
    result = shearcheck.check(shearcheck.load(write("f.csv", as_csv([*TYPES, [], *WALLS])), settings=flags))
    (question,) = result.project.questions
    assert "--force-level" in question.ask
    assert [result[name].status for name in ("W6", "W4", "1-A", "1-B")] == ["pass", "fail", "open", "open"]


def test_what_a_schedule_lacks_is_one_correction(cli, write):
    flags = ["--code", "sdpws-2021", "--sdc", "D", "--report", "corrections", "--format", "json"]
    found = json.loads(cli("check", "examples/schedule/types.csv", *flags, "--framing-spacing", "16 in").out)
    assert [(item["check"], item["elements"]) for item in found["corrections"]] == [("species", ["W6", "W4", "W3"])]
    again = cli(
        "check", "examples/schedule/types.csv", SETTINGS, *flags, "--previous", write("a.json", json.dumps(found))
    )
    assert ("species", "resolved") in [(item["check"], item["state"]) for item in json.loads(again.out)["corrections"]]


def test_a_thin_panel_is_not_failed_for_a_stud_spacing_that_is_not_given(write):
    # 7/16 in takes the 15/32 in value, 730 / 2.8 = 261 plf, only on studs at 16 in; else 670 / 2.8 = 239 plf.
    rows = [
        ["Mark", "Sheathing", "Nailing", "Allowable shear"],
        *([m, "7/16 OSB blocked", "8d @ 6/6", v] for m, v in (("A", 260), ("B", 300))),
    ]
    result = shearcheck.check(
        shearcheck.load(write("f.csv", as_csv(rows)), settings={"species": "DF-L", "sdc": "C"}), "sdpws-2021"
    )
    assert [element.status for element in result.elements] == ["open", "fail"]


def test_a_type_schedule_is_checked_alone_with_flags(cli):
    flags = [
        "--code",
        "sdpws-2021",
        "--force-level",
        "asd",
        "--sdc",
        "D",
        "--species",
        "DF-L",
        "--framing-spacing",
        "16in",
    ]
    ran = cli("check", "examples/schedule/types.csv", *flags)
    assert (ran.status, "1 of 3 fails: W4" in ran.out) == (1, True)


def test_convert_keeps_the_design(cli):
    assert cli("convert", *sorted(EXAMPLE.iterdir()), "-o", "p.toml").status == 0
    assert design_changes(CLEAN, shearcheck.load("p.toml")) == []


def test_the_starter_workbook_has_drop_downs_and_every_kind_of_element(cli):
    cli("init", "p.xlsx")
    result = shearcheck.check("p.xlsx")
    assert result.status == "pass"
    assert {getattr(e.model, "type", e.kind) for e in result.elements} == {
        "segmented",
        "perforated",
        "ftao",
        "diaphragm",
        "wall_type",
    }
    assert all(sheet.data_validations.count for sheet in openpyxl.load_workbook("p.xlsx"))


def test_a_workbook_that_is_damaged_or_unpacks_too_large_is_refused(write):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 100_000_001)
    far = openpyxl.Workbook()
    far.active["A1048576"], sparse = "x", io.BytesIO()
    far.save(sparse)
    for content, cause in (
        (packed.getvalue(), "unpacks to more"),
        (b"PK junk", "not a workbook"),
        (sparse.getvalue(), "at most"),
    ):
        with pytest.raises(shearcheck.InputError, match=cause):
            shearcheck.load(write("b.xlsx", content))
