"""Whether the pages of a PDF are those that its record was made with."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from shearcheck.report.records.pdf import PageDigest, Pdf
from shearcheck.report.records.saved import Pages
from shearcheck.verification.noise import Noise
from shearcheck.verification.wording import joined


@dataclass
class PageCheck:
    """Pages count from 1: `lost` as the report was made, and the others as the file has them now."""

    # For each page as it was made, where it is in the file, from 0.
    places: dict[int, int] = field(default_factory=dict)
    marked: list[int] = field(default_factory=list)
    added: list[int] = field(default_factory=list)
    lost: list[int] = field(default_factory=list)
    # Why pages that agree with the record could not be held against its inputs.
    doubt: str = ""

    @property
    def caveat(self) -> str:
        return "PAGES NOT CONFIRMED" if self.doubt else "PAGES MARKED" if self.marked or self.added else ""

    def sentences(self) -> Iterator[str]:
        if self.lost:
            yield (
                f"{_pages(self.lost)} of the report as it was made cannot be found in place: "
                "retyped, replaced, removed, moved, or redrawn by another program."
            )
            return
        if self.marked:
            yield (
                f"{_pages(self.marked)} changed after the report was made, as by a stamp, a signature or a comment. "
                "The text as made is still there, but a mark can cover or contradict it, so look at what is shown."
            )
        if self.added:
            yield f"{_pages(self.added)} of this file did not come from the report."
        if self.doubt:
            yield f"It cannot be told whether the pages show what the inputs give: {self.doubt}."
        elif not self.caveat:
            yield "Every page is as it was made."


def _pages(numbers: Sequence[int]) -> str:
    spans = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    parts = [text for span in spans for text in ([f"{span[0]} to {span[-1]}"] if span[2:] else map(str, span))]
    return f"Page{'s' if numbers[1:] else ''} {joined(parts)}"


def check_pages(pdf: Pdf, digests: Sequence[PageDigest]) -> PageCheck:
    found, start, drawn = PageCheck(), 0, pdf.drawn
    for number, digest in enumerate(digests):
        rest = range(start, len(drawn))
        at = next((at for at in rest if drawn[at] == digest.drawn or pdf.holds_text(at, digest)), None)
        if at is None:
            found.lost.append(number + 1)
            continue
        found.places[number], start = at, at + 1
        if drawn[at] != digest.drawn:
            found.marked.append(at + 1)
    found.added = sorted({at + 1 for at in range(len(drawn))} - {at + 1 for at in found.places.values()})
    return found


def same_pages(found: PageCheck, pdf: Pdf, held: Pages, remade: Pdf, made: Pages, noise: Noise) -> bool:
    """False if the record vouches for pages that its inputs do not give, as when digests and seal are forged."""
    if held.digests == made.digests:
        return True
    if held.typst != made.typst:
        found.doubt = f"they were set by typst {held.typst}, and typst {made.typst} sets them differently"
        return True
    if len(held.digests) != len(made.digests):
        return False
    differing = [number for number in found.places if held.digests[number] != made.digests[number]]
    for number in differing:
        wanted, shown = remade.words(number), pdf.words(found.places[number])
        # A stamp's words come after the page's own.
        shown = shown[: len(wanted)] if found.places[number] + 1 in found.marked else shown
        if not noise.same_text(" ".join(shown), " ".join(wanted)):
            return False
    found.doubt = f"{_pages([number + 1 for number in differing]).lower()} came out with the same text, drawn otherwise"
    return True
