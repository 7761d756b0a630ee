"""The overlays, editions and waivers that a verdict rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shearcheck.checks.books import book_for
from shearcheck.checks.runner import run_checks
from shearcheck.errors import InputError
from shearcheck.report.content.sections import listed, qualified
from shearcheck.result import Result
from shearcheck.rulebook.codes import codes
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.verification.wording import counted, joined


def _overlays(result: Result) -> list[RuleSet]:
    """A rule set in the stack of a user's edition is part of that edition."""
    stacked = {entry.partition("/")[0] for entry in result.book.code.manifest.stack}
    used = dict.fromkeys(layer.rule_set for layer in result.book.layers if layer.overlay)
    return [rule_set for rule_set in used if rule_set.id not in stacked]


def _overlay_names(overlays: Sequence[RuleSet]) -> str:
    return f"the overlay{'s' if overlays[1:] else ''} {joined([rule_set.id for rule_set in overlays])}"


def verdict_phrase(result: Result) -> str:
    """The verdict, never without what was added to the code to reach it."""
    extras = [_overlay_names(overlays)] if (overlays := _overlays(result)) else []
    if waivers := {id(check.waiver) for element in result.elements for check in element.checks if check.waiver}:
        extras.append(counted(len(waivers), "waiver"))
    code = result.code if result.book.code.shipped else f"the project's own edition {result.code}"
    return f"{result.status.upper()} under {code}" + (f" with {joined(extras)}" if extras else "")


def _shipped_counterpart(code: RuleSet) -> str:
    shipped = {known.id for known in codes()}
    stacked = [entry.partition("/")[0] for entry in reversed(code.manifest.stack)]
    return next((name for name in (code.manifest.based_on, *stacked) if name and name in shipped), "")


def _lender(result: Result, results: Sequence[Result], held: str) -> str:
    """The code whose forces a comparison gave this one."""
    if not result.book.borrows_forces:
        return ""
    lenders = (r.code for r in results if not r.book.borrows_forces and r.book.load_rules is result.book.load_rules)
    return held or next(lenders, "")


def _without(result: Result, left_out: Sequence[RuleSet], code: str, forces: str, what: str, under: str) -> str:
    project = replace(result.project, rule_sets=[own for own in result.project.rule_sets if own not in left_out])
    instead = f"under {code}" if result.book.code in left_out else "without them" if left_out[1:] else "without it"
    try:
        book = book_for(code, project.rule_sets, forces)
        other = run_checks(project, book, result.method, result.units, traced=False)
    except InputError as error:
        return (
            f"The verdict{under} rests on {what}: the design cannot be checked {instead}. {error.problems[0].message}"
        )
    before = {element.id: element.status for element in result.elements}
    changed = listed(f"{e.id} would be {e.status.upper()}" for e in other.elements if before.get(e.id) != e.status)
    if other.status != result.status:
        return f"The verdict{under} rests on {what}: {instead} the verdict would be {other.status.upper()} ({changed})."
    if changed:
        return f"The verdict{under} does not rest on {what}, but {instead} {changed}."
    return f"The verdict{under} does not rest on {what}: {instead} every element has the same status."


def _rules(result: Result, forces: str, under: str) -> Iterator[str]:
    code, overlays = result.book.code, _overlays(result)
    if not code.shipped:
        what = f"the project's own edition {code.id}"
        if counterpart := _shipped_counterpart(code):
            own = [rule_set for rule_set in result.project.rule_sets if rule_set not in overlays]
            yield _without(result, own, counterpart, forces, what, under)
        else:
            yield f"The verdict{under} rests on {what}, which builds on no shipped code to compare it with."
    for overlay in overlays:
        yield _without(result, [overlay], code.id, forces, _overlay_names([overlay]), under)
    # Two overlays may each lift the same limit, so that neither matters alone.
    if overlays[1:]:
        yield _without(result, overlays, code.id, forces, f"{_overlay_names(overlays)} together", under)


def _waivers(result: Result, under: str) -> Iterator[str]:
    for waiver, state in result.waivers:
        name = f"waiver of {qualified(waiver.check, waiver.load)} on {waiver.element}, accepted by {waiver.by}"
        if state != "is in force":
            yield f"The {name},{under} {state}."
        elif result.status == "fail":
            yield f"The {name}, is in force{under}; the design fails even with it."
        else:
            yield f"The verdict{under} rests on the {name}: without it {waiver.element} would be FAIL."


def rests_on(results: Sequence[Result], held_forces: str) -> Iterator[str]:
    for result in results:
        under = f" under {result.code}" if results[1:] else ""
        yield from _rules(result, _lender(result, results, held_forces), under)
        yield from _waivers(result, under)
    used = {layer.rule_set.id for result in results for layer in result.book.layers if not layer.rule_set.shipped}
    if spare := [own.id for own in results[0].project.rule_sets if own.id not in used]:
        yield f"The report also holds rules that it does not use: {listed(spare)}."
