"""The value of anything that cannot be worked out. It spreads through arithmetic, so it never becomes a number."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NoReturn, final


@final
class Unknown:
    __slots__ = ("missing", "reasons")

    def __init__(self, missing: tuple[str, ...] = (), reasons: tuple[str, ...] = ()) -> None:
        self.missing = missing
        self.reasons = reasons

    def merge(self, other: object = None) -> Unknown:
        if not isinstance(other, Unknown) or other is self:
            return self
        return Unknown(
            tuple(dict.fromkeys(self.missing + other.missing)), tuple(dict.fromkeys(self.reasons + other.reasons))
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = merge
    __truediv__ = __rtruediv__ = __neg__ = merge

    def __bool__(self) -> NoReturn:
        raise TypeError("an unknown value is neither true nor false")

    def __str__(self) -> str:
        needs = [f"Not given: {', '.join(self.missing)}."] if self.missing else []
        return " ".join([*needs, *self.reasons])


# What a table or a project can state, and what a formula can give.
Known = float | str | bool
Value = Known | Unknown


def because(reason: str) -> Unknown:
    return Unknown(reasons=(reason,))


def among(values: Iterable[object]) -> Unknown | None:
    """All that is unknown among these values, merged; None if they are all known."""
    found = None
    for value in values:
        if type(value) is Unknown:
            found = value if found is None else found.merge(value)
    return found
