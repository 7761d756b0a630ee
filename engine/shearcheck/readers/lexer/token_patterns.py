"""Match and consume tokens by patterns over their kinds."""

import re
import zlib
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from shearcheck.readers.lexer.tokenizer import Token
from shearcheck.readers.lexer.vocabulary import validate_kinds

_TAKEN = Token("taken")


@cache
def _encode_kind(kind: str) -> str:
    """One character for each kind, so that a regular expression can run over a list of tokens."""
    return chr(0x10000 + zlib.crc32(kind.encode()) % 0x100000)


@cache
def _compile_pattern(pattern: str) -> re.Pattern[str]:
    """A pattern is a regular expression in which each word is a kind of token."""
    validate_kinds(*re.findall(r"[a-z_]+", pattern))
    return re.compile(re.sub(r"[a-z_]+", lambda kind: _encode_kind(kind[0]), pattern).replace(" ", ""))


class TokenSequence:
    def __init__(self, tokens: Iterable[Token], skip: Collection[str] = ()) -> None:
        self.tokens = [token for token in tokens if token.kind not in skip]

    def _find_spans(self, pattern: str) -> list[slice]:
        kinds = "".join([_encode_kind(token.kind) for token in self.tokens])
        return [slice(*match.span()) for match in _compile_pattern(pattern).finditer(kinds)]

    def has(self, pattern: str) -> bool:
        return bool(self._find_spans(pattern))

    def matches(self, pattern: str) -> list[list[Token]]:
        return [self.tokens[span] for span in self._find_spans(pattern)]

    def matches_each(self, kinds: str) -> list[Token]:
        return [token for (token,) in self.matches(kinds)]

    def take(self, pattern: str) -> list[list[Token]]:
        """Consume and return each match. Placeholders remain, so that later patterns do not match across it."""
        taken = []
        for span in self._find_spans(pattern):
            taken.append(self.tokens[span])
            self.tokens[span] = [_TAKEN] * len(taken[-1])
        return taken

    def take_each(self, kinds: str) -> list[Token]:
        return [token for (token,) in self.take(kinds)]

    def replace(self, pattern: str, token: Token) -> None:
        for span in reversed(self._find_spans(pattern)):
            self.tokens[span] = [token]

    def index(self, token: Token) -> int:
        """Return the index of `token` by identity, since two tokens may be equal."""
        return next(index for index, other in enumerate(self.tokens) if other is token)

    def before(self, match: Sequence[Token]) -> list[Token]:
        return self.tokens[: self.index(match[0])]

    def replace_match(self, match: Sequence[Token], token: Token) -> None:
        start = self.index(match[0])
        self.tokens[start : start + len(match)] = [token]

    def get_remaining(self, harmless: Collection[str] = ()) -> list[Token]:
        return [token for token in self.tokens if token is not _TAKEN and token.kind not in harmless]


def parse_kinds(names: str) -> frozenset[str]:
    return validate_kinds(*names.split())


def filter_kinds(tokens: Iterable[Token], *kinds: str) -> list[Token]:
    selected = validate_kinds(*kinds)
    return [token for token in tokens if token.kind in selected]


def split_tokens(tokens: Iterable[Token], *kinds: str) -> list[list[Token]]:
    pieces: list[list[Token]] = [[]]
    separators = validate_kinds(*kinds)
    for token in tokens:
        if token.kind in separators:
            pieces.append([])
        else:
            pieces[-1].append(token)
    return [piece for piece in pieces if piece]


def join_tokens(tokens: Iterable[Token]) -> str:
    return re.sub(r" ([,;:)])|(\() ", r"\1\2", " ".join(token.text for token in tokens if token.text))
