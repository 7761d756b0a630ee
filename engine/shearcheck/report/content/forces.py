"""The derived story shears: beside those that are stated, and from one code to the next."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from shearcheck.model.shell import AXES
from shearcheck.report.document import Block, Content, Heading, Paragraph, Rows, Table, Text
from shearcheck.result import ElementResult, Result
from shearcheck.units import display

if TYPE_CHECKING:
    from shearcheck.comparison.compare import Comparison

# The checks that derive a force, in the order of the calculation. They go ahead of those that use it.
DERIVING = ("design-category", "base-shear", "velocity-pressure", "story-force", "derived-force", "roof-uplift")
_FACTORS = {"sds": "SDS", "sd1": "SD1", "response_factor": "R", "cs": "Cs", "rho": "rho"}


def percent(ratio: float) -> str:
    return f"{100 * (ratio - 1):+.1f} %"


def _stories(result: Result) -> list[ElementResult]:
    """From the top down, as on an elevation."""
    return [result[story.id] for story in reversed(result.project.building.levels)] if result.project.derived else []


def _shear(result: Result, story: ElementResult, load: str, name: str) -> str:
    found = story.results.get(load, {}).get(name)
    return "" if found is None else display.quantity(found, "lb", result.units, False)


def _factors(result: Result) -> str:
    found = result[result.project.shell.id].results if result.project.shell else {}
    seismic, wind = found.get("seismic", {}), found.get("wind", {})
    parts = []
    for name, symbol in (item for item in _FACTORS.items() if item[0] in seismic):
        each = [f"{display.number(seismic[key], 3)} along {a}" for a in AXES if (key := f"{name}_{a}") in seismic]
        parts.append(f"{symbol} = {' and '.join(each) or display.number(seismic[name], 3)}")
    for symbol, value, unit in (("W", seismic.get("weight"), "lb"), ("qh", wind.get("velocity_pressure"), "psf")):
        parts += [f"{symbol} = {display.quantity(value, unit, result.units, False)}"] if value else []
    return ", ".join(parts)


def story_shears(result: Result) -> Iterator[Block]:
    columns = [(load, axis) for load in result.project.derived for axis in AXES]
    rows: Rows = []
    for story in _stories(result):
        cells: list[Content] = []
        for load, axis in columns:
            derived, stated = (_shear(result, story, load, f"{name}_force_{axis}") for name in ("derived", "stated"))
            used = _shear(result, story, load, f"force_{axis}")
            aside = (
                f"stated {stated}" if stated else "" if used in ("", derived) else f"{used} with what is stated above"
            )
            cells.append([Text(derived or "–"), Text(aside, "small")])
        rows.append([Text(story.id, "strong"), *cells])
    if factors := _factors(result):
        yield Heading("Derived forces")
        yield Paragraph(f"{factors}." + (f" The story shears are for {result.method}." if rows else ""))
        yield from [Table(["Story", *(f"{load.title()} along {axis}" for load, axis in columns)], rows)] if rows else []


def _whose_forces(comparison: Comparison) -> str:
    books = [result.book for result in comparison.results]
    if comparison.held and (rules := books[0].load_rules):
        return f"The forces are held at those of {rules.manifest.cite} under every code."
    lent = ((book.code.manifest.cite, book.load_rules) for book in books if book.borrows_forces)
    return " ".join(
        f"{code} has no rules for loads, so it takes the forces of {rules.manifest.cite}."
        for code, rules in lent
        if rules
    )


def underived(results: Sequence[Result]) -> Iterator[Block]:
    """A missing site value is no difference between codes, though every verdict may turn on it."""
    for result in results:
        checks = result[result.project.shell.id].checks if result.project.shell else []
        if why := next((c.message for c in checks if c.status == "open" and c.id in DERIVING), ""):
            yield Paragraph(
                [Text(f"Under {result.book.code.manifest.cite}, the forces cannot be derived. ", "strong"), why]
            )


def force_changes(comparison: Comparison, names: Mapping[str, str]) -> Iterator[Block]:
    results = comparison.results
    if not results[0].project.shell:
        return
    yield Heading("Forces")
    yield from [Paragraph(Text(text, "strong"))] if (text := _whose_forces(comparison)) else []
    rows: Rows = [["Factors", *(_factors(result) or "–" for result in results)]]
    for load in results[0].project.derived:
        for stories in zip(*map(_stories, results), strict=True):
            for name in (f"derived_force_{axis}" for axis in AXES):
                sizes = [story.results.get(load, {}).get(name) for story in stories]
                cells = [
                    [Text(_shear(result, story, load, name) or "–"), Text(_change(before, size), "strong")]
                    for result, story, before, size in zip(results, stories, [None, *sizes], sizes, strict=False)
                ]
                rows.append([f"{stories[0].id}, {load} along {name[-1]}", *cells])
    yield Table(["Story shear", *names.values()], rows, even=True)


def _change(before: float | None, after: float | None) -> str:
    return f" {percent(after / before)}" if before and after and not math.isclose(before, after, rel_tol=5e-4) else ""
