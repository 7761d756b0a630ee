"""Hold-downs, posts, clips and screws that a schedule names."""

import pytest

import shearcheck
from schedules import built, read

TYPE = {"Mark": "SW1", "Sheathing": "15/32 OSB", "Nailing": "10d @ 3/12", "Blocked": "Y", "Framing at edges": "3x"}
TYPE |= {"Studs": "2x6 DF @ 16", "Anchor bolts": "5/8 @ 16"}
WALL = {"Wall": "W", "Type": "SW1", "Height (ft)": 9, "Length (ft)": 10, "Wind (lb)": 2000, "Hold-down": "HDU5"}
CLAIM = {"Allowable shear (plf)": 600}
LISTED = {"Mark": "HD1", "Model": "HDU5", "Min post size": "(2) 2x6", "Anchor rod": '5/8"', "Capacity (lb)": 5645}


def rows(*entries):
    return [list(entries[0]), *(list(entry.values()) for entry in entries), []]


def job(kind=None, wall=None, *listed):
    lines = rows(TYPE | (kind or {})) + (["HOLD-DOWN SCHEDULE", *rows(*listed)] if listed else [])
    return read(lines + ([] if wall is None else ["WALL LIST", *rows(WALL | wall)]), sdc="C")


def element(project, name):
    return next(actual for actual in shearcheck.check(project).elements if actual.id == name)


def failed(project, name):
    return {check.id for check in element(project, name).checks if check.status == "fail"}


@pytest.mark.parametrize("name", ["HDU5", "hdu4", "(2) HDU2", "STHD14", "CS16", "MSTC40"])
def test_a_model_goes_to_the_wall_by_its_name(name):
    project = job(None, {"Hold-down": name})
    assert built(project, "W")[0]["hold_down"] == name
    assert not project.questions


@pytest.mark.parametrize("name", ["HDU99", "HD7", "XT5"])
def test_an_unknown_name_is_open(name):
    assert element(job(None, {"Hold-down": name}), "W").status == "open"


def test_a_capacity_beside_a_model_is_a_claim():
    project = job(None, {"Hold-down": "HDU2 (9,000 lb)"})
    assert list(project.data["hold_down"].values()) == [{"model": "HDU2", "capacity": "9000 lb"}]
    assert element(project, "W").status == "fail"


def test_a_mark_leads_to_its_model_post_and_rod():
    project = job(None, {"Hold-down": "HD1"}, LISTED | {"Anchor capacity (lb)": 6000})
    table = {"model": "HDU5", "capacity": "5645 lb", "rod": "5/8 in", "anchor_capacity": "6000 lb"}
    assert project.data["hold_down"] == {"HD1": table}
    assert project.data["hold_down_type"] == [{"id": "HD1", "hold_down": "HD1", "end_post": "(2) 2x6"}]
    assert built(project, "W")[0]["end_post"] == "(2) 2x6"
    assert shearcheck.check(project).status == "pass"


@pytest.mark.parametrize(
    ("kind", "wall", "post"),
    [
        ({"End post": "(2) 2x6 DF #2"}, {}, "(2) 2x6 DF #2"),
        ({"Boundary studs": "4x6"}, {"End post": "4x4"}, "4x4"),
        ({"End post": "4x4"}, {"Hold-down": "HDU5 on (2) 2x6"}, "(2) 2x6"),
        ({}, {"Hold-down": "HDU5 w/ 4x6"}, "4x6"),
        ({}, {"Hold-down": "HD1", "End post": "6x6"}, "6x6"),
        ({"End post": "4x6"}, {"Hold-down": "HD1", "End post": "per plan"}, None),
        ({"King studs": "(2) 2x6"}, {}, None),
    ],
)
def test_the_end_post(kind, wall, post):
    project = job(kind, wall, LISTED | {"Model": "HDU4", "Capacity (lb)": 4565})
    entry = built(project, "W")[0]
    assert (entry.get("end_post"), "end posts" in entry.get("unchecked", ())) == (post, post is None)
    assert not project.questions


def test_another_makers_hold_down_passes_on_its_stated_capacity():
    project = job(None, {"Hold-down": "HD1", "Inset (in)": 6}, LISTED | {"Model": "Acme 5"})
    assert shearcheck.check(project).status == "pass"


def test_a_hold_down_schedule_is_checked_alone():
    row = {"Model": "HDU8", "Allowable tension (lb)": 5000, "Rod": '1/2"', "Min. post width": '3"', "Replaces": "PHD6"}
    project = read(["HOLD-DOWN SCHEDULE", *rows(row)])
    assert project.data["hold_down"]["HDU8"]["model"] == "HDU8"
    assert project.data["hold_down_type"][0]["post_thickness"] == "3 in"
    assert failed(project, "HDU8") == {"anchor-rod"}


def test_a_question_holds_back_a_listed_hold_down():
    project = read(["HOLD-DOWN SCHEDULE", *rows(LISTED | {"Capacity (lb)": "lots"})])
    assert shearcheck.check(project).status == "open"


def run(model, inches, **more):
    return {"model": model, "spacing": f"{inches} in", **more}


@pytest.mark.parametrize(
    ("heading", "cell", "key", "runs"),
    [
        ("Shear clips", 'A35 @ 16"', "top_plate", [run("A35", 16)]),
        ("Top plate", 'LTP4 @ 24" o.c. both faces', "top_plate", [run("LTP4", 24, rows=2)]),
        ("Clips (both sides)", 'A35 @ 16" one side', "top_plate", [run("A35", 16, rows=1)]),
        ("Clips", "A35 or LTP4 @ 12", "top_plate", [run("A35", 12), run("LTP4", 12)]),
        ("A35 or LTP4 spacing", '10" O.C.', "top_plate", [run("A35", 10), run("LTP4", 10)]),
        ("Top plate nailing", '16d @ 4"', "top_plate", [{"fastener": "16d", "spacing": "4 in"}]),
        ("Toe nails", '16d @ 4"', "top_plate", [{"fastener": "16d", "spacing": "4 in", "toe_nailed": True}]),
        ("Sole plate", 'SDS 1/4 x 4-1/2 @ 8"', "base_connectors", [run("SDS25412", 8)]),
        ("Sole plate", '(2) rows SDS25412 @ 8"', "base_connectors", [run("SDS25412", 8, rows=2)]),
        ("Bottom plate clips", "A35 or LTP4 @ 12", "base_connectors", [run("A35", 12), run("LTP4", 12)]),
    ],
)
def test_clips_and_screws_reach_the_type_and_its_walls(heading, cell, key, runs):
    project = job({heading: cell, "Anchor bolts": ""} | CLAIM, {})
    for name in ("SW1", "W"):
        assert [choice[key] for choice in built(project, name)] == runs
        assert "unchecked" not in built(project, name)[0]
    assert not project.questions


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Shear clips", 'RBC @ 16"'),
        ("Shear clips", 'A35 or RBC @ 16"'),
        ("Shear clips", 'A35 @ 16" at alternate bays'),
        ("A35 clips", "4"),
        ("Sole plate", 'SDS 1/4 x 6 @ 8"'),
        ("Sole plate", 'SDS @ 8"'),
    ],
)
def test_what_is_not_understood_is_named_and_not_asked(heading, cell):
    project = job({heading: cell} | CLAIM)
    (entry,) = built(project, "SW1")
    assert entry["unchecked"] and not entry.keys() & {"top_plate", "base_connectors"}
    assert not project.questions


def test_a_type_must_balance_its_stated_capacity():
    # One clip in 4 ft would need 2400 lb, and one nail in a foot 600 lb.
    weak = {"Shear clips": 'A35 @ 48"', "Sole plate": '16d @ 12"'}
    assert failed(job(weak | CLAIM), "SW1") == {"top-plate", "sole-plate"}
    assert set(built(job(weak), "SW1")[0]["unchecked"]) == {"shear clips", "sole plate nails", "anchor bolts"}


def test_a_wall_on_concrete_takes_its_types_bolts_and_not_its_screws():
    (entry,) = built(job({"Sole plate": 'SDS25412 @ 8"'}, {}), "W")
    assert "sill_plate" in entry and "base_connectors" not in entry


@pytest.mark.parametrize(
    "lines",
    [
        rows(TYPE | {"Anchor bolts": '5/8" @ 16" w/ 7" min. embed.'}),
        rows(TYPE | {"Anchor bolt embedment": '7"'}),
        [*rows(TYPE), '1. ANCHOR BOLTS SHALL HAVE 7" MIN. EMBEDMENT.'],
        [*rows(TYPE), '1. EMBED ANCHOR BOLTS 7" MINIMUM.'],
    ],
)
def test_the_embedment_of_sill_bolts(lines):
    assert built(read(lines), "SW1")[0]["sill_plate"]["embedment"] == "7 in"
