"""Load and apply policy.toml: the subjects that are worth recognizing, and the repairs of misread characters."""

import re
import tomllib
from collections.abc import Iterator
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import Any


class Subject(StrEnum):
    TABLE = "table"
    TITLE = "title"
    HEADING = "heading"
    SENTENCE = "sentence"


@cache
def load_policy() -> dict[str, Any]:
    return tomllib.loads(files("shearcheck.readers.pdf.recognition").joinpath("policy.toml").read_text("utf-8"))


def has_subject(text: str, subject: Subject) -> bool:
    """Return whether the line `text` matches the pattern of `subject`."""
    return bool(re.search(load_policy()["subjects"][subject], text.replace(" ", ""), re.IGNORECASE))


def iter_repairs(text: str) -> Iterator[tuple[slice, str]]:
    """Yield each span of `text` that is certainly misread, with its replacement. A span allows for earlier ones."""
    for repair in load_policy()["repairs"]:
        for match in reversed(list(re.finditer(repair["pattern"], text))):
            yield slice(*match.span()), repair["replacement"]
        text = re.sub(repair["pattern"], repair["replacement"], text)
