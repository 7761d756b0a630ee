"""Write numbers and quantities for people. Nothing is rounded anywhere else."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

import tomli

from shearcheck.units.registry import factor

System = Literal["us", "si"]

_SI = {
    "ft": "m",
    "in": "mm",
    "lb": "kN",
    "kips": "kN",
    "plf": "kN/m",
    "lb/in": "N/mm",
    "kips/in": "kN/mm",
    "psi": "MPa",
    "psf": "kPa",
    "in^2": "mm^2",
    "in^3": "mm^3",
    "ft^2": "m^2",
    "lb*ft": "kN*m",
    "kips*ft": "kN*m",
    "lb*in": "kN*mm",
    "mph": "m/s",
}
# A fraction of one of these is more than any design knows.
_COARSE = ("lb", "plf", "psi", "lb*ft", "lb*in", "lb/in", "ft^2")
_TYPESET = str.maketrans({"^": None, "2": "\u00b2", "3": "\u00b3", "*": "\u00b7"})


def number(value: float, figures: int = 4) -> str:
    if abs(value) < 1e-9:
        return "0"
    decimals = figures - 1 - math.floor(math.log10(abs(value)))
    if decimals <= 0:
        return f"{value:,.0f}"
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def ratio(value: float | None) -> str:
    """Two decimals, or as many as it takes for a ratio over 1 not to read as 1.00."""
    if value is None:
        return ""
    decimals = next((n for n in range(2, 9) if round(value, n) > 1), 2) if value > 1 else 2
    return f"{value:.{decimals}f}"


@cache
def _words() -> dict[str, str]:
    return tomli.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


def word(choice: str) -> str:
    """One of a key's fixed words. It is never given a user's own text."""
    return _words().get(choice, choice)


def unit_in(system: System, unit: str) -> str:
    return _SI.get(unit, unit) if system == "si" else unit


def unit_label(unit: str) -> str:
    return unit.translate(_TYPESET)


def _inches(value: float, figures: int = 4) -> str:
    """Trade sizes read as fractions: 15/32, 1-3/8."""
    parts = round(value * 32)
    if not 0 < value < 12 or abs(value * 32 - parts) > 1e-9 or parts % 32 == 0:
        return number(value, figures)
    whole, top = divmod(parts, 32)
    common = math.gcd(top, 32)
    return f"{f'{whole}-' if whole else ''}{top // common}/{32 // common}"


@lru_cache(maxsize=8192, typed=True)
def quantity(value: object, unit: str = "", system: System = "us", fractions: bool = True, figures: int = 0) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return str(value)
    if not unit:
        return number(value, figures or 4)
    unit = unit_in(system, unit)
    size = value / factor(unit)
    figures = figures or (3 if unit in _COARSE or (unit == "in" and abs(size) < 1) else 4)
    return f"{_inches(size, figures) if unit == 'in' and fractions else number(size, figures)} {unit_label(unit)}"


def figures_to_tell_apart(values: Sequence[tuple[object, str]], system: System) -> int:
    """So that 380.4 plf is never said to be more than 380 plf, which reads alike. Zero if the usual ones will do."""
    for figures in (0, 4, 5, 6):
        if len({quantity(*pair, system, True, figures) for pair in values}) == len(
            {quantity(*pair, system, True, 7) for pair in values}
        ):
            return figures
    return 7


def dimension_text(feet: float, system: System) -> str:
    """A length as a drawing gives it: 8'-6"."""
    if system == "si":
        return f"{feet / factor('mm'):.0f}"
    whole, eighths = divmod(round(feet * 96), 96)
    return f"{whole}'-{_inches(eighths / 8).replace('-', ' ')}\""
