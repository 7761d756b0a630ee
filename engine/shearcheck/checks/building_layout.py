"""The building as a node: its site, its weights, and each story's level in each direction."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from shearcheck.checks.facts import by_load, unapplied_loads
from shearcheck.checks.layout import Layout, Subject
from shearcheck.checks.uplift_layout import hold_roof_down
from shearcheck.checks.wind_layout import add_bands, add_roof, is_along_ridge, walls_above_the_eave
from shearcheck.errors import excerpt, refuse
from shearcheck.model.building import Row
from shearcheck.model.project import Project
from shearcheck.model.settings import LOADS
from shearcheck.model.shell import AXES, Shell
from shearcheck.model.site import ACCELERATIONS, Site
from shearcheck.model.story import Line, Story
from shearcheck.rulebook.ruleset import shipped, shipped_ids
from shearcheck.rulebook.scope import Derived, Inputs, Node

# Keys of the project that the building's rules give, and the names under which those rules read what was stated.
_STATED = {
    "sds": "stated_sds",
    "seismic_design_category": "stated_category",
    "rho": "stated_rho",
    "building_height": "stated_height",
    "stories": "stated_stories",
}


def _spelling(standard: str) -> str:
    return re.sub(r"[\W_]|SEI", "", standard.upper())


def _take_edition(layout: Layout) -> None:
    """Accelerations go as a set, so that two editions' maps are never mixed."""
    project, rules = layout.project, layout.book.load_rules
    if not project.settings.editions:
        return
    sets = (*map(shipped, shipped_ids()), *project.rule_sets)
    known = {_spelling(s.manifest.cite): s.manifest.cite for s in sets if s.manifest.gives_forces}
    seen = set()
    for site in project.settings.editions:
        if (name := _spelling(site.standard)) not in known or name in seen:
            message = f"{excerpt(site.standard)} is unknown or repeated. Name each once: {', '.join(known.values())}."
            raise refuse("project.editions", message)
        seen.add(name)
        if rules and name == _spelling(rules.manifest.cite):
            keys = {*site.model_fields_set, *(ACCELERATIONS if site.has_acceleration else ())}
            layout.root.inputs |= {key: getattr(site, key) for key in Site.model_fields if key in keys}


def _lacking(project: Project) -> Inputs:
    """Where one load is derived, the other may be half described, and so drop out unseen."""
    settings, stories = project.settings, project.building.stories.values()
    sites = (settings, *settings.editions)
    described = {
        "seismic": any(site.has_acceleration for site in sites)
        or any(story.weight or story.areas for story in stories)
        or settings.seismic_design_category not in (None, "A"),
        "wind": any(site.wind_speed for site in sites) or settings.exposure is not None,
    }
    missing = unapplied_loads(project)
    found: Inputs = {f"lacks_{load}": load in missing and described[load] for load in LOADS}
    return found | {"unapplied": next(iter(missing), None)}


def add_building(layout: Layout) -> None:
    """With no more than `sds`, it is no element, and only a category that is too low is reported."""
    project, root, shell = layout.project, layout.root, layout.project.shell
    _take_edition(layout)
    if not shell and (project.settings.sds is None or not layout.book.load_rules):
        return
    levels = project.building.levels
    sites = (project.settings, *project.settings.editions)
    inputs: Inputs = {
        "is_listed": shell is not None,
        "has_site": any(site.has_acceleration for site in sites),
        "has_load_rules": layout.book.load_rules is not None,
        **{f"derives_{load}": load in project.derived for load in LOADS},
    }
    inputs |= _lacking(project)
    if levels and project.derived:
        inputs["story_count"] = float(project.building.story_number(len(levels)))
        inputs["eave_height"] = math.fsum(story.height or 0.0 for story in levels)
        for axis in AXES if all(story.plan for story in levels) else ():
            inputs[f"size_{axis}"] = max(getattr(story.plan, axis) for story in levels)
    node = root.links["building"] = Node("building", inputs, shell.id if shell else "", project=root)
    if shell:
        node.inputs |= layout.facts("building", shell)
        loads = tuple(load for load in LOADS if load in project.derived or (load == "seismic" and inputs["has_site"]))
        layout.subjects[shell.id] = Subject(shell, [node], loads or LOADS[:1])
    _stand_in(layout, node)


def _stand_in(layout: Layout, building: Node) -> None:
    root, derived = layout.root, layout.project.derived
    is_replaced = {
        "sds": layout.project.shell is not None,
        "seismic_design_category": building.inputs["has_site"] is True,
        "rho": "seismic" in derived,
        "building_height": bool(derived) and "building_height" not in root.inputs,
        "stories": bool(derived) and "stories" not in root.inputs,
    }
    for key, name in _STATED.items():
        building.inputs[name] = Derived(key, root)
        if is_replaced[key] and layout.book.load_rules:
            building.inputs[name] = root.inputs.get(key)
            layout.derive(root, key, name.replace("stated", "design"), building)
    root.inputs["derives_forces"] = True if "seismic" in derived and layout.book.load_rules else None


def _shaken_walls(layout: Layout, rows: Sequence[Row], axis: str) -> list[Node]:
    """A wall with no direction may resist in either. One that states a seismic force of zero is not counted."""
    building = layout.project.building
    found = (row for row in rows if not isinstance(row.line, Line) or row.line.direction == axis)
    walls = (wall for row in found for wall in row.walls if "seismic" in building.loads_of(wall) and wall.seismic != 0)
    subjects = [subject for wall in walls for subject in layout.variants(wall.id)]
    for subject in subjects:
        subject.is_linked = True
    return [subject.node for subject in subjects]


def _weigh(layout: Layout, subject: Subject, story: Story, shell: Shell, upper: Story | None) -> None:
    node, plan = subject.node, story.plan
    roof = story.roof or shell.roof
    node.inputs["parapet_height"] = (roof and roof.parapet) or 0.0
    if plan:
        eaves = 2 * (roof.overhang or 0.0) if roof and not upper else 0.0
        node.inputs |= {"plan_area": plan.x * plan.y, "deck_area": (plan.x + eaves) * (plan.y + eaves)}
        node.inputs |= {"perimeter": 2 * (plan.x + plan.y), "topping_area": walls_above_the_eave(story, upper, shell)}
    node.parts["masses"] = [
        layout.part(subject, "mass", mass.name or f"Area {index}", layout.facts("mass", mass))
        for index, mass in enumerate(story.areas, 1)
    ]
    if story.areas:
        node.inputs["stated_weight"] = story.weight
        layout.derive(node, "weight", "design_weight")


def link_building(layout: Layout) -> None:
    project, building = layout.project, layout.root.links.get("building")
    if building and not project.shell:
        for subject in (subject for name in layout.subjects for subject in layout.variants(name)):
            subject.shared += [building] if "seismic" in subject.loads else []
    if not building or not (shell := project.shell) or not project.derived or not (levels := project.building.levels):
        return
    whole, top = layout.subjects[shell.id], levels[-1]
    building.parts["listed"] = [layout.node_of(story) for story in levels]
    for story, upper in pairwise([*levels, None]):
        assert story
        _weigh(layout, layout.subjects[story.id], story, shell, upper)
        add_roof(layout, layout.subjects[story.id], story.roof or shell.roof)
    building.links |= {key: link for key, link in layout.node_of(top).links.items() if key == "roof"}
    building.parts["headings"] = [_add_heading(layout, whole, axis) for axis in AXES]
    building.links |= {f"along_{axis}": node for axis, node in zip(AXES, building.parts["headings"], strict=True)}


def _add_heading(layout: Layout, whole: Subject, axis: str) -> Node:
    project, top = layout.project, layout.project.building.levels[-1]
    roof = top.roof or whole.model.roof
    inputs: Inputs = {"depth": getattr(top.plan, axis, None)}
    inputs["is_along_ridge"] = is_along_ridge(roof, top.plan, axis) if roof and top.plan else None
    heading = layout.part(whole, "heading", f"Along {axis}", inputs)
    heading.parts["walls"] = _shaken_walls(layout, project.building.rows, axis) if "seismic" in project.derived else []
    stories, levels = project.building.levels, []
    for story, upper in pairwise([*stories, None]):
        assert story
        subject = layout.subjects[story.id]
        along = subject.node.links[f"along_{axis}"]
        along.inputs["is_derived"] = by_load(lambda load: load in project.derived or None)
        level = along.links["level"] = layout.part(subject, "level", along.label, {}, axis=along, heading=heading)
        levels.append(level)
        if "wind" in project.derived:
            add_bands(layout, subject, axis, upper, whole.model)
            hold_roof_down(layout, subject, axis, upper, whole.model)
    for lower, higher in pairwise(levels):
        lower.links["upper"] = higher
    whole.node.parts["levels"] = [*whole.node.parts.get("levels", ()), *levels]
    return heading
