"""What must hold for any design. For a longer search, add --hypothesis-profile=thorough."""

import copy
import json
import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shearcheck
from designs import CODES, walls
from worked_cases import BASE, design


def outcome(data, code):
    return shearcheck.check(data, code)["E"]


def ratios(element):
    return {
        (c.id, c.title, c.part, c.load): c.ratio
        for c in element.checks
        if c.ratio is not None and c.id != "equilibrium"
    }


def with_wall(data, **changes):
    return data | {"wall": [data["wall"][0] | changes]}


@given(walls(), CODES, st.floats(1, 3))
def test_more_load_never_lowers_a_ratio(data, code, factor):
    more = {load: f"{float(data['wall'][0][load].split()[0]) * factor} lb" for load in ("seismic", "wind")}
    before, after = ratios(outcome(data, code)), ratios(outcome(with_wall(data, **more), code))
    assert all(after[key] >= before[key] * (1 - 1e-9) for key in before)


BOARD = BASE["gypsum"]
BETTER = [
    {"edge_framing": "3x"},
    {"blocked": True},
    {"field_spacing": "6 in"},
    {"framing_spacing": "12 in"},
    {"species": "SP"},
    {"fastener_length": "3 in"},
]
SECOND_FACES = [BOARD, BOARD | {"field_spacing": "12 in"}, BOARD | {"fastener_length": "1 in"}, BASE["particleboard"]]


def failures(element):
    return {check.id for check in element.checks if check.status == "fail"}


@given(walls(), CODES, st.sampled_from(BETTER))
def test_better_material_adds_no_failure(data, code, change):
    better = data | {"assembly": data["assembly"] | {"A": data["assembly"]["A"] | change}}
    # A wall that had no capacity had no failures to compare.
    if "unit_capacity" in (before := outcome(data, code)).results["wind"]:
        # Blocking makes close nails count, and those need 3x framing.
        assert failures(outcome(better, code)) <= failures(before) | (
            {"edge-framing"} if "blocked" in change else set()
        )


@given(walls(), CODES, st.sampled_from(SECOND_FACES))
def test_a_second_face_of_other_sheathing_adds_no_failure(data, code, face):
    alone = data | {"wall": [{key: value for key, value in data["wall"][0].items() if key != "opposite_face"}]}
    lined = with_wall(data | {"assembly": data["assembly"] | {"Lining": face}}, opposite_face="Lining")
    assert failures(outcome(lined, code)) <= failures(outcome(alone, code))


def optional_keys(data):
    tables = {"project": data["project"], "assembly": data["assembly"]["A"], "wall": data["wall"][0]}
    tables |= {"sill": tables["wall"]["sill_plate"], "hold_down": data["hold_down"]["HD"]}
    return [(table, key) for table in tables.values() for key in table if key not in CHOICES]


# Leaving one of these out states another design, rather than saying less about this one.
CHOICES = {"seismic", "wind", "sharing"}


@given(walls(), CODES)
def test_leaving_out_an_optional_input_never_turns_a_fail_into_a_pass(data, code):
    failed = {(c.id, c.load) for c in outcome(data, code).checks if c.status == "fail"}
    # Two inputs that contradict each other no longer do once one is gone.
    is_belied = ("design-category", None) in failed
    failed -= {("design-category", None)}
    for index in range(len(optional_keys(data)) if failed else 0):
        table, key = optional_keys(lesser := copy.deepcopy(data))[index]
        del table[key]
        if is_belied and key == "sds":
            continue
        with suppress(shearcheck.InputError):
            element = outcome(lesser, code)
            assert element.status != "pass", key
            for name, load in failed:
                statuses = {c.status for c in element.checks if c.id == name and c.load in (load, None)}
                # Before 2021 the printed lever arm is the whole length, and dropping 2x framing frees the increase.
                assert statuses != {"pass"} or key in ("hold_down_inset", "edge_framing", "seismic_design_category"), (
                    key,
                    name,
                )


def in_si(value):
    sizes = {
        "in": (25.4, "mm"),
        "ft": (0.3048, "m"),
        "lb": (4.4482216152605, "N"),
        "plf": (4.4482216152605 / 304.8, "kN/m"),
    }
    sizes |= {"psi": (4.4482216152605 / 645.16, "MPa"), "in^2": (645.16, "mm^2")}
    if isinstance(value, dict | list):
        return {key: in_si(item) for key, item in value.items()} if isinstance(value, dict) else list(map(in_si, value))
    number, _, unit = str(value).partition(" ")
    return f"{float(number) * sizes[unit][0]:.15g} {sizes[unit][1]}" if unit in sizes else value


@given(walls(), CODES)
def test_us_and_si_inputs_agree(data, code):
    us, si = outcome(data, code), outcome(in_si(data), code)
    assert [c.status for c in us.checks] == [c.status for c in si.checks]
    assert ratios(si) == pytest.approx(ratios(us))


@given(walls(), CODES)
def test_a_mirrored_wall_gives_mirrored_forces(data, code):
    wall = data["wall"][0]
    mirrored = with_wall(data, segments=wall["segments"][::-1], openings=wall["openings"][::-1])
    ours, theirs = (outcome(design, code).results["seismic"] for design in (data, mirrored))
    assert ours.keys() == theirs.keys()
    for name in ours.keys() - {"collector_positions", "collector_forces"}:
        value = ours[name]
        assert theirs[name] == pytest.approx(value[::-1] if isinstance(value, list) else value, abs=1e-6)


@given(walls(["ftao"]))
def test_an_ftao_wall_is_in_equilibrium(data):
    element = outcome(data, "sdpws-2021")
    wall, found, opening = element.model, element.results["wind"], element.model.openings[0]
    widths = sum(opening.width for opening in wall.openings)
    assert math.fsum(v * b for v, b in zip(found["unit_shears"], wall.segments, strict=True)) == pytest.approx(
        wall.wind
    )
    corners = math.fsum(v * b for v, b in zip(found["corner_shears"], wall.segments, strict=True))
    assert corners + found["opening_shear"] * widths == pytest.approx(wall.wind)
    for pier, corner in zip(found["unit_shears"], found["corner_shears"], strict=True):
        assert pier * opening.height + corner * (wall.height - opening.height) == pytest.approx(
            wall.wind * wall.height / wall.length
        )


@given(walls(["perforated"]), CODES)
def test_co_lies_between_zero_and_one(data, code):
    assert (
        0
        < outcome(with_wall(data, segments=["12 ft", *data["wall"][0]["segments"][1:]]), code).results["wind"]["co"]
        <= 1
    )


@given(
    st.lists(
        st.tuples(st.sampled_from("xy"), st.integers(1, 19), st.integers(1, 90)),
        unique_by=lambda line: line[:2],
        max_size=5,
    )
)
def test_a_rigid_distribution_is_in_equilibrium(more):
    lines = [("y", 0, 10), ("y", 40, 25), *more]
    rows = [
        {"id": str(n), "direction": d, "at": f"{at} ft", "stiffness": f"{k} kips/in"}
        for n, (d, at, k) in enumerate(lines)
    ]
    report = json.loads(
        shearcheck.render(
            shearcheck.check(design(story={"seismic": "", "wind": {"y": "10 kips"}, "lines": rows}), "sdpws-2021"),
            "json",
        )
    )
    steps = {(s["id"], s["part"]): s["value"] for c in report["elements"][0]["checks"] for s in c["steps"]}
    along = [
        (at, steps["direct_shear", f"Line {n}"] + steps["torsion_shear", f"Line {n}"])
        for n, (d, at, _) in enumerate(lines)
        if d == "y"
    ]
    across = [
        # A line that carries nothing is not reported.
        (steps["offset", f"Line {n}"], steps.get(("cross_shear", f"Line {n}"), 0))
        for n, (d, *_) in enumerate(lines)
        if d == "x"
    ]
    couple = math.copysign(sum(abs(offset) * force for offset, force in across), steps["eccentricity", "Along y"])
    assert sum(force for _, force in along) == pytest.approx(10_000)
    assert sum(at * force for at, force in along) + couple == pytest.approx(10_000 * 20)
