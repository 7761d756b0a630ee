"""Evaluate the formula of a conditional format. It is parsed to a syntax tree and interpreted, never executed."""

import ast
import math
import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from shearcheck import limits
from shearcheck.readers.spreadsheets.grid import Position

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_COMPARISON_NODES = {ast.Eq: "=", ast.NotEq: "<>", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_ADDRESS = r"(\$?)([A-Z]{1,3})(\$?)(\d+)"
_TOKEN = re.compile(rf'"((?:[^"]|"")*)"|(?<!\w)({_ADDRESS})(?![\w(])|[<>]?=|<>|;')
# An error value such as #VALUE!. It propagates through every function but those whose names begin with IS.
_ERROR = math.nan


def _to_text(value: Any) -> str:
    return "" if value is None else f"{value:.12g}" if type(value) is float else str(value)


def _find(part: Any, text: Any) -> float:
    return float(_to_text(text).find(_to_text(part)) + 1) or _ERROR


# Keyed by spreadsheet function name, or by the class name of an operator's node.
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "AND": lambda *values: all(values),
    "OR": lambda *values: any(values),
    "NOT": operator.not_,
    "TRUE": lambda: True,
    "FALSE": lambda: False,
    "ISBLANK": lambda value: value is None,
    "ISERROR": lambda value: value is _ERROR,
    "ISNUMBER": lambda value: type(value) is float and value is not _ERROR,
    "ISTEXT": lambda value: isinstance(value, str),
    "FIND": _find,
    "SEARCH": lambda part, text: _find(re.findall(r"^[^*?~]*$", _to_text(part).upper())[0], _to_text(text).upper()),
    "LEN": lambda text: float(len(_to_text(text))),
    "LEFT": lambda text, count=1: _to_text(text)[: int(count)],
    "RIGHT": lambda text, count=1: _to_text(text)[::-1][: int(count)][::-1],
    "TRIM": lambda text: " ".join(_to_text(text).split()),
    "UPPER": lambda text: _to_text(text).upper(),
    "LOWER": lambda text: _to_text(text).lower(),
    "BETWEEN": lambda value, *bounds: _compare(">=", value, min(bounds)) and _compare("<=", value, max(bounds)),
    "USub": lambda value: -float(value or 0),
    "Add": lambda left, right: float(left or 0) + float(right or 0),
    "Sub": lambda left, right: float(left or 0) - float(right or 0),
    "Mult": lambda left, right: float(left or 0) * float(right or 0),
    "Div": lambda left, right: float(left or 0) / float(right) if right else _ERROR,
}


def _compare(symbol: str, left: Any, right: Any) -> Any:
    """Compare as a spreadsheet does: a blank is 0 or "", case is ignored, and number < text < boolean."""
    if left is _ERROR or right is _ERROR:
        return _ERROR
    blank = type(right if left is None else left)() if (left, right) != (None, None) else ""
    values = (blank if value is None else value for value in (left, right))
    keys = [((float, str, bool).index(type(value)), value.upper() if type(value) is str else value) for value in values]
    return COMPARISONS[symbol](*keys)


def parse_address(address: str) -> Position:
    """Return the zero-based row and column of an A1-style `address`."""
    _, letters, _, row = re.findall(_ADDRESS, address)[-1]
    return int(row) - 1, sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


@lru_cache(maxsize=256)
def _parse_formula(formula: str) -> ast.expr:
    def translate_token(match: re.Match[str]) -> str:
        if match[1] is not None:
            return repr(match[1].replace('""', '"'))
        if match[2]:
            return f"REFERENCE{(*parse_address(match[2]), not match[5], not match[3])}"
        return {"=": "==", "<>": "!=", ";": ","}.get(match[0], match[0])

    return ast.parse(_TOKEN.sub(translate_token, formula).strip(), mode="eval").body


def evaluate_condition(
    formula: str, anchor: Position, position: Position, get_value: Callable[[Position], Any]
) -> bool | None:
    """Return whether `formula` holds for the cell at `position`, or None if it cannot be evaluated.

    Relative references are written as for the cell at `anchor`, and THIS is the value of the cell itself.
    `get_value` returns a cell's value or None for a blank, and raises LookupError if the value is unknown.
    """

    def evaluate(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=str() | int() | float() as value):
                return value if isinstance(value, str) else float(value)
            case ast.Name(id="THIS"):
                return get_value(position)
            case ast.Call(func=ast.Name(id="REFERENCE"), args=operands):
                row, column, *is_relative = map(ast.literal_eval, operands)
                offsets = [(position[axis] - anchor[axis]) * is_relative[axis] for axis in (0, 1)]
                return get_value((row + offsets[0], column + offsets[1]))
            case ast.Compare(left=left, ops=[symbol], comparators=[right]):
                return _compare(_COMPARISON_NODES[type(symbol)], evaluate(left), evaluate(right))
            case ast.Name(id=name):
                return _FUNCTIONS[name]()
            case ast.Call(func=ast.Name(id=name), args=operands):
                pass
            case ast.BinOp() | ast.UnaryOp():
                name = type(node.op).__name__
                operands = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
            case _:
                raise LookupError(f"Unsupported expression: {type(node).__name__}")
        values = [evaluate(operand) for operand in operands]
        return _ERROR if _ERROR in values and not name.startswith("IS") else _FUNCTIONS[name](*values)

    try:
        result = evaluate(_parse_formula(formula)) if len(formula) <= limits.FORMULA_LENGTH else ""
    except SyntaxError, LookupError, TypeError, ValueError, OverflowError, RecursionError:
        return None
    return None if isinstance(result, str) else result is not _ERROR and bool(result)
