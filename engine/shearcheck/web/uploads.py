"""A project from uploaded files. Nothing that an upload names is read from this computer."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import PureWindowsPath
from typing import Any

from flask import request

from shearcheck.errors import excerpt, refuse
from shearcheck.files import within_limit
from shearcheck.model.project import Project
from shearcheck.readers.loader import get_max_bytes
from shearcheck.readers.project_file import Source, read_project
from shearcheck.rulebook.ruleset import RuleSet

_SETTINGS = ("force_level", "seismic_design_category", "species", "framing_spacing", "hold_down_inset")


def uploaded(field: str) -> list[Source]:
    files = request.files.getlist(field)
    # A route may ask twice.
    for file in files:
        file.seek(0)
    return [Source(PureWindowsPath(file.filename).name, file.read()) for file in files if file.filename]


def overlay_opener(own: Sequence[RuleSet]) -> Callable[[str], RuleSet]:
    def open_overlay(name: str) -> RuleSet:
        """Only an overlay that the server was started with, matched by its folder's name."""
        for rule_set in own:
            if PureWindowsPath(rule_set.folder).name == PureWindowsPath(name).name:
                return rule_set
        how = (
            "Start the page with: shearcheck serve --rules FOLDER, or have the portable file built with --rules FOLDER"
        )
        raise refuse("overlays", f"The project names the overlay {excerpt(name)}. {how}")

    return open_overlay


def uploaded_project(own: Sequence[RuleSet], settings: Mapping[str, Any] | None = None) -> Project:
    if not (sources := uploaded("files")):
        raise refuse("", "Choose a file first.")
    for source in sources:
        within_limit(source.content, source.name, get_max_bytes(source.name))
    form = request.form
    options = dict(settings or {}) | {name: form[name] for name in _SETTINGS if form.get(name, "").strip()}
    decimal = form.get("decimal") if form.get("decimal") in ("point", "comma") else None
    return read_project(
        sources, None, options, own, overlay_opener(own), decimal, {name: form.get(name) for name in ("code", "method")}
    )
