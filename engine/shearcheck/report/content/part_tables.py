"""The parts of an element side by side, with the other load in grey."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from shearcheck.report.content.trace import Use
from shearcheck.report.document import Content, Grid, Rows, Text
from shearcheck.result import Check
from shearcheck.units import display

_ACROSS = 6
# A part that overturns or deflects has the name of its segment, and shares its column.
_ALIKE = {"body": "segment", "strip": "segment", "diaphragm": "bay", "level": "axis"}
_Row = tuple[Content, dict[str, Content]]


def _by_number(label: str) -> list[str]:
    return [piece.zfill(6) if piece.isdigit() else piece for piece in re.split(r"(\d+)", label)]


def _cell(by_load: dict[str, str], load: str, style: str = "") -> Content:
    main = by_load.get("") or by_load.get(load)
    other = next((text for name, text in by_load.items() if name not in ("", load) and text != main), "")
    return [Text(main or "–", style), Text(other and f" / {other}", "soft")]


def _step_row(uses: Sequence[Use], load: str, system: display.System) -> _Row | None:
    """None where the parts are all alike."""
    rule, texts = uses[0].rule, defaultdict[str, dict[str, str]](dict)
    unit = display.unit_label(display.unit_in(system, rule.unit))
    for use in uses:
        text = display.word(display.quantity(use.step.value, rule.unit, system, False))
        texts[use.step.node.label or use.step.node.owner][use.load] = text.removesuffix(f" {unit}")
    if len({item for by_load in texts.values() for item in by_load.items()}) <= len({use.load for use in uses}):
        return None
    name = [Text(f"{rule.title} "), Text(rule.symbol, "symbol"), Text(unit and f" ({unit})", "soft")]
    return name, {part: _cell(by_load, load) for part, by_load in texts.items()}


def part_tables(
    rules: Sequence[Sequence[Use]], checks: Sequence[Check], load: str, system: display.System
) -> Iterator[Grid]:
    rows: dict[str, list[_Row]] = defaultdict(list)
    for uses in rules:
        if row := _step_row(uses, load, system):
            rows[_ALIKE.get(uses[0].step.node.kind, uses[0].step.node.kind)].append(row)
    ratios: dict[str, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for check in checks:
        if check.outcome and check.ratio is not None:
            kind = check.outcome.node.kind
            ratios[_ALIKE.get(kind, kind)][check.part][check.load or ""] = display.ratio(check.ratio)
    for kind, parts in ratios.items():
        if len(parts) > (1 if rows[kind] else 2):
            rows[kind].append(
                (Text("Ratio", "strong"), {part: _cell(found, load, "strong") for part, found in parts.items()})
            )
    for found in filter(None, rows.values()):
        names = sorted({part for _, cells in found for part in cells}, key=_by_number)
        across = math.ceil(len(names) / math.ceil(len(names) / _ACROSS))
        for some in (names[start : start + across] for start in range(0, len(names), across)):
            table: Rows = [
                [name, *(cells.get(part, "") for part in some)] for name, cells in found if cells.keys() & some
            ]
            yield Grid(some, table)
