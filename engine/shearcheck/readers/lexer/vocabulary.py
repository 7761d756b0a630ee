"""The phrases that the reader knows, with any that a settings file adds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import tomli

from shearcheck.errors import excerpt, suggest
from shearcheck.readers.lexer.atoms import get_spelling

Spelling = tuple[str, ...]
_ENDINGS: tuple[tuple[str, str], ...] = (
    ("s", ""),
    ("es", ""),
    ("ed", ""),
    ("ed", "e"),
    ("ing", ""),
    ("ing", "e"),
    ("ly", ""),
    ("ies", "y"),
)
_ENDINGS += (
    ("ted", ""),
    ("ped", ""),
    ("ting", ""),
    ("ping", ""),
    ("ning", ""),
    ("ied", "y"),
    ("ment", ""),
    ("ation", ""),
    ("ation", "e"),
    ("er", ""),
)
# Forms of these are harmless too. Any other word must be spelt as listed: "blocked" is not "block".
_INFLECTED = ("plain", "aside", "verb", "naming", "change", "connection", "means")
_NON_TOKEN_TABLES = ("derived", "ambiguous", "column", "story", "runs", "connector", "hint", "nails")

# A shorter word is one letter away from unrelated words, so only a transposition of it is suggested.
_MIN_MISSPELLING_LENGTH = 5


class Term(NamedTuple):
    kind: str
    value: str = ""


class Nail(NamedTuple):
    size: str
    type: str
    diameter: float
    length: float


@dataclass(eq=False)
class Vocabulary:
    """`synonyms` are phrases that stand for other text, and `likely` what an ambiguous word may mean.

    `columns`, `stories`, `runs` and `connectors` are whole names, and `hints` are looked for within a text."""

    terms: dict[Spelling, Term] = field(default_factory=dict)
    synonyms: dict[Spelling, str] = field(default_factory=dict)
    likely: dict[str, list[str]] = field(default_factory=dict)
    nails: list[Nail] = field(default_factory=list)
    longest: dict[str, int] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    stories: dict[Spelling, str] = field(default_factory=dict)
    runs: dict[Spelling, str] = field(default_factory=dict)
    connectors: dict[Spelling, str] = field(default_factory=dict)
    hints: dict[str, tuple[Spelling, ...]] = field(default_factory=dict)

    def copy(self) -> Vocabulary:
        return replace(self, **{name: value.copy() for name, value in vars(self).items()})

    def _update_longest(self, words: Spelling) -> None:
        self.longest[words[0]] = max(self.longest.get(words[0], 1), len(words))

    def define(self, phrase: str, meaning: str) -> None:
        if words := get_spelling(phrase):
            self.synonyms[words] = meaning
            self._update_longest(words)

    def add_mark(self, mark: str, name: str) -> None:
        if (words := get_spelling(mark)) and self.terms.get(words, Term("plain")).kind in ("plain", "product"):
            self.terms[words] = Term("row_mark", name)
            self._update_longest(words)

    def add(self, table: str, entry: str, phrases: object) -> None:
        listed = _parse_phrases(phrases)
        if table == "ambiguous":
            self.likely[entry.lower()] = listed
        elif table == "column":
            self.columns |= dict.fromkeys(listed, entry)
        elif table == "story":
            self.stories |= dict.fromkeys(map(get_spelling, listed), entry)
        elif table == "runs":
            self.runs |= dict.fromkeys(map(get_spelling, listed), entry)
        elif table == "connector":
            self.connectors |= dict.fromkeys(map(get_spelling, listed), entry)
        elif table == "hint":
            self.hints[entry] = (*self.hints.get(entry, ()), *filter(None, map(get_spelling, listed)))
        elif table == "nails":
            size, _, kind = entry.rpartition(" ") if entry.endswith(" nail") else entry.partition(" ")
            if not kind or not (match := re.fullmatch(r"(\d*\.\d+) ?x ?(\d+(?:\.\d+)?)", "".join(listed))):
                raise ValueError('Write a nail like "8d common" = "0.131 x 2.5"')
            self.nails.append(Nail(size, kind, float(match[1]), float(match[2])))
        else:
            for words in filter(None, map(get_spelling, listed)):
                self.terms[words] = term = Term(entry) if table == "words" else Term(table, entry)
                self._update_longest(words)
                if len(words) > 1 and all(len(word) == 1 and word.isalpha() for word in words):
                    self.terms.setdefault(("".join(words),), term)

    def find(self, words: Spelling) -> Term | None:
        *first, last = words
        if result := self.terms.get(words):
            return result
        for ending, stem in _ENDINGS if len(last) > 2 else ():
            result = self.terms.get((*first, last.removesuffix(ending) + stem)) if last.endswith(ending) else None
            if result and (ending == "s" or result.kind in _INFLECTED):
                return result
        return None

    def has_hint(self, text: str, *hints: str) -> bool:
        words = f" {' '.join(get_spelling(text[:1500]))} "
        return any(f" {' '.join(phrase)} " in words for hint in hints for phrase in self.hints[hint])

    def contraction(self, word: str) -> Term | None:
        """STGR'D is STAGGERED: it keeps both ends of the word and some letters between, and fits no other."""
        pattern = re.compile(".*".join(word))
        fits = {term for words, term in self.terms.items() if len(words) == 1 and pattern.fullmatch(words[0])}
        return fits.pop() if len(fits) == 1 and 3 < len(word) < 9 else None

    def suggest_meanings(self, word: str) -> list[str]:
        """Return the likely meanings of the unknown `word`."""
        from difflib import get_close_matches

        known = {" ".join(words): term for words, term in self.terms.items() if term.kind != "plain"}
        near = get_close_matches(word.lower()[:40], known, 3, 0.75)
        if len(word) < _MIN_MISSPELLING_LENGTH:
            near = [phrase for phrase in near if sorted(phrase) == sorted(word.lower())]
        return (
            self.likely.get(word.lower()) or list({known[phrase]: phrase for phrase in reversed(near)}.values())[::-1]
        )


def _parse_phrases(phrases: object) -> list[str]:
    items = phrases.split(",") if isinstance(phrases, str) else phrases
    if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
        raise ValueError("Give phrases in quotes, with commas between them")
    return [item.strip()[:100] for item in items if item.strip()]


@cache
def _load_tables() -> dict[str, Any]:
    """Return the tables of all the vocabulary files. Files may add entries to each other's tables."""
    tables: dict[str, Any] = {}
    for path in sorted(Path(__file__).parent.glob("*vocabulary.toml"), reverse=True):
        for name, table in tomli.loads(path.read_text("utf-8")).items():
            entries = tables.setdefault(name, {})
            entries |= {key: f"{entries[key]}, {value}" if key in entries else value for key, value in table.items()}
    return tables


@cache
def _get_known_kinds() -> frozenset[str]:
    tables = _load_tables()
    return frozenset(tables.keys() - {*_NON_TOKEN_TABLES, "words"} | tables["words"].keys() | tables["derived"].keys())


@cache
def validate_kinds(*kinds: str) -> frozenset[str]:
    """Return `kinds` as a set. Raise LookupError for one that no vocabulary file declares. `kind:value` is allowed."""
    for kind in kinds:
        if kind.partition(":")[0] not in _get_known_kinds():
            raise LookupError(f"Unknown token kind {kind!r}. {suggest(kind, _get_known_kinds())}")
    return frozenset(kinds)


@cache
def load_vocabulary() -> Vocabulary:
    vocabulary = Vocabulary()
    for table, entries in _load_tables().items():
        for entry, phrases in entries.items() if table != "derived" else ():
            vocabulary.add(table, entry, phrases)
    return vocabulary


def extend_vocabulary(vocabulary: Vocabulary, tables: object) -> Iterator[tuple[tuple[str, ...], str]]:
    """Add a settings file's `[vocabulary]`, and give what is wrong with it."""
    if not isinstance(tables, dict):
        yield (), "Start each table with [vocabulary.NAME]."
        return
    known = {name: entries for name, entries in _load_tables().items() if name != "derived"}
    for table, entries in tables.items():
        if table not in known or not isinstance(entries, dict):
            yield (table,), f"{excerpt(table)} is not a table of the vocabulary. {suggest(table, known)}"
            continue
        for entry, phrases in entries.items():
            try:
                if entry not in known[table] and table not in ("nails", "ambiguous", "connector"):
                    raise ValueError(f"{excerpt(entry)} is not known. {suggest(entry, known[table])}")
                vocabulary.add(table, entry, phrases)
            except ValueError as error:
                yield (table, entry), f"{str(error).rstrip('.')}."
