"""Every step of an element, in the order in which it was worked."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from shearcheck.report.content import forces, sections
from shearcheck.report.content.steps import StepWriter
from shearcheck.report.document import Calculation, Trial
from shearcheck.result import SEVERITY, Check, ElementResult, Result
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Step
from shearcheck.units import display


def lent_steps(result: Result) -> Mapping[str, list[tuple[Run, Step]]]:
    """The steps of the building and its stories that other elements read, which their own checks may not show."""
    owners = {element.id for element in result.elements if element.kind in ("building", "story")}
    found: dict[str, list[tuple[Run, Step]]] = defaultdict(list)
    seen: set[Step] = set()
    for element in result.elements if result.project.derived else ():
        for outcome in (check.outcome for check in element.checks if check.outcome):
            waiting = [(element.id, step) for step in outcome.reads]
            for reader, step in waiting:
                if (owner := step.node.owner) in owners and owner != reader:
                    found[owner].append((outcome.run, step))
                if step not in seen:
                    seen.add(step)
                    waiting += ((owner or reader, read) for read in step.reads)
    return found


def every_step(element: ElementResult, writer: StepWriter, lent: Sequence[tuple[Run, Step]]) -> Iterator[Calculation]:
    checks = [check for check in element.checks if check.status != "note" or not check.general]
    checks.sort(key=lambda check: (*forces.DERIVING, check.id).index(check.id))
    seen: set[Step] = set()
    for _, same_id in groupby(checks, key=lambda check: check.id):
        by_load = sorted(same_id, key=lambda check: (check.load or "", check.title))
        for _, group in groupby(by_load, key=lambda check: (check.load, check.title)):
            yield _calculation(list(group), element.id, writer, seen)
    if lines := [line for run, step in lent for line in writer.lines(run, [step], element.id, seen)]:
        trial = Trial(lines, "", "", "", "note", "", "Other elements take these figures.")
        yield Calculation("Further figures", "", any(line.unverified for line in lines), "note", [trial])


def _calculation(checks: list[Check], owner: str, writer: StepWriter, seen: set[Step]) -> Calculation:
    trials = []
    for check in checks:
        outcome = check.outcome
        lines = writer.lines(outcome.run, outcome.reads, owner, seen) if outcome else []
        asked, found = writer.criterion(outcome) if outcome else ("", "")
        message = check.message or (outcome.branch.spec.remark if outcome else "")
        if check.waiver:
            message += f" Waived by {check.waiver.by}: {check.waiver.reason}"
        trials.append(Trial(lines, check.part, asked, found, check.status, display.ratio(check.ratio), message))
    clause = "; ".join(dict.fromkeys(check.clauses[0] for check in checks))
    status = max((check.status for check in checks), key=SEVERITY.__getitem__)
    title = sections.check_name(checks[0], part=False)
    return Calculation(title, clause, any(check.unverified for check in checks), status, trials)
