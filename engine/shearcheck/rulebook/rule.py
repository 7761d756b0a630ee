"""A rule as it stands in a code: its cases in order, each with the rule set that printed it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from shearcheck.errors import Problem
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.rulebook.spec import CaseSpec, InputSpec, LookupSpec, ResultSpec, RuleSpec

Section = Literal["value", "check", "lookup", "result", "input"]
_NOT_INHERITED = {"when", *RuleSpec.model_fields.keys() - CaseSpec.model_fields.keys()}


class Mark(NamedTuple):
    """What a step rests on. Marks pass up the trace to each check that depends on the step."""

    rule: str
    title: str
    citation: str
    basis: str
    clause_basis: str
    source: str
    assumption: str = ""
    provisional: str = ""
    caution: str = ""
    conservative: str = ""

    @property
    def doubt(self) -> str:
        if self.basis == "unverified":
            return "figure and clause number"
        return "clause number only" if self.clause_basis == "unverified" else ""


@dataclass(eq=False)
class Definition:
    """One table of a topic file, on one scope. The subclass for its section gives the type of `spec`."""

    section: Section
    scope: str
    id: str
    spec: Any
    origin: RuleSet
    topic: str

    def problem(self, message: str) -> Problem:
        return self.origin.problem(f"{self.topic}.toml", (self.section, self.id), message)


class RuleDefinition(Definition):
    spec: RuleSpec


class LookupDefinition(Definition):
    spec: LookupSpec


class ResultDefinition(Definition):
    spec: ResultSpec


class InputDefinition(Definition):
    spec: InputSpec


@dataclass(eq=False)
class Case:
    spec: CaseSpec
    definition: RuleDefinition

    @property
    def citation(self) -> str:
        return f"{self.spec.cite or self.definition.origin.manifest.cite} {self.spec.clause}".strip()


@dataclass(eq=False)
class Rule:
    """`definition` is the rule as first written; `extensions` put their cases ahead of its own."""

    definition: RuleDefinition
    extensions: list[RuleDefinition] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.id, self.scope = self.definition.id, self.definition.scope
        self.spec = self.definition.spec
        self.title, self.unit = self.spec.title, self.spec.unit
        self.symbol = self.spec.symbol

    @cached_property
    def cases(self) -> list[Case]:
        return [
            Case(case, definition)
            for definition in [*reversed(self.extensions), self.definition]
            for case in _cases(definition.spec)
        ]

    @cached_property
    def choices(self) -> tuple[str, ...]:
        """The words that the rule can give, if every case is a fixed word."""
        words = [re.fullmatch(r"'([^']*)'", case.spec.formula) for case in self.cases if not case.spec.unavailable]
        return tuple(word[1] for word in words if word) if all(words) else ()


def _cases(rule: RuleSpec) -> list[CaseSpec]:
    if not rule.cases:
        return [rule]
    shared = rule.model_fields_set - _NOT_INHERITED
    return [
        case.model_copy(update={name: getattr(rule, name) for name in shared - case.model_fields_set})
        for case in rule.cases
    ]
