"""The arithmetic that leads from a solver's guesses to one value, recorded so that it can be repeated for others.

Only what depends on a guess is recorded. Each comparison becomes a guard, so a tape holds for just the guesses that
take the same cases of the same rules, and there it gives the same float as the rules do.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, final

from shearcheck.rulebook.unknown import Unknown

_Operands = Callable[[list[Any]], Sequence[Any]]


class OffTapeError(TypeError):
    """No tape can stand for this. It is a TypeError, as is any use of a `Taped` that nothing here provides for."""


class Tape:
    """Each operation reads some cells and fills another. The first cells hold the guesses."""

    def __init__(self, guesses: Sequence[float]) -> None:
        self.cells: list[Any] = list(guesses)
        self.guesses = [Taped(self, cell) for cell in range(len(guesses))]
        self._operations: list[tuple[Callable[..., Any], _Operands, int | slice]] = []
        self._answer = 0

    def _cell(self, value: object) -> int:
        if type(value) is Taped and value.tape is self:
            return value.cell
        if type(value) is not float and not isinstance(value, int):
            raise OffTapeError
        self.cells.append(value)
        return len(self.cells) - 1

    def _do(self, function: Callable[..., Any], values: Sequence[object]) -> tuple[_Operands, Any]:
        at = list(map(self._cell, values))
        operands: _Operands = operator.itemgetter(*at) if at[1:] else operator.itemgetter(slice(at[0], at[0] + 1))
        try:
            return operands, function(*operands(self.cells))
        except ArithmeticError, ValueError:
            # The rules would go on with an unknown value, and no guard would say for which guesses.
            raise OffTapeError from None

    def apply(self, function: Callable[..., float], *values: object) -> Taped:
        operands, found = self._do(function, values)
        self._operations.append((function, operands, cell := self._cell(found)))
        return Taped(self, cell)

    def arithmetic(self, function: Callable[[float, float], float], left: object, right: object) -> Taped:
        """As `apply`, which is too slow for the commonest operations."""
        a, b, cells = self._cell(left), self._cell(right), self.cells
        try:
            cells.append(function(cells[a], cells[b]))
        except ArithmeticError:
            raise OffTapeError from None
        self._operations.append((function, operator.itemgetter(a, b), len(cells) - 1))
        return Taped(self, len(cells) - 1)

    def apply_for_several(self, function: Callable[..., Sequence[float]], *values: object) -> list[Taped]:
        """For a function that gives a list, always of one length."""
        operands, found = self._do(function, values)
        cells = [self._cell(value) for value in found]
        self._operations.append((function, operands, slice(cells[0], cells[-1] + 1)))
        return [Taped(self, cell) for cell in cells]

    def guard(self, test: Callable[[Any, Any], bool], left: object, right: object) -> bool:
        operands, held = self._do(test, (left, right))

        def holds_again(a: float, b: float) -> float:
            if test(a, b) is not held:
                raise OffTapeError
            return 0.0

        self._operations.append((holds_again, operands, self._cell(0.0)))
        return bool(held)

    def end_with(self, value: object) -> float:
        # Without its guesses, a tape is in no cycle, and is freed at once.
        self._answer, self.guesses = self._cell(value), []
        if not math.isfinite(sum(self.cells)):
            raise OffTapeError
        answer: float = self.cells[self._answer]
        return answer

    def play(self, guesses: Sequence[float]) -> float | None:
        """None where the rules would go another way."""
        cells = self.cells.copy()
        cells[: len(guesses)] = guesses
        try:
            for function, operands, cell in self._operations:
                cells[cell] = function(*operands(cells))
        except OffTapeError, ArithmeticError, ValueError:
            return None
        return cells[self._answer] if math.isfinite(sum(cells)) else None


def _recorded(function: Callable[[Any, Any], float]) -> tuple[Callable[[Taped, object], Taped | Unknown], ...]:
    def forward(self: Taped, other: object) -> Taped | Unknown:
        return other if type(other) is Unknown else self.tape.arithmetic(function, self, other)

    def reflected(self: Taped, other: object) -> Taped:
        return self.tape.arithmetic(function, other, self)

    return forward, reflected


@final
class Taped:
    """A number that depends on a guess. It is no float, so nothing can use it without the tape's knowing."""

    __slots__ = ("cell", "tape")

    def __init__(self, tape: Tape, cell: int) -> None:
        self.tape, self.cell = tape, cell

    __add__, __radd__ = _recorded(operator.add)
    __sub__, __rsub__ = _recorded(operator.sub)
    __mul__, __rmul__ = _recorded(operator.mul)
    __truediv__, __rtruediv__ = _recorded(operator.truediv)

    def __neg__(self) -> Taped:
        return self.tape.apply(operator.neg, self)

    def _refuse(self, *_: object) -> NoReturn:
        raise OffTapeError

    __bool__ = __eq__ = __ne__ = __hash__ = __str__ = _refuse


def tape_of(values: Sequence[object]) -> Tape | None:
    for value in values:
        if type(value) is Taped:
            return value.tape
    return None
