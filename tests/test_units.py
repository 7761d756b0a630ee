import pint
import pytest

import shearcheck
from shearcheck.units import display
from shearcheck.units.parse import parse_quantity
from shearcheck.units.registry import EVERYDAY, pint_factor
from worked_cases import design

FEET = {
    "8'-9\"": 8.75,
    "18'-3 1/2\"": 18 + 3.5 / 12,
    "7’-6”": 7.5,
    "9.3’": 9.3,
    "8 FT": 8,
    "8ft-6in": 8.5,
    "8 ft 6 in": 8.5,
    "8'-6½\"": 8 + 6.5 / 12,
    "5/8''": 0.625 / 12,
    '⅝"': 0.625 / 12,
    "1½ in": 0.125,
    "1 1/2 in": 0.125,
    '1-1/2"': 0.125,
    "2440 mm": 2440 / 304.8,
    "2,440\u00a0mm": 2440 / 304.8,
    "-8'-6\"": -8.5,
}
POUNDS = {"3,750 lb": 3750, "3750#": 3750, "3.75 k": 3750, "3.75 KIPS": 3750, "−3.75E3 lbf": -3750, "1 kN": 224.8089431}


@pytest.mark.parametrize(
    ("text", "size", "unit"), [(*i, "ft") for i in FEET.items()] + [(*i, "lb") for i in POUNDS.items()]
)
def test_quantities_are_read_as_people_type_them(text, size, unit):
    assert parse_quantity(text, unit) == pytest.approx(size)


@pytest.mark.parametrize(
    ("text", "unit", "size"),
    [("250 lb/ft", "plf", 250), ("1 kN/m", "plf", 68.52177), ("1 MPa", "psf", 20885.43), ("1 kN-m", "lb*ft", 737.5621)]
    + [(text, "ft^2", 0.125) for text in ("18 in²", "18 in^2", "18 sq in", "18 in2")],
)
def test_compound_units(text, unit, size):
    assert parse_quantity(text, unit) == pytest.approx(size)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (8, "no unit"),
        ("8", "no unit"),
        (float("nan"), "no unit"),
        ("nan ft", "not a length"),
        ("1e999 ft", "realistic"),
        ("3,75 m", "comma"),
        ("0,750 m", "comma"),
        ("8 lb", "is a force"),
        ("10d", "unknown unit"),
        ("9**9**9 ft", "unknown unit"),
        ("8'-14\"", "12 or more"),
        ("1/0 in", "proper fraction"),
        ("11/2 in", "proper fraction"),
        ("10⁴ mm", "unknown unit"),
        ("8 ft 6 mm", "unknown unit"),
        (True, "Expected"),
    ],
)
def test_what_could_be_misread_is_refused(value, cause):
    with pytest.raises(ValueError, match=cause):
        parse_quantity(value, "ft")


@pytest.mark.parametrize(
    ("text", "inches"),
    [("11.9 mm", 15 / 32), ("0.469 in", 15 / 32), ("610 mm", 24), ("0.46 in", 0.46), ("105 mm", 105 / 25.4)],
)
def test_a_trade_size_is_recognised_only_where_it_rounds_to_what_was_typed(text, inches):
    assert parse_quantity(text, "in", nominal=True) * 12 == pytest.approx(inches)


@pytest.mark.parametrize("unit", EVERYDAY)
def test_everyday_factors_are_pints(unit):
    assert EVERYDAY[unit] == pytest.approx(pint_factor(unit), rel=1e-14)


def test_the_library_takes_pint_quantities():
    units = pint.UnitRegistry()
    wall = {"height": 96 * units.inch, "segments": [2.4384 * units.m], "seismic": 0.8 * units.kip}
    result = shearcheck.check(design(wall=wall), "sdpws-2021")
    assert result["E"].results["seismic"]["hold_down"] == pytest.approx(800)
    with pytest.raises(shearcheck.InputError, match="height"):
        shearcheck.load(design(wall={"height": 8 * units.second}))


def test_a_ratio_over_one_never_reads_as_one():
    assert [display.ratio(value) for value in (0.996, 1.0, 1.0004, 1.02)] == ["1.00", "1.00", "1.0004", "1.02"]
