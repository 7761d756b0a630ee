"""Find the site and system values of a drawing set, by the entries of criteria.toml."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import tomli
from pydantic import BaseModel, ConfigDict

from shearcheck.readers.passages import Passage, PassageKind

_DECIMAL = r"(?P<value>\d?\.\d+(?![\d\"']| ?(?:x|ft|in)\b)|\d{1,3}(?:\.\d+)? ?%)"
_SEPARATOR = r"(?:[\s=:|,\])]|\.(?!\d)|[-–](?= )|\([^()]{0,40}\)|\b(?:is|of|shall be|value)\b)+?"
_SYMBOL, _NUMBER = r"S ?(?:s|1|D ?S|D ?1|MS|M1)", r"\d?\.\d+ ?g?"
_PAIR = re.compile(
    rf"\b({_SYMBOL}) ?(?:,|/|&|and) ?({_SYMBOL})\b[\s=:|)]+({_NUMBER}) ?(?:,|/|&|and|\|) ?({_NUMBER})", re.IGNORECASE
)
_CHECKED = r"(?:[\[(_]+ ?[X✓✔] ?[\])_]+|[☒☑■])"
_BOX, _CHOICE = rf"(?:{_CHECKED}|\[ ?\]|\( ?\)|[☐□]|_{{2,}})", r"(?<![A-Z0-9])(?:[A-F]|I{1,3}|IV)(?![A-Z0-9])"
_CHECK_BOXES = re.compile(
    rf"(?P<after>(?:{_CHOICE} ?{_BOX}[ |,]*){{2,}})|(?:{_BOX} ?{_CHOICE}[ |,]*){{2,}}", re.IGNORECASE
)
# How many characters before a statement can qualify it.
_QUALIFIER_LENGTH = 70


class Example(BaseModel):
    text: str
    value: float | str | None = None


class CriterionRule(BaseModel):
    """An entry of criteria.toml, which describes the fields."""

    model_config = ConfigDict(extra="forbid")
    label: str
    value: str = _DECIMAL
    range: tuple[float, float] | None = None
    context: str = ""
    excludes: str = "(?!)"
    excludes_label: str = "(?!)"
    prefers: str = "(?!)"
    spellings: dict[str, str] = {}
    examples: list[Example]


class Statement(NamedTuple):
    """`rank` orders the statements of one criterion: the highest holds."""

    value: float | str
    rank: int
    passage: Passage


@cache
def load_rules() -> dict[str, CriterionRule]:
    tables = tomli.loads(Path(__file__).with_name("criteria.toml").read_text("utf-8"))
    return {key: CriterionRule.model_validate(table) for key, table in tables.items()}


def _get_checked_label(boxes: re.Match[str]) -> str:
    """Return the label of the checked box in a row of `boxes`, which stand either before or after their labels."""
    pattern = f"({_CHOICE}) ?{_CHECKED}" if boxes["after"] else f"{_CHECKED} ?({_CHOICE})"
    return f"{max(re.findall(pattern, boxes[0], re.IGNORECASE), default='none')} "


def _normalize_text(passage: Passage) -> str:
    """Return the text with each value right after its label, also where the labels are a table's header row."""
    text = _CHECK_BOXES.sub(_get_checked_label, passage.text)
    if passage.kind is PassageKind.TABLE_ROW and passage.headings:
        labels, values = passage.headings[-1].split(" | "), text.split(" | ")
        if len(labels) == len(values) > 1:
            text += "".join(f"; {label}: {value}" for label, value in zip(labels, values, strict=True))
    text = re.sub(r"\^\{(\d/|\W*\w\W*)\}", "", re.sub(r"(?:[._…·] ?){2,}(?<!\.(?=\d)(?<= \.))|-{2,}", ": ", text))
    text = re.sub(r"(?i)\(mph\)([\s=:|]+\d{2,3})\b", r"\1 mph", re.sub("[“”'‘’]", '"', text))
    # In "category C (short period), D (1 second)", each letter is a statement.
    text = re.sub(r"(?i)((?:category|SDC)\W+[A-F] ?\([^()]*\))[,;/ ]+(?:and )?(?=[A-F] ?\()", r"\1; SDC = ", text)
    # A speed that is only followed by its kind gets a label of its own.
    text = re.sub(r"(?i)\b(\d{2,3} ?mph)\W{0,3}(ult)", r"Vult \1 \2", text)
    return _PAIR.sub(r"\1 = \3; \2 = \4", " ".join(text.split()))


def _parse_value(text: str, rule: CriterionRule) -> float | str | None:
    if not rule.range:
        return rule.spellings.get(text.upper(), text.upper())
    number = float(text[:-1]) / 100 if text.endswith("%") else float(re.sub("[ -]1/2", ".5", text))
    return round(number, 6) if rule.range[0] <= number <= rule.range[1] else None


def _iter_statements(rule: CriterionRule, passage: Passage, text: str) -> Iterator[Statement]:
    heading = "".join(passage.headings[-1:]) if passage.kind is not PassageKind.CALLOUT else ""
    for match in re.finditer(f"(?P<label>{rule.label})(?:{_SEPARATOR}|(?<=[ (]))(?:{rule.value})", text, re.IGNORECASE):
        before = text[max(match.start() - _QUALIFIER_LENGTH, 0) : match.start()]
        qualifier = f"{before}{match['label']}".rpartition(";")[2]
        is_excluded = (
            re.search(rule.excludes, before or heading.rstrip(":"), re.IGNORECASE)
            or re.search(
                rule.excludes_label, re.split(r"(?i)mph|[;|]|\),", before)[-1][-30:] + match["label"], re.IGNORECASE
            )
            or not re.search(rule.context, " ".join((text, *passage.headings)), re.IGNORECASE)
        )
        if not is_excluded and (value := _parse_value(match["value"], rule)) is not None:
            is_preferred = re.search(rule.prefers, f"{heading} {qualifier}", re.IGNORECASE)
            yield Statement(value, 2 * passage.is_structural + bool(is_preferred), passage)


def find_values(passages: Sequence[Passage]) -> dict[str, list[Statement]]:
    """Return the statements of each criterion that `passages` make, with the one that holds first."""
    texts = [(passage, _normalize_text(passage)) for passage in passages]
    statements: dict[str, list[Statement]] = {}
    for key, rule in load_rules().items():
        candidates = [statement for passage, text in texts for statement in _iter_statements(rule, passage, text)]
        candidates.sort(key=lambda statement: statement.value, reverse=True)
        if candidates:
            statements[key] = sorted(candidates, key=lambda statement: -statement.rank)
    return statements
