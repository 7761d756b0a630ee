"""The correction list as a letter that a building department can send."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from shearcheck.corrections.findings import GONE, basis_of, is_shown_met
from shearcheck.corrections.wording import Wording, lowered, sentences
from shearcheck.model.project import CHANGED_BY_REVIEWER, TYPED_OVER
from shearcheck.report.content import load_path, sections
from shearcheck.report.content.correction_items import Items, LetterItem, Line, unique
from shearcheck.report.document import (
    Block,
    Bullets,
    Content,
    Document,
    Heading,
    Item,
    Paragraph,
    Rows,
    Signatures,
    Table,
    Text,
    runs,
)
from shearcheck.result import Check, ElementResult, Result

_UNCHECKED = "unchecked"
_DAGGER = "A dagger (†) marks a finding that rests on a provision not yet checked against the printed standard."


def _line(line: Line) -> list[Content]:
    return [f"{line.where}: {line.text}", *([Text(line.aside, "small")] if line.aside else [])]


def _item(item: LetterItem) -> Item:
    paragraphs: list[Content] = [item.history] if item.history else []
    paragraphs += (paragraph for line in item.lines for paragraph in _line(line))
    if item.assumptions:
        paragraphs.append(Text(f"Assumed, unless the response shows otherwise: {' '.join(item.assumptions)}", "small"))
    reference = Text(f"Reference: {'; '.join(item.clauses)}" if item.clauses else "", "small")
    paragraphs.append([Text(item.instruction, "strong"), reference])
    return Item(item.number, sections.qualified(item.title, item.state), paragraphs)


def _opening(result: Result, items: Items) -> Iterator[Block]:
    said = [f"The submittal was checked against {result.book.code.manifest.cite}."]
    if own := unique(layer.rule_set.id for layer in result.book.layers if not layer.rule_set.shipped):
        said.append(f"The rules include {', '.join(own)}, supplied with the project and not with the program.")
    if (earlier := items.ledger.earlier_basis) not in ("", basis := basis_of(result)):
        said.append(f"The basis has changed: it was {earlier}; it is now {basis}.")
    if (
        (gone := items.ledger.resolved)
        and all(how == GONE for _, how in gone)
        and not any(p.earlier for p in items.ledger.points)
    ):
        said.append("No element of the previous list is in this submittal. Confirm that it was this project's list.")
    if items.has_previous:
        counts = Counter(item.state for item in items.current + items.resolved)
        tally = ", ".join(f"{counts[state]} {state}" for state in ("resolved", "remaining", "new"))
        said.append(f"Items since the previous submittal: {tally}.")
        if doubtful := [item for item in items.resolved if not all(is_shown_met(line.text) for line in item.lines)]:
            numbers = ", ".join(item.number or item.corrections[0] for item in doubtful)
            said.append(f"Not all that is resolved was shown to pass: see the outcome of {numbers}.")
    if items.current:
        said.append(
            "Please respond in writing to each item by its number, and name the sheet where the change was made. "
            "An item keeps its number until it is resolved."
        )
    if result.project.questions:
        said.append("More items may follow once the questions on the schedule are answered.")
    elif not items.current:
        said.append("There is nothing to correct in what was checked.")
    yield Paragraph(" ".join(said))


def _for_reviewer(result: Result, items: Items) -> Iterator[Block]:
    sent = set(map(id, items.ledger.sources.values()))
    parts = (part for question in result.project.questions for part in question.parts)
    if lines := [items.question_line(part) for part in parts if id(part) not in sent]:
        yield Heading("For the reviewer, before this is sent")
        yield Paragraph("These are not for the designer. Settle them and check again: the items may change.")
        yield Bullets([[f"{line.where}: {line.text}", Text(line.aside, "small")] for line in lines])


def _resolved(items: Items) -> Iterator[Block]:
    if items.resolved or items.closed:
        yield Heading("Resolved")
    if items.resolved:
        rows: Rows = [
            [item.number or item.corrections[0], item.title, " ".join(f"{n.where}: {n.text}" for n in item.lines)]
            for item in items.resolved
        ]
        yield Table(["Item", "Subject", "Outcome"], rows)
    if items.closed:
        yield Paragraph(f"Resolved in earlier submittals: {', '.join(map(str, items.closed))}.")


def _notes(result: Result) -> Iterator[tuple[ElementResult, Check]]:
    return ((element, check) for element in result.elements for check in element.checks if check.status == "note")


def _warnings(result: Result, wording: Wording) -> Iterator[Content]:
    """One for each check. Sentences that end every element's warning are said once."""
    titles = {check.id: check.title for _, check in _notes(result)}
    groups: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for warning in load_path.warning_data(result):
        groups[warning["check"]].append(warning)
    for name, found in groups.items():
        texts = [sentences(wording.plain(warning["message"])) for warning in found]
        common: list[str] = []
        while len(texts) > 1 and all(len(text) > 1 and text[-1] == texts[0][-1] for text in texts):
            common, texts = texts[0][-1:] + common, [text[:-1] for text in texts]
        places = (sections.qualified(", ".join(warning["elements"]), warning["part"]) for warning in found)
        said = [f"{place}: {' '.join(text)}" for place, text in zip(places, texts, strict=True)]
        doubted = any(check.unverified for _, check in _notes(result) if check.id == name)
        clauses = sections.daggered("; ".join(unique(warning["clause"] for warning in found)), doubted)
        yield [Text(f"{titles[name]}. ", "strong"), " ".join([*said, *common, f"({clauses})"])]


def _to_confirm(result: Result, wording: Wording) -> Iterator[Block]:
    groups: dict[str, list[tuple[ElementResult, Check]]] = defaultdict(list)
    for element, check in _notes(result):
        if check.general and not check.is_warning and check.id != _UNCHECKED:
            groups[wording.plain(check.message, element.kind)].append((element, check))
    entries = list(_warnings(result, wording))
    for text, pairs in groups.items():
        clause = sections.cited(max((check for _, check in pairs), key=lambda check: check.unverified))
        entries.append(f"{text} ({sections.listed(element.id for element, _ in pairs)}; {clause})")
    marks = sections.marks_used([result])
    entries += unique(wording.plain(mark.caution) for mark in marks if mark.caution)
    if entries:
        yield Heading("To confirm")
        yield Paragraph("The review assumes that these are met. Confirm each, and show it on the drawings.")
        yield Bullets(entries)


def _not_checked(result: Result, wording: Wording) -> Iterator[Block]:
    yield Heading("Not checked")
    if links := [*load_path.unchecked_loads(result), *load_path.unchecked_links(result)]:
        yield Paragraph(f"Not checked: {'; '.join(links)}.")
    yield from (block for block in load_path.load_path_table([result]) if not isinstance(block, Heading))
    parts: dict[str, list[str]] = defaultdict(list)
    for element in result.elements:
        if given := getattr(element.model, _UNCHECKED, None):
            parts[", ".join(given)].append(element.id)
    entries = [f"Shown for {sections.listed(ids)}, and not checked: {given}." for given, ids in parts.items()]
    if unread := [f"“{r.typed}” ({r.place})" for r in result.project.readings if not r.meaning]:
        entries.append(f"Text of the schedule that was not used: {sections.listed(unread)}.")
    if typed := [f"“{r.typed}” ({r.place})" for r in result.project.readings if r.meaning == TYPED_OVER]:
        entries.append(f"Cells that the reviewer typed over, with how they were first read: {sections.listed(typed)}.")
    entries += (
        f"{r.remark.rstrip('.')}: “{r.typed}” ({r.place})."
        for r in result.project.readings
        if r.meaning == CHANGED_BY_REVIEWER
    )
    if entries:
        yield Bullets(entries)
    yield Paragraph(
        Text(f"Outside this review: {' '.join(map(wording.plain, sections.not_covered([result])))}", "small")
    )


def _waivers(result: Result) -> Iterator[Block]:
    if result.waivers:
        titles = {(element.id, check.id): check.title for element in result.elements for check in element.checks}
        yield Heading("Waivers")
        yield Bullets(
            [
                f"{w.element}, {lowered(titles.get((w.element, w.check), w.check))}: accepted by {w.by} up to a ratio "
                f"of {w.max_ratio:g}. The waiver {state}. Reason: {w.reason}"
                for w, state in result.waivers
            ]
        )


def _overlays(result: Result) -> Iterator[Block]:
    """By the titles of their rules. The formulas are in the calculation report."""
    entries = []
    for own in {
        layer.rule_set.id: layer.rule_set for layer in result.book.layers if not layer.rule_set.shipped
    }.values():
        changes = unique(lowered(change.title) for change in result.book.changes if change.overlay == own.id)
        said = f"{own.manifest.title} ({own.id} {own.manifest.version})."
        said += " Only some of its provisions were applied." if own.manifest.partial else ""
        entries.append(said + (f" It bears on: {'; '.join(changes)}." if changes else ""))
    if entries:
        yield Heading("Amendments and other rules applied")
        yield Bullets(entries)


def letter(result: Result, items: Items, record: dict[str, Any]) -> Document:
    settings = result.project.settings
    blocks: list[Block] = [*sections.title_block(result.project, record["options"]["date"]), *_opening(result, items)]
    blocks += _for_reviewer(result, items)
    if items.current:
        blocks += [Heading("Corrections"), *map(_item, items.current)]
    blocks += [*_resolved(items), *_to_confirm(result, items.wording), *_not_checked(result, items.wording)]
    blocks += [*_waivers(result), *_overlays(result), Signatures([("Reviewed by", settings.checked_by or "")])]
    made_from = "".join(run.text for run in runs(sections.record_line(record).content))
    blocks.append(Paragraph(Text(f"{made_from} {_DAGGER}", "small")))
    title = f"Correction list: {settings.name}" if settings.name else "Correction list"
    return Document(title, f"{result.book.code.manifest.cite} · {sections.basis_line(result)}", blocks, record)
