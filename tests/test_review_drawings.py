"""The review page with a PDF drawing set."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from drawings import NOTES, TYPES, Page, changed, pdf
from pages import download, paste, tab_to, wait_until_idle
from shearcheck.web.app import create_app

# With 8d nails at 4 in, SDPWS 2021 gives 1,065 / 2.8 = 380 plf.
OVERSTATED = changed(2, 4, "490")


def build_set(rows=OVERSTATED, **options):
    cover, sheet = Page("S-001"), Page("S-501")
    cover.lines(60, 80, ["GENERAL NOTES", "1. ALL WORK SHALL CONFORM TO THE BUILDING CODE."])
    table = sheet.schedule(rows, **options)
    return pdf(cover, sheet), table


def build_scan():
    sheet = Page(None)
    sheet.picture((0, 0, *sheet.size))
    return pdf(sheet)


def add_pdf(page, content, name="plans.pdf"):
    file = {"name": name, "mimeType": "application/pdf", "buffer": content}
    page.get_by_label("Open or add files").set_input_files(file)


def start_review(page, content):
    page.goto("/review")
    page.get_by_label("Seismic category").select_option("C")
    add_pdf(page, content)


def test_the_files_page_takes_a_drawing_set():
    form = {"files": (io.BytesIO(build_set()[0]), "plans.pdf"), "code": "sdpws-2021", "seismic_design_category": "C"}
    assert "1 of 3 fails: SW2" in create_app().test_client().post("/files/report", data=form).text


def test_a_drawing_set_becomes_a_letter_with_nothing_typed(page, tmp_path):
    content, table = build_set()
    start_review(page, content)
    expect(page.locator("#verdict")).to_contain_text("1 of 3 fails: SW2")
    page.get_by_role("button", name=re.compile("1. FAIL")).click()
    expect(page.locator("#grid .marked textarea")).to_have_value("490")
    mark, picture = (page.locator(name).bounding_box() for name in ("#marks span", "#picture"))
    last_column = (table.xs[4] - table.left) / (table.right - table.left)
    assert abs((mark["x"] - picture["x"]) / picture["width"] - last_column) < 0.03
    letter = zipfile.ZipFile(download(page, "Download letter", tmp_path / "letter.docx")).read("word/document.xml")
    assert b"490 plf" in letter
    assert b"S-501" in letter
    page.reload()
    expect(page.locator("#picture")).to_be_visible()
    add_pdf(page, build_set(TYPES)[0], "revised.pdf")
    page.get_by_role("button", name="The resubmittal").click()
    expect(page.locator("#findings")).to_contain_text(re.compile(r"1\. RESOLVED.*SW2"))


@pytest.mark.parametrize("button", ["Remove table", "Draw a box"])
def test_a_box_is_drawn_with_the_mouse_and_its_table_is_read_once(page, button):
    content, table = build_set()
    start_review(page, content)
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator("#page option:checked")).to_contain_text("S-501")
    expect(page.locator("#page-picture")).to_have_attribute("src", re.compile("data:"))
    page.locator("#page-picture").evaluate("picture => picture.decode()")
    frame = page.locator("#page-picture").bounding_box()
    scale = frame["width"] / 1224
    page.mouse.move(frame["x"] + 40 * scale, frame["y"] + 50 * scale)
    page.mouse.down()
    page.mouse.move(frame["x"] + (table.right + 20) * scale, frame["y"] + (table.bottom + 60) * scale)
    page.mouse.up()
    expect(page.get_by_label("Row 1, column A")).to_be_focused()
    expect(page.locator("#verdict")).to_contain_text("1 of 3 fails: SW2")


def test_a_scan_is_said_to_be_one_and_is_typed_beside_its_picture_by_keyboard(page):
    start_review(page, build_scan())
    expect(page.locator("#problems")).to_contain_text("No schedule was found")
    wait_until_idle(page)
    tab_to(page, page.locator("#page-frame"))
    for key in ("ArrowLeft", "Shift+ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#picture")).to_be_visible()
    expect(page.get_by_label("Row 1, column A")).to_be_focused()
    expect(page.locator("#verdict")).to_contain_text("NOT CHECKED")
    rows = [*OVERSTATED, *([note] for note in NOTES)]
    paste(page.get_by_label("Row 1, column A"), "".join("\t".join(row) + "\r\n" for row in rows))
    expect(page.locator("#verdict")).to_contain_text("1 of 3 fails: SW2")
