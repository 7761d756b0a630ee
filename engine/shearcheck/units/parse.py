"""Read quantities as people type them. Anything that could be read two ways is refused."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Any

from shearcheck import limits
from shearcheck.errors import excerpt, suggest
from shearcheck.units.registry import GROUPS, MEASURES, factor

_WORDS = {
    "ft": "' feet foot",
    "in": '" inch inches',
    "lb": "# lbs lbf pound pounds",
    "kips": "k kip",
    "m": "meter meters metre metres",
    "mm": "millimeter millimeters millimetre millimetres",
    "deg": "\u00b0 degree degrees",
}
_WORD = {word: unit for unit, words in _WORDS.items() for word in words.split()}
_SPELLINGS = (
    {unit.lower(): unit for unit in MEASURES}
    | {"*".join(unit.lower().split("*")[::-1]): unit for unit in GROUPS["moment"]}
    | {unit.lower().replace("*", ""): unit for unit in GROUPS["moment"] if "N" in unit}
    | {"lb/ft": "plf", "kips/ft": "klf", "lb/in^2": "psi", "lb/ft^2": "psf", "n/mm^2": "MPa"}
    | {"kn/m^2": "kPa", "sq*in": "in^2", "sq*ft": "ft^2"}
)
_MARKS = str.maketrans(
    dict.fromkeys("\u2018\u2019\u2032\u00b4`", "'")
    | dict.fromkeys("\u201c\u201d\u2033", '"')
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"\u2044": "/", "\u00b2": "^2", "\u00b3": "^3", "\u00b7": "*"}
)
_HALF_MILLIMETRE = 0.5 / 304.8
_DECIMAL = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?)"
NUMBER = rf"(?:(?:\d+(?: ?- ?| ))?\d+/\d+|{_DECIMAL})"
_PLAIN = re.compile(rf"({NUMBER}) ?([^\d\s.,/-].*)?", re.ASCII)
_FEET_INCHES = re.compile(rf"""(\d+) ?(?:'|ft\.?|feet|foot) ?-? ?({NUMBER}) ?(?:"|in\.?|inch|inches)?""", re.ASCII)


def tidy(text: str) -> str:
    """Straight quotes, plain hyphens, single spaces, and one-character fractions spelt out."""
    if not text.isascii():
        text = re.sub("([\u00bc-\u00be\u2150-\u215e])", r" \1", text.translate(_MARKS))
        # Other raised or lowered digits must not become ordinary ones: 10 to the 4th is not 104.
        text = re.sub("[\u00b9\u2070-\u2089]", "?", text)
        text = unicodedata.normalize("NFKC", text).translate(_MARKS)
    return " ".join(text.replace("''", '"').split())


def find_unit(text: str) -> str | None:
    spelling = tidy(text).lower().replace(".", "").replace("**", "^").replace(" per ", "/")
    spelling = re.sub(r"[ *-]+", "*", re.sub(r" ?/ ?", "/", spelling))
    spelling = re.sub(r"[a-z]+|['\"#\u00b0]", lambda word: _WORD.get(word[0], word[0]), spelling)
    return _SPELLINGS.get(re.sub(r"(?<=[a-z])([23])$", r"^\1", spelling))


def parse_number(text: str) -> float:
    if "/" not in text:
        return float(text.replace(",", ""))
    *whole, top, bottom = map(int, re.findall(r"\d+", text))
    if bottom == 0 or top >= bottom:
        raise ValueError(f"{excerpt(text)} is not a proper fraction. Write one and a half as 1 1/2")
    return sum(whole) + top / bottom


def parse_quantity(value: Any, unit: str, *, nominal: bool = False) -> float:
    """The value in pounds and feet. `unit` is any unit of the dimension that is wanted."""
    if isinstance(value, str):
        if len(value) > 100:
            raise ValueError(f"{excerpt(value)} is too long to be a {MEASURES[unit]}")
        size = _parse_text(value, unit, nominal)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        example = value if abs(value) < limits.LARGEST_MAGNITUDE else 8
        raise ValueError(f'{excerpt(value)} has no unit. Write it in quotes with one: "{example} {unit}"')
    else:
        raise ValueError(f'Expected a {MEASURES[unit]} such as "8 {unit}", not {excerpt(value)}')
    if not math.isfinite(size) or (size and not limits.SMALLEST_MAGNITUDE <= abs(size) <= limits.LARGEST_MAGNITUDE):
        raise ValueError(f"{excerpt(value)} is outside any realistic range. Check the number and the unit")
    return size


@lru_cache(maxsize=4096)
def _parse_text(typed: str, wanted: str, nominal: bool) -> float:
    text = tidy(typed).lower()
    sign = -1 if text.startswith("-") else 1
    text = re.sub(r"^[+-] ?", "", text)
    if found := _FEET_INCHES.fullmatch(text):
        inches = parse_number(found[2])
        if inches >= 12:
            raise ValueError(f"{excerpt(typed)} has 12 or more inches after its feet. Check the figure")
        number, size, unit = "", int(found[1]) + inches / 12, "ft"
    elif found := _PLAIN.fullmatch(text):
        if not found[2]:
            raise ValueError(f'{excerpt(typed)} has no unit. Add one: "{typed.strip()} {wanted}"')
        number, size, unit = found[1], parse_number(found[1]), find_unit(found[2]) or ""
        if not unit:
            hint = suggest(found[2], GROUPS[MEASURES[wanted]])
            raise ValueError(f"{excerpt(typed)} has the unknown unit {excerpt(found[2])}. {hint}")
    elif re.search(r"\d,\d", text):
        raise ValueError(f"{excerpt(typed)} has a comma that does not mark thousands. Use a decimal point")
    else:
        raise ValueError(f'{excerpt(typed)} is not a {MEASURES[wanted]}. Write a number and a unit: "8 {wanted}"')
    if MEASURES[unit] != MEASURES[wanted]:
        raise ValueError(f"{excerpt(typed)} is a {MEASURES[unit]}; a {MEASURES[wanted]} is needed, as in {wanted}")
    size *= factor(unit)
    return sign * (_nominal_size(size, number, unit) if nominal else size)


def _nominal_size(size: float, number: str, unit: str) -> float:
    """Take 11.9 mm as 15/32 in and 610 mm as 24 in: the trade size that rounds to what was typed."""
    if not re.fullmatch(r"[\d.]+", number) or size > limits.LARGEST_MAGNITUDE:
        return size
    grid = factor("in") / (32 if size < 2 * factor("in") else 2)
    nearest = round(size / grid) * grid
    last_digit = factor(unit) * 10.0 ** -len(number.partition(".")[2])
    return nearest if abs(nearest - size) <= min(last_digit / 2, _HALF_MILLIMETRE) else size


def quantity_text(quantity: Any) -> str:
    """A caller's pint Quantity as text. It is asked for in SI units, since pint's own lb is a mass."""
    for unit in ("m", "N", "N/m", "Pa", "m^2", "N*m", "m/s", "deg"):
        try:
            return f"{float(quantity.to(unit).magnitude):.14g} {unit}"
        except TypeError, AttributeError:  # pint's errors for another dimension and an undefined unit
            continue
    return str(quantity)
