"""What must hold for any building, and how its load path is reported."""

import json
import re
from itertools import accumulate

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import shearcheck
from conftest import ROOT
from worked_cases import BASE, design, merge

CODE, LINE = "sdpws-2021", 100
EXAMPLE = ROOT / "examples/two-story.toml"


@st.composite
def rows(draw, kinds):
    """The walls of one story on a grid of feet, as (start, type, segments, opening widths)."""
    walls, x = [], draw(st.integers(0, 6))
    for _ in range(draw(st.integers(1, 2))):
        segments = draw(st.lists(st.integers(4, 9), min_size=1, max_size=3))
        widths = [draw(st.integers(2, 6)) for _ in segments[1:]]
        walls.append((x, draw(st.sampled_from(kinds)) if widths else "segmented", segments, widths))
        x += sum(segments) + sum(widths) + draw(st.integers(0, 6))
    return walls


def buildings(kinds=("segmented", "ftao", "perforated")):
    return st.lists(rows(kinds), min_size=2, max_size=3)


def project(stories, placed=True, **more):
    """Every segment of a story has one unit shear, which grows down the stack."""
    walls, shear = [], 0
    for number, row in reversed(list(enumerate(stories, 1))):
        shear, sheathed = shear + 1000, sum(sum(segments) for _, _, segments, _ in row)
        for index, (start, kind, segments, widths) in enumerate(row):
            wall = {"id": f"{number}.{index}", "story": number, "line": "A", "type": kind, "seismic": ""}
            wall["wind"] = f"{shear * sum(segments) / sheathed} lb"
            wall["segments"] = [f"{length} ft" for length in segments]
            wall["openings"] = [{"width": f"{width} ft", "height": "4 ft", "sill": "2 ft"} for width in widths]
            wall |= {"start": f"{start} ft", "collector": {"length": f"{LINE} ft"}} if placed else {}
            walls.append(merge(BASE["wall"], wall | more))
    result = shearcheck.check(design() | {"wall": walls}, CODE)
    return [[e for e in result.elements if e.id.startswith(f"{n}.")] for n in range(1, len(stories) + 1)]


def figures(walls, name):
    return [value for wall in walls for value in wall.results["wind"].get(name, [])]


def long_enough(stories):
    """Each story with walls added at the ends of the line, beyond the one above, so that no chord is lost."""
    count = len(stories)
    return [
        [
            (n, "segmented", [4], []),
            *((x + 8, *rest) for x, *rest in row),
            (LINE + 10 + 5 * (count - n), "segmented", [4], []),
        ]
        for n, row in enumerate(stories)
    ]


@given(buildings(("segmented", "ftao")))
def test_vertical_forces_and_moments_balance_at_every_story(stories):
    found = project(long_enough(stories), collector="")
    moments = accumulate(sum(wall.results["wind"]["force"] * 8 for wall in walls) for walls in reversed(found))
    for walls, moment in zip(reversed(found), moments, strict=True):
        forces, places = [], []
        for wall in walls:
            results, model = wall.results["wind"], wall.model
            ends = [model.start + end for start, length in model.bodies for end in (start, start + length)]
            own = [force * (-1) ** index for index, force in enumerate(results["hold_downs"])]
            forces += results.get("post_forces", own)
            places += results.get("post_positions", ends)
        assert sum(forces) == pytest.approx(0, abs=1e-6)
        assert -sum(force * x for force, x in zip(forces, places, strict=True)) == pytest.approx(moment)


@given(buildings())
def test_a_collector_diagram_closes(stories):
    found = project(stories)
    # One wall with nothing on it has a closed form, and no diagram.
    for walls in found if len(stories[-1]) > 1 else found[:-1]:
        diagram = sorted(zip(figures(walls, "collector_positions"), figures(walls, "collector_forces"), strict=True))
        assert diagram[-1] == pytest.approx((LINE, 0), abs=1e-6)
        assert max(abs(force) for _, force in diagram) > 0


@given(buildings())
def test_a_mirrored_building_gives_mirrored_forces(stories):
    mirrored = [
        [(LINE - x - sum(b) - sum(w), kind, b[::-1], w[::-1]) for x, kind, b, w in row[::-1]] for row in stories
    ]
    for ours, theirs in zip(project(stories), project(mirrored), strict=True):
        assert figures(theirs, "hold_downs") == pytest.approx(figures(ours, "hold_downs")[::-1], abs=1e-6)
        for name in ("collector_force", "inner_hold_down", "support_force"):
            a, b = ([wall.results["wind"].get(name, 0) for wall in walls] for walls in (ours, theirs))
            assert b == pytest.approx(a[::-1], abs=1e-6)


@given(buildings(("segmented",)))
def test_splitting_a_wall_into_its_piers_changes_no_force(stories):
    def piers(start, kind, segments, widths):
        starts = accumulate((length + width for length, width in zip(segments, widths, strict=False)), initial=start)
        return [(x, kind, [length], []) for x, length in zip(starts, segments, strict=True)]

    split = [[pier for wall in row for pier in piers(*wall)] for row in stories]
    for ours, theirs in zip(project(stories), project(split), strict=True):
        assert figures(theirs, "hold_downs") == pytest.approx(figures(ours, "hold_downs"), abs=1e-6)
        a, b = (max(wall.results["wind"]["collector_force"] for wall in walls) for walls in (ours, theirs))
        assert b == pytest.approx(a)


@given(buildings(), st.sampled_from(["0 plf", "60 plf", "400 plf"]))
def test_the_envelope_is_no_less_than_a_placing_on_posts_and_segments(stories, dead):
    # One long wall under the others catches every chord.
    stories = [[(0, "segmented", [LINE], [])] if len(stories) > 2 else stories[0], stories[1]]
    placed, loose = (project(stories, placed, dead_load=dead) for placed in (True, False))
    assume(not any(check.id in ("header", "support") for wall in placed[1] for check in wall.checks))
    # Like walls stand squarely, which is a statement and not an envelope.
    assume(not {tuple(wall[2]) for wall in stories[0]} & {tuple(wall[2]) for wall in stories[1]})
    for force, envelope in zip(figures(placed[0], "hold_downs"), figures(loose[0], "hold_downs"), strict=True):
        assert force <= envelope + 1e-6


def test_each_end_is_checked_against_its_own_hold_down_with_any_overlay():
    data = design(
        wall={"seismic": "2000 lb", "hold_down": ["Light", "Heavy"]}, project={"seismic_design_category": "D"}
    )
    data["wall"][0]["point_loads"] = [{"dead": "3000 lb", "at": "0 ft"}]
    data["project"] = data["project"] | {"sds": 1.0}
    data["hold_down"] = {"Light": {"capacity": "1000 lb"}, "Heavy": {"capacity": "2500 lb"}}

    def ratio(*rules):
        checks = shearcheck.check(shearcheck.load(data, rules=rules), CODE)["E"].checks
        return next(check.ratio for check in checks if (check.id, check.load) == ("hold-down", "seismic"))

    # Left: 2,000 - 0.46 x 3,000 = 620 lb on 1,000. Right: 2,000 lb on 2,500.
    assert ratio() == pytest.approx(0.8)
    assert ratio(ROOT / "examples/los-angeles") == pytest.approx(0.8 / 0.75)


@pytest.mark.parametrize(
    ("wall", "more", "cause"),
    [
        ({"story": "Top"}, {}, "story's number"),
        ({"story": "Top"}, {"story": [{"id": "Tip", "height": "8 ft"}]}, "no story 'Top'.*Tip"),
        ({"story": "S", "line": "Z"}, {"story": [BASE["story"] | {"id": "S"}]}, "no line 'Z'"),
        ({"line": "L"}, {"line": [{"id": "L", "wind": "1 lb"}]}, "A line gives this wall its forces"),
        ({"line": "L", "seismic": "", "wind": ""}, {}, "no load"),
        ({"wind": "", "wind_uplift": "9 plf"}, {}, "no wind shear"),
        ({"start": "1 ft", "collector": {"start": "2 ft"}}, {}, "not the wall's own start"),
        ({"above": ["E"]}, {}, "cycle"),
        ({"above": ["Nobody"]}, {}, "no wall named 'Nobody'"),
        ({"hold_down": ["A", "B", "C"]}, {}, "one hold-down, or two"),
    ],
)
def test_a_place_that_cannot_be_is_refused(wall, more, cause):
    with pytest.raises(shearcheck.InputError, match=cause):
        shearcheck.check(design(wall=wall) | more, CODE)


def test_a_link_that_nothing_describes_is_not_checked_until_it_is_required():
    def check(**project):
        return shearcheck.check(design(wall={"base_capacity": "90 plf"}, hold_down={}, project=project), CODE)["E"]

    path = {link: status for link, status in check().load_path.items() if status != "not checked"}
    assert path == {"sheathing": "pass", "base": "fail", "hold-down": "pass"}
    assert len(check().load_path) == 8
    assert [c.id for c in check(require=["collector", "base"]).checks if c.status == "open"] == ["required-collector"]
    assert "not checked" not in check(require="all").load_path.values()


def test_a_wall_takes_the_diaphragm_and_the_forces_of_its_story(write):
    text = EXAMPLE.read_text().replace('chord = { capacity = "2,400 lb" }', 'chord = { capacity = "1 lb" }', 1)
    result = shearcheck.check(
        write(
            "p.toml",
            text.replace("deck =", 'wind.x = "2,000 lb"\ndeck =', 1).replace(
                "method =", 'force_level = "asd"\nmethod =', 1
            ),
        )
    )
    assert [result[name].load_path["diaphragm"] for name in ("1A", "2A")] == ["fail", "pass"]
    assert [result[name].load_path["forces"] for name in ("1-1", "1A")] == ["fail", "pass"]


@pytest.mark.parametrize("report", ["calculation", "corrections"])
@pytest.mark.parametrize("form", ["text", "html", "md", "json", "csv"])
def test_every_report_has_the_load_path_and_the_warnings(report, form):
    wall = {
        "segments": ["4 ft", "4 ft"],
        "openings": [{"width": "12 ft", "height": "4 ft"}],
        "base_capacity": "900 plf",
    }
    text = shearcheck.render(shearcheck.check(design(wall=wall, hold_down={}), CODE), form, report=report, brief=True)
    assert "240 lb" in text
    if form == "json":
        data = json.loads(text)
        assert (data["load_paths"]["E"] if report == "corrections" else data["elements"][0]["load_path"])[
            "base"
        ] == "pass"
    else:
        assert "Not checked: forces, diaphragm, collector, end post, anchor" in text


def test_the_example_passes_and_its_upper_lines_come_down_by_statics():
    result = shearcheck.check(EXAMPLE)
    assert result.status == "pass"
    assert not re.search(r"(?m)^(seismic|wind|wind_uplift) =", EXAMPLE.read_text())
    # Fa is 1.1. A level weighs its decks, the walls beside it, and its gables of 93.75 sq ft each.
    sds, upper, lower = 1.1 / 1.5, 16 * 34 * 32 + 5580 + 1875, 29_760 + 8400 + 5580 + 937.5
    shear = 0.7 * 1.3 * sds / 6.5 * (upper + lower)
    roof = shear * upper * 19 / (upper * 19 + lower * 10)
    # Line B: half of the upper story, and 27 ft of the 54 ft floor.
    force = roof / 2 + (shear - roof) * 27 / 54
    assert result["1B"].results["seismic"]["force"] == pytest.approx(force)
    # Its chords: its own on 10 ft, and the gable's on 11 ft, less dead load. The insets are 5.8125 in, and 3 in above.
    arm, dead = 14 - 5.8125 / 12, (0.6 - 0.14 * sds) * 14**2 / 2
    tension = (force * 10 + roof / 2 * 11 - dead * 150) / arm - dead * 110 / 13.75
    assert result["1B"].results["seismic"]["hold_down"] == pytest.approx(tension)


def test_a_question_about_forces_reaches_a_wall_that_takes_them_from_its_line():
    data = design(line={"walls": ["W"], "wind": "9 kips"}, more={"wall": [{"id": "W", "seismic": "", "wind": ""}]})
    question = {"place": "A1", "text": "?", "ask": "?", "affects": ["forces"], "elements": ["W"], "undecided": True}
    assert [shearcheck.check(each, CODE)["W"].status for each in (data, data | {"question": [question]})] == [
        "fail",
        "open",
    ]


def test_an_anchor_with_no_uplift_under_one_load_is_not_checked_for_the_other():
    result = shearcheck.check(design(wall={"wind": "100 lb", "dead_load": "100 plf"}, hold_down={}), CODE)
    assert {c.load: c.status for c in result["E"].checks if c.id == "anchor"} == {"seismic": "note", "wind": "pass"}
    assert result["E"].load_path["anchor"] == "not checked"
