"""Conditional, inherited and number formats change what is read, in the same way in .xlsx, .xls and .ods."""

import io
import struct
import zipfile
from xml.sax.saxutils import quoteattr

import pytest
import xlwt
from openpyxl.comments import Comment
from openpyxl.formatting.rule import CellIsRule, FormulaRule, Rule
from openpyxl.styles import Font, NamedStyle
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

import shearcheck
from schedules import as_workbook, read
from shearcheck.readers.loader import read_sheets
from shearcheck.readers.spreadsheets.conditions import evaluate_condition

ROWS = [["keep", 100], ["drop", 400]]
STRIKE = Font(strike=True)


def get_texts(sheet):
    """Return the rows of `sheet` as strings, with strikethrough text after a tilde."""
    return [[cell.text + (f"~{cell.struck_text}" if cell.struck_text else "") for cell in row] for row in sheet.rows]


def get_question_texts(sheet):
    return [text for text, _ in sheet.strays]


def read_xlsx(change=None, rows=ROWS, replacements=()):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_workbook((), change, Walls=rows))) as source,
        zipfile.ZipFile(output, "w") as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            for old, new in replacements:
                content = content.replace(old.encode(), new.encode())
            target.writestr(name, content)
    return read_sheets("s.xlsx", output.getvalue())[-1]


def add_rules(cell_range, *rules):
    return lambda sheet: [sheet.conditional_formatting.add(cell_range, rule) for rule in rules]


def read_xls(rows=ROWS, number_format="General", records=b""):
    """`records` are inserted before the end of the worksheet."""
    book = xlwt.Workbook()
    sheet, style = book.add_sheet("Walls"), xlwt.easyxf(num_format_str=number_format)
    for row_index, row in enumerate(rows):
        for column_index, value in enumerate(row):
            sheet.write(row_index, column_index, value, style)
    stream = book.get_biff_data()
    return read_sheets("s.xls", stream[:-4] + records + stream[-4:])[0]


def make_record(kind, data):
    return struct.pack("<HH", kind, len(data)) + data


def make_strike_records(area, kind, comparison, tokens):
    """Return CONDFMT and CF records ([MS-XLS] 2.4.56, 2.4.42). `area` is top, bottom, left and right."""
    bounds = struct.pack("<4H", *area)
    font = bytes(68) + struct.pack("<I16xI", 0x80, 0x02) + bytes(26)
    rule = struct.pack("<BBHHIH", kind, comparison, len(tokens), 0, 1 << 26, 0) + font + tokens
    return make_record(0x1B0, struct.pack("<HH", 1, 0) + bounds + b"\1\0" + bounds) + make_record(0x1B1, rule)


def read_ods(table, styles=""):
    prefixes = ["office", "table", "text", "style", "number", "calcext"]
    namespaces = " ".join(f'xmlns:{prefix}="urn:test:{prefix}"' for prefix in prefixes)
    styles += (
        '<style:style style:name="Struck_20_out" style:display-name="Struck out" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid" style:text-line-through-type="single"/>'
        "</style:style>"
    )
    body = f'<office:spreadsheet><table:table table:name="Walls">{table}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml", f"<office:document-content {namespaces}>{styles}{body}</office:document-content>"
        )
    return read_sheets("s.ods", output.getvalue())[0]


def make_ods_row(values, cell_attributes="", row_attributes=""):
    """Numbers get no paragraph."""
    cells = (
        f'<table:table-cell {cell_attributes} office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        if isinstance(value, str)
        else f'<table:table-cell {cell_attributes} office:value-type="float" office:value="{value}"/>'
        for value in values
    )
    return f"<table:table-row {row_attributes}>{''.join(cells)}</table:table-row>"


def make_ods_style(name, attributes="", content=""):
    return f'<style:style style:name="{name}" style:family="table-cell" {attributes}>{content}</style:style>'


def read_ods_with_condition(condition):
    rule = f'calcext:apply-style-name="Struck out" calcext:value={quoteattr(condition)}'
    return read_ods(
        "".join(map(make_ods_row, ROWS))
        + "<calcext:conditional-format calcext:target-range-address=\"'My walls'.A1:'My walls'.A2\">"
        f'<calcext:condition {rule} calcext:base-cell-address="Walls.A1"/></calcext:conditional-format>'
    )


def read_ods_with_style_map(condition):
    rule = f'style:condition={quoteattr(condition)} style:apply-style-name="Struck_20_out"'
    style = make_ods_style("ce1", content=f'<style:map {rule} style:base-cell-address="Walls.A1"/>')
    column = '<table:table-column table:default-cell-style-name="ce1"/>'
    return read_ods(column + "".join(map(make_ods_row, ROWS)), style)


X14_RULE = (
    '<extLst><ext xmlns:x="urn:test:x14"><x:conditionalFormatting><x:cfRule type="expression" priority="1">'
    "<x:f>B1>300</x:f><x:dxf><font><strike/></font></x:dxf></x:cfRule><x:sqref>A1:A2</x:sqref>"
    "</x:conditionalFormatting></ext></extLst></worksheet>"
)
# PtgRefN to column B of the same row, PtgInt 300, PtgGt.
B_OVER_300 = struct.pack("<BHHBHB", 0x4C, 0, 0x8001, 0x1E, 300, 0x0D)
STRUCK_BY_CONDITION = {
    "xlsx formula": lambda: read_xlsx(add_rules("A1:A2", FormulaRule(["$B1>300"], font=STRIKE))),
    "xlsx value": lambda: read_xlsx(add_rules("A1:A1048576", CellIsRule("equal", ['"DROP"'], font=STRIKE))),
    "xlsx extension": lambda: read_xlsx(replacements=[("</worksheet>", X14_RULE)]),
    "xls formula": lambda: read_xls(records=make_strike_records((0, 1, 0, 0), 2, 0, B_OVER_300)),
    "xls value": lambda: read_xls(records=make_strike_records((0, 1, 0, 0), 1, 3, b"\x17\4\0drop")),
    "ods formula": lambda: read_ods_with_condition("formula-is(AND([.$B1]>300;[.B1]<500))"),
    "ods value": lambda: read_ods_with_condition('!="keep"'),
    "ods text": lambda: read_ods_with_condition('contains-text("RO")'),
    "ods map formula": lambda: read_ods_with_style_map("of:is-true-formula([.$B1]>300)"),
    "ods map value": lambda: read_ods_with_style_map('cell-content()="drop"'),
}


@pytest.mark.parametrize("case", STRUCK_BY_CONDITION)
def test_a_condition_strikes_out_only_the_cells_for_which_it_holds(case):
    sheet = STRUCK_BY_CONDITION[case]()
    assert (get_texts(sheet), sheet.strays) == ([["keep", "100"], ["~drop", "400"]], [])


@pytest.mark.parametrize(
    "read_sheet",
    [
        lambda: read_xlsx(add_rules("A1:A2", FormulaRule(["COUNTIF(Other!A:A,A1)>0"], font=STRIKE))),
        lambda: read_xlsx(add_rules("A1:A2", Rule("duplicateValues", dxf=DifferentialStyle(STRIKE)))),
        lambda: read_xls(records=make_strike_records((0, 1, 0, 0), 2, 0, b"\xff")),
        lambda: read_ods_with_condition("duplicate"),
    ],
)
def test_a_condition_that_cannot_be_evaluated_is_one_question(read_sheet):
    assert get_question_texts(read_sheet()) == ["keep | drop"]


def test_an_unknown_condition_that_changes_no_text_is_no_question():
    rule = FormulaRule(["ISEVEN(ROW())"], font=Font(bold=True, strike=False))
    assert read_xlsx(add_rules("A1:B2", rule)).strays == []


@pytest.mark.parametrize(("stops", "expected"), [(True, "drop"), (False, "~drop")])
def test_an_earlier_rule_can_stop_a_later_one(stops, expected):
    rules = FormulaRule(["B1>300"], stops, Font(bold=True)), FormulaRule(["TRUE"], font=STRIKE)
    assert [row[0] for row in get_texts(read_xlsx(add_rules("A1:A2", *rules)))] == ["~keep", expected]


def test_a_condition_can_set_a_number_format():
    style = DifferentialStyle(numFmt=NumberFormat(170, '0.0,"k"'))
    rule = Rule("cellIs", operator="between", formula=["300", "500"], dxf=style)
    assert [row[1] for row in get_texts(read_xlsx(add_rules("B1:B2", rule)))] == ["100", "0.4 k"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('$A1="VOID"', True),
        ('$A$1="void"', False),
        ('AND(B1>=2*200,NOT(C1<>""))', True),
        ("OR(C1>0,B1<-1)", False),
        ("A1>1000", True),
        ('NOT(ISERROR(SEARCH("OI",A1)))', True),
        ('SEARCH("x",A1)>0', False),
        ('ISNUMBER(FIND("V",A1))', False),
        ('LEFT(A1,LEN("vo"))="vo"', True),
        ("LEN(TRIM(C1))=0", True),
        ("B1/C1>1", False),
        ('A1="B1;<>"', False),
        ('SEARCH("v*d",A1)', None),
        ("Limits!B1>1", None),
        ("TODAY()>B1", None),
        ("", None),
    ],
)
def test_a_formula_is_evaluated_as_a_spreadsheet_does(formula, expected):
    values = {(0, 0): "ok", (1, 0): "void", (1, 1): 400.0}
    assert evaluate_condition(formula, (0, 0), (1, 0), values.get) is expected


@pytest.mark.parametrize(
    "table",
    [
        make_ods_row(ROWS[1], 'table:style-name="child"'),
        make_ods_row(ROWS[1], row_attributes='table:default-cell-style-name="child"'),
        '<table:table-column table:number-columns-repeated="2" table:default-cell-style-name="child"/>'
        + make_ods_row(ROWS[1]),
    ],
    ids=["cell", "row", "column"],
)
def test_an_ods_cell_inherits_a_strikethrough_from_any_ancestor(table):
    styles = make_ods_style("child", 'style:parent-style-name="parent"')
    styles += make_ods_style("parent", 'style:parent-style-name="Struck_20_out"')
    assert get_texts(read_ods(table, styles)) == [["~drop", "~400"]]


def test_an_ods_style_can_cancel_an_inherited_strikethrough():
    properties = '<style:text-properties style:text-line-through-style="none"/>'
    style = make_ods_style("child", 'style:parent-style-name="Struck_20_out"', properties)
    assert get_texts(read_ods(make_ods_row(ROWS[0], 'table:style-name="child"'), style)) == [["keep", "100"]]


def test_an_xlsx_cell_is_struck_by_its_named_style():
    sheet = read_xlsx(lambda sheet: setattr(sheet["A2"], "style", NamedStyle("Void", STRIKE)))
    assert (get_texts(sheet)[1][0], sheet.strays) == ("~drop", [])


def override_named_style(sheet):
    sheet["A2"].style = NamedStyle("Void", STRIKE)
    sheet["A2"].font = Font()


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[2], "font", STRIKE), "drop | 400"),
        (lambda sheet: setattr(sheet.column_dimensions["A"], "font", STRIKE), "keep | drop"),
        (override_named_style, "drop"),
    ],
)
def test_an_xlsx_strikethrough_that_only_some_spreadsheets_inherit_is_a_question(change, expected):
    assert get_question_texts(read_xlsx(change)) == [expected]


@pytest.mark.parametrize(
    ("value", "code", "expected", "hidden"),
    [
        ("OSB", '@" EACH SIDE"', "OSB EACH SIDE", []),
        ("OSB", '0;0;0;"NO "@', "NO OSB", []),
        ("OSB", '0" lb"', "OSB", []),
        ("OSB", ";;;", "", ["OSB"]),
        ("OSB", ';;;"VOID"', "VOID", ["OSB"]),
        (1500, '[>=1000]0.0,"k";0" lb"', "1.5 k", []),
        (900, '[>=1000]0.0,"k";0" lb"', "900 lb", []),
        (-900, '0" lb";(0" plf")', "-900 plf", []),
        (0, '0;-0;"N/A"', "N/A", []),
        (1, '"YES";;"NO"', "YES", []),
        (8, '0"d"', "8d", []),
    ],
)
def test_a_format_code_gives_the_displayed_text(value, code, expected, hidden):
    rows = [[value, "end"]]
    for sheet in read_xlsx(lambda sheet: setattr(sheet["A1"], "number_format", code), rows), read_xls([[value]], code):
        assert ([*get_texts(sheet), [""]][0][0], get_question_texts(sheet)) == (expected, hidden)


@pytest.mark.parametrize(
    ("value", "kind", "content", "expected", "hidden"),
    [
        (9000, "number", '<number:number number:display-factor="1000"/><number:text>k</number:text>', "9 k", []),
        (
            5,
            "number",
            '<number:number/><style:map style:condition="value()>4" style:apply-style-name="P"/>',
            "5 ft",
            [],
        ),
        (3, "number", '<number:number/><style:map style:condition="value()>4" style:apply-style-name="P"/>', "3", []),
        ("OSB", "text", "<number:text-content/><number:text> EACH SIDE</number:text>", "OSB EACH SIDE", []),
        ("OSB", "text", "<number:text/>", "", ["OSB"]),
    ],
)
def test_an_ods_data_style_gives_the_displayed_text(value, kind, content, expected, hidden):
    styles = f'<number:{kind}-style style:name="N">{content}</number:{kind}-style>'
    styles += '<number:number-style style:name="P"><number:number/><number:text>ft</number:text></number:number-style>'
    sheet = read_ods(
        make_ods_row([value], 'table:style-name="ce1"'), styles + make_ods_style("ce1", 'style:data-style-name="N"')
    )
    assert ([*get_texts(sheet), [""]][0][0], get_question_texts(sheet)) == (expected, hidden)


@pytest.mark.parametrize(
    ("attributes", "expected", "has_fault"),
    [
        ('office:value-type="float" office:value="900"', "900", False),
        ('office:value-type="percentage" office:value="0.5"', "50%", False),
        ('office:value-type="boolean" office:boolean-value="false"', "False", False),
        ('office:value-type="string" office:string-value="OSB"', "OSB", False),
        ('office:value-type="date" office:date-value="2026-07-16"', "2026-07-16", True),
        ('office:value-type="float" office:value="0" table:formula="of:=1+1"', "of:=1+1", True),
    ],
)
def test_an_ods_value_needs_no_paragraph(attributes, expected, has_fault):
    ((cell,),) = read_ods(f"<table:table-row><table:table-cell {attributes}/></table:table-row>").rows
    assert (cell.text, bool(cell.error)) == (expected, has_fault)


def test_a_strict_workbook_is_read_with_its_formats_and_comments():
    def change(sheet):
        sheet["A2"].font, sheet["A1"].comment = STRIKE, Comment("Unblocked.", "Office")

    replacements = [
        ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"),
        ("schemas.openxmlformats.org/officeDocument/2006/", "purl.oclc.org/ooxml/officeDocument/"),
    ]
    sheet = read_xlsx(change, replacements=replacements)
    assert (get_texts(sheet), sheet.asides[0].text) == ([["keep", "100"], ["~drop", "400"]], "Unblocked.")


def test_escapes_are_decoded_and_accents_composed():
    rows = [["15/32_x000D_\nOSB", "Cafe\u0301"]]
    csv_sheet = read_sheets("s.csv", '"15/32_x000D_\nOSB",Cafe\u0301'.encode())[0]
    for sheet in read_xlsx(rows=rows), read_xls(rows), read_ods(make_ods_row(rows[0])), csv_sheet:
        assert get_texts(sheet) == [["15/32\nOSB", "Caf\u00e9"]]
    assert get_texts(read_xlsx(rows=[["8d_x0009_nails _xD83D_"]])) == [["8d nails \ufffd"]]


def test_a_page_footer_loses_its_codes_but_no_word():
    codes = '&L&BStuds && plates&R&"Arial"&8S-2'.replace("&", "&amp;")
    footer = f"<headerFooter><oddFooter>{codes}</oddFooter></headerFooter>"
    assert read_xlsx(replacements=[("</worksheet>", f"{footer}</worksheet>")]).margins == ["Studs & plates", "S-2"]


def test_an_xls_text_box_is_a_note_on_the_whole_sheet():
    records = make_record(0x5D, struct.pack("<5H16x", 0x15, 18, 6, 1, 0))
    records += make_record(0x1B6, struct.pack("<10xHH4x", 10, 0)) + make_record(0x3C, b"\0Unblocked.")
    assert [(aside.text, aside.position) for aside in read_xls(records=records).asides] == [("Unblocked.", (-1, -1))]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (None, "pass"),
        (add_rules("E2", FormulaRule(["D2>300"], font=STRIKE)), "fail"),
        (add_rules("E2", FormulaRule(["D2>500"], font=STRIKE)), "pass"),
        (add_rules("E2", FormulaRule(["TODAY()>1"], font=STRIKE)), "open"),
        (lambda sheet: setattr(sheet["E2"], "number_format", ";;;"), "fail"),
    ],
)
def test_a_second_face_counts_only_if_it_is_displayed(change, expected):
    # SDPWS Table 4.3A gives one face 730 plf nominal, or 261 plf for ASD seismic design.
    rows = [["Mark", "Sheathing", "Nailing", "Seismic capacity (plf)", "Remarks"]]
    rows += [["SW1", "15/32 OSB", "8d @ 6/12", 350, "BOTH SIDES"], ["1. Block all panel edges."]]
    project = read(as_workbook((), change, Types=rows), "s.xlsx", sdc="C", species="DF-L", framing_spacing="16 in")
    assert shearcheck.check(project).status == expected
