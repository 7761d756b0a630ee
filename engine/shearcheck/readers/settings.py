"""Parse project settings from a settings sheet or from options."""

import re
from collections.abc import Mapping
from typing import Any

from shearcheck.errors import Problem, excerpt, suggest
from shearcheck.locations import SourceLocation
from shearcheck.model.assembly import Assembly
from shearcheck.model.defaults import DEFAULTS
from shearcheck.model.fields import SPECIES
from shearcheck.model.project import Reading
from shearcheck.model.settings import METHODS, Settings
from shearcheck.model.wall import Wall
from shearcheck.places import KeyPath
from shearcheck.readers.cells.figures import NumberParser
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.spreadsheets.grid import Sheet, get_cell, is_blank

_ALIASES = {
    "sdc": "seismic_design_category",
    "project": "name",
    "project_name": "name",
    "job_number": "job",
    "job_no": "job",
    "design_method": "method",
    "stud_spacing": "framing_spacing",
    "holddown_inset": "hold_down_inset",
}


def _get_field(key: str) -> Any:
    return next((model.model_fields[key] for model in (Settings, Assembly, Wall) if key in model.model_fields), None)


def get_setting_key(text: str) -> str:
    key = "_".join(re.findall(r"[a-z0-9]+", re.sub(r"\(.*\)", "", text.lower())))
    return _ALIASES.get(key, key)


def _parse_species(text: str) -> str:
    """Return the species code for `text`, such as DF-L for `Doug fir #2`, or `text` if it is not recognized."""
    if text in SPECIES.choices:
        return text
    from shearcheck.readers.lexer.tokenizer import tokenize
    from shearcheck.readers.lexer.vocabulary import load_vocabulary

    tokens = [token for token in tokenize(text[:100], load_vocabulary()) if token.kind != "numbered"]
    return tokens[0].value if len(tokens) == 1 and tokens[0].kind == "species" and tokens[0].value != "other" else text


def parse_setting(key: str, text: str, number_parser: NumberParser, unit: str = "") -> Any:
    """Return the project file's value for setting `key` typed as `text`. `unit` applies to a bare number."""
    known_keys = [*Settings.model_fields, *DEFAULTS]
    if key not in known_keys:
        raise ValueError(f"{excerpt(key)} is not a setting. {suggest(key, known_keys)}")
    if key == "overlays":
        return [directory.strip() for directory in text.split(";")]
    return _parse_species(text) if key == "species" else number_parser.field(text, unit, _get_field(key))


def _find_columns(sheet: Sheet) -> tuple[int, int]:
    """Return the indexes of the Setting and Value columns, or else of the first two columns in use."""
    for row in sheet.rows[:40]:
        keys = [get_setting_key(cell.text) for cell in row]
        if "setting" in keys and "value" in keys:
            return keys.index("setting"), keys.index("value")
    first = min((index for row in sheet.rows for index, cell in enumerate(row) if cell.text), default=0)
    return first, first + 1


def is_settings_sheet(sheet: Sheet) -> bool:
    column = _find_columns(sheet)[0]
    names = {get_setting_key(get_cell(row, column).text) for row in sheet.rows[:40]}
    has_settings = (
        not names.isdisjoint(("force_level", "seismic_design_category"))
        and all(len([cell for cell in row if cell.text]) < 4 for row in sheet.rows[:40])
        and names.isdisjoint(("wall", "mark", "type"))
    )
    return has_settings or sheet.title.strip().lower() == "settings"


def read_settings(
    sheet: Sheet,
    number_parser: NumberParser,
    settings: dict[str, Any],
    locations: dict[KeyPath, SourceLocation],
    log: ReadingLog,
) -> None:
    """Add the name and value in each row of `sheet` to `settings`, and its location to `locations`."""
    from shearcheck.readers.tables.headings import split_unit

    name_column, value_column = _find_columns(sheet)
    for index, row in enumerate(sheet.rows):
        name, cell = get_cell(row, name_column).text, get_cell(row, value_column)
        key, location, text = get_setting_key(name), sheet.locate(index, value_column), " ".join(cell.text.split())
        if cell.struck_text:
            log.add_unread(location, cell.struck_text, "It is struck out.")
        if is_blank(text) or get_setting_key(text) == "value" or cell.position == get_cell(row, name_column).position:
            continue
        try:
            if key != "date" and cell.error:
                raise ValueError(cell.error)
            if sheet.is_hidden or index in sheet.hidden_rows or value_column in sheet.hidden_columns:
                raise ValueError("This setting is hidden. Show it, or delete it")
            value = parse_setting(
                key, text, NumberParser("point") if cell.is_number else number_parser, split_unit(name)[1]
            )
            if settings.setdefault(key, value) != value:
                raise ValueError(f"{key} is also set to {excerpt(settings[key])}. Set it once")
        except ValueError as error:
            log.problems.append(Problem(str(location), str(error)))
            continue
        locations["project", key] = location
        log.readings.append(Reading(location, text, f"{key.replace('_', ' ')} = {value}"))


def apply_options(
    options: Mapping[str, Any],
    settings: dict[str, Any],
    locations: dict[KeyPath, SourceLocation],
    log: ReadingLog,
    *,
    overrides_method: bool,
) -> None:
    """Override `settings` with `options`, and record their locations in `locations`.

    The files' method defines what their values mean, so a method option applies only if `overrides_method`.
    """
    for name, value in options.items():
        key, location = get_setting_key(name), SourceLocation(f"setting {name}")
        try:
            if key == "method":
                method = METHODS.read(value)
                if not overrides_method:
                    continue
                settings[key] = method
            else:
                settings[key] = parse_setting(key, value, NumberParser("point")) if isinstance(value, str) else value
        except ValueError as error:
            log.problems.append(Problem(str(location), str(error)))
        locations["project", key] = location


def get_chosen_method(options: Mapping[str, Any]) -> str | None:
    """Return the last value in `options` whose key is an alias of `method`, or None."""
    return next((str(value) for name, value in reversed([*options.items()]) if get_setting_key(name) == "method"), None)
