"""The findings of the review page: questions, the items of the letter, and the facts that the drawing set states."""

import re
from collections.abc import Sequence
from typing import Any

from shearcheck.corrections.findings import Finding, Ledger, Omission, entries, is_for_reviewer
from shearcheck.corrections.numbering import Entry, Group
from shearcheck.errors import Problem
from shearcheck.locations import SourceLocation
from shearcheck.model.project import Project
from shearcheck.model.question import CONFIRMED, IGNORE, Excerpt, Question
from shearcheck.readers.reading_log import to_single_line
from shearcheck.report.content import overview
from shearcheck.report.content.correction_items import Items, LetterItem
from shearcheck.report.content.load_path import warning_lines
from shearcheck.report.formats.answer_file import subject_of
from shearcheck.result import ElementResult, Result
from shearcheck.units import display
from shearcheck.web.review.grids import CellRange, Grids, load_config
from shearcheck.web.review.saved import ANSWER_LABEL
from shearcheck.web.review.set_facts import describe_set


def _get_setting_choices(key: str) -> list[dict[str, Any]]:
    """Return the choices of the setting that supplies the input `key`, if there is one."""
    settings = load_config()["setting"]
    key = next((name for name, setting in settings.items() if key in setting.get("settles", ())), key)
    setting = settings.get(key, {})
    return [
        {"label": setting.get("shown", {}).get(value, value), "setting": [key, value]}
        for value in setting.get("offers", ())
    ]


def _replace_flag(message: str) -> tuple[str, list[dict[str, Any]]]:
    """Return `message` without its request for a command-line flag, and the choices that replace that flag."""
    for key, setting in load_config()["setting"].items():
        if (flag := setting.get("flag")) and flag in message:
            text = re.sub(rf",? (?:or g|G)ive {flag}[\w ]*\.?", "", message)
            return text + "." * text[-1:].isalnum(), _get_setting_choices(key)
    return message, []


def _describe_excerpt(excerpt: Excerpt, location: SourceLocation | None, grids: Grids) -> dict[str, Any]:
    """Return one text with its choices. A choice has the `answers` that it adds, or the `setting` that it changes."""
    ask, choices = _replace_flag(excerpt.ask)
    if subject := subject_of(excerpt):
        choices += (
            {"label": "It changes nothing" if means == IGNORE else means, "answers": [subject | {"means": means}]}
            for means in dict.fromkeys([*excerpt.answers, IGNORE])
        )
    texts = {"text": excerpt.text, "ask": ask, "place": excerpt.place, "is_for_reviewer": is_for_reviewer(excerpt)}
    return grids.get_target(location) | texts | {"subject": subject or None, "clicks": choices}


def _describe_confirmation(excerpt: Excerpt) -> dict[str, Any]:
    """Return the `confirmation` answer of recognized text and, for a note, the `subject` that corrects it."""
    if not excerpt.confirmation:
        return {}
    answer = {"note": excerpt.confirmation, "means": CONFIRMED, ANSWER_LABEL: to_single_line(excerpt.text, 200)}
    return {"confirmation": answer, "subject": {"note": excerpt.text} if IGNORE in excerpt.answers else None}


def _get_group_choices(question: Question) -> list[dict[str, Any]]:
    """Return the choice that answers every excerpt of `question` at once, if there is one."""
    count, is_confirmation = len(question.excerpts), CONFIRMED in question.answers
    if all(excerpt.confirmation for excerpt in question.excerpts):
        answers = [_describe_confirmation(excerpt)["confirmation"] for excerpt in question.excerpts]
    elif question.subject:
        label = to_single_line("; ".join(excerpt.text[:60] for excerpt in question.excerpts), 200)
        answers = [subject_of(question) | {"means": CONFIRMED if is_confirmation else IGNORE, ANSWER_LABEL: label}]
    elif all(excerpt.subject for excerpt in question.excerpts):
        answers = [subject_of(excerpt) | {"means": IGNORE} for excerpt in question.excerpts]
    else:
        return []
    label = "All of it matches the sheets" if is_confirmation else f"None of these {count} changes anything"
    return [{"label": label, "answers": answers}]


def _describe_question(project: Project, index: int, item_number: str, grids: Grids) -> dict[str, Any]:
    question, path = project.questions[index], ("question", index)
    card = _describe_excerpt(question, project.places.get(path), grids)
    card["excerpts"] = [
        _describe_excerpt(excerpt, project.places.get((*path, "excerpts", excerpt_index)), grids)
        | _describe_confirmation(excerpt)
        for excerpt_index, excerpt in enumerate(question.excerpts)
    ]
    if question.excerpts:
        card |= {"clicks": _get_group_choices(question), "is_confirmation": CONFIRMED in question.answers}
    return card | {"change": question.could_change, "item": item_number}


def _describe_item(item: LetterItem) -> dict[str, Any]:
    lines = [item.history] if item.history else []
    lines += (f"{line.where}: {line.text}" for line in item.lines)
    lines += [f"Assumed: {' '.join(item.assumptions)}"] if item.assumptions else []
    heading = {"number": item.number, "status": item.status, "state": item.state, "title": item.title}
    return heading | {"lines": lines, "instruction": item.instruction, "clauses": item.clauses}


def _get_item_links(group: Group, ledger: Ledger, result: Result, grids: Grids) -> dict[str, Any]:
    """Return the `cells` that an item is about, and the choices that supply a missing setting."""
    cells: list[CellRange] = []
    choices: list[dict[str, Any]] = []
    for source in map(ledger.sources.get, group.points):
        if isinstance(source, Finding):
            cells += grids.get_check_cells(source.element, source.check.id)
        elif isinstance(source, Omission):
            cells += (row for name in source.checks for row in grids.get_element_rows(result[name]))
            choices = _get_setting_choices(source.key)
    return {"cells": list(dict.fromkeys(cells)), "clicks": choices}


def _format_ratio(element: ElementResult) -> str:
    """Return the governing ratio, unless it is that of a detailing limit that is met, such as 12 in within 12 in."""
    check = element.governing
    if check and (check.status == "fail" or not check.detailing) and check.ratio is not None:
        return display.ratio(check.ratio)
    return "detailing only" if element.status == "pass" and element.kind.endswith("_type") else ""


def describe_problems(problems: Sequence[Problem], grids: Grids) -> dict[str, Any]:
    """Return the page's view of a review that could not be checked."""
    cards = [
        {"place": place, "message": text, "clicks": choices} | grids.get_target(grids.find_location(place))
        for place, message in problems
        for text, choices in [_replace_flag(message)]
    ]
    return grids.serialize() | {"problems": cards}


def describe_result(result: Result, previous: Sequence[Entry] | None, grids: Grids) -> dict[str, Any]:
    """Return the page's view of `result`. `previous` has the findings of the submittal before."""
    ledger, verdict, project = Ledger(result, previous), overview.verdict(result), result.project
    items = Items(result, ledger, previous is not None, seeks_remedies=False)
    item_numbers = {number - 1: item.number for item in items.current for number in item.questions}
    return {
        **grids.serialize(),
        "code": result.code,
        "verdict": {"status": verdict.status, "text": verdict.text},
        "questions": [
            _describe_question(project, index, item_numbers.get(index, ""), grids)
            for index in range(len(project.questions))
        ],
        "items": [
            _describe_item(item) | _get_item_links(group, ledger, result, grids)
            for group, item in zip(ledger.groups, items.current, strict=True)
            if not item.questions
        ],
        "resolved": [_describe_item(item) for item in items.resolved],
        "elements": [
            {
                "id": element.id,
                "kind": load_config()["kinds"].get(element.kind, "Others"),
                "status": element.status,
                "ratio": _format_ratio(element),
                "cells": grids.get_element_rows(element)[:1],
            }
            for element in sorted(result.elements, key=lambda element: element.kind not in ("wall_type", "wall"))
        ],
        **describe_set(result, grids),
        "warnings": warning_lines(result),
        "entries": entries(result, previous),
    }
