"""Make a whole edition from what it is based on, its differences and its citations. All of it is plain data."""

from collections.abc import Iterator
from typing import Any

from shearcheck.rulebook.spec import Cited

Data = dict[str, Any]
SECTIONS = ("input", "lookup", "value", "check", "result")
CITED_SECTIONS = ("value", "check")
NOT_CITED = {"clause": "(no clause given)", "basis": "unverified"}


def _uncited(spec: Data) -> Data:
    bare = {key: value for key, value in spec.items() if key not in Cited.model_fields}
    return bare | ({"cases": list(map(_uncited, spec["cases"]))} if "cases" in spec else {})


def inherited_topic(topic: Data) -> Data:
    """A citation is never inherited: it speaks of one book."""
    sections = {section: topic[section] for section in SECTIONS if section in topic}
    bare = {section: {name: _uncited(spec) for name, spec in specs.items()} for section, specs in sections.items()}
    return bare | ({"on": topic["on"]} if "on" in topic else {})


def inherited_table(table: Data) -> Data:
    rows = [{key: cell for key, cell in row.items() if not key.endswith(("basis", "source"))} for row in table["rows"]]
    return _uncited(table) | {"rows": rows}


def scopes_of(spec: Data, topic: Data) -> list[str]:
    scopes = spec.get("on") or topic.get("on", "")
    return [scopes] if isinstance(scopes, str) else scopes


def narrowed(topic: Data, own: Data) -> Iterator[tuple[str, str, list[str]]]:
    """The rules of a file that would lose scopes to a rule of the same id, with those scopes."""
    for section in SECTIONS:
        for rule in (rule for rule in own.get(section, ()) if rule in topic.get(section, ())):
            kept = scopes_of(own[section][rule], own)
            if lost := [scope for scope in scopes_of(topic[section][rule], topic) if scope not in kept]:
                yield section, rule, lost


def amend(topics: dict[str, Data], name: str, own: Data) -> None:
    """A rule takes the place of the one with its scope and id, in whichever file that stands."""
    target = topics.setdefault(name, {"on": own["on"]} if "on" in own else {})
    for section in (section for section in SECTIONS if section in own):
        for rule, spec in own[section].items():
            scopes = scopes_of(spec, own)
            for other in (topic for topic in topics.values() if topic is not target and rule in topic.get(section, ())):
                before = other[section][rule]
                left = [scope for scope in scopes_of(before, other) if scope not in scopes]
                if not left:
                    del other[section][rule]
                elif len(left) < len(scopes_of(before, other)):
                    before["on"] = left
            target.setdefault(section, {})[rule] = spec | ({} if scopes == scopes_of(spec, target) else {"on": scopes})
    if "verified" in own:
        target["verified"] = own["verified"]


def _has_basis(spec: Data) -> bool:
    return "basis" in spec or "clause" in spec


def cite_rule(spec: Data, name: str, citations: dict[str, Data], fallback: Data) -> Data:
    """Take the rule's entries out of `citations`. What the rule's own file says of it stands."""
    whole = citations.pop(name, fallback)
    if _has_basis(spec):
        return spec
    if "cases" not in spec:
        return spec | whole
    named = {case["name"]: citations.pop(f"{name}/{case['name']}", whole) for case in spec["cases"] if "name" in case}
    cases = [case if _has_basis(case) else case | named.get(case.get("name"), whole) for case in spec["cases"]]
    return spec | {"cases": cases}


def without_names(topic: Data) -> Data:
    """Names serve the citations alone. A case that then says just what the last one says is dropped."""

    def plain(spec: Data) -> Data:
        cases = [
            {key: value for key, value in case.items() if key != "name" and (key != "when" or value)}
            for case in spec["cases"]
        ]
        while len(cases) > 1 and "when" not in cases[-1] and cases[-2] == cases[-1] | {"when": cases[-2].get("when")}:
            del cases[-2]
        return spec | {"cases": cases}

    sections = (section for section in CITED_SECTIONS if section in topic)
    return topic | {
        section: {name: plain(spec) if "cases" in spec else spec for name, spec in topic[section].items()}
        for section in sections
    }


def cite_table(table: Data, citation: Data) -> Data:
    def notes(row: Data) -> Iterator[tuple[str, Any]]:
        for entry in citation.get("rows", ()):
            where = entry.get("where", {})
            if all(row.get(key) in (cells if isinstance(cells, list) else [cells]) for key, cells in where.items()):
                yield from ((key, value) for key, value in entry.items() if key != "where")

    rows = [row | dict(notes(row)) for row in table["rows"]]
    return (table if _has_basis(table) else table | citation) | {"rows": rows}
