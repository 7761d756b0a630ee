"""The items of the correction letter in words: where, what was found, the clause, and what to do."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from shearcheck.corrections.candidates import catalogue
from shearcheck.corrections.causes import Cause, is_sentence, missing, reason
from shearcheck.corrections.findings import WHOLE_SCHEDULE, Finding, Ledger, Omission, is_question
from shearcheck.corrections.hardware import none_found
from shearcheck.corrections.numbering import Entry, Group, Point, item_of
from shearcheck.corrections.remedies import remedies_for
from shearcheck.corrections.trials import Remedy
from shearcheck.corrections.wording import NOT_GIVEN, Wording, capitalized, instruction, lowered, phrases, sentences
from shearcheck.model.question import Excerpt
from shearcheck.progress import counted
from shearcheck.report.content.sections import also_failing, cited, qualified
from shearcheck.result import Check, ElementResult, Result, worst
from shearcheck.units import display

_KINDS = {"wall_type": "wall type", "hold_down_type": "hold-down", "row": "schedule row"}
_QUANTITY = re.compile(r"\d [a-zA-Z]")
UNDECIDED = "It cannot be decided until the other open items and questions are settled."


@dataclass
class Line:
    """What was found on some elements. `aside` is its remedies, or a question's likely answers."""

    where: str
    text: str
    aside: str = ""


@dataclass
class LetterItem:
    """`number` is empty only for a resolved finding of a list that had no items."""

    number: str
    state: str | None
    status: str | None
    title: str
    elements: list[str]
    corrections: list[str]
    lines: list[Line]
    sheets: list[str] = field(default_factory=list)
    clauses: list[str] = field(default_factory=list)
    instruction: str = ""
    history: str = ""
    questions: list[int] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def unique(texts: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def named(elements: Iterable[ElementResult]) -> str:
    """As in "Wall type W4; walls 1-A, 1-B (sheet S2.1)". None is left out, however many there are."""
    groups: dict[tuple[str, str | None], list[str]] = defaultdict(list)
    for element in dict.fromkeys(elements):
        groups[_KINDS.get(element.kind, element.kind.replace("_", " ")), _sheet(element)].append(element.id)
    parts = []
    for (kind, sheet), ids in groups.items():
        noun = kind if len(ids) == 1 else "stories" if kind == "story" else f"{kind}s"
        parts.append(qualified(noun if kind == "building" else f"{noun} {', '.join(ids)}", sheet and f"sheet {sheet}"))
    return capitalized("; ".join(parts))


def _sheet(element: ElementResult) -> str | None:
    return getattr(element.model, "sheet", None)


def remedy_lines(check: str, found: Sequence[Remedy] | None) -> list[str]:
    if found is not None and not found:
        return [none_found(check)]
    measure = "shear ratio" if check == catalogue().check else "ratio"
    return [
        f"{remedy.change} ({measure} {display.ratio(remedy.ratio)}"
        + (f"; still failing: {', '.join(remedy.remaining).lower()})." if remedy.remaining else ").")
        for remedy in found or ()
    ]


def _worst_of_each(element: ElementResult, checks: Iterable[Check]) -> list[Check]:
    """Of each part and reason. A story's two loads are two calculations, so each is shown."""
    groups: dict[tuple[str, str, str, str | None], list[Check]] = defaultdict(list)
    for check in checks:
        load = check.load if element.kind in ("story", "building") else None
        groups[check.id, check.part, reason(check), load].append(check)
    worsts = ((worst(group), group) for group in groups.values())
    return [replace(check, message=check.message + also_failing(check, group)) for check, group in worsts]


class Items:
    def __init__(self, result: Result, ledger: Ledger, has_previous: bool, *, seeks_remedies: bool = True) -> None:
        self.result, self.ledger, self.has_previous = result, ledger, has_previous
        self.wording, self.remedies = Wording(result.book), cache(self._remedies if seeks_remedies else lambda _: None)
        self._elements = {element.id: element for element in result.elements}
        self._homes = {point: group.number for group in ledger.groups for point in group.points}
        self._by_cause: dict[Cause, list[Group]] = defaultdict(list)
        for group in (group for group in ledger.groups if group.cause.kind != "undecided"):
            self._by_cause[group.cause].append(group)
        self._left: dict[int, list[Point]] = defaultdict(list)
        for point in (point for point in ledger.points if item_of(point.earlier) != self._homes[point]):
            self._left[item_of(point.earlier)].append(point)
        self._settled: dict[str, list[tuple[Entry, str]]] = defaultdict(list)
        fresh: dict[str, list[str]] = defaultdict(list)
        for point in (point for point in ledger.points if not point.earlier):
            fresh[point.entry["element"]].append(str(self._homes[point]))
        for entry, how in ledger.resolved:
            # A fault can move to another check, as when a wall changes its method.
            numbers = ", ".join(unique(fresh[entry["element"]])) if entry["element"] != WHOLE_SCHEDULE else ""
            also = f" For what is newly found on it, see item {numbers}." if numbers else ""
            self._settled[str(item_of(entry) or entry["number"])].append((entry, how + also))
        failing = [point for point in ledger.points if point.status == "fail" and seeks_remedies]
        for point in counted("Trying remedies: failure", failing):
            self.remedies(point)
        self.current = [self._item(group) for group in ledger.groups]
        standing = {item.number for item in self.current}
        settled = (found for number, found in self._settled.items() if number not in standing)
        self.resolved = sorted(map(self._resolved, settled), key=lambda item: int(item.number or 0))
        listed = standing | self._settled.keys()
        self.closed = sorted({item_of(entry) for entry in ledger.closed if entry.get("item") not in listed} - {0})

    def _remedies(self, point: Point) -> list[Remedy] | None:
        if not isinstance(finding := self.ledger.sources.get(point), Finding) or point.status != "fail":
            return None
        return remedies_for(self.result, finding.element, finding.check)

    def _checks(self, point: Point) -> Iterator[tuple[ElementResult, Check]]:
        match self.ledger.sources.get(point):
            case Finding(_, element, checks):
                alike = (check for check in checks if check.status == point.status)
                yield from ((element, check) for check in _worst_of_each(element, alike))
            case Omission(_, key, checks):
                for element in (self._elements[name] for name in checks):
                    lacking = (check for check in element.checks if key in check.lacks)
                    yield from ((element, check) for check in _worst_of_each(element, lacking))

    def _about(self, point: Point) -> list[ElementResult]:
        match self.ledger.sources.get(point):
            case Omission(checks=names):
                ids = list(names)
            case Excerpt(elements=ids):
                pass
            case _:
                ids = [point.entry["element"]]
        return [self._elements[name] for name in ids if name in self._elements]

    def _item(self, group: Group) -> LetterItem:
        elements = list(dict.fromkeys(element for point in group.points for element in self._about(point)))
        sources = [self.ledger.sources.get(point) for point in group.points]
        asked = [source for source in sources if isinstance(source, Excerpt)]
        pairs = [pair for point in group.points for pair in self._checks(point)]
        # What a failure leaves open is settled with it, under its clause.
        leading = [(element, check) for element, check in pairs if check.status == group.status]
        clauses = {check.clauses[0]: cited(check) for _, check in sorted(leading, key=lambda p: p[1].unverified)}
        clauses.pop(phrases().no_clause, None)
        # A list of the first release had findings and no items.
        is_new = group.is_new and not any(point.earlier and not item_of(point.earlier) for point in group.points)
        return LetterItem(
            str(group.number),
            ("new" if is_new else "remaining") if self.has_previous else None,
            group.status,
            group.cause.title,
            [element.id for element in elements],
            [] if asked else [point.entry["number"] for point in group.points],
            [*map(self.question_line, asked)] or self._lines(group),
            unique(map(_sheet, elements)),
            list(clauses.values()),
            self._instruction(group, leading),
            self._history(group),
            [
                n
                for n, question in enumerate(self.result.project.questions, 1)
                if any(part in asked for part in question.parts)
            ],
            self._assumed(leading),
        )

    def _assumed(self, pairs: Sequence[tuple[ElementResult, Check]]) -> list[str]:
        """What a failure takes for granted because the submittal is silent. Saying it may be answer enough."""
        marks = (mark for _, check in pairs if check.status == "fail" for mark in sorted(check.marks))
        unstated = (mark.assumption for mark in marks if re.match(phrases().unstated, mark.assumption))
        return unique(self.wording.plain(sentences(text)[0]) for text in unstated)

    def question_line(self, question: Excerpt) -> Line:
        where = named(self._elements[name] for name in question.elements if name in self._elements)
        likely = [answer for answer in question.answers if answer != "ignore"]
        text = f"The schedule reads “{question.text}” ({question.place}). {self.wording.plain(question.ask)}"
        aside = f"It could change {question.could_change}." if set(question.affects) != {"other"} else ""
        return Line(where, text, f"{aside} Likely answers: {' | '.join(likely)}".strip() if likely else aside)

    def _found(self, group: Group, element: ElementResult, check: Check) -> str:
        """Without what the item's title and instruction say."""
        message, cause = check.message, group.cause
        if cause.kind in ("need", "omission"):
            is_bare = check.lacks and not any(map(is_sentence, check.lacks)) and not _QUANTITY.search(message)
            message = "" if is_bare else NOT_GIVEN.sub("", message)
        elif check.status != group.status:
            message = ""
        text = self.wording.plain(message, element.kind)
        for sentence in self._orders(group, element.kind):
            text = text.replace(sentence, "")
        return " ".join(text.split())

    def _orders(self, group: Group, kind: str) -> list[str]:
        """What the reasons for an open item already ask for."""
        reasons = filter(is_sentence, group.cause.key) if group.cause.kind == "need" else ()
        said = (sentence for text in reasons for sentence in sentences(self.wording.plain(text, kind)))
        return [sentence for sentence in said if re.match(phrases().imperative, sentence)]

    def _aside(self, point: Point) -> str:
        found = self.remedies(point)
        lead = "" if not found else "This would pass: " if len(found) == 1 else "Any one of these would pass: "
        return lead + " ".join(remedy_lines(point.entry["check"], found))

    def _lines(self, group: Group) -> list[Line]:
        """Elements of which the very same is said share a line."""
        said: dict[tuple[str, str], list[tuple[ElementResult, Check]]] = defaultdict(list)
        blocked: dict[ElementResult, list[str]] = defaultdict(list)
        for point in group.points:
            texts: dict[str, list[tuple[ElementResult, Check]]] = defaultdict(list)
            for element, check in self._checks(point):
                if text := self._found(group, element, check):
                    texts[text].append((element, check))
                else:
                    blocked[element].append(lowered(check.title))
            for index, (text, pairs) in enumerate(texts.items(), 1):
                said[text, self._aside(point) if index == len(texts) else ""] += pairs
        lines = [Line(_where(group, pairs), text, aside) for (text, aside), pairs in said.items()]
        alike: dict[str, list[ElementResult]] = defaultdict(list)
        for element, titles in blocked.items():
            alike["; ".join(unique(titles))].append(element)
        lines += (Line(named(found), f"This leaves unchecked: {t}.") for t, found in alike.items())
        waiting = [point for point in group.points if point not in self.ledger.sources]
        if waiting and group.cause.kind != "omission":
            lines.append(Line(named(e for point in waiting for e in self._about(point)) or WHOLE_SCHEDULE, UNDECIDED))
        return lines

    def _instruction(self, group: Group, pairs: Sequence[tuple[ElementResult, Check]]) -> str:
        cause, fallback = group.cause, phrases().fallback
        if cause.kind in ("question", "name", "undecided"):
            return str(getattr(fallback, cause.kind))
        for omission in map(self.ledger.sources.get, group.points):
            if isinstance(omission, Omission):
                return omission.message
        element, check = pairs[0]
        if cause.kind != "need":
            return instruction(check.id, element.kind, check.status)
        every = (c for p in group.points if isinstance(f := self.ledger.sources.get(p), Finding) for c in f.checks)
        keys = unique(key for c in every for key in missing(c) if key.partition(".")[0] in cause.key)
        return " ".join(self.wording.request(keys, element.kind) + self._orders(group, element.kind)) or fallback.open

    def _history(self, group: Group) -> str:
        """What changed within an item since the previous submittal."""

        def ids(points: Iterable[Point]) -> str:
            return ", ".join(unique(point.entry["element"] for point in points))

        notes, here = list[str](), {point.entry["element"] for point in group.points}
        settled: dict[str, list[str]] = defaultdict(list)
        for entry, how in self._settled.get(str(group.number), ()):
            settled[how] += [] if entry["element"] in here else [entry["element"]]
        notes += (f"Resolved for {', '.join(unique(names))}: {lowered(how)}" for how, names in settled.items() if names)
        moved: dict[int, list[Point]] = defaultdict(list)
        for point in self._left.get(group.number, ()):
            moved[self._homes[point]].append(point)
        notes += (f"For {ids(points)}, see item {number}." for number, points in moved.items())
        if sources := sorted({item_of(point.earlier) for point in group.points} - {0, group.number}):
            notes.append(f"Continues item {', '.join(map(str, sources))}.")
        if old := [point.entry["number"] for point in group.points if point.earlier and not item_of(point.earlier)]:
            notes.append(f"Numbered {', '.join(old)} in the previous list.")
        if alike := [str(other.number) for other in self._by_cause[group.cause] if other is not group]:
            notes.append(f"One response can serve this item and item {', '.join(alike)}.")
        known = {point.entry["element"] for point in group.points if point.earlier}
        if known and (added := ids(point for point in group.points if point.entry["element"] not in known)):
            notes.append(f"New for {added}.")
        return " ".join(notes)

    def _resolved(self, found: Sequence[tuple[Entry, str]]) -> LetterItem:
        first, names = found[0][0], defaultdict(list)
        for entry, how in found:
            names[how].append(entry["element"])
        return LetterItem(
            str(item_of(first) or ""),
            "resolved",
            None,
            first["title"],
            unique(entry["element"] for entry, _ in found),
            [entry["number"] for entry, _ in found if not is_question(entry)],
            [Line(", ".join(unique(ids)), how) for how, ids in names.items()],
        )


def _part(check: Check) -> str:
    if check.is_shared:
        return f"type {check.part}"
    return lowered(check.part) if re.match("[A-Z][a-z]+ ", check.part) else check.part


def _where(group: Group, pairs: Sequence[tuple[ElementResult, Check]]) -> str:
    """With the parts and loads, and the check where the item's title does not name it."""
    checks = [check for _, check in pairs]
    titles = [lowered(check.title) for check in checks if not group.cause.title.startswith(check.title)]
    ids = {element.id for element, _ in pairs} | (set(group.cause.key[:1]) if group.cause.kind == "assembly" else set())
    parts = [_part(check) for check in checks if check.part and check.part not in ids]
    return ", ".join([named(element for element, _ in pairs), *unique([*titles, *parts, *(c.load for c in checks)])])
