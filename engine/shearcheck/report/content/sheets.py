"""Calculation sheets: each formula once, with the numbers that govern, and the other parts and loads beside them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from shearcheck.report.content import sections
from shearcheck.report.content.ledger import Home, Ledger
from shearcheck.report.content.part_tables import part_tables
from shearcheck.report.content.steps import StepWriter
from shearcheck.report.content.trace import Use, in_order, operands, operands_of, picks_one, says_nothing
from shearcheck.report.document import Block, Conclusion, Content, Line, Rows, Sheet, SheetLine, Table, Text, badge
from shearcheck.result import SEVERITY, Check, ElementResult, Result
from shearcheck.rulebook.scope import Node
from shearcheck.units import display

# Checks in the order of the load path. Any other follows, in the order of the code.
_ORDER = (
    *("design-category", "base-shear", "velocity-pressure", "story-weight", "story-force", "derived-force"),
    *("line-shear", "roof-uplift", "shear", "strap", "collector", "top-plate", "hold-down", "inner-hold-down"),
    *("plate-uplift", "anchor", "post-compression", "post-bearing", "post-tension", "sill-anchors", "sole-plate"),
    *("base-connectors", "drift"),
)
# Seismic and wind forces are derived by different methods, so each has a sheet.
_BY_LOAD = ("story-force", "derived-force")
# The deflection under wind stands beside that which gives the drift.
_BESIDE = {"deflection": "drift"}
_TITLES = {
    "project": "Factors for the whole project",
    "assembly": "Capacity and stiffness",
    "element": "Further figures",
}
_LONGEST_FACTS = 70
_SYMBOL = re.compile(r"(?<![\w-])(\w{1,2}_\w+(?:,\w+)*)")


def _worst_first(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: (check.weight, check.demand or 0.0, check.size), reverse=True)


def _remark(check: Check) -> str:
    return check.outcome.branch.spec.remark if check.outcome else ""


def _with_symbols(remark: str) -> Content:
    return [Text(piece, "symbol" if index % 2 else "") for index, piece in enumerate(_SYMBOL.split(remark))]


def _twin(use: Use, others: Iterable[Use]) -> Use | None:
    """The same step under the other load."""
    alike = (other for other in others if (other.step.node, other.step.name) == (use.step.node, use.step.name))
    return next((other for other in alike if use.load and other.load not in ("", use.load)), None)


def _governing(uses: Sequence[Use], load: str, focus: dict[str, Node]) -> Iterator[Use]:
    """One for each formula that a rule's cases use here."""
    formulas: dict[str, list[Use]] = defaultdict(list)
    for use in uses:
        if use.step.branch and not says_nothing(use.step):
            formulas[use.step.branch.spec.formula if operands_of(use.step) else ""].append(use)
    for formula, alike in formulas.items():
        use = min(alike, key=lambda u: (u.load not in ("", load), u.step.node is not focus[u.step.node.kind]))
        # A bare figure for the other load already stands beside its twin.
        if formula or use.load in ("", load) or len(formulas) == 1 or not _twin(use, uses):
            yield use


class SheetWriter:
    """Give it every element before asking for the `rest`."""

    def __init__(self, result: Result, writer: StepWriter) -> None:
        self.result, self.writer, self.ledger = result, writer, Ledger()

    def _value(self, use: Use | None) -> str:
        if use is None:
            return ""
        unit = self.result.book.entry(use.step.node.kind, use.step.name).unit
        return display.word(display.quantity(use.step.value, unit, self.result.units, False))

    def _references(self, home: Home, roots: Iterable[Use], load: str) -> Iterator[SheetLine]:
        """A line for each place that the shown formulas take figures from."""
        sources: dict[str, list[Use]] = defaultdict(list)
        for source, use in self.ledger.taken(home, roots):
            sources[source].append(use)
        for source, uses in sources.items():
            main = {use.step.value: use for use in uses if use.load in ("", load) or not _twin(use, uses)}
            lines = [self.writer.given(use.step, "") for use in main.values()]
            symbols, figures = Counter(line.symbol for line in lines), []
            for use, line in zip(main.values(), lines, strict=True):
                which = [line.part if symbols[line.symbol] > 1 else "", "" if use.load == load else use.load]
                label = self.writer.notation.words(sections.qualified("", *which)) if any(which) else ""
                figures.append(f"{line.symbol} = " * bool(line.symbol) + f"{line.result} {label}".rstrip())
            joined = self.writer.notation.operator(";").join(figures)
            beside = self._value(_twin(next(iter(main.values())), uses)) if len(lines) == 1 else ""
            yield SheetLine(Line("", source, "", "", "", "", joined, None, ""), "", beside)

    def _lines(self, shown: Sequence[Use], uses: Sequence[Use], load: str) -> Iterator[SheetLine]:
        """A part is named where it changes, and the other load on each of its lines."""
        last, labels = "", defaultdict[str, set[str]](set)
        for node in (read.node for use in uses for read in (use.step, *use.step.reads)):
            labels[node.kind] |= {node.label} if node.owner == uses[0].step.node.owner else set()
        for use in shown:
            if line := self.writer.line(use.run, use.step):
                own = [other for other in uses if other.rule is use.rule]
                has_parts = len(labels[use.step.node.kind]) > 1 or any(o.step.node is not use.step.node for o in own)
                part = line.part if has_parts else ""
                label = ", ".join(filter(None, ("" if part == last else part, "" if use.load == load else use.load)))
                line = line._replace(part=label, numbers="" if picks_one(use.step) else line.numbers)
                last = part or last
                yield SheetLine(
                    line, _with_symbols(line.remark), self._value(_twin(use, own)) if use.load == load else ""
                )

    def _conclusions(self, checks: Sequence[Check]) -> Iterator[Conclusion]:
        """The worst of them, and each other that is not met."""
        first, said = checks[0], set[tuple[str, str]]()
        twin = next((c for c in checks if c.load not in (None, first.load) and c.part == first.part), None)
        # A ratio that is found another way would mislead beside this one.
        is_apart = twin is not None and _remark(twin) not in ("", _remark(first))
        for check in (
            c for c in checks if c is first or SEVERITY[c.status] > SEVERITY["pass"] or (is_apart and c is twin)
        ):
            if (check.part, check.message) in said:
                continue
            said.add((check.part, check.message))
            outcome = check.outcome
            asked, found = self.writer.criterion(outcome) if outcome and check.demand is not None else ("", "")
            message = check.message or _remark(check)
            message += f" Waived by {check.waiver.by}: {check.waiver.reason}" if check.waiver else ""
            beside = display.ratio(twin.ratio) if twin and check is first and not is_apart else ""
            part = ", ".join(filter(None, (check.part, "" if check.load == first.load else check.load)))
            yield Conclusion(part, asked, found, check.status, display.ratio(check.ratio), message, beside)

    def _sheet(self, title: str, home: Home, uses: Sequence[Use], checks: Sequence[Check] = ()) -> Sheet:
        load = (checks[0].load if checks else None) or next((use.load for use in uses if use.load), "")
        outcomes = [check.outcome for check in checks if check.outcome]
        focus = {
            node.kind: node for node in reversed([*(o.node for o in outcomes[:1]), *(use.step.node for use in uses)])
        }
        telling = {use.rule for use in uses if not says_nothing(use.step)}
        uses = [use for use in uses if use.rule in telling and type(use.step.value) in (float, str)]
        rules = in_order(uses)
        shown = [use for found in rules for use in _governing(found, load, focus)]
        both = [*shown, *filter(None, (_twin(use, uses) for use in shown))]
        taken = [Use(read, use.run) for use in both for read in operands_of(use.step)]
        for outcome in (outcome for outcome in outcomes if outcome.node is outcomes[0].node):
            spec = outcome.branch.spec
            taken += (Use(read, outcome.run) for read in operands(outcome.reads, spec.demand, spec.limit))
        loads = {use.load for use in uses} | {check.load or "" for check in checks}
        return Sheet(
            title,
            "".join(map(sections.cited, checks[:1])),
            load,
            next(iter(loads - {"", load}), ""),
            [*self._references(home, taken, load), *self._lines(shown, uses, load)],
            list(part_tables(rules, checks, load, self.result.units)),
            list(self._conclusions(checks)) if checks else [],
        )

    def limits(self, checks: Iterable[Check]) -> Iterator[Block]:
        """A line for each limit that is met, at its closest."""
        rows: Rows = []
        for check in {(c.id, c.title): c for c in _worst_first(checks)[::-1]}.values():
            found = check.message or (self.writer.finding(check.outcome) if check.outcome else "")
            found = found if check.message or len(found) <= _LONGEST_FACTS else ""
            rows.append([badge(check.status), check.title, found, Text(sections.cited(check), "soft")])
        yield from [Table(["", "Limit", "Found", "Clause"], rows[::-1], is_dense=True)] if rows else []

    def element(self, element: ElementResult) -> Iterator[Block]:
        home, met = ("element", element.id), list[Check]()
        groups: dict[tuple[str, str, str | None], list[Check]] = defaultdict(list)
        for check in element.checks:
            is_elsewhere = check.general if check.status == "note" else check.is_shared and check.status == "pass"
            if not is_elsewhere:
                groups[check.id, check.title, check.load if check.id in _BY_LOAD else None].append(check)
        for (name, title, _), found in sorted(groups.items(), key=lambda g: (*_ORDER, g[0][0]).index(g[0][0])):
            checks = _worst_first(found)
            if checks[0].status == "pass" and checks[0].detailing and name not in _ORDER:
                met += checks
                continue
            beside = [check for check in element.checks if _BESIDE.get(check.id) == name]
            roots = [Use(step, c.outcome.run) for c in (*checks, *beside) if c.outcome for step in c.outcome.reads]
            uses = self.ledger.gather(home, roots)
            # A note needs no sheet to repeat the largest of figures that are shown.
            if checks[0].status != "note" or any(not says_nothing(u.step) and not picks_one(u.step) for u in uses):
                yield self._sheet(title, home, uses, checks)
            elif not checks[0].is_warning:
                met += checks
        yield from self.limits(met)

    def rest(self) -> Iterator[tuple[Home, Sheet]]:
        for home, left in self.ledger.rest().items():
            # What only the other load needs would stand under the wrong load's heading.
            first = next((use.load for use in left if use.load), "")
            of_first = {use.rule for use in left if use.load in ("", first)}
            for uses in ([use for use in left if (use.rule in of_first) is is_first] for is_first in (True, False)):
                sheet = self._sheet(_TITLES[home[0]], home, uses)
                if any(not says_nothing(use.step) and not picks_one(use.step) for use in uses):
                    yield home, sheet
