"""Rulebooks for the scopes of this program."""

from collections.abc import Sequence
from functools import cache

from shearcheck.checks.facts import reader_for
from shearcheck.checks.schema import schema
from shearcheck.errors import InputError, suggest
from shearcheck.model.fields import Reader
from shearcheck.model.project import REMARKS, TABLES, Declared
from shearcheck.rulebook.book import Rulebook, definitions, input_from
from shearcheck.rulebook.codes import open_book
from shearcheck.rulebook.rule import InputDefinition
from shearcheck.rulebook.ruleset import RuleSet


@cache
def _shipped_book(code: str, forces: str) -> Rulebook:
    return open_book(code, schema(), forces=forces)


def book_for(code: str, own: Sequence[RuleSet] = (), forces: str = "") -> Rulebook:
    return open_book(code, schema(), own, forces) if own else _shipped_book(code, forces)


def declared_inputs(own: Sequence[RuleSet]) -> Declared:
    """The keys that a user's rule sets add to the project file."""
    declared: dict[str, dict[str, Reader]] = {}
    for rule_set in own:
        for topic in rule_set.topic_names:
            for found in (d for d in definitions(rule_set, topic) if isinstance(d, InputDefinition)):
                if found.scope not in TABLES or found.scope in REMARKS:
                    hint = suggest(found.scope, [kind for kind in TABLES if kind not in REMARKS])
                    raise InputError([found.problem(f"An input goes on a table of the project file. {hint}")])
                if found.id in TABLES[found.scope].model_fields:
                    if found.id in schema()[found.scope].inputs:
                        continue  # The rulebook accepts it if it means the same.
                    raise InputError([found.problem(f"{found.scope} already has a key of this name.")])
                declared.setdefault(found.scope, {})[found.id] = reader_for(input_from(found.spec))
    return declared
