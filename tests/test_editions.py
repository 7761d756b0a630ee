"""Editions as differences from a base, their citations, and editions that users made."""

import json
import shutil
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import shearcheck
from shearcheck.checks.books import book_for
from shearcheck.checks.schema import schema
from shearcheck.rulebook.codes import books_with
from shearcheck.rulebook.ruleset import RuleSet, read_rule_set, shipped, shipped_ids
from shearcheck.rulebook.validate import validate
from worked_cases import design

EDITIONS = [set_id for set_id in shipped_ids() if shipped(set_id).base]
MANIFEST = """format = 1
id = "sdpws-2099"
title = "A made-up edition"
cite = "SDPWS 2099"
version = "1"
stack = ["sdpws-2099", "statics", "nds-2018", "asce7-16/loads", "loads-7-16", "hardware"]
based_on = "sdpws-2021"
"""
REDUCTION = 'on = "project"\n[value.asd_reduction]\ntitle = "Reduction"\nformula = "3.5"\n'
CITED = '[rules.changes.value]\nasd_reduction = { clause = "9.9", basis = "confirmed", source = "The book" }\n'


def made_up(more="", **files):
    return RuleSet({"ruleset.toml": MANIFEST + more} | {f"{name}.toml": text for name, text in files.items()}, "new")


def entries(data, keys):
    if isinstance(data, dict):
        for key, value in data.items():
            if key in keys:
                yield from value.values() if isinstance(value, dict) else [value]
            else:
                yield from entries(value, keys)
    elif isinstance(data, list):
        for item in data:
            yield from entries(item, keys)


def as_written(set_id, keys):
    texts = (text for name, text in shipped(set_id).files.items() if name != "citations.toml")
    return [found for text in texts for found in entries(tomllib.loads(text), keys) if isinstance(found, str)]


def test_under_a_tenth_of_the_formulas_repeat_another_rule_set():
    """A bare name or number is no formula."""
    texts = (as_written(set_id, ("formula", "demand", "limit", "require")) for set_id in shipped_ids())
    written = [Counter(text for text in found if "(" in text or len(text.split()) > 2) for found in texts]
    repeated = sum(
        n for at, own in enumerate(written) for text, n in own.items() if any(text in s for s in written[:at])
    )
    assert repeated / sum(own.total() for own in written) < 0.1


@pytest.mark.parametrize("set_id", EDITIONS)
def test_clauses_stand_in_the_citations_alone(set_id):
    assert as_written(set_id, ["clause"]) + as_written(shipped(set_id).base.id, ["clause", "basis", "source"]) == []


def test_a_table_stands_once():
    def figures(text):
        rows = tomllib.loads(text)["rows"]
        return str([{key: cell for key, cell in row.items() if not key.endswith(("basis", "source"))} for row in rows])

    tables = Counter(figures(text) for s in shipped_ids() for name, text in shipped(s).files.items() if "/" in name)
    assert set(tables.values()) == {1}


def test_a_shipped_rule_with_no_citation_is_an_error():
    files = shipped("asce7-16").files
    lines = [line for line in files["citations.toml"].splitlines() if "asd_factor" not in line]
    edited = RuleSet(files | {"citations.toml": "\n".join(lines)}, "asce7-16", shipped=True)
    with pytest.raises(shearcheck.InputError, match=r"asce7/loads.toml:\d+.*needs a `clause`, in asce7-16"):
        validate(next(books_with(edited, schema())))


def test_a_made_up_edition_is_its_differences_and_inherits_no_citation(cli, write):
    for name, text in made_up(changes=REDUCTION, citations=CITED).files.items():
        write(f"new/{name}", text)
    assert cli("rules", "validate", "new").status == 0
    codes = "sdpws-2021,sdpws-2099"
    ran = cli("compare", "examples/editions.toml", "--codes", codes, "--rules", "new", "--format", "json")
    (difference,) = (d for d in json.loads(ran.out)["differences"] if d["element"] == "Plain" and d["causes"])
    assert difference["after"]["ratio"] == pytest.approx(300 / (1065 / 3.5))
    assert [(c["rule"], c["after"]["clause"]) for c in difference["causes"]] == [("asd_reduction", "SDPWS 2099 9.9")]
    book = book_for("sdpws-2099", [read_rule_set(Path("new"))])
    assert {case.spec.basis for case in book.checks["face", "assembly"].cases} == {"unverified"}
    table = book.table("panel-walls")
    assert {table.provenance(row, "vn")[0] for row in table.rows} == {"unverified"}


def test_an_edition_can_remove_a_rule():
    book = book_for("sdpws-2099", [made_up('removes = ["wall-construction.check.adhesive"]')])
    assert book_for("sdpws-2021").checks.keys() - book.checks.keys() == {("face", "adhesive")}


@pytest.mark.parametrize(
    ("more", "citations", "cause"),
    [
        (
            'removes = ["wall-construction.check.glue"]',
            "",
            r"ruleset.toml:8.*There is no 'wall-construction.check.glue",
        ),
        ("", '[rules.wall-shear.check]\nsheer = { clause = "1" }', r"citations.toml:2.*no 'sheer' to cite"),
        ("", '[rules.wall-shear.check]\n"shear/none" = { clause = "1" }', "no 'shear/none' to cite"),
        ("", '[tables]\nwalls = { clause = "1" }', "no 'walls' to cite"),
        ("", '[rules.wall-shear.check]\nshear = { basis = "sure" }', "citations.toml:2"),
    ],
)
def test_a_fault_in_an_edition_is_named_by_its_place(more, citations, cause):
    with pytest.raises(shearcheck.InputError, match=cause):
        book_for("sdpws-2099", [made_up(more, citations=citations)])


def test_the_hash_is_of_the_meaning():
    first = made_up(changes=REDUCTION).hash
    assert made_up(changes="# A comment\n" + REDUCTION.replace(" = ", "=")).hash == first
    assert first not in (
        made_up(changes=REDUCTION.replace("3.5", "3.6")).hash,
        made_up(changes=REDUCTION, citations=CITED).hash,
    )


@pytest.mark.parametrize("set_id", ["sdpws-2001", "ibc-2024", "nds-2018"])
def test_an_exported_edition_stands_alone_and_says_the_same(cli, set_id):
    assert cli("rules", "export", set_id, "-o", "flat").status == 0
    exported = read_rule_set(Path("flat"))
    assert (exported.base, exported.hash) == (None, shipped(set_id).hash)
    assert "already exists" in cli("rules", "export", set_id, "-o", "flat").err


def test_an_edition_copied_from_the_first_release_works_and_names_what_it_lacks(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("released") / "1/edition.zip", tmp_path)

    def check():
        return shearcheck.check(shearcheck.load(design(), rules=[tmp_path]), "copied")

    assert check()["E"].results["seismic"]["unit_capacity"] == pytest.approx(1065 / 2.8)
    assert check().status == shearcheck.check(shearcheck.load(design()), "sdpws-2021").status
    (tmp_path / "open-front.toml").unlink()
    lacking = [
        line for line in json.loads(shearcheck.render(check(), "json"))["not_checked"] if "Copied has no" in line
    ]
    assert "cantilever" in lacking[0].lower()


def test_a_copy_of_the_statics_takes_the_values_that_were_added_since():
    files = {name: text for name, text in shipped("statics").files.items() if name != "two-faces.toml"}
    manifest = files["ruleset.toml"].replace(
        'id = "statics"', 'id = "mine"\nstack = ["sdpws-2021", "mine", "nds-2018", "asce7-16"]'
    )
    assert ("skin", "forces_allow_both") in book_for(
        "mine", [RuleSet(files | {"ruleset.toml": manifest}, "mine")]
    ).values


def test_a_rule_on_another_scope_does_not_drop_its_namesake():
    rule = 'on = "wall"\n[check.shear]\ntitle = "T"\nnote = "N"'
    with pytest.raises(shearcheck.InputError, match=r"wall-shear.toml:2.*would drop the rule on segment"):
        book_for("sdpws-2099", [made_up(**{"wall-shear": rule})])
