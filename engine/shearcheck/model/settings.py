"""The `[project]` table, and waivers."""

from typing import Annotated

from shearcheck.model.fields import (
    Between,
    Choice,
    Count,
    Distance,
    Force,
    Length,
    Model,
    Name,
    OneOrMore,
    Text,
    fact,
    required,
    several,
)
from shearcheck.model.site import EditionSite, Site

METHODS = Choice("ASD", "LRFD")
UNITS = Choice("us", "si")
LOADS = ("seismic", "wind")
LINKS = ("forces", "diaphragm", "collector", "sheathing", "base", "hold-down", "end-post", "anchor")


class Settings(Site):
    name: Text | None = fact("Project name")
    code: Name | None = fact("The code to check against; `shearcheck rules list` names them")
    method: Annotated[str, METHODS] = fact("Design method", default="ASD")
    force_level: Annotated[str, Choice("asd", "strength")] | None = fact(
        "Level of the given forces; required where there are any"
    )
    units: Annotated[str, UNITS] = fact("Units of the report", default="us")
    seismic_design_category: Annotated[str, Choice(*"ABCDEF")] | None = fact("Seismic design category", "SDC")
    risk_category: Annotated[str, Choice("I", "II", "III", "IV")] | None = fact("Risk category")
    site_study: bool | None = fact("A site study gives sds and sd1, so they need not follow from ss and s1")
    editions: list[EditionSite] = several("Site values that take the place of these under one edition")
    sds_cap: bool | None = fact("The cap on the acceleration for a low, regular building is claimed")
    cs: Annotated[float, Between(0.001, 3)] | None = fact("Stated seismic response coefficient, at strength level")
    base_shear: Force | None = fact("Stated seismic base shear, at strength level and without rho")
    rho: Annotated[float, Between(1, 1.5)] | None = fact("Redundancy factor within the seismic forces", "ρ")
    response_factor: Annotated[float, Between(1, 8)] | None = fact("The R that the seismic forces are for", "R_used")
    system: Annotated[str, Choice("bearing-wall", "building-frame")] | None = fact("Structural system")
    building_height: Length | None = fact("Structural height of the building", "h_n")
    stories: Count | None = fact("Number of stories", "stories")
    drift_class: Annotated[str, Choice("standard", "accommodating", "masonry-cantilever", "masonry")] | None = fact(
        "Row of the allowable drift table; `accommodating` means that finishes are designed for the drift"
    )
    exposure: Annotated[str, Choice(*"BCD")] | None = fact("Wind exposure")
    topographic_factor: Annotated[float, Between(1, 4)] | None = fact("Topographic factor; 1 if left out", "K_zt")
    site_elevation: Distance | None = fact("Height of the ground above sea level", "z_e")
    braces_masonry: bool | None = fact("The wood system resists seismic force from masonry or concrete walls")
    irregular: bool | None = fact("The building has a re-entrant corner, a large floor opening or another irregularity")
    require: Annotated[tuple[str, ...], OneOrMore(Choice("all", *LINKS))] = fact(
        "Links of the load path that are open, and not only unchecked, where nothing describes them", default=()
    )
    job: Name | None = fact("Job number")
    revision: Name | None = fact("Revision")
    date: Name | None = fact("Date to print")
    prepared_by: Name | None = fact("Who prepared the design")
    checked_by: Name | None = fact("Who will sign as its checker")
    overlays: list[Text] = several("Folders of rules to put on top of the code, from the project file's folder")


class Waiver(Model):
    element: Name = required("The element's id")
    check: Name = required("The check's id, such as `shear`")
    load: Annotated[str, Choice(*LOADS)] | None = fact("The load it covers; both if left out")
    by: Name = required("Who accepts it")
    reason: Text = required("Why")
    max_ratio: Annotated[float, Between(1, 10)] = required("The largest ratio accepted")
