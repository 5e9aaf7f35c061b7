"""Ray's posterior of one secret on a coarse grid, for schemes with too many sums to draw."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.signal import fftconvolve

from floatsim.leak.noiseless_sums import Part
from floatsim.statistics import Floats

_CELLS = {1: 1024, 2: 96}
_ROUNDING = 1e-11


def outline(
    parts: Sequence[Part],
    axes: Sequence[int],
    chance: Callable[[str, str], float],
    modulus: float | None,
) -> tuple[Floats, Floats]:
    """The centre of each cell that a sum reaches, and the posterior of the secret there.

    `axes` picks one or two real parts of the sum. `chance(user, word)` is the chance that the
    user's share of the secret holds, given the word.
    """
    sums = [np.sum(part.arrivals, axis=0)[:, axes] for part in parts]
    sums = [own % modulus for own in sums] if modulus else sums
    widths = modulus or np.max(sum(np.ptp(own, axis=0) for own in sums)) or 1
    step = widths / _CELLS[len(axes)]
    origin = sum(own.min(axis=0) for own in sums)
    laws = np.ones((2,) + (1,) * len(axes))
    for part, own in zip(parts, sums, strict=True):
        cells = np.rint((own - own.min(axis=0)) / step).astype(int)
        hits = [
            np.prod([chance(user, word) for user, (_, word) in zip(part.users, way, strict=True)])
            for way in part.ways
        ]
        grids = np.zeros((2, *(cells.max(axis=0) + 1)))
        for grid, weights in zip(grids, (part.chances, part.chances * hits), strict=True):
            np.add.at(grid, tuple(cells.T), weights)
        laws = np.array([fftconvolve(law, grid) for law, grid in zip(laws, grids, strict=True)])
        laws = _folded(laws, _CELLS[len(axes)]) if modulus else laws
    reached = laws[0] > _ROUNDING * laws[0].max()
    centres = origin + step * np.argwhere(reached)
    posterior = np.clip(laws[1][reached] / laws[0][reached], 0, 1)
    return centres % modulus if modulus else centres, posterior


def _folded(laws: Floats, period: int) -> Floats:
    folded = np.zeros((2,) + (period,) * (laws.ndim - 1))
    places = np.indices(laws.shape)
    np.add.at(folded, (places[0], *(places[1:] % period)), laws)
    return folded
