"""Share a force among springs that need not be linear."""

import math
from collections.abc import Callable, Sequence

Response = Callable[[Sequence[float]], Sequence[float]]

ITERATIONS = 200
CONVERGED = 1e-8
_NUDGE = 1e-4
_LEAST_LOAD = 1e-6


def equal_deflection(start: Sequence[float], deflections: Response) -> list[float] | None:
    """The fractions of a force at which all loaded springs deflect alike, by Newton's method.

    A spring whose slack is more than the common deflection takes nothing. None means no convergence.
    """
    shares = list(start)
    for _ in range(ITERATIONS):
        probes = just_loaded(shares)
        here, beyond = deflections(probes), deflections([probe + _NUDGE for probe in probes])
        slopes = [(far - near) / _NUDGE for near, far in zip(here, beyond, strict=True)]
        if min(slopes) <= 0:
            return None
        slacks = [near - slope * probe for near, slope, probe in zip(here, slopes, probes, strict=True)]
        # Only differences in slack matter, and under a light load the common part would swamp them in rounding.
        improved = _linear_shares([slack - min(slacks) for slack in slacks], slopes)
        if max(abs(new - old) for new, old in zip(improved, shares, strict=True)) < CONVERGED:
            return improved
        shares = improved
    return None


def just_loaded(shares: Sequence[float]) -> list[float]:
    """Slack is taken up by the least load, so a spring that takes nothing is measured just above zero."""
    return [max(share, _LEAST_LOAD) for share in shares]


def _linear_shares(slacks: Sequence[float], slopes: Sequence[float]) -> list[float]:
    flexibility = offset = 0.0
    common = float("inf")
    for slack, slope in sorted(zip(slacks, slopes, strict=True)):
        if slack >= common:
            break
        flexibility += 1 / slope
        offset += slack / slope
        common = (1 + offset) / flexibility
    return [max(0.0, (common - slack) / slope) for slack, slope in zip(slacks, slopes, strict=True)]


def settle(start: Sequence[float], redistribute: Response) -> list[float] | None:
    """The forces that, shared by the stiffness they cause, give themselves back. None means no convergence."""
    forces, step = list(start), 1.0
    earlier: list[float] = []
    for _ in range(ITERATIONS):
        shared = redistribute(forces)
        moves = [new - old for new, old in zip(shared, forces, strict=True)]
        if max(map(abs, moves)) <= 100 * CONVERGED * max(shared):
            return list(shared)
        step = _aitken_step(step, earlier, moves) if earlier else step
        # A long step must not carry a force through zero.
        forces, earlier = [max(old + step * move, old / 4) for old, move in zip(forces, moves, strict=True)], moves
    return None


def _aitken_step(step: float, earlier: Sequence[float], moves: Sequence[float]) -> float:
    """Softening springs overshoot and slack ones creep, so the step is scaled by how the last one changed the error."""
    changes = [now - before for now, before in zip(moves, earlier, strict=True)]
    along = math.fsum(before * change for before, change in zip(earlier, changes, strict=True))
    if along >= 0:
        return 1.0
    return min(max(-step * along / math.fsum(change**2 for change in changes), 0.1), 50.0)
