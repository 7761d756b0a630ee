"""Read the rows of a table. A cell that cannot be read costs its own row a question, and nothing more."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from shearcheck.errors import excerpt
from shearcheck.locations import SourceLocation
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.anchorage import get_base_part
from shearcheck.readers.cells.fasteners import NAIL_KEYS
from shearcheck.readers.cells.figures import NumberParser
from shearcheck.readers.cells.hold_downs import FASTENERS
from shearcheck.readers.cells.keys import (
    AT_BASE,
    AT_TOP,
    HARDWARE,
    LABEL,
    MAKERS_ANCHOR,
    POST,
    SILL_SIZE,
    Keys,
    ParseError,
    find_conflict,
    format_value,
    get_magnitude,
    merge_keys,
    normalize_mark,
)
from shearcheck.readers.lexer.tokenizer import AMENDED
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ALL_TOPICS, ParseIssue, ReadingLog, describe_keys, to_single_line
from shearcheck.readers.spreadsheets.grid import Cell, get_cell, get_filled_cells, is_blank
from shearcheck.readers.tables.cell_reader import make_conflict_error, read_cell
from shearcheck.readers.tables.cell_text import POINTER, ParsedCell, split_footnotes
from shearcheck.readers.tables.columns import (
    AT_POSTS,
    CONSTRUCTION,
    ESSENTIAL,
    GEOMETRY,
    LIMITS,
    OPTIONAL,
    UNCHECKED,
    Column,
    Role,
    TableKind,
)
from shearcheck.readers.tables.definitions import SAME_AS
from shearcheck.readers.tables.detection import Record, Table, join_cells
from shearcheck.readers.tables.headings import KEY
from shearcheck.units.parse import tidy

MAX_CHOICES = 24
_BY_HEADING = "by_heading"
_DITTO = re.compile(r'"+|〃|-?do\.?-?|ditto|same(?: as above)?|↓|-?"-?|,,', re.IGNORECASE)
_UNUSED = re.compile(r"\W*(?:not used|unused|reserved|deleted|omitted|n/?a)\W*", re.IGNORECASE)
_AFFECTS: dict[str, tuple[str, ...]] = dict.fromkeys(("edge_framing", "joints_offset"), ("edge-framing",))
_AFFECTS |= dict.fromkeys(
    ("holddown", "holddown_capacity", "holddown_deflection", "hold_down_inset", "dead_load", "above", "tension", "rod"),
    ("hold-down",),
)
_AFFECTS |= dict.fromkeys(
    (*GEOMETRY, *LIMITS, "method", "depth", "case", f"{KEY}span", f"{KEY}support"), ("geometry",)
) | {"load": ("forces",)}
_AFFECTS |= dict.fromkeys((*AT_POSTS, "holddown_pair", "story_height", "floor_depth", "end"), ("hold-down",))
_AFFECTS |= dict.fromkeys(("holddown_anchor_capacity", FASTENERS), ("hold-down",))
_AFFECTS |= {f"{KEY}{key}": ("hold-down",) for key in ("start", "overturning_height", "support_capacity")}
_AFFECTS |= {f"{KEY}{key}": ("other",) for key in ("sheds_shear", "collector.capacity", "collector.length")}
_AFFECTS |= dict.fromkeys(("story", "line", "story_and_line", "runs", f"{KEY}wind_uplift"), ("hold-down", "anchorage"))
_AFFECTS |= dict.fromkeys(("anchorage", f"{KEY}uplift_capacity"), ("anchorage",))
_NAIL_SPACINGS = ("any_spacing", "edge_spacing", "field_spacing", "boundary_spacing")
type _ParsedCell = tuple[Column, SourceLocation, list[Keys]]
# Without these a row describes nothing that could be checked.
_REQUIRED_TOPICS = ("geometry", "forces")


def is_ditto(text: str) -> bool:
    return len(text) < 16 and bool(_DITTO.fullmatch(tidy(text)))


def _nail_differs(above: Cell | None, beside: Cell) -> bool:
    nails = [re.match(r"(?i)(\d+) ?(d|ga)", cell.text) for cell in (above, beside) if cell]
    return len({(nail[1], nail[2].lower()) for nail in nails if nail}) > 1


@dataclass(eq=False)
class Row:
    """`choices` holds all its keys, once for each way in which it may be built.

    `locations_by_key` are by key, and `texts` by place.
    `markers` are its footnotes, each with the cell that bears it and what that cell affects."""

    kind: str
    location: SourceLocation
    table: Table
    choices: list[Keys] = field(default_factory=lambda: [{}])
    locations_by_key: dict[str, SourceLocation] = field(default_factory=dict)
    texts: dict[SourceLocation, str] = field(default_factory=dict)
    markers: dict[str, tuple[SourceLocation, Sequence[str]]] = field(default_factory=dict)
    remarks: list[tuple[SourceLocation, str]] = field(default_factory=list)
    location_cells: list[tuple[SourceLocation, str]] = field(default_factory=list)
    section: Cell | None = None
    issues: list[ParseIssue] = field(default_factory=list)
    unchecked: dict[str, None] = field(default_factory=dict)
    # A type's parts that are checked only on a wall, by their keys there.
    wall_only_parts: dict[str, str] = field(default_factory=dict)
    is_broken: bool = False
    # The type that this one is the same as, but for its own keys.
    base_mark: str = ""
    # The normalized marks of the types that it was copied from, whose notes apply to it too.
    inherited_marks: frozenset[str] = frozenset()

    @property
    def keys(self) -> Keys:
        return self.choices[0]

    @property
    def mark(self) -> str:
        return str(self.keys.get("id", ""))

    def update(self, keys: Keys) -> None:
        for choice in self.choices:
            choice.update(keys)

    def add_issue(
        self,
        log: ReadingLog,
        key: str,
        question: str,
        affects: Sequence[str] = ALL_TOPICS,
        *,
        breaks: bool = False,
        undecided: bool = False,
    ) -> ParseIssue:
        """A question that only a change to the schedule or the settings can settle."""
        location = self.locations_by_key.get(key, self.location)
        text = self.texts.get(location) or self.mark or "(nothing)"
        self.issues.append(log.add_issue(ParseIssue(location, text, question, affects, undecided or breaks)))
        self.is_broken |= breaks
        return self.issues[-1]

    def add_missing_issue(self, log: ReadingLog, question: str, affects: Sequence[str], *, breaks: bool) -> None:
        """One question for all the rows that lack the same thing."""
        self.issues.append(
            log.add_issue(ParseIssue(self.location, self.mark or "(nothing)", question, affects, True, topic=question))
        )
        self.is_broken |= breaks


def get_affected_topics(column: Column) -> Sequence[str]:
    if column.slots:
        whats = {slot.what for slot in column.slots}
        return (
            ["stated-capacity"] * ("capacity" in whats)
            + ["hold-down"] * ("tension" in whats)
            + ["forces"] * bool(whats & {"force", "unit_shear"})
        )
    if column.role in CONSTRUCTION and column.role not in _AFFECTS:
        return ("sheathing",)
    return _AFFECTS.get(column.role, ALL_TOPICS)


def is_case_choice(key: str, keys: Keys) -> bool:
    """Whether this choice is for one case only, as a column for hem-fir or a bolt spacing for a 3x sill is."""
    return key == SILL_SIZE or (_BY_HEADING in keys and key in ("species", "framing_spacing", "sides", "thickness"))


def _get_case_keys(column: Column) -> Keys:
    """Return the keys of the case that `column`, one of several alternatives, is for."""
    faces = {token.value for token in column.heading.tokens if token.kind == "faces"}
    sides = {"sides": int(*faces)} if column.role == "anchorage" and faces in ({"1"}, {"2"}) else {}
    return {LABEL: column.text, _BY_HEADING: True} | sides


def _find_choice_conflict(a: Keys, b: Keys) -> str | None:
    return find_conflict(a, {key: value for key, value in b.items() if key not in (LABEL, HARDWARE, MAKERS_ANCHOR)})


class RowReader:
    def __init__(
        self,
        table: Table,
        kind: str,
        columns: list[Column],
        figures: NumberParser,
        vocabulary: Vocabulary,
        log: ReadingLog,
    ) -> None:
        self.table, self.kind, self.figures, self.vocabulary, self.log = table, kind, figures, vocabulary, log
        self.columns = [column for column in columns if column.role != IGNORE]
        self.naming = next(column.index for column in columns if column.role == "id")
        self.meanings: dict[tuple[int, str, bool], tuple[ParsedCell, str]] = {}
        self.previous: dict[int, Cell] = {}
        self.earlier: dict[tuple[str, int], Cell] = {}

    def _continues(self, upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
        """Return whether `lower` has no mark of its own, or only the lower half of a split mark cell."""
        mark = get_cell(lower, self.naming)
        others = [cell for cell in get_filled_cells(lower) if cell != mark]
        is_split = bool(others) and all(cell in upper for cell in others) and bool(re.search("(?i)[#']|plf", mark.text))
        return is_split or not mark.text or mark.position == get_cell(upper, self.naming).position

    def _iter_merged_records(self) -> Iterator[Record]:
        """A type's second line, which has no mark of its own, is part of it."""
        pending: Record | None = None
        for record in self.table.records:
            mark = get_cell(record.cells, self.naming)
            if (
                pending
                and self.kind != "wall"
                and not mark.struck_text
                and self._continues(pending.cells, record.cells)
            ):
                width = range(max(len(pending.cells), len(record.cells)))
                pairs = ((get_cell(pending.cells, i), get_cell(record.cells, i)) for i in width)
                pending = Record(
                    [
                        a
                        if b.text in ("", a.text)
                        else (a if a.text else b)._replace(text=f"{a.text}\n{b.text}".strip(), is_number=False)
                        for a, b in pairs
                    ],
                    pending.section,
                )
                continue
            yield from filter(None, [pending])
            pending = record
        yield from filter(None, [pending])

    def _is_shifted(self, cells: Sequence[Cell]) -> bool:
        assert self.table.header is not None
        width = len(self.table.header.labels)
        if self.table.sheet.delimiter != "," or self.table.is_transposed or len(cells) <= width:
            return False
        return any(a.text.lstrip("-").isdigit() and re.match(r"\d{3}\b", b.text) for a, b in pairwise(cells)) or any(
            cell.text for cell in cells[width:]
        )

    def _is_empty(self, cells: Sequence[Cell]) -> bool:
        """Return whether a row of a schedule of types is a sub-heading, or has a mark and nothing else."""
        mark = get_cell(cells, self.naming)
        has_content = any(
            cell.struck_text or (cell.position != mark.position and not is_blank(cell.text)) for cell in cells
        )
        return not has_content and self.kind != TableKind.HOLD_DOWN

    def rows(self) -> Iterator[Row]:
        sheet = self.table.sheet
        if self.kind == TableKind.OTHER:
            for record in self.table.records:
                text = join_cells(record.cells)
                self.log.add_unread(sheet.locate(text.position[0]), text.text, "Its table is on another subject.")
            return
        for record in self._iter_merged_records():
            cells = get_filled_cells(record.cells)
            first = (
                get_cell(record.cells, self.naming) if get_cell(record.cells, self.naming).text else cells[0]
            ).position
            location = sheet.locate(*first) if self.table.is_transposed else sheet.locate(first[0])
            row = Row(self.kind, location, self.table, section=record.section)
            if (
                len(cells) > 1
                and _UNUSED.fullmatch(cells[1].text)
                and all(is_blank(cell.text) or _UNUSED.fullmatch(cell.text) for cell in cells[2:])
            ):
                self.log.add_reading(location, " ".join(cell.text for cell in cells), "a mark that is not in use")
                continue
            if self.kind != TableKind.WALL and self._is_empty(record.cells):
                self.log.add_unread(
                    location, join_cells(record.cells).text, "The row describes no sheathing or nailing."
                )
                continue
            if self._is_shifted(record.cells):
                row.update({"id": to_single_line(get_cell(record.cells, self.naming).text)[:100]})
                row.add_issue(
                    self.log,
                    "",
                    "The row has more cells than there are headings. Put quotes around any cell with a comma in it.",
                    breaks=True,
                )
            else:
                self._read_cells(row, record.cells)
            yield row

    def _read_cells(self, row: Row, cells: Sequence[Cell]) -> None:
        groups: list[_ParsedCell] = []
        staples: list[_ParsedCell] = []
        for column in self.columns:
            cell = get_cell(cells, column.index)
            match = SAME_AS.fullmatch(to_single_line(cell.text)) if len(cell.text) < 400 else None
            if is_ditto(cell.text) and column.role != "id":
                earlier = self.previous.get(column.index)
                # Under another nail, SAME in the field can only mean the same as at the edges.
                if column.context.labels == ("field",) and _nail_differs(
                    earlier, beside := get_cell(cells, column.index - 1)
                ):
                    earlier = beside
                cell = (
                    cell._replace(text=earlier.text, error=earlier.error, is_number=earlier.is_number)
                    if earlier
                    else cell._replace(error="A ditto mark has nothing above it")
                )
            elif match and column.is_back and re.fullmatch(r"(?i)ext(?:erior)?|outside|front|other", match[1]):
                front = next((c for c in self.columns if c.role == column.role and not c.is_back), column)
                cell = cell._replace(text=get_cell(cells, front.index).text)
            elif match and column.role == Role.DESCRIPTION and self.kind == TableKind.WALL_TYPE:
                row.base_mark, cell = match[1], cell._replace(text=match[2] or "")
            elif match and (other := self.earlier.get((normalize_mark(match[1]), column.index))):
                cell = cell._replace(
                    text=f"{other.text} {AMENDED} {match[2]}" if match[2] else other.text,
                    error=other.error,
                    is_number=other.is_number,
                )
            self.previous[column.index] = cell
            if self.kind != "wall":
                self.earlier[normalize_mark(split_footnotes(get_cell(cells, self.naming).text)[0]), column.index] = cell
            if not cell.text and not cell.struck_text:
                continue
            location = self.table.sheet.locate(*cell.position).with_label(column.text)
            # The role's own place shows that the row spoke of it, even if the cell gave nothing.
            row.locations_by_key.update({} if is_blank(cell.text) else {column.role: location})
            is_shared = [other for other in self.columns if get_cell(cells, other.index).position == cell.position]
            if choices := self._read_cell(row, column, cell, location, is_shared):
                if column.is_alternative:
                    staples.append((column, location, choices))
                    continue
                alternative = next(
                    (group for group in groups if _are_alternatives(group[0], group[2], column, choices)), None
                )
                if alternative and self.kind == "hold_down" and column.role == "holddown_capacity":
                    alternative[2][:] = [_merge_capacities((alternative[0], alternative[2][0]), (column, choices[0]))]
                elif alternative and column.role == Role.END_POSTS:
                    alternative[2][:] = [{POST: f"{alternative[2][0][POST]} OR {choices[0][POST]}"}]
                elif alternative:
                    alternative[2][:] = [_get_case_keys(alternative[0]) | keys for keys in alternative[2]] + [
                        _get_case_keys(column) | keys for keys in choices
                    ]
                else:
                    groups.append((column, location, list(choices)))
        for column, location, choices in sorted(groups, key=lambda group: group[0].role in UNCHECKED):
            self._merge_cell_choices(row, column, location, self._omit_conflicting_parts(row, column, choices))
        self._add_staple_choices(row, staples)
        ends = [is_blank(get_cell(cells, column.index).text) for column in self.columns if column.role == "holddown"]
        if self.kind == "wall" and any(ends) and not all(ends):
            row.add_issue(self.log, "holddown", "Is there a hold-down at each end of the wall?", ("hold-down",))
        for keys in (keys for keys in row.choices if "any_spacing" in keys):
            keys.setdefault("edge_spacing", keys["any_spacing"])
        for keys in row.choices:
            # No other sheathing is made in these thicknesses.
            if "sheathing" not in keys and re.match(r"(?:7/16|1[59]/32|23/32) in", keys.get("thickness", "")):
                keys["is_wood_panel"] = True

    def _add_staple_choices(self, row: Row, cells: Sequence[_ParsedCell]) -> None:
        """Add a second set of choices, in which the staples of `cells` replace the row's nails."""
        if not any(key.endswith("_spacing") for _, _, choices in cells for key in choices[0]):
            return
        nailed = [
            merge_keys(keys, {LABEL: "nails"}) for keys in row.choices if not keys.keys().isdisjoint(_NAIL_SPACINGS)
        ]
        stapled = _omit_keys(row.choices, {*NAIL_KEYS, *_NAIL_SPACINGS, "fastener_lines", "penetration"})
        row.choices = [merge_keys(keys, {LABEL: "staples", "nail_type": "staple"}) for keys in stapled]
        for cell in cells:
            self._merge_cell_choices(row, *cell)
        row.choices = nailed + row.choices

    def _omit_conflicting_parts(self, row: Row, column: Column, choices: list[Keys]) -> list[Keys]:
        """Two columns of posts or clips may add up or be choices. Neither is then checked."""
        if column.role in UNCHECKED:
            is_too_many = len(row.choices) * len(choices) > MAX_CHOICES
            if not is_too_many and not any(_find_choice_conflict(a, b) for a in row.choices for b in choices):
                return choices
            row.unchecked[column.role] = None
            if self.kind == "hold_down":
                self._ask_which_post(row)
            row.choices = _omit_keys(row.choices, choices[0].keys() - {LABEL})
            return [{}]
        if any(AT_BASE in a and AT_BASE in b and a[AT_BASE] != b[AT_BASE] for a in row.choices for b in choices):
            named = (
                get_base_part(keys[AT_BASE], self.vocabulary) for keys in (*row.choices, *choices) if AT_BASE in keys
            )
            hardware = {HARDWARE: ", ".join(dict.fromkeys(named))}
            row.choices = _omit_keys(row.choices, {AT_BASE})
            return [merge_keys(keys, hardware) for keys in _omit_keys(choices, {AT_BASE})]
        return choices

    def _ask_which_post(self, row: Row) -> None:
        question = "More than one column gives the post. Answer to ignore those that are not for these walls."
        for column in (column for column in self.columns if column.role == "end posts"):
            issue = ParseIssue(
                column.location, column.text, question, ("hold-down",), subject="column", answers=[IGNORE]
            )
            row.issues.append(self.log.add_issue(issue))

    def _merge_cell_choices(self, row: Row, column: Column, place: SourceLocation, choices: list[Keys]) -> None:
        agreeing = [merge_keys(a, b) for a in row.choices for b in choices if not _find_choice_conflict(a, b)]
        # A choice that another cell contradicts is not dropped, unless it was only for another case.
        dropped = [
            (_find_choice_conflict(a, choices[0]), a)
            for a in row.choices
            if all(_find_choice_conflict(a, b) for b in choices)
        ]
        dropped += [
            (_find_choice_conflict(row.keys, b), b)
            for b in choices
            if all(_find_choice_conflict(a, b) for a in row.choices)
        ]
        if agreeing and len(agreeing) <= MAX_CHOICES and all(is_case_choice(str(key), keys) for key, keys in dropped):
            row.choices = agreeing
            row.locations_by_key = {key: place for keys in choices for key in keys} | row.locations_by_key
            return
        current_keys, other_keys = next(
            ((a, b) for a in row.choices for b in choices if _find_choice_conflict(a, b)), (row.keys, choices[0])
        )
        key = _find_choice_conflict(current_keys, other_keys)
        question = (
            make_conflict_error(
                key,
                format_value(other_keys[key]),
                format_value(current_keys[key]),
                row.locations_by_key[key].format_cell(),
            ).question
            if key
            else "The row offers too many choices. Which will be built?"
        )
        affects = get_affected_topics(column)
        row.issues.append(self.log.add_issue(ParseIssue(place, row.texts[place], question, affects, True)))
        row.is_broken |= any(topic in _REQUIRED_TOPICS for topic in affects) and len(affects) == 1

    def _read_cell(
        self, row: Row, column: Column, cell: Cell, place: SourceLocation, shared: Sequence[Column]
    ) -> list[Keys] | None:
        log = self.log
        if cell.struck_text:
            log.add_unread(place, cell.struck_text, "It is struck out.")
        text = log.apply_answer("cell", cell.text, place, column.text)
        row.issues += [column.issue] if column.issue and not is_blank(text) else []
        if not column.role:
            return None
        if column.role == "aside" and column.heading.has("location") and not is_blank(text):
            row.location_cells.append((place, to_single_line(text)))
            log.headings[place] = column.text
        if column.role == "remarks":
            row.texts[place], log.headings[place] = to_single_line(cell.text), column.text
            is_list = re.fullmatch(
                r"(?i)\(?\w\d?\)?(?:(?:[ ,&-]|thru|and)+\(?\w\d?\)?)*", text[:100]
            ) and not re.search("(?i)[a-z][a-z]", re.sub("(?i)thru|and", "", text))
            row.remarks += [] if is_blank(text) else [(place, f"Note {text}" if is_list else text)]
            return None
        is_mixed = len({_get_role_group(other) for other in shared}) > 1 and not is_blank(text)
        if (
            POINTER.fullmatch(to_single_line(cell.text))
            and shared[1:]
            and (essential := [c for c in shared if c.role in ESSENTIAL])
        ):
            # One reference across several columns is one question, and its answer is a description.
            if column is not essential[0]:
                return None
            column, is_mixed = replace(column, role=Role.DESCRIPTION, heading=column.heading._replace(tokens=())), False
        try:
            if cell.error and text == cell.text and column.role not in OPTIONAL:
                raise ParseError(f"{cell.error}.")
            if not cell.text and column.role not in (*OPTIONAL, "sheet"):
                raise ParseError("The whole cell is struck out. What takes its place? Type a dash if nothing does.")
            if is_mixed and not POINTER.fullmatch(text):
                raise ParseError(
                    f"One cell is merged across {' and '.join(excerpt(other.text) for other in shared[:3])}. "
                    "Which does it belong to?"
                )
            if (key := (column.index, text, cell.is_number)) not in self.meanings:
                meaning = read_cell(
                    text, column, NumberParser("point") if cell.is_number else self.figures, self.vocabulary
                )
                description = " OR ".join(
                    dict.fromkeys(
                        describe_keys({k: v for k, v in keys.items() if k != LABEL}) for keys in meaning.choices
                    )
                )
                self.meanings[key] = meaning, description or (meaning.unchecked and f"{meaning.unchecked}, not checked")
        except ParseError as error:
            self._report_cell_error(row, column, cell, place, error)
            return None
        meaning, description = self.meanings[key]
        row.texts[place], log.headings[place] = to_single_line(cell.text), column.text
        affects = () if column.role in (*UNCHECKED, "aside") else get_affected_topics(column)
        row.markers |= {marker: (place, affects) for marker in meaning.markers if affects or marker not in row.markers}
        row.unchecked |= dict.fromkeys(filter(None, [meaning.unchecked]))
        row.remarks += ((place, remark) for remark in meaning.remarks)
        if not is_blank(text) or description:
            log.add_reading(place, cell.text, description)
        return meaning.choices if any(meaning.choices) else None

    def _report_cell_error(
        self, row: Row, column: Column, cell: Cell, place: SourceLocation, error: ParseError
    ) -> None:
        affects = ("sheathing",) if column.role in OPTIONAL else get_affected_topics(column)
        affects = ("anchorage",) if column.role == Role.ASIDE and "washer" in column.text.lower() else affects
        text = to_single_line(cell.text or cell.struck_text)
        is_guess = column.role not in OPTIONAL and len(affects) == 1
        if POINTER.fullmatch(text) and any(issue.undecided and "sheathing" in issue.affects for issue in row.issues):
            return  # A proprietary panel, nailed PER MANUFACTURER.
        if cell.error or not cell.text:
            issue = self.log.add_issue(ParseIssue(place, text, error.question, affects, is_guess))
        elif column.text and (unit := re.search(r"has no unit.*\((\w+)\)", error.question)):
            question, likely = "This column has no unit. What is it in?", [f"{column.text} ({unit[1]})"]
            issue = self.log.add_issue(
                ParseIssue(column.location, column.text, question, affects, is_guess, "column", answers=likely)
            )
        else:
            issue = self.log.add_parse_error(
                error, place, text, affects, "cell", column.text or None, undecided=is_guess
            )
        issue.holds_types = None if tuple(affects) in (("hold-down",), ("anchorage",)) else True
        # A type's sole plate is then named as not checked, so only its walls wait on it.
        if (
            column.role == "anchorage"
            and not column.heading.has("bolt", "concrete")
            and (column.heading.has("sole", "nail", "screw") or re.search(r"(?i)\dd\b|nail", text))
        ):
            issue.holds_types = False
            row.unchecked["sole plate fasteners"] = None
        row.issues.append(issue)
        is_force = any(slot.what == "force" for slot in column.slots) or column.role == "load"
        row.is_broken |= row.kind != "wall_type" and (
            is_force or tuple(affects) == ("geometry",) or column.role == "type_mark"
        )
        row.is_broken |= column.role == "id"


def _omit_keys(choices: Sequence[Keys], names: Collection[str]) -> list[Keys]:
    return [{key: value for key, value in keys.items() if key not in names} for keys in choices]


def _merge_capacities(*cells: tuple[Column, Keys]) -> Keys:
    """Return the least of a hold-down's capacities, with that for each species, or else with the greatest."""
    ordered = sorted((keys for _, keys in cells), key=lambda keys: get_magnitude(keys["holddown_capacity"]) or 0)
    (merged,) = _omit_keys(ordered[:1], ("holddown_load", "holddown_species"))
    for column, keys in cells:
        merged |= {
            f"capacity_in.{t.value}": keys["holddown_capacity"] for t in column.heading.tokens if t.kind == "species"
        }
        merged |= {key: value for key, value in keys.items() if key.startswith("capacity_in.")}
    if not any(column.heading.has("species", "load", "level") for column, _ in cells):
        stated = (keys.get("holddown_greatest_capacity", keys["holddown_capacity"]) for keys in ordered)
        merged["holddown_greatest_capacity"] = max(stated, key=lambda amount: get_magnitude(amount) or 0)
    return merged


def _get_role_group(column: Column) -> str:
    """A merged cell may serve several columns of one family."""
    if column.role in CONSTRUCTION:
        return "construction"
    return "anchorage" if column.role in OPTIONAL else column.role + "".join({slot.what for slot in column.slots})


def _are_alternatives(first: Column, other_keys: Sequence[Keys], second: Column, current_keys: Sequence[Keys]) -> bool:
    """Whether two columns give one thing for different cases: bolts in two sizes of sill, values for two species."""
    if first.role != second.role or not all(_find_choice_conflict(a, b) for a in other_keys for b in current_keys):
        return False
    if first.role == "anchorage":
        return all(keys.keys() & {"sill_plate.spacing", "sole_plate.spacing"} for keys in (*other_keys, *current_keys))
    if first.role == Role.END_POSTS:
        is_by_wall_size = first.is_of_hold_downs and first.heading.has("lumber") and second.heading.has("lumber")
        return is_by_wall_size and all(POST in keys for keys in (*other_keys, *current_keys))
    if first.role == "shear clips":
        return all("model" in keys[AT_TOP] for keys in (*other_keys, *current_keys))
    return first.role == "holddown_capacity" or all(
        _find_choice_conflict(a, b) for a in first.heading_keys for b in second.heading_keys
    )
