"""The one error that bad input raises, and the problems it carries."""

from collections.abc import Iterable
from typing import NamedTuple


class Problem(NamedTuple):
    """What is wrong, and where: a file and line, or a sheet, row and column."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(Exception):
    """A project, rule file, report or option that cannot be used."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class LostCharactersWarning(UserWarning):
    """A report was written, but its format cannot show some of the text."""


def refuse(place: object, message: str) -> InputError:
    return InputError([Problem(str(place), message)])


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid word, or else lists the valid ones."""
    from difflib import get_close_matches

    known = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(str(word).lower()[:80], known, n=1):
        return f"Did you mean '{known[near[0]]}'?"
    if not known:
        return "None is defined."
    listed = list(known.values())
    return f"Use one of: {', '.join(listed[:30])}{', ...' if len(listed) > 30 else ''}."


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text[:300])


def excerpt(value: object) -> str:
    """A user's value, quoted and cut to a length that suits a message."""
    text = printable(str(value))
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"
