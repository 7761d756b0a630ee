"""What a clause says of the framing: its species, sizes, spacing and blocking."""

from shearcheck.readers.cells import framing
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, parse_kinds
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.notes.clause import Clause

# Facts that make a wall stronger than its cells say, and that a note usually asks of some walls only.
REQUIREMENTS = ("edge_framing", "sill_plate.thickness", "joints_offset")
SIZES = ("2x", "2-2x", "3x", "4x")
_FULL_CREDIT = (("blocked", (True,)), ("species", ("DF-L",)), ("species", ("SP",)))
_NOT_AT_EDGES = parse_kinds("sill sole part holddown sheathing panel")
_WOOD = parse_kinds("stud framing block joint edge") | _NOT_AT_EDGES
_BETWEEN = parse_kinds("numbered comparison aside and or comma slash lumber species level thick grade at for width")
_OFFSET = (
    "(stagger|offset) (sheathing|panel|count)* joint|(joint|edge) [^nail]* offset|joint "
    "(verb|for|faces|back|side)* stagger"
)
_UNSUPPORTED_EDGES = "unblocked (sheathing|panel)* (edge|joint)"


def _find_described_nouns(clause: Clause, token: Token) -> set[str]:
    """Return the nouns that `token` describes: those right after it, or else those before."""
    tokens, index = clause.phrase.tokens, clause.phrase.index(token)
    nouns = set[str]()
    for other in tokens[index + 1 :]:
        if other.kind in _WOOD and other.value != "other":
            nouns.add(other.kind)
        elif other.kind not in _BETWEEN or (nouns and other.kind == token.kind):
            break
    if nouns - {"joint", "edge"}:
        return nouns
    earlier = tokens[:index]
    start = max(
        (i for i, t in enumerate(earlier) if t.kind == token.kind and filter_kinds(earlier[i:], "verb")), default=0
    )
    return nouns | {other.kind for other in earlier[start:] if other.kind in _WOOD}


def _read_species(clause: Clause) -> None:
    values_by_key: dict[str, list[str]] = {}
    for token in clause.phrase.matches_each("species"):
        nouns = _find_described_nouns(clause, token)
        if clause.is_values and not any(fact.key == "claims.species" for fact in clause.facts):
            clause.add_fact("claims.species", token.value, force="limit")
        if token.value == "other" and nouns & {"part", "sill"} and "stud" not in nouns:
            continue
        is_framing = bool(nouns & {"stud", "framing"}) or not nouns & {
            "sill",
            "sole",
            "part",
            "holddown",
            "block",
            "panel",
        }
        # The plates take the edge nails too.
        if (
            not is_framing
            and clause.matches("top plate|bottom plate|sole")
            and not clause.has("aside")
            and token.value != "other"
        ):
            clause.add_fact("species", token.value, force="option")
        for key in ["species"] * is_framing + ["sill_plate.species"] * ("sill" in nouns):
            try:
                values_by_key[key] = [*values_by_key.get(key, ()), framing.get_species_name(token)]
            except ParseError as error:
                clause.add_issue(error, "sheathing")
    for key, names in values_by_key.items():
        clause.add_fact(key, *names)
    for key, value in framing.take_gravity(clause.phrase).items():
        if "species" not in values_by_key and not clause.is_elsewhere:
            clause.add_fact(key, value)


def _is_at_edges(clause: Clause, token: Token, nouns: set[str]) -> bool:
    if token.value == "2x" or (clause.is_hold_down and not clause.has("joint")):
        return False
    is_studs = (nouns & {"stud", "framing", "block"} or not nouns) and not nouns & {"part", "holddown"}
    return bool((clause.has("joint edge") and nouns - _NOT_AT_EDGES) or (is_studs and token.value != "2-2x"))


def _is_reference(clause: Clause, lumber: Token) -> bool:
    """Return whether `lumber` only says where something else applies, as in "stagger the nails at 3x members"."""
    before = TokenSequence(clause.phrase.before([lumber]))
    is_located = before.has("(nail|stagger|aside) [^ lumber]* at $") and not clause.is_bound
    return is_located and not clause.phrase.has("at lumber .* (joint|edge)")


def _read_sizes(clause: Clause) -> None:
    values_by_key: dict[str, list[str]] = {}
    for token in clause.phrase.matches_each("lumber"):
        nouns = _find_described_nouns(clause, token)
        if _is_reference(clause, token):
            continue
        if "sill" in nouns:
            values_by_key.setdefault("sill_plate.thickness", []).append(
                token.value if token.value in SIZES[:2] else "3x"
            )
        if _is_at_edges(clause, token, nouns):
            values_by_key.setdefault("edge_framing", []).append(framing.get_edge_size(token))
    if clause.is_certain and clause.phrase.has(_OFFSET) and (clause.has("faces back side offset") or clause.is_bound):
        clause.add_fact("joints_offset", True)
        if clause.has("or"):
            values_by_key.pop("edge_framing", None)
    if (
        clause.modality == "option"
        and "2x" in clause.values("lumber")
        and not clause.matches("flat")
        and not values_by_key.get("edge_framing")
    ):
        for key in ["sill_plate.thickness"] * clause.has("sill") + ["edge_framing"] * (
            clause.has("edge joint") and not clause.is_elsewhere
        ):
            clause.add_fact(key, "2x", force="option")
    is_waived = "lumber" in clause.denied and (clause.has("instead") or clause.phrase.has("denial ($|at|for)"))
    if is_waived and not (values_by_key or clause.is_elsewhere or clause.has("count")):
        clause.add_fact("edge_framing", "2x", force="option")
    for key, sizes in values_by_key.items() if clause.is_certain else ():
        clause.add_fact(key, min(sizes, key=SIZES.index))


def _read_blocking(clause: Clause) -> None:
    phrase, at_edges = clause.phrase, clause.has("edge joint")
    # "Block all unsupported edges" leaves none unblocked.
    is_unblocked = clause.has("unblocked") and not phrase.has(
        f"(block|blocked) .* {_UNSUPPORTED_EDGES}|{_UNSUPPORTED_EDGES} .* (block|blocked)"
    )
    if clause.has_subject("(blocked|unblocked)") and not clause.has("denial may block edge"):
        if is_unblocked:
            clause.add_fact("blocked", False, force="option")
    elif is_unblocked and (at_edges or not clause.is_elsewhere):
        clause.add_fact("blocked", False)
    elif "block" in clause.denied or (
        clause.has("block") and clause.matches("option") and not clause.is_elsewhere and not clause.has("lumber")
    ):
        clause.add_fact("blocked", False, force="option")
    elif clause.is_certain and not clause.has("diaphragm"):
        is_bare = not any(token.value == "notes" for token in clause.wording.tokens)
        is_of_wall = at_edges or (is_bare and not (clause.is_elsewhere or clause.has("aside lumber species nail stud")))
        is_spelt_out = any(token.text.lower() == "blocked" for token in phrase.tokens)
        is_backed = phrase.has("(edge|joint) verb* (for|over) lumber? (framing|stud)|^ framing edge")
        if is_spelt_out or is_backed or (clause.has("block blocked") and is_of_wall):
            clause.add_fact("blocked", True)


def read_framing(clause: Clause) -> None:
    _read_species(clause)
    _read_sizes(clause)
    _read_blocking(clause)
    if clause.phrase.has("stud") or not clause.is_elsewhere:
        for key, value in framing.take_stud_spacing(clause.phrase).items():
            clause.add_fact(key, value)


def _is_partial(clause: Clause, key: str) -> bool:
    """Return whether the clause is limited to some walls or edges, in a way that no condition stands for."""
    phrase = clause.phrase
    is_sized = phrase.has(
        "(over|comparison|height|length) [^ nail spacing]? num (?! oc)|num (height|length|capacity)"
    ) or clause.matches(r"within \d")
    if is_sized or clause.matches(
        "floor sheathing|roof sheathing|subfloor|deck|corner|garage|cripple|gable|first floor|ground floor|lower level|"
        "(?:indicated|noted|designated|scheduled) (?:to be|as)\\W+block|"
        "(?:around|of) opening|recommended|preferred|shaded|highlighted"
    ):
        return True
    if clause.has("exterior") != clause.has("interior") and not clause.has("side faces") and not clause.is_bound:
        return True
    if key == "species":
        return False
    if key == "edge_framing" and clause.matches("horiz") and not clause.matches("vert|stud|member|framing|all "):
        return True
    if key != "blocked":
        return "1" in clause.values("faces") and not clause.is_bound
    is_alternative = phrase.has("or verb") or clause.matches("or t ?& ?g|or tongue|or h.clip")
    return is_alternative or (
        clause.matches("vertical (?:panel |sheathing )?(?:edge|joint)") and not clause.matches("horizontal|all")
    )


def remove_partial_credit(clause: Clause) -> None:
    """A fact that makes a wall stronger counts only if nothing in the clause narrows it."""
    stronger = [fact for fact in clause.facts if fact.key in REQUIREMENTS or (fact.key, fact.values) in _FULL_CREDIT]
    partial = [fact for fact in stronger if fact.modality != "option" and _is_partial(clause, fact.key)]
    clause.facts = [fact._replace(modality="passing") if fact in partial else fact for fact in clause.facts]
