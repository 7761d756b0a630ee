"""Names of posts and hardware, overlays of the catalogue, and remedies."""

import json

import pytest

import shearcheck
from shearcheck.model.lumber import parse_lumber
from worked_cases import design

CODE = "sdpws-2021"
TABLE = """title = "More"
extends = "model"
clause = "Catalogue 2030"
basis = "unverified"
units = { thickness = "in", width = "in", rod = "in", df = "lb", spf = "lb" }
rows = [%s]
"""
ROW = '{ model = "%s", fastener = "SDS", thickness = 3, width = 3.5, rod = 0.625, df = 1234, spf = 1000 },'


@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ("(2) 2x6 DF #2", {"count": 2, "species": "DF-L", "grade": "No.2"}),
        ("2-2X6 Hem-Fir No. 1", {"count": 2, "species": "HF", "grade": "No.1"}),
        ("DBL 2x6 SPF #1/#2", {"count": 2, "species": "SPF", "grade": "No.2"}),
        ("(3) 2x6 studs, SYP#2 min.", {"count": 3, "species": "SP", "grade": "No.2"}),
        ("2 x 6 Douglas Fir-Larch stud grade", {"species": "DF-L", "grade": "Stud"}),
        ("6x2 post", {"is_turned": True}),
    ],
)
def test_a_post_is_read_as_people_write_it(typed, keys):
    assert parse_lumber(typed) == {"size": "2x6"} | keys


@pytest.mark.parametrize("typed", ["4x6 PSL", "3.5x5.25", "2x6 DF-L(N)", "2x6 DF HF", "post", "2x4 or 2x6"])
def test_a_post_with_a_word_that_is_not_known_is_refused(typed):
    with pytest.raises(shearcheck.InputError, match=r"end_post.*not understood"):
        shearcheck.check(design(wall={"end_post": typed}), CODE)


def get_hold_down(result):
    return next(check for check in result["E"].checks if check.id == "hold-down")


def test_a_figure_names_its_document_and_that_it_is_a_transcription():
    result = shearcheck.check(design(wall={"hold_down": "HDU5"}), CODE)
    assert "Simpson Strong-Tie C-C-2021 p.53 (transcribed)" in get_hold_down(result).clauses
    assert "Row: model HDU5-SDS2.5" in shearcheck.render(result, "md").replace("\\", "")


def test_an_overlay_adds_a_maker_or_a_year_and_keeps_the_other_rows(write):
    write("own/ruleset.toml", 'format = 1\nid = "own"\ntitle = "Own"\ncite = "Maker"\nversion = "1"')
    write("own/tables/hold-downs.toml", TABLE % "".join(ROW % name for name in ("XT5-A", "XT5-B", "HDU5-SDS2.5")))

    def check(name):
        return shearcheck.check(shearcheck.load(design(wall={"hold_down": name}), rules=["own"]), CODE)

    assert [get_hold_down(check(name)).limit for name in ("xt5-a", "HDU5", "HDU4", "XT5")] == [1234, 1234, 4565, None]
    assert "Maker Catalogue 2030" in get_hold_down(check("HDU5")).clauses
    assert any("XT5-A or XT5-B" in actual.message for actual in check("XT5")["E"].checks)


def test_an_overlay_with_a_short_name_leaves_the_long_one_open(write):
    write("own/ruleset.toml", 'format = 1\nid = "own"\ntitle = "Own"\ncite = "Maker"\nversion = "1"')
    write("own/tables/hold-downs.toml", TABLE % (ROW % "HDU5"))
    for name, limit in (("HDU5", 1234), ("HDU5-SDS2.5", None)):
        result = shearcheck.check(shearcheck.load(design(wall={"hold_down": name}), rules=["own"]), CODE)
        assert get_hold_down(result).limit == limit


@pytest.mark.parametrize(("capacity", "is_warned"), [("3075 lb", False), ("3200 lb", True)])
def test_a_table_that_outdoes_the_model_of_its_name_has_a_warning(capacity, is_warned):
    data = design(wall={"hold_down": "HDU2"}) | {"hold_down": {"HDU2": {"capacity": capacity}}}
    assert ("hold-down-namesake" in [check.id for check in shearcheck.check(data, CODE)["E"].checks]) == is_warned


def test_a_weak_inner_anchor_fails_though_the_others_are_not_given():
    upper, wall = (
        {"segments": ["4 ft"], "start": "2 ft"},
        {"start": "0 ft", "hold_down": "HDU5", "inner_hold_down": "I"},
    )
    data = design(upper=upper, wall=wall) | {"hold_down": {"I": {"model": "HDU8", "anchor_capacity": "1000 lb"}}}
    actual = {(c.status, c.demand) for c in shearcheck.check(data, CODE)["E"].checks if c.id == "inner-anchor"}
    assert actual == {("fail", 1600)}


def test_a_schedule_row_of_another_maker_is_left_to_the_walls_that_name_it():
    data = design(hold_down={}) | {"hold_down_type": [{"id": "T", "hold_down": "HD"}]}
    assert shearcheck.check(data, CODE)["T"].status == "pass"


def list_remedies(check, **changes):
    result = shearcheck.check(design(assembly={"edge_spacing": "2 in", "edge_framing": "3x"}, **changes), CODE)
    items = json.loads(shearcheck.render(result, "json", report="corrections"))["corrections"]
    return [remedy["change"] for item in items if item["check"] == check for remedy in item["remedies"]]


def test_the_lightest_hold_down_is_offered_and_the_lightest_of_its_series():
    wall = {"wind": "3500 lb", "hold_down": "HDU2"}
    assert list_remedies("hold-down", wall=wall) == ["Use HDUE3-SDS3", "Use HDU4-SDS2.5"]


def test_a_bolted_hold_down_is_offered_where_no_embedded_strap_will_do():
    assert list_remedies("hold-down", wall={"wind": "5500 lb", "hold_down": "LSTHD8"}) == ["Use HDU5-SDS2.5"]


def test_a_hold_down_brings_the_post_that_it_needs():
    wall = {"wind": "2500 lb", "hold_down": "DTT2Z", "end_post": "2x6 DF #2", "hold_down_inset": ""}
    assert list_remedies("hold-down", wall=wall) == ["Use HTT4"]
    # 4,400 lb on an arm of 90.2 in is 4,683 lb, and no hold-down has that on one 2x.
    assert list_remedies("hold-down", wall=wall | {"wind": "4400 lb"}) == ["Use HDUE5-SDS3 on a (2) 2x6 post"]


def test_the_smallest_post_is_offered():
    # Bearing needs 7,000 / 625 = 11.2 sq in.
    wall = {"wind": "7000 lb", "end_post": {"size": "2x6", "grade": "No.2"}}
    assert list_remedies("post-bearing", wall=wall) == ["Use a (2) 2x6 end post"]


def test_the_widest_spacing_is_offered_for_a_wall_and_for_a_type():
    bolts, clips = {"bolt": "5/8 in", "spacing": "72 in"}, {"model": "A35", "spacing": "48 in"}
    # 1,488 lb a bolt at 500 plf is 35.7 in; 555 lb a clip at 380 plf is 17.5 in.
    assert list_remedies("sill-anchors", wall={"wind": "4000 lb", "sill_plate": bolts}) == [
        "Space the anchor bolts at 32 in"
    ]
    kind = {"stated_capacity": {"seismic": "380 plf"}, "top_plate": clips}
    assert list_remedies("top-plate", wall_type=kind) == ["Space the clips or nails at the top at 16 in"]


def test_an_upper_wall_is_anchored_by_the_wall_under_it():
    def anchor(capacity):
        result = shearcheck.check(design(upper={}, hold_down={"capacity": capacity}), CODE)
        return result["U"].load_path["anchor"], result["E"].load_path["anchor"]

    assert [anchor("2000 lb"), anchor("1000 lb")] == [("pass", "not checked"), ("fail", "not checked")]
