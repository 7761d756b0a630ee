"""Show progress on one line of a terminal."""

import sys

from shearcheck.progress import WATCHER, in_words

# A terminal is slow, so long work is shown only so many times.
_MOST_UPDATES = 100


def _show(what: str, done: int, total: int) -> None:
    line = in_words(what, done, total)
    if done == total or done % (1 + total // _MOST_UPDATES) == 0:
        # The cursor goes back to the start, so that whatever comes next writes over the line.
        print(line if done < total else " " * len(line), end="\r", file=sys.stderr, flush=True)


def watch_progress() -> None:
    WATCHER.set(_show if sys.stderr and sys.stderr.isatty() else None)
