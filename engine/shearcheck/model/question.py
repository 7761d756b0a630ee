"""What a schedule's reader did not understand, and what a person says that it means."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import Field

from shearcheck import limits
from shearcheck.model.fields import Choice, Element, Fault, Model, Name, Text, fact, required, several

# What a question can change, in the words of a report.
TOPICS = {
    "sheathing": "the sheathing's capacity",
    "field-nailing": "the field nailing",
    "edge-framing": "the framing at panel edges",
    "stated-capacity": "the stated capacity",
    "anchorage": "the anchorage of the base",
    "hold-down": "the hold-downs",
    "forces": "the forces",
    "geometry": "the dimensions",
    "other": "the verdict, though no one check",
}
SUBJECTS = ("word", "cell", "column", "note")
IGNORE = "ignore"
# The answer that recognized text is read correctly.
CONFIRMED = "confirmed"


class Excerpt(Model):
    """One text of a question about several. The keys are those of a question."""

    place: Text = required("Where it stands in the schedule")
    text: Text = required("The text that was not understood")
    ask: Text = required("The question")
    affects: list[Annotated[str, Choice(*TOPICS)]] = several("What the answer could change", least=1)
    elements: list[Name] = Field(
        description="The ids of the elements that cannot pass until it is answered",
        min_length=1,
        max_length=limits.ELEMENTS,
    )
    undecided: bool = fact("What it affects cannot fail either, since the reading is a guess", default=False)
    subject: Annotated[str, Choice(*SUBJECTS)] | None = fact(
        "What an answer would name; none if no answer can settle it"
    )
    column: Text | None = fact("For a cell, the heading that it is under")
    answers: list[Text] = several("Likely answers")
    confirmation: Text | None = fact("For recognized text, the `note` of an answer that confirms this text alone")

    @property
    def could_change(self) -> str:
        named = [topic for topic in self.affects if topic != "other"] or self.affects
        return "any check" if len(set(named)) == len(TOPICS) - 1 else ", ".join(TOPICS[topic] for topic in named)


class Question(Excerpt):
    excerpts: list[Excerpt] = several("Each text that it is about, where several share one cause; keys as above")

    @property
    def parts(self) -> Sequence[Excerpt]:
        """The excerpts, or the question itself if it is about one text."""
        return self.excerpts or [self]


class Answer(Model):
    word: Text | None = fact("A word or phrase, wherever it stands")
    cell: Text | None = fact("The whole text of a cell")
    column: Text | None = fact("A heading. Beside `cell`, the heading that the cell is under")
    note: Text | None = fact("A sentence of a note or a title")
    means: str = required(f"The same in words that are known, or `{IGNORE}`; empty while it is unanswered")

    def faults(self) -> Iterator[Fault]:
        given = [subject for subject in SUBJECTS if getattr(self, subject)]
        if len(given) != 1 and given != ["cell", "column"]:
            yield (), "Name one word, cell, column or note."


class UncheckedRow(Element):
    reason: Text = required("Why this row of a schedule is not checked")
