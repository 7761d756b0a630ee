"""A check's trace as lines that a reader can redo: description, symbols, numbers, result and clause."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, cast

from shearcheck.report.document import Line
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.formula import Expr, parse
from shearcheck.rulebook.functions import at_most
from shearcheck.rulebook.judge import Outcome
from shearcheck.rulebook.notation import Plain
from shearcheck.rulebook.replay import passed_on
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Branch, Derived, Step
from shearcheck.rulebook.typeset import Filler, Numbers, Symbols
from shearcheck.rulebook.unknown import Unknown
from shearcheck.units import display
from shearcheck.units.registry import factor


class _Form(NamedTuple):
    """All of a case's line that is the same for every step."""

    symbol: str
    formula: str
    fill: Filler | None
    remark: str
    hands_on: bool
    unit: str
    size: float


class StepWriter:
    def __init__(self, book: Rulebook, notation: Plain, system: display.System) -> None:
        self.book, self.notation, self.system = book, notation, system
        self._forms: dict[Branch, _Form] = {}
        self._symbols: dict[tuple[str, Expr], str] = {}

    def lines(self, run: Run, reads: Iterable[Step], owner: str, seen: set[Step]) -> list[Line]:
        """Steps in the order they were worked. Those in `seen` were shown already; the new ones are added."""
        found: list[Line] = []
        self._collect(run, reads, owner, seen, found)
        return found

    def _collect(self, run: Run, reads: Iterable[Step], owner: str, seen: set[Step], found: list[Line]) -> None:
        for step in reads:
            if step in seen:
                continue
            seen.add(step)
            node, branch, known = step.node, step.branch, type(step.value) is not Unknown
            if node.owner and node.owner != owner:
                if type(step.value) is float and (step.branch or step.reads):
                    found.append(self.given(step, f"From {node.owner}."))
            elif branch is None:
                if isinstance(node.inputs.get(step.name), Derived):
                    self._collect(run, step.reads, owner, seen, found)
                elif step.reads and known:
                    found.append(self.given(step, ""))
            else:
                self._collect(run, step.reads, owner, seen, found)
                if known and not branch.rule.spec.quiet and (line := self.line(run, step)):
                    found.append(line)

    def given(self, step: Step, remark: str) -> Line:
        entry = self.book.entry(step.node.kind, step.name)
        symbol = self.notation.symbol(entry.symbol) if entry.symbol else ""
        result, value = self.quantity(step.value, entry.unit), cast("float", step.value) / factor(entry.unit)
        return Line(step.name, entry.title, step.node.label, symbol, "", "", result, value, entry.unit, remark=remark)

    def quantity(self, value: Any, unit: str) -> str:
        return self.notation.words(display.quantity(value, unit, self.system, False))

    def line(self, run: Run, step: Step) -> Line | None:
        branch = cast("Branch", step.branch)
        form, rule, mark = self._forms.get(branch) or self._form(branch), branch.rule, branch.mark
        remark, value = form.remark, step.value
        if form.hands_on and self._is_shown_as(passed_on(step), rule.symbol):
            return None
        if step.row:
            mark = branch.lookup.mark(step.row)
            remark = f"Row: {branch.lookup.describe(step.row)}. {step.row.get('remark', '')} {remark}".strip()
        result = self.notation.words(display.word(display.quantity(value, form.unit, self.system, False)))
        numbers = form.fill(run, step.node) if form.fill else ""
        return Line(
            step.name,
            rule.title,
            step.node.label,
            form.symbol,
            "" if form.formula == result else form.formula,
            "" if numbers == result else numbers,
            result,
            cast("float", value) / form.size if form.unit else value,
            form.unit,
            mark.citation,
            bool(mark.doubt),
            remark,
        )

    def _is_shown_as(self, step: Step | None, symbol: str) -> bool:
        """Whether the step has a line of its own under this symbol, so that handing its value on needs none."""
        if step is None or (step.branch.rule.spec.quiet if step.branch else not step.reads):
            return False
        return self.book.entry(step.node.kind, step.name).symbol == symbol

    def _form(self, branch: Branch) -> _Form:
        rule, spec = branch.rule, branch.spec
        symbol = self.notation.symbol(rule.symbol) if rule.symbol else ""
        formula, fill, hands_on = "", None, False
        remarks = [self._condition(rule.scope, spec.when), spec.remark]
        if spec.formula:
            expr = parse(spec.formula)
            formula = self.symbols(rule.scope, expr)
            if expr.op not in ("and", "or", "not", "one of", "given", "number", "constant"):
                fill = Numbers(self.book, rule.scope, self.notation, self.system, spec.units).filler(expr)
            hands_on = expr.op in ("name", "only") and not spec.remark
            formula = "" if formula == symbol or expr.op in ("number", "constant") else formula
        if spec.units:
            plain = Symbols(self.book, rule.scope, Plain())
            units = (f"{plain.write(parse(name))} in {display.unit_label(unit)}" for name, unit in spec.units.items())
            result = f"; the result is in {display.unit_label(rule.unit)}" if rule.unit else ""
            shown = display.unit_in(self.system, rule.unit) if self.system == "si" else rule.unit
            result += f", and is then converted to {display.unit_label(shown)}" if shown != rule.unit else ""
            remarks.append(f"With {', '.join(units)}{result}.")
        remark = " ".join(filter(None, remarks))
        self._forms[branch] = _Form(symbol, formula, fill, remark, hands_on, rule.unit, factor(rule.unit))
        return self._forms[branch]

    def _condition(self, scope: str, when: str) -> str:
        """Only thresholds are worth a reader's time; the kind of wall or load is plain from the heading."""
        expr = parse(when or "true")
        tests = [test for test in (expr.args if expr.op == "and" else [expr]) if test.op in ("<", "<=", ">", ">=")]
        tests = [test for test in tests if all(part.op != "count" for part in test.walk())]
        plain = Symbols(self.book, scope, Plain())
        return f"For {' and '.join(plain.write(test) for test in tests)}." if tests else ""

    def symbols(self, scope: str, expr: Expr) -> str:
        if (scope, expr) not in self._symbols:
            self._symbols[scope, expr] = Symbols(self.book, scope, self.notation).write(expr)
        return self._symbols[scope, expr]

    def criterion(self, outcome: Outcome) -> tuple[str, str]:
        """What the check asks, in symbols; and what was found."""
        spec, scope, notation = outcome.branch.spec, outcome.node.kind, self.notation
        if spec.demand:
            asked = self.symbols(scope, Expr("<=", (parse(spec.demand), parse(spec.limit))))
            if type(outcome.demand) is not float or type(outcome.limit) is not float:
                return asked, ""
            sign = notation.operator("≤" if at_most(outcome.demand, outcome.limit) else ">")
            sizes = [(size, outcome.rule.unit) for size in (outcome.demand, outcome.limit)]
            figures = display.figures_to_tell_apart(sizes, self.system)
            return asked, sign.join(notation.words(display.quantity(*s, self.system, False, figures)) for s in sizes)
        if spec.require:
            found = "; ".join(dict.fromkeys(self._facts(outcome.reads)))
            return self.symbols(scope, parse(spec.require)), notation.words(found) if found else ""
        return "", ""

    def finding(self, outcome: Outcome) -> str:
        """What was found, in plain text."""
        if type(outcome.demand) is not float or type(outcome.limit) is not float:
            names = {
                part.value.split(".")[-1]
                for part in parse(outcome.branch.spec.require or "true").walk()
                if part.op == "name"
            }
            return "; ".join(dict.fromkeys(self._facts(read for read in outcome.reads if read.name in names)))
        return " ≤ ".join(
            display.quantity(size, outcome.rule.unit, self.system) for size in (outcome.demand, outcome.limit)
        )

    def _facts(self, reads: Iterable[Step]) -> Iterator[str]:
        for step in reads:
            entry = self.book.entry(step.node.kind, step.name)
            if not isinstance(step.value, Unknown) and step.name not in ("load", "type", "kind") and not step.branch:
                text = display.quantity(step.value, entry.unit, self.system)
                yield f"{entry.title}: {display.word(text) if getattr(entry, 'choices', ()) else text}"
