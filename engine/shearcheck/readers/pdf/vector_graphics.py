"""Read the objects of a page: lines, filled shapes, pictures, small paths and the state of its text objects."""

import ctypes
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from shearcheck import limits
from shearcheck.errors import refuse
from shearcheck.locations import Box
from shearcheck.readers.pdf.geometry import (
    UNBOUNDED,
    Matrix,
    Point,
    boxes_intersect,
    get_area,
    get_bounds,
    intersect_boxes,
    multiply_matrices,
    transform_box,
)
from shearcheck.readers.pdf.glyphs import TOO_DENSE
from shearcheck.readers.pdf.pdfium import UNCHECKED, Page, allocate_outputs

# In points: the largest path that is ignored, the thickest ruling line, and the largest letter.
_MIN_PATH_SIZE, _MAX_LINE_WIDTH, _MAX_LETTER_SIZE = 2.5, 3.2, 24
# A ruling line, a rectangle, a triangle and an arc of a revision cloud have at most this many points.
_MAX_SIMPLE_POINTS = 7
# pdfium's FPDF_PAGEOBJ_* and FPDF_SEGMENT_* values.
_TEXT, _PATH, _IMAGE, _FORM = 1, 2, 3, 5
_BEZIER_TO, _MOVE_TO = 1, 2


class RulingLine(NamedTuple):
    """A horizontal or vertical line. `position` is its constant coordinate."""

    position: float
    start: float
    end: float


class Cover(NamedTuple):
    """A picture or a filled shape, which may hide what precedes it in `order`. A mask is a picture or a rectangle."""

    order: int
    box: Box
    is_mask: bool
    is_annotation: bool


class _Container(NamedTuple):
    """The page or a form XObject. `matrix` maps its content to the displayed page."""

    handle: Any
    get_object: Any
    matrix: Matrix
    clip: Box = UNBOUNDED
    layers: tuple[object, ...] = ()
    is_annotation: bool = False


@dataclass
class TextObject:
    """How one string is drawn. It is object `index` of `parent`, and `order` counts through the whole page.

    `layers` identifies the optional content and the forms that it is in, any of which may be off. `outlines` are the
    paths that draw an invisible string. An annotation's text `is_markup` if it is colored.
    """

    handle: Any
    parent: _Container
    index: int
    order: int
    clip: Box
    layers: tuple[object, ...]
    is_invisible: bool
    is_white: bool
    is_annotation: bool
    is_markup: bool
    outlines: Sequence[object] = ()


@dataclass
class VectorGraphics:
    horizontal: list[RulingLine] = field(default_factory=list)
    vertical: list[RulingLine] = field(default_factory=list)
    # The lines with a dash pattern, each with whether it is horizontal.
    dashed: list[tuple[bool, RulingLine]] = field(default_factory=list)
    diagonals: list[tuple[Point, Point]] = field(default_factory=list)
    covers: list[Cover] = field(default_factory=list)
    pictures: list[tuple[int, Box]] = field(default_factory=list)
    triangles: list[list[Point]] = field(default_factory=list)
    clouds: list[Box] = field(default_factory=list)
    # The bounds of letter-sized paths.
    small_paths: list[Box] = field(default_factory=list)
    # The bounds of the colored paths of annotations.
    markups: list[Box] = field(default_factory=list)
    # Both are keyed by `Glyph.source`.
    text_objects: dict[int, TextObject] = field(default_factory=dict)
    actual_texts: dict[int, str] = field(default_factory=dict)


class _Outline(NamedTuple):
    """One subpath. `curved` has the indices of the control points and end points of its curves."""

    points: list[Point]
    curved: set[int]


def _is_colored(colors: list[list[int]]) -> bool:
    return any(max(color) - min(color) > 60 for color in colors)


def _read_mark_string(function: Any, *arguments: Any) -> str:
    buffer, size = (ctypes.c_ushort * 1024)(), ctypes.c_ulong()
    function(*arguments, buffer, ctypes.c_ulong(ctypes.sizeof(buffer)), ctypes.byref(size))
    return bytes(buffer)[: size.value].decode("utf-16-le", "replace").rstrip("\0")


def _read_actual_text(mark: Any) -> str:
    buffer, size = ctypes.create_string_buffer(2048), ctypes.c_ulong()
    UNCHECKED.FPDFPageObjMark_GetParamBlobValue(mark, b"ActualText", buffer, ctypes.c_ulong(2048), ctypes.byref(size))
    data = buffer.raw[: size.value]
    return data.decode("utf-16" if data.startswith(b"\xfe\xff") else "latin-1", "replace").strip("\0")


class _ObjectWalker:
    def __init__(self, location: str, first_annotation: int | None) -> None:
        self.first_annotation = first_annotation
        self.location, self.graphics = location, VectorGraphics()
        self.order = self.object_count = self.segment_count = 0
        # Their segments are read last, so that a page over the limits is refused early.
        self.paths: list[tuple[int, Any, int, _Container]] = []
        self.matrix = (ctypes.c_float * 6)()
        self.point, self.point_outputs = allocate_outputs(ctypes.c_float, 2)
        self.draw_mode, self.draw_mode_outputs = allocate_outputs(ctypes.c_int, 2)
        self.color, self.color_outputs = allocate_outputs(ctypes.c_uint, 4)

    def _read_matrix(self, item: Any, parent: _Container) -> Matrix:
        UNCHECKED.FPDFPageObj_GetMatrix(item, self.matrix)
        return multiply_matrices(self.matrix[:], parent.matrix)  # type: ignore[arg-type]

    def _read_colors(self, item: Any, is_filled: bool, is_stroked: bool) -> list[list[int]]:
        """Return the RGB values with which `item` is painted. A pattern counts as black."""
        readers = [UNCHECKED.FPDFPageObj_GetFillColor] * is_filled + [UNCHECKED.FPDFPageObj_GetStrokeColor] * is_stroked
        colors = (self.color[:] if read(item, *self.color_outputs) else [0, 0, 0, 255] for read in readers)
        return [color[:3] for color in colors if color[3]]

    def _read_clip(self, item: Any, parent: _Container) -> Box:
        clip, box = UNCHECKED.FPDFPageObj_GetClipPath(item), parent.clip
        for path in range(UNCHECKED.FPDFClipPath_CountPaths(clip) if clip else 0):
            if 0 < (count := UNCHECKED.FPDFClipPath_CountPathSegments(clip, path)) < 40:
                points = []
                for index in range(count):
                    segment = UNCHECKED.FPDFClipPath_GetPathSegment(clip, path, index)
                    UNCHECKED.FPDFPathSegment_GetPoint(segment, *self.point_outputs)
                    points.append(self.point[:])
                box = intersect_boxes(box, transform_box(get_bounds(points), parent.matrix))
        return box

    def _read_outlines(self, item: Any, count: int, matrix: Matrix) -> list[_Outline]:
        get_segment, get_point = UNCHECKED.FPDFPath_GetPathSegment, UNCHECKED.FPDFPathSegment_GetPoint
        get_type, (x_output, y_output), point = UNCHECKED.FPDFPathSegment_GetType, self.point_outputs, self.point
        (a, b, c, d, e, f), outlines = matrix, list[_Outline]()
        for index in range(count):
            get_point(segment := get_segment(item, index), x_output, y_output)
            segment_type = _MOVE_TO if not index else get_type(segment) if count > 2 else None
            if segment_type == _MOVE_TO:
                outlines.append(outline := _Outline([], set()))
            elif segment_type == _BEZIER_TO:
                outline.curved.add(len(outline.points))
            x, y = point[0], point[1]
            outline.points.append((a * x + c * y + e, b * x + d * y + f))
        return outlines

    def _add_thin_shape(self, box: Box) -> bool:
        """Add `box` as a ruling line if it is thin. Return whether it was added."""
        width, height = box[2] - box[0], box[3] - box[1]
        if height <= _MAX_LINE_WIDTH and width >= 1.5 * height:
            self.graphics.horizontal.append(RulingLine((box[1] + box[3]) / 2, box[0], box[2]))
        elif width <= _MAX_LINE_WIDTH and height >= 1.5 * width:
            self.graphics.vertical.append(RulingLine((box[0] + box[2]) / 2, box[1], box[3]))
        else:
            return False
        return True

    def _add_edges(self, item: Any, outline: _Outline, is_symbol: bool) -> bool:
        """Add the straight edges of `outline`. Return whether all its edges are horizontal or vertical."""
        graphics, is_square = self.graphics, not outline.curved
        for index, ((x0, y0), (x1, y1)) in enumerate(pairwise(outline.points), 1):
            if index in outline.curved:
                continue
            width, height = abs(x1 - x0), abs(y1 - y0)
            if height <= min(0.02 * width, 1):
                is_level, line = True, RulingLine((y0 + y1) / 2, min(x0, x1), max(x0, x1))
            elif width <= min(0.02 * height, 1):
                is_level, line = False, RulingLine((x0 + x1) / 2, min(y0, y1), max(y0, y1))
            else:
                is_square = False
                if width + height > 12 and not is_symbol:
                    graphics.diagonals.append(((x0, y0), (x1, y1)))
                continue
            (graphics.horizontal if is_level else graphics.vertical).append(line)
            if width + height > _MAX_LETTER_SIZE and UNCHECKED.FPDFPageObj_GetDashCount(item) > 0:
                graphics.dashed.append((is_level, line))
        return is_square

    def add_path(self, order: int, item: Any, count: int, parent: _Container) -> None:
        graphics = self.graphics
        UNCHECKED.FPDFPath_GetDrawMode(item, *self.draw_mode_outputs)
        is_filled, is_stroked = self.draw_mode[:]
        outlines = self._read_outlines(item, count, self._read_matrix(item, parent))
        if parent.is_annotation and outlines and _is_colored(self._read_colors(item, is_filled > 0, is_stroked > 0)):
            graphics.markups.append(get_bounds(outlines[0].points))
        if count == 2 and is_stroked and not is_filled:
            (x0, y0), (x1, y1) = outlines[0].points
            if math.isfinite(x0 + y0 + x1 + y1) and not self._add_edges(item, outlines[0], False):
                box = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
                graphics.small_paths += [box] * (1.5 < max(box[2] - box[0], box[3] - box[1]) < _MAX_LETTER_SIZE)
            return
        for outline in outlines:
            points, box = outline.points, get_bounds(outline.points)
            if not math.isfinite(sum(box)) or len(points) < 2:
                continue
            longest = max(box[2] - box[0], box[3] - box[1])
            is_closed = len(points) > 3 and math.dist(points[0], points[-1]) < 0.1
            is_simple = len(points) < 14 and not outline.curved
            if is_filled and is_simple and self._add_thin_shape(box):
                continue
            is_square = is_stroked and self._add_edges(item, outline, is_closed and longest < 3 * _MAX_LETTER_SIZE)
            if is_filled and len(points) > 2 and longest > _MAX_LINE_WIDTH:
                # A shape inside another of the same path may be a hole in it, as in a frame.
                if is_simple and len(outlines) == 2 and boxes_intersect(*(get_bounds(o.points) for o in outlines)):
                    self._add_edges(item, outline, True)
                else:
                    graphics.covers.append(Cover(order, box, len(points) < 6 and is_simple, parent.is_annotation))
            if is_closed and is_simple and len(set(points)) == 3 and 6 < longest < 3 * _MAX_LETTER_SIZE:
                graphics.triangles.append(points)
            elif longest > _MAX_LETTER_SIZE and is_stroked and (len(outline.curved) > 15 or len(points) > 40):
                graphics.clouds.append(box)
            elif len(outline.curved) in (3, 6) and len(points) == len(outline.curved) + 1 and is_stroked:
                graphics.clouds.append(box)  # One of its arcs.
            elif 1.5 < longest < _MAX_LETTER_SIZE and not (is_square and (is_closed or len(points) == 2)):
                graphics.small_paths.append(box)

    def _read_layers(self, item: Any) -> tuple[str, ...]:
        """Return the names of the optional content groups of `item`, and move its ActualText to `actual_texts`.

        pdfium would report the ActualText in place of the printed glyphs, and without their positions.
        """
        layers = []
        for index in reversed(range(UNCHECKED.FPDFPageObj_CountMarks(item))):
            mark = UNCHECKED.FPDFPageObj_GetMark(item, ctypes.c_ulong(index))
            if UNCHECKED.FPDFPageObjMark_GetParamValueType(mark, b"ActualText"):
                self.graphics.actual_texts[item.value] = _read_actual_text(mark)
                UNCHECKED.FPDFPageObj_RemoveMark(item, mark)
            elif _read_mark_string(UNCHECKED.FPDFPageObjMark_GetName, mark) == "OC":
                name = _read_mark_string(UNCHECKED.FPDFPageObjMark_GetParamStringValue, mark, b"Name")
                layers.append(name or str(mark.value))
        return tuple(layers)

    def _add_text(self, item: Any, index: int, parent: _Container) -> None:
        mode = UNCHECKED.FPDFTextObj_GetTextRenderMode(item) % 4
        colors = self._read_colors(item, mode in (0, 2), mode in (1, 2))
        self.graphics.text_objects[item.value] = TextObject(
            *(item, parent, index, self.order, self._read_clip(item, parent), parent.layers + self._read_layers(item)),
            is_invisible=not colors,
            is_white=min(map(min, colors), default=0) > 246,
            is_annotation=parent.is_annotation,
            is_markup=parent.is_annotation and _is_colored(colors),
        )

    def walk(self, parent: _Container, count: int) -> None:
        """Visit the `count` objects of `parent`. Letter-sized paths are classified by their bounds."""
        handle, get_object, is_page = parent.handle, parent.get_object, not self.object_count
        self.object_count += count
        if self.object_count > limits.PAGE_OBJECTS:
            raise refuse(self.location, TOO_DENSE)
        get_type, read_bounds = UNCHECKED.FPDFPageObj_GetType, UNCHECKED.FPDFPageObj_GetBounds
        bounds, outputs = allocate_outputs(ctypes.c_float, 4)
        scale = max(math.hypot(*parent.matrix[:2]), math.hypot(*parent.matrix[2:4]))
        for index in range(count):
            self.order += 1
            if (object_type := get_type(item := get_object(handle, index))) == _PATH:
                read_bounds(item, *outputs)
                left, bottom, right, top = bounds[:]
                if (extent := scale * max(right - left, top - bottom)) < _MIN_PATH_SIZE:
                    continue
                point_count = UNCHECKED.FPDFPath_CountSegments(item)
                if extent < _MAX_LETTER_SIZE and point_count > _MAX_SIMPLE_POINTS:
                    self.graphics.small_paths.append(transform_box((left, bottom, right, top), parent.matrix))
                    continue
                self.paths.append((self.order, item, point_count, parent))
                self.segment_count += point_count
                if self.segment_count > limits.PAGE_SEGMENTS:
                    raise refuse(self.location, TOO_DENSE)
            elif object_type == _TEXT:
                self._add_text(item, index, parent)
            elif object_type == _IMAGE:
                box = transform_box((0, 0, 1, 1), self._read_matrix(item, parent))
                box = intersect_boxes(box, self._read_clip(item, parent))
                if get_area(box) > 0 and not self._add_thin_shape(box):
                    self.graphics.pictures.append((self.order, box))
                    self.graphics.covers.append(Cover(self.order, box, True, parent.is_annotation))
            elif object_type == _FORM:
                form = _Container(
                    *(item, UNCHECKED.FPDFFormObj_GetObject, self._read_matrix(item, parent)),
                    clip=self._read_clip(item, parent),
                    layers=(*parent.layers, item.value),
                    is_annotation=parent.is_annotation or (is_page and index == self.first_annotation),
                )
                self.walk(form, UNCHECKED.FPDFFormObj_CountObjects(item))


def read_preceding_paths(text_object: TextObject) -> Iterator[tuple[object, Box]]:
    """Yield the handle and the bounds of each path that directly precedes `text_object`, the nearest first."""
    parent, (bounds, outputs) = text_object.parent, allocate_outputs(ctypes.c_float, 4)
    for index in reversed(range(text_object.index)):
        if UNCHECKED.FPDFPageObj_GetType(item := parent.get_object(parent.handle, index)) != _PATH:
            return
        UNCHECKED.FPDFPageObj_GetBounds(item, *outputs)
        yield item, transform_box(tuple(bounds), parent.matrix)


def read_vector_graphics(page: Page, location: str, first_annotation: int | None = None) -> VectorGraphics:
    """Return what `page` draws. `first_annotation` is the index of the form that holds its merged annotations."""
    walker = _ObjectWalker(location, first_annotation)
    count = UNCHECKED.FPDFPage_CountObjects(page.handle)
    walker.walk(_Container(page.handle, UNCHECKED.FPDFPage_GetObject, page.display), count)
    for path in walker.paths:
        walker.add_path(*path)
    return walker.graphics
