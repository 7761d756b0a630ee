"""The shipped rules: valid, cited, versioned, and with every table cell held."""

import re
import tomllib
from itertools import pairwise
from pathlib import Path

import pytest

from shearcheck.checks.books import book_for
from shearcheck.rulebook.codes import codes
from shearcheck.rulebook.ruleset import shipped, shipped_ids
from shearcheck.rulebook.validate import validate
from worked_cases import read_cases

CODES = [code.id for code in codes()]
VERSIONS = tomllib.loads(Path(__file__).with_name("rule_versions.toml").read_text())


@pytest.mark.parametrize("code", CODES)
def test_names_cycles_dimensions_and_citations_are_valid(code):
    assert validate(book_for(code)) is None


@pytest.mark.parametrize("set_id", shipped_ids())
def test_a_rule_set_that_changes_takes_a_new_version(set_id):
    rule_set = shipped(set_id)
    advice = f'Raise its version, then add a line to tests/rule_versions.toml. Its hash is now "{rule_set.hash}".'
    assert VERSIONS[set_id].get(rule_set.manifest.version) == rule_set.hash, advice


@pytest.mark.parametrize("code", CODES)
def test_a_check_cites_only_the_editions_in_its_code(code):
    book = book_for(code)
    own = tuple(layer.rule_set.manifest.cite for layer in book.layers if layer.rule_set.manifest.cite)
    checks = (c for case in read_cases() if case.code == code for e in case.run(book).elements for c in e.checks)
    clauses = {clause for check in checks for clause in check.clauses}
    standards = {clause for clause in clauses if re.match("SDPWS|IBC|ASCE|NDS", clause)}
    assert standards
    assert [clause for clause in standards if not clause.startswith(own)] == []


def test_every_value_is_used():
    texts = [text for set_id in shipped_ids() for text in shipped(set_id).files.values()]
    formulas = re.sub(r"^\s*(?:\[|#|title|symbol|remark).*", "", "\n".join(texts), flags=re.MULTILINE)
    read_by_python = {"analysis_shear", "named_strap_capacity"}
    read_by_python |= {
        "rated_capacity",
        "rated_deflection",
        "assumed_framing_spacing",
        "assumed_field_spacing",
        "assumed_blocked",
    }
    names = {name for code in CODES for _, name in book_for(code).values}
    assert names - set(re.findall(r"\w+", formulas)) == read_by_python


def test_no_edition_is_named_in_python():
    files = Path(__file__).parents[1].glob("engine/**/*.py")
    assert [
        f.name
        for f in files
        if re.search(r"(sdpws|ibc|asce|nds)\W*7?\W*(\d\d)\b|(?<!/)\b20[012]\d\b", f.read_text("utf-8"), re.IGNORECASE)
    ] == []


def rows(set_id, name):
    return shipped(set_id).table(name).rows


VALUES = ("vs", "vw", "vn", "v", "ga", "ga_osb", "ga_plywood", "penetration")


def by_key(set_id, name, without=()):
    def key(row):
        return tuple(
            (c, v)
            for c, v in row.items()
            if c not in (*VALUES, *without) and not c.endswith(("basis", "source", "remark"))
        )

    return {key(row): row for row in rows(set_id, name)}


SHEAR_TABLES = [(s, n) for s in shipped_ids() for n in shipped(s).table_names if n.endswith(("walls", "diaphragms"))]


@pytest.mark.parametrize(("set_id", "name"), [t for t in SHEAR_TABLES if "vs" in rows(*t)[0]])
def test_wind_is_1_4_times_seismic_except_for_gypsum(set_id, name):
    factor = 1 if name == "gypsum-walls" else 1.4
    assert [row for row in rows(set_id, name) if abs(row["vw"] - factor * row["vs"]) > 2.5] == []


@pytest.mark.parametrize("name", [name for set_id, name in SHEAR_TABLES if set_id == "sdpws-2021"])
def test_2021_keeps_the_2015_wind_value_and_stiffness(name):
    old, new = by_key("sdpws-2015", name), by_key("sdpws-2021", name)
    assert old.keys() == new.keys()
    for key, row in new.items():
        assert [row.get(c) for c in ("vn", *VALUES[4:])] == [old[key].get(c) for c in ("vw", *VALUES[4:])]


@pytest.mark.parametrize("name", [name for set_id, name in SHEAR_TABLES if set_id == "sdpws-2001"])
def test_2001_and_2015_agree_but_for_the_known_changes(name):
    old, new = by_key("sdpws-2001", name), by_key("sdpws-2015", name)
    for key in old.keys() & new.keys():
        a, b = old[key], new[key]
        assert a["vs"] == b["vs"] or (a["sheathing"], a["thickness"]) == ("fiberboard", "25/32")
        assert a["ga"] == b.get("ga_osb", b.get("ga")) or name == "gypsum-walls" or a.get("ga_basis") == "unverified"


@pytest.mark.parametrize(("set_id", "name"), [t for t in SHEAR_TABLES if "panel" in t[1] or "fiberboard" in t[1]])
def test_capacity_rises_as_spacing_falls(set_id, name):
    table = rows(set_id, name)
    keys = [
        key for key in table[0] if key in ("sheathing", "grade", "over_gypsum", "thickness", "size", "type", "crown")
    ]
    column = next(column for column in ("vs", "vn", "v") if column in table[0])
    for kind in {tuple(row[key] for key in keys) for row in table}:
        series = sorted((r for r in table if tuple(r[key] for key in keys) == kind), key=lambda r: -r["edge_spacing"])
        assert all(wide[column] < close[column] for wide, close in pairwise(series))


def test_ga_follows_from_nail_slip_and_panel_rigidity():
    """Ga is the secant stiffness at 0.7 times the nominal seismic shear, so three tables check one another."""
    slip = {row["size"]: row for row in rows("sdpws-2015", "nail-slip") if not row["wet"]}
    rigidity = {(r["grade"], r["layup"], r["thickness"]): r["rigidity"] for r in rows("sdpws-2015", "panel-rigidity")}
    panels = [row for row in rows("sdpws-2015", "panel-walls") if "ga_osb" in row]
    assert len(panels) == 48
    for row in panels:
        shear, nail, first = 0.7 * row["vs"], slip[row["size"]], row["sheathing"] == "structural-i"
        movement = (shear * row["edge_spacing"] / 12 / nail["reference"]) ** nail["exponent"] * (1 if first else 1.2)
        thickness = {"3/8": "5/16", "15/32": "7/16"}.get(row["thickness"], row["thickness"])
        for layup, column in (("osb", "ga_osb"), ("3-ply", "ga_plywood")):
            stiffness = shear / (
                shear / rigidity["structural-i" if first else "other", layup, thickness] + 0.75 * movement
            )
            assert row[column] == pytest.approx(stiffness / 1000, abs=0.55)


def test_sill_bolt_values_follow_from_the_yield_modes():
    """For these sizes mode IIIs or IV governs, with 7,500 psi concrete and a 45,000 psi bolt."""
    for row in rows("nds-2018", "sill-bolts"):
        bolt, sill = {"1/2": 0.5, "5/8": 0.625}[row["bolt"]], {"1-1/2": 1.5, "2-1/2": 2.5}[row["sill"]]
        wood, concrete, moment = round(11200 * row["gravity"] / 50) * 50 * bolt, 7500 * bolt, 45000 * bolt**3 / 6
        a, b, c = 1 / (4 * wood) + 1 / (2 * concrete), sill / 2, -wood * sill**2 / 4 - moment
        modes = [(-b + (b * b - 4 * a * c) ** 0.5) / (2 * a), (4 * moment / (1 / wood + 1 / concrete)) ** 0.5]
        assert row["z"] == pytest.approx(min(modes) / 3.2, abs=5.01)


@pytest.mark.parametrize("family", ["nds", "ibc", "asce7"])
def test_tables_that_did_not_change_are_alike_in_every_edition(family):
    editions = [set_id for set_id in shipped_ids() if set_id.startswith(family) and shipped(set_id).table_names]
    for name in shipped(editions[0]).table_names:
        cells = [[{c: v for c, v in row.items() if not c.endswith("basis")} for row in rows(s, name)] for s in editions]
        if name == "stapled-fiberboard-walls":  # The staples are shorter in 2015.
            del cells[editions.index("ibc-2015")]
        assert all(table == cells[0] for table in cells)
