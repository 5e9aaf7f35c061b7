from collections import Counter
from fractions import Fraction
from itertools import product

import mpmath
from hypothesis import given

from properties.strategies import joints


@given(joints())
def test_entropy_agrees_with_mpmath(joint):
    with mpmath.workdps(70):
        chances = [
            mpmath.mpf(p.numerator) / p.denominator
            for p in joint.probabilities(("X", "Y")).values()
        ]
        expected = -mpmath.fsum(p * mpmath.log(p, 2) for p in chances)
        assert abs(mpmath.mpf(joint.entropy(("X", "Y")).digits(50)) - expected) < 1e-50


@given(joints())
def test_information_identities(joint):
    entropy, information = joint.entropy, joint.mutual_information
    assert entropy(("X", "Y")) == entropy("X") + entropy("Y", "X")
    assert information("X", "Y", "Z") == information("Y", "X", "Z") >= 0
    assert information("X", ("Y", "Z")) == information("X", "Z") + information("X", "Y", "Z")
    assert information("X", "X") == entropy("X")
    assert joint.vulnerability("X") <= joint.vulnerability("X", "Y") <= 1


@given(joints())
def test_a_witness_exists_exactly_when_entropy_falls(joint):
    witness = joint.dependence("X", "Y", "Z")
    assert (witness is None) == (joint.entropy("X", "Z") == joint.entropy("X", ("Y", "Z")))
    if witness is not None:
        p = joint.probabilities
        x, y, z = witness.value, witness.observed, witness.given
        assert witness.prior == p(("X", "Z"))[x + z] / p("Z")[z]
        assert witness.posterior == p(("X", "Y", "Z"))[x + y + z] / p(("Y", "Z"))[y + z]
        assert witness.posterior > witness.prior


@given(joints())
def test_total_variation_and_vulnerability_from_the_dense_table(joint):
    x, y = joint.probabilities("X"), joint.probabilities("Y")
    both = Counter(joint.probabilities(("X", "Y")))
    distance = sum(abs(both[a + b] - x[a] * y[b]) for a, b in product(x, y))
    assert joint.total_variation("X", "Y") == Fraction(distance, 2)
    assert joint.vulnerability("X", "Y") == sum(max(both[a + b] for a in x) for b in y)
