import pytest

import shearcheck
from conftest import ROOT
from worked_cases import design, read_cases

EDITIONS = shearcheck.compare(ROOT / "examples/editions.toml")


def find(comparison, element, check, after):
    return next(d for d in comparison.differences if (d.element, d.check.id, d.codes[1]) == (element, check, after))


def test_the_perforated_wall_is_explained_by_its_causes():
    first, second = (find(EDITIONS, "P", "shear", code) for code in ("sdpws-2015", "sdpws-2021"))
    assert [round(c.ratio, 2) for c in (first.before, first.after, second.after)] == [1.23, 0.80, 0.82]
    assert [(c.rule, round(c.share, 2)) for c in first.causes] == [
        ("co", -0.36),
        ("narrow_segment_factor", -0.13),
        ("effective_length", 0.06),
    ]
    assert (first.causes[0].before.clause, first.causes[0].after.clause) == (
        "SDPWS 2001 Table 4.3.3.4",
        "SDPWS 2015 Eq. 4.3-5, 4.3-6",
    )
    assert [cause.rule for cause in second.causes if not cause.offset_by] == ["co"]


def test_offsetting_changes_and_renumbering_are_no_change():
    plain = find(EDITIONS, "Plain", "shear", "sdpws-2021")
    assert plain.kind == "offsetting"
    assert {(c.before.value, c.after.value) for c in plain.causes} == {("760 plf", "1,065 plf"), ("2", "2.8")}
    assert find(EDITIONS, "Plain", "aspect-ratio", "sdpws-2021").kind == "renumbered"
    assert [cause.rule for cause in find(EDITIONS, "Gypsum", "shear", "sdpws-2021").causes] == ["asd_reduction"]


def test_a_real_change_shows_through_offsetting_ones():
    comparison = shearcheck.compare(design(assembly={"fastener": "10d common"}, wall={"wind": ""}))
    causes = find(comparison, "E", "shear", "sdpws-2021").causes
    assert [(c.rule, c.before.value, c.after.value) for c in causes if not c.offset_by] == [
        ("nail_factor", "not in this code", "0.92")
    ]


def test_a_changed_limit_and_a_check_of_one_code_are_shown():
    comparison = shearcheck.compare(
        design(assembly={"like": "fiberboard"}, wall={"segments": ["4 ft"]}), ["sdpws-2001", "ibc-2015"]
    )
    (cause,) = find(comparison, "E", "aspect-ratio", "ibc-2015").causes
    assert (cause.before.value, cause.after.value) == ("1.5", "3.5")
    assert find(comparison, "E", "drift", "ibc-2015").kind == "added"


def test_verdicts_that_flip_come_first():
    page = shearcheck.render(EDITIONS)
    assert EDITIONS.flips == ["P", "Gypsum"]
    assert page.index(">Gypsum<") < page.index(">Plain<") < page.index("<svg")


@pytest.mark.parametrize("part", range(4))
def test_every_worked_design_compares_and_its_shares_add_up(part):
    designs = list({case.name.rpartition(",")[0]: case for case in read_cases()}.values())[part::4]
    for case in designs:
        comparison = shearcheck.compare(case.project, ["sdpws-2001", "sdpws-2015", "ibc-2021"])
        for d in comparison.differences:
            if d.before and d.after and None not in (d.before.ratio, d.after.ratio):
                total = sum(cause.share for cause in d.causes)
                assert total == pytest.approx(d.after.ratio - d.before.ratio, abs=1e-6), (case.name, d.check.id)
        assert "<h1>Comparison" in shearcheck.render(comparison)


@pytest.mark.parametrize("codes", ["sdpws-2021", "sdpws-2021,sdpws-2021", "sdpws-2021,sdpws-1999"])
def test_unusable_codes_are_refused(cli, codes):
    assert cli("compare", "examples/editions.toml", "--codes", codes).status == 2
