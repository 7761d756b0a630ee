"""Questions and choices in a project: what they hold back, and how reports show them."""

import json

import pytest

import shearcheck

PANEL = {"sheathing": "wsp", "thickness": "15/32 in", "fastener": "8d common", "edge_spacing": "4 in"}
PANEL |= {
    "field_spacing": "12 in",
    "framing_spacing": "16 in",
    "blocked": True,
    "edge_framing": "3x",
    "species": "DF-L",
}
WALL = {"type": "segmented", "assembly": "A", "height": "9 ft", "segments": ["10 ft"], "seismic": "3000 lb"}
WALL |= {"hold_down": "HD", "hold_down_inset": "4 in", "sill_plate": {"bolt": "5/8 in", "spacing": "24 in"}}
# Table 4.3A of 2021: 1,065 plf for this panel, and 1,205 plf as Structural I.
RATED, STRUCTURAL = 1065 / 2.8, 1205 / 2.8


def project(*walls, **tables):
    return {
        "project": {"code": "sdpws-2021", "force_level": "asd", "seismic_design_category": "D"},
        "assembly": {"A": PANEL, "B": PANEL | {"sheathing": "structural-i"}},
        "hold_down": {"HD": {"capacity": "9000 lb"}},
        "wall": [WALL | {"id": f"W{number}"} | wall for number, wall in enumerate(walls or [{}], 1)],
    } | tables


def question(topic, element="W1", **keys):
    return {"place": "row 2", "text": "ZORP", "ask": "What is it?", "affects": [topic], "elements": [element]} | keys


def statuses(element):
    return {check.id: check.status for check in element.checks}


@pytest.mark.parametrize(
    ("topic", "held", "spared"),
    [
        ("sheathing", ["shear", "stud-spacing"], []),
        ("field-nailing", ["field-spacing"], ["shear", "sill-anchors"]),
        ("edge-framing", ["edge-framing"], ["shear", "hold-down"]),
        ("anchorage", ["sill-anchors"], ["shear", "hold-down"]),
        ("hold-down", ["hold-down"], ["shear", "sill-anchors"]),
        ("forces", ["shear", "hold-down", "sill-anchors"], ["aspect-ratio", "stud-spacing"]),
        ("geometry", ["shear", "aspect-ratio"], ["stud-spacing"]),
    ],
)
def test_a_question_holds_back_just_the_checks_that_it_could_change(topic, held, spared):
    assert shearcheck.check(project()).status == "pass"
    wall = shearcheck.check(project(question=[question(topic)]))["W1"]
    found = statuses(wall)
    assert (wall.status, wall.governing.id) == ("open", "question")
    assert [found[name] for name in held + spared] == ["open"] * len(held) + ["pass"] * len(spared)


def test_a_check_can_still_fail_unless_the_reading_is_a_guess():
    overloaded = {"seismic": "4000 lb"}
    assert statuses(shearcheck.check(project(overloaded, question=[question("sheathing")]))["W1"])["shear"] == "fail"
    wall = shearcheck.check(project(overloaded, question=[question("sheathing", undecided=True)]))["W1"]
    assert (wall.status, "unit_capacity" in wall.results["seismic"]) == ("open", False)


def test_a_doubt_about_an_upper_wall_reaches_the_hold_down_below():
    result = shearcheck.check(project({}, {"above": "W1"}, {}, question=[question("forces")]))
    assert [statuses(result[name])["hold-down"] for name in ("W2", "W3")] == ["open", "pass"]


def test_a_waiver_does_not_cover_a_failure_that_is_in_question():
    waiver = {"element": "W1", "check": "shear", "by": "QA", "reason": "Small", "max_ratio": 1.2}
    data = project({"seismic": "4000 lb"}, question=[question("sheathing")], waiver=[waiver])
    assert shearcheck.check(data).status == "fail"


def test_the_correction_list_gives_a_question_once_and_resolves_nothing_on_it():
    before = shearcheck.check(project({"seismic": "4000 lb"}))
    after = shearcheck.check(project(question=[question("sheathing", answers=["OSB"])]))
    text = shearcheck.render(after, "text", report="corrections")
    assert (text.count("What is it?"), "nothing to correct" in text, "Likely answers: OSB" in text) == (1, False, True)
    data = json.loads(shearcheck.render(after, "json", previous=before))
    assert [(item["check"], item["state"]) for item in data["corrections"]] == [("shear", "remaining")]


def test_a_report_with_a_question_verifies():
    report = shearcheck.render(shearcheck.check(project(question=[question("forces")])), "html")
    assert shearcheck.verify(report.encode()).status == "reproduces"


@pytest.mark.parametrize("order", ["AB", "BA"])
def test_each_choice_must_pass(order):
    choices = [{"label": name, "assembly": name} for name in order]
    result = shearcheck.check(project({"seismic": "4000 lb", "assembly": order[0], "choices": choices}))
    (shear,) = (check for check in result["W1"].checks if check.id == "shear")
    assert RATED < 400 < STRUCTURAL
    assert (shear.status, shear.part, shear.ratio) == ("fail", "with A", pytest.approx(400 / RATED))
    assert result["W1"].results["seismic"]["unit_capacity"] == pytest.approx(RATED)
    assert "Space the edge fasteners at 3 in" in shearcheck.render(result, "md", report="corrections")
    assert "with A" in shearcheck.render(result, "html")


def test_a_choice_of_anchors_is_checked_on_each():
    choices = [{"label": f"{s} in", "sill_plate": {"bolt": "1/2 in", "spacing": f"{s} in"}} for s in (72, 24)]
    (anchors,) = (c for c in shearcheck.check(project({"choices": choices}))["W1"].checks if c.id == "sill-anchors")
    # NDS Table 12E: 650 lb for a 1/2 in bolt in a 2x sill of Douglas fir.
    assert (anchors.status, anchors.limit) == ("fail", pytest.approx(650 * 1.6 / 6))


def test_parts_that_no_rule_checks_are_named_with_the_verdict():
    text = shearcheck.render(shearcheck.check(project({"unchecked": ["shear clips"]})), "text")
    assert "PASS: The element passes. Not checked: shear clips; forces," in text


def test_types_alone_need_no_force_level():
    data = project(wall=[], wall_type=[{"id": "T", "assembly": "A"}])
    del data["project"]["force_level"]
    assert shearcheck.check(data).status == "pass"
    with pytest.raises(shearcheck.InputError, match="force_level"):
        shearcheck.load(data | {"wall": [WALL | {"id": "W"}]})
