"""Why a check's ratio differs between two codes, worked out from the two traces.

Where both codes use one formula, the change is split among the values it reads by putting them in one at a
time, and each is followed down. It stops at a cause: a table cell, a constant, or a formula that differs.
Changes are measured as logarithms, so the shares of a product are exact and always add up to the whole.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.closures import follow
from shearcheck.rulebook.formula import Expr, parse
from shearcheck.rulebook.functions import equal
from shearcheck.rulebook.judge import Outcome
from shearcheck.rulebook.replay import Address, Replay, by_address, formula_of, source_of
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Derived, Node, Step
from shearcheck.rulebook.unknown import Unknown


class Leaf(NamedTuple):
    """A cause. A side is None where that code has no such factor; both are None where the check itself differs."""

    before: Step | None
    after: Step | None
    effect: float


class _Side(NamedTuple):
    book: Rulebook
    node: Node
    expr: Expr
    reads: Collection[Step]
    value: Any


def change(before: Any, after: Any) -> float:
    if isinstance(before, Unknown) or isinstance(after, Unknown):
        return float(isinstance(before, Unknown) != isinstance(after, Unknown))
    if equal(before, after):
        return 0.0
    if type(before) is not float or type(after) is not float:
        return 1.0
    return math.log(after / before) if before * after > 0 else (after - before) / max(abs(before), abs(after))


def _factors(expr: Expr, power: int = 1) -> Counter[tuple[Expr, int]]:
    if expr.op not in ("*", "/"):
        return Counter([(expr, power)])
    return _factors(expr.args[0], power) + _factors(expr.args[1], power if expr.op == "*" else -power)


class Explainer:
    def __init__(self, before: Rulebook, after: Rulebook) -> None:
        self.books = before, after
        self._leaves: dict[tuple[Step, Step], list[Leaf]] = {}

    def check(self, before: Outcome, after: Outcome) -> list[Leaf]:
        """Effects are changes in the logarithm of the ratio; or, where there is no ratio, fractions of the change."""
        texts = [
            f"({s.demand}) / ({s.limit})" if s.demand else s.require for s in (before.branch.spec, after.branch.spec)
        ]
        return self._formulas(before, after, texts) if all(texts) else []

    def demand(self, before: Outcome, after: Outcome) -> list[Leaf]:
        """For a check that is open under both codes: why the force to provide for differs."""
        return self._formulas(before, after, [before.branch.spec.demand, after.branch.spec.demand])

    def _formulas(self, before: Outcome, after: Outcome, texts: list[str]) -> list[Leaf]:
        a, b = (
            _Side(book, o.node, parse(text), o.reads, Replay(book, by_address(o.reads)).formula(o.node, text))
            for book, o, text in zip(self.books, (before, after), texts, strict=True)
        )
        leaves = self._split(a, b, lambda run: run.formula(a.node, texts[0]))
        whole = change(a.value, b.value)
        return leaves if leaves is not None else [Leaf(None, None, whole)] if whole else []

    def value(self, before: Step, after: Step) -> list[Leaf]:
        before, after = _underived(before), _underived(after)
        if (before, after) not in self._leaves:
            leaves, branch = None, before.branch
            formulas = formula_of(before), formula_of(after)
            if branch and after.branch and formulas[0] and formulas[1] and branch.spec.units == after.branch.spec.units:
                a = _Side(self.books[0], before.node, formulas[0], before.reads, before.value)
                b = _Side(self.books[1], after.node, formulas[1], after.reads, after.value)
                leaves = self._split(a, b, lambda run: branch.value(run, before.node))
            self._leaves[before, after] = leaves or [Leaf(before, after, change(before.value, after.value))]
        return self._leaves[before, after]

    def _split(self, a: _Side, b: _Side, evaluate: Callable[[Run], Any]) -> list[Leaf] | None:
        """None where the formulas are too unlike to follow."""
        lone = [] if a.expr == b.expr else self._lone_factors(a, b)
        if lone is None:
            return None
        old, new = by_address(a.reads), by_address(b.reads)
        differing = [key for key in old if key in new and change(old[key].value, new[key].value)]
        effects = dict.fromkeys(differing, 0.0)
        try:
            # Forward and backward, so that the order of the terms favours none of them.
            for order in (differing, differing[::-1]):
                for key, effect in _substitute(a, new | old, new, order, evaluate):
                    effects[key] += effect / 2
        except ArithmeticError, ValueError:
            return None
        # A cause may be reached by many paths. Adding them up here keeps a deep trace from multiplying them.
        totals: dict[tuple[Step | None, Step | None], float] = defaultdict(float)
        for key, effect in effects.items():
            if effect:
                weight = effect / change(old[key].value, new[key].value)
                for leaf in self.value(old[key], new[key]):
                    totals[leaf.before, leaf.after] += leaf.effect * weight
        leaves = lone + [Leaf(*pair, effect) for pair, effect in totals.items()]
        whole, found = change(a.value, b.value), math.fsum(leaf.effect for leaf in leaves)
        if math.isclose(whole, found, abs_tol=1e-9):
            return leaves
        # Through zero or a change of sign the parts no longer add up by themselves.
        return [leaf._replace(effect=leaf.effect * whole / found) for leaf in leaves] if found else None

    def _lone_factors(self, a: _Side, b: _Side) -> list[Leaf] | None:
        """The factors of a product that only one code has, if the two products are otherwise the same."""
        old, new = _factors(a.expr), _factors(b.expr)
        if not any(expr.op != "number" for expr, _ in old & new):
            return None
        leaves = []
        for side, factors, sign in ((a, old - new, -1), (b, new - old, 1)):
            for expr, power in factors.elements():
                step = _read_of(side, expr)
                if step is None or type(step.value) is not float or step.value <= 0:
                    return None
                if effect := sign * power * math.log(step.value):
                    leaves.append(Leaf(step, None, effect) if sign < 0 else Leaf(None, step, effect))
        return leaves


def _underived(step: Step) -> Step:
    while step.reads and isinstance(step.node.inputs.get(step.name), Derived):
        (step,) = step.reads
    return step


def _substitute(
    side: _Side,
    steps: dict[Address, Step],
    new: dict[Address, Step],
    order: list[Address],
    evaluate: Callable[[Run], Any],
) -> Iterator[tuple[Address, float]]:
    value = side.value
    for key in order:
        steps[key] = new[key]
        value, earlier = evaluate(Replay(side.book, steps)), value
        yield key, change(earlier, value)


def _read_of(side: _Side, expr: Expr) -> Step | None:
    if expr.op != "name":
        return None
    links, _, name = side.book.resolve(side.node.kind, expr.value)
    node = follow(side.node, links)
    return next((step for step in side.reads if step.node is node and step.name == name), None)


def origin(step: Step) -> Step:
    """The step that a reader should be shown: the table cell or formula behind any that only hand a value on."""
    source = source_of(step)
    return source if source.branch or not source.reads else step
