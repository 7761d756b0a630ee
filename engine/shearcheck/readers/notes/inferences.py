"""What an engineer would conclude from a row and its notes, where no fact states it."""

from collections.abc import Sequence

from shearcheck.readers.cells.fasteners import NAIL_KEYS
from shearcheck.readers.cells.keys import LABEL, Keys, ParseError, get_magnitude, is_same_value, merge_keys
from shearcheck.readers.lexer.token_patterns import TokenSequence
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.notes.clause import STAPLES
from shearcheck.readers.notes.facts import ScopedFact
from shearcheck.readers.notes.parts import is_wood_panel
from shearcheck.readers.notes.sentences import read_sentence
from shearcheck.readers.notes.strength import is_no_weaker
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row

_BLOCKING_ANSWERS = ["All panel edges are blocked.", "Panel edges are unblocked."]
# In inches: the rounding of a printed diameter, and the closest tabulated spacing.
_DIAMETER_TOLERANCE, _MIN_SPACING = 0.0025, 2


def _to_inches(size: object) -> float:
    return round((get_magnitude(size) or 0) * 12, 6)


def get_common_diameter(size: object) -> float | None:
    """Return the diameter in inches of the common nail of the penny `size`."""
    return next((nail.diameter for nail in load_vocabulary().nails if (nail.size, nail.type) == (size, "common")), None)


def replace_thin_nail(row: Row, definition: ScopedFact | None, log: ReadingLog) -> None:
    """Check a nail that `definition` makes thinner than its name as the largest common nail that it equals."""
    for keys in row.choices if definition and is_wood_panel(row.keys) else ():
        diameter, size = keys.get("nail_diameter", 1) + _DIAMETER_TOLERANCE, keys.get("nail_size")
        if diameter >= (get_common_diameter(size) or 0) or "galvanized" in f"{keys.get('nail_type')} {list(keys)}":
            continue
        length = _to_inches(keys.get("fastener_length")) or float("inf")
        common = (nail for nail in load_vocabulary().nails if nail.type == "common")
        fitting = [nail for nail in common if nail.diameter <= diameter and nail.length <= length]
        if definition and (nail := max(fitting, key=lambda nail: nail.diameter, default=None)):
            keys.update(nail_size=nail.size, nail_type=nail.type, nail_diameter=nail.diameter)
            log.add_remark(definition.location, f"The {size} nail is checked as a {nail.size} common nail.")


def assume_blocking(row: Row, marks: Sequence[str], log: ReadingLog) -> None:
    """Check a panel wall of a drawing set that is silent on blocking as blocked, and hold its pass back.

    That is the better bound, so a failure stands. `marks` are those of the row's table.
    """
    sheet = row.table.sheet
    if sheet.origin is None or "blocked" in row.keys or not is_wood_panel(row.keys):
        return
    text = f"Panel edges of {', '.join(marks[:12])}"
    if (answer := log.apply_answer("note", text, sheet.locate())) == text:
        question = (
            "No note was found that calls for blocking at the panel edges. They are checked as blocked. Are they?"
        )
        error = ParseError(question, answers=_BLOCKING_ANSWERS)
        row.issues.append(log.add_parse_error(error, sheet.locate(), text, ["sheathing"], "note"))
        row.issues[-1].cause = None
        row.update({"blocked": True})
        return
    for sentence in read_sentence(answer, tokenize(answer, load_vocabulary()), (), False):
        row.update({f.key: f.values[0] for clause in sentence.clauses for f in clause.facts if f.key == "blocked"})


def _build_stapled(keys: Keys, staple: Keys) -> Keys | None:
    """Return `keys` with `staple` at half the nail spacing, or None if no such spacing is tabulated."""
    spacings = {
        key: _to_inches(keys[key]) / 2 for key in ("edge_spacing", "any_spacing", "field_spacing") if key in keys
    }
    if min(spacings.values(), default=0) < _MIN_SPACING:
        return None
    stapled = {key: value for key, value in keys.items() if key not in NAIL_KEYS} | staple
    return merge_keys(stapled, {LABEL: "staples"} | {key: f"{size:g} in" for key, size in spacings.items()})


def build_alternatives(row: Row, permission: ScopedFact) -> list[Keys] | None:
    """Return the choices that `permission` adds to `row`, or None if it is not understood well enough."""
    key, values, *_ = permission.fact
    if any(clause.issues for clause in permission.sentence.clauses):
        return None
    if key == STAPLES:
        nailed = [keys for keys in row.choices if is_wood_panel(keys) and keys.get("nail_type") != "staple"]
        stapled = [_build_stapled(keys, dict(values)) for keys in nailed]
        return list(filter(None, stapled)) if all(stapled) else None
    if key != "thickness" or not is_wood_panel(row.keys):
        return None
    tokens = TokenSequence(tokenize(permission.sentence.text, load_vocabulary()), ("plain", "thick", "verb"))
    if not (
        replaced := tokens.matches("^ frac (panel|sheathing)+ may (instead|for) frac (panel|sheathing)+ (where .*)? $")
    ):
        return None
    thickness = [token for token in replaced[0] if token.kind == "frac"][1].size()
    changed = [keys for keys in row.choices if is_same_value(keys.get(key), thickness)]
    thinner = {LABEL: values[0], key: values[0]}
    return [] if is_no_weaker(key, values[0], thickness) else [merge_keys(keys, thinner) for keys in changed]
