"""Wall types and hold-downs whose schedule omits a capacity or an input."""

import pytest

import shearcheck
from schedules import as_workbook, read

HEADINGS = ["Mark", "Sheathing", "Nailing", "Allowable seismic shear (plf)"]


def check_rows(rows, **settings):
    """Return the elements of the schedule `rows`, by id."""
    result = shearcheck.check(read(rows, **{"species": "DF-L"} | settings))
    return {element.id: element for element in result.elements}


def get_capacity(element):
    return element.results["seismic"].get("unit_capacity")


def list_omitted_keys(element):
    return sorted({key for check in element.checks for key in check.lacks})


# The nominal values are those of SDPWS 2021 Tables 4.3A and 4.3C.
@pytest.mark.parametrize(
    ("sheathing", "nailing", "claim", "status", "nominal", "omitted"),
    [
        ('15/32" OSB, blocked', '8d @ 6"/12"', "", "pass", 730, []),
        ('7/16" OSB, blocked', '8d @ 6"/6"', "", "pass", 670, []),
        ('7/16" OSB, blocked', '8d @ 6"/12"', "", "open", 670, ["framing_spacing"]),
        ('7/16" OSB, blocked', '8d @ 6"/6"', "260", "open", 670, ["framing_spacing"]),
        ('7/16" OSB, blocked', '8d @ 6"/6"', "300", "fail", 670, []),
        ('7/16" OSB, blocked, studs @ 16"', '8d @ 4"/12"', "", "pass", 980, []),
        ('7/16" OSB, blocked, studs @ 16"', '8d @ 4"/12"', "380", "open", 1065, ["edge_framing"]),
        ('15/32" OSB, unblocked', '8d @ 6"/12"', "100", "pass", 0.4 * 730, []),
        ('15/32" OSB, unblocked', '8d @ 6" edges', "", "open", 0.4 * 730, ["field_spacing"]),
        ('15/32" OSB', '8d @ 6"/12"', "260", "open", 730, ["blocked"]),
        ('15/32" OSB', '8d @ 6"/12"', "300", "fail", 730, ["blocked"]),
        ('1/2" gypsum wallboard', '5d cooler @ 7"', "", "pass", 150, []),
        ('1/2" gypsum wallboard', '5d cooler @ 7"', "85", "open", 150, ["blocked", "framing_spacing"]),
        ('1/2" gypsum wallboard', '5d cooler @ 7"', "95", "fail", 150, []),
    ],
)
def test_an_omitted_key_is_decided_by_both_bounds(sheathing, nailing, claim, status, nominal, omitted):
    element = check_rows([HEADINGS, ["A", sheathing, nailing, claim]])["A"]
    assert (element.status, list_omitted_keys(element)) == (status, omitted)
    assert get_capacity(element) == pytest.approx(nominal / 2.8)


def test_a_type_with_no_claim_needs_a_capacity_and_permitted_sheathing():
    rows = [HEADINGS[:3], ["A", '15/32" OSB, blocked', '8d @ 6"/12"']]
    (element,) = shearcheck.check(read(rows)).elements
    assert (element.status, list_omitted_keys(element)) == ("open", ["species"])
    rows = [HEADINGS[:3], ["A", '1/2" particleboard, blocked', '8d @ 6"/12"']]
    assert [check_rows(rows, sdc=category)["A"].status for category in "CD"] == ["pass", "open"]


@pytest.mark.parametrize(("washer", "status"), [("3x3x0.229", "pass"), ("2x2x3/16", "open")])
def test_a_type_with_no_claim_has_its_washers_checked(washer, status):
    row = ["A", '15/32" OSB, blocked', '8d @ 6"/12"', f'5/8" @ 32" w/ {washer} washer']
    assert check_rows([[*HEADINGS[:3], "Anchor bolts"], row])["A"].status == status


# IBC 2021 Table 2306.3(1) allows 15/32 in sheathing 170 plf with staples at 6 in, and 335 plf at 3 in.
@pytest.mark.parametrize(
    ("staples", "status", "capacity"),
    [
        ('1-1/2" 16 gage staples w/ 7/16" crown @ 3"/6"', "pass", 730 / 2.8),
        ('1-1/2" 16 gage staples w/ 7/16" crown @ 6"/6"', "pass", 170),
        ('16 gage staples @ 3"/6"', "open", 730 / 2.8),
    ],
)
def test_the_weakest_choice_that_has_a_capacity_governs(staples, status, capacity):
    rows = [HEADINGS[:3], ["A", '15/32" OSB, blocked', f'8d @ 6"/12" or {staples}']]
    element = check_rows(rows, code="ibc-2021")["A"]
    assert (element.status, get_capacity(element)) == (status, pytest.approx(capacity))


@pytest.mark.parametrize(
    ("heading", "model", "cell", "status", "capacity"),
    [
        ("Remarks", "SIMPSON #HDU5", "", "pass", 5645),
        ("Remarks", "HDU8", 'USE 7/8" DIA. ROD WITH 3-1/2"x3-1/2" MIN. POST', "pass", 6970),
        ("Remarks", "HDU8", 'USE 5/8" DIA. ROD', "fail", 6765),
        ("Remarks", "HDU14", 'PROVIDE 3"x5-1/2" POST', "fail", None),
        ("Min. post", "HDU11", "4x8 OR 6x6", "pass", 9335),
        ("Min. post", "HDU11", "6x6 OR 4x4", "fail", 9335),
        ("Anchor rod", "2-HDU11", '2-1"', "pass", 2 * 9335),
        ("Anchor rod", "2-HDU11", '(2) 7/8"', "fail", 2 * 9335),
        ("SDS 1/4 x 1-1/2 screws", "HDU4", "10", "fail", None),
        ("Fasteners", "HDU8", '(20) SDS 1/4 x 2-1/2 WITH 5/8" ROD EPOXIED 12" INTO FOOTING', "fail", 6765),
        ("Fasteners", "HTT5", "(26) 16d x 2-1/2", "pass", 5090),
        ("Fasteners", "HTT5", "(18) 16d", "open", None),
        ("Nails", "CS16", "(10) 10d", "pass", 1705 / 2),
    ],
)
def test_a_hold_down_with_no_claim_has_its_parts_checked(heading, model, cell, status, capacity):
    element = check_rows(["Hold-down schedule", ["Mark", "Hold-down", heading], ["H", model, cell]])["H"]
    assert (element.status, element.results["seismic"].get("capacity")) == (status, capacity)


@pytest.mark.parametrize(("nails", "question_count"), [("(20) 10d", 0), ("(22) nails", 0), ("(10) 10d", 1)])
def test_a_count_of_nails_is_asked_about_only_where_it_could_matter(nails, question_count):
    rows = ["Hold-down schedule", ["Mark", "Model", "Nails", "Capacity (lb)"], ["S", "CS16", nails, "1705"]]
    assert len(read(rows).questions) == question_count
    assert check_rows(rows)["S"].status == ("open" if question_count else "pass")


def test_a_repeated_schedule_gives_each_row_once_and_keeps_an_unknown_model():
    types = [HEADINGS[:3], ["1", '15/32" OSB, blocked', '8d @ 6"/12"']]
    hold_downs = [["Hold-down schedule"], ["Mark", "Model"], ["1", "HDU2"], ["2", "XT9"]]
    elements = check_rows(as_workbook(a=types, b=hold_downs, c=types, d=hold_downs), name="s.xlsx")
    statuses = {name: element.status for name, element in elements.items()}
    assert statuses == {"1": "pass", "Hold-down 1": "pass", "2": "open"}


@pytest.mark.parametrize(
    ("sheathing", "nailing", "is_passed", "nominal"),
    [
        ('15/32" OSB', "8d", True, 1065),
        ('15/32" OSB', '8d @ 6"/12"', False, 730),
        ('15/32" OSB, both sides', '8d @ 4"/12"', False, 1065),
        ('15/32" zorp', '8d @ 4"/12"', False, 1065),
    ],
)
def test_one_mark_in_two_tables_is_one_type_and_the_weaker_is_checked(sheathing, nailing, is_passed, nominal):
    first, repeat = (
        [HEADINGS, ["A", '15/32" OSB, blocked', '8d @ 4"/12"', "380"]],
        [HEADINGS[:3], ["A", sheathing, nailing]],
    )
    (element,) = check_rows(as_workbook(a=repeat, b=first), name="s.xlsx", sdc="C").values()
    assert get_capacity(element) == pytest.approx(nominal / 2.8)
    assert (element.status == "pass") == is_passed
