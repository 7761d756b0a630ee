"""What a person sees on a page: its phrases and ruling lines, and all else that is drawn."""

from dataclasses import dataclass, field
from itertools import chain

from shearcheck.readers.pdf.annotations import Annotation, merge_annotations, read_annotations, select_unread
from shearcheck.readers.pdf.geometry import contains_point, get_center
from shearcheck.readers.pdf.glyphs import Glyph, WordOrigin, read_glyphs
from shearcheck.readers.pdf.page_source import find_defects
from shearcheck.readers.pdf.pdfium import Page, load_pdfium
from shearcheck.readers.pdf.phrases import Phrase, build_phrases
from shearcheck.readers.pdf.raster import Raster
from shearcheck.readers.pdf.ruling_lines import Ruling, build_ruling
from shearcheck.readers.pdf.searchable_text import fit_outlined_text, read_shx_comments, remove_letter_strokes
from shearcheck.readers.pdf.vector_graphics import VectorGraphics, read_vector_graphics
from shearcheck.readers.pdf.visibility import split_hidden


@dataclass
class PageContent:
    """`phrases` are the visible text, of any origin. Each of the `hidden` phrases comes with why it is not seen.

    `annotations` are those whose meaning is not in `phrases` or `graphics`.
    `defects` describe damage to the page, which may have lost some of its content.
    """

    size: tuple[float, float]
    phrases: list[Phrase]
    ruling: Ruling
    graphics: VectorGraphics
    raster: Raster
    annotations: list[Annotation]
    hidden: list[tuple[Phrase, str]]
    defects: list[str] = field(default_factory=list)


def load_page_content(page: Page, location: str) -> PageContent:
    """Read all that `page` draws. `location` names the page in the InputError for one that is over the limits."""
    page_box, annotations = (0, 0, *page.size), read_annotations(page)
    with merge_annotations(page, location, annotations) as merged_page:
        graphics = read_vector_graphics(merged_page, location, load_pdfium().FPDFPage_CountObjects(page.handle))

        def load_glyphs() -> list[Glyph]:
            glyphs = fit_outlined_text(read_glyphs(merged_page, location, graphics.actual_texts), graphics)
            return [glyph for glyph in glyphs if contains_point(page_box, get_center(glyph.ink))]

        raster = Raster(merged_page)
        glyphs, hidden_glyphs = split_hidden(merged_page, load_glyphs, graphics, raster)
    text_boxes = [
        glyph.ink for glyph in chain(glyphs, *hidden_glyphs.values()) if glyph.origin is WordOrigin.ANNOTATION
    ]
    unread = list(select_unread([a for a in annotations if not a.is_shx], text_boxes, graphics.markups))
    if comments := [annotation for annotation in annotations if annotation.is_shx]:
        comment_glyphs, unread_comments = read_shx_comments(comments, graphics, raster, glyphs)
        glyphs, unread = glyphs + comment_glyphs, unread + unread_comments
    remove_letter_strokes(graphics, glyphs)
    hidden = [(phrase, reason) for reason, group in hidden_glyphs.items() for phrase in build_phrases(group)]
    ruling = build_ruling(graphics, raster)
    phrases = build_phrases(glyphs, ruling, graphics.triangles)
    return PageContent(page.size, phrases, ruling, graphics, raster, unread, hidden, find_defects(page))
