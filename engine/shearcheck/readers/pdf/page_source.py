"""Inspect the PDF objects for what pdfium does not report: damage, glyph names and annotation layers."""

import ctypes
import re
import zlib
from collections import defaultdict
from contextlib import suppress
from typing import Any
from weakref import WeakKeyDictionary

from shearcheck import limits
from shearcheck.readers.pdf.pdfium import Document, Page, load_pdfium

_OBJECT = re.compile(rb"\n(\d+) 0 obj\r\n(.*?)(?:(?<=>>)(stream)\r\n|\r\nendobj)", re.DOTALL)
_REFERENCE = re.compile(rb"(\d+) 0 R")
_LENGTH = re.compile(rb"/Length (\d+)")
# A content stream or a form XObject. Images, fonts and color profiles are not decompressed.
_FLATE_CONTENT = re.compile(
    rb"(?!.*/(?:Subtype/(?!Form)|Length1 |N \d)).*/Filter\[?/FlateDecode(?!/\w+Decode)", re.DOTALL
)
_ANNOTATION_LAYERS = WeakKeyDictionary[Document, dict[tuple[int, ...], set[bool]]]()


def _export_objects(document: Any) -> dict[bytes, tuple[bytes, bytes]]:
    """Return `(dictionary, stream data)` by object number for `document`, decrypted and normalized."""
    raw, chunks = load_pdfium(), list[bytes]()

    def write_block(_writer: object, data: int, size: int) -> int:
        chunks.append(ctypes.string_at(data, size))
        return 1

    writer = raw.FPDF_FILEWRITE(version=1)
    writer.WriteBlock = type(writer.WriteBlock)(write_block)
    raw.FPDF_SaveAsCopy(document, writer, raw.FPDF_REMOVE_SECURITY)
    data, objects, offset = b"".join(chunks), {}, 0
    while match := _OBJECT.search(data, offset):
        length = _LENGTH.search(match[2]) if match[3] else None
        offset = match.end() + (int(length[1]) if length else 0)
        objects[match[1]] = match[2], data[match.end() : offset]
    return objects


def _export_page_objects(page: Page) -> dict[bytes, tuple[bytes, bytes]]:
    raw = load_pdfium()
    copy = raw.FPDF_CreateNewDocument()
    try:
        raw.FPDF_ImportPagesByIndex(copy, page.document, ctypes.c_int(page.page_index), 1, 0)
        return _export_objects(copy)
    finally:
        raw.FPDF_CloseDocument(copy)


def _is_intact(stream: bytes) -> bool:
    """Return whether the zlib `stream` decompresses to its end. Some writers omit the checksum."""
    inflater, checksum, remainder = zlib.decompressobj(-zlib.MAX_WBITS), 1, stream[2:]
    with suppress(zlib.error):
        while not inflater.eof and (block := inflater.decompress(remainder, 16 * limits.MEGABYTE)):
            checksum, remainder = zlib.adler32(block, checksum), inflater.unconsumed_tail
    trailer = inflater.unused_data[:4]
    return inflater.eof and (len(trailer) < 4 or trailer == checksum.to_bytes(4))


def find_defects(page: Page) -> list[str]:
    """Return a description of each kind of damage to `page`. pdfium omits damaged content with no error."""
    objects, defects = _export_page_objects(page).values(), []
    if any(stream and _FLATE_CONTENT.match(head) and not _is_intact(stream) for head, stream in objects):
        defects.append("Part of this page's content is corrupt, and is not displayed.")
    has_contents = any(re.search(rb"/Contents ?[\[\d]", head) for head, _ in objects)
    if not (has_contents or load_pdfium().FPDF_DocumentHasValidCrossReferenceTable(page.document)):
        defects.append("This page's content is missing from the file.")
    return defects


def read_type3_glyph_names(page: Page) -> dict[int, str]:
    """Return the glyph name of each character code on which the page's Type 3 fonts with no Unicode map agree."""
    objects, names = _export_page_objects(page), defaultdict[int, set[bytes]](set)
    for font, _ in objects.values():
        if b"/Subtype/Type3" in font and b"/ToUnicode" not in font:
            reference = re.search(rb"/Encoding (\d+) 0 R", font)
            encoding, code = objects.get(reference[1], (b"",))[0] if reference else font, 0
            differences = encoding.partition(b"/Differences")[2].partition(b"]")[0]
            for name, number in re.findall(rb"/([^\s/]+)|(\d{1,3})", differences):
                if name:
                    names[code].add(name)
                code = int(number) if number else code + 1
    return {code: candidates.pop().decode("latin-1") for code, candidates in names.items() if len(candidates) == 1}


def get_layer_states(document: Document, rect: tuple[float, ...]) -> set[bool]:
    """Return whether the layer is on, for the annotations of `document` that have a layer and the Rect `rect`."""
    if document not in _ANNOTATION_LAYERS:
        heads = {number: head for number, (head, _) in _export_objects(document).items()}
        states = _ANNOTATION_LAYERS[document] = defaultdict(set)
        # The default configuration, /D, is written after the alternative ones, /Configs.
        off_lists = [refs for head in heads.values() for refs in re.findall(rb"/OFF ?(\[.*?\]|\d+ 0 R)", head)[-1:]]

        def resolve(references: bytes) -> set[bytes]:
            numbers = _REFERENCE.findall(references)
            return {*numbers, *(inner for number in numbers for inner in _REFERENCE.findall(heads.get(number, b"")))}

        layers_off = [{n for n in resolve(refs) if b"/Type/OCG" in heads.get(n, b"")} for refs in off_lists] or [set()]
        for head in heads.values():
            for layer, corners in re.findall(rb"/OC ?(\d+ 0 R|<<.*?>>).*?/Rect\[([-\d. ]+)\]", head, re.DOTALL):
                key = tuple(sorted(round(float(value)) for value in re.findall(rb"-?\d*\.?\d+", corners)))
                states[key] |= {not resolve(layer) & layers for layers in layers_off}
    return _ANNOTATION_LAYERS[document].get(tuple(sorted(map(round, rect))), set())
