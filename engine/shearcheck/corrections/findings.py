"""Findings with numbers that survive a resubmittal."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from shearcheck.corrections.causes import Cause, causes
from shearcheck.corrections.numbering import Entry, Point, item_of, numbered
from shearcheck.corrections.wording import phrases
from shearcheck.model.question import Excerpt
from shearcheck.result import QUESTION, Check, ElementResult, Result, worst
from shearcheck.units import display

WHOLE_SCHEDULE = "Schedule"
_ASKED = f"{QUESTION}:"
_PASSES, _ANSWERED, _SUPPLIED = "It now passes", "It is no longer in question.", "No check lacks it now."
GONE = "The element is no longer in the submittal. Confirm that it was meant to go."
_FIGURES = ("loads", "demand")
_BASIS = "basis"
_NUMBER = re.compile(r"\d{1,9}(\.\d+)?(e[+-]\d\d)?")
_SAME_DEMAND = 0.99
# What a schedule says once for all its rows, if it says it at all, and how to ask for it.
_GENERAL = {
    "species": ("Framing species", "State the species of the wall framing."),
    "framing_spacing": ("Stud spacing", "State the spacing of the studs."),
    "field_spacing": ("Field nailing", "State the fastener spacing at intermediate framing."),
    "blocked": ("Blocking", "State whether all panel edges are blocked."),
    "edge_framing": ("Framing at panel edges", "Show 3x framing with staggered nails at adjoining panel edges."),
    "joints_offset": ("Joints of walls with two faces", "Show that panel joints are offset, or are on 3x framing."),
    "seismic_design_category": ("Seismic design category", "State the seismic design category."),
}
_OF_ANY_FRAMING = {
    "species": "State the species of the framing.",
    "framing_spacing": "State the spacing of the framing.",
}


@dataclass
class Finding:
    """Everything that one check finds on one element. `check` is the worst of `checks`."""

    number: str
    element: ElementResult
    checks: list[Check]

    @property
    def check(self) -> Check:
        return worst(self.checks)

    @property
    def entry(self) -> dict[str, str]:
        check = self.check
        return {"number": self.number, "element": self.element.id, "check": check.id, "title": check.title}


@dataclass
class Omission:
    """One thing that a schedule does not say, with all the elements that it leaves open."""

    number: str
    key: str
    checks: dict[str, Check]
    has_decks: bool = False

    @property
    def check(self) -> Check:
        return next(iter(self.checks.values()))

    @property
    def message(self) -> str:
        return _OF_ANY_FRAMING.get(self.key, _GENERAL[self.key][1]) if self.has_decks else _GENERAL[self.key][1]

    @property
    def entry(self) -> dict[str, str]:
        return {"number": self.number, "element": WHOLE_SCHEDULE, "check": self.key, "title": _GENERAL[self.key][0]}


def _number(element: str, check: str, taken: set[str]) -> str:
    """From the element's id and the check's alone, so no other wall or finding can move it."""
    digits = str(int(hashlib.sha256(f"{element}\0{check}".encode()).hexdigest(), 16))[-30:]
    # Two findings rarely share six digits; the later one then takes more.
    number = next((digits[:size] for size in range(6, 31) if digits[:size] not in taken), f"{digits}{len(taken)}")
    taken.add(number)
    return f"{number[:3]}-{number[3:]}"


def _general(result: Result, check: Check) -> list[str]:
    return [key for key in check.lacks if key in _GENERAL] if check.lacks and result.project.has_schedule else []


def is_own_finding(result: Result, check: Check) -> bool:
    """Not where a question or an omission of the whole schedule says all that there is to say."""
    return not check.awaits_answer and not 0 < len(_general(result, check)) == len(check.lacks)


def findings(result: Result) -> list[Finding]:
    found, taken = [], set[str]()
    for element in result.elements:
        checks = defaultdict(list)
        for check in element.checks:
            if check.status in ("fail", "open") and is_own_finding(result, check):
                checks[check.id].append(check)
        found += [Finding(_number(element.id, name, taken), element, group) for name, group in checks.items()]
    return found


def omissions(result: Result) -> list[Omission]:
    lacking: dict[str, dict[str, Check]] = defaultdict(dict)
    for element in result.elements:
        for check in element.checks:
            for key in _general(result, check):
                lacking[key].setdefault(element.id, check)
    # 3x framing would settle the joints too, so one request is enough.
    for name in lacking.get("joints_offset", ()):
        if name in lacking.get("edge_framing", ()) and "joints_offset" in lacking["edge_framing"][name].lacks:
            del lacking["edge_framing"][name]
    taken = set[str]()
    decks = {element.id for element in result.elements if element.kind.startswith("diaphragm")}
    return [
        Omission(_number(WHOLE_SCHEDULE, key, taken), key, lacking[key], not decks.isdisjoint(lacking[key]))
        for key in _GENERAL
        if lacking.get(key)
    ]


def is_for_reviewer(question: Excerpt) -> bool:
    return any(re.search(pattern, question.ask) for pattern in phrases().for_reviewer)


def is_question(entry: Entry) -> bool:
    return entry["element"] == WHOLE_SCHEDULE and entry["check"].startswith(_ASKED)


def _question_entry(question: Excerpt, taken: set[str]) -> Entry:
    """Known by its words, since its place moves when a row is added."""
    words = f"{question.column}\0{question.text}\0{question.ask}"
    check = _ASKED + hashlib.sha256(words.encode()).hexdigest()[:12]
    text = question.text if len(question.text) <= 40 else f"{question.text[:39].rstrip()}…"
    title = f"Question on the schedule: “{text}”"
    return {"number": _number(WHOLE_SCHEDULE, check, taken), "element": WHOLE_SCHEDULE, "check": check, "title": title}


def _figures(point: Point, source: object) -> Entry:
    """What tells a later submittal whether a finding was corrected, or its load only went away."""
    if not isinstance(source, Finding):
        return {key: text for key, text in (point.earlier or {}).items() if key in _FIGURES}
    worst_check = source.check
    loads = " ".join(sorted({check.load for check in source.checks if check.load}))
    demand = f"{worst_check.demand:.5g} {worst_check.load or ''}".strip() if worst_check.demand else ""
    return {key: text for key, text in zip(_FIGURES, (loads, demand), strict=True) if text}


def _without_figures(entry: Entry) -> Entry:
    return {key: text for key, text in entry.items() if key not in (*_FIGURES, _BASIS)}


def basis_of(result: Result) -> str:
    """What a finding can vanish by, with no change to the drawings."""
    level, category = result.project.settings.force_level, result.category
    own = (
        f"the rules {layer.rule_set.id} ({layer.rule_set.hash[:8]})"
        for layer in result.book.layers
        if not layer.rule_set.shipped
    )
    forces = level and f"forces at {'ASD' if level == 'asd' else level} level"
    parts = (result.book.code.manifest.cite, result.method, forces, category and f"category {category}", *own)
    return ", ".join(dict.fromkeys(filter(None, parts)))


def _how_passed(entry: Entry, checks: Sequence[Check], units: display.System) -> str:
    loads = {check.load for check in checks if check.demand != 0 or not check.load}
    if None not in loads and (dropped := [load for load in entry.get("loads", "").split() if load not in loads]):
        return f"It no longer has any {' or '.join(dropped)} force. Confirm that no input was dropped."
    then, _, load = entry.get("demand", "").partition(" ")
    demands = [check for check in checks if check.demand is not None and (check.load or "") == load]
    now = max(demands, key=lambda check: check.demand or 0.0, default=None)
    if now and now.unit and _NUMBER.fullmatch(then) and (now.demand or 0.0) < _SAME_DEMAND * float(then):
        before, after = (display.quantity(value, now.unit, units) for value in (float(then), now.demand))
        return f"{_PASSES}, with {after} in place of {before}."
    return f"{_PASSES}."


def _how_resolved(entry: Entry, element: ElementResult | None, result: Result) -> str:
    """Nothing if it cannot be decided yet."""
    if is_question(entry):
        return _ANSWERED
    if element is None and entry["element"] == WHOLE_SCHEDULE:
        return "" if result.project.questions else _SUPPLIED
    if element is None:
        return GONE
    statuses = {check.status for check in element.checks if check.id in (entry["check"], QUESTION)}
    if "open" in statuses:
        return ""
    if "waived" in statuses:
        return "It still fails, and is now waived."
    if "pass" not in statuses:
        return "The check no longer applies. Confirm that no input was dropped."
    return _how_passed(entry, [check for check in element.checks if check.id == entry["check"]], result.units)


def is_shown_met(how: str) -> bool:
    return how.startswith((_PASSES, _ANSWERED, _SUPPLIED))


class Ledger:
    """What stands in this submittal, as numbered items, and what became of the findings of the one before.

    `sources` has what each point is about. One that cannot be decided until something else is settled has none.
    """

    def __init__(self, result: Result, previous: Sequence[Entry] | None) -> None:
        self.earlier_basis = next((entry[_BASIS] for entry in previous or () if _BASIS in entry), "")
        self.closed = [entry for entry in previous or () if not entry["number"]]
        self._before = {(entry["element"], entry["check"]): entry for entry in previous or () if entry["number"]}
        self.points: list[Point] = []
        self.sources: dict[Point, Finding | Omission | Excerpt] = {}
        self.resolved: list[tuple[Entry, str]] = []
        self._add_current(result)
        self._add_earlier(result)
        self.groups = numbered(self.points, previous or ())

    def _add(self, entry: Entry, status: str, cause: Cause, source: Finding | Omission | Excerpt | None) -> None:
        earlier = self._before.get((entry["element"], entry["check"]))
        self.points.append(point := Point(entry | {"number": (earlier or entry)["number"]}, status, cause, earlier))
        if source is not None:
            self.sources[point] = source

    def _is_item(self, question: Excerpt) -> bool:
        """Return whether `question` goes to the designer. One that the previous letter sent stays an item."""
        return (
            not is_for_reviewer(question) or (WHOLE_SCHEDULE, _question_entry(question, set())["check"]) in self._before
        )

    def _add_current(self, result: Result) -> None:
        omitted, taken = omissions(result), set[str]()
        for omission in omitted:
            self._add(omission.entry, "open", Cause("omission", (omission.key,), omission.entry["title"]), omission)
        found = sorted(findings(result), key=lambda finding: finding.check.status != "fail")
        why = causes(result, [(f.element, f.checks) for f in found], [omission.key for omission in omitted])
        for finding, cause in zip(found, why, strict=True):
            self._add(finding.entry, finding.check.status, cause, finding)
        for question in result.project.questions:
            asked = [(_question_entry(part, taken), part) for part in question.parts if self._is_item(part)]
            for entry, part in asked:
                title = "Questions on the schedule" if asked[1:] else entry["title"]
                self._add(entry, "open", Cause("question", (asked[0][0]["check"],), title), part)

    def _add_earlier(self, result: Result) -> None:
        listed = {(point.entry["element"], point.entry["check"]) for point in self.points}
        elements = {element.id: element for element in result.elements}
        for entry in (entry for key, entry in self._before.items() if key not in listed):
            if how := _how_resolved(entry, elements.get(entry["element"]), result):
                self.resolved.append((_without_figures(entry), how))
            else:
                self._add(_without_figures(entry), "open", self._awaited(entry, elements.get(entry["element"])), None)

    def _awaited(self, entry: Entry, element: ElementResult | None) -> Cause:
        """A check that now waits on something that the schedule omits goes on as the item that asks for it."""
        lacking = {
            key for check in (element.checks if element else ()) if check.id == entry["check"] for key in check.lacks
        }
        omitted = (point.cause for point in self.points if point.cause.kind == "omission")
        undecided = Cause("undecided", (entry["title"],), entry["title"])
        return next((cause for cause in omitted if cause.key[0] in lacking), undecided)


def entries(result: Result, previous: Sequence[Entry] | None = None) -> list[Entry]:
    """What a later submittal is compared with. Each entry has its item's number and title."""
    ledger = Ledger(result, previous)
    current = [
        point.entry
        | {"title": group.cause.title, "item": str(group.number)}
        | _figures(point, ledger.sources.get(point))
        for group in ledger.groups
        for point in group.points
    ]
    current[:1] = (entry | {_BASIS: basis_of(result)} for entry in current[:1])
    return current + ledger.closed + [entry | {"number": ""} for entry, _ in ledger.resolved if item_of(entry)]
