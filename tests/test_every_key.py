"""Every key of the project file can change a check, or a table here says why not.

Each key is varied, one design at a time, until some check's status, demand or limit moves. Notes do not count.
A new key needs a worked case that sets it, or a design in DESIGNS, or a line in EXEMPT.
"""

import copy
import re
from collections import Counter, defaultdict
from functools import cache
from itertools import islice

import pytest

import shearcheck
from shearcheck.errors import InputError
from shearcheck.model.defaults import DEFAULTS
from shearcheck.model.fields import Choice, reader_of
from shearcheck.model.hardware import Connectors
from shearcheck.model.lumber import Lumber
from shearcheck.model.project import ELEMENTS, NAMED, TABLES
from shearcheck.model.wall import SillPlate, SolePlate
from shearcheck.places import model_in
from worked_cases import BASE, design, read_cases

CODE = "ibc-2021"
# The most designs that are tried for one key.
TRIES = 40

EXEMPT = {
    "It names or labels something": (
        *(f"{kind}.{key}" for kind in ELEMENTS for key in ("id", "sheet")),
        *("story.lines.id", "story.areas.name", "building.sheet", "wall.choices.label", "wall_type.choices.label"),
    ),
    "It is for the report's title block or units": (
        *(f"project.{key}" for key in ("name", "job", "revision", "date", "prepared_by", "checked_by", "units")),
    ),
    "It is a remark for a person": (
        *("row.reason", "waiver.by", "waiver.reason"),
        *(f"question.{key}" for key in ("place", "text", "ask", "subject", "column", "answers", "excerpts")),
        "question.confirmation",
        "question.excerpts.confirmation",
        *(f"question.excerpts.{key}" for key in ("place", "text", "ask", "subject", "column", "answers")),
        *(f"conflict.{key}" for key in ("subject", "statements", "statements.place", "statements.value")),
    ),
    "It only gives a note, which lists what no rule checks": (
        *(f"{kind}.unchecked" for kind in ("wall", "wall_type", "hold_down_type")),
    ),
    "It steers the reading of a schedule, which test_schedule_answers.py covers": (
        *(f"answer.{key}" for key in ("word", "cell", "column", "note", "means")),
    ),
    "It names folders of rules, which test_overlays.py covers": ("project.overlays",),
}

CHORD = {"area": "16.5 in^2", "modulus": "1.6e6 psi"}
SILL = {"thickness": "2x", "bolt": "0.5 in", "spacing": "4 ft", "species": "DF-L"}
CLAIM = {"seismic": "380 plf", "level": "allowable"}
GRID = {"moment": "", "columns": 3, "rows": 2, "spacing": "3 in", "row_spacing": "2 in"}
NAILED = {"fastener": "8d common", "wind": "100 lb"}
LIGHT = {"species": "", "specific_gravity": 0.35}
SPLICES = [{"id": name, "fastener": "16d common", "per_row": n} for name, n in (("S", 16), ("T", 8))]
LINE = {"id": "A", "direction": "y", "at": "0 ft"}
ALONG_X = {"x": "10 kips", "y": ""}
WAIVER = {"element": "E", "check": "shear", "load": "seismic", "by": "A", "reason": "B", "max_ratio": 2}
QUESTION = {"place": "A1", "text": "?", "ask": "?", "affects": ["sheathing"], "elements": ["E"], "undecided": False}
CONFLICT = {"subject": "?", "statements": [{"place": "A1", "value": v} for v in "12"], "elements": ["E"]}
OVERLOADED = {"wall": {"seismic": "4000 lb"}, "more": {"wall": [{"id": "F"}]}}
UNLOADED = {"seismic": "", "wind": ""}
PIERS = [UNLOADED | {"id": "V", "start": "6 ft"}, UNLOADED | {"id": "W", "start": "15 ft", "segments": ["3 ft"]}]
FED = {"walls": ["V", "W"], "start": "2 ft", "length": "16 ft", "sharing": "capacity"}
BOTH_WAYS = {"x": "4 kips", "y": "4 kips"}
OUTLINE = [LINE | {"id": d + at, "direction": d, "at": f"{at} ft"} for d in "xy" for at in ("4", "18")]
DECK = {"deck": "A", "case": {"x": 1, "y": 1}, "chord": {"connection": "S"}, "origin": {"x": "2 ft", "y": "2 ft"}}
WINDY = {"wind_speed": "150 mph", "exposure": "C", "topographic_factor": 1.2, "site_elevation": "3000 ft"}
ROOF = {"shape": "gable", "ridge": "x", "pitch": "6:12", "overhang": "2 ft", "parapet": "2 ft"}
BOX = {"plan": {"x": "40 ft", "y": "20 ft"}, "roof": ROOF, "base_height": "9 ft"}
STATED = {"height": "9 ft", "seismic": BOTH_WAYS, "wind": BOTH_WAYS}
AREAS = [{"unit_weight": "50 psf", "area": "900 ft^2", "kind": "dead"}]
EDITION = {"standard": "ASCE 7-16", "sds": 0.5, "ss": 1.0, "site_class": "C", "wind_speed": "120 mph"}
HELD = [LINE | {"roof_tributary": "9 ft"}, LINE | {"id": "B", "at": "40 ft"}]

# For the keys that no worked case brings into play. They are written as worked cases are, and `also` adds whole tables.
DESIGNS = [
    {"assembly": {"panel": "osb"}, "wall": {"end_post": CHORD, "anchor_slip": "0.1 in"}},
    {"assembly": {"panel": "plywood", "plies": 3}, "wall": {"end_post": CHORD, "anchor_slip": "0.1 in"}},
    {"wall": {"stated_capacity": CLAIM, "stated": {"wind_unit_shear": "90 plf"}}},
    {"wall": {"stated": {"seismic_hold_down": "900 lb", "wind_hold_down": "900 lb"}}},
    {"wall": {"sole_plate": {"fastener": "20d common", "spacing": "6 in", "thickness": "1.5 in", "subfloor": "0 in"}}},
    {"wall": {"collector": {"connection": "S"}}, "more": {"connection": SPLICES}},
    {"wall_type": {"stated_capacity": CLAIM, "sill_plate": SILL}},
    {"wall_type": {"stated_capacity": CLAIM, "sill_plate": SILL | {"bolt_capacity": "900 lb"}}},
    {"wall_type": {"stated_capacity": CLAIM, "hold_down_face": "inside"}, "assembly": {"fastener": "10d common"}},
    {
        "wall_type": {"stated_capacity": CLAIM, "joints_offset": True},
        "back": {},
        "project": {"seismic_design_category": "D"},
    },
    {"wall_type": {"stated_capacity": CLAIM}, "back": {}},
    {"diaphragm": {"chord": {"connection": "S"}}, "more": {"connection": SPLICES}},
    {"story": {"seismic": ALONG_X, "wind": ALONG_X, "mass_center": {"x": "20 ft", "y": "8 ft"}}},
    {
        "story": {"seismic": ALONG_X, "diaphragm": {"x": "D"}},
        "more": {"diaphragm": [{"id": "D", "chord": CHORD, "deflection_equation": "four-term"}]},
    },
    {"portal_frame": {"wind": "2 kN", "header_nails": GRID, "sill_nails": GRID}},
    {"connection": NAILED | {"main": LIGHT, "side": LIGHT}},
    {"connection": NAILED | {"main": {"material": "osb", "species": ""}}},
    {"connection": {"bolt": "0.5 in", "hole": "0.6 in", "side": {"width": "5.5 in", "tension_strength": "500 psi"}}},
    {"connection": {"bolt": "0.5 in", "side": {"edge_distance": "2 in"}}},
    {
        "portal_frame": {
            "species": "DF-L",
            "base_shear_capacity": "",
            "sill_bolts": {"count": 1, "diameter": "0.5 in", "plate": "2x"},
            "hold_down_capacity": "4700 lb",
            "width": "24 in",
        }
    },
    {"member": {"notch": "1 in", "wind": "500 lb", "load_duration": 1.0}},
    {"project": {"require": "all"}},
    {"diaphragm": {"chord": {"size": "2x4", "compression_strength": "900 psi", "tension_strength": "500 psi"}}},
    {
        "story": DECK | {"distribution": "flexible", "seismic": BOTH_WAYS, "wind": BOTH_WAYS, "lines": OUTLINE},
        "assembly": {"blocked": False},
        "more": {"connection": SPLICES},
    },
    *(
        design | {"more": {"wall": PIERS, "connection": SPLICES}}
        for collector in ({"capacity": "900 lb"}, {"connection": "S"})
        for fed in [FED | {"collector": collector}]
        for design in ({"line": fed}, {"story": {"distribution": "flexible", "lines": [LINE | fed, OUTLINE[-1]]}})
    ),
    {
        "line": {"walls": ["P"], "length": "9 ft", "collector": {"capacity": "1 lb"}},
        "more": {"panel": [UNLOADED | {"id": "P", "width": "2 ft"}]},
    },
    {"project": WINDY | {"sds": 0.2, "sd1": 0.1}, "building": BOX, "levels": {"1": STATED | {"areas": AREAS}}},
    {
        "project": WINDY | {"editions": [EDITION], "site_study": False},
        "building": BOX,
        "levels": {"1": STATED | {"roof": ROOF}},
    },
    {
        "project": WINDY,
        "building": BOX,
        "levels": {"1": {"height": "9 ft", "distribution": "flexible", "lines": HELD}},
        "more": {"wall": [{"id": "W", "line": "A"}]},
    },
    OVERLOADED | {"also": {"waiver": [WAIVER]}},
    OVERLOADED | {"also": {"question": [QUESTION]}},
    OVERLOADED
    | {
        "also": {
            "question": [QUESTION | {"excerpts": [QUESTION | {"affects": ["forces"], "undecided": True}]}],
            "conflict": [CONFLICT],
        }
    },
]
# Other values to try, where none follows from the first. Every design has a spare assembly, Z.
OTHER_VALUES = {
    "assembly": "Z",
    "opposite_face": "Z",
    "code": "sdpws-2015",
    "connection": "T",
    "element": "F",
    "elements": ["F"],
    "check": "hold-down",
    "affects": ["other"],
    "size": "2x6",
    "fastener": "10d common",
    "hold_down": "HDU2",
}
# Two whole designs, for a key that is refused if it is changed in one place alone.
PAIRS = {
    "line.walls": [
        {"line": {"walls": [a]}, "more": {"line": [{"id": "L", "walls": [b], "wind": "1 lb"}], "wall": PIERS}}
        for a, b in ("VW", "WV")
    ],
    "story.lines.walls": [
        {
            "story": {
                "distribution": "flexible",
                "lines": [LINE | {"walls": [a]}, LINE | {"id": "B", "at": "30 ft", "walls": [b]}],
            },
            "more": {"wall": [{"id": name, "seismic": "", "wind": ""} for name in "VW"]},
        }
        for a, b in ("VW", "WV")
    ],
}


def keys_of(model, prefix):
    for name, field in model.model_fields.items():
        yield f"{prefix}.{name}", field
        # A fastener is a model too, but is written as words.
        if (nested := model_in(field.annotation)) and not reader_of(field):
            yield from keys_of(nested, f"{prefix}.{name}")


FIELDS = {key: field for kind, model in TABLES.items() for key, field in keys_of(model, kind)}
FIELDS |= {f"project.{key}": FIELDS[f"{kind}.{key}"] for key, kind in DEFAULTS.items()}
EXCUSED = [key for keys in EXEMPT.values() for key in keys]


def places(value, path=()):
    """The path to each key of a project's data, with that key's name and value."""
    entries = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for step, inner in entries:
        here = (*path, step)
        names = [
            name for index, name in enumerate(here) if isinstance(name, str) and (index != 1 or here[0] not in NAMED)
        ]
        if isinstance(step, str):
            yield here, ".".join(names), inner
        yield from places(inner, here)


def changed(data, path, value):
    """A copy with one value replaced. None takes it out."""
    data = holder = copy.deepcopy(data)
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = value
    return data


def as_choice(data):
    """The same design, with what a choice may hold moved into one."""
    for kind in data.keys() & {"wall", "wall_type"}:
        element = data[kind][0]
        moved = {key: value for key, value in element.items() if f"{kind}.choices.{key}" in FIELDS}
        kept = {key: value for key, value in element.items() if key not in moved or key == "assembly"}
        yield data | {kind: [kept | {"choices": [moved | {"label": "one"}]}, *data[kind][1:]]}


def as_defaults(data):
    """The same design, with what [project] may hold for its wall and assembly moved there."""
    if "wall" in data:
        data = copy.deepcopy(data)
        for key, kind in DEFAULTS.items():
            if key in (holder := data[kind]["A" if kind in NAMED else 0]):
                data["project"][key] = holder.pop(key)
        yield data


@cache
def uses():
    """For each key, the designs that set it and the values that they give it.

    A design that was written to set a key is the likeliest to turn on it, so those come first.
    """
    specs = [(spec, spec.get("codes", CODE)) for spec in DESIGNS]
    specs += {id(case.spec): (case.spec, case.code) for case in read_cases()}.values()
    found, values = defaultdict(list), defaultdict(dict)
    for spec, code in specs:
        data = design(**spec) | spec.get("also", {})
        data["project"] = data["project"] | {"code": code}
        data["assembly"]["Z"] = BASE["gypsum"]
        own, seen = {path[-1] for path, _, _ in places(spec)}, set()
        for variant in (data, *as_choice(data), *as_defaults(data)):
            for path, key, value in places(variant):
                values[key][repr(value)] = value
                if (key, path) not in seen:
                    seen.add((key, path))
                    found[key].append((path[-1] not in own, variant, path, value))
    return {key: (sorted(found[key], key=lambda use: use[0]), list(values[key].values())) for key in found}


def scaled(value, factor):
    if isinstance(value, list):
        return [scaled(item, factor) for item in value]
    if isinstance(value, str):
        return re.sub(r"^[\d.]+(?= [a-zA-Z])", lambda number: f"{float(number[0]) * factor:f}", value)
    return value * factor if type(value) in (int, float) else value


def other_values(key, value, known):
    reader = reader_of(FIELDS[key])
    if isinstance(value, bool):
        others = [not value]
    elif isinstance(reader, Choice) and isinstance(value, str):
        others = [*reader.choices[:3], reader.choices[-1]]
    else:
        others = [scaled(value, 0.5), scaled(value, 2), OTHER_VALUES.get(key.rpartition(".")[2]), *known[:3]]
    return [*(other for other in others if other not in (value, None)), None]


def outcome(data):
    """None for a design that is refused."""
    try:
        result = shearcheck.check(data, brief=True)
    except InputError:
        return None
    return Counter(
        (
            index,
            check.id,
            check.load,
            check.status,
            *(figure and f"{figure:.6g}" for figure in (check.demand, check.limit)),
        )
        for index, element in enumerate(result.elements)
        for check in element.checks
        if check.status != "note"
    )


def decides(key):
    if key in PAIRS:
        first, second = (outcome(design(project={"code": CODE}, **spec)) for spec in PAIRS[key])
        return bool(first and second) and first != second
    designs, known = uses().get(key, ((), ()))
    for _, data, path, value in islice(designs, TRIES):
        if before := outcome(data):
            for other in other_values(key, value, known):
                if outcome(changed(data, path, other)) not in (None, before):
                    return True
    return False


def kin(key):
    """The same key of the same table, in each place where a table of hardware or lumber can stand."""
    table, _, name = key.rpartition(".")
    model = table in FIELDS and model_in(FIELDS[table].annotation)
    is_shared = model and issubclass(model, Connectors | Lumber | SillPlate | SolePlate)
    return [key, *(f"{t}.{name}" for t, field in FIELDS.items() if is_shared and model_in(field.annotation) is model)]


@pytest.mark.parametrize("key", [key for key in FIELDS if key not in EXCUSED])
def test_a_key_can_change_a_check(key):
    assert any(map(decides, kin(key))), (
        f"{key} changed no check. Set it in a worked case or DESIGNS, or say why in EXEMPT."
    )


def test_the_tables_name_only_keys_that_exist_and_each_once():
    listed = [*EXCUSED, *PAIRS]
    assert sorted(listed) == sorted(FIELDS.keys() & set(listed))


def test_a_key_that_is_never_set_or_that_changes_nothing_is_noticed():
    assert not decides("wall.new_key")
    assert "story.lines.id" in uses()
    assert not decides("story.lines.id")
