"""A token kind that no vocabulary file declares is an error."""

import ast
from collections.abc import Iterator
from pathlib import Path

import pytest

from shearcheck import readers
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, parse_kinds, split_tokens
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.tables.headings import parse_heading

PATTERN_METHODS = {"has", "matches", "matches_each", "take", "take_each"}
KIND_FUNCTIONS = {"parse_kinds", "filter_kinds", "split_tokens"}


@pytest.mark.parametrize(
    "call",
    [
        lambda: TokenSequence([]).has("(penny|stapel) at num"),
        lambda: parse_kinds("penny stapel"),
        lambda: filter_kinds([], "penny", "stapel"),
        lambda: split_tokens([], "stapel"),
        lambda: parse_heading("NAILING", load_vocabulary()).has("stapel"),
    ],
)
def test_misspelt_kind_raises(call):
    with pytest.raises(LookupError, match=r"'stapel'.*staple"):
        call()


def iter_pattern_literals() -> Iterator[tuple[str, str]]:
    """Yield the location and text of each string literal that the reader passes as a pattern or a kind."""
    for path in Path(readers.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and (
                getattr(node.func, "attr", "") in PATTERN_METHODS or getattr(node.func, "id", "") in KIND_FUNCTIONS
            ):
                # `Clause.matches` takes a regular expression over the clause's text, which names no token kind.
                if ast.unparse(node.func) == "clause.matches":
                    continue
                for argument in node.args:
                    if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
                        yield f"{path.name}:{node.lineno}", argument.value


def test_every_literal_pattern_names_declared_kinds():
    """Patterns compile on first use, so this covers those in branches that no other test reaches."""
    literals, errors = list(iter_pattern_literals()), []
    for location, pattern in literals:
        try:
            parse_kinds(pattern) if ":" in pattern.replace("(?:", "") else TokenSequence([]).has(pattern)
        except LookupError as error:
            errors.append(f"{location}: {error}")
    assert len(literals) > 100
    assert errors == []
