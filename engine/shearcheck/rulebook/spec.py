"""The format of rule files, table files and rule set manifests."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator

from shearcheck.errors import suggest
from shearcheck.units.registry import MEASURES

Basis = Literal["confirmed", "derived", "unverified"]


def _known_unit(unit: str) -> str:
    if unit and unit not in MEASURES:
        raise ValueError(f"'{unit}' is not a known unit. {suggest(unit, MEASURES)}")
    return unit


Unit = Annotated[str, AfterValidator(_known_unit)]
Scopes = str | list[str]


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


class Cited(Spec):
    cite: str = ""
    clause: str = ""
    basis: Basis | None = None
    clause_basis: Basis | None = None
    source: str = ""


class CaseSpec(Cited):
    """One branch of a value or a check. What it leaves out, it takes from its rule."""

    when: str = ""
    name: str = ""
    remark: str = ""
    assumption: str = ""
    provisional: str = ""
    caution: str = ""
    conservative: str = ""
    unavailable: str = ""
    # A value
    formula: str = ""
    units: dict[str, Unit] = Field(default_factory=dict)
    lookup: str = ""
    column: str = ""
    # A check
    demand: str = ""
    limit: str = ""
    require: str = ""
    exists: str = ""
    note: str = ""
    warning: bool = False
    otherwise: Literal["fail", "open"] = "fail"
    message: str = ""
    provide: str = ""


class RuleSpec(CaseSpec):
    title: str = ""
    on: Scopes = ""
    symbol: str = ""
    unit: Unit = ""
    applies: str = ""
    detailing: bool = False
    quiet: bool = False
    extends: bool = False
    cases: list[CaseSpec] = Field(default_factory=list)

    @field_validator("cases", mode="before")
    @classmethod
    def _one_case_for_each_name(cls, cases: object) -> object:
        """`when.NAME = "..."` names a condition, so that it can have its own citation. A case may have several."""

        def named(case: object) -> list[object]:
            if not isinstance(case, dict) or not isinstance(case.get("when"), dict) or not case["when"]:
                return [case]
            return [case | {"when": when, "name": name} for name, when in case["when"].items()]

        return [found for case in cases for found in named(case)] if isinstance(cases, list) else cases


class LookupSpec(Spec):
    table: str
    on: Scopes = ""
    match: dict[str, str] = Field(default_factory=dict)
    at_or_below: dict[str, str] = Field(default_factory=dict)
    at_or_above: dict[str, str] = Field(default_factory=dict)
    between: dict[str, str] = Field(default_factory=dict)
    prefer: str = ""


class ResultSpec(Spec):
    title: str
    formula: str
    on: Scopes = ""
    unit: Unit = ""
    each: str = ""
    applies: str = ""


class InputSpec(Spec):
    title: str
    on: Scopes = ""
    symbol: str = ""
    unit: Unit = ""
    type: Literal["number", "text", "flag"] = "number"
    choices: list[str] = Field(default_factory=list)


class VerifiedSpec(Spec):
    rule: str
    rule_set: str
    by: str = Field(min_length=1)
    source: str = Field(min_length=1)


class TopicSpec(Spec):
    on: Scopes = ""
    input: dict[str, InputSpec] = Field(default_factory=dict)
    lookup: dict[str, LookupSpec] = Field(default_factory=dict)
    value: dict[str, RuleSpec] = Field(default_factory=dict)
    check: dict[str, RuleSpec] = Field(default_factory=dict)
    result: dict[str, ResultSpec] = Field(default_factory=dict)
    verified: list[VerifiedSpec] = Field(default_factory=list)


class TableSpec(Cited):
    """With `extends`, its rows join the table of that name, and take the place of those with the same cell there."""

    title: str
    # What a message about a missing row calls the table, if not by its citation.
    name: str = ""
    extends: str = ""
    units: dict[str, Unit] = Field(default_factory=dict)
    rows: list[dict[str, Any]] = Field(min_length=1)


class TableCitation(Cited):
    """Each of `rows` has a `where`, which picks rows by their cells, and the basis and source to give them."""

    rows: list[dict[str, Any]] = Field(default_factory=list)


class Citations(Spec):
    """`citations.toml`. A rule is cited by its topic, its section and its id; a named case by `id/name`."""

    rules: dict[str, dict[Literal["value", "check"], dict[str, Cited]]] = Field(default_factory=dict)
    tables: dict[str, TableCitation] = Field(default_factory=dict)


class Manifest(Spec):
    """`ruleset.toml`. A set with a `stack` is a code; a user's set without one is an overlay."""

    format: Literal[1]
    id: str = Field(pattern=r"^[a-z0-9][a-z0-9.-]{0,60}$")
    title: str
    cite: str
    version: str
    based_on: str = ""
    removes: list[str] = Field(default_factory=list)
    partial: bool = False
    stack: list[str] = Field(default_factory=list)
    default_comparison: bool = False
    gives_forces: bool = False
    not_covered: list[str] = Field(default_factory=list)
    sources: dict[str, str] = Field(default_factory=dict)
