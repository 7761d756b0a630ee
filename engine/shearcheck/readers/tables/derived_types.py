"""Read the wall types that a schedule's notes define, and complete those that are the same as another."""

import re
from collections.abc import Collection, Sequence

from shearcheck.readers.cells.keys import Keys, normalize_mark
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.definitions import split_paragraph
from shearcheck.readers.tables.detection import Record, Table, make_legend_header
from shearcheck.readers.tables.rows import Row

_MARK = r"\b[A-Z]{1,3}-?\d\w?\b"
# A change to any key of a group replaces the whole group.
_KEY_GROUPS = (
    {"any_spacing", "edge_spacing"},
    {"nail_size", "nail_type", "nail_diameter", "fastener_length", "fastener"},
)


def _get_prefix(mark: str) -> str:
    return re.sub(r"\d+[a-z]?$|[a-z]$", "", mark)


def take_defined_types(table: Table, rows: Sequence[Row], vocabulary: Vocabulary) -> Table:
    """Move the notes of `table` that define a type which is not among `rows` to a legend, and return the legend."""
    marks = {normalize_mark(row.mark) for row in rows}
    prefixes = {_get_prefix(normalize_mark(row.mark)) for row in rows if row.table is table and row.kind == "wall_type"}
    legend = Table(table.sheet, make_legend_header(vocabulary))
    for note in list(table.notes) if prefixes else ():
        if (parts := split_paragraph([note])) and (mark := normalize_mark(parts[0].text)) not in marks:
            # A bare letter or number marks a note, unless a word says that it is a type.
            is_named = _get_prefix(mark) or re.search("(?i)type|mark|wall", note.text[:20])
            if is_named and _get_prefix(mark) in {"sw", *prefixes}:
                legend.records.append(Record(parts))
                table.notes.remove(note)
    return legend


def find_unread_type(text: str, marks: Collection[str]) -> str | None:
    """Return a mark that is not among `marks`, and that the note `text` describes or derives from one that is."""
    prefixes = {"sw", *map(_get_prefix, marks)} - {""}
    lists = [
        [mark for mark in re.findall(_MARK, match[0]) if _get_prefix(normalize_mark(mark)) in prefixes]
        for match in re.finditer(rf"{_MARK}(?:(?:[ ,&/-]|(?i:and|or|thru|through|to)\b)+{_MARK})*", text)
    ]
    unknown = [
        named[0]
        for named in filter(None, lists)
        if {normalize_mark(name) for mark in named for name in (mark, mark.removeprefix("SW"))}.isdisjoint(marks)
    ]
    is_described = re.search(r"(?i)\d ?plf|\dd\b.{0,30}(?:@|\bat) ?\d", text) and "SW" in "".join(unknown[:1])
    is_derived = len(unknown) < sum(map(bool, lists)) and re.search(r"(?i)both|two|double|each (?:side|face)", text)
    return unknown[0] if unknown and (is_described or is_derived) else None


def _apply_changes(base: Keys, changes: Keys) -> Keys:
    if changes.keys() <= {"id"}:
        return base | changes
    replaced = {key for group in _KEY_GROUPS if group & changes.keys() for key in group}
    return {key: value for key, value in base.items() if key not in replaced and "claim" not in key} | changes


def complete_derived_types(rows: Sequence[Row], log: ReadingLog) -> None:
    """Give each of `rows` that has a `base_mark` the keys, the footnotes and the table of that type."""
    types = {normalize_mark(row.mark): row for row in reversed(rows) if row.kind == "wall_type"}
    for row in (row for row in rows if row.base_mark):
        base = types.get(normalize_mark(row.base_mark))
        if base is None or base.base_mark or base.is_broken:
            question = f"What does this take from {row.base_mark}? Write it out in full."
            row.add_issue(log, "description", question, breaks=True)
            continue
        row.choices = [_apply_changes(keys, changes) for keys in base.choices for changes in row.choices]
        row.locations_by_key, row.texts = base.locations_by_key | row.locations_by_key, base.texts | row.texts
        row.markers, row.remarks = base.markers | row.markers, base.remarks + row.remarks
        row.issues += base.issues
        row.inherited_marks = base.inherited_marks | {normalize_mark(base.mark)}
        row.table, row.base_mark = base.table, ""
