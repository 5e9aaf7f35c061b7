"""I(S; Y + Z | C) from the pmf of the noiseless sum Y, the secret S and Ray's side information C.

On a line or a plane it is integrated by the trapezoid rule. Otherwise it is the Monte Carlo mean
of the information density log2 p(y + z | s, c) / p(y + z | c), with the noiseless density as a
control variate.
"""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from floatsim.leak.noiseless_sums import Integers, NoiselessPmf
from floatsim.mixtures import informations, nodes_per_signal
from floatsim.statistics import CONFIDENCE, Floats, mean
from floatsim.sweep import generator

MAX_NODES = 1 << 23
MAX_PRODUCTS = 1 << 28
_DISTANCES_AT_ONCE = 1 << 19
_FARTHEST = 400
"""In σ², beyond the nearest signal. Farther ones add nothing that a float would keep."""


def can_integrate(noiseless: NoiselessPmf) -> bool:
    nodes = nodes_per_signal(noiseless.signals.shape[1])
    return (
        nodes is not None
        and nodes * len(noiseless.signals) <= MAX_NODES
        and nodes * noiseless.joint.nnz <= MAX_PRODUCTS
    )


def integrated_leak(noiseless: NoiselessPmf, sigma: float) -> float:
    """I(S; Y + Z | C) = I(Y; Y + Z | C) − I(Y; Y + Z | S, C), as S − Y − (Y + Z) is Markov."""
    (overall, added), (own, taken) = noiseless.given_context, noiseless.given_secret
    pmfs = sparse.csc_array(sparse.hstack([overall, own]))
    each = informations(noiseless.signals, pmfs, _usable_sigma(noiseless, sigma))
    return max(noiseless.colluder_leak + float(each @ np.concatenate([added, -taken])), 0.0)


def noiseless_leak(noiseless: NoiselessPmf) -> float:
    """I(S; Y | C), the mean of the information density."""
    return max(float(noiseless.joint.data @ _noiseless_densities(noiseless)), 0.0)


def sampled_densities(
    noiseless: NoiselessPmf, sigma: float, seed: int, count: int, piece: int
) -> Floats:
    """The information density, log2 of posterior over prior, of each draw: with Z, and without."""
    random, cases = generator(seed, piece), sparse.coo_array(noiseless.joint)
    chosen = random.choice(len(cases.data), count, p=cases.data / cases.data.sum())
    signals = noiseless.signals / _usable_sigma(noiseless, sigma)
    received = signals[cases.row[chosen]] + random.standard_normal((count, signals.shape[1]))
    columns = cases.col[chosen].astype(np.int64)
    own, overall = noiseless.given_secret[0], noiseless.given_context[0]
    noisy = []
    batch = max(_DISTANCES_AT_ONCE // len(signals), 1)
    for start in range(0, count, batch):
        squares = cdist(received[start : start + batch], signals, "sqeuclidean")
        squares -= squares.min(axis=1, keepdims=True)
        likelihoods = np.zeros_like(squares)
        np.exp(squares / -2, out=likelihoods, where=squares < _FARTHEST + 4 * signals.shape[1])
        secrets = columns[start : start + batch]
        top = _mixture_densities(likelihoods, own, secrets)
        bottom = _mixture_densities(likelihoods, overall, noiseless.contexts[secrets])
        noisy.append(np.log2(top / bottom) + noiseless.colluder_leak)
    return np.column_stack([np.concatenate(noisy), _noiseless_densities(noiseless)[chosen]])


def _mixture_densities(likelihoods: Floats, pmfs: sparse.csc_array, columns: Integers) -> Floats:
    """Σ_y p(y | column)·p(received | y) for each draw, up to a factor that cancels."""
    spans = map(slice, pmfs.indptr[columns], pmfs.indptr[columns + 1])
    pairs = zip(likelihoods, spans, strict=True)
    return np.array([row.take(pmfs.indices[span]) @ pmfs.data[span] for row, span in pairs])


def estimated_leak(noiseless: NoiselessPmf, densities: Floats) -> dict[str, float]:
    """The mean of the densities, corrected by how far the noiseless ones miss their known mean.

    So the estimate meets the noiseless leak as σ goes to 0. The interval is widened for
    confusions too rare to have been drawn, each of which may cost the secret's entropy.
    """
    most = noiseless_leak(noiseless)
    noisy, excess = densities[:, 0], densities[:, 1] - most
    spread = float(excess.var())
    slope = np.clip(np.cov(noisy, excess, ddof=0)[0, 1] / spread, 0, 1) if spread > 1e-12 else 1
    found = mean("leak", noisy - slope * excess)
    unseen = -np.log(1 - CONFIDENCE) * np.log2(len(noiseless.contexts)) / len(noisy)
    shifts = {"leak": 0, "leak_low": -unseen, "leak_high": unseen}
    return {name: float(np.clip((found[name] or 0) + by, 0, most)) for name, by in shifts.items()}


def _noiseless_densities(noiseless: NoiselessPmf) -> Floats:
    """log2 p(y | s, c) / p(y | c), on the support of the joint pmf."""
    own = sparse.coo_array(noiseless.given_secret[0])
    overall = sparse.csr_array(noiseless.given_context[0])
    found: Floats = (
        np.log2(own.data / overall[own.row, noiseless.contexts[own.col]]) + noiseless.colluder_leak
    )
    return found


def _usable_sigma(noiseless: NoiselessPmf, sigma: float) -> float:
    """Any less noise confuses no two signals either, and would overflow the grid."""
    return max(sigma, 2e-15 * float(np.abs(noiseless.signals).max()))
