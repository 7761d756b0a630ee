"""Tie each note to rows: by its footnote marker, or by standing in a row or above a group of rows."""

from collections.abc import Iterator, Mapping, Sequence

from shearcheck.locations import SourceLocation
from shearcheck.model.question import IGNORE
from shearcheck.readers.lexer.note_references import take_note_references
from shearcheck.readers.lexer.token_patterns import TokenSequence
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.collection import Note
from shearcheck.readers.reading_log import ALL_TOPICS, IssueCause, ParseIssue, ReadingLog
from shearcheck.readers.tables.columns import UNCHECKED, Column
from shearcheck.readers.tables.detection import Table
from shearcheck.readers.tables.rows import Row, get_affected_topics


def collect_row_notes(table: Table, rows: Sequence[Row], vocabulary: Vocabulary) -> Iterator[Note]:
    """Yield a note for each distinct remark and sub-heading of `rows`."""
    notes: dict[str, Note] = {}
    for row in rows:
        texts = list(row.remarks)
        texts += [(table.sheet.locate(row.section.position[0]), row.section.text)] if row.section else []
        for location, text in texts:
            note = notes.setdefault(
                text, Note(location, text, table, is_title=bool(row.section and row.section.text == text), rows=[])
            )
            note.rows = note.rows or []
            note.rows.append(row)
            for marker in take_note_references(TokenSequence(tokenize(text[:600], vocabulary))):
                row.markers.setdefault(marker, (location, ALL_TOPICS))
    yield from notes.values()


def bind_markers(
    notes: list[Note],
    rows: Sequence[Row],
    columns: Mapping[int, Sequence[Column]],
    vocabulary: Vocabulary,
    log: ReadingLog,
) -> None:
    """A note whose marker is on a heading, or on nothing, is for all rows. `columns` are by the id of their table."""
    marked = [note for note in notes if note.marker]
    general: set[Note] = set()

    def find_notes(marker: str, table: Table, place: SourceLocation) -> list[Note] | None:
        """Return the notes with `marker` in `table`, or else in the first table that has any, or None."""
        matching = [note for note in marked if note.marker == marker]
        table_notes = [note for note in matching if note.table is table] or [
            note for note in matching if note.table is matching[0].table
        ]
        if table_notes:
            return table_notes
        name = f"note {marker}"
        if (answer := log.apply_answer("note", name, place)) == name:
            return None
        marked.append(Note(place, answer, table, marker))
        notes.append(marked[-1])
        return marked[-1:]

    def report_missing(marker: str, place: SourceLocation, affects: Sequence[str]) -> list[ParseIssue]:
        question = f"This refers to note {marker}, which is not in the file. What does it say?"
        if not affects:
            return []
        issue = ParseIssue(
            place, f"note {marker}", question, affects, subject="note", answers=[IGNORE], topic=affects[0]
        )
        issue.cause = IssueCause.MISSING_NOTES
        return [log.add_issue(issue)]

    tables = {id(row.table): row.table for row in rows}
    missing_issues: dict[int, list[ParseIssue]] = {key: [] for key in tables}
    for key, table in tables.items():
        for column in columns[key]:
            for marker in sorted(column.heading.markers):
                general.update(matching := find_notes(marker, table, column.location) or ())
                if not matching and column.role not in (*UNCHECKED, "aside", "remarks"):
                    missing_issues[key] += report_missing(marker, column.location, get_affected_topics(column))
        for title in table.titles:
            for marker in take_note_references(TokenSequence(tokenize(title.text[:600], vocabulary))):
                general.update(note for note in marked if note.marker == marker)
    for row in rows:
        row.issues += missing_issues[id(row.table)]
        for marker, (place, affects) in row.markers.items():
            if (notes_found := find_notes(marker, row.table, place)) is None:
                row.issues += report_missing(marker, place, affects)
            for note in (note for note in notes_found or () if note not in general):
                note.rows = note.rows or []
                note.rows.append(row)
