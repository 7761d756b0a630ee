"""Change numbers in the rules and their tables, one at a time, and list those that no test notices.

A number counts as caught only if 10 % up and 10 % down are both noticed (for a zero or a count, 1 up and 1 down).
Only tests/cases and the relations between tables are run: a rule set's hash and the generated pages notice any change.
"""

import argparse
import random
import re
import time
from collections import defaultdict
from functools import cache
from typing import NamedTuple
from unittest.mock import patch

import test_rule_sets
from shearcheck.checks.books import book_for
from shearcheck.checks.schema import schema
from shearcheck.rulebook.codes import books_with
from shearcheck.rulebook.ruleset import TABLES, RuleSet, shipped, shipped_ids
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.tables import Table
from shearcheck.units.parse import parse_number
from worked_cases import EXPECTATIONS, read_cases

FORMULA = re.compile(
    r'^ *(?:when[.\w-]*|applies|formula|demand|limit|require|at_or_\w+) = ("""[\s\S]*?"""|.*)', re.MULTILINE
)
NUMBER = re.compile(r"'[^']*'|(?<![\w.])(\d+/\d+|\d+(?:\.\d+)?)(?![\w.])")
COUNT = re.compile(r"(?:stories|count\([^()]*\)|ply_count|case|rows|per_row|fastener_lines) (?:[<>=]+ |in [\[\d, ]+)$")
HEADING = re.compile(r"^\[(\w+)\.([\w-]+)\]", re.MULTILINE)
CELL = re.compile(r'(\w+) = (?:(-?\d[\d.]*|"(?:\d+-)?\d+/\d+")(?=,| })|"[^"]*")')
RELATIONS = [
    test_rule_sets.test_wind_is_1_4_times_seismic_except_for_gypsum,
    test_rule_sets.test_2021_keeps_the_2015_wind_value_and_stiffness,
    test_rule_sets.test_2001_and_2015_agree_but_for_the_known_changes,
    test_rule_sets.test_capacity_rises_as_spacing_falls,
    test_rule_sets.test_ga_follows_from_nail_slip_and_panel_rigidity,
    test_rule_sets.test_sill_bolt_values_follow_from_the_yield_modes,
]


class Number(NamedTuple):
    """`section` and `name` are those of its rule, or its table and column."""

    set_id: str
    file: str
    section: str
    name: str
    start: int
    end: int

    @property
    def text(self):
        return shipped(self.set_id).files[self.file]

    @property
    def is_cell(self):
        return self.file.startswith(TABLES)

    def moves(self):
        value = parse_number(self.text[self.start : self.end].strip('"'))
        if not value or COUNT.search(self.text[: self.start][-60:]):
            return {"up": f"{value + 1}", "down": f"{value - 1}"}
        return {"up": f"{value * 1.1:.6f}", "down": f"{value * 0.9:.6f}"}

    def replaced(self, replacement):
        text = self.text[: self.start] + replacement + self.text[self.end :]
        return RuleSet(shipped(self.set_id).files | {self.file: text}, self.set_id, shipped=True)

    def __str__(self):
        text, folder = self.text, "code_data" if self.is_cell else "rules"
        line = text.count("\n", 0, self.start) + 1
        context = " ".join(text[max(self.start - 30, text.rfind("\n", 0, self.start)) : self.end].split())
        place = f"{folder}/{self.set_id}/{self.file.removeprefix(TABLES)}:{line}"
        return f"{place} {self.section}.{self.name}: ...{context}"


def rule_numbers(set_id):
    for file in (f"{topic}.toml" for topic in shipped(set_id).topic_names):
        text = shipped(set_id).files.get(file, "")
        for formula in FORMULA.finditer(text):
            section, name = HEADING.findall(text, 0, formula.start())[-1]
            for found in NUMBER.finditer(text, *formula.span(1)):
                if found[1]:
                    yield Number(set_id, file, section, name, *found.span())


def cell_numbers(set_id):
    for table in shipped(set_id).table_names:
        text = shipped(set_id).files.get(file := f"{TABLES}{table}.toml", "")
        for found in CELL.finditer(text, max(text.find("\nrows = "), 0)):
            # Without a unit, a fraction is a name, such as the span rating 24/16.
            if found[2] and (found[2][0] != '"' or found[1] in shipped(set_id).table(table).units):
                yield Number(set_id, file, table, found[1], *found.span(2))


class Reach:
    """What each case touches, so that a change is tried only on the cases that can notice it."""

    def __init__(self, cases):
        self.by_rule, self.by_lookup, self.lookups = defaultdict(dict), defaultdict(dict), defaultdict(dict)
        # Neighbours are alike, so in a mixed order a change is noticed sooner.
        for case in random.Random(0).sample(cases, len(cases)):
            self._record(case)

    def _record(self, case):
        evaluate, find = Run._evaluate, Table.find
        names = {None, *(name for what in EXPECTATIONS for name in case.spec.get(what, ()))}

        def evaluating(run, node, rule):
            names.add(rule.id)
            return evaluate(run, node, rule)

        def finding(table, lookup, keys, column=""):
            row, key = find(table, lookup, keys, column), (case.code, id(lookup), keys, column)
            self.lookups[case.code, table.name][key] = (lookup, keys, column), _cell(row, column)
            self.by_lookup[key][case.name] = case
            return row

        with patch.object(Run, "_evaluate", evaluating), patch.object(Table, "find", finding):
            case.run(book_for(case.code))
        for name in names:
            self.by_rule[case.code, name][case.name] = case

    def cases(self, number, book):
        code = book.code.id
        if not number.is_cell:
            return self.by_rule[code, None if number.section == "lookup" else number.name].values()
        return {
            name: case
            for key, (asked, cell) in self.lookups[code, number.section].items()
            if _cell(book.table(number.section).find(*asked), asked[-1]) != cell
            for name, case in self.by_lookup[key].items()
        }.values()


def _cell(row, column):
    return row.get(column) if isinstance(row, dict) else "no row"


def breaks_a_relation(edited):
    @cache
    def in_place(set_id):
        found = shipped(set_id)
        if found.base and found.base.id == edited.id:
            return RuleSet(found.files, found.folder, shipped=True, base=edited)
        return edited if set_id == edited.id else found

    try:
        with patch.object(test_rule_sets, "shipped", in_place):
            for test in RELATIONS:
                for given in test.pytestmark[0].args[1] if hasattr(test, "pytestmark") else [()]:
                    test(*given if isinstance(given, tuple) else [given])
    except AssertionError, KeyError:
        return True
    return False


def is_noticed(number, replacement, reach):
    edited = number.replaced(replacement)
    if number.is_cell and breaks_a_relation(edited):
        return True
    return any(case.differences(book) for book in books_with(edited, schema()) for case in reach.cases(number, book))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="RULE_SET", help="by default, all")
    parser.add_argument("--rules", type=int, metavar="N", help="try only so many numbers of the rules")
    parser.add_argument("--cells", type=int, metavar="N", help="try only so many table cells")
    parser.add_argument("--seed", type=int, default=1, help="chooses the sample")
    args = parser.parse_args()
    reach = Reach(read_cases())
    for kind, find, size in (("table cells", cell_numbers, args.cells), ("rule numbers", rule_numbers, args.rules)):
        numbers = [number for set_id in args.sets or shipped_ids() for number in find(set_id)]
        # A smaller sample is the start of a larger one.
        sample, caught = random.Random(args.seed).sample(numbers, len(numbers))[:size], 0
        for count, number in enumerate(sample, 1):
            missed = [way for way, moved in number.moves().items() if not is_noticed(number, moved, reach)]
            caught += not missed
            if missed:
                print(f"[{count}] {number} ({', '.join(missed)})", flush=True)
        if sample:
            print(f"Caught {caught} of {len(sample)} {kind} ({caught / len(sample):.0%}), drawn from {len(numbers):,}.")
    print(f"{time.process_time() / 60:.1f} minutes of CPU.")


if __name__ == "__main__":
    main()
