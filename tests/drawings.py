"""Write small PDF drawing sets. Coordinates are in points from the top left of the page as it is displayed."""

import math

from shearcheck.readers.pdf.document import read_drawing

HEADINGS = ["MARK", "SHEATHING", "EDGE NAILING", "FIELD NAILING", "ALLOWABLE SHEAR (PLF)"]
TYPES = [
    HEADINGS,
    ["SW1", '15/32" OSB', '8d @ 6" O.C.', '8d @ 12" O.C.', "260"],
    ["SW2", '15/32" OSB', '8d @ 4" O.C.', '8d @ 12" O.C.', "350"],
    ["SW3", '15/32" PLYWOOD', '10d @ 6" O.C.', '10d @ 12" O.C.', "310"],
]
TITLE = "SHEAR WALL SCHEDULE"
NOTES = ["NOTES:", '1. STUDS ARE DOUGLAS FIR-LARCH AT 16" O.C.', "2. BLOCK ALL PANEL EDGES."]
# Every character of Courier is this part of its size wide.
ADVANCE = 0.6


def _encode_string(text):
    return "<" + text.encode("cp1252").hex() + ">"


class Table:
    """The geometry of a drawn table: `xs` and `ys` are the coordinates of its ruling lines."""

    def __init__(self, xs, ys):
        self.xs, self.ys = xs, ys
        self.box = self.left, self.top, self.right, self.bottom = xs[0], ys[0], xs[-1], ys[-1]

    def cell(self, row, column):
        return self.xs[column], self.ys[row], self.xs[column + 1], self.ys[row + 1]

    def start(self, row, column):
        """Return the origin of the first text line of a cell."""
        return self.xs[column] + 6, self.ys[row] + 13


class Page:
    """`rotate` and `origin` change how the page is stored but not how it looks."""

    def __init__(self, number="S-501", size=(1224, 792), rotate=0, origin=(0, 0), in_form=False):
        self.size, self.rotate, self.origin, self.in_form = size, rotate, origin, in_form
        self.parts, self.annotations = [], []
        if number:
            self.rect((20, 20, size[0] - 20, size[1] - 20))
            self.text(size[0] - 130, size[1] - 40, number, 24)

    def raw(self, operators):
        self.parts.append(operators)

    def text(self, x, y, text, size=8, angle=0, state="", font="F"):
        """`angle` is anticlockwise. `state` is any operators, such as `1 g` for white."""
        cos, sin = size * math.cos(math.radians(angle)), size * math.sin(math.radians(angle))
        matrix = f"{cos:f} {-sin:f} {-sin:f} {-cos:f} {x:f} {y:f}"
        self.raw(f"q BT /{font} 1 Tf {state} {matrix} Tm {_encode_string(text)} Tj ET Q")

    def lines(self, x, y, texts, size=8):
        for index, text in enumerate(texts):
            self.text(x, y + 1.4 * size * index, text, size)

    def line(self, *points, close=False):
        path = " ".join(f"{x:f} {y:f} {'l' if index else 'm'}" for index, (x, y) in enumerate(points))
        self.raw(f"{path} {'s' if close else 'S'}")

    def rect(self, box, grey=None):
        shape = f"{box[0]:f} {box[1]:f} {box[2] - box[0]:f} {box[3] - box[1]:f} re"
        self.raw(f"{shape} S" if grey is None else f"q {grey} g {shape} f Q")

    def polygon(self, x, y, radius, sides, turn=0):
        angles = (math.radians(turn + 360 * index / sides) for index in range(sides))
        self.line(*((x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles), close=True)

    def cloud(self, box):
        left, top, right, bottom = box
        xs = [left + (right - left) * index / 6 for index in range(7)]
        upper = " ".join(f"{x - 8} {top - 5} {x - 2} {top - 5} {x} {top} c" for x in xs[1:])
        lower = " ".join(f"{x + 8} {bottom + 5} {x + 2} {bottom + 5} {x} {bottom} c" for x in xs[::-1])
        self.raw(f"{left} {top} m {upper} {lower} s")

    def picture(self, box):
        left, top, right, bottom = box
        self.raw(f"q {right - left} 0 0 {bottom - top} {left} {top} cm /Picture Do Q")

    def strokes(self, x, y, count):
        """Draw `count` letter-sized strokes, as for an SHX font."""
        for left in range(int(x), int(x) + 6 * count, 6):
            self.line((left, y), (left + 2, y - 6), (left + 4, y))

    def annotate(self, kind, box, text="", author="", entries=""):
        """Add an annotation. Return a Page on which to draw its appearance, in the coordinates of this page.

        `entries` are added to its dictionary, with `{layer}` replaced by a layer that is off.
        """
        appearance = Page("", self.size, self.rotate, self.origin)
        self.annotations.append((kind, box, text, author, entries, appearance))
        return appearance

    def table(self, rows, x=60, y=80, *, rules="grid", widths=None, write=None, rule=None):
        """`rules` has any of grid, level, inner, head and plumb. `write` and `rule` draw in another way."""
        write, rule = write or self.text, rule or self.line
        longest = [max(len(line) for text in column for line in text.split("\n")) for column in zip(*rows, strict=True)]
        xs, ys = [x], [y]
        for width in widths or [8 * ADVANCE * count + 16 for count in longest]:
            xs.append(xs[-1] + width)
        for row in rows:
            ys.append(ys[-1] + 20 + 10 * max(text.count("\n") for text in row))
        table = Table(xs, ys)
        for top in ys if {"grid", "level"} & {*rules.split()} else [*ys[:2], ys[-1]] if "head" in rules else []:
            rule((xs[0], top), (xs[-1], top))
        for left in xs if {"grid", "plumb"} & {*rules.split()} else xs[1:-1] if "inner" in rules else []:
            rule((left, ys[0]), (left, ys[-1]))
        for i, row in enumerate(rows):
            for j, text in enumerate(row):
                for k, line in enumerate(filter(None, text.split("\n"))):
                    write(table.start(i, j)[0], table.start(i, j)[1] + 10 * k, line)
        return table

    def schedule(self, rows=TYPES, x=60, y=80, title=TITLE, notes=NOTES, **options):
        """Draw a table with `title` above it and `notes` below it. Return the Table."""
        if title:
            self.text(x, y - 8, title, 12)
        table = self.table(rows, x, y, **options)
        self.lines(x, table.bottom + 16, notes)
        return table

    def _get_matrix(self):
        (width, height), (x, y) = self.size, self.origin
        return {
            0: (1, 0, 0, -1, x, y + height),
            90: (0, 1, 1, 0, x, y),
            180: (-1, 0, 0, 1, x + width, y),
            270: (0, -1, -1, 0, x + height, y + width),
        }[self.rotate]

    def format_rectangle(self, box):
        a, b, c, d, e, f = self._get_matrix()
        xs, ys = zip(*((a * x + c * y + e, b * x + d * y + f) for x, y in (box[:2], box[2:])), strict=True)
        return f"[{min(xs)} {min(ys)} {max(xs)} {max(ys)}]"


def pdf(*pages, add_fonts=lambda add: ""):
    """Return a PDF of `pages`. `add_fonts` takes the function that adds an object, and returns more font resources."""
    objects = ["", ""]

    def add(body, stream=None):
        objects.append(body if stream is None else f"<< {body} /Length {len(stream)} >>\nstream\n{stream}\nendstream")
        return f"{len(objects)} 0 R"

    font = "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding {} >>"
    fonts = f"/F {add(font.format('/WinAnsiEncoding'))} {add_fonts(add)}"
    # In the font Odd, the letter A is a shape that has no name.
    shape = add("", "600 0 0 0 500 700 d1 0 0 500 700 re f")
    odd = (
        "<< /Type /Font /Subtype /Type3 /FontBBox [0 0 600 700] /FontMatrix [.001 0 0 .001 0 0] /FirstChar 65 "
        f"/LastChar 65 /Widths [600] /CharProcs << /zz {shape} >> /Encoding << /Differences [65 /zz] >> >>"
    )
    image = "/Subtype /Image /Width 2 /Height 2 /ColorSpace /DeviceGray /BitsPerComponent 8 /Filter /ASCIIHexDecode"
    picture, layer = add(image, "e0f0f0e0>"), add("<< /Type /OCG /Name (Old) >>")
    shared = f"/Font << {fonts} /Odd {add(odd)} >> /Properties << /Off {layer} >> /XObject << /Picture {picture}"

    def add_annotation(page, kind, box, text, author, entries, appearance):
        entries = entries.replace("{layer}", layer)
        if appearance.parts:
            form = f"/Subtype /Form /BBox {page.format_rectangle(box)} /Resources << {shared} >> >>"
            content = "\n".join([f"{' '.join(map(str, page._get_matrix()))} cm 0.5 w", *appearance.parts])
            entries += f" /AP << /N {add(form, content)} >>"
        strings = f"/Contents {_encode_string(text)} /T {_encode_string(author)}"
        return add(f"<< /Subtype /{kind} /Rect {page.format_rectangle(box)} {strings} {entries} >>")

    kids = []
    for page in pages:
        content, form, whole = "\n".join(["0.5 w", *page.parts]), "", (0, 0, *page.size)
        if page.in_form:
            entries = f"/Subtype /Form /BBox [0 0 9000 9000] /Matrix [2 0 0 2 0 0] /Resources << {shared} >> >>"
            content, form = "0.5 0 0 0.5 0 0 cm /Form Do", f"/Form {add(entries, content)}"
        contents = add("", f"{' '.join(map(str, page._get_matrix()))} cm\n{content}")
        annotations = " ".join(add_annotation(page, *annotation) for annotation in page.annotations)
        media = page.format_rectangle((-50, -30, page.size[0] + 10, page.size[1] + 70) if any(page.origin) else whole)
        kids.append(
            add(
                f"<< /Type /Page /Parent 2 0 R /MediaBox {media} /CropBox {page.format_rectangle(whole)} "
                f"/Rotate {page.rotate} "
                f"/Resources << {shared} {form} >> >> /Contents {contents} /Annots [{annotations}] >>"
            )
        )
    objects[0] = f"<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [{layer}] /D << /OFF [{layer}] >> >> >>"
    objects[1] = f"<< /Type /Pages /Kids [{' '.join(kids)}] /Count {len(kids)} >>"
    out, index = "%PDF-1.7\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(out):010} 00000 n \n"
        out += f"{number} 0 obj\n{body}\nendobj\n"
    return f"{out}{index}trailer\n<< /Size {len(objects) + 1} /Root 1 0 R >>\nstartxref\n{len(out)}\n%%EOF\n".encode()


def sheets(*pages):
    return [sheet for sheet in read_drawing("plans.pdf", pdf(*pages)) if sheet.rows]


def texts(sheet):
    """Return the non-empty rows of `sheet`, with a one-cell row as a string."""
    rows = ([" ".join(cell.text.split()) for cell in row] for row in sheet.rows)
    return [row if len(row) > 1 else row[0] for row in rows if any(row)]


def changed(row, column, text, rows=TYPES):
    return [[text if (i, j) == (row, column) else old for j, old in enumerate(line)] for i, line in enumerate(rows)]
