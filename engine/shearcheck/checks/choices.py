"""Where the drawings leave a choice to the builder, each choice must pass."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from shearcheck.result import Check, ElementResult, worst


def _get_capacity(results: dict[str, Any]) -> float:
    """Return the capacity in one load's `results`, or infinity, so that a choice without one never governs."""
    return float(results.get("unit_capacity", results.get("capacity", math.inf)))


def _labelled(label: str, check: Check) -> Check:
    return replace(check, part=", ".join(filter(None, (check.part, f"with {label}"))))


def merge_choices(labels: Sequence[str], variants: Sequence[ElementResult]) -> ElementResult:
    """Return the worst outcome of each check in `variants`, and for each load the results of the weakest variant."""
    outcomes: dict[tuple[str, str | None, str], dict[Check, str]] = {}
    for label, variant in zip(labels, variants, strict=True):
        for check in variant.checks:
            # The checks of a face go by its assembly's name, which differs from choice to choice.
            part = "" if check.is_shared and not check.part.endswith("opposite face") else check.part
            outcomes.setdefault((check.id, check.load, part), {})[check] = label
    checks = []
    for found in outcomes.values():
        check = worst(found)
        alike = len({(other.status, other.ratio) for other in found}) == 1
        checks.append(check if alike else _labelled(found[check], check))
    first = variants[0]
    results = {load: min((variant.results[load] for variant in variants), key=_get_capacity) for load in first.results}
    return ElementResult(first.id, first.kind, checks, results, first.model)
