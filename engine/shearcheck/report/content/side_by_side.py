"""One element under several codes at a glance: its drawing, and each check in a row."""

from collections.abc import Sequence

from shearcheck.report.content import sections
from shearcheck.report.content.load_path import unchecked_links, warning_lines
from shearcheck.report.document import (
    DISCLAIMER,
    Block,
    Bullets,
    Content,
    Document,
    Paragraph,
    Rows,
    Table,
    Text,
    badge,
)
from shearcheck.report.drawings import draw
from shearcheck.result import Check, Result, worst
from shearcheck.units import display


def _cell(checks: Sequence[Check]) -> Content:
    if not checks:
        return "no such check"
    check = worst(checks)
    ratio = Text(f" {display.ratio(check.ratio)}", "strong")
    return [badge(check.status), ratio, Text(check.message, "small"), Text(sections.cited(check), "small")]


def side_by_side(results: Sequence[Result], drawn: Result) -> Document:
    elements = [result.elements[0] for result in results]
    checks = [check for element in elements for check in element.checks if check.status != "note"]
    notable = {
        (c.id, c.load): sections.check_name(c, part=False) for c in checks if not c.detailing or c.status != "pass"
    }
    rows: Rows = [[Text("Verdict", "strong"), *(badge(element.status) for element in elements)]]
    for key, name in notable.items():
        rows.append([name, *(_cell([c for c in element.checks if (c.id, c.load) == key]) for element in elements)])
    blocks: list[Block] = []
    for figure in draw(drawn, drawn.elements[0]):
        figure.caption = f"Under {drawn.book.code.manifest.cite}. {figure.caption}"
        blocks.append(figure)
    blocks.append(Table(["Check", *(result.book.code.manifest.cite for result in results)], rows, even=True))
    unchecked = [f"Not checked: {links}." for links in unchecked_links(drawn)]
    assumed = sections.assumptions(sections.marks_used(results))
    blocks.append(Bullets([*unchecked, *(Text(text, "small") for text in (*warning_lines(drawn), *assumed))]))
    more = "Limits that are met, and notes to confirm, are in the report. † rests on an unverified provision."
    return Document(elements[0].id, "", [*blocks, Paragraph(Text(f"{more} {DISCLAIMER}", "small"))])
