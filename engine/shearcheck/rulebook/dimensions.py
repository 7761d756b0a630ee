"""Work out what a formula gives (text, true or false, or a pint dimension), and refuse what does not add up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shearcheck.errors import suggest
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.formula import Expr, FormulaError
from shearcheck.rulebook.functions import AGGREGATES, COMPARISONS
from shearcheck.units.registry import GROUPS, dimension


class _Word:
    def __init__(self, name: str) -> None:
        self.name = name


TEXT, FLAG = _Word("text"), _Word("true or false")
# TEXT, FLAG or a pint dimension. None fits anything: a bare zero, or a rule that has its own error.
Kind = Any


def name_of(kind: Kind) -> str:
    if isinstance(kind, _Word):
        return kind.name
    names = (f"a {group}" for group, units in GROUPS.items() if dimension(units[0]) == kind)
    return next(names, str(kind) if kind else "a plain number")


def same(found: Kind, wanted: Kind, subject: str) -> Kind:
    if found is None or wanted is None:
        return wanted if found is None else found
    if type(found) is not type(wanted) or found != wanted:
        raise FormulaError(f"{subject} is {name_of(found)} where {name_of(wanted)} is needed")
    return found


@dataclass
class Dimensions:
    book: Rulebook
    kind_of: Callable[[str, str, bool], Kind]
    scope: str
    units: Mapping[str, str]
    # Within an aggregate over parts of the holder's own kind, as the walls above a wall are.
    among_peers: bool = False

    def __call__(self, expr: Expr) -> Kind:
        op = expr.op
        if op == "number":
            return dimension(expr.unit) if expr.value or expr.unit else None
        if op == "constant":
            return TEXT if isinstance(expr.value, str) else FLAG
        if op == "name":
            return self._name(expr.value)
        if op == "given":
            try:
                self.book.resolve(self.scope, expr.value, "links")
            except FormulaError:
                self._name(expr.value)
            return FLAG
        if op in AGGREGATES:
            return self._aggregate(expr)
        if op in ("and", "or", "not"):
            for arg in expr.args:
                same(self(arg), FLAG, f"a side of '{op}'")
            return FLAG
        if op in ("==", "!=", "one of"):
            self._require_choices(expr)
            self._alike(expr, self)
            return FLAG
        if op in COMPARISONS and self(expr.args[0]) is TEXT and self(expr.args[1]) is TEXT:
            self._require_choices(expr)
            return FLAG
        return self._arithmetic(expr)

    def _name(self, dotted: str) -> Kind:
        links, scope, name = self.book.resolve(self.scope, dotted)
        is_linked = any(link not in self.book.schema[self.scope].within for link in links)
        kind = self.kind_of(scope, name, is_linked or self.among_peers)
        if dotted not in self.units:
            return kind
        same(kind, dimension(self.units[dotted]), dotted)
        return dimension("")

    def _number(self, expr: Expr) -> Kind:
        kind = self(expr)
        if isinstance(kind, _Word):
            raise FormulaError(f"{kind.name} cannot be used as a number")
        return kind

    def _alike(self, expr: Expr, measure: Callable[[Expr], Kind]) -> Kind:
        kind = None
        for arg in expr.args:
            kind = same(measure(arg), kind, f"one side of '{expr.op}'")
        return kind

    def _arithmetic(self, expr: Expr) -> Kind:
        op, plain = expr.op, dimension("")
        if op in ("*", "/", "^"):
            left, right = map(self._number, expr.args)
            if op == "^":
                same(right, plain, "a power")
                if left and expr.args[1].op != "number":
                    raise FormulaError("a quantity with a unit can only be raised to a fixed number")
                return left ** expr.args[1].value if left else left
            return None if left is None or right is None else left * right if op == "*" else left / right
        kind = self._alike(expr, self._number)
        if op in ("sin", "cos", "tan", "ceil", "exp"):
            same(kind, plain if op in ("ceil", "exp") else dimension("deg"), f"the argument of {op}()")
            return plain
        return FLAG if op in COMPARISONS else kind**0.5 if kind and op == "sqrt" else kind

    def _aggregate(self, expr: Expr) -> Kind:
        _, scope, name = self.book.resolve(self.scope, expr.value, "parts")
        part = self.book.schema[scope].parts[name]
        inner = replace(self, scope=part, among_peers=part == scope)
        for condition in expr.args[1:]:
            same(inner(condition), FLAG, f"the condition of {expr.op}()")
        if expr.op in ("any", "all", "count"):
            same(inner(expr.args[0]), FLAG, f"the test of {expr.op}()")
            return dimension("") if expr.op == "count" else FLAG
        return inner(expr.args[0]) if expr.op == "only" else inner._number(expr.args[0])

    def _require_choices(self, expr: Expr) -> None:
        """A misspelt word would make a condition false for ever, and so switch a check off."""
        for subject in (arg for arg in expr.args if arg.op == "name"):
            _, scope, name = self.book.resolve(self.scope, subject.value)
            choices = getattr(self.book.entry(scope, name), "choices", ())
            for word in (arg.value for arg in expr.args if choices and arg.op == "constant"):
                if word not in choices:
                    raise FormulaError(f"{subject.value} is never '{word}'. {suggest(word, choices)}")
