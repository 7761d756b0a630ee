"""Inputs that are found by iteration. Each guess is judged by the rulebook's own deflection rules."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, cast

from shearcheck.mechanics.compatibility import Response, equal_deflection, just_loaded, settle
from shearcheck.rulebook.probes import Address, Probes
from shearcheck.rulebook.scope import Evaluation, Node, Step, Varying
from shearcheck.rulebook.tape import OffTapeError, tape_of
from shearcheck.rulebook.unknown import Unknown, Value, among, because

# Stiffness is force over deflection, so it is measured at no less than this share of the story's shear.
_LEAST_SHARE = 1e-3
_UNSETTLED = "The iteration did not converge, so the forces are not known."


class _Undetermined(Exception):  # noqa: N818
    pass


@dataclass(eq=False, slots=True)
class _Guess:
    inputs: Sequence[Address]
    values: Sequence[float] = ()


class _Search:
    """One iteration under one load. It remembers what its guesses read, so that their marks carry over."""

    def __init__(self, run: Evaluation, owners: Sequence[Node]) -> None:
        self.run, self.owners = run, frozenset(node.owner for node in owners)
        # For each value, its step; or else its last guess, where a probe answered that and so left no step.
        self._last: dict[tuple[Node, str], Step | _Guess] = {}

    def read(
        self, name: str, nodes: Sequence[Node], guesses: Mapping[tuple[Node, str], float] | None = None
    ) -> list[Any]:
        run = self.run if guesses is None else self.run.trial(guesses, self.owners)
        steps = [run.step(node, name) for node in nodes]
        self._last |= {(step.node, name): step for step in steps}
        values = [step.value for step in steps]
        if (unknown := among(values)) is not None:
            lacking = dict.fromkeys(step.node.owner for step in steps if isinstance(step.value, Unknown))
            if len(self.owners) > 1 and len(lacking) < len(nodes):
                unknown = unknown.merge(because(f"That is on {', '.join(lacking)}, which shares this load."))
            raise _Undetermined(unknown)
        return values

    def response(self, name: str, nodes: Sequence[Node], inputs: Sequence[Address], probes: Probes) -> Response:
        """As `read`, for many guesses at the same inputs. Those of one element stand together."""
        guess, spans = _Guess(inputs), dict[str, slice]()
        for index, (node, _) in enumerate(inputs):
            spans[node.owner] = slice(spans[node.owner].start if node.owner in spans else index, index + 1)
        probed = [
            (probes.of(self.run, (node, name), tuple(inputs[spans[node.owner]]), self.owners), spans[node.owner])
            for node in nodes
        ]
        pending = {(node, name): guess for node in nodes}

        def respond(values: Sequence[float]) -> list[float]:
            found = [probe(values[own]) for probe, own in probed]
            if None in found:
                return self.read(name, nodes, dict(zip(inputs, values, strict=True)))
            guess.values = values
            self._last.update(pending)
            return cast("list[float]", found)

        return respond

    def steps(self) -> Iterator[Step]:
        """Each value that was read, as its last guess left it."""
        trials: dict[_Guess, Evaluation] = {}
        for (node, name), last in self._last.items():
            if isinstance(last, Step):
                yield last
                continue
            if last not in trials:
                trials[last] = self.run.trial(dict(zip(last.inputs, last.values, strict=True)), self.owners)
            yield trials[last].step(node, name)


def _solved(
    whole: Node,
    name: str,
    parts: Sequence[Node],
    owners: Sequence[Node],
    solve: Callable[[_Search], list[float] | None],
) -> None:
    """Give each part the input `name`. One search, kept as a step on the whole, serves them all."""

    def search_once(run: Evaluation) -> Value:
        search = _Search(run, owners)
        try:
            found = solve(search) or because(_UNSETTLED)
        except _Undetermined as error:
            found = error.args[0]
        except ArithmeticError:
            found = because("The iteration met an element with no stiffness or no deflection.")
        # A tape keeps only numbers.
        if not (isinstance(found, list) and tape_of(found)):
            run.reads.extend(search.steps())
        # No rule reads this step, so it alone may hold a list.
        return cast("Value", found)

    def answer(index: int) -> Varying:
        def find(run: Evaluation) -> Value:
            solution = run.step(whole, f"all {name}")
            run.reads.extend(solution.reads)
            found = cast("list[float] | Unknown", solution.value)
            return found if isinstance(found, Unknown) else found[index]

        return Varying(find)

    whole.inputs[f"all {name}"] = Varying(search_once)
    for index, part in enumerate(parts):
        part.inputs[name] = answer(index)


def share_among_segments(wall: Node, probes: Probes) -> None:
    segments = wall.parts["segments"]

    def solve(search: _Search) -> list[float] | None:
        (force,) = search.read("force", [wall])
        loaded = [s for s, counts in zip(segments, search.read("takes_shear", segments), strict=True) if counts]
        lengths = search.read("length", loaded)
        start = [length / math.fsum(lengths) for length in lengths]
        guessed = [*((segment, "deflection_share") for segment in loaded), (wall, "force")]
        deflections = search.response("deflection", [segment.links["strip"] for segment in loaded], guessed, probes)

        def share_out(force: float) -> list[float] | None:
            return equal_deflection(start, lambda shares: deflections([*shares, force])) if force else start

        # Within a search for the wall's force, this whole iteration is one operation on that search's tape.
        shares: list[Any] | None
        if loaded and (tape := tape_of([force])):
            shares = tape.apply_for_several(lambda guess: share_out(guess) or _off_tape(), force)
        else:
            shares = share_out(force)
        if not shares:
            return None
        share_of: dict[Node, Any] = dict(zip(loaded, shares, strict=True))
        return [share_of.get(segment, 0.0) for segment in segments]

    _solved(wall, "deflection_share", segments, [wall], solve)


def _wall_response(search: _Search, name: str, walls: Sequence[Node], probes: Probes) -> Response:
    """To the force on each."""
    return search.response(name, walls, [(wall, "force") for wall in walls], probes)


def _to_shares(response: Response, force: float) -> Response:
    return lambda shares: response([share * force for share in shares])


def _off_tape() -> NoReturn:
    raise OffTapeError


def _give_up() -> NoReturn:
    raise _Undetermined(because(_UNSETTLED))


def _members(line: Node) -> list[Node]:
    return [member for part in ("walls", "frames", "panels") for member in line.parts.get(part, ())]


def _by_capacity(search: _Search, line: Node) -> list[float] | None:
    """A capacity that follows from a force is the same for any force."""
    if not search.read("by_capacity", [line])[0]:
        return None
    members = _members(line)
    capacities = search.read("capacity", members, {(member, "force"): 1.0 for member in members})
    return [capacity / math.fsum(capacities) for capacity in capacities]


def share_among_members(line: Node, probes: Probes) -> None:
    members = _members(line)

    def solve(search: _Search) -> list[float] | None:
        if shares := _by_capacity(search, line):
            return shares
        (force,) = search.read("shear", [line])
        lengths = search.read("sheathed_length", members)
        start = [length / math.fsum(lengths) for length in lengths]
        deflections = _to_shares(_wall_response(search, "deflection", members, probes), force)
        return equal_deflection(start, deflections) if force else start

    _solved(line, "line_share", members, members, solve)


def find_line_stiffness(story: Node, probes: Probes) -> None:
    lines = [line for line in story.parts["lines"] if _members(line)]
    walls = [wall for line in lines for wall in _members(line)]

    def solve(search: _Search) -> list[float] | None:
        total = max(*search.read("force", story.parts["axes"]), 1.0)
        shares = {line: [1 / len(_members(line))] * len(_members(line)) for line in lines}
        stiffness: dict[tuple[Node, str], float] = {}
        deflections = {line: _wall_response(search, "deflection", _members(line), probes) for line in lines}
        stiffnesses = {line: _wall_response(search, "stiffness", _members(line), probes) for line in lines}

        def line_stiffness(line: Node, force: float) -> float:
            if len(shares[line]) > 1:
                shares[line] = equal_deflection(shares[line], _to_shares(deflections[line], force)) or _give_up()
            return math.fsum(_to_shares(stiffnesses[line], force)(just_loaded(shares[line])))

        def redistribute(forces: Sequence[float]) -> list[float]:
            for line, force in zip(lines, forces, strict=True):
                stiffness[line, "wall_stiffness"] = line_stiffness(line, force)
            return [max(shear, _LEAST_SHARE * total) for shear in search.read("analysis_shear", lines, stiffness)]

        # The first guess is light, so that it stays within the range of the nail slip curves.
        converged = settle([10 * _LEAST_SHARE * total] * len(lines), redistribute)
        return converged and list(stiffness.values())

    _solved(story, "wall_stiffness", lines, [story, *walls], solve)
