from math import erfc, sqrt

import numpy as np
import pytest

from exact.chained.arrays import Frames
from floatsim.link.nearest_sum import NearestLink
from pncsec import Constellation, Superposition

qam, psk = Constellation.qam, Constellation.psk


def link_of(alice, bob):
    return NearestLink.of(Frames(len(alice), len(bob), superposition=Superposition(alice, bob)))


def test_on_pam_the_bound_is_the_two_sided_tail_rounded_up():
    for copies in (1, 3):
        exact = erfc(sqrt(copies / 0.09 / 2))
        assert exact < NearestLink.of(Frames(4, 16)).hop_error(30, copies) < exact * 1.0001


def test_qam_is_pam_on_two_axes_at_the_same_snr():
    pam = NearestLink.of(Frames(4, 4)).hop_error(22, 1)
    assert 2 * pam * 0.999 < link_of(qam(16), qam(16)).hop_error(22, 1) < 2 * pam * 1.02


@pytest.mark.parametrize(
    ("alice", "bob", "snr"),
    [(psk(8), psk(8), 13), (qam(4), qam(16), 12), (Constellation([0, 1, 3, 9]), qam(4), 19)],
)
def test_no_sum_errs_more_often_than_the_bound(alice, bob, snr):
    """Against a plain search for the nearest sum, on the mean of two noisy copies."""
    link, random = link_of(alice, bob), np.random.default_rng(0)
    fibres, trials = link.frames.fibres, 10_000
    a, b = np.divmod(np.arange(len(alice) * len(bob)), len(bob))
    points = np.array([complex(fibres.sum_point(y)) for y in range(fibres.sum(a, b).max() + 1)])
    sigma = sqrt(float(alice.mean_energy() + bob.mean_energy()) / 10 ** (snr / 10) / 2)
    noise = sigma * random.standard_normal((trials, 2, 2)).mean(axis=1) @ [1, 1j]
    plain = np.array(
        [
            (abs((x + noise)[:, None] - points).argmin(axis=1) != y).mean()
            for y, x in enumerate(points)
        ]
    )
    assert 0.4 < plain.max() / link.hop_error(snr, 2) < 1.15
    a, b = a.repeat(1_000), b.repeat(1_000)
    seen, at_alice, at_bob = link.sums(snr, a, b, 2, random)
    assert (seen != fibres.sum(a, b)).mean() == pytest.approx(plain[fibres.sum(a, b)].mean(), 0.25)
    assert (seen != at_alice).mean() == pytest.approx((seen != at_bob).mean(), 0.2)
    assert (at_alice != at_bob).any()
