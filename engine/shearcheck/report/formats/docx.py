"""Write a letter as a Word document. Its parts are the templates in reports/docx."""

import io
import re
import zipfile
from functools import cache

import jinja2
from markupsafe import Markup, escape

from shearcheck.report.document import STATUS_MARKS, Document, runs
from shearcheck.report.formats.writers import template_source
from shearcheck.report.records.record import epoch

_PARTS = {
    "[Content_Types].xml": "content-types",
    "_rels/.rels": "package-links",
    "docProps/core.xml": "properties",
    "word/document.xml": "document",
    "word/_rels/document.xml.rels": "document-links",
    "word/styles.xml": "styles",
    "word/numbering.xml": "numbering",
    "word/settings.xml": "settings",
    "word/footer.xml": "footer",
}
# XML cannot hold these even escaped, and Word refuses a file that has one.
_FORBIDDEN = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def _xml(value: object) -> Markup:
    return value if isinstance(value, Markup) else escape(_FORBIDDEN.sub(" ", str(value)))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(template_source),
        autoescape=True,
        finalize=_xml,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["runs"] = runs
    environment.globals |= {"marks": STATUS_MARKS, "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}
    return environment


def write_docx(document: Document) -> bytes:
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as package:
        for name, template in _PARTS.items():
            text = _environment().get_template(f"docx/{template}.xml.j2").render(document=document, epoch=epoch())
            # Stored, undated and from no one system, so that any machine gives the same bytes.
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            package.writestr(member, '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + text)
    return saved.getvalue()
