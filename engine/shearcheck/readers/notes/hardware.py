"""What a clause says of clips, screws, sole plate nails, posts, straps, washers and the floor under a wall.

Few such notes can be applied. The rest must be shown harmless, or they hold back the rows that have the part.
"""

from collections.abc import Sequence

from shearcheck.readers.cells.keys import SUBFLOOR, USUAL_FLOOR, get_magnitude
from shearcheck.readers.cells.washers import CUT, take_washers
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens, parse_kinds
from shearcheck.readers.lexer.tokenizer import NUMBERS, Token, tokenize
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.notes.clause import Clause
from shearcheck.readers.notes.good_practice import DENSE, is_good_practice, parse_post_wood
from shearcheck.readers.notes.hold_down_face import read_face

CLIPS, SCREWS, NAILS, POSTS, STRAPS = "shear clips", "sole plate screws", "sole plate nails", "end posts", "straps"
_FIGURES = NUMBERS | parse_kinds("lumber penny species product count faces gravity")
_CHANGES = parse_kinds("may instead change adjusted except over under unknown code foreign staple")
_NAMES = parse_kinds(
    "part sole nail screw holddown connection wall shear type and slash colon stop dash open close model"
)
# In inches.
_FLOORS = (0.4, 3)


def _has_hint(tokens: Sequence[Token], hint: str) -> bool:
    return load_vocabulary().has_hint(join_tokens(tokens), hint)


def _is_common(tokens: Sequence[Token]) -> bool:
    """Return whether all it says of a nail is that it is a common one, by that word or by its size."""
    sizes = {token.value for token in filter_kinds(tokens, "penny")}
    common = (nail for nail in load_vocabulary().nails if nail.size in sizes and nail.type == "common")
    standard_sizes = {figure for nail in common for figure in (nail.diameter, nail.length)}
    return not filter_kinds(tokens, *_CHANGES) and all(
        token.value == "common" if token.kind == "nailtype" else round(token.inches(), 4) in standard_sizes
        for token in filter_kinds(tokens, "nailtype", "dia", "num", "frac")
    )


def _find_parts(tokens: Sequence[Token]) -> set[str]:
    tokens = [presence for token in tokens for presence in _expand_denied(token)]
    words = {name for token in tokens for name in token.names}
    is_sheathed = bool(words & {"sheathing", "panel", "material", "edge", "field"})
    is_screwed = "product:screw" in words or ("screw" in words and not is_sheathed and "numbered" not in words)
    is_thick = any(token.value != "2x" for token in filter_kinds(tokens, "lumber"))
    is_thick |= TokenSequence(tokens, ("dash", "lumber")).has("(count|paren|num (?<!at num)) sole")
    is_sole = "sole" in words and (is_thick or (bool(words & {"nail", "penny", "dia", "thick"}) and not is_sheathed))
    is_sole |= any("nail" in token.text.lower() for token in filter_kinds(tokens, "sole"))
    is_post = any(t.value == "end posts" and not _has_hint([t], "wall_end") for t in filter_kinds(tokens, "part"))
    is_post |= "part:end" in words and bool(words & {"lumber", "stud", "species"}) and not is_sheathed
    is_post |= "holddown" in words and any(token.value not in DENSE for token in filter_kinds(tokens, "species"))
    is_framed = _has_hint(tokens, "framing_nail") and not (
        is_sheathed or words & {"part", "lumber", "stud", "holddown"}
    )
    is_clip = "product:clip" in words or _has_hint(tokens, "clip")
    is_clip |= (
        "part:shear" in words and bool(words & {"nail", "penny", "dia", "connection", "spacing"}) and not is_sheathed
    )
    presence = {
        CLIPS: is_clip,
        SCREWS: is_screwed or (is_sole and is_thick),
        NAILS: is_sole or (is_framed and not _is_common(tokens)),
        POSTS: is_post or ("holddown" in words and bool(words & {"nail", "screw", "product:screw", "stud"})),
        STRAPS: _has_hint(tokens, "strap"),
    }
    return {part for part, is_named in presence.items() if is_named}


def _expand_denied(token: Token) -> Sequence[Token]:
    return tokenize(token.text, load_vocabulary()) if token.kind == "denied" else [token]


def _is_harmless(tokens: Sequence[Token]) -> bool:
    kinds = {token.kind for token in tokens}
    if "denial" in kinds:
        # To forbid something weakens nothing, and to do without it does.
        return _has_hint(tokens, "forbids") and not kinds & {"except", "change", "may"}
    if any(token.value != "common" for token in filter_kinds(tokens, "nailtype")):
        return False
    if kinds & (_FIGURES | _CHANGES) or _has_hint(tokens, "narrows"):
        return False
    return all(token.kind in _NAMES for token in tokens) or _has_hint(tokens, "keeps_hardware")


def _read_floor(clause: Clause, tokens: Sequence[Token]) -> None:
    """A thicker floor leaves less of each nail in the framing. A thinner one earns no credit."""
    numbers = filter_kinds(tokens, "frac", "num")
    sizes = [token for token in numbers if _FLOORS[0] <= token.inches() <= _FLOORS[1]]
    thick = [token for token in sizes if token.inches() > (get_magnitude(USUAL_FLOOR) or 0) * 12 + 1e-6]
    is_layered = bool(filter_kinds(tokens, "over", "under", "foreign", "count", "paren", "lumber")) or len(sizes) > 1
    if len(thick) == 1 and not is_layered and clause.is_certain and not clause.has("denial penny product penetration"):
        clause.add_fact(SUBFLOOR, thick[0].size(), force="firm")
        clause.hardware.add(SCREWS)
    elif thick or (is_layered and (sizes or filter_kinds(tokens, "foreign", "lumber"))):
        clause.hardware |= {SCREWS, NAILS}


def read_hardware(clause: Clause, tokens: Sequence[Token]) -> None:
    if read_face(clause):
        return
    if (wood := parse_post_wood(tokens)) or is_good_practice(tokens):
        clause.issues = []
        for key, value in wood.items():
            clause.add_fact(key, value)
        return
    if not clause.is_hold_down and not clause.has("denial"):
        for key, value in take_washers(TokenSequence(tokens)).items():
            if key != CUT:
                clause.add_fact(key, value, force="firm")
    if _has_hint(tokens, "subfloor") or (
        clause.matches("floor") and TokenSequence(tokens).has("frac plain* (panel|sheathing)")
    ):
        _read_floor(clause, tokens)
    # The species that the stated values are for is compared with the walls'.
    is_basis = any(fact.key == "claims.species" for fact in clause.facts) and not clause.has("lumber may")
    if not (is_basis or _is_harmless(tokens)):
        clause.hardware |= _find_parts(tokens)
        clause.gives_hardware = clause.is_certain and TokenSequence(tokens).has(
            "(product|penny|dia) .* (at num|num oc)"
        )


def read_condition(clause: Clause, tokens: Sequence[Token]) -> None:
    """In "where clips are over sheathing, halve their spacing", only the condition names the part."""
    clause.hardware |= _find_parts(tokens) - {POSTS}
    if _has_hint(tokens, "subfloor") and filter_kinds(tokens, "frac", "num", "comparison"):
        clause.hardware |= {SCREWS, NAILS}
