"""Each line of a report can be redone with a calculator."""

import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import shearcheck
from designs import CODES, walls
from worked_cases import read_cases

# A calculator of its own, in pounds and feet, for the lines of a report.
SIZES = {
    "lb·ft": 1,
    "kips·ft": 1000,
    "kips/in": 12000,
    "lb/in": 12,
    "in²": 1 / 144,
    "ft²": 1,
    "ft": 1,
    "in": 1 / 12,
    "lb": 1,
}
SIZES |= {"plf": 1, "psi": 144, "psf": 1, "deg": math.pi / 180}
METRE, KILONEWTON = 1 / 0.3048, 224.80894
SIZES |= {
    "kN·m": KILONEWTON * METRE,
    "kN/mm": 1000 * KILONEWTON / METRE,
    "kN/m": KILONEWTON / METRE,
    "N/mm": KILONEWTON / METRE,
}
SIZES |= {
    "kN": KILONEWTON,
    "MPa": 20885.434,
    "kPa": 20.885434,
    "mm²": METRE**2 / 1e6,
    "m²": METRE**2,
    "mm": METRE / 1000,
    "m": METRE,
}
CALCULATOR = {
    "sqrt": math.sqrt,
    "ceil": math.ceil,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "exp": math.exp,
    "average": lambda *x: sum(x) / len(x),
}
CALCULATOR["nearest"] = lambda value, step: round(value / step) * step
QUANTITY = re.compile(rf"([\d.]+) ({'|'.join(map(re.escape, sorted(SIZES, key=len, reverse=True)))})")


def calculate(line):
    line = QUANTITY.sub(lambda found: f"({found[1]} * {SIZES[found[2]]})", re.sub(r"(?<=\d),(?=\d)", "", line))
    return eval(line.translate(str.maketrans({"×": "*", "−": "-", "^": "**"})), dict(CALCULATOR))


def assert_lines_add_up(result):
    steps = (
        s for e in json.loads(shearcheck.render(result, "json"))["elements"] for c in e["checks"] for s in c["steps"]
    )
    for step in (step for step in steps if step["numbers"] and type(step["value"]) is float):
        # An empirical equation gives a bare number in the unit that its remark names.
        wanted = step["value"] if "the result is in" in step["remark"] else calculate(step["result"])
        # Three or four figures are shown, so a difference of near-equal terms is only as good as its largest term.
        largest = max(
            calculate(term[0])
            for term in re.finditer(rf"{QUANTITY.pattern}|[\d.]+", step["numbers"].replace(", ", " ").replace(",", ""))
        )
        slack = 0.06 * largest if "−" in step["numbers"] else 1e-9
        assert calculate(step["numbers"]) == pytest.approx(wanted, rel=0.02, abs=slack), step


@given(walls(), CODES, st.sampled_from(["us", "si"]))
def test_each_line_of_a_report_evaluates_to_the_result_beside_it(data, code, units):
    assert_lines_add_up(shearcheck.check(data, code, units=units))


def test_each_line_of_every_worked_design_evaluates_to_its_result():
    for case in {case.name.rpartition(",")[0]: case for case in read_cases()}.values():
        assert_lines_add_up(shearcheck.check(case.project, case.code))
