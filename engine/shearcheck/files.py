"""Bounded reading, decoding and atomic writing of files."""

import codecs
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import tomli

from shearcheck import limits
from shearcheck.errors import InputError, refuse

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_LONG_DOTTED_KEY = re.compile(
    rf"""^[ \t\[]*(?:(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*\.[ \t]*){{{limits.NESTING}}}""", re.MULTILINE
)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise refuse(path, "This is not a file.")
        with path.open("rb") as file:
            if (size := os.fstat(file.fileno()).st_size) > limit:
                raise _too_large(path, limit)
            # read() takes memory for all that it is asked for, so the limit is asked only of a file that has grown.
            if len(data := file.read(size + 1)) > size:
                data += file.read(limit - size)
    except (OSError, ValueError) as error:
        raise refuse(path, f"The file cannot be read: {_cause(error)}.") from None
    return within_limit(data, path, limit)


def within_limit(data: bytes, name: object, limit: int = limits.FILE_BYTES) -> bytes:
    if len(data) > limit:
        raise _too_large(name, limit)
    return data


def _too_large(name: object, limit: int) -> InputError:
    return refuse(name, f"The file is larger than the limit of {limit // limits.MEGABYTE} MB.")


def decode(data: bytes, name: str) -> tuple[str, str]:
    """The text, with LF line ends, and the name of the encoding it was in."""
    encodings = [encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) * 4 > len(data[:200]):
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding
    raise refuse(name, "This is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")


def parse_toml(text: str, name: str) -> dict[str, Any]:
    too_deep = refuse(name, f"Tables or lists are nested more than {limits.NESTING} deep.")
    if _LONG_DOTTED_KEY.search(text):
        raise too_deep
    # Counted before parsing, which would take a gigabyte for a file of empty lists.
    if sum(map(text.count, "[{")) > limits.TOML_TABLES or sum(map(text.count, "=,")) > limits.TOML_VALUES:
        raise refuse(name, "The file holds far more tables or values than any project. Split it.")
    try:
        data = tomli.loads(text.replace("\u00a0", " "))
    except tomli.TOMLDecodeError as error:
        line = text.split("\n")[error.lineno - 1]
        raise refuse(f"{name}:{error.lineno}", f"Not valid TOML: {error.msg}.{_toml_hint(line)}") from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise refuse(name, "A number has too many digits.") from None
    if nested_too_deep(data):
        raise too_deep
    return data


def nested_too_deep(data: object) -> bool:
    level = [data]
    for _ in range(limits.NESTING):
        level = [
            child
            for item in level
            if isinstance(item, dict | list)
            for child in (item.values() if isinstance(item, dict) else item)
            if isinstance(child, dict | list)
        ]
    return bool(level)


def _toml_hint(line: str) -> str:
    if re.search("=\\s*\\[?\\s*[\u201c\u201d\u2018\u2019]", line):
        return ' Use straight quotes (") around a value, not curly ones.'
    if line.count('"') % 2:
        return ' Inside quotes, write inches as in or as \\": "8 ft 6 in".'
    if re.search(r"=\s*[^\s\"'\[{]", line):
        return ' Put text and quantities in quotes: "8 ft".'
    return ""


def encoded(data: str | bytes) -> Iterator[bytes]:
    """As UTF-8, a piece at a time, so that a large report is not held twice."""
    for start in range(0, len(data), limits.MEGABYTE):
        piece = data[start : start + limits.MEGABYTE]
        yield piece if isinstance(piece, bytes) else piece.encode(errors="replace")


def write_atomically(path: Path, data: str | bytes, inputs: Iterable[Path] = ()) -> None:
    """Replace the file whole or leave it as it was, and never replace an input."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".shearcheck-{os.urandom(6).hex()}.tmp")
    try:
        if target.exists():
            if any(source.exists() and target.samefile(source) for source in inputs):
                raise refuse(path, "This is an input file and will not be overwritten. Choose another name.")
            if not target.is_file():
                raise refuse(path, "This is not an ordinary file. Give the name of a file to write.")
        try:
            with scratch.open("xb") as file:
                file.writelines(encoded(data))
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        hint = " Close it if another program has it open." if isinstance(error, PermissionError) else ""
        raise refuse(path, f"The file cannot be written: {_cause(error)}.{hint}") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
