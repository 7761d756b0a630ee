"""A cell that describes how a wall is built: its sheathing, nailing and framing, in any order."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from shearcheck.errors import excerpt
from shearcheck.readers.cells import framing
from shearcheck.readers.cells.fasteners import BOARDS, LABEL_LETTERS, LABELS, NAIL_KEYS, take_fastener, take_spacings
from shearcheck.readers.cells.keys import (
    FILLER,
    LABEL,
    Keys,
    ParseError,
    get_magnitude,
    mark_prose_words_unknown,
    reject_unparsed_tokens,
    set_key,
)
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens, parse_kinds, split_tokens
from shearcheck.readers.lexer.tokenizer import Token

_EXAMPLES = {
    "sheathing": '15/32" Structural I plywood',
    "nailing": '8d common @ 4"/12"',
    "sides": "ONE SIDE or BOTH SIDES",
    "blocked": "YES or NO",
    "edge_framing": "2x, 3x or (2) 2x",
    "studs": '2x6 DF-L @ 16"',
}
# What may remain once every number and every fact has been taken.
_IGNORABLE_KINDS = parse_kinds(
    "at and with by comma stop newline colon slash dash oc spacing spaced diameter thick sheathing nail edge "
    "field boundary joint stud framing stagger side exterior interior front numbered aside speciesword yes "
    "level connection demand length penetration height type description"
)
_AMENDABLE = frozenset(
    ("sides", "edge_spacing", "field_spacing", "edge_framing", "thickness", "blocked", "joints_offset")
)
_THICKNESSES = (0.2, 1.2)


@dataclass(frozen=True)
class Context:
    """What a cell's heading says of it."""

    role: str = ""
    unit: str = ""
    labels: tuple[str, ...] = ()


def merge_panel_choices(phrase: TokenSequence) -> None:
    """OSB and plywood have one capacity, so a choice between just those is no choice."""
    for match in phrase.matches("panel sheathing? (or|slash|and) panel"):
        # In "Struct I plywood or rated OSB", the second has a grade of its own.
        first, second = ("rated" in token.text.lower() for token in (match[0], match[-1]))
        has_own_grade = match[-1].value == "either" or (second and not first)
        if not (has_own_grade and phrase.has("material")):
            phrase.replace_match(match, Token("panel", "either", join_tokens(match)))


def take_sheathing(phrase: TokenSequence) -> Keys:
    keys: Keys = {}
    for match in phrase.matches("(num|paren) dash? panel"):
        if match[0].value in "34567" and not match[0].unit and match[-1].text.lower().startswith("ply"):
            keys["plies"] = int(match[0].value)
            phrase.replace_match(match, match[-1])
    for match in phrase.take("over (frac|num) (sheathing|thick)* material"):
        if not match[-1].value.startswith("gypsum"):
            raise ParseError(f"The code's tables have no panel over {excerpt(match[-1].text)}. What is meant?")
        keys["over_gypsum"] = match[1].size()
    for token in phrase.take_each("(material|panel)"):
        if token.kind == "material":
            set_key(keys, "sheathing", token.value)
        else:
            keys["is_wood_panel"] = True
            if token.value != "either":
                set_key(keys, "panel", token.value)
    if keys.get("is_wood_panel") and keys.get("sheathing", "structural-i") not in ("structural-i", "plywood-siding"):
        raise ParseError("It names two materials. Which face has which?")
    return keys


def _take_thickness(phrase: TokenSequence, keys: Keys, context: Context) -> None:
    is_sheathing = context.role == "sheathing"
    for match in phrase.matches("(frac|num)" if is_sheathing else "(frac|num (?=taken|thick|sheathing))"):
        number, unit = match[0], context.unit if is_sheathing else ""
        if _THICKNESSES[0] <= number.inches(unit) <= _THICKNESSES[1] and (number.kind == "frac" or number.unit or unit):
            # 5/8 in (19/32) is one panel by two names, and the smaller is the true one.
            earlier = (get_magnitude(keys.get("thickness")) or 0) * 12
            if (
                0 < abs(earlier - number.inches(unit)) <= 1 / 32 + 1e-9
                and max(earlier, number.inches(unit)) * 8 % 1 < 1e-6
            ):
                keys["thickness"] = keys["thickness"] if earlier < number.inches(unit) else number.size(unit)
            else:
                set_key(keys, "thickness", number.size(unit))
            phrase.replace_match(match, Token("thick"))


def _take_faces(phrase: TokenSequence, keys: Keys, role: str) -> None:
    for token in phrase.take_each("faces"):
        set_key(keys, "sides", int(token.value))
    if role == "sides" or "sides" not in keys:
        for match in phrase.matches("(num|count|paren)" if role == "sides" else "(num|count|paren) dash? side"):
            if (count := match[0].value.removesuffix(".0")) in ("1", "2") and not match[0].unit:
                set_key(keys, "sides", int(count))
                phrase.replace_match(match, Token("side"))
    if role == "sides" and "sides" not in keys and len(filter_kinds(phrase.tokens, "exterior", "interior")) == 1:
        keys["sides"] = 1
    if "sides" not in keys and phrase.has("exterior") and phrase.has("interior"):
        keys["sides"] = 2


def _take_framing(phrase: TokenSequence, keys: Keys, context: Context) -> None:
    role = context.role
    if role in ("edge_framing", "blocked"):
        for match in phrase.matches("(?<!at) num (?!oc)"):
            if lumber := framing.convert_thickness_to_lumber(match[0]):
                phrase.replace_match(match, lumber)
    keys |= framing.take_stud_spacing(phrase, context.unit if role == "studs" else "")
    for number in phrase.take_each("num") if role == "studs" else ():
        set_key(keys, "framing_spacing", number.size(context.unit))
    for match in phrase.take("(lumber sill|sill colon? lumber)"):
        set_key(keys, "sill_plate.thickness", filter_kinds(match, "lumber")[0].value)
    at_edges = phrase.take("lumber (stud|framing|and|spaced)* at? (edge|joint)")
    at_edges += phrase.matches("lumber (?=(stud|framing|and)* (block|blocked))")
    for lumber in [match[0] for match in at_edges] or phrase.matches_each("lumber"):
        if at_edges or role in ("edge_framing", "blocked") or lumber.value in ("3x", "4x"):
            set_key(keys, "edge_framing", framing.get_edge_size(lumber))
    phrase.take("lumber")
    for token in phrase.take_each("species"):
        set_key(keys, "species", framing.get_species_name(token))
    # Blocking "at all edges" gives no spacing its label.
    for match in phrase.matches(
        "(?<! num|oc|at) edge (?= blocked|unblocked)|(?<= block|blocked|unblocked) at? edge (?! "
        "(nail|colon|at|spacing)* num)"
    ):
        phrase.replace_match(match, Token("joint"))
    keys |= framing.take_blocking(phrase)
    if role == "blocked" and "blocked" not in keys:
        if phrase.take("(not|unneeded)"):
            keys["blocked"] = False
        elif "edge_framing" in keys or phrase.has("(yes|edge|joint)"):
            keys["blocked"] = True
    if phrase.take("((offset|stagger) sheathing? joint|joint (offset|stagger)) (back|taken)?"):
        keys["joints_offset"] = True


def _take_nailing(phrase: TokenSequence, keys: Keys, context: Context) -> None:
    for match in phrase.take("(num|paren|count) row"):
        set_key(keys, "fastener_lines", int(match[0].number))
    is_nailing = context.role == "nailing"
    for letter in phrase.matches_each("(?<=num|oc) letter|letter (?=colon|means|at)") if is_nailing else ():
        if letter.value in LABEL_LETTERS:
            phrase.replace_match([letter], Token(LABEL_LETTERS[letter.value], "", letter.text))
    phrase.replace("(?<=edge|field|boundary) means", Token("colon"))
    if phrase.has("(edge|field)") or is_nailing:
        phrase.replace("interior (?= colon? at? num)|(?<=num|oc|at) interior (?! side)", Token("field", "", "interior"))
    if is_nailing or phrase.has(
        "(at num|num oc|num (slash num)? at? (edge|field|boundary)|(edge|field) nail? colon? num)"
    ):
        keys |= take_spacings(phrase, context.labels, context.unit if is_nailing else "")


def _read_choice(tokens: Sequence[Token], context: Context) -> Keys:
    phrase = TokenSequence(tokens)
    depths = phrase.take("((num|frac) penetration|penetration colon? num) (framing|stud)?")
    framing.join_lumber(phrase)
    if context.role in ("edge_framing", "blocked", "studs"):
        framing.take_stitch_nailing(phrase)
    keys = take_sheathing(phrase) | (
        {"penetration": filter_kinds(depths[0], "num", "frac")[0].size()} if depths else {}
    )
    if context.role == "sheathing" and phrase.has("sheathing") and not keys:
        keys["is_wood_panel"] = True
    for match in phrase.matches("num by num"):
        if (board := f"{match[0].value}x{match[2].value}") in ("1x6", "1x8") and "lumber" in keys.get("sheathing", ""):
            keys["board"] = board
            phrase.replace_match(match, Token("thick"))
    keys |= take_fastener(phrase) | framing.take_gravity(phrase, context.role == "studs")
    _take_faces(phrase, keys, context.role)
    _take_thickness(phrase, keys, context)
    _take_framing(phrase, keys, context)
    _take_nailing(phrase, keys, context)
    for token in phrase.take_each("direction"):
        set_key(keys, "long_side", token.value)
    if context.role == "nailing" and (sizes := phrase.matches("^ numbered")):
        raise ParseError(f"Is {excerpt(sizes[0][0].text)} a screw or a nail? Write it like 8d, or #8 screw.")
    reject_unparsed_tokens(
        phrase.get_remaining(_IGNORABLE_KINDS), _EXAMPLES.get(context.role, '15/32" OSB with 8d common @ 4"/12"')
    )
    return keys


def _read_two_faces(tokens: Sequence[Token], context: Context) -> Keys | None:
    """`7/16 OSB one side, 1/2 gypsum on the other`, or the nailing of two such faces."""
    for cut, token in enumerate(tokens):
        if token.kind not in ("and", "comma", "stop", "newline", "slash", "with"):
            continue
        halves = [
            [t for t in half if t.kind not in ("back", "front", "exterior", "interior")]
            for half in (tokens[:cut], tokens[cut + 1 :])
        ]
        try:
            wood, board = sorted((_read_choice(half, context) for half in halves), key=_is_for_board)
        except ParseError:
            continue
        is_whole = all("thickness" in half for half in (wood, board)) or all(
            "nail_size" in half for half in (wood, board)
        )
        if (
            is_whole
            and _is_for_board(board)
            and not _is_for_board(wood)
            and 2 not in (wood.get("sides"), board.get("sides"))
        ):
            # "Blocked" among the panel's words says nothing of the gypsum.
            board = ({"blocked": False} if "blocked" in wood else {}) | {
                key: board[key] for key in board if key != "sides"
            }
            return {key: wood[key] for key in wood if key != "sides"} | {
                f"back.{key}": value for key, value in board.items()
            }
    return None


def _is_for_board(keys: Keys) -> bool:
    return str(keys.get("sheathing")).startswith(BOARDS) or keys.get("nail_type") in ("cooler", "screw")


def _get_inherited_keys(branch: Keys, other: Keys, is_later: bool) -> Keys:
    """What one choice shares with another. `15/32 Struct I or CDX` has one thickness and two grades."""
    specific = set(branch)
    if specific & {"sheathing", "is_wood_panel"}:
        specific |= {"sheathing", "is_wood_panel", "panel", "plies"}
    if specific & {"nail_size", "nail_diameter"}:
        specific |= set(NAIL_KEYS)
    if specific & {"nail_type"}:
        specific |= {"galvanized", "nail_diameter"}
    if "thickness" in branch and "thickness" in other and not is_later:
        specific |= {"sides", "blocked"} - {key for key in ("blocked",) if other.get(key) is False}
    if specific & {"any_spacing", "edge_spacing"}:
        specific |= {"any_spacing", "edge_spacing"}
    return {key: value for key, value in other.items() if key not in specific}


def read_construction(tokens: Sequence[Token], context: Context) -> list[Keys]:
    """Return the keys of each choice that the cell offers."""
    if len(pieces := split_tokens(tokens, "amended")) > 1:
        copied = read_construction(
            [*chain.from_iterable([*piece, Token("amended")] for piece in pieces[:-1])][:-1], context
        )
        (changes, *_) = read_construction(pieces[-1], context)
        if len(copied) > 1 or changes.keys() - _AMENDABLE:
            raise ParseError("What does this take from the other type? Write it out in full.")
        return [copied[0] | changes]
    phrase = TokenSequence(mark_prose_words_unknown(tokens), FILLER)
    # A size may be given again in millimetres.
    phrase.tokens = [
        t for before, t in pairwise([Token("plain"), *phrase.tokens]) if t.unit != "mm" or before.unit != "in"
    ]
    merge_panel_choices(phrase)
    phrase.replace("(?<=material|panel|species) slash (?=material|panel|species)", Token("or", "", "or"))
    pieces = split_tokens(phrase.tokens, "or") or [[]]
    if len(pieces) == 1:
        try:
            return [_read_choice(pieces[0], context)]
        except ParseError:
            if faces := _read_two_faces(pieces[0], context):
                return [faces]
            raise
    branches = [_read_choice(piece, context) for piece in pieces]
    choices = []
    for index, (piece, branch) in enumerate(zip(pieces, branches, strict=True)):
        choice = dict(branch)
        for position, other in enumerate(branches):
            choice = _get_inherited_keys(choice, other, position > index) | choice
        choices.append(choice | {LABEL: join_tokens(piece)})
    # "8d common (or 0.131 x 2-1/2) @ 6" says one thing twice, and "OSB or 2x studs" makes no sense.
    if not all(
        any(
            branch.keys() & other.keys() or _are_nails(branch, other) or _are_sheathings(branch, other)
            for other in branches
            if other is not branch
        )
        for branch in branches
    ):
        raise ParseError("What is the choice between? Write each choice in full, with OR between them.")
    return choices


def _are_nails(*branches: Keys) -> bool:
    return all(branch.keys() & NAIL_KEYS for branch in branches)


def _are_sheathings(*branches: Keys) -> bool:
    return all(branch.keys() & {"sheathing", "is_wood_panel"} for branch in branches)


def get_spacing_labels(tokens: Sequence[Token]) -> tuple[str, ...]:
    kinds = ("field" if token.kind == "interior" else token.kind for token in tokens)
    return tuple(dict.fromkeys(kind for kind in kinds if kind in LABELS))
