"""Cells of forces and capacities, which often come in pairs: `260/365`, `420 / 511`, `260 (S) 365 (W)`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from shearcheck.errors import excerpt
from shearcheck.readers.cells.figures import NumberParser
from shearcheck.readers.cells.keys import Keys, ParseError, get_magnitude, set_key
from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.units.parse import find_unit, parse_quantity, tidy

LOAD_LETTERS = {"e": "seismic", "s": "seismic", "w": "wind"}
FORCE_LEVELS = {"allowable": "asd", "factored": "strength"}
_LABEL = r"\b(?:seismic|seis|eq|wind|asd|lrfd|nominal|[esw])\b\.?"
_FIGURE = (
    r"[-+]?(?:\d[\d.,]*(?: \d{3}\b)*|\.\d+)(?:e[+-]?\d+)?(?: ?(?!"
    + _LABEL
    + r")(?:[a-z]+\.?|#)(?: ?/ ?(?:ft|m|in)\b\.?)?)?"
)
_LEVELS = {"asd": "allowable", "lrfd": "factored", "nominal": "nominal"}


class Slot(NamedTuple):
    """What one figure of a cell is: a `capacity`, `force`, `unit_shear` or `tension`, for a load and at a level."""

    what: str
    load: str = ""
    level: str = ""

    @property
    def key(self) -> str:
        return ".".join(("claim" if self.what == "capacity" else self.what, self.level, self.load))


def get_loads(tokens: Sequence[Token]) -> list[str]:
    loads = (
        token.value if token.kind == "load" else LOAD_LETTERS.get(token.value)
        for token in tokens
        if token.kind in ("load", "letter")
    )
    return list(dict.fromkeys(filter(None, loads)))


def is_unit_shear(text: str) -> bool:
    try:
        parse_quantity(text, "plf")
    except ValueError:
        return False
    return True


def _apply_labels(slots: Sequence[Slot], labels: list[str], count: int) -> list[Slot]:
    """Return `count` slots, with the loads and levels that the cell's `labels` name."""
    for field, match in (
        ("load", [LOAD_LETTERS[label[0]] for label in labels if label not in _LEVELS]),
        ("level", [_LEVELS[label] for label in labels if label in _LEVELS]),
    ):
        if not match:
            continue
        if len(match) not in (1, count) or (
            any(getattr(slot, field) for slot in slots) and not set(match) <= {getattr(slot, field) for slot in slots}
        ):
            raise ParseError("The cell and its heading name different loads or levels. Which holds?")
        slots = [slots[min(i, len(slots) - 1)]._replace(**{field: match[i % len(match)]}) for i in range(count)]
    return list(slots)


def read_shears(text: str, slots: Sequence[Slot], unit: str, figures: NumberParser) -> Keys:
    lower = re.sub(
        r"(?:#|lbs?\.?) ?(?:/|per) ?(?:'|l\.?f\b\.?|foot|(?:lin\.? )?ft\b\.?)|p\.l\.f\.?", " plf", tidy(text).lower()
    ).replace("  ", " ")
    typed = [lower] if re.fullmatch(rf"\({_FIGURE}\)", lower) else re.findall(_FIGURE, lower)
    rest = re.sub(_FIGURE, " ", lower)
    labels = [label.rstrip(".") for label in re.findall(_LABEL, rest)]
    if not typed or re.sub(rf"{_LABEL}|\bfor\b|[\s/(),;:=|\[\]]", "", rest) or (len(typed) > 1 and not rest.strip()):
        raise ParseError(f"What figure is {excerpt(text)}? A cell like 350, 350 plf or 260/365 can be read.")
    slots = _apply_labels(slots, labels, len(typed))
    last_unit = find_unit(re.sub(r"^[-+(\d., ]+", "", typed[-1])) or ""
    expected_units = {"tension": ("lb",), "force": ("plf", "lb")}.get(slots[0].what, ("plf",))
    # A wall's capacity is a unit shear, and nobody gives one in anything but plf without saying so.
    usual = "plf" if all(slot.what != "force" and slot.what != "tension" for slot in slots) else ""
    amounts = [figures.quantity(figure.strip(" ,"), last_unit or unit or usual, *expected_units) for figure in typed]
    if len(amounts) == 2 and len(slots) == 1 and slots[0].what == "capacity" and not slots[0].load:
        amounts.sort(key=lambda amount: get_magnitude(amount) or 0)
        slots = [slots[0]._replace(load=load) for load in ("seismic", "wind")]
    elif len(amounts) == 1 and len({slot._replace(load="") for slot in slots}) == 1:
        amounts *= len(slots)
    if len(amounts) != len(slots):
        raise ParseError(
            f"The heading names {len(slots)} figure{'s' * (len(slots) > 1)}, and the cell gives "
            f"{len(amounts)}. Which is which?"
        )
    keys: Keys = {}
    for slot, amount in zip(slots, amounts, strict=True):
        if slot.what != "capacity" or get_magnitude(amount) != 0:
            set_key(keys, slot.key, amount)
    return keys
