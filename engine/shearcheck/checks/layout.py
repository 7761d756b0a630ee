"""The nodes of one project. Things that many elements share get one node, so they are worked out once."""

from dataclasses import dataclass, field
from typing import Any

from shearcheck.checks.catalogue import get_catalogue
from shearcheck.checks.facts import by_load, facts, load_on, loads_on
from shearcheck.model.fields import Element, Model
from shearcheck.model.project import Project
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.probes import Probes
from shearcheck.rulebook.scope import Derived, Node


@dataclass(eq=False)
class Subject:
    """An element: its own node first, then the nodes of its parts."""

    model: Any
    nodes: list[Node]
    loads: tuple[str, ...]
    shared: list[Node] = field(default_factory=list)
    # Whether the rules of another element read its nodes.
    is_linked: bool = False
    # The choice that it is laid out for, where its element has several.
    label: str = ""

    @property
    def node(self) -> Node:
        return self.nodes[0]


class Layout:
    def __init__(self, project: Project, book: Rulebook, method: str) -> None:
        self.project, self.book, self.schema, self.catalogue = project, book, book.schema, get_catalogue(book)
        settings = self.facts("project", project.settings)
        settings |= {"method": method, "stated_method": project.settings.method, "load": by_load(str)}
        settings["has_walls"] = any(kind == "wall" for kind, _ in project.elements)
        self.root = Node("project", settings)
        self.assemblies = {name: self.node("assembly", model, name) for name, model in project.assemblies.items()}
        self.hold_downs = {name: self.node("hold_down", model, name) for name, model in project.hold_downs.items()}
        # The names of those with a model, which have a node for each use.
        self.modelled: set[str] = set()
        self.skins: dict[tuple[Any, ...], Node] = {}
        self.probes = Probes()
        self.subjects: dict[str, Subject] = {}
        # An element with choices is laid out once for each. `subjects` has the last, for other elements to link to.
        self.choices: dict[str, list[Subject]] = {}

    def variants(self, element_id: str) -> list[Subject]:
        return self.choices.get(element_id) or [self.subjects[element_id]]

    def add_choice(self, element_id: str, label: str) -> None:
        """Record the element's latest subject as its choice `label`."""
        self.subjects[element_id].label = label
        self.choices.setdefault(element_id, []).append(self.subjects[element_id])

    def facts(self, kind: str, model: Model, name: str = "") -> dict[str, Any]:
        return facts(model, self.schema[kind].inputs) | self.project.extras.get((kind, name), {})

    def node(self, kind: str, model: Model, name: str) -> Node:
        return Node(kind, self.facts(kind, model, name), label=name, project=self.root)

    def element(self, kind: str, model: Element, **links: Node) -> Subject:
        inputs = self.facts(kind, model, model.id) | {"given_load": load_on(model)}
        subject = Subject(model, [Node(kind, inputs, model.id, "", project=self.root, **links)], loads_on(model))
        self.subjects[model.id] = subject
        return subject

    def part(self, subject: Subject, kind: str, label: str, inputs: dict[str, Any], **links: Node) -> Node:
        whole = subject.node
        node = Node(kind, inputs, whole.owner, label, **links)
        for around in self.schema[kind].within:
            if around not in links:
                node.links[around] = whole if around == whole.kind else whole.links[around]
        subject.nodes.append(node)
        return node

    def derive(self, node: Node, key: str, rule: str, on: Node | None = None) -> None:
        """Let a rule give an input, if the code has that rule."""
        if ((on or node).kind, rule) in self.book.values:
            node.inputs[key] = Derived(rule, on)

    def node_of(self, element: Element) -> Node:
        return self.subjects[element.id].node

    def link(self, node: Node, link: str, element_id: str | None) -> None:
        if element_id:
            node.links[link] = self.subjects[element_id].node
