"""The first page of a report: the verdict, each element's governing check, and the findings."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from shearcheck.corrections.findings import is_own_finding, omissions
from shearcheck.model.settings import LINKS
from shearcheck.report.content.load_path import HEADS, anchor_note, unchecked_links, unchecked_loads, warning_lines
from shearcheck.report.content.sections import also_failing, check_name, cited, listed
from shearcheck.report.document import Block, Bullets, Content, Heading, Paragraph, Rows, Table, Text, Verdict, badge
from shearcheck.result import NOT_CHECKED, SEVERITY, Check, ElementResult, Result, worst
from shearcheck.units import display

# The check that a reader takes each link's figure to be. Any other is named under it.
_USUAL = (
    "shear",
    "collector",
    "sill-anchors",
    "sole-plate",
    "base-connectors",
    "hold-down",
    "post-compression",
    "anchor",
)


def kind_name(element: ElementResult) -> str:
    if element.kind == "wall":
        return "FTAO wall" if element.model.type == "ftao" else f"{element.model.type.title()} wall"
    return element.kind.replace("hold_down", "hold-down").replace("_", " ").capitalize()


def title(element: ElementResult) -> str:
    return "Building" if element.kind == "building" else f"{kind_name(element)} {element.id}"


def anchors(result: Result) -> dict[str, str]:
    """Numbered, since an id is a user's text."""
    return {element.id: f"#e{index}" for index, element in enumerate(result.elements, 1)}


def _unchecked_parts(result: Result) -> Iterator[str]:
    """Beside walls, a part that only types leave unchecked is named with those types."""
    has_walls = any(element.kind == "wall" for element in result.elements)
    owners: dict[str, list[ElementResult]] = defaultdict(list)
    for element in result.elements:
        for part in getattr(element.model, "unchecked", ()):
            owners[part].append(element)
    groups: dict[str, list[str]] = {"": []}
    for part, found in owners.items():
        is_of_types = has_walls and all(element.kind == "wall_type" for element in found)
        groups.setdefault(listed(element.id for element in found) if is_of_types else "", []).append(part)
    return (listed(parts) + (f" of {types}" if types else "") for types, parts in groups.items())


def _format_name(element: ElementResult) -> str:
    """Return the id of `element`, after its kind if it is a number, which would read as a count."""
    return (
        f"{element.kind.replace('hold_down_type', 'hold-down').replace('_', ' ')} {element.id}"
        if element.id.isdigit()
        else element.id
    )


def verdict(result: Result) -> Verdict:
    counts, total = Counter[str](element.status for element in result.elements), len(result.elements)
    sentences = [
        f"{counts[status]} of {total} {one if counts[status] == 1 else many}: "
        f"{listed(_format_name(element) for element in result.elements if element.status == status)}."
        for status, one, many in (("fail", "fails", "fail"), ("open", "needs more input", "need more input"))
        if counts[status]
    ] or ["The element passes." if total == 1 else f"All {total} elements pass."]
    if asked := len(result.project.questions):
        sentences.append(f"{asked} {'question' if asked == 1 else 'questions'} about the schedule must be answered.")
    loads = unchecked_loads(result)
    if unchecked := "; ".join(filter(None, [*loads, *_unchecked_parts(result), *unchecked_links(result)])):
        sentences.append(f"Not checked: {unchecked}.")
    if count := len(warning_lines(result)):
        sentences.append("See the warning." if count == 1 else f"See the {count} warnings.")
    sentences += dict.fromkeys(m.caution for e in result.elements for c in e.checks for m in c.marks if m.caution)
    if waived := [e.id for e in result.elements if any(check.status == "waived" for check in e.checks)]:
        sentences.append(f"A failure is waived on {listed(waived)}.")
    if own := [layer.rule_set.id for layer in result.book.layers if not layer.rule_set.shipped]:
        sentences.append(f"The rules include {listed(own)}, supplied with the project.")
    return Verdict(result.status, " ".join(sentences))


def _status(element: ElementResult) -> list[Text]:
    is_waived = any(check.status == "waived" for check in element.checks)
    return [badge(element.status), *([Text(" "), badge("waived")] if is_waived else [])]


def _worst_first(elements: Iterable[ElementResult]) -> list[ElementResult]:
    return sorted(elements, key=lambda element: -SEVERITY[element.status])


def _link(wall: ElementResult, link: str) -> Content:
    status, check = wall.load_path[link], wall.link_checks.get(link)
    if status == NOT_CHECKED:
        return "–"
    if status == "open" or not check:
        return "pass" if status == "pass" else badge(status)
    ratio = display.ratio(check.ratio)
    which = Text("" if check.id in _USUAL else check.id.removeprefix("post-").replace("-", " "), "small")
    return [Text(ratio), which] if status == "pass" else [badge(status), Text(f" {ratio}"), which]


def walls(result: Result, links: dict[str, str]) -> Iterator[Block]:
    rows: Rows = []
    for wall in _worst_first(element for element in result.elements if element.load_path):
        name = [Text(wall.id, "strong", links[wall.id]), Text(f" {kind_name(wall).removesuffix(' wall')}", "soft")]
        drift = max((check for check in wall.checks if check.id == "drift"), key=lambda c: c.weight, default=None)
        limits = "–" if not drift else display.ratio(drift.ratio) if drift.status == "pass" else badge(drift.status)
        rows.append([name, _status(wall), *(_link(wall, link) for link in LINKS), limits])
    if rows:
        yield Heading("Walls and their load path")
        yield Table(["Wall", "Status", *HEADS, "Drift"], rows, is_dense=True)
        key = "A figure is demand over capacity. A dash is not checked, and the verdict does not cover it."
        yield Paragraph(Text(key + anchor_note(result), "small"))


def others(result: Result, links: dict[str, str]) -> Iterator[Block]:
    if rest := [element for element in result.elements if not element.load_path]:
        yield Heading("Other elements" if len(rest) < len(result.elements) else "Elements")
        yield replace(summary(rest, links), is_dense=True)


def summary(elements: Iterable[ElementResult], links: dict[str, str]) -> Table:
    rows: Rows = []
    for element in _worst_first(elements):
        status = _status(element)
        check = element.governing
        governing = [check_name(check), display.ratio(check.ratio), cited(check)] if check else ["", "", ""]
        if element.kind == "connection" and check and check.detailing and check.status == "pass":
            governing = ["Its own limits. Its load is checked with the element that uses it", "", cited(check)]
        rows.append([Text(element.id, "strong", links.get(element.id, "")), kind_name(element), status, *governing])
    return Table(["Element", "Kind", "Status", "Governing check", "Ratio", "Clause"], rows)


def findings(result: Result, links: dict[str, str]) -> Iterator[Block]:
    """The worst part of each check of an element, with elements that have the very same finding together."""
    groups: dict[tuple[str, str, str, str], tuple[Check, list[str]]] = {}
    for element in result.elements:
        parts: dict[tuple[str, str], list[Check]] = defaultdict(list)
        for check in sorted(element.checks, key=lambda check: check.weight):
            if SEVERITY[check.status] >= SEVERITY["waived"] and is_own_finding(result, check):
                parts[check.id, check.status].append(check)
        for found in parts.values():
            check = worst(found)
            check = replace(check, message=check.message + also_failing(check, found))
            key = check.status, check_name(check), check.message, cited(check)
            groups.setdefault(key, (check, []))[1].append(element.id)
    rows: Rows = []
    for check, ids in sorted(
        groups.values(), key=lambda group: (-SEVERITY[group[0].status], group[0].status == "open" and group[0].title)
    ):
        who = Text(listed(ids), "strong", links.get(ids[0], "") if len(ids) == 1 else "")
        rows.append([badge(check.status), who, [Text(f"{check_name(check)}. ", "strong"), check.message], cited(check)])
    for omission in omissions(result):
        finding = [Text(f"{omission.entry['title']}. ", "strong"), Text(omission.message)]
        rows.append([badge("open"), Text(listed(omission.checks), "strong"), finding, cited(omission.check)])
    if rows:
        yield Heading("Findings")
        yield Table(["Status", "Element", "Finding", "Clause"], rows)


def notes(result: Result) -> Iterator[Block]:
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for element in result.elements:
        for check in element.checks:
            if check.status == "note" and check.general and not check.is_warning:
                groups[check.message, cited(check)].append(element.id)
    if groups:
        yield Heading("To confirm on the drawings")
        yield Bullets([[text, Text(f" {clause} · {listed(ids)}", "soft")] for (text, clause), ids in groups.items()])
