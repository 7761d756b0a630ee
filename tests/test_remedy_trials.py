"""A trial checks only what its change can reach, and finds the same remedies as if it checked everything."""

import pytest

import shearcheck
from shearcheck.corrections.reach import Reach
from shearcheck.corrections.remedies import remedies_for
from shearcheck.result import worst

ASSEMBLY = {"sheathing": "wsp", "panel": "osb", "thickness": "15/32 in", "fastener": "8d common", "blocked": True}
ASSEMBLY |= {"edge_spacing": "6 in", "field_spacing": "12 in", "framing_spacing": "16 in", "species": "DF-L"}
SETTINGS = {"code": "ibc-2021", "force_level": "asd", "seismic_design_category": "D", "sds": 1.0, "rho": 1.0}
BOLTS = {"thickness": "3x", "bolt": "5/8 in", "spacing": "16 in"}


def wall(name, force, length=8, **more):
    sizes = {"height": "9 ft", "segments": [f"{length} ft"], "hold_down_inset": "6 in", "seismic": f"{force} lb"}
    return {"id": name, "type": "segmented", "assembly": "SW", "hold_down": "HD"} | sizes | more


def project(walls, **more):
    types = {"assembly": {"SW": ASSEMBLY | {"edge_framing": "3x"}}, "hold_down": {"HD": {"capacity": "7000 lb"}}}
    return {"format": 1, "project": SETTINGS, "wall": walls} | types | more


def stacks(count):
    pairs = ([wall(f"U{n}", 2400), wall(f"L{n}", 4000, above=f"U{n}", sill_plate=BOLTS)] for n in range(count))
    return project([each for pair in pairs for each in pair])


def numbered(*more, lowest_height="9 ft"):
    """As a schedule gives them. Line B starts on the second story, so only line A shows that it is not the lowest."""

    def placed(name, force, length, **keys):
        return wall(name, force, length, line=name[0], story=name[1], start="0 ft", **keys)

    walls = [placed("A1", 4000, 12, sill_plate=BOLTS, height=lowest_height), placed("A2", 2400, 8)]
    walls += [placed("B2", 3000, 8, sill_plate=BOLTS), placed("B3", 2400, 8)]
    return project(walls + [placed(*each) for each in more])


def in_lines():
    walls = [wall(name, 0, length, anchor_slip="0.1 in") for name, length in (("A1", 8), ("A2", 6), ("B1", 8))]
    walls = [{key: value for key, value in each.items() if key != "seismic"} for each in walls]
    lines = [
        {"id": "A", "walls": ["A1", "A2"], "seismic": "5000 lb"},
        {"id": "B", "walls": ["B1"], "seismic": "3000 lb"},
    ]
    return project(walls, line=[line | {"sharing": "capacity"} for line in lines])


def remedies(data):
    result, found = shearcheck.check(data, brief=True), {}
    for element in result.elements:
        for name in {check.id for check in element.checks if check.status == "fail"}:
            check = worst(check for check in element.checks if check.id == name)
            found[element.id, name] = [(each.data, each.entry) for each in remedies_for(result, element, check) or ()]
    return found


@pytest.mark.parametrize(
    ("data", "reached"),
    [
        (stacks(2), {"U0", "L0"}),
        (numbered(), {"A1", "A2"}),
        (numbered(lowest_height="3 ft"), {"A1", "A2"}),
        (numbered(("C2", 2400, 8)), {"A1", "A2", "B2", "B3", "C2"}),
        (in_lines(), {"A", "A1", "A2"}),
    ],
    ids=["stacks", "numbered stories", "cripple walls", "a wall with no support", "lines"],
)
def test_a_narrowed_trial_gives_the_remedies_of_a_whole_one(data, reached, monkeypatch):
    result = shearcheck.check(data, brief=True)
    assert Reach(result.project, result.book, result.method).of(data["wall"][0]["id"]).places.keys() == reached
    narrowed = remedies(data)
    assert sum(map(len, narrowed.values())) > 4
    monkeypatch.setattr(Reach, "of", lambda reach, name: reach.whole)
    assert remedies(data) == narrowed


def test_the_checks_of_an_extract_are_those_of_the_whole():
    whole = shearcheck.check(numbered(lowest_height="3 ft"), brief=True)
    extract = Reach(whole.project, whole.book, whole.method).of("B3")
    assert len(extract.data["wall"]) == 3
    part = shearcheck.check(extract.data, brief=True)
    for name in extract.places:
        assert list(map(repr, part[name].checks)) == list(map(repr, whole[name].checks))


def test_a_change_that_fails_the_wall_below_is_no_remedy():
    def kinds(capacity):
        data = in_lines()
        data["wall"].append(wall("L", 1000, above="A1", sill_plate=BOLTS, hold_down="Below"))
        data["hold_down"]["Below"] = {"capacity": f"{capacity} lb"}
        assert not any(check.status == "fail" for check in shearcheck.check(data)["L"].checks)
        return {found["kind"] for found, _ in remedies(data)["A1", "shear"]}

    # A stronger wall takes more of its line's force, and overturns the one below with it.
    assert "second-face" in kinds(9000) - kinds(4800)


def test_the_work_of_a_correction_list_is_linear_in_the_walls(evaluations):
    def work(count):
        evaluations.clear()
        shearcheck.render(shearcheck.check(stacks(count), brief=True), "json", report="corrections")
        return len(evaluations)

    assert 2 * (few := work(2)) < work(6) <= 3 * few
