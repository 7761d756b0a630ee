"""The correction list that a plan reviewer sends back: as data, as a table and as a letter."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from shearcheck.corrections.findings import Finding, Ledger, Omission, is_question
from shearcheck.corrections.numbering import Entry, Point, item_of
from shearcheck.model.question import Question
from shearcheck.report.content import load_path, sections
from shearcheck.report.content.correction_items import UNDECIDED, Items, LetterItem, remedy_lines, unique
from shearcheck.report.content.letter import letter
from shearcheck.report.document import DISCLAIMER, Document
from shearcheck.report.records.record import FORMAT
from shearcheck.result import Result

_COLUMNS = ("number", "state", "status", "element", "sheet", "check", "clause", "ratio", "message")


class CorrectionList:
    def __init__(self, result: Result, previous: Sequence[Entry] | None) -> None:
        self.result, self.ledger = result, Ledger(result, previous)
        self.items = Items(result, self.ledger, previous is not None)
        pairs = zip(self.ledger.groups, self.items.current, strict=True)
        self._item_of = {point: item for group, item in pairs for point in group.points}

    def _correction(self, point: Point) -> dict[str, Any]:
        state = ("remaining" if point.earlier else "new") if self.items.has_previous else None
        found: dict[str, Any] = point.entry | {"item": self._item_of[point].number, "state": state}
        found |= {"status": point.status, "sheet": None, "clause": "", "unverified": False, "loads": [], "parts": []}
        found |= {"ratio": None, "message": UNDECIDED, "remedies": None}
        source = self.ledger.sources.get(point)
        if isinstance(source, Finding | Omission):
            found |= {"clause": source.check.clauses[0], "unverified": source.check.unverified}
        match source:
            case Question():
                found["message"] = self.items.question_line(source).text
            case Omission():
                message = f"{source.message} It leaves open: {sections.listed(source.checks)}."
                found |= {"message": message, "elements": list(source.checks)}
            case Finding():
                alike = [check for check in source.checks if check.status == point.status]
                remedies = self.items.remedies(point)
                found |= {
                    "sheet": source.element.model.sheet,
                    "loads": unique(check.load for check in alike),
                    "parts": unique(check.part for check in alike),
                    "ratio": source.check.ratio,
                    "message": source.check.message,
                    "remedies": None if remedies is None else [remedy.data for remedy in remedies],
                }
        return found

    def _resolved(self) -> list[dict[str, Any]]:
        return [
            entry | {"item": str(item_of(entry) or "") or None, "state": "resolved", "message": how}
            for entry, how in self.ledger.resolved
        ]

    def data(self) -> dict[str, Any]:
        found = [*map(self._correction, self.ledger.points), *self._resolved()]
        return {
            "format": FORMAT,
            "code": self.result.code,
            "status": self.result.status,
            "items": [_item_data(item) for item in self.items.current + self.items.resolved],
            "corrections": [correction for correction in found if not is_question(correction)],
            "questions": sections.question_data(self.result.project),
            "warnings": load_path.warning_data(self.result),
            "load_paths": {element.id: element.load_path for element in self.result.elements if element.load_path},
            "disclaimer": DISCLAIMER,
        }

    def _row(self, point: Point) -> list[Any]:
        found = self._correction(point)
        if isinstance(finding := self.ledger.sources.get(point), Finding):
            found["message"] = self.items.wording.plain(found["message"], finding.element.kind)
        would_pass = " ".join(remedy_lines(found["check"], self.items.remedies(point)))
        return [*_cells(found, would_pass), self._item_of[point].instruction, ""]

    def rows(self) -> list[list[Any]]:
        rows = [self._row(point) for group in self.ledger.groups for point in group.points]
        rows += ([*_cells(found, ""), "", ""] for found in self._resolved())
        return [[*map(str.title, _COLUMNS), "Would pass", "Item", "Instruction", "Response"], *rows]

    def document(self, record: dict[str, Any]) -> Document:
        return letter(self.result, self.items, record)


def _cells(found: dict[str, Any], would_pass: str) -> list[Any]:
    shown = found | ({"check": "question"} if is_question(found) else {})
    # As a number, so that a spreadsheet sorts item 10 after item 9.
    return [*map(shown.get, _COLUMNS), would_pass, found["item"] and int(found["item"])]


def _item_data(item: LetterItem) -> dict[str, Any]:
    data = asdict(item)
    clauses = [clause.rstrip("\u00a0†") for clause in item.clauses]
    return {"item": data.pop("number") or None} | data | {"clauses": clauses}
