"""Run every check of a rulebook on every element."""

import re
import sys
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property, lru_cache

from shearcheck.checks.choices import merge_choices
from shearcheck.checks.conflicts import build_conflict_checks
from shearcheck.checks.elements import lay_out
from shearcheck.checks.layout import Layout, Subject
from shearcheck.checks.load_path import trace_load_paths
from shearcheck.checks.omitted import resolve_omitted_keys
from shearcheck.checks.questions import apply_questions, build_question_checks, is_guess
from shearcheck.checks.unused import Usage
from shearcheck.checks.waivers import apply_waivers
from shearcheck.model.project import Project
from shearcheck.model.question import UncheckedRow
from shearcheck.model.settings import LOADS
from shearcheck.progress import counted
from shearcheck.result import Check, ElementResult, Result
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.judge import Outcome, judge, write_message
from shearcheck.rulebook.rule import Mark, ResultDefinition, Rule
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Node
from shearcheck.units.display import System
from shearcheck.units.registry import factor

# The rules of a wall call those of the walls above it, some hundreds of frames for each story.
_RECURSION_LIMIT = 10_000
_DIGIT = re.compile(r"\d")


def _serves_others(node: Node) -> bool:
    """Whether it is there for other elements' sake, and so needs no check of its own."""
    if node.kind == "story":
        return node.inputs["has_shear"] is False or "level" in node.links["along_x"].links
    return node.kind == "building" or node.inputs.get("is_used") is True


@lru_cache(maxsize=4096)
def _cited(book: Rulebook, bits: int, own: str) -> tuple[tuple[str, ...], bool, tuple[Mark, ...]]:
    """The clauses of a check, whether any is unverified, and its marks."""
    marks = book.marks(bits)
    # Plain statics has no number to look up.
    numbered = sorted(filter(_DIGIT.search, {mark.citation for mark in marks}))
    return tuple(dict.fromkeys([own, *numbered])), any(mark.doubt for mark in marks), marks


class _Runner:
    def __init__(self, book: Rulebook, layout: Layout, units: System, traced: bool, with_figures: bool) -> None:
        self.book, self.units, self.traced = book, units, traced
        self.runs = {load: Run(book, load) for load in LOADS}
        self.usage = Usage(layout, list(self.runs.values()))
        self.rules: dict[str, list[Rule]] = defaultdict(list)
        self.results: dict[str, list[ResultDefinition]] = defaultdict(list)
        for (scope, _), rule in book.checks.items():
            self.rules[scope].append(rule)
        for (scope, _), definition in book.results.items() if with_figures else ():
            self.results[scope].append(definition)
        self.order = {name: index for index, name in enumerate(dict.fromkeys(name for _, name in book.checks))}
        self.questions = build_question_checks(layout.project.questions)
        self.conflicts = build_conflict_checks(layout.project.conflicts)
        self.shared: dict[tuple[Node, tuple[str, ...]], list[Check]] = {}

    def element(self, variants: list[Subject]) -> ElementResult:
        model, found = variants[0].model, [self._variant(subject) for subject in variants]
        element = merge_choices([subject.label for subject in variants], found) if len(found) > 1 else found[0]
        element.checks += self.conflicts.get(model.id, ())
        if asked := self.questions.get(model.id):
            # A question says why its row is not checked.
            element.checks = asked + [check for check in element.checks if element.kind != "row"]
        if parts := getattr(model, "unchecked", None):
            message = f"The drawings give these, and no rule checks them: {', '.join(parts)}."
            element.checks.append(Check.without_rule("unchecked", "Not checked", "note", "Schedule", message))
        return element

    def _variant(self, subject: Subject) -> ElementResult:
        checks = [check for node in subject.nodes for check in self._checks(node, subject.loads)]
        for node in subject.shared:
            if (node, subject.loads) not in self.shared:
                self.shared[node, subject.loads] = list(self._checks(node, subject.loads))
            checks += self.shared[node, subject.loads]
        checks.sort(key=lambda check: (check.status == "note", check.detailing, self.order[check.id]))
        if all(check.status == "note" for check in checks) and not _serves_others(subject.node):
            checks.insert(0, self._nothing_checked(subject))
        loads = LOADS if subject.node.kind == "wall_type" else subject.loads
        results = {load: dict(self._results(self.runs[load], subject.node)) for load in loads}
        self.usage.record(subject)
        return ElementResult(subject.model.id, subject.node.kind, checks, results, subject.model)

    def forget(self, subject: Subject) -> None:
        nodes = [*subject.nodes, *subject.node.parts.get("stretches", ())]
        # A wall that is linked to no other has its line to itself.
        if line := subject.node.links.get("drag_line"):
            nodes += (line, *line.parts["resisting"])
        for node in nodes:
            node.memo, node.links, node.parts, node.inputs = {}, {}, {}, {}
            for run in self.runs.values():
                run.memo.pop(node, None)

    def _nothing_checked(self, subject: Subject) -> Check:
        if isinstance(subject.model, UncheckedRow):
            return Check.without_rule("covered", "Not checked", "open", "Schedule", subject.model.reason)
        message = f"This code has no check for a {subject.node.kind.replace('_', ' ')} like this one."
        return Check.without_rule("covered", "Coverage", "open", self.book.code.manifest.cite, message)

    def _checks(self, node: Node, loads: tuple[str, ...]) -> Iterator[Check]:
        runs = [self.runs[load] for load in loads]
        for rule in self.rules.get(node.kind, ()):
            for run in runs:
                if (outcome := judge(run, node, rule)) is False:
                    break
                if isinstance(outcome, Outcome):
                    check = self._check(outcome)
                    yield apply_questions(check) if self.questions else check
                    if check.load is None:
                        break

    def _check(self, outcome: Outcome) -> Check:
        rule, size = outcome.rule, factor(outcome.rule.unit)
        clauses, unverified, marks = _cited(self.book, outcome.bits, outcome.branch.mark.citation)
        return Check(
            rule.id,
            rule.title,
            outcome.load,
            outcome.node.label,
            outcome.status,
            outcome.ratio,
            outcome.demand / size if type(outcome.demand) is float else None,
            outcome.limit / size if type(outcome.limit) is float else None,
            rule.unit,
            clauses,
            sys.intern(write_message(outcome.message, self.units)) if outcome.message else "",
            unverified,
            rule.spec.detailing,
            len(outcome.message) == 1,
            marks,
            outcome if self.traced else None,
            lacks=outcome.lacks,
            is_shared=not outcome.node.owner,
            is_warning=outcome.status == "note" and outcome.branch.spec.warning,
            size=outcome.first_figure,
        )

    def _results(self, run: Run, node: Node) -> Iterator[tuple[str, float | list[float]]]:
        for definition in self.results.get(node.kind, ()):
            spec, run.reads = definition.spec, []
            if spec.applies and run.formula(node, spec.applies) is not True:
                continue
            if not (parts := node.parts.get(spec.each, ()) if spec.each else (node,)):
                continue
            values = [run.formula(part, formula) for part in parts for formula in spec.formula.split(";")]
            if self.questions and any(is_guess(self.book.marks(read.bits)) for read in run.reads):
                continue
            numbers = [value for value in values if type(value) is float]
            if numbers and len(numbers) == len(values):
                size = factor(spec.unit)
                yield definition.id, [number / size for number in numbers] if spec.each else numbers[0] / size


class Checking:
    """A project that is laid out. An element is checked when first asked for, and works out only what it reads.

    Unless `with_figures`, the elements have no `results`, some of which need a solver that no check does.
    """

    def __init__(
        self,
        project: Project,
        book: Rulebook,
        method: str,
        units: System,
        *,
        traced: bool = True,
        with_figures: bool = True,
    ) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        self.project, self.book, self.method, self.units, self.traced = project, book, method, units, traced
        self.layout = lay_out(project, book, method)
        self._runner = _Runner(book, self.layout, units, traced, with_figures)
        self._elements: dict[str, ElementResult] = {}

    def element(self, name: str) -> ElementResult:
        """Its own checks. Waivers and its load path come with the `result`."""
        if name not in self._elements:
            subject = self.layout.subjects[name]
            self._elements[name] = self._runner.element(self.layout.variants(name))
            if not self.traced and subject.node.kind == "wall" and not subject.is_linked:
                self._runner.forget(subject)
                self.layout.probes.forget(name)
        return self._elements[name]

    def has_unmet(self, name: str, check_ids: Collection[str]) -> bool:
        """Whether any of these checks fails or is open on the element, found without its other checks."""
        runner = self._runner
        outcomes = (
            judge(runner.runs[load], node, rule)
            for subject in self.layout.variants(name)
            for node in subject.nodes
            for check_id in check_ids
            if (rule := self.book.checks.get((node.kind, check_id)))
            for load in subject.loads
        )
        return any(isinstance(outcome, Outcome) and outcome.status in ("fail", "open") for outcome in outcomes)

    @cached_property
    def result(self) -> Result:
        project, book, method, units, runner = self.project, self.book, self.method, self.units, self._runner
        elements = [self.element(name) for name in self.layout.subjects]
        if project.has_schedule:
            resolve_omitted_keys(project, elements, lambda other: run_checks(other, book, method, units, traced=False))
        waivers = apply_waivers(project.waivers, elements)
        trace_load_paths(self.layout, elements)
        used = {layer.rule_set.id for layer in book.layers if not layer.rule_set.shipped}
        spare = [
            f"rule set {own.id}: it is not part of {book.code.id}" for own in project.rule_sets if own.id not in used
        ]
        result = Result(
            book.code.id, method, units, elements, waivers, spare + runner.usage.unused(), project, book, self.traced
        )
        if isinstance(category := runner.runs["seismic"].step(self.layout.root, "seismic_design_category").value, str):
            result.category = category
        return result


def run_checks(project: Project, book: Rulebook, method: str, units: System, *, traced: bool = True) -> Result:
    """Without a trace, each wall's steps are dropped once nothing else can need them, which bounds memory."""
    checking = Checking(project, book, method, units, traced=traced)
    for name in counted(f"Checking under {book.code.id}: element", checking.layout.subjects):
        checking.element(name)
    return checking.result
