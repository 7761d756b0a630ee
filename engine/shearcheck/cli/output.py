"""Send a report to a file or to standard output."""

import sys
import unicodedata
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from shearcheck.errors import LostCharactersWarning, Problem, excerpt, refuse
from shearcheck.files import encoded, write_atomically

EXTENSIONS = {"html": "html", "htm": "html", "md": "md", "markdown": "md", "txt": "text"}
EXTENSIONS |= {name: name for name in ("json", "pdf", "csv", "xlsx", "docx")}
_SPELT = {
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "→": "->",
    "−": "-",
    "·": "*",
    "×": "x",
    "†": "+",
    "′": "'",
    "•": "-",
    "☐": "[ ]",
}


def choose_format(args: Namespace) -> str:
    if args.format or not args.output:
        return str(args.format or "text").lower()
    suffix = Path(args.output).suffix.lower().lstrip(".")
    if suffix not in EXTENSIONS:
        raise refuse(
            args.output, f"The extension {excerpt(suffix)} names no format. Use .html, for one, or give --format."
        )
    return EXTENSIONS[suffix]


def _for_console(text: str, encoding: str) -> str:
    """Spell out the signs that a legacy code page lacks."""
    replacements = {}
    for char in (char for char in set(text) if not char.encode(encoding, "ignore")):
        name = unicodedata.name(char, "")
        plain = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
        replacements[ord(char)] = _SPELT.get(char) or (name.split()[-1].lower() if "GREEK" in name else plain or "?")
    return text.translate(replacements)


def emit(content: str | bytes, form: str, output: str | None = None, inputs: Iterable[Path] = ()) -> None:
    if output:
        write_atomically(Path(output), content, inputs)
        return
    if isinstance(content, str) and form == "text":
        sys.stdout.write(_for_console(content, sys.stdout.encoding or "utf-8"))
    elif isinstance(content, bytes) and sys.stdout.isatty():
        raise refuse(form, f"This format cannot be shown in a terminal. Add -o report.{form}.")
    else:
        sys.stdout.flush()
        for piece in encoded(content):
            # A pipe may take only part of a write.
            while piece:
                piece = piece[sys.stdout.buffer.write(piece) :]
    sys.stdout.flush()


@contextmanager
def plain_warnings(place: str = "") -> Iterator[None]:
    """Print a warning as an error is printed, without Python's file and line."""

    def show(message: object, *_: object, **__: object) -> None:
        print(f"warning: {Problem(place, str(message))}", file=sys.stderr)

    with warnings.catch_warnings(action="always", category=LostCharactersWarning):
        warnings.showwarning = show
        yield


def pairs(assignments: Iterable[str]) -> dict[str, str]:
    """The values of --set."""
    found = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise refuse("--set", f"Write {excerpt(assignment)} as KEY=VALUE.")
        found[key.strip()] = value.strip()
    return found
