"""A tape gives what the rules would give, or nothing."""

import math

import pytest

from shearcheck.rulebook.codes import open_book
from shearcheck.rulebook.probes import Probes
from shearcheck.rulebook.ruleset import RuleSet
from shearcheck.rulebook.run import Run
from shearcheck.rulebook.scope import Input, Node, Scope, Varying
from shearcheck.rulebook.tape import Tape

MANIFEST = 'format = 1\nid = "springs"\ntitle = "Springs"\ncite = "Test"\nversion = "1"\nstack = ["springs"]\n'
SCHEMA = {"spring": Scope({"force": Input("Force", "F")}, links={"other": "spring"})}


def springs(**formulas):
    rule = '[value.{0}]\ntitle = "{0}"\nsymbol = "x"\nclause = "1"\nbasis = "unverified"\n{1}\n'
    topic = 'on = "spring"\n' + "".join(rule.format(*pair) for pair in formulas.items())
    book = open_book("springs", SCHEMA, [RuleSet({"ruleset.toml": MANIFEST, "springs.toml": topic}, "springs")])
    a, b = (Node("spring", {"force": Varying(lambda run: 5.0)}, owner) for owner in "AB")
    a.links["other"] = b
    return Run(book, "seismic"), a


def probe_of(run, node, owners="A", probes=None):
    return (probes or Probes()).of(run, (node, "answer"), ((node, "force"),), frozenset(owners))


@pytest.mark.parametrize(
    "rule",
    [
        'formula = "-force / 3 + 2 * (1 - force) ^ 2"',
        'formula = "max(0, force - 2, 1 / force) + sqrt(abs(force)) + ceil(force)"',
        'cases = [{ when = "force > 2 and force != 7", formula = "force * force" }, { formula = "1" }]',
        'formula = "force + other.force"',
    ],
)
def test_a_probe_gives_what_a_trial_gives(rule):
    run, node = springs(answer=rule)
    probe = probe_of(run, node)
    for force in (1.0, 3.0, 2.0, 7.0, 0.1, -4.0, 8.5, 2 + 1e-12):
        assert probe([force]) == run.trial({(node, "force"): force}, "A").step(node, "answer").value


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("formula", "bad"), [("1 / (force - 2)", 2.0), ("sqrt(force)", -1.0), ("force * force", 1e200)]
)
def test_an_arithmetic_error_is_left_to_a_trial_even_where_a_rule_passes_over_it(formula, bad, order):
    answer = 'cases = [{ when = "given(risky)", formula = "force" }, { formula = "0" }]'
    probe = probe_of(*springs(risky=f'formula = "{formula}"', answer=answer))
    assert [probe([force]) for force in (3.0, bad)[::order]] == [3.0, None][::order]


def test_the_value_of_another_element_is_no_constant_once_that_is_guessed_at_too():
    run, node = springs(answer='formula = "force + other.force"')
    probes = Probes()
    assert probe_of(run, node, "A", probes)([1.0]) == 6.0
    assert probe_of(run, node, "AB", probes)([1.0]) is None


@pytest.mark.parametrize("use", [bool, float, str, math.floor, lambda x: x == 1.0, lambda x: x < 1.0, lambda x: {x}])
def test_no_use_of_a_guess_escapes_the_tape(use):
    with pytest.raises(TypeError):
        use(Tape([1.0]).guesses[0])
