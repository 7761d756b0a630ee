"""Who is told how far long work has come."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with what is going on, the parts that are done and the number of parts. `what` names a part, so that it can
# be followed by "3 of 6". The last call for any work has all its parts done, even if the work was given up.
WATCHER: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("watcher", default=None)


def in_words(what: str, done: int, total: int) -> str:
    return f"{what} {done} of {total}" if total > 1 else what


def counted[T](what: str, parts: Collection[T]) -> Iterator[T]:
    if not (watcher := WATCHER.get()) or not parts:
        yield from parts
        return
    try:
        for done, part in enumerate(parts):
            watcher(what, done, len(parts))
            yield part
    finally:
        watcher(what, len(parts), len(parts))


@contextmanager
def doing(what: str) -> Iterator[None]:
    """For work that has only one part."""
    for _ in counted(what, [what]):
        yield
