"""A nested-lattice code in the plane. Run it with pytest.

The fine lattice is Z², and the coarse one is 2·Z². The message picks a coset, and the user
sends a random member of it from a square.
"""

from itertools import product

import pytest

from pncsec import Row, Scheme, audit, simulate_leak


def coset_scheme(side):
    square = product(range(side), repeat=2)
    rows = [Row((x, y), message=(x % 2, y % 2)) for x, y in square]
    return Scheme(rows, rows)


def test_the_sum_modulo_the_coarse_lattice_hides_each_message():
    result = audit(coset_scheme(4), "alice", modulus=2)
    assert result.holds
    assert result.rate == 2


def test_the_real_sum_leaks_less_from_a_larger_square():
    small, medium, large = (audit(coset_scheme(side), "alice").leak for side in (2, 4, 8))
    assert 1 == small > medium > large > 0


def test_noise_hides_more():
    noisy, quiet = simulate_leak(coset_scheme(4), snr_db=[15, 60], users="alice")
    assert noisy["leak"] < quiet["leak"] == pytest.approx(float(quiet["exact_leak"]))
