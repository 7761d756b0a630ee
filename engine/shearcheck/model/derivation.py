"""Which forces a project asks to have derived, and which stories hand them to their walls."""

from collections.abc import Iterator, Sequence

from shearcheck.model.building import Resisting
from shearcheck.model.fields import Element, Fault
from shearcheck.model.settings import LOADS, Settings
from shearcheck.model.shell import Shell
from shearcheck.model.story import Story

# `sds` is not among them: projects gave it before forces could be derived.
_OF_THE_BUILDING = ("ss", "s1", "sd1", "site_class", "site_study", "sds_cap", "cs", "base_shear", "editions")


def derived_loads(settings: Settings, shell: Shell | None, stories: Sequence[Story]) -> tuple[str, ...]:
    sites = (settings, *settings.editions)
    asked = {
        "seismic": any(site.has_acceleration for site in sites) and any(s.weight or s.areas for s in stories),
        "wind": shell is not None and any(site.wind_speed for site in sites),
    }
    return tuple(load for load in LOADS if asked[load])


def is_about_the_building(settings: Settings, loads: tuple[str, ...]) -> bool:
    return bool(loads) or not settings.model_fields_set.isdisjoint(_OF_THE_BUILDING)


def plan_forces(shell: Shell | None, loads: tuple[str, ...], elements: Sequence[Element]) -> None:
    """A story whose walls state their own forces keeps them, and is checked against their sum."""
    loaded = [m for m in elements if isinstance(m, Resisting) and any(getattr(m, load) is not None for load in LOADS)]
    ids, named = {member.id for member in loaded}, {member.story for member in loaded}
    for story in (element for element in elements if isinstance(element, Story)):
        story.plan = story.plan or (shell.plan if shell else None)
        story.derive(loads, story.id in named or any(not ids.isdisjoint(line.walls) for line in story.lines))


def derivation_faults(story: Story, below: Story | None) -> Iterator[Fault]:
    if story.wall_weight and not story.areas and not (below and below.areas):
        yield (
            ("wall_weight",),
            "This adds to `areas`, and `weight` is the level's whole weight. Give areas, or remove it.",
        )
    if story.derived and not story.height:
        yield ("height",), f"This is required to derive the {' and '.join(story.derived)} forces. Add it."
    if not story.plan and ("wind" in story.derived or story.wall_weight or any(not m.area for m in story.areas)):
        yield ("plan",), "This is required for wind and for weights by area. Add it here or in [building]."
