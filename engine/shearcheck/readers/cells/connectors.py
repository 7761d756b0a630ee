"""Parse a run of clips, screws or nails along a plate. Text that is not fully understood gives no run."""

from collections.abc import Sequence

from shearcheck.readers.cells.fasteners import parse_plate_nail, take_fastener
from shearcheck.readers.cells.keys import FILLER, Keys, ParseError, mark_prose_words_unknown
from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens, parse_kinds, split_tokens
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import Vocabulary

_IGNORED_KINDS = parse_kinds(
    "at oc spacing comma colon stop newline dash part screw nail stagger sole sill block connection diameter long"
)
# In inches.
_SPACING_RANGE = (1, 96)
_SHARED_KEYS = ("spacing", "rows", "on_sheathing")
_SIZE = "frac diameter? by num"


def _take_name(phrase: TokenSequence, vocabulary: Vocabulary) -> Keys:
    if products := phrase.take_each("product"):
        sizes = [f"{match[0].value} x {match[-1].value}" for match in phrase.take(_SIZE)]
        if not (model := vocabulary.connectors.get(get_spelling(" ".join([join_tokens(products), *sizes])))):
            raise ParseError("The clip or screw is not known.")
        return {"model": model}
    return parse_plate_nail(take_fastener(phrase), vocabulary) if phrase.has("penny|dia") else {}


def _take_rows(phrase: TokenSequence) -> Keys:
    counts = [match[0].value for match in phrase.take("(paren|count|num) dash? row|(paren|count) dash? (?=product)")]
    counts += (token.value for token in phrase.take_each("faces"))
    if counts and counts not in (["1"], ["2"], ["3"], ["4"]):
        raise ParseError("The number of rows is not clear.")
    return {"rows": int(counts[0])} if counts else {}


def _parse_run(tokens: Sequence[Token], is_spacing: bool, unit: str, vocabulary: Vocabulary) -> Keys:
    phrase = TokenSequence(tokens)
    run = _take_rows(phrase) | _take_name(phrase, vocabulary)
    run |= {"on_sheathing": True} if phrase.take("over (sheathing|panel)+") else {}
    # A bare number could be a count.
    is_spacing |= phrase.has("at num|num oc") or all(token.unit for token in phrase.matches_each("num"))
    spacings = phrase.take_each("num") if is_spacing else []
    if phrase.get_remaining(_IGNORED_KINDS) or len(spacings) > 1:
        raise ParseError("The cell has unparsed tokens or several spacings.")
    if not all(_SPACING_RANGE[0] <= spacing.inches(unit) <= _SPACING_RANGE[1] for spacing in spacings):
        raise ParseError(f"The spacing is outside {_SPACING_RANGE} in.")
    return run | ({"spacing": spacings[0].size(unit)} if spacings else {})


def _parse_runs(tokens: Sequence[Token], heading: Sequence[Token], unit: str, vocabulary: Vocabulary) -> list[Keys]:
    is_spacing = bool(unit or filter_kinds(heading, "spacing", "oc", "at"))
    pieces = split_tokens(TokenSequence(mark_prose_words_unknown(tokens), FILLER).tokens, "or", "slash")
    runs: list[Keys] = []
    for piece in reversed(pieces):
        run = _parse_run(piece, is_spacing, unit, vocabulary)
        # In A35 OR LTP4 @ 12, the spacing is for both.
        shared = {key: runs[0][key] for key in _SHARED_KEYS if runs and key in runs[0] and "spacing" not in run}
        runs.insert(0, shared | run)
    if len(runs) == 1 and not runs[0].keys() & {"model", "fastener"}:
        names = [_take_name(TokenSequence(piece, FILLER), vocabulary) for piece in split_tokens(heading, "or", "slash")]
        runs = [name | runs[0] for name in names]
    if not all("spacing" in run and run.keys() & {"model", "fastener"} for run in runs):
        return []
    if any("fastener" in run and "on_sheathing" in run for run in runs):
        return []
    is_toe_nailed = vocabulary.has_hint(join_tokens([*heading, *tokens]), "toe_nailed")
    rows = _take_rows(TokenSequence(heading, FILLER))
    if rows and filter_kinds(heading, "where", "vague", "wall", "for", "except"):
        return []  # It may be for some walls only.
    return [rows | run | ({"toe_nailed": True} if is_toe_nailed and "fastener" in run else {}) for run in runs]


def read_connectors(tokens: Sequence[Token], heading: Sequence[Token], unit: str, vocabulary: Vocabulary) -> list[Keys]:
    """Return each choice in `tokens` as a project file's connector table; none if the cell is not understood."""
    try:
        return _parse_runs(tokens, heading, unit, vocabulary)
    except ParseError:
        return []


def get_connector_name(run: Keys) -> str:
    return f"{run.get('model') or run['fastener']} @ {run['spacing']}"
