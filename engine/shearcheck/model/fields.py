"""Field types. A field's title, symbol and unit are stated once, for rules, reports and the manual alike."""

import math
import re
import unicodedata
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any, get_args

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, core_schema

from shearcheck import limits
from shearcheck.errors import excerpt, suggest
from shearcheck.places import KeyPath
from shearcheck.units.parse import parse_quantity

Fault = tuple[KeyPath, str]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)

    def faults(self) -> Iterator[Fault]:
        """What is wrong between fields that are each valid."""
        return iter(())

    def all_faults(self) -> Iterator[Fault]:
        """Its own, and those of the tables within it."""
        yield from self.faults()
        for key, value in self.__dict__.items():
            if value is not None and isinstance(value, Model):
                yield from (((key, *path), message) for path, message in value.all_faults())
            elif value and type(value) is list and isinstance(value[0], Model):
                for index, item in enumerate(value):
                    for path, message in item.all_faults():
                        yield (key, index, *path), message

    def at_most_one(self, *keys: str) -> Iterator[Fault]:
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) > 1:
            yield (given[1],), f"Give {' or '.join(given)}, not both."

    def only_when(self, allowed: bool, reason: str, *keys: str) -> Iterator[Fault]:
        for key in keys:
            if not allowed and getattr(self, key) not in (None, [], ()):
                yield (key,), f"This applies only {reason}. Remove it."


class Reader:
    """Validates a field by a plain function, which gives better messages than pydantic's constraints."""

    def read(self, value: Any) -> Any:
        raise NotImplementedError

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string"}

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return self.json_schema()


class Measure(Reader):
    def __init__(self, unit: str, *, zero: bool = False, signed: bool = False, nominal: bool = False) -> None:
        self.unit, self.zero, self.signed, self.nominal = unit, zero, signed, nominal

    def read(self, value: Any) -> float:
        size = parse_quantity(value, self.unit, nominal=self.nominal)
        if not self.signed and (size < 0 or (size == 0 and not self.zero)):
            raise ValueError(f"{excerpt(value)} must be {'zero or more' if self.zero else 'more than zero'}")
        return abs(size)


class Between(Reader):
    def __init__(self, low: float, high: float, *, whole: bool = False) -> None:
        self.low, self.high, self.whole = low, high, whole

    def read(self, value: Any) -> float:
        valid = type(value) in (int, float) and self.low <= value <= self.high
        if not valid or (self.whole and value != math.floor(value)):
            kind = "a whole number" if self.whole else "a number"
            raise ValueError(f"{excerpt(value)} must be {kind} from {self.low:g} to {self.high:g}, without quotes")
        return float(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "integer" if self.whole else "number", "minimum": self.low, "maximum": self.high}


class Choice(Reader):
    """One of some words, in any letter case."""

    def __init__(self, *choices: str) -> None:
        self.choices = choices
        self._by_spelling = {self._spelling(choice): choice for choice in choices}

    @staticmethod
    def _spelling(word: object) -> str:
        return re.sub(r"[\s_-]+", "-", str(word).strip().lower())

    def read(self, value: Any) -> str:
        if found := self._by_spelling.get(self._spelling(value)):
            return found
        raise ValueError(f"{excerpt(value)} is not known. {suggest(value, self.choices)}")

    def json_schema(self) -> dict[str, Any]:
        return {"enum": list(self.choices)}


class Words(Reader):
    """One line of a user's own text."""

    def __init__(self, longest: int = limits.TEXT_LENGTH) -> None:
        self.longest = longest

    def read(self, value: Any) -> str:
        if not isinstance(value, str | int | date) or isinstance(value, bool):
            raise ValueError(f"Expected text in quotes, not {excerpt(value)}")
        text = unicodedata.normalize("NFC", " ".join(str(value).split()))
        if not 0 < len(text) <= self.longest:
            raise ValueError(f"The text must have from 1 to {self.longest} characters")
        if re.search("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", text):
            raise ValueError(f"{excerpt(text)} holds a control character. Type it again")
        return text


class Phrased(Reader):
    """Words that rules read, in one spelling."""


class OneOrMore(Reader):
    """One item, or a list of them."""

    def __init__(self, item: Reader) -> None:
        self.item = item

    def read(self, value: Any) -> tuple[Any, ...]:
        items = value if isinstance(value, list) else [value]
        if len(items) > 2 * limits.PARTS:
            raise ValueError(f"The list may have at most {2 * limits.PARTS} items")
        return tuple(map(self.item.read, items))

    def json_schema(self) -> dict[str, Any]:
        return {"oneOf": [self.item.json_schema(), {"type": "array", "items": self.item.json_schema()}]}


def fact(title: str, symbol: str = "", default: Any = None) -> Any:
    return Field(default, description=title, json_schema_extra={"symbol": symbol} if symbol else None)


def required(title: str, symbol: str = "") -> Any:
    return fact(title, symbol, ...)


def several(title: str, *, least: int = 0) -> Any:
    default: dict[str, Any] = {} if least else {"default_factory": list}
    return Field(description=title, min_length=least, max_length=limits.PARTS, **default)


def reader_of(field: FieldInfo) -> Reader | None:
    def search(annotation: Any) -> Reader | None:
        if isinstance(annotation, Reader):
            return annotation
        return next(filter(None, map(search, get_args(annotation))), None)

    return next(filter(None, map(search, [*field.metadata, field.annotation])), None)


Text = Annotated[str, Words()]
Name = Annotated[str, Words(100)]
Names = Annotated[tuple[str, ...], OneOrMore(Words(100))]
Length = Annotated[float, Measure("ft")]
Distance = Annotated[float, Measure("ft", zero=True)]
Size = Annotated[float, Measure("in", nominal=True)]
SizeOrZero = Annotated[float, Measure("in", zero=True, nominal=True)]
Movement = Annotated[float, Measure("in", zero=True)]
Force = Annotated[float, Measure("lb")]
ForceOrZero = Annotated[float, Measure("lb", zero=True)]
Load = Annotated[float, Measure("lb", signed=True)]
LineLoad = Annotated[float, Measure("plf", signed=True)]
UnitShear = Annotated[float, Measure("plf")]
Pressure = Annotated[float, Measure("psf", signed=True)]
Stress = Annotated[float, Measure("psi")]
Area = Annotated[float, Measure("in^2")]
Stiffness = Annotated[float, Measure("kips/in")]
Count = Annotated[float, Between(1, limits.PARTS, whole=True)]
Gravity = Annotated[float, Between(0.25, 0.8)]
SPECIES = Choice(
    "DF-L", "SP", "HF", "SPF", "DF-L(N)", "DF-S", "HF(N)", "mixed-SP", "SPF(S)", "western-woods", "redwood"
)
Species = Annotated[str, SPECIES]
Equation = Annotated[str, Choice("three-term", "four-term")]


class Element(Model):
    """Anything that is checked and reported by its id."""

    id: Name = required("Its mark, used once in the project")
    sheet: Name | None = fact("Drawing sheet, for the correction list")


class Placed(Element):
    """What can stand in a wall line."""

    story: Name | None = fact("The id of its story; with no [[story]], the story's number from the ground up")
    line: Name | None = fact("The mark of its line")
    start: Distance | None = fact("Position of its left end along its line", "x_0")
