"""The search for close sums: its short cut, its samples, and where it gives up."""

from fractions import Fraction

import pytest

from exact.secrecy.tolerance import close_sums
from pncsec import InputError, LimitError, Row, Scheme

CLOSE = Fraction(1, 100)


def sending(*users):
    return Scheme.of({f"u{k}": list(map(Row, points)) for k, points in enumerate(users)})


@pytest.fixture
def samples(monkeypatch):
    return lambda *sizes: monkeypatch.setattr("exact.secrecy.tolerance._SAMPLES", sizes)


def test_the_distance_must_be_positive():
    with pytest.raises(InputError, match=r"^the distance must be positive"):
        close_sums(sending([0]), 0)


def test_sums_may_be_close_round_the_modulus():
    assert close_sums(sending([0, 5]), CLOSE, modulus="5.01") == (5, 0)


def test_irrational_sums_may_be_close():
    assert close_sums(sending([0, "sqrt(2)"], [0, "1.41"]), CLOSE)


@pytest.mark.parametrize("points", [[0, 3, 6], ["0.001", "3.001"], [0, "2.001"], [7]])
def test_a_coarse_grid_needs_no_sums(samples, points):
    samples()
    assert close_sums(sending(points, points), CLOSE) is None


def test_all_sums_are_tried_if_they_fit_the_sample(samples):
    scheme = sending([0, 10, 20, "30.001"], [0, 1])
    samples(8)
    assert close_sums(scheme, CLOSE) is None
    assert close_sums(sending([0, 10, 30, "31.001"], [0, 1]), CLOSE)
    samples(7)
    with pytest.raises(LimitError, match="sought among 262,144"):
        close_sums(scheme, CLOSE)


def test_a_sample_takes_points_of_every_user(samples):
    samples(4)
    assert close_sums(sending([0, 1, 5, 9], [0, "1.001", 50]), CLOSE) == (1, Fraction("1.001"))


@pytest.mark.parametrize("follower", ["alice", "bob"])
def test_a_follower_keeps_its_own_gain(samples, follower):
    rows = [Row(0, given=1), Row("0.501", given=0)]
    leader = "bob" if follower == "alice" else "alice"
    scheme = Scheme.of({follower: rows, leader: [Row(0), Row(1)]})
    samples(2)
    assert close_sums(scheme, CLOSE, gains={follower: 2}) == (1, Fraction("1.002"))
    assert close_sums(scheme, CLOSE, gains={leader: 2}) is None


def test_the_usual_samples_reach_the_last_point():
    assert close_sums(sending([*range(300), "299.001"]), CLOSE) == (299, Fraction("299.001"))
