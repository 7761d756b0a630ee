"""Bars of each element's governing ratio under each code."""

from collections.abc import Iterator, Sequence

from shearcheck.report.document import Figure
from shearcheck.report.drawings.canvas import FORCE, Canvas
from shearcheck.units import display

_LEFT, _LONGEST, _BAR, _GAP, _TOP = 130, 400, 13, 9, 22
_MOST_BARS, _LARGEST_RATIO = 45, 3.0
_SHADES = ("#c6d6ea", "#6f9bcf", "#14569e", "#8a8f98")


def ratio_chart(codes: Sequence[str], rows: Sequence[tuple[str, Sequence[float | None]]]) -> Iterator[Figure]:
    rated = [(name, ratios) for name, ratios in rows if any(ratio is not None for ratio in ratios)]
    shown = rated[: max(1, _MOST_BARS // len(codes))]
    if not shown:
        return
    scale = _LONGEST / min(_LARGEST_RATIO, max(1.2, *(ratio or 0 for _, ratios in shown for ratio in ratios)))
    pitch = len(codes) * _BAR + _GAP
    canvas = Canvas(_TOP + len(shown) * pitch)
    canvas.line((_LEFT + scale, _TOP - 6), (_LEFT + scale, canvas.height), color=FORCE, dashed=True)
    canvas.text(_LEFT + scale, 7, "Limit 1.00", color=FORCE)
    for index, (name, ratios) in enumerate(shown):
        top = _TOP + index * pitch
        canvas.text(_LEFT - 8, top + len(codes) * _BAR / 2, name if len(name) <= 18 else f"{name[:17]}…", "end")
        for position, (code, ratio) in enumerate(zip(codes, ratios, strict=True)):
            y, length = top + position * _BAR, min((ratio or 0) * scale, _LONGEST)
            canvas.box(_LEFT, y, length, _BAR - 2, _SHADES[position % len(_SHADES)], "none")
            label = f"{display.ratio(ratio) or 'no ratio'}  {code}"
            canvas.text(_LEFT + max(length, scale) + 6, y + 5, label, "start")
    caption = "Governing ratio by code" + (
        f", for the first {len(shown)} of {len(rated)} elements." if rated != shown else "."
    )
    yield Figure(canvas.svg(caption), caption)
