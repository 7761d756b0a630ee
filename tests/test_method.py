"""Running the other design method does not change what a file's capacities and stated figures mean."""

import io
import json

import pytest
import tomli_w

import shearcheck
from shearcheck.errors import InputError
from shearcheck.web.app import create_app
from worked_cases import GROUPS, design, read_cases

OTHER = {"ASD": "LRFD", "LRFD": "ASD"}
CODE = "sdpws-2021"
HEADINGS = "Wall,Sheathing,Nailing,Blocked,Height,Length,Inset (in),Seismic (lb),{}\n"
ROW = 'A,"15/32"" OSB",8d common @ 4/12,Yes,8 ft,8 ft,0,2000,1500\n'
FLAGS = ("--code", CODE, "--force-level", "strength", "--species", "DF-L", "--framing-spacing", "16 in")


def project(method, **changes):
    settings = {"method": method or "", "force_level": "strength", "code": CODE} | changes.pop("project", {})
    return design(project=settings, **changes)


def schedule(capacity="Hold-down capacity (lb)"):
    return HEADINGS.format(capacity) + ROW


def found(result, name, load="seismic"):
    return [check for element in result.elements for check in element.checks if (check.id, check.load) == (name, load)]


def summary(report):
    """The method that was run, the method of the inputs, and the state of the hold-down."""
    data = json.loads(report)
    status = next(check["status"] for check in data["elements"][-1]["checks"] if check["id"] == "hold-down")
    return data["method"], data["record"]["inputs"]["project"].get("method"), status


# T = 2,000 lb by LRFD, which fails. By ASD it is 1,400 lb, which would pass if the 1,500 lb were allowable.
WEAK = {"wall": {"seismic": "2000 lb", "wind": ""}, "hold_down": {"capacity": "1500 lb"}}


@pytest.mark.parametrize(
    "flags",
    [
        "--method ASD",
        "--set method=ASD",
        "--set Method=asd",
        "--set design_method=ASD",
        "--set method=LRFD --method ASD",
        "--set method=ASD --method ASD",
    ],
)
@pytest.mark.parametrize("stated_in", ["project file", "settings file", "settings sheet"])
def test_no_flag_makes_an_lrfd_capacity_allowable(cli, write, folder, stated_in, flags):
    files = {
        "project file": [write("p.toml", project("LRFD", **WEAK))],
        "settings file": ["w.csv", write("s.toml", {"format": 1, "project": {"method": "LRFD"}})],
        "settings sheet": [write("w.csv", schedule()), write("s.csv", "Method,LRFD\nForce level,strength\n")],
    }[stated_in]
    assert summary(cli("check", *files, *FLAGS, "--format", "json").out) == ("LRFD", "LRFD", "fail")
    cli("check", *files, *FLAGS, *flags.split(), "-o", "r.json")
    assert summary((folder / "r.json").read_text("utf-8")) == ("ASD", "LRFD", "open")
    assert cli("verify", "r.json", "--against", *files, *FLAGS).status == 0
    assert cli("verify", "r.json", "--against", *files, *FLAGS, *flags.split()).status == 0
    assert 'method = "LRFD"' in cli("convert", *files, *FLAGS, *flags.split()).out


def test_the_library_a_comparison_and_the_page_keep_the_files_method(cli, write):
    data = project("LRFD", **WEAK)
    loaded = shearcheck.load(data, settings={"method": "ASD"})
    results = [shearcheck.check(loaded), shearcheck.check(data, method="ASD"), *shearcheck.compare(loaded).results]
    results += shearcheck.compare(data, method="ASD").results
    assert {(result.method, found(result, "hold-down")[0].status) for result in results} == {("ASD", "open")}
    assert found(shearcheck.check(loaded, method="LRFD"), "hold-down")[0].ratio == pytest.approx(2000 / 1500)
    record = json.loads(cli("compare", write("p.toml", data), "--set", "method=ASD", "--format", "json").out)["record"]
    assert (record["options"]["method"], record["inputs"]["project"]["method"]) == ("ASD", "LRFD")
    form = {"files": (io.BytesIO(tomli_w.dumps(data).encode()), "p.toml"), "method": "ASD", "format": "json"}
    assert summary(create_app().test_client().post("/files/download", data=form).text) == ("ASD", "LRFD", "open")


PIERCED = {"segments": ["4 ft", "4 ft"], "openings": [{"width": "4 ft", "height": "4 ft", "sill": "2 ft"}]}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("hold-down", {"hold_down": {}}),
        ("sill-anchors", {"wall": {"base_capacity": "900 plf"}}),
        ("sill-anchors", {"wall": {"sill_plate": {"bolt": "1/2 in", "spacing": "2 ft", "bolt_capacity": "2 kips"}}}),
        ("collector", {"wall": {"collector": {"capacity": "9 kips"}}}),
        ("plate-uplift", {"wall": PIERCED | {"type": "perforated", "uplift_capacity": "900 plf"}}),
        ("strap", {"wall": PIERCED | {"type": "ftao", "strap_capacity": "9 kips"}}),
        ("chord", {"diaphragm": {"chord": {"capacity": "9 kips"}}}),
    ],
)
def test_every_lrfd_capacity_is_open_under_asd(name, changes):
    for method, status in (("LRFD", "pass"), ("ASD", "open")):
        result = shearcheck.check(shearcheck.load(project("LRFD", **changes), settings={"method": method}))
        assert {c.status for c in result["E"].checks if c.id.startswith(name) and c.status != "note"} == {status}


def test_a_project_file_that_names_no_method_is_written_for_asd(cli, write):
    name = write("p.toml", project(None, **WEAK))
    for flags in ("--method LRFD", "--set method=LRFD"):
        assert summary(cli("check", name, *flags.split(), "--format", "json").out) == ("LRFD", None, "open")


@pytest.mark.parametrize("flags", ["--method LRFD", "--set method=LRFD"])
def test_the_flag_states_the_method_of_a_schedule_that_has_none(cli, write, folder, flags):
    def run(capacity):
        cli("check", write("w.csv", schedule(capacity)), *FLAGS, *flags.split(), "-o", "r.json")
        assert cli("verify", "r.json", "--against", "w.csv").status == 0
        report = (folder / "r.json").read_text("utf-8")
        return summary(report)[:2], "What are they for LRFD?" in report, "What are they for ASD?" in report

    assert run("Hold-down capacity (lb)") == run("LRFD hold-down capacity (lb)") == (("LRFD", "LRFD"), False, False)
    assert run("ASD hold-down capacity (lb)") == (("LRFD", "LRFD"), True, False)
    assert shearcheck.check("w.csv", CODE, method="LRFD").project.settings.method == "LRFD"


@pytest.mark.parametrize("method", ["WSD", "", 5])
def test_an_unknown_method_is_refused_though_the_file_has_its_own(method):
    with pytest.raises(InputError, match="setting method"):
        shearcheck.load(project("ASD"), settings={"method": method})


# An 8 by 8 ft wall takes E = 4,000 lb and W = 3,000 lb. Its 200 plf of dead load holds down 800 lb, and SDS is 1.
CLAIMS = [
    ("ASD", "seismic", 0.7 * 4000 / 8, 0.7 * 4000 - 0.46 * 800),
    ("ASD", "wind", 0.6 * 3000 / 8, 0.6 * 3000 - 0.6 * 800),
    ("LRFD", "seismic", 4000 / 8, 4000 - 0.7 * 800),
    ("LRFD", "wind", 3000 / 8, 3000 - 0.9 * 800),
]


@pytest.mark.parametrize("code", GROUPS["each-nds-and-asce"])
@pytest.mark.parametrize(("method", "load", "shear", "tension"), CLAIMS)
@pytest.mark.parametrize(("share", "status"), [(1, "pass"), (0.98, "fail")])
def test_a_stated_force_is_judged_by_the_files_method(code, method, load, shear, tension, share, status):
    stated = {f"{load}_unit_shear": f"{share * shear} plf", f"{load}_hold_down": f"{share * tension} lb"}
    wall = {"seismic": "4000 lb", "wind": "3000 lb", "dead_load": "200 plf", "stated": stated}
    for run in OTHER:
        result = shearcheck.check(project(method, project={"sds": 1.0}, wall=wall), code, method=run)
        for name, demand in (("stated-unit-shear", shear), ("stated-hold-down", tension)):
            assert [(check.status, check.demand) for check in found(result, name, load)] == [
                (status, pytest.approx(demand))
            ]


@pytest.mark.parametrize("method", OTHER)
def test_claims_on_stacked_pierced_and_story_walls_are_judged_alike_by_both_methods(method):
    def claims(data, code, run):
        checks = (check for e in shearcheck.check(data, code, method=run, brief=True).elements for check in e.checks)
        return [(c.id, c.status, round(c.demand or 0, 2)) for c in checks if c.id.startswith("stated-")]

    topics = ("wall-anchorage", "walls-with-openings", "stories", "published")
    for case in {id(case.spec): case for case in read_cases() if case.name.startswith(topics)}.values():
        data = design(**case.spec)
        if walls := data.get("wall"):
            data["project"] = data["project"] | {"method": method}
            for wall in walls:
                wall["stated"] = {"unit_shear": "200 plf", "hold_down": "1500 lb"}
                wall["stated_capacity"] = {"seismic": "380 plf", "wind": "530 plf"}
            for other, own in zip(claims(data, case.code, OTHER[method]), claims(data, case.code, method), strict=True):
                # An envelope nets dead load at the run's own factor, so the other method leaves it open.
                is_envelope = "upper" in case.spec and other == ("stated-hold-down", "open", 0)
                assert other == own or is_envelope, case.name


@pytest.mark.parametrize(("method", "level", "plf"), [("ASD", "allowable", 380), ("LRFD", "factored", 530)])
def test_a_type_with_too_few_bolts_does_not_pass_by_the_other_method(method, level, plf):
    """The sheathing gives 1,065 / 2.8 or 0.5 x 1,065 plf. The bolts give 650 x 1.6 / 4 or 650 x 3.32 x 0.65 / 4."""
    kind = {
        "stated_capacity": {"seismic": f"{plf} plf", "level": level},
        "sill_plate": {"bolt": "1/2 in", "spacing": "48 in"},
    }
    own, other = (shearcheck.check(project(method, wall_type=kind), method=run) for run in (method, OTHER[method]))
    assert (own.status, other.status) == ("fail", "open")
    assert {found(result, "stated-capacity")[0].status for result in (own, other)} == {"pass"}
