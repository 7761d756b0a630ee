"""A whole project: validate its data, and report every problem at once."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from shearcheck import limits
from shearcheck.errors import InputError, Problem, excerpt, suggest
from shearcheck.locations import SourceLocation
from shearcheck.model.assembly import Assembly
from shearcheck.model.building import Building
from shearcheck.model.conflict import Conflict
from shearcheck.model.derivation import derivation_faults, derived_loads, is_about_the_building, plan_forces
from shearcheck.model.diaphragm import Diaphragm, DiaphragmType
from shearcheck.model.drawing_set import DrawingSet
from shearcheck.model.fields import Element, Model, Reader
from shearcheck.model.hardware import HoldDown, HoldDownType
from shearcheck.model.members import Connection, Member, Stud, WindPanel
from shearcheck.model.portal_frame import Panel, PortalFrame
from shearcheck.model.question import Answer, Question, UncheckedRow
from shearcheck.model.references import reference_faults
from shearcheck.model.settings import LOADS, Settings, Waiver
from shearcheck.model.shell import BUILDING, Shell
from shearcheck.model.story import LoneLine, Story
from shearcheck.model.wall import Wall, WallType
from shearcheck.places import KeyPath, Locator, explain, problem_at
from shearcheck.rulebook.ruleset import RuleSet

FORMAT = 1
# Each `[[kind]]` of element, in the order of the report.
ELEMENTS: dict[str, type[Element]] = {
    "story": Story,
    "line": LoneLine,
    "diaphragm": Diaphragm,
    "diaphragm_type": DiaphragmType,
    "wall_type": WallType,
    "hold_down_type": HoldDownType,
    "wall": Wall,
    "portal_frame": PortalFrame,
    "panel": Panel,
    "connection": Connection,
    "member": Member,
    "wind_panel": WindPanel,
    "stud": Stud,
    "row": UncheckedRow,
}
NAMED: dict[str, type[Model]] = {"assembly": Assembly, "hold_down": HoldDown}
# Lists that speak about the design, and that no rule reads.
REMARKS: dict[str, type[Model]] = {"waiver": Waiver, "question": Question, "conflict": Conflict, "answer": Answer}
TABLES: dict[str, type[Model]] = {"project": Settings, BUILDING: Shell, **NAMED, **ELEMENTS, **REMARKS}
# Inputs that overlays declare: the kind of table, then the key.
Declared = Mapping[str, Mapping[str, Reader]]
M = TypeVar("M", bound=Model)


TYPED_OVER = "typed over"
# The meaning of a reading whose remark says what a reviewer did to a table, a row or a column.
CHANGED_BY_REVIEWER = "changed by the reviewer"


class Reading(NamedTuple):
    """How one cell of a schedule was read. `meaning` is empty for a cell that was left unread."""

    place: SourceLocation
    typed: str
    meaning: str
    remark: str = ""


@dataclass(eq=False)
class Project:
    """A valid project. `data` is what it was made from, as a project file would hold it."""

    data: dict[str, Any]
    settings: Settings
    assemblies: dict[str, Assembly]
    hold_downs: dict[str, HoldDown]
    elements: list[tuple[str, Element]]
    waivers: list[Waiver]
    extras: dict[tuple[str, str], dict[str, Any]]
    building: Building
    questions: list[Question] = field(default_factory=list)
    # Only where the building is an element of its own.
    shell: Shell | None = None
    derived: tuple[str, ...] = ()
    conflicts: list[Conflict] = field(default_factory=list)
    rule_sets: list[RuleSet] = field(default_factory=list)
    drawing_set: DrawingSet | None = None
    readings: list[Reading] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    flags: dict[str, Any] = field(default_factory=dict)
    # The cell of a schedule that each part of the data came from.
    places: dict[KeyPath, SourceLocation] = field(default_factory=dict)
    paths: list[Path] = field(default_factory=list)

    @property
    def has_schedule(self) -> bool:
        return any(not name.lower().endswith(".toml") for name in self.files)


class _Builder:
    def __init__(self, data: dict[str, Any], locate: Locator, declared: Declared) -> None:
        self.data, self.locate, self.declared = data, locate, declared
        self.problems: list[Problem] = []
        self.extras: dict[tuple[str, str], dict[str, Any]] = {}
        # What a story needs depends on whether its forces are derived, so its faults wait for the other tables.
        self.stories: list[tuple[KeyPath, Story]] = []

    def complain(self, path: KeyPath, message: str) -> None:
        self.problems.append(problem_at(path, message, self.data, self.locate))
        if len(self.problems) == limits.PROBLEMS:
            raise InputError([*self.problems, Problem("", "There may be more. Correct these first.")])

    def validate(self, model: type[M], path: KeyPath, raw: Any) -> M | None:
        kind, extras = str(path[0]), {}
        if (declared := self.declared.get(kind)) and isinstance(raw, dict):
            for key in (key for key in declared if key in raw):
                try:
                    extras[key] = declared[key].read(raw[key])
                except ValueError as error:
                    self.complain((*path, key), f"{str(error).rstrip('.')}.")
            raw = {key: value for key, value in raw.items() if key not in declared}
        try:
            valid = model.model_validate(raw)
        except ValidationError as error:
            for within, message in explain(error, model, declared or ()):
                self.complain((*path, *within), message)
            return None
        if isinstance(valid, Story):
            self.stories.append((path, valid))
        else:
            for within, message in valid.all_faults():
                self.complain((*path, *within), message)
        if extras:
            self.extras[kind, getattr(valid, "id", "".join(map(str, path[1:])))] = extras
        return valid

    def finish_stories(self) -> None:
        for (path, story), below in zip(self.stories, [None, *(s for _, s in self.stories)], strict=False):
            for within, message in dict([*story.all_faults(), *derivation_faults(story, below)]).items():
                self.complain((*path, *within), message)

    def entries(self, kind: str, shape: Callable[[], Any], form: str) -> Iterator[tuple[Any, Any]]:
        found = self.data.get(kind, shape())
        if type(found) is not shape:
            self.complain((kind,), f"Start each one with {form}.")
        else:
            yield from found.items() if isinstance(found, dict) else enumerate(found)

    def named(self, kind: str, model: type[M]) -> dict[str, M]:
        entries = self.entries(kind, dict, f"[{kind}.NAME]")
        return {name: valid for name, raw in entries if (valid := self.validate(model, (kind, name), raw))}

    def listed(self, kind: str, model: type[M]) -> list[M]:
        entries = self.entries(kind, list, f"[[{kind}]], in double brackets")
        return [valid for index, raw in entries if (valid := self.validate(model, (kind, index), raw))]


def read_answers(data: dict[str, Any], locate: Locator) -> list[Answer]:
    builder = _Builder(data, locate, {})
    answers = builder.listed("answer", Answer)
    if builder.problems:
        raise InputError(builder.problems)
    return answers


def _lacks_force_level(data: dict[str, Any], derived: tuple[str, ...]) -> bool:
    settings = data.get("project", {})
    tables = [data[kind] for kind in ELEMENTS if data.get(kind) and not kind.endswith("_type") and kind != "row"]
    if derived:
        entries = (entry for found in tables if isinstance(found, list) for entry in found if isinstance(entry, dict))
        tables = [entry for entry in entries if entry.keys() & {*LOADS, "wind_uplift"}]
    return bool(tables) and isinstance(settings, dict) and "force_level" not in settings


def build_project(data: dict[str, Any], locate: Locator, declared: Declared) -> Project:
    builder = _Builder(data, locate, declared)
    counts = {
        kind: len(data[kind])
        for kind in TABLES
        if kind not in ("project", BUILDING, "question", "conflict") and isinstance(data.get(kind), list | dict)
    }
    if sum(counts.values()) > limits.ELEMENTS:
        # Of several files, the one that holds the end of the longest list.
        count, kind = max((count, kind) for kind, count in counts.items())
        place = locate((kind, count - 1 if isinstance(data[kind], list) else next(reversed(data[kind]))))
        raise InputError([Problem(place, f"There are more than {limits.ELEMENTS:,} elements. Split the project.")])
    if "format" not in data:
        builder.complain((), f"The first line must be: format = {FORMAT}")
    elif data["format"] != FORMAT or type(data["format"]) is not int:
        builder.complain(("format",), f"This version reads format = {FORMAT}, not {excerpt(data['format'])}.")
    for key in (key for key in data if key != "format" and key not in TABLES):
        builder.complain((key,), f"Unknown key. {suggest(key, TABLES)}")
    settings = builder.validate(Settings, ("project",), data.get("project", {}))
    assemblies, hold_downs = builder.named("assembly", Assembly), builder.named("hold_down", HoldDown)
    elements = [(kind, element) for kind, model in ELEMENTS.items() for element in builder.listed(kind, model)]
    waivers, questions = builder.listed("waiver", Waiver), builder.listed("question", Question)
    conflicts = builder.listed("conflict", Conflict)
    shell = builder.validate(Shell, (BUILDING,), data[BUILDING]) if BUILDING in data else None
    derived = derived_loads(settings, shell, [story for _, story in builder.stories]) if settings else ()
    plan_forces(shell, derived, [model for _, model in elements])
    # Otherwise a fault in those tables would bring others in its train.
    if settings and (shell or BUILDING not in data):
        builder.finish_stories()
    if shell := shell or (Shell() if settings and is_about_the_building(settings, derived) else None):
        shell.avoid({model.id for _, model in elements})
    if _lacks_force_level(data, derived) and (settings or BUILDING not in data):
        builder.complain(("project", "force_level"), "This is required where there are forces. Add it.")
    for path, message in reference_faults(data, list(ELEMENTS), [shell.id] if shell else []):
        builder.complain(path, message)
    if not shell and not any(data.get(kind) for kind in ELEMENTS):
        builder.complain((), "There is nothing to check. Add a [[wall]] or another element.")
    if builder.problems or settings is None:
        raise InputError(builder.problems)
    building = Building(elements)
    for path, message in building.faults:
        builder.complain(path, message)
    if builder.problems:
        raise InputError(builder.problems)
    parts = (data, settings, assemblies, hold_downs, elements, waivers, builder.extras, building)
    return Project(*parts, questions, shell, derived, conflicts)
