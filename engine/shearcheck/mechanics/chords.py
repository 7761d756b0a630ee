"""Where the chord of an upper wall comes down. Positions are along the line, in feet."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

# A chord this near to a post stands on it, and two lines this near are one: about the thickness of a wall.
REACH = 0.5
_SAME = 1e-6


class Base(NamedTuple):
    """A lower wall: its full-height segments, and its posts with hold-downs, left and right in turn."""

    segments: Sequence[tuple[float, float]]
    posts: Sequence[float]


class Landing(NamedTuple):
    """`post` indexes the base's posts. It is None where the base has none at this place."""

    base: int
    at: float
    post: int | None
    share: float


class Descent(NamedTuple):
    over: Literal["wall", "opening", "nothing"]
    landings: list[Landing]


def _on_posts(x: float, side: int | None, bases: Sequence[Base]) -> list[Landing]:
    """Where two walls abut, a left chord takes the left post, whose own force it adds to."""
    posts = [(abs(at - x), b, p, at) for b, base in enumerate(bases) for p, at in enumerate(base.posts)]
    least = min((post[0] for post in posts), default=2 * REACH)
    nearest = [post for post in posts if post[0] <= min(least, REACH) + _SAME]
    nearest = [post for post in nearest if post[2] % 2 == side] or nearest
    return [Landing(b, at, p, 1 / len(nearest)) for _, b, p, at in nearest]


def _on_edge(bases: Sequence[Base], index: int, at: float, share: float) -> Landing:
    post = next((p for p, x in enumerate(bases[index].posts) if abs(x - at) < _SAME), None)
    return Landing(index, at, post, share)


def descend(x: float, side: int | None, bases: Sequence[Base]) -> Descent:
    """`side` is 0 for a left chord, 1 for a right one, and None for one within its wall."""
    spans = sorted((start, end, index) for index, base in enumerate(bases) for start, end in base.segments)
    posts = _on_posts(x, side, bases)
    for start, end, index in spans:
        if start - _SAME <= x <= end + _SAME:
            return Descent("wall", posts or [Landing(index, x, None, 1.0)])
    for (_, left, before), (right, _, after) in pairwise(spans):
        if left < x < right:
            share = (right - x) / (right - left)
            jambs = [_on_edge(bases, before, left, share), _on_edge(bases, after, right, 1 - share)]
            is_near = min(x - left, right - x) <= REACH + _SAME
            return Descent("wall" if is_near else "opening" if before == after else "nothing", jambs)
    return Descent("wall" if posts else "nothing", posts)


def can_stand_on_posts(chords: Sequence[float], posts: Sequence[float]) -> bool:
    """Whether some shift along the line puts every chord on a post."""

    def fits(shift: float) -> bool:
        return all(any(abs(chord + shift - post) <= REACH + _SAME for post in posts) for chord in chords)

    return any(fits(post - chords[0] + play) for post in posts for play in (0, -REACH, REACH))


def overlap(a: tuple[float, float], b: tuple[float, float]) -> float:
    shared = min(a[1], b[1]) - max(a[0], b[0])
    return shared if shared > _SAME else 0.0


def gaps(segments: Sequence[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    return ((left[1], right[0]) for left, right in pairwise(segments))
