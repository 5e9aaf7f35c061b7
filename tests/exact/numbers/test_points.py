"""Points with square roots and roots of unity, held to mpmath at 60 digits."""

import pickle
from fractions import Fraction
from itertools import combinations, pairwise

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exact.numbers.literals import as_point, parse_point
from exact.numbers.points.algebraic import root_of_unity, square_root, terms_of
from exact.numbers.points.lattice import lattice
from exact.numbers.points.vector import ComplexRational, divided, point_order, point_text, wrapped
from pncsec import Constellation, InputError, LimitError, Superposition, log2

mp = mpmath.mp.clone()
mp.dps = 60


def numeric(point):
    terms, denominator = terms_of(point)
    roots = (c * mp.sqrt(m) * mp.expjpi(mp.mpf(2 * k) / n) for (m, n, k), c in terms)
    return mp.mpc(mp.fsum(roots)) / denominator


def close(a, b):
    return abs(a - b) < 1e-40


atoms = st.one_of(
    st.integers(-3, 3).map(lambda n: (str(n), mp.mpf(n))),
    st.sampled_from([2, 3, 5, 6, 7, 12, 15, 2730, -3]).map(lambda n: (f"sqrt({n})", mp.sqrt(n))),
    st.builds(
        lambda k, n: (f"exp(2*pi*i*{k}/{n})", mp.expjpi(mp.mpf(2 * k) / n)),
        st.integers(0, 30),
        st.sampled_from([3, 4, 5, 7, 8, 9, 12, 15, 16]),
    ),
)


def joined(a, sign, b):
    value = {"+": a[1] + b[1], "-": a[1] - b[1], "*": a[1] * b[1]}[sign]
    return f"({a[0]}){sign}({b[0]})*i^4", value


written = st.recursive(
    atoms, lambda part: st.builds(joined, part, st.sampled_from("+-*"), part), max_leaves=4
)
scalars = written.map(lambda pair: parse_point(pair[0]))


@given(written)
def test_points_have_the_value_that_was_written_and_survive_text_and_pickling(pair):
    point = parse_point(pair[0])
    assert close(numeric(point), pair[1])
    assert close(numeric(point.real), mp.re(pair[1]))
    assert complex(point) == pytest.approx(complex(pair[1]))
    assert parse_point(point_text(point)) == point
    assert {pickle.loads(pickle.dumps(point))} == {point}


@given(scalars, scalars, scalars)
def test_the_form_does_not_depend_on_the_order_of_the_arithmetic(a, b, c):
    assert {(a + b) * c, c * b + a * c} == {a * c + b * c}
    assert (a * b) * c == a * (b * c)


@pytest.mark.parametrize("order", [8, 9, 16, 24, 25, 35, 60, 63, 105])
def test_the_terms_are_independent(order):
    """They span a field of the degree phi(order), so there must be no more of them than that."""
    roots = [root_of_unity(Fraction(k, order)) for k in range(order)]
    assert sum(roots) == 0
    degree = sum(np.gcd(k, order) == 1 for k in range(order))
    if order % 4 == 0:
        assert len({term for root in roots for term, _ in terms_of(root)[0]}) == degree
    assert lattice(roots).dimension == degree


@pytest.mark.parametrize("p", [3, 5, 7, 11, 13, 17, 101, 103])
def test_gauss_sums_are_square_roots(p):
    total = sum(root_of_unity(Fraction(a * a, p)) for a in range(p))
    assert total == square_root(p if p % 4 == 1 else -p)


@pytest.mark.parametrize(
    "spellings",
    [
        ("sqrt(2)", "exp(2*pi*i/8) + exp(-2*pi*i/8)", "2cos(π/4)", "√2", "2**0.5", "np.sqrt(2)"),
        ("sqrt(3)*i", "2*exp(2*pi*i/3) + 1", "sqrt(-3)", "j tan(pi/3)", "Sqrt[3] I"),
        ("(1+3i)/sqrt(10)", "sqrt(0.1) + 3j*10^(-1/2)", "(1+j3)/√10"),
        ("exp(2*pi*i*3/8)", "e^(j3π/4)", "(-1+1im)/sqrt(2)", "exp(1j*np.pi*0.75)"),
        ("cos(2*pi/5)", "(sqrt(5)-1)/4", "1/(1+sqrt(5))", "sin(pi/10)"),
        ("1/2j", "i/2", "sqrt(1)/2j", "(0.5j)"),
    ],
)
def test_spellings_of_one_number_are_one_point(spellings):
    assert len(set(map(parse_point, spellings))) == 1


def test_rational_results_have_the_plain_types():
    texts = ("sqrt(2)*sqrt(8)", "cos(pi/3)", "exp(i*pi/4)*sqrt(2)")
    assert [type(parse_point(text)) for text in texts] == [int, Fraction, ComplexRational]


@given(scalars, atoms, atoms)
def test_division_undoes_multiplication(a, b, c):
    divisor = parse_point(b[0]) + parse_point(c[0])
    if divisor != 0:
        assert divided(a, divisor) * divisor == a


@given(st.lists(scalars, max_size=5, unique=True))
def test_the_order_is_that_of_the_values(points):
    for a, b in pairwise(map(numeric, sorted(points, key=point_order))):
        assert a.imag < b.imag if close(a.real, b.real) else a.real < b.real


def test_the_order_holds_far_below_any_float():
    tiny = parse_point("(sqrt(2)-1)^400")
    assert 0 < tiny < Fraction(1, 10**153)
    assert square_root(3) - tiny < square_root(3)
    assert float(tiny) == float((mp.sqrt(2) - 1) ** 400)
    assert wrapped(-tiny, 1) == 1 - tiny


@given(scalars, st.sampled_from([1, Fraction(3, 2), square_root(2)]))
def test_wrapping_takes_off_whole_periods(point, modulus):
    rest = wrapped(point, modulus)
    periods = divided(point - rest, modulus)
    assert (type(periods.real), type(periods.imag)) == (int, int)
    assert 0 <= rest.real < modulus
    assert 0 <= rest.imag < modulus


@given(
    st.lists(scalars, min_size=1, max_size=5) | st.lists(st.tuples(scalars, scalars), max_size=3)
)
def test_coordinates_add_as_points_do(listed):
    points = list(map(as_point, listed))
    found = lattice(points)
    assert list(map(found.point, found.coordinates)) == points
    for (a, x), (b, y) in combinations(zip(points, found.coordinates, strict=True), 2):
        assert found.point([i + j for i, j in zip(x, y, strict=True)]) == a + b
        assert (x == y) == (a == b)


def test_scaled_and_turned_grids_keep_two_small_coordinates():
    for gain in ("1/sqrt(2730)", "(3+4i)/5", "exp(2*pi*i/5)"):
        found = lattice(Constellation.qam(256).scaled(gain).points)
        assert found.dimension == 2
        assert np.abs(found.coordinates).max() <= 30
    assert Constellation.qam(4096).scaled("1/sqrt(2730)").mean_energy() == 1


@given(*[st.integers(-(2**53), 2**53) | st.integers(-3, 3)] * 2, st.sampled_from([1, 2, 1024]))
def test_a_point_equals_and_hashes_as_its_complex(real, imag, scale):
    point = ComplexRational(Fraction(real, scale), Fraction(imag, scale))
    assert {complex(real / scale, imag / scale): "found"}[point] == "found"
    assert point != complex(real / scale, 0.3)


@given(scalars, st.integers(-2, 4))
def test_powers_and_whole_complex_numbers_are_exact(point, exponent):
    if point.imag != 0:
        assert close(numeric(point**exponent), numeric(point) ** exponent)
        assert close(numeric((2 - 1j) * point / 1j + 3j), (2 - 1j) * numeric(point) / 1j + 3j)
        with pytest.raises(TypeError):
            point * 0.1j


@given(scalars, st.integers(-5, 5).filter(bool), st.integers(0, 60))
def test_floors_and_quotients_of_real_roots(point, divisor, depth):
    value = point.real * parse_point("sqrt(2)-1") ** depth + square_root(11) * (depth == 0)
    if not isinstance(value, int | Fraction):
        assert value // divisor == mp.floor(numeric(value).real / divisor)
        assert (value > 0) == (numeric(value).real > 0)


def test_the_modulus_of_a_point():
    assert [abs(parse_point(z)) for z in ("3-4j", "2+2j")] == [5, square_root(8)]
    assert {abs(point) for point in Constellation.psk(7)} == {1}
    assert 1.41 < abs(ComplexRational(1, 1)) < 1.42


def test_vectors():
    a, b = as_point([1, "sqrt(2)"]), as_point(np.array([3, 4]))
    assert sum([a, b]) - a == (3, 4)
    assert wrapped(ComplexRational(0, 1) * b, 3) == (0, ComplexRational(0, 1))
    assert parse_point(point_text(a)) == a
    assert Constellation([a, b]).mean_energy() == 14
    for other in (1, as_point([1, 2, 3])):
        with pytest.raises(InputError, match="cannot be added"):
            Constellation([a, other])


@pytest.mark.parametrize(("size", "leak"), [(4, 1), (8, Fraction(15, 8))])
def test_the_leak_of_psk(size, leak):
    psk = Constellation.psk(size)
    assert log2(size) - Superposition(psk, psk).bound() == leak


def test_hexagonal_points_and_vectors_superpose():
    grid = [(a, b) for a in range(8) for b in range(8)]
    for points in (grid, [a + b * root_of_unity(Fraction(1, 3)) for a, b in grid]):
        relay = Superposition(Constellation(points), Constellation(points))
        assert (6 - relay.bound()).digits(9) == "1.404638285"
        assert all(p * 64**2 == len(relay.fibre(y)) for y, p in list(relay.pmf().items())[::20])


def test_whole_floats_of_any_width_are_points():
    assert as_point(np.float32(3)) == 3
    assert as_point(np.complex64(1 - 2j)) == ComplexRational(1, -2)
    for value in (np.float32(0.5), np.complex64(0.1j), np.float32(1e10), np.float32("nan")):
        with pytest.raises(InputError, match="not an exact number"):
            as_point(value)


@pytest.mark.parametrize(
    "text",
    [
        *("pi", "exp(1)", "cos(1)", "sqrt(sqrt(2))", "2^(1/3)", "1/(i-i)", "tan(pi/2)", "sqrt 2"),
        *("1/2sqrt(2)", "1/2/2024", "2024-01-02", "(3)", "1 000", "__import__('os')", "(,)"),
    ],
)
def test_what_is_inexact_or_unclear_is_refused(text):
    with pytest.raises(InputError, match="is not a point"):
        parse_point(text)


@pytest.mark.parametrize(
    "text",
    ["9^9^9", "exp(2*pi*i/1000003)", f"sqrt({10**40 + 1})", "(" * 99 + "i", "1/(2+exp(pi*i/512))"],
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse_point(text)
