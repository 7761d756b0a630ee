"""The correction list as a letter: its items, their numbers and words, and the Word file."""

import csv
import io
import json
import re
import zipfile
from xml.etree import ElementTree

import pytest

import shearcheck
from conftest import ROOT
from shearcheck.checks.books import book_for
from shearcheck.corrections.wording import Wording, phrases
from shearcheck.report.document import Document, Paragraph
from shearcheck.report.formats.docx import write_docx
from shearcheck.rulebook.codes import codes
from worked_cases import design

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
RAW = re.compile(
    r"\b[a-z]+_[a-z]|\b(wsp|asd|lrfd|ftao|sds|sd1|ga|structural-i)\b|Not given|[`\[]|--|\b[Ss]et [a-z]+ to"
)
# The sheathing carries 3,043 lb.
OVER, WEAK_BASE = {"seismic": "3200 lb"}, {"base_capacity": "50 plf"}
NO_HOLD_DOWN = {"hold_down": ""}


def project(walls, **changes):
    """Walls by id, each of which passes but for its changes."""
    sound = {"seismic": "2000 lb", "wind": "", "base_capacity": "900 plf", "hold_down": "HD"}
    more = {"wall": [sound | {"id": name} | wall for name, wall in walls.items()]}
    data = design(hold_down={"capacity": "9 kips"}, more=more, **changes)
    return data | {"wall": data["wall"][1:]}


def report(data, previous=None, form="json", code="sdpws-2021"):
    earlier = previous and previous.encode()
    return shearcheck.render(shearcheck.check(data, code), form, report="corrections", previous=earlier)


def items(text, *keys):
    return [tuple(item[key] for key in keys or ("item", "state", "elements")) for item in json.loads(text)["items"]]


def word_text(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        parts = {name: ElementTree.fromstring(package.read(name)) for name in package.namelist()}
    return "\n".join("".join(p.itertext()).strip() for p in parts["word/document.xml"].iter(f"{W}p"))


def question(ask):
    return {"place": "row 2", "text": "my_osb", "ask": ask, "affects": ["sheathing"], "elements": ["A", "B"]}


def test_one_failure_on_several_walls_is_one_item_with_a_line_for_each():
    text = report(
        project({"O": NO_HOLD_DOWN, "A": OVER | {"sheet": "S1"}, "B": {"seismic": "3600 lb"}, "C": WEAK_BASE})
    )
    assert items(text, "item", "status", "elements") == [
        ("1", "fail", ["A", "B"]),
        ("2", "fail", ["C"]),
        ("3", "open", ["O"]),
    ]
    data = json.loads(text)
    a, b = data["items"][0]["lines"]
    assert (a["where"], "400 plf" in a["text"], "450 plf" in b["text"]) == ("Wall A (sheet S1), seismic", True, True)
    assert ("by 0'-6\"" in a["aside"], "by 1'-6\"" in b["aside"]) == (True, True)
    assert [c["number"] for c in data["corrections"] if c["item"] == "1"] == data["items"][0]["corrections"]
    assert all(re.fullmatch(r"\d{3}-\d{3}", c["number"]) for c in data["corrections"])


def test_a_missing_input_is_one_item_for_every_check_that_it_holds_open():
    wall = NO_HOLD_DOWN | {"end_post": {"area": "16 in^2", "modulus": "1600000 psi"}}
    data = json.loads(report(project({"A": wall, "B": wall}), code="ibc-2021"))
    (item,) = (item for item in data["items"] if "hold-down" in item["title"])
    held = {(c["element"], c["check"]) for c in data["corrections"] if c["item"] == item["item"]}
    assert held == {(name, check) for name in "AB" for check in ("hold-down", "deflection", "drift")}
    assert item["instruction"].startswith("Show on the drawings the hold-down")


def test_each_unknown_name_is_one_item():
    walls = {"A": {"hold_down": "HDU6"}, "B": {"hold_down": "HDU6"}, "C": {"hold_down": "HDU99"}}
    assert items(report(project(walls)), "title", "elements") == [
        ("Hardware not identified: HDU6", ["A", "B"]),
        ("Hardware not identified: HDU99", ["C"]),
    ]


def test_each_shared_assembly_is_one_item():
    data = project(
        {"P": {}, "Q": {}, "R": {"assembly": "Z"}, "S": {"assembly": "Z"}}, assembly={"field_spacing": "13 in"}
    )
    data["assembly"]["Z"] = data["assembly"]["A"]
    assert items(report(data), "title", "elements") == [
        ("Fastener spacing in the field: type A", ["P", "Q"]),
        ("Fastener spacing in the field: type Z", ["R", "S"]),
    ]


def test_a_story_shear_that_is_wrong_everywhere_is_one_item():
    story = {"height": "9 ft", "weight": "60 kips", "seismic": {"x": "1 kips", "y": "1 kips"}}
    site = {"sds": 1.0, "sd1": 0.6, "s1": 0.5, "rho": 1.0, "response_factor": 6.5}
    data = json.loads(report(design(project=site, story=story, levels={"1": {}, "2": {}}), code="ibc-2021"))
    (item,) = (item for item in data["items"] if item["title"] == "Stated story shear")
    assert [line["where"] for line in item["lines"]] == [f"Story {n}, along x, along y, seismic" for n in "12"]


def test_a_question_is_an_item_unless_it_is_the_reviewers_own():
    asked = [question("What does 'my_osb' mean?"), question("This row is hidden, and was not read.")]
    data = project({"A": {}, "B": {}}) | {"question": asked}
    first = report(data)
    assert items(first, "item", "elements", "questions") == [("1", ["A", "B"], [1])]
    before, after = report(data, form="text").split("Corrections\n")
    assert ("is hidden" in before, "is hidden" in after, "What does 'my_osb' mean?" in after) == (True, False, True)
    asked[0]["place"] = "row 9"
    assert items(report(data, first), "item", "state") == [("1", "remaining")]
    assert items(report(project({"A": {}, "B": {}}), first), "item", "state") == [("1", "resolved")]


def test_numbers_last_through_four_submittals_and_none_is_used_twice():
    first = report(project({"A": OVER, "B": OVER, "C": WEAK_BASE}))
    second = report(project({"A": {}, "B": OVER, "C": {}, "D": OVER}), first)
    assert items(second) == [("1", "remaining", ["B", "D"]), ("2", "resolved", ["C"])]
    assert items(second, "history")[0] == (
        "Resolved for A: it now passes, with 250 plf in place of 400 plf. New for D.",
    )
    third = report(project({"B": OVER, "C": {}, "D": {}}), second, "html")
    assert "Resolved in earlier submittals: 2." in third
    fourth = report(project({"B": {}, "C": WEAK_BASE}), third)
    assert items(fourth) == [("3", "new", ["C"]), ("1", "resolved", ["B"])]
    assert [shearcheck.verify(text.encode()).status for text in (third, fourth)] == ["reproduces"] * 2
    stored = json.loads(fourth)["record"]["findings"]
    assert all({"number", "element", "check", "title", "item"} <= entry.keys() for entry in stored)


def test_where_an_item_splits_the_part_that_is_unchanged_keeps_its_number():
    first = report(project(dict.fromkeys("ABC", NO_HOLD_DOWN)))
    data = project({"A": {}, "B": {}, "C": NO_HOLD_DOWN})
    data["hold_down"]["HD"]["capacity"] = "100 lb"
    assert items(report(data, first), "item", "elements", "history") == [
        ("1", ["C"], "For A, B, see item 2."),
        ("2", ["A", "B"], "Continues item 1."),
    ]


def test_two_items_keep_their_numbers_when_their_causes_become_one():
    first = report(project({"A": {"hold_down": "HDU6"}, "B": {"hold_down": "HDU99"}}))
    second = report(project({"A": NO_HOLD_DOWN, "B": NO_HOLD_DOWN}), first)
    assert items(second) == [("1", "remaining", ["A"]), ("2", "remaining", ["B"])]


def test_an_item_that_a_question_holds_back_keeps_its_number():
    first = report(project({"A": OVER, "B": {}}))
    second = report(project({"A": {}, "B": {}}) | {"question": [question("What is it?")]}, first)
    assert items(second) == [("1", "remaining", ["A"]), ("2", "new", ["A", "B"])]
    assert items(report(project({"A": OVER, "B": {}}), second), "item", "state") == [
        ("1", "remaining"),
        ("2", "resolved"),
    ]


def test_a_list_that_had_no_items_is_tied_to_them_by_its_own_numbers():
    data = json.loads(report(project({"A": OVER, "C": WEAK_BASE})))
    a, c = (entry["number"] for entry in data["record"]["findings"] if entry.pop("item"))
    assert items(
        report(project({"A": OVER, "C": {}}), json.dumps(data)), "item", "state", "corrections", "history"
    ) == [
        ("1", "remaining", [a], f"Numbered {a} in the previous list."),
        (None, "resolved", [c], ""),
    ]


def test_a_calculation_report_stores_the_same_numbers_and_seeks_no_remedy(monkeypatch):
    data = project({"O": NO_HOLD_DOWN, "A": OVER})
    wanted = json.loads(report(data))["record"]["findings"]
    monkeypatch.delattr("shearcheck.corrections.trials.Checking")
    brief = shearcheck.render(shearcheck.check(data, "sdpws-2021", brief=True), "json")
    assert json.loads(brief)["record"]["findings"] == wanted


def test_every_check_that_can_fail_has_an_instruction():
    rules = [rule for code in codes() for rule in book_for(code.id).checks.values()]
    judged = {rule.id for rule in rules if any(not case.spec.note for case in rule.cases)}
    assert judged ^ phrases().check.keys() == {"covered"}
    verbs = "Provide|Show|Revise|Specify|Remove|Replace|Correct|Add|Dimension|Rearrange|Sheathe|[A-Z][a-z]+en"
    assert [text for text in phrases().check.values() if not re.match(f"({verbs}) ", text)] == []


def test_no_rules_words_bring_a_key_into_the_letter():
    said = set()
    for book in (book_for(code.id) for code in codes()):
        wording = Wording(book)
        specs = [case.spec for rule in (*book.checks.values(), *book.values.values()) for case in rule.cases]
        keys = ("message", "provide", "note", "unavailable", "provisional", "conservative", "caution")
        said |= {wording.plain(re.sub(r"\{.*?\}", "9", getattr(spec, key))) for spec in specs for key in keys}
    inputs = {entry.key or name for scope in book.schema.values() for name, entry in scope.inputs.items()}
    said |= {wording.title(key, "wall") for key in inputs}
    assert len(said) > 500
    assert sorted(filter(RAW.search, said)) == []


@pytest.mark.parametrize("code", ["sdpws-2001", "ibc-2024"])
@pytest.mark.parametrize("name", ["apartments", "house-and-garage", "two-story"])
def test_no_key_reaches_an_examples_letter(name, code):
    text = word_text(shearcheck.render(shearcheck.check(ROOT / f"examples/{name}.toml", code), "docx"))
    assert [line for line in text.splitlines() if RAW.search(line)] == []


def test_an_overlays_check_and_input_are_asked_for_in_words(write):
    write("city/ruleset.toml", {"format": 1, "id": "city", "title": "City rules", "cite": "City", "version": "1"})
    rule = {"clause": "1", "basis": "confirmed", "source": "Ordinance"}
    checks = {
        "low": rule | {"title": "Low wall", "require": "height < 0 * height", "message": "It is too high."},
        "gap": rule | {"title": "Gap", "require": "sill_gap < height"},
    }
    write(
        "city/walls.toml",
        {"on": "wall", "input": {"sill_gap": {"title": "Gap at the sill", "unit": "in"}}, "check": checks},
    )
    text = report(shearcheck.load(project({"A": {}}), rules=["city"]))
    assert items(text, "instruction") == [
        (phrases().fallback.fail,),
        ("Show on the drawings or in the calculations: gap at the sill.",),
    ]


def test_the_table_has_the_item_its_instruction_and_room_to_respond():
    rows = list(csv.DictReader(io.StringIO(report(project({"O": NO_HOLD_DOWN, "A": OVER}), form="csv")[1:])))
    assert [(row["Item"], row["Element"], row["Response"]) for row in rows] == [("1", "A", ""), ("2", "O", "")]
    assert (rows[0]["Instruction"], RAW.search(rows[1]["Message"])) == (phrases().check["shear"], None)


def test_a_word_file_is_the_letter_with_a_box_for_each_response(cli, folder):
    assert cli("check", "examples/apartments.toml", "-o", "a.docx").status == 1
    content = (folder / "a.docx").read_bytes()
    assert content == shearcheck.render(shearcheck.check("examples/apartments.toml"), "docx", report="corrections")
    assert re.findall(r"^(\d)\.", word_text(content), re.MULTILINE) == ["1", "2", "3"]
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        body, styles, footer = (package.read(f"word/{name}.xml").decode() for name in ("document", "styles", "footer"))
        assert {member.date_time[0] for member in package.infolist()} == {1980}
    assert (body.count("Response, with the sheet:"), "NUMPAGES" in footer) == (3, True)
    assert set(re.findall(r'Style w:val="(\w+)"', body + footer)) <= set(re.findall(r'styleId="(\w+)"', styles))


def test_a_users_text_stays_text_in_a_word_file():
    name = "</w:t> & <w:p/> {{ 1 }} \"é' end_post"
    data = project({name: OVER | {"sheet": name}}, project={"name": name, "checked_by": name})
    assert word_text(report(data, form="docx")).count(name) >= 4
    assert word_text(write_docx(Document("a\x00b", "c\x0bd", [Paragraph("e\ud800f\uffffg")]))) == "a b\nc d\ne f g"


def test_a_comparison_is_not_written_as_a_word_file(cli, folder):
    ran = cli("compare", "examples/editions.toml", "-o", "c.docx")
    assert (ran.status, "Only a correction list" in ran.err, (folder / "c.docx").exists()) == (2, True, False)


def test_a_folder_run_writes_letters(cli, folder):
    assert cli("check", "examples/schedule", "--format", "docx", "-o", "out").status == 1
    assert "Correction list: Schedule review" in word_text((folder / "out/schedules.docx").read_bytes())


def outcome_of(first, second):
    later = json.loads(report(second, report(first)))
    return next(item["lines"][0]["text"] for item in later["items"] if item["state"] == "resolved")


def test_a_force_that_is_blanked_or_lowered_is_not_called_a_plain_pass():
    both = {"wind": "1000 lb"}
    first, blanked = project({"A": OVER | both, "B": both}), project({"A": both | {"seismic": ""}, "B": both})
    assert outcome_of(first, blanked).startswith("It no longer has any seismic force")
    assert outcome_of(first, project({"A": both | {"seismic": "0 lb"}})).startswith("It no longer has any seismic")
    letter = report(blanked, report(first), "md")
    assert "Not all that is resolved was shown to pass: see the outcome of 1" in letter
    assert "Not checked: seismic load on A;" in letter
    assert "Not checked: seismic load on A;" in shearcheck.render(shearcheck.check(blanked, "sdpws-2021"), "text")
    # 3,200 lb and then 2,000 lb, on 8 ft.
    assert outcome_of(first, project({"A": both, "B": both})) == "It now passes, with 250 plf in place of 400 plf."


def test_a_failure_says_what_was_assumed_for_it():
    def assumed(**sill):
        wall = {"base_capacity": "", "sill_plate": {"bolt": "1/2 in", "spacing": "72 in"} | sill}
        data = project({"A": wall})
        return " ".join(text for item in json.loads(report(data))["items"] for text in item["assumptions"])

    assert "taken as 2x" in assumed()
    assert "taken as 2x" not in assumed(thickness="2x")


def test_a_wall_that_is_too_slender_is_one_item():
    items = json.loads(report(project({"A": {"segments": ["2 ft"], "seismic": "200 lb"}})))["items"]
    assert [item["title"] for item in items] == ["Aspect ratio"]


def test_the_report_of_another_job_is_refused():
    first = report(project({"A": OVER}, project={"name": "Elm", "job": "1"}))
    assert "resolved" in report(project({"A": {}}, project={"name": "Elm", "job": "1-R1"}), first)
    with pytest.raises(shearcheck.InputError, match="a report of 'Elm', job '1'"):
        report(project({"A": {}}, project={"name": "Oak", "job": "2"}), first)


def test_the_letter_says_that_the_basis_or_the_project_has_changed():
    first = report(project({"A": OVER}))
    assert "basis has changed" not in report(project({"A": {}}), first, "md")
    lighter = report(project({"A": OVER}, project={"force_level": "strength"}), first, "md")
    assert re.search("The basis has changed: it was .*ASD level.*; it is now .*strength level", lighter)
    assert "Confirm that it was this project's list" in report(project({"Z": {}}), first, "md")


def test_the_letter_opens_with_any_rules_that_are_not_the_programs():
    loaded = shearcheck.load(project({"A": {}}), rules=[ROOT / "examples/los-angeles"])
    assert "The rules include los-angeles, supplied with the project" in report(loaded, form="md")


def test_a_resolved_item_points_to_a_new_one_on_its_wall():
    assert outcome_of(project({"A": OVER}), project({"A": WEAK_BASE})).endswith("newly found on it, see item 2.")


def test_a_failure_that_the_schedule_stops_stating_stays_one_item(write):
    def schedule(framing):
        head = "MARK,SHEATHING,NAILING,FRAMING AT EDGES\n"
        text = f"{head}SW1,15/32 OSB,10d @ 2/12,{framing}\n1. STUDS ARE DF-L AT 16 IN O.C. BLOCK ALL EDGES.\n"
        return shearcheck.load(write("s.csv", text), settings={"seismic_design_category": "C"})

    first = report(schedule("2x"))
    second = report(schedule(""), first)
    assert items(second) == items(report(schedule("2x"), second)) == [("1", "remaining", ["SW1"])]


def test_many_questions_in_the_same_words_each_have_a_number():
    asked = [{"place": f"row {row}", "text": "X", "ask": "What is it?", "affects": ["other"]} for row in range(40)]
    data = project({"A": {}}) | {"question": [question | {"elements": ["A"]} for question in asked]}
    assert len({entry["number"] for entry in json.loads(report(data))["record"]["findings"]}) == 40


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("kind", ["calculation", "corrections"])
def test_the_programs_own_table_is_not_read_as_a_schedule(cli, write, name, kind):
    cli("check", write("p.toml", project({"A": OVER})), "--code", "sdpws-2021", "--report", kind, "-o", name)
    ran = cli("check", name, "--code", "sdpws-2021")
    assert (ran.status, name in ran.err, "a report that shearcheck wrote" in ran.err) == (2, True, True)
