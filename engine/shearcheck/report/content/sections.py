"""Blocks that the calculation report, the correction list and the comparison have in common."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from shearcheck.model.project import Project
from shearcheck.report.document import (
    DISCLAIMER,
    Block,
    Bullets,
    Content,
    Facts,
    Heading,
    Paragraph,
    Rows,
    Signatures,
    Table,
    Text,
)
from shearcheck.result import Check, Result
from shearcheck.rulebook.book import Change
from shearcheck.rulebook.rule import Mark
from shearcheck.rulebook.summary import summarize
from shearcheck.units import display

MOST_LISTED = 40


def listed(names: Iterable[str]) -> str:
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - MOST_LISTED} more" if len(unique) > MOST_LISTED else ""
    return ", ".join(unique[:MOST_LISTED]) + more


def qualified(title: str, *details: str | None) -> str:
    return f"{title} ({found})" if (found := ", ".join(filter(None, details))) else title


def check_name(check: Check, part: bool = True) -> str:
    return qualified(check.title, check.part if part else "", check.load)


def also_failing(check: Check, alike: Iterable[Check]) -> str:
    """A sentence on the other parts and loads that fail the same check, or nothing."""
    others = sorted((c for c in alike if c is not check and c.status == "fail"), key=lambda c: -(c.ratio or 0.0))
    places = (
        qualified(" ".join(filter(None, (c.part * (c.part != check.part), c.load))), display.ratio(c.ratio))
        for c in others
        if (c.part, c.load) != (check.part, check.load)
    )
    return f" It also fails for {found}." if (found := listed(places)) else ""


def daggered(clause: str, unverified: bool) -> str:
    return clause + ("\u00a0†" if unverified else "")


def cited(check: Check) -> str:
    return daggered(check.clauses[0], check.unverified)


def title_block(project: Project, date: str) -> Iterator[Block]:
    settings = project.settings
    pairs = [
        ("Job", settings.job),
        ("Revision", settings.revision),
        ("Date", date),
        ("Prepared by", settings.prepared_by),
        ("Checked by", settings.checked_by),
    ]
    if given := [(name, value) for name, value in pairs if value]:
        yield Facts(given)


def basis_line(result: Result) -> str:
    settings = result.project.settings
    level = "ASD level (0.7E, 0.6W)" if settings.force_level == "asd" else "strength level (E, W)"
    forces = f" · forces given at {level}" if settings.force_level else ""
    category = f" · Seismic Design Category {result.category}" if result.category else ""
    return f"{result.method}{forces}{category}"


def _effect(change: Change) -> list[Text]:
    if change.after is None:
        return []
    replaced = change.before if change.action == "replaces" else None
    before = [Text(f"Was: {summarize(replaced)}", "small")] if replaced else []
    return [Text(summarize(change.after)), *before]


def overlays(results: Sequence[Result]) -> Iterator[Block]:
    own = (layer for result in results for layer in result.book.layers if not layer.rule_set.shipped)
    for name, layer in {layer.rule_set.id: layer for layer in own}.items():
        manifest = layer.rule_set.manifest
        yield Heading(f"{'Overlay' if layer.overlay else 'Rule set'}: {manifest.title}")
        partial = " It is marked as partial: it holds only some of its source's rules." if manifest.partial else ""
        yield Paragraph(f"{name} {manifest.version} was supplied with the project, not with the program.{partial}")
        changes = {(c.action, c.rule): c for result in results for c in result.book.changes if c.overlay == name}
        if changes:
            rows: Rows = [
                [Text(c.action, "strong"), [c.title, Text(c.rule, "small")], _effect(c)] for c in changes.values()
            ]
            yield Table(["It", "Rule", "Now"], rows)


def waivers(result: Result) -> Iterator[Block]:
    if result.waivers:
        yield Heading("Waivers")
        rows: Rows = [
            [w.element, w.check, f"{w.max_ratio:g}", w.by, [Text(f"The waiver {state}. ", "strong"), w.reason]]
            for w, state in result.waivers
        ]
        yield Table(["Element", "Check", "Up to", "Accepted by", "State and reason"], rows)


def questions(project: Project) -> Iterator[Block]:
    if project.questions:
        yield Heading("Questions about the schedule", anchor="questions")
        yield Paragraph(
            "What a question could change cannot pass until it is answered. Correct the schedule, or answer in a "
            "settings file: 'shearcheck questions' writes one to fill in."
        )
        rows: Rows = []
        for number, q in enumerate(project.questions, 1):
            likely = f"Likely answers: {' | '.join(q.answers)}" if q.answers else ""
            texts = [f"{e.place}: “{e.text}” {e.ask if e.ask != q.ask else ''}".strip() for e in q.excerpts]
            asked = [Text(q.ask), *(Text(text, "small") for text in [*(texts or [f"It reads: {q.text}"]), likely])]
            rows.append([str(number), q.place, asked, [q.could_change.capitalize(), Text(listed(q.elements), "small")]])
        yield Table(["No.", "Place", "Question", "Could change"], rows)


def question_data(project: Project) -> list[dict[str, Any]]:
    return [{"number": number} | question.model_dump() for number, question in enumerate(project.questions, 1)]


def readings(project: Project, read_cells: bool = True) -> Iterator[Block]:
    if unread := [reading for reading in project.readings if not reading.meaning]:
        yield Heading("Left unread")
        yield Table(["Place", "Text", "Why"], [[str(r.place), r.typed, r.remark] for r in unread])
    if read := [reading for reading in project.readings if reading.meaning and (read_cells or reading.remark)]:
        yield Heading("How the schedule was read", anchor="readings")
        yield Table(
            ["Cell", "As typed", "Read as"],
            [[str(r.place), r.typed, [r.meaning, Text(r.remark, "small")]] for r in read],
        )


def marks_used(results: Sequence[Result]) -> dict[Mark, list[str]]:
    used: dict[Mark, list[str]] = defaultdict(list)
    # Many checks share one tuple of marks, and a set keeps their hashes.
    sets: dict[int, frozenset[Mark]] = {}
    for element in (element for result in results for element in result.elements):
        own = {id(check.marks): check.marks for check in element.checks}
        sets |= {key: frozenset(marks) for key, marks in own.items() if key not in sets}
        for mark in set[Mark]().union(*(sets[key] for key in own)):
            used[mark].append(element.id)
    return dict(sorted(used.items()))


def assumptions(used: dict[Mark, list[str]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = defaultdict(list)
    for mark, ids in used.items():
        if mark.assumption:
            found[mark.assumption] += ids
    return {text: list(dict.fromkeys(ids)) for text, ids in found.items()}


def unverified(used: dict[Mark, list[str]]) -> dict[tuple[str, str], list[str]]:
    found: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for mark in used:
        if mark.doubt:
            found[mark.citation, mark.doubt][mark.title] = None
    return {key: list(titles) for key, titles in sorted(found.items())}


def not_covered(results: Sequence[Result]) -> list[str]:
    layers = (layer for result in results for layer in result.book.layers)
    return list(dict.fromkeys(line for layer in layers for line in layer.rule_set.manifest.not_covered))


def unused_inputs(result: Result) -> Iterator[Block]:
    if result.unused:
        yield Heading("Inputs that affected no check")
        yield Bullets(result.unused)


def closing(results: Sequence[Result], is_full: bool = True) -> Iterator[Block]:
    used = marks_used(results)
    yield Heading("Assumptions", anchor="assumptions")
    assumed: list[Content] = [[text, Text(f" {listed(ids)}", "soft")] for text, ids in assumptions(used).items()]
    yield Bullets(assumed) if assumed else Paragraph("No check rests on an assumed input.")
    yield Heading("Unverified provisions")
    yield Paragraph(f"{DISCLAIMER} A dagger (†) marks what rests on a provision below. Each was applied as recalled.")
    if (doubts := unverified(used)) and not is_full:
        for kind in sorted({doubt for _, doubt in doubts}, reverse=True):
            clauses = "; ".join(clause for clause, doubt in doubts if doubt == kind)
            yield Paragraph([Text(f"To check against the printed standard, {kind}: ", "strong"), f"{clauses}."])
    elif doubts:
        rows: Rows = [[clause, doubt, "; ".join(titles)] for (clause, doubt), titles in doubts.items()]
        yield Table(["Clause", "To check against the printed standard", "Used for"], rows)
    yield Heading("Not checked")
    yield Bullets(not_covered(results)) if is_full else Paragraph(" ".join(not_covered(results)))


def record_section(record: dict[str, Any]) -> Iterator[Block]:
    yield Heading("Record", anchor="record")
    rows: list[list[Any]] = [["shearcheck", record["program"], ""], ["Inputs", "", Text(record["input_hash"], "code")]]
    rows += ([name, "", Text(found, "code")] for name, found in record["files"].items())
    rows += ([s["id"], s["version"], Text(s["hash"], "code")] for s in record["rule_sets"])
    yield Table(["Made from", "Version", "SHA-256"], rows, is_dense=True)
    yield Paragraph(
        "The command 'shearcheck verify' reruns the inputs held in the HTML, JSON or PDF report and says whether it "
        "reproduces. This is not a digital signature: it does not show who made or approved the report."
    )


def record_line(record: dict[str, Any]) -> Paragraph:
    sets = ", ".join(f"{s['id']} {s['version']} ({s['hash'][:12]})" for s in record["rule_sets"])
    return Paragraph(f"shearcheck {record['program']}; inputs {record['input_hash'][:12]}; rules {sets}. {DISCLAIMER}")


def sign_off(project: Project) -> Signatures:
    settings = project.settings
    return Signatures([("Prepared by", settings.prepared_by or ""), ("Checked by", settings.checked_by or "")])
