"""The figures that a saved report holds: in its record, or for 1.0.0 and 1.0.1 in the report itself."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from typing import Any, NamedTuple

from pydantic import BaseModel, FiniteFloat, ValidationError

from shearcheck.report.records.saved import Figures, Saved, Status
from shearcheck.result import verdict

# The markup of the releases that kept no figures. A later layout is never parsed.
_WITHOUT_FIGURES = ("1.0.0", "1.0.1")
_VERDICT = re.compile(r'<p class="verdict (pass|fail|open)">')
_TABLE = re.compile(r'<thead><tr><th scope="col">Element</th><th scope="col">(?:Kind|Verdict)</th>.*')
_BADGE = r'<span class="badge (pass|fail|open)">[^<]*</span>'
_ITEM = re.compile(rf"<tr><td><b>([\d-]+)</b> {_BADGE}")
_MATRIX_CELL = re.compile(rf"{_BADGE}(?:<b> ([^<]*)</b>)?(?:<small>([^<]*)</small>)?")


class Figure(NamedTuple):
    """A check as it stood. What a report does not hold is None or empty."""

    check: str = ""
    part: str = ""
    load: str | None = None
    status: str = ""
    demand: float | None = None
    limit: float | None = None
    unit: str = ""
    ratio: float | None = None
    message: str = ""


class Ratio(NamedTuple):
    """The ratio of the check with this id or printed name. `slack` is what printing may have rounded away."""

    name: str
    value: float
    slack: float = 0.0


class Finding(NamedTuple):
    title: str
    status: str = ""


@dataclass
class HeldElement:
    status: str = ""
    checks: list[Figure] = field(default_factory=list)
    ratios: list[Ratio] = field(default_factory=list)
    findings: dict[str, Finding] = field(default_factory=dict)


@dataclass
class Held:
    """Under one code. With `has_checks` no check is left out, and with `has_findings` none that fails or is open."""

    verdict: str = ""
    elements: dict[str, HeldElement] = field(default_factory=dict)
    has_checks: bool = False
    has_findings: bool = False

    def element(self, name: str) -> HeldElement:
        return self.elements.setdefault(name, HeldElement())

    def settle_verdict(self) -> None:
        self.verdict = verdict(element.status for element in self.elements.values())


class _State(BaseModel):
    status: Status
    demand: FiniteFloat | None
    limit: FiniteFloat | None
    unit: str


class _Check(_State):
    id: str
    part: str
    load: str | None


class _Element(BaseModel):
    id: str
    status: Status
    checks: list[_Check]


class _Calculation(BaseModel):
    status: Status
    elements: list[_Element]


class _Correction(BaseModel):
    element: str
    check: str
    status: Status | None = None
    ratio: FiniteFloat | None = None


class _Corrections(BaseModel):
    status: Status
    corrections: list[_Correction]


class _Cell(BaseModel):
    status: Status
    ratio: FiniteFloat | None
    governing: str | None


class _Row(BaseModel):
    id: str
    by_code: dict[str, _Cell]


class _Difference(BaseModel):
    element: str
    check: str
    part: str
    load: str | None
    codes: tuple[str, str]
    before: _State | None
    after: _State | None


class _Comparison(BaseModel):
    statuses: dict[str, Status]
    elements: list[_Row]
    differences: list[_Difference]


def _from_record(figures: Figures) -> dict[str, Held]:
    found = {code: Held(has_checks=True) for code in figures.codes}
    for code, elements in figures.codes.items():
        for name, (status, rows) in elements.items():
            checks = [
                Figure(*figures.checks[at][:3], state, demand, limit, figures.checks[at][3])
                for at, state, demand, limit in rows
            ]
            found[code].elements[name] = HeldElement(status, checks)
        found[code].settle_verdict()
    return found


def _figure(check: str, part: str, load: str | None, state: _State) -> Figure:
    return Figure(check, part, load, state.status, state.demand, state.limit, state.unit)


def _from_calculation(content: dict[str, Any]) -> Held:
    report = _Calculation.model_validate(content)
    elements = {
        e.id: HeldElement(e.status, [_figure(c.id, c.part, c.load, c) for c in e.checks if c.status != "note"])
        for e in report.elements
    }
    return Held(report.status, elements, has_checks=True)


def _from_comparison(content: dict[str, Any]) -> dict[str, Held]:
    report = _Comparison.model_validate(content)
    found = {code: Held(status) for code, status in report.statuses.items()}
    for row in report.elements:
        for code, cell in row.by_code.items():
            ratios = [] if cell.ratio is None else [Ratio(cell.governing or "", cell.ratio)]
            found[code].elements[row.id] = HeldElement(cell.status, ratios=ratios)
    for d in report.differences:
        for code, state in zip(d.codes, (d.before, d.after), strict=True):
            checks = found[code].element(d.element).checks
            if state and state.status != "note" and (figure := _figure(d.check, d.part, d.load, state)) not in checks:
                checks.append(figure)
    return found


def _from_findings(saved: Saved, statuses: dict[str, str]) -> Held:
    held = Held(has_findings=saved.record.findings is not None)
    for entry in saved.record.findings or ():
        held.element(entry.element).findings[entry.check] = Finding(entry.title, statuses.get(entry.number, ""))
    return held


def _from_corrections(saved: Saved) -> Held:
    report, held = _Corrections.model_validate(saved.content), _from_findings(saved, {})
    held.verdict = report.status
    for item in report.corrections:
        element = held.elements.get(item.element)
        if item.status and element and (finding := element.findings.get(item.check)):
            element.findings[item.check] = finding._replace(status=item.status)
            element.ratios += [] if item.ratio is None else [Ratio(item.check, item.ratio)]
    return held


def _text(markup: str) -> str:
    return unescape(re.sub(r"<[^<>]*>", "", markup))


def _printed(name: str, ratio: str) -> list[Ratio]:
    found = re.fullmatch(r"-?\d{1,20}\.(\d{2,8})", ratio)
    return [Ratio(unescape(name), float(ratio), 0.5 / 10 ** len(found[1]))] if found else []


def _summary_rows(page: str) -> Iterator[list[str]]:
    if head := _TABLE.search(page):
        for row in page[head.end() :].partition("</tbody>")[0].split("</tr>")[:-1]:
            yield [cell.removesuffix("</td>") for cell in row.split("<td>")[1:]]


def _from_page(saved: Saved, page: str) -> dict[str, Held]:
    codes = saved.record.options.codes
    if saved.record.options.report == "comparison":
        found = {code: Held() for code in codes}
        for name, _, *cells in _summary_rows(page):
            for held, cell in zip(found.values(), cells, strict=True):
                status, ratio, title = _MATRIX_CELL.findall(cell)[0]
                held.elements[_text(name)] = HeldElement(status, ratios=_printed(title, ratio))
        for held in found.values():
            held.settle_verdict()
        return {code: held for code, held in found.items() if held.elements}
    held = _from_findings(saved, dict(_ITEM.findall(page)))
    held.verdict = _VERDICT.findall(page)[0]
    for name, _, status, governing, ratio, _ in _summary_rows(page):
        element = held.element(_text(name))
        element.status, element.ratios = re.findall(_BADGE, status)[0], _printed(governing, ratio)
    return {codes[0]: held}


def body_figures(saved: Saved) -> dict[str, Held]:
    """Those that a JSON calculation shows, which an edit may have parted from those of its record."""
    options = saved.record.options
    if not (isinstance(saved.content, dict) and saved.record.figures and options.report == "calculation"):
        return {}
    try:
        return {"".join(options.codes[:1]): _from_calculation(saved.content)}
    except ValidationError:
        return {}


def held_figures(saved: Saved) -> dict[str, Held]:
    """By code. It is empty if an edit has left nothing that can be read."""
    record, content = saved.record, saved.content
    code, report = "".join(record.options.codes[:1]), record.options.report
    try:
        if record.figures:
            return _from_record(record.figures)
        if isinstance(content, dict) and report == "calculation":
            return {code: _from_calculation(content)}
        if isinstance(content, dict):
            return _from_comparison(content) if report == "comparison" else {code: _from_corrections(saved)}
        if record.program in _WITHOUT_FIGURES:
            return _from_page(saved, content)
    except ValidationError, ValueError, LookupError:
        return {}
    return {} if record.findings is None else {code: _from_findings(saved, {})}
