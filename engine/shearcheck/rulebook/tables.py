"""Printed tables, and look-ups that find exactly one row or none."""

import math
import re
from collections.abc import Collection, Sequence
from typing import cast

from shearcheck.errors import InputError
from shearcheck.rulebook.functions import COMPARISONS
from shearcheck.rulebook.ruleset import TABLES, RuleSet
from shearcheck.rulebook.spec import LookupSpec
from shearcheck.rulebook.unknown import Known, Unknown, because
from shearcheck.units import display
from shearcheck.units.parse import parse_number
from shearcheck.units.registry import factor

Row = dict[str, Known]
_DOUBT = {"derived": 1, "unverified": 2}


def is_annotation(column: str) -> bool:
    """`basis`, `source`, `clause`, `cite` and `remark` describe a row; `ga_basis` and `ga_source` describe one cell."""
    return column in ("remark", "clause", "cite") or column.endswith(("basis", "source"))


class Table:
    def __init__(self, name: str, origin: RuleSet, extensions: Sequence[RuleSet] = ()) -> None:
        self.name, self.origin, self.file = name, origin, f"{TABLES}{name}.toml"
        self.spec = origin.table(name)
        self.citation = f"{self.spec.cite or origin.manifest.cite} {self.spec.clause}".strip()
        self.rows = [
            {column: self._cell(index, column, cell) for column, cell in row.items()}
            for index, row in enumerate(self.spec.rows)
        ]
        for extension in extensions:
            self._extend(Table(name, extension))
        self.columns = list(dict.fromkeys(c for row in self.rows for c in row if not is_annotation(c)))

    def _extend(self, other: Table) -> None:
        """The new rows keep their own citation and basis."""
        spec, key = other.spec, other.spec.extends
        own: Row = {
            "cite": spec.cite or other.origin.manifest.cite,
            "clause": spec.clause,
            "basis": spec.basis or "unverified",
        }
        own["source"] = other.origin.source_title(spec.source) or spec.title
        for column in (
            column for column in other.columns if spec.units.get(column) is None and column in self.spec.units
        ):
            raise InputError([other.origin.problem(other.file, ("units",), f"Give the unit of {column}.")])
        if any(key not in row for row in other.rows):
            raise InputError([other.origin.problem(other.file, ("extends",), f"Every row needs the column '{key}'.")])
        replaced = {row[key] for row in other.rows}
        self.rows = [row for row in self.rows if row.get(key) not in replaced] + [own | row for row in other.rows]

    def citation_of(self, row: Row) -> str:
        if "clause" not in row:
            return self.citation
        return f"{row.get('cite') or self.spec.cite or self.origin.manifest.cite} {row['clause']}".strip()

    def _cell(self, index: int, column: str, cell: object) -> Known:
        unit = self.spec.units.get(column, "")
        try:
            if unit and isinstance(cell, str) and re.fullmatch(r"(\d+-)?\d+/\d+", cell):
                cell = parse_number(cell)
            if (type(cell) is int or type(cell) is float) and math.isfinite(cell):
                return cell * factor(unit)
        except ValueError, OverflowError:
            pass
        if not unit and isinstance(cell, str | bool):
            return cell
        message = f'{column} must be a number or a fraction such as "15/32"{"" if unit else ", or text"}.'
        raise InputError([self.origin.problem(self.file, ("rows", index), message)])

    def provenance(self, row: Row, column: str) -> tuple[str, str]:
        """The basis and the source of one cell."""
        basis = row.get(f"{column}_basis") or row.get("basis") or self.spec.basis or ""
        return str(basis), str(row.get(f"{column}_source") or row.get("source") or self.spec.source)

    def text(self, column: str, value: Known | None) -> str:
        return display.quantity(value, self.spec.units.get(column, ""))

    def describe(self, cells: Row, floors: Collection[str] = ()) -> str:
        """A row holds from its value upward in each column of `floors`."""
        pieces = []
        for column, cell in cells.items():
            name = display.word(column).replace("_", " ")
            if isinstance(cell, bool):
                pieces.append(name if cell else f"not {name}")
            else:
                pieces.append(f"{name} {'from ' * (column in floors)}{display.word(self.text(column, cell))}")
        return ", ".join(pieces)

    def _interpolate(self, rows: list[Row], wanted: Row, column: str) -> Row | Unknown:
        """A row of its own, which has the basis of the least sure row that it lies between."""
        corners = [(1.0, rows)]
        for key, value in wanted.items():
            corners = [
                (weight * share, [row for row in among if row[key] == stop])
                for weight, among in corners
                for stop, share in _brackets(sorted({cast("float", row[key]) for row in among}), cast("float", value))
            ]
        if any(len(among) > 1 or type(among[0].get(column)) is not float for _, among in corners):
            return because(f"{self.citation} has no single number for {column} near {self.describe(wanted)}.")
        used = [among[0] for _, among in corners]
        if len(used) == 1:
            return used[0]
        cells = (f"{self.text(column, r[column])} at {self.describe({k: r[k] for k in wanted})}" for r in used)
        found = math.fsum(weight * cast("float", among[0][column]) for weight, among in corners)
        least_sure = max(used, key=lambda row: _DOUBT.get(self.provenance(row, column)[0], 0))
        return least_sure | wanted | {column: found, "remark": f"Interpolated from {'; '.join(cells)}."}

    def find(self, lookup: LookupSpec, keys: tuple[Known, ...], column: str = "") -> Row | Unknown:
        """`keys` follow `key_columns`. A key beyond the table's range finds no row, unless it is one of `between`."""
        wanted = dict(zip(key_columns(lookup), keys, strict=True))
        rows = self.rows
        for columns, sign in ((lookup.match, "=="), (lookup.at_or_below, "<="), (lookup.at_or_above, ">=")):
            accepts = COMPARISONS[sign]
            for key in columns:
                rows = [row for row in rows if key in row and accepts(row[key], wanted[key])]
        rows = [row for row in rows if lookup.between.keys() <= row.keys()] if lookup.between else rows
        if not rows:
            return because(f"{self.spec.name or self.citation} has no row for {self.describe(wanted)}.")

        def closeness(row: Row) -> tuple[float, ...]:
            sizes = cast("dict[str, float]", row)  # Validation lets text be matched, but never ranked.
            nearest = [sizes[c] for c in lookup.at_or_below] + [-sizes[c] for c in lookup.at_or_above]
            sign = -1 if lookup.prefer.startswith("-") else 1
            return sign * sizes.get(lookup.prefer.lstrip("-"), 0.0), *nearest

        best = max(map(closeness, rows))
        rows = [row for row in rows if closeness(row) == best]
        if lookup.between:
            return self._interpolate(rows, {key: wanted[key] for key in lookup.between}, column)
        if len(rows) > 1 and not lookup.prefer.startswith("-"):
            return because(f"{self.citation} has {len(rows)} rows for {self.describe(wanted)}; one is needed.")
        return rows[0]


def _brackets(stops: list[float], value: float) -> list[tuple[float, float]]:
    """The stops on each side of a value, with their weights. Past either end, the end holds."""
    low = max((stop for stop in stops if COMPARISONS["<="](stop, value)), default=stops[0])
    high = min((stop for stop in stops if COMPARISONS[">="](stop, value)), default=stops[-1])
    return [(low, 1.0)] if low == high else [(low, (high - value) / (high - low)), (high, (value - low) / (high - low))]


def key_columns(lookup: LookupSpec) -> dict[str, str]:
    """Each key column, with the formula that gives its key."""
    return lookup.match | lookup.at_or_below | lookup.at_or_above | lookup.between
