"""Which face of the end post a note puts the hold-downs on. With 10d nails, the inside lowers the wall's capacity."""

import re

from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.notes.clause import Clause

_INSIDE = r"(?:inside|inner|interior|inboard|wall side)"
_OUTSIDE = r"(?:outside|outer|exterior|outboard)"
_OF_POST = r"(?: faces?| sides?)? of (?:the |each |all )?(?:\w+ ){0,2}(?:post|stud|chord|member)s?"
_PLAIN = re.compile(
    r"(?:all )?(?:(?:attach|install|mount|place|locate|fasten) (?:all )?)?hold? ?-? ?downs? ?"
    r"(?:(?:are|shall|must|will|to|be|attached|installed|mounted|placed|located|fastened|on|at|the) )*"
    rf"(?:(?P<inside>{_INSIDE})|{_OUTSIDE}){_OF_POST}[ .]*"
)


def read_face(clause: Clause) -> bool:
    """Add the face, and return whether the clause says nothing else. Any other mention of the inside is an issue."""
    if not clause.is_hold_down:
        return False
    if match := _PLAIN.fullmatch(" ".join(clause.text.split())):
        clause.issues = []
        clause.add_fact("hold_down_face", "inside" if match["inside"] else "outside")
        return True
    if clause.matches(rf"inside of|inside face|{_INSIDE}(?: or \w+)?{_OF_POST}") and not clause.has("denial"):
        question = "Are the hold-downs on the inside face of the posts? That lowers the capacity of 10d nailing."
        likely = [f"Hold-downs are on the {face} face of the posts." for face in ("inside", "outside")]
        # Where the stated values allow for it, only a wall's own forces are in doubt.
        clause.add_issue(ParseError(question, answers=likely), "forces" if clause.matches("includ") else "sheathing")
    return False
