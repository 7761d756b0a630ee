"""Expand patterns such as *.csv, which the shells of Windows pass on as they were typed."""

import glob
import os
from argparse import Namespace
from collections.abc import Iterable

from shearcheck.errors import refuse

_SEVERAL = ("files", "reports", "against", "rules")
_SINGLE = ("settings", "previous", "path")


def _matches(name: str) -> list[str]:
    if os.path.lexists(name) or not any(sign in name for sign in "*?["):
        return [name]
    # Brackets are more often part of a name, as in "Job [2]/*.csv", than a set of characters.
    for pattern in (name.replace("[", "[[]"), name):
        # Excel keeps a file named ~$... beside each workbook that is open.
        if found := [path for path in glob.glob(pattern) if not os.path.basename(path).startswith("~$")]:
            return sorted(found)
    raise refuse(name, "No file has this name or matches this pattern.")


def _expanded(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(found for name in names for found in _matches(name)))


def _only_match(name: str) -> str:
    first, *others = _matches(name)
    if others:
        raise refuse(name, f"This matches {len(others) + 1} files, such as {first} and {others[0]}. Name one.")
    return first


def expand_patterns(args: Namespace) -> None:
    """In every argument that names something to read."""
    for key, value in vars(args).items():
        if value and key in (*_SEVERAL, *_SINGLE):
            setattr(args, key, _expanded(value) if key in _SEVERAL else _only_match(value))
