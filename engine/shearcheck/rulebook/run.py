"""Evaluate values on demand under one load case, and record each step as it runs."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence

from shearcheck.rulebook.book import LOADED, Rulebook
from shearcheck.rulebook.branches import branches, compiled
from shearcheck.rulebook.rule import Rule
from shearcheck.rulebook.scope import Branch, Derived, Node, Step, Varying
from shearcheck.rulebook.unknown import Unknown, Value, because

_CIRCULAR = because("A rule depends on itself through a link.")
_NOTHING: dict[str, Step] = {}


class Run:
    """A step that no load affects is kept on its node and serves every run; the others are kept here."""

    def __init__(self, book: Rulebook, load: str) -> None:
        self.book, self.load = book, load
        self.memo: dict[Node, dict[str, Step]] = {}
        self.reads: list[Step] = []

    def read(self, node: Node, name: str) -> Value:
        step = node.memo.get(name) or self.memo.get(node, _NOTHING).get(name) or self.work_out(node, name)
        self.reads.append(step)
        return step.value

    def step(self, node: Node, name: str) -> Step:
        return self.memo.get(node, _NOTHING).get(name) or node.memo.get(name) or self.work_out(node, name)

    def work_out(self, node: Node, name: str) -> Step:
        """A step that is not yet kept."""
        rule = self.book.values.get((node.kind, name))
        step = self._input(node, name) if rule is None else self._evaluate(node, rule)
        if step.bits & LOADED:
            (self.memo.get(node) or self.memo.setdefault(node, {}))[name] = step
        else:
            node.memo[name] = step
        return step

    def formula(self, node: Node, formula: str) -> Value:
        """Evaluate any formula on a node. What it reads is added to `reads`."""
        try:
            closure = self.book.closures.get((node.kind, formula)) or compiled(self.book, node.kind, formula)
            value = closure(self, node)
        except (ArithmeticError, ValueError) as error:
            return _failure(formula, error)
        return _failure(formula) if type(value) is float and not math.isfinite(value) else value

    def choose(self, node: Node, rule: Rule) -> Branch | Unknown:
        """The first case whose condition holds. A condition that cannot be decided stops the search."""
        for branch in self.book.branches.get(rule) or branches(self.book, rule):
            holds = branch.when is None or branch.when(self, node)
            if holds is True:
                return branch
            if isinstance(holds, Unknown):
                return holds
        return because(f"No case of the rule '{rule.title}' covers this design.")

    def trial(self, guesses: Mapping[tuple[Node, str], float], owners: Collection[str]) -> Trial:
        return Trial(self, guesses, owners)

    def _input(self, node: Node, name: str) -> Step:
        value, bits = node.inputs.get(name), 0
        reads: Sequence[Step] = ()
        if type(value) is Varying:
            outer, self.reads = self.reads, []
            value, bits = value.find(self), LOADED
            reads, self.reads = self.reads, outer
            for read in reads:
                bits |= read.bits
        elif type(value) is Derived:
            source = value.on or node
            is_there = (source.kind, value.rule) in self.book.values or value.rule in source.inputs
            reads = [self.step(source, value.rule)] if is_there else []
            value, bits = (reads[0].value, reads[0].bits) if reads else (None, 0)
        if node.doubts:
            for mark in node.doubts.get(name, ()):
                bits |= self.book.bit(mark)
        if value is None:
            value = Unknown((self.book.schema[node.kind].inputs[name].key or name,))
        return Step(node, name, value, bits, reads)  # type: ignore[arg-type]  # Neither kind of stand-in is left.

    def _evaluate(self, node: Node, rule: Rule) -> Step:
        outer = self.reads
        reads = self.reads = []
        value: Value
        branch, row, bits = None, None, 0
        try:
            cases = self.book.branches.get(rule)
            # Most rules have one case.
            chosen = cases[0] if cases and cases[0].when is None else self.choose(node, rule)
            if type(chosen) is Unknown:
                value = chosen
            else:
                branch, bits = chosen, chosen.bit
                if not branch.spec.lookup:
                    value = branch.value(self, node)
                else:
                    value, row = branch.lookup.cell(self, node)
                    bits |= self.book.bit(branch.lookup.mark(row)) if row else 0
                if type(value) is float and not math.isfinite(value):
                    value = _failure(rule.title)
        except (ArithmeticError, ValueError) as error:
            value = _failure(rule.title, error)
        except RecursionError:  # Validation cannot see a cycle that runs through a link to another node.
            value = _CIRCULAR
        self.reads = outer
        for read in reads:
            bits |= read.bits
        return Step(node, rule.id, value, bits, reads, branch, row)


class Trial(Run):
    """A solver's guess: some varying inputs are set, and the elements that own them are worked out afresh."""

    def __init__(self, base: Run, guesses: Mapping[tuple[Node, str], float], owners: Collection[str]) -> None:
        super().__init__(base.book, base.load)
        self.base, self.owners = base, owners
        for (node, name), value in guesses.items():
            self.memo.setdefault(node, {})[name] = Step(node, name, value, LOADED)

    def work_out(self, node: Node, name: str) -> Step:
        return Run.work_out(self, node, name) if node.owner in self.owners else self.base.step(node, name)


def _failure(subject: str, error: Exception | None = None) -> Unknown:
    cause = "a division by zero" if isinstance(error, ZeroDivisionError) else "an arithmetic error"
    return because(f"'{subject}' cannot be worked out: {cause}.")
