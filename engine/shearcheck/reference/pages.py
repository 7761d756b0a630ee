"""List the rule sets, show their rules and tables, and list what is unverified."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from shearcheck.errors import excerpt, refuse, suggest
from shearcheck.report.document import DISCLAIMER, Block, Document, Heading, Paragraph, Rows, Table, Text
from shearcheck.rulebook import tables
from shearcheck.rulebook.book import Rulebook
from shearcheck.rulebook.rule import Mark, Rule
from shearcheck.rulebook.ruleset import RuleSet, shipped, shipped_ids
from shearcheck.rulebook.summary import case_text, summarize

Linker = Callable[[str], str]


def rule_set_list(own: Sequence[RuleSet] = ()) -> Document:
    sets, blocks = [*map(shipped, shipped_ids()), *own], list[Block]()
    for title, is_code in (("Codes", True), ("Rule sets that codes are built from", False)):
        rows: Rows = [
            [
                Text(s.id, "strong"),
                [s.manifest.title, Text(" + ".join(s.manifest.stack), "small")],
                s.manifest.version,
                s.hash[:12],
            ]
            for s in sets
            if bool(s.manifest.stack) == is_code
        ]
        blocks += [Heading(title), Table(["Id", "Title", "Version", "Hash"], rows)]
    return Document("Rule sets", "", [*blocks, Paragraph(DISCLAIMER)])


def distinct_rules(book: Rulebook) -> Iterator[tuple[list[str], Rule]]:
    """Each rule as it was written, with the scopes that it is on."""
    groups: dict[tuple[int, ...], list[Rule]] = defaultdict(list)
    for rule in [*book.checks.values(), *book.values.values()]:
        groups[tuple(id(d.spec) for d in (rule.definition, *rule.extensions))].append(rule)
    return (([rule.scope for rule in rules], rules[0]) for rules in groups.values())


def marks_of(book: Rulebook, rule: Rule) -> list[Mark]:
    return [book.mark(rule, case) for case in rule.cases]


def basis_text(mark: Mark) -> str:
    return mark.basis + (", but for the clause number" if mark.doubt == "clause number only" else "")


def _index(book: Rulebook, link: Linker) -> Iterator[Block]:
    files: dict[str, Rows] = defaultdict(list)
    for scopes, rule in distinct_rules(book):
        marks, definition = marks_of(book, rule), rule.definition
        name = [Text(rule.id, "strong", link(rule.id)), Text(f"{definition.section} on {', '.join(scopes)}", "small")]
        clauses, bases = (
            "; ".join(dict.fromkeys(found)) for found in ((m.citation for m in marks), map(basis_text, marks))
        )
        files[f"{definition.origin.id}: {definition.topic}"].append([name, rule.title, clauses, bases])
    yield Heading("Tables")
    found = [book.table(name) for name in book.table_origins]
    rows = [[Text(t.name, "strong", link(t.name)), t.spec.title, t.citation, str(len(t.rows))] for t in found]
    yield Table(["Id", "Title", "Clause", "Rows"], rows)
    for title, rules in files.items():
        yield from (Heading(title), Table(["Id", "Title", "Clause", "Basis"], rules, even=True))


def _rule(book: Rulebook, scopes: list[str], rule: Rule) -> Iterator[Block]:
    definition, spec = rule.definition, rule.spec
    yield Heading(f"{rule.title} ({rule.id})")
    about = f"A {definition.section} on {', '.join(scopes)}, in {definition.origin.id}/{definition.topic}.toml."
    about += f" Symbol {spec.symbol}." * bool(spec.symbol) + f" Unit {spec.unit}." * bool(spec.unit)
    yield Paragraph(about + f" It applies if {spec.applies}." * bool(spec.applies))
    rows: Rows = []
    for case, mark in zip(rule.cases, marks_of(book, rule), strict=True):
        asides = [case.spec.remark, case.spec.assumption, case.spec.provisional]
        if case.spec.lookup:
            _, scope, name = book.resolve(rule.scope, case.spec.lookup, "lookup")
            asides.append(f"{name} is the {summarize(book.lookups[scope, name])}")
        does = [Text(case_text(case.spec), "code"), *(Text(aside, "small") for aside in asides)]
        rows.append([does, mark.citation, [basis_text(mark), Text(mark.source, "small")]])
    yield Table(["Case; the first that holds applies", "Clause", "Basis"], rows)


def _row_basis(book: Rulebook, table: tables.Table, row: tables.Row) -> str:
    if (table.origin.id, f"table.{table.name}") in book.verified:
        return "confirmed"
    usual = table.provenance(row, "")[0]
    others = (f"{c} {basis}" for c in table.columns if c in row and (basis := table.provenance(row, c)[0]) != usual)
    return ", ".join([usual, *others])


def _table(book: Rulebook, table: tables.Table) -> Iterator[Block]:
    yield Heading(f"{table.citation}: {table.spec.title} ({table.name})")
    if table.spec.source:
        yield Paragraph(f"Source: {table.origin.source_title(table.spec.source)}")
    rows = [
        [*(table.text(c, row[c]) if c in row else "" for c in table.columns), _row_basis(book, table, row)]
        for row in table.rows
    ]
    yield Table([*(column.replace("_", " ") for column in table.columns), "basis"], rows)


def _cites(citation: str, query: str) -> bool:
    """4.3.3 finds 4.3.3.2 and Table 4.3.3, but not 4.3.30 or 14.3.3."""
    return bool(re.search(rf"(?<![\w.]){re.escape(query)}(?!\d)", citation, re.IGNORECASE))


def show(book: Rulebook, query: str | None = None, link: Linker = lambda _: "") -> Document:
    blocks: list[Block] = []
    if query := (query or "").strip():
        name = query.lower().replace("_", "-")
        for scopes, rule in distinct_rules(book):
            if rule.id.replace("_", "-") == name or (
                re.search(r"\d", query) and any(_cites(c.citation, query) for c in rule.cases)
            ):
                blocks += _rule(book, scopes, rule)
        for table in map(book.table, book.table_origins):
            if table.name == name or (re.search(r"\d", query) and _cites(table.citation, query)):
                blocks += _table(book, table)
        if not blocks:
            hint = suggest(query, [*(name for _, name in [*book.checks, *book.values]), *book.table_origins])
            raise refuse(book.code.id, f"No rule or table has the id or clause {excerpt(query)}. {hint}")
    blocks = blocks or list(_index(book, link))
    return Document(
        book.code.manifest.title,
        " + ".join(layer.rule_set.id for layer in book.layers),
        [*blocks, Paragraph(DISCLAIMER)],
    )


def audit(book: Rulebook) -> Document:
    """A checklist for someone who has the printed standards."""
    by_set: dict[str, Rows] = defaultdict(list)
    for _, rule in distinct_rules(book):
        doubts: dict[tuple[str, Mark], list[Text]] = defaultdict(list)
        for case, mark in zip(rule.cases, marks_of(book, rule), strict=True):
            if mark.doubt:
                doubts[case.definition.origin.id, mark._replace(assumption="")].append(
                    Text(case_text(case.spec), "small")
                )
        for (origin, mark), cases in doubts.items():
            by_set[origin].append(["☐", mark.citation, mark.doubt, [Text(rule.title, "strong"), *cases], mark.rule])
    for table in map(book.table, book.table_origins):
        doubtful = sum("unverified" in _row_basis(book, table, row) for row in table.rows)
        if doubtful or (
            table.spec.clause_basis == "unverified" and (table.origin.id, f"table.{table.name}") not in book.verified
        ):
            what = f"cells in {doubtful} of {len(table.rows)} rows" if doubtful else "clause number only"
            by_set[table.origin.id].append(
                ["☐", table.citation, what, Text(table.spec.title, "strong"), f"table.{table.name}"]
            )
    how = (
        "Check each item against the printed standard. Record what holds in an overlay's [[verified]] list, by its id."
    )
    blocks: list[Block] = [Paragraph(f"{DISCLAIMER} {how}" if by_set else "No rule of this code is unverified.")]
    for origin, rows in by_set.items():
        rows.sort(key=lambda row: [f"{part:>4}" for part in re.split(r"(\d+)", str(row[1]))])
        blocks += [Heading(origin), Table(["Done", "Clause", "To check", "As applied", "Id"], rows)]
    return Document(f"Unverified rules of {book.code.manifest.cite}", f"{sum(map(len, by_set.values()))} items", blocks)
