"""One clause of a note while it is read: what it is about, and the facts and doubts found in it."""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from shearcheck.model.question import TOPICS
from shearcheck.readers.cells import framing
from shearcheck.readers.cells.construction import merge_panel_choices
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, parse_kinds
from shearcheck.readers.lexer.tokenizer import NOUNS, Token

# A `firm` fact must agree with a cell. A `limit` (a minimum, or "unless noted") gives way to one. A `basis` is what the
# stated values assume, an `option` is what may be used, and some things are only spoken of in `passing`.
Modality = Literal["firm", "limit", "basis", "option", "passing"]
# The key of a permission to use staples at half the nail spacing. Its values are pairs of a key and a value.
STAPLES = "staples"
_SKIPPED = parse_kinds("plain plate ignored open close marker wall type size vague model")


class Fact(NamedTuple):
    """`values` are the choices that it leaves. `nail` is the one nail size that it is about, if any."""

    key: str
    values: tuple[Any, ...]
    modality: Modality = "firm"
    nail: str = ""


class ClauseIssue(NamedTuple):
    error: ParseError
    topics: tuple[str, ...]


def _prepare_tokens(tokens: Sequence[Token]) -> list[Token]:
    is_default = any(token.text.lower() == "otherwise" for token in tokens)

    def prepare_token(token: Token) -> Token:
        if (token.kind, token.value) == ("plain", "materials"):
            return token._replace(kind="unknown")
        return token._replace(kind="uno") if token.kind == "except" and is_default else token

    return list(map(prepare_token, tokens))


class Clause:
    """Facts are taken out of `phrase`. `wording` keeps the small words, to show what stands next to what.

    It `is_bound` if it is about some rows only, by their marks or its footnote marker. `family` is panel or board if
    it is about only that kind of sheathing.
    """

    def __init__(self, tokens: Sequence[Token], is_bound: bool) -> None:
        self.facts: list[Fact] = []
        self.issues: list[ClauseIssue] = []
        # The parts that it could change in a way that no fact stands for, and whether it names one of its own.
        self.hardware: set[str] = set()
        self.gives_hardware = False
        self.family, self.is_bound, tokens = "", is_bound, _prepare_tokens(tokens)
        self.wording = TokenSequence(tokens, parse_kinds("wall open marker lumber frac numbered comparison"))
        self.phrase = TokenSequence(tokens, _SKIPPED)
        framing.join_lumber(self.phrase)
        merge_panel_choices(self.phrase)
        self.phrase.replace("num dash? (?=panel)", Token("thick"))  # 4-ply
        has_opening = self.phrase.has("opening")
        self.phrase.replace("opening", Token("aside"))
        # The 3x3 of a washer is no size of lumber.
        for match in self.phrase.matches("lumber (by (frac|dia))? aside"):
            if "washer" in match[-1].text.lower():
                self.phrase.replace_match(match, match[-1])
        self.denied = {token.value for token in filter_kinds(tokens, "denied")}
        self.kinds = (
            {token.kind for token in self.phrase.tokens} | self.denied | ({"opening"} if has_opening else set())
        )
        self.text = " ".join(token.text for token in tokens).lower()
        self._find_subject({token.value for token in filter_kinds(tokens, "product")})

    def _find_subject(self, products: set[str]) -> None:
        self.is_hold_down = self.has("holddown rod tension") or "holddown" in products
        is_screwed = self.has("screw") and not self.has("sheathing panel material nail nailtype numbered")
        self.is_anchorage = self.has("sill sole bolt concrete") or bool(products & {"anchor", "screw"}) or is_screwed
        # Nails beside a doubled stud join its two pieces.
        is_stitched = self.has("penny") and "2-2x" in self.values("lumber") and not self.has("sheathing panel")
        is_other = self.has("part diaphragm") or "clip" in products or is_stitched
        self.is_elsewhere = self.is_hold_down or self.is_anchorage or is_other
        nouns = self.kinds & NOUNS
        is_figures = self.has("force level load adjusted") or nouns == {"shear"}
        self.is_values = self.has("capacity allowable") or (is_figures and nouns <= {"shear", "force", "aside"})

    @property
    def modality(self) -> Modality:
        if self.is_values and self.has("may change"):
            return "passing"
        if self.has("may instead"):
            return "option"
        return "basis" if self.is_values else "limit" if self.has("uno comparison") else "firm"

    @property
    def is_certain(self) -> bool:
        return self.modality not in ("option", "passing")

    @property
    def topics(self) -> tuple[str, ...]:
        """The topics that an issue about the clause could change."""
        if self.is_elsewhere:
            return ("hold-down",) * self.is_hold_down + ("anchorage",) * self.is_anchorage
        if self.is_values:
            return ("sheathing", "stated-capacity") + ("forces",) * self.has("force")
        return ("sheathing",) if self.kinds & NOUNS else tuple(TOPICS)

    def has(self, kinds: str) -> bool:
        """Return whether it had any of these kinds of token before facts were taken from it."""
        return not self.kinds.isdisjoint(kinds.split())

    def matches(self, words: str) -> bool:
        return bool(re.search(rf"\b(?:{words})", self.text))

    def values(self, kind: str) -> list[str]:
        return [token.value for token in filter_kinds(self.phrase.tokens, kind)]

    def has_subject(self, kind: str) -> bool:
        """In "Structural I panels shall be stamped", the grade says which panels are meant and not what all are."""
        is_first = self.phrase.has(f"^ [^ verb colon]* {kind} [^ verb]* verb")
        return is_first and not self.phrase.has(f"{kind} [^ verb]* verb+ $")

    def add_fact(self, key: str, *values: Any, nail: str = "", force: Modality | None = None) -> None:
        self.facts.append(Fact(key, tuple(dict.fromkeys(values)), force or self.modality, nail))

    def add_issue(self, error: ParseError, *topics: str) -> None:
        self.issues.append(ClauseIssue(error, topics))
