"""The iterations that share a force by stiffness."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shearcheck
from conftest import ROOT
from shearcheck.mechanics.compatibility import equal_deflection, settle
from worked_cases import design


@given(st.lists(st.tuples(st.floats(0, 0.3), st.floats(0.1, 5), st.floats(0, 30)), min_size=1, max_size=6))
def test_springs_that_share_a_force_deflect_alike(springs):
    def deflections(shares):
        return [slack + linear * x + cubic * x**3 for (slack, linear, cubic), x in zip(springs, shares, strict=True)]

    shares = equal_deflection([1 / len(springs)] * len(springs), deflections)
    loaded = [d for d, share in zip(deflections(shares), shares, strict=True) if share > 0]
    assert (sum(shares), min(loaded)) == pytest.approx((1, max(loaded)))
    assert min(deflections(shares)) >= max(loaded) - 1e-6


@given(st.lists(st.tuples(st.floats(0, 0.1), st.floats(0.1, 5)), min_size=2, max_size=5))
def test_slack_springs_settle_where_they_deflect_alike(springs):
    def deflections(forces):
        return [slack + slope * force for (slack, slope), force in zip(springs, forces, strict=True)]

    def redistribute(forces):
        secants = [force / deflection for force, deflection in zip(forces, deflections(forces), strict=True)]
        return [max(secant / sum(secants), 1e-4) for secant in secants]

    start = [1 / len(springs)] * len(springs)
    assert settle(start, redistribute) == pytest.approx(equal_deflection(start, deflections), abs=2e-3)


@pytest.mark.parametrize("equation", ["three-term", "four-term"])
@pytest.mark.parametrize("shear", [0, 50, 2500])
def test_a_rigid_story_settles_when_anchor_slip_is_most_of_the_deflection(equation, shear):
    layout = {
        ("y", 0): [["3 ft", "7 ft"], ["14 ft"]],
        ("y", 40): [["4 ft"], ["5 ft", "9 ft"], ["16 ft"]],
        ("x", 0): [["12 ft"]],
        ("x", 20): [["6 ft"], ["4 ft", "13 ft"]],
    }
    stiffness = {"end_post": {"area": "16 in^2", "modulus": "1.6e6 psi"}, "deflection_equation": equation}
    walls, lines = [], []
    for (direction, at), line in layout.items():
        ids = [f"{direction}{at}-{number}" for number in range(len(line))]
        lines.append({"id": f"{direction}{at}", "direction": direction, "at": f"{at} ft", "walls": ids})
        for name, segments in zip(ids, line, strict=True):
            walls.append({"id": name, "seismic": "", "wind": "", "segments": segments, "anchor_slip": "0.1 in"})
    story = {"id": "S", "distribution": "rigid", "seismic": dict.fromkeys("xy", f"{shear} lb"), "lines": lines}
    more = {"wall": [wall | stiffness for wall in walls], "story": [story]}
    result = shearcheck.check(design(project={"sds": 1.0}, more=more), "sdpws-2021")
    messages = [check.message for element in result.elements for check in element.checks]
    assert not [message for message in messages if "converge" in message]
    found = result["S"].results["seismic"]
    for line, force, stiffness in zip(lines, found["line_shears_y"], found["line_stiffnesses_y"], strict=False):
        shares = [result[name].results["seismic"] for name in line["walls"]]
        assert sum(share["force"] for share in shares) == pytest.approx(force)
        for share in filter(lambda share: share["force"], shares):
            assert share["deflection"] == pytest.approx(force / 0.7 / 1000 / stiffness, rel=1e-4)


def test_an_iteration_that_does_not_settle_is_a_finding(monkeypatch):
    assert settle([1.0], lambda forces: [2.0 if forces[0] < 1.5 else 1.0]) is None
    monkeypatch.setattr("shearcheck.mechanics.compatibility.ITERATIONS", 1)
    result = shearcheck.check(ROOT / "examples/house-and-garage.toml")
    assert (result["Ground"].status, result["B-1"].status) == ("open", "open")
    assert "did not converge" in result["B-1"].checks[0].message


def _deflection_project(**wall):
    """Two stories of rigid diaphragms, on walls whose piers share by deflection."""
    walls, stories = [], []
    for level in (2, 1):
        lines = []
        for number, (direction, at) in enumerate([("x", 0), ("x", 20), ("y", 0), ("y", 40)]):
            ids = [f"{direction}{at}-{index}-{level}" for index in range(2)]
            lines.append({"id": f"{direction}{at}", "direction": direction, "at": f"{at} ft", "walls": ids})
            for index, name in enumerate(ids):
                segments = [f"{4 + number} ft", f"{9 - 2 * index} ft"]
                walls.append({"id": name, "seismic": "", "wind": "", "segments": segments, "sharing": "deflection"})
                walls[-1] |= {"above": f"{name[:-1]}2"} if level == 1 else {}
        shear = dict.fromkeys("xy", f"{9000 // level} lb")
        stories.append({"id": f"S{level}", "distribution": "rigid", "seismic": shear, "lines": lines})
    common = {"end_post": {"area": "16 in^2", "modulus": "1.6e6 psi"}, "anchor_slip": "0.1 in", "dead_load": "250 plf"}
    return design(project={"sds": 1.0}, more={"wall": [each | common | wall for each in walls], "story": stories})


@pytest.mark.parametrize("equation", ["three-term", "four-term"])
def test_tapes_give_what_trials_give_to_the_last_bit_from_far_fewer_evaluations(equation, monkeypatch, evaluations):
    project = _deflection_project(deflection_equation=equation)
    taped = shearcheck.check(project, "sdpws-2021")
    assert taped["x0-0-1"].results["seismic"]["deflection"] > 0
    with_tapes = len(evaluations)
    monkeypatch.setattr("shearcheck.rulebook.probes._MOST_RECORDINGS", 0)
    tried = shearcheck.check(project, "sdpws-2021")
    assert len(evaluations) - with_tapes > 4 * with_tapes
    assert shearcheck.render(taped, "json", detail="full") == shearcheck.render(tried, "json", detail="full")
