"""Run the inputs of a record again, and tell what has changed since they were first run."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from shearcheck.api import check, compare
from shearcheck.checks.books import declared_inputs
from shearcheck.comparison.compare import Comparison
from shearcheck.errors import LostCharactersWarning
from shearcheck.locations import SourceLocation
from shearcheck.model.project import Project, Reading, build_project
from shearcheck.report.content.sections import listed
from shearcheck.report.records.saved import Record, Saved
from shearcheck.report.render import render_comparison, render_result
from shearcheck.result import Result
from shearcheck.rulebook.ruleset import RuleSet, shipped, shipped_ids
from shearcheck.version import VERSION


def embedded_project(saved: Saved) -> Project:
    record = saved.record
    own = [RuleSet(rules.files, rules.folder) for rules in record.own_rules]
    project = build_project(record.inputs, lambda _: "", declared_inputs(own))
    project.rule_sets, project.files, project.flags = own, record.files, record.flags
    project.readings = [Reading(SourceLocation(place), *rest) for place, *rest in record.readings]
    project.drawing_set = record.drawing_set
    return project


@dataclass
class Rerun:
    results: list[Result]
    comparison: Comparison | None = None


def rerun(record: Record, project: Project, *, with_steps: bool) -> Rerun:
    options = record.options
    if options.report == "comparison":
        comparison = compare(project, options.codes, method=options.method, units=options.units, forces=options.forces)
        return Rerun(list(comparison.results), comparison)
    code = "".join(options.codes[:1])
    return Rerun([check(project, code, method=options.method, units=options.units, brief=not with_steps)])


def remake(record: Record, run: Rerun, form: str) -> str | bytes:
    # Whoever made the report was warned, and nothing is written now.
    with warnings.catch_warnings(action="ignore", category=LostCharactersWarning):
        return _rendered(record, run, form)


def _rendered(record: Record, run: Rerun, form: str) -> str | bytes:
    options = record.options
    if run.comparison:
        return render_comparison(run.comparison, form, options.model_dump(include={"report", "date"}))
    earlier = options.previous
    previous = None if earlier is None else [finding.model_dump(exclude_defaults=True) for finding in earlier]
    chosen = options.model_dump(exclude={"codes", "method", "units", "forces"})
    return render_result(run.results[0], form, chosen | {"previous": previous})


def _order(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d{1,9}", version)]


def changed_since(record: Record, project: Project | None) -> Iterator[str]:
    if record.program != VERSION:
        later = " The report is from a later release, so verify it with that."
        yield f"The program has changed since: it was {record.program} and is {VERSION}." + (
            later if _order(record.program) > _order(VERSION) else ""
        )
    # A user's rule set may have the id of a shipped one.
    own = {(rule_set.id, rule_set.hash) for rule_set in project.rule_sets} if project else set()
    steps: dict[tuple[str, str], list[str]] = {}
    for used in record.rule_sets:
        if used.id in shipped_ids() and (used.id, used.hash) not in own and (now := shipped(used.id)).hash != used.hash:
            steps.setdefault((used.version, now.manifest.version), []).append(used.id)
    for (before, after), names in steps.items():
        if len(names) == 1:
            yield f"The rule set {names[0]} has changed since: it was {before} and is {after}."
        else:
            yield f"The rule sets {listed(names)} have changed since: they were {before} and are {after}."
