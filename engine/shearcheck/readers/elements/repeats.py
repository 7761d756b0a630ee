"""Merge the rows that several tables give for one mark."""

from collections.abc import Sequence

from shearcheck.readers.cells.fasteners import NAIL_KEYS
from shearcheck.readers.cells.keys import LABEL, Keys, describe_key, format_value, is_same_value, normalize_mark
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row

_IDENTITY_KEYS = ("id", "sheet", "alias", LABEL)


def _find_difference(a: Keys, b: Keys) -> str | None:
    return next(
        (key for key in a if key in b and key not in _IDENTITY_KEYS and not is_same_value(a[key], b[key])), None
    )


def _is_unreadable(row: Row) -> bool:
    return row.is_broken or any(issue.undecided for issue in row.issues)


def _merge_row(first: Row, repeat: Row, log: ReadingLog) -> bool:
    """Merge `repeat` into `first`, as further choices where they differ. Return False if both must be kept."""
    for row, other in ((first, repeat), (repeat, first)):
        # If one sheathing cell gives the number of faces, the other's silence means one face.
        if (
            "sides" in other.keys
            and other.locations_by_key.get("sides") == other.locations_by_key.get("sheathing")
            and "sheathing" in row.locations_by_key
        ):
            row.choices = [{"sides": 1} | keys for keys in row.choices]
    pairs = [(a, b) for a in first.choices for b in repeat.choices if not _find_difference(a, b)]
    if not pairs and first.kind == "hold_down":
        return False  # A strap schedule and a hold-down schedule may number their rows alike.
    choices = [b | a for a, b in pairs]
    for index, (row, other) in enumerate(((first, repeat), (repeat, first))):
        defaults = {key: value for key, value in other.keys.items() if key not in (*NAIL_KEYS, LABEL)}
        unmatched = (keys for keys in row.choices if not any(keys is pair[index] for pair in pairs))
        choices += (defaults | keys for keys in unmatched)
    if not pairs and (key := _find_difference(first.keys, repeat.keys)):
        statements = [
            (row.locations_by_key.get(key, row.location), format_value(row.keys[key])) for row in (first, repeat)
        ]
        first.issues.append(log.add_conflict(describe_key(key), statements, ("sheathing",)))
    first.choices, first.locations_by_key, first.texts = (
        choices,
        repeat.locations_by_key | first.locations_by_key,
        repeat.texts | first.texts,
    )
    first.issues += repeat.issues
    first.unchecked |= repeat.unchecked
    return True


def merge_repeats(rows: Sequence[Row], log: ReadingLog) -> list[Row]:
    """Return `rows` with each mark of several tables merged into one row. Notes must already be applied."""
    firsts: dict[str, Row] = {}
    merged = set()
    for row in sorted((row for row in rows if row.mark and "span" not in row.locations_by_key), key=_is_unreadable):
        first = firsts.setdefault(normalize_mark(row.mark), row)
        if first.table is row.table:
            continue
        if _is_unreadable(first):
            first.issues += row.issues
        elif _is_unreadable(row):
            first.add_issue(log, "id", f"{row.location} repeats this mark, and could not be read. Does it differ?")
        elif not _merge_row(first, row, log):
            continue
        merged.add(row)
    return [row for row in rows if row not in merged]
