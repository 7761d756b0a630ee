"""One wall assembly under several codes, with no project."""

from collections.abc import Mapping, Sequence
from typing import Any

from shearcheck.checks.books import book_for, declared_inputs
from shearcheck.checks.elements import lay_out
from shearcheck.checks.runner import run_checks
from shearcheck.model.project import FORMAT, build_project
from shearcheck.model.settings import LOADS
from shearcheck.report.document import DISCLAIMER, Block, Bullets, Document, Heading, Paragraph, Table
from shearcheck.rulebook.replay import source_of
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.unknown import Unknown
from shearcheck.units import display

_LEVELS = {"nominal": "published_shear", "allowable": "allowable_shear", "factored": "factored_shear"}


def capacities(
    assembly: Mapping[str, Any], sides: int, codes: Sequence[str], own: Sequence[RuleSet]
) -> list[dict[str, Any]]:
    wall_type = {"id": "A", "assembly": "A"} | ({"opposite_face": "A"} if sides == 2 else {})
    data = {
        "format": FORMAT,
        "project": {"force_level": "asd"},
        "assembly": {"A": dict(assembly)},
        "wall_type": [wall_type],
    }
    project, found = build_project(data, lambda _: "", declared_inputs(own)), []
    for book in (book_for(code, own) for code in codes):
        skin = lay_out(project, book, "ASD").subjects["A"].node.links["skin"]
        steps = {(load, level): Run(book, load).step(skin, name) for load in LOADS for level, name in _LEVELS.items()}
        marks = [mark for step in steps.values() for mark in book.marks(step.bits)]
        entry: dict[str, Any] = {"code": book.code.id, "title": book.code.manifest.cite, **{load: {} for load in LOADS}}
        for (load, level), step in steps.items():
            entry[load][level] = None if isinstance(step.value, Unknown) else step.value
        table = source_of(Run(book, LOADS[0]).step(skin.links["front"].links["assembly"], "strength_rank"))
        remarks = [str(step.value) for step in steps.values() if isinstance(step.value, Unknown)]
        if table.row and table.branch:
            lookup = table.branch.lookup
            remarks.insert(
                0, f"{lookup.table.citation}: {lookup.describe(table.row)}. {table.branch.spec.remark}".strip()
            )
        failures = run_checks(project, book, "ASD", "us")["A"].checks
        remarks += [mark.assumption for mark in marks] + [check.message for check in failures if check.status == "fail"]
        entry["remarks"], entry["unverified"] = (
            list(filter(None, dict.fromkeys(remarks))),
            any(mark.doubt for mark in marks),
        )
        found.append(entry)
    return found


def capacity_page(found: Sequence[Mapping[str, Any]], described: str, system: display.System) -> Document:
    names = [entry["title"] + (" †" if entry["unverified"] else "") for entry in found]
    titles = {"nominal": "nominal", "allowable": "ASD", "factored": "LRFD"}
    rows = [
        [
            f"{load.title()}, {title}",
            *("none" if e[load][level] is None else display.quantity(e[load][level], "plf", system) for e in found),
        ]
        for level, title in titles.items()
        for load in LOADS
    ]
    blocks: list[Block] = [Table(["Unit shear", *names], rows, even=True)]
    for entry in found:
        blocks += [Heading(entry["title"], 3), Bullets(entry["remarks"])]
    limits = "These are before any aspect ratio factor, for a hold-down on the outside of its post."
    return Document(
        "Unit shear capacity",
        described,
        [*blocks, Paragraph(f"{limits} † rests on an unverified provision. {DISCLAIMER}")],
    )
