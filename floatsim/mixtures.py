"""I(X; X + Z) = h(X + Z) − h(Z) for a discrete X and Gaussian Z, by the trapezoid rule.

The density of X + Z is a Gaussian mixture: the pmf of X convolved with that of Z on a grid.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import entr

from floatsim.statistics import Floats

_STEPS_PER_SIGMA = 4
_SIGMAS = {1: 8, 2: 6}
_DENSE_MASSES = 1 << 18
_MASSES_AT_ONCE = 1 << 22


def noise_sigma(power: float, snr_db: float) -> float:
    """σ = √(P / SNR).

    >>> round(noise_sigma(1, 20), 12)
    0.1
    """
    return float((power / 10 ** (snr_db / 10)) ** 0.5)


def nodes_per_signal(axes: int) -> int | None:
    """The cost of `informations` for each signal, or None if it takes no such dimension."""
    return int((2 * _SIGMAS[axes] * _STEPS_PER_SIGMA + 1) ** axes) if axes in _SIGMAS else None


def informations(signals: Floats, pmfs: Floats | sparse.csc_array, sigma: float) -> Floats:
    """I(signal + noise; signal) in bits, under each column of `pmfs`.

    A signal is a number, or a row of one or two. The trapezoid rule runs on a grid of step
    σ/4, kept only within a few σ of some signal, so the cost does not grow as σ shrinks.
    """
    axes = signals.reshape(len(signals), -1).T / sigma * _STEPS_PER_SIGMA
    most = _SIGMAS[len(axes)] * _STEPS_PER_SIGMA
    kernel, rows = np.ones((len(signals), 1)), np.zeros((len(signals), 1), np.int64)
    for places in axes:
        centres, reach = np.rint(places)[:, None], np.arange(-most, most + 1)
        bell = np.exp(-(((centres - places[:, None] + reach) / _STEPS_PER_SIGMA) ** 2) / 2)
        used, nodes = np.unique(centres.astype(np.int64) + reach, return_inverse=True)
        kernel = (kernel[:, :, None] * bell[:, None]).reshape(len(signals), -1)
        rows = rows[:, :, None] * len(used) + nodes.reshape(len(signals), 1, -1)
        rows = rows.reshape(kernel.shape)
    kernel /= kernel.sum(axis=1, keepdims=True)
    if len(axes) > 1:
        _, rows = np.unique(rows, return_inverse=True)
    starts = np.arange(len(signals) + 1) * kernel.shape[1]
    spread = sparse.csc_array((kernel.ravel(), rows.ravel(), starts))
    noise = entr(kernel).sum(axis=1) @ pmfs
    found: Floats = (_entropies(spread, pmfs) - noise) / np.log(2)
    return found


def _entropies(spread: sparse.csc_array, pmfs: Floats | sparse.csc_array) -> Floats:
    """The entropy of X + Z on the grid, in nats, for each pmf of X. Small tables go dense."""
    if spread.shape[0] * pmfs.shape[1] <= _DENSE_MASSES:
        return np.asarray(
            entr(spread @ (pmfs if isinstance(pmfs, np.ndarray) else pmfs.toarray())).sum(axis=0)
        )
    pmfs = sparse.csc_array(pmfs)
    batch = max(_MASSES_AT_ONCE // (np.diff(pmfs.indptr).max() * spread.indptr[1]), 1)
    entropies = []
    for start in range(0, pmfs.shape[1], batch):
        masses = spread @ pmfs[:, start : start + batch]
        masses.data = entr(masses.data)
        entropies.append(masses.sum(axis=0))
    return np.concatenate(entropies)


def sum_information(terms: list[Floats], sigma: float) -> float:
    """I(X; X + Z), where X is a sum of independent terms, each uniform on its values."""
    signals: Floats = np.zeros(1)
    pmf: Any = np.ones(1)
    for values in terms:
        signals, merged = np.unique(np.add.outer(signals, values), return_inverse=True)
        pmf = np.bincount(merged.ravel(), np.repeat(pmf, len(values)) / len(values))
    return float(informations(signals, pmf[:, None], sigma)[0])


def noisy_bound(alice: Floats, bob: Floats, others: list[Floats], sigma: float) -> float:
    """I(Y; X_A | X_B) - I(Y; X_A), clipped at 0, where Y adds all the terms and the noise.

    Knowing a term only shifts Y, so the expression is the same for both users.
    """
    both, with_alice, with_bob, neither = (
        sum_information([*known, *others], sigma) for known in ([alice, bob], [alice], [bob], [])
    )
    return max(with_alice - neither - both + with_bob, 0.0)
