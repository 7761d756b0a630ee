"""Verify one report."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from shearcheck.api import Design, FilePath, load
from shearcheck.errors import InputError
from shearcheck.model.project import Project
from shearcheck.report.content.sections import listed
from shearcheck.report.records.record import digest
from shearcheck.report.records.saved import Record, Saved, read_saved
from shearcheck.result import Result
from shearcheck.verification import wording
from shearcheck.verification.design import design_changes
from shearcheck.verification.held import body_figures, held_figures
from shearcheck.verification.movement import Moved, Movement, movement
from shearcheck.verification.noise import Noise
from shearcheck.verification.pages import PageCheck, check_pages, same_pages
from shearcheck.verification.reliance import rests_on, verdict_phrase
from shearcheck.verification.rerun import Rerun, changed_since, embedded_project, remake, rerun

NOT_A_SIGNATURE = (
    "This is not a digital signature. It does not show who made or approved the report, "
    "and anyone can make a report that reproduces from other inputs."
)
_NAMED_IN_SUMMARY = 3
Status = Literal["reproduces", "edited", "outdated"]


@dataclass
class Verification:
    """`design_changes` is None unless a design was given, and `figures_stand` if the report cannot be rerun."""

    status: Status
    messages: list[str]
    design_changes: list[str] | None = None
    figures_stand: bool | None = None
    moved: list[Moved] = field(default_factory=list)
    # Why the pages of a PDF need a look, as the heading says it.
    page_caveat: str = ""
    # For a list of reports.
    summary: str = ""
    verdict_changed: bool = False

    @property
    def ok(self) -> bool:
        return self.status == "reproduces" and not self.design_changes

    @property
    def heading(self) -> str:
        if self.status == "edited":
            return "EDITED"
        if self.status == "outdated":
            words = {True: "FIGURES STAND", False: "FIGURES MOVED", None: "CANNOT BE RERUN"}[self.figures_stand]
        else:
            words = "DESIGN CHANGED" if self.design_changes else "REPRODUCES"
        return f"{words}, {self.page_caveat}" if self.page_caveat else words


def _is_as_remade(saved: Saved, run: Rerun, pages: PageCheck | None, noise: Noise) -> bool:
    made = remake(saved.record, run, saved.form)
    if made == saved.text:
        return True
    if isinstance(saved.content, dict):
        return noise.same_json(saved.content, json.loads(made))
    if isinstance(made, str):
        return noise.same_html(saved.content, made)
    other = read_saved(made)
    if not (pages and saved.pdf and saved.record.pages and other.pdf and other.record.pages):
        return False
    return noise.same_record(json.loads(saved.content), json.loads(str(other.content))) and same_pages(
        pages, saved.pdf, saved.record.pages, other.pdf, other.record.pages, noise
    )


def _about_the_file(status: Status, is_sealed: bool, pages: PageCheck | None, noise: Noise) -> Iterator[str]:
    # Where the pages differ, only the record can be vouched for.
    subject = "The record attached to the PDF" if pages and pages.caveat else "The report"
    if status == "edited":
        yield "The report was edited after it was made. Do not rely on it."
        if is_sealed and not (pages and pages.lost):
            yield "Its seal matches, but it is not the report that its inputs give."
    elif status == "outdated":
        yield (
            f"{subject} shows no sign of editing: it matches its seal. "
            "This release cannot remake it, so an edit that was sealed again would not show."
        )
    else:
        yield f"{subject} was not edited: it reproduces from the inputs it holds."
        if noise.rounded:
            pairs = listed(f"{shown} for {made}" for shown, made in noise.rounded)
            yield f"It differs only in a last digit, as rounding on another computer can. It shows {pairs}."
    if pages and (status != "edited" or pages.lost):
        yield from pages.sentences()


def _about_the_figures(status: Status, found: Movement | None, results: Sequence[Result]) -> Iterator[str]:
    verdicts = ", ".join(map(verdict_phrase, results))
    if found is None:
        yield f"Its figures cannot be read, so none was compared. Its inputs now give {verdicts}."
    elif not found.stands:
        yield f"Not all of its figures follow from its inputs, which now give {verdicts}."
        if changed := wording.changed_verdicts(found, results):
            yield f"The verdict has changed: {'; '.join(changed)}."
        for moved in found.moved:
            line = wording.moved_line(moved, results[0].units, len(results) > 1)
            yield f"- {line} {wording.reason(moved)}".rstrip()
    elif status == "edited":
        yield f"The figures that could be compared follow from its inputs ({verdicts}), but it may show others."
    elif status == "outdated":
        which = "Every figure" if found.is_whole else "Every figure that could be compared"
        yield f"{which} stands, and its inputs still give {verdicts}."
    else:
        yield f"Its figures follow from its inputs: {verdicts}."
    if found and status == "outdated":
        yield from wording.extent(found)


def _summary(found: Movement | None, results: Sequence[Result]) -> str:
    verdicts = ", ".join(map(verdict_phrase, results))
    if found is None:
        return f"Its figures cannot be read. Its inputs now give {verdicts}."
    if found.stands:
        return verdicts + ("." if found.is_whole else ". Only some figures could be compared.")
    moves = [moved for moved in found.moved if moved.check] or found.moved
    lines = [wording.moved_line(moved, results[0].units, len(results) > 1) for moved in moves[:_NAMED_IN_SUMMARY]]
    more = [f"And {len(moves) - len(lines):,} more."] if moves[len(lines) :] else []
    return " ".join([f"{'; '.join(wording.changed_verdicts(found, results)) or f'Still {verdicts}'}.", *lines, *more])


def _compare_figures(saved: Saved, results: Sequence[Result]) -> Movement | None:
    found = movement(held_figures(saved), results)
    shown = movement(body_figures(saved), results) if found and found.stands else None
    return shown if shown and not shown.stands else found


def _other_basis(record: Record, code: str | None, method: str | None) -> Iterator[str]:
    """A flag can make a report under a code or a method that its design does not name."""
    options = record.options
    if code and options.report != "comparison" and code.lower() != options.codes[0].lower():
        yield f"it is for {code}, and the report is under {options.codes[0]}"
    if method and method.upper() != options.method:
        yield f"it is for {method.upper()}, and the report is by {options.method}"


def _compare_design(found: Verification, project: Project | None, design: Project, basis: Iterable[str]) -> None:
    found.design_changes = design_changes(project, design) if project else ["the report's inputs cannot be read"]
    found.design_changes += basis
    differs = f"The design has changed since the report: {listed(found.design_changes)}."
    found.messages.append(differs if found.design_changes else "The design is the one in the report.")


def verify(
    report: FilePath | bytes, against: Design | None = None, *, code: str | None = None, method: str | None = None
) -> Verification:
    """Tell whether a saved HTML, JSON or PDF report was edited, whether its figures stand, and what has changed."""
    saved = read_saved(report)
    record, project, run, obstacle = saved.record, None, None, ""
    is_sealed = saved.is_intact
    pages = check_pages(saved.pdf, record.pages.digests) if saved.pdf and record.pages else None
    is_whole = is_sealed and digest(record.inputs) == record.input_hash
    is_whole &= not saved.pdf or (pages is not None and not pages.lost)
    try:
        project = embedded_project(saved)
        run = rerun(record, project, with_steps=is_whole and not any(changed_since(record, project)))
    except InputError as error:
        obstacle = f"Its inputs cannot be rerun, so its figures were not compared. {error.problems[0]}"
    changes, noise = list(changed_since(record, project)), Noise(record.inputs)
    status: Status = "edited"
    if is_whole and changes:
        status = "outdated"
    elif is_whole and run and _is_as_remade(saved, run, pages, noise):
        status = "reproduces"

    found = Verification(status, list(_about_the_file(status, is_sealed, pages, noise)), summary=obstacle)
    found.page_caveat = pages.caveat if pages else ""
    if run:
        figures = Movement() if status == "reproduces" else _compare_figures(saved, run.results)
        if figures:
            found.figures_stand, found.moved, found.verdict_changed = (
                figures.stands,
                figures.moved,
                bool(figures.verdicts),
            )
        found.messages += _about_the_figures(status, figures, run.results)
        found.messages += rests_on(run.results, record.options.forces or "")
        found.summary = _summary(figures, run.results)
    else:
        found.messages.append(obstacle)
    found.messages += changes or ["The program and its rules have not changed since."]
    if against is not None:
        design = against if isinstance(against, Project) else load(against)
        _compare_design(found, project, design, _other_basis(record, code, method))
        own = _other_basis(record, None if code else design.settings.code, None if method else design.settings.method)
        found.messages += (
            f"But the report does not show that the design passes as it is written: {why}." for why in own
        )
    elif status == "outdated" and project and project.has_schedule:
        found.messages.append(
            "Its schedule was rerun as it was read then. To learn whether it is still read the same, "
            "verify the report against the schedule."
        )
    found.messages = [*map(wording.one_line, found.messages), NOT_A_SIGNATURE]
    return found
