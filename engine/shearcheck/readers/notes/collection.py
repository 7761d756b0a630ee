"""Collect a table's titles, notes and remarks, each with its marker."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from shearcheck.locations import SourceLocation
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.lexer.token_patterns import filter_kinds
from shearcheck.readers.lexer.tokenizer import NOUNS, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.notes.clause import Clause
from shearcheck.readers.notes.diaphragm_notes import adapt_diaphragm_tokens, scope_to_diaphragms
from shearcheck.readers.notes.framing_facts import REQUIREMENTS
from shearcheck.readers.notes.note_rules import get_rule_pattern, rewrite_phrases
from shearcheck.readers.notes.sentences import Sentence, read_sentence, split_sentences
from shearcheck.readers.passages import Passage
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.spreadsheets.grid import Cell
from shearcheck.readers.tables.detection import NOTE_START, NOTES_LABEL, Table
from shearcheck.readers.tables.rows import Row

_MAX_LENGTH = 1500
_INNER_START = re.compile(r"(?<=[^\d\s][.;:]) (?=(?:\d\d?[.)]|\(\d\d?\)) +[A-Z(\d])")
_UNFINISHED = re.compile(r"(?:[,&@-]|\b(?:and|or|at|of|to|with|w/|the|for|be|shall|where|not|in|on))$", re.IGNORECASE)
_FOR_GYPSUM = re.compile(
    r"(?i)^[^;]*(?:osb|plywood)[^;]* "
    r"may (?:be \w+ (?:in lieu of|in place of|for)|replace) (?:the )?(?:gyp|drywall)[^;]*$"
)
_CONTINUATION = re.compile(r"(?i)(?:attach|fasten|nail|solid block|block)(?! all\b)(?: it| them| w/| with|\.)")
_DEFINITION = re.compile(
    r"""["']?([A-Za-z][\w.']{0,11})["']? ?(?:=|\b(?:means|denotes|indicates)\b) ?([^,;=]{2,60}?)\.?$""", re.IGNORECASE
)


@dataclass(eq=False)
class Note:
    """`rows` are those that it is bound to by where it stands or by its marker; None if it is for all."""

    location: SourceLocation
    text: str
    table: Table
    marker: str = ""
    is_title: bool = False
    rows: list[Row] | None = None
    sentences: list[Sentence] = field(default_factory=list)
    # The passage that it is from, if it is in no schedule.
    passage: Passage | None = None
    # Whether it is a general note of a set, which gives way to any cell.
    is_set_wide: bool = False


def _split_cell(cell: Cell) -> Iterator[str]:
    for line in cell.text.split("\n"):
        yield from _INNER_START.split(line)


def _is_wrapped(line: str, following: str) -> bool:
    """A line that runs on is about as long as the next, or stops in the middle of a phrase."""
    return 2 * len(line) > len(following) or bool(_UNFINISHED.search(line))


def _is_item(start: str, parent: Note) -> bool:
    """Under `2. AT TYPE SW3:`, the lines that start with a letter or a dash are parts of note 2."""
    return (
        (parent.marker.isdigit() or not parent.marker)
        and bool(re.fullmatch(r"\(?[a-zA-Z][.)] *|[-•–·] *", start))
        and bool(parent.marker or re.search(r"\d", parent.text))
    )


def collect_notes(table: Table) -> list[Note]:
    sheet = table.sheet
    titles = [*table.titles, *(table.header.spare if table.header else ())]
    notes = [Note(sheet.locate(cell.position[0]), cell.text, table, is_title=True) for cell in titles]
    start, last_row, parent = len(notes), -9, None
    for cell in table.notes:
        for piece in _split_cell(cell):
            label = NOTES_LABEL.match(piece)
            # "NOTE 3: ..." keeps its number, and "GYPSUM NOTES:" its subject.
            text = piece[label.end() :] if label and not NOTE_START.match(piece) else piece
            # In "1. * Use 3x sills", the rows bear the second marker.
            text = re.sub(r"^\d\d?[.)] +(?=[*†‡]+ ?\w|\([a-z]\) )", "", text)
            # A raised number loses its height in a CSV file, and is known only by coming next.
            count = sum(note.marker.isdigit() for note in {note.marker: note for note in notes}.values())
            match = NOTE_START.match(text) or re.match(rf"({count + 1}) +(?=[A-Z]{{2}}|[A-Z][a-z]|\d+d\b)", text)
            marker = unicodedata.normalize("NFKC", "".join(filter(None, match.groups()))).lower() if match else ""
            before = notes[-1] if len(notes) > start and 0 <= cell.position[0] - last_row <= 1 else None
            if before and match and (before is parent or before.text.endswith(":")) and _is_item(match[0], before):
                parent = before
                before.text = (
                    f"{before.text.rstrip('.;')}{'' if before.text.endswith(':') else ';'} {text[match.end() :]}"
                )
            elif (
                before
                and not match
                and not label
                and text
                and not before.text.endswith((".", ":"))
                and (
                    (before.marker and _is_wrapped(before.text, text))
                    or text[0].islower()
                    or cell.position[0] == last_row
                )
            ):
                before.text += f" {text}"
            elif before and before.marker and not match and not label:
                # A line of its own may be a general note, but heavier framing is not credited to all on that chance.
                is_part = cell.position[0] == last_row or (
                    re.search(r"(?i)\b[34] ?x", text) and " ALL " not in f" {text.upper()}"
                )
                notes.append(Note(sheet.locate(cell.position[0]), text, table, before.marker if is_part else ""))
            elif text := text[match.end() :] if match else text:
                notes.append(
                    Note(sheet.locate(cell.position[0]).with_label(marker and f"note {marker}"), text, table, marker)
                )
            last_row = cell.position[0]
    return notes


def learn_definitions(notes: Sequence[Note], vocabulary: Vocabulary) -> None:
    """A schedule may say what its own abbreviations mean: STR = STRUCTURAL I."""
    for piece in (
        piece
        for note in notes
        for text in split_sentences(note.text[:_MAX_LENGTH])
        for piece in re.split("[,;] ", text)
    ):
        if match := _DEFINITION.match(piece.strip()):
            word, meaning = tokenize(match[1], vocabulary), tokenize(match[2], vocabulary)
            is_new = len(word) > 0 and all(token.kind in ("unknown", "letter") for token in word) and len(match[1]) > 1
            if is_new and not filter_kinds(meaning, "unknown"):
                vocabulary.define(match[1], match[2])


def _is_proper_name(text: str, vocabulary: Vocabulary) -> bool:
    """Return whether a title's unknown words can only be the name of a job, a firm or a sheet."""
    kinds = {token.kind for token in tokenize(text, vocabulary) if (token.kind, token.value) != ("species", "other")}
    is_technical = kinds & (
        NOUNS - {"shear", "part", "aside", "holddown", "concrete", "force", "diaphragm"}
        | {"species", "foreign", "unblocked", "penny", "method"}
    )
    is_name = bool(kinds & {"naming", "sheet", "story", "reference"}) or not kinds & {"wall", "type"}
    return not is_technical and (is_name or "unknown" not in kinds)


def _remove_initials(title: str) -> str:
    """In WOOD SHEAR WALL SCHEDULE (WSW), the brackets name no product."""
    initials = "".join(word[0] for word in title.upper().split())
    return re.sub(r" ?\(([A-Z]{2,5})\)", lambda match: "" if match[1] in initials else match[0], title)


def _parse_piece(
    note: Note, text: str, piece: str, marks: Sequence[str], vocabulary: Vocabulary, rows: Sequence[Row]
) -> list[Sentence]:
    has_diaphragms = any(row.kind == "diaphragm" for row in rows)
    tokens, is_bound = tokenize(rewrite_phrases(piece, has_diaphragms), vocabulary), note.rows is not None
    if note.is_title or not has_diaphragms:
        return read_sentence(text, tokens, marks, is_bound)
    changed, case = adapt_diaphragm_tokens(tokens, vocabulary)
    match = read_sentence(text, changed, marks, is_bound)
    if case:
        match[0].clauses.append(Clause((), is_bound))
        match[0].clauses[-1].add_fact("case", int(case))
    for sentence in match if not is_bound and (changed != list(tokens) or vocabulary.has_hint(text, "of_roof")) else ():
        scope_to_diaphragms(sentence, rows, vocabulary)
    return match


def _bind_gypsum_alternative(note: Note) -> None:
    """Keep "OSB may replace the gypsum. Attach it with ..." from applying to the walls that have wood panels."""
    is_continued = False
    for sentence in note.sentences:
        is_alternative = bool(_FOR_GYPSUM.search(sentence.text))
        is_continued = is_alternative or (is_continued and bool(_CONTINUATION.match(sentence.text)))
        for clause in sentence.clauses if is_continued else ():
            clause.family, clause.facts, clause.issues = "board", [], []
            if is_alternative:
                clause.add_issue(
                    ParseError("May this replace the gypsum? If so, give it a row of its own."), "sheathing"
                )


def read_note(note: Note, marks: Sequence[str], vocabulary: Vocabulary, log: ReadingLog, rows: Sequence[Row]) -> None:
    """`rows` are those of its table."""
    whole = log.apply_answer("note", note.text, note.location)
    whole = _remove_initials(whole) if note.is_title else whole
    pieces = re.split(r" [-–—|] |, (?![^{]*})", whole) if note.is_title and len(whole) < 200 else [whole]
    for text in (text for piece in pieces for text in split_sentences(piece)):
        answer = log.apply_answer("note", text, note.location) if text != whole else text
        for piece in (answer[start : start + _MAX_LENGTH] for start in range(0, len(answer), _MAX_LENGTH)):
            note.sentences += _parse_piece(note, text, piece, marks, vocabulary, rows)
        if note.is_title:
            tokens = tokenize(text, vocabulary)
            is_named = _is_proper_name(text, vocabulary) or (
                len(pieces) > 1 and not filter_kinds(tokens, *NOUNS, "foreign", "wall", "method")
            )
            for clause in (
                clause for sentence in note.sentences if sentence.text == text for clause in sentence.clauses
            ):
                # A stray number in a title is its sheet's or its detail's.
                kept = [
                    issue for issue in clause.issues if issue.topics != ("other",) or filter_kinds(tokens, "unknown")
                ]
                clause.issues = [] if is_named and not clause.matches(get_rule_pattern("withdrawn")) else kept
    for sentence in (sentence for sentence in note.sentences if vocabulary.has_hint(sentence.text, "per_level")):
        kinds = {token.kind for token in tokenize(sentence.text[:_MAX_LENGTH], vocabulary)}
        if kinds & {"force", "shear", "load"} and not kinds & {"nail", "part", "holddown", "bolt", "capacity"}:
            for clause in sentence.clauses[:1]:
                clause.add_issue(
                    ParseError("Is each force the wall's whole shear, with that of those above?"), "forces"
                )
    _bind_gypsum_alternative(note)
    # In "SW3 has two faces. Use 3x studs.", the second sentence asks nothing of other walls.
    for earlier, later in zip(note.sentences, note.sentences[1:], strict=False):
        facts = [fact.key for clause in later.clauses for fact in clause.facts]
        if (
            earlier.scope.is_narrowed
            and not later.scope.is_narrowed
            and set(facts) & set(REQUIREMENTS)
            and " all " not in f" {later.text.lower()}"
        ):
            later.scope = earlier.scope
