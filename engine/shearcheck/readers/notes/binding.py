"""Select the facts of the notes that apply to each row, and record how each note was read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.keys import (
    PANELS_ONLY,
    POST_GRADE,
    POST_SPECIES,
    SUBFLOOR,
    format_value,
    normalize_mark,
)
from shearcheck.readers.notes.clause import Clause, Fact
from shearcheck.readers.notes.collection import Note
from shearcheck.readers.notes.facts import FactScope, ScopedFact, is_for_fastener
from shearcheck.readers.notes.hardware import POSTS, STRAPS
from shearcheck.readers.notes.inferences import assume_blocking, replace_thin_nail
from shearcheck.readers.notes.parts import TOPIC_OF, get_parts, is_board
from shearcheck.readers.notes.reconciliation import WOOD_KEYS, FactUsage, RowReconciler
from shearcheck.readers.notes.sentences import Sentence
from shearcheck.readers.reading_log import IssueCause, ParseIssue, ReadingLog, describe_keys, to_single_line
from shearcheck.readers.tables.rows import Row

_MAX_MARKS = 12


def _is_applicable(fact: Fact, clause: Clause, row: Row) -> bool:
    """Return whether `fact` is about the kind of sheathing and the size of nail of `row`."""
    keys, key = row.keys, fact.key
    has_board = is_board(keys)
    if key in (*WOOD_KEYS, SUBFLOOR) or "." in key:
        return True
    if clause.family and (clause.family == "board") != has_board:
        return False
    if key == "nail_type" and not clause.family and any(v in ("cooler", "screw") for v in fact.values) != has_board:
        return False
    if key in ("sheathing", "thickness", "field_spacing", "long_side", "nail_size") and has_board and not clause.family:
        return False
    is_substitute = fact.modality == "option" and (not fact.nail or any(f.key == "nail_size" for f in clause.facts))
    return is_substitute or any(is_for_fastener(fact, choice) for choice in row.choices)


def _iter_facts(note: Note) -> Iterator[tuple[Sentence, Fact]]:
    return ((sentence, fact) for sentence in note.sentences for clause in sentence.clauses for fact in clause.facts)


class NoteBinder:
    def __init__(
        self,
        notes: Sequence[Note],
        rows: Sequence[Row],
        kinds: Mapping[int, str],
        settings: Mapping[str, Any],
        log: ReadingLog,
    ) -> None:
        """`rows` hold only their cells as yet, and `kinds` gives the kind of each table by its id."""
        self.notes, self.kinds, self.settings, self.log = notes, kinds, settings, log
        self.general_notes = [note for note in notes if note.rows is None]
        self.footnotes = [note for note in notes if note.rows and note.marker]
        self.notes_by_row: dict[Row, list[Note]] = defaultdict(list)
        for note in notes:
            for row in note.rows or ():
                self.notes_by_row[row].append(note)
        # The distinct values in the cells of each table, by its id and the key.
        self.cell_values: dict[int, dict[str, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
        for row in rows:
            for key, value in row.keys.items():
                self.cell_values[id(row.table)][key][str(value)] = value
        self.usage = FactUsage()
        self.tables_with_grade: set[int] = set()

    def _get_scope(self, row: Row, note: Note, sentence: Sentence, fact: Fact) -> FactScope:
        if note.is_set_wide:
            return FactScope.SET
        if note.rows is not None or sentence.scope.is_narrowed:
            return FactScope.TYPE
        if note.table is not row.table and self.kinds.get(id(note.table)) == row.kind:
            return FactScope.OTHER_TABLE
        if fact.modality == "basis":
            return FactScope.BASIS
        return FactScope.WALL_NOTES if note.passage else FactScope.SCHEDULE

    def _is_in_reach(self, row: Row, note: Note) -> bool:
        kind = self.kinds.get(id(note.table))
        if note.passage or kind == "other":
            return row.kind != "diaphragm" and kind != "other"
        if note.table is row.table or kind is None:
            return True
        is_other_title = note.is_title and kind in (row.kind, "hold_down", "diaphragm")
        return not is_other_title and (kind == "diaphragm") == (row.kind == "diaphragm")

    def _list_sentences(self, row: Row) -> list[tuple[Note, Sentence]]:
        """Return the sentences that may be about `row`. Those with a condition come last, as it may test a fact."""
        row_notes = self.notes_by_row.get(row, [])
        notes = (note for note in self.general_notes + row_notes if self._is_in_reach(row, note))
        pairs = [(note, sentence) for note in notes for sentence in note.sentences]
        # A footnote's own words can reach past the rows that bear its marker.
        for note in (note for note in self.footnotes if note not in row_notes):
            pairs += ((note, sentence) for sentence in note.sentences if sentence.scope.tests or sentence.scope.marks)
        return sorted(pairs, key=lambda pair: bool(pair[1].scope.tests))

    def apply(self, row: Row, marks: set[str], *, is_row_only: bool = False) -> None:
        """Apply the notes to `row`, which `marks` name. With `is_row_only`, it has the general notes from its type."""
        row_notes, cell_values = self.notes_by_row.get(row, []), self.cell_values[id(row.table)]
        marks = marks | row.inherited_marks
        reconciler = RowReconciler(row, cell_values, self.settings, self.usage, self.log)
        for note, sentence in self._list_sentences(row):
            scope = sentence.scope
            is_hardware = row.kind == "hold_down" and note.table is row.table
            is_direct = not is_row_only or is_hardware or note in row_notes
            if (covers := scope.covers(marks, reconciler.get_current_keys() if scope.tests else {})) is False:
                continue
            if not (is_direct or marks & (scope.marks or set()) or (scope.tests and not note.is_set_wide)):
                if row.kind == "hold_down" and covers and not scope.is_where_noted:
                    self._add_wood_facts(reconciler, note, sentence)
                continue
            is_certain = bool(covers) and (note in row_notes or not scope.is_where_noted)
            for clause in sentence.clauses:
                if is_direct or scope.marks:
                    self._add_issues(row, note, sentence, clause)
                for fact in (fact for fact in clause.facts if _is_applicable(fact, clause, row)):
                    if "." in fact.key and not is_hardware and self.kinds.get(id(note.table)) == "hold_down":
                        continue  # What a hold-down schedule says of its values is not about the walls' values.
                    if fact.key == "blocked" and clause.family == "panel" and "blocked" not in row.keys:
                        row.update({PANELS_ONLY: True})
                    scoped = ScopedFact(fact, self._get_scope(row, note, sentence, fact), note, sentence)
                    reconciler.add_fact(scoped, is_certain=is_certain)
        self._add_footnote_species(reconciler, row_notes)
        reconciler.reconcile(is_grade_in_cells=id(row.table) in self.tables_with_grade)
        if row.kind in ("wall_type", "wall") and not is_row_only:
            replace_thin_nail(row, reconciler.selected.get("nail_diameter"), self.log)
            if "blocked" not in self.settings and not cell_values.get("blocked"):
                assume_blocking(row, list(cell_values["id"]), self.log)

    def _add_wood_facts(self, reconciler: RowReconciler, note: Note, sentence: Sentence) -> None:
        """Add only the species and grade, which is all that a hold-down takes from the notes of other tables."""
        for fact in (fact for clause in sentence.clauses for fact in clause.facts):
            if fact.key in (*WOOD_KEYS, POST_SPECIES, POST_GRADE) and fact.modality in ("firm", "limit"):
                scope = FactScope.SET if note.passage else FactScope.SCHEDULE
                reconciler.add_fact(ScopedFact(fact._replace(modality="limit"), scope, note, sentence), is_certain=True)

    def _add_footnote_species(self, reconciler: RowReconciler, row_notes: Sequence[Note]) -> None:
        """Add the species in the footnotes of other rows as options, since a job usually has one species."""
        for note in (note for note in self.footnotes if note not in row_notes and note.table is reconciler.row.table):
            for sentence, fact in _iter_facts(note):
                if fact.key == "species" and not sentence.scope.is_narrowed:
                    scoped = ScopedFact(fact._replace(modality="passing"), FactScope.SCHEDULE, note, sentence)
                    reconciler.add_fact(scoped, is_certain=False)

    def _add_issues(self, row: Row, note: Note, sentence: Sentence, clause: Clause) -> None:
        self._add_hardware_issue(row, note, sentence, clause)
        if clause.family and row.kind != "hold_down" and (clause.family == "board") != is_board(row.keys):
            return
        is_on_hold_downs = self.kinds.get(id(note.table)) == "hold_down"
        for error, topics in clause.issues:
            error.answers = error.answers or [IGNORE]
            affects = ("hold-down",) if is_on_hold_downs and (len(topics) > 3 or "sheathing" not in topics) else topics
            row.issues.append(
                self.log.add_parse_error(error, note.location, to_single_line(sentence.text), affects, "note")
            )

    def _add_hardware_issue(self, row: Row, note: Note, sentence: Sentence, clause: Clause) -> None:
        """Ask about hardware that `clause` could change. Hardware that only it gives is named as not checked."""
        if not clause.hardware or row.kind == "diaphragm":
            return
        parts = {POSTS} if self.kinds.get(id(note.table)) == "hold_down" else clause.hardware
        if clause.gives_hardware:
            row.unchecked |= dict.fromkeys(sorted(parts - {POSTS, STRAPS} - get_parts(row)))
        asked_topics = {topic for issue in clause.issues for topic in issue.topics}
        if topics := sorted({TOPIC_OF[part] for part in parts} - asked_topics):
            question = (
                "This was not applied. Does it weaken what the cells give? If so, put it in them. If not, ignore it."
            )
            issue = ParseIssue(
                note.location, to_single_line(sentence.text), question, topics, subject="note", answers=[IGNORE]
            )
            issue.topic, issue.parts, issue.cause = "hardware", frozenset(parts), IssueCause.NOTES
            row.issues.append(self.log.add_issue(issue))

    def record_readings(self) -> None:
        """Log each sentence with the facts that were applied. One of the set is logged only if it gave any."""
        asked = {(issue.location, issue.text) for issue in self.log.issues.values()}
        for note in self.notes:
            for text in dict.fromkeys(sentence.text for sentence in note.sentences):
                ids = [id(sentence) for sentence in note.sentences if sentence.text == text]
                facts = {fact: marks for key in ids for fact, marks in self.usage.applied.get(key, {}).items()}
                meaning = "; ".join(describe_keys({k: " or ".join(map(format_value, values))}) for k, values in facts)
                marks = list(dict.fromkeys(mark for fact_marks in facts.values() for mark in fact_marks))
                remark = f"For {', '.join(marks[:_MAX_MARKS])}{' and more' * (len(marks) > _MAX_MARKS)}." * bool(marks)
                if not meaning and not self.usage.uncredited.isdisjoint(ids):
                    meaning, remark = "no credit is taken for it", "It is not clear which walls it is about."
                if meaning or not (note.is_set_wide or (note.location, to_single_line(text)) in asked):
                    self.log.add_reading(note.location, text, meaning, remark)


def get_marks(row: Row) -> set[str]:
    return {normalize_mark(row.keys[key]) for key in ("id", "alias", "type_mark") if key in row.keys}
