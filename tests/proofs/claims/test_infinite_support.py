"""The example in docs/paper.md that escapes `no-go`, and the leak of its truncations."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from pncsec import Joint


def coset(bit, reach):
    """The pmf p on the integers of this parity, up to ±reach."""
    k = np.arange(-reach, reach + 1)
    tails = 2 * np.array([0, 1, 2, 1])[k % 4] / (np.pi * np.where(k, k, 1)) ** 2
    return np.where(k, tails, 1 / 4) * (k % 2 == bit)


def test_the_sum_has_one_law_under_both_bits_in_the_limit():
    even, odd = (2 * coset(bit, 2000) for bit in (0, 1))
    assert (even.sum(), odd.sum()) == pytest.approx((1, 1), abs=1e-3)
    given_0, given_1 = (np.convolve(own, (even + odd) / 2)[3900:4101] for own in (even, odd))
    assert given_0 == pytest.approx(given_1, abs=1e-10)
    assert given_0.sum() > 0.99


@pytest.mark.parametrize(("reach", "leak"), [(2, 2.685e-2), (8, 6.510e-4), (32, 7.802e-5)])
def test_each_truncation_leaks(reach, leak):
    symbol = {}
    for bit in (0, 1):
        weights = [Fraction(p) for p in coset(bit, reach)]
        symbol |= {(bit, x): weight / sum(weights) for x, weight in enumerate(weights) if weight}
    law = {(s, x, x + z): p * q for ((s, x), p), ((_, z), q) in product(symbol.items(), repeat=2)}
    joint = Joint.from_weights(("S", "X", "Y"), law)
    assert float(joint.mutual_information("S", "Y")) == pytest.approx(leak, rel=1e-3)
