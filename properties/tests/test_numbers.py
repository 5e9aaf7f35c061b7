from fractions import Fraction
from math import factorial, prod

import mpmath
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exact.numbers.log_number import LogNumber, log2
from exact.paper.operations import PYTHON
from properties.strategies import log_numbers, rationals

terms = st.lists(st.tuples(st.integers(1, 1 << 100), st.integers(-99, 99)), max_size=5)
large = st.integers(1, 1 << 300)


@given(terms, st.integers(1, 999))
def test_fifty_digits_agree_with_mpmath(pairs, denominator):
    number = LogNumber.from_logs(pairs, denominator)
    with mpmath.workdps(90):
        expected = mpmath.fsum(c * mpmath.log(n, 2) for n, c in pairs) / denominator
        assert abs(mpmath.mpf(number.digits(50)) - expected) <= mpmath.mpf("0.5000001e-50")
        assert abs(number.to_mpmath() - expected) < mpmath.mpf(10) ** -80


@given(terms)
def test_sign_agrees_with_comparing_integers(pairs):
    above = prod(n**c for n, c in pairs if c > 0)
    below = prod(n**-c for n, c in pairs if c < 0)
    assert LogNumber.from_logs(pairs).sign() == (above > below) - (above < below)


@given(large, large, large)
def test_products_too_large_to_factor_are_still_equal(a, b, c):
    left, right = log2(a * b) + log2(c), log2(a) + log2(b * c)
    assert left == right
    assert hash(left) == hash(right)
    assert str(left - right) == "0"
    assert log2(a * b + 1) > log2(a) + log2(b)


@given(log_numbers(), log_numbers(), rationals())
def test_vector_space_laws(a, b, scale):
    assert (a + b) * scale == a * scale + scale * b
    assert a - b + b == a
    assert (a < b) + (a == b) + (a > b) == 1


@given(log_numbers())
def test_exact_text_and_sympy_have_the_same_value(number):
    parsed = sympy.sympify(str(number), {"log2": lambda n: sympy.log(n, 2)})
    for expression in (parsed, number.to_sympy()):
        assert abs(sympy.N(expression, 50) - sympy.Rational(number.digits(40))) < 1e-39


@given(st.integers(0, 150))
def test_factorials_match_their_products(n):
    for symbolic, product in (
        (PYTHON.log2_factorial(n), factorial(n)),
        (PYTHON.log2_hyperfactorial(n), prod(a**a for a in range(1, n + 1))),
    ):
        assert symbolic == log2(product)
        assert hash(symbolic) == hash(log2(product))
        assert symbolic.digits(30) == log2(product).digits(30)


@given(st.fractions(), st.integers(0, 6))
def test_rationals_round_half_to_even_even_when_disguised(value, places):
    disguised = value + log2(15) - log2(3) - log2(5)
    assert Fraction(disguised.digits(places)) == round(value, places)
