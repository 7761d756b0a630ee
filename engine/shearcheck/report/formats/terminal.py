"""A document as plain text for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from shearcheck.report import document as blocks
from shearcheck.report.document import Content, runs

WIDTH = 110


def _plain(content: Content) -> str:
    """An aside starts a line of its own."""
    return "".join(f"\n{run.text}" if run.style in ("small", "line") else run.text for run in runs(content)).strip()


def _wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> list[str]:
    lines: list[str] = []
    for paragraph in text.split("\n"):
        indent = rest if lines else first
        lines += textwrap.wrap(paragraph, width, initial_indent=indent, subsequent_indent=rest, break_on_hyphens=False)
    return lines


def _table(head: Sequence[str], rows: Sequence[Sequence[Content]]) -> Iterator[str]:
    cells = [list(head), *([_plain(cell) for cell in row] for row in rows)]
    widths = [max(1, *map(len, "\n".join(column).split("\n"))) for column in zip(*cells, strict=True)]
    while sum(widths) + 2 * len(widths) > WIDTH + 2 and max(widths) > 12:
        widths[widths.index(max(widths))] -= 1
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        wrapped = [_wrap(cell, width=width) for cell, width in zip(row, widths, strict=True)]
        for line in zip_longest(*wrapped, fillvalue=""):
            yield "  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip()


def _block(block: blocks.Block) -> Iterator[str]:
    match block:
        case blocks.Heading(text, level, _, status):
            title = f"{text}: {status.upper()}" if status else text
            yield from [title, "=" * min(len(title), WIDTH)] if level == 2 else [title]
        case blocks.Paragraph(content):
            yield from _wrap(_plain(content))
        case blocks.Verdict(status, text):
            yield from _wrap(f"{status.upper()}: {text}")
        case blocks.Bullets(entries):
            for entry in entries:
                yield from _wrap(_plain(entry), "- ", "  ")
        case blocks.Item(number, title, paragraphs):
            yield from _wrap(_plain(title), f"{number}.".ljust(5), " " * 5)
            for paragraph in paragraphs:
                yield from _wrap(_plain(paragraph), " " * 5, " " * 5)
        case blocks.Facts(pairs):
            for name, value in pairs:
                yield from _wrap(f"{_plain(name)}: {_plain(value)}", "  ", "      ")
        case blocks.Table(head, rows):
            yield from _table(head, rows)


def write_text(document: blocks.Document) -> str:
    parts = ["\n".join(filter(None, (document.title, document.subtitle)))]
    parts += ("\n".join(_block(block)) for block in document.blocks)
    return "\n\n".join(filter(None, parts)) + "\n"
