"""The washers of anchor bolts. The rules say whether they will do."""

import re

from shearcheck.readers.cells.keys import Keys
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens
from shearcheck.readers.lexer.tokenizer import Token

CUT, WIDTH, THICKNESS = "sill_plate.cut_washers", "sill_plate.washer_width", "sill_plate.washer_thickness"
_FIGURE = "(num|frac|dia|lumber)"
_SIZE = f"{_FIGURE} plain? (by {_FIGURE} plain?)+ thick?|lumber"
_NEXT_TO = "(plain|plate|unknown|galvanized|verb|may|colon|comparison|open|size)*"
_WASHER = r"(?i)washer|bearing plate"
_CUT = r"(?i)\b(?:cut|round|flat|malleable|std|standard)\.? (?:\w+ )?washer"
_PLATE = r"(?i)\b(?:plate|pl)\.? washer|slot|between|bearing plate"
# In inches. A smaller figure is the thickness.
_MIN_WIDTH = 1


def parse_washer_size(phrase: TokenSequence) -> Keys:
    inches = [token.inches() for token in filter_kinds(phrase.tokens, "num", "frac", "dia")]
    inches += (float(side) for t in filter_kinds(phrase.tokens, "lumber") for side in re.findall(r"\d+", t.text))
    sizes = {WIDTH: [size for size in inches if size >= _MIN_WIDTH], THICKNESS: [s for s in inches if s < _MIN_WIDTH]}
    return {key: f"{min(result):g} in" for key, result in sizes.items() if result and min(result) > 0}


def take_washers(phrase: TokenSequence) -> Keys:
    text, keys = join_tokens(phrase.tokens), Keys()
    if re.search(_CUT, text) and not re.search(_PLATE, text):
        keys[CUT] = True
    for token in (token for token in filter_kinds(phrase.tokens, "aside") if re.search(_WASHER, token.text)):
        phrase.replace_match([token], Token("washer", "", token.text))
    size = f"({_SIZE}|num (?=plain))"
    for pattern in (f"(?<!at) {size} (?={_NEXT_TO} washer)", f"(?<=washer) {_NEXT_TO} ({_SIZE}) (?! sill|sole|bolt)"):
        for match in phrase.take(pattern):
            keys = parse_washer_size(TokenSequence(match)) | keys
    phrase.tokens = [token._replace(kind="aside") if token.kind == "washer" else token for token in phrase.tokens]
    return keys
