"""The scopes on which seismic and wind forces are derived."""

from dataclasses import replace

from shearcheck.checks.facts import declare
from shearcheck.model.shell import Mass, Roof, Shell
from shearcheck.rulebook.scope import Input, Scope

_FORMS = ("wall", "parapet", "slope", "hip", "gable-end", "shed-end", "shed-face")


def _building() -> dict[str, Input]:
    flags = {
        "is_listed": "It is an element of the project",
        "has_site": "The project gives an acceleration",
        "has_load_rules": "The code has rules for loads",
        "derives_seismic": "Seismic forces are to be derived",
        "lacks_seismic": "The project describes a seismic load, and nothing carries one",
        "lacks_wind": "The project describes a wind load, and nothing carries one",
        "derives_wind": "Wind forces are to be derived",
    }
    return {name: Input(title, type="flag") for name, title in flags.items()} | {
        "stated_sds": Input("Stated short-period design acceleration", "S_DS,stated", key="sds"),
        "stated_category": Input(
            "Stated category", type="text", choices=tuple("ABCDEF"), key="seismic_design_category"
        ),
        "unapplied": Input("The load that nothing carries", type="text"),
        "stated_rho": Input("Stated redundancy factor", "ρ_stated", key="rho"),
        "stated_height": Input("Stated height", "h_stated", "ft", key="building_height"),
        "stated_stories": Input("Stated number of stories", "n_stated", key="stories"),
        "story_count": Input("Stories that are listed", "n", key="a [[story]] with a height"),
        "eave_height": Input("Sum of the stories' heights", "h_e", "ft", key="a [[story]] with a height"),
        "middle": Input("Height at which its pressure is taken, which is that of the roof", "z_b", "ft"),
        "size_x": Input("Largest plan size along x", "L_x", "ft", key="plan"),
        "size_y": Input("Largest plan size along y", "L_y", "ft", key="plan"),
    }


def load_scopes() -> dict[str, Scope]:
    return {kind: replace(scope, is_plain=True) for kind, scope in _scopes().items()}


def _scopes() -> dict[str, Scope]:
    return {
        "building": Scope(
            declare(Shell, without=("roof",)) | _building(),
            ("project",),
            {"roof": "roof", "along_x": "heading", "along_y": "heading"},
            {"listed": "story", "levels": "level", "headings": "heading"},
        ),
        "heading": Scope(
            {
                "depth": Input("Plan size of the top story along the load", "L", "ft"),
                "is_along_ridge": Input("The load runs along the ridge", type="flag", key="roof"),
            },
            ("building", "project"),
            parts={"walls": "wall"},
        ),
        "level": Scope({}, ("axis", "story", "project"), {"heading": "heading", "upper": "level"}, {"bands": "band"}),
        "mass": Scope(declare(Mass, without=("name",)), ("story", "project")),
        "roof": Scope(declare(Roof) | {"span": Input("Plan size across the ridge", "L_r", "ft")}, ("story", "project")),
        "band": Scope(
            {
                "form": Input("Kind of surface", type="text", choices=_FORMS),
                "width": Input("Width across the wind", "B", "ft"),
                "span": Input("Width of its widest part", "B_s", "ft"),
                "depth": Input("Plan size along the wind", "L", "ft"),
                "height": Input("Height of the surface", "t", "ft"),
                "middle": Input("Height above the base at which its pressure is taken", "z_b", "ft"),
                "center": Input("Position of its resultant", "x", "ft"),
            },
            ("level", "story", "project"),
        ),
        "reach": Scope(
            {"share": Input("Share of the surface's force", "f"), "end_share": Input("Share of its end zone's", "f_E")},
            ("band",),
        ),
    }
