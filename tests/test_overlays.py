import time

import pytest

import shearcheck
from worked_cases import design

MANIFEST = 'format = 1\nid = "firm"\ntitle = "Firm policy"\ncite = "Firm"\nversion = "2"\n'
CITED = 'title = "T"\nclause = "1"\nbasis = "unverified"\n'


@pytest.fixture
def overlay(write):
    def make(rules, **tables):
        write("firm/ruleset.toml", MANIFEST)
        write("firm/rules.toml", f'on = "wall"\n{rules}')
        for name, text in tables.items():
            write(f"firm/tables/{name}.toml", text)
        return "firm"

    return make


def check(rules, code="sdpws-2021", **changes):
    return shearcheck.check(shearcheck.load(design(**changes), rules=[rules]), code)


def worst(result, name, load="seismic"):
    return max((c for c in result["E"].checks if c.id == name and c.load in (load, None)), key=lambda c: c.weight)


def test_los_angeles_takes_three_quarters_of_a_hold_down_unless_it_has_a_cyclic_value(folder):
    def limit(load="seismic", category="D", **hold_down):
        changes = {"project": {"seismic_design_category": category}, "hold_down": {"capacity": "1000 lb", **hold_down}}
        return worst(check("examples/los-angeles", **changes), "hold-down", load).limit

    assert [limit(), limit("wind"), limit(category="C"), limit(cyclic_capacity="900 lb")] == [750, 1000, 1000, 900]


def test_los_angeles_bars_box_nails_and_is_reported_as_partial(folder):
    result = check(
        "examples/los-angeles", project={"seismic_design_category": "D"}, assembly={"fastener": "8d galvanized box"}
    )
    assert worst(result, "no-box-nails").status == "fail"
    assert "marked as partial" in shearcheck.render(result)


def test_an_overlays_input_is_unknown_without_it_and_checked_with_it(folder):
    with pytest.raises(shearcheck.InputError, match="Unknown key"):
        shearcheck.load(design(hold_down={"cyclic_capacity": "900 lb"}))
    with pytest.raises(shearcheck.InputError, match="a force is needed"):
        check("examples/los-angeles", hold_down={"cyclic_capacity": "9 ft"})


@pytest.mark.parametrize("form", ["text", "html", "md", "json", "csv"])
def test_a_relaxed_limit_cannot_hide(cli, write, overlay, form):
    overlay(f'[value.aspect_limit]\non = "assembly"\n{CITED}formula = "6"')
    data = design(
        project={"overlays": ["../firm"], "code": "sdpws-2021"},
        wall={"segments": ["2 ft"], "seismic": "9 lb", "wind": ""},
    )
    ran = cli("check", write("job/p.toml", data), "--format", form)
    assert ran.status == 3
    assert "assembly.aspect_limit" in ran.out
    assert "replaces" in ran.out


def test_a_rule_can_be_marked_as_verified(cli, overlay):
    entry = (
        '[[verified]]\nrule = "face.stud-spacing"\nrule_set = "sdpws-2021"\nby = "A. Name"\n'
        'source = "The printed standard"'
    )
    assert "face.stud-spacing" in cli("rules", "audit", "sdpws-2021", "--format", "json").out
    assert (
        "face.stud-spacing"
        not in cli("rules", "audit", "sdpws-2021", "--format", "json", "--rules", overlay(entry)).out
    )
    assert not worst(check("firm"), "stud-spacing").unverified
    assert worst(check("firm", "sdpws-2015"), "stud-spacing").unverified


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ('formula = "heigth"', "Did you mean 'height'"),
        ('formula = "height + force"\nunit = "ft"', "is a force where a length is needed"),
        ('formula = "height"', "needs a `unit`"),
        ('formula = "x + 1"', "depends on itself"),
        ("formula = \"type == 'segmnted'\"", "Did you mean 'segmented'"),
        ('formula = "height and true"', "true or false is needed"),
        ("formula = \"__import__('os').getcwd()\"", "not allowed"),
        ("formula = \"open('x')\"", "no function 'open'"),
        ('formula = "[n for n in segments]"', "not allowed"),
        ('formula = "height.real.imag"', "is not known"),
        ('formula = "1 +"', "cannot be read"),
        (f'formula = "{"1 + " * 5000}1"', "longer than"),
        (f'formula = "{"-" * 900}1"', "nested|cannot be read"),
        (f'formula = "{"(" * 400}1{")" * 400}"', "cannot be read"),
        ('formula = "sum(segments, sum(segments, 1))"', "a rule of its own"),
        ('formula = "1"\ndemand = "1"\nlimit = "2"', "only a check"),
        ('formual = "1"', "Did you mean 'formula'"),
        ('lookup = "nothing"\ncolumn = "x"', "is not known"),
        ('formula = "1"\nunit = "furlong"', "not a known unit"),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_rule_is_refused_at_once_by_file_and_rule(overlay, rule, cause):
    start = time.monotonic()
    with pytest.raises(shearcheck.InputError, match=cause) as refusal:
        check(overlay(f"[value.x]\n{CITED}{rule}"))
    assert "rules.toml:" in str(refusal.value)
    assert "value.x" in str(refusal.value)
    assert time.monotonic() - start < 10


def test_a_long_chain_of_rules_is_refused(overlay):
    chain = (
        "".join(f'[value.x{n}]\n{CITED}formula = "x{n + 1}"\n' for n in range(3000))
        + f'[value.x3000]\n{CITED}formula = "1"'
    )
    with pytest.raises(shearcheck.InputError, match="chain of more than"):
        check(overlay(chain))


@pytest.mark.parametrize(
    "formula", ["1 / 0", "9^9^9^9", "sqrt(-1)", "(-8)^0.5", "min(1, 1e300 * 1e300 - 1e300 * 1e300)"]
)
def test_an_arithmetic_error_leaves_the_check_open(overlay, formula):
    result = check(overlay(f'[check.x]\n{CITED}demand = "{formula}"\nlimit = "1e300"'))
    assert (worst(result, "x").status, worst(result, "x").ratio) == ("open", None)


def test_a_cycle_through_a_link_leaves_the_check_open(overlay):
    rules = (
        f'[value.x]\non = "face"\n{CITED}unit = "ft"\nformula = "other.x"\n[check.x]\n'
        f'{CITED}unit = "ft"\ndemand = "front.x"\nlimit = "1 ft"'
    )
    assert worst(check(overlay(rules), back={}), "x").status == "open"


def test_a_look_up_needs_exactly_one_row(overlay):
    rules = (
        f'[lookup.row]\ntable = "t"\nat_or_above = {{ h = "height" }}\n[value.x]\n{CITED}lookup = "row"\ncolumn = "x"\n'
    )
    table = f'{CITED}units = {{ h = "ft" }}\nrows = [{{ h = 8, x = 1 }}, {{ h = 10, x = 2 }}, {{ h = 10, x = 3 }}]'
    overlay(f'{rules}[check.x]\n{CITED}demand = "x"\nlimit = "4"', t=table)
    found = [worst(check("firm", wall={"height": height}), "x") for height in ("7 ft", "9 ft", "11 ft")]
    assert [c.ratio for c in found] == [0.25, None, None]
    assert "2 rows" in found[1].message
    assert "no row" in found[2].message


def test_no_file_outside_the_folder_is_read(folder, overlay, write):
    overlay("")
    try:
        (folder / "firm/link.toml").symlink_to(folder / write("secret.toml", "secret = 1"))
    except OSError:
        pytest.skip("this account cannot make links")
    with pytest.raises(shearcheck.InputError, match="outside the rule set's folder"):
        check("firm")


@pytest.mark.parametrize("taken", ["sdpws", "sdpws-2021"])
def test_an_overlay_may_have_an_id_that_ships(overlay, write, taken):
    overlay('[check.never]\ntitle = "T"\nclause = "1"\nbasis = "unverified"\nrequire = "height < 1 in"')
    write("firm/ruleset.toml", MANIFEST.replace('"firm"', f'"{taken}"'))
    result = check("firm")
    assert {"never", "shear"} <= {found.id for found in result.elements[0].checks}
    assert f"The rules include {taken}, supplied with the project" in " ".join(
        shearcheck.render(result, "text").split()
    )


def test_an_edition_that_is_given_and_not_chosen_is_listed(write):
    write("bare/ruleset.toml", MANIFEST + 'stack = ["firm"]')
    assert "rule set firm: it is not part of sdpws-2021" in check("bare").unused


def test_an_unread_input_is_listed_whatever_its_name_ends_in(overlay):
    rules = overlay('[input.bend_radius]\ntitle = "Bend radius"\nunit = "in"')
    assert "bend_radius on E" in check(rules, wall={"bend_radius": "2 in"}).unused


def test_a_verification_of_an_unknown_rule_set_is_refused(overlay):
    with pytest.raises(shearcheck.InputError, match="no rule set 'sdpws-221'"):
        check(overlay('[[verified]]\nrule = "face.blocking"\nrule_set = "sdpws-221"\nby = "A"\nsource = "B"'))


def test_a_code_with_no_check_for_an_element_does_not_pass_it(write):
    write("bare/ruleset.toml", MANIFEST + 'stack = ["firm"]')
    assert check("bare", "firm").status == "open"


def test_an_overlay_may_declare_a_key_that_a_later_release_added(overlay):
    rules = '[input.response_factor]\non = "project"\ntitle = "R"\n'
    rules += f'[check.r]\n{CITED}demand = "project.response_factor"\nlimit = "5"'
    assert worst(check(overlay(rules), project={"response_factor": 6}), "r").ratio == pytest.approx(1.2)
    with pytest.raises(shearcheck.InputError, match="already has an input"):
        check(overlay('[input.response_factor]\non = "project"\ntitle = "R"\nunit = "ft"'))


@pytest.mark.parametrize(
    ("a", "b", "expected", "is_unverified"),
    [
        ("1", "0", 10, False),
        ("1.5", "0", 15, False),
        ("0", "-3", 10, False),
        ("9", "9", 60, True),
        ("1.25", "2", 0.6 * 12.5 + 0.4 * 37.5, True),
    ],
)
def test_a_lookup_interpolates_on_two_columns_and_holds_the_ends(overlay, a, b, expected, is_unverified):
    sure = 'title = "T"\nclause = "1"\nbasis = "confirmed"\nsource = "S"\n'
    rules = f"""[lookup.row]\ntable = "t"\nbetween = {{ a = "{a} * exp(0)", b = "{b} * tan(45 deg)" }}
[value.z]\n{sure}lookup = "row"\ncolumn = "z"\n[check.z]\n{sure}demand = "z"\nlimit = "99"\n"""
    rows = "{a=1, b=0, z=10}, {a=2, b=0, z=20}, {a=1, b=5, z=30}, {a=2, b=5, z=60, basis='unverified'}"
    found = worst(check(overlay(rules, t=f"{sure}rows = [{rows}]")), "z")
    assert (found.demand, found.unverified) == (pytest.approx(expected), is_unverified)
