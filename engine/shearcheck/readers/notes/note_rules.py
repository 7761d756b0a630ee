"""Load note_rules.toml, and apply its phrases to a sentence and its rules to a clause."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import tomli

from shearcheck.model.question import TOPICS
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.lexer.token_patterns import filter_kinds, parse_kinds
from shearcheck.readers.lexer.tokenizer import NOUNS
from shearcheck.readers.notes.clause import Clause, ClauseIssue
from shearcheck.readers.notes.wall_facts import THINNEST_PANEL
from shearcheck.units.registry import MEASURES


def _get_denied_text(clause: Clause) -> str:
    return " ".join(token.text.lower() for token in filter_kinds(clause.phrase.tokens, "denial", "denied"))


_PROPERTIES: dict[str, Callable[[Clause], object]] = {
    "is_bound": lambda c: c.is_bound,
    "is_certain": lambda c: c.is_certain,
    "is_elsewhere": lambda c: c.is_elsewhere,
    "is_hold_down": lambda c: c.is_hold_down,
    "is_values": lambda c: c.is_values,
    "is_not_values": lambda c: not c.is_values,
    "is_option": lambda c: c.modality == "option",
    "has_topics": lambda c: c.topics,
    "has_fact": lambda c: any(fact.key != "is_wood_panel" for fact in c.facts),
    "has_only_verbs": lambda c: c.kinds <= {"verb"},
    "has_bare_number": lambda c: c.has("num amount") and not c.kinds & NOUNS,
    "has_small_fraction": lambda c: any(t.inches() <= THINNEST_PANEL for t in filter_kinds(c.phrase.tokens, "frac")),
    "names_part": lambda c: c.kinds & NOUNS - {"shear", "holddown"},
    "denies_part": lambda c: c.denied - {"load", "force", "shear", "method"},
    "denies_washer": lambda c: "washer" in _get_denied_text(c),
    "is_waiver": lambda c: re.search(
        r"^(?!.*(?:count|permitted|allowed))(?:no |.*(?:req|need|necessary|omit|provided|without))", _get_denied_text(c)
    ),
    "is_of_joints": lambda c: c.has("joint stagger offset") and not c.has("material"),
    "is_finish": lambda c: c.phrase.has("material .* over (shear|wall)* (sheathing|panel)"),
    # Doubled studs for a 3x, a flat block, and sheathing on either face are all as tabulated.
    "is_not_as_tabulated": lambda c: not c.has("lumber side exterior interior") or c.has("nail count spacing product"),
    # A clause on some rows that gave no fact about their construction.
    "is_unread_remark": lambda c: (
        c.is_bound and not c.is_elsewhere and all(f.key.startswith(("claims", "forces", "is_wood")) for f in c.facts)
    ),
}


def _has_feature(clause: Clause, feature: str) -> bool:
    kind, _, value = feature.partition(":")
    if kind == "measure":
        return any(MEASURES[t.unit] == value.replace("_", " ") for t in filter_kinds(clause.phrase.tokens, "amount"))
    if value:
        return value in (clause.denied if kind == "denied" else clause.values(kind))
    return bool(_PROPERTIES[kind](clause)) if kind in _PROPERTIES else clause.has(kind)


@dataclass(frozen=True)
class PhraseRule:
    id: str
    pattern: str
    means: str
    examples: list[str]
    # Whether it is left alone in the notes of a table that has diaphragms.
    is_for_walls: bool = False

    def rewrite(self, text: str) -> str:
        return re.sub(rf"(?i)(?<![a-z])(?:{self.pattern})", self.means, text)


@dataclass(frozen=True)
class NoteRule:
    id: str
    question: str
    topics: list[str]
    examples: list[str]
    requires: list[str] = field(default_factory=list)
    excludes: str = ""
    pattern: list[str] = field(default_factory=list)
    unless: str = ""
    is_general: bool = False

    def __post_init__(self) -> None:
        features = " ".join([*self.requires, self.excludes]).split()
        parse_kinds(" ".join({feature.partition(":")[0] for feature in features} - {"measure", *_PROPERTIES}))

    def matches(self, clause: Clause) -> bool:
        return (
            all(any(_has_feature(clause, feature) for feature in group.split()) for group in self.requires)
            and all(map(clause.matches, self.pattern))
            and not any(_has_feature(clause, feature) for feature in self.excludes.split())
            and not (self.unless and clause.matches(self.unless))
        )


@cache
def load_note_rules() -> tuple[list[PhraseRule], list[NoteRule]]:
    tables = tomli.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return [PhraseRule(**entry) for entry in tables["phrase"]], [NoteRule(**entry) for entry in tables["rule"]]


def get_rule_pattern(rule_id: str) -> str:
    """Return the first `pattern` of the rule `rule_id`."""
    return next(rule.pattern[0] for rule in load_note_rules()[1] if rule.id == rule_id)


def rewrite_phrases(text: str, has_diaphragms: bool) -> str:
    for phrase in (phrase for phrase in load_note_rules()[0] if not (phrase.is_for_walls and has_diaphragms)):
        text = phrase.rewrite(text)
    return text


def _get_affected_topics(clause: Clause) -> tuple[str, ...]:
    if clause.matches("washer"):
        return ("anchorage",)
    if clause.is_values:
        return ("forces",)
    return (
        clause.topics
        if clause.is_elsewhere or clause.is_bound or clause.has("nail block spacing count")
        else ("other",)
    )


def apply_note_rules(clause: Clause) -> None:
    """Give `clause` the question of the first rule that it matches, unless it has an issue that holds a check back."""
    if any(issue.topics != ("other",) for issue in clause.issues):
        return
    if rule := next((rule for rule in load_note_rules()[1] if rule.matches(clause)), None):
        named = {"all": tuple(TOPICS), "affected": _get_affected_topics(clause)}
        clause.issues = [ClauseIssue(ParseError(rule.question), named.get(rule.topics[0], tuple(rule.topics)))]
        clause.family = "" if rule.is_general else clause.family
