"""Verify several reports, or every report below a folder."""

import gc
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from shearcheck.errors import InputError, refuse
from shearcheck.report.records.saved import NotAReportError
from shearcheck.verification.single import Verification, verify
from shearcheck.verification.wording import counted, one_line

_SUFFIXES = (".html", ".htm", ".json", ".pdf")
_WORST_FIRST = ("edited", "unusable", "outdated", "reproduces")
_ORDER = ("FIGURES MOVED", "CANNOT BE RERUN", "EDITED", "UNUSABLE", "FIGURES STAND", "REPRODUCES")


class Entry(NamedTuple):
    name: str
    status: str
    heading: str
    text: str
    verdict_changed: bool = False

    @property
    def kind(self) -> str:
        return self.heading.partition(",")[0]


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)
    skipped: int = 0

    @property
    def worst(self) -> str:
        return min((entry.status for entry in self.entries), key=_WORST_FIRST.index)

    def lines(self) -> Iterator[str]:
        entries = sorted(self.entries, key=lambda e: (_ORDER.index(e.kind), not e.verdict_changed, e.name))
        width = max(len(entry.heading) for entry in entries)
        yield from (one_line(f"{entry.heading:{width}}  {entry.name}: {entry.text}") for entry in entries)
        tally = ", ".join(f"{count:,} {kind}" for kind, count in Counter(entry.kind for entry in entries).items())
        yield ""
        yield f"{counted(len(entries), 'report')}: {tally}. Skipped {counted(self.skipped, 'other file')}."
        yield "Verify a report by itself to see all that moved, and what its verdict rests on."


def _entry(name: str, found: Verification) -> Entry:
    text = "Do not rely on it." if found.status == "edited" else found.summary
    return Entry(name, found.status, found.heading, text, found.verdict_changed)


def verify_all(given: Sequence[Path]) -> Listing:
    """`given` are files and folders."""
    listing = Listing()

    def name(path: Path) -> str:
        return (path if given[1:] else path.relative_to(given[0])).as_posix()

    def unusable(path: Path, why: str) -> None:
        listing.entries.append(Entry(name(path), "unusable", "UNUSABLE", why))

    def unreadable(error: OSError) -> None:
        unusable(Path(error.filename), "The folder cannot be read.")

    def files(top: Path) -> list[Path]:
        if not top.is_dir():
            return [top]
        return [Path(parent, file) for parent, _, names in os.walk(top, onerror=unreadable) for file in names]

    for path in (path for top in given for path in files(top)):
        if path.suffix.lower() not in _SUFFIXES and path not in given:
            listing.skipped += 1
            continue
        try:
            listing.entries.append(_entry(name(path), verify(path)))
        except NotAReportError:
            listing.skipped += 1
        except InputError as error:
            unusable(path, error.problems[0].message)
        except Exception as error:  # One bad report must not hide the others.
            unusable(path, f"shearcheck has a fault ({error!r}).")
        # A run is full of cycles, and the command seldom looks for them.
        gc.collect()
    if not listing.entries:
        raise refuse(given[0], f"There is no HTML, JSON or PDF report here, among {counted(listing.skipped, 'file')}.")
    return listing
