"""The plan of a diaphragm, with its shear and moment diagrams."""

from shearcheck.model.diaphragm import Diaphragm
from shearcheck.report.drawings.canvas import FORCE, PANEL, TIE, WIDTH, Canvas, Labels

VIEW = "Plan"
_TOP, _DEEPEST, _WIDEST, _DIAGRAM = 44, 150, 400, 26
_SHADE = "#e3ecf7"


def draw(diaphragm: Diaphragm, labels: Labels) -> Canvas:
    scale = min(_WIDEST / diaphragm.span, _DEEPEST / diaphragm.depth)
    span, depth, simple = diaphragm.span * scale, diaphragm.depth * scale, diaphragm.support == "simple"
    left = (WIDTH - span) / 2
    right, bottom = left + span, _TOP + depth
    canvas = Canvas(bottom + 160)
    canvas.box(left, _TOP, span, depth, PANEL)
    for index in range(9):
        canvas.arrow((left + span * index / 8, _TOP - 22), (left + span * index / 8, _TOP - 3), width=1)
    canvas.text(WIDTH / 2, _TOP - 32, labels.one("line_load", "plf", "w"), color=FORCE)
    for support in (left, right) if simple else (left,):
        canvas.line((support, _TOP), (support, bottom), width=4)
    for level in (_TOP, bottom):
        canvas.line((left, level), (right, level), color=TIE, width=2.5)
        for splice in diaphragm.chord.splices if diaphragm.chord else ():
            canvas.box(left + splice * scale - 3, level - 3, 6, 6, "#fff", TIE)
    canvas.text(left - 8, bottom, labels.one("chord_force", "lb", "Chord"), "end", TIE)
    canvas.text(left - 8, _TOP + depth / 2 - 6, labels.one("unit_shear", "plf", "v"), "end")
    canvas.dimensions([left, right], bottom + 24, [labels.length(diaphragm.span)])
    canvas.dimensions([_TOP, bottom], right + 26, [labels.length(diaphragm.depth)], upright=True)
    places = [index / 24 for index in range(25)]
    diagrams = (
        ("Shear", labels.one("reaction", "lb"), bottom + 66, [1 - 2 * p if simple else 1 - p for p in places]),
        (
            "Moment",
            labels.one("moment", "lb*ft"),
            bottom + 126,
            [4 * p * (1 - p) if simple else -((1 - p) ** 2) for p in places],
        ),
    )
    for name, peak, level, shape in diagrams:
        curve = [(left + place * span, level - size * _DIAGRAM) for place, size in zip(places, shape, strict=True)]
        canvas.line((left, level), *curve, (right, level), (left, level), fill=_SHADE)
        canvas.text(left - 8, level - 6, f"{name}, peak {peak}", "end")
    return canvas
