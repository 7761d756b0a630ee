import re

import pytest

import shearcheck
from shearcheck import limits
from worked_cases import design

INVALID_PROJECT = """format = 1
[project]
force_level = "asd"
[assembly.SW4]
sheathing = "wps"
edge_spaceing = "4 in"
[[wall]]
id = "A"
type = "segmented"
assembly = "SW5"
height = 8
segments = [
  "4 ft",  # a comment with ] and "
  "-4 ft",
]
seismic = "8 ft"
[[wall]]
id = "A"
type = "ftao"
assembly = "SW4"
height = "8 ft"
segments = ["4 ft", "4 ft"]
openings = [
  { width = "4 ft", height = "6 ft", sill = "3 ft" },
]
wind = "1 kips"
"""


def test_every_error_is_reported_at_once_with_its_line_and_a_suggestion(cli, write):
    result = cli("check", write("bad.toml", INVALID_PROJECT))
    messages = {int(line): text for line, text in re.findall(r"bad\.toml:(\d+): (.*)", result.err)}
    expected = {
        5: "'wsp'",
        6: "'edge_spacing'",
        10: "'SW4'",
        11: '"8 ft"',
        14: "more than zero",
        16: "a force is needed",
    }
    expected |= {18: "Another element", 24: "more than the wall's height"}
    assert (result.status, result.out, messages.keys()) == (2, "", expected.keys())
    assert all(expected[line] in messages[line] for line in expected)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"wall": {"seismic": "", "wind": ""}}, "no load"),
        ({"wall": {"height": "0 ft"}}, "more than zero"),
        ({"wall": {"segments": []}}, "at least 1"),
        ({"wall": {"type": "perforated", "segments": ["4 ft", "4 ft"]}}, "one opening between"),
        ({"wall": {"type": "ftao"}}, "needs an opening"),
        ({"wall": {"strap_capacity": "1 kips"}}, "only to an FTAO wall"),
        ({"wall": {"hold_down_inset": "8 ft"}}, "less than the length"),
        ({"wall": {"above": "E"}}, "cycle"),
        ({"upper": {"above": "E"}}, "cycle"),
        ({"upper": {}, "wall": {"wind": ""}}, "carries wind"),
        ({"wall": {"point_loads": [{"dead": "1 kips", "at": "9 ft"}]}}, "past the wall"),
        ({"wall": {"collector": {"length": "6 ft", "start": "0 ft"}}}, "past the end"),
        ({"wall": {"id": "", "sheet": "a\x1b[2Jb"}}, "control character"),
        ({"project": {"force_level": ""}}, "required"),
        ({"project": {"sds": float("nan")}}, "number from 0 to 4"),
        ({"assembly": {"specific_gravity": 0.5}}, "not both"),
        ({"assembly": {"blocked": "yes"}}, "true or false"),
        ({"diaphragm": {"chord": {"splices": ["70 ft"]}}}, "not within the span"),
        ({"story": {"plan": {"x": "30 ft"}}}, "outside the plan"),
        (
            {
                "story": {"lines": [{"id": "A", "direction": "y", "at": "0 ft", "walls": ["W"]}]},
                "more": {"wall": [{"id": "W"}]},
            },
            "Remove its own",
        ),
        (
            {"portal_frame": {"header_nails": {"moment": "", "columns": 9, "rows": 2, "spacing": "3 in"}}},
            "wider than the pier",
        ),
        ({"connection": {}}, "either a fastener"),
    ],
)
def test_impossible_input_is_refused(changes, cause):
    with pytest.raises(shearcheck.InputError, match=cause):
        shearcheck.load(design(**changes))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "nothing to check"),
        ("format = 2", "reads format = 1"),
        ('format = 1\nheight = "8\'-6""', "write inches as"),
        ("format = 1\nname = “x”", "straight quotes"),
        ("format = 1\n[wall]\nid = 1", "double brackets"),
        ("a = " + "[" * 5000 + "]" * 5000, "nested"),
        ("a" + ".a" * 5000 + " = 1", "nested"),
        ("a = " + "9" * 9000, "digits"),
        (b"\x00\x01\x81\xff" * 9 + b"\x00", "not text"),
        ("wall = [" + "{}," * (limits.ELEMENTS + 1) + "]", "more than 20,000"),
        (b"#" * (limits.FILE_BYTES + 1), "larger than the limit"),
    ],
    ids=lambda value: value[:12] if len(value) < 30 else "long",
)
def test_a_file_that_is_no_project_is_refused(cli, write, content, cause):
    result = cli("check", write("p.toml", content))
    assert result.status == 2
    assert cause in result.err


def test_a_stack_taller_than_the_limit_is_refused_and_the_tallest_allowed_runs():
    def make_stack(count):
        walls = [{"id": f"W{n}", "above": f"W{n + 1}" if n < count - 1 else ""} for n in range(1, count)]
        return design(wall={"above": "W1"}, more={"wall": walls})

    result = shearcheck.check(make_stack(limits.STACKED_WALLS), "sdpws-2021")
    assert result["E"].results["wind"]["hold_down"] == pytest.approx(800 * limits.STACKED_WALLS)
    with pytest.raises(shearcheck.InputError, match="more than 20 walls"):
        shearcheck.load(make_stack(limits.STACKED_WALLS + 1))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_project_file_may_be_saved_as_windows_saves_it(folder, write, encoding):
    text = (folder / "examples/house.toml").read_text().replace("One-story house", "Maison à côté")
    project = shearcheck.load(write("p.toml", text.replace("\n", "\r\n").encode(encoding)))
    assert project.settings.name == "Maison à côté"


def test_an_input_that_no_rule_read_is_listed():
    data = design(assembly={"staple_crown": "1 in"}, wall={"joints_offset": "", "hold_down_face": "inside"})
    data["assembly"]["Spare"] = data["assembly"]["A"]
    unused = shearcheck.check(data, "sdpws-2015").unused
    assert {"assembly Spare: all of it", "hold_down_face on E"} <= set(unused)
    assert any("staple_crown" in line and "thickness" not in line for line in unused)


def test_a_default_fills_only_omitted_keys():
    omitted = design(project={"species": "SPF"}, assembly={"species": ""})
    assert shearcheck.load(omitted).assemblies["A"].species == "SPF"
    overridden = shearcheck.load(design(project={"species": "SPF"}))
    assert overridden.assemblies["A"].species == "DF-L"
    assert "No assembly leaves this out" in overridden.readings[0].remark
