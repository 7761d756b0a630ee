"""A fact with its scope and location."""

from dataclasses import dataclass
from enum import IntEnum

from shearcheck.locations import SourceLocation
from shearcheck.readers.cells.fasteners import NAIL_KEYS
from shearcheck.readers.cells.keys import Keys
from shearcheck.readers.notes.clause import Fact
from shearcheck.readers.notes.collection import Note
from shearcheck.readers.notes.sentences import Sentence


def is_for_fastener(fact: Fact, keys: Keys) -> bool:
    """Return whether `fact` is about the fastener of the choice `keys`. One on nails is not about screws or staples."""
    if fact.key == "staple_crown":
        return keys.get("nail_type") == "staple"
    if fact.key in NAIL_KEYS and keys.get("nail_type") in ("screw", "staple"):
        return keys["nail_type"] in fact.values
    return not fact.nail or keys.get("nail_size", fact.nail) == fact.nail


class FactScope(IntEnum):
    """How narrowly a fact applies to a row. The narrowest wins, and a cell is narrower than any but the last."""

    OTHER_TABLE = 0
    # What the stated values assume, which is not a statement of what will be built.
    BASIS = 1
    SET = 2
    # Notes on all the shear walls, which stand away from their schedule.
    WALL_NOTES = 3
    SCHEDULE = 4
    TYPE = 5


@dataclass(frozen=True)
class ScopedFact:
    fact: Fact
    scope: FactScope
    note: Note
    sentence: Sentence

    @property
    def location(self) -> SourceLocation:
        return self.note.location

    @property
    def is_fully_parsed(self) -> bool:
        """Whether its sentence was understood, and its note offers no alternative that it could belong to."""
        clauses = (clause for sentence in self.note.sentences for clause in sentence.clauses)
        return not any(clause.issues for clause in self.sentence.clauses) and all(c.is_certain for c in clauses)
