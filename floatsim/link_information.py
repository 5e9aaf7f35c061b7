"""The bound and the leaks when Ray's sum is noisy, or the gains are mismatched."""

from functools import lru_cache

import numpy as np

from exact.paper.encoders import index_of
from exact.paper.schemes import ENCODERS, scheme_of
from exact.paper.sizes import fits_paper
from floatsim.detection import pam_points
from floatsim.link import Link
from floatsim.mixtures import informations, noisy_bound
from floatsim.statistics import Floats

MAX_PAIRS = 1 << 12

_FADING_NODES = 64


def link_information(link: Link) -> dict[str, float | None]:
    """Means over the fading, which Ray knows. The bound takes the second cycle as noiseless."""
    found: dict[str, float | None] = dict.fromkeys(["bound_alice", "bound_bob"])
    found |= dict.fromkeys(f"leak_{encoder}" for encoder in ENCODERS)
    if link.ma * link.mb > MAX_PAIRS:
        return found
    gains, weights = link.fading.weaker_of(abs(link.gain_a), abs(link.gain_b), _FADING_NODES)
    alice, bob = link.mismatch * pam_points(link.ma), pam_points(link.mb)
    bound = float(weights @ [noisy_bound(alice, bob, [], link.sigma / gain) for gain in gains])
    found |= {"bound_alice": bound, "bound_bob": bound}
    signals, merged = np.unique(np.add.outer(alice, bob), return_inverse=True)
    for encoder in ENCODERS if fits_paper(link.ma, link.mb) else ():
        by_pair = _laws_given_queue(encoder, link.ma, link.mb)
        laws = np.zeros((len(signals), by_pair.shape[1]))
        np.add.at(laws, merged.ravel(), by_pair)
        laws = np.column_stack([laws.mean(axis=1), laws])
        each = np.array([informations(signals, laws, link.sigma / gain) for gain in gains])
        found[f"leak_{encoder}"] = max(
            float(weights @ (each[:, 0] - each[:, 1:].mean(axis=1))), 0.0
        )
    return found


@lru_cache(maxsize=8)
def _laws_given_queue(encoder: str, ma: int, mb: int) -> Floats:
    """The law of the pair of labels, in one column for each start of the secret queue."""
    scheme, user = scheme_of(encoder, ma, mb)
    laws = np.zeros((ma, mb, ma))
    for (a,), (b,), (word_a,), (word_b,) in scheme.outcomes():
        word = word_b if user == "bob" else word_a
        width = ma >> len(word)
        start = int(word or "0", 2) * width
        laws[index_of(ma, a), index_of(mb, b), start : start + width] = 1 / (width * mb)
    return laws.reshape(ma * mb, ma)
