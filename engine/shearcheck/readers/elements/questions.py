"""Convert parse issues to the questions of a project: one for each cause, with the elements that it holds back."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from shearcheck.model.drawing_set import DrawingSet
from shearcheck.model.question import CONFIRMED, IGNORE
from shearcheck.readers.elements.hold_downs import MODEL
from shearcheck.readers.elements.store import Store
from shearcheck.readers.notes.parts import get_parts, names_straps
from shearcheck.readers.reading_log import ALL_TOPICS, IssueCause, ParseIssue, ReadingLog, to_single_line
from shearcheck.readers.spreadsheets.grid import Sheet, get_filled_cells
from shearcheck.readers.tables.rows import Row

_TYPE_TOPICS = frozenset(("sheathing", "field-nailing", "edge-framing", "stated-capacity", "other"))
# The design criteria that a check takes from a drawing set, with their labels.
CHECKED_CRITERIA = {"code": "Code", "seismic_design_category": "Seismic design category"}
# The meaning of the reading that records a confirmation.
RECOGNIZED_TEXT = "recognized text"
type _ElementsByIssue = Mapping[ParseIssue, Iterable[str]]


def _holds_back(issue: ParseIssue, row: Row) -> bool:
    if row.is_broken:
        return issue.undecided or not any(other.undecided for other in row.issues)
    if row.kind == "hold_down":
        # With no stated capacity, only the post is checked that a note could change.
        is_idle = issue.cause is IssueCause.NOTES and not re.search(
            r"(?i)post|stud|member|void|supersed|need not|not req|omit", issue.text
        )
        return MODEL in row.keys and not (is_idle and "holddown_capacity" not in row.keys)
    if row.kind != "wall_type":
        return True
    if issue.holds_types is not None:
        return issue.holds_types
    # A type's bolts are checked against its stated capacity, so they matter only if it has one.
    has_claim = any(key.startswith("claim.") for key in row.keys)
    return not _TYPE_TOPICS.isdisjoint(issue.affects) or ("anchorage" in issue.affects and has_claim)


def _get_group_key(issue: ParseIssue) -> object:
    """Return a key that the issues of one cause share."""
    if issue.cause:
        return issue.cause
    if issue.subject == "cell" and issue.column:
        return IssueCause.CELLS, issue.column
    return (issue.subject, issue.question) if issue.subject else issue


def _to_entry(issue: ParseIssue, elements: Iterable[str]) -> dict[str, Any]:
    """Return `issue` with the keys that a Question and an Excerpt share."""
    texts = {
        "place": str(issue.location),
        "text": issue.text,
        "ask": issue.question,
        "subject": issue.subject,
        "column": issue.column,
    }
    entry: dict[str, Any] = {
        key: to_single_line(text, 1500).strip() or "(nothing)" for key, text in texts.items() if text is not None
    }
    entry |= {"affects": list(issue.affects), "elements": list(elements)}
    entry |= {"undecided": True} if issue.undecided else {}
    if issue.cause is IssueCause.RECOGNIZED:
        # Only a note has no fingerprint. It can also be ignored or reworded.
        entry |= {"confirmation": _merge_issues([issue]).text} | ({} if issue.fingerprint else {"answers": [IGNORE]})
    return entry | ({"answers": [to_single_line(answer) for answer in issue.answers]} if issue.answers else {})


def _merge_issues(issues: Sequence[ParseIssue]) -> ParseIssue:
    """Return the issue that stands for all of `issues`. Its text has a digest, so an answer fits only these texts."""
    first, digest = issues[0], hashlib.sha256("\0".join(i.fingerprint or i.text for i in issues).encode()).hexdigest()
    is_alike = all(issue.question == first.question for issue in issues)
    merged = ParseIssue(
        first.location,
        f"{len(issues)} {'text' if len(issues) == 1 else 'texts'} ({digest[:8]})",
        first.question if is_alike else (first.cause or IssueCause.CELLS).value,
        tuple(dict.fromkeys(topic for issue in issues for topic in issue.affects)),
    )
    if first.cause is IssueCause.RECOGNIZED:
        merged.subject, merged.answers = "note", [CONFIRMED]
    elif all(issue.subject and IGNORE in issue.answers and not issue.undecided for issue in issues):
        merged.subject, merged.answers = "note", [IGNORE]
    return merged


def _is_answered(merged: ParseIssue, log: ReadingLog) -> bool:
    return bool(merged.subject) and log.get_answer("note", merged.text).lower() in (IGNORE, *merged.answers)


def _remove_confirmed(issues: Sequence[ParseIssue], log: ReadingLog) -> list[ParseIssue]:
    """Return the recognition `issues` that no answer confirms or rewords, and log the others."""
    pending = [
        issue
        for issue in issues
        if not _is_answered(_merge_issues([issue]), log)
        and (issue.fingerprint or not log.get_answer("note", issue.text))
    ]
    if any(group and _is_answered(_merge_issues(group), log) for group in (issues, pending)):
        pending = []
    for issue in (issue for issue in issues if issue not in pending):
        log.add_reading(issue.location, issue.text, RECOGNIZED_TEXT, "An answer in the settings confirms it.")
    return pending


def _index_elements(ids: Mapping[Row, str]) -> _ElementsByIssue:
    elements: dict[ParseIssue, dict[str, None]] = defaultdict(dict)
    has_straps = names_straps(ids)
    for row, name in ids.items():
        parts = get_parts(row, has_straps=has_straps)
        for issue in row.issues:
            if _holds_back(issue, row) and (not issue.parts or issue.parts & parts):
                elements[issue][name] = None
    return elements


def ask_to_confirm_tables(rows: Iterable[Row], log: ReadingLog) -> None:
    """Hold back each of `rows` whose sheet came from recognition."""
    issues: dict[int, ParseIssue] = {}
    for row in (row for row in rows if row.table.sheet.is_recognized):
        if id(sheet := row.table.sheet) not in issues:
            content = "\0".join(cell.text for cells in sheet.rows for cell in cells)
            first_row = next(filter(None, map(get_filled_cells, sheet.rows)), [])
            untitled = f"Untitled table: {to_single_line(' | '.join(cell.text for cell in first_row), 60)}"
            title = next((cell.text for cell in row.table.titles), sheet.title or untitled)
            issues[id(sheet)] = log.ask_to_confirm(sheet.locate(), title, ALL_TOPICS, content)
        row.issues.append(issues[id(sheet)])


def ask_to_confirm_criteria(
    drawing_set: DrawingSet, keys: Iterable[str], sheets: Sequence[Sheet], log: ReadingLog
) -> Iterator[ParseIssue]:
    """Yield an issue for each of the criteria `keys` whose value only recognized text of `sheets` states."""
    passages = (passage for sheet in sheets for passage in sheet.passages if passage.is_recognized)
    recognized = {(passage.location.page, passage.location.box): passage.location for passage in passages}
    for key in keys:
        criterion = drawing_set.criteria[key]
        regions = [(location.page, location.box) for location in criterion.locations]
        if all(region in recognized for region in regions):
            text = f"{CHECKED_CRITERIA[key]}: {str(criterion.value).upper().replace('-', ' ')}"
            yield log.ask_to_confirm(recognized[regions[0]], text, ALL_TOPICS, text)


def add_questions(ids: Mapping[Row, str], store: Store) -> None:
    """Append the questions and conflicts to `store.data`, and locations to `store.places`. `ids` names the rows."""
    elements, log = _index_elements(ids), store.log
    groups: dict[object, list[ParseIssue]] = defaultdict(list)
    for issue in log.issues.values():
        if issue in elements and issue.statements:
            statements = [
                {"place": to_single_line(str(location)), "value": value} for location, value in issue.statements
            ]
            if isinstance(conflicts := store.data.setdefault("conflict", []), list):
                conflicts.append({"subject": issue.text, "statements": statements, "elements": list(elements[issue])})
        elif issue in elements:
            groups[_get_group_key(issue)].append(issue)
        elif issue.cause is not IssueCause.RECOGNIZED and not issue.statements:
            log.add_unread(
                issue.location, issue.text, "It was not understood, and no check of these rows depends on it."
            )
    if IssueCause.RECOGNIZED in groups:
        groups[IssueCause.RECOGNIZED] = _remove_confirmed(groups[IssueCause.RECOGNIZED], log)
    for issues in filter(None, groups.values()):
        is_group = len(issues) > 1 or issues[0].cause is IssueCause.RECOGNIZED
        question = _merge_issues(issues) if is_group else issues[0]
        if is_group and _is_answered(question, log):
            for issue in issues:
                log.add_unread(issue.location, issue.text, "An answer in the settings says to ignore it.")
        elif isinstance(questions := store.data.setdefault("question", []), list):
            path = ("question", len(questions))
            questions.append(_to_entry(question, {name: None for issue in issues for name in elements[issue]}))
            store.locations[path] = question.location
            if is_group:
                questions[-1]["excerpts"] = [_to_entry(issue, elements[issue]) for issue in issues]
                store.locations |= {(*path, "excerpts", index): issue.location for index, issue in enumerate(issues)}
