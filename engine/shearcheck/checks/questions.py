"""Hold back the checks that an unanswered question could change.

A question marks the inputs that it doubts. The mark passes up the trace like any other, so it reaches just the checks
that read those inputs, in the walls below too.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from shearcheck.checks.layout import Layout, Subject
from shearcheck.model.question import TOPICS, Question
from shearcheck.result import QUESTION, Check
from shearcheck.rulebook.rule import Mark
from shearcheck.rulebook.scope import Node

_ALL = ("",)
# For each topic, the inputs that it doubts on each kind of node, by the start of their names.
_INPUTS: dict[str, dict[str, tuple[str, ...]]] = {
    "sheathing": {"assembly": _ALL},
    "field-nailing": {"assembly": ("field_spacing",)},
    "edge-framing": {"assembly": ("edge_framing",), "skin": ("joints_offset",)},
    "stated-capacity": {"element": ("stated_capacity",)},
    "anchorage": {"element": ("sill_plate", "sole_plate", "base_capacity", "uplift_capacity"), "connectors": _ALL},
    "hold-down": {"element": ("hold_down_inset", "dead_load", "stated.", "end_post"), "hold_down": _ALL},
    "forces": {"element": ("given_load", "is_in_line")},
    "geometry": {"element": ("height", "type", "span", "depth"), "segment": _ALL, "opening": _ALL},
    "other": {},
}
_OPEN, _UNDECIDED = "question", "undecided question"


@cache
def _make_mark(topic: str, undecided: bool) -> Mark:
    reason = f"A question about {TOPICS[topic]} is unanswered."
    return Mark(_UNDECIDED if undecided else _OPEN, "Question", "", "derived", "derived", "", provisional=reason)


def _iter_nodes(subject: Subject, kind: str) -> Iterator[Node]:
    node = subject.node
    if kind == "element":
        yield node
    elif kind == "skin":
        yield from (node.links[link] for link in ("skin", "rated") if link in node.links)
    elif kind == "assembly":
        holders = node.links["skin"].parts["faces"] if "skin" in node.links else [node.links.get("deck", node)]
        yield from (holder.links["assembly"] for holder in holders if "assembly" in holder.links)
    else:
        yield from (part for part in subject.nodes if part.kind == kind)


def mark_questioned_inputs(layout: Layout) -> None:
    for question in (part for group in layout.project.questions for part in group.parts):
        subjects = [subject for name in question.elements for subject in layout.variants(name)]
        for topic in question.affects:
            mark = _make_mark(topic, question.undecided)
            for kind, starts in _INPUTS[topic].items():
                for node in {node for subject in subjects for node in _iter_nodes(subject, kind)}:
                    names = (name for name in layout.schema[node.kind].inputs if name.startswith(starts))
                    node.doubts = node.doubts | {name: node.doubts.get(name, frozenset()) | {mark} for name in names}


def is_guess(marks: Iterable[Mark]) -> bool:
    return any(mark.rule == _UNDECIDED for mark in marks)


def apply_questions(check: Check) -> Check:
    """The check as it stands while its questions are open. The rulebook has already kept it from passing."""
    issues = [mark for mark in check.marks if mark.rule in (_OPEN, _UNDECIDED)]
    if not issues or check.status == "note":
        return check
    reason = " ".join(dict.fromkeys(mark.provisional for mark in issues))
    if is_guess(issues):
        return replace(check, status="open", ratio=None, limit=None, message=reason, lacks=(), awaits_answer=True)
    if check.status == "fail":
        return replace(check, message=f"{check.message} {reason}")
    lacks = tuple(cause for cause in check.lacks if all(cause != mark.provisional for mark in issues))
    return replace(check, lacks=lacks, awaits_answer=bool(check.lacks) and not lacks)


def _make_question_check(number: int, question: Question) -> Check:
    message = f"{question.place}: {question.ask}"
    return Check.without_rule(QUESTION, f"Question {number}", "open", "Schedule", message, awaits_answer=True)


def build_question_checks(questions: Iterable[Question]) -> dict[str, list[Check]]:
    """By element. The true reading may call for a check that this one does not, so the element is open in any case."""
    checks: dict[str, list[Check]] = defaultdict(list)
    for number, question in enumerate(questions, 1):
        check = _make_question_check(number, question)
        for name in question.elements:
            checks[name].append(check)
    return checks
