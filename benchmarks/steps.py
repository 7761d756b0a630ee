"""One ten-step calculation in shearcheck's rulebook and templates, and in efficalc."""

import math
import time
import timeit
from pathlib import Path

import efficalc
from efficalc.calculation_runner import CalculationRunner
from efficalc.generate_html import generate_html_for_calc_items

from shearcheck.report.content.steps import StepWriter
from shearcheck.report.document import Calculation, Document, Trial
from shearcheck.report.formats.writers import write_html_body
from shearcheck.rulebook.codes import open_book
from shearcheck.rulebook.notation import HTML
from shearcheck.rulebook.ruleset import read_rule_set
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Input, Node, Scope

STEPS = 10
UNITS = {"h": "ft", "b": "ft", "g": "", "table": "plf", "force": "lb", "inset": "ft"}
BOOK = open_book(
    "ten-steps",
    {"wall": Scope({name: Input(name, name, unit) for name, unit in UNITS.items()})},
    [read_rule_set(Path(__file__).with_name("ten-steps"))],
)


def inputs(index):
    """Each wall has its own numbers, so that no cache of formatted values flatters either side."""
    return {
        "h": 8 + index / 997,
        "b": 3.5 + index / 991,
        "g": 0.42,
        "table": 1065.0,
        "force": 875.0 + index,
        "inset": 0.4,
    }


def ours(index):
    run, node = Run(BOOK, "seismic"), Node("wall", inputs(index), "A")
    return run, [run.step(node, "tension"), run.step(node, "ratio")]


def our_html(traces):
    writer = StepWriter(BOOK, HTML, "us")
    trials = [Trial(writer.lines(run, steps, "A", set()), "", "", "", "pass", "", "") for run, steps in traces]
    assert all(len(trial.lines) == STEPS for trial in trials)
    return write_html_body(Document("", "", [Calculation("Wall", "", False, "pass", [trial]) for trial in trials]))


def theirs(index):
    def calculation():
        h, b, g, table, force, inset = (
            efficalc.Input(name, value, UNITS[name]) for name, value in inputs(index).items()
        )
        step = efficalc.Calculation
        r = step("r", h / b, "", "Aspect ratio", "1")
        factor = step("C_{ar}", 1.25 - 0.125 * r, "", "Aspect ratio factor", "2")
        species = step("C_G", efficalc.minimum(1, 1 - efficalc.brackets(0.5 - g)), "", "Specific gravity factor", "3")
        nominal = step("v_n", table * species, "plf", "Nominal unit shear", "4")
        allowable = step("v_a", nominal / 2.8, "plf", "Allowable unit shear", "5")
        capacity = step("v_c", allowable * factor, "plf", "Capacity", "6")
        shear = step("v", force / b, "plf", "Unit shear", "7")
        moment = step("M", force * h, "lb ft", "Overturning moment", "8")
        step("T", moment / efficalc.brackets(b - inset), "lb", "Hold-down force", "9")
        step("U", shear / capacity, "", "Ratio", "10")

    items = [
        item for item in CalculationRunner(calculation).calculate_all_items() if type(item) is efficalc.Calculation
    ]
    # efficalc works a value out only when it is asked for. Like ours, its two final answers are asked for.
    return items, [item.result() for item in items[-2:]]


def measure(walls=100, repeats=5):
    """Microseconds for a step: ours and efficalc's, for the traced calculation and for its HTML."""
    assert all(map(math.isclose, (step.value for step in ours(7)[1]), theirs(7)[1], strict=True))
    traces, calculations = [ours(i) for i in range(walls)], [theirs(i)[0] for i in range(walls)]
    jobs = {
        "step": lambda: [ours(i) for i in range(walls)],
        "efficalc step": lambda: [theirs(i) for i in range(walls)],
        "html": lambda: our_html(traces),
        "efficalc html": lambda: [generate_html_for_calc_items(items) for items in calculations],
    }
    rounds = [
        {name: timeit.timeit(job, timer=time.process_time, number=1) for name, job in jobs.items()}
        for _ in range(repeats)
    ]
    return {name: min(times[name] for times in rounds) / walls / STEPS * 1e6 for name in jobs}
