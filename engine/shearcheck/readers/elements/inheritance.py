"""Copy a type's keys to a wall, except those that the wall overrides."""

from collections.abc import Iterator, Mapping

from shearcheck.errors import excerpt, suggest
from shearcheck.model.assembly import Assembly
from shearcheck.model.fastener import parse_fastener
from shearcheck.readers.cells.fasteners import NAIL_KEYS
from shearcheck.readers.cells.hold_downs import FASTENERS
from shearcheck.readers.cells.keys import (
    AT_BASE,
    AT_TOP,
    HARDWARE,
    MAKERS_ANCHOR,
    POST,
    SILL_SIZE,
    SOLE_SIZE,
    STANDS_ON,
    Keys,
    merge_keys,
    normalize_mark,
)
from shearcheck.readers.elements.store import Store
from shearcheck.readers.notes.binding import NoteBinder
from shearcheck.readers.tables.columns import UNCHECKED
from shearcheck.readers.tables.rows import Row

# A wall that gives one key of a group takes none of its type's.
_GROUPS = (("nail_size", "nail_diameter"), ("any_spacing", "edge_spacing"), ("species", "specific_gravity"))
_ASSEMBLY_TOPICS = frozenset(("sheathing", "field-nailing", "edge-framing"))


def _convert_assembly_to_keys(assembly: object) -> Keys:
    """Return a project file's `assembly` as row keys."""
    table = assembly if isinstance(assembly, dict) else {}
    keys = {key: value for key, value in table.items() if key in Assembly.model_fields}
    try:
        nail = parse_fastener(str(keys.get("fastener")))
    except ValueError:
        return keys
    return keys | {"nail_size": nail.size} | ({"nail_type": nail.type} if nail.type else {})


def _iter_excluded_prefixes(row: Row, inherited: Keys) -> Iterator[str]:
    """Yield the prefixes of the keys in `inherited` that `row` overrides or must not inherit."""
    keys = row.keys
    yield from ("claim", "sheet", "alias")
    if any(
        normalize_mark(keys.get(key)) != normalize_mark(inherited.get(key))
        for key in ("holddown", "holddown_capacity")
        if key in row.locations_by_key
    ):
        yield "holddown"
    if any(key.startswith(("left_holddown", "right_holddown", "holddown_pair")) for key in row.locations_by_key):
        yield "holddown"
    if any(key.startswith("inner_holddown") for key in row.locations_by_key):
        yield "inner_holddown"
    if "end posts" in row.locations_by_key or "holddown_post" in keys or "end_post.size" in keys:
        yield from (POST, "holddown_post", "end_post.size")
    if "shear clips" in row.locations_by_key:
        yield AT_TOP
    base_keys = {key for key in keys if "plate" in key or key in (HARDWARE, AT_BASE, STANDS_ON, SOLE_SIZE)}
    if "anchorage" in row.locations_by_key and not (base_keys and base_keys <= {SILL_SIZE, SOLE_SIZE, STANDS_ON}):
        yield from ("sill_plate.bolt", "sill_plate.spacing", "sole_plate.", HARDWARE, MAKERS_ANCHOR, AT_BASE)
    for group in (group for group in _GROUPS if not keys.keys().isdisjoint(group)):
        yield from NAIL_KEYS if "nail_size" in group else group


def inherit_from_type(row: Row, types: Mapping[str, Row], store: Store, binder: NoteBinder) -> None:
    mark, log = row.keys["type_mark"], store.log
    if type_row := types.get(normalize_mark(mark)):
        inherited = type_row.choices
        row.is_broken |= type_row.is_broken
    elif name := store.names["assembly"].get(normalize_mark(mark)):
        inherited = [_convert_assembly_to_keys(store.get_table("assembly")[name]) | {"assembly": name}]
    else:
        hint = suggest(mark, [other.mark for other in types.values()])
        row.add_issue(log, "type_mark", f"There is no wall type {excerpt(mark)}. {hint}", breaks=True)
        return
    if row.keys.get("sides") == 1 and (inherited[0].get("sides") == 2 or "opposite_face" in inherited[0]):
        prompt = f"Type {excerpt(mark)} is sheathed on both sides. Which holds?"
        row.add_issue(log, "sides", prompt, ("sheathing",), undecided=True)
    excluded = tuple(_iter_excluded_prefixes(row, inherited[0]))
    type_choices = [{key: value for key, value in keys.items() if not key.startswith(excluded)} for keys in inherited]
    row.choices = [merge_keys(keys, wall_keys) for keys in type_choices for wall_keys in row.choices]
    binder.apply(row, {normalize_mark(row.mark)} - {normalize_mark(mark)}, is_row_only=bool(type_row))
    # A wall with issues needs a separate assembly, so that they do not mark its type's.
    if any(_ASSEMBLY_TOPICS.intersection(issue.affects) for issue in row.issues):
        row.update({"assembly": ""})
    if type_row:
        row.unchecked |= {
            part: None
            for part in type_row.unchecked
            if part in (*UNCHECKED, FASTENERS) and part not in row.locations_by_key
        }
        row.locations_by_key, row.texts = type_row.locations_by_key | row.locations_by_key, type_row.texts | row.texts
        row.issues += (issue for issue in type_row.issues if set(issue.affects) != {"stated-capacity"})
