"""Characters that the PDF's fonts lack. typst leaves them out without a word, so they are written by number."""

import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any

from shearcheck.errors import LostCharactersWarning
from shearcheck.report.document import Document, Paragraph, Text
from shearcheck.report.records.pdf import Pdf
from shearcheck.rulebook.notation import typst_string

# Private, unassigned and broken characters have no shape that a reader could rely on.
_SHAPELESS = ("Co", "Cn", "Cs")
_NAMED = 8


def _with_text(item: Any, change: Callable[[str], str]) -> Any:
    """A copy of blocks with each text changed. The record is a dict, and stays as it is."""
    if isinstance(item, str):
        return change(item)
    if isinstance(item, list | tuple):
        return getattr(item, "_make", type(item))(_with_text(part, change) for part in item)
    if is_dataclass(item) and not isinstance(item, type):
        return replace(item, **{field.name: _with_text(getattr(item, field.name), change) for field in fields(item)})
    return item


def _characters(document: Document) -> set[str]:
    found: set[str] = set()

    def gather(text: str) -> str:
        found.update("" if text.isascii() else text)
        return text

    _with_text(document, gather)
    return {char for char in found if not char.isascii()}


def _missing(characters: set[str], typeset: Callable[[str], bytes]) -> list[str]:
    """typst does not say what its fonts hold. So each is set on a page of its own, where glyph 0 means none."""
    missing = [char for char in characters if unicodedata.category(char) in _SHAPELESS]
    if tried := sorted(filter(str.isprintable, characters)):
        pages = Pdf(typeset("#pagebreak()".join(f"#{typst_string(char)};" for char in tried)), "pdf").digests()
        for char, page in zip(tried, pages, strict=True):
            if "0000" in (page.opening[at : at + 4] for at in range(0, len(page.opening), 4)):
                missing.append(char)
    return sorted(missing)


def _number(char: str) -> str:
    return f"[U+{ord(char):04X}]"


def spell_out_missing(document: Document, typeset: Callable[[str], bytes]) -> Document:
    """By number, so that two walls whose ids are both lost can still be told apart."""
    if not (missing := _missing(_characters(document), typeset)):
        return document
    numbers = {ord(char): _number(char) for char in missing}
    shown: Document = _with_text(document, lambda text: text.translate(numbers))
    remedy = "Each is printed as its Unicode number. The HTML report shows them as they were typed."
    named = ", ".join(f"{char * char.isprintable()} {_number(char)}".strip() for char in missing[:_NAMED])
    more = f" and {len(missing) - _NAMED:,} more" if missing[_NAMED:] else ""
    warnings.warn(f"The PDF's fonts lack {named}{more}. {remedy}", LostCharactersWarning, stacklevel=2)
    notice = Text(f"The fonts of this PDF lack some characters, such as {_number(missing[0])}. {remedy}", "strong")
    return replace(shown, blocks=[Paragraph(notice), *shown.blocks])
