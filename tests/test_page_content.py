"""`load_page_content` returns the words that a person sees on a page, whatever draws them."""

import io
import zlib

import pypdf
import pytest

from drawings import ADVANCE, NOTES, TITLE, TYPES, Page, pdf
from shearcheck.readers.pdf.page_content import load_page_content
from shearcheck.readers.pdf.pdfium import close_document, open_document, open_page
from shearcheck.readers.pdf.phrases import group_lines
from shearcheck.readers.pdf.words import WordOrigin

STEP = 8 * ADVANCE
SHX = "AutoCAD SHX Text"


def load_content(page, **options):
    document = open_document("plans.pdf", page if isinstance(page, bytes) else pdf(page, **options))
    try:
        with open_page("plans.pdf", document, 0) as opened:
            return load_page_content(opened, "plans.pdf")
    finally:
        close_document(document)


def get_texts(content):
    return [phrase.text for line in group_lines(content.phrases) for phrase in line]


def get_hidden_texts(content):
    return [phrase.text for phrase, _ in content.hidden]


def draw_hatch(page):
    for x in range(80, 300, 2):
        page.line((x, 80), (x + 30, 120))


def add_shx_comment(page, x, y, *lines):
    """Draw `lines` as strokes 6 points high, and add the comment that AutoCAD writes for them."""
    for index, line in enumerate(lines):
        page.strokes(x, y + 10 * index, len(line))
    box = (x - 2, y - 9, x + 6 * max(map(len, lines)), y + 10 * len(lines) - 7)
    page.annotate("Square", box, " ".join(lines), SHX)


@pytest.mark.parametrize("kind", ["FreeText", "Stamp", "Widget"])
@pytest.mark.parametrize(("rotate", "origin"), [(0, (0, 0)), (90, (0, 0)), (270, (-300, 120))])
def test_annotation_appearance_gives_words_and_ruling_lines(kind, rotate, origin):
    page = Page("", rotate=rotate, origin=origin)
    table = page.annotate(kind, (50, 50, 600, 260)).schedule()
    content = load_content(page)
    assert get_texts(content) == [TITLE, *(text for row in TYPES for text in row), *NOTES]
    assert {word.origin for phrase in content.phrases for word in phrase.words} == {WordOrigin.ANNOTATION}
    assert [line.position for line in content.ruling.horizontal.lines] == pytest.approx(table.ys, abs=0.1)
    assert content.annotations == []


def test_page_with_inherited_resources_keeps_its_text_beside_an_annotation():
    page = Page("")
    page.text(100, 100, "PAGE")
    page.annotate("FreeText", (90, 110, 200, 130)).text(100, 120, "NOTE")
    writer, output = pypdf.PdfWriter(clone_from=io.BytesIO(pdf(page))), io.BytesIO()
    for key in ("/Resources", "/MediaBox", "/CropBox"):
        writer.root_object["/Pages"][pypdf.generic.NameObject(key)] = writer.pages[0].pop(key)
    writer.write(output)
    origins = {phrase.text: phrase.main_word.origin for phrase in load_content(output.getvalue()).phrases}
    assert origins == {"PAGE": WordOrigin.PAGE_TEXT, "NOTE": WordOrigin.ANNOTATION}


@pytest.mark.parametrize("entries", ["/F 2", "/F 32", "/OC {layer}"])
def test_annotation_that_is_not_displayed_is_ignored(entries):
    page = Page("")
    draw_hatch(page)
    page.annotate("FreeText", (90, 90, 200, 110), "BOTH SIDES", entries=entries).text(100, 100, "BOTH SIDES")
    content = load_content(page)
    assert (content.phrases, content.annotations) == ([], [])


def test_annotation_on_a_layer_that_is_on_is_read():
    page = Page("")
    page.annotate("FreeText", (90, 90, 200, 110), entries="/OC {layer}").text(100, 100, "BOTH SIDES")
    assert get_texts(load_content(pdf(page).replace(b"/OFF [", b"/ON  ["))) == ["BOTH SIDES"]


def test_colored_annotations_are_markup():
    page = Page("")
    page.annotate("FreeText", (90, 90, 200, 110)).text(100, 100, "BLACK")
    page.annotate("FreeText", (90, 90, 200, 110)).text(100 + 6 * STEP, 100, "RED", state="1 0 0 rg")
    page.annotate("Line", (90, 190, 210, 210)).line((100, 200), (200, 200))
    page.annotate("Line", (90, 290, 210, 310)).raw("1 0 0 RG 100 300 m 200 300 l S")
    content = load_content(page)
    assert {phrase.text: phrase.is_markup for phrase in content.phrases} == {"BLACK": False, "RED": True}
    assert [(annotation.box[1], annotation.is_markup) for annotation in content.annotations] == [(290, True)]


def test_stamp_without_text_stays_unread_and_gives_its_strokes():
    page = Page("")
    page.annotate("Stamp", (90, 90, 200, 110)).strokes(100, 100, 9)
    content = load_content(page)
    assert ([annotation.kind for annotation in content.annotations], len(content.graphics.small_paths)) == (
        ["stamp"],
        9,
    )


@pytest.mark.parametrize("cover", ["picture", "annotation", "curved shape"])
def test_covered_text_is_replaced_by_the_text_over_it(cover):
    page, box = Page(""), (98, 91, 170, 103)
    page.text(100, 100, '8d @ 2" O.C.')
    top = page.annotate("FreeText", box) if cover == "annotation" else page
    if cover == "picture":
        page.picture(box)
    elif cover == "annotation":
        top.rect(box, grey=1)
    else:
        page.raw("q 1 g 90 85 m 120 80 150 80 180 85 c 180 110 l 90 110 l f Q")
    top.text(100, 100, '8d @ 6" O.C.')
    content = load_content(page)
    assert (get_texts(content), get_hidden_texts(content)) == (['8d @ 6" O.C.'], ['8d @ 2" O.C.'])


def test_picture_over_one_digit_marks_the_word_as_cut():
    page = Page("")
    page.text(100, 100, "SPACING 12")
    page.picture((100 + 8 * STEP, 92, 100 + 9 * STEP, 102))
    words = [word for phrase in load_content(page).phrases for word in phrase.words]
    assert [(word.text, word.is_cut) for word in words] == [("SPACING", True), ("2", True)]


def test_text_over_a_picture_is_visible():
    page = Page("")
    page.picture((90, 90, 200, 110))
    page.text(100, 100, "BOTH SIDES")
    assert get_texts(load_content(page)) == ["BOTH SIDES"]


@pytest.mark.parametrize("in_form", [False, True])
@pytest.mark.parametrize("old_text", ["BOTH SIDES", "TWO"])
def test_layer_that_is_off_is_hidden_over_hatching_and_text(in_form, old_text):
    page = Page("", in_form=in_form)
    draw_hatch(page)
    page.raw("/OC /Off BDC")
    page.text(120, 100, old_text)
    page.raw("EMC")
    page.text(120, 100, "ONE SIDE")
    content = load_content(page)
    assert (get_texts(content), get_hidden_texts(content)) == (["ONE SIDE"], [old_text])


def test_shx_comments_give_words_and_consume_their_strokes():
    page = Page("", rotate=90)
    add_shx_comment(page, 100, 100, "%%UWALL NOTES")
    add_shx_comment(page, 100, 120, '1. USE 5/8"%%C BOLTS AT ALL', "WALLS.", "2. BLOCK ALL EDGES.")
    page.strokes(500, 500, 4)
    content = load_content(page)
    title, *first_note, second_note = get_texts(content)
    assert (title, second_note) == ("WALL NOTES", "2. BLOCK ALL EDGES.")
    assert " ".join(first_note) == '1. USE 5/8"Ø BOLTS AT ALL WALLS.'
    assert [phrase.box[3] for phrase in sorted(content.phrases, key=lambda p: p.box[3])] == [100, 120, 130, 140]
    assert (content.annotations, len(content.graphics.small_paths)) == ([], 4)


def test_vertical_shx_comment():
    page = Page("")
    for y in range(200, 110, -6):
        page.line((100, y), (94, y - 2), (100, y - 4))
    page.annotate("Square", (91, 110, 103, 202), "HOLDOWN SCHEDULE", SHX)
    (phrase,) = load_content(page).phrases
    assert (phrase.text, phrase.angle) == ("HOLDOWN SCHEDULE", 270)


@pytest.mark.parametrize("obstacle", ["mask", "fraction", "superscript"])
def test_shx_comment_that_may_differ_from_its_strokes_stays_unread(obstacle):
    page, text = Page(""), 'NAIL AT 12"' if obstacle == "fraction" else "SHEAR 2601"
    page.strokes(100, 100, 8)
    page.annotate("Square", (98, 88, 162, 106), text, SHX)
    if obstacle == "mask":
        page.annotate("Square", (140, 90, 150, 104)).rect((140, 90, 150, 104), grey=1)
    else:
        page.line((150, 96), (151.5, 92), (153, 96))
    if obstacle == "fraction":
        page.line((150, 102), (151.5, 98), (153, 102))
    content = load_content(page)
    assert (content.phrases, [annotation.text for annotation in content.annotations]) == ([], [text])


def test_invisible_text_after_its_own_outlines_is_read_at_the_outlines():
    page = Page("")
    page.strokes(100, 100, 10)
    page.text(100, 100, "BLOCK EDGES", state="3 Tr")
    page.strokes(100, 200, 10)
    page.line((0, 0), (500, 0))
    page.text(100, 200, "GUESS BY OCR", state="3 Tr")
    content = load_content(page)
    assert (get_texts(content), get_hidden_texts(content)) == (["BLOCK EDGES"], ["GUESS BY OCR"])
    assert (content.phrases[0].box[2], len(content.graphics.small_paths)) == (pytest.approx(159, abs=1.5), 10)


@pytest.mark.parametrize("damage", ["", "no checksum", "truncated", "overwritten", "wrong checksum"])
def test_corrupt_content_stream_is_a_defect(damage):
    page = Page()
    page.schedule()
    writer, output = pypdf.PdfWriter(clone_from=io.BytesIO(pdf(page))), io.BytesIO()
    stream = writer.pages[0]["/Contents"]
    data = zlib.compress(stream.get_data())
    stream.set_data(
        {
            "no checksum": data[:-4],
            "truncated": data[:-60],
            "overwritten": data[:200] + bytes(40) + data[240:],
            "wrong checksum": data[:-4] + bytes(4),
        }.get(damage, data)
    )
    stream[pypdf.generic.NameObject("/Filter")] = pypdf.generic.NameObject("/FlateDecode")
    writer.write(output)
    assert len(load_content(output.getvalue()).defects) == (damage not in ("", "no checksum"))


def test_missing_content_stream_is_a_defect():
    data = pdf(Page())
    start = data.rindex(b"endobj\n", 0, data.rindex(b"\nstream")) + 7
    content = load_content(data[:start] + data[data.rindex(b"endstream") + 17 :])
    assert content.defects == ["This page's content is missing from the file."]


@pytest.mark.parametrize(("units", "font_size"), [(1000, 8), (1, 0.1)])
def test_type3_font_is_decoded_by_glyph_names_and_sized_by_its_glyphs(units, font_size):
    em = 8 * units / font_size

    def add_fonts(add):
        shape = add("", f"{0.6 * em} 0 0 0 {0.5 * em} {0.72 * em} d1 0 0 {0.5 * em} {0.72 * em} re f")
        names = ["eight", "d", "at", "uni0034"]
        return "/T " + add(
            f"<< /Type /Font /Subtype /Type3 /FontBBox [0 0 0 0] /FontMatrix [{1 / units} 0 0 {1 / units} 0 0] "
            f"/FirstChar 66 /LastChar 69 /Widths [{f'{0.6 * em} ' * 4}] "
            f"/Encoding << /Differences [66 /{'/'.join(names)}] "
            f">> /CharProcs << {' '.join(f'/{name} {shape}' for name in names)} >> >>"
        )

    page = Page("")
    page.text(100, 100, "BC", font_size, font="T")
    page.text(100 + 3 * STEP, 100, "DE", font_size, font="T")
    (phrase,) = load_content(page, add_fonts=add_fonts).phrases
    assert (phrase.text, phrase.size) == ("8d @4", pytest.approx(8, rel=0.05))


@pytest.mark.parametrize(
    ("printed", "font", "actual", "expected"),
    [("8d @ 6", "F", "8d @ 6", "8d @ 6"), ("8d @ 6", "F", "8d @ 2", "8d @ 6"), ("A", "Odd", "Ø", "Ø")],
)
def test_actual_text_names_only_the_glyphs_that_the_font_does_not(printed, font, actual, expected):
    page = Page("")
    page.raw(f"/Span << /ActualText <FEFF{actual.encode('utf-16-be').hex()}> >> BDC")
    page.text(100, 100, printed, font=font)
    page.raw("EMC")
    assert get_texts(load_content(page)) == [expected]


@pytest.mark.parametrize(
    ("font_name", "printed", "mapped", "expected"),
    [
        ("Courier", "fl", "\ufb02", "fl"),
        ("Courier", "e", "e\u0301", "é"),
        ("Symbol", "x", "\uf0c6", "Ø"),
        ("ABCDEF+SymbolMT", "1", "\uf066", "φ"),
        ("AMGDT", "x", "n", "Ø"),
        ("Courier", "x", "\uf0c6", "\ufffd"),
    ],
)
def test_special_characters(font_name, printed, mapped, expected):
    def add_fonts(add):
        mapping = f"1 beginbfchar <{ord(printed[0]):02x}> <{mapped.encode('utf-16-be').hex()}> endbfchar"
        unicode_map = add("", f"1 begincodespacerange <00> <ff> endcodespacerange {mapping}")
        return "/S " + add(f"<< /Type /Font /Subtype /Type1 /BaseFont /{font_name} /ToUnicode {unicode_map} >>")

    page = Page("")
    page.text(100, 100, printed[0], font="S")
    assert get_texts(load_content(page, add_fonts=add_fonts)) == [expected]


def test_spacing_accent_over_a_letter_is_composed():
    page = Page("")
    page.text(100, 100, "JOSE")
    page.text(100 + 3 * STEP, 98, "\N{ACUTE ACCENT}")
    assert get_texts(load_content(page)) == ["JOSÉ"]


@pytest.mark.parametrize("offset", [(0, 0), (0.4, 0), (1.5, 0.8), (-0.7, -1.5)])
@pytest.mark.parametrize("chunk_length", [1, 5, 99])
def test_text_printed_twice_is_read_once(offset, chunk_length):
    page, text = Page(""), 'ALL 1100 PLF @ 11" O.C.'
    page.text(100, 100, text)
    for start in range(0, len(text), chunk_length):
        page.text(100 + offset[0] + start * STEP, 100 + offset[1], text[start : start + chunk_length])
    assert get_texts(load_content(page)) == [text]


@pytest.mark.parametrize("style", ["bar", "diagonal", "slash"])
@pytest.mark.parametrize(("prefix", "expected"), [("1", '1 3/8" NAIL'), ("USE ", 'USE 3/8" NAIL'), ("", '3/8" NAIL')])
def test_stacked_fractions(style, prefix, expected):
    page, x = Page(""), 100 + len(prefix) * STEP
    page.text(100, 100, prefix)
    page.text(x, 96 if style == "bar" else 97.1, "3", 5.6)
    shift = {"bar": 0, "diagonal": 4.2, "slash": 3.4 + STEP}[style]
    page.text(x + shift, 102 if style == "bar" else 101.1, "8", 5.6)
    if style == "slash":
        page.text(x + 3.4, 100, "/")
    else:
        page.line(*(((x, 97), (x + 3.4, 97)) if style == "bar" else ((x + 2, 101), (x + 6, 94))))
    page.text(x + shift + 3.4, 100, '" NAIL')
    assert get_texts(load_content(page)) == [expected]


@pytest.mark.parametrize("is_ruled", [False, True])
def test_justified_line_is_one_phrase_unless_a_line_divides_it(is_ruled):
    page, first_line, words = Page(""), "SILL PLATES AT ALL SHEAR WALLS SHALL", ["BE", "PRESSURE", "TREATED"]
    page.text(100, 100, first_line)
    gap, column = (len(first_line) - len("".join(words))) / 2, 0
    for word in words:
        page.text(100 + column * STEP, 111, word)
        column += len(word) + gap
    if is_ruled:
        page.line((130, 103), (130, 115))
    assert get_texts(load_content(page)) == [first_line, *(words if is_ruled else [" ".join(words)])]


def test_cell_that_nearly_touches_the_next_column_stays_apart():
    page, rows = Page(""), [["HDU2", "4x4 OR 4x6"], ["HDU4", "4x4 OR 4x6"], ["2-HDU11", "4x8 OR 6x6"]]
    for index, (model, post) in enumerate(rows):
        page.text(100, 100 + 12 * index, model)
        page.text(100 + 8 * STEP, 100 + 12 * index, post)
    assert get_texts(load_content(page)) == [text for row in rows for text in row]
