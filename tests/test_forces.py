"""Derived forces in comparisons, reports and schedules, and their statics on random buildings."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shearcheck
from schedules import as_csv
from shearcheck.mechanics.spans import Bay, even_share, line_shares
from worked_cases import design

EXAMPLE = Path(__file__).parents[1] / "examples/two-story.toml"
LINES = [{"id": name, "direction": "y", "at": at} for name, at in (("A", "0 ft"), ("B", "40 ft"))]
STORY = {"height": "8 ft", "weight": "40 kips", "distribution": "flexible", "topping": "0 in", "lines": LINES}
BOX = {"plan": {"x": "40 ft", "y": "20 ft"}, "roof": {"shape": "flat"}}


def house(project=(), story=(), **walls):
    """On a default site with Ss = 1.3, SDS is 0.867 under ASCE 7-10 and 1.04 under 7-16."""
    more = {"wall": [{"id": name, "line": name.upper()} | walls for name in "ab"]}
    site = {"ss": 1.3, "s1": 0.45} | dict(project)
    return design(project=site, building=BOX, levels={"1": STORY | dict(story)}, more=more)


def compared(codes, data=None, **options):
    return json.loads(shearcheck.render(shearcheck.compare(data or house(), codes, **options), "json"))


def test_a_comparison_gives_the_change_in_demand_and_its_cause():
    data = compared(["ibc-2015", "ibc-2021"])
    change = next(found for found in data["forces"] if found["part"] == "Along y")
    assert (change["before"], change["after"]) == pytest.approx((1.3 * 40_000 * 1.3 / 1.5 / 6.5, 1.3 * 40_000 * 0.16))
    assert [(cause["rule"], cause["share"]) for cause in change["causes"]] == [("fa", pytest.approx(0.2))]
    shear = next(d for d in data["differences"] if (d["element"], d["check"]) == ("a", "shear"))
    sides = {"fa": "demand", "tabulated_shear": "capacity", "resistance_factor": "capacity"}
    assert {cause["rule"]: cause["side"] for cause in shear["causes"]} == sides
    assert "+20.0 %" in shearcheck.render(shearcheck.compare(house(), ["ibc-2015", "ibc-2021"]), "text")


@pytest.mark.parametrize(("held", "sds"), [("ibc-2015", 1.3 / 1.5), ("sdpws-2021", 1.04)])
def test_the_forces_can_be_held_and_such_a_report_verifies(held, sds):
    comparison = shearcheck.compare(house(), ["sdpws-2001", "ibc-2015", "ibc-2024"], forces=held)
    forces = [result["a"].results["seismic"]["force"] for result in comparison.results]
    assert forces == pytest.approx([1.3 * 20_000 * sds / 6.5] * 3)
    html = shearcheck.render(comparison)
    assert "forces are held at those of ASCE 7-1" in html
    assert shearcheck.verify(html.encode()).ok


@pytest.mark.parametrize(
    ("codes", "lender"),
    [(["sdpws-2001", "sdpws-2021", "sdpws-2015"], "7-16"), (["sdpws-2021", "sdpws-2015", "sdpws-2001"], "7-10")],
)
def test_a_code_with_no_load_rules_takes_the_next_ones_and_says_so(codes, lender):
    comparison = shearcheck.compare(house(), codes)
    assert compared(codes)["load_rules"]["sdpws-2001"] == f"loads-{lender}"
    assert f"no rules for loads, so it takes the forces of ASCE {lender}" in shearcheck.render(comparison)
    assert f"takes the forces of ASCE {lender}" in shearcheck.render(comparison, "csv")


def test_a_comparison_opens_with_a_site_value_that_one_code_lacks():
    text = " ".join(shearcheck.render(shearcheck.compare(house(), ["ibc-2021", "ibc-2024"]), "text").split()[:50])
    assert "Under IBC 2024, the forces cannot be derived. This edition has no site coefficients" in text


def test_the_summary_gives_each_direction_its_own_r():
    assert "R = 6.5 along x and 2 along y" in shearcheck.render(shearcheck.check(house(assembly="G"), "ibc-2021"))


def test_forces_cannot_be_held_at_a_code_that_has_none():
    with pytest.raises(shearcheck.InputError, match="no rules for loads"):
        shearcheck.compare(house(), forces="sdpws-2001")


@pytest.mark.parametrize(
    ("data", "code", "status"),
    [
        (house(), "ibc-2021", "pass"),
        (house(), "sdpws-2001", "open"),
        (house(story={"seismic": {"y": "9 kips"}}), "ibc-2021", "pass"),
        (house(story={"seismic": {"y": "9 kips"}}), "sdpws-2001", "not checked"),
        (house(story={"seismic": {"y": "5 kips"}}), "ibc-2021", "fail"),
        (house(story={"wind": {"y": "5 kips"}}), "ibc-2021", "not checked"),
        (house(project={"seismic_design_category": "C"}), "ibc-2021", "fail"),
        (house(seismic="4200 lb"), "ibc-2021", "pass"),
        (house(seismic="3000 lb"), "ibc-2021", "fail"),
        (house(seismic="4200 lb", story={"distribution": "rigid"}), "ibc-2021", "not checked"),
    ],
)
def test_a_walls_forces_pass_only_where_each_load_is_derived_or_checked(data, code, status):
    assert shearcheck.check(data, code)["a"].load_path["forces"] == status


def test_the_report_draws_the_forces_and_works_out_each_figure_that_a_story_takes():
    result = shearcheck.check(EXAMPLE)
    html, text = shearcheck.render(result), shearcheck.render(result, "md")
    assert all(words in html for words in ("F = 3,669 lb", "V = 7,139 lb", "Seismic Design Category D", "V = 7,213 lb"))
    building = text.partition("## Building")[2].partition("\n## ")[0]
    assert all(title in building for title in ("Edge strip", "Sum of weight times height", "Uplift on the roof"))


def test_a_file_with_only_sds_gains_no_element_and_a_wall_keeps_the_id_building():
    assert [e.id for e in shearcheck.check(design(project={"sds": 0.3}), "ibc-2021").elements] == ["E"]
    data = design(project={"ss": 0.3, "s1": 0.1})
    data["wall"][0]["id"] = "building"
    assert [e.kind for e in shearcheck.check(data, "ibc-2021").elements] == ["building", "wall"]


def test_a_finding_on_the_building_can_be_waived_and_is_in_the_correction_list():
    data = house(project={"cs": 0.15})
    items = json.loads(shearcheck.render(shearcheck.check(data, "ibc-2021"), "json", report="corrections"))
    assert ("building", "stated-cs") in [(item["element"], item["check"]) for item in items["corrections"]]
    waiver = {"element": "building", "check": "stated-cs", "by": "A", "reason": "B", "max_ratio": 1.1}
    assert shearcheck.check(data | {"waiver": [waiver]}, "ibc-2021")["building"].status == "pass"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (house(story={"height": ""}), "required to derive the seismic forces"),
        (house(project={"editions": [{"standard": "ASCE 7-98"}]}), "ASCE 7-10, ASCE 7-16, ASCE 7-22"),
        (house(story={"weight": ""}), "To derive them"),
        (house(story={"wall_weight": "9 psf"}), "adds to `areas`"),
        (house(story={"distribution": ""}), "distribution"),
        (house(story={"roof": {"shape": "gable", "pitch": "4:12"}}), "ridge"),
        (house(story={"roof": {"shape": "hip", "pitch": 4}}), "not a pitch"),
        (house(story={"roof": {"shape": "flat", "pitch": "4:12"}}), "monoslope"),
        (house(project={"force_level": ""}, story={"seismic": {"y": "9 kips"}}), "force_level"),
    ],
)
def test_what_a_derivation_lacks_is_named(data, message):
    with pytest.raises(shearcheck.InputError, match=message):
        shearcheck.check(data, "ibc-2021")


@pytest.mark.parametrize(("force", "demand", "status"), [([], 4160, "pass"), (["Seismic (lb)"], 3000, "fail")])
def test_a_wall_list_takes_derived_forces_or_is_checked_against_them(write, force, demand, status):
    types = [["Mark", "Sheathing", "Nailing", "Blocked", "Studs"], ["SW1", "15/32 OSB", "8d @ 4/12", "Y", "DF @ 16"]]
    walls = [["Wall", "Story", "Line", "Type", "Height (ft)", "Length (ft)", *force]]
    walls += [[f"W{line}", 1, line, "SW1", 8, 16, *[3000] * len(force)] for line in "AB"]
    frame = {key: value for key, value in house().items() if key not in ("wall", "assembly")}
    result = shearcheck.check(shearcheck.load(frame, write("s.csv", as_csv([*types, [], *walls]))), "ibc-2021")
    assert not result.project.questions
    assert result["WA"].results["seismic"]["force"] == pytest.approx(demand)
    assert result["WA"].load_path["forces"] == status


def test_an_even_load_stands_for_a_triangle_in_shear_and_moment():
    peak, ramp = [(0, 10, 0, 1), (10, 20, 1, 0)], [(0, 20, 0, 1)]
    assert [even_share(load, Bay(0, 20, 0, 1)) for load in (peak, ramp)] == pytest.approx([4 / 3, 4 / 3])
    assert even_share(ramp, Bay(0, 20, 0, None)) == pytest.approx(4 / 3)
    assert even_share(ramp, Bay(0, 20, None, 0)) == pytest.approx(1)
    assert line_shares(ramp, [0, 20]) == pytest.approx([1 / 3, 2 / 3])


@st.composite
def buildings(draw):
    """Two flexible stories. The upper one may be set back from either end."""
    near, far = draw(st.integers(0, 12)), draw(st.integers(28, 40))
    inner = draw(st.sets(st.integers(1, 39), max_size=3))
    roof = {"shape": draw(st.sampled_from(["gable", "hip"])), "ridge": draw(st.sampled_from("xy"))}
    roof["pitch"] = f"{draw(st.integers(1, 14))}:12"
    return near, far, inner, roof, draw(st.sampled_from(["directional", "envelope"])), draw(st.integers(70, 160))


def ground_floor(near, far, inner, roof, method, speed):
    def lines(places):
        return [{"id": f"L{at}", "direction": "y", "at": f"{at} ft"} for at in sorted(places)]

    upper = {"plan": {"x": f"{far - near} ft", "y": "30 ft"}, "origin": {"x": f"{near} ft", "y": "0 ft"}}
    levels = {"1": {"plan": {"x": "40 ft", "y": "30 ft"}, "lines": lines({0, 40, *inner})}}
    levels["2"] = upper | {"lines": lines({near, far})}
    project = {"wind_speed": f"{speed} mph", "exposure": "C", "ss": 1.0, "s1": 0.3}
    data = design(project=project, building={"roof": roof, "wind_method": method}, story=STORY, levels=levels)
    return shearcheck.check(data, "ibc-2021", brief=True)["1"].results


@settings(max_examples=40)
@given(buildings())
def test_the_lines_take_the_whole_derived_shear_and_mirror_with_the_building(building):
    near, far, inner, *rest = building
    found, mirrored = ground_floor(*building), ground_floor(40 - far, 40 - near, {40 - at for at in inner}, *rest)
    assert sum(found["seismic"]["line_shears_y"]) == pytest.approx(found["seismic"]["force_y"])
    # End zones and a lean-to's rise are tried at both ends, so the lines may take more in all.
    assert 1 - 1e-9 <= sum(found["wind"]["line_shears_y"]) / found["wind"]["force_y"] < 1.3
    for load in found:
        assert found[load]["line_shears_y"] == pytest.approx(mirrored[load]["line_shears_y"][::-1])
