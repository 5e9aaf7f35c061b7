from fractions import Fraction

import mpmath
import numpy as np
import pytest

from pncsec import Constellation, InputError, Joint, LogNumber, Superposition, log2, rates


def test_order_is_certain_where_floats_see_a_tie():
    assert log2(10**80 + 1) > 80 * log2(10)
    assert log2(1 + Fraction(1, 2**35)) > Fraction(1, 2**35)


def test_floats_are_refused():
    with pytest.raises(InputError, match="not exact"):
        log2(0.5)
    with pytest.raises(TypeError):
        log2(3) + 0.5
    with pytest.raises(TypeError):
        assert log2(4) == 2.0
    with pytest.raises(InputError, match="positive"):
        log2(0)


def test_results_survive_pythons_cap_on_digits():
    assert len(str(LogNumber(Fraction(1, 10**5000)))) == 5003
    with mpmath.workdps(5100):
        assert log2(3).digits(5000)[-20:] == mpmath.nstr(mpmath.log(3, 2), 5001)[-20:]


def test_a_notebook_shows_the_form_and_the_digits():
    shown = (3 * log2(3) / 16 - Fraction(1, 4))._repr_latex_()
    assert shown == r"$\frac{3\log_2 3}{16} - \frac{1}{4} \approx 0.047180468885$"


def test_huge_sizes_agree_with_mpmath():
    ma, mb = 2**64, 2**66
    row = rates(ma, mb)
    with mpmath.workdps(120):
        weighted = (ma - 1) * mpmath.loggamma(ma) - mpmath.log(mpmath.barnesg(ma))
        bound = mpmath.mpf(64 * (mb - ma + 1)) / mb + 2 * weighted / mpmath.log(2) / (ma * mb)
        alice = 2 * mpmath.loggamma(ma // 2 + 1) / mpmath.log(2) / ma
        assert abs(mpmath.mpf(row["bound"].digits(50)) - bound) < 1e-50
        assert abs(mpmath.mpf(row["bound_alice"].digits(50)) - alice) < 1e-50


def test_the_exact_form_of_the_bound_at_a_million_points():
    coefficients = rates(2**20, 2**22, ["bound"])["bound"].coefficients()
    assert len(coefficients) == 82025  # the primes below 2^20
    assert coefficients[1048573] == Fraction(2 * 1048573, 2**42)


@pytest.mark.parametrize("modulus", [6, 11])
def test_a_one_time_pad_leaks_exactly_nothing(modulus):
    outcomes = {(m, (m + k) % modulus): m + 1 for m in range(modulus) for k in range(modulus)}
    assert str(Joint.from_weights(("M", "C"), outcomes).mutual_information("M", "C")) == "0"


def test_a_constant_says_nothing_and_numpy_arrays_are_accepted():
    joint = Joint.from_samples(
        {"X": np.array([1, 1, 0, 0, 1, 1]), "Y": np.zeros(6, dtype=np.uint8)}
    )
    assert joint.mutual_information("X", "Y") == 0
    assert Constellation(np.array([3, 1], dtype=np.int8)).points == (1, 3)
    assert rates(np.int64(4), np.int64(16))["rate_bob"] == Fraction(5, 4)


def test_zero_probabilities_are_dropped_and_bad_sums_refused():
    assert Joint.from_probabilities("X", {0: "1/2", 1: "1/2", 2: 0}).entropy("X") == 1
    with pytest.raises(InputError, match=r"sum to 0\.999.*fractions.*weight"):
        Joint.from_probabilities("X", dict.fromkeys(range(3), "0.333"))


def test_a_sparse_table_stays_sparse():
    joint = Joint.from_samples({"X": range(100_000), "Y": range(100_000)})
    assert joint.mutual_information("X", "Y") == log2(100_000)


def test_decimal_points_add_exactly():
    points = Constellation(["-0.3", "-0.1", "0.1", "0.3"])
    assert len(Superposition(points, points).pmf()) == 7
    with pytest.raises(InputError, match="not an exact number"):
        Constellation([0.1])


def test_qam_is_two_pams_and_gains_are_exact():
    pam = Superposition(Constellation.pam(2), Constellation.pam(4))
    assert Superposition(Constellation.qam(4), Constellation.qam(16)).bound() == 2 * pam.bound()
    assert Superposition(pam.alice.scaled("1+j"), pam.bob.scaled("1+j")).bound() == pam.bound()
    assert Superposition(pam.alice.scaled("101/100"), pam.bob).bound() == 0
    assert Constellation([1j, 2, 3]).mean_energy() == Fraction(14, 3)
