"""A result as JSON."""

from typing import Any

from shearcheck.report.content import design_criteria, load_path, sections
from shearcheck.report.content.steps import StepWriter
from shearcheck.report.document import DISCLAIMER
from shearcheck.report.records.record import FORMAT
from shearcheck.result import Check, Result
from shearcheck.rulebook.notation import PLAIN


def _check(check: Check, owner: str, writer: StepWriter | None) -> dict[str, Any]:
    outcome = check.outcome
    lines = writer.lines(outcome.run, outcome.reads, owner, set()) if writer and outcome else []
    data = {
        "id": check.id,
        "title": check.title,
        "load": check.load,
        "part": check.part,
        "status": check.status,
        "ratio": check.ratio,
        "demand": check.demand,
        "limit": check.limit,
        "unit": check.unit,
        "message": check.message,
        "clauses": check.clauses,
        "unverified": check.unverified,
        "steps": [line._asdict() for line in lines],
    }
    return data | {"waiver": check.waiver.model_dump()} if check.waiver else data


def result_data(result: Result, brief: bool) -> dict[str, Any]:
    writer = None if brief else StepWriter(result.book, PLAIN, result.units)
    used = sections.marks_used([result])
    return {
        "format": FORMAT,
        "code": result.code,
        "method": result.method,
        "status": result.status,
        "elements": (
            {
                "id": element.id,
                "kind": element.kind,
                "status": element.status,
                "results": element.results,
                "checks": [_check(check, element.id, writer) for check in element.checks],
            }
            | ({"load_path": element.load_path} if element.load_path else {})
            for element in result.elements
        ),
        "warnings": load_path.warning_data(result),
        "waivers": [use.waiver.model_dump() | {"state": use.state} for use in result.waivers],
        "overlays": [
            {"overlay": change.overlay, "action": change.action, "rule": change.rule} for change in result.book.changes
        ],
        "assumptions": [{"text": text, "elements": ids} for text, ids in sections.assumptions(used).items()],
        "unverified": [
            {"clause": clause, "doubt": doubt, "rules": titles}
            for (clause, doubt), titles in sections.unverified(used).items()
        ],
        "not_checked": sections.not_covered([result]),
        "unused_inputs": result.unused,
        "questions": sections.question_data(result.project),
        "unread": [{"place": str(r.place), "text": r.typed} for r in result.project.readings if not r.meaning],
        "disclaimer": DISCLAIMER,
    } | design_criteria.build_data(result.project)
