"""Read one cell by its column's role."""

import re

from shearcheck.errors import excerpt
from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.anchorage import find_hardware, parse_embedment, read_anchorage
from shearcheck.readers.cells.connectors import get_connector_name, read_connectors
from shearcheck.readers.cells.figures import NumberParser, parse_boolean
from shearcheck.readers.cells.hold_downs import FASTENERS, NAILS, read_fasteners, split_anchor
from shearcheck.readers.cells.keys import (
    AT_BASE,
    AT_TOP,
    FILLER,
    HARDWARE,
    LABEL,
    POST,
    SILL_SIZE,
    SOLE_SIZE,
    Keys,
    ParseError,
    describe_key,
    format_not_tabulated,
    get_magnitude,
)
from shearcheck.readers.cells.posts import is_post, parse_post_thickness, parse_rod_diameter
from shearcheck.readers.cells.shears import read_shears
from shearcheck.readers.cells.washers import take_washers
from shearcheck.readers.lexer.atoms import get_spelling
from shearcheck.readers.lexer.negation import mark_negations
from shearcheck.readers.lexer.spelling import correct_spelling
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens
from shearcheck.readers.lexer.tokenizer import Token, tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.spreadsheets.grid import TURNED_INTO_DATE, is_blank
from shearcheck.readers.tables.cell_text import (
    NOT_NEEDED,
    POINTER,
    ParsedCell,
    merge_heading_keys,
    split_footnotes,
    tokenize_cell,
)
from shearcheck.readers.tables.columns import (
    AT_POSTS,
    CONSTRUCTION,
    ESSENTIAL,
    LIMITS,
    OPTIONAL,
    UNCHECKED,
    Column,
    Role,
    TableKind,
)
from shearcheck.readers.tables.descriptions import read_description, split_claims
from shearcheck.readers.tables.headings import KEY, get_project_keys
from shearcheck.units.parse import find_unit

MAX_CELL_LENGTH = 600
_NAME_KEYS = {
    "id": "id",
    "type_mark": "type_mark",
    "sheet": "sheet",
    "above": "above",
    "opposite_face": "opposite_face",
    "line": "line",
    "story": "story",
    "alias": "alias",
    "model": "holddown",
}
_QUANTITIES = {"height": "ft", "depth": "ft", "holddown_capacity": "lb", "holddown_deflection": "in"}
_QUANTITIES |= {"end": "ft", "story_height": "ft", "floor_depth": "in", "holddown_anchor_capacity": "lb"}
_BY_KEY = ("dead_load", "hold_down_inset", "hold_down_face", "case")
_REFERENCE = re.compile(r"\(?(?:(?:see|per|refer to|by) .*|tbd|varies)", re.IGNORECASE)
_FORCE = r"\.?\d[\d., ]*(?:#|lbs?|k|kips?|kn)\.?"
_FIGURE = r"\d[\d.,]* ?(?i:#|lbs?\.?|k|kips?)?"
_ON_POST = re.compile(r"(.+?)(?:,? (?:on|to|with|at) | ?w/ ?| ?@ ?|, )(.+)", re.IGNORECASE)
_PLACEHOLDER_LENGTH = re.compile(
    r"\s+(?:(?:L ?= ?)?[\dX#?_]+'[- ]*[\dX#?_]+\"?|L ?=.*|\(?LENGTH\)?|X+'?|\(TYP\.?\))$|\.$", re.IGNORECASE
)
_MONTH = "jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    rf"\d\d?[-. /]+(?:{_MONTH})\w*\.?(?:[-. /]+\d+)?|(?:{_MONTH})\w*[-. /]+\d+(?:,? \d+)?|"
    r"(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[/.]\d\d?[/.]\d{4})(?:[ t][\d:]+)?|4\d{4}(?!.)",
    re.IGNORECASE,
)


def _read_anchorage_cell(text: str, column: Column, vocabulary: Vocabulary) -> ParsedCell:
    heading = column.heading
    stated = [
        token
        for token in heading.tokens
        if token.kind in ("frac", "diameter", "lumber", "by", "bolt") or (token.kind == "num" and heading.has("by"))
    ]
    (given,) = (
        read_anchorage(stated, (), "", vocabulary)[:1]
        if not find_hardware(heading.tokens) or heading.has("bolt")
        else ({},)
    )
    if given.keys() == {SILL_SIZE} and (flag := parse_boolean(text)) is not None:
        sized = given if flag else {SILL_SIZE: "2x"}
        return ParsedCell([sized | _assign_plate_size(sized, column)])
    if NOT_NEEDED.fullmatch(text):
        return ParsedCell()
    # Each size of sill starts a choice, also where its line was full and the break was lost.
    tokens, markers = tokenize_cell(re.sub(r"(?i)(?<=[^;,\s])(?<!\bor) (?=[234]x ?:)", "; ", text), column, vocabulary)
    choices = []
    for keys in read_anchorage(tokens, heading.tokens, heading.unit, vocabulary):
        headed = _assign_plate_size(given, column)
        if SILL_SIZE in given and (AT_BASE in keys or "sole_plate.fastener" in keys):
            headed = headed | {SOLE_SIZE: given[SILL_SIZE]}
        if not keys or keys.keys() & {HARDWARE, AT_BASE}:
            headed = {key: value for key, value in headed.items() if key == SOLE_SIZE and AT_BASE in keys}
        choices.append(headed | _assign_plate_size(keys, column))
    return ParsedCell(choices, markers)


def _assign_plate_size(keys: Keys, column: Column) -> Keys:
    """Under a heading that names the sole plate, a size with no bolt beside it is that plate's."""
    heading = column.heading
    if SILL_SIZE not in keys or "sill_plate.bolt" in keys or not heading.has("sole") or heading.has("concrete", "bolt"):
        return keys
    kept = {key: value for key, value in keys.items() if key != SILL_SIZE or heading.has("sill")}
    return kept | {SOLE_SIZE: keys[SILL_SIZE]}


def _read_aside(text: str, column: Column, vocabulary: Vocabulary) -> ParsedCell:
    """No check reads such a column, so all that matters is whether the cell speaks of something else."""
    tokens = mark_negations(tokenize(text, vocabulary))
    for token in filter_kinds(tokens, "foreign", "unblocked", "staple"):
        if token.value != "adhesive" and (token.value != "fastener" or column.role == "aside"):
            raise ParseError(format_not_tabulated(token) if token.value else f"Is the sheathing {excerpt(token.text)}?")
    if "washer" in column.text.lower() and re.fullmatch(r"(?i)(?:std\.? |standard )?cut.*|no|not req.*", text):
        raise ParseError("Do the anchor bolts have plate washers?")
    is_named = column.role in UNCHECKED and not NOT_NEEDED.fullmatch(text)
    return ParsedCell(
        markers=split_footnotes(text)[1] if "^" in text or "*" in text or "note" in text.lower() else set(),
        unchecked=column.role * is_named,
    )


def _read_hardware(text: str, column: Column, vocabulary: Vocabulary) -> list[Keys]:
    """The choices of clips, a post, a rod or an embedment; none if the cell is not understood."""
    heading, (tokens, _), statements = column.heading, tokenize_cell(text, column, vocabulary), vocabulary.has_hint
    title = join_tokens(heading.tokens)
    if column.role == "shear clips" and not statements(title, "other_plate"):
        runs = read_connectors(tokens, heading.tokens, heading.unit, vocabulary)
        return [{AT_TOP: run} | ({LABEL: get_connector_name(run)} if len(runs) > 1 else {}) for run in runs]
    result: Keys = {}
    if column.role == "end posts" and not statements(title, "other_post"):
        bare = " ".join(split_footnotes(text)[0].split())
        thickness = parse_post_thickness(tokens, heading.unit) if column.is_of_hold_downs else None
        result = {POST: bare} if is_post(bare) else {"post_thickness": thickness}
    elif column.role == "rod" and statements(title, "rod") and not statements(title, "other_rod"):
        result = {"holddown_rod": parse_rod_diameter(tokens, heading.unit)}
    elif column.role == "aside" and heading.has("penetration") and heading.has("bolt") and not column.is_of_hold_downs:
        is_plain = TokenSequence(tokens, FILLER).has("^ num $") and not heading.has(
            "holddown", "rod", "aside", "product"
        )
        result = {"sill_plate.embedment": parse_embedment(tokens, heading.unit) if is_plain else None}
    elif column.role == "aside" and "washer" in title.lower() and not column.is_of_hold_downs:
        result = (
            {}
            if heading.has("holddown", "rod")
            else take_washers(TokenSequence([*tokens, Token("aside", "", "washer")]))
        )
    return [result] if any(result.values()) else []


def _read_fastener_cell(text: str, column: Column, vocabulary: Vocabulary) -> ParsedCell:
    """Read the screws of a hold-down, or the count of its nails."""
    bare, markers = split_footnotes(text)
    result = read_fasteners(tokenize(bare, vocabulary), column.heading.tokens, vocabulary)
    return ParsedCell([result], markers, "" if result and NAILS not in result else FASTENERS)


def _read_hold_down(text: str, column: Column, figures: NumberParser, vocabulary: Vocabulary) -> Keys:
    bare, anchor = split_anchor(text, vocabulary)
    if bare and bare != text:
        return _read_hold_down(bare, column, figures, vocabulary) | anchor
    if (on := _ON_POST.fullmatch(text)) and is_post(on[2]):
        return _read_hold_down(on[1], column, figures, vocabulary) | {"holddown_post": on[2]}
    if re.fullmatch(_FORCE, text, re.IGNORECASE):
        return {"holddown_capacity": figures.quantity(text, "", "lb")}
    if _REFERENCE.fullmatch(text) or NOT_NEEDED.fullmatch(text):
        return {}
    if match := re.fullmatch(rf"(.+?) ?[(,:=] ?({_FORCE})\)?", text, re.IGNORECASE):
        named = _read_hold_down(match[1], column, figures, vocabulary) if _ON_POST.fullmatch(match[1]) else {}
        return (named or {"holddown": match[1]}) | {"holddown_capacity": figures.quantity(match[2], "", "lb")}
    if filter_kinds(
        tokenize(text, vocabulary), "not", "change", "except", "count", "unneeded"
    ) and not text.lower().startswith("no."):
        raise ParseError("Is there such a hold-down at each end of the wall?")
    return {"holddown": text[:100]}


def _read_post_hold_down(text: str, role: str, column: Column, figures: NumberParser, vocabulary: Vocabulary) -> Keys:
    post, _, key = role.partition("_")
    if key == "holddown":
        return {f"{post}_{name}": value for name, value in _read_hold_down(text, column, figures, vocabulary).items()}
    return {} if _REFERENCE.fullmatch(text) else {role: figures.quantity(text, column.heading.unit, "lb")}


def _read_hold_down_pair(text: str, column: Column, figures: NumberParser, vocabulary: Vocabulary) -> Keys:
    """Under a heading that names both ends, and so says in which order they are."""
    halves = [half.strip() for half in re.split(r"(?<!\b[wW])/", text)]
    if len(halves) == 1:
        return _read_hold_down(text, column, figures, vocabulary)
    if len(halves) > 2 or any(map(is_blank, halves)):
        raise ParseError("Which hold-down is at each end? A cell like HD1 / HD2 can be read.")
    if re.search(r"(?i)\b(?:r|rt|right)\b.*\b(?:l|lt|left)\b", column.text):
        halves.reverse()
    left, right = (
        _read_post_hold_down(half, f"{post}_holddown", column, figures, vocabulary)
        for post, half in zip(("left", "right"), halves, strict=True)
    )
    return left | right


def _read_dimensions(text: str, column: Column, figures: NumberParser) -> Keys:
    names = [
        "height" if token.kind == "height" else "length"
        for token in filter_kinds(column.heading.tokens, "height", "length", "width")
    ]
    sizes = re.split(r" ?[x×] ?| by ", text, flags=re.IGNORECASE)
    if len(sizes) != 2:
        raise ParseError("Which is the length and which the height? A cell like 8'-0\" x 9'-0\" can be read.")
    return {name: figures.quantity(size, column.heading.unit, "ft") for name, size in zip(names, sizes, strict=False)}


def _read_story_and_line(text: str, column: Column) -> Keys:
    halves = [half.strip()[:100] for half in re.split("[/,]" if re.search("[/,]", text) else "-", text)]
    if len(halves) != 2 or not all(halves):
        raise ParseError("Which is the story and which the line? A cell like 2 / A can be read.")
    is_line_first = TokenSequence(column.heading.tokens).has("^ [^ story unknown]* line")
    return dict(zip(("line", "story") if is_line_first else ("story", "line"), halves, strict=True))


def _read_keyword(text: str, kind: str, vocabulary: Vocabulary, question: str) -> str:
    tokens = [
        token for token in tokenize(text, vocabulary) if token.kind not in ("wall", "plain", "methodword", "force")
    ]
    values = {
        {"e": "seismic", "w": "wind"}.get(t.value, "")
        if t.kind == "letter" and kind == "load"
        else t.value * (t.kind == kind)
        for t in tokens
    }
    if len(values) != 1 or "" in values:
        raise ParseError(question)
    return values.pop()


def _read_capacity_pair(first: str, second: str, column: Column, figures: NumberParser) -> Keys:
    """Read `3.08 (2.31)`. The heading may name a species for each; otherwise the smaller is a reduced value."""
    unit = find_unit(re.sub(r"[\d., ]", "", second)) or column.heading.unit
    amounts = [figures.quantity(figure, unit, "lb") for figure in (first, second)]
    smaller, larger = sorted(amounts, key=lambda amount: get_magnitude(amount) or 0)
    if len(groups := [t.value for t in filter_kinds(column.heading.tokens, "species")]) in (2, 4):
        by_species = {f"capacity_in.{name}": amounts[i * 2 // len(groups)] for i, name in enumerate(groups)}
        return {"holddown_capacity": smaller, "holddown_species": ""} | by_species
    if column.heading.has("species") or len(filter_kinds(column.heading.tokens, "load", "level")) > 1:
        return {"holddown_capacity": smaller, "holddown_greatest_capacity": larger}
    return {"holddown_capacity": larger}


def _read_value(text: str, column: Column, figures: NumberParser, vocabulary: Vocabulary) -> Keys:
    role, unit = column.role, column.heading.unit
    line = " ".join(text.split())
    if role == "id" and column.table_kind != TableKind.HOLD_DOWN:
        mark, claims = split_claims(line, vocabulary)
        mark = mark.strip(" ,:=-") or line
        line = _PLACEHOLDER_LENGTH.sub("", mark) if column.table_kind == TableKind.WALL_TYPE else mark
        if claims:
            return {"id": line[:100]} | claims
    if column.is_of_hold_downs and role in ("id", "model", "holddown"):
        line = re.sub(r"(?<= OR) ?\d\b", "", line)  # A footnote number that lost its height.
    if role == "id" and column.is_of_hold_downs and column.heading.role == "model":
        return {"id": line[:100], "holddown": line[:100]}
    if role == "id" and column.heading.role == "line":
        return {"id": line[:100], "line": line[:100]}
    if role == "model":
        name, anchor = split_anchor(line, vocabulary)
        if (on := _ON_POST.fullmatch(name)) and is_post(on[2]):
            return {"holddown": on[1][:100], "holddown_post": on[2]} | anchor
        return {"holddown": (name or line)[:100]} | anchor
    if role in _NAME_KEYS:
        return {_NAME_KEYS[role]: text.replace("\n", "; ") if role == "above" else line[:100]}
    if role == "story_and_line":
        return _read_story_and_line(line, column)
    if role == "runs":
        if not (runs := vocabulary.runs.get(get_spelling(line))):
            raise ParseError("Which way does the wall run? N-S, E-W, X and Y can be read.")
        return {role: runs}
    if role in AT_POSTS:
        return _read_post_hold_down(line, role, column, figures, vocabulary)
    if role == "holddown_pair":
        return _read_hold_down_pair(line, column, figures, vocabulary)
    if role == "holddown":
        return _read_hold_down(line, column, figures, vocabulary)
    if role == "method":
        return {"type": _read_keyword(text, "method", vocabulary, "Is the wall segmented, perforated or FTAO?")}
    if role == "load":
        return {"load": _read_keyword(text, "load", vocabulary, "Is the load seismic or wind?")}
    if _REFERENCE.fullmatch(line) and role in ("holddown_capacity", "holddown_anchor_capacity", f"{KEY}strap_capacity"):
        return {}
    if column.slots:
        is_rating = all(slot.what == "capacity" for slot in column.slots)
        return (
            {}
            if is_rating and NOT_NEEDED.fullmatch(line)
            else read_shears(re.sub(r"\n(?=\d)", " / ", text), column.slots, unit, figures)
        )
    if role in LIMITS:
        return {} if _REFERENCE.fullmatch(line) else {role: figures.quantity(line, unit, "ft")}
    if role == "dimensions":
        return _read_dimensions(line, column, figures)
    if role == "openings":
        return {role: figures.openings(text, unit)}
    if role.startswith("opening_") or role == "segments" or (role == "length" and re.search(r"[;+&@\n]|, ", text)):
        return {"segments" if role == "length" else role: figures.quantities(text, unit)}
    if role == "holddown_capacity" and (match := re.fullmatch(rf"({_FIGURE}) ?[(/] ?({_FIGURE})\)?", line)):
        return _read_capacity_pair(match[1], match[2], column, figures)
    if role == "length" or role in _QUANTITIES:
        return {role: figures.quantity(line, unit, _QUANTITIES.get(role, "ft"))}
    key = role.removeprefix(KEY)
    return {
        "claims.level" if key == "stated_capacity.level" else key: figures.field(line, unit, get_project_keys()[key])
    }


def read_cell(text: str, column: Column, figures: NumberParser, vocabulary: Vocabulary) -> ParsedCell:
    role = column.role
    if is_blank(text):
        return (
            ParsedCell([{"blocked": False}])
            if column.heading.has("block", "blocked")
            and role in CONSTRUCTION
            and not column.heading_keys[0]
            and text.lower() == "none"
            else ParsedCell()
        )
    if role == Role.SIDES:
        text = text.removesuffix(".0")
    if len(text) > MAX_CELL_LENGTH:
        raise ParseError("The cell is too long to read. What does it say of the wall?")
    if role == FASTENERS:
        return _read_fastener_cell(text, column, vocabulary)
    if role in (*CONSTRUCTION, Role.ANCHORAGE) and POINTER.fullmatch(line := " ".join(text.split())):
        if role in ESSENTIAL:
            raise ParseError("This refers to something that was not read. What sheathing or nailing does that give?")
        return ParsedCell(markers=split_footnotes(line)[1], unchecked="base fasteners" * (role == Role.ANCHORAGE))
    if role in OPTIONAL:
        meaning = _read_aside(text, column, vocabulary)
        choices = [] if "?" in text else _read_hardware(text, column, vocabulary)
        return ParsedCell(choices, meaning.markers) if choices else meaning
    if (
        role not in _NAME_KEYS
        and _DATE.fullmatch(text)
        and not (text.isdigit() and role not in (*CONSTRUCTION, "anchorage"))
    ):
        raise ParseError(f"{TURNED_INTO_DATE}.")
    if "?" in text and role not in _NAME_KEYS:
        raise ParseError("The cell has a question mark. What is meant?")
    try:
        if role in CONSTRUCTION:
            # "6,12" is a pair, and "2,5" is a decimal.
            return read_description(
                re.sub(r"\b(\d),5(?!\d)", r"\1.5", text)
                if role == "nailing" or figures.decimal in ("usual", "point")
                else re.sub(r"(?<=\d),(?=\d+ ?[mc]m|\d$)", ".", text),
                column,
                vocabulary,
            )
        if role == "anchorage":
            return _read_anchorage_cell(correct_spelling(text, vocabulary), column, vocabulary)
        bare, markers = split_footnotes(text)
        bare = text if role in _NAME_KEYS and not markers else bare
        keys = {} if is_blank(bare) else _read_value(bare, column, figures, vocabulary)
        return ParsedCell(merge_heading_keys([keys], column) if keys else [keys], markers)
    except ParseError as error:
        is_unknown = error.word and not error.answers and "do not cover" not in error.question
        error.answers = (
            [*vocabulary.suggest_meanings(error.word), *[IGNORE] * (error.word.lower() not in vocabulary.likely)]
            if is_unknown
            else error.answers
        )
        raise
    except ValueError as error:
        message = str(error)
        raise ParseError(message if message.endswith((".", "?")) else f"{message}.") from None


def make_conflict_error(key: str, here: object, there: object, other_cell: str) -> ParseError:
    return ParseError(f"For {describe_key(key)} this gives {here}, but {other_cell} gives {there}. Which holds?")
