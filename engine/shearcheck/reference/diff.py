"""What changed between two codes, rule by rule and cell by cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from shearcheck.reference.pages import distinct_rules
from shearcheck.report.document import (
    DISCLAIMER,
    Block,
    Bullets,
    Document,
    Heading,
    Paragraph,
    Rows,
    Table,
    Text,
)
from shearcheck.rulebook import tables
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.formula import TRUE, Expr, parse
from shearcheck.rulebook.notation import PLAIN
from shearcheck.rulebook.rule import Case, Rule
from shearcheck.rulebook.summary import case_body, summarize
from shearcheck.rulebook.typeset import Symbols

_FIRST_SCOPES = ("project", "wall", "segment", "face", "body")


def _rules(book: Rulebook) -> dict[tuple[str, str, str], Rule]:
    return {(rule.definition.section, scopes[0], rule.id): rule for scopes, rule in distinct_rules(book)}


def _clauses(rule: Rule) -> str:
    return "; ".join(dict.fromkeys(case.citation for case in rule.cases))


def _conditions(case: Case) -> set[Expr]:
    test = parse(case.spec.when or "true")
    return set(test.args) if test.op == "and" else {test} - {TRUE}


def _lines(book: Rulebook, rule: Rule) -> list[str]:
    """The rule in symbols and words. A case that differs from the next only in its clause is left out."""
    symbols, lines = Symbols(book, rule.scope, PLAIN), list[str]()

    def write(formula: str) -> str:
        return symbols.write(parse(formula))

    for case, following in zip_longest(rule.cases, rule.cases[1:]):
        body = case_body(case.spec, write)
        if not (following and body == case_body(following.spec, write) and _conditions(following) <= _conditions(case)):
            lines.append(
                f"If {write(case.spec.when)}: {body}" if case.spec.when else f"Otherwise: {body}" if lines else body
            )
    return [f"Applies if {write(rule.spec.applies)}", *lines] if rule.spec.applies else lines


def _figures(rule: Rule) -> set[Expr]:
    formulas = (
        getattr(case.spec, key) for case in rule.cases for key in ("when", "formula", "demand", "limit", "require")
    )
    return {part for formula in formulas if formula for part in parse(formula).walk() if part.op == "number"}


def _side(rule: Rule, lines: Sequence[str], other: Sequence[str] = ()) -> list[Text]:
    """The lines that the other code lacks stand out."""
    return [*(Text(line, "small" if line in other else "line") for line in lines), Text(_clauses(rule), "small")]


def _rule_changes(old: Rulebook, new: Rulebook, names: list[str]) -> dict[str, list[Block]]:
    before, after = _rules(old), _rules(new)
    rows: dict[str, Rows] = defaultdict(list)
    for key in sorted(before | after, key=lambda key: (key[1] not in _FIRST_SCOPES, key[0] != "value")):
        a, b = before.get(key), after.get(key)
        rule = b or before[key]
        name = [Text(rule.title, "strong"), Text(f"{rule.scope}.{rule.id}", "small")]
        if a is None or b is None:
            rows[f"Only in {names[a is None]}"].append([name, _side(rule, _lines(new if b else old, rule))])
        elif (was := _lines(old, a)) != (now := _lines(new, b)):
            section = "Figures that changed" if _figures(a) != _figures(b) else "Other changes to rules"
            rows[section].append([name, _side(a, was, now), _side(b, now, was)])
        elif {case.spec.clause for case in a.cases} != {case.spec.clause for case in b.cases}:
            rows["Renumbered only"].append([name, _clauses(a), _clauses(b)])
    for scoped in (scoped for scoped in old.lookups if scoped in new.lookups):
        if len(set(texts := [summarize(book.lookups[scoped]) for book in (old, new)])) > 1:
            rows["Other changes to rules"].append([f"Look-up {'.'.join(scoped)}", *texts])
    return {
        title: [
            Heading(title),
            Table(["Rule", "What it says"] if title.startswith("Only") else ["Rule", *names], found, even=True),
        ]
        for title, found in rows.items()
    }


def _table_changes(a: tables.Table, b: tables.Table, keys: list[str], names: list[str]) -> Iterator[str]:
    old, new = ({tuple(row.get(key) for key in keys): row for row in table.rows} for table in (a, b))
    common = [key for key in old if key in new]
    pairs = {column: column for column in b.columns if column in a.columns and column not in keys}

    def agreeing(was: str, now: str) -> int:
        return sum(old[key].get(was) == new[key][now] for key in common if now in new[key])

    for column in (column for column in b.columns if column not in a.columns):
        count = sum(column in new[key] for key in common)
        like = max((c for c in a.columns if c not in keys), key=lambda c: agreeing(c, column), default="")
        if count and agreeing(like, column) > count / 2:
            pairs[column] = like
            yield f"Column {column} is new. It equals the earlier {like} in {agreeing(like, column)} of {count} rows."
        else:
            yield f"Column {column} is new."
    yield from (f"Column {column} is gone." for column in a.columns if column not in b.columns)

    def where(key: tuple[Any, ...], table: tables.Table) -> str:
        return table.describe({column: cell for column, cell in zip(keys, key, strict=True) if cell is not None})

    for key in common:
        cells = [(now, old[key].get(was), new[key].get(now)) for now, was in pairs.items()]
        changed = [f"{c} {a.text(pairs[c], x)} to {b.text(c, y)}" for c, x, y in cells if None not in (x, y) and x != y]
        if changed:
            yield f"{where(key, b)}: {'; '.join(changed)}."
    yield from (f"Row only in {names[0]}: {where(key, a)}." for key in old if key not in new)
    yield from (f"Row only in {names[1]}: {where(key, b)}." for key in new if key not in old)


def _tables(old: Rulebook, new: Rulebook, names: list[str]) -> Iterator[Block]:
    for name in old.table_origins | new.table_origins:
        found = [book.table(name) for book in (old, new) if name in book.table_origins]
        lookups = (d.spec for book in (old, new) for d in book.lookups.values() if d.spec.table == name)
        keys = list(dict.fromkeys(column for lookup in lookups for column in tables.key_columns(lookup)))
        if len(found) == 1:
            changes = [f"The table is only in {names[name in new.table_origins]}."]
        else:
            changes = list(_table_changes(found[0], found[1], keys or found[0].columns, names))
        if changes:
            yield Heading(f"{found[-1].spec.title} ({', '.join(dict.fromkeys(table.citation for table in found))})", 3)
            yield Bullets(changes)


def diff(old: Rulebook, new: Rulebook) -> Document:
    names = [book.code.manifest.cite for book in (old, new)]
    if names[0] == names[1]:
        names = [f"{names[0]} ({old.code.id})", f"{names[1]} ({new.code.id})"]
    sections = _rule_changes(old, new, names)
    if table_blocks := list(_tables(old, new, names)):
        sections["Tables"] = [Heading("Tables"), *table_blocks]
    order = [
        "Figures that changed",
        "Tables",
        *(f"Only in {name}" for name in names[::-1]),
        "Other changes to rules",
        "Renumbered only",
    ]
    blocks = [block for title in order for block in sections.get(title, ())]
    closing = [Paragraph(DISCLAIMER)] if blocks else [Paragraph("The two codes do not differ.")]
    return Document(f"From {names[0]} to {names[1]}", "What changed in the rule sets", [*blocks, *closing])
