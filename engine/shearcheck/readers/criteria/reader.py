"""Collect the design criteria of a drawing set, and take the settings that a check needs from them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from shearcheck.model.drawing_set import Criterion, DrawingSet
from shearcheck.readers.criteria.codes import find_codes
from shearcheck.readers.criteria.values import Statement, find_values
from shearcheck.readers.notes.set_facts import find_set_species
from shearcheck.readers.passages import Passage
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.rulebook.ruleset import shipped_ids

_CATEGORY = "seismic_design_category"
_MAX_LOCATIONS = 6


def find_statements(passages: Sequence[Passage]) -> dict[str, list[Statement]]:
    """Return the statements of each criterion, with the one that holds first."""
    statements = {"code": find_codes(passages), **find_values(passages)}
    return {key: group for key, group in statements.items() if group}


def _build_criterion(statements: Sequence[Statement]) -> Criterion:
    value, rank, _ = statements[0]
    locations = [statement.passage.location for statement in statements if statement.value == value]
    others = dict.fromkeys(other.value for other in statements if other.value != value and other.rank == rank)
    return Criterion(value=value, locations=list(dict.fromkeys(locations))[:_MAX_LOCATIONS], other_values=list(others))


def read_criteria(sheets: Sequence[Sheet]) -> DrawingSet:
    """Return what the passages of `sheets` state."""
    passages = [
        replace(
            passage,
            location=replace(
                passage.location, source=passage.location.source.replace(sheet.name, PurePath(sheet.name).name)
            ),
        )
        for sheet in sheets
        for passage in sheet.passages
    ]
    criteria = {key: _build_criterion(statements) for key, statements in find_statements(passages).items()}
    if species := find_set_species(passages):
        criteria["species"] = Criterion(value=species[0], locations=list(dict.fromkeys(species[1]))[:_MAX_LOCATIONS])
    return DrawingSet(criteria=criteria)


def apply_criteria(drawing_set: DrawingSet, settings: dict[str, Any]) -> list[Sheet]:
    """Give `settings` the code and the seismic design category, unless it has its own.

    Return a sheet that asks about a category in `settings` that is less demanding than the set's.
    """
    criteria = drawing_set.criteria
    if "code" in criteria and criteria["code"].value in shipped_ids():
        settings.setdefault("code", criteria["code"].value)
    if not (stated := criteria.get(_CATEGORY)):
        return []
    chosen = str(settings.setdefault(_CATEGORY, stated.value)).upper()
    question = f"The settings give the less demanding category {chosen}. Does that hold?"
    strays = [(f"Seismic design category {stated.value}", question)]
    return [Sheet(stated.locations[0].source, strays=strays)] if chosen < str(stated.value) else []
