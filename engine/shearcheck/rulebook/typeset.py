"""Write a parsed formula in symbols, or with its numbers. Both come from the tree that gave the value."""

from collections.abc import Callable, Mapping, Sequence
from typing import cast

from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.closures import Compiler
from shearcheck.rulebook.formula import Expr
from shearcheck.rulebook.functions import AGGREGATES, COMPARISONS
from shearcheck.rulebook.notation import Plain
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Node
from shearcheck.rulebook.unknown import Value
from shearcheck.units import display

Filler = Callable[[Run, Node], str]
_OR, _AND, _COMPARE, _SUM, _PRODUCT, _POWER, _ATOM = range(7)
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "-": "−"}
_CALLS = {"largest": "max", "smallest": "min", "sum": "Σ"}
_SLOT = "\0"


class Symbols:
    with_numbers = False

    def __init__(self, book: Rulebook, scope: str, notation: Plain) -> None:
        self.book, self.scope, self.notation = book, scope, notation

    def write(self, expr: Expr, needed: int = _OR) -> str:
        text, binding = self._piece(expr, needed)
        return self.notation.group(text) if binding < needed else text

    def _piece(self, expr: Expr, needed: int) -> tuple[str, int]:
        op, args, notation, write = expr.op, expr.args, self.notation, self.write
        if op == "number":
            text = f"{expr.value:,.10g} {display.unit_label(expr.unit)}".strip()
            return notation.words(text), _POWER if expr.unit else _ATOM
        if op == "constant":
            return notation.words(display.word(display.quantity(expr.value))), _ATOM
        if op == "name":
            return self._name(expr, needed), _ATOM
        if op == "given":
            return notation.words(f"{_words(expr.value)} is given"), _COMPARE
        if op in AGGREGATES:
            return self._aggregate(expr, needed), _ATOM
        if op in ("and", "or"):
            return notation.operator(op).join(write(arg, _COMPARE) for arg in args), _AND if op == "and" else _OR
        if op == "not":
            return notation.call("not ", [write(args[0])]), _ATOM
        if op == "one of":
            choices = notation.words(" or ").join(write(arg) for arg in args[1:])
            return write(args[0], _SUM) + notation.operator("is") + choices, _AND if args[2:] else _COMPARE
        if op in COMPARISONS:
            return notation.operator(_SIGNS.get(op, op)).join(write(arg, _SUM) for arg in args), _COMPARE
        if op in ("+", "-"):
            right = write(args[1], _SUM if op == "+" else _PRODUCT)
            return write(args[0], _SUM) + notation.operator(_SIGNS.get(op, op)) + right, _SUM
        if op == "negate":
            return notation.words("−") + write(args[0], _POWER), _SUM
        if op == "*":
            sign = notation.times(self.with_numbers or next(p for p in args[1].walk() if not p.args).op == "number")
            return write(args[0], _PRODUCT) + sign + write(args[1], _PRODUCT), _PRODUCT
        if op == "/":
            if notation.stacks_fractions:
                return notation.fraction(write(args[0]), write(args[1])), _POWER
            return notation.fraction(write(args[0], _PRODUCT), write(args[1], _POWER)), _PRODUCT
        if op == "^":
            return notation.power(write(args[0], _ATOM), write(args[1], _ATOM)), _POWER
        written = [write(arg) for arg in args]
        return notation.root(written[0]) if op == "sqrt" else notation.call(op, written), _ATOM

    def _name(self, expr: Expr, needed: int) -> str:
        links, scope, name = self.book.resolve(self.scope, expr.value)
        symbol = self.book.entry(scope, name).symbol
        if not symbol:
            return self.notation.words(_words(expr.value))
        schema, path = self.book.schema, expr.value.removesuffix(name).split(".")[:-1]
        if links and (link := next((step for step in path if not (step in schema and schema[step].is_plain)), None)):
            symbol += ("," if "_" in symbol else "_") + link.removesuffix("_of").replace("_", "-")
        return self.notation.symbol(symbol)

    def _aggregate(self, expr: Expr, needed: int) -> str:
        kind, _ = Compiler(self.book, self.scope).members(expr.value)
        inner = Symbols(self.book, kind, self.notation)
        if expr.op == "only":
            return inner.write(expr.args[0], needed)
        if expr.op in ("any", "all", "count"):
            tests = [inner.write(arg) for arg in expr.args if arg.op != "constant"]
            return self.notation.call(f"{expr.op} of {expr.value} ", tests)
        return self.notation.call(_CALLS.get(expr.op, expr.op), [inner.write(expr.args[0])])


class Numbers(Symbols):
    """Lays the formula out once, with a slot for each name; `filler` then fills the slots for any step."""

    with_numbers = True

    def __init__(
        self, book: Rulebook, scope: str, notation: Plain, system: display.System, units: Mapping[str, str]
    ) -> None:
        super().__init__(book, scope, notation)
        self.system, self.units = system, units
        self.slots: list[Filler] = []

    def filler(self, expr: Expr, needed: int = _OR) -> Filler:
        pieces = self.write(expr, needed).replace("{", "{{").replace("}", "}}").split(_SLOT)
        # Odd pieces are slot numbers; the pieces of a formula are not always written from left to right.
        template = "".join(f"{{{piece}}}" if index % 2 else piece for index, piece in enumerate(pieces))
        slots = self.slots
        return lambda run, node: template.format(*[slot(run, node) for slot in slots])

    def _slot(self, fill: Filler) -> str:
        self.slots.append(fill)
        return f"{_SLOT}{len(self.slots) - 1}{_SLOT}"

    def _name(self, expr: Expr, needed: int) -> str:
        _, scope, name = self.book.resolve(self.scope, expr.value)
        read = Compiler(self.book, self.scope, self.units)(expr)
        unit = "" if expr.value in self.units else self.book.entry(scope, name).unit
        notation, system, written = self.notation, self.system, dict[Value, str]()

        def fill(run: Run, node: Node) -> str:
            value = read(run, node)
            if value not in written:
                if len(written) > 1000:
                    written.clear()
                text = display.quantity(value, unit, system, False)
                enclose = (needed == _ATOM and unit) or (needed > _OR and text.startswith("-"))
                text = notation.words(text.replace("-", "−", text.startswith("-")))
                written[value] = notation.group(text) if enclose else text
            return written[value]

        return self._slot(fill)

    def _aggregate(self, expr: Expr, needed: int) -> str:
        compiler, notation, op = Compiler(self.book, self.scope), self.notation, expr.op
        if op in ("any", "all", "count"):
            value = compiler(expr)
            return self._slot(lambda run, node: notation.words(display.quantity(value(run, node))))
        kind, select = compiler.members(expr.value, *expr.args[1:])
        inner = Numbers(self.book, kind, notation, self.system, self.units)
        term = inner.filler(expr.args[0], _SUM if op == "sum" else _OR)

        def fill(run: Run, node: Node) -> str:
            parts = cast("Sequence[Node]", select(run, node))  # Only a step that is known is written out.
            terms = [term(run, part) for part in parts] or [notation.words("0")]
            if op == "average" or (op in ("largest", "smallest") and len(terms) > 1):
                return notation.call(_CALLS.get(op, op), terms)
            total = notation.operator("+").join(terms)
            is_single = len(terms) == 1 and expr.args[0].op == "name" and needed < _ATOM
            return total if is_single or needed == _OR else notation.group(total)

        return self._slot(fill)


def _words(name: str) -> str:
    return name.replace("_", " ").replace(".", " ")
