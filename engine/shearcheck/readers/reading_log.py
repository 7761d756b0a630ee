"""The log of a reading: how each piece of text was read, and what was asked or answered."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from shearcheck.errors import Problem, excerpt, printable
from shearcheck.locations import SourceLocation
from shearcheck.model.project import Reading
from shearcheck.model.question import IGNORE, TOPICS, Answer
from shearcheck.readers.cells.keys import ParseError, format_value
from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.vocabulary import Vocabulary

ALL_TOPICS = tuple(TOPICS)
NO_BEARING = "nothing that a check depends on"


class IssueCause(Enum):
    """Issues with one cause are one question, and the value is its wording."""

    NOTES = "These notes could bear on the walls, and were not applied. Does any weaken what the schedule gives?"
    MISSING_NOTES = "The schedule refers to these notes, which are not in the file. What do they say?"
    UNREAD = "These texts were not read. Does any belong to the design?"
    COLUMNS = "These columns could not be identified. What does each hold?"
    CELLS = "These cells of one column could not be read. What does each mean?"
    RECOGNIZED = "This text was recognized from a picture or strokes. Compare it with the sheet: is it read correctly?"


@dataclass(eq=False)
class ParseIssue:
    """A question, before it is known which elements it holds back. The fields are those of the model's."""

    location: SourceLocation
    text: str
    question: str
    affects: Sequence[str]
    undecided: bool = False
    subject: str | None = None
    column: str | None = None
    answers: Sequence[str] = ()
    # Whether it holds a wall type back; by default, if a check of a type could change.
    holds_types: bool | None = None
    # Keeps apart two questions about one text; or with no subject, joins those about many.
    topic: str = ""
    # If any are named, it holds back only the rows that have one of these parts.
    parts: frozenset[str] = frozenset()
    cause: IssueCause | None = None
    # The content that a confirmation covers, if `text` is only its title.
    fingerprint: str = ""
    # For a conflict, which goes to the designer and is no question: each location and value, the weaker first.
    statements: Sequence[tuple[SourceLocation, str]] = ()


def to_single_line(text: str, longest: int = 600) -> str:
    line = " ".join(text[:longest].split())
    return line if line.isprintable() else "".join(char if char.isprintable() else " " for char in line)


def describe_keys(keys: Mapping[str, Any]) -> str:
    named = ((re.sub("^claims?", "stated capacity", key).replace("any_", ""), value) for key, value in keys.items())
    return "; ".join(
        f"{' '.join(key.replace('_', ' ').replace('.', ' ').split())} = {format_value(value)}" for key, value in named
    )


@dataclass
class ReadingLog:
    problems: list[Problem] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    issues: dict[tuple[Any, ...], ParseIssue] = field(default_factory=dict)
    remarks: dict[SourceLocation, str] = field(default_factory=dict)
    # The heading over each cell that was read, by its place.
    headings: dict[SourceLocation, str] = field(default_factory=dict)
    answers: dict[tuple[str, tuple[str, ...], tuple[str, ...]], str] = field(default_factory=dict)
    _last: dict[SourceLocation, int] = field(default_factory=dict)

    def load_answers(self, answers: Iterable[Answer], vocabulary: Vocabulary) -> None:
        for answer in (answer for answer in answers if answer.means.strip()):
            subject = next(name for name in ("word", "cell", "column", "note") if getattr(answer, name))
            under = get_spelling(answer.column or "") if subject == "cell" else ()
            self.answers[subject, get_spelling(getattr(answer, subject)), under] = means = answer.means.strip()
            if answer.word:
                vocabulary.define(answer.word, means)

    def get_answer(self, subject: str, text: str) -> str:
        """Return what an answer says that `text` means, or an empty string."""
        return self.answers.get((subject, get_spelling(text[:1500]), ()), "")

    def apply_answer(self, subject: str, text: str, place: SourceLocation, column: str = "") -> str:
        """Return what an answer says that `text` means, an empty string if it is ignored, or else `text`."""
        if not self.answers:
            return text
        words = get_spelling(text[:1500])
        means = self.answers.get((subject, words, get_spelling(column))) or self.answers.get((subject, words, ()))
        if means is None:
            for (kind, phrase, _), meant in self.answers.items():
                if kind == "word" and f" {' '.join(phrase)} " in f" {' '.join(words)} ":
                    self.add_remark(place, f"By an answer, {excerpt(' '.join(phrase))} is read as {excerpt(meant)}.")
            return text
        if means.lower() == IGNORE:
            self.add_unread(place, text, "An answer in the settings says to ignore it.")
            return ""
        self.add_remark(place, f"By an answer, {excerpt(text)} is read as {excerpt(means)}.")
        return means

    def add_reading(self, place: SourceLocation, text: str, meaning: str, remark: str = "") -> None:
        self._last[place] = len(self.readings)
        self.readings.append(Reading(place, to_single_line(text), printable(meaning) or NO_BEARING, remark))

    def replace_reading(self, place: SourceLocation, text: str, meaning: str) -> None:
        """Replace the meaning of the last reading at `place`, or add a reading if there is none."""
        if (index := self._last.get(place)) is not None:
            self.readings[index] = self.readings[index]._replace(meaning=printable(meaning) or NO_BEARING)
        else:
            self.add_reading(place, text, meaning)

    def add_unread(self, place: SourceLocation, text: str, why: str) -> None:
        self.readings.append(Reading(place, to_single_line(text), "", why))

    def add_remark(self, place: SourceLocation, remark: str) -> None:
        if remark not in self.remarks.get(place, ""):
            self.remarks[place] = f"{self.remarks.get(place, '')} {remark}".strip()

    def add_issue(self, issue: ParseIssue) -> ParseIssue:
        """Record `issue`, and return the first issue about the same text, with this one merged into it."""
        key = (
            (issue.subject, issue.text, issue.column, issue.topic)
            if issue.subject
            else (issue.topic or issue.location, issue.question)
        )
        first = self.issues.setdefault(key, issue)
        first.affects = tuple(dict.fromkeys([*first.affects, *issue.affects]))
        first.undecided |= issue.undecided
        first.parts |= issue.parts
        return first

    def add_conflict(
        self, subject: str, statements: Sequence[tuple[SourceLocation, str]], affects: Sequence[str]
    ) -> ParseIssue:
        """Return the issue for `statements` that differ about `subject`. Rows with the same values share it."""
        values = ", ".join(value for _, value in statements)
        return self.add_issue(
            ParseIssue(statements[0][0], subject, f"{subject}: {values}", affects, statements=statements)
        )

    def ask_to_confirm(self, place: SourceLocation, text: str, affects: Sequence[str], content: str = "") -> ParseIssue:
        """Return the issue for recognized `text`. `content` is the text of the table that it names, if any."""
        cause = IssueCause.RECOGNIZED
        issue = ParseIssue(place, text, cause.value, affects, holds_types=True, cause=cause, fingerprint=content)
        issue.topic = f"{place} {text}"
        return self.add_issue(issue)

    def add_parse_error(
        self,
        error: ParseError,
        place: SourceLocation,
        text: str,
        affects: Sequence[str],
        subject: str,
        column: str | None = None,
        *,
        undecided: bool = False,
    ) -> ParseIssue:
        cause = IssueCause.NOTES if subject == "note" else None
        if error.word and error.word != text:
            text, subject, column = error.word, "word", None
        return self.add_issue(
            ParseIssue(place, text, error.question, affects, undecided, subject, column, error.answers, cause=cause)
        )

    def add_column_issue(
        self,
        place: SourceLocation,
        question: str,
        affects: Sequence[str],
        answers: Sequence[str],
        *,
        undecided: bool = False,
    ) -> ParseIssue:
        """Record and return an issue about the column of the cell at `place`."""
        heading = self.headings.get(place)
        return self.add_issue(
            ParseIssue(
                place,
                heading or "(no heading)",
                question,
                affects,
                undecided,
                "column" if heading else None,
                answers=answers,
            )
        )

    def get_readings(self) -> list[Reading]:
        remarks = dict(self.remarks)
        return [r._replace(remark=f"{r.remark} {remarks.pop(r.place, '')}".strip()) for r in self.readings]
