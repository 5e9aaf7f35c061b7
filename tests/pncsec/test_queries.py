"""`info` reads the grammar of `search`, with any column's title as a name."""

from fractions import Fraction

import pytest
from hypothesis import given

from pncsec import InputError, Joint, info, search, strategies


@given(strategies.joints())
def test_an_expression_is_the_sum_of_its_entropies(joint):
    def h(names):
        return joint.entropy(list(names))

    assert info(joint, "I(X;Y) - I(X;Z)") == h("Y") - h("XY") - h("Z") + h("XZ")
    assert info(joint, "2[H((X,Y)|Z) − 1]/3") == (h("XYZ") - h("Z") - 1) * Fraction(2, 3)
    pairs = h("XY") + h("XZ") + h("YZ")
    assert info(joint, "I(X;Y;Z)") == h("X") + h("Y") + h("Z") - pairs + h("XYZ")
    assert info(joint, "v(X|Y) - V(X)") == joint.vulnerability("X", "Y") - joint.vulnerability("X")


def test_info_agrees_with_the_sides_of_a_counterexample():
    left, right = "I(X;Y|Z)/2 + 1/3", "I(X;Y) - I(X;Y;Z)/4 + 1/3"
    witness = search(f"{left} <= {right}").witness
    assert info(witness.joint, left) == witness.comparisons[0].left
    assert info(witness.joint, right) == witness.comparisons[0].right


@pytest.mark.parametrize(
    "title",
    ["two  words", "x (m)", "(a)", "a-b", "2024", "H", "and", "f(H(x))", "1) age", "(a", "é"],
)
def test_any_title_is_a_name(title):
    joint = Joint.from_samples({title: [0, 1, 2, 3], "N": [0, 0, 1, 1]})
    assert info(joint, f"H({title})") == 2
    assert info(joint, f" h ( {title} | N ) ") == info(joint, f"I(N;{title})") == 1
    if title.count("(") == title.count(")"):
        assert info(joint, f"H({title}) - H(N)") == 1


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("H(X) - V(X)", "mixes bits and probabilities"),
        ("H(X) * H(X)", "not linear"),
        ("H(X) + R", "character 8"),
        ("H(X) >= 0", "character 6"),
        ("I(X)", "expected ';'"),
        ("H(X,)", "name of a variable"),
        ("3", "names nothing"),
    ],
)
def test_a_bad_query_is_named(query, cause):
    with pytest.raises(InputError, match=cause):
        info(Joint.from_samples({"X": [0, 1]}), query)
