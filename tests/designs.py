"""Random wall designs, for the tests that must hold for any of them."""

from hypothesis import strategies as st

from worked_cases import design

CODES = st.sampled_from(["sdpws-2001", "sdpws-2015", "sdpws-2021", "ibc-2018", "ibc-2024"])


def amounts(low, high, unit):
    return st.integers(low, high).map(f"{{}} {unit}".format)


@st.composite
def walls(draw, kinds=("segmented", "perforated", "ftao")):
    kind, count = draw(st.sampled_from(kinds)), draw(st.integers(2, 4))
    shape = {"height": draw(amounts(24, 54, "in")), "sill": draw(amounts(12, 36, "in"))}
    wall = {
        "type": kind,
        "height": draw(amounts(96, 144, "in")),
        "segments": [draw(amounts(24, 144, "in")) for _ in range(count)],
        "openings": [shape | {"width": draw(amounts(12, 96, "in"))} for _ in range(count - 1)],
        "seismic": draw(amounts(100, 9000, "lb")),
        "wind": draw(amounts(100, 9000, "lb")),
        "dead_load": draw(amounts(0, 400, "plf")),
        "hold_down_inset": draw(amounts(0, 9, "in")),
        "hold_down_face": draw(st.sampled_from(["inside", "outside"])),
        "sill_plate": {"bolt": "0.625 in", "spacing": draw(amounts(12, 72, "in")), "thickness": "3x"},
        "end_post": {"area": "16 in^2", "modulus": "1600000 psi"},
    }
    wall |= {
        "segmented": {"sharing": draw(st.sampled_from(["capacity", "length"]))},
        "ftao": {"strap_capacity": "1500 lb"},
    }.get(kind, {"uplift_capacity": "400 plf"})
    assembly = {
        "thickness": draw(st.sampled_from(["0.375 in", "0.4375 in", "0.46875 in"])),
        "fastener": draw(st.sampled_from(["8d common", "8d common", "10d common"])),
        "edge_spacing": draw(amounts(2, 6, "in")),
        "framing_spacing": draw(st.sampled_from(["16 in", "24 in"])),
        "edge_framing": draw(st.sampled_from(["2x", "3x"])),
        "long_side": draw(st.sampled_from(["vertical", "horizontal"])),
        "species": draw(st.sampled_from(["DF-L", "SPF"])),
        "blocked": draw(st.sampled_from([True, True, False])),
    }
    project = {
        "seismic_design_category": draw(st.sampled_from("BDE")),
        "sds": 1.0,
        "rho": 1.3,
        "building_height": "30 ft",
    }
    return design(
        wall=wall, assembly=assembly, project=project, hold_down={"capacity": "4000 lb", "deflection": "0.125 in"}
    )
