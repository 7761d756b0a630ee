"""The calculation report."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from shearcheck.report.content import design_criteria, forces, load_path, overview, sections
from shearcheck.report.content.inputs import assembly_inputs, element_inputs, hold_down_inputs, project_inputs
from shearcheck.report.content.steps import StepWriter
from shearcheck.report.document import Block, Details, Document, Heading, Paragraph, Rows, Table, Text, badge
from shearcheck.result import Check, ElementResult, Result
from shearcheck.rulebook.notation import HTML, TYPST, TYPST_INLINE, Plain
from shearcheck.units import display
from shearcheck.units.registry import factor

_HOW_TO_READ = (
    "Each formula is shown once, with the numbers of the load and the part that govern. The other load is in gray, "
    "and the other parts stand side by side."
)


def _heading(result: Result) -> tuple[str, str]:
    name = result.project.settings.name or "Lateral design check"
    return name, f"{result.book.code.manifest.cite} · {sections.basis_line(result)}"


def short_summary(result: Result, record: dict[str, Any]) -> Document:
    blocks: list[Block] = [
        overview.verdict(result),
        overview.summary(result.elements, {}),
        *overview.findings(result, {}),
    ]
    blocks += [*forces.story_shears(result), *load_path.load_path_table([result]), *load_path.warnings(result)]
    blocks += [*sections.questions(result.project), *sections.waivers(result), *sections.overlays([result])]
    blocks += design_criteria.build_section(result)
    blocks += [*sections.readings(result.project, read_cells=False), *sections.unused_inputs(result)]
    used = sections.marks_used([result])
    counts = (
        f"assumptions ({len(sections.assumptions(used))}), unverified provisions ({len(sections.unverified(used))})"
    )
    blocks.append(Paragraph(f"† rests on an unverified provision. The full report has the steps, {counts} and notes."))
    return Document(*_heading(result), [*blocks, sections.record_line(record)])


def calculation_report(result: Result, record: dict[str, Any], notation: Plain) -> Document:
    from shearcheck.report.drawings import line_elevations, plans

    links, project, options = overview.anchors(result), result.project, record["options"]
    is_full = options["detail"] == "full"
    blocks: list[Block] = [*sections.title_block(project, options["date"]), overview.verdict(result)]
    blocks += [*overview.findings(result, links), *overview.walls(result, links), *overview.others(result, links)]
    blocks += [*sections.questions(project), *forces.story_shears(result), *load_path.warnings(result)]
    blocks += [*sections.waivers(result), *sections.overlays([result]), *overview.notes(result)]
    blocks += design_criteria.build_section(result)
    if figures := [*plans(result), *line_elevations(result)]:
        blocks += [Heading("Plans and elevations", anchor="plans"), *figures]
    writer = StepWriter(result.book, notation, result.units)
    bodies = _brief(result) if options["brief"] else _full(result, writer) if is_full else _sheets(result, writer)
    blocks += [Heading("Design data", anchor="data"), *project_inputs(result), *bodies["project", ""]]
    for name in project.assemblies:
        blocks += [Heading(f"Assembly {name}", 3), assembly_inputs(result, name), *bodies["assembly", name]]
    blocks += hold_down_inputs(result)
    for element in result.elements:
        blocks += [*_opening(result, element, links[element.id][1:]), *bodies["element", element.id]]
    blocks += [*sections.readings(project), *sections.closing([result], is_full), *sections.unused_inputs(result)]
    return Document(*_heading(result), [*blocks, *sections.record_section(record), sections.sign_off(project)], record)


# The blocks of the project, of each assembly and of each element.
_Bodies = defaultdict[tuple[str, str], list[Block]]


def _opening(result: Result, element: ElementResult, anchor: str) -> Iterator[Block]:
    from shearcheck.report.drawings import draw

    is_waived = element.status == "pass" and any(check.status == "waived" for check in element.checks)
    yield Heading(overview.title(element), 2, anchor, "waived" if is_waived else element.status)
    yield from draw(result, element)
    yield element_inputs(result, element)


def _brief(result: Result) -> _Bodies:
    bodies = _Bodies(list)
    for element in result.elements:
        rows: Rows = [
            [
                badge(c.status),
                [sections.check_name(c), Text(c.message, "small")],
                display.ratio(c.ratio),
                sections.cited(c),
            ]
            for c in element.checks
            if c.status != "note" or not c.general
        ]
        bodies["element", element.id] = [
            *_results(result, element),
            Table(["Status", "Check", "Ratio", "Clause"], rows),
        ]
    return bodies


def _full(result: Result, writer: StepWriter) -> _Bodies:
    from shearcheck.report.content.every_step import every_step, lent_steps

    bodies, lent = _Bodies(list), lent_steps(result)
    for element in result.elements:
        bodies["element", element.id] = [
            *_results(result, element),
            *every_step(element, writer, lent.get(element.id, ())),
        ]
    return bodies


def _sheets(result: Result, writer: StepWriter) -> _Bodies:
    from shearcheck.report.content.every_step import every_step, lent_steps
    from shearcheck.report.content.ledger import FACTORS, home_of_node
    from shearcheck.report.content.sheets import SheetWriter

    compact = StepWriter(result.book, TYPST_INLINE, result.units) if writer.notation is TYPST else writer
    sheets, bodies = SheetWriter(result, compact), _Bodies(list)
    shared: dict[tuple[str, str], dict[Check, None]] = defaultdict(dict)
    for element in result.elements:
        bodies["element", element.id] += sheets.element(element)
        for check in (check for check in element.checks if check.is_shared and check.status == "pass"):
            if check.outcome:
                shared[home_of_node(check.outcome.node)][check] = None
    for home, sheet in sheets.rest():
        bodies[home].append(sheet)
    for home, checks in shared.items():
        bodies[home] += sheets.limits(checks)
    bodies[FACTORS].insert(0, Paragraph(Text(_HOW_TO_READ, "small")))
    if writer.notation is HTML:
        lent = lent_steps(result)
        for element in result.elements:
            steps = list(every_step(element, writer, lent.get(element.id, ())))
            bodies["element", element.id].append(Details("Every step, for each load and part", steps))
    return bodies


def _results(result: Result, element: ElementResult) -> Iterator[Block]:
    rows = []
    for name in dict.fromkeys(name for values in element.results.values() for name in values):
        spec = result.book.results[element.kind, name].spec
        cells = []
        for values in element.results.values():
            found = values.get(name, [])
            sizes = (value * factor(spec.unit) for value in (found if isinstance(found, list) else [found]))
            cells.append("; ".join(display.quantity(size, spec.unit, result.units, False) for size in sizes))
        if name.startswith(("derived_", "stated_force")):
            continue  # The first page has these.
        if not spec.each or any(";" in cell for cell in cells) or name.startswith("line"):
            rows.append([spec.title, *cells])
    if rows:
        yield Table(["Result", *(load.title() for load in element.results)], rows)
