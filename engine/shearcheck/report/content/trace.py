"""What the steps of a trace say, and the order of their method."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, cast

from shearcheck.rulebook.book import LOADED
from shearcheck.rulebook.formula import parse
from shearcheck.rulebook.rule import Rule
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Derived, Step
from shearcheck.rulebook.unknown import Unknown

_STEPS_OF_A_METHOD = 5


class Use(NamedTuple):
    """A step, with the run that can work it again."""

    step: Step
    run: Run

    @property
    def load(self) -> str:
        return self.run.load if self.step.bits & LOADED else ""

    @property
    def rule(self) -> Rule:
        assert self.step.branch
        return self.step.branch.rule


@cache
def _names_in(formula: str) -> frozenset[str]:
    """Each name, and each tail of a name that runs through links."""
    names = (part.value.split(".") for part in parse(formula).walk() if part.op == "name")
    return frozenset(".".join(name[start:]) for name in names for start in range(len(name)))


def operands(reads: Iterable[Step], *formulas: str) -> list[Step]:
    """The numbers that formulas take, without what only chose their case."""
    names = frozenset().union(*map(_names_in, filter(None, formulas)))
    return [read for read in reads if type(read.value) is float and read.name in names]


def operands_of(step: Step) -> list[Step]:
    if step.branch:
        return operands(step.reads, step.branch.spec.formula)
    return list(step.reads) if is_derived(step) else []


def is_derived(step: Step) -> bool:
    return isinstance(step.node.inputs.get(step.name), Derived)


def says_nothing(step: Step) -> bool:
    """Whether it only hands a number on, adds zero to it, or is a factor that changes nothing."""
    if not step.branch or step.branch.rule.spec.quiet or type(step.value) in (Unknown, bool):
        return True
    if not (formula := step.branch.spec.formula):
        return False
    expr = parse(formula)
    if expr.op == "number":
        return step.value in (0, 1) and not step.branch.spec.remark
    if expr.op in ("name", "only", "constant"):
        return expr.op != "only" or expr.args[0].op == "name"
    numbers = operands_of(step)
    sizes = {abs(cast("float", number.value)) for number in numbers}
    has_constant = any(part.op == "number" and part.value for part in expr.walk())
    is_unchanged = type(step.value) is float and sizes - {0, 1} <= {abs(step.value)} <= sizes
    return not has_constant and (not numbers or is_unchanged)


def picks_one(step: Step) -> bool:
    """Whether it is the largest, the least or the mean of a row of the table of parts, which need not be repeated."""
    expr = parse(step.branch.spec.formula) if step.branch and step.branch.spec.formula else None
    is_over_parts = expr is not None and expr.op in ("largest", "smallest", "average")
    numbers = operands_of(step)
    return (
        is_over_parts
        and len(numbers) > 1
        and all(n.node.owner == step.node.owner and not says_nothing(n) for n in numbers)
    )


def governing_first(step: Step) -> list[Step]:
    """Its reads: first those whose value it took, as a largest or a smallest does, and then those of its own part."""
    if not step.branch and not is_derived(step):
        return []
    return sorted(step.reads, key=lambda read: (read.value is not step.value, read.node is not step.node))


def in_order(uses: Sequence[Use]) -> list[list[Use]]:
    """By rule, each after those that it needs. The file with most of them is the method, and gives its own order."""
    by_rule: dict[Rule, list[Use]] = defaultdict(list)
    for use in uses:
        by_rule[use.rule].append(use)
    topics = Counter(rule.definition.topic for rule in by_rule)
    method = [rule for rule in by_rule if rule.definition.topic == max(topics, key=topics.__getitem__)]
    listed, started = {use.step for use in uses}, set[Rule]()
    found: list[list[Use]] = []

    def visit(rule: Rule) -> None:
        if rule in by_rule and rule not in started:
            started.add(rule)
            for use in by_rule[rule]:
                for other in _needed(use.step, listed):
                    visit(other)
            found.append(by_rule[rule])

    for rule in [*sorted(method if len(method) >= _STEPS_OF_A_METHOD else (), key=_place), *by_rule]:
        visit(rule)
    return found


def _needed(step: Step, listed: set[Step]) -> Iterator[Rule]:
    waiting, seen = list(step.reads), set[Step]()
    for read in waiting:
        if read.branch and read in listed:
            yield read.branch.rule
        if read not in seen and (read.branch or is_derived(read)) and says_nothing(read):
            seen.add(read)
            waiting += read.reads


def _place(rule: Rule) -> int:
    definition = rule.definition
    return list(definition.origin.topic(definition.topic).value).index(rule.id)
