"""What a check of a project gives."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from shearcheck.model.project import Project
    from shearcheck.model.settings import Waiver
    from shearcheck.rulebook.book import Rulebook
    from shearcheck.rulebook.judge import Outcome, Status
    from shearcheck.rulebook.rule import Mark
    from shearcheck.units.display import System

SEVERITY = {"note": 0, "pass": 1, "waived": 2, "open": 3, "fail": 4}
QUESTION = "question"
NOT_CHECKED = "not checked"


def verdict(statuses: Iterable[str]) -> Status:
    found = set(statuses)
    return "fail" if "fail" in found else "open" if "open" in found else "pass"


@dataclass(slots=True, eq=False)
class Check:
    """One rule applied to one element or part. `clauses` starts with the rule's own.

    A `general` note reads the same for every element, so a report states it once. An open check `lacks` the inputs
    that would decide it, or `awaits_answer` to a question. One that `is_shared` serves all walls with its sheathing.
    A note that `is_warning` bears on the verdict, so every report shows it. `size` is the first figure in a note, or
    in what an open check asks for.
    """

    id: str
    title: str
    load: str | None
    part: str
    status: Status
    ratio: float | None
    demand: float | None
    limit: float | None
    unit: str
    clauses: tuple[str, ...]
    message: str
    unverified: bool = False
    detailing: bool = field(default=True, repr=False)
    general: bool = field(default=True, repr=False)
    marks: tuple[Mark, ...] = field(default=(), repr=False)
    outcome: Outcome | None = field(default=None, repr=False)
    waiver: Waiver | None = None
    lacks: tuple[str, ...] = field(default=(), repr=False)
    awaits_answer: bool = field(default=False, repr=False)
    is_shared: bool = field(default=False, repr=False)
    is_warning: bool = field(default=False, repr=False)
    size: float = field(default=0.0, repr=False)

    @classmethod
    def without_rule(
        cls, name: str, title: str, status: Status, clause: str, message: str, *, awaits_answer: bool = False
    ) -> Check:
        """What the program itself has to say of an element."""
        unrated = (None, None, None, "")
        return cls(name, title, None, "", status, *unrated, (clause,), message, awaits_answer=awaits_answer)

    @property
    def weight(self) -> tuple[int, bool, float]:
        """Sorts checks so that the one to worry about comes last."""
        return SEVERITY[self.status], not self.detailing, self.ratio or 0.0


def worst(checks: Iterable[Check]) -> Check:
    """Of the parts and loads of one check. Where they are open, the largest demand is what must be provided."""
    return max(checks, key=lambda check: (check.weight, check.demand or 0.0, check.size))


@dataclass(slots=True, eq=False)
class ElementResult:
    id: str
    kind: str
    checks: list[Check]
    results: dict[str, dict[str, Any]]
    model: Any = field(repr=False)
    load_path: dict[str, str] = field(default_factory=dict)
    # Of the wall's own checks on each link, that with the highest ratio.
    link_checks: dict[str, Check] = field(default_factory=dict)

    @property
    def status(self) -> Status:
        return verdict(check.status for check in self.checks)

    @property
    def governing(self) -> Check | None:
        """The worst failure; else the highest strength ratio. A limit met exactly does not govern."""
        failed = [check for check in self.checks if check.status == "fail"]
        rated = [check for check in self.checks if check.ratio is not None and not check.detailing]
        if not failed and (asked := next((check for check in self.checks if check.id == QUESTION), None)):
            return asked
        if not failed and rated:
            return max(rated, key=lambda check: check.ratio or 0.0)
        return max(failed or self.checks, key=lambda check: check.weight, default=None)


class WaiverUse(NamedTuple):
    waiver: Waiver
    state: str


@dataclass(eq=False)
class Result:
    code: str
    method: str
    units: System
    elements: list[ElementResult]
    waivers: list[WaiverUse]
    unused: list[str]
    project: Project = field(repr=False)
    book: Rulebook = field(repr=False)
    traced: bool = True
    # The seismic design category that the checks used, which the site may have raised.
    category: str = ""

    @property
    def status(self) -> Status:
        return verdict(element.status for element in self.elements)

    def __getitem__(self, element_id: str) -> ElementResult:
        return self._by_id[element_id]

    @cached_property
    def _by_id(self) -> dict[str, ElementResult]:
        return {element.id: element for element in self.elements}
