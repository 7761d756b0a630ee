"""Check every project in a folder, on all cores."""

import gc
import os
import signal
import sys
from argparse import Namespace
from collections import Counter
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from shearcheck.cli.checking import EXIT_STATUS, check_and_render
from shearcheck.cli.output import emit, plain_warnings
from shearcheck.errors import InputError, Problem, refuse
from shearcheck.files import write_atomically
from shearcheck.progress import WATCHER
from shearcheck.readers.loader import WORKBOOK_SUFFIXES
from shearcheck.report.content.overview import verdict
from shearcheck.report.document import (
    DISCLAIMER,
    Block,
    Bullets,
    Document,
    Heading,
    Paragraph,
    Table,
    Text,
    Verdict,
    badge,
)
from shearcheck.report.formats.writers import write_html
from shearcheck.report.render import FORMATS, LETTER_FORMAT
from shearcheck.rulebook.ruleset import MANIFEST

_ORDER = ("error", "fail", "open", "pass")
_MOST_WINDOWS_WORKERS = 61


class Entry(NamedTuple):
    name: str
    status: str
    text: str
    report: str = ""


def _projects(folder: Path, reports: Path, settings: str | None) -> tuple[dict[str, list[Path]], list[str]]:
    """The projects, and the names of the files that are in none.

    Each .toml file and workbook is a project; the CSV files of a folder are one, with its settings.toml. Its
    answers.toml goes with all of its schedules.
    """
    found: dict[str, list[Path]] = {}
    skipped: list[str] = []
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = sorted(n for n in folders if n[0] != "." and (here / n).resolve() != reports.resolve())
        if MANIFEST in names:
            folders.clear()
            continue
        files = [here / name for name in sorted(names) if not name.startswith((".", "~$"))]
        files = [path for path in files if not (settings and path.resolve() == Path(settings).resolve())]
        answers = [path for path in files if path.name.lower() == "answers.toml"]
        schedules = [path for path in files if path.suffix.lower() in (".csv", ".tsv")]
        if schedules:
            schedules += (path for path in files if path.name.lower() == "settings.toml")
            found[(here / "schedules").relative_to(folder).as_posix()] = schedules + answers
        for path in (path for path in files if path not in schedules + answers):
            name, suffix = path.relative_to(folder).as_posix(), path.suffix.lower()
            if suffix in (".toml", *WORKBOOK_SUFFIXES):
                found[name] = [path, *answers] if suffix in WORKBOOK_SUFFIXES else [path]
            else:
                skipped.append(name)
        if not schedules and all(path.suffix.lower() not in WORKBOOK_SUFFIXES for path in files):
            skipped += (path.relative_to(folder).as_posix() for path in answers)
    return found, skipped


def _check_one(args: Namespace, name: str, files: list[Path], target: Path, reports: Path) -> Entry:
    WATCHER.set(None)  # The workers share one terminal, on which the parent counts the projects.
    try:
        with plain_warnings(name):
            result, report = check_and_render(args, list(map(str, files)), args.format)
        target.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(target, report, result.project.paths)
    except Exception as error:  # One bad project must not stop the others.
        problems = error.problems if isinstance(error, InputError) else [repr(error)]
        return Entry(name, "error", " ".join(map(str, problems[:5])))
    finally:
        gc.collect()
    return Entry(name, result.status, verdict(result).text, target.relative_to(reports).as_posix())


def _discard(old: Path) -> str:
    """A file from an earlier run would be taken for this one's. If it has to stay, the words that say so."""
    try:
        if old.is_file():
            old.unlink()
    except OSError:
        return f" {old} is STALE: it is from an earlier run. Close it in the program that has it open, and run again."
    return ""


def _index(entries: list[Entry], skipped: list[str]) -> str:
    counts = Counter(entry.status for entry in entries)
    rows = [
        [
            Text(e.name, "strong", f"./{quote(e.report)}" if e.report else ""),
            Text("NOT CHECKED", "strong") if e.status == "error" else badge(e.status),
            e.text,
        ]
        for e in sorted(entries, key=lambda entry: (_ORDER.index(entry.status), entry.name))
    ]
    status = "fail" if counts["fail"] else "open" if counts["open"] or counts["error"] else "pass"
    table = Table(["Project", "Status", "Summary"], rows)
    others: list[Block] = [Heading("Files that were not read"), Bullets(skipped)] if skipped else []
    return write_html(
        Document("Projects", "", [Verdict(status, _tally(entries)), table, *others, Paragraph(DISCLAIMER)])
    )


def _tally(entries: list[Entry]) -> str:
    counts = Counter(entry.status for entry in entries)
    return (
        f"{counts['pass']} pass, {counts['fail']} fail, {counts['open']} open, {counts['error']} could not be checked."
    )


def _ignore_interrupts() -> None:
    """Ctrl-C is for the parent, which lets the reports under way finish."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def check_folder(args: Namespace) -> int:
    folder, args.format = Path(args.files[0]), (args.format or "html").lower()
    if len(args.files) > 1 or args.previous:
        raise refuse(folder, "Give a folder by itself, without other files or --previous.")
    if args.format not in (formats := (*FORMATS, LETTER_FORMAT)):
        raise refuse("format", f"Use one of: {', '.join(formats)}.")
    reports = Path(args.output) if args.output else folder / "shearcheck-reports"
    if reports.resolve() == folder.resolve():
        raise refuse(reports, "The reports need a folder of their own, or a later run would take them for projects.")
    projects, skipped = _projects(folder, reports, args.settings)
    for name in skipped:
        hint = " If it is a drawing set, check it by its name." if name.lower().endswith(".pdf") else ""
        print(f"Skipped {name}: it is not a project file, a CSV file or a workbook.{hint}", file=sys.stderr)
    if not projects:
        raise refuse(folder, "The folder holds no project file, CSV file or workbook.")
    reports.mkdir(parents=True, exist_ok=True)
    extension, entries, stale = "txt" if args.format == "text" else args.format, [], []
    targets = {name: reports / f"{name}.{extension}" for name in projects}
    workers = min(len(projects), os.cpu_count() or 1, _MOST_WINDOWS_WORKERS)
    pool = ProcessPoolExecutor(workers, initializer=_ignore_interrupts)
    try:
        jobs = {pool.submit(_check_one, args, n, files, targets[n], reports): n for n, files in projects.items()}
        for job in as_completed(jobs):
            try:
                entry = job.result()
            except (BrokenExecutor, OSError) as error:
                entry = Entry(jobs[job], "error", f"The check did not finish: {error}")
            if entry.status == "error" and (words := _discard(targets[entry.name])):
                entry = entry._replace(text=entry.text + words)
                stale.append(Problem("", words.strip()))
            entries.append(entry)
            cause = f" {entry.text}" if entry.status == "error" else ""
            print(f"[{len(entries)}/{len(jobs)}] {entry.status.upper():5} {entry.name}{cause}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
    emit(f"{_tally(entries)}\n", "text")
    try:
        write_atomically(index := reports / "index.html", _index(entries, skipped))
    except InputError as error:
        raise InputError([*stale, *(Problem(p.place, p.message + _discard(index)) for p in error.problems)]) from None
    emit(f"Wrote {index}\n", "text")
    if stale:
        # Said again at the end, where a long run's lines cannot bury it.
        raise InputError(stale)
    return EXIT_STATUS.get(min((entry.status for entry in entries), key=_ORDER.index), 2)
