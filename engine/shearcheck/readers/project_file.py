"""Build a project from a project file, schedules and options."""

import hashlib
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, time
from functools import lru_cache
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from shearcheck import limits
from shearcheck.checks.books import declared_inputs
from shearcheck.errors import InputError, Problem, refuse
from shearcheck.files import decode, nested_too_deep, parse_toml
from shearcheck.locations import SourceLocation
from shearcheck.model.defaults import DEFAULTS, spread_defaults
from shearcheck.model.drawing_set import DrawingSet
from shearcheck.model.project import FORMAT, Project, Reading, build_project, read_answers
from shearcheck.places import KeyPath, Locator, TomlPlaces
from shearcheck.readers.loader import SUFFIXES as SCHEDULE_SUFFIXES
from shearcheck.readers.loader import read_sheets
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.units.parse import quantity_text

if TYPE_CHECKING:
    from shearcheck.readers.lexer.vocabulary import Vocabulary
    from shearcheck.readers.reading_log import ReadingLog

_VOCABULARY_KEYS = ("answer", "vocabulary")
_EMPTY_FILE = "This file has no rows of a schedule. Is it the right file? If its rows are missing, give it again."
SUFFIXES = (".toml", *SCHEDULE_SUFFIXES)


class Source(NamedTuple):
    """An input file. If it is already parsed, `sheets` is the result and `digest` the SHA-256 of its content."""

    name: str
    content: bytes
    sheets: Sequence[Sheet] | None = None
    digest: str = ""

    @property
    def suffix(self) -> str:
        return PurePath(self.name).suffix.lower()

    @property
    def is_schedule(self) -> bool:
        return self.sheets is not None or self.suffix in SCHEDULE_SUFFIXES

    def read_sheets(self) -> Sequence[Sheet]:
        return read_sheets(self.name, self.content) if self.sheets is None else self.sheets


def to_json_value(value: Any) -> Any:
    """Return a JSON-serializable copy of `value`, without the keys whose value is None."""
    if isinstance(value, Mapping):
        return {str(key): to_json_value(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [to_json_value(item) for item in value]
    if hasattr(value, "magnitude"):
        return quantity_text(value)
    return str(value) if isinstance(value, date | time | PurePath) else value


class _TomlFile(NamedTuple):
    name: str
    data: dict[str, Any]
    locate: Locator

    @property
    def is_vocabulary_only(self) -> bool:
        """Whether the file has only answers and vocabulary, and so can accompany a project file."""
        return "project" not in self.data and self.data.keys() <= {"format", *_VOCABULARY_KEYS}


def _parse_toml_files(sources: Sequence[Source]) -> Iterator[_TomlFile]:
    for source in sources:
        if source.suffix != ".toml" and not source.is_schedule:
            raise refuse(source.name, "Give a .toml project file, or a schedule as .csv, .xlsx, .xls, .ods or .pdf.")
        if not source.is_schedule:
            # Composed like the text of cells, so that a mark with an accent matches.
            text = unicodedata.normalize("NFC", decode(source.content, source.name)[0])
            yield _TomlFile(source.name, to_json_value(parse_toml(text, source.name)), TomlPlaces(source.name, text))


def _select_project_file(tomls: Sequence[_TomlFile], name: str, given: Mapping[str, Any] | None) -> _TomlFile:
    """Return the one project file in `tomls`, or else `given` as a file called `name`."""
    files = [toml for toml in tomls if not toml.is_vocabulary_only] or ([] if given else tomls[:1])
    if len(files) + (given is not None) > 1:
        raise refuse(files[-1].name, "Give one project file at a time, or a folder of them.")
    if files:
        return files[0]
    if nested_too_deep(given):
        raise refuse("project", f"Tables or lists are nested more than {limits.NESTING} deep.")
    return _TomlFile(name, {"format": FORMAT} | to_json_value(given or {}), lambda _: name)


def _build_vocabulary(tomls: Sequence[_TomlFile], log: ReadingLog) -> Vocabulary:
    """Return the built-in vocabulary extended by `tomls`, and add their answers to `log`."""
    from shearcheck.readers.lexer.vocabulary import extend_vocabulary, load_vocabulary

    vocabulary = load_vocabulary().copy()
    for _, data, locate in tomls:
        errors = extend_vocabulary(vocabulary, data.get("vocabulary", {}))
        log.problems += (Problem(locate(("vocabulary", *path)), message) for path, message in errors)
        log.load_answers(read_answers(data, locate), vocabulary)
    return vocabulary


def _read_schedules(
    sources: Sequence[Source],
    data: dict[str, Any],
    tomls: Sequence[_TomlFile],
    flags: dict[str, Any],
    decimal: str | None,
    method: str | None,
) -> tuple[dict[KeyPath, SourceLocation], list[Reading], DrawingSet | None]:
    """Read `sources` and `flags` into `data`, and return the location of each key, the readings and a set's criteria.

    `method` is added to `flags` if neither the schedules nor the flags state one.
    """
    from shearcheck.readers.cells.figures import NumberParser, detect_decimal_mark
    from shearcheck.readers.reading_log import ReadingLog
    from shearcheck.readers.settings import apply_options, get_chosen_method, is_settings_sheet, read_settings

    log, sheets, locations = ReadingLog(), [], dict[KeyPath, SourceLocation]()
    settings = data.setdefault("project", {}) if isinstance(data.get("project", {}), dict) else {}
    files = [(source.name, source.read_sheets()) for source in sources]
    for sheet in (sheet for _, file_sheets in files for sheet in file_sheets):
        if is_settings_sheet(sheet):
            read_settings(sheet, NumberParser(detect_decimal_mark(sheet)), settings, locations, log)
        else:
            sheets.append(sheet)
    is_method_missing = bool(sources) and "method" not in settings
    if is_method_missing and method and get_chosen_method(flags) is None:
        flags["method"] = method
    # Before the rows are read, since their hold-down values are judged against the method.
    apply_options(flags, settings, locations, log, overrides_method=is_method_missing)
    drawing_set, given_keys = None, set(settings)
    if any(sheet.passages for sheet in sheets):
        from shearcheck.readers.criteria.reader import apply_criteria, read_criteria

        drawing_set = read_criteria(sheets)
        sheets += apply_criteria(drawing_set, settings)
    if sheets:
        from shearcheck.readers.elements.questions import CHECKED_CRITERIA, ask_to_confirm_criteria
        from shearcheck.readers.elements.store import Store
        from shearcheck.readers.schedule_reader import ScheduleReader
        from shearcheck.readers.tables.visible_cells import is_empty_file

        vocabulary = _build_vocabulary(tomls, log)
        files = [(name, content) for name, content in files if not any(map(is_settings_sheet, content))]
        empty_names = [name for name, content in files if is_empty_file(content, vocabulary, log)]
        sheets += (Sheet(name, strays=[(_get_file_name(name), _EMPTY_FILE)]) for name in empty_names)
        reader = ScheduleReader(Store(data, locations, log), settings, vocabulary, log)
        if drawing_set:
            applied_keys = [key for key in CHECKED_CRITERIA if key in settings.keys() - given_keys]
            reader.sheet_issues += ask_to_confirm_criteria(drawing_set, applied_keys, sheets, log)
        reader.read(sheets, decimal)
        # A refusal has no questions, and an empty file may be its cause.
        log.problems += [Problem(name, _EMPTY_FILE) for name in empty_names if log.problems and len(sources) > 1]
    if log.problems:
        raise InputError(log.problems)
    return locations, log.get_readings(), drawing_set


def read_project(
    sources: Sequence[Source],
    given: Mapping[str, Any] | None,
    options: Mapping[str, Any],
    rule_sets: Sequence[RuleSet],
    open_overlay: Callable[[str], RuleSet],
    decimal: str | None = None,
    fallbacks: Mapping[str, str | None] | None = None,
    in_given: Locator | None = None,
) -> Project:
    """Return the project that `sources` and the mapping `given` describe. Raise InputError if it is invalid.

    `open_overlay` is called with each overlay directory that the project names. `in_given` locates the keys of `given`.
    `options` override the files' settings, and `fallbacks` fill those that schedules omit. Neither replaces the method
    that the files state, which for a project file defaults to ASD.
    """
    tomls = list(_parse_toml_files(sources))
    base = _select_project_file(tomls, sources[0].name if sources else "project", given)
    vocabulary_files = [toml for toml in tomls if toml.is_vocabulary_only and (toml is not base or not toml.data)]
    tomls += [base] if base not in tomls else []
    # The report records each answer where it is used, so the answer and vocabulary tables are not embedded.
    data = {key: value for key, value in base.data.items() if key not in _VOCABULARY_KEYS}
    locations: dict[KeyPath, SourceLocation] = {}
    readings: list[Reading] = []
    drawing_set = None
    schedules = [source for source in sources if source.is_schedule]
    if schedules:
        data = {"format": FORMAT} | data
    flags, fallbacks = to_json_value(options), fallbacks or {}
    if schedules or options:
        locations, readings, drawing_set = _read_schedules(
            schedules, data, tomls, flags, decimal, fallbacks.get("method")
        )
    for toml in (toml for toml in vocabulary_files if not (schedules and toml.data.keys() - {"format"})):
        remark = "It has no project, and no answers or vocabulary that a schedule could use."
        readings.append(Reading(SourceLocation(toml.name), "(the whole file)", "", remark))
    settings = data["project"] if isinstance(data.get("project"), dict) else {}
    for key, value in fallbacks.items():
        if schedules and value and key not in settings:
            settings[key] = flags[key] = value
    defaults = [key for key in DEFAULTS if key in settings]
    filled = spread_defaults(data)

    def find_location(path: KeyPath) -> SourceLocation:
        path = ("project", path[-1]) if path in filled else path
        matches = (locations[path[:size]] for size in range(len(path), 1, -1) if path[:size] in locations)
        return next(matches, None) or SourceLocation((in_given or base.locate)(path))

    for key in (key for key in defaults if all(path[-1] != key for path in filled)):
        if schedules:
            readings.append(Reading(find_location(("project", key)), key, "not needed", "The schedule gives its own."))
        else:
            readings.append(Reading(find_location(("project", key)), key, "", f"No {DEFAULTS[key]} leaves this out."))
    overlays = settings.get("overlays")
    directories = [item for item in overlays if isinstance(item, str)] if isinstance(overlays, list) else []
    user_rule_sets = list(
        {(s.id, s.hash): s for s in [*map(open_overlay, directories[: limits.PARTS]), *rule_sets]}.values()
    )
    for kind in ("question", "conflict") if schedules else ():
        _strip_entry_directories(data.get(kind), sources)
    project = build_project(data, lambda path: str(find_location(path)), declared_inputs(user_rule_sets))
    project.rule_sets, project.flags, project.places = user_rule_sets, flags, locations
    project.drawing_set = drawing_set
    project.readings = [
        reading._replace(place=replace(reading.place, source=_strip_directories(reading.place.source, sources)))
        for reading in readings
    ]
    for number, source in enumerate(sources, 1):
        name, digest = _get_file_name(source.name), source.digest or hashlib.sha256(source.content).hexdigest()
        # Files in different directories can have the same name.
        project.files[name if project.files.get(name, digest) == digest else f"({number}) {name}"] = digest
    return project


@lru_cache(maxsize=64)
def _get_file_name(path: str) -> str:
    return PurePath(path).name


def _strip_entry_directories(entries: object, sources: Sequence[Source]) -> None:
    """Leave only the file names of `sources` in the questions or conflicts `entries`, and in their parts."""
    for entry in (entry for entry in entries if isinstance(entry, dict)) if isinstance(entries, list) else ():
        entry |= {
            key: _strip_directories(entry[key], sources) for key in ("place", "ask") if isinstance(entry.get(key), str)
        }
        _strip_entry_directories(entry.get("excerpts") or entry.get("statements"), sources)


def _strip_directories(text: str, sources: Sequence[Source]) -> str:
    """Return `text` with the path of each source replaced by its file name, so that reports are reproducible."""
    for source in sources:
        text = text.replace(source.name, _get_file_name(source.name))
    return text
