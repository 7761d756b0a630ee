"""Load and evaluate the rules of column_roles.toml."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import tomli

from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import validate_kinds

type Stage = Literal["heading", "cells", "table", "in_table"]
# What a condition can be about, cheapest first.
_SUBJECTS = ("table", "column", "needs", "heading", "title", "previous", "earlier", "columns", "any_cell", "keys")
_TEXT_SUBJECTS = ("needs", "heading", "title", "any_cell", "every_cell")


@dataclass(frozen=True)
class Condition:
    """Holds for a set of names that meets each of `required`, and has none of `excluded`."""

    required: tuple[frozenset[str], ...]
    excluded: frozenset[str]

    @property
    def names(self) -> frozenset[str]:
        return self.excluded.union(*self.required)

    def holds(self, names: Set[str]) -> bool:
        return self.excluded.isdisjoint(names) and not any(term.isdisjoint(names) for term in self.required)


@dataclass(frozen=True)
class Rule:
    """`result` is the role or table kind that the rule assigns, or None if it keeps the role."""

    id: str
    result: str | None
    conditions: Mapping[str, Condition]
    every_cell: Condition
    allows: frozenset[str]
    forbids: frozenset[str]
    examples: tuple[str, ...]

    def matches(self, get_subject: Callable[[str], Set[str]], cells: Iterable[Set[str]] = ()) -> bool:
        """`get_subject` returns the names of a condition's subject, and `cells` holds those of each cell."""
        is_met = all(condition.holds(get_subject(subject)) for subject, condition in self.conditions.items())
        return is_met and all(map(self.every_cell.holds, cells))


def get_names(tokens: Iterable[Token]) -> set[str]:
    """Return every name by which a condition can refer to one of `tokens`."""
    return {name for t in tokens for name in (*t.names, *(f"word:{word}" for word in t.text.lower().split()))}


def _parse_condition(subject: str, text: str) -> Condition:
    terms = text.split()
    condition = Condition(
        tuple(frozenset(term.split("|")) for term in terms if term[0] != "!"),
        frozenset(name for term in terms if term[0] == "!" for name in term[1:].split("|")),
    )
    if subject in _TEXT_SUBJECTS:
        validate_kinds(*(name for name in condition.names if not name.startswith("word:")))
    return condition


def _parse_rule(entry: dict[str, Any]) -> Rule:
    conditions = {subject: _parse_condition(subject, entry.pop(subject)) for subject in _SUBJECTS if subject in entry}
    rule = Rule(
        entry.pop("id"),
        entry.pop("role", entry.pop("kind", None)),
        conditions,
        _parse_condition("every_cell", entry.pop("every_cell", "")),
        validate_kinds(*entry.pop("allows", "").split()).union(*(c.names for c in conditions.values())),
        validate_kinds(*entry.pop("forbids", "").split()),
        tuple(entry.pop("examples")),
    )
    if entry:
        raise LookupError(f"Column rule {rule.id!r} has unknown keys: {', '.join(entry)}.")
    return rule


@cache
def _load_stages() -> dict[str, list[Rule]]:
    stages = tomli.loads(Path(__file__).with_name("column_roles.toml").read_text("utf-8"))
    return {stage: list(map(_parse_rule, entries)) for stage, entries in stages.items()}


def load_rules(stage: Stage) -> list[Rule]:
    return _load_stages()[stage]
