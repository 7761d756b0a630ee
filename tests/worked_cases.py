"""Read and run the worked cases in tests/cases. docs/validation.md describes their format."""

import math
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import shearcheck
from shearcheck.checks.runner import run_checks
from shearcheck.model.project import ELEMENTS
from shearcheck.result import SEVERITY

FOLDER = Path(__file__).with_name("cases")
BASE = tomllib.loads((FOLDER / "_base.toml").read_text(encoding="utf-8"))
GROUPS = BASE["codes"]
EXPECTATIONS = ("status", "ratio", "limit", "demand", "says", "result", "step")
KEYS = {
    *BASE,
    *EXPECTATIONS,
    "back",
    "upper",
    "more",
    "building",
    "levels",
    "rows",
    "load",
    "method",
    "element",
    "tolerance",
}
ARITHMETIC = {"__builtins__": {}, "min": min, "max": max, "sqrt": math.sqrt}


def merge(base, changes):
    """An empty string takes a key out."""
    merged = dict(base)
    for key, value in changes.items():
        if value == "":
            merged.pop(key, None)
        else:
            merged[key] = merge(merged.get(key, {}), value) if isinstance(value, dict) else value
    return merged


def overlay(base, changes):
    """Like merge, but an empty string is kept, to take its key out of the base design later."""
    both = {key for key in changes if isinstance(base.get(key), dict) and isinstance(changes[key], dict)}
    return base | changes | {key: overlay(base[key], changes[key]) for key in both}


def _building(changes):
    """Stories from the ground up, each of which takes what it leaves out from `story`."""
    assemblies = {"A": merge(BASE["assembly"], changes.get("assembly", {})), "G": BASE["gypsum"]}
    data = {"format": 1, "project": merge(BASE["site"], changes.get("project", {})), "assembly": assemblies}
    data |= {"building": merge({}, changes["building"])} if "building" in changes else {}
    common = merge({}, changes.get("story", {}))
    data["story"] = [merge(common, story) | {"id": name} for name, story in changes["levels"].items() if story != ""]
    for kind, entries in changes.get("more", {}).items():
        data[kind] = [merge(BASE[kind], {"seismic": "", "wind": "", "story": "1"} | entry) for entry in entries]
    return data


def design(**changes):
    """The base project with some keys changed. Its element is E."""
    if "levels" in changes:
        return _building(changes)
    kind = next((kind for kind in ELEMENTS if kind in changes), "wall")
    full = merge(BASE, changes)
    data = {"format": 1, "project": full["project"], "assembly": {"A": full["assembly"]}}
    element = full[kind] | {"id": "E"}
    data[kind] = [element]
    if "back" in changes:
        data["assembly"]["B"] = merge(BASE[changes["back"].get("like", "assembly")], changes["back"] | {"like": ""})
        element["opposite_face"] = "B"
    if "hold_down" in changes:
        data["hold_down"], element["hold_down"] = {"HD": full["hold_down"]}, "HD"
    if "upper" in changes:
        data["wall"].append(merge(BASE["wall"], changes["upper"]) | {"id": "U"})
        element["above"] = "U"
    for other, entries in changes.get("more", {}).items():
        data[other] = data.get(other, []) + [merge(BASE[other], entry) for entry in entries]
    if like := full["assembly"].get("like"):
        data["assembly"]["A"] = merge(BASE[like], changes["assembly"] | {"like": ""})
    return data


@dataclass
class Case:
    name: str
    code: str
    spec: dict

    @cached_property
    def project(self):
        return shearcheck.load(design(**self.spec))

    def run(self, book):
        return run_checks(self.project, book, self.spec.get("method", self.project.settings.method), "us")

    def differences(self, book):
        element = self.run(book)[self.spec.get("element", "E")]
        load = self.spec.get("load", "seismic")
        found = []
        for what in EXPECTATIONS:
            for name, wanted in self.spec.get(what, {}).items():
                checks = [c for c in element.checks if c.id == name and c.load in (load, None)]
                got = element.results[load].get(name, "absent") if what == "result" else _observe(what, checks)
                got = _step(element, name, load) if what == "step" else got
                if not self._agrees(what, got, wanted):
                    found.append(f"{what} of {name} is {got}, not {wanted}")
        return found

    def _agrees(self, what, got, wanted):
        if what == "says":
            return wanted in got
        if isinstance(wanted, list):
            return (
                isinstance(got, list)
                and len(got) == len(wanted)
                and all(map(self._agrees, [what] * len(got), got, wanted, strict=False))
            )
        if what == "status" or wanted == "absent" or type(got) is str:
            return got == wanted
        number = eval(wanted, ARITHMETIC) if isinstance(wanted, str) else wanted
        return isinstance(got, float) and math.isclose(
            got, number, rel_tol=self.spec.get("tolerance", 1e-6), abs_tol=1e-9
        )


def _step(element, name, load):
    """The value of a rule, by its id; "id in words" picks the part whose label has those words."""
    name, _, words = name.partition(" in ")
    waiting, seen = [s for c in element.checks if c.outcome and c.load in (load, None) for s in c.outcome.reads], set()
    for step in waiting:
        if step.name == name and step.node.owner == element.id and words in step.node.label:
            return step.value
        waiting += (read for read in step.reads if read not in seen and not seen.add(read))
    return "absent"


def _observe(what, checks):
    if what == "status":
        return max((check.status for check in checks), key=SEVERITY.get, default="absent")
    if what == "says":
        return "".join(f"{check.message}|" for check in checks)
    worst = max(checks, key=lambda check: check.ratio or 0, default=None)
    return getattr(worst, what, "absent")


def read_cases():
    cases = []
    for path in sorted(FOLDER.glob("[a-z]*.toml")):
        for name, common in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for index, row in enumerate(common.get("rows", [{}]), 1):
                spec = overlay(common, row)
                assert spec.keys() & set(EXPECTATIONS), f"{name} expects nothing"
                assert not spec.keys() - KEYS, f"{name} has unknown keys: {spec.keys() - KEYS}"
                for code in GROUPS.get(spec["codes"], [spec["codes"]]):
                    cases.append(Case(f"{path.stem}: {name} ({index}, {code})", code, spec))
    return cases
