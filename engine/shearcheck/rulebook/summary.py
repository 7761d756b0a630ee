"""Say in one line what a rule does, in the words of its file."""

from collections.abc import Callable

from shearcheck.rulebook.rule import Definition, Rule, RuleDefinition
from shearcheck.rulebook.spec import CaseSpec, LookupSpec, ResultSpec


def case_body(case: CaseSpec, write: Callable[[str], str] = str) -> str:
    forms = [
        case.formula and write(case.formula),
        case.lookup and f"column {case.column} of {case.lookup}",
        case.demand and write(f"{case.demand} <= {case.limit}"),
        case.require and write(case.require),
        case.exists and f"{write(case.exists)} is tabulated",
        case.note and f"note: {case.note}",
        case.unavailable and f"not available: {case.unavailable}",
    ]
    asides = [case.otherwise == "open" and "open if not met", case.provisional and "can fail but not pass"]
    return next(filter(None, forms), "") + "".join(f" ({aside})" for aside in asides if aside)


def case_text(case: CaseSpec) -> str:
    return f"if {case.when}: {case_body(case)}" if case.when else case_body(case)


def summarize(item: Rule | Definition) -> str:
    if isinstance(item, Rule):
        applies = [f"applies if {item.spec.applies}"] if item.spec.applies else []
        return "; ".join(applies + [case_text(case.spec) for case in item.cases])
    spec = item.spec
    if isinstance(item, RuleDefinition):
        return summarize(Rule(item))
    if isinstance(spec, LookupSpec):
        keys = [("=", spec.match), ("at or below", spec.at_or_below), ("at or above", spec.at_or_above)]
        keys.append(("around", spec.between))
        return f"row of {spec.table} with " + ", ".join(f"{c} {how} {f}" for how, ks in keys for c, f in ks.items())
    return spec.formula if isinstance(spec, ResultSpec) else f"a key of {item.scope}"
