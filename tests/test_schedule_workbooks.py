"""Workbooks are read as they are displayed."""

import io
import zipfile

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

import shearcheck
from schedules import as_workbook, built, read

HEADINGS = ["Wall", "Sheathing", "Nailing", "Height (ft)", "Length (ft)", "Seismic (lb)", "Wind (lb)"]
ROWS = [HEADINGS, ["A", "15/32 OSB", "8d @ 4/12", 9, 4, 900, 800], ["B", "15/32 OSB", "8d @ 4/12", 9, 6, 700, 600]]
NOTE = ["2. Studs are hem-fir."]


def read_workbook(change=None, merges=(), rows=ROWS):
    return read(as_workbook(merges, change, Walls=rows), "s.xlsx")


def set_attributes(address, **attributes):
    return lambda sheet: [setattr(sheet[address], name, value) for name, value in attributes.items()]


def make_rich_text(text, styled, **font):
    return CellRichText(text, TextBlock(InlineFont(**font), styled))


def test_a_superscript_number_is_a_footnote():
    (wall,) = built(
        read_workbook(
            set_attributes("E2", value=make_rich_text("4", "2", vertAlign="superscript")), rows=[*ROWS, NOTE]
        ),
        "A",
    )
    assert (wall["segments"], wall["species"]) == (["4 ft"], "HF")


def test_struck_text_is_excluded_and_listed():
    project = read_workbook(set_attributes("B2", value=make_rich_text("15/32 OSB ", "BOTH SIDES", strike=True)))
    assert built(project, "A")[0]["sides"] == 1
    assert [reading.typed for reading in project.readings if not reading.meaning] == ["BOTH SIDES"]


def test_a_struck_row_is_excluded_and_a_struck_force_is_a_question():
    project = read_workbook(lambda sheet: [setattr(cell, "font", Font(strike=True)) for cell in sheet[3]])
    assert ([wall.id for _, wall in project.elements], project.questions) == (["A"], [])
    assert "struck out" in read_workbook(set_attributes("F2", font=Font(strike=True))).questions[0].ask


@pytest.mark.parametrize(
    "hide",
    [
        lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True),
        lambda sheet: setattr(sheet.column_dimensions["F"], "hidden", True),
        lambda sheet: setattr(sheet.parent.copy_worksheet(sheet), "sheet_state", "hidden"),
    ],
    ids=["row", "column", "sheet"],
)
def test_hidden_content_is_a_question(hide):
    assert ["hidden" in question.ask for question in read_workbook(hide).questions] == [True]


@pytest.mark.parametrize(
    ("value", "number_format", "pounds"),
    [(9, "0.0 k", 9000), (9000, '0.0,"k"', 9000), (300, '0" plf ASD"', 1200), (900.4, "#,##0_);[Red](#,##0)", 900.4)],
)
def test_a_number_format_gives_its_unit_and_scale(value, number_format, pounds):
    project = read_workbook(set_attributes("F2", value=value, number_format=number_format))
    assert project.elements[0][1].seismic == pytest.approx(pounds)


@pytest.mark.parametrize("number_format", ["0.0,", ";;;", "[>99]0,;0", "0%", '0" x 2"', "d-mmm"])
def test_a_format_that_shows_another_number_makes_the_row_unreadable(number_format):
    project = read_workbook(set_attributes("F2", number_format=number_format))
    assert [(kind, element.id) for kind, element in project.elements] == [("wall", "B"), ("row", "A")]


def test_a_merge_applies_to_columns_of_one_kind_only():
    assert [read_workbook(merges=["F2:G2"]).elements[0][1].wind] == [900]
    assert "merged" in read_workbook(merges=["E2:F2"]).questions[0].ask


def replace_in_parts(content, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return out.getvalue()


def test_a_formula_is_trusted_only_if_a_spreadsheet_calculated_it():
    content = as_workbook(change=set_attributes("F2", value="=100*E2"), Walls=ROWS)
    stored = replace_in_parts(replace_in_parts(content, b"</f><v />", b"</f><v>0</v>"), b"</f><v/>", b"</f><v>0</v>")
    assert "no stored value" in read(stored, "s.xlsx").questions[0].ask
    calculated = replace_in_parts(replace_in_parts(stored, b"<v>0</v>", b"<v>400</v>"), b' fullCalcOnLoad="1"', b"")
    assert built(read(calculated, "s.xlsx"), "A")[0]["seismic"] == "400 lb"


def test_a_stray_format_in_the_last_row_refuses_nothing():
    assert len(read_workbook(set_attributes("XFD1048576", font=Font(bold=True))).elements) == 2


def test_a_comment_is_a_note_on_its_row():
    project = read_workbook(set_attributes("B2", comment=Comment("Unblocked.", "Office")))
    assert [built(project, name)[0].get("blocked") for name in "AB"] == [False, None]


def make_xls():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Walls", cell_overwrite_ok=True)
    for r, row in enumerate([*ROWS, NOTE]):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.write_rich_text(1, 4, ["4", ("2", xlwt.easyfont("escapement superscript"))])
    sheet.write_rich_text(1, 1, ["15/32 OSB ", ("BOTH SIDES", xlwt.easyfont("struck_out on"))])
    sheet.write(1, 5, 0.9, xlwt.easyxf(num_format_str='0.0" k"'))
    sheet.row(2).hidden = True
    book.save(out)
    return out.getvalue()


def make_ods():
    def make_row(cells, attributes=""):
        return (
            "<t:table-row "
            f"{attributes}>{''.join(c if str(c).startswith('<t:') else make_text_cell(c) for c in cells)}</t:table-row>"
        )

    def make_text_cell(inner):
        return f'<t:table-cell o:value-type="string"><x:p>{inner}</x:p></t:table-cell>'

    force = '<t:table-cell o:value-type="float" o:value="0.9"><x:p>0.9 k</x:p></t:table-cell>'
    first = [
        "A",
        '15/32 OSB <x:span x:style-name="out">BOTH SIDES</x:span>',
        "8d @ 4/12",
        9,
        '4<x:span x:style-name="up">2</x:span>',
        force,
        800,
    ]
    styles = '<s:style s:name="up"><s:text-properties s:text-position="super 58%"/></s:style>'
    styles += '<s:style s:name="out"><s:text-properties s:text-line-through-style="solid"/></s:style>'
    rows = make_row(HEADINGS) + make_row(first) + make_row(ROWS[2], 't:visibility="collapse"') + make_row(NOTE)
    rows += make_row(['<t:table-cell t:number-columns-repeated="1024"/>'], 't:number-rows-repeated="1048000"')
    namespaces = " ".join(
        f'xmlns:{p}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for p, n in zip("otxs", ("office", "table", "text", "style"), strict=True)
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        body = f'<o:body><o:spreadsheet><t:table t:name="Walls">{rows}</t:table></o:spreadsheet></o:body>'
        archive.writestr("content.xml", f"<o:document-content {namespaces}>{styles}{body}</o:document-content>")
    return out.getvalue()


@pytest.mark.parametrize(("name", "make"), [("s.xls", make_xls), ("s.ods", make_ods)])
def test_other_formats_are_read_in_the_same_way(name, make):
    project = read(make(), name)
    ((_, wall),) = project.elements
    assert (wall.segments, wall.seismic, wall.opposite_face) == ([4], 900, None)
    assert built(project, "A")[0]["species"] == "HF"
    assert ["hidden" in question.ask for question in project.questions] == [True]
    with pytest.raises(shearcheck.InputError, match="not a workbook"):
        read(make()[:300], name)


def test_a_directory_run_names_each_file_that_it_skips(cli, write, folder):
    write("job/walls.xls", make_xls())
    write("job/scan.png", b"x")
    ran = cli("check", "job", "--code", "sdpws-2021", "--force-level", "asd")
    assert ("Skipped scan.png" in ran.err, "walls.xls" in ran.err) == (True, True)
    assert "scan.png" in (folder / "job/shearcheck-reports/index.html").read_text("utf-8")
