"""What rules are evaluated on: kinds of scope, their inputs, and the nodes of one project with their steps.

A node keeps steps, a step names its branch, and a branch is evaluated on a node by a run. The protocols here say what
is needed of a run and a branch, so that this module imports neither.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol, final

from shearcheck.rulebook.rule import Mark, Rule
from shearcheck.rulebook.spec import CaseSpec
from shearcheck.rulebook.tables import Row, Table
from shearcheck.rulebook.unknown import Value

ValueType = Literal["number", "text", "flag"]


@dataclass(frozen=True, slots=True)
class Input:
    """A fact that the project supplies. `key` is what to ask the user for when it is absent."""

    title: str
    symbol: str = ""
    unit: str = ""
    type: ValueType = "number"
    choices: tuple[str, ...] = ()
    key: str = ""


@dataclass(slots=True)
class Scope:
    """A kind of thing. Its rules also see the names of the scopes it is `within`, nearest first.

    Where it `is_plain`, a rule can mean only one of it, so its symbols need not name it.
    """

    inputs: dict[str, Input]
    within: tuple[str, ...] = ()
    links: dict[str, str] = field(default_factory=dict)
    parts: dict[str, str] = field(default_factory=dict)
    is_plain: bool = False


Schema = Mapping[str, Scope]


@final
class Varying:
    """An input that depends on the load case, or that a solver finds."""

    __slots__ = ("find",)

    def __init__(self, find: Callable[[Evaluation], Value | None]) -> None:
        self.find = find


class Derived(NamedTuple):
    """An input that a rule or another input gives instead: on the same node, unless `on` is another."""

    rule: str
    on: Node | None = None


# None is an input that was not given.
Inputs = dict[str, Value | Varying | Derived | None]
_NO_DOUBTS: dict[str, frozenset[Mark]] = {}


class Node:
    """One thing in a project. `owner` is the id of its element; shared things have none."""

    __slots__ = ("doubts", "inputs", "kind", "label", "links", "memo", "owner", "parts")

    def __init__(self, kind: str, inputs: Inputs, owner: str = "", label: str = "", **links: Node) -> None:
        self.kind, self.inputs, self.owner, self.label, self.links = kind, inputs, owner, label, links
        self.parts: dict[str, Sequence[Node]] = {}
        self.memo: dict[str, Step] = {}
        # Marks on inputs. Replace this, and never change it: most nodes share one that is empty.
        self.doubts = _NO_DOUBTS

    @property
    def address(self) -> tuple[str, str, str]:
        """The same for the same thing under any code."""
        return self.kind, self.owner, self.label


class Step:
    """One value on one node, with the steps that it read. An input has no branch."""

    __slots__ = ("bits", "branch", "name", "node", "reads", "row", "value")

    def __init__(
        self,
        node: Node,
        name: str,
        value: Value,
        bits: int = 0,
        reads: Collection[Step] = (),
        branch: Branch | None = None,
        row: Row | None = None,
    ) -> None:
        self.node = node
        self.name = name
        self.value = value
        self.bits = bits
        self.reads = reads
        self.branch = branch
        self.row = row


class Evaluation(Protocol):
    """A run, as formulas and varying inputs see it."""

    load: str
    reads: list[Step]

    def read(self, node: Node, name: str) -> Value: ...

    def step(self, node: Node, name: str) -> Step: ...

    def trial(self, guesses: Mapping[tuple[Node, str], float], owners: Collection[str]) -> Evaluation: ...


Closure = Callable[[Evaluation, Node], Value]


class Branch(Protocol):
    """One case of a rule, ready to evaluate."""

    rule: Rule
    spec: CaseSpec
    when: Closure | None

    @property
    def mark(self) -> Mark: ...

    @property
    def bit(self) -> int: ...

    @property
    def value(self) -> Closure: ...

    @property
    def lookup(self) -> Lookup: ...


class Lookup(Protocol):
    """How a branch finds its cell in a table."""

    table: Table

    def cell(self, run: Evaluation, node: Node) -> tuple[Value, Row | None]: ...

    def mark(self, row: Row) -> Mark: ...

    def describe(self, row: Row) -> str: ...
