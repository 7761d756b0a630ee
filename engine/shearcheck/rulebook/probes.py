"""Answer a solver's guesses from tapes, so that the rules are evaluated once for each way through them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NoReturn, cast

from shearcheck.rulebook.book import LOADED
from shearcheck.rulebook.run import Run, Trial
from shearcheck.rulebook.scope import Evaluation, Node, Step, Varying
from shearcheck.rulebook.tape import OffTapeError, Tape

Address = tuple[Node, str]
# The number that a trial would give for these guesses, without its steps. None where it takes a trial to say.
Probe = Callable[[Sequence[float]], float | None]
# A value that takes more ways than this through the rules, or cannot be recorded so often, is left to trials.
_MOST_RECORDINGS = 12


class Probes:
    """Those of one project. Every search that guesses at the same inputs of an element shares its tapes."""

    def __init__(self) -> None:
        self._elements: dict[str, dict[Run, _Element]] = {}

    def of(self, run: Evaluation, value: Address, guessed: tuple[Address, ...], owners: frozenset[str]) -> Probe:
        """`guessed` are inputs of the element that has the value. `owners` are those of the search's trials."""
        base, owner, unsettled = cast("Run", run), value[0].owner, [owners]
        while isinstance(base, Trial):
            unsettled.append(frozenset(base.owners))
            base = base.base
        by_run = self._elements.setdefault(owner, {})
        element = by_run.get(base) or by_run.setdefault(base, _Element(base, owner))
        element.unsettle(unsettled)
        if (value, guessed) not in element.probes:
            element.probes[value, guessed] = _Probe(element, value, guessed)
        return element.probes[value, guessed].value

    def forget(self, owner: str) -> None:
        for element in self._elements.pop(owner, {}).values():
            element.probes.clear()


class _Element:
    """One element under one load. To its tapes, the values of all others are constants."""

    def __init__(self, run: Run, owner: str) -> None:
        self.run, self.owner = run, owner
        self.probes: dict[tuple[Address, tuple[Address, ...]], _Probe] = {}
        # The owners that gave such a constant, and the groups of owners that a search is guessing at.
        self.relies_on: set[str] = set()
        self.unsettled: set[frozenset[str]] = set()

    def unsettle(self, groups: Sequence[frozenset[str]]) -> None:
        self.unsettled.update(groups)
        if any(not group.isdisjoint(self.relies_on) for group in groups):
            self.relies_on.clear()
            for probe in self.probes.values():
                probe.tapes = []


class _Probe:
    """One value as a function of some guesses, with a tape for each way through the rules that they have taken."""

    def __init__(self, element: _Element, address: Address, guessed: tuple[Address, ...]) -> None:
        self.element, self.address, self.guessed = element, address, guessed
        self.tapes: list[Tape] = []
        self.recordings = 0

    def value(self, guesses: Sequence[float]) -> float | None:
        for tape in self.tapes:
            if (found := tape.play(guesses)) is not None:
                if tape is not self.tapes[0]:
                    # The next guess will be near this one.
                    self.tapes = [tape, *(other for other in self.tapes if other is not tape)]
                return found
        return self._record(guesses) if self.recordings < _MOST_RECORDINGS else None

    def value_on_a_tape(self, *guesses: float) -> float:
        if (found := self.value(guesses)) is None:
            raise OffTapeError
        return found

    def _record(self, guesses: Sequence[float]) -> float | None:
        self.recordings += 1
        tape = Tape(guesses)
        try:
            found = tape.end_with(_Recording(self, tape).step(*self.address).value)
        except TypeError:
            return None
        self.tapes = [tape, *self.tapes]
        return found


class _Recording(Trial):
    """A trial of one element, whose guesses are on a tape."""

    def __init__(self, probe: _Probe, tape: Tape) -> None:
        self.element, self.tape = probe.element, tape
        guesses = dict(zip(probe.guessed, cast("list[float]", tape.guesses), strict=True))
        super().__init__(self.element.run, guesses, frozenset([self.element.owner]))
        self.taped = {
            other.address: other
            for other in self.element.probes.values()
            if other.tapes and other.guessed == probe.guessed and other is not probe
        }

    def work_out(self, node: Node, name: str) -> Step:
        element = self.element
        if node.owner == element.owner:
            if self.taped and (probe := self.taped.get((node, name))):
                value = self.tape.apply(probe.value_on_a_tape, *self.tape.guesses)
                return Step(node, name, cast("float", value), LOADED)
            return Run.work_out(self, node, name)
        if not any(node.owner in group for group in element.unsettled):
            if (step := self.base.step(node, name)).bits & LOADED:
                element.relies_on.add(node.owner)
            return step
        # Of an element that is being guessed at too, only what no load affects is a constant.
        if type(node.inputs.get(name)) is Varying or (step := Run.work_out(self, node, name)).bits & LOADED:
            raise OffTapeError
        return step

    def trial(self, guesses: Mapping[Address, float], owners: Collection[str]) -> NoReturn:
        raise OffTapeError
