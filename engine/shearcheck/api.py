"""The library: load, check, compare and render."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from shearcheck.checks.books import book_for
from shearcheck.checks.runner import run_checks
from shearcheck.errors import excerpt, refuse
from shearcheck.files import read_bytes
from shearcheck.model.fields import Choice
from shearcheck.model.project import Project
from shearcheck.model.settings import METHODS, UNITS
from shearcheck.readers.loader import get_max_bytes
from shearcheck.readers.project_file import Source, read_project
from shearcheck.result import Result
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.codes import codes as known_codes
from shearcheck.rulebook.codes import gives_forces
from shearcheck.rulebook.ruleset import read_rule_set
from shearcheck.units.display import System

if TYPE_CHECKING:
    from shearcheck.comparison.compare import Comparison

FilePath = str | os.PathLike[str]
Design = Project | FilePath | Mapping[str, Any]


def _choice(name: str, choice: Choice, value: str) -> str:
    try:
        return choice.read(value)
    except ValueError as error:
        raise refuse(name, str(error)) from None


def load(
    *sources: FilePath | Mapping[str, Any],
    settings: Mapping[str, Any] | None = None,
    rules: Sequence[FilePath] = (),
    decimal: str | None = None,
) -> Project:
    """Read a project file, schedules, or a mapping in the shape of a project file. Raises InputError."""
    return read(sources, settings or {}, [rules] if isinstance(rules, str | os.PathLike) else rules, decimal, {})


def read(
    sources: Sequence[FilePath | Mapping[str, Any]],
    settings: Mapping[str, Any],
    rules: Sequence[FilePath],
    decimal: str | None,
    fallbacks: Mapping[str, str | None],
) -> Project:
    paths = [Path(source) for source in sources if not isinstance(source, Mapping)]
    mappings = [source for source in sources if isinstance(source, Mapping)]
    if len(mappings) > 1:
        raise refuse("project", "Give one mapping at a time.")
    folder = next(
        (path.parent for path in paths if path.suffix.lower() == ".toml"), paths[0].parent if paths else Path()
    )
    project = read_project(
        [Source(str(path), read_bytes(path, get_max_bytes(path.name))) for path in paths],
        mappings[0] if mappings else None,
        settings,
        [read_rule_set(Path(path)) for path in rules],
        lambda name: read_rule_set(folder / name.replace("\\", "/")),
        decimal and _choice("decimal", Choice("point", "comma"), decimal),
        fallbacks,
    )
    project.paths = paths + [path for own in project.rule_sets for path in own.paths]
    return project


def _project(design: Design, method: str | None) -> Project:
    """As on the command line, the method is also that of a schedule which states none."""
    return design if isinstance(design, Project) else read([design], {}, (), None, {"method": method})


def _method(project: Project) -> str:
    """The method to run. The settings keep the files' own, since that says what their figures mean."""
    if not project.flags:
        return project.settings.method
    from shearcheck.readers.settings import get_chosen_method

    return get_chosen_method(project.flags) or project.settings.method


def check(
    design: Design, code: str | None = None, *, method: str | None = None, units: str | None = None, brief: bool = False
) -> Result:
    """Check a design under one code. With `brief`, no steps are kept, which saves memory on a large project."""
    project = _project(design, method)
    if not (code := code or project.settings.code):
        names = ", ".join(known.id for known in known_codes(project.rule_sets))
        cited = project.drawing_set and project.drawing_set.criteria.get("code")
        cause = f"The drawings cite {cited.value}, which has no rules here" if cited else "No code is chosen"
        raise refuse("code", f"{cause}. Set code in [project], or give --code. The codes are: {names}.")
    return _run(project, book_for(code, project.rule_sets), method, units, brief)


def _run(project: Project, book: Rulebook, method: str | None, units: str | None, brief: bool = False) -> Result:
    return run_checks(
        project,
        book,
        _choice("method", METHODS, method or _method(project)),
        cast(System, _choice("units", UNITS, units or project.settings.units)),
        traced=not brief,
    )


def default_codes() -> list[str]:
    return [code.id for code in known_codes() if code.manifest.default_comparison]


def compare(
    design: Design,
    codes: Sequence[str] | None = None,
    *,
    method: str | None = None,
    units: str | None = None,
    forces: str | None = None,
) -> Comparison:
    """Check a design under several codes, and explain the differences between each and the next.

    `forces` names a code whose derived forces all of them are to take.
    """
    from shearcheck.comparison.compare import compare_results

    project = _project(design, method)
    names = [
        name.strip().lower() for name in (codes.split(",") if isinstance(codes, str) else codes or default_codes())
    ]
    if len(set(names)) != len(names) or len(names) < 2:
        raise refuse("codes", f"Give two or more different codes, not {excerpt(','.join(names))}.")
    held, own = (forces or "").strip().lower(), project.rule_sets
    if held and not gives_forces(held, own):
        raise refuse("forces", f"{excerpt(forces)} has no rules for loads. Name another code.")
    books = [book_for(name, own, held or _lender(project, name, names)) for name in names]
    return compare_results([_run(project, book, method, units) for book in books], held)


def _lender(project: Project, code: str, codes: Sequence[str]) -> str:
    """For a code with no load rules: the next that has them, or else the nearest before it."""
    if not project.shell or gives_forces(code, project.rule_sets):
        return ""
    at = codes.index(code)
    return next((other for other in [*codes[at:], *codes[:at][::-1]] if gives_forces(other, project.rule_sets)), "")


@overload
def render(result: Result | Comparison, format: Literal["pdf", "xlsx", "docx"], **options: Any) -> bytes: ...
@overload
def render(
    result: Result | Comparison, format: Literal["text", "html", "md", "json", "csv"] = ..., **options: Any
) -> str: ...
@overload
def render(result: Result | Comparison, format: str, **options: Any) -> str | bytes: ...
def render(result: Result | Comparison, format: str = "html", **options: Any) -> str | bytes:
    """Write a result or a comparison. The options are `report`, `brief`, `detail` and `previous`."""
    return _render(result, format, **options)


def _render(
    result: Result | Comparison,
    form: str,
    *,
    report: str = "calculation",
    brief: bool = False,
    detail: str = "standard",
    previous: Result | FilePath | bytes | None = None,
) -> str | bytes:
    from shearcheck.corrections.findings import entries
    from shearcheck.report.records.record import report_date
    from shearcheck.report.records.size import verifiable
    from shearcheck.report.render import DETAILS, FORMATS, LETTER_FORMAT, REPORTS, render_comparison, render_result

    form = _choice("format", Choice(*FORMATS, LETTER_FORMAT), form)
    report = _choice("report", Choice(*REPORTS), report)
    if (detail := _choice("detail", Choice(*DETAILS), detail)) == "full" and brief:
        raise refuse("detail", "A brief report has no steps. Ask for brief or for full detail, not both.")
    if not isinstance(result, Result):
        if form == LETTER_FORMAT:
            raise refuse("format", "Only a correction list can be a .docx file. Write a comparison as .pdf or .html.")
        if report != "calculation" or brief or detail == "full" or previous is not None:
            raise refuse("report", "A comparison takes none of the options report, brief, detail and previous.")
        date = report_date(result.results[0].project)
        return verifiable(render_comparison(result, form, {"report": "comparison", "date": date}), form)
    earlier = None
    if isinstance(previous, Result):
        earlier = entries(previous)
    elif previous is not None:
        from shearcheck.report.records.saved import read_saved

        earlier = read_saved(previous).findings(result.project.settings.name, result.project.settings.job)
    is_letter = earlier is not None or form == LETTER_FORMAT
    options = {"report": "corrections" if is_letter else report, "brief": brief or not result.traced}
    options |= {"detail": detail, "date": report_date(result.project), "previous": earlier}
    return verifiable(render_result(result, form, options), form)
