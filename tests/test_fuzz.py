"""Any text is read or refused, and never crashes."""

import copy
import math
from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

import shearcheck
from designs import CODES
from schedules import as_csv
from shearcheck.readers.project_file import Source, read_project
from shearcheck.report.render import FORMATS
from shearcheck.rulebook.formula import FormulaError, parse
from shearcheck.units.parse import parse_quantity
from worked_cases import design, read_cases


def fragments(*pieces):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=10).map("".join)


@given(
    fragments(
        *[
            "0",
            "1",
            "8",
            "12",
            "1e9",
            "1e999",
            ".",
            ",",
            "/",
            "-",
            "'",
            '"',
            "ft",
            "in",
            "mm",
            "lb",
            "½",
            "²",
            "٣",
            "e",
        ],
        " ",
    ),
    st.booleans(),
)
def test_any_text_is_a_finite_quantity_or_is_refused(text, nominal):
    with suppress(ValueError):
        assert math.isfinite(parse_quantity(text, "ft", nominal=nominal))


@given(
    fragments(
        *[
            "8d",
            "10d",
            "common",
            "box",
            "@",
            "at",
            "4",
            "6",
            "12",
            "2-1/2",
            "/",
            ",",
            "&",
            '"',
            "mm",
            "o.c.",
            "E.N.",
            "F.N.",
            "field",
            "15/32",
            "OSB",
            "ply",
            "over",
            "gyp",
            "x",
            "2",
            "sides",
            "#6",
            "screw",
        ],
        " ",
    )
)
def test_any_cell_is_read_or_asked_about_in_any_column(text):
    for heading in ("Nailing", "Sheathing", "Anchor bolts", "Sides", "Framing at edges", "Studs", "Remarks"):
        rows = [["Mark", "Description", heading], ["A", "15/32 OSB", text]]
        project = read_project([Source("f.csv", as_csv(rows))], None, {}, [], None)
        assert (
            project.questions or any(heading in str(reading.place) for reading in project.readings) or not text.strip()
        )


@given(
    fragments(
        *[
            "h",
            "1",
            "0",
            "1e999",
            "2/0",
            "ft",
            "in",
            "+",
            "-",
            "*",
            "/",
            "^",
            "(",
            ")",
            "[",
            "]",
            ",",
            ".",
            "'a'",
            "<",
            "==",
            "and",
            "not",
            "min",
            "sum",
            "given",
            "lambda",
            ":",
            "if",
            "#",
            "__",
        ],
        " ",
    )
)
def test_any_formula_is_parsed_into_known_forms_or_is_refused(text):
    from shearcheck.rulebook.functions import AGGREGATES, COMPARISONS, FUNCTIONS

    with suppress(FormulaError):
        plain = {"number", "constant", "name", "given", "one of", "negate", "not", "and", "or", *"+-*/^"}
        assert {part.op for part in parse(text).walk()} <= {*plain, *AGGREGATES, *COMPARISONS, *FUNCTIONS}


JUNK = st.sampled_from(
    [
        0,
        -1,
        1e308,
        True,
        "",
        "x",
        "0 ft",
        "1e-9 ft",
        "1e12 ft",
        "1e12 lb",
        "0 lb",
        "1e-8 in",
        [],
        [[]],
        {},
        [{}],
        {"a": 1},
        None,
    ]
)
DESIGNS = [design(**case.spec) for case in read_cases()[::7]]


@given(st.sampled_from(DESIGNS), CODES, st.sampled_from([f for f in FORMATS if f not in ("pdf", "xlsx")]), st.data())
def test_any_value_in_any_place_gives_a_report_or_a_refusal(base, code, form, data):
    holder = broken = copy.deepcopy(base)
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not isinstance(holder[key], dict | list) or not holder[key] or data.draw(st.integers(0, 9)) == 0:
            break
        holder = holder[key]
    holder[key] = data.draw(JUNK)
    with suppress(shearcheck.InputError):
        assert shearcheck.render(shearcheck.check(broken, code), form)
