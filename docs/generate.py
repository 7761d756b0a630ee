"""Write the pages of the manual that come from the rule sets and the models: python docs/generate.py"""

import json
from collections import defaultdict
from pathlib import Path
from typing import get_origin

from shearcheck.checks.books import book_for
from shearcheck.checks.schema import schema
from shearcheck.model.defaults import DEFAULTS
from shearcheck.model.fastener import Fastener
from shearcheck.model.fields import Between, Choice, Measure, reader_of
from shearcheck.model.project import FORMAT, NAMED, TABLES
from shearcheck.places import model_in
from shearcheck.reference.pages import marks_of
from shearcheck.report.document import DISCLAIMER
from shearcheck.rulebook.codes import codes
from shearcheck.units.registry import MEASURES

NOTICE = "<!-- Made by docs/generate.py. Change the source, not this page. -->"
FOLDER = Path(__file__).parent
SINGLE = ("project", "building")
BASIS_MARKS = {"confirmed": "", "derived": " (derived)", "unverified": " †"}


def table(head, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, ["---"] * len(head), *rows])


def cite(mark, rule_set):
    clause = mark.citation.removeprefix(rule_set.manifest.cite).strip()
    return clause + (" ‡" if mark.doubt == "clause number only" else BASIS_MARKS[mark.basis])


def coverage():
    # family of rule sets -> provision -> rule set -> clauses
    found = defaultdict(lambda: defaultdict(lambda: defaultdict(dict)))
    sets = defaultdict(dict)
    for book in (book_for(code.id) for code in codes()):
        for rule in [*book.checks.values(), *book.values.values()]:
            for case, mark in zip(rule.cases, marks_of(book, rule), strict=True):
                origin, section = case.definition.origin, case.definition.section
                family = origin.id.partition("-")[0]
                sets[family][origin.id] = origin
                if not rule.spec.quiet and (section == "check" or family != "statics"):
                    name = f"**{rule.title}** (`{rule.id}`)" if section == "check" else rule.title
                    found[family][case.definition.topic, name][origin.id][cite(mark, origin)] = None
        for printed in map(book.table, book.table_origins):
            bases = {printed.provenance(row, column)[0] for row in printed.rows for column in printed.columns}
            clause = (
                printed.spec.clause
                + "".join(BASIS_MARKS[basis] for basis in sorted(bases))
                + " in part" * (len(bases) > 1)
            )
            found[printed.origin.id.partition("-")[0]]["tables", printed.spec.title][printed.origin.id][clause] = None
    parts = [
        f"{NOTICE}\n# Coverage",
        "Each provision, with its clause and basis in each edition. Checks are in bold, with their ids.",
        "An unmarked clause is confirmed, † is unverified, and ‡ means that only the clause number is unverified. "
        f"A dash means that the rule set has no such rule. {DISCLAIMER}",
        "## Codes",
        table(["Code", "Rule sets"], [[f"`{code.id}`", " + ".join(code.manifest.stack)] for code in codes()]),
        "## Not covered",
    ]
    gaps = defaultdict(list)
    for rule_set in (rule_set for family in sets.values() for _, rule_set in sorted(family.items())):
        for line in rule_set.manifest.not_covered:
            gaps[line].append(rule_set.id)
    parts.append("\n".join(f"- {line} ({', '.join(ids)})" for line, ids in gaps.items()))
    for family in ("sdpws", "ibc", "asce7", "loads", "nds", "statics", "hardware"):
        ids = sorted(sets[family])
        rows = [
            [topic, name, *("; ".join(by_set[set_id]) or "-" for set_id in ids)]
            for (topic, name), by_set in sorted(found[family].items(), key=lambda item: item[0][0])
        ]
        parts += [f"## {family}", table(["File", "Provision", *ids], rows)]
    return "\n\n".join(parts) + "\n"


def value_of(field):
    reader = reader_of(field)
    if isinstance(reader, Choice):
        return ", ".join(f"`{choice}`" for choice in reader.choices)
    if isinstance(reader, Between):
        return f"{'whole ' if reader.whole else ''}number, {reader.low:g} to {reader.high:g}"
    kind = MEASURES[reader.unit] if isinstance(reader, Measure) else "text" if reader else "true or false"
    kind = "table" if model_in(field.annotation) not in (None, Fastener) else kind
    return f"list, each a {kind}" if get_origin(field.annotation) is list else kind


def key_rows(model, prefix=""):
    for key, field in model.model_fields.items():
        name = f"`{prefix}{key}`"
        yield [f"**{name}**" if field.is_required() else name, value_of(field), field.description]
        if (nested := model_in(field.annotation)) not in (None, Fastener):
            yield from key_rows(nested, f"{prefix}{key}.")


def keys():
    parts = [
        f"{NOTICE}\n# Keys of the project file",
        "Keys in bold are required. [The project file](project-file.md) explains units and meanings.",
    ]
    for kind, model in TABLES.items():
        heading = f"[{kind}]" if kind in SINGLE else f"[{kind}.NAME]" if kind in NAMED else f"[[{kind}]]"
        parts += [f"## `{heading}`", table(["Key", "Value", "Meaning"], key_rows(model))]
        if kind == "project":
            parts.append(f"It may also give a default for {', '.join(f'`{key}`' for key in DEFAULTS)}.")
    return "\n\n".join(parts) + "\n"


def scopes():
    def names(items):
        return ", ".join(f"`{item}`" for item in items)

    rows = [
        [f"`{kind}`", names(scope.within), names(scope.links), names(scope.parts), names(scope.inputs)]
        for kind, scope in schema().items()
    ]
    text = "What a rule can be `on`, and the names it can read. `shearcheck rules show CODE` lists the values."
    return f"{NOTICE}\n# Scopes\n\n{text}\n\n{table(['Scope', 'Also sees', 'Links', 'Parts', 'Inputs'], rows)}\n"


def json_schema():
    definitions, properties = {}, {"format": {"const": FORMAT}}
    for kind, model in TABLES.items():
        own = model.model_json_schema()
        definitions |= own.pop("$defs", {})
        definitions[model.__name__] = own
        link = {"$ref": f"#/$defs/{model.__name__}"}
        many = {"type": "object", "additionalProperties": link} if kind in NAMED else {"type": "array", "items": link}
        properties[kind] = link if kind in SINGLE else many
    for key, kind in DEFAULTS.items():
        definitions["Settings"]["properties"][key] = definitions[TABLES[kind].__name__]["properties"][key]
    for field in (field for definition in definitions.values() for field in definition["properties"].values()):
        # TOML has no null, and an editor needs neither pydantic's titles nor our symbols.
        field |= field.pop("anyOf", [{}])[0]
        for key in ("title", "symbol", "default"):
            field.pop(key, None)
        if field.get("$ref", "").endswith(("/EndPost", "/Chord")):
            field["oneOf"] = [{"type": "string"}, {"$ref": field.pop("$ref")}]
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "shearcheck project", "type": "object"}
    body = {"required": ["format", "project"], "additionalProperties": False, "properties": properties}
    return json.dumps(head | body | {"$defs": dict(sorted(definitions.items()))}, indent=1) + "\n"


PAGES = {"coverage.md": coverage, "keys.md": keys, "scopes.md": scopes, "project.schema.json": json_schema}

if __name__ == "__main__":
    for name, make in PAGES.items():
        (FOLDER / name).write_text(make(), encoding="utf-8", newline="\n")
