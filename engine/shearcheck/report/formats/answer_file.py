"""Write a project's questions as a settings file, with the answers left to fill in."""

import textwrap
from collections.abc import Collection, Iterator

import tomli_w

from shearcheck.model.project import FORMAT, Project
from shearcheck.model.question import IGNORE, Excerpt

_HEAD = f"""format = {FORMAT}

# Between the quotes after `means`, write what the text means, or write {IGNORE} if it changes nothing.
# Inside the quotes, write inches as in. Give this file with the schedule, on this job and the next.
"""


def _comment(text: str) -> str:
    return "".join(f"# {line}\n" for line in textwrap.wrap(text, 110))


def subject_of(question: Excerpt) -> dict[str, str]:
    """The keys by which an answer names the question."""
    under = {"column": question.column} if question.column else {}
    return {question.subject: question.text} | under if question.subject else {}


def _entries(project: Project, written: Collection[object]) -> Iterator[str]:
    seen = list(written)
    # The answer to a whole group comes first. It settles the excerpts that follow it.
    for question in (entry for group in project.questions for entry in (group, *group.excerpts)):
        if (subject := subject_of(question)) and subject not in seen:
            seen.append(subject)
            likely = _comment(f"Likely answers: {' | '.join(question.answers)}") if question.answers else ""
            about = _comment(f"{question.place}: {question.ask} It could change {question.could_change}.")
            yield f"\n{about}{likely}[[answer]]\n{tomli_w.dumps(subject | {'means': ''})}"


def write_answers(project: Project, earlier: str = "", written: Collection[object] = ()) -> tuple[str, int]:
    """The text of the file with the new questions at its end, and how many those are."""
    entries = list(_entries(project, written))
    return (earlier.rstrip("\n") + "\n" if earlier.strip() else _HEAD) + "".join(entries), len(entries)
