"""The paper's statements on MIMO, such as H_A·G_A = H_B·G_B, checked on seeded random channels.

Each check yields the cases that fail.
"""

from collections.abc import Iterator

import numpy as np

from floatsim.mimo.precoders import MimoChannel
from floatsim.mimo.simulation import PAPER_ANTENNAS, random_channels
from floatsim.statistics import Floats, mean
from floatsim.sweep import Figures, generator

TRIALS = 400
TOLERANCE = 1e-10
SNRS = (0, 5, 10, 15, 20)


def _channels(m: int, n: int) -> MimoChannel:
    return random_channels(m, n, TRIALS, generator(0, m, n))


def _is_surely_positive(differences: Floats) -> bool:
    return (mean("lead", differences)["lead_low"] or 0) > 0


def misaligned() -> Iterator[Figures]:
    for m, n in PAPER_ANTENNAS:
        channel = _channels(m, n)
        for found in [channel.zero_forcing(10), *([channel.inverse(10)] if m == n else [])]:
            misfit = abs(channel.h_a @ found.g_a - channel.h_b @ found.g_b).max()
            power = np.maximum(*((abs(g) ** 2).sum(axis=(1, 2)) for g in (found.g_a, found.g_b)))
            if not max(misfit, abs(power - n).max()) < TOLERANCE:
                yield {"m": m, "n": n}


def unexpected_gains() -> Iterator[Figures]:
    for m, n in PAPER_ANTENNAS:
        channel = _channels(m, n)
        start = channel.zero_forcing(10).capacity
        helps = _is_surely_positive(channel.descent(10).capacity - start)
        useless = abs(channel.optimal(10).capacity - start).max() < TOLERANCE
        if not (helps if (m, n) in ((3, 3), (4, 3)) else useless):
            yield {"m": m, "n": n}


def not_beaten() -> Iterator[Figures]:
    optimised, square = _channels(4, 3), _channels(3, 3)
    for snr in SNRS:
        if not _is_surely_positive(optimised.descent(snr).capacity - square.inverse(snr).capacity):
            yield {"snr_db": snr}
