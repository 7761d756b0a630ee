"""The text of a drawing set that is in none of its schedules."""

from dataclasses import dataclass
from enum import StrEnum

from shearcheck.locations import SourceLocation


class PassageKind(StrEnum):
    # A paragraph of a block of notes, without its number.
    NOTE = "note"
    # A short label in a plan or a detail, which speaks only of what it points to.
    CALLOUT = "callout"
    # A row of some other table, with its cells joined by " | ".
    TABLE_ROW = "table row"


@dataclass(frozen=True)
class Passage:
    """`headings` stand over it, outermost first: a block's title, a lead-in such as "SHEATHING:", a table's header row.

    For a callout they are the title of its view, if one was found. `is_structural` is false on the sheets of other
    disciplines, and `is_recognized` is true if any of the text came from recognition.
    """

    text: str
    location: SourceLocation
    kind: PassageKind = PassageKind.NOTE
    headings: tuple[str, ...] = ()
    is_structural: bool = True
    is_recognized: bool = False
