"""The MAP detector argmax_y p(y)·exp(−(r − y)²/2σ²) for the sum y of two PAM symbols.

The prior p(y) is a trapezoid. The detector compares r with thresholds, and its error rate is a
sum of Gaussian tails.
"""

import numpy as np
from scipy.special import ndtr

from exact.paper import formulas
from exact.paper.labels import ARRAYS, Labels
from floatsim.statistics import Floats


def pam_points(size: int) -> Floats:
    points: Floats = formulas.pam_point(ARRAYS, size, np.arange(size, dtype=np.float64))
    return points


def modulate(labels: Labels, size: int) -> Floats:
    return pam_points(size)[labels]


def pam_power(size: int) -> float:
    """E[X²] = (M² − 1)/3."""
    return (size * size - 1) / 3


def add_noise(signal: Floats, sigma: float | Floats, generator: np.random.Generator) -> Floats:
    noisy = generator.standard_normal(len(signal))
    noisy *= sigma
    noisy += signal
    return noisy


def nearest(received: Floats, size: int) -> Labels:
    """The label of the nearest PAM point."""
    place = received * 0.5
    place += size / 2
    return np.clip(place, 0, size - 1, out=place).astype(np.int64)


def sum_law(ma: int, mb: int) -> Floats:
    """The pmf of X_A + X_B, in increasing order of the sum."""
    sums = formulas.pam_point(ARRAYS, ma + mb - 1, np.arange(ma + mb - 1))
    law: Floats = formulas.fibre_size(ARRAYS, min(ma, mb), max(ma, mb), sums) / (ma * mb)
    return law


def _thresholds(ma: int, mb: int) -> tuple[Floats, Floats]:
    """Each MAP threshold is a midpoint plus σ² times a shift towards the rarer sum.

    The trapezoid is log-concave, so the thresholds stay in order at any σ.
    """
    return pam_points(ma + mb - 2), -np.diff(np.log(sum_law(ma, mb))) / 2


def detect_sum(received: Floats, ma: int, mb: int, sigma: float | Floats) -> Labels:
    """The most probable sum, as the sum of the two labels."""
    slope, last = min(ma, mb) - 1, ma + mb - 2
    labels = nearest(received, last + 1)
    # The nearest sum is right on the flat top. On the slopes, bisect the left one's thresholds.
    outer = np.flatnonzero((labels < slope) | (labels > last - slope))
    value, variance = -abs(received[outer]), np.broadcast_to(sigma, received.shape)[outer] ** 2
    midpoints, shifts = _thresholds(ma, mb)
    passed = np.zeros(len(outer), dtype=np.int64)
    for step in reversed(range(slope.bit_length())):
        trial = np.minimum(passed + (1 << step), slope)
        passed = np.where(
            value >= midpoints[trial - 1] + variance * shifts[trial - 1], trial, passed
        )
    labels[outer] = np.where(received[outer] < 0, passed, last - passed)
    return labels


def sum_error_rate(ma: int, mb: int, sigma: float, mismatch: float = 1) -> float:
    """P(detected sum ≠ X_A + X_B) in closed form. `mismatch` is a factor on Alice's signal."""
    midpoints, shifts = _thresholds(ma, mb)
    edges = np.concatenate([[-np.inf], midpoints + sigma**2 * shifts, [np.inf]])
    sums = np.add.outer(np.arange(ma), np.arange(mb))
    signals = np.add.outer(mismatch * pam_points(ma), pam_points(mb))
    return float(
        (ndtr((edges[sums] - signals) / sigma) + ndtr((signals - edges[sums + 1]) / sigma)).mean()
    )
