"""Choose the report and the format."""

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from shearcheck.report.content import load_path, sections
from shearcheck.report.content.calculation import calculation_report, short_summary
from shearcheck.report.document import DISCLAIMER
from shearcheck.report.formats.writers import NOTATIONS, write
from shearcheck.report.records.record import UNSEALED, record_of, seal
from shearcheck.result import Result

if TYPE_CHECKING:
    from shearcheck.comparison.compare import Comparison
    from shearcheck.report.formats.spreadsheet import Grid

FORMATS = ("text", "html", "md", "json", "pdf", "csv", "xlsx")
# Only the correction list can be written so.
LETTER_FORMAT = "docx"
REPORTS = ("calculation", "corrections")
DETAILS = ("standard", "full")


def _json(data: dict[str, Any], record: dict[str, Any]) -> str:
    """As json.dumps would write it, but an element at a time, so that a large project is never held twice."""
    return seal(_json_pieces(data | {"record": record | {"seal": UNSEALED}}, "}\n"))


def _json_pieces(data: dict[str, Any], end: str) -> Iterator[str]:
    """The record comes last, and its seal last in it, in one piece with the `end`."""
    encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode
    for position, (key, value) in enumerate(data.items()):
        yield f"{', ' if position else '{'}{encode(key)}: "
        if isinstance(value, Iterator):
            yield "["
            yield from (f"{', ' if index else ''}{encode(item)}" for index, item in enumerate(value))
            yield "]"
        elif key == "record":
            yield from _json_pieces(value, "}" + end)
        else:
            yield encode(value) + (end if position == len(data) - 1 else "")


def _about(results: Sequence[Result], record: dict[str, Any]) -> list[str]:
    """What a bare table of checks would leave out."""
    first = results[0]
    lines = [
        DISCLAIMER,
        f"shearcheck {record['program']}; {sections.basis_line(first)}",
        f"Inputs: {record['input_hash']}",
    ]
    lines += (f"Rule set {s['id']} {s['version']}: {s['hash']}" for s in record["rule_sets"])
    lent = (result for result in results if result.book.borrows_forces)
    lines += (f"{r.code} takes the forces of {rules.manifest.cite}" for r in lent if (rules := r.book.load_rules))
    lines += (f"Overlay {c.overlay} {c.action} {c.rule}" for result in results for c in result.book.changes)
    lines += (f"Waiver of {w.check} on {w.element} by {w.by} {state}: {w.reason}" for w, state in first.waivers)
    lines += (f"Not checked: {load}" for result in results for load in load_path.unchecked_loads(result))
    lines += (f"Not checked: {links}" for result in results for links in load_path.unchecked_links(result))
    lines += (line for result in results for line in load_path.warning_lines(result))
    lines += (f"Question {n}: {q.place}: {q.ask}" for n, q in enumerate(first.project.questions, 1))
    lines += (f"Left unread: {r.place}: {r.typed}" for r in first.project.readings if not r.meaning)
    lines += (f"Assumed: {text}" for text in sections.assumptions(sections.marks_used(results)))
    return list(dict.fromkeys(lines))


def _table(name: str, rows: Grid, form: str, results: Sequence[Result], record: dict[str, Any]) -> str | bytes:
    from shearcheck.report.formats.spreadsheet import write_csv, write_xlsx

    about, paths = _about(results, record), load_path.load_path_rows(results)
    if form == "xlsx":
        sheets = {name: rows, "Record": [["Record"], *([line] for line in about)]}
        return write_xlsx(sheets | ({"Load path": paths} if paths[1:] else {}))
    # In one cell of a last column, so that every row of the file is still one check.
    body = rows[1:] or [[""] * len(rows[0])]
    return write_csv([[*rows[0], "Record"], *([*row, "" if n else " | ".join(about)] for n, row in enumerate(body))])


def _check_rows(results: Sequence[Result]) -> Grid:
    keys = ("part", "load", "status", "ratio", "demand", "limit", "unit", "message")
    rows: list[list[Any]] = [["Code", "Element", "Kind", "Check", *map(str.title, keys), "Clause", "Unverified"]]
    for result in results:
        for element in result.elements:
            for check in element.checks:
                row = [result.code, element.id, element.kind, check.id, *(getattr(check, key) for key in keys)]
                rows.append([*row, check.clauses[0], "yes" if check.unverified else ""])
    return rows


def render_result(result: Result, form: str, options: dict[str, Any]) -> str | bytes:
    """`options` are those of the record: report, brief, detail, date and previous."""
    record = record_of([result], options)
    if options["report"] == "corrections":
        from shearcheck.report.content.correction_list import CorrectionList

        corrections = CorrectionList(result, options["previous"])
        if form == LETTER_FORMAT:
            from shearcheck.report.formats.docx import write_docx

            return write_docx(corrections.document(record))
        if form in NOTATIONS:
            return write(corrections.document(record), form)
        return (
            _json(corrections.data(), record)
            if form == "json"
            else _table("Corrections", corrections.rows(), form, [result], record)
        )
    if form == "json":
        from shearcheck.report.content.data import result_data

        return _json(result_data(result, options["brief"]), record)
    if form not in NOTATIONS:
        return _table("Checks", _check_rows([result]), form, [result], record)
    return write(
        short_summary(result, record) if form == "text" else calculation_report(result, record, NOTATIONS[form]), form
    )


def render_comparison(comparison: Comparison, form: str, options: dict[str, Any]) -> str | bytes:
    from shearcheck.report.content.comparison import comparison_data, comparison_report

    record = record_of(comparison.results, options | ({"forces": comparison.held} if comparison.held else {}))
    if form == "json":
        return _json(comparison_data(comparison), record)
    if form not in NOTATIONS:
        return _table("Checks", _check_rows(comparison.results), form, comparison.results, record)
    return write(comparison_report(comparison, record, form == "text"), form)
