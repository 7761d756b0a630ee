"""Notes and cells that change a connection: what is applied, what is asked, and what is left alone."""

import json
import math

import pytest

import shearcheck
from schedules import built, read
from test_schedule_hardware import CLAIM, LISTED, TYPE, WALL, element, failed, job, rows

FASTENED = TYPE | CLAIM | {"Clips": 'A35 @ 11"', "Sole plate": '16d @ 4"'}
POSTED = {"End post": "(2) 2x6"}
BY_MARK = {"Hold-down": "HD1"}
PLAIN = {"Mark": "HD1", "Holdown": "HDU5", "Min. post": "(2) 2x6"}


def noted(note, kind=FASTENED, wall=None):
    return read([*rows(kind)[:-1], f"1. {note}", [], *(["WALL LIST", *rows(WALL | wall)] if wall is not None else [])])


def check_of(project, name, check):
    actual = [c for c in element(project, name).checks if c.id == check]
    return max(actual, key=lambda c: (c.status == "fail", c.status == "open"))


def test_the_schedule_passes_without_a_note():
    assert shearcheck.check(noted("Stagger nails.", wall=POSTED)).status == "pass"


@pytest.mark.parametrize(
    ("note", "check"),
    [
        ("LTP4 MAY BE SUBSTITUTED FOR A35.", "top-plate"),
        ("A35 CLIP SPACING MAY BE DOUBLED AT ROOF.", "top-plate"),
        ("OMIT CLIPS AT INTERIOR WALLS.", "top-plate"),
        ("CLIPS ARE NOT REQUIRED AT GABLE ENDS.", "top-plate"),
        ("CLIPS AT ROOF ONLY.", "top-plate"),
        ("CLIPS APPLY AT FRAMED FLOORS ONLY.", "top-plate"),
        ("FILL HALF OF THE NAIL HOLES IN CLIPS.", "top-plate"),
        ("FILL ONLY THE ROUND HOLES IN CLIPS.", "top-plate"),
        ("NEED NOT FILL ALL NAIL HOLES IN CLIPS.", "top-plate"),
        ("CENTER CLIPS ON THE SHEATHING.", "top-plate"),
        ("SOLE PLATE NAILING APPLIES AT SECOND FLOOR ONLY.", "sole-plate"),
        ("SOLE PLATE NAILS NEED NOT PENETRATE RIM JOIST.", "sole-plate"),
        ("SOLE PLATE NAILS SHALL PENETRATE SUBFLOOR ONLY.", "sole-plate"),
        ('SOLE PLATE NAILS SHALL PENETRATE RIM JOIST 1/2".', "sole-plate"),
        ("INSTALL CLIPS WITH 6 NAILS.", "top-plate"),
        ("CLIPS ARE INSTALLED OVER THE SHEATHING.", "top-plate"),
        ("WHERE CLIPS DO NOT FIT, PROVIDE BLOCKING.", "top-plate"),
        ("SHEAR TRANSFER SPACING MAY BE DOUBLED AT ROOF.", "top-plate"),
        ("TOP PLATE CONNECTION NOT REQUIRED AT INTERIOR WALLS.", "top-plate"),
        ("16d NAILS ARE 0.131 x 3.", "sole-plate"),
        ("DOUBLE BOTTOM PLATE AT ALL WALLS.", "sole-plate"),
        ("2x6 T&G DECKING AT FLOOR.", "sole-plate"),
        ("SOLE PLATES SHALL BE 3x.", "sole-plate"),
        ("SOLE PLATE NAILS ARE 10d.", "sole-plate"),
        ('SUBFLOOR IS 2 LAYERS OF 3/4" PLYWOOD.', "sole-plate"),
        ('SUBFLOOR MAY BE 1-1/8".', "sole-plate"),
    ],
)
def test_a_note_that_is_not_applied_holds_back_its_check(note, check):
    assert check_of(noted(note), "SW1", check).status == "open"


@pytest.mark.parametrize(
    "note",
    [
        "SEE 5/S6.1 FOR CLIPS.",
        "INSTALL CLIPS PER MANUFACTURER.",
        "TOE-NAILS ARE NOT PERMITTED.",
        "EDGE NAIL SHEATHING TO ALL POSTS.",
        'FLOOR SHEATHING IS 3/4" T&G.',
        "16d NAILS ARE 0.162 x 3-1/2.",
        "SOLE PLATE NAILS SHALL BE STAGGERED.",
        "STRAP HEADERS WITH CS16.",
        "SOLE PLATE NAILING APPLIES AT FRAMED FLOORS ONLY.",
        "BOTTOM PLATE NAILING ONLY APPLIES AT WOOD FRAMED FLOORS.",
        "FILL ALL NAIL HOLES IN CLIPS.",
        "ALL HOLES IN A35 SHALL BE FILLED.",
        "SOLE PLATE NAILS SHALL PENETRATE RIM JOIST OR BLOCKING.",
        "SOLE PLATE NAILS TO PENETRATE INTO THE FRAMING BELOW.",
        'PROVIDE 3"x3"x0.229" PLATE WASHERS.',
    ],
)
def test_a_note_that_weakens_nothing(note):
    assert shearcheck.check(noted(note, wall=POSTED)).status == "pass"


def test_clips_that_only_a_note_gives_are_named_as_not_checked():
    project = noted('PROVIDE A35 @ 48" AT TOP PLATES.', TYPE | CLAIM)
    assert (project.questions, built(project, "SW1")[0]["unchecked"]) == ([], ["shear clips"])


@pytest.mark.parametrize("note", ['FLOOR SHEATHING IS 1-1/8" T&G.', '1-1/8" PLYWOOD SUBFLOOR, TYP.'])
def test_a_thick_floor_shortens_the_nails(note):
    actual = check_of(noted(note), "SW1", "nail-penetration")
    assert (actual.status, actual.limit) == ("fail", pytest.approx(3.5 - 1.5 - 1.125))


@pytest.mark.parametrize(
    "note", ["ALL HOLDOWN POSTS SHALL BE HEM-FIR #2.", "POST MAY BE HEM-FIR", "POSTS MAY BE NOTCHED."]
)
def test_a_note_on_posts_holds_back_the_hold_down(note):
    walls = ["WALL LIST", *rows(WALL | BY_MARK)]
    for project in (
        read([*rows(TYPE), *rows(PLAIN)[:-1], f"1. {note}", [], *walls]),
        read([*rows(TYPE), *rows(PLAIN | {"Remarks": note}), *walls]),
        noted(note, TYPE, POSTED),
    ):
        assert check_of(project, "W", "hold-down").status == "open"


@pytest.mark.parametrize("heading", ["Shear clips", "Sole plate"])
def test_a_types_toe_nails_are_limited_by_its_stated_capacity(heading):
    lines = rows(TYPE | CLAIM | {heading: '16d TOENAILS @ 3"'})
    assert check_of(read(lines), "SW1", "toe-nails").ratio == pytest.approx(600 / 150)
    assert not failed(read(lines, sdc="C"), "SW1")


@pytest.mark.parametrize(
    ("washers", "status"),
    [
        ("CUT WASHERS", "open"),
        ("2x2x3/16 WASHER", "open"),
        ("3x3x3/16 PL WASHER", "open"),
        ('2" SQ. WASHERS', "open"),
        ("3x3x0.229 PLATE WASHER", "pass"),
        ("1/4x3x3 WASHER", "pass"),
        ("PLATE WASHERS", "pass"),
    ],
)
def test_washers(washers, status):
    for project in (
        job(CLAIM | {"Anchor bolts": f'5/8" @ 16" W/ {washers}'}),
        noted(f"ANCHOR BOLTS SHALL HAVE {washers}.", TYPE | CLAIM),
        job(CLAIM | {"Washers": washers}),
    ):
        assert check_of(project, "SW1", "sill-anchors").status == status
        assert "thickness" not in built(project, "SW1")[0]["sill_plate"]


@pytest.mark.parametrize(
    ("cell", "statuses"),
    [
        ("(14) SDS 1/4x2-1/2", ("pass", "pass")),
        ("14-SDS25212", ("pass", "pass")),
        ("(6) SDS 1/4x2-1/2", ("fail", "open")),
        ("(14) SDS25112", ("fail", "open")),
    ],
)
def test_the_screws_of_a_hold_down_in_a_schedule_with_no_title(cell, statuses):
    project = read([*rows(TYPE), *rows(PLAIN | {"Fasteners": cell}), "WALL LIST", *rows(WALL | BY_MARK)])
    assert (element(project, "HD1").status, element(project, "W").status) == statuses


def test_fasteners_that_are_not_understood_are_named():
    project = job(None, BY_MARK, LISTED | {"Screws": "per mfr"})
    assert built(project, "W")[0]["unchecked"] == ["hold-down fasteners"]


@pytest.mark.parametrize(
    ("heading", "nails", "asked"), [("Nails", 40, 1), ("Nails each end", 40, 0), ("Total nails", 20, 0)]
)
def test_a_schedule_of_straps(heading, nails, asked):
    project = job(None, BY_MARK, {"Mark": "HD1", "Strap": "CMST14", heading: "(20) 10d", "End length": '12"'})
    assert check_of(project, "W", "hold-down").limit == pytest.approx(6475 * nails / 66, rel=0.003)
    assert len(project.questions) == asked


def test_two_columns_of_posts_are_a_question():
    listed = {"Mark": "HD1", "Holdown": "HDU5", "Post (exterior)": "(2) 2x4", "Post (interior)": "(2) 2x6"}
    project = job(None, BY_MARK, listed)
    assert [part.text for question in project.questions for part in question.parts] == list(listed)[2:]
    assert element(project, "W").status == "open"


@pytest.mark.parametrize("cell", ["HDU5 on (2) 2x6 w/ SSTB16", "HDU5 w/ SB5/8x24 on (2) 2x6"])
def test_a_hold_down_with_its_post_and_anchor(cell):
    project = job(None, {"Hold-down": cell})
    (entry,) = built(project, "W")
    assert (entry["hold_down"], entry["end_post"], project.questions) == ("HDU5", "(2) 2x6", [])


def test_a_rod_beside_a_hold_down_is_checked():
    assert failed(job(None, {"Hold-down": 'HDU5 on (2) 2x6 w/ 1/2" rod'}), "W") == {"anchor-rod"}


@pytest.mark.parametrize(("heading", "check"), [("Sole plate", "sole-plate"), ("Top plate nailing", "top-plate")])
def test_a_nail_has_its_stated_length(heading, check):
    # Yield mode IV of a 0.131 in nail in Douglas fir-larch.
    nail = 0.131**2 / 2.2 * math.sqrt(2 * 4650 * 100_000 / 6)
    project = job(CLAIM | {heading: '0.131x3-1/2 @ 3"'})
    assert check_of(project, "SW1", check).limit == pytest.approx(1.6 * nail * 4, rel=0.005)
    assert not failed(project, "SW1")
    assert "nail-penetration" in failed(job(CLAIM | {heading: '0.131x2 @ 3"'}), "SW1")


# In its weakest direction, an LTP4 carries 525 lb, or 0.64 of that with short nails. It never carries over 715 lb.
@pytest.mark.parametrize(("spacing", "status"), [(6, "pass"), (10, "open"), (48, "fail")])
def test_a_plate_over_sheathing(spacing, status):
    project = job(CLAIM | {"Clips": f'LTP4 @ {spacing}" OVER SHEATHING'})
    assert check_of(project, "SW1", "top-plate").status == status


@pytest.mark.parametrize(
    ("cell", "key"),
    [
        ("concrete", "sill_plate"),
        ("Foundation", "sill_plate"),
        ("slab on grade", "sill_plate"),
        ("wood floor", "sole_plate"),
    ],
)
def test_a_base_cell_picks_the_types_fasteners(cell, key):
    (entry,) = built(job({"Sole plate": '16d @ 4"'}, {"Base": cell}), "W")
    assert entry.keys() & {"sill_plate", "sole_plate"} == {key}


def test_the_verdict_names_a_type_whose_parts_no_wall_checks():
    project = read([*rows(TYPE, TYPE | {"Mark": "SW2"}), "WALL LIST", *rows(WALL)])
    assert "Not checked: anchor bolts of SW2;" in " ".join(shearcheck.render(shearcheck.check(project), "text").split())


def remedies(project, check):
    report = json.loads(shearcheck.render(shearcheck.check(project), "json", report="corrections"))
    return [
        [remedy["change"] for remedy in item["remedies"]] for item in report["corrections"] if item["check"] == check
    ]


def test_a_type_and_its_walls_get_one_spacing():
    # At 555 lb a clip, 600 plf needs 11.1 in and 500 plf 13.3 in.
    project = job(CLAIM | {"Clips": 'A35 @ 24"'}, {"Wind (lb)": 5000})
    assert remedies(project, "top-plate") == [["Space the clips or nails at the top at 10 in"]] * 2


def test_a_floor_strap_is_not_offered_on_concrete():
    (offered,) = remedies(job(None, {"Wind (lb)": 5200, "Hold-down": "MSTC52 on (2) 2x6"}), "hold-down")
    assert offered and not any("MSTC" in change for change in offered)


def test_a_rod_of_the_right_size_does_not_govern():
    actual = element(job(None, None, LISTED | {"Capacity (lb)": 5000}), "HD1").governing
    assert (actual.id, actual.ratio) == ("hold-down-claim", pytest.approx(5000 / 5645))


# An HDU5 carries 5,645 lb in Douglas fir-larch, and 4,340 lb in hem-fir or spruce-pine-fir.
@pytest.mark.parametrize(
    ("cells", "note", "settings", "limit"),
    [
        ({}, "", {"species": "SPF"}, 4340),
        ({}, "ALL FRAMING IS HEM-FIR.", {"species": "DF-L"}, 4340),
        ({}, "ALL FRAMING IS DF OR HEM-FIR.", {}, 4340),
        ({}, "FRAMING SHALL HAVE G = 0.43.", {}, 4340),
        ({}, "ALL FRAMING IS DOUGLAS FIR.", {"species": "HF"}, 5645),
        ({"Min post size": "(2) 2x6 DF #2"}, "ALL FRAMING IS HEM-FIR.", {}, 5645),
        ({"Min post size": '3"'}, "", {"species": "HF"}, 4340),
    ],
)
def test_a_hold_down_schedule_takes_the_species(cells, note, settings, limit):
    project = read([*rows(LISTED | cells)[:-1], note and f"1. {note}"], **settings)
    actual = check_of(project, "HD1", "hold-down-claim")
    assert (actual.limit, actual.status) == (pytest.approx(limit), "pass" if limit == 5645 else "fail")


def test_a_hold_down_schedule_takes_the_species_of_another_tables_note():
    project = read([*rows(TYPE | {"Studs": "2x6 @ 16"})[:-1], "1. ALL FRAMING IS HEM-FIR.", [], *rows(LISTED)])
    assert check_of(project, "HD1", "hold-down-claim").limit == pytest.approx(4340)


@pytest.mark.parametrize(
    "loads", [{"Capacity SPF/HF (lb)": 5000}, {"Capacity DF": "5645 lb", "Capacity HF": "5000 lb"}]
)
def test_a_capacity_is_checked_in_the_species_of_its_heading(loads):
    actual = check_of(read(rows(PLAIN | loads)), "HD1", "hold-down-claim")
    assert (actual.limit, actual.status) == (pytest.approx(4340), "fail")


@pytest.mark.parametrize(
    ("note", "asked"),
    [
        ("CENTER STRAPS ON THE FLOOR FRAMING.", 0),
        ("STRAPS SHALL BE CENTERED ON THE RIM JOIST.", 0),
        ("STRAPS NEED NOT BE CENTERED ON THE FLOOR FRAMING.", 1),
        ("POSTS MAY BE DF #2.", 1),
        ("POSTS SHALL BE DF #3.", 1),
        ("POSTS SHALL BE DF OR HF.", 1),
        ("POSTS SHALL BE DF #2 AT GARAGE.", 1),
    ],
)
def test_a_note_under_a_schedule_of_straps(note, asked):
    assert len(read([*rows(PLAIN | {"Holdown": "MSTC40"})[:-1], f"1. {note}"]).questions) == asked


# Tension in 16.5 in^2: No. 2 has 575 psi in Douglas fir-larch and No. 1 675 psi, and hem-fir Stud 400 psi.
@pytest.mark.parametrize(
    ("post", "hold_down", "stress"),
    [("(2) 2x6", 5645, 575 * 1.3), ("(2) 2x6 #1", 5645, 675 * 1.3), ("(2) 2x6 HF", 4340, 400)],
)
def test_a_note_gives_the_wood_of_posts_that_name_none(post, hold_down, stress):
    kind, note = TYPE | {"Studs": "2x6 HF @ 16"}, "POSTS SHALL BE DF #2 OR BETTER."
    listed = [*rows(PLAIN | {"Min. post": post})[:-1], f"1. {note}", []]
    for project in (
        noted(note, kind, {"End post": post}),
        read([*rows(kind), *listed, "WALL LIST", *rows(WALL | BY_MARK)]),
    ):
        assert not project.questions
        assert check_of(project, "W", "hold-down").limit == pytest.approx(hold_down)
        assert check_of(project, "W", "post-tension").limit == pytest.approx(1.6 * stress * 16.5)


def test_a_note_on_posts_wins_over_the_framing_in_a_hold_down_schedule():
    project = read([*rows(LISTED)[:-1], "1. POSTS SHALL BE DF #2 OR BETTER."], species="HF")
    assert element(project, "HD1").status == "pass"
