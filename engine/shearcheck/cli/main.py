"""Run a command, and end cleanly whatever happens."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from shearcheck import limits
from shearcheck.cli.arguments import build_parser
from shearcheck.cli.output import plain_warnings
from shearcheck.cli.patterns import expand_patterns
from shearcheck.cli.progress import watch_progress
from shearcheck.errors import InputError

UNUSABLE, INTERRUPTED, PIPE_CLOSED = 2, 130, 141
# A run makes many small objects that live to its end; looking for cycles among them only costs time.
_GC_THRESHOLDS = 1_000_000, 50, 1000
_MODULES = {"check": "design", "compare": "design", "verify": "design", "convert": "design", "init": "starter"}
_MODULES |= {"questions": "design", "rules": "reference", "capacity": "reference", "serve": "serve"}


def complain(error: InputError) -> None:
    for problem in error.problems[: limits.PROBLEMS + 1]:
        print(f"error: {problem}", file=sys.stderr)
    if (more := len(error.problems) - limits.PROBLEMS - 1) > 0:
        print(f"... and {more} more.", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    watch_progress()
    try:
        expand_patterns(args)
        with plain_warnings():
            status: int = getattr(import_module(f"shearcheck.cli.{_MODULES[args.command]}"), args.command)(args)
    except InputError as error:
        complain(error)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except MemoryError:
        print("error: There is not enough memory. Split the project, or use --brief.", file=sys.stderr)
    except OSError as error:
        print(f"error: {error.filename or 'output'}: {error.strerror}.", file=sys.stderr)
    except Exception as error:
        if os.environ.get("SHEARCHECK_DEBUG"):
            raise
        # Exit status 1 would read as a failing design.
        print(f"error: shearcheck has a fault ({error!r}). Set SHEARCHECK_DEBUG=1 for details.", file=sys.stderr)
    else:
        return status
    return UNUSABLE


def run() -> None:
    gc.set_threshold(*_GC_THRESHOLDS)
    status = main()
    gc.freeze()
    try:
        sys.stdout.flush()
    except OSError:
        # Otherwise Python would try again on exit, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
