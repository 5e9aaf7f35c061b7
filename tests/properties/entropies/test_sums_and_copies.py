"""Facts such as Y = A + B, and one step of the copy lemma."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest
import z3
from hypothesis import given

from pncsec import InputError, Joint, search, strategies
from properties.entropies.certificate import (
    Copy,
    ProofStep,
    evaluated,
    proves,
    refutation,
    with_copy,
)
from properties.entropies.language import parse
from properties.entropies.smtlib import script

CHANNEL = ["Y = X_A + X_B", "independent(X_A, X_B)"]
ZHANG_YEUNG = "2I(C;D) <= I(A;B) + I(A;C,D) + 3I(C;D|A) + I(C;D|B)"


@pytest.mark.parametrize(
    ("conjecture", "facts"),
    [
        ("H(Y) >= H(X_A)", CHANNEL),
        ("I(X_A;Y) == H(Y) - H(X_B)", CHANNEL),
        ("H(A|Y,B,C) == 0", ["Y = A - 2B + C/3"]),
        ("H(Y) <= R1 + R2", ["Y = A + B", "H(A) <= R1", "H(B) <= R", "R = R2"]),
    ],
)
def test_any_variable_of_a_sum_is_fixed_by_the_others(conjecture, facts):
    assert search(conjecture, given=facts).verdict == "proved"


@pytest.mark.parametrize(
    ("conjecture", "facts"),
    [
        ("H(Y) <= H(X_A)", []),
        ("H(Y) >= H(X_A)", []),
        ("I(X_A;Y) == 0", [CHANNEL[1], "H(X_A) == 1", "H(X_B) == 1"]),
        ("H(Y) >= 4", [CHANNEL[1], "H(X_A) == 2", "H(X_B) == 2"]),
        ("I(S;Y) > 0", ["H(S|X_A) == 0", "H(S) == 1", "H(Y) > 0"]),
    ],
)
def test_a_counterexample_really_adds_up(conjecture, facts):
    joint = search(conjecture, given=[CHANNEL[0], *facts], timeout=120).witness.joint
    assert all(y == a + b for y, a, b in joint.probabilities(["Y", "X_A", "X_B"]))


def test_exclusive_or_is_no_sum():
    facts = [*CHANNEL, "H(X_A) == 1", "H(X_B) == 1"]
    pad = Joint(("X_A", "X_B", "Y"), {(a, b, a ^ b): 1 for a, b in product((0, 1), repeat=2)})
    problem = parse("I(X_A;Y) > 0", facts)
    assert refutation(replace(problem, sums=()), pad)
    assert not refutation(problem, pad)
    assert search("I(X_A;Y) > 0", given=facts, timeout=1).verdict == "unknown"


def test_a_sum_is_no_goal():
    with pytest.raises(InputError, match="as a fact"):
        search("Y = A + B", given="H(Y|A,B) == 0")


@pytest.fixture(scope="module")
def by_copy():
    return search(ZHANG_YEUNG, timeout=120)


def test_zhang_and_yeungs_inequality_is_proved_by_a_copy(by_copy, cli):
    assert (by_copy.verdict, by_copy.assumes) == ("proved", ("copy-lemma", "shannon"))
    solver = z3.Solver(ctx=z3.Context())
    solver.from_string(script(parse(ZHANG_YEUNG), by_copy.proof))
    assert solver.check() == z3.unsat
    assert "be a copy of" in cli("search --timeout 120", ZHANG_YEUNG).out
    copy = cli("search --timeout 120 --format json", ZHANG_YEUNG).json["proof"][0]["copy"]
    assert copy == {key: list(names) for key, names in by_copy.proof[0].copy._asdict().items()}


def test_an_inequality_in_five_variables_is_proved_by_a_copy():
    """Makarychev, Makarychev, Romashchenko and Vereshchagin, 2002."""
    ingleton = "I(A;B) <= I(A;B|C) + I(A;B|D) + I(C;D)"
    result = search(f"{ingleton} + I(A;B|E) + I(A;E|B) + I(B;E|A)", timeout=120)
    assert (result.verdict, result.assumes) == ("proved", ("copy-lemma", "shannon"))


@given(strategies.joints())
def test_the_facts_of_a_copy_hold_for_the_real_copy(joint):
    law, base = joint.probabilities(["X", "Y", "Z"]), joint.probabilities("Z")
    pairs = joint.probabilities(["X", "Z"])
    weights = {
        (x, y, z, new): p * q / base[z,]
        for ((x, y, z), p), ((new, under), q) in product(law.items(), pairs.items())
        if under == z
    }
    larger = with_copy(parse("H(X,Y,Z) >= 0"), Copy(("X'",), ("X",), ("Z",)))
    copied = Joint.from_weights(larger.names, weights)
    assert [evaluated(fact.form, copied, {}) for fact in larger.facts] == [0] * 3


def test_a_proof_needs_its_own_copy(by_copy):
    problem, (first, *rest) = parse(ZHANG_YEUNG), by_copy.proof
    other = first.copy._replace(over=first.copy.over[:1])
    assert not proves(problem, [replace(step, copy=other) for step in by_copy.proof])
    assert not proves(problem, [replace(first, copy=other), *rest])


@pytest.mark.parametrize(
    ("goal", "copy", "statement"),
    [
        ("H(X) >= H(Y)", Copy(("X",), ("Y",), ()), "H(X) == H(Y)"),
        ("H(X) >= H(Y)", Copy(("Z", "Z"), ("X", "Y"), ()), "H(Z) == H(Y)"),
        ("H(X) >= H(Y)", Copy(("Z",), ("W",), ()), "H(Z) == H(Y)"),
        ("H(X) >= H(Y)", Copy(("Z",), ("X", "Y"), ()), "H(Z) == H(Y)"),
    ],
)
def test_an_illegitimate_copy_is_rejected(goal, copy, statement):
    assert not copy.is_legitimate(parse(goal))
    assert not proves(parse(goal), [ProofStep(goal, Fraction(1), statement, "", copy)])
