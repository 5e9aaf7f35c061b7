"""P(S = s | Y in a bin) = p(s, bin) / p(bin), for plots of schemes with too many sums to draw.

Each group's pmf is binned on a coarse grid, and the groups are convolved by FFT.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.signal import fftconvolve

from floatsim.leak.noiseless_sums import UserGroup
from floatsim.statistics import Floats

_BINS = {1: 1024, 2: 96}
_ROUNDING = 1e-11


def binned_posterior(
    groups: Sequence[UserGroup],
    axes: Sequence[int],
    chance: Callable[[str, str], float],
    modulus: float | None,
) -> tuple[Floats, Floats]:
    """The centre of each bin that a sum reaches, and the posterior of the secret there.

    `axes` picks one or two real parts of the sum. `chance(user, word)` is the chance that the
    user's share of the secret holds, given the word.
    """
    sums = [np.sum(group.arrivals, axis=0)[:, axes] for group in groups]
    sums = [own % modulus for own in sums] if modulus else sums
    width = modulus if modulus else np.max(sum(np.ptp(own, axis=0) for own in sums))
    step = (width if width > 0 else 1) / _BINS[len(axes)]
    origin = sum(own.min(axis=0) for own in sums)
    pmfs = np.ones((2,) + (1,) * len(axes))
    for group, own in zip(groups, sums, strict=True):
        bins = np.rint((own - own.min(axis=0)) / step).astype(int)
        hits = [
            np.prod([chance(user, word) for user, (_, word) in zip(group.users, sent, strict=True)])
            for sent in group.support
        ]
        grids = np.zeros((2, *(bins.max(axis=0) + 1)))
        for grid, weights in zip(
            grids, (group.probabilities, group.probabilities * hits), strict=True
        ):
            np.add.at(grid, tuple(bins.T), weights)
        pmfs = np.array([fftconvolve(pmf, grid) for pmf, grid in zip(pmfs, grids, strict=True)])
        pmfs = _folded(pmfs, _BINS[len(axes)]) if modulus else pmfs
    reached = pmfs[0] > _ROUNDING * pmfs[0].max()
    centres = origin + step * np.argwhere(reached)
    posterior = np.clip(pmfs[1][reached] / pmfs[0][reached], 0, 1)
    return centres % modulus if modulus else centres, posterior


def _folded(pmfs: Floats, period: int) -> Floats:
    folded = np.zeros((2,) + (period,) * (pmfs.ndim - 1))
    places = np.indices(pmfs.shape)
    np.add.at(folded, (places[0], *(places[1:] % period)), pmfs)
    return folded
