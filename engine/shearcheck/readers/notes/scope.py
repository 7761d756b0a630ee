"""Which rows a sentence is about: the marks that it names, and the condition that it sets."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from shearcheck.readers.cells import framing
from shearcheck.readers.cells.keys import get_magnitude, normalize_mark
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, parse_kinds, split_tokens
from shearcheck.readers.lexer.tokenizer import NUMBERS, Token
from shearcheck.units.registry import MEASURES

_LISTING = ("comma", "and", "or", "thru", "dash", "slash")
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "above": lambda a, b: a > b * (1 + 1e-9),
    "below": lambda a, b: a < b * (1 - 1e-9),
    "least": lambda a, b: a >= b * (1 - 1e-9),
    "most": lambda a, b: a <= b * (1 + 1e-9),
    "": lambda a, b: abs(a - b) <= 1e-9 * b,
}
# Words that say what is compared, or where, and set no condition of their own.
_UNDERSTOOD = parse_kinds(
    "plain plate verb for at with and comma colon open close wall type sheathing panel nail edge boundary "
    "joint stud framing block spacing spaced oc shear capacity allowable demand force level load comparison "
    "nailtype side where thick diameter slash dash marker stagger back count"
)


_KEPT = ("joint", "part", "holddown", "aside", "load")


@dataclass(frozen=True)
class Condition:
    key: str
    value: Any
    comparison: str | None = None

    def holds(self, keys: Mapping[str, Any]) -> bool | None:
        if self.key not in keys:
            return None
        if self.comparison is None:
            return keys[self.key] in self.value
        size = get_magnitude(keys[self.key])
        return None if size is None else _COMPARISONS[self.comparison](size, get_magnitude(self.value))


@dataclass
class Scope:
    """`tests` is met if all of any one list are. `marks` is None where it names none."""

    marks: set[str] | None = None
    excepted: set[str] = field(default_factory=set)
    tests: list[list[Condition]] = field(default_factory=list)
    is_unknown: bool = False
    is_where_noted: bool = False

    @property
    def is_narrowed(self) -> bool:
        return self.marks is not None or bool(self.tests) or self.is_unknown or self.is_where_noted

    def covers(self, marks: set[str], keys: Mapping[str, Any]) -> bool | None:
        """Return whether the row with `marks` and `keys` is in scope, or None if that is unknown."""
        if marks & self.excepted:
            return False
        if self.marks is not None:
            return bool(marks & self.marks) and (None if self.is_unknown else True)
        verdicts = [[test.holds(keys) for test in tests] for tests in self.tests]
        if verdicts and all(False in match for match in verdicts):
            return False
        return None if self.is_unknown or (verdicts and not any(map(all, verdicts))) else True


def _match_mark(token: Token, prefix: str, marks: Sequence[str]) -> str | None:
    name = normalize_mark(token.value if token.kind == "row_mark" else token.text.strip("()#"))
    return next((mark for mark in (name, prefix + name) if mark in marks and name), None)


def take_marks(tokens: list[Token], marks: Sequence[str], scope: Scope) -> list[Token]:
    """`marks` are loose, in the schedule's order. A mark such as 3 or B counts only after a word like TYPE."""
    kept: list[Token] = []
    index = 0
    while index < len(tokens):
        token, ahead = tokens[index], [t.kind for t in tokens[index + 1 : index + 2]]
        is_led = (
            bool(kept)
            and kept[-1].kind in ("type", "wall", "mark", "sheathing")
            and not token.unit
            and ahead not in (["oc"], ["by"], ["panel"])
        )
        is_led = (is_led or (bool(kept) and kept[-1].text.lower() == "option")) and token.text != "a"
        prefix = re.sub(r"\W", "", kept[-1].text.lower()) if is_led else ""
        is_letter = token.kind in ("letter", "unknown") or (
            token.text == "A" and ahead in ([], ["comma"], ["and"], ["thru"])
        )
        is_led |= is_letter and bool(kept) and kept[-1].kind in ("at", "for", "except")
        is_first = not kept and ahead in (["colon"], ["means"], ["comma"], ["and"])
        first = _match_mark(token, prefix, marks) if token.kind == "row_mark" or is_led or is_first else None
        if first is None and not (prefix == "sw" and token.kind in ("num", "letter")):
            kept.append(token)
            index += 1
            continue
        named, index = [first or token.text], index + 1
        prefix = re.sub(r"(?:\d+|[a-z])$", "", named[0])
        while index + 1 < len(tokens) and (tokens[index].kind in _LISTING or tokens[index].text.lower() == "to"):
            after = next(
                (i for i in range(index + 1, len(tokens)) if tokens[i].kind not in ("and", "or", "type", "wall")), index
            )
            if tokens[after].unit or not (mark := _match_mark(tokens[after], prefix, marks)):
                break
            is_range = tokens[index].kind not in ("comma", "and", "or", "slash") and named[-1] in marks
            named += marks[marks.index(named[-1]) : marks.index(mark) + 1] if is_range else [mark]
            index = after + 1
        if tokens[index : index + 1] and tokens[index].value == "least" and named[-1] in marks:
            named += marks[marks.index(named[-1]) :]
        kept = kept[:-1] if is_led and kept[-1].kind in ("sheathing", "may") else kept
        while kept and kept[-1].kind in ("type", "wall", "mark", "at", "for", "where", "plain"):
            kept.pop()
        if kept and kept[-1].kind == "except":
            kept.pop()
            scope.excepted |= set(named)
        else:
            scope.marks = (scope.marks or set()) | set(named)
        kept.append(Token("plain"))
    return kept


def _get_comparison(match: Sequence[Token], default: str = "") -> str:
    return next((token.value for token in filter_kinds(match, "comparison")), default)


def take_conditions(phrase: TokenSequence) -> list[list[Condition]]:
    """Remove and return the conditions of `phrase`, as lists of which one each must be met."""
    groups: list[list[Condition]] = []
    for match in phrase.matches(
        "comparison? (spacing|at)* amount comparison?" if phrase.has("amount") else "comparison num (?!oc)"
    ):
        (number,) = filter_kinds(match, "amount", "num")
        is_shear = MEASURES.get(number.unit) == "force per length" or (not number.unit and number.number >= 100)
        if is_shear and not any(token.value == "nominal" for token in phrase.tokens):
            groups.append([Condition("claim", number.size("plf"), _get_comparison(match))])
            phrase.replace_match(match, Token("shear"))
    if not phrase.has("(nail|penny|edge)") or phrase.has("stud (spacing|at|comparison)* num"):
        for match in phrase.matches("(stud|framing) (spacing|at|comparison)* num oc? comparison?"):
            groups.append([Condition("framing_spacing", filter_kinds(match, "num")[0].size(), _get_comparison(match))])
            phrase.replace_match(match, Token("stud"))
    for match in phrase.matches("comparison? frac (?=sheathing|panel|thick|comparison) comparison?"):
        groups.append([Condition("thickness", filter_kinds(match, "frac")[0].size(), _get_comparison(match))])
        phrase.replace_match(match, Token("thick"))
    for match in phrase.matches("comparison? (spacing|at)* num oc? ((list|and|comma|slash) at? num oc?)* comparison?"):
        if all(1 <= number.inches() <= 12 for number in filter_kinds(match, "num")):
            groups.append(
                [
                    Condition("edge_spacing", number.size(), _get_comparison(match))
                    for number in filter_kinds(match, "num")
                ]
            )
            phrase.replace_match(match, Token("spacing"))
    for match in phrase.take("category colon? (letter|plain) ((list|and|comma|dash|thru|slash)+ letter)* comparison?"):
        letters = [token.text.upper() for token in match[1:] if len(token.text) == 1 and token.text.isalpha()]
        last = "F" if _get_comparison(match) == "least" else letters[-1] if letters else ""
        span = [c for c in "ABCDEF" if letters and letters[0] <= c <= last]
        groups.append(
            [
                Condition(
                    "seismic_design_category",
                    frozenset(span if filter_kinds(match, "dash", "thru", "comparison") else letters),
                )
            ]
        )
    for key, kind in (("nail_size", "penny"), ("species", "species")):
        if values := frozenset(token.value for token in phrase.take_each(kind)):
            groups.append([Condition(key, values)])
    for match in phrase.take("^ lumber sill $"):
        groups.append([Condition("sill_plate.thickness", frozenset([match[0].value]))])
    if phrase.take("count (side|sheathing|wall)") or any(token.value == "2" for token in phrase.take_each("faces")):
        groups.append([Condition("sides", frozenset([2]))])
    return groups


def parse_conditions(tokens: Sequence[Token]) -> tuple[list[list[Condition]], list[Token]]:
    """Return the condition that `tokens` set, and the tokens that were not part of it."""
    phrase = TokenSequence(t for t in tokens if t.kind not in ("plain", "verb", "open", "close") or len(t.text) == 1)
    framing.join_lumber(phrase)
    phrase.take("(comparison? num (penetration|comparison penetration)|penetration comparison? num)")
    # An OR between two values is not an OR between two conditions.
    phrase.replace("(?<=num|oc|penny|species|letter) comma? or (?=at? num (?!amount)|letter)", Token("list"))
    phrase.replace("((?<=penny) or (?=penny)|(?<=species) or (?=species))", Token("list"))
    phrase.replace("(and|comma) (?=where|for)", Token("or"))
    phrase.replace("(?<=oc|num|comparison|amount) (and|comma) (?=penny .* num)", Token("or"))
    condition: list[list[Condition]] = []
    remaining: list[Token] = []
    for alternative in split_tokens(phrase.tokens, "or"):
        part = TokenSequence(alternative)
        conjunctions: list[list[Condition]] = [[]]
        for group in take_conditions(part):
            conjunctions = [[*conjunction, test] for conjunction in conjunctions for test in group]
        condition += conjunctions if conjunctions[0] else []
        remaining += part.get_remaining(("list",))
    return condition, remaining


def _find_condition_end(tokens: Sequence[Token], start: int) -> int:
    for index in range(start + 1, len(tokens)):
        token, following = tokens[index], tokens[index + 1 : index + 2]
        is_listing = bool(following) and following[0].kind in (*NUMBERS, "penny", "or", "and", "letter", "where")
        if token.kind in ("stop", "colon") or (token.kind == "comma" and not is_listing):
            return index
        if token.kind == "may" or token.text.lower() in ("shall", "must", "provide", "use", "install", "then"):
            return index
        if token.kind == "close" and tokens[start - 1].kind == "open":
            return index
    return len(tokens)


def _is_leading_condition(tokens: Sequence[Token], start: int) -> bool:
    """Return whether a sentence opens with its condition: "For 10d nails, ..." or "At two-sided walls, ..."."""
    if start or tokens[0].text.lower() not in ("for", "at", "on", "in", "with"):
        return False
    end = _find_condition_end(tokens, 0)
    return end < len(tokens) and bool(parse_conditions(tokens[1:end])[0])


def take_condition(tokens: list[Token], scope: Scope) -> list[Token]:
    scope.is_where_noted |= any(token.kind == "vague" and token.text.lower().split()[0] != "as" for token in tokens)
    for start, token in enumerate(tokens):
        if token.kind not in ("where", "despite", "uno") and not _is_leading_condition(tokens, start):
            continue
        end = _find_condition_end(tokens, start)
        if token.kind == "despite" or (token.kind == "uno" and not start and end < len(tokens)):
            # A reason, or an exception that the cells would show, sets no condition.
            kept = filter_kinds(tokens[start:end], "foreign", "staple", "species", "unblocked", "uno")
            return take_condition([*tokens[:start], Token("plain"), *kept, *tokens[end + (not start) :]], scope)
        if token.kind == "uno":
            continue
        condition, remaining = parse_conditions(tokens[start + 1 : end])
        scope.tests = [a + b for a in scope.tests or [[]] for b in condition] if condition else scope.tests
        scope.is_unknown |= any(t.kind not in _UNDERSTOOD for t in remaining) or not (
            condition or filter_kinds(remaining, "joint")
        )
        # The subject of "where nails are at 2 in framing shall be 3x" is in the condition's span.
        has_subject = end < len(tokens) and tokens[end].kind in ("verb", "may")
        kept = filter_kinds(
            remaining, *_KEPT, *("framing", "stud", "sill", "sole", "block", "bolt", "capacity") * has_subject
        )
        return take_condition([*tokens[:start], *kept, *tokens[end + (start == 0 and not has_subject) :]], scope)
    return tokens
