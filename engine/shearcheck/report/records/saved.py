"""Open a saved HTML, JSON or PDF report, and take out its record."""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, Field, FiniteFloat, NonNegativeInt, ValidationError, model_validator

from shearcheck import limits
from shearcheck.errors import InputError, Problem, excerpt, refuse
from shearcheck.files import decode, nested_too_deep, read_bytes, within_limit
from shearcheck.model.drawing_set import DrawingSet
from shearcheck.report.records.pdf import PageDigest, Pdf
from shearcheck.report.records.record import FORMAT, HTML_RECORD, UNSEALED
from shearcheck.report.records.size import is_too_dense

Status = Literal["pass", "fail", "open", "waived", "note"]
# What is left of a report whose record cannot be read.
_TRACES: tuple[str, ...] = (
    'id="shearcheck-record"',
    '"input_hash"',
    "reruns the inputs held in the",
    "Outside this review: ",
)
# And of one that was cut short.
_TRACES += (
    '<a class="up" href="#top">',
    "<h1>Correction list",
    "<h1>Comparison",
    "<h2>Walls and their load path",
    "<h2>Findings<",
)
_OPENING = re.compile(r'\s*\{\s*"format": \d+,\s*"codes?":')
_LAST_KEY = ', "record": '
_Item = TypeVar("_Item")
# Otherwise pydantic would describe each of a million faulty items.
_List = Annotated[list[_Item], Field(fail_fast=True)]


class NotAReportError(InputError):
    """Some other file, as against a report that cannot be used."""


class SavedFinding(BaseModel):
    number: str
    element: str
    check: str
    title: str
    # Its number in the letter. Earlier releases had none.
    item: str = ""
    loads: str = ""
    demand: str = ""
    basis: str = ""


class _Options(BaseModel):
    codes: _List[str]
    method: str
    units: str
    report: Literal["calculation", "corrections", "comparison"]
    date: str
    brief: bool = False
    detail: Literal["standard", "full"] = "standard"
    previous: _List[SavedFinding] | None = None
    forces: str | None = None


class _OwnRules(BaseModel):
    folder: str
    files: dict[str, str]


class _RuleSet(BaseModel):
    id: str
    version: str
    hash: str


class Figures(BaseModel):
    """As `figures_of` writes them."""

    checks: _List[tuple[str, str, str | None, str]]
    codes: dict[
        str, dict[str, tuple[Status, _List[tuple[NonNegativeInt, Status, FiniteFloat | None, FiniteFloat | None]]]]
    ]

    @model_validator(mode="after")
    def _names_each_check(self) -> Self:
        rows = (row for elements in self.codes.values() for _, rows in elements.values() for row in rows)
        if any(row[0] >= len(self.checks) for row in rows):
            raise ValueError("unnamed check")
        return self


class Pages(BaseModel):
    typst: str
    digests: _List[PageDigest]


class Record(BaseModel):
    program: str
    options: _Options
    rule_sets: _List[_RuleSet]
    input_hash: str
    files: dict[str, str]
    flags: dict[str, Any]
    inputs: dict[str, Any]
    own_rules: _List[_OwnRules]
    readings: _List[tuple[str, str, str, str]]
    drawing_set: DrawingSet | None = None
    findings: _List[SavedFinding] | None = None
    # Releases before 1.1.0 kept no figures.
    figures: Figures | None = None
    pages: Pages | None = None
    seal: str


@dataclass
class Saved:
    """`text` is that of an HTML or JSON report, or that which is attached to a PDF."""

    name: str
    form: str
    text: str
    record: Record
    pdf: Pdf | None = None

    @cached_property
    def content(self) -> str | dict[str, Any]:
        """The data of a JSON report, which takes many times the memory of its text; otherwise the text."""
        if self.form != "json":
            return self.text
        try:
            return dict(_parsed(self.text))
        except ValueError, RecursionError:
            raise _damaged(self.name) from None

    @cached_property
    def is_as_written(self) -> bool:
        return _matches(self.text, self.record.seal)

    @property
    def is_intact(self) -> bool:
        """A JSON report may have been laid out anew."""
        return self.is_as_written or (
            self.form == "json" and _matches(json.dumps(self.content) + "\n", self.record.seal)
        )

    def flags_for(self, names: Iterable[str]) -> dict[str, Any]:
        """Schedules alone hold no settings, so they are compared under the flags that the report was made with."""
        has_project_file = any(name.lower().endswith(".toml") for name in names)
        return {} if has_project_file else {key: value for key, value in self.record.flags.items() if key != "overlays"}

    def findings(self, name: str | None = None, job: str | None = None) -> list[dict[str, str]]:
        """For the project of this name and job number. Either may change between submittals, but hardly both."""
        own = settings if isinstance(settings := self.record.inputs.get("project"), dict) else {}
        if all(now and own.get(key) and str(own[key]) != now for key, now in (("name", name), ("job", job))):
            theirs = f"{excerpt(str(own['name']))}, job {excerpt(str(own['job']))}"
            raise refuse(self.name, f"This is a report of {theirs}. Give the earlier report of this project.")
        if self.record.findings is None:
            raise refuse(
                self.name, "This is a comparison. Give the report or correction list of the earlier submittal."
            )
        return [finding.model_dump(exclude_defaults=True) for finding in self.record.findings]


def _not_a_report(name: str) -> NotAReportError:
    return NotAReportError([Problem(name, "This is not an HTML, JSON or PDF report made by shearcheck.")])


def _attached(pdf: Pdf, name: str) -> str:
    if len(records := pdf.records()) > 1:
        raise refuse(name, "This PDF holds the records of several reports. Verify each as it was made.")
    if records:
        return records[0].decode(errors="replace")
    if pdf.reads_as_report():
        raise refuse(
            name,
            "This PDF has no record attached: it was made before shearcheck 1.1.0, or the attachment was removed. "
            "Use its HTML or JSON report, or check the design again.",
        )
    raise _not_a_report(name)


def _damaged(name: str) -> InputError:
    return refuse(name, "The record of this report is damaged, so it cannot be read.")


def _matches(text: str, seal: str) -> bool:
    """A piece at a time, so that a large report is not held twice."""
    found, at = hashlib.sha256(), text.rfind(seal)
    if at < 0:
        return False
    for start in range(0, at, limits.MEGABYTE):
        found.update(text[start : min(start + limits.MEGABYTE, at)].encode())
    found.update((UNSEALED + text[at + len(seal) :]).encode())
    return found.hexdigest() == seal


def _parsed(json_text: str) -> Any:
    return json.loads(json_text, object_pairs_hook=_without_repeats)


def _record(raw: Any, name: str) -> Record:
    if raw["format"] != FORMAT and type(raw["format"]) is int:
        raise refuse(name, "This report is in a later format than this version of shearcheck reads.")
    if nested_too_deep(raw):
        raise _damaged(name)
    return Record.model_validate(raw)


def _from_json(name: str, text: str) -> Saved:
    # As it is written, a report ends with its record, which can then be read without the rest.
    if (at := text.rfind(_LAST_KEY)) >= 0 and text.endswith("}\n"):
        with suppress(ValueError, LookupError, TypeError):
            saved = Saved(name, "json", text, _record(_parsed(text[at + len(_LAST_KEY) : -2]), name))
            if saved.is_as_written:
                return saved
    content = dict(_parsed(text))
    saved = Saved(name, "json", text, _record(content["record"], name))
    saved.content = content
    return saved


def _from_text(name: str, form: str, text: str, size: int, pdf: Pdf | None) -> Saved:
    if form == "json" and not ('"record"' in text and '"seal"' in text):
        raise LookupError("no record")
    json_text = HTML_RECORD.findall(text)[-1] if form == "html" else text
    if is_too_dense(json_text, size):
        raise refuse(name, "The file holds far more JSON values than any report of its size, so it was not read.")
    return _from_json(name, text) if form == "json" else Saved(name, form, text, _record(_parsed(json_text), name), pdf)


def read_saved(source: str | os.PathLike[str] | bytes) -> Saved:
    name = "report" if isinstance(source, bytes) else os.fspath(source)
    data = source if isinstance(source, bytes) else read_bytes(Path(source), limits.REPORT_BYTES)
    size = len(within_limit(data, name, limits.REPORT_BYTES))
    if pdf := Pdf(data, name) if data.startswith(b"%PDF") else None:
        form, text = "pdf", _attached(pdf, name)
        size += len(text)
    else:
        try:
            text = decode(data, name)[0]
        except InputError:
            raise _not_a_report(name) from None
        form = "json" if re.match(r"\s*\{", text) else "html"
    del data
    try:
        return _from_text(name, form, text, size, pdf)
    except ValueError, LookupError, TypeError, RecursionError, ValidationError:
        is_report = pdf or _OPENING.match(text) or any(trace in text for trace in _TRACES)
        raise (_damaged(name) if is_report else _not_a_report(name)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key would let a file show one value and be read as another."""
    if len(found := dict(pairs)) != len(pairs):
        raise ValueError("repeated key")
    return found
