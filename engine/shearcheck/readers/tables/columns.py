"""A column of a table: its role, and what its heading says of its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from shearcheck.locations import SourceLocation
from shearcheck.readers.cells.construction import Context, get_spacing_labels, read_construction
from shearcheck.readers.cells.keys import Keys, ParseError
from shearcheck.readers.cells.shears import Slot, get_loads
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, parse_kinds, split_tokens
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.reading_log import ParseIssue
from shearcheck.readers.tables.headings import Heading
from shearcheck.units.registry import MEASURES


class TableKind(StrEnum):
    WALL_TYPE = "wall_type"
    WALL = "wall"
    DIAPHRAGM = "diaphragm"
    HOLD_DOWN = "hold_down"
    # Footings, headers, a fastening table and the like. Its rows are not read.
    OTHER = "other"


class Role(StrEnum):
    """The roles whose cells have a grammar of their own. Any other role names the key that its cells give."""

    UNKNOWN = ""
    ID = "id"
    SHEATHING = "sheathing"
    DESCRIPTION = "description"
    NAILING = "nailing"
    SIDES = "sides"
    BLOCKED = "blocked"
    EDGE_FRAMING = "edge_framing"
    STUDS = "studs"
    JOINTS_OFFSET = "joints_offset"
    SHEAR = "shear"
    ANCHORAGE = "anchorage"
    SHEAR_CLIPS = "shear clips"
    END_POSTS = "end posts"
    HOLD_DOWN = "holddown"
    HOLD_DOWN_CAPACITY = "holddown_capacity"
    MODEL = "model"
    ROD = "rod"
    REMARKS = "remarks"
    ASIDE = "aside"


# The roles without which a row describes no wall.
ESSENTIAL = (Role.SHEATHING, Role.DESCRIPTION, Role.NAILING)
CONSTRUCTION = (*ESSENTIAL, Role.SIDES, Role.BLOCKED, Role.EDGE_FRAMING, Role.STUDS, Role.JOINTS_OFFSET)
GEOMETRY = ("length", "segments", "dimensions", "height", "openings", "opening_width", "opening_height", "opening_sill")
# In a schedule of types, a height or a length bounds the walls of each type.
LIMITS = {"greatest_height": "height", "least_length": "length"}
# Where a wall can have a hold-down of its own kind. The role and the key are as in `left_holddown_capacity`.
POSTS = ("left", "right", "inner")
AT_POSTS = tuple(f"{post}_{key}" for post in POSTS for key in ("holddown", "holddown_capacity"))
UNCHECKED = (Role.SHEAR_CLIPS, Role.END_POSTS)
# A cell of these roles that is not understood is listed as not checked, and is no question.
OPTIONAL = (*UNCHECKED, Role.ASIDE, Role.ROD)
_QUALIFIERS = parse_kinds(
    "penny dia frac by lumber species faces material panel nailtype galvanized gauge staple screw numbered"
)


@dataclass(eq=False)
class Column:
    """`heading_keys` is what the heading says of its cells, for each choice that it covers: `5/8" A.B. SPACING`."""

    index: int
    text: str
    location: SourceLocation
    heading: Heading
    role: str
    heading_keys: list[Keys] = field(default_factory=lambda: [{}])
    slots: list[Slot] = field(default_factory=list)
    issue: ParseIssue | None = None
    is_back: bool = False
    # Whether its staples are an alternative to the nails of other columns.
    is_alternative: bool = False
    table_kind: TableKind = TableKind.OTHER

    @property
    def is_of_hold_downs(self) -> bool:
        return self.table_kind == TableKind.HOLD_DOWN

    @property
    def context(self) -> Context:
        # The INTERIOR of a back face is no field.
        tokens = [token for token in self.heading.tokens if not (self.is_back and token.kind == "interior")]
        return Context(self.role, self.heading.unit, get_spacing_labels(tokens))


def get_slots(heading: Heading, kind: str) -> list[Slot]:
    """Return a slot for each figure that a cell under `heading` holds, in a table of `kind`."""
    tokens, is_total = heading.tokens, MEASURES.get(heading.unit) == "force"

    def is_rating(part: Sequence[Token]) -> bool:
        levels = {token.value for token in filter_kinds(part, "level")}
        return (
            bool(filter_kinds(part, "capacity", "allowable"))
            or "nominal" in levels
            or ("factored" in part[0].text.lower() and not is_total)
        )

    halves = split_tokens(tokens, "slash")
    demand = (
        "unit_shear"
        if kind == "wall"
        and (
            MEASURES.get(heading.unit) == "force per length"
            or "unit" in " ".join(t.text for t in tokens).lower().split()
        )
        else "force"
    )
    if (
        len(halves) == 2
        and is_rating(halves[0]) != is_rating(halves[1])
        and all(filter_kinds(half, "shear", "demand", "force", "capacity", "allowable") for half in halves)
    ):
        whats = ["capacity" if is_rating(half) else demand for half in halves]
    else:
        is_demand = is_total or any(token.kind == "demand" and token.text.lower() != "stated" for token in tokens)
        whats = ["capacity" if (tokens and is_rating(tokens)) or (kind == "wall_type" and not is_demand) else demand]
    levels = list(dict.fromkeys(token.value for token in filter_kinds(tokens, "level")))
    levels = levels or ["allowable"] * bool(filter_kinds(tokens, "allowable"))
    loads = get_loads(tokens)
    return [
        Slot(what, load, level if what == "capacity" or len(whats) == 1 else "")
        for what in whats
        for level in levels or [""]
        for load in loads or [""]
    ]


def _parse_givens(column: Column) -> list[Keys]:
    """Return the construction that the heading states for all its cells, once for each choice."""
    heading = column.heading
    has_size = heading.has("dia") or TokenSequence(heading.tokens).has("num (long|by)? gauge|gauge staple? by num")
    kinds = ("or", "gravity", "means", *(("num", "slash", "long") if has_size or heading.has("species") else ()))
    tokens = filter_kinds(heading.tokens, *_QUALIFIERS, *kinds) if heading.has(*_QUALIFIERS) else []
    tokens += filter_kinds(heading.tokens, "blocked", "unblocked") if column.role != Role.BLOCKED else []
    if TokenSequence(heading.tokens).has("penny .* or .* (staple|gauge)|nail (or|slash) staple"):
        tokens = []  # Each cell says which it is.
    givens = read_construction(tokens, Context(column.role * (column.role == Role.EDGE_FRAMING))) if tokens else [{}]
    phrase = TokenSequence(heading.tokens, ("plain", "comparison"))
    stud_spacings = phrase.matches("(stud|framing) (spacing|at)* num|num oc (stud|framing)?")
    for match in stud_spacings:
        givens = [keys | {"framing_spacing": filter_kinds(match, "num")[0].size()} for keys in givens]
    if heading.has("num") and not stud_spacings and not has_size:
        raise ParseError("What does the number in this heading stand for?")
    return givens


def apply_heading(column: Column, kind: TableKind, *, has_outer_twin: bool) -> None:
    """Set the `slots`, `givens` and `is_back` of `column`. `has_outer_twin`: an EXTERIOR column has the same role."""
    heading, role = column.heading, column.role
    if role == Role.SHEAR:
        column.slots = get_slots(heading, kind)
    elif role == Role.HOLD_DOWN_CAPACITY:
        levels = [token.value for token in filter_kinds(heading.tokens, "level")]
        levels += ["factored"] * bool(re.search("(?i)design strength", column.text) and not heading.has("allowable"))
        given = {"holddown_level": next(iter(levels), ""), "holddown_load": " ".join(get_loads(heading.tokens))}
        given["holddown_species"] = " ".join(token.value for token in filter_kinds(heading.tokens, "species"))
        column.heading_keys = [{key: value for key, value in given.items() if value}]
    elif role == "tension" and kind == TableKind.WALL:
        column.slots = [Slot("tension", load) for load in get_loads(heading.tokens) or [""]]
    is_inner = heading.has("interior") and not heading.has("exterior") and has_outer_twin
    column.is_back = role in CONSTRUCTION and (heading.has("back") or is_inner)
    if role in (*CONSTRUCTION, Role.SHEAR):
        column.heading_keys = _parse_givens(column)
