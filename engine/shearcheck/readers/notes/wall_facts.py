"""What a clause says of the sheathing, its nails, the anchor bolts and the stated values."""

import re
from collections.abc import Sequence

from shearcheck.readers.cells.anchorage import parse_embedment
from shearcheck.readers.cells.fasteners import BOARDS, take_fastener, take_spacings
from shearcheck.readers.cells.keys import Keys, ParseError, format_anchor_question
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.notes.clause import STAPLES, Clause

_THICKNESS = "(?<!over) frac (comparison|thick)* (sheathing|panel|material)"
_THICKNESS += "|(sheathing|panel) thick? (verb|comparison|colon)+ frac (?! aside)"
_BOLT_SIZE = "frac (diameter|comparison|by num|long)* bolt"
_BOLT_SIZE += "|bolt (verb|colon|comparison|diameter)+ frac (?! aside|by (frac|num by|num aside))"
# A clause that does nothing but name the nail: "Use 6d nails", "Fasten the panels with 6d nails", "Nails: 6d".
_ONLY_NAIL = (
    "^ (verb|nail|connection|sheathing|panel|with|colon|for)* penny nail? (verb|for|at|sheathing|panel|shear|nail)* $"
)
_STAPLE_SIZES = {"staple_crown": "(num|frac) crown", "penetration": "(num|frac) penetration", "fastener_length": "num"}
# In inches. A smaller fraction is a gap or an edge distance.
THINNEST_PANEL = 0.25


def _read_penetration(clause: Clause) -> None:
    """Add the penetration, which gives the length of a nail that is named only by its diameter."""
    depths = clause.phrase.matches(
        "(?<!by) (num|frac) (?= comparison? (penetration|for penny))|(?<=penetration) [^ num frac dia "
        "penny]* (num|frac)"
    )
    if len(depths) == 1:
        clause.add_fact("penetration", depths[0][-1].size(), force="limit")
    for match in depths:
        clause.phrase.tokens = [token for token in clause.phrase.tokens if token is not match[-1]]


def read_nails(clause: Clause) -> None:
    """A clause may define several nails: "8d = 0.131 x 2-1/2, 10d = 0.148 x 3"."""
    if clause.has("penetration"):
        _read_penetration(clause)
    if (
        clause.is_certain
        and clause.has("staple")
        and clause.phrase.has("^ staple verb+ comparison? (frac crown|crown)")
    ):
        for number in clause.phrase.take_each("frac")[:1]:
            clause.add_fact("staple_crown", number.size(), force="limit")
            clause.phrase.take("staple")
    tokens, kept = clause.phrase.tokens, list[Token]()
    cuts = [index for index, token in enumerate(tokens) if token.kind == "penny"][1:]
    # Each size has its own kind in "8d common, 16d box", and all share one in "8d and 10d nails are common".
    has_own_kinds = len(set(clause.values("penny"))) > 1 and clause.phrase.has("penny .* nailtype .* penny")
    shared_kinds = [] if has_own_kinds else clause.values("nailtype")
    for start, end in zip([0, *cuts], [*cuts, len(tokens)], strict=True):
        kinds = shared_kinds or [token.value for token in filter_kinds(tokens[start:end], "nailtype")]
        kinds = [f"galvanized {k}" if k in ("box", "casing") and clause.has("galvanized") else k for k in kinds]
        part = TokenSequence(tokens[start:end], ("taken", "nailtype"))
        sized = TokenSequence(part.tokens, ("means", "verb", "colon", "comparison"))
        is_shank = sized.has("dia") and not sized.has("by num by|by num aside")
        keys = take_fastener(sized) if is_shank or sized.has("penny|numbered (screw|by)|gauge|nail num long") else {}
        kept += sized.tokens if keys else part.tokens
        nail = keys.pop("nail_size", "")
        keys.pop("galvanized", None)
        if nail and not cuts:
            # "8d nails shall be common" does not say that all nails are 8d.
            is_for_all_nails = (
                clause.phrase.has("nail verb+ penny|^ verb penny nailtype? nail at")
                or (not keys and clause.phrase.has(_ONLY_NAIL))
                or not clause.is_certain
                or clause.is_bound
            )
            clause.add_fact("nail_size", nail, force=None if is_for_all_nails else "limit")
        if (kind := keys.pop("nail_type", None)) or kinds:
            clause.add_fact("nail_type", *kinds, *filter(None, [kind]), nail=nail)
        for key, value in keys.items():
            clause.add_fact(key, value, nail=nail)
    clause.phrase = TokenSequence(kept)


def read_staple_permission(tokens: Sequence[Token]) -> Clause | None:
    """Return the clause for "16 gage staples may replace the nails at half the spacing", if `tokens` say that."""
    if not filter_kinds(tokens, "staple"):
        return None
    phrase = TokenSequence(tokens, ("plain", "comparison", "verb", "width"))
    parts = phrase.matches("^ [^ may instead]* staple [^ may instead]* (?=may (instead|for) penny? nailtype? nail)")
    rest = phrase.tokens[len(parts[0]) :] if parts else []
    is_halved = re.search(r"(?i)\b(?:half|1/2)\b", join_tokens(rest)) and filter_kinds(rest, "spacing")
    if not is_halved or filter_kinds(phrase.tokens, "not", "barred", "row_mark", "except", "where", "oc"):
        return None
    staple, keys = TokenSequence(parts[0]), Keys(nail_type="staple")
    for key, pattern in _STAPLE_SIZES.items():
        for match in staple.take(pattern):
            keys[key] = filter_kinds(match, "num", "frac")[0].size()
    if len(gauges := staple.take_each("gauge")) != 1:
        return None
    keys["nail_size"], clause = f"{gauges[0].value} gage", Clause((), False)
    clause.add_fact(
        STAPLES, *keys.items(), nail=next((t.value for t in filter_kinds(rest, "penny")), ""), force="option"
    )
    return clause


def read_spacings(clause: Clause) -> None:
    """Only a spacing that says where it is: any other number is left over."""
    phrase = clause.phrase
    is_edge = phrase.has("(at num|num oc) .* edge|edge .* (at num|num oc)") and not clause.has("aside stagger row")
    if not (is_edge or phrase.has("num .* field|field .* num")):
        return
    spaced = TokenSequence(filter_kinds(phrase.tokens, "num", "field", "edge"))
    # In "block the edges and nail to intermediate studs at 12", the edges have no spacing.
    if phrase.has("(block|blocked) edge .* field") and len(spaced.matches("num")) == 1:
        spaced.tokens = filter_kinds(spaced.tokens, "num", "field")
    for key, value in take_spacings(spaced).items():
        clause.add_fact(key, value)
    phrase.take("num")


def _permits_lower_grade(clause: Clause) -> bool:
    is_named = clause.matches("rated (?:sheathing|shtg|osb|ply)|cdx|c-d") and not clause.matches(
        "same|equal|equivalent"
    )
    return is_named and clause.modality == "option" and not clause.has("material")


def _read_material(clause: Clause) -> None:
    phrase, materials = clause.phrase, clause.values("material")
    is_board = any(name.startswith(BOARDS) for name in materials) or "cooler" in clause.values("nailtype")
    is_panel = clause.has("panel") or "structural-i" in materials
    is_for_all = clause.has("over under") or clause.matches("includ")
    if is_board != is_panel and not is_for_all:
        clause.family = "board" if is_board else "panel"
    if "structural-i" in materials:
        is_choice = phrase.has("material (sheathing|panel)* (or|slash) panel|panel sheathing? (or|slash) material")
        if not clause.has_subject("material"):
            clause.add_fact("sheathing", "structural-i", *["wsp"] * is_choice)
    elif ("material" in clause.denied and clause.has("instead")) or _permits_lower_grade(clause):
        clause.add_fact("sheathing", "wsp")
    elif materials and (not is_board or phrase.has("(sheathing|panel) (verb|may)+ (frac|thick)? material")):
        clause.add_fact("sheathing", *materials)
    if is_panel:
        clause.add_fact("is_wood_panel", True, force="limit")


def _take_trade_names(phrase: TokenSequence) -> None:
    """That a 1/2 in panel is 15/32 in thick changes nothing: a thickness takes the table row at or below it."""
    sizes = [token.inches() for token in filter_kinds(phrase.tokens, "frac")]
    if sizes and all(any(abs(size - other) == 1 / 32 for other in sizes) for size in sizes):
        phrase.take("frac")


def read_sheathing(clause: Clause) -> None:
    phrase = clause.phrase
    _read_material(clause)
    if clause.matches("performance category|nominal"):
        _take_trade_names(phrase)
    for match in phrase.matches(_THICKNESS):
        number = filter_kinds(match, "frac")[0]
        if number.inches() >= THINNEST_PANEL and not phrase.has("frac aside|over") and not clause.matches("within"):
            clause.add_fact("thickness", number.size())
            phrase.replace_match([number], Token("thick"))
    if (
        len(directions := set(clause.values("direction"))) == 1
        and clause.is_certain
        and not clause.has("or joint block")
    ):
        clause.add_fact("long_side", *directions)
    is_one_face = "1" in clause.values("faces") and clause.is_certain and not clause.has("lumber aside")
    if is_one_face and (clause.is_bound or (clause.matches("only") and not clause.has("uno") and not clause.is_values)):
        clause.add_fact("sides", 1)
    if "2" in clause.values("faces") and not clause.has("joint lumber stagger offset aside"):
        is_of_nails = clause.has("nail") and not phrase.has("(sheathing|panel) and nail|nail and (sheathing|panel)")
        if clause.is_bound and not is_of_nails:
            clause.add_fact("sides", 2)
        elif clause.is_certain and not clause.is_values and (clause.is_bound or not is_of_nails):
            clause.add_issue(ParseError("Which walls are sheathed on both faces?"), "sheathing")


def read_bolts(clause: Clause) -> None:
    phrase = clause.phrase
    for match in phrase.matches(_BOLT_SIZE):
        if not phrase.has("aside .* (frac|num) .* bolt"):
            (number, *_) = filter_kinds(match, "frac")
            clause.add_fact("sill_plate.bolt", number.size())
            phrase.replace_match([number], Token("diameter"))
            phrase.take("(?<=diameter) by num")
    for match in phrase.matches("bolt (verb|spacing|comparison|diameter|taken)* at? num oc"):
        clause.add_fact("sill_plate.spacing", filter_kinds(match, "num")[0].size())
        phrase.replace_match(filter_kinds(match, "num"), Token("spaced"))
    depths = phrase.matches("(?<!by) num comparison? penetration|penetration (verb|comparison|colon|bolt)* num (?! oc)")
    is_plain = clause.is_certain and clause.has("bolt") and not clause.has("product penny or change")
    if is_plain and len(depths) == 1 and not clause.matches("epox|adhesive") and (depth := parse_embedment(depths[0])):
        clause.add_fact("sill_plate.embedment", depth, force="limit")
    if clause.modality == "option" and clause.has("bolt instead") and not clause.has("denial"):
        for anchor in (token for token in filter_kinds(phrase.tokens, "product") if token.value == "anchor"):
            clause.add_issue(ParseError(format_anchor_question(anchor.text), anchor.text), "anchorage")
            break
    if (kinds := set(clause.values("nailtype")) - {"common"}) and not clause.has("galvanized"):
        clause.add_issue(ParseError(f"Are the sole plate nails {' or '.join(sorted(kinds))} nails?"), "anchorage")


def read_values(clause: Clause) -> None:
    """The level and the load of the capacities, which are `claims`, or of the `forces`."""
    levels = {*clause.values("level"), *["allowable"] * clause.has("allowable")}
    # "Allowable values are the nominal values divided by 2.8"
    levels = {"allowable"} if "allowable" in levels and clause.has("adjusted") else levels
    about = (
        ["claims"] if clause.has("capacity allowable") else ["forces"] + ["claims"] * (not clause.has("force demand"))
    )
    if clause.is_hold_down and len(levels) == 1 and clause.is_certain:
        clause.add_fact("holddown_level", *levels, force="limit")
    for name in about if clause.is_certain and not clause.is_elsewhere else ():
        for key, match in (("level", levels), ("load", set(clause.values("load")))):
            if len(match) == 1:
                clause.add_fact(f"{name}.{key}", *match, force="limit")
    loads = set(clause.values("load"))
    if len(loads) == 1 and clause.has("capacity allowable") and clause.matches("only") and not clause.has("may change"):
        clause.add_fact("claims.only", *loads, force="limit")
