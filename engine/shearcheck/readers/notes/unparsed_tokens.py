"""Account for the tokens of a clause that gave no fact.

No list holds all of English, so a spare word or number is judged by where it stands. Where it could change the wall, it
holds those checks back. Elsewhere it holds back the verdict, unless the clause's subject explains it.
"""

import re

from shearcheck.errors import excerpt
from shearcheck.readers.cells.keys import ParseError, format_not_tabulated
from shearcheck.readers.lexer.token_patterns import filter_kinds, parse_kinds
from shearcheck.readers.lexer.tokenizer import NUMBERS, Token
from shearcheck.readers.notes.clause import Clause
from shearcheck.readers.notes.wall_facts import THINNEST_PANEL

_SIGNIFICANT_KINDS = NUMBERS | parse_kinds("penny change except over under screw row unknown code staple")
_WALL_KINDS = "nail stud sheathing panel block blocked spacing framing material"
_DESCRIBING = "(unknown|code) (?=stud|framing|sheathing|panel|nail|penny|material)|penny (unknown|code)"
_DESCRIBING += "|(stud|framing|sheathing|panel|nail|capacity) (verb|may|colon|for)+ (unknown|code)"


def _describes_wall(clause: Clause, word: Token) -> bool:
    is_participle = re.search("(?i)(?:ed|ly)$", word.text) and clause.wording.has("verb (unknown|code)")
    # With no other verb, a first word is one: "Hang panels vertically".
    is_first = not word.value and word is clause.wording.tokens[0] and len(clause.phrase.tokens) > 2
    if is_participle or (is_first and not clause.has("verb may")):
        return False
    return any(word in match for match in clause.wording.matches(_DESCRIBING))


def _could_change(clause: Clause, token: Token) -> bool:
    phrase, kind = clause.phrase, token.kind
    if kind in ("unknown", "code"):
        return _describes_wall(clause, token)
    if kind == "staple":
        return True
    if clause.has("aside penetration") or clause.is_values:
        return (
            kind == "change" and clause.is_values and clause.has("force") and not clause.has("capacity allowable load")
        )
    if kind in ("over", "under"):
        is_gypsum = any(name.startswith("gypsum") for name in clause.values("material"))
        return is_gypsum and phrase.has("over (frac|thick)* material|material .* under (sheathing|panel)")
    if kind in ("change", "except"):
        return clause.has(_WALL_KINDS) or clause.is_elsewhere
    if kind == "num":
        is_spacing = phrase.has("at num|num oc|spacing (verb|comparison|colon)* num") and not clause.has("stagger")
        return is_spacing and (clause.has("bolt") or not clause.is_elsewhere)
    if clause.is_elsewhere:
        return False
    if kind == "frac":
        return (
            token.inches() >= THINNEST_PANEL
            and clause.has(_WALL_KINDS)
            and not clause.has("edge joint spacing stagger oc")
        )
    return kind in ("penny", "dia", "gauge", "screw")


def _is_explained(clause: Clause, token: Token) -> bool:
    kind = token.kind
    if clause.has("aside penetration") or kind in ("over", "under", "row", "numbered", "paren", "code"):
        return True
    if token.unit == "mph":
        return True
    if kind == "unknown":
        return token.value == "materials" or (clause.is_elsewhere and not clause.topics)
    is_small = kind == "frac" and token.inches() <= 2 * THINNEST_PANEL
    return clause.is_elsewhere or (kind != "denial" and (clause.is_values or clause.has("stagger") or is_small))


def _is_in_wall(clause: Clause, foreign: Token) -> bool:
    if foreign.value in ("layers", "adhesive") and clause.has("aside"):
        return False
    # Foam outside the panel is a finish; between the panel and the studs it is not.
    is_outside = clause.has("exterior") and clause.has("sheathing panel") and not clause.has("over under")
    if is_outside and re.search("(?i)foam|insulation", foreign.text):
        return False
    is_named = clause.has("sheathing panel stud") and foreign.value != "fastener" and not clause.has("diaphragm")
    return is_named or not clause.is_elsewhere


def report_unparsed_tokens(clause: Clause) -> None:
    tokens = clause.phrase.tokens
    for foreign in (token for token in filter_kinds(tokens, "foreign") if _is_in_wall(clause, token)):
        clause.add_issue(ParseError(format_not_tabulated(foreign)), "sheathing")
    remaining = [token for token in tokens if token.kind in _SIGNIFICANT_KINDS]
    if clause.denied and clause.denied <= parse_kinds("nail sheathing edge field holddown bolt"):
        remaining += filter_kinds(tokens, "denial")
    if clause.topics and (token := next((token for token in remaining if _could_change(clause, token)), None)):
        verb = "mean" if token.kind in ("unknown", "code") else "change"
        clause.add_issue(ParseError(f"What does {excerpt(token.text)} {verb} here?"), *clause.topics)
    elif token := next((token for token in remaining if not _is_explained(clause, token)), None):
        question = f"{excerpt(token.text)} was not understood. Does this change any wall, force or capacity?"
        # Anchorage and hold-downs are narrow enough to hold back whole; for the rest, no check can be named.
        clause.add_issue(ParseError(question), *(clause.topics if clause.is_elsewhere else ("other",)))
