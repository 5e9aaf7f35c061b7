"""E[log2 det(I + F·F†/σ²)] and I(Y; X_A + X_B) with PAM inputs, over Rayleigh channels.

F = H_A·G_A is the aligned channel. Both are Monte Carlo means.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from itertools import product

import numpy as np
from scipy.special import entr, logsumexp

from exact.errors import InputError
from exact.information.chunks import Report
from exact.numbers.literals import as_count
from floatsim.fading import Complexes, complex_normal
from floatsim.link.channel import MAX_SIZE
from floatsim.link.detection import pam_points, pam_power, sum_law
from floatsim.mimo.precoders import MimoChannel, degrees_of_freedom
from floatsim.mixtures import noise_sigma
from floatsim.statistics import Floats, mean, proportion
from floatsim.sweep import Figures, as_list, generator, portions, run_in_portions

PAPER_ANTENNAS = ((3, 2), (5, 3), (4, 3), (3, 3))
PRECODERS = ("zero_forcing", "inverse", "descent", "optimal")
MAX_TRIALS = 10**7
MAX_SUM_VECTORS = 10_000
CONVENTION = (
    "SNR is (P_A + P_B)/σ², where σ² is the variance of the complex noise at each antenna. "
    "Channel entries are circular Gaussian with variance 1/M."
)

_PIECE = 250
_SYMBOLS_PER_CHANNEL = 8


def random_channels(m: int, n: int, count: int, random: np.random.Generator) -> MimoChannel:
    degrees_of_freedom(m, n)
    h_a, h_b = complex_normal(random, 2, count, m, n) / m**0.5
    return MimoChannel(h_a, h_b)


def simulate_mimo(
    antennas: Iterable[tuple[int, int]],
    snr_db: float | Iterable[float],
    *,
    trials: int = 1000,
    all_streams: bool = False,
    sizes: tuple[int, int] | None = (2, 4),
    seed: int = 0,
    executor: Executor | None = None,
    report: Report | None = None,
) -> list[Figures]:
    """The ergodic capacity E[log2 det(I + SNR·F·F†)] of each aligned precoder, F = H_A·G_A.

    Channel entries are circular Gaussian with variance 1/M. Every SNR uses the same channels.

    Args:
        antennas: Pairs (M, N) of the antennas at the relay and at each user.
        snr_db: One value of (P_A + P_B)/σ² in dB, or several.
        trials: The number of random channels.
        all_streams: If true, `optimal` keeps every stream on.
        sizes: The PAM sizes for I(Y; X_A + X_B) and the relay's error rate, or None for neither.
        seed: Fixes the result, on any number of workers.
        executor: Runs the pieces of the sweep, such as a `ProcessPoolExecutor`.
        report: Is called with the number of pieces done, and their total.

    Returns:
        A dict for each pair and SNR, with the columns of `pncsec simulate mimo`: the capacities
        `zero_forcing`, `inverse`, `descent` and `optimal` in bits, and the `..._information` and
        `..._error_rate` of each. A figure `x` has a 99.9% interval from `x_low` to `x_high`.

    Raises:
        InputError: Unless N ≤ M < 2N, or if another argument is out of range.
        LimitError: Past 32 antennas, or 10^7 channels in all.

    Examples:
        >>> from pncsec import simulate_mimo
        >>> (row,) = simulate_mimo([(4, 3)], 10, trials=20, sizes=None)
        >>> row["streams"], row["zero_forcing"] < row["descent"] < row["optimal"]
        (2, True)
    """
    cases = list(product(as_list(antennas, "pair of antennas"), as_list(snr_db, "SNR")))
    if any(np.shape(pair) != (2,) for pair, _ in cases):
        raise InputError("the antennas must be a list of (M, N) pairs, such as [(4, 3)]")
    streams = [degrees_of_freedom(*pair) for pair, _ in cases]
    for size in sizes or ():
        as_count(size, "a PAM size", 2, MAX_SIZE)
    counts = portions(as_count(trials, "the number of trials", 1, MAX_TRIALS // len(cases)), _PIECE)
    arguments = [(*case, all_streams, sizes, seed) for case in cases]
    results = run_in_portions(_piece, arguments, counts, executor, report)

    rows = []
    for ((m, n), snr), d, own in zip(cases, streams, results, strict=True):
        found = {name: np.concatenate([piece[name] for piece in own]) for name in own[0]}
        row: Figures = {"antennas": f"{m}x{n}", "snr_db": float(snr), "streams": d}
        for suffix in ("", "_information", "_error_rate") if sizes else ("",):
            for name in (precoder + suffix for precoder in PRECODERS):
                if name not in found:
                    row |= dict.fromkeys([name, f"{name}_low", f"{name}_high"])
                elif suffix == "_error_rate":
                    row |= proportion(name, float(found[name].sum()), trials)
                else:
                    row |= mean(name, found[name])
            if not suffix:
                row |= mean("optimal_rank", found["rank"])
                row["max_duality_gap"] = float(found["gap"].max())
        rows.append(row)
    return rows


def _piece(
    antennas: tuple[int, int],
    snr_db: float,
    all_streams: bool,
    sizes: tuple[int, int] | None,
    seed: int,
    count: int,
    index: int,
) -> dict[str, Floats]:
    m, n = antennas
    channel = random_channels(m, n, count, generator(seed, m, n, index))
    best = channel.optimal(snr_db, all_streams=all_streams)
    precoders = {"zero_forcing": channel.zero_forcing(snr_db), "descent": channel.descent(snr_db)}
    precoders["optimal"] = best
    if m == n:
        precoders["inverse"] = channel.inverse(snr_db)
    found = {"rank": best.rank, "gap": best.duality_gap}
    for name, chosen in precoders.items():
        found[name] = chosen.capacity
        if sizes and (sum(sizes) - 1) ** channel.streams <= MAX_SUM_VECTORS:
            random = generator(seed, m, n, index, 1)
            scores = pam_performance(channel.h_a @ chosen.g_a, *sizes, snr_db, random)
            found[f"{name}_information"], found[f"{name}_error_rate"] = scores
    return found


def pam_performance(
    effective: Complexes, ma: int, mb: int, snr_db: float, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """For each matrix H_A·G_A: samples of I(Y; X_A + X_B), and of the MAP error in the vector."""
    count, m, streams = effective.shape
    pmf, sums = sum_law(ma, mb), pam_points(ma + mb - 1)
    labels = np.indices([len(pmf)] * streams).reshape(streams, -1)
    log_prior = np.log(pmf)[labels].sum(axis=0)
    sent = random.choice(labels.shape[1], (count, _SYMBOLS_PER_CHANNEL), p=np.exp(log_prior))

    scaled = effective / noise_sigma(pam_power(ma) + pam_power(mb), snr_db)
    noise = complex_normal(random, count, _SYMBOLS_PER_CHANNEL, m)
    received = sums[labels].T[sent] @ scaled.swapaxes(1, 2) + noise
    gram = (scaled.conj().swapaxes(1, 2) @ scaled).real
    energy = ((gram @ sums[labels]) * sums[labels]).sum(axis=1)
    scores = 2 * (received.conj() @ scaled).real @ sums[labels] + (log_prior - energy)[:, None, :]
    equivocation = (
        logsumexp(scores, axis=2) - np.take_along_axis(scores, sent[:, :, None], 2)[:, :, 0]
    )
    information = (streams * entr(pmf).sum() - equivocation.mean(axis=1)) / np.log(2)
    return information, (scores.argmax(axis=2) != sent).mean(axis=1)
