"""The routes of the local page."""

from collections.abc import Callable, Sequence
from urllib.parse import urlencode

from flask import Flask, Response, abort, jsonify, render_template, request
from jinja2 import FunctionLoader
from werkzeug.exceptions import HTTPException

from shearcheck import api, limits
from shearcheck.checks.books import book_for
from shearcheck.checks.catalogue import get_catalogue
from shearcheck.corrections.candidates import catalogue
from shearcheck.errors import InputError, refuse
from shearcheck.files import parse_toml
from shearcheck.model.fields import SPECIES
from shearcheck.model.project import Project
from shearcheck.reference import pages
from shearcheck.reference.diff import diff
from shearcheck.report.content.side_by_side import side_by_side
from shearcheck.report.document import Document, Paragraph, Verdict
from shearcheck.report.formats.project_file import write_project
from shearcheck.report.formats.starter_workbook import starter_workbook
from shearcheck.report.formats.writers import template_source, write_html_body
from shearcheck.report.records.saved import read_saved
from shearcheck.report.render import FORMATS, LETTER_FORMAT
from shearcheck.rulebook.codes import codes
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.verification import verify
from shearcheck.web import progress, wall_form
from shearcheck.web.building import routes as building
from shearcheck.web.exchange import attachment, report_file
from shearcheck.web.guards import UPLOAD_BYTES, guard
from shearcheck.web.review import routes as review
from shearcheck.web.uploads import uploaded, uploaded_project

_SCRIPTS = ("page", "wall", "work", "grid", "building", "review", "state", "findings", "headings", "tables", "sheet")
_ASSETS = {"report.css": "text/css", "web/page.css": "text/css", "web/work.css": "text/css"}
_ASSETS |= {f"web/{name}.js": "text/javascript" for name in _SCRIPTS}
_FORMAT_NAMES = {"text": "Text", "md": "Markdown", "xlsx": "Excel", LETTER_FORMAT: "Word (correction letter)"}


def _report(project: Project, report: str, form: str) -> str | bytes:
    code, method, units = (request.form.get(name) or None for name in ("code", "method", "units"))
    if report == "comparison":
        chosen, forces = request.form.getlist("codes"), request.form.get("forces") or None
        return api.render(api.compare(project, chosen, method=method, units=units, forces=forces), form)
    previous = next((source.content for source in uploaded("previous")), None) if report == "corrections" else None
    steps = request.form.get("steps") if report == "calculation" else None
    options = {"report": report, "brief": steps == "brief", "detail": "full" if steps == "full" else "standard"}
    return api.render(api.check(project, code, method=method, units=units), form, previous=previous, **options)


def _download(project: Project) -> Response:
    report, form = request.form.get("report", "calculation"), request.form.get("format", "html")
    report = "corrections" if (report, form) == ("calculation", LETTER_FORMAT) else report
    return report_file(_report(project, report, form), report, form)


def _wall_routes(app: Flask, own: Sequence[RuleSet]) -> None:
    def wall() -> Project:
        project = wall_form.project_from(request.form)
        project.rule_sets = list(own)
        return project

    @app.get("/")
    def wall_page() -> str:
        example = api.load(parse_toml(template_source("web/example-wall.toml"), "example"))
        books = [book_for(code) for code in api.default_codes()]
        offers = {
            "rows": wall_form.tabulated_choices(books),
            "models": get_catalogue(books[-1]).list_hold_down_models(),
        }
        posts = dict.fromkeys(size for sizes in catalogue().post.sizes.values() for size in sizes)
        fields = wall_form.fields_from(example)
        return render_template("web/wall.html.j2", example=fields, units=wall_form.units(), posts=posts, **offers)

    @app.post("/wall")
    def check_wall() -> str:
        project = wall()
        chosen = api.check(project)
        shown = dict.fromkeys([*api.default_codes(), chosen.code])
        results = [chosen if code == chosen.code else api.check(project, code) for code in shown]
        return write_html_body(side_by_side(results, chosen))

    @app.post("/wall/download")
    def download_wall() -> Response:
        return _download(wall())

    @app.post("/wall/save")
    def save_wall() -> Response:
        return attachment(write_project(wall()), "wall.toml")

    @app.post("/wall/open")
    def open_wall() -> Response:
        return jsonify(wall_form.fields_from(uploaded_project(())))


def _file_routes(app: Flask, own: Sequence[RuleSet]) -> None:
    @app.get("/files")
    def files_page() -> str:
        return render_template("web/files.html.j2")

    @app.post("/files/report")
    def report() -> str:
        page = str(_report(uploaded_project(own), request.form.get("view", "calculation"), "html"))
        return page[page.index("<main>") + len("<main>") : page.rindex("</main>")]

    @app.post("/files/download")
    def download() -> Response:
        return _download(uploaded_project(own))

    @app.get("/starter.<any(toml, xlsx):kind>")
    def starter(kind: str) -> Response:
        return attachment(
            starter_workbook() if kind == "xlsx" else template_source("starter/project.toml"), f"project.{kind}"
        )

    @app.get("/verify")
    def verify_page() -> str:
        return render_template("web/verify.html.j2")

    @app.post("/verify")
    def verify_report() -> str:
        request.max_content_length = limits.UPLOADED_REPORT_BYTES + UPLOAD_BYTES
        if not (saved := uploaded("saved")):
            raise refuse("", "Choose a report first.")
        names = [file.filename for file in request.files.getlist("files") if file.filename]
        found = verify(
            saved[0].content, uploaded_project(own, read_saved(saved[0].content).flags_for(names)) if names else None
        )
        is_sound = found.status != "edited" and found.figures_stand is not False and not found.design_changes
        status = "pass" if found.ok and not found.page_caveat else "open" if is_sound else "fail"
        return write_html_body(
            Document(saved[0].name, "", [Verdict(status, "", found.heading), *map(Paragraph, found.messages)])
        )


def _rules_page(own: Sequence[RuleSet]) -> Document:
    query = request.args
    if "before" in query:
        return diff(book_for(query["before"], own), book_for(query.get("after", ""), own))
    if "code" not in query:
        return pages.rule_set_list(own)
    book = book_for(query["code"], own)
    if "audit" in query:
        return pages.audit(book)
    return pages.show(book, query.get("find"), lambda name: f"/rules?{urlencode({'code': book.code.id, 'find': name})}")


def create_app(
    own: Sequence[RuleSet] = (), host: str = "127.0.0.1", tell: Callable[[str], None] | None = None
) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.jinja_options = {"loader": FunctionLoader(template_source), "autoescape": True, "trim_blocks": True}
    app.jinja_env.globals |= {
        "codes": [(code.id, code.manifest.cite) for code in codes(own)],
        "editions": api.default_codes(),
        "formats": [(name, _FORMAT_NAMES.get(name, name.upper())) for name in (*FORMATS, LETTER_FORMAT)],
        "levels": [("asd", "ASD level"), ("strength", "Strength level")],
        "species": list(SPECIES.choices),
    }
    guard(app, host)
    progress.add_routes(app, tell)
    _wall_routes(app, own)
    _file_routes(app, own)
    building.add_routes(app, own)
    review.add_routes(app, own)

    @app.get("/rules")
    def rules() -> tuple[str, int]:
        try:
            return render_template("web/rules.html.j2", body=write_html_body(_rules_page(own))), 200
        except InputError as error:
            return render_template("web/rules.html.j2", problems=error.problems), 404

    @app.get("/assets/<path:name>")
    def asset(name: str) -> Response:
        if name not in _ASSETS:
            abort(404)
        return Response(template_source(name), mimetype=_ASSETS[name])

    @app.errorhandler(InputError)
    def unusable(error: InputError) -> tuple[Response, int]:
        return jsonify(problems=[problem._asdict() for problem in error.problems[: limits.PROBLEMS + 1]]), 422

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> tuple[Response, int]:
        too_large = f"The upload is larger than the limit of {(request.max_content_length or 0) // limits.MEGABYTE} MB."
        return jsonify(
            problems=[{"place": "", "message": too_large if error.code == 413 else error.description}]
        ), error.code or 500

    return app
