"""Each wall against the links of its load path, and the warnings that bear on a verdict."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from shearcheck.checks.facts import unapplied_loads
from shearcheck.model.settings import LINKS
from shearcheck.report.content.sections import check_name, cited, listed
from shearcheck.report.document import Block, Heading, Paragraph, Rows, Table, Text, badge
from shearcheck.result import NOT_CHECKED, Check, ElementResult, Result

HEADS = [link.replace("end-", "end ").capitalize() for link in LINKS]
# More walls than this are counted, not named.
_MOST_NAMED = 6


def _walls(result: Result) -> list[ElementResult]:
    return [element for element in result.elements if element.load_path]


def _some(ids: Sequence[str]) -> str:
    return listed(ids) if len(ids) <= _MOST_NAMED else f"{len(ids)} walls"


def unchecked_loads(result: Result) -> Iterator[str]:
    """A load that the project leaves out, or that some walls carry and others are not given."""
    yield from (f"{load} load" for load in unapplied_loads(result.project))
    loads = {wall.id: {load for load, found in wall.results.items() if "force" in found} for wall in _walls(result)}
    for load in sorted(set().union(*loads.values())):
        if ids := [name for name, own in loads.items() if own and load not in own]:
            yield f"{load} load on {_some(ids)}"


def unchecked_links(result: Result) -> list[str]:
    walls, groups = _walls(result), defaultdict(list)
    for link, head in zip(LINKS, HEADS, strict=True):
        if ids := [wall.id for wall in walls if wall.load_path[link] == NOT_CHECKED]:
            groups["" if len(ids) == len(walls) else f" of {_some(ids)}"].append(head.lower())
    return [", ".join(links) + where for where, links in sorted(groups.items())]


def anchor_note(result: Result) -> str:
    has_upper = any(wall.id in result.project.building.bases for wall in _walls(result))
    return (
        " An upper wall's anchor is what holds it down in the wall below, whose status it affects." if has_upper else ""
    )


def load_path_table(results: Sequence[Result]) -> Iterator[Block]:
    """Walls whose links are all alike share a row."""
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for result in results:
        for wall in _walls(result):
            groups[(result.code if len(results) > 1 else "", *wall.load_path.values())].append(wall.id)
    rows: Rows = [
        [[Text(listed(ids), "strong"), Text(code, "small")], *("–" if s == NOT_CHECKED else badge(s) for s in statuses)]
        for (code, *statuses), ids in groups.items()
    ]
    if rows:
        yield Heading("Load path")
        yield Table(["Walls", *HEADS], rows)
        yield Paragraph(
            "A dash is a link that nothing describes. It is not checked, and the verdict does not cover it."
            + anchor_note(results[0])
        )


def load_path_rows(results: Sequence[Result]) -> list[list[Any]]:
    rows = [[result.code, wall.id, *wall.load_path.values()] for result in results for wall in _walls(result)]
    return [["Code", "Wall", *HEADS], *rows]


def _warnings(result: Result) -> list[tuple[Check, list[str]]]:
    """Of the loads of one warning on one part, that with the largest figure. Those that read alike are one."""
    groups: dict[tuple[str, str], tuple[Check, list[str]]] = {}
    for element in result.elements:
        found = sorted((check for check in element.checks if check.is_warning), key=lambda check: check.size)
        for check in {(check.id, check.part): check for check in found}.values():
            first, ids = groups.get((check.title, check.message), (check, []))
            first = replace(first, part=listed(filter(None, [*first.part.split(", "), *check.part.split(", ")])))
            groups[check.title, check.message] = first, list(dict.fromkeys([*ids, element.id]))
    return sorted(groups.values(), key=lambda group: group[0].title)


def warning_data(result: Result) -> list[dict[str, Any]]:
    return [
        {"elements": ids, "check": c.id, "part": c.part, "load": c.load, "message": c.message, "clause": c.clauses[0]}
        for c, ids in _warnings(result)
    ]


def warning_lines(result: Result) -> list[str]:
    return [f"Warning on {listed(ids)}: {check_name(check)}. {check.message}" for check, ids in _warnings(result)]


def warnings(result: Result) -> Iterator[Block]:
    rows: Rows = [
        [Text(listed(ids), "strong"), [Text(f"{check_name(check)}. ", "strong"), check.message], cited(check)]
        for check, ids in _warnings(result)
    ]
    if rows:
        yield Heading("Warnings")
        yield Table(["Element", "The verdict assumes that this is met", "Clause"], rows, is_dense=True)
