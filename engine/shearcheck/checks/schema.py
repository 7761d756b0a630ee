"""The scopes that rules can be written on, with the inputs, links and parts of each."""

from functools import cache

from shearcheck.checks.catalogue import CATALOGUE_TABLES
from shearcheck.checks.facts import declare
from shearcheck.checks.load_scopes import load_scopes
from shearcheck.model.assembly import Assembly
from shearcheck.model.diaphragm import Diaphragm, DiaphragmType
from shearcheck.model.hardware import Connectors, HoldDown
from shearcheck.model.lumber import EndPost
from shearcheck.model.members import Connection, Joined, Member, Stud, WindPanel
from shearcheck.model.portal_frame import Panel, PortalFrame
from shearcheck.model.settings import LOADS, METHODS, Settings
from shearcheck.model.story import Line, Story
from shearcheck.model.wall import Opening, PointLoad, Wall, WallType
from shearcheck.rulebook.scope import Input, Schema, Scope

SKIN_KEYS = ("hold_down_face", "joints_offset")
NAIL_GROUPS = ("header_nails", "sill_nails")
_PROJECT = ("project",)
_IN_WALL = ("wall", "skin", "project")


def _load(title: str, symbol: str, unit: str) -> dict[str, Input]:
    return {"given_load": Input(title, symbol, unit, key="a load for this case")}


def _flag(title: str) -> Input:
    return Input(title, type="flag")


_SHEAR = _load("Shear as given", "V_given", "lb")
_PRESSURE = _load("Wind pressure as given", "p_given", "psf")


# What a wall, a portal frame and a panel have as members of a line.
_MEMBER = _SHEAR | {
    "line_share": Input("Share of the line's shear", "f"),
    "is_in_line": _flag("A line gives it its force"),
    "story_number": Input("Number of its story, from the ground up", "n_s"),
    "story_height": Input("Height of its story", "h_s", "ft"),
    "overlaps": Input("What it overlaps", type="text"),
    "beyond_line": Input("Length by which it runs past the plan or its line", "x_out", "ft"),
    "is_raised": _flag("It is above the lowest story, and not on a foundation"),
}
_RUNS = {"top_plate": "connectors", "base_connectors": "connectors"}
_STRETCHES = {"stretches": "stretch"}
_MEMBER_LINKS = {"line": "line", "drag_line": "drag_line"}


def _walls() -> dict[str, Scope]:
    wall = declare(Wall)
    return {
        "skin": Scope(
            {key: wall[key] for key in SKIN_KEYS} | {"same_assembly": _flag("Both faces have the same assembly")},
            _PROJECT,
            {"front": "face", "back": "face"},
            {"faces": "face"},
        ),
        "face": Scope({"is_front": _flag("It is the first face")}, ("assembly", "skin", "project"), {"other": "face"}),
        "wall_type": Scope(declare(WallType, without=SKIN_KEYS), ("skin", "project"), {"rated": "skin"} | _RUNS),
        "wall": Scope(
            {key: entry for key, entry in wall.items() if key not in SKIN_KEYS}
            | _MEMBER
            | {
                "end_distance": Input("Distance from the nearer end of the plan", "x_e", "ft"),
                "is_located": _flag("The positions of the segments are known"),
                "is_upper": _flag("It stands on another wall"),
                "is_taken_square": _flag("A wall with no position is taken to stand squarely on it"),
                "is_cripple": _flag("It is too low to be a story"),
                "unlisted_above": Input("A line on it that names no walls", type="text"),
                "by_ends": _flag("Its chords are worked out post by post"),
                "misplaced": Input("A wall that it names as above, and that is elsewhere", type="text"),
            },
            ("skin", "project"),
            {"hold_down": "hold_down", "above": "wall", "splice": "connection", "rated": "skin"}
            | {"lumber": "lumber", "strap": "hold_down", "roof_line": "line"}
            | _MEMBER_LINKS
            | _RUNS,
            {"segments": "segment", "openings": "opening", "bodies": "body", "strips": "strip"}
            | {"posts": "post", "uppers": "wall", "burdens": "burden", "stretches": "stretch", "anchors": "wall"}
            | {"hardware": "hold_down", "story_walls": "wall", "lower_walls": "wall", "bases": "wall"},
        ),
        "segment": Scope(
            {
                "length": Input("Segment length", "b", "ft"),
                "start": Input("Distance from the wall's left end", "x", "ft"),
                "is_end": _flag("It is at an end of the wall"),
                "deflection_share": Input("Share of the wall's shear, by iteration to equal deflection", "f"),
            },
            _IN_WALL,
            {"left": "opening", "right": "opening", "strip": "strip"},
            {"beside": "opening", "earlier": "segment"},
        ),
        "opening": Scope(declare(Opening), _IN_WALL, {"left": "segment", "right": "segment"}),
        "body": Scope(
            {"length": Input("Length between the wall's ends", "b", "ft")},
            _IN_WALL,
            {"segment": "segment", "upper": "body", "left_end": "post", "right_end": "post"}
            | {"left_anchor": "wall", "right_anchor": "wall"},
            {"point_loads": "point_load"},
            is_plain=True,
        ),
        "point_load": Scope(declare(PointLoad), ("body", "project")),
        "strip": Scope(
            {},
            ("wall", "skin", "assembly", "project"),
            {"segment": "segment", "body": "body", "restraint": "opening"},
        ),
    }


def _hardware() -> dict[str, Scope]:
    named = {
        "name": Input("Its name as given", type="text"),
        "model": Input("Its model in the catalogue", type="text"),
        "kind": Input("The catalogue's table that has it", type="text", choices=CATALOGUE_TABLES),
        "hint": Input("The nearest names in the catalogue", type="text"),
    }
    return {
        "hold_down": Scope(
            declare(HoldDown)
            | named
            | {
                "claimed": Input("Stated capacity", "T_stated", "lb"),
                "pieces": Input("Hold-downs on one post", "n"),
                "cut_length": Input("Length to which a coil strap is cut", "ℓ", "in"),
                "namesake": Input("The model whose name its table has", type="text"),
                "post_thickness": Input("Least thickness of the post", "t_p", "in"),
                "post_species": Input("Species of the post", type="text"),
                "post_specific_gravity": Input("Specific gravity of the post", "G"),
                "is_strap": _flag("It is the strap at an opening"),
            },
            _PROJECT,
            {"lumber": "lumber", "wall": "wall"},
        ),
        "hold_down_type": Scope({"is_used": _flag("A wall names its hold-down")}, _PROJECT, {"hold_down": "hold_down"}),
        "lumber": Scope(declare(EndPost), _PROJECT, {"assembly": "assembly"}, {"hardware": "hold_down"}),
        "connectors": Scope(
            declare(Connectors, without=("fastener",)) | named,
            ("skin", "project"),
            {"nail": "connection", "wall": "wall", "wall_type": "wall_type"},
        ),
    }


def _load_path() -> dict[str, Scope]:
    return {
        "post": Scope(
            {
                "side": Input("Its place in the wall", type="text", choices=("left", "right", "inner")),
                "at": Input("Position along the line", "x", "ft"),
                "stands_over": Input(
                    "What is under it", type="text", choices=("wall", "opening", "nothing", "perhaps nothing")
                ),
            },
            _IN_WALL,
            {"body": "body", "jamb_of": "opening", "anchor": "wall"},
            {"landings": "landing"},
        ),
        "landing": Scope(
            {
                "share": Input("Share that comes down here", "f"),
                "is_square": _flag("Its wall stands squarely on this one"),
            },
            ("post", "wall", "project"),
            {"upper": "post"},
        ),
        "burden": Scope(
            {"base_length": Input("Length of the walls that it may stand on", "Σb", "ft")},
            ("wall", "project"),
            {"upper": "wall"},
        ),
        "drag_line": Scope(
            {
                "length": Input("Length along which the diaphragm delivers shear", "L_line", "ft"),
                "extent": Input("Length from the first wall to the last", "L_line", "ft"),
                "capacity": Input("Design capacity of the line's collector", "F_cap", "lb", key="collector.capacity"),
                "is_drawn": _flag("The positions of all its walls, and of those above, are known"),
                "is_one_wall": _flag("It is no more than one wall, and any that stands squarely on it"),
                "is_offset": _flag("A wall above stands on no wall"),
                "lengths_differ": _flag("Its walls give it different lengths"),
            },
            _PROJECT,
            {"splice": "connection", "story": "story", "line": "line"},
            {"walls": "wall", "resisting": "flow", "arriving": "flow"},
        ),
        "flow": Scope(
            {"length": Input("Length", "b", "ft")},
            ("drag_line", "project"),
            {"segment": "segment", "opening": "opening", "frame": "portal_frame", "panel": "panel"},
        ),
        "stretch": Scope(
            {
                "length": Input("Length of the stretch", "Δx", "ft"),
                "start": Input("Where it begins", "x", "ft"),
                "is_fed": _flag("The diaphragm delivers shear along it"),
            },
            ("drag_line", "project"),
            {"previous": "stretch"},
            {"resisting": "flow", "arriving": "flow"},
        ),
    }


def _floors() -> dict[str, Scope]:
    return {
        "diaphragm": Scope(
            declare(Diaphragm) | _load("Line load as given", "w_given", "plf"),
            ("assembly", "project"),
            {"splice": "connection", "span_of": "bay", "lumber": "lumber"},
            {"splices": "splice"},
        ),
        "diaphragm_type": Scope(declare(DiaphragmType), _PROJECT, {"deck": "diaphragm", "best": "diaphragm"}),
        "splice": Scope({"at": Input("Distance from the left or only support", "x", "ft")}, ("diaphragm", "project")),
        "story": Scope(
            declare(Story, without=("plan", "origin", "mass_center", "diaphragm", "case", "chord", "roof"))
            | {
                "number": Input("Its number from the ground up", "n_s"),
                "top_height": Input("Height of its top above the base", "h_x", "ft"),
                "stated_weight": Input("Stated weight of its level", "w_stated", "lb"),
                "plan_area": Input("Area of the plan", "A", "ft^2", key="plan"),
                "deck_area": Input("Area of the plan, with the overhang of the top roof", "A", "ft^2", key="plan"),
                "topping_area": Input("Area of its gables and parapets", "A_g", "ft^2", key="plan"),
                "perimeter": Input("Perimeter of the plan", "L_p", "ft", key="plan"),
                "parapet_height": Input("Height of the parapet", "h_p", "ft"),
                "has_shear": _flag("It has a shear"),
                "is_offset": _flag("A wall of the story above stands on no wall"),
                "order": Input(
                    "Its place among the stories", type="text", choices=("known", "unsaid", "lacking", "unlined")
                ),
            },
            _PROJECT,
            {"along_x": "axis", "along_y": "axis", "upper_story": "story", "roof": "roof"},
            {
                "axes": "axis",
                "lines": "line",
                "lines_x": "line",
                "lines_y": "line",
                "masses": "mass",
                "members": "wall",
            },
        ),
        "axis": Scope(
            _SHEAR
            | {
                "width": Input("Plan size across the load", "B", "ft"),
                "depth": Input("Plan size along the load", "W", "ft"),
                "mass_center": Input("Centre of mass, across the load", "x_m", "ft"),
                "stray_line": Input("A line of the story above that is outside this plan", type="text"),
                "edge": Input("Position of the plan's near edge", "x_e", "ft"),
                "upper_center": Input("Middle of the story above", "x_u", "ft"),
                "is_set_back": _flag("The story above has another width or place"),
                "is_derived": _flag("Its shear is derived for this load"),
            },
            ("story", "project"),
            {"cross": "axis", "diaphragm": "diaphragm", "stated": "diaphragm", "above": "axis", "stacked": "axis"}
            | {"classed": "bay", "level": "level"},
            {"lines": "line", "bays": "bay"},
        ),
        "line": Scope(
            declare(Line, without=("direction", "start", "length", "collector"))
            | _SHEAR
            | {
                "wall_stiffness": Input(
                    "Stiffness of its walls, by iteration", "k", "kips/in", key="stiffness or walls"
                ),
                "stands_alone": _flag("It is in no story"),
                "covered_share": Input("Its share of a load that is spread over the story above", "f_u"),
                "holds_roof": _flag("It holds a roof down"),
                "roof_reach": Input("Width of roof that spans to it", "B_s", "ft"),
            },
            ("axis", "story", "project"),
            {"previous": "line", "next": "line", "overhang": "bay"},
            {"walls": "wall", "frames": "portal_frame", "panels": "panel", "handed": "transfer", "reaches": "reach"},
        ),
        "bay": Scope(
            {
                "length": Input("Length of the span", "L", "ft"),
                "shear_length": Input("Length of the shorter line at its ends", "W_v", "ft"),
            },
            ("axis", "story", "project"),
            {"left": "line", "right": "line", "diaphragm": "diaphragm"},
            {"ends": "line", "transfers": "transfer", "reaches": "reach"},
        ),
        "transfer": Scope(
            {
                "share": Input("Share of it by the lever rule", "f"),
                "distance": Input("Distance from the span's left or only support", "a", "ft"),
            },
            ("axis", "story", "project"),
            {"upper": "line"},
        ),
    }


# What is worked out from a grid of nails; no user writes these.
GRID_INPUTS = {
    f"{group}.{name}": Input(title, symbol, unit, key=group)
    for group in NAIL_GROUPS
    for name, title, symbol, unit in (
        ("polar_moment", "Sum of the squared nail radii", "J", "in^2"),
        ("mean_radius", "Radius to the average nail", "r_avg", "in"),
        ("largest_radius", "Radius to the farthest nail", "r_max", "in"),
        ("grid_depth", "Distance between the outer rows", "d_g", "in"),
        ("grid_spacing", "Wider of the grid's two spacings", "s_max", "in"),
        ("closest_spacing", "Closer of the grid's two spacings", "s_min", "in"),
        ("nail_count", "Nails in the grid", "n", ""),
    )
}


def _others() -> dict[str, Scope]:
    return {
        "portal_frame": Scope(declare(PortalFrame) | _MEMBER | GRID_INPUTS, _PROJECT, _MEMBER_LINKS, _STRETCHES),
        "panel": Scope(declare(Panel) | _MEMBER, _PROJECT, _MEMBER_LINKS, _STRETCHES),
        "connection": Scope(
            declare(Connection, without=("main", "side")) | _load("Force as given", "P_given", "lb"),
            _PROJECT,
            {"main": "joined", "side": "joined"},
            {"members": "joined"},
        ),
        "joined": Scope(declare(Joined), ("connection", "project")),
        "member": Scope(declare(Member) | _SHEAR, _PROJECT),
        "wind_panel": Scope(declare(WindPanel) | _PRESSURE | {"grade": Input("Grade", type="text")}, _PROJECT),
        "stud": Scope(declare(Stud) | _PRESSURE, _PROJECT, {"assembly": "assembly"}),
        "row": Scope({}, _PROJECT),
    }


@cache
def schema() -> Schema:
    project = declare(Settings, without=("units",)) | {
        "load": Input("Load", type="text", choices=LOADS),
        "derives_forces": _flag("The seismic forces are derived"),
        "has_walls": Input("The project has wood shear walls", type="flag"),
        "stated_method": Input("Method for which the project states capacities", type="text", choices=METHODS.choices),
    }
    return {
        "project": Scope(project, links={"building": "building"}),
        **load_scopes(),
        "assembly": Scope(
            declare(Assembly) | {"is_unloaded": _flag("No wall or stated capacity relies on it")}, _PROJECT
        ),
        **_hardware(),
        **_walls(),
        **_load_path(),
        **_floors(),
        **_others(),
    }
