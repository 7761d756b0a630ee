"""Read schedules into the data of a project.

Each cell, column, note and title is read, or is known to be harmless, or becomes a question.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from shearcheck.errors import InputError, Problem
from shearcheck.model.defaults import DEFAULTS
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.figures import NumberParser, detect_decimal_mark
from shearcheck.readers.cells.keys import ParseError, normalize_mark
from shearcheck.readers.elements.builder import Builder
from shearcheck.readers.elements.mentions import apply_remarks
from shearcheck.readers.elements.questions import add_questions, ask_to_confirm_tables
from shearcheck.readers.elements.store import Store
from shearcheck.readers.elements.walls import get_force_levels
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.binding import NoteBinder
from shearcheck.readers.notes.collection import Note, collect_notes, learn_definitions, read_note
from shearcheck.readers.notes.diaphragm_notes import is_diaphragm_row
from shearcheck.readers.notes.markers import bind_markers, collect_row_notes
from shearcheck.readers.notes.owners import assign_owners
from shearcheck.readers.notes.set_facts import collect_set_notes, collect_wall_notes
from shearcheck.readers.reading_log import ALL_TOPICS, IssueCause, ParseIssue, ReadingLog
from shearcheck.readers.row_limit import limit_table_rows, limit_text_rows
from shearcheck.readers.spreadsheets.grid import Sheet, get_filled_cells
from shearcheck.readers.tables.column_roles import classify_columns
from shearcheck.readers.tables.columns import Column
from shearcheck.readers.tables.derived_types import complete_derived_types, find_unread_type, take_defined_types
from shearcheck.readers.tables.detection import Table, find_tables
from shearcheck.readers.tables.rows import Row, RowReader
from shearcheck.readers.tables.visible_cells import get_visible_lines, report_unread

_NO_HEADINGS = "No row of headings was found. A table needs a Mark or Wall column, and others such as Sheathing."
# How the tables of checks and of corrections that the program writes begin.
_OWN_HEADINGS = (["Code", "Element", "Kind", "Check", "Part"], ["Number", "State", "Status", "Element", "Sheet"])


class ScheduleReader:
    def __init__(self, store: Store, settings: dict[str, Any], vocabulary: Vocabulary, log: ReadingLog) -> None:
        self.store, self.settings, self.vocabulary, self.log = store, settings, vocabulary, log
        self.rows: list[Row] = []
        self.notes: list[Note] = []
        self.kinds: dict[int, str] = {}
        self.columns: dict[int, list[Column]] = {}
        # Issues of a whole sheet, which any row could depend on.
        self.sheet_issues: list[ParseIssue] = []

    def read(self, sheets: Sequence[Sheet], decimal: str | None) -> None:
        limit_text_rows(sheets)
        for sheet in (s for s in sheets if s.rows and [cell.text for cell in s.rows[0][:5]] in _OWN_HEADINGS):
            raise InputError([Problem(sheet.name, "This is a report that shearcheck wrote. Leave it out, or move it.")])
        tables = [table for sheet in sheets for table in self._find_sheet_tables(sheet)]
        limit_table_rows(tables)
        learn_definitions([note for table in tables for note in collect_notes(table)], self.vocabulary)
        # Text is cut into tokens once for each vocabulary, so one that has grown must be a new one.
        self.vocabulary = self.vocabulary.copy()
        for table in tables:
            self._read_table(table, NumberParser(decimal or detect_decimal_mark(table.sheet)))
        for table in (table for table in tables if self.kinds.get(id(table)) == "wall_type"):
            row_count, legend = len(self.rows), take_defined_types(table, self.rows, self.vocabulary)
            self._read_table(legend, NumberParser("usual"))
            self.kinds.pop(id(legend), None)
            for row in self.rows[row_count:]:
                row.table = table
        complete_derived_types(self.rows, self.log)
        self.notes = [note for table in tables for note in collect_notes(table)]
        apply_remarks(self.rows, self.vocabulary, self.log)
        for table in tables:
            self.notes += collect_row_notes(table, [row for row in self.rows if row.table is table], self.vocabulary)
        if not self.rows:
            has_headings = any(table.header for table in tables)
            self.log.problems.append(
                Problem(sheets[0].name, "There are no rows under the headings." if has_headings else _NO_HEADINGS)
            )
            return
        ask_to_confirm_tables(self.rows, self.log)
        self._read_notes(sheets)
        self._build_elements()

    def _find_sheet_tables(self, sheet: Sheet) -> list[Table]:
        if sheet.is_hidden:
            if any(map(get_filled_cells, sheet.rows)):
                question = "This sheet is hidden, and was not read. Does it belong to the design? If so, show it."
                is_schedule = any(table.header for table in find_tables(sheet, sheet.rows, self.vocabulary))
                if is_schedule:
                    self.sheet_issues += report_unread(self.log, sheet.locate(), f"sheet {sheet.title}", question)
                else:
                    self.log.add_unread(sheet.locate(), sheet.title, "The sheet is hidden, and holds no schedule.")
            return []
        lines, issues = get_visible_lines(sheet, self.log)
        self.sheet_issues += issues
        tables = find_tables(sheet, lines, self.vocabulary)
        for table in (table for table in tables if table.unassigned_rows):
            first = get_filled_cells(table.unassigned_rows[0])
            question = (
                f"These {len(table.unassigned_rows)} rows are under no headings that are known, and were not read. Do "
                "they belong to the design?"
            )
            name = (
                f"sheet {sheet.title}"
                if sheet.title and table.header is None
                else " ".join(cell.text for cell in first)
            )
            self.sheet_issues += report_unread(self.log, sheet.locate(first[0].position[0]), name, question)
            # The text around rows that were not read is theirs.
            table.titles = table.titles if table.header else []
        return tables

    def _read_table(self, table: Table, figures: NumberParser) -> None:
        for total in table.totals:
            self.log.add_reading(table.sheet.locate(total.position[0]), total.text, "a total of the rows above")
        if table.header and table.records:
            kind, columns = classify_columns(table, self.vocabulary, self.log)
            self.kinds[id(table)], self.columns[id(table)] = kind, columns
            for row in RowReader(table, kind, columns, figures, self.vocabulary, self.log).rows():
                if row.kind == "wall_type" and is_diaphragm_row(row):
                    row.kind = "diaphragm"
                self.rows.append(row)

    def _read_notes(self, sheets: Sequence[Sheet]) -> None:
        for sheet in (sheet for sheet in sheets if not sheet.is_hidden):
            self.notes += (
                Note(sheet.locate().with_label("page margin"), text, Table(sheet), is_title=True)
                for text in sheet.margins
            )
            for aside in (aside for aside in sheet.asides if aside.text):
                # A comment is about its own row, and a text box about all.
                table_notes = sheet.locate(*aside.position)
                rows = [
                    row
                    for row in self.rows
                    if aside.position[0] >= 0
                    and (
                        row.location == sheet.locate(aside.position[0])
                        or any(index.with_label("") == table_notes for index in row.texts)
                    )
                ]
                for note in collect_notes(Table(sheet, notes=[aside])):
                    note.location, note.rows = (
                        table_notes.with_label("comment" if aside.position[0] >= 0 else "text box"),
                        rows or None,
                    )
                    self.notes.append(note)
        bind_markers(self.notes, self.rows, self.columns, self.vocabulary, self.log)
        self.notes = list(assign_owners(self.notes, self.rows, self.vocabulary))
        self.notes += (note for sheet in sheets for note in collect_wall_notes(sheet))
        named = [row.mark for row in self.rows if row.mark and row.kind != "hold_down"]
        marks, vocabulary = list(dict.fromkeys(map(normalize_mark, named))), self.vocabulary.copy()
        for mark in named if self.notes else ():
            # A mark such as SW-2 is a word of the notes. One such as 2, B or 4D could be something else.
            if re.search(r"[a-z].*\d|\d[a-ce-wyz]|[a-z][-_ ]?[a-z][-_ ]?[a-z]|[a-z]-[a-z]|^[^\w#(]", mark.lower()):
                vocabulary.add_mark(mark, normalize_mark(mark))
        by_table = defaultdict(list)
        for row in self.rows:
            by_table[id(row.table)].append(row)
        for note in self.notes:
            read_note(note, marks, vocabulary, self.log, by_table[id(note.table)])
            if note.passage or self.kinds.get(id(note.table)) == "wall_type":
                self._report_unread_types(note, marks)
        self.notes += (note for sheet in sheets if sheet.passages for note in collect_set_notes(sheet, self.log))

    def _report_unread_types(self, note: Note, marks: Sequence[str]) -> None:
        """Ask about each sentence of `note` that defines a type with no row, and credit no other type with it."""
        for sentence in note.sentences:
            if mark := find_unread_type(sentence.text, marks):
                question = f"This describes {mark}, which was not read as a wall type. Is it one? If so, give it a row."
                self.sheet_issues += report_unread(self.log, note.location, sentence.text, question)
                for clause in sentence.clauses:
                    clause.facts = [fact for fact in clause.facts if fact.key != "sides"]

    def _resolve_category(self) -> None:
        facts = ((fact, note, s) for note in self.notes for s in note.sentences for c in s.clauses for fact in c.facts)
        for fact, note, sentence in (entry for entry in facts if entry[0].key == "seismic_design_category"):
            given = str(self.settings.setdefault(fact.key, fact.values[0])).upper()
            self.store.locations.setdefault(("project", fact.key), note.location)
            if given != fact.values[0]:
                question = f"This gives category {fact.values[0]}, but the settings give {given}. Which holds?"
                error = ParseError(question, answers=[IGNORE])
                self.sheet_issues.append(
                    self.log.add_parse_error(error, note.location, sentence.text, ALL_TOPICS, "note")
                )

    def _resolve_force_level(self) -> None:
        loaded = [
            row for row in self.rows if (row.kind == "wall" or "span" in row.locations_by_key) and not row.is_broken
        ]
        levels = {row: get_force_levels(row) for row in loaded}
        named = [level for entry in levels.values() for level in entry]
        if loaded and not named and "force_level" not in self.settings:
            question = (
                "Are the forces at ASD level (0.7E, 0.6W) or strength level (E, W)? Give --force-level asd or strength."
            )
            forced = [row for row in loaded if any(key.startswith(("force.", "unit_shear.")) for key in row.keys)]
            for row in forced:
                row.issues.append(
                    self.log.add_issue(ParseIssue(forced[0].location, forced[0].mark, question, ("forces",), True))
                )
            if self.store.data.keys() & {"story", "line"} and not forced:
                return  # The forces are the project file's, which must say their level.
        level = str(self.settings.setdefault("force_level", next(iter(named), "asd"))).lower() if loaded else ""
        for row, entry in levels.items():
            for other, location in ((other, location) for other, location in entry.items() if other != level):
                question = f"These are {other} forces, but force_level is {level}. Which holds?"
                row.issues.append(self.log.add_column_issue(location, question, ("forces",), (), undecided=True))

    def _build_elements(self) -> None:
        self._resolve_category()
        known = {key: value for key, value in self.settings.items() if key in (*DEFAULTS, "seismic_design_category")}
        binder = NoteBinder(self.notes, self.rows, self.kinds, known, self.log)
        builder = Builder(self.rows, self.store, binder, self.vocabulary)
        builder.build()
        binder.record_readings()
        self._resolve_force_level()
        for issue in (issue for issue in self.sheet_issues if issue.subject and not issue.cause):
            issue.cause = IssueCause.UNREAD
        for row in self.rows:
            row.issues += self.sheet_issues
        if all(row.is_broken for row in builder.names.ids) and not builder.names.project_ids:
            issues = dict.fromkeys(issue for row in self.rows for issue in row.issues)
            self.log.problems += (Problem(str(issue.location), issue.question) for issue in issues if issue.undecided)
        add_questions(builder.names.ids | builder.frame.placeholder_rows, self.store)
