"""The review page keeps its review in the browser, and sends it with each request."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flask import Flask, Response, jsonify, render_template, request
from pydantic import BaseModel, FiniteFloat, ValidationError

from shearcheck import api, limits
from shearcheck.errors import InputError, Problem, refuse
from shearcheck.files import decode, within_limit
from shearcheck.model.question import IGNORE
from shearcheck.readers.project_file import Source, read_project
from shearcheck.readers.spreadsheets.grid import get_filled_cells
from shearcheck.report.records.record import report_date
from shearcheck.report.render import FORMATS, LETTER_FORMAT, render_result
from shearcheck.result import Result
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.web.exchange import posted, report_file
from shearcheck.web.review import view
from shearcheck.web.review.changes import IGNORED_COLUMN_ANSWER, ReviewedSheet
from shearcheck.web.review.drawings import OpenSets
from shearcheck.web.review.grids import Grids, load_config
from shearcheck.web.review.saved import FiniteBox, Review, SavedSheet
from shearcheck.web.uploads import overlay_opener, uploaded

_NO_SCHEDULE = "There is no schedule to check. Draw a box around it on its sheet, or paste or type it."
_CHECK_FAILED = (
    "The program failed on this input. Undo your last change, or remove one table at a time to find the cause, and "
    "then delete or type over its rows."
)


class _PageRequest(BaseModel):
    """`drawing` is a set's digest, and `page` an index."""

    drawing: str
    page: int = 0


class _BoxRequest(_PageRequest):
    """`box` and the page's `size` are in points. `number` is its sheet number."""

    box: FiniteBox
    size: tuple[FiniteFloat, FiniteFloat]
    number: str = ""


def _open_review(source: Source) -> Review:
    with suppress(ValidationError):
        review = Review.model_validate_json(decode(source.content, source.name)[0])
        if review.model_fields_set >= {"review", "sheets"}:
            return review
    raise refuse(source.name, "This is not a review that this version of the page can open, or it was changed by hand.")


def _open_file(source: Source) -> dict[str, Any]:
    """Return the `review`, the `text` or the `sheets` of a file that is not a PDF."""
    within_limit(source.content, source.name, limits.DRAWING_BYTES if source.suffix == ".json" else limits.FILE_BYTES)
    if source.suffix == ".json":
        return {"review": _open_review(source).model_dump(mode="json", exclude_defaults=True)}
    if source.suffix == ".toml":
        return {"text": decode(source.content, source.name)[0]}
    if not source.is_schedule:
        raise refuse(source.name, "Give a PDF, a workbook, a CSV file, a project file or a saved review.")
    digest = hashlib.sha256(source.content).hexdigest()
    if not (sheets := [sheet for sheet in source.read_sheets() if sheet.rows or sheet.asides or sheet.has_pictures]):
        raise refuse(source.name, "This file has no cells.")
    saved = (SavedSheet.from_sheet(sheet, source.name, digest) for sheet in sheets)
    return {"sheets": [sheet.model_dump(mode="json", exclude_defaults=True) for sheet in saved]}


def _get_sheets(review: Review) -> list[ReviewedSheet]:
    return [ReviewedSheet(saved, saved.apply_edits()) for saved in review.sheets]


def _check(review: Review, sheets: list[ReviewedSheet], rule_sets: Sequence[RuleSet], *, brief: bool) -> Result:
    tables = [sheet for sheet in sheets if sheet.saved.is_table and not sheet.saved.is_removed]
    if not tables and not review.files:
        raise refuse("", _NO_SCHEDULE)
    for table in tables:
        if not table.saved.rows and not any(map(get_filled_cells, table.displayed.rows)):
            message = "Paste or type the schedule here, with its headings and notes, or remove it."
            raise refuse(table.saved.name, message)
    options = {key: value for key, value in review.settings.items() if value.strip()}
    decimal, method = options.pop("decimal", None), options.pop("method", None)
    fallbacks = {"code": api.default_codes()[-1], "method": method}
    decimal = decimal if decimal in ("point", "comma") else None
    answers = [IGNORED_COLUMN_ANSWER] if any(IGNORE in table.saved.headings.values() for table in tables) else []
    sources = review.build_sources([sheet.apply_changes() for sheet in sheets], answers)
    project = read_project(sources, None, options, rule_sets, overlay_opener(rule_sets), decimal, fallbacks)
    project.readings += (reading for sheet in sheets for reading in sheet.describe_changes())
    return api.check(project, project.settings.code or fallbacks["code"], method=method, brief=brief)


def add_routes(app: Flask, rule_sets: Sequence[RuleSet]) -> None:
    open_sets = OpenSets()

    @app.get("/review")
    def show_review_page() -> str:
        return render_template("web/review.html.j2", settings=load_config()["setting"])

    @app.post("/review/open")
    def open_file() -> Response:
        request.max_content_length = limits.DRAWING_BYTES + limits.MEGABYTE
        if not (sources := uploaded("files")):
            raise refuse("", "Choose a file first.")
        if (source := sources[0]).suffix != ".pdf":
            return jsonify(_open_file(source) | {"file": source.name})
        open_set = open_sets.add(source)
        return jsonify(file=source.name, drawing=open_set.digest, page_count=len(open_set.drawing))

    @app.post("/review/read")
    def read_next_pages() -> Response:
        return jsonify(open_sets[posted(_PageRequest).drawing].read_next_pages())

    @app.post("/review/picture")
    def render_page() -> Response:
        body = posted(_PageRequest)
        return jsonify(picture=open_sets[body.drawing].render_page(body.page))

    @app.post("/review/excerpt")
    def render_excerpt() -> Response:
        body = posted(_BoxRequest)
        return jsonify(open_sets[body.drawing].render_excerpt(body.page, body.box, body.size))

    @app.post("/review/box")
    def read_box() -> Response:
        body = posted(_BoxRequest)
        return jsonify(open_sets[body.drawing].read_box(body.page, body.box, body.size, body.number))

    @app.post("/review/check")
    def check_review() -> Response:
        review = posted(Review)
        sheets = _get_sheets(review)
        try:
            result = _check(review, sheets, rule_sets, brief=True)
            return jsonify(view.describe_result(result, review.previous_entries, Grids(sheets, result.project)))
        except InputError as error:
            problems = error.problems
        except Exception:  # The grids must stay on the page, so that the reviewer can remove the cause.
            app.logger.exception("Checking the review failed")
            problems = [Problem("", _CHECK_FAILED)]
        return jsonify(view.describe_problems(problems, Grids(sheets, None)))

    @app.post(f"/review/<any(corrections, calculation):report>.<any({', '.join((*FORMATS, LETTER_FORMAT))}):suffix>")
    def download_report(report: str, suffix: str) -> Response:
        review = posted(Review)
        result = _check(review, _get_sheets(review), rule_sets, brief=False)
        if report == "calculation":
            return report_file(api.render(result, suffix), report, suffix)
        options = {"report": report, "brief": False, "detail": "standard", "date": report_date(result.project)}
        content = render_result(result, suffix, options | {"previous": review.previous_entries})
        return report_file(content, report, suffix)
