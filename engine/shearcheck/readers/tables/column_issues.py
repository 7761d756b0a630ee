"""Build the questions about a column whose role is in doubt."""

import re
from typing import Protocol

from shearcheck.errors import excerpt
from shearcheck.model.question import IGNORE
from shearcheck.readers.lexer.token_patterns import filter_kinds, join_tokens, parse_kinds
from shearcheck.readers.lexer.tokenizer import NUMBERS
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ALL_TOPICS, ParseIssue, to_single_line
from shearcheck.readers.tables.columns import Column, Role, TableKind
from shearcheck.readers.tables.headings import parse_heading
from shearcheck.units.registry import MEASURES

_SHEATHING_KINDS = parse_kinds(
    "sheathing panel material species gravity foreign nailtype staple faces blocked unblocked"
)
_HEADINGS_BY_KEY = {"species": "Species", "blocked": "Blocked", "sides": "Sides"}
_HEADINGS_BY_KEY |= {"edge_framing": "Framing at panel edges", "framing_spacing": "Studs"}
_HEADINGS_BY_KEY |= dict.fromkeys(("nail_size", "nail_type"), "Nailing")
_HEADINGS_BY_KEY |= dict.fromkeys(("thickness", "is_wood_panel", "sheathing"), "Sheathing")


class CellSample(Protocol):
    texts: list[str]
    all_names: set[str]

    @property
    def keys(self) -> set[str]: ...


def _format_unit(column: Column) -> str:
    return f" ({column.heading.unit})" if column.heading.unit else ""


def make_word_issue(column: Column, vocabulary: Vocabulary) -> ParseIssue:
    word = filter_kinds(column.heading.tokens, "unknown")[0].text
    question = f"The column was read without the word {excerpt(word)}. Does that word change what it holds?"
    return ParseIssue(
        column.location,
        word,
        question,
        ("other",),
        subject="word",
        answers=[*vocabulary.suggest_meanings(word), IGNORE],
    )


def make_uplift_issue(column: Column) -> ParseIssue:
    question = "Is this line load the wind uplift on top of the wall, or what its plate can resist?"
    answers = [f"Wind uplift{_format_unit(column)}", f"Plate uplift capacity{_format_unit(column)}", IGNORE]
    return ParseIssue(
        column.location, column.text, question, ("hold-down", "anchorage"), subject="column", answers=answers
    )


def make_per_level_issue(column: Column, vocabulary: Vocabulary) -> ParseIssue | None:
    """Return an issue if a column of forces may hold one level's part. That is less, so a failure on it stands."""
    heading, statements, text = column.heading, vocabulary.has_hint, join_tokens(column.heading.tokens)
    if column.role != Role.SHEAR or all(slot.what == "capacity" for slot in column.slots):
        return None
    if not statements(text, "per_level") and (
        statements(text, "cumulative") or not (heading.has("story") or statements(text, "added"))
    ):
        return None
    question = (
        "Is this the wall's whole shear, with that of the stories above? If it is only what this level adds, "
        "give the sums instead."
    )
    answer = (join_tokens(filter_kinds(heading.tokens, "load", "level")) or "Shear") + _format_unit(column)
    return ParseIssue(column.location, column.text, question, ("forces",), subject="column", answers=[answer])


def _suggest_headings(column: Column, kind: TableKind, cells: CellSample, vocabulary: Vocabulary) -> list[str]:
    headings = [heading for key, heading in _HEADINGS_BY_KEY.items() if key in cells.keys]
    is_force = MEASURES.get(column.heading.unit, "").startswith("force")
    if is_force or (cells.texts and all(re.fullmatch(r"[\d,.]{3,}", text) for text in cells.texts)):
        headings += {
            TableKind.WALL_TYPE: ["Allowable seismic shear", "Allowable wind shear"],
            TableKind.HOLD_DOWN: ["Hold-down capacity (lb)"],
        }.get(kind, ["Seismic", "Wind"])
    for token in filter_kinds(column.heading.tokens, "unknown")[:1]:
        respelt = (column.text.replace(token.text, word) for word in vocabulary.suggest_meanings(token.text))
        headings += (text for text in respelt if parse_heading(text, vocabulary).role)
    return [*dict.fromkeys(headings), IGNORE]


def make_role_issue(
    column: Column, kind: TableKind, question: str, cells: CellSample, vocabulary: Vocabulary
) -> ParseIssue | None:
    """Return the issue for a column of unknown role, or None if it is about a part that no check covers."""
    heading, names = column.heading, cells.all_names
    is_force = MEASURES.get(heading.unit, "").startswith("force")
    topics = ["hold-down"] * heading.has("holddown", "tension", "rod", "dead")
    if heading.has("sill", "sole", "bolt", "concrete") or (
        kind != TableKind.DIAPHRAGM and vocabulary.has_hint(column.text, "subfloor")
    ):
        topics.append("anchorage")
    is_checked = topics or is_force or heading.has("sheathing", "edge", "capacity", "allowable")
    if heading.has("part", "product") and not is_checked:
        return None
    affects: list[str] = topics or ["other"]
    if kind == TableKind.HOLD_DOWN:
        affects = ["hold-down"]
    elif topics:
        pass
    # The sheathing is in doubt only where the heading or a cell mentions it. The verdict waits in any case.
    elif heading.has(*_SHEATHING_KINDS, "stud", "framing", "nail", "edge", "side", "block") or names & _SHEATHING_KINDS:
        affects = list(ALL_TOPICS)
    elif names & {*NUMBERS, "method", "opening"} or heading.has(*NUMBERS):
        affects = [topic for topic in ALL_TOPICS if topic not in ("sheathing", "stated-capacity", "edge-framing")]
        affects += ["stated-capacity"] * (is_force or any(re.fullmatch(r"[\d,]{3,5}", text) for text in cells.texts))
    if not column.text:
        question = "This column has no heading. Give it one, or delete it."
        issue = ParseIssue(column.location, to_single_line(cells.texts[0]), question, affects)
    else:
        question += f" Its first cell reads {excerpt(cells.texts[0])}." if cells.texts else ""
        could_be_stronger = bool(names & {"faces:2", "material:structural-i"})
        answers = _suggest_headings(column, kind, cells, vocabulary)
        issue = ParseIssue(
            column.location, column.text, question, affects, could_be_stronger, "column", answers=answers
        )
    issue.holds_types = None if topics else True
    return issue
