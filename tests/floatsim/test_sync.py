from fractions import Fraction
from itertools import combinations, product
from math import cos, lcm, pi, sin

import pytest
from flint import fmpz_mat, fmpz_poly
from scipy.integrate import quad

from exact.errors import UndecidedError
from exact.paper.timing import exact_overlap
from pncsec import simulate_sync, timing_bound
from proofs.claims.paper import timing
from proofs.claims.paper.timing import plain_bound

DELAYS = [Fraction(k, 24) for k in (0, 1, 2, 3, 6, 10, 13, 23, 24)]


@pytest.mark.parametrize("delay", DELAYS)
def test_alpha_is_the_waveforms_integral(delay):
    (row,) = simulate_sync(2, 2, [(delay, 0)])
    symbolic = sum(
        c * (sin(pi * a) / (4 * pi) if a else 1) for a, c in exact_overlap(delay).items()
    )
    previous = quad(lambda t: 2 * cos(2 * pi * t) ** 2, -delay, 0)[0]
    current = quad(lambda t: 2 * cos(2 * pi * t) ** 2, 0, 1 - delay)[0]
    assert [row["alpha"], symbolic, 1 - current] == pytest.approx([previous] * 3, abs=1e-12)


@pytest.mark.parametrize(
    ("alpha", "beta", "bound"),
    [
        ("0", "0", "1.836090234"),
        ("1/4", "1/4", "0.324052047"),
        ("1/2", "1/2", "0.058751905"),
        ("1/1009", "1/100003", "1.153486286"),
    ],
)
def test_reference_bounds(cli, alpha, beta, bound):
    (row,) = cli(f"simulate sync --alpha {alpha} --beta {beta} --digits 9 --format json").json[
        "rows"
    ]
    assert row["exact"]["value"] == bound


def test_the_reference_bound_with_noise(cli):
    (row,) = cli("simulate sync --delay-a 0.05 --delay-b 0.1 --sigma 0.25 --format json").json[
        "rows"
    ]
    assert row["bound_alice"] == row["bound_bob"] == pytest.approx(0.646035, abs=1e-6)


def test_exact_bounds_match_the_definition_and_faint_noise():
    pairs = list(product(DELAYS, repeat=2))
    for pair, faint in zip(pairs, simulate_sync(2, 4, pairs, sigma=1e-7), strict=True):
        exact = timing_bound(2, 4, *pair)
        assert exact == plain_bound(2, 4, *pair)
        assert float(exact) == pytest.approx(faint["bound_alice"], abs=1e-6)


def test_the_trusted_fact_on_sines_in_cyclotomic_fields():
    angles = {Fraction(k, n) for n in range(2, 19) for k in range(1, n // 2 + 1)}
    proportional = []
    for pair in combinations(sorted(angles), 2):
        order = 2 * lcm(*(angle.denominator for angle in pair))
        root, modulus = fmpz_poly([0, 1]), fmpz_poly.cyclotomic(order)
        steps = [int(angle * order / 2) for angle in pair]
        sines = [(root**k - root ** (order - k)) % modulus for k in steps]
        if fmpz_mat([[s[i] for i in range(modulus.degree())] for s in sines]).rank() < 2:
            proportional.append(pair)
    assert proportional == [(Fraction(1, 6), Fraction(1, 2))]


def test_a_grid_and_bad_options(cli):
    assert len(cli("simulate sync --grid 4 --format json").json["rows"]) == 25
    cli("simulate sync --delay-a 1.5").refused("from 0 to 1")
    cli("simulate sync --sigma -1").refused("σ")
    cli("simulate sync --ma 64 --mb 64").refused("1,024")
    cli("simulate sync --delay-a 0 --beta 0").refused("not both")


def test_sums_that_are_equal_under_other_coefficients_are_not_called_apart():
    # sin(π/6) is half of sin(π/2), so these two angles are no basis.
    angles = [Fraction(1, 6), Fraction(1, 2)]
    timing._check_apart([(Fraction(2), Fraction(0)), (Fraction(0), Fraction(2))], angles)
    with pytest.raises(UndecidedError, match="apart"):
        timing._check_apart([(Fraction(2), Fraction(0)), (Fraction(0), Fraction(1))], angles)
