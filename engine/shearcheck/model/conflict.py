"""Statements of a submittal that differ about one thing."""

from pydantic import Field

from shearcheck import limits
from shearcheck.model.fields import Model, Name, Text, required, several


class Statement(Model):
    place: Text = required("Where it stands")
    value: Text = required("The value that it gives")


class Conflict(Model):
    subject: Text = required("What the statements are about")
    statements: list[Statement] = several("Each `place` and its `value`. The first is the one that is checked", least=2)
    elements: list[Name] = Field(
        description="The ids of the elements that cannot pass until the statements agree",
        min_length=1,
        max_length=limits.ELEMENTS,
    )
