"""Verifying reports: edits and noise, figures then and now, what a verdict rests on, folders and PDFs.

The wall is 8 ft long and its capacity under SDPWS 2021 is 1,065 / 2.8 = 380.4 plf.
"""

import hashlib
import io
import json
import math
import re
import shutil
import sys

import pypdf
import pytest
from pypdf.annotations import FreeText
from pypdf.generic import ArrayObject, ContentStream, DecodedStreamObject, DictionaryObject, NameObject

import shearcheck
from conftest import ROOT
from shearcheck.web.app import create_app
from worked_cases import design

RELEASED = ROOT / "tests/released"
REPORTS = sorted(path for path in RELEASED.glob("*/*") if path.suffix in (".html", ".json", ".pdf"))
CAPACITY = 1065 / 2.8
WAIVER = {"element": "E", "check": "shear", "by": "A. Name", "reason": "Judgement", "max_ratio": 1.06}
RECORD = re.compile(r'(?<=id="shearcheck-record">)[^<]*')


def wall(force=2400, waivers=(), **project):
    data = design(
        project={"code": "sdpws-2021"} | project,
        wall={"seismic": f"{force} lb", "wind": "", "base_capacity": "900 plf"},
        hold_down={"capacity": "5 kips"},
    )
    return data | ({"waiver": list(waivers)} if waivers else {})


def report(form, data=None, rules=(), code=None, **options):
    made = shearcheck.render(shearcheck.check(shearcheck.load(data or wall(), rules=rules), code), form, **options)
    return made if isinstance(made, bytes) else made.encode()


def resealed(text):
    """As a forger would."""
    text = text if isinstance(text, str) else json.dumps(text) + "\n"
    blank = re.sub(r'(?<="seal":) ?"\w{64}"', lambda found: re.sub(r"\w", "0", found[0]), text)
    return blank.replace("0" * 64, hashlib.sha256(blank.encode()).hexdigest()).encode()


def older(change=lambda record: None, data=None, form="html", **options):
    """A report as another release might have made it."""
    text = report(form, data, **options).decode()
    content = json.loads(text if form == "json" else RECORD.search(text)[0])
    record = content.get("record", content)
    record["program"] = "1.0.9"
    change(record)
    return resealed(content if form == "json" else RECORD.sub(lambda _: json.dumps(record), text))


def entry(record, check):
    """A check's name and its row, in the figures of a record."""
    names, (_, rows) = record["figures"]["checks"], record["figures"]["codes"]["sdpws-2021"]["E"]
    return next((names[row[0]], row) for row in rows if names[row[0]][0] == check)


def said(found):
    return "\n".join(found.messages)


# Released reports


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_released_report_can_be_rerun(path):
    found = shearcheck.verify(path)
    # A report of this version that reads as edited means that the bytes have changed: raise VERSION.
    allowed = ("reproduces", "outdated") if path.parent.name == shearcheck.__version__ else ("outdated",)
    assert (found.status in allowed, found.figures_stand is not None) == (True, True), said(found)
    assert found.status == "reproduces" or "Compared: " in said(found)


def test_each_release_has_its_reports():
    assert {"1.0.0", "1.0.1", shearcheck.__version__} <= {path.parent.name for path in REPORTS}


@pytest.mark.parametrize("form", ["html", "json"])
@pytest.mark.parametrize("name", ["1.0.0/schedule", "1.0.0/corrections", "1.0.1/comparison", "1.0.1/schedule"])
def test_figures_that_no_correction_touched_stand(cli, name, form):
    ran = cli("verify", RELEASED / f"{name}.{form}")
    assert (ran.status, ran.out.splitlines()[0]) == (3, "FIGURES STAND")
    assert ("Every figure stands" in ran.out) == f"{name}.{form}".endswith("/schedule.json")
    assert f"it was {name[:5]} and is {shearcheck.__version__}" in ran.out


@pytest.mark.parametrize("suffix", ["html", "json"])
def test_a_finding_that_both_bounds_now_decide_has_moved(suffix):
    """Its schedule omits the stud spacing, and 15/32 in OSB has the same capacity at any spacing up to 24 in."""
    result = shearcheck.verify(RELEASED / f"1.0.1/corrections.{suffix}")
    assert (result.heading, len(result.moved)) == ("FIGURES MOVED", 1), said(result)
    assert re.search(r"Schedule, (framing_spacing|Stud spacing): then OPEN", said(result)), said(result)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("1.1.0/*")), ids=lambda path: path.name)
def test_every_figure_of_a_report_by_1_1_0_stands(path):
    assert "Every figure stands" in said(shearcheck.verify(path))


@pytest.mark.parametrize("name", ["belied.html", "belied.json", "comparison.html", "comparison.json"])
def test_a_pass_that_a_correction_fails_has_moved(name):
    """It states category C with an SDS of 1.0, which ASCE 7 Table 11.6-1 puts in D."""
    found = shearcheck.verify(RELEASED / "1.0.0" / name)
    assert (found.heading, found.moved[0].check, found.moved[0].now.status) == (
        "FIGURES MOVED",
        "design-category",
        "fail",
    )
    assert "PASS under sdpws-2021 is now FAIL" in said(found)
    assert "stated as C" in said(found)


def test_a_figure_moves_though_its_check_still_passes():
    """1,200 lb was put on the piers' sheathing, and is now spread over the 12 ft of plate."""
    found = shearcheck.verify(RELEASED / "1.0.0/window.json")
    assert [(moved.check, moved.now.demand) for moved in found.moved] == [("sill-anchors", pytest.approx(1200 / 12))]
    assert "then PASS, demand 200 plf, limit 744 plf; now PASS, demand 100 plf, limit 744 plf" in said(found)


@pytest.mark.parametrize(
    ("name", "old", "new", "says"),
    [
        ("1.0.0/schedule.html", "<td>0.96</td>", "<td>0.95</td>", "ratio 0.95; now PASS, ratio 0.96"),
        ("1.0.1/comparison.html", "<b> 1.05</b>", "<b> 1.15</b>", "ratio 1.15; now FAIL, ratio 1.05"),
        ("1.0.0/corrections.json", r'"ratio": 1.05\d*', '"ratio": 1.25', "ratio 1.25; now FAIL, ratio 1.05"),
        ("1.0.0/corrections.html", '<span class="badge fail">', '<span class="badge open">', "then OPEN; now FAIL"),
    ],
)
def test_what_an_early_report_shows_is_compared(name, old, new, says):
    found = shearcheck.verify(resealed(re.sub(old, new, (RELEASED / name).read_text("utf-8"), count=1)))
    assert (found.heading, says in said(found)) == ("FIGURES MOVED", True), said(found)


@pytest.mark.parametrize(
    "path", [path for path in REPORTS if path.suffix != ".pdf"], ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_an_edit_of_a_released_report_is_noticed(path):
    assert shearcheck.verify(path.read_bytes().replace(b"no licensed", b"a licensed")).status == "edited"


# Figures then and now


def test_the_record_keeps_the_figures():
    record = json.loads(report("json"))["record"]
    name, row = entry(record, "shear")
    assert (name[2:], row[1:]) == (["seismic", "plf"], ["pass", 300, 380.3571])
    assert all(row[1] != "note" for row in record["figures"]["codes"]["sdpws-2021"]["E"][1])


@pytest.mark.parametrize("form", ["html", "json"])
def test_an_older_report_says_which_check_moved(form):
    def kinder(record):
        entry(record, "shear")[1][1:] = ["pass", 400, 410]
        record["figures"]["codes"]["sdpws-2021"]["E"][0] = "pass"

    found = shearcheck.verify(older(kinder, wall(3200), form))
    moved = found.moved[0]
    assert (found.status, found.figures_stand, found.ok) == ("outdated", False, False)
    assert (moved.element, moved.check, moved.then.limit, moved.now.limit) == (
        "E",
        "shear",
        410,
        pytest.approx(CAPACITY),
    )
    assert "then PASS, demand 400 plf, limit 410 plf; now FAIL, demand 400 plf, limit 380.4 plf" in said(found)


def _set(check, side, at, value):
    return lambda record: entry(record, check)[side].__setitem__(at, value)


def _in_kips(record):
    name, row = entry(record, "hold-down")
    name[3], row[2:] = "kips", [row[2] / 1000, 5]


@pytest.mark.parametrize(
    ("change", "stands"),
    [
        (_set("shear", 0, 0, "former-name"), True),
        (_set("shear", 0, 1, "former label"), True),
        (_set("shear", 0, 2, None), True),
        (_set("shear", 1, 3, 380.3572), True),
        (_in_kips, True),
        (_set("shear", 1, 3, 380.36), False),
        (_set("shear", 1, 2, 299), False),
        (_set("shear", 0, 3, "psf"), False),
        (_set("shear", 1, 1, "open"), False),
    ],
)
@pytest.mark.parametrize("force", [2400, 3200])
def test_a_new_name_or_noise_is_no_move(change, stands, force):
    assert shearcheck.verify(older(change, wall(force))).figures_stand is stands


def test_a_small_move_is_printed_with_enough_digits():
    assert "380.36 plf; now PASS, demand 300 plf, limit 380.3571" in said(
        shearcheck.verify(older(_set("shear", 1, 3, 380.36)))
    )


@pytest.mark.parametrize(("force", "moved"), [(2400, []), (3200, ["shear"])])
def test_a_new_check_has_moved_unless_it_passes(force, moved):
    def without_shear(record):
        record["figures"]["codes"]["sdpws-2021"]["E"][1].remove(entry(record, "shear")[1])

    found = shearcheck.verify(older(without_shear, wall(force)))
    assert [each.check for each in found.moved] == moved
    assert ("1 check is new, and passes" in said(found)) == (not moved)


def test_a_report_that_cannot_be_rerun_says_why(cli, write):
    def with_a_lost_key(record):
        record["inputs"]["wall"][0]["retired"] = 1
        text = json.dumps(record["inputs"], sort_keys=True, separators=(",", ":"))
        record["input_hash"] = hashlib.sha256(text.encode()).hexdigest()

    ran = cli("verify", write("r.html", older(with_a_lost_key)))
    assert (ran.status, ran.out.splitlines()[0], "retired" in ran.out) == (3, "CANNOT BE RERUN", True)
    assert shearcheck.verify("r.html").figures_stand is None


@pytest.mark.parametrize("value", [10_000, -1, "x", None])
def test_damaged_figures_are_refused(cli, write, value):
    ran = cli("verify", write("r.html", older(_set("shear", 1, 0, value))))
    assert (ran.status, "damaged" in ran.err) == (2, True)


# Noise and edits


def test_the_noise_of_another_python_is_no_edit():
    noisy = json.loads(report("json"))
    for check in noisy["elements"][0]["checks"]:
        check["ratio"] = check["ratio"] and math.nextafter(check["ratio"], 9)
    entry(noisy["record"], "shear")[1][3] = 380.3572
    found = shearcheck.verify(resealed(noisy))
    assert (found.status, found.figures_stand, found.moved) == ("reproduces", True, [])
    assert shearcheck.verify(json.dumps(noisy).encode()).status == "edited"


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ("0.79", "0.78", "reproduces"),
        ("0.79", "0.77", "edited"),
        ("4 in", "3 in", "edited"),
        ("SDPWS 2021", "SDPWS 2022", "edited"),
        ("Job 512", "Job 513", "edited"),
        ("PASS", "FAIL", "edited"),
        ("</html>", "</html><p>Approved</p>", "edited"),
        ('"pass",300,', '"pass",301,', "edited"),
        ('"2400 lb"', '"2400.0 lb"', "edited"),
        ('"figures":', '"figure":', "edited"),
    ],
)
def test_a_forged_seal_hides_no_more_than_a_last_digit(old, new, status):
    text = report("html", wall(name="Job 512")).decode()
    found = shearcheck.verify(resealed(text.replace(old, new, 1)))
    assert (old in text, found.status) == (True, status)
    assert ("It shows 0.78 for 0.79" in said(found)) == (status == "reproduces")


def test_a_forged_json_report_is_edited_and_its_figure_is_named():
    forged = json.loads(report("json"))
    next(check for check in forged["elements"][0]["checks"] if check["id"] == "shear")["limit"] = 381.0
    found = shearcheck.verify(resealed(forged))
    assert (found.status, found.figures_stand, found.moved[0].then.limit) == ("edited", False, 381)


# What the verdict rests on


@pytest.fixture
def rules(write):
    def write_rules(name, reduction, manifest=""):
        write(f"{name}/ruleset.toml", f'format = 1\nid = "{name}"\ntitle = "T"\ncite = "C"\nversion = "1"\n{manifest}')
        cited = "" if manifest else 'clause = "1"\nbasis = "unverified"\n'
        rule = f'[value.asd_reduction]\non = "project"\ntitle = "Reduction"\nformula = "{reduction}"\n{cited}'
        write(f"{name}/wall-capacity.toml", rule)
        return name

    return write_rules


@pytest.mark.parametrize(
    ("force", "says"),
    [
        (3200, "The verdict rests on the overlay lax: without it the verdict would be FAIL (E would be FAIL)."),
        (2400, "The verdict does not rest on the overlay lax: without it every element has the same status."),
    ],
)
def test_an_overlay_is_named_with_its_effect(rules, force, says):
    found = shearcheck.verify(report("html", wall(force), [rules("lax", 2)]))
    assert (found.ok, says in found.messages) == (True, True), said(found)
    assert "PASS under sdpws-2021 with the overlay lax" in said(found)


def test_overlays_that_stand_in_for_each_other_are_left_out_together(rules):
    found = shearcheck.verify(report("json", wall(3200), [rules("one", 2), rules("two", 2)]))
    assert "The verdict rests on the overlays one and two together" in said(found)


def test_an_own_edition_is_held_against_the_shipped_one(rules):
    own = rules(
        "mine", 2, 'based_on = "sdpws-2021"\nstack = ["mine", "statics", "nds-2018", "asce7-16/loads", "hardware"]'
    )
    found = shearcheck.verify(report("json", wall(3200), [own], "mine"))
    assert "rests on the project's own edition mine: under sdpws-2021 the verdict would be FAIL" in said(found)


def test_a_comparison_names_the_overlay_under_each_code(rules):
    project = shearcheck.load(wall(3200), rules=[rules("lax", 1.5)])
    found = shearcheck.verify(shearcheck.render(shearcheck.compare(project, "sdpws-2015,sdpws-2021"), "html").encode())
    assert re.findall(r"under (\S+) rests on the overlay lax", said(found)) == ["sdpws-2015", "sdpws-2021"]


@pytest.mark.parametrize(
    ("force", "says"),
    [
        (3200, "The verdict rests on the waiver of shear on E, accepted by A. Name: without it E would be FAIL."),
        (4000, "The waiver of shear on E, accepted by A. Name, has lapsed"),
        (2400, "The waiver of shear on E, accepted by A. Name, is not needed"),
    ],
)
def test_each_waiver_is_named(force, says):
    text = said(shearcheck.verify(report("json", wall(force, [WAIVER]))))
    assert (says in text, "with 1 waiver" in text) == (True, force == 3200)


# A folder


def test_a_folder_lists_the_affected_reports_first(cli, write, folder):
    write("signed/a.html", report("html"))
    write("signed/notes.txt", "Notes")
    write("signed/other.json", '{"record": 1}')
    write("signed/page.html", b"\0\1\2")
    assert cli("verify", "signed").status == 0
    write("signed/b.json", older(form="json"))
    write("signed/z/last.html", (RELEASED / "1.0.0/belied.html").read_bytes())
    shutil.copy(RELEASED / "1.0.0/window.json", folder / "signed/c.json")
    ran = cli("verify", "signed")
    assert ran.status == 3
    assert re.findall(r"^([A-Z ]+?) +(\S+):", ran.out, re.MULTILINE) == [
        ("FIGURES MOVED", "z/last.html"),
        ("FIGURES MOVED", "c.json"),
        ("FIGURES STAND", "b.json"),
        ("REPRODUCES", "a.html"),
    ]
    assert ("is now FAIL. E, design-category" in ran.out, "Skipped 3 other files" in ran.out) == (True, True)
    write("signed/cut.json", report("json")[:-500])
    assert cli("verify", "signed").status == 2
    write("signed/edited.html", report("html").replace(b"PASS", b"FAIL"))
    assert cli("verify", "signed").status == 1


@pytest.mark.parametrize(("flags", "says"), [([], "no HTML, JSON or PDF report"), (["--against", "x"], "one report")])
def test_a_folder_needs_reports_and_takes_no_design(cli, flags, says):
    ran = cli("verify", "examples", *flags)
    assert (ran.status, says in ran.err) == (2, True)


# PDF


@pytest.fixture(scope="module")
def pdf():
    return report("pdf", wall(3200))


def rewritten(pdf, change, incremental=False):
    source, out = io.BytesIO(pdf), io.BytesIO()
    writer = pypdf.PdfWriter(source, incremental=True) if incremental else pypdf.PdfWriter(clone_from=source)
    change(writer)
    writer.write(out)
    return out.getvalue()


def stream(data):
    made = DecodedStreamObject()
    made.set_data(data)
    return made


def stamp(writer, over=True):
    page = pypdf.PdfWriter().add_blank_page(612, 792)
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    fonts = {NameObject("/S"): DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})}
    page[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): DictionaryObject(fonts)})
    page.replace_contents(stream(b"BT /S 30 Tf 200 400 Td (APPROVED \\(AN\\)) Tj ET"))
    writer.pages[1].merge_page(page, over=over)


def comment(writer):
    writer.add_annotation(1, FreeText(text="Approved", rect=(50, 50, 200, 90)))


def retype(writer):
    content = ContentStream(writer.pages[1].get_contents(), writer)
    shown = [operands for operands, operator in content.operations if operator == b"TJ"]
    shown[8][0] = ArrayObject(shown[0][0])
    writer.pages[1].replace_contents(content)


def with_record(pdf, record):
    """These pages with that record."""
    writer, out = pypdf.PdfWriter(), io.BytesIO()
    for page in pypdf.PdfReader(io.BytesIO(pdf)).pages:
        writer.add_page(page)
    if record:
        writer.add_attachment("shearcheck-record.json", record)
    writer.write(out)
    return out.getvalue()


def record_in(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf)).attachments["shearcheck-record.json"][0]


def test_a_pdf_reproduces_and_its_bytes_are_the_same_each_time(cli, write, pdf):
    ran = cli("verify", write("r.pdf", pdf), "--against", write("p.toml", wall(3200)))
    assert (ran.status, ran.out.splitlines()[0], "Every page is as it was made" in ran.out) == (0, "REPRODUCES", True)
    assert report("pdf", wall(3200)) == pdf


def test_a_pdf_is_set_once_and_other_readers_find_its_record(monkeypatch):
    import pypdfium2
    import typst

    sources, compile_source = [], typst.compile
    monkeypatch.setattr(
        typst, "compile", lambda source, **more: sources.append(source) or compile_source(source, **more)
    )
    made = report("pdf", wall(3200))
    # A few characters are set first, to learn whether the fonts have them.
    assert len([source for source in sources if b"Unit shear" in source]) == 1
    (record,) = pypdf.PdfReader(io.BytesIO(made), strict=True).attachments["shearcheck-record.json"]
    assert bytes(pypdfium2.PdfDocument(made).get_attachment(0).get_data()) == record
    assert len(json.loads(record)["pages"]["digests"]) == len(pypdfium2.PdfDocument(made))


@pytest.mark.parametrize("incremental", [False, True])
def test_a_pdf_that_was_only_saved_again_is_as_made(pdf, incremental):
    saved = rewritten(pdf, lambda writer: writer.add_metadata({"/Author": "A. Name"}), incremental)
    assert (saved != pdf, shearcheck.verify(saved).heading) == (True, "REPRODUCES")


@pytest.mark.parametrize("incremental", [False, True])
@pytest.mark.parametrize("change", [stamp, lambda writer: stamp(writer, over=False), comment])
def test_a_stamped_pdf_verifies_and_the_page_is_named(pdf, change, incremental):
    stamped = rewritten(pdf, change, incremental)
    found = shearcheck.verify(stamped)
    assert (found.status, found.heading, stamped.startswith(pdf)) == (
        "reproduces",
        "REPRODUCES, PAGES MARKED",
        incremental,
    )
    assert ("Page 2 changed after" in said(found), "The report was not edited" in said(found)) == (True, False)


def test_a_cover_sheet_is_named(pdf):
    found = shearcheck.verify(rewritten(pdf, lambda writer: writer.insert_blank_page(612, 792, 0)))
    assert (found.page_caveat, "Page 1 of this file did not come" in said(found)) == ("PAGES MARKED", True)


def test_a_changed_font_is_not_as_made(pdf):
    def other_outlines(writer):
        font = next(iter(writer.pages[0]["/Resources"]["/Font"].values())).get_object()
        descriptor = font["/DescendantFonts"][0].get_object()["/FontDescriptor"]
        descriptor[NameObject("/FontFile3")] = writer._add_object(stream(b"other"))

    assert shearcheck.verify(rewritten(pdf, other_outlines)).page_caveat == "PAGES MARKED"


def _reorder(writer):
    writer.root_object["/Pages"]["/Kids"].reverse()


@pytest.mark.parametrize("incremental", [False, True])
@pytest.mark.parametrize("change", [retype, _reorder, lambda writer: writer.remove_page(1)])
def test_a_pdf_with_other_pages_is_edited(pdf, change, incremental):
    found = shearcheck.verify(rewritten(pdf, change, incremental))
    assert (found.status, "cannot be found in place" in said(found)) == ("edited", True)


def test_the_pages_of_another_design_are_caught_even_with_forged_digests(pdf):
    passing = report("pdf")
    assert shearcheck.verify(with_record(pdf, record_in(pdf))).heading == "REPRODUCES"
    assert shearcheck.verify(with_record(passing, record_in(pdf))).status == "edited"
    forged = json.loads(record_in(pdf)) | {"pages": json.loads(record_in(passing))["pages"]}
    assert shearcheck.verify(with_record(passing, resealed(forged))).status == "edited"
    forged["pages"]["typst"] = "0.0"
    assert shearcheck.verify(with_record(passing, resealed(forged))).page_caveat == "PAGES NOT CONFIRMED"
    del forged["pages"]
    assert shearcheck.verify(with_record(passing, resealed(forged))).status == "edited"


def test_an_older_pdf_has_its_figures_and_pages_compared(pdf):
    old = with_record(pdf, resealed(json.loads(record_in(pdf)) | {"program": "1.0.9"}))
    assert shearcheck.verify(rewritten(old, stamp)).heading == "FIGURES STAND, PAGES MARKED"
    assert shearcheck.verify(rewritten(old, retype)).heading == "EDITED"


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda pdf: with_record(pdf, None), "no record attached"),
        (lambda pdf: with_record(pdf, b"[]"), "damaged"),
        (lambda pdf: pdf[:3000], "cannot be read"),
        (lambda pdf: rewritten(pdf, lambda writer: writer.encrypt("word")), "password"),
    ],
)
def test_an_unusable_pdf_says_why_and_is_not_skipped(cli, write, pdf, spoil, says):
    alone, listed = cli("verify", write("signed/r.pdf", spoil(pdf))), cli("verify", "signed")
    assert (alone.status, says in alone.err, listed.status, says in listed.out) == (2, True, 2, True)


def test_reading_a_pdf_asks_for_the_extra(cli, write, pdf, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdf", None)
    ran = cli("verify", write("r.pdf", pdf))
    assert (ran.status, '".[pdf]"' in ran.err) == (2, True)


def test_a_pdf_serves_as_the_previous_submittal(pdf):
    items = json.loads(report("json", previous=rewritten(pdf, stamp)))["corrections"]
    assert [(item["check"], item["state"]) for item in items] == [("shear", "resolved")]


def test_the_web_page_verifies_a_pdf(pdf):
    upload = {"saved": (io.BytesIO(rewritten(pdf, stamp)), "r.pdf")}
    page = create_app().test_client().post("/verify", data=upload).text
    assert ("REPRODUCES, PAGES MARKED" in page, "verdict pass" in page) == (True, False)


def test_a_design_that_names_another_code_or_method_is_not_that_of_the_report(cli, folder):
    house = ROOT / "examples/house.toml"
    for flag in (("--code", "sdpws-2021"), ("--method", "LRFD")):
        cli("check", house, *flag, "-o", "r.json")
        assert (
            "does not show that the design passes as it is written" in cli("verify", "r.json", "--against", house).out
        )
        assert cli("verify", "r.json", "--against", house, "--code", "ibc-2021", "--method", "ASD")[0] == 4
        assert cli("verify", "r.json", "--against", house, *flag)[0] == 0


def test_who_signs_is_no_part_of_the_design(cli, folder):
    house = ROOT / "examples/house.toml"
    cli("check", house, "--revision", "B", "--checked-by", "Someone", "-o", "r.json")
    assert cli("verify", "r.json", "--against", house)[0] == 0


@pytest.mark.parametrize("report", ["calculation", "corrections"])
def test_a_folder_lists_a_report_whose_record_was_cut_out(cli, folder, report):
    html = shearcheck.render(shearcheck.check(ROOT / "examples/house.toml", brief=True), report=report)
    (folder / "r.html").write_text(re.sub("<script type=.application/json.*?</script>", "", html), encoding="utf-8")
    assert cli("verify", ".")[0] == 2
    assert "UNUSABLE" in cli("verify", ".")[1]


@pytest.mark.parametrize("report", ["calculation", "corrections"])
def test_a_folder_lists_a_report_that_was_cut_short(cli, folder, report):
    html = shearcheck.render(shearcheck.check(ROOT / "examples/house.toml", brief=True), report=report)
    (folder / "r.html").write_text(html[: html.index("Not checked</h2>")], encoding="utf-8")
    assert "UNUSABLE  r.html" in cli("verify", ".").out


def test_a_pdf_that_is_locked_against_editing_verifies():
    import pypdf

    writer, locked = pypdf.PdfWriter(clone_from=io.BytesIO(report("pdf"))), io.BytesIO()
    writer.encrypt("", "owner", algorithm="RC4-128")
    writer.write(locked)
    assert shearcheck.verify(locked.getvalue()).heading == "REPRODUCES"
