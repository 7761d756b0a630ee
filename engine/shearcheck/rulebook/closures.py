"""Turn a parsed formula into a closure that evaluates it on a node."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import cast

from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.formula import Expr, FormulaError
from shearcheck.rulebook.functions import AGGREGATES, COMPARISONS, FUNCTIONS, TOLERANCE, Operand, equal
from shearcheck.rulebook.scope import Closure, Evaluation, Node
from shearcheck.rulebook.tape import Taped, tape_of
from shearcheck.rulebook.unknown import Known, Unknown, Value, among
from shearcheck.units.registry import factor

Numeric = Callable[[Evaluation, Node], float | Unknown]
Selector = Callable[[Evaluation, Node], Sequence[Node] | Unknown]
_PLAIN = frozenset([float, bool, str])


def numeric(closure: Closure) -> Numeric:
    """For a formula that validation has shown to give a number, so that evaluating it need not test that again."""
    return cast(Numeric, closure)


def follow(node: Node, links: tuple[str, ...]) -> Node | Unknown:
    for link in links:
        if link not in node.links:
            return Unknown((link,))
        node = node.links[link]
    return node


class Compiler:
    """`units` holds the units in which an empirical formula expects its names."""

    def __init__(self, book: Rulebook, scope: str, units: Mapping[str, str] | None = None) -> None:
        self.book, self.scope, self.units = book, scope, units or {}

    def __call__(self, expr: Expr) -> Closure:
        op = expr.op
        if op in ("number", "constant"):
            value = _fixed(expr)
            return lambda run, node: value
        if op == "name":
            return self._name(expr.value)
        if op == "given":
            return self._given(expr.value)
        if op in AGGREGATES:
            return self._aggregate(expr)
        args = [self(arg) for arg in expr.args]
        if op in ("+", "-", "*", "/"):
            return _arithmetic(op, *map(numeric, args))
        if op in ("==", "!=") and expr.args[1].op == "constant":
            word = expr.args[1].value
            if op == "==" and expr.args[0].op == "name" and (place := self._near(expr.args[0].value)):
                return _is_word(*place, word)
            return _unary(word.__eq__ if op == "==" else word.__ne__, args[0])
        if op in COMPARISONS:
            return _comparison(COMPARISONS[op], *args)
        if op in ("and", "or"):
            return _logic(args, decisive=op == "or")
        if op == "one of":
            choices = [_fixed(choice) for choice in expr.args[1:]]
            if isinstance(choices[0], float):
                return _unary(lambda value: any(equal(value, choice) for choice in choices), args[0])
            return _unary(frozenset(choices).__contains__, args[0])
        if op in ("not", "negate"):
            return _unary(operator.not_ if op == "not" else operator.neg, args[0])
        return _function(math.pow if op == "^" else FUNCTIONS[op][0], args)

    def _near(self, dotted: str) -> tuple[str, str] | None:
        """The scope around the node that has the name, or none for its own; and the name. It needs no closure."""
        links, _, name = self.book.resolve(self.scope, dotted)
        if dotted in self.units or links[1:] or (links and links[0] not in self.book.schema[self.scope].within):
            return None
        return "".join(links), name

    def _name(self, dotted: str) -> Closure:
        links, _, name = self.book.resolve(self.scope, dotted)

        def linked(run: Evaluation, node: Node) -> Value:
            for link in links:
                if link not in node.links:
                    return Unknown((link,))
                node = node.links[link]
            return run.read(node, name)

        read: Closure = linked
        if not links:
            read = lambda run, node: run.read(node, name)  # noqa: E731
        elif len(links) == 1 and (around := links[0]) in self.book.schema[self.scope].within:
            read = lambda run, node: run.read(node.links[around], name)  # noqa: E731
        if dotted not in self.units:
            return read
        number, size = numeric(read), factor(self.units[dotted])
        return lambda run, node: number(run, node) / size

    def _given(self, dotted: str) -> Closure:
        try:
            links, _, name = self.book.resolve(self.scope, dotted, "links")
        except FormulaError:
            if place := self._near(dotted):
                return _is_known(*place)
            read = self._name(dotted)
            return lambda run, node: type(read(run, node)) is not Unknown
        if not links:
            return lambda run, node: name in node.links
        path = (*links, name)
        return lambda run, node: type(follow(node, path)) is not Unknown

    def members(self, parts: str, condition: Expr | None = None) -> tuple[str, Selector]:
        """The kind of the parts, and a closure that lists those that meet the condition."""
        links, scope, name = self.book.resolve(self.scope, parts, "parts")
        kind = self.book.schema[scope].parts[name]
        test = Compiler(self.book, kind)(condition) if condition else None

        def select(run: Evaluation, node: Node) -> Sequence[Node] | Unknown:
            holder = follow(node, links) if links else node
            if isinstance(holder, Unknown):
                return holder
            nodes = holder.parts.get(name, ())
            if test is None:
                return nodes
            verdicts = [test(run, part) for part in nodes]
            unknown = among(verdicts)
            return [part for part, keep in zip(nodes, verdicts, strict=True) if keep] if unknown is None else unknown

        return kind, select

    def _aggregate(self, expr: Expr) -> Closure:
        kind, select = self.members(expr.value, *expr.args[1:])
        term, combine = Compiler(self.book, kind, self.units)(expr.args[0]), AGGREGATES[expr.op]
        decisive = {"any": True, "all": False}.get(expr.op)

        links, _, name = self.book.resolve(self.scope, expr.value, "parts")
        own = "" if links or expr.args[1:] else name

        def combine_terms(*terms: float) -> float:
            return cast("float", combine(list(terms)))

        def aggregate(run: Evaluation, node: Node) -> Value:
            parts = node.parts.get(own, ()) if own else select(run, node)
            if type(parts) is Unknown:
                return parts
            if not parts:
                return combine([])
            values = [term(run, part) for part in parts]
            if _PLAIN.issuperset(map(type, values)):
                return combine(values)
            unknown = among(values)
            if unknown is None:
                tape = tape_of(values)
                return cast("Value", tape.apply(combine_terms, *values)) if tape else combine(values)
            return decisive if decisive is not None and any(value is decisive for value in values) else unknown

        return aggregate


def _fixed(expr: Expr) -> Known:
    value: Known = expr.value * factor(expr.unit) if expr.unit else expr.value
    return value


def _arithmetic(op: str, left: Numeric, right: Numeric) -> Closure:
    if op == "+":
        return lambda run, node: left(run, node) + right(run, node)
    if op == "-":
        return lambda run, node: left(run, node) - right(run, node)
    if op == "*":
        return lambda run, node: left(run, node) * right(run, node)
    return lambda run, node: left(run, node) / right(run, node)


def _unary(apply: Callable[[Operand], Value], operand: Closure) -> Closure:
    def unary(run: Evaluation, node: Node) -> Value:
        value = operand(run, node)
        return value if type(value) is Unknown else apply(value)

    return unary


def _is_word(around: str, name: str, word: Known) -> Closure:
    def is_word(run: Evaluation, node: Node) -> Value:
        value = run.read(node.links[around] if around else node, name)
        return value if type(value) is Unknown else value == word

    return is_word


def _is_known(around: str, name: str) -> Closure:
    return lambda run, node: type(run.read(node.links[around] if around else node, name)) is not Unknown


def _comparison(test: Callable[[Operand, Operand], bool], left: Closure, right: Closure) -> Closure:
    if_less, if_more = test(0.0, 1.0), test(1.0, 0.0)

    def comparison(run: Evaluation, node: Node) -> Value:
        a: Operand = left(run, node)
        b: Operand = right(run, node)
        # Two numbers that are far apart need no tolerance.
        if type(a) is float is type(b) and abs(a - b) > 2 * TOLERANCE * (abs(a) + abs(b)):
            return if_less if a < b else if_more
        if type(a) is Unknown:
            return a.merge(b)
        if type(b) is Unknown:
            return b
        if (type(a) is Taped or type(b) is Taped) and (tape := tape_of((a, b))):
            return tape.guard(test, a, b)
        if a != a or b != b:
            raise ArithmeticError("not a number")
        return test(a, b)

    return comparison


def _function(apply: Callable[..., float], args: list[Closure]) -> Closure:
    def function(run: Evaluation, node: Node) -> Value:
        values: list[Operand] = [arg(run, node) for arg in args]
        if not _PLAIN.issuperset(map(type, values)):
            if (unknown := among(values)) is not None:
                return unknown
            if tape := tape_of(values):
                return cast("float", tape.apply(apply, *values))
        if not math.isfinite(sum(values)):  # min() and max() would drop it without a word
            raise ArithmeticError("out of range")
        return apply(*values)

    return function


def _logic(args: list[Closure], decisive: bool) -> Closure:
    """Three-valued: `true or unknown` is true, and `false and unknown` is false."""

    if len(args) == 2:
        return _logic_of_two(*args, decisive=decisive)

    def logic(run: Evaluation, node: Node) -> Value:
        unknown = None
        for arg in args:
            value = arg(run, node)
            if value is decisive:
                return decisive
            if type(value) is Unknown:
                unknown = value if unknown is None else unknown.merge(value)
        return not decisive if unknown is None else unknown

    return logic


def _logic_of_two(left: Closure, right: Closure, *, decisive: bool) -> Closure:
    """As most are, and it needs no loop."""

    def logic(run: Evaluation, node: Node) -> Value:
        if (a := left(run, node)) is decisive or (b := right(run, node)) is decisive:
            return decisive
        return a.merge(b) if type(a) is Unknown else b

    return logic
