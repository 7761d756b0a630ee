"""A cell about the base of a wall: bolts, nails, screws or a maker's anchors, with the sill that they are for."""

from collections.abc import Sequence

from shearcheck.readers.cells import framing
from shearcheck.readers.cells.connectors import get_connector_name, read_connectors
from shearcheck.readers.cells.fasteners import parse_plate_nail, take_fastener
from shearcheck.readers.cells.keys import (
    AT_BASE,
    FILLER,
    HARDWARE,
    LABEL,
    MAKERS_ANCHOR,
    SILL_SIZE,
    SOLE_SIZE,
    STANDS_ON,
    Keys,
    ParseError,
    mark_prose_words_unknown,
    reject_unparsed_tokens,
    set_key,
)
from shearcheck.readers.cells.washers import take_washers
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens, parse_kinds, split_tokens
from shearcheck.readers.lexer.tokenizer import Token, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary

_HARDWARE = {"clip": "shear clips", "screw": "sole plate screws", "anchor": "proprietary sill anchors"}
_IGNORABLE_KINDS = parse_kinds(
    "at and with by comma stop newline colon slash dash oc spacing diameter bolt sill sole concrete nail "
    "stagger aside connection story long thick numbered framing galvanized rod part block"
)
_EXAMPLE = '5/8" A.B. @ 32", or 16d @ 4"'
_SPACINGS, _BOLTS, _DEPTHS = (1, 144), (0.3, 1.2), (3, 36)


def find_hardware(tokens: Sequence[Token]) -> str:
    kinds = [token.value or "screw" for token in filter_kinds(tokens, "product", "screw")]
    kinds += ["clip" for token in filter_kinds(tokens, "part") if "clip" in token.text.lower()]
    return next((_HARDWARE[kind] for kind in kinds if kind in _HARDWARE), "")


def get_base_part(run: Keys, vocabulary: Vocabulary) -> str:
    """Return the name that a report gives the fasteners of `run`."""
    if "fastener" in run:
        return "sole plate nails"
    return find_hardware(tokenize(run["model"], vocabulary)) or _HARDWARE["clip"]


def parse_embedment(tokens: Sequence[Token], unit: str = "") -> str | None:
    numbers = filter_kinds(tokens, "num")
    return numbers[0].size(unit) if len(numbers) == 1 and _DEPTHS[0] <= numbers[0].inches(unit) <= _DEPTHS[1] else None


def _read_base_connectors(
    tokens: Sequence[Token], heading: Sequence[Token], unit: str, vocabulary: Vocabulary
) -> list[Keys]:
    """Nothing unless every choice is a clip, a screw or a toe-nail that can be checked."""
    runs = read_connectors(tokens, heading, unit, vocabulary)
    is_bolt = filter_kinds(heading, "bolt", "penny") and not filter_kinds(tokens, "product")
    if is_bolt or not all(run.keys() & {"model", "toe_nailed"} for run in runs):
        return []
    return [{AT_BASE: run} | ({LABEL: get_connector_name(run)} if len(runs) > 1 else {}) for run in runs]


def _take_bolt(phrase: TokenSequence, keys: Keys, unit: str) -> None:
    phrase.take("(num|frac|dia) by (num|frac|dia) (by (num|frac|dia))? (?=aside)")
    for result in phrase.take("(num penetration|penetration num)"):
        if depth := parse_embedment(result):
            set_key(keys, "sill_plate.embedment", depth)
    for result in phrase.matches("(?<!at) (frac|num (?=diameter|bolt)) diameter? (by num|bolt by num|(?=))"):
        if _BOLTS[0] <= result[0].inches(unit) <= _BOLTS[1]:
            set_key(keys, "sill_plate.bolt", result[0].size(unit))
            phrase.replace_match(result, Token("bolt"))
    phrase.take("num long")
    for match in phrase.matches("letter means num|(?<=bolt) letter"):
        if match[0].value == "l":
            phrase.replace_match(match, Token("long"))  # L=12", and 10" L


def _read_choice(tokens: Sequence[Token], heading: Sequence[Token], unit: str, vocabulary: Vocabulary) -> Keys:
    phrase, keys = TokenSequence(tokens), Keys()
    framing.join_lumber(phrase)
    # A hold-down may be named here too. Without a capacity it counts for nothing.
    phrase.tokens = [token for token in phrase.tokens if "holddown" not in (token.kind, token.value)]
    for token in phrase.take_each("lumber"):
        set_key(keys, "sill_plate.thickness", token.value)
    for token in phrase.take_each("species"):
        set_key(keys, "sill_plate.species", framing.get_species_name(token))
    names_fastener = phrase.has("(penny|bolt|dia|nail)") or (phrase.has("frac") and filter_kinds(heading, "bolt"))
    if hardware := find_hardware(tokens) or ("" if names_fastener or keys else find_hardware(heading)):
        if len(runs := _read_base_connectors(tokens, heading, unit, vocabulary)) == 1:
            return runs[0]
        # No credit is taken for it, so its sizes cannot be misread into a pass.
        named = filter_kinds([*tokens, *heading], "product")[:1] if hardware == _HARDWARE["anchor"] else []
        return keys | {HARDWARE: hardware} | ({MAKERS_ANCHOR: named[0].text} if named else {})
    rows = [int(match[0].number) for match in phrase.take("(paren|count|num (?=dash|row)) dash? (row|(?=penny|dia))")]
    nail = take_fastener(phrase) if phrase.has("(penny|dia)") else {}
    _take_bolt(phrase, keys, unit)
    spacings = phrase.take_each("num")
    reject_unparsed_tokens(phrase.get_remaining(_IGNORABLE_KINDS), _EXAMPLE)
    if len(spacings) > 1 or len(rows) > 1 or not all(_SPACINGS[0] <= s.inches(unit) <= _SPACINGS[1] for s in spacings):
        raise ParseError(f"Which number is the spacing? A cell like {_EXAMPLE} can be read.")
    if not nail and not names_fastener and "sill_plate.bolt" not in keys and filter_kinds(heading, "penny", "dia"):
        nail = take_fastener(TokenSequence(heading, FILLER))
    if nail and "sill_plate.bolt" in keys:
        raise ParseError("It gives both a nail and a bolt. Which has the spacing?")
    if nail and vocabulary.has_hint(join_tokens([*heading, *tokens]), "toe_nailed"):
        raise ParseError('Which are the toe-nails? A cell like 16d toe-nails @ 4" can be read.')
    if nail:
        keys.pop("sill_plate.embedment", None)
        if size := keys.pop(SILL_SIZE, None):
            keys[SOLE_SIZE] = size
        keys |= {f"sole_plate.{key}": value for key, value in parse_plate_nail(nail, vocabulary).items()}
        keys |= {"sole_plate.rows": rows[0]} if rows else {}
    words = [*heading, *tokens]
    is_nailed = nail or (
        filter_kinds(words, "nail", "sole", "row") and not filter_kinds(words, "bolt", "frac", "concrete")
    )
    for spacing in spacings:
        keys["sole_plate.spacing" if is_nailed else "sill_plate.spacing"] = spacing.size(unit)
    return keys


def _split_choices(tokens: Sequence[Token]) -> list[list[Token]]:
    """Split at OR, and between two parts that each have a spacing: `2x: 5/8 @ 32; 3x: 5/8 @ 48`."""
    pieces: list[list[Token]] = []
    for choice in split_tokens(tokens, "or"):
        parts: list[list[Token]] = [[]]
        for index, token in enumerate(choice):
            spaced = (
                TokenSequence(part).has("(at num|num oc|^ (lumber sill? colon?)? num)")
                for part in (parts[-1], choice[index + 1 :])
            )
            if token.kind in ("stop", "newline", "comma", "slash") and all(spaced):
                parts.append([])
            else:
                parts[-1].append(token)
        pieces += parts
    return pieces


def _read_support(tokens: Sequence[Token], vocabulary: Vocabulary) -> str:
    """Return `concrete` or `wood` if the cell names only the support, or else an empty string."""
    phrase = TokenSequence(mark_prose_words_unknown(tokens), FILLER | {"stop"})
    is_wood = vocabulary.has_hint(join_tokens(tokens), "wood_base")
    if phrase.has("^ concrete+ story? $") and not is_wood:
        return "concrete"
    return "wood" if is_wood and phrase.has("^ (story|framing)* $") else ""


def read_anchorage(tokens: Sequence[Token], heading: Sequence[Token], unit: str, vocabulary: Vocabulary) -> list[Keys]:
    """The keys of each choice. Bolts for concrete and nails for a floor are no choice: a wall has one of them."""
    if base := _read_support(tokens, vocabulary):
        return [{STANDS_ON: base}]
    if runs := _read_base_connectors(tokens, heading, unit, vocabulary):
        return runs
    washers = take_washers(phrase := TokenSequence(tokens))
    pieces = _split_choices(TokenSequence(phrase.get_remaining(), FILLER - {"ignored"}).tokens)
    # To ignore the name of a choice is to ignore the choice.
    pieces = [
        piece for piece in pieces if not filter_kinds(piece, "ignored") or filter_kinds(piece, "frac", "penny")
    ] or pieces
    pieces = [TokenSequence(piece, FILLER).tokens for piece in pieces]
    branches = [washers | _read_choice(piece, heading, unit, vocabulary) for piece in pieces]
    if len(branches) < 2:
        return branches or [{}]
    spacings = [value for branch in branches for key, value in branch.items() if key == "sill_plate.spacing"]
    bolts = [branch["sill_plate.bolt"] for branch in branches if "sill_plate.bolt" in branch]
    on_floor, on_concrete = list[Keys](), list[Keys]()
    for piece, branch in zip(pieces, branches, strict=True):
        is_floor = bool(branch.keys() & {"sole_plate.fastener", AT_BASE})
        is_floor |= branch.get(HARDWARE) in (_HARDWARE["screw"], _HARDWARE["clip"])
        if not is_floor and HARDWARE not in branch and branch.keys() & {"sill_plate.bolt", "sill_plate.spacing"}:
            shared = {"sill_plate.spacing": spacings[-1:], "sill_plate.bolt": bolts[:1]}
            branch = {key: match[0] for key, match in shared.items() if match} | branch
        (on_floor if is_floor else on_concrete).append(branch | {LABEL: join_tokens(piece)})
    for group in (on_floor, on_concrete):
        if len(group) == 1:
            del group[0][LABEL]
    return [floor | concrete for floor in on_floor or [{}] for concrete in on_concrete or [{}]]
