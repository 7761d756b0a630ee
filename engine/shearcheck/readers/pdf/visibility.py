"""Separate the glyphs that a person sees from those that are only in the file."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    SpatialIndex,
    boxes_intersect,
    contains_point,
    expand_box,
    get_center,
    intersect_boxes,
    unite_boxes,
)
from shearcheck.readers.pdf.glyphs import Glyph, WordOrigin
from shearcheck.readers.pdf.pdfium import UNCHECKED, Page
from shearcheck.readers.pdf.raster import Raster
from shearcheck.readers.pdf.vector_graphics import Cover, VectorGraphics

INVISIBLE = "It is invisible on the sheet."
_WHITE = "It is white, and cannot be seen on the sheet."
_CLIPPED = "It is clipped, and cannot be seen on the sheet."
_NOT_DRAWN = "It is covered, or its layer is turned off."
# Text objects are rendered together within a square of this many points, in at most so many batches.
_TILE_SIZE, _MAX_BATCHES = 400, 6


def _get_core(glyph: Glyph) -> Box:
    """Return the middle band of a glyph's ink. A mask that leaves only a descender showing hides the glyph."""
    left, top, right, bottom = glyph.ink
    if glyph.text in ":;=÷" or glyph.angle % 90:
        return glyph.ink
    x, y = ((right - left) / 4, 0) if glyph.angle % 180 else (0, (bottom - top) / 4)
    return left + x, top + y, right - x, bottom - y


class _VisibilityChecker:
    """Decides from the graphics state and the raster. Text that may be covered or on a layer that is off is probed:
    the page is rendered with and without it, and a glyph that changes no pixel is hidden.
    """

    def __init__(self, page: Page, graphics: VectorGraphics, raster: Raster) -> None:
        self.page, self.objects, self.raster = page, graphics.text_objects, raster
        self.covers, self.visible_layers = SpatialIndex[Cover](), set[tuple[object, ...]]([()])
        self.is_drawn: dict[tuple[int, Box], bool] = {}
        for cover in graphics.covers:
            self.covers.add(intersect_boxes(cover.box, (0, 0, *page.size)), cover)

    def _get_covers(self, glyph: Glyph) -> list[Cover]:
        point, order = get_center(glyph.ink), self.objects[glyph.source].order
        return [
            cover for cover in self.covers.get_at(point) if cover.order > order and contains_point(cover.box, point)
        ]

    def _probe(self, strings: Iterable[Sequence[Glyph]]) -> None:
        """Record in `is_drawn` whether each glyph of `strings` changes a pixel. Overlapping ones are rendered apart."""
        tiles = defaultdict[tuple[float, float], list[list[tuple[Box, Sequence[Glyph]]]]](list)
        for string in strings:
            box = unite_boxes(glyph.ink for glyph in string)
            batches = tiles[box[0] // _TILE_SIZE, box[1] // _TILE_SIZE]
            padded = expand_box(box, 0.5)
            batch = next((b for b in batches if not any(boxes_intersect(padded, other) for other, _ in b[-200:])), None)
            if batch is None:
                batches += [[]] * (len(batches) < _MAX_BATCHES)
                batch = batches[-1]
            batch.append((box, string))
        for batch in (batch for batches in tiles.values() for batch in batches):
            region = intersect_boxes(expand_box(unite_boxes(box for box, _ in batch), 2), (-2, -2, *self.page.size))
            objects = (self.objects[string[0].source] for _, string in batch)
            handles = [handle for item in objects for handle in item.outlines or [item.handle]]
            before = Raster(self.page, region)
            _set_active(handles, False)
            after = Raster(self.page, region)
            _set_active(handles, True)
            for glyph in (glyph for _, string in batch for glyph in string):
                self.is_drawn[glyph.source, glyph.ink] = before.differs(after, _get_core(glyph))
                if self.is_drawn[glyph.source, glyph.ink]:
                    self.visible_layers.add(self.objects[glyph.source].layers)

    def _get_state_reason(self, glyph: Glyph) -> str:
        """Return why the graphics state hides `glyph`, or an empty string."""
        if not (item := self.objects.get(glyph.source)) or item.outlines or glyph.text == " ":
            return ""
        if item.is_invisible:
            return INVISIBLE
        if not contains_point(item.clip, get_center(glyph.ink)):
            return _CLIPPED
        return _WHITE if item.is_white and not self.raster.is_shaded(expand_box(glyph.ink, 0.25 * glyph.size)) else ""

    def _is_under_watermark(self, glyph: Glyph, watermark: Sequence[Glyph]) -> bool:
        return any(other.size > 2 * glyph.size and boxes_intersect(other.ink, glyph.ink) for other in watermark)

    def classify(self, glyphs: Sequence[Glyph]) -> dict[int, list[tuple[Glyph, str]]]:
        """Return the `glyphs` by source, each with the reason that it is hidden, or an empty string."""
        strings, candidates = defaultdict[int, list[tuple[Glyph, str]]](list), defaultdict[int, list[Glyph]](list)
        for glyph in glyphs:
            if not (reason := self._get_state_reason(glyph)) and glyph.text != " ":
                if not self.raster.has_contrast(glyph.ink):
                    reason = _NOT_DRAWN
                elif glyph.source in self.objects and (glyph.source, glyph.ink) not in self.is_drawn:
                    candidates[glyph.source].append(glyph)
            strings[glyph.source].append((glyph, reason))
        # One visible string proves that its layer is on.
        samples = {self.objects[source].layers: string for source, string in candidates.items()}
        self._probe(string for layers, string in samples.items() if layers not in self.visible_layers)
        self._probe(
            string
            for source, string in candidates.items()
            if self.objects[source].layers not in self.visible_layers or any(map(self._get_covers, string))
        )
        watermark = [glyph for glyph in glyphs if glyph.size > 12]
        for source, string in strings.items():
            if any(reason for _, reason in string) or source in candidates or self.is_drawn:
                string[:] = self._resolve_string(string, watermark)
        return strings

    def _resolve_string(self, string: list[tuple[Glyph, str]], watermark: list[Glyph]) -> list[tuple[Glyph, str]]:
        """Apply the probes to `string`. A few letters under an opaque watermark still count as visible."""
        string = [(g, reason if self.is_drawn.get((g.source, g.ink), True) else _NOT_DRAWN) for g, reason in string]
        undrawn = [glyph for glyph, reason in string if reason == _NOT_DRAWN]
        is_minority = len(undrawn) <= 0.6 * sum(glyph.text != " " for glyph, _ in string)
        restored = {
            glyph
            for glyph in undrawn
            if not self.raster.is_blank(glyph.ink)
            and (glyph.source not in self.objects or self.objects[glyph.source].layers in self.visible_layers)
            and not (glyph.source in self.objects and any(cover.is_mask for cover in self._get_covers(glyph)))
            and (is_minority or self._is_under_watermark(glyph, watermark))
        }
        return [(glyph, "" if glyph in restored else reason) for glyph, reason in string] if restored else string


def _set_active(handles: Iterable[object], is_active: bool) -> None:
    for handle in handles:
        UNCHECKED.FPDFPageObj_SetIsActive(handle, is_active)


def split_hidden(
    page: Page, load_glyphs: Callable[[], list[Glyph]], graphics: VectorGraphics, raster: Raster
) -> tuple[list[Glyph], dict[str, list[Glyph]]]:
    """Return the visible glyphs of those that `load_glyphs` returns, and the others by the reason they are hidden."""
    checker = _VisibilityChecker(page, graphics, raster)
    strings = checker.classify(load_glyphs())
    hidden_strings = {
        source: string
        for source, string in strings.items()
        if source in graphics.text_objects and {bool(reason) for glyph, reason in string if glyph.text != " "} == {True}
    }
    if any(raster.has_contrast(glyph.ink) for string in hidden_strings.values() for glyph, _ in string):
        # pdfium drops a character that repeats one at the same position, even if the first is the hidden one.
        _set_active(handles := [graphics.text_objects[source].handle for source in hidden_strings], False)
        strings = checker.classify(load_glyphs()) | hidden_strings
        _set_active(handles, True)
    visible, hidden = list[Glyph](), defaultdict[str, list[Glyph]](list)
    for source, string in strings.items():
        # Covering a whole word is an edit. Covering part of one may turn 12 into 1.
        is_cut = any(reason for _, reason in string) and (
            any(reason == _CLIPPED for _, reason in string)
            or any(bool(p) != bool(q) and (a.text + b.text).isalnum() for (a, p), (b, q) in pairwise(string))
        )
        item = graphics.text_objects.get(source)
        origin = WordOrigin.ANNOTATION if item and item.is_annotation else WordOrigin.PAGE_TEXT
        for glyph, reason in string:
            if is_cut or origin is WordOrigin.ANNOTATION:
                glyph = glyph._replace(is_cut=is_cut, origin=origin, is_markup=bool(item and item.is_markup))
            if reason:
                hidden[reason].append(glyph)
            elif source not in hidden_strings:
                visible.append(glyph)
    return visible, hidden
