"""A project of many walls of all three types, the same on every run."""

import random

_HEAD = """format = 1
[project]
name = "Benchmark"
code = "sdpws-2021"
force_level = "asd"
seismic_design_category = "D"
sds = 1.0
[hold_down.HD]
capacity = "4500 lb"
"""
_ASSEMBLY = """[assembly.SW{spacing}]
sheathing = "wsp"
panel = "osb"
thickness = "15/32 in"
fastener = "8d common"
edge_spacing = "{spacing} in"
field_spacing = "12 in"
framing_spacing = "16 in"
blocked = true
edge_framing = "3x"
species = "DF-L"
"""
_SPACINGS = (6, 4, 3, 2)


def project_text(count: int) -> str:
    """Segmented walls have 1 to 3 segments and the others 2 or 3; every wall carries both loads."""
    pick, parts = random.Random(1), [_HEAD, *(_ASSEMBLY.format(spacing=spacing) for spacing in _SPACINGS)]
    for index in range(count):
        kind = ("segmented", "perforated", "ftao")[index % 3]
        segments = [f'"{pick.randint(36, 120)} in"' for _ in range(pick.randint(1 + (kind != "segmented"), 3))]
        openings = [f'{{ width = "{pick.randint(2, 6)} ft", height = "4 ft", sill = "3 ft" }}' for _ in segments[1:]]
        parts.append(
            f'[[wall]]\nid = "W{index}"\ntype = "{kind}"\nassembly = "SW{pick.choice(_SPACINGS)}"\nheight = "9 ft"\n'
            f"segments = [{', '.join(segments)}]\nopenings = [{', '.join(openings)}]\n"
            f'seismic = "{pick.randint(500, 4000)} lb"\nwind = "{pick.randint(500, 4000)} lb"\n'
            'hold_down = "HD"\nhold_down_inset = "4.5 in"\n'
        )
    return "".join(parts)
