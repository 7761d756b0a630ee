"""Apply one check rule to one node."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal, cast

from shearcheck.rulebook.book import LOADED, Rulebook
from shearcheck.rulebook.branches import branches
from shearcheck.rulebook.functions import at_most
from shearcheck.rulebook.rule import Rule
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Branch, Node, Step
from shearcheck.rulebook.unknown import Unknown, Value, because
from shearcheck.units import display

Status = Literal["pass", "fail", "open", "waived", "note"]
# Words, and values with their units, so that a message can be written in either system of units.
Message = tuple[str | tuple[Value | None, str], ...]


@dataclass(slots=True, eq=False)
class Outcome:
    rule: Rule
    node: Node
    run: Run
    branch: Branch
    status: Status = "open"
    demand: float | Unknown | None = None
    limit: float | Unknown | None = None
    ratio: float | None = None
    message: Message = ()
    reads: tuple[Step, ...] = ()
    bits: int = 0
    # Where nothing else leaves it open: the inputs that are missing, or why it is provisional.
    lacks: tuple[str, ...] = ()

    @property
    def load(self) -> str | None:
        return self.run.load if self.bits & LOADED else None

    @property
    def first_figure(self) -> float:
        if self.status not in ("note", "open"):
            return 0.0
        return next((part[0] for part in self.message if not isinstance(part, str) and type(part[0]) is float), 0.0)


def judge(run: Run, node: Node, rule: Rule) -> Outcome | bool:
    """The outcome; or, where the check does not apply, whether that might differ under another load."""
    reads = run.reads = []
    applies = run.formula(node, condition) if (condition := rule.spec.applies) else True
    if applies is False:
        return _bits_of(reads) & LOADED != 0
    try:
        chosen = applies if type(applies) is Unknown else run.choose(node, rule)
    except ArithmeticError, ValueError:
        chosen = because("A condition of this check cannot be worked out.")
    outcome = Outcome(rule, node, run, branches(run.book, rule)[-1] if isinstance(chosen, Unknown) else chosen)
    verdict = chosen if isinstance(chosen, Unknown) else _verdict(outcome)
    spec = outcome.branch.spec
    if isinstance(verdict, Unknown):
        outcome.lacks = () if verdict.reasons else verdict.missing
        provide = _fill(outcome, spec.provide)
        outcome.message = (str(verdict),) if isinstance(provide, Unknown) or not provide else (*provide, f" {verdict}")
    elif spec.note or not verdict:
        message = outcome.message or _fill(outcome, spec.note or spec.message or _default_message(outcome))
        if not isinstance(message, Unknown):
            outcome.status, outcome.message = "note" if spec.note else spec.otherwise, message
        elif spec.note:
            outcome.message = (str(message),)
        else:
            outcome.status, outcome.message = spec.otherwise, _fill_default(outcome)
    else:
        outcome.status = "pass"
    bits = outcome.branch.bit | _bits_of(reads)
    outcome.reads, outcome.bits = tuple(reads), bits
    if outcome.status == "pass" and (reasons := _provisional(run.book, bits)):
        so_far = (
            ()
            if outcome.ratio is None
            else ((outcome.demand, rule.unit), " is within ", (outcome.limit, rule.unit), " so far. ")
        )
        outcome.lacks = reasons
        outcome.status, outcome.message = "open", (*so_far, " ".join(outcome.lacks))
    elif outcome.status == "fail" and (doubts := [m.conservative for m in run.book.marks(bits) if m.conservative]):
        outcome.status, outcome.message = "open", (*outcome.message, " ", " ".join(dict.fromkeys(doubts)))
    return outcome


@lru_cache(maxsize=4096)
def _provisional(book: Rulebook, bits: int) -> tuple[str, ...]:
    return tuple(dict.fromkeys(mark.provisional for mark in book.marks(bits) if mark.provisional))


def _bits_of(steps: list[Step]) -> int:
    bits = 0
    for step in steps:
        bits |= step.bits
    return bits


def _verdict(outcome: Outcome) -> bool | Unknown:
    run, node, spec = outcome.run, outcome.node, outcome.branch.spec
    if spec.unavailable:
        return because(spec.unavailable)
    if spec.note:
        return True
    if spec.exists:
        found = run.formula(node, spec.exists)
        if isinstance(found, Unknown) and not found.missing:
            outcome.message = (str(found),)
            return False
        return found if isinstance(found, Unknown) else True
    if spec.require:
        return cast("bool | Unknown", run.formula(node, spec.require))
    # Validation has shown that both are numbers.
    demand = outcome.demand = cast("float | Unknown", run.formula(node, spec.demand))
    limit = outcome.limit = cast("float | Unknown", run.formula(node, spec.limit))
    if type(demand) is Unknown:
        return demand.merge(limit)
    if type(limit) is Unknown:
        return limit
    if limit > 0 and math.isfinite(demand / limit):
        outcome.ratio = demand / limit
    return at_most(demand, limit)


def _default_message(outcome: Outcome) -> str:
    return "{demand} is more than the limit of {limit}." if outcome.limit is not None else "The requirement is not met."


def _fill_default(outcome: Outcome) -> Message:
    message = _fill(outcome, _default_message(outcome))
    return () if isinstance(message, Unknown) else message


@cache
def split_message(template: str) -> list[str]:
    """Words at even positions, and the names that stood in braces at odd ones."""
    return re.split(r"\{([\w.]+)\}", template)


def _fill(outcome: Outcome, template: str) -> Message | Unknown:
    if not template:
        return ()
    book, parts = outcome.run.book, list[str | tuple[Value | None, str]]()
    for position, piece in enumerate(split_message(template)):
        if position % 2 == 0:
            parts.append(piece)
            continue
        if piece in ("demand", "limit"):
            value, unit = getattr(outcome, piece), outcome.rule.unit
        else:
            value, unit = outcome.run.formula(outcome.node, piece), book.unit_of(outcome.node.kind, piece)
        if value is None or isinstance(value, Unknown):
            return Unknown() if value is None else value
        if type(value) is str and book.entry(*book.resolve(outcome.node.kind, piece)[1:]).choices:
            value = display.word(value)
        parts.append((value, unit))
    return tuple(parts)


def write_message(message: Message, system: display.System) -> str:
    sizes = [part for part in message if not isinstance(part, str)]
    figures = display.figures_to_tell_apart(sizes, system) if len(sizes) > 1 else 0
    return "".join(
        part if isinstance(part, str) else display.quantity(*part, system, True, figures) for part in message
    )
