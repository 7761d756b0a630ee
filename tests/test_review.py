"""Corrections, waivers and verification."""

import json

import pytest

import shearcheck
from shearcheck.rulebook.ruleset import shipped
from worked_cases import design

CODE = {"code": "sdpws-2021"}
# 400 plf against 380.4.
OVER = {"seismic": "3200 lb", "wind": "", "base_capacity": "900 plf", "sheet": "S2"}
WAIVER = {"element": "E", "check": "shear", "by": "A. Name", "reason": "Judgement", "max_ratio": 1.06}


def overloaded(**changes):
    return design(
        project=CODE | changes.pop("project", {}),
        wall=OVER | changes.pop("wall", {}),
        hold_down={"capacity": "5 kips"},
        **changes,
    )


def corrections(data, **options):
    return json.loads(shearcheck.render(shearcheck.check(data), "json", report="corrections", **options))["corrections"]


def test_each_remedy_is_the_smallest_that_passes():
    (item,) = corrections(overloaded())
    assert (item["sheet"], item["clause"]) == ("S2", "SDPWS 2021 4.1.4.1")
    assert {r["change"]: r["ratio"] for r in item["remedies"]} == pytest.approx(
        {
            "Space the edge fasteners at 3 in": 400 * 2.8 / 1370,
            "Use Structural I panels": 400 * 2.8 / 1205,
            "Sheathe both faces alike, with 3x framing at panel edges": 200 * 2.8 / 1065,
            "Lengthen the wall by 0'-6\"": 3200 / 8.5 * 2.8 / 1065,
        }
    )


def test_a_remedy_brings_the_framing_that_it_triggers():
    data = overloaded(project={"seismic_design_category": "D"}, assembly={"edge_spacing": "6 in", "edge_framing": "2x"})
    assert (
        corrections(data)[0]["remedies"][0]["change"]
        == "Space the edge fasteners at 3 in, with 3x framing at panel edges"
    )


def test_a_change_that_would_fail_another_check_is_not_offered():
    # A thicker panel would leave a 1-7/8 in nail too short.
    data = overloaded(
        assembly={"thickness": "7/16 in", "framing_spacing": "19.2 in", "fastener_length": "1-13/16 in"},
        wall={"seismic": "2900 lb"},
    )
    assert "Use 15/32 in sheathing" not in [remedy["change"] for remedy in corrections(data)[0]["remedies"]]
    data["assembly"]["A"].pop("fastener_length")
    assert "Use 15/32 in sheathing" in [remedy["change"] for remedy in corrections(data)[0]["remedies"]]


def test_numbers_survive_a_resubmittal(write):
    first = overloaded(more={"wall": [{"id": "Gone"}]})
    second = overloaded(wall={"base_capacity": "100 plf"})
    numbers = {(item["element"], item["check"]): item["number"] for item in corrections(first)}
    assert {item["check"]: item["number"] for item in corrections(second)}["shear"] == numbers["E", "shear"]
    for form in ("html", "json"):
        earlier = write(f"first.{form}", shearcheck.render(shearcheck.check(first), form))
        states = {(i["element"], i["check"]): (i["state"], i["message"]) for i in corrections(second, previous=earlier)}
        assert (states["E", "shear"][0], states["E", "sill-anchors"][0]) == ("remaining", "new")
        assert states["Gone", "hold-down"][0] == "resolved"
        assert "no longer in the submittal" in states["Gone", "hold-down"][1]


@pytest.mark.parametrize(
    ("waiver", "status", "state"),
    [
        ({}, "pass", "is in force"),
        ({"max_ratio": 1.05}, "fail", "has lapsed"),
        ({"check": "sheer"}, "fail", "matches no check"),
        ({"load": "wind"}, "fail", "matches no check"),
        ({"check": "hold-down"}, "fail", "is not needed"),
    ],
)
def test_a_waiver_covers_one_check_up_to_its_ratio(waiver, status, state):
    result = shearcheck.check(overloaded() | {"waiver": [WAIVER | waiver]})
    assert (result.status, result.waivers[0].state.startswith(state)) == (status, True)
    assert ("A failure is waived on E" in shearcheck.render(result)) == (status == "pass")


def test_a_waiver_does_not_reach_another_wall_with_the_same_sheathing():
    data = overloaded(assembly={"framing_spacing": "25 in"}, more={"wall": [{"id": "Other"}]})
    result = shearcheck.check(data | {"waiver": [WAIVER | {"check": "stud-spacing"}]})
    assert [c.status for e in result.elements for c in e.checks if c.id == "stud-spacing"] == ["waived", "fail"]


@pytest.mark.parametrize("form", ["html", "json"])
@pytest.mark.parametrize(
    "command",
    [
        "check examples/house.toml --rules examples/los-angeles --units si --method LRFD",
        "check examples/apartments.toml --brief",
        "check examples/schedule/types.csv examples/schedule/settings.toml --report corrections",
        "compare examples/editions.toml",
    ],
)
def test_a_report_reproduces_and_an_edit_is_noticed(cli, folder, write, monkeypatch, command, form):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    cli(*command.split(), "-o", f"r.{form}")
    monkeypatch.delenv("SOURCE_DATE_EPOCH")
    text = (folder / f"r.{form}").read_text("utf-8")
    ran = cli("verify", write(f"crlf.{form}", text.replace("\n", "\r\n")))
    assert (ran.status, "1970-01-02" in text, "not a digital signature" in ran.out) == (0, True, True)
    for old, new in (
        ("no licensed engineer", "a licensed engineer"),
        ('"asd"', '"strength"') if "apartments" not in command else ('"strength"', '"asd"'),
    ):
        ran = cli("verify", write(f"edited.{form}", text.replace(old, new, 1)))
        assert (ran.status, ran.out.split()[0]) == (1, "EDITED")


def test_changed_rules_or_program_are_told_from_an_edit(cli, monkeypatch, folder, write):
    with monkeypatch.context() as earlier:
        earlier.setitem(vars(shipped("statics")), "hash", "a" * 64)
        earlier.setattr("shearcheck.report.records.record.VERSION", "0.9")
        cli("check", "examples/house.toml", "-o", "old.html")
    ran = cli("verify", "old.html")
    assert (ran.status, "statics has changed" in ran.out, f"was 0.9 and is {shearcheck.__version__}" in ran.out) == (
        3,
        True,
        True,
    )
    assert (
        cli("verify", write("e.html", (folder / "old.html").read_text("utf-8").replace("PASS", "FAIL", 1))).status == 1
    )


def test_against_compares_the_design_by_meaning(cli, folder, write):
    cli("check", "examples/house.toml", "-o", "r.html")
    text = (folder / "examples/house.toml").read_text()
    assert cli("verify", "r.html", "--against", write("same.toml", text.replace('"9 ft"', '"108 in"'))).status == 0
    ran = cli("verify", "r.html", "--against", write("new.toml", text.replace('"7 ft"]', '"6 ft"]')))
    assert (ran.status, "wall West was changed" in ran.out) == (4, True)


def test_schedules_are_compared_under_the_reports_own_flags(cli):
    files = ["examples/schedule/types.csv", "examples/schedule/walls.csv"]
    cli(
        "check",
        *files,
        "--code",
        "sdpws-2021",
        "--method",
        "ASD",
        "--force-level",
        "asd",
        "--species",
        "SPF",
        "-o",
        "r.json",
    )
    assert cli("verify", "r.json", "--against", *files).status == 0
    assert cli("verify", "r.json", "--against", *files, "--species", "DF-L").status == 4


@pytest.mark.parametrize(
    "content", ["", "<html></html>", "{}", '{"record": 1}', '{"record": {"format": 1}}', b"%PDF-1.7"]
)
def test_what_is_no_report_is_refused(cli, write, content):
    assert cli("verify", write("r.html", content)).status == 2


@pytest.mark.parametrize("name", ["report.json", "project.toml"])
def test_what_was_stored_with_the_first_release_still_opens(name):
    from conftest import ROOT

    path = ROOT / "tests/released/1" / name
    if name == "project.toml":
        assert (
            shearcheck.check(shearcheck.load(path, rules=[path.with_name("overlay")]))["E"].results["seismic"][
                "unit_shear"
            ]
            == 400
        )
    else:
        assert shearcheck.verify(path, path.with_name("project.toml")).status in ("reproduces", "outdated")
        assert corrections(overloaded(), previous=path)[0]["state"] == "remaining"
