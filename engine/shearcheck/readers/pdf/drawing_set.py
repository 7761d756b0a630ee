"""Bring the pages of a set together: schedules that repeat or go on, the other text, and what could not be read."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import NamedTuple

from shearcheck.errors import InputError, Problem, excerpt
from shearcheck.readers.cells.keys import normalize_mark
from shearcheck.readers.criteria.reader import find_statements
from shearcheck.readers.notes.set_facts import is_relevant_passage
from shearcheck.readers.passages import Passage
from shearcheck.readers.pdf.page_reader import TYPE_IT_IN, PageReading, locate_page
from shearcheck.readers.pdf.table_kinds import HEADLESS, classify_table
from shearcheck.readers.pdf.text_roles import get_subject, is_label
from shearcheck.readers.spreadsheets.grid import Cell, Sheet, get_cell, get_filled_cells

# A marker with no note in its own table takes the first note of that number, which should be a shear wall's.
_KIND_ORDER = ("wall_type", HEADLESS, "", "wall", "hold_down", "diaphragm")
_SUBJECTS = {"wall_type": "shear wall", "hold_down": "hold-down", "diaphragm": "diaphragm"}


class _Entry(NamedTuple):
    """`content` has each row with its headings, and each note and title. `first_row` is the one under the headings."""

    sheet: Sheet
    kind: str
    content: frozenset[str]
    headings: tuple[str, ...] = ()
    marks: frozenset[str] = frozenset()
    first_row: int = 0


def _normalize_text(text: str) -> str:
    return "".join(text.upper().split())


def _describe_sheet(sheet: Sheet) -> _Entry:
    kind, table = classify_table(sheet)
    if not (table and table.header):
        lines = ("".join(cell.text for cell in get_filled_cells(row)) for row in sheet.rows)
        return _Entry(sheet, kind, frozenset(map(_normalize_text, filter(None, lines))))
    headings = tuple(_normalize_text(label.text) for label in table.header.labels)
    texts = ["|".join([*headings, *(cell.text for cell in record.cells)]) for record in table.records]
    texts += (c.text for c in [*table.titles, *table.notes] if not (is_label(c.text) and len(c.text) < 9))
    marks = {
        normalize_mark(get_cell(record.cells, table.mark_column).text.partition("^")[0]) for record in table.records
    }
    first_row = 0 if table.is_transposed else min(cell.position[0] for cell in get_filled_cells(table.records[0].cells))
    return _Entry(sheet, kind, frozenset(map(_normalize_text, texts)), headings, frozenset(marks - {""}), first_row)


def _prepend_rows(sheet: Sheet, rows: Sequence[Sequence[Cell]]) -> None:
    """Put `rows` of the table that `sheet` continues above its own. They stand at its top edge."""

    def shift_down(cell: Cell) -> Cell:
        return (
            cell._replace(position=(cell.position[0] + len(rows), cell.position[1])) if cell.position[0] >= 0 else cell
        )

    sheet.rows = [*map(list, rows), *([shift_down(cell) for cell in row] for row in sheet.rows)]
    sheet.boxes = {(row + len(rows), column): box for (row, column), box in sheet.boxes.items()}
    if sheet.origin:
        left, top, right, _ = sheet.origin.box
        sheet.boxes |= {cell.position: (left, top, right, top) for row in rows for cell in get_filled_cells(row)}


def _count_columns(sheet: Sheet) -> int:
    return max(map(len, sheet.rows), default=0)


def _continue_table(entry: _Entry, earlier: Sequence[_Entry]) -> _Entry:
    """Return `entry` with the title of the `earlier` table that it continues, and its headings if it has none."""
    sheet = entry.sheet
    for first in (first for first in reversed(earlier) if first.first_row and not first.marks & entry.marks):
        head = first.sheet.rows[: first.first_row]
        if entry.kind == HEADLESS and _count_columns(first.sheet) == _count_columns(sheet):
            has_own_headings = not any(char.isdigit() for row in sheet.rows[:2] for c in row[1:] for char in c.text)
            if has_own_headings:
                continue
            if sheet.title and get_filled_cells(sheet.rows[0])[0].text == sheet.title:
                # Between the headings and the rows it would be a sub-heading.
                sheet.margins.append(sheet.title)
                sheet.rows[0] = []
            _prepend_rows(sheet, head)
            return _describe_sheet(sheet)
        if entry.headings == first.headings and (not sheet.title or "CONT" in sheet.title.upper()):
            title_count = next(index for index, row in enumerate([*head, []]) if len(get_filled_cells(row)) != 1)
            _prepend_rows(sheet, head[:title_count])
            return _describe_sheet(sheet)
    return entry


def _add_entry(entry: _Entry, entries: list[_Entry]) -> None:
    """Add `entry`, unless it only repeats one of `entries`, in whose place it goes if it has more."""
    for index, other in enumerate(entries):
        if entry.kind == other.kind and (entry.content <= other.content or entry.content > other.content):
            repeat, entries[index] = (other, entry) if entry.content > other.content else (entry, other)
            sheet = entries[index].sheet
            sheet.strays += [stray for stray in repeat.sheet.strays if stray not in sheet.strays]
            sheet.unread.append(
                (repeat.sheet.name.partition(", ")[2], "It repeats this schedule, which was read once.")
            )
            return
    entries.append(entry)


def _report_unread_pages(name: str, pages: Sequence[PageReading], entries: Sequence[_Entry], sheet: Sheet) -> None:
    subjects = {_SUBJECTS.get(entry.kind) or get_subject(entry.sheet.title) for entry in entries}
    unread_pages = []
    for page in pages:
        where = locate_page(name, page.index, page.number).source.removeprefix(f"{name}, ")
        sheet.strays += ((where, f"{defect} Plot or download it again, or look at it.") for defect in page.defects)
        own_subjects = {_SUBJECTS.get(classify_table(s).kind) or get_subject(s.title) for s in page.sheets}
        titles = [title for title in page.titles if get_subject(title) not in own_subjects]
        for title in (title for title in titles if get_subject(title) != "diaphragm"):
            if get_subject(title) not in subjects or page.unread:
                question = f"This page names a schedule that was not found. Does the set have it? {TYPE_IT_IN}"
                sheet.strays.append((f"{where}: {title}", question))
        if page.unread:
            unread_pages.append(f"{where} {page.unread.form}")
    advice = " ".join(dict.fromkeys(page.unread.advice for page in pages if page.unread))
    sheet.unread_pages = f"{'; '.join(unread_pages)}. {advice}" if unread_pages else ""


def _select_passages(pages: Sequence[PageReading]) -> list[Passage]:
    """Return the passages that a check could use. In a set with no structural sheet, every sheet counts as one."""
    passages = [passage for page in pages for passage in page.passages]
    if not any(passage.is_structural for passage in passages):
        passages = [replace(passage, is_structural=True) for passage in passages]
    stating = {statement.passage for statements in find_statements(passages).values() for statement in statements}
    return [passage for passage in passages if passage in stating or is_relevant_passage(passage)]


def merge_pages(name: str, pages: Sequence[PageReading]) -> list[Sheet]:
    """Return the schedules of the set, each once, and last a sheet with its other text. `pages` are not changed."""
    entries: list[_Entry] = []
    for sheet in (deepcopy(sheet) for page in pages for sheet in page.sheets):
        _add_entry(_continue_table(_describe_sheet(sheet), entries), entries)
    rest = Sheet(name, passages=_select_passages(pages))
    for orphan in [entry for entry in entries if entry.kind == HEADLESS and not get_subject(entry.sheet.title)]:
        entries.remove(orphan)
        question = f"{orphan.sheet.name} has rows like a schedule's, under no headings. Do they belong to the design?"
        rest.strays.append((" ".join(cell.text for cell in get_filled_cells(orphan.sheet.rows[0])), question))
    _report_unread_pages(name, pages, entries, rest)
    return [*(entry.sheet for entry in sorted(entries, key=lambda entry: _KIND_ORDER.index(entry.kind))), rest]


def has_schedule(sheet: Sheet) -> bool:
    return _count_columns(sheet) > 1 or bool(classify_table(sheet).kind)


def _iter_problems(name: str, pages: Sequence[PageReading]) -> Iterator[Problem]:
    for page in sorted(pages, key=lambda page: not page.names_schedule):
        location = str(locate_page(name, page.index, page.number))
        yield from (Problem(location, defect) for defect in page.defects)
        if page.unread:
            yield Problem(location, f"This page {page.unread.form}. {page.unread.advice}")
        elif page.titles:
            yield Problem(location, f"This page names {excerpt(page.titles[0])}, but no table was found with it.")


def make_no_schedule_error(name: str, pages: Sequence[PageReading]) -> InputError:
    message = f"No shear wall, hold-down or diaphragm schedule was found in this set. {TYPE_IT_IN}"
    return InputError([*list(_iter_problems(name, pages))[:20], Problem(name, message)])
