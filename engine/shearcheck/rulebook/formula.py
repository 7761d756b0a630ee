"""Parse a formula into a small tree. Only the forms listed here are accepted, and nothing is executed."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from shearcheck import limits
from shearcheck.errors import suggest
from shearcheck.rulebook.functions import AGGREGATES, FUNCTIONS
from shearcheck.units.registry import MEASURES


class FormulaError(ValueError):
    pass


class Expr(NamedTuple):
    """`op` is number, constant, name, given, one of, an operator, a function or an aggregate."""

    op: str
    args: tuple[Expr, ...] = ()
    value: Any = None
    unit: str = ""

    def walk(self) -> Iterator[Expr]:
        yield self
        for arg in self.args:
            yield from arg.walk()


TRUE = Expr("constant", value=True)
_OPERATORS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.USub: "negate",
    ast.Not: "not",
    ast.And: "and",
    ast.Or: "or",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}
_UNITS = "|".join(map(re.escape, sorted(MEASURES, key=len, reverse=True)))
_TEXT_QUANTITY_OR_POWER = re.compile(
    rf"""('[^']*'|"[^"]*")|(?<![\w.])(\d+/\d+|\d+(?:\.\d+)?(?:e[+-]?\d+)?) +({_UNITS})(?!\w| *\[)|(\^)|(\#)"""
)
_QUANTITY = "__quantity"


def _as_python(found: re.Match[str]) -> str:
    text, number, unit, power, comment = found.groups()
    if comment:
        raise FormulaError("# is not allowed in a formula")
    return text or ("**" if power else f"{_QUANTITY}({number}, '{unit}')")


@lru_cache(maxsize=8192)
def parse(text: str) -> Expr:
    if len(text) > limits.FORMULA_LENGTH:
        raise FormulaError(f"the formula is longer than {limits.FORMULA_LENGTH} characters")
    if "__" in text or "\\" in text:
        raise FormulaError("a double underscore or a backslash is not allowed in a formula")
    try:
        tree = ast.parse(_TEXT_QUANTITY_OR_POWER.sub(_as_python, " ".join(text.split())), mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise FormulaError(f"the formula cannot be read: {getattr(error, 'msg', error)}") from None
    return _convert(tree.body, 0)


def _convert(node: ast.expr, depth: int) -> Expr:
    if depth > limits.FORMULA_DEPTH:
        raise FormulaError(f"the formula is nested more than {limits.FORMULA_DEPTH} deep")

    def branch(op: str, *children: ast.expr) -> Expr:
        return Expr(op, tuple(_convert(child, depth + 1) for child in children))

    match node:
        case ast.Constant(bool() | str() as value):
            return Expr("constant", value=value)
        case ast.Constant(int() | float()):
            return Expr("number", value=_number(node))
        case ast.Name("true" | "false" as word):
            return Expr("constant", value=word == "true")
        case ast.Name() | ast.Attribute():
            return Expr("name", value=_dotted(node))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return branch(_OPERATORS[type(op)], left, right)
        case ast.UnaryOp(unary, operand) if type(unary) in _OPERATORS:
            return branch(_OPERATORS[type(unary)], operand)
        case ast.BoolOp(logic, values):
            return branch(_OPERATORS[type(logic)], *values)
        case ast.Compare(left, [ast.In() | ast.NotIn() as test], [ast.List(items)]) if items:
            found = branch("one of", left, *items)
            if any(choice.op not in ("constant", "number") for choice in found.args[1:]):
                raise FormulaError("a list may hold only fixed words or numbers")
            return found if isinstance(test, ast.In) else Expr("not", (found,))
        case ast.Compare(left, ops, rights) if all(type(op) in _OPERATORS for op in ops):
            pairs = zip(ops, [left, *rights], rights, strict=False)
            tests = tuple(branch(_OPERATORS[type(op)], a, b) for op, a, b in pairs)
            return tests[0] if len(tests) == 1 else Expr("and", tests)
        case ast.Call(ast.Name(name), [number, ast.Constant(str() as unit)], []) if name == _QUANTITY:
            return Expr("number", value=_number(number), unit=unit)
        case ast.Call(ast.Name(name), args, []):
            return _call(branch(name, *args))
    raise FormulaError(f"'{ast.unparse(node)[:40]}' is not allowed in a formula")


def _call(call: Expr) -> Expr:
    name, args = call.op, call.args
    if name in FUNCTIONS:
        if not FUNCTIONS[name][1] <= len(args) <= FUNCTIONS[name][2]:
            raise FormulaError(f"{name}() has the wrong number of arguments")
        return call
    if name != "given" and name not in AGGREGATES:
        raise FormulaError(f"there is no function '{name}'. {suggest(name, [*FUNCTIONS, *AGGREGATES, 'given'])}")
    sizes = {"given": (1,), "count": (1, 2)}.get(name, (2, 3))
    if len(args) not in sizes or args[0].op != "name":
        raise FormulaError(f"{name}() takes a name first, and {' or '.join(map(str, sizes))} arguments in all")
    if name == "given":
        return Expr(name, value=args[0].value)
    # Nested aggregates would let a short formula take exponential time.
    if any(part.op in AGGREGATES for arg in args for part in arg.walk()):
        raise FormulaError(f"{name}() cannot hold another function over parts; give that one a rule of its own")
    return Expr(name, args[1:] or (TRUE,), args[0].value)


def _number(node: ast.expr) -> float:
    try:
        match node:
            case ast.BinOp(top, ast.Div(), bottom):
                return _number(top) / _number(bottom)
            case ast.Constant(int() | float() as value) if math.isfinite(value):
                return float(value)
    except ArithmeticError:
        pass
    raise FormulaError("a number in the formula is out of range")


def _dotted(node: ast.expr) -> str:
    parts: list[str] = []
    while isinstance(node, ast.Attribute):
        parts.insert(0, node.attr)
        node = node.value
    if not isinstance(node, ast.Name):
        raise FormulaError("only a name may stand before a dot")
    return ".".join([node.id, *parts])
