"""The building page keeps its project in the browser, and sends it with each request."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from importlib import resources
from typing import Any

from flask import Flask, Response, jsonify, render_template
from pydantic import BaseModel, Field, NonNegativeInt

from shearcheck import api
from shearcheck.errors import InputError, refuse
from shearcheck.files import decode, nested_too_deep, parse_toml, within_limit
from shearcheck.model.project import FORMAT
from shearcheck.places import KeyPath
from shearcheck.readers.project_file import Source, read_project, to_json_value
from shearcheck.report.content.correction_items import remedy_lines
from shearcheck.report.drawings.canvas import TONES
from shearcheck.report.drawings.members import SHADES
from shearcheck.report.formats.project_file import write_project
from shearcheck.result import Result
from shearcheck.rulebook.codes import codes
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.web.building import tables, view
from shearcheck.web.building.remedies import applied
from shearcheck.web.building.tables import Data
from shearcheck.web.exchange import attachment, posted, report_file
from shearcheck.web.uploads import overlay_opener, uploaded, uploaded_project


class _Edit(BaseModel):
    """With no cells, the row is deleted."""

    table: str
    row: NonNegativeInt
    columns: list[str] = []
    cells: list[list[str]] = []


class _Request(BaseModel):
    """`data` is JSON that the browser never opens, so that it cannot alter a number or an order."""

    data: str
    source: str = ""
    edit: _Edit | None = None
    columns: dict[str, list[str]] = {}
    selected: str = ""
    story: str = ""
    plane: NonNegativeInt = 0
    download: tuple[str, str] = Field(default=("calculation", "pdf"))


def _data(text: str) -> Data:
    try:
        data: Data = json.loads(text)
    except ValueError, RecursionError:
        data = {"project": None}
    if not tables.has_shape(data) or nested_too_deep(data):
        raise refuse("", "This project cannot be shown as tables. Open it again.")
    return data


def _opened(name: str, source: str) -> Response:
    data = to_json_value(parse_toml(source, name))
    with suppress(ValueError):
        if tables.has_shape(data):
            return jsonify(name=name, source=source, data=json.dumps(data, allow_nan=False))
    # It cannot be a project either, and the reader says where.
    read_project([Source(name, source.encode())], None, {}, (), overlay_opener(()))
    raise refuse(name, "This project cannot be shown as tables.")


def _edited(asked: _Request) -> Data:
    data = _data(asked.data)
    if edit := asked.edit:
        if not (table := tables.tables().get(edit.table)):
            raise refuse("", "There is no such table.")
        if edit.cells:
            tables.paste(data, table, edit.row, edit.columns, edit.cells)
        else:
            tables.delete(data, table, edit.row)
    return _data(json.dumps(data))


def add_routes(app: Flask, own: Sequence[RuleSet]) -> None:
    # Selecting a wall asks again about the same project.
    @lru_cache(maxsize=1)
    def checked(text: str, brief: bool = True) -> Result:
        data = _data(text)

        def locate(path: KeyPath) -> str:
            return json.dumps(tables.cell_at(data, path))

        return api.check(read_project([], data, {}, own, overlay_opener(own), in_given=locate), brief=brief)

    @app.get("/building")
    def building_page() -> str:
        key = [(f"Passes, from {least:g}", color) for least, (color, _) in SHADES.items()]
        return render_template("web/building.html.j2", key=[*key, ("Open", TONES["open"]), ("Fails", TONES["fail"])])

    @app.post("/building/start/<any(example, blank):kind>")
    def start(kind: str) -> Response:
        if kind == "blank":
            return _opened("building.toml", f'format = {FORMAT}\n\n[project]\ncode = "{api.default_codes()[-1]}"\n')
        example = resources.files("shearcheck.examples").joinpath("two-story.toml")
        return _opened(example.name, example.read_text(encoding="utf-8"))

    @app.post("/building/open")
    def open_project() -> Response:
        sources = uploaded("files")
        # A project file that is not yet whole opens too, so that it can be finished here.
        if len(sources) == 1 and sources[0].suffix == ".toml":
            name = sources[0].name
            return _opened(name, decode(within_limit(sources[0].content, name), name)[0])
        return _opened("building.toml", write_project(uploaded_project(own)))

    @app.post("/building/check")
    def check() -> Response:
        asked = posted(_Request)
        text = json.dumps(data := _edited(asked))
        found: dict[str, Any] = {"data": text, "code": str(data.get("project", {}).get("code", "")), "problems": []}
        result, columns = None, asked.columns
        try:
            result = checked(text)
            found |= view.outcome(result, asked.selected, asked.story, asked.plane)
        except InputError as error:
            for problem in error.problems:
                cell = json.loads(problem.place) if problem.place.startswith("[") else None
                found["problems"].append(
                    {"place": "", "message": view.in_page_words(problem.message, cell), "cell": cell}
                )
                if cell and cell[2]:
                    columns.setdefault(cell[0], []).append(cell[2])
        return jsonify(found | {"tables": view.table_views(data, columns, result)})

    @app.post("/building/remedies")
    def remedies() -> Response:
        asked = posted(_Request)
        result = checked(asked.data)
        chosen = (element for element in result.elements if element.id == asked.selected)
        found = (each for element in chosen for each in applied(_data(asked.data), result, element))
        return jsonify(
            [{"text": remedy_lines(name, [remedy])[0], "data": json.dumps(data)} for name, remedy, data in found]
        )

    @app.post("/building/save")
    def save() -> Response:
        from shearcheck.web.building.saving import write_into

        asked = posted(_Request)
        return attachment(write_into(asked.source, _data(asked.data)), "building.toml")

    @app.post("/building/download")
    def download_building() -> Response:
        asked = posted(_Request)
        report, form = asked.download
        result = checked.__wrapped__(asked.data, False)
        if report == "comparison":
            family = result.code.rpartition("-")[0]
            editions = [code.id for code in codes(own) if code.id.rpartition("-")[0] == family]
            compared = api.compare(result.project, editions if editions[1:] else [*api.default_codes(), result.code])
            return report_file(api.render(compared, form), report, form)
        return report_file(api.render(result, form, report=report), report, form)
