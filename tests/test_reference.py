import json

import pytest


def test_list_gives_each_sets_version_and_hash(cli):
    codes, parts = json.loads(cli("rules", "list", "--format", "json").out)["tables"]
    assert {"sdpws-2001", "ibc-2024"} <= {row["Id"] for row in codes["rows"]}
    assert all(row["Version"] and len(row["Hash"]) == 12 for row in codes["rows"] + parts["rows"])


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ("aspect-ratio-factor", "1.25 - 0.125"),
        ("4.3.3.2", "1.25 - 0.125"),
        ("Table 4.3A", "1,065 plf"),
        ("", "perforated_cap"),
    ],
)
def test_show_finds_a_rule_by_id_or_clause(cli, query, shown):
    assert shown in cli("rules", "show", "sdpws-2021", query, "--format", "md").out


def test_show_suggests_a_near_id(cli):
    ran = cli("rules", "show", "sdpws-2021", "aspect-rato")
    assert ran.status == 2
    assert "Did you mean" in ran.err


def test_diff_gives_figures_and_table_cells(cli):
    later = cli("rules", "diff", "sdpws-2015", "sdpws-2021", "--format", "md").out
    assert "If load = seismic: 2.8" in later
    assert "It equals the earlier vw in 82 of 82 rows" in later
    assert "vs 360 plf to 340 plf" in cli("rules", "diff", "sdpws-2001", "sdpws-2015", "--format", "md").out
    assert "do not differ" in cli("rules", "diff", "ibc-2021", "ibc-2021").out


def test_validate_takes_a_shipped_folder_and_an_overlay(cli):
    from conftest import ROOT

    assert "valid in" in cli("rules", "validate", ROOT / "rules/asce7-22").out
    assert "extends value wall.hold_down_capacity" in cli("rules", "validate", "examples/los-angeles").out


@pytest.mark.parametrize(
    "words",
    [["15/32 OSB 8d@4"], ["--sheathing", "wsp", "--thickness", "15/32", "--fastener", "8d", "--edge-spacing", "4"]],
)
def test_capacity_looks_an_assembly_up_across_editions(cli, words):
    found = json.loads(cli("capacity", *words, "--format", "json").out)["codes"]
    assert [entry["seismic"]["allowable"] for entry in found] == pytest.approx([380, 380, 1065 / 2.8])
    assert [entry["seismic"]["factored"] for entry in found] == pytest.approx([494, 608, 532.5])


def test_capacity_says_where_an_edition_has_no_value(cli):
    out = cli("capacity", "7/16 OSB", "8d @ 6/12", "--unblocked", "--framing-spacing", "16").out
    assert "none" in out
    assert "144 plf" in out
