"""Correct the misspelt and run-together words of a heading or a cell."""

import re
from functools import lru_cache

from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary

# A shorter word is one letter away from too many others.
_MIN_MISSPELT_LENGTH, _MIN_PART_LENGTH = 6, 3


def _get_deletions(word: str) -> set[str]:
    return {word, *(word[:index] + word[index + 1 :] for index in range(1, len(word)))}


@lru_cache(maxsize=8)
def _index_words(vocabulary: Vocabulary) -> dict[str, set[str]]:
    """Return the technical words, under themselves and under each spelling that lacks one letter."""
    index: dict[str, set[str]] = {}
    for word in {word for words, term in vocabulary.terms.items() if term.value != "notes" for word in words}:
        for spelling in _get_deletions(word) if word.isalpha() else ():
            index.setdefault(spelling, set()).add(word)
    return index


def _split_word(word: str, index: dict[str, set[str]]) -> list[str]:
    """Return the known words that `word` is made of, or an empty list."""
    if word in index.get(word, ()) or word[:-1] in index.get(word.removesuffix("s"), ()):
        return [word]
    for cut in range(len(word) - _MIN_PART_LENGTH, _MIN_PART_LENGTH - 1, -1):
        if word[:cut] in index.get(word[:cut], ()) and (rest := _split_word(word[cut:], index)):
            return [word[:cut], *rest]
    return []


def _correct_word(word: str, vocabulary: Vocabulary) -> str:
    index = _index_words(vocabulary)
    if len(parts := _split_word(word, index)) > 1:
        return " ".join(parts)
    # One letter is missing, extra or misplaced. A wrong letter too often makes another word: STABLE, STAPLE.
    candidates = {
        known
        for spelling in _get_deletions(word)
        for known in index.get(spelling, ())
        if len(known) >= _MIN_MISSPELT_LENGTH and (len(known) != len(word) or sorted(known) == sorted(word))
    }
    is_unique = len({vocabulary.find((known,)) or known for known in candidates}) == 1
    return min(candidates) if is_unique and not parts else word


@lru_cache(maxsize=4096)
def correct_spelling(text: str, vocabulary: Vocabulary) -> str:
    """Return `text` with each unknown word replaced, if only one correction fits it."""
    for token in tokenize(text, vocabulary):
        is_word = token.kind == "unknown" and re.fullmatch(r"[A-Za-z]{5,30}", token.text)
        if is_word and (word := _correct_word(token.text.lower(), vocabulary)) != token.text.lower():
            text = re.sub(rf"(?<![A-Za-z]){token.text}(?![A-Za-z])", word.upper(), text)
    return text
