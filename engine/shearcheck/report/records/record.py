"""The record inside an HTML, JSON or PDF report: all that is needed to make it again, and the figures that it gave."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from shearcheck.corrections.findings import entries
from shearcheck.errors import refuse
from shearcheck.model.project import Project
from shearcheck.result import Check, Result
from shearcheck.rulebook.book import Rulebook
from shearcheck.version import VERSION

FORMAT = 1
UNSEALED = "0" * 64
HTML_RECORD = re.compile(r'<script type="application/json" id="shearcheck-record">([^<]*)</script>')


def epoch() -> datetime | None:
    """No clock is read: a report is dated only by its project or by SOURCE_DATE_EPOCH."""
    if not (seconds := os.environ.get("SOURCE_DATE_EPOCH")):
        return None
    try:
        return datetime.fromtimestamp(int(seconds), UTC)
    except ValueError, OverflowError, OSError:
        raise refuse("SOURCE_DATE_EPOCH", "This must be a whole number of seconds since 1970.") from None


def report_date(project: Project) -> str:
    return project.settings.date or (moment.date().isoformat() if (moment := epoch()) else "")


def digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def rule_set_records(books: Iterable[Rulebook]) -> list[dict[str, str]]:
    used = {(layer.rule_set.id, layer.rule_set.shipped): layer.rule_set for book in books for layer in book.layers}
    return [
        {"id": s.id, "title": s.manifest.title, "version": s.manifest.version, "hash": s.hash} for s in used.values()
    ]


def make_record(project: Project, books: Iterable[Rulebook], options: dict[str, Any]) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "program": VERSION,
        "options": dict(sorted(options.items())),
        "rule_sets": rule_set_records(books),
        "input_hash": digest(project.data),
        "files": project.files,
        "flags": project.flags,
        "inputs": project.data,
        "own_rules": [{"folder": Path(s.folder).name, "files": s.files} for s in project.rule_sets],
        "readings": [[str(place), *rest] for place, *rest in project.readings],
    } | ({"drawing_set": project.drawing_set.model_dump(mode="json")} if project.drawing_set else {})


def _rounded(value: float | None) -> float | None:
    if value is None:
        return None
    short = float(f"{value:.7g}")
    return int(short) if short.is_integer() else short


def figures_of(results: Sequence[Result]) -> dict[str, Any]:
    """What a later release compares with its own, since it cannot remake the pages.

    `checks` names each (id, part, load, unit) once. An element is its status, and a list of
    (place in `checks`, status, demand, limit).
    """
    names: dict[tuple[str, str, str | None, str], int] = {}

    def row(check: Check) -> list[Any]:
        place = names.setdefault((check.id, check.part, check.load, check.unit), len(names))
        return [place, check.status, _rounded(check.demand), _rounded(check.limit)]

    codes = {
        result.code: {e.id: [e.status, [row(c) for c in e.checks if c.status != "note"]] for e in result.elements}
        for result in results
    }
    return {"checks": [list(name) for name in names], "codes": codes}


def record_of(results: Sequence[Result], options: dict[str, Any]) -> dict[str, Any]:
    first = results[0]
    options = {"codes": [result.code for result in results], "method": first.method, "units": first.units} | options
    record = make_record(first.project, [result.book for result in results], options) | {"figures": figures_of(results)}
    return record | {"findings": entries(first, options.get("previous"))} if len(results) == 1 else record


def seal(pieces: Iterable[str]) -> str:
    """Join a report and put its own hash into its last piece. That shows a later edit even when it cannot be rerun."""
    found, text, waiting, size = hashlib.sha256(), "", list[str](), 0
    for piece in pieces:
        # Python grows the text in place, so a large report is not held twice, as one join would have it.
        if size > len(text) // 16:
            text += "".join(waiting)
            waiting, size = [], 0
        found.update(piece.encode())
        waiting.append(piece)
        size += len(piece)
    before, _, after = waiting.pop().rpartition(UNSEALED)
    text += "".join([*waiting, before, found.hexdigest(), after])
    return text
