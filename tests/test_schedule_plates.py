"""The size of the plate that nails and screws pass through into a floor."""

import pytest

from schedules import built, read
from test_schedule_connections import check_of, noted
from test_schedule_hardware import CLAIM, TYPE, WALL, job, rows

NAILS, SCREWS = '16d @ 3"', 'SDS25412 @ 6"'
ON_WOOD = {"Base": "wood floor"}


def get_penetration(plate):
    """Of a 3-1/2 in nail, past the plate and 3/4 in of floor."""
    return pytest.approx(3.5 - plate - 0.75)


@pytest.mark.parametrize(("size", "thickness"), [("2x", 1.5), ("3x", 2.5), ("3x6", 2.5), ("(2) 2x", 3), ("4x", 3.5)])
@pytest.mark.parametrize(
    ("plate", "fasteners"),
    [
        ("Bottom plate", "Bottom plate nailing"),
        ("Sill plate", "Sill nailing"),
        ("Sole plate", "Sill nailing"),
        ("Sill / sole plate", "Sole plate nailing"),
    ],
)
def test_a_column_of_plates(plate, fasteners, size, thickness):
    nailed, screwed = (job(CLAIM | {plate: size, fasteners: cell}, ON_WOOD) for cell in (NAILS, SCREWS))
    for name in ("SW1", "W"):
        assert check_of(nailed, name, "nail-penetration").limit == get_penetration(thickness)
        assert check_of(screwed, name, "base-connectors").status == ("pass" if size == "2x" else "open")


@pytest.mark.parametrize(
    ("cells", "thickness"),
    [
        ({"Sole plate": f"(2) 2x w/ {NAILS}"}, 3),
        ({"Nailing of 3x sole plate": NAILS}, 2.5),
        ({"3x sill nailing": NAILS}, 2.5),
        ({"3x bottom plate": "Y", "Sole plate nailing": NAILS}, 2.5),
        ({"Bottom plate": "2x or 3x", "Sole plate nailing": NAILS}, 2.5),
        ({"Mudsill": "3x", "Sill nailing": NAILS}, 1.5),
        ({"Sill plate at foundation": "3x", "Sole plate nailing": NAILS}, 1.5),
        ({"Sill plate and sole plate": "3x", "Sole plate nailing": NAILS}, 2.5),
        ({"Sill plate": "3x", "Sole plate": "2x", "Sole plate nailing": NAILS}, 1.5),
        ({"Anchor bolts": '3x: 5/8" @ 16"', "Sill nailing": NAILS}, 1.5),
    ],
)
def test_other_ways_to_give_the_plate(cells, thickness):
    project = job(CLAIM | cells)
    assert (check_of(project, "SW1", "nail-penetration").limit, project.questions) == (get_penetration(thickness), [])


def test_a_walls_own_plate_takes_its_types_nails():
    project = job({"Sole plate": NAILS}, ON_WOOD | {"Bottom plate": "3x"})
    assert check_of(project, "W", "nail-penetration").limit == get_penetration(2.5)


def test_a_sill_beside_a_sole_plate_may_be_the_foundations():
    project = job(CLAIM | {"Sill plate": "3x", "Sole plate nailing": NAILS})
    assert [question.text for question in project.questions] == ["Sill plate"]
    assert check_of(project, "SW1", "sole-plate").status == "open"


def test_with_no_bolts_the_sill_is_the_sole_plate():
    kind = {key: value for key, value in TYPE.items() if key != "Anchor bolts"}
    project = read([*rows(kind | {"Sill plate": "3x", "Sole plate nailing": NAILS}), "WALL LIST", *rows(WALL)])
    assert check_of(project, "W", "nail-penetration").limit == get_penetration(2.5)


@pytest.mark.parametrize(
    ("note", "heading", "thickness"),
    [
        ("SILL PLATES SHALL BE 3x.", "Sill nailing", 2.5),
        ("FOUNDATION SILL PLATES SHALL BE 3x.", "Sill nailing", 1.5),
        ("SILL PLATES SHALL BE 3x.", "Sole plate nailing", 1.5),
    ],
)
def test_a_note_on_the_sill(note, heading, thickness):
    project = noted(note, TYPE | CLAIM | {heading: NAILS}, ON_WOOD)
    assert [check_of(project, name, "nail-penetration").limit for name in ("SW1", "W")] == [
        get_penetration(thickness)
    ] * 2


def test_clips_do_not_pass_through_the_plate():
    (entry,) = built(job({"Bottom plate": "3x", "Bottom plate clips": 'LTP4 @ 12"'}), "SW1")
    assert entry["base_connectors"] == {"model": "LTP4", "spacing": "12 in"}
