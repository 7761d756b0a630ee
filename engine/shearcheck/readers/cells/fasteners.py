"""Nails, screws and staples, and their spacings."""

from collections.abc import Sequence
from itertools import groupby

from shearcheck.model.fastener import parse_fastener
from shearcheck.readers.cells.keys import Keys, ParseError, get_magnitude, set_key
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import Nail, Vocabulary

LABELS = ("boundary", "edge", "field")
LABEL_LETTERS = {label[0]: label for label in LABELS}
NAIL_KEYS = ("nail_size", "nail_type", "nail_diameter", "fastener_length", "galvanized", "staple_crown")
BOARDS = ("gypsum", "cement")
# In inches. A number outside these is not what it stands in the place of.
_LENGTHS, _SPACINGS, _SAME_SHANK, _SAME_LENGTH = (0.75, 8), (1, 24), 0.0025, 0.01
_KIND = "(nailtype|galvanized|nail|screw|staple)*"


def _is_within(token: Token, bounds: tuple[float, float], unit: str = "") -> bool:
    return bounds[0] <= token.inches(unit) <= bounds[1]


def _take_length(phrase: TokenSequence, keys: Keys) -> None:
    sized = "(penny|dia|gauge|numbered|crown)"
    for pattern in (
        f"{sized} {_KIND} diameter? by (num|frac) long?",
        "(num|frac) (long|length)",
        "^ num (?=numbered|penny|gauge)",
        "(num|frac) by (?=dia|penny|gauge|numbered)",
        "(?<=dia) diameter? comma? num (?! oc|slash|edge|field|boundary|and)(?=comma|at|nail|nailtype|frac|$)",
    ):
        for match in phrase.matches(pattern):
            length = filter_kinds(match, "num", "frac")[-1]
            if not _is_within(length, _LENGTHS):
                raise ParseError(f"Is {length.text} the fastener's length? It is not a usual one.")
            set_key(keys, "fastener_length", length.size())
            taken = {id(token) for token in match if token is length or token.kind in ("by", "long", "length")}
            phrase.tokens = [token for token in phrase.tokens if id(token) not in taken]


def take_fastener(phrase: TokenSequence) -> Keys:
    keys: Keys = {}
    phrase.take("(frac|dia) diameter? head")
    for match in phrase.matches("(frac|num) crown"):
        set_key(keys, "staple_crown", match[0].size())
    phrase.replace("(frac|num) crown", Token("crown"))
    _take_length(phrase, keys)
    if phrase.has("screw"):
        for number in phrase.take_each("numbered"):
            set_key(keys, "nail_size", f"No. {number.value}")
    # "No. 11 gage" is 11 gage.
    phrase.replace("(not|id) (?=gauge)", Token("nail"))
    for token in phrase.take_each("(penny|gauge|dia|nailtype|screw|staple|galvanized|crown)"):
        if token.kind in ("penny", "gauge"):
            set_key(keys, "nail_size", token.value if token.kind == "penny" else f"{token.value} gage")
        elif token.kind == "dia":
            set_key(keys, "nail_diameter", token.number)
        elif token.kind == "galvanized":
            keys["galvanized"] = True
        elif token.kind != "crown":
            set_key(keys, "nail_type", token.value or token.kind)
    return keys


def _pair_labels(runs: list[list[Token]], implied: Sequence[str]) -> list[tuple[str, Token]] | None:
    """Each label with its spacing. `runs` are runs of labels and runs of numbers, by turns."""
    numbers = [token for run in runs for token in run if token.kind == "num"]
    labels = [token.kind for run in runs for token in run if token.kind != "num"]
    if len(labels) == len(numbers) and len(set(labels)) == len(labels):
        return list(zip(labels, numbers, strict=True))
    if not labels:
        if len(numbers) == 1 and implied:
            return [(label, numbers[0]) for label in implied]
        usual = {1: ["any"], 2: ["edge", "field"], 3: list(LABELS)}.get(len(numbers))
        order = (
            implied
            if len(implied) == len(numbers)
            else ["edge" if x == "boundary" else x for x in implied][1:]
            if len(implied) == 3
            else usual
        )
        return list(zip(order, numbers, strict=True)) if order and len(order) == len(numbers) else None
    pairs: list[tuple[str, Token]] = []
    for first, second in zip(runs[::2], [*runs[1::2], []], strict=False):
        sizes, names = (first, second) if first[0].kind == "num" else (second, first)
        named = list(dict.fromkeys(token.kind for token in names))
        if len(sizes) > len(named):
            spare = [label for label in ("edge", "field") if label not in labels]
            named = spare + named if "edge" in spare else named + spare
        if len(sizes) == 1:
            pairs += ((label, sizes[0]) for label in named)
        elif len(sizes) == len(named):
            pairs += zip(named, sizes, strict=True)
        elif sizes or not set(named) <= {label for label, _ in pairs}:
            return None
    return pairs


def take_spacings(phrase: TokenSequence, implied: Sequence[str] = (), unit: str = "") -> Keys:
    """`implied` are the labels in the heading. A lone spacing with no label at all is `any_spacing`."""
    if not phrase.has("num"):
        return {}
    result = phrase.take_each("(num|edge|field|boundary)")
    runs = [list(run) for _, run in groupby(result, key=lambda token: token.kind == "num")]
    numbers, pairs = filter_kinds(result, "num"), _pair_labels(runs, implied)
    unit = next((token.unit for token in numbers if token.unit), unit)
    if pairs is None or not all(_is_within(number, _SPACINGS, unit) for number in numbers):
        raise ParseError('Which spacing is which? A cell like 8d @ 4"/12" can be read.')
    keys: Keys = {}
    for label, number in pairs:
        set_key(keys, f"{label}_spacing", number.size(unit))
    edge, field = (get_magnitude(keys.get(f"{label}_spacing")) for label in ("edge", "field"))
    if edge and field and edge > field:
        raise ParseError("The edges are nailed farther apart than the field. Are the two the other way round?")
    return keys


def _find_nail_by_shank(keys: Keys, nails: Sequence[Nail], is_board: bool) -> Nail:
    size, kind, diameter = keys.get("nail_size"), keys.get("nail_type"), keys["nail_diameter"]
    named = next((nail for nail in nails if (nail.size, nail.type) == (size, kind)), None)
    if named and diameter < named.diameter - _SAME_SHANK:
        raise ParseError(f"A {size} {kind} nail is {named.diameter:g} in thick, not {diameter:g} in. Which is meant?")
    fitting = [nail for nail in nails if abs(nail.diameter - diameter) <= _SAME_SHANK]
    if not (named or fitting):
        raise ParseError(f"Which nail is {diameter:g} in thick? The code's tables list none.")
    return named or min(
        fitting,
        key=lambda nail: (nail.size != size, (nail.type != "cooler") * is_board, nail.type != (kind or nail.type)),
    )


def get_fastener_name(keys: Keys, vocabulary: Vocabulary) -> str | None:
    """Return the project file's name for the fastener in `keys`, or None if they give no size."""
    size, kind, sheathing = keys.get("nail_size"), keys.get("nail_type"), str(keys.get("sheathing"))
    if "nail_diameter" in keys and kind not in ("screw", "staple", "roofing"):
        size, kind, *_ = _find_nail_by_shank(keys, vocabulary.nails, sheathing.startswith(BOARDS))
        size, kind = ("0.092 in", "nail") if sheathing.startswith("gypsum-lath") and size == "6d" else (size, kind)
    elif size == "11 gage" and kind is None:
        size, kind = (size, "roofing") if sheathing == "fiberboard" else ("0.120 in", "nail")
    if size is None:
        return None
    galvanized = "galvanized " if keys.get("galvanized") and kind in ("box", "casing") else ""
    try:
        return str(parse_fastener(name := f"{size} {galvanized}{kind or ''}".strip()))
    except ValueError:
        raise ParseError(f"What fastener is '{name}'? One like 8d common or No. 6 screw can be read.") from None


def parse_plate_nail(keys: Keys, vocabulary: Vocabulary) -> Keys:
    """A nail along a plate, with its length if that is not the usual one."""
    if not (name := get_fastener_name(keys, vocabulary)):
        return {}
    nail, length = parse_fastener(name), (get_magnitude(keys.get("fastener_length")) or 0) * 12
    usual = next((n for n in vocabulary.nails if (n.size, n.type) == (nail.size, nail.type or "common")), None)
    if not length:
        return {"fastener": name}
    alike = [n for n in vocabulary.nails if usual and n.diameter == usual.diameter and n.size.endswith("d")]
    fitting = [n for n in alike if n.length <= length + _SAME_LENGTH]
    # A short nail that is named by its size alone is often a thinner one.
    if not alike or not (fitting or "nail_diameter" in keys):
        raise ParseError('The nail is not of its usual length. How thick is it? One like 0.131 x 3" can be read.')
    best = max(fitting, key=lambda result: result.length) if fitting else alike[0]
    is_usual = abs(best.length - length) <= _SAME_LENGTH
    return {"fastener": f"{best.size} {best.type}"} | ({} if is_usual else {"nail_length": keys["fastener_length"]})
