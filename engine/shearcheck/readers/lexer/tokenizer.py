"""Text as tokens: each phrase with its kind, and each number with its unit."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from shearcheck.model.question import IGNORE
from shearcheck.readers.lexer.atoms import Atom, normalize_text, split_atoms
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.units.parse import find_unit, parse_number
from shearcheck.units.registry import MEASURES, factor

# Between a cell that is copied and what changes it, as in SAME AS SW1 BUT BOTH SIDES.
AMENDED = "\u21d2"
_SIGNS = {
    ",": "comma",
    ";": "stop",
    "\n": "newline",
    ":": "colon",
    "/": "slash",
    "-": "dash",
    "|": "stop",
    AMENDED: "amended",
}
_SIGNS |= dict.fromkeys("([{", "open") | dict.fromkeys(")]}", "close")
_GAUGES = ("ga", "gage", "gauge")
# In inches. Between these a decimal is a nail's shank, and up to the last a fraction is a thickness or a diameter.
_SHANKS, _MAX_THICKNESS = (0.06, 0.245), 1.2
NOUNS = frozenset((
    "sheathing", "panel", "material", "nail", "staple", "screw", "stud", "framing", "block", "joint", "edge", "field",
    "sill", "sole", "bolt", "concrete", "rod", "holddown", "part", "product", "diaphragm", "capacity", "allowable",
    "shear", "force", "aside",
))  # fmt: skip
NUMBERS = frozenset(("num", "frac", "dia", "amount", "gauge", "numbered", "paren"))


class Token(NamedTuple):
    """A number's `value` is its digits, and `unit` is as written or else empty."""

    kind: str
    value: str = ""
    text: str = ""
    unit: str = ""

    @property
    def number(self) -> float:
        feet, _, inches = self.value.rpartition("'")
        return parse_number(inches) / 12 + int(feet) if feet else parse_number(self.value)

    def inches(self, unit: str = "") -> float:
        return self.number * factor(self.unit or unit or "in") / factor("in")

    def size(self, unit: str = "") -> str:
        """As a quantity of the project file. A bare number is in the heading's unit, or else in inches."""
        return self.value.replace("'", "'-") + '"' if "'" in self.value else f"{self.value} {self.unit or unit or 'in'}"

    @property
    def names(self) -> tuple[str, str]:
        """The names by which a rule can refer to the token: `kind` and `kind:value`."""
        return self.kind, f"{self.kind}:{self.value.partition(' ')[0]}"


class _Scanner:
    def __init__(self, text: str, vocabulary: Vocabulary, depth: int) -> None:
        self.text, self.vocabulary, self.depth = normalize_text(text), vocabulary, depth
        self.atoms, self.index = split_atoms(self.text), 0

    def peek(self, ahead: int = 0) -> Atom:
        index = self.index + ahead
        return self.atoms[index] if index < len(self.atoms) else Atom("end", "", len(self.text) + 1, 0)

    def is_adjacent(self, ahead: int = 0) -> bool:
        gap = self.text[self.peek(ahead - 1).end : self.peek(ahead).start]
        return self.peek(ahead).kind != "end" and gap in ("", "-", ".")

    def get_text_since(self, start: int) -> str:
        return " ".join(self.text[self.atoms[start].start : self.atoms[self.index - 1].end].split())

    def tokens(self) -> Iterator[Token]:
        while self.index < len(self.atoms):
            start = self.index
            if (replacement := self._scan_synonym()) is not None:
                yield from replacement
            else:
                kind, value, unit = self._scan_numbered() or self._scan_term() or self._scan_other()
                yield Token(kind, value, self.get_text_since(start), unit)

    def _iter_phrases(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """The runs of atoms that start here, longest first. A phrase may run over a line break."""
        longest = self.vocabulary.longest.get(self.peek().text, 1)
        ahead = [
            (i, a.text)
            for i, a in enumerate(self.atoms[self.index : self.index + longest + 2])
            if not i or a.text != "\n"
        ]
        phrases = [
            (ahead[n - 1][0] + 1, tuple(text for _, text in ahead[:n])) for n in range(min(longest, len(ahead)), 0, -1)
        ]
        # A.P.A. and DF-L are words with stops or hyphens in them.
        count = 1
        while count < 6 and self.peek().kind == self.peek(count).kind == "word" and self.is_adjacent(count):
            count += 1
        joined = [(count, ("".join(self.peek(ahead).text for ahead in range(count)),))] if count > 1 else []
        return iter(sorted(phrases + joined, key=lambda phrase: -phrase[0]))

    def _scan_synonym(self) -> list[Token] | None:
        for count, words in self._iter_phrases() if self.vocabulary.synonyms and self.depth < 2 else ():
            if words in self.vocabulary.synonyms:
                self.index, meaning = self.index + count, self.vocabulary.synonyms[words]
                return (
                    [Token("ignored")]
                    if meaning.lower() == IGNORE
                    else list(_Scanner(meaning, self.vocabulary, 2).tokens())
                )
            if self.vocabulary.find(words):
                break
        return None

    def _scan_numbered(self) -> tuple[str, str, str] | None:
        """#2, No. 6 and (2)."""
        first, second = self.peek(), self.peek(1)
        if first.text in ("#", "no") and second.text.isdigit() and self.peek(2).text not in ('"', "ga", "gage"):
            self.index += 2
            return "numbered", second.text, ""
        return None

    def _scan_term(self) -> tuple[str, str, str] | None:
        for count, words in self._iter_phrases():
            term = self.vocabulary.find(words)
            # "EXP 1" is a phrase, but not in "EXP 1-1/8".
            if not term or (
                words[-1].isdigit() and (self.peek(count).text, self.peek(count + 1).kind) == ("-", "fraction")
            ):
                continue
            if (
                term.kind == "species"
                and len(words[-1]) < 3
                and self.peek(count).kind == "number"
                and self.peek(count).start == self.peek(count - 1).end
            ):
                continue  # SP4 is a connector.
            self.index += count
            if term.kind in ("product", "aside"):
                self._skip_code_suffix()
            return term.kind, term.value, ""
        return None

    def _skip_code_suffix(self) -> None:
        while self.is_adjacent() and self.peek().kind in ("word", "number", "penny", "lumber"):
            self.index += 1

    def _scan_other(self) -> tuple[str, str, str]:
        atom = self.peek()
        if atom.kind in ("number", "fraction"):
            return self._scan_number()
        if atom.text in "([" and (
            match := re.match(
                r"[(\[] ?((?:\d\d?|[a-h])(?: ?[,&] ?(?:\d\d?|[a-h]))*) ?[)\]]", self.text[atom.start :].lower()
            )
        ):
            while self.peek().start < atom.start + match.end():
                self.index += 1
            return "paren", match[1], ""
        self.index += 1
        if atom.kind == "raised":
            return "marker", atom.text.strip("^{}"), ""
        if atom.kind == "penny":
            return "penny", f"{int(re.sub(r'[^0-9]', '', atom.text))}d", ""
        if atom.kind == "lumber":
            return "lumber", f"{atom.text[0]}x", ""
        if atom.kind == "word" and self.is_adjacent() and self.peek().kind == "number":
            self._skip_code_suffix()
            return "code", "", ""
        if atom.kind == "word" and len(atom.text) == 1:
            return "letter", atom.text, ""
        is_contracted = atom.kind == "word" and len(atom.text) < 9 and "'" in self.text[atom.start : atom.end]
        if is_contracted and (term := self.vocabulary.contraction(atom.text)):
            return term.kind, term.value, ""
        return _SIGNS.get(atom.text, "unknown"), "", ""

    def _scan_digits(self) -> str:
        """A whole number, a decimal, a fraction, or a whole number and a fraction."""
        first, value = self.peek(), self.peek().text.replace(",", "")
        self.index += 1
        skip = int(self.peek().text == "-" and self.is_adjacent() and self.is_adjacent(1))
        part = self.peek(skip)
        # 3 5/8 would be no size of anything: it is three of 5/8.
        if (
            first.text.isdigit()
            and part.kind == "fraction"
            and self.text[first.end : part.start] in ("-", " ", "- ", " -")
        ):
            self.index += skip + 1
            return f"{value}-{part.text}"
        return f"0{value}" if value.startswith(".") else value

    def _scan_unit(self) -> str:
        for count in (3, 1):
            words = [self.peek(ahead).text for ahead in range(count)]
            is_phrase = count == 1 and any(n > 1 and self.vocabulary.find(w) for n, w in self._iter_phrases())
            if all(words) and words[1:2] in ([], ["/"]) and not is_phrase and (unit := find_unit("".join(words))):
                if unit == "N" and not self.is_adjacent():
                    continue
                self.index += count
                return unit
        return ""

    def _scan_number(self) -> tuple[str, str, str]:
        value = self._scan_digits()
        if len(value) > 20:
            return "unknown", "", ""
        if self.peek().text in _GAUGES:
            self.index += 1
            return "gauge", value, ""
        unit = self._scan_unit()
        skip = int(self.peek().text == "-")
        if (
            unit == "ft"
            and value.isdigit()
            and self.peek(skip).kind in ("number", "fraction")
            and (skip or self.peek(1).text in ('"', "in"))
        ):
            self.index += skip
            inches = self._scan_digits()
            self.index += self.peek().text in ('"', "in")
            return "num", f"{value}'{inches}", "ft"
        if unit and MEASURES[unit] != "length":
            return "amount", value, unit
        size = parse_number(value)
        if unit in ("", "in") and size < _MAX_THICKNESS and not value.isdigit():
            return "dia" if "." in value and _SHANKS[0] < size < _SHANKS[1] else "frac", value, unit
        return "num", value, unit


@lru_cache(maxsize=4096)
def tokenize(text: str, vocabulary: Vocabulary) -> tuple[Token, ...]:
    return tuple(_Scanner(text, vocabulary, 0).tokens())
