"""Load set_rules.toml, and select the sentences of a drawing set's passages that its rules apply to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import tomli

from shearcheck.readers.notes.sentences import split_sentences
from shearcheck.readers.passages import Passage, PassageKind

_MAX_LENGTH = 1500


@dataclass(frozen=True)
class SetRule:
    id: str
    requires: list[str]
    examples: list[str]
    excludes: str = ""
    subject: str = ""
    kinds: list[str] = field(default_factory=lambda: list(PassageKind))
    facts: dict[str, Any] = field(default_factory=dict)
    keys: list[str] = field(default_factory=list)
    reader: str = ""
    question: str = ""
    topics: list[str] = field(default_factory=list)
    counterexamples: list[str] = field(default_factory=list)


@cache
def _load_tables() -> dict[str, Any]:
    return tomli.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@cache
def load_set_rules() -> list[SetRule]:
    return [SetRule(**rule) for rule in _load_tables()["rule"]]


@cache
def compile_pattern(pattern: str) -> re.Pattern[str]:
    """Compile `pattern`, or the entry of that name in the table `pattern`, to match from the start of a word."""
    return re.compile(rf"(?<![a-z])(?:{_load_tables()['pattern'].get(pattern, pattern)})", re.IGNORECASE)


def matches(pattern: str, *texts: str) -> bool:
    return any(map(compile_pattern(pattern).search, texts))


def _remove_nonstructural(text: str) -> str:
    if not matches("nonstructural", text):
        return text
    first, *rest = re.split(r"(?i)(?=[;,(](?!e\))| and | except )", text)
    return (
        "" if matches("nonstructural", first) else first + "".join(p for p in rest if not matches("nonstructural", p))
    )


def _applies(rule: SetRule, text: str, passage: Passage) -> bool:
    return (
        passage.kind in rule.kinds
        and all(matches(pattern, text) for pattern in rule.requires)
        and not (rule.excludes and matches(rule.excludes, text))
        and (not rule.subject or matches(rule.subject, text, *passage.headings[-2:]))
    )


def _is_about_walls(text: str, headings: tuple[str, ...]) -> bool:
    """Return whether `text` may be about walls. The nearest of it and `headings` that names a subject decides."""
    if matches("solid_wall", *headings[-1:]) and not matches("wood", text, *headings[-1:]):
        return False
    if matches("covering", text) and matches("staples?|box", text) and not matches("shear_wall", text):
        return False
    for context in (text, *reversed(headings)):
        if matches("wall", context):
            return True
        # A species statement has its own list of members.
        if matches("other_subject", context) and not (context is text and matches("lumber", text)):
            return False
    return True


def _normalize_spelling(printed: str) -> str:
    text = printed[:_MAX_LENGTH].replace("”", '"').replace("″", '"').replace("×", "x")
    for pattern, replacement in _load_tables()["spelling"].items():
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    return _remove_nonstructural(text)


def _iter_sentences(passage: Passage) -> Iterator[tuple[str, str]]:
    """Yield each sentence of `passage` that may be about walls: as printed, and as it is to be read."""
    if not passage.is_structural or matches("ignored_heading", *passage.headings[-2:]):
        return
    is_note = passage.kind is PassageKind.NOTE
    is_stud_row = passage.kind is PassageKind.TABLE_ROW and matches("stud_table", " ".join(passage.headings[-2:]))
    for printed in (
        split_sentences(re.sub(r"(?: ?\.){3,}", ":", passage.text)) if is_note else [" ".join(passage.text.split())]
    ):
        text = _normalize_spelling(printed)
        if is_stud_row and text and not matches("header|joist|rafter|beam|post|sill|plate", text.partition("|")[0]):
            text = f"bearing studs {text}"
        if _is_about_walls(text, passage.headings):
            yield printed, text


def _is_substitution(text: str, passage: Passage) -> bool:
    is_permission = passage.kind is PassageKind.NOTE and matches("substitution", text) and matches("substitute", text)
    return (
        is_permission and not matches("other_subject", text) and matches("sheathed_wall", text, *passage.headings[-1:])
    )


def iter_substitutions(passage: Passage) -> Iterator[str]:
    """Yield each sentence of `passage` that lets another panel or fastener be used in the shear walls."""
    if matches("substitution", passage.text):
        yield from (printed for printed, text in _iter_sentences(passage) if _is_substitution(text, passage))


def iter_rule_matches(passage: Passage) -> Iterator[tuple[str, str, list[SetRule]]]:
    """Yield each sentence of `passage` that some rules apply to: as printed, as it is to be read, and those rules."""
    for printed, text in _iter_sentences(passage):
        rules = [rule for rule in load_set_rules() if _applies(rule, text, passage)]
        if rules and not _is_substitution(text, passage):
            yield printed, text, rules
