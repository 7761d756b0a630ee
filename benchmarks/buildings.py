"""Whole buildings of many walls, the same on every run."""

import random
from typing import Any

import tomli_w

Data = dict[str, Any]

_SETTINGS = {
    "name": "Benchmark",
    "code": "ibc-2021",
    "force_level": "strength",
    "seismic_design_category": "D",
    "risk_category": "II",
    "sds": 1.0,
    "rho": 1.3,
    "building_height": "33 ft",
    "wind_speed": "98 mph",
    "exposure": "B",
    "hold_down_inset": "6 in",
}
_ASSEMBLY = {
    "sheathing": "wsp",
    "panel": "osb",
    "thickness": "15/32 in",
    "fastener": "8d common",
    "field_spacing": "12 in",
    "framing_spacing": "16 in",
    "blocked": True,
    "edge_framing": "3x",
    "species": "DF-L",
    "moisture": "dry",
}
_HOLD_DOWNS = {
    "Light": {"capacity": "3000 lb", "deflection": "0.09 in"},
    "Medium": {"capacity": "4800 lb", "deflection": "0.12 in"},
    "Heavy": {"capacity": "12000 lb", "deflection": "0.14 in"},
}
_LINE_SPACING = 20
# From the top: the shear in plf, the assembly and the hold-down.
_STACKS = (
    ((260, "SW6", "Light"), (440, "Thin", "Medium"), (490, "SW4", "Medium")),
    ((210, "SW6", "Light"), (400, "SW4", "Medium"), (580, "SW4", "Heavy")),
)


def _text(walls: list[Data], **tables: Any) -> str:
    assemblies = {f"SW{spacing}": _ASSEMBLY | {"edge_spacing": f"{spacing} in"} for spacing in (6, 4)}
    assemblies["Thin"] = _ASSEMBLY | {"edge_spacing": "3 in", "edge_framing": "2x"}
    types = {"assembly": assemblies, "hold_down": _HOLD_DOWNS}
    return tomli_w.dumps({"format": 1, "project": _SETTINGS, **types, "wall": walls, **tables})


def _wall(name: str, lengths: list[float], assembly: str, hold_down: str, **more: Any) -> Data:
    parts = {"assembly": assembly, "hold_down": hold_down, "end_post": {"area": "30.25 in^2", "modulus": "1.6e6 psi"}}
    sizes = {"height": "9 ft", "segments": [f"{length} ft" for length in lengths], "dead_load": "200 plf"}
    return {"id": name, "type": "segmented"} | parts | sizes | more


def rigid_stories(stories: int, lines: int, walls_in_line: int, piers: int = 1) -> str:
    """Stacked walls in `lines` each way. Those with several piers share among them by deflection."""
    pick, walls, tables = random.Random(1), [], []
    places = [(axis, line) for axis in "xy" for line in range(lines)]
    stacks = {
        (axis, line): [[pick.randint(60, 160) / 10 for _ in range(piers)] for _ in range(walls_in_line)]
        for axis, line in places
    }
    for level in range(stories, 0, -1):
        listed = []
        for axis, line in places:
            marks = [f"{axis}{line}-{index}" for index in range(walls_in_line)]
            for mark, lengths in zip(marks, stacks[axis, line], strict=True):
                more = {"sharing": "deflection"} if piers > 1 else {}
                more |= {"above": f"{mark}-{level + 1}"} if level < stories else {}
                walls.append(_wall(f"{mark}-{level}", lengths, "SW4", "Heavy", **more))
            at, names = f"{line * _LINE_SPACING} ft", [f"{mark}-{level}" for mark in marks]
            listed.append({"id": f"{axis}{line}", "direction": axis, "at": at, "walls": names})
        shear = 96 * (stories + 1 - level) / stories
        sizes = {
            "plan": f"{(lines - 1) * _LINE_SPACING} ft",
            "seismic": f"{shear:g} kips",
            "wind": f"{0.7 * shear:g} kips",
        }
        both_ways = {key: dict.fromkeys("xy", size) for key, size in sizes.items()}
        tables.append({"id": f"L{level}", "distribution": "rigid", **both_ways, "lines": listed})
    return _text(walls, story=tables)


def failing_stacks(count: int) -> str:
    """Stacks of three walls, half of which fail in shear, at the hold-down or in their framing, in equal numbers."""
    nails = {"fastener": "16d common", "spacing": "6 in", "thickness": "1.5 in", "subfloor": "3/4 in"}
    bolts = {"thickness": "3x", "bolt": "5/8 in", "spacing": "24 in"}
    walls = []
    for stack in range(count):
        # No two are alike, or a report would work one out and refer the others to it.
        length = 16 + stack / 8
        for level, (plf, assembly, hold_down) in zip((3, 2, 1), _STACKS[stack % 2], strict=True):
            force = plf * length
            more = {"seismic": f"{force:.0f} lb", "wind": f"{0.6 * force:.0f} lb"}
            more |= {"sole_plate": nails} if level > 1 else {"sill_plate": bolts}
            more |= {"above": f"S{stack}-{level + 1}"} if level < 3 else {}
            walls.append(_wall(f"S{stack}-{level}", [length], assembly, hold_down, **more))
    return _text(walls)
