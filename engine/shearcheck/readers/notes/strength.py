"""Compare two values of one key by the strength that they give a wall. The policy is in strength.toml."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import tomli

from shearcheck.readers.cells.keys import get_magnitude, is_same_value
from shearcheck.rulebook.ruleset import shipped


@dataclass(frozen=True)
class _Ordering:
    order: list[str] = field(default_factory=list)
    strongest: list[Any] = field(default_factory=list)
    same: dict[str, str] = field(default_factory=dict)
    default: Any = None
    rule_set: str = ""
    is_inverse: bool = False
    is_neutral: bool = False

    def get_rank(self, value: Any) -> float | None:
        """Return a number that grows with the strength of `value`, or None if it has no rank."""
        if self.rule_set:
            rows = shipped(self.rule_set).table("species").rows
            return next((float(row["gravity"]) for row in rows if row["species"] == value), None)
        if self.order:
            return self.order.index(value) if value in self.order else None
        # A penny size and a bare diameter compare as lengths.
        size = get_magnitude(f"{value} in" if isinstance(value, float) else str(value).replace("d", " in"))
        return -size if size and self.is_inverse else size


@cache
def _load_orderings() -> dict[str, _Ordering]:
    tables = tomli.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {key: _Ordering(**table) for key, table in tables.items()}


def is_no_weaker(key: str, new: Any, old: Any) -> bool:
    """Return whether a wall is at least as strong with `new` for `key` as with `old`, which is None if not given."""
    orderings = _load_orderings()
    ordering = orderings.get(key) or orderings.get(key.partition(".")[0]) or _Ordering()
    if ordering.is_neutral or new in ordering.strongest:
        return True
    if is_same_value(new, old) or is_same_value(ordering.same.get(str(new), ""), old):
        return True
    if ordering.strongest or (old is None and ordering.default is None):
        return not ordering.strongest
    new_rank, old_rank = ordering.get_rank(new), ordering.get_rank(ordering.default if old is None else old)
    return new_rank is not None and old_rank is not None and new_rank >= old_rank


def are_no_weaker(key: str, new_values: Iterable[Any], old_values: Iterable[Any]) -> bool:
    """Return whether the weakest of `new_values` is no weaker than the weakest of `old_values`."""
    return all(any(is_no_weaker(key, new, old) for old in old_values) for new in new_values)
