"""The units that may be written, and their sizes according to pint."""

import re
from functools import cache
from pathlib import Path
from typing import Any

# What each group measures, and its units. The first is the one that messages offer.
GROUPS = {
    "length": ["ft", "in", "m", "cm", "mm"],
    "force": ["lb", "kips", "N", "kN"],
    "force per length": ["plf", "klf", "lb/in", "kips/in", "N/m", "kN/m", "N/mm", "kN/mm"],
    "stress": ["psi", "ksi", "psf", "Pa", "kPa", "MPa", "GPa"],
    "area": ["in^2", "ft^2", "mm^2", "cm^2", "m^2"],
    "volume": ["in^3", "mm^3"],
    "moment": ["lb*ft", "lb*in", "kips*ft", "kips*in", "N*m", "N*mm", "kN*m", "kN*mm"],
    "speed": ["mph", "m/s"],
    "angle": ["deg"],
}
MEASURES = {unit: group for group, units in GROUPS.items() for unit in units}
# Importing pint takes a third of a run, so it is not asked about the everyday multiples of pounds and feet.
EVERYDAY = {"": 1.0, "ft": 1.0, "in": 1 / 12, "ft^2": 1.0, "in^2": 1 / 144, "lb": 1.0, "kips": 1000.0, "lb*ft": 1.0}
EVERYDAY |= {"plf": 1.0, "lb/in": 12.0, "kips/in": 12000.0, "psf": 1.0, "psi": 144.0, "mph": 1.0, "deg": 1.0}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(Path(__file__).with_name("definitions.txt"))


@cache
def _base(unit: str) -> Any:
    # Only a unit from the list above reaches pint's parser, never a user's text.
    if unit and unit not in MEASURES:
        raise KeyError(unit)
    name = re.sub(r"\bin\b", "inch", unit).replace("m/s", "mps")
    return _registry().Quantity(1.0, name).to_root_units()


@cache
def factor(unit: str) -> float:
    """The size of one of this unit in pounds and feet."""
    return EVERYDAY.get(unit) or pint_factor(unit)


def pint_factor(unit: str) -> float:
    return float(_base(unit).magnitude)


def dimension(unit: str) -> Any:
    return _base(unit).dimensionality
