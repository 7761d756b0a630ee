"""Assign each column of a table its role, and the table its kind, by the rules of column_roles.toml."""

import re
from collections.abc import Callable, Iterable, Sequence, Set
from contextlib import suppress
from functools import cached_property, partial

from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.construction import Context, read_construction
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.cells.shears import get_loads
from shearcheck.readers.lexer.spelling import correct_spelling
from shearcheck.readers.lexer.token_patterns import TokenSequence
from shearcheck.readers.lexer.tokenizer import NOUNS, Token, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ReadingLog, to_single_line
from shearcheck.readers.spreadsheets.grid import get_cell, is_blank
from shearcheck.readers.tables import column_issues
from shearcheck.readers.tables.column_rules import Rule, Stage, get_names, load_rules
from shearcheck.readers.tables.columns import CONSTRUCTION, Column, Role, TableKind, apply_heading, get_slots
from shearcheck.readers.tables.definitions import SAME_AS
from shearcheck.readers.tables.detection import DECK_TITLE, Table
from shearcheck.readers.tables.headers import is_title
from shearcheck.readers.tables.headings import KEY, match_role, parse_heading
from shearcheck.units.registry import MEASURES

_WIND_UPLIFT = f"{KEY}wind_uplift"
# Roles of a wall list that a type can give to all its walls.
_INHERITED_ROLES = ("inner_holddown", "inner_holddown_capacity", f"{KEY}uplift_capacity")
_BASE_FASTENERS = frozenset(("bolt", "penny:16d", "penny:20d", "product:screw", "product:anchor"))
_PANELS = frozenset(("panel", "material", "sheathing", "foreign:sheathing"))


class _Sample:
    """The distinct cells of one column, and what they show without their heading."""

    def __init__(self, column: Column, table: Table, vocabulary: Vocabulary) -> None:
        texts = (get_cell(record.cells, column.index).text for record in table.records)
        self.texts = list(dict.fromkeys(text[:300] for text in texts if not is_blank(text) and text != '"'))[:50]
        self.tokens = [tokenize(correct_spelling(" ".join(t.split()), vocabulary), vocabulary) for t in self.texts]
        self.names = list(map(get_names, self.tokens))
        self.all_names = set[str]().union(*self.names)
        measures = {MEASURES[token.unit] for tokens in self.tokens for token in tokens if token.unit}
        self.measure = MEASURES.get(column.heading.unit) or (measures.pop() if len(measures) == 1 else "")

    @cached_property
    def keys(self) -> set[str]:
        """The keys that the cells give; none if more than half of the cells cannot be parsed, or any gives none."""
        parsed = []
        for text, tokens in zip(self.texts, self.tokens, strict=True):
            with suppress(ParseError):
                parsed += [] if SAME_AS.match(text) else read_construction(tokens, Context())[:1]
        return (
            {key for keys in parsed for key in keys} if all(parsed) and 2 * len(parsed) >= len(self.tokens) else set()
        )

    def all_cells(self, predicate: Callable[[set[str]], object]) -> bool:
        return bool(self.names) and all(map(predicate, self.names))


def _is_base_fastener(names: set[str]) -> bool:
    """Return whether a cell can only be a bolt, a screw or a framing nail. `5/8 @ 48` is a bolt."""
    return bool(names & _BASE_FASTENERS) or ({"frac", "at"} <= names and not names & (NOUNS | {"penny"}))


def _is_spacing(tokens: Sequence[Token]) -> bool:
    """The fasteners of a wall are spaced, and those of a hold-down are counted."""
    return not TokenSequence(tokens).has("^ (paren|num (?! slash|oc|$)|product|reference|penny $)")


def _is_demand(column: Column) -> bool:
    return any(slot.what != "capacity" for slot in get_slots(column.heading, TableKind.WALL))


# The traits of a column that a rule can name.
TRAITS: dict[str, Callable[[Column, _Sample], object]] = {
    "at_base": lambda _, cells: cells.all_cells(_is_base_fastener),
    "copies_wall": lambda _, cells: any(re.search(r"(?i)\b(?:as|to) (?:type )?sw-?\w", text) for text in cells.texts),
    "demand": lambda column, _: _is_demand(column),
    "edge": lambda column, _: column.context.labels[-1:] == ("edge",),
    "force": lambda column, _: MEASURES.get(column.heading.unit) == "force",
    "labelled": lambda column, _: column.context.labels,
    "large_figures": lambda _, cells: any(re.search(r"\d,?\d{3}|\d\.\d+ ?(?:k|\(|$)", t.lower()) for t in cells.texts),
    "limit": lambda column, _: column.heading.has("comparison"),
    "marks": lambda _, cells: "product:holddown" not in cells.all_names,
    "models": lambda _, cells: cells.all_cells(lambda names: "product:holddown" in names),
    "named_demand": lambda column, _: get_loads(column.heading.tokens) and _is_demand(column),
    "panels": lambda column, cells: cells.all_names & _PANELS or column.heading.has("sheathing", "panel"),
    "per_length": lambda _, cells: cells.measure == "force per length",
    "short": lambda _, cells: all(len(text) < 8 and "/" not in text for text in cells.texts),
    "spaced": lambda _, cells: any(map(_is_spacing, cells.tokens)),
    "stapled": lambda _, cells: cells.all_cells(lambda names: names & {"staple", "gauge"}),
    "typed": lambda column, _: column.heading.has("wall"),
    "worded": lambda _, cells: cells.all_names & {"not", "change", "except", "barred", "unneeded", "count", "foreign"},
}
# These depend on the other columns, or are costly, so only the column under test has them.
CONTEXT_TRAITS = ("first", "new_labels", "parsed")


class ColumnClassifier:
    """`applied` holds the id of each rule that decided a column (by index) or the table (None)."""

    def __init__(self, table: Table, vocabulary: Vocabulary, log: ReadingLog) -> None:
        assert table.header is not None
        self.table, self.vocabulary, self.log, self.kind = table, vocabulary, log, TableKind.OTHER
        self.applied: set[tuple[int | None, str]] = set()
        self.answered: set[int] = set()
        width = max([table.mark_column + 1, len(table.header.labels), *(len(record.cells) for record in table.records)])
        self.columns = list(map(self._create_column, range(width)))
        self.samples = {column: _Sample(column, table, vocabulary) for column in self.columns}
        self.traits = {c: [name for name, has in TRAITS.items() if has(c, self.samples[c])] for c in self.columns}
        titles = [cell.text[:300] for cell in table.titles[-2:]]
        self.title = get_names(token for text in titles for token in tokenize(text, vocabulary))
        self.title |= get_names(self.columns[table.mark_column].heading.tokens)
        self.title |= {"diaphragm"} if titles and DECK_TITLE.search(titles[-1]) else set()
        self.source = {"drawing"} if table.sheet.origin else {"schedule"} if any(map(is_title, titles)) else set()

    def _create_column(self, index: int) -> Column:
        table, default_role = self.table, Role.ID if index == self.table.mark_column else Role.UNKNOWN
        assert table.header is not None
        if index >= len(table.header.labels) or not table.header.labels[index].text:
            first = next(
                (cell.position for record in table.records if (cell := get_cell(record.cells, index)).text), ()
            )
            return Column(index, "", table.sheet.locate(*first), parse_heading("", self.vocabulary), default_role)
        text, cell, heading = table.header.labels[index]
        location = table.sheet.locate(*cell.position)
        if (answer := self.log.apply_answer("column", text, location)) != text:
            answered = parse_heading(answer, self.vocabulary)
            heading = answered._replace(role=answered.role if answer else IGNORE, unit=answered.unit or heading.unit)
            self.answered |= {index} if heading.role else set()
            if answer:
                self.log.add_reading(location, text, f"a column of {answer}")
        return Column(index, to_single_line(text), location, heading, heading.role or default_role)

    def _select(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def _describe(self, columns: Iterable[Column]) -> set[str]:
        """Return the roles and traits of `columns`, as conditions name them."""
        names = set()
        for column in columns:
            role = column.role.replace(" ", "_") or "unknown"
            names |= {role, *self.traits[column], *(f"{role}:{trait}" for trait in self.traits[column])}
        return names

    def _get_subject(self, column: Column, subject: str) -> Set[str]:
        match subject:
            case "column":
                names = self._describe([column]) | ({"first"} if column.index == self.table.mark_column else set())
                if column.role in (Role.UNKNOWN, Role.MODEL, Role.ID) and "first" not in names:
                    used = {
                        label
                        for other in self._select(Role.NAILING)
                        if "blocked" not in self.samples[other].keys or "num" in self.samples[other].all_names
                        for label in other.context.labels or ["edge"]
                    }
                    names |= {"new_labels"} if used.isdisjoint(column.context.labels or ["edge"]) else set()
                    names |= {"parsed"} if self.samples[column].keys else set()
                return names
            case "columns":
                return self._describe(self.columns)
            case "previous" | "earlier":
                return self._describe(self.columns[: column.index][-1 if subject == "previous" else 0 :])
            case "heading":
                return get_names(column.heading.tokens)
            case "keys":
                return self.samples[column].keys
        return {"title": self.title, "table": {self.kind, *self.source}}.get(subject, self.samples[column].all_names)

    def _find_rule(self, stage: Stage, column: Column) -> Rule | None:
        get_subject, cells = partial(self._get_subject, column), self.samples[column].names
        if rule := next((rule for rule in load_rules(stage) if rule.matches(get_subject, cells)), None):
            self.applied.add((None if stage == "table" else column.index, rule.id))
        return rule

    def _apply_rules(self, stage: Stage, column: Column) -> None:
        if (rule := self._find_rule(stage, column)) and rule.result is not None:
            column.role = rule.result

    def _classify_by_cells(self, column: Column) -> None:
        if not self.samples[column].texts:
            column.role = column.role or Role.ASIDE
        elif column.index not in self.answered:
            had_role = bool(column.role)
            self._apply_rules("cells", column)
            # Cells cannot show what a qualifier in their heading does to them.
            if not had_role and column.role in CONSTRUCTION and column.heading.has("foreign", "change", "not"):
                column.role = Role.UNKNOWN
            elif not had_role and column.role in CONSTRUCTION and column.heading.has("unknown"):
                self._guess_role(column, column.role)

    def _guess_role(self, column: Column, cell_role: str = "") -> None:
        """Assign the role of the heading's known words, or else `cell_role`, and ask whether the others matter."""
        known = tuple(token for token in column.heading.tokens if token.kind != "unknown")
        role, column.role = (match_role(known) or cell_role) * column.heading.has("unknown"), Role.UNKNOWN
        is_duplicate = any(
            (role not in (Role.SHEAR, Role.NAILING) or get_loads(other.heading.tokens) == get_loads(known))
            and other.context.labels == column.context.labels
            for other in self._select(role)
        )
        if role in (*CONSTRUCTION, Role.SHEAR) and not is_duplicate:
            column.role, column.issue = role, self.log.add_issue(column_issues.make_word_issue(column, self.vocabulary))

    def _assign_list_roles(self) -> None:
        """Assign the roles that headings have only in a wall list."""
        is_list = self.kind == TableKind.WALL
        for column in self.columns:
            role = column.heading.in_list
            if role and column.role not in (IGNORE, Role.ID) and (is_list or role in _INHERITED_ROLES):
                column.role = role
        for column in self._select("story_height")[: not self._select("height", "dimensions")]:
            column.role = "height"
        # Uplift in pounds is the hold-down's force, unless it is the roof's. A line load is only ever named in full.
        for column in self._select(_WIND_UPLIFT, "tension") if is_list else ():
            measure = self.samples[column].measure
            if column.role == _WIND_UPLIFT and measure == "force" and not column.heading.has("plain"):
                column.role = "tension"
            elif column.role == "tension" and measure == "force per length":
                column.role, column.issue = Role.UNKNOWN, self.log.add_issue(column_issues.make_uplift_issue(column))

    def _choose_mark_column(self) -> None:
        """Of several columns that name a row, the first by rank is the id. In a wall list another may name the type."""

        def get_rank(column: Column) -> int:
            if column.index in self.answered and self.kind != TableKind.WALL:
                return -1
            heading = column.heading
            return 3 if column.role == "line" else 2 if heading.has("type") else 1 if heading.has("mark") else 0

        naming = sorted(self._select(Role.ID, "line"), key=get_rank)
        if not naming and not self.columns[0].role and self.samples[self.columns[0]].texts:
            naming = self.columns[:1]
        if not naming or (self.kind == TableKind.HOLD_DOWN and not self._select(Role.ID)):
            naming = (self._select(Role.MODEL, Role.HOLD_DOWN) or [self.columns[self.table.mark_column]])[:1] + naming
        others = [column for column in naming[1:] if column.role == Role.ID]
        for column in naming[1:]:
            column.role = "line" if column.role == "line" else "alias"
        naming[0].role = Role.ID
        if self.kind == TableKind.WALL and others:
            others[-1].role = "type_mark"

    def _repeats_sheathing(self, column: Column) -> bool:
        same_face = [other for other in self._select(Role.SHEATHING) if other.is_back == column.is_back]
        return column in [other for other in same_face if "thickness" in self.samples[other].keys][1:]

    def _finish_column(self, column: Column) -> None:
        """Apply the heading to the column's cells, or ask what the column holds."""
        has_outer_twin = any(other.heading.has("exterior") for other in self._select(column.role))
        try:
            apply_heading(column, self.kind, has_outer_twin=has_outer_twin)
            if column.role == Role.SHEATHING and self._repeats_sheathing(column):
                raise ParseError("An earlier column also gives the sheathing. Is this one the other face?")
            if not column.role and not column.issue:
                raise ParseError("What does this column hold?")
        except ParseError as error:
            cells = self.samples[column]
            issue = column_issues.make_role_issue(column, self.kind, error.question, cells, self.vocabulary)
            column.role, column.issue = (Role.UNKNOWN, self.log.add_issue(issue)) if issue else (Role.ASIDE, None)
        if self.kind == TableKind.WALL and (issue := column_issues.make_per_level_issue(column, self.vocabulary)):
            column.issue = self.log.add_issue(issue)

    def _mark_staple_alternatives(self) -> None:
        """Beside columns of nails, columns of staples give a second way to build the wall."""
        nailing = self._select(Role.NAILING)
        stapled = [c for c in nailing if c.heading.has("staple", "gauge") or "stapled" in self.traits[c]]
        has_nails = any(
            other.heading.has("penny", "dia") or self.samples[other].all_names & {"penny", "dia"}
            for other in self._select(*CONSTRUCTION)
            if other not in stapled
        )
        for column in stapled if has_nails else ():
            column.is_alternative = not column.is_back and not column.heading.has("penny")

    def classify(self) -> tuple[TableKind, list[Column]]:
        for column in self.columns:
            self._classify_by_cells(column)
        for column in (column for column in self._select(Role.UNKNOWN) if not column.heading.in_list):
            self._guess_role(column)
        rule = self._find_rule("table", self.columns[0])
        self.kind = TableKind(rule.result if rule and rule.result else TableKind.OTHER)
        self._assign_list_roles()
        self._choose_mark_column()
        for column in self.columns if self.kind != TableKind.OTHER else ():
            self._apply_rules("in_table", column)
            column.table_kind = self.kind
        for column in self.columns if self.kind != TableKind.OTHER else ():
            self._finish_column(column)
        self._mark_staple_alternatives()
        return self.kind, self.columns


def classify_columns(table: Table, vocabulary: Vocabulary, log: ReadingLog) -> tuple[TableKind, list[Column]]:
    """Return the kind of `table` and its columns. Questions about the columns go to `log`."""
    return ColumnClassifier(table, vocabulary, log).classify()
