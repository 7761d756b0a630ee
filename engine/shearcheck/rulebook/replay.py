"""Evaluate a step's formula again from recorded values, to print it or to try other values in it."""

from collections.abc import Iterable, Mapping

from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.formula import Expr, parse
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Node, Step
from shearcheck.rulebook.unknown import Unknown, Value

Address = tuple[tuple[str, str, str], str]


def by_address(steps: Iterable[Step]) -> dict[Address, Step]:
    return {(step.node.address, step.name): step for step in steps}


class Replay(Run):
    def __init__(self, book: Rulebook, steps: Mapping[Address, Step]) -> None:
        super().__init__(book, "")
        self.steps = steps

    def read(self, node: Node, name: str) -> Value:
        step = self.steps.get((node.address, name))
        return step.value if step else Unknown((name,))


def formula_of(step: Step) -> Expr | None:
    return parse(step.branch.spec.formula) if step.branch and step.branch.spec.formula else None


def passed_on(step: Step) -> Step | None:
    """The step whose value this one only hands on, if it does no more than that."""
    expr = formula_of(step)
    expr = expr.args[0] if expr and expr.op == "only" else expr
    if not expr or expr.op != "name":
        return None
    sources = (r for r in step.reads if r.value is step.value and f".{expr.value}".endswith(f".{r.name}"))
    return next(sources, None)


def source_of(step: Step) -> Step:
    while earlier := passed_on(step):
        step = earlier
    return step
