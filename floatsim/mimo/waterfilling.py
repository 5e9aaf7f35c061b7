"""The global optimum of log2 det(I + K·Q) under two trace limits, by dual water-filling.

Both limits are diagonal: `costs[0] · diag(Q) <= 1` and `costs[1] · diag(Q) <= 1`. Any
blend of them with a weight μ is one weaker limit, which water-filling solves, so every μ
gives an upper bound. At the right μ the solution meets both limits, and attains it.
"""

from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from floatsim.fading import Complexes
from floatsim.statistics import Floats


def maximise(gram: Complexes, costs: Floats) -> tuple[Complexes, Floats]:
    """For each K in `gram`: a factor C of the best Q = C·C†, and the dual bound in bits."""

    def imbalance(weight: Floats, which: Any) -> Floats:
        factor, _ = _water_fill(gram[which], costs[:, which], weight)
        return np.asarray(np.subtract(*power_loads(factor, costs[:, which])))

    count = len(gram)
    ends = np.zeros(count), np.ones(count)
    found = find_root(imbalance, ends, args=(np.arange(count),), tolerances={"fatol": 1e-11})
    # With no sign change, one limit alone binds, and the weight is at that end.
    weight = np.where(np.isnan(found.x), np.where(found.f_bracket[0] > 0, 1.0, 0.0), found.x)
    factor, dual = _water_fill(gram, costs, weight)
    return scaled_to_limit(factor, costs), dual


def scaled_to_limit(factor: Complexes, costs: Floats) -> Complexes:
    return np.asarray(factor / np.sqrt(power_loads(factor, costs).max(axis=0))[:, None, None])


def power_loads(factor: Complexes, costs: Floats) -> Floats:
    """Each user's power, over the limit."""
    loads: Floats = np.einsum(
        "kni,ni->kn", costs, np.einsum("nij,nij->ni", factor, factor.conj()).real
    )
    return loads


def _water_fill(gram: Complexes, costs: Floats, weight: Floats) -> tuple[Complexes, Floats]:
    scale = (weight[:, None] * costs[0] + (1 - weight[:, None]) * costs[1]) ** -0.5
    gains, modes = np.linalg.eigh(scale[:, :, None] * gram * scale[:, None, :])
    gains, modes = np.maximum(gains[:, ::-1], 1e-200), modes[:, :, ::-1]
    # Floors are measured from the best mode's, which keeps the digits at a low SNR.
    floors = 1 / gains - 1 / gains[:, :1]
    level = ((1 + floors.cumsum(axis=1)) / np.arange(1, gains.shape[1] + 1)).min(axis=1)
    powers = np.maximum(level[:, None] - floors, 0)
    factor = scale[:, :, None] * modes * np.sqrt(powers)[:, None, :]
    return factor, np.log1p(gains * powers).sum(axis=1) / np.log(2)
