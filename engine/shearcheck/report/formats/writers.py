"""Write a document as HTML, Markdown, PDF or terminal text."""

import json
import re
from functools import cache
from html import escape
from importlib import resources
from typing import Any

from markupsafe import Markup

from shearcheck.progress import doing
from shearcheck.report.document import STATUS_MARKS, Content, Document, Heading, Table, Text, runs
from shearcheck.report.records.record import FORMAT, UNSEALED, epoch, seal
from shearcheck.rulebook.notation import HTML, PLAIN, TYPST, Plain, typst_string

NOTATIONS: dict[str, Plain] = {"html": HTML, "pdf": TYPST, "md": PLAIN, "text": PLAIN}
_HTML_TAGS = {"strong": "b", "small": "small", "code": "code", "line": "div"}
# typst keeps all that it worked out until this many more documents are set, so blank ones follow a long one.
_TYPST_MEMORY, _LONG_SOURCE = 11, 300_000
_MARKDOWN_SYNTAX = re.compile(r"[\\`*\[\]<>|&#~$]|(?<![^\W_])_|_(?![^\W_])|^[-+=:]|(?<=\w):(?=//)|(?<=www)\.|@")


def template_source(name: str) -> str:
    return resources.files("shearcheck.reports").joinpath(name).read_text(encoding="utf-8")


def markdown(text: object) -> str:
    escaped = _MARKDOWN_SYNTAX.sub(lambda found: f"\\{found[0]}", " ".join(str(text).splitlines()))
    return re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", escaped)


@cache
def _html_badge(status: str) -> Markup:
    return Markup('<span class="badge {}">{} {}</span>').format(status, STATUS_MARKS[status], status.upper())


def _html_run(run: Text) -> str:
    if run.style in STATUS_MARKS:
        return _html_badge(run.style)
    text = HTML.symbol(run.text) if run.style == "symbol" else escape(run.text)
    if run.link:
        text = f'<a href="{escape(run.link)}">{text}</a>'
    if run.style == "soft":
        return f'<span class="soft">{text}</span>'
    tag = _HTML_TAGS.get(run.style)
    return f"<{tag}>{text}</{tag}>" if tag else text


def _html_inline(content: Content) -> Markup:
    return Markup("".join(map(_html_run, runs(content))))


@cache
def _template(name: str) -> Any:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(template_source),
        autoescape=".html" in name,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,
    )
    environment.filters |= {
        "md": markdown,
        "s": typst_string,
        "runs": runs,
        "inline": _html_inline,
        "badge": _html_badge,
    }
    environment.globals |= {"marks": STATUS_MARKS}
    return environment.get_template(name)


def write_html_body(document: Document) -> str:
    return str(_template("blocks.html.j2").render(document=document))


def write_html(document: Document) -> str:
    # With < escaped, no text of a user's can close the script element.
    record = json.dumps(document.record | {"seal": UNSEALED}, separators=(",", ":")).replace("<", "\\u003c")
    page = _template("page.html.j2").render(
        document=document,
        body=write_html_body(document),
        style=template_source("report.css"),
        record=record if document.record else "",
    )
    return seal([page]) if document.record else str(page)


def write_markdown(document: Document) -> str:
    return str(_template("document.md.j2").render(document=document))


def write_pdf(document: Document) -> bytes:
    from tempfile import TemporaryDirectory

    from shearcheck.report.formats.missing_glyphs import spell_out_missing
    from shearcheck.report.records import pdf

    try:
        import typst
    except ImportError:
        raise pdf.missing_extra() from None

    def typeset(source: str) -> bytes:
        # Only typst's own fonts are used, so that the same inputs give the same bytes on any machine.
        with TemporaryDirectory() as empty:
            options: dict[str, Any] = {"root": empty, "ignore_system_fonts": True}
            return bytes(typst.compile(source.encode(), **options))

    source = _template("document.typ.j2").render(document=spell_out_missing(document, typeset), epoch=epoch())
    with doing("Setting the pages"):
        made = typeset(source + pdf.BLANK_ATTACHMENT if document.record else source)
        for _ in range(_TYPST_MEMORY if len(source) > _LONG_SOURCE else 0):
            typeset("")
        return pdf.with_record(made, document.record) if document.record else made


def write_tables(document: Document) -> str:
    """The tables of a reference page as JSON, each under the heading that it follows."""
    heading, tables = "", []
    for block in document.blocks:
        if isinstance(block, Heading):
            heading = block.text
        elif isinstance(block, Table):
            cells = ([" ".join(run.text for run in runs(cell)) for cell in row] for row in block.rows)
            tables.append({"heading": heading, "rows": [dict(zip(block.head, row, strict=True)) for row in cells]})
    return json.dumps({"format": FORMAT, "title": document.title, "tables": tables}) + "\n"


def write(document: Document, form: str) -> str | bytes:
    if form == "json":
        return write_tables(document)
    if form == "text":
        from shearcheck.report.formats.terminal import write_text

        return write_text(document)
    return (
        write_pdf(document) if form == "pdf" else write_html(document) if form == "html" else write_markdown(document)
    )
