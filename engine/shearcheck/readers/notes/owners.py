"""Notes that stand apart under a heading such as DIAPHRAGM NOTES are those of the schedules that it names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.collection import Note
from shearcheck.readers.spreadsheets.grid import get_filled_cells
from shearcheck.readers.tables.detection import DECK_TITLE, Table
from shearcheck.readers.tables.rows import Row

_MAX_HEADING_LENGTH = 80


def _find_named_kinds(table: Table, vocabulary: Vocabulary) -> set[str]:
    heading = next((cell.text for row in table.sheet.rows for cell in get_filled_cells(row)), "").partition(":")[0]
    if len(heading) > _MAX_HEADING_LENGTH or not re.search("(?i)note|requirements|criteria|specifications", heading):
        return set()
    words = {token.kind for token in tokenize(heading, vocabulary)}
    named = {
        "diaphragm": "diaphragm" in words or DECK_TITLE.search(heading),
        "hold_down": "holddown" in words,
        "wall_type": re.search("(?i)wall", heading),
    }
    return {kind for kind, is_named in named.items() if is_named}


def assign_owners(notes: Sequence[Note], rows: Sequence[Row], vocabulary: Vocabulary) -> Iterator[Note]:
    """Yield `notes`, with a copy of each detached note for every table of a kind that its heading names."""
    tables = {(id(row.table), row.kind): row.table for row in rows}
    with_rows = {table for table, _ in tables}
    for note in notes:
        is_apart = id(note.table) not in with_rows and note.rows is None and not note.is_title
        kinds = _find_named_kinds(note.table, vocabulary) if is_apart else set()
        owners = {key: table for (key, kind), table in tables.items() if kind in kinds}
        yield from [replace(note, table=table, sentences=[]) for table in owners.values()] or [note]
