"""Find the inputs that no rule read, so that none is accepted and then ignored in silence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from shearcheck.checks.layout import Layout, Subject
from shearcheck.checks.schema import GRID_INPUTS, SKIN_KEYS
from shearcheck.model.lumber import EndPost
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Derived, Node

_READ_BY_RULES = ("area", "modulus", "dead", "live", "bearing_strength")
_NEVER_LISTED = {
    # These qualify another key of their table, which is listed if the table goes unread.
    "fastener.type",
    "sole_plate.fastener.type",
    "sole_plate.rows",
    "edge_nails.rows",
    "stated_capacity.level",
    *GRID_INPUTS,
    # The layout reads these.
    *(f"{key}.{name}" for key in ("end_post", "chord") for name in EndPost.model_fields if name not in _READ_BY_RULES),
    "other_posts",
    "greatest_capacity",
    "start",
    "height",
    "collector.start",
    "collector.length",
}
# A fastener is written as one key.
_WRITTEN_AS = {"fastener.size": "fastener", "sole_plate.fastener.size": "sole_plate.fastener"}


class Usage:
    def __init__(self, layout: Layout, runs: Sequence[Run]) -> None:
        self.layout, self.runs = layout, runs
        self.owners: dict[str, dict[str, None]] = defaultdict(dict)

    def _unread(self, node: Node, given: set[str]) -> Iterator[str]:
        """`given` holds the keys that the user wrote, so that defaults and derived facts are passed over."""
        read = set(node.memo).union(*(run.memo.get(node, ()) for run in self.runs))
        for name in node.inputs.keys() - read:
            if (
                name.partition(".")[0] not in given
                or node.inputs[name] is None
                or isinstance(node.inputs[name], Derived)
            ):
                continue
            is_table = node.inputs[name] is True and any(other.startswith(f"{name}.") for other in node.inputs)
            if not is_table and name not in _NEVER_LISTED:
                yield _WRITTEN_AS.get(name, name)

    def _given(self, kind: str, name: str, model: object) -> set[str]:
        return getattr(model, "model_fields_set", set()) | self.layout.project.extras.get((kind, name), {}).keys()

    def record(self, subject: Subject) -> None:
        node, model = subject.node, subject.model
        given = self._given(node.kind, model.id, model)
        names = list(self._unread(node, given))
        if not given.isdisjoint(SKIN_KEYS):
            names += self._unread(node.links["skin"], given)
        if node.kind == "connection":
            for key in ("main", "side"):
                names += (f"{key}.{n}" for n in self._unread(node.links[key], getattr(model, key).model_fields_set))
        for part in (part for part in subject.nodes if part.kind == "hold_down"):
            table = self.layout.project.hold_downs.get(part.label)
            unread = self._unread(part, self._given(part.kind, part.label, table) - {"model", "capacity"})
            names += (f"{name} of hold_down {part.label}" for name in unread)
        for name in names:
            self.owners[name][model.id] = None

    def unused(self) -> list[str]:
        layout, project = self.layout, self.layout.project
        settings = self._given("project", "", project.settings) - {"method", "force_level"}
        lines = [f"project: {', '.join(names)}"] if (names := sorted(self._unread(layout.root, settings))) else []
        for kind, nodes, models in (
            ("assembly", layout.assemblies, project.assemblies),
            ("hold_down", layout.hold_downs, project.hold_downs),
        ):
            for name, node in nodes.items():
                if kind == "hold_down" and name in layout.modelled:
                    continue
                if names := sorted(self._unread(node, self._given(kind, name, models[name]))):
                    lines.append(f"{kind} {name}: {', '.join(names) if node.memo else 'all of it'}")
        return lines + [f"{name} on {', '.join(ids)}" for name, ids in sorted(self.owners.items())]
