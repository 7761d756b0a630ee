"""The record that is attached to a PDF, and the digests that tie it to the pages."""

import hashlib
import io
import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

from shearcheck.errors import InputError, refuse
from shearcheck.report.records.record import UNSEALED, seal

ATTACHMENT = "shearcheck-record.json"
# The typst source that makes a place for the record.
BLANK_ATTACHMENT = (
    f'\n#pdf.attach("{ATTACHMENT}", bytes("{{}}"), relationship: "source", '
    'mime-type: "application/json", description: "The record that shearcheck verify reads")\n'
)
_DIGITS, _OPENING = 32, 12
# How an object is stored or tagged, which a program may change without changing what is drawn.
_STORAGE = {"/Length", "/Length1", "/Filter", "/DecodeParms", "/Parent", "/ProcSet", "/StructParent", "/StructParents"}
_STRING_START = re.compile(rb"<<|<([0-9A-Fa-f\s]*)>|\(")
_STRING_SYNTAX = re.compile(rb"\\([0-7]{1,3}|\r\n|.)|[()]", re.DOTALL)
_ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", b"\r\n": b""}


class PageDigest(NamedTuple):
    """`drawn` is of all that the page shows. The rest finds the page's own text again among that of a stamp.

    Released reports hold these, so the way that they are worked out must never change.
    """

    drawn: str
    opening: str
    length: int
    text: str


def missing_extra() -> InputError:
    return refuse("pdf", 'PDF needs an extra package. In the project\'s folder, run: pip install ".[pdf]"')


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGITS]


def _glyphs(content: bytes) -> bytes:
    """The strings of a content stream, however they are written. pypdf's own text differs between its versions."""
    found, at = bytearray(), 0
    while start := _STRING_START.search(content, at):
        at, depth = start.end(), int(start[0] == b"(")
        if start[1]:
            digits = b"".join(start[1].split()).decode()
            found += bytes.fromhex(digits + "0" * (len(digits) % 2))
        while depth and (sign := _STRING_SYNTAX.search(content, at)):
            found += content[at : sign.start()]
            at = sign.end()
            if (escaped := sign[1]) is None:
                depth += 1 if sign[0] == b"(" else -1
                found += sign[0] if depth else b""
            else:
                found += bytes([int(escaped, 8) % 256]) if escaped[0] in b"01234567" else _ESCAPES.get(escaped, escaped)
    return bytes(found)


def _content(page: Any) -> bytes:
    streams = page["/Contents"] if "/Contents" in page else []  # pypdf's get() resolves no reference.
    return b"\n".join(s.get_object().get_data() for s in (streams if isinstance(streams, list) else [streams]))


def _child(parent: Any, key: str) -> Any:
    return (parent[key] or {}) if key in parent else {}


def _unlocked(data: bytes) -> bytes:
    """A PDF that is locked only against editing. pypdf could not open it without a cryptography package."""
    import pypdfium2  # type: ignore[import-untyped]

    with pypdfium2.PdfDocument(data) as document:
        if pypdfium2.raw.FPDF_GetSecurityHandlerRevision(document) < 0:
            return data
        document.save(plain := io.BytesIO(), flags=pypdfium2.raw.FPDF_REMOVE_SECURITY)
    return plain.getvalue()


class Pdf:
    """A PDF as its last update leaves it. Pages are counted from 0."""

    def __init__(self, data: bytes, name: str) -> None:
        import logging

        try:
            import pypdf
        except ImportError:
            raise missing_extra() from None
        # It would print a line for each flaw that it mends.
        logging.getLogger("pypdf").setLevel(logging.CRITICAL)
        self.name = name
        self._shared: dict[int, str] = {}
        self._texts: dict[int, list[bytes]] = {}
        with self._reading():
            self._reader = pypdf.PdfReader(io.BytesIO(_unlocked(data) if b"/Encrypt" in data else data))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except Exception:  # pypdf raises errors of every kind on a broken file.
            raise refuse(self.name, "This PDF cannot be read. It is damaged, or locked with a password.") from None

    def records(self) -> list[bytes]:
        with self._reading():
            attached = self._reader.attachments
            return list(dict.fromkeys(data for name in attached if name == ATTACHMENT for data in attached[name]))

    def reads_as_report(self) -> bool:
        with self._reading():
            last = range(len(self._reader.pages))[-2:]
        return any("shearcheck verify" in " ".join(self.words(number)) for number in last)

    def words(self, number: int) -> list[str]:
        with self._reading():
            return self._reader.pages[number].extract_text().split()

    @cached_property
    def drawn(self) -> list[str]:
        with self._reading():
            return [self._drawn(page) for page in self._reader.pages]

    def _drawn(self, page: Any) -> str:
        notes = (note.get_object() for note in _child(page, "/Annots"))
        # A signature that is not shown has no area.
        shown = [[n["/Subtype"], "/AP" in n, box] for n in notes if (box := n["/Rect"])[:2] != box[2:]]
        frame = [page.mediabox, page.cropbox, page.rotation, page.user_unit]
        return _hash(_content(page).strip() + self._plain([frame, shown, _child(page, "/Resources")]).encode())

    def _plain(self, item: Any) -> str:
        """An object with all that it refers to, such as a font's outlines, free of how the file stores it."""
        if hasattr(item, "idnum") and item.get_object() is not item:
            if item.idnum not in self._shared:
                self._shared[item.idnum] = "circle"
                self._shared[item.idnum] = self._plain(item.get_object())
            return self._shared[item.idnum]
        if isinstance(item, dict):
            entries = [f"{key} {self._plain(value)}" for key, value in sorted(item.items()) if key not in _STORAGE]
            # No image is decoded, which could need other packages. Reports have none, so it is a stamp's.
            has_data = hasattr(item, "get_data") and item.get("/Subtype") != "/Image"
            return _hash(" ".join(entries).encode() + (item.get_data() if has_data else b""))  # type: ignore[attr-defined]
        if isinstance(item, list):
            return f"[{' '.join(map(self._plain, item))}]"
        if isinstance(item, int | float):
            return f"{float(item):.3f}"
        if hasattr(item, "original_bytes"):
            return str(item.original_bytes.hex())
        return str(item) if isinstance(item, str) else str(getattr(item, "value", None))

    def digests(self) -> list[PageDigest]:
        with self._reading():
            texts = [_glyphs(_content(page)) for page in self._reader.pages]
        return [
            PageDigest(drawn, text[:_OPENING].hex(), len(text), _hash(text))
            for drawn, text in zip(self.drawn, texts, strict=True)
        ]

    def update_of_attachment(self, content: bytes, data: bytes) -> bytes:
        """What to append to this file's `data`, so that its one attachment holds the content."""
        trailer: Any = self._reader.trailer
        _, attached = trailer["/Root"]["/Names"]["/EmbeddedFiles"]["/Names"]
        number, packed = attached.get_object()["/EF"].raw_get("/F").idnum, zlib.compress(content)
        about = b"/Type/EmbeddedFile/Subtype/application#2Fjson/Params<</Size %d>>" % len(content)
        stream = b"\n%d 0 obj\n<<%s/Filter/FlateDecode/Length %d>>\nstream\n" % (number, about, len(packed))
        stream += packed + b"\nendstream\nendobj\n"
        kept = io.BytesIO()
        for key in (key for key in ("/Size", "/Root", "/Info", "/ID") if key in trailer):
            kept.write(f"{key} ".encode())
            trailer.raw_get(key).write_to_stream(kept)
        table = b"xref\n0 1\n0000000000 65535 f\r\n%d 1\n%010d 00000 n\r\n" % (number, len(data) + 1)
        earlier = int(data.rpartition(b"startxref")[2].split()[0])
        end = b"trailer\n<<%s/Prev %d>>\nstartxref\n%d\n%%%%EOF\n" % (kept.getvalue(), earlier, len(data) + len(stream))
        return stream + table + end

    def holds_text(self, number: int, digest: PageDigest) -> bool:
        """Whether the page still has all of that text, in order and in one piece."""
        with self._reading():
            if number not in self._texts:
                page = self._reader.pages[number]
                # Some programs stamp a page by making a form of it.
                forms = (form.get_object() for form in _child(_child(page, "/Resources"), "/XObject").values())
                streams = [_content(page), *(form.get_data() for form in forms if form.get("/Subtype") == "/Form")]
                self._texts[number] = list(map(_glyphs, streams))
            opening = re.compile(b"(?=%s)" % re.escape(bytes.fromhex(digest.opening)))
        return any(
            _hash(text[found.start() : found.start() + digest.length]) == digest.text
            for text in self._texts[number]
            for found in opening.finditer(text)
        )


def with_record(made: bytes, record: dict[str, Any]) -> bytes:
    """Put the record, sealed with the digests of the pages, in the place of the `BLANK_ATTACHMENT`.

    It is appended as an update, which spares setting the pages again, or loading them all in order to write them out.
    """
    from importlib.metadata import version

    pdf = Pdf(made, "pdf")
    pages = {"typst": version("typst"), "digests": pdf.digests()}
    text = seal([json.dumps(record | {"pages": pages, "seal": UNSEALED}, separators=(",", ":"))])
    return made + pdf.update_of_attachment(text.encode(), made)
