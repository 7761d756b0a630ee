"""Keep an element open while the submittal contradicts itself about it."""

from collections import defaultdict
from collections.abc import Iterable

from shearcheck.model.conflict import Conflict
from shearcheck.result import Check

CONFLICT = "conflict"


def build_conflict_checks(conflicts: Iterable[Conflict]) -> dict[str, list[Check]]:
    """Return an open check for each of `conflicts`, by element id."""
    checks: dict[str, list[Check]] = defaultdict(list)
    for conflict in conflicts:
        # The letter leaves quoted text as it is.
        values = " and ".join(f'"{statement.value}" at "{statement.place}"' for statement in conflict.statements)
        message = f"For {conflict.subject}, the drawings give {values}. The first is weaker, and was checked."
        check = Check.without_rule(CONFLICT, "Conflicting statements", "open", "Schedule", message)
        for name in conflict.elements:
            checks[name].append(check)
    return checks
