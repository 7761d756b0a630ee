"""Which rows have the parts that a note speaks of."""

from collections.abc import Iterable

from shearcheck.model.assembly import PANELS
from shearcheck.readers.cells.fasteners import BOARDS
from shearcheck.readers.cells.keys import AT_BASE, AT_TOP, POST, Keys
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.notes.hardware import CLIPS, NAILS, POSTS, SCREWS, STRAPS
from shearcheck.readers.tables.rows import Row

TOPIC_OF = {CLIPS: "anchorage", SCREWS: "anchorage", NAILS: "anchorage", POSTS: "hold-down", STRAPS: "hold-down"}


def is_board(keys: Keys) -> bool:
    return str(keys.get("sheathing")).startswith(BOARDS)


def is_wood_panel(keys: Keys) -> bool:
    return keys.get("sheathing", "wsp" if keys.get("is_wood_panel") else None) in PANELS


def names_straps(rows: Iterable[Row]) -> bool:
    """Return whether any of `rows` names a strap. All are searched, as a wall may name its strap by a mark."""
    named = (
        f"{key} {value}".replace("_", " ")
        for row in rows
        for key, value in row.keys.items()
        if "holddown" in key or "strap" in key
    )
    return any(load_vocabulary().has_hint(name, "strap") for name in named)


def get_parts(row: Row, *, has_straps: bool = False) -> set[str]:
    """Return the parts of `row` that a check reads."""
    keys = {key for choice in row.choices for key in choice}
    is_tied = any("holddown" in key or key.startswith(("strap", "end_post", POST)) for key in keys)
    presence = {
        CLIPS: bool(keys & {AT_TOP, AT_BASE}),
        SCREWS: AT_BASE in keys,
        NAILS: bool(keys & {"sole_plate.fastener", AT_BASE}) or "fastener" in row.keys.get(AT_TOP, ()),
        POSTS: is_tied,
        STRAPS: is_tied and has_straps,
    }
    return {part for part, is_there in presence.items() if is_there}
