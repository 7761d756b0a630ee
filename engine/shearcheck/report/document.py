"""A document as a list of blocks. One template for each format writes any document."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

DISCLAIMER = (
    "The figures in the rule sets were compiled by a model, their statuses are model-labelled, "
    "and no licensed engineer has checked them."
)
# Status is never shown by colour alone.
STATUS_MARKS = {"pass": "✓", "fail": "✗", "open": "?", "waived": "!", "note": "i"}


_PAGE_CHARACTERS = 135


class Line(NamedTuple):
    """`symbol`, `formula`, `numbers` and `result` are in the writer's notation; the rest is plain text."""

    id: str
    title: str
    part: str
    symbol: str
    formula: str
    numbers: str
    result: str
    value: Any
    unit: str
    clause: str = ""
    unverified: bool = False
    remark: str = ""


class Text(NamedTuple):
    """A run of text in a table cell or paragraph. `style` is strong, small, soft, code, symbol, line or a status."""

    text: str
    style: str = ""
    link: str = ""


Content = str | Text | Sequence[str | Text]
Rows = list[Sequence[Content]]


def runs(content: Content) -> list[Text]:
    pieces = [content] if isinstance(content, str | Text) else content
    found = (Text(piece) if isinstance(piece, str) else piece for piece in pieces)
    return [piece for piece in found if piece.text]


def badge(status: str) -> Text:
    return Text(status.upper(), status)


@dataclass
class Heading:
    text: str
    level: int = 2
    anchor: str = ""
    status: str = ""
    kind = "heading"


@dataclass
class Paragraph:
    content: Content
    kind = "paragraph"


@dataclass
class Verdict:
    status: str
    text: str
    word: str = ""
    kind = "verdict"


@dataclass
class Bullets:
    entries: Sequence[Content]
    kind = "bullets"


@dataclass
class Facts:
    pairs: Sequence[tuple[Content, Content]]
    kind = "facts"


@dataclass
class Table:
    """With `even`, the columns are of equal width."""

    head: Sequence[str]
    rows: Sequence[Sequence[Content]]
    even: bool = False
    is_dense: bool = False
    kind = "table"

    @property
    def shares(self) -> list[int]:
        """Relative column widths, for a format that does not fit columns to their text."""
        least, wanted = [], []
        for head, *cells in zip(self.head, *self.rows[:100], strict=True):
            texts = ["".join(run.text + "___" * (run.style in STATUS_MARKS) for run in runs(cell)) for cell in cells]
            # A word or a badge is never broken, and one long cell may wrap.
            word = max((len(word) for text in texts for word in text.split()), default=0)
            # A heading is bold, so a fifth wider.
            word = max(word, *(round(1.2 * len(part)) for part in str(head).split()), 0)
            lengths = sorted(map(len, texts))
            usual = max(lengths[len(lengths) * 2 // 3], lengths[-1] // 3) if lengths else 0
            least.append(min(word, 80) + 3)
            wanted.append(min(max(word, usual), 80) + 3)
        # On a crowded page, only the text that can wrap gives up room.
        kept = min(max(_PAGE_CHARACTERS - sum(least), 0) / max(sum(wanted) - sum(least), 1), 1)
        return [round(low + kept * (high - low)) for low, high in zip(least, wanted, strict=True)]


@dataclass
class Figure:
    svg: str
    caption: str
    kind = "figure"


class Trial(NamedTuple):
    """One check on one part: the steps that are new, then the comparison."""

    lines: Sequence[Line]
    part: str
    asked: str
    found: str
    status: str
    ratio: str
    message: str


@dataclass
class Calculation:
    title: str
    clause: str
    unverified: bool
    status: str
    trials: Sequence[Trial]
    kind = "calculation"


class SheetLine(NamedTuple):
    """A step under the load that governs, and its value under the other."""

    line: Line
    remark: Content
    beside: str


class Grid(NamedTuple):
    """Steps down, and parts across."""

    parts: Sequence[str]
    rows: Rows


class Conclusion(NamedTuple):
    part: str
    asked: str
    found: str
    status: str
    ratio: str
    message: str
    beside: str


@dataclass
class Sheet:
    title: str
    clause: str
    load: str
    other_load: str
    lines: Sequence[SheetLine]
    grids: Sequence[Grid]
    conclusions: Sequence[Conclusion]
    kind = "sheet"


@dataclass
class Details:
    """Closed until a reader opens it. Only HTML has it."""

    summary: str
    calculations: Sequence[Calculation]
    kind = "details"


@dataclass
class Item:
    """A numbered item of a letter. With `awaits_response`, there is room under it to write one."""

    number: str
    title: Content
    paragraphs: Sequence[Content]
    awaits_response: bool = True
    kind = "item"


@dataclass
class Signatures:
    people: Sequence[tuple[str, str]]
    kind = "signatures"


Block = (
    Heading | Paragraph | Verdict | Bullets | Facts | Table | Figure | Calculation | Sheet | Details | Item | Signatures
)


@dataclass
class Document:
    title: str
    subtitle: str
    blocks: list[Block]
    record: dict[str, Any] = field(default_factory=dict)

    @property
    def sections(self) -> list[list[Block]]:
        """Blocks grouped at each anchored heading, so that a browser can skip those out of view."""
        sections: list[list[Block]] = [[]]
        for block in self.blocks:
            if isinstance(block, Heading) and block.anchor:
                sections.append([])
            sections[-1].append(block)
        return sections
