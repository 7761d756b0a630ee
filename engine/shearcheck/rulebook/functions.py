"""The comparisons and functions that a formula may use."""

import math
from collections.abc import Callable
from typing import Any

from shearcheck.rulebook.unknown import Known

# Relative. It absorbs floating-point error only, so that 8.4 / 2.4 is 3.5.
TOLERANCE = 1e-9
# A known value of the kind that its operator takes. Validation proves the kind for each formula; mypy cannot.
type Operand = Any


def equal(left: Operand, right: Operand) -> bool:
    return bool(left == right or (type(left) is float and math.isclose(left, right, rel_tol=TOLERANCE)))


def at_most(left: Operand, right: Operand) -> bool:
    return bool(left <= right) or (type(left) is not str and math.isclose(left, right, rel_tol=TOLERANCE))


COMPARISONS: dict[str, Callable[[Operand, Operand], bool]] = {
    "==": equal,
    "!=": lambda left, right: not equal(left, right),
    "<=": at_most,
    ">=": lambda left, right: at_most(right, left),
    "<": lambda left, right: not at_most(right, left),
    ">": lambda left, right: not at_most(left, right),
}

# Each with the fewest and the most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., float], int, int]] = {
    "min": (min, 2, 12),
    "max": (max, 2, 12),
    "abs": (abs, 1, 1),
    "sqrt": (math.sqrt, 1, 1),
    "ceil": (lambda value: float(math.ceil(value - abs(value) * TOLERANCE)), 1, 1),
    "nearest": (lambda value, step: math.floor(value / step + 0.5 + TOLERANCE) * step, 2, 2),
    "sin": (lambda degrees: math.sin(math.radians(degrees)), 1, 1),
    "cos": (lambda degrees: math.cos(math.radians(degrees)), 1, 1),
    "tan": (lambda degrees: math.tan(math.radians(degrees)), 1, 1),
    "exp": (math.exp, 1, 1),
}


def _only(values: list[Known]) -> Known:
    (value,) = values
    return value


# Over the parts of an element: sum(segments, length) or sum(segments, length, qualifies).
AGGREGATES: dict[str, Callable[[list[Operand]], Known]] = {
    "sum": math.fsum,
    "largest": max,
    "smallest": min,
    "average": lambda values: math.fsum(values) / len(values),
    "only": _only,
    "count": lambda values: float(sum(values)),
    "any": any,
    "all": all,
}
