"""Assign element ids, and index rows by mark."""

from collections import Counter
from collections.abc import Collection, Sequence

from shearcheck.readers.cells.keys import normalize_mark
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row


def index_by_mark(rows: Sequence[Row], keys: Sequence[str], log: ReadingLog) -> dict[str, Row]:
    """Return `rows` by normalized mark and by each of `keys`. Differing rows with one mark raise a question."""
    index: dict[str, Row] = {}
    for row in rows:
        if (
            row.mark
            and (first := index.setdefault(normalize_mark(row.mark), row)) is not row
            and first.choices != row.choices
        ):
            first.issues.append(row.add_issue(log, "id", f"{first.location} has this mark too. Which holds?"))
        for key in (key for key in keys if key in row.keys):
            index.setdefault(normalize_mark(row.keys[key]), row)
    return index


def is_sheathed(row: Row) -> bool:
    """Return whether a wall's `row` gives its sheathing directly."""
    has_column = row.locations_by_key.keys() & {"sheathing", "description"} and "type_mark" not in row.keys
    return bool(row.keys.keys() & {"sheathing", "is_wood_panel"} or has_column)


class Names:
    """Allocator of unique element ids. `project_ids` are the ids in the project file."""

    def __init__(self, given: Collection[str]) -> None:
        self.project_ids, self.taken = given, set(given)
        self.ids: dict[Row, str] = {}

    def get_id(self, row: Row, preferred: str = "") -> str:
        if row not in self.ids:
            name = base = (preferred or row.mark or row.location.format_cell().rpartition(", ")[2].capitalize())[:80]
            count = 1
            while name in self.taken:
                name = f"{base} ({(count := count + 1)})"
            self.taken.add(name)
            self.ids[row] = name
        return self.ids[row]

    def name_walls(self, rows: Sequence[Row], types: Collection[str]) -> None:
        """Assign ids to `rows`, qualifying any mark that is repeated or is one of `types`."""
        counts, seen = Counter(normalize_mark(row.mark) for row in rows), Counter[str]()
        for row in rows:
            mark, keys = normalize_mark(row.mark), row.keys
            if "type_mark" not in keys and not is_sheathed(row) and mark in types:
                row.update({"type_mark": row.mark})
            seen[mark] += 1
            qualifier = ", ".join(
                str(keys[key]) for key in ("line", "alias", "story") if keys.get(key, row.mark) != row.mark
            )
            is_shared = mark and (counts[mark] > 1 or normalize_mark(keys.get("type_mark", "")) == mark)
            self.get_id(
                row,
                "" if not is_shared else f"{row.mark} at {qualifier}" if qualifier else f"{row.mark} wall {seen[mark]}",
            )
