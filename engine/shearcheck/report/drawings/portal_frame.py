"""The elevation of a portal frame's pier, with its nail groups and couples."""

from shearcheck.model.portal_frame import NailGroup, PortalFrame
from shearcheck.report.drawings.canvas import FORCE, INK, PANEL, TIE, Canvas, Labels

VIEW = "Elevation"
_LEFT, _TOP, _TALLEST, _WIDEST, _HEADER = 250, 26, 220, 160, 170


def draw(frame: PortalFrame, labels: Labels) -> Canvas:
    scale = min(_TALLEST / frame.height, _WIDEST / frame.width)
    width, base = frame.width * scale, _TOP + frame.height * scale
    header = (frame.header.depth if frame.header else 1.0) * scale
    canvas = Canvas(base + 44)
    canvas.box(_LEFT, _TOP, width + _HEADER, header, "#f6f7f8")
    canvas.text(_LEFT + width + _HEADER / 2, _TOP + header / 2, "Header")
    canvas.box(_LEFT, _TOP, width, base - _TOP, PANEL)
    canvas.line((_LEFT - 14, base), (_LEFT + width + 14, base), width=2.5)

    def nails(group: NailGroup | None, edge: float, direction: int) -> None:
        if group and group.columns and group.rows and group.spacing:
            for column in range(int(group.columns)):
                for row in range(int(group.rows)):
                    x = _LEFT + width / 2 + (column - (group.columns - 1) / 2) * group.spacing * scale
                    y = edge + direction * (1.5 + row * (group.row_spacing or group.spacing) * scale)
                    canvas.box(x - 0.3, y - 0.3, 0.6, 0.6, INK)

    nails(frame.header_nails, _TOP, 1)
    nails(frame.sill_nails, base - 1, -1)
    if frame.header_strap_capacity:
        canvas.line((_LEFT + width, _TOP + header / 3), (_LEFT + width, _TOP + 2 * header), color=TIE, width=3)
    for x in (_LEFT, _LEFT + width) if frame.hold_down_capacity else ():
        canvas.line((x, base - 30), (x, base + 8), color=TIE, width=3)
    canvas.arrow((_LEFT - 60, _TOP), (_LEFT - 2, _TOP))
    canvas.text(_LEFT - 6, _TOP - 12, labels.one("force", "lb", "V"), "end", FORCE)
    canvas.text(_LEFT + width + 12, _TOP + header + 22, labels.one("top_moment", "lb*ft", "Top capacity"), "start", TIE)
    canvas.text(_LEFT + width + 12, base - 16, labels.one("bottom_moment", "lb*ft", "Base capacity"), "start", TIE)
    canvas.dimensions([_LEFT, _LEFT + width], base + 28, [labels.length(frame.width)])
    canvas.dimensions([_TOP, base], _LEFT - 76, [labels.length(frame.height)], upright=True)
    return canvas
