"""A rule's words as the designer should read them, and what to ask for. The text is in wording.toml."""

import re
from functools import cache
from importlib import resources

import tomli

from shearcheck.model.assembly import SHEATHINGS
from shearcheck.model.fields import Model
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.scope import Input

NOT_GIVEN = re.compile(r" ?Not given: (.*?)\.(?= |$)")
_QUOTED = re.compile(r"""((?<!\w)'.+?'(?!\w)|(?<!\w)".+?"(?!\w))""")
_KEY = re.compile(r"(?<![\w.-])[a-z][a-z0-9]*(?:[_.-][a-z0-9]+)*(?![\w-])")
_HAS_ARTICLE = re.compile(r"(\b(the|an?|its|their|each|no|and)|'s) $", re.IGNORECASE)
# The part of a title that tells how to fill in a project file.
_ASIDE = re.compile(r"(,? in place of|, such as|, for the project's|, if not|, by iteration|, final).*")


class _Input(Model):
    title: str = ""
    ask: str = ""


class _Fallback(Model):
    fail: str
    open: str
    input: str
    question: str
    name: str
    undecided: str


class Phrases(Model):
    """The format of wording.toml."""

    for_reviewer: list[str]
    imperative: str
    unstated: str
    no_clause: str
    follows: dict[str, str]
    fallback: _Fallback
    same_as: dict[str, str]
    check: dict[str, str]
    when_open: dict[str, str]
    check_of: dict[str, dict[str, str]]
    input: dict[str, _Input]
    words: dict[str, str]
    reword: dict[str, str]


@cache
def phrases() -> Phrases:
    text = resources.files("shearcheck.corrections").joinpath("wording.toml").read_text(encoding="utf-8")
    return Phrases.model_validate(tomli.loads(text))


def instruction(check: str, kind: str, status: str) -> str:
    known = phrases()
    if status == "open" and check in known.when_open:
        return known.when_open[check]
    fallback = known.fallback.fail if status == "fail" else known.fallback.open
    return known.check_of.get(kind, {}).get(check) or known.check.get(check, fallback)


def lowered(title: str) -> str:
    """For the middle of a sentence. An initialism keeps its capitals."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentences(text: str) -> list[str]:
    return [sentence for sentence in re.split(r"(?<=[.?]) (?=[A-Z])", text) if sentence]


class Wording:
    """`kind` is that of the element, since one key means different things on different elements."""

    def __init__(self, book: Rulebook) -> None:
        self._schema = book.schema
        self._inputs: dict[str, dict[str, Input]] = {}
        self._plain: dict[tuple[str, str], str] = {}

    def _nearest(self, kind: str) -> dict[str, Input]:
        """Every input, by its name and by its key. Of two with one name, that of the scope nearer the element."""
        if kind not in self._inputs:
            order, found = [kind, "assembly"] if kind in ("wall", "wall_type") else [kind], dict[str, Input]()
            for scope in (self._schema[name] for name in order if name in self._schema):
                near = dict.fromkeys((*scope.within, *scope.parts.values(), *scope.links.values()))
                order += [name for name in near if name not in order]
            scopes = [self._schema[name] for name in dict.fromkeys([*order, *self._schema]) if name in self._schema]
            for scope in reversed(scopes):
                found |= scope.inputs
            short = {name.rpartition(".")[2]: entry for name, entry in found.items()}
            self._inputs[kind] = short | {entry.key: entry for entry in found.values() if entry.key} | found
        return self._inputs[kind]

    def title(self, key: str, kind: str) -> str:
        if (own := phrases().input.get(key)) and own.title:
            return own.title
        entry = self._nearest(kind).get(key)
        title = _ASIDE.sub("", entry.title).replace("`", "") if entry else capitalized(re.sub("[_.]", " ", key))
        is_statement = entry and entry.type == "flag" and re.search(r"\b(is|are|has|have)\b", title)
        return f"Whether {lowered(title)}" if is_statement else title

    def request(self, keys: list[str], kind: str) -> list[str]:
        """The sentences that ask for missing inputs. The keys of one table are asked for together."""
        known, asks, names = phrases(), [], []
        for table in dict.fromkeys(key.partition(".")[0] for key in keys):
            if (own := known.input.get(table)) and own.ask:
                asks.append(own.ask)
                continue
            parts = ", ".join(lowered(self.title(key, kind)) for key in keys if key.startswith(f"{table}."))
            names.append(lowered(self.title(table, kind)) + (f" ({parts})" if parts else ""))
        return asks + ([known.fallback.input.format(inputs="; ".join(names))] if names else [])

    def plain(self, text: str, kind: str = "wall") -> str:
        if (text, kind) not in self._plain:
            self._plain[text, kind] = self._reworded(text, kind)
        return self._plain[text, kind]

    def _reworded(self, text: str, kind: str) -> str:
        def missing(found: re.Match[str]) -> str:
            titles = dict.fromkeys(lowered(self.title(key.partition(".")[0], kind)) for key in found[1].split(", "))
            return f" The submittal does not show: {'; '.join(titles)}."

        def spelt(found: re.Match[str]) -> str:
            word, before = found[0], found.string[: found.start()]
            if word in phrases().words:
                return phrases().words[word]
            if word in SHEATHINGS.choices:
                return word.replace("-", " ")
            if not re.search("[_.]", word) or (word not in self._nearest(kind) and word not in phrases().input):
                return word
            title = lowered(self.title(word, kind))
            return title if _HAS_ARTICLE.search(before) or title.startswith(("the ", "whether ")) else f"the {title}"

        # What is in quotes is the designer's own text, so it is set aside and put back as it was.
        pieces = _QUOTED.split(NOT_GIVEN.sub(missing, text))
        text, quotes = "\0".join(pieces[::2]), iter(pieces[1::2])
        for pattern, replacement in phrases().reword.items():
            text = re.sub(pattern, replacement, text)
        text = " ".join(_KEY.sub(spelt, text).split())
        text = re.sub(r"(?:^|(?<=[a-z]{3}\. ))the\b", "The", text)
        return re.sub("\0", lambda _: next(quotes, ""), text)
