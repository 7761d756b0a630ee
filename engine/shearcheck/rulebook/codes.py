"""Find a code by name and stack its rule sets, with any overlays on top."""

from collections.abc import Iterator, Sequence

from shearcheck.errors import InputError, excerpt, refuse, suggest
from shearcheck.rulebook.book import Layer, Rulebook
from shearcheck.rulebook.ruleset import MANIFEST, RuleSet, shipped, shipped_ids
from shearcheck.rulebook.scope import Schema


def codes(own: Sequence[RuleSet] = ()) -> list[RuleSet]:
    by_id = {rule_set.id: rule_set for rule_set in [*map(shipped, shipped_ids()), *own] if rule_set.manifest.stack}
    return list(by_id.values())


def _find(name: str, own: Sequence[RuleSet]) -> RuleSet | None:
    """A user's id wins, since it may be one that a later release ships."""
    return next((s for s in own if s.id == name), None) or (shipped(name) if name in shipped_ids() else None)


def find_code(name: str, own: Sequence[RuleSet] = ()) -> RuleSet:
    code = _find(name.strip().lower(), [rule_set for rule_set in own if rule_set.manifest.stack])
    if code is None or not code.manifest.stack:
        known = [code.id for code in codes(own)]
        raise refuse("code", f"{excerpt(name)} is not a known code. The codes are: {', '.join(known)}.")
    return code


def _stack(code: RuleSet, own: Sequence[RuleSet]) -> Iterator[Layer]:
    """An entry is a rule set's id, or `id/topic` for one of its files."""
    for entry in code.manifest.stack:
        name, _, topic = entry.partition("/")
        found = _find(name, () if code.shipped else own)
        if found is None or (topic and topic not in found.topic_names):
            hint = suggest(topic, found.topic_names) if found else suggest(name, [*shipped_ids(), code.id])
            raise InputError([code.problem(MANIFEST, ("stack",), f"'{entry}' is not known. {hint}")])
        # A user's code that builds on a shipped one changes it just as an overlay does, and is reported alike.
        amends = not found.shipped and _builds_on_shipped_code(code, own)
        yield Layer(found, [topic] if topic else found.topic_names, amends)


def _builds_on_shipped_code(code: RuleSet, own: Sequence[RuleSet]) -> bool:
    stacked = (_find(entry.partition("/")[0], own) for entry in code.manifest.stack)
    return any(found and found.shipped and found.manifest.stack for found in stacked)


def gives_forces(name: str, own: Sequence[RuleSet]) -> bool:
    return any(layer.rule_set.manifest.gives_forces for layer in _stack(find_code(name, own), own))


def _with_forces(layers: list[Layer], theirs: Sequence[Layer]) -> list[Layer]:
    """The lender's load rules take the place of the code's own, and bring any table that they need and it lacks."""
    lent = [layer for layer in theirs if layer.rule_set.manifest.gives_forces]
    if all(layer in layers for layer in lent):
        return layers
    layers = [layer for layer in layers if not layer.rule_set.manifest.gives_forces]
    needed = {spec.table for s, topics, *_ in lent for topic in topics for spec in s.topic(topic).lookup.values()}
    needed -= {name for layer in (*layers, *lent) for name in layer.rule_set.table_names}
    tables = [Layer(layer.rule_set, []) for layer in theirs if not needed.isdisjoint(layer.rule_set.table_names)]
    return [*tables, *layers, *(layer._replace(is_lent=True) for layer in lent)]


def open_book(name: str, schema: Schema, own: Sequence[RuleSet] = (), forces: str = "") -> Rulebook:
    """Shipped rules are validated by the tests; a book with a user's rules in it is validated here.

    `forces` names the code whose load rules it is to use.
    """
    for index, rule_set in enumerate(own):
        if rule_set.id in (other.id for other in own[:index]):
            raise InputError([rule_set.problem(MANIFEST, ("id",), f"'{rule_set.id}' is taken. Choose another id.")])
        if rule_set.manifest.stack and rule_set.id not in rule_set.manifest.stack:
            raise InputError([rule_set.problem(MANIFEST, ("stack",), f"Add '{rule_set.id}' to its own stack.")])
    code = find_code(name, own)
    layers = list(_stack(code, own))
    if forces:
        layers = _with_forces(layers, list(_stack(find_code(forces, own), own)))
    if not own:
        return Rulebook(code, layers, schema)
    from shearcheck.rulebook.gaps import with_gaps_named
    from shearcheck.rulebook.validate import validate

    sets = [layer.rule_set for layer in layers]
    layers = [_replaced(layer, with_gaps_named(layer.rule_set, sets)) for layer in layers]
    stacked = {entry.partition("/")[0] for rule_set in own for entry in rule_set.manifest.stack}
    overlays = [Layer(s, s.topic_names, overlay=True) for s in own if s.id not in stacked]
    book = Rulebook(code, [*layers, *overlays], schema)
    validate(book)
    return book


def books_with(edited: RuleSet, schema: Schema) -> Iterator[Rulebook]:
    """Every code that uses a shipped rule set, with an edited copy of that set in its place."""

    def in_place(rule_set: RuleSet) -> RuleSet:
        if rule_set.base and rule_set.base.id == edited.id:
            return RuleSet(rule_set.files, rule_set.folder, shipped=True, base=edited)
        return edited if rule_set.id == edited.id else rule_set

    for code in codes():
        layers = list(_stack(code, ()))
        if (changed := [_replaced(layer, in_place(layer.rule_set)) for layer in layers]) != layers:
            yield Rulebook(code, changed, schema)


def _replaced(layer: Layer, other: RuleSet) -> Layer:
    is_whole = layer.topics == layer.rule_set.topic_names
    return layer._replace(rule_set=other, topics=other.topic_names if is_whole else layer.topics)
