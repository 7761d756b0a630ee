"""Read the species, the nail sizes and the stud spacing from a sentence of the general notes or a row of a table."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, join_tokens
from shearcheck.readers.lexer.tokenizer import Token, tokenize
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.notes.clause import Fact, Modality
from shearcheck.readers.notes.set_rules import compile_pattern, matches

_GRADE = "(numbered|comparison|grade|open|close|slash)"
_SPECIES_LIST = f"species (({_GRADE}|comma)* (or|slash|comma) numbered? species)*"
_MEMBERS = ("stud", "sill", "plate", "other_member", "framing")
_STUD_SPACING = re.compile(
    r"""(?i)(?<![\d/.x-])(8|12|16|19\.2|24)(?: ?(?:"|''|-?in\w*\.?)? ?(?:\(?max\w*\.?\)? )?(?:o[./]? ?c\b|on.cent)"""
    r"""|(?:(?<=@ ..)|(?<=@..)|(?<=\| ..))(?:"| in))"""
)
# In inches. A shorter nail is for connectors, and a smaller figure beside a nail is its penetration.
_MIN_NAIL_LENGTH, _MAX_NAIL_LENGTH = 1.75, 4


class Statement(NamedTuple):
    """Of the statements on one key, those of the highest `priority` count. One that `is_partial` only joins others."""

    fact: Fact
    priority: int = 0
    is_partial: bool = False


def _split_subjects(tokens: Sequence[Token], groups: Sequence[Sequence[Token]], heading: str) -> Iterator[str]:
    """Yield the words that name the members of each of `groups`, which are lists of species within `tokens`."""
    index = TokenSequence(tokens).index
    bounds = [0, *(edge for group in groups for edge in (index(group[0]), index(group[-1]) + 1)), len(tokens)]
    gaps = [join_tokens(tokens[start:end]) for start, end in zip(bounds[::2], bounds[1::2], strict=True)]
    # The grade of one entry ends it, so the next entry's members come after that.
    gaps[1:] = (
        re.sub(r"(?i)^(?:#\d|\W|no\.? ?\d|or b\w+|and b\w+|& b\w+|grade|[23]x\d*)*", "", gap) for gap in gaps[1:]
    )
    has_subject = any(matches(member, gaps[0]) for member in _MEMBERS)
    is_trailing = any(compile_pattern(member).match(gaps[-1]) for member in _MEMBERS) and "|" not in gaps[0]
    for before, after in pairwise(gaps):
        is_attributive = is_trailing and (len(groups) > 1 or not has_subject)
        if is_attributive or (re.match(r"(?i)(?:for|at) ", after) and any(matches(m, after) for m in _MEMBERS)):
            yield after
        else:
            entry = re.split(r"(?i)(?:#|no\.? ?)\d(?=.*[a-z]{4}s\b)", before)[-1]
            if re.search("(?i)[a-z]{3}", compile_pattern("filler").sub("", entry)) or matches("other_member", entry):
                yield entry
            else:
                yield (
                    ""
                    if matches("other_member", heading)
                    else f"{entry} {heading}{' lumber' * matches('wood$', heading)}"
                )


def read_species(text: str, heading: str) -> Iterator[Statement]:
    tokens = [token for token in tokenize(text, load_vocabulary()) if (token.kind, token.value) != ("species", "other")]
    groups = TokenSequence(tokens).matches(_SPECIES_LIST)
    for group, subject in zip(groups, _split_subjects(tokens, groups, heading), strict=False):
        species = tuple(dict.fromkeys(token.value for token in filter_kinds(group, "species")))
        if re.search(r"(?i)\b(?:not|no(?!\.? ?\d))\b", subject) or re.search(
            r"(?i)not (?:be )?(?:perm|allow|use|acc)", text
        ):
            continue
        is_partial, is_general = matches("partial", subject), matches("framing", subject)
        is_firm = not (matches("qualified", subject) or matches("permissive", text))
        force: Modality = "firm" if is_firm else "limit"
        if matches("sill", subject):
            yield Statement(Fact("sill_plate.species", species, "limit"))
        if matches("stud", subject) and (matches("studs?", subject) or not matches("sill", subject)):
            is_partial &= not matches("sill", subject)
            yield Statement(Fact("species", species, force), 1, is_partial or matches("permissive", text))
        elif is_partial or matches("sill", subject):
            continue
        elif is_general and (
            not matches("other_member", subject) or matches(r"all\b|misc|light|lumber (and|&)", subject)
        ):
            yield Statement(Fact("species", species, force))
        elif matches("plate", subject):
            # The plates take the edge nails too.
            yield Statement(Fact("species", species, "option"))


def read_nails(text: str, heading: str) -> Iterator[Statement]:
    """Yield the diameter and length that `text` gives to each size of nail."""
    phrase = TokenSequence(tokenize(text, load_vocabulary()))
    is_size_first = phrase.has("^ [^ dia]* penny")
    for entry in phrase.matches("penny [^ penny]*" if is_size_first else "[^ penny]* penny nailtype?"):
        size, diameters = filter_kinds(entry, "penny")[0].value, [t.number for t in filter_kinds(entry, "dia")]
        if not diameters:
            continue
        # A table of kinds of nail lists box nails beside common ones, and the bare size means the common one.
        is_glossary = len(diameters) > 1 and matches("common", text, heading) and not matches(r"or\b|may\b", text)
        is_other_kind = any(token.value != "common" for token in filter_kinds(entry, "nailtype")) and not is_glossary
        if is_other_kind and filter_kinds(entry, "galvanized"):
            continue
        force: Modality = "option" if matches("permissive", text) else "limit" if "|" in text else "firm"
        priority = int(not is_other_kind or matches("shall|use", text)) + matches("sheathing", text)
        yield Statement(Fact("nail_diameter", ((max if is_glossary else min)(diameters),), force, size), priority)
        lengths = [t for t in filter_kinds(entry, "num") if _MIN_NAIL_LENGTH <= t.inches() <= _MAX_NAIL_LENGTH]
        if len(lengths) == 1 and force != "option" and not filter_kinds(entry, "oc", "penetration"):
            yield Statement(Fact("fastener_length", (lengths[0].size(),), "limit", size), priority)


def read_stud_spacing(text: str, heading: str) -> Iterator[Statement]:
    for match in _STUD_SPACING.finditer(text):
        before, after = f"{heading if '|' in text else ''} {text[: match.start()]}", text[match.end() :]
        is_before_studs = bool(re.match(r"(?i)\W*(?:(?:wood|wall|max\w*|[23]x\d*) )*stud", after))
        owner = compile_pattern("wall").split(before)[-1]
        is_sized = matches("stud", before) or (
            matches(r"[23] ?x ?(?:[346]\b|\W*$)", before) and matches("wall", text, heading)
        )
        is_nailing = matches("other_owner", before) and float(match[1]) < 16
        if (is_sized or is_before_studs) and not matches("other_owner", owner) and not is_nailing:
            yield Statement(Fact("framing_spacing", (f"{match[1]} in",), "limit"), 0, matches("partial", text))


READERS: dict[str, Callable[[str, str], Iterator[Statement]]] = {
    "species": read_species,
    "nails": read_nails,
    "stud_spacing": read_stud_spacing,
}
