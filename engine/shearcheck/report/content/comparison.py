"""The comparison of one design under several codes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from shearcheck.comparison.compare import Cause, Comparison, Difference, Side
from shearcheck.report.content import forces, load_path, overview, sections
from shearcheck.report.document import (
    DISCLAIMER,
    Block,
    Content,
    Document,
    Heading,
    Paragraph,
    Rows,
    Table,
    Text,
    badge,
)
from shearcheck.report.drawings.chart import ratio_chart
from shearcheck.report.records.record import FORMAT
from shearcheck.result import Check, ElementResult
from shearcheck.units import display
from shearcheck.units.registry import factor


def _rows(comparison: Comparison) -> list[tuple[ElementResult, ...]]:
    """Each element under every code: first those whose verdict flips, and of those, first the ones that can fail."""
    rows = zip(*(result.elements for result in comparison.results), strict=True)
    return sorted(rows, key=lambda row: (len({e.status for e in row}) == 1, all(e.status != "fail" for e in row)))


def _ratio(element: ElementResult) -> float | None:
    return element.governing.ratio if element.governing else None


def _matrix(
    elements: Sequence[Sequence[ElementResult]], flips: set[str], names: Sequence[str], links: dict[str, str]
) -> Table:
    rows = Rows()
    for row in elements:
        cells = [
            [
                badge(e.status),
                Text(f" {display.ratio(_ratio(e))}", "strong"),
                Text(e.governing.title if e.governing else "", "small"),
            ]
            for e in row
        ]
        rows.append(
            [Text(row[0].id, "strong", links.get(row[0].id, "")), "flips" if row[0].id in flips else "same", *cells]
        )
    return Table(["Element", "Verdict", *names], rows, even=True)


def _state(check: Check | None) -> list[Text]:
    if check is None:
        return [Text("no such check")]
    figure = display.ratio(check.ratio) or (f"{display.number(check.demand)} {check.unit}" if check.demand else "")
    return [badge(check.status), Text(f" {figure}" if figure else "", "strong")]


def _side(side: Side) -> list[Text]:
    return [Text(side.value, "strong"), Text(side.how, "small"), Text(side.clause, "small")]


def _share(cause: Cause) -> str:
    return "" if cause.share is None else f"{cause.share:+.{2 if abs(cause.share) >= 0.005 else 3}f}"


def _cause_rows(causes: Sequence[Cause]) -> Iterator[Sequence[Content]]:
    for cause in causes:
        name = [Text(cause.title), Text("; ".join(filter(None, (cause.side, ", ".join(cause.parts)))), "small")]
        yield [name, _side(cause.before), _side(cause.after), Text(_share(cause), "strong")]


def _offsets(causes: Sequence[Cause]) -> str:
    return " against ".join(f"{c.title} ({c.before.value} to {c.after.value})" for c in causes if c.offset_by)


def _demand_and_capacity(difference: Difference, system: display.System) -> Iterator[Text]:
    a, b, parts = difference.before, difference.after, []
    for word, key in (("Demand", "demand"), ("Capacity", "limit")):
        if a and b and not a.detailing and (old := getattr(a, key)) and (new := getattr(b, key)):
            sizes = [display.quantity(size * factor(a.unit), a.unit, system, False) for size in (old, new)]
            moved = f"{' → '.join(sizes)} ({forces.percent(new / old)})"
            parts.append(f"{word} {sizes[0] if sizes[0] == sizes[1] else moved}.")
    yield from [Text(" ".join(parts), "small")] if parts else []


def _force_causes(comparison: Comparison, names: dict[str, str]) -> Iterator[Block]:
    """For each load, those of the shear that changes most in pounds."""
    changes = sorted(comparison.force_changes, key=lambda found: abs(found.after - found.before))
    largest = {(found.codes, found.load): found for found in changes}
    for found in sorted(largest.values(), key=lambda found: (comparison.codes.index(found.codes[0]), found.load)):
        old, new = (names[code] for code in found.codes)
        what = sections.qualified(f"{found.load.title()} shear of {found.element}", found.part)
        yield Paragraph(
            [Text(f"{what}: ", "strong"), f"{forces.percent(found.after / found.before)} from {old} to {new}."]
        )
        merged: dict[str, list[Cause]] = defaultdict(list)
        for cause in found.causes:
            merged[cause.rule].append(cause)
        rows: Rows = [
            [first.title, _side(first.before), _side(first.after), Text(forces.percent(math.exp(effect)), "strong")]
            for first, *rest in merged.values()
            for effect in [first.effect + math.fsum(cause.effect for cause in rest)]
        ]
        yield Table(["Cause", old, new, "Change in shear"], rows, even=True)


def _explain(difference: Difference, names: dict[str, str], shown: set[Any], system: display.System) -> Iterator[Block]:
    """`shown` holds the causes that this element's earlier checks have set out in full."""
    check, (old, new) = difference.check, (names[code] for code in difference.codes)
    title = Text(f"{sections.qualified(check.title, check.part, difference.load)}: ", "strong")
    sides, real = (difference.before, difference.after), [cause for cause in difference.causes if not cause.offset_by]
    line: list[str | Text] = [title, f"{old} ", *_state(sides[0]), f" → {new} ", *_state(sides[1])]
    line += _demand_and_capacity(difference, system)
    keys = {(cause.rule, cause.before, cause.after) for cause in real}
    statuses = {side.status for side in sides if side}
    if real and keys <= shown and len(statuses) == 1:
        again = "; ".join(f"{cause.title} {_share(cause)}".strip() for cause in real)
        yield Paragraph([*line, Text(f"For the same causes: {again}.", "small")])
        return
    shown |= keys
    yield Paragraph(line)
    rows = list(_cause_rows(real))
    if not rows or ("open" in statuses and len(statuses) > 1):
        says: list[Content] = [
            [side.message or "It is met.", Text(side.clauses[0], "small")] if side else "" for side in sides
        ]
        rows.append(["What the check says", *says, ""])
    yield Table(["Cause", old, new, "Change in ratio"], rows, even=True)
    if offsets := _offsets(difference.causes):
        yield Paragraph(Text(f"These offset each other: {offsets}.", "small"))


def _governing(differences: Sequence[Difference]) -> list[Difference]:
    """The worst part of each check; a reader does not need the same causes again for every segment."""
    groups: dict[tuple[Any, ...], list[Difference]] = defaultdict(list)
    for difference in differences:
        flipped = difference.before and difference.after and difference.before.status != difference.after.status
        groups[difference.check.id, difference.load, difference.codes, difference.kind, flipped].append(difference)
    worst = [max(group, key=lambda d: (d.check.weight, d.check.demand or 0)) for group in groups.values()]
    order = {name: index for index, name in enumerate(dict.fromkeys((d.check.id, d.load) for d in worst))}
    return sorted(worst, key=lambda d: (d.check.id != "shear", d.check.detailing, order[d.check.id, d.load]))


def _is_own(difference: Difference) -> bool:
    """Whether it belongs under its element. The rest read alike for many elements, and are listed once."""
    if difference.kind == "changed":
        return difference.check.status != "note"
    return difference.kind in ("added", "removed") and difference.check.status in ("fail", "open", "waived")


def _shared(differences: Sequence[Difference], names: dict[str, str]) -> Iterator[Block]:
    groups: dict[str, dict[tuple[str, ...], list[str]]] = defaultdict(lambda: defaultdict(list))
    for d in differences:
        codes, sides = " → ".join(names[code] for code in d.codes), (d.before, d.after)
        if d.kind in ("added", "removed"):
            says = d.check.message if d.check.general and d.check.status == "note" else ""
            key = (
                "Checks under one code only",
                (d.check.title, names[d.codes[d.kind == "added"]], f"{d.check.clauses[0]}. {says}"),
            )
        elif d.kind == "changed":
            key = "Notes that differ", (d.check.title, codes, " → ".join(s.message for s in sides if s))
        elif d.kind == "offsetting":
            key = "Changes that offset each other", (d.check.title, codes, _offsets(d.causes))
        else:
            key = "Renumbered only", (d.check.title, codes, " → ".join(s.clauses[0] for s in sides if s))
        groups[key[0]][key[1]].append(d.element)
    for title, found in sorted(groups.items(), key=lambda item: item[0].startswith(("Changes", "Renumbered"))):
        yield Heading(title)
        rows: Rows = [
            [check, codes, [text, Text(sections.listed(ids), "small")]] for (check, codes, text), ids in found.items()
        ]
        yield Table(["Check", "Codes", "Detail"], rows)


def comparison_report(comparison: Comparison, record: dict[str, Any], short: bool) -> Document:
    results, project = comparison.results, comparison.results[0].project
    names = {result.code: result.book.code.manifest.cite for result in results}
    own: dict[str, list[Difference]] = defaultdict(list)
    for difference in filter(_is_own, comparison.differences):
        own[difference.element].append(difference)
    links = {name: anchor for name, anchor in overview.anchors(results[0]).items() if name in own}
    elements, flips = _rows(comparison), comparison.flips
    depends = f"The verdict depends on the code for {sections.listed(flips)}."
    blocks: list[Block] = [
        *sections.title_block(project, record["options"]["date"]),
        *forces.underived(results),
        Paragraph(Text(depends if flips else "No element's verdict depends on the code.", "strong")),
        _matrix(elements, set(flips), list(names.values()), links),
        *ratio_chart(list(names.values()), [(row[0].id, [_ratio(e) for e in row]) for row in elements]),
        *forces.force_changes(comparison, names),
        *_force_causes(comparison, names),
        *load_path.load_path_table(results),
        *sections.questions(project),
        *sections.overlays(results),
    ]
    for element, *_ in elements:
        if element.id in own:
            blocks.append(Heading(overview.title(element), anchor=links[element.id][1:]))
            shown: set[Any] = set()
            for difference in _governing(own[element.id]):
                blocks += _explain(difference, names, shown, results[0].units)
    rest = [d for d in comparison.differences if not _is_own(d) and not (short and d.kind == "renumbered")]
    rest = [d for d in rest if d.kind != "changed" or d.check.id not in (*forces.DERIVING[1:], "line-shear")]
    blocks += _shared(rest, names)
    blocks += (
        [sections.record_line(record)] if short else [*sections.closing(results), *sections.record_section(record)]
    )
    title = f"Comparison: {project.settings.name}" if project.settings.name else "Comparison of codes"
    return Document(title, f"{', '.join(names.values())} · {sections.basis_line(results[0])}", blocks, record)


def _check_data(check: Check | None) -> dict[str, Any] | None:
    keys = ("status", "ratio", "demand", "limit", "unit", "message")
    return {key: getattr(check, key) for key in keys} | {"clause": check.clauses[0]} if check else None


def _cause_data(causes: Sequence[Cause]) -> list[dict[str, Any]]:
    return [{key: value for key, value in asdict(cause).items() if key != "effect"} for cause in causes]


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    flips = set(comparison.flips)
    return {
        "format": FORMAT,
        "codes": comparison.codes,
        "statuses": {result.code: result.status for result in comparison.results},
        "elements": [
            {
                "id": row[0].id,
                "kind": row[0].kind,
                "flips": row[0].id in flips,
                "by_code": {
                    code: {
                        "status": e.status,
                        "ratio": _ratio(e),
                        "governing": e.governing and e.governing.id,
                        "results": e.results,
                    }
                    | ({"load_path": e.load_path} if e.load_path else {})
                    for code, e in zip(comparison.codes, row, strict=True)
                },
            }
            for row in _rows(comparison)
        ],
        "questions": sections.question_data(comparison.results[0].project),
        "differences": [
            {
                "element": d.element,
                "check": d.check.id,
                "load": d.load,
                "part": d.check.part,
                "codes": d.codes,
                "kind": d.kind,
                "before": _check_data(d.before),
                "after": _check_data(d.after),
                "causes": _cause_data(d.causes),
            }
            for d in comparison.differences
        ],
        "load_rules": {r.code: r.book.load_rules and r.book.load_rules.id for r in comparison.results},
        "forces": [asdict(found) | {"causes": _cause_data(found.causes)} for found in comparison.force_changes],
        "disclaimer": DISCLAIMER,
    }
