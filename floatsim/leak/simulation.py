"""I(S; Y + Z) of any scheme over a range of noise levels, by quadrature or by Monte Carlo."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from math import log10
from typing import Any

import numpy as np

from exact.errors import InputError, LimitError, check_choice, require
from exact.information.chunks import Report
from exact.numbers.literals import as_count
from exact.numbers.log_number import LogNumber
from exact.secrecy.audit import READINGS, audit
from exact.secrecy.relay import Relay
from exact.secrecy.scheme import Scheme
from floatsim.leak import estimators
from floatsim.leak.noiseless_sums import (
    RESOLUTION,
    NoiselessPmf,
    UserGroup,
    independent_groups,
    noiseless_pmf,
)
from floatsim.mixtures import noise_sigma
from floatsim.sweep import Figures, as_float, as_list, portions, run

MAX_SAMPLES = 10**7
MAX_LIKELIHOODS = 1 << 33
CONVENTION = (
    "σ is the standard deviation of the noise on each real dimension of the sum; a complex "
    "component has two, so its noise has the variance N0 = 2σ². SNR is the sum of all users' "
    "mean received energies, for each real dimension, over σ². The leak is in bits per symbol."
)

_SAMPLES_AT_ONCE = 5_000


def simulate_leak(
    scheme: Scheme,
    snr_db: Any = None,
    *,
    sigma: Any = None,
    users: str | Sequence[str] | None = None,
    reading: str = "stream",
    gains: Mapping[str, object] | None = None,
    colluding: str | Iterable[str] = (),
    samples: int = 20_000,
    seed: int = 0,
    executor: Executor | None = None,
    report: Report | None = None,
) -> list[Figures]:
    """I(S; Y + Z) in bits per symbol: what Ray learns of a secret S from the sum Y in noise Z.

    Small schemes on a line or a plane are integrated, and the others are sampled.

    Args:
        scheme: The `Scheme`.
        snr_db: One SNR in dB, or several: the users' total energy for each real dimension, over σ².
        sigma: In place of `snr_db`, the standard deviations of Z on each real dimension.
        users: Whose secrets: a name, `"joint"`, or several. By default, each who does not collude.
        reading: What the secret is, as in `audit`: `stream`, `word` or `given-length`.
        gains: An exact factor on the points of each user that it names.
        colluding: Users whose points and words Ray is told.
        samples: The number of draws, if the scheme is sampled.
        seed: Fixes the result, on any number of workers.
        executor: Runs the pieces of the sweep, such as a `ProcessPoolExecutor`.
        report: Is called with the number of pieces done, and their total.

    Returns:
        A dict for each noise level and user, with `snr_db`, `sigma`, `user`, `leak` and `method`.
        If it was sampled, `leak_low` and `leak_high` give a 99.9% interval. `exact_leak` is the
        audit's `LogNumber`, the limit as σ goes to 0, or None past the audit's limits.

    Raises:
        InputError: Unless just one of `snr_db` and `sigma` is given, or if a name is not known.
        LimitError: If there are too many sums, or σ is too small for floats to tell them apart.

    Examples:
        >>> from pncsec import simulate_leak, tree_scheme
        >>> rows = simulate_leak(tree_scheme(4, 16), sigma=[1, 0.01], users="bob")
        >>> [round(row["leak"], 6) for row in rows], rows[0]["exact_leak"].digits(6)
        ([0.037866, 0.058015], '0.058015')
    """
    require(scheme, Scheme, "the scheme")
    check_choice("reading", reading, READINGS)
    samples = as_count(samples, "the number of samples", 100, MAX_SAMPLES)
    seed = as_count(seed, "the seed", 0, 1 << 128)
    relay = Relay.of(tuple(scheme.users), gains=gains, colluding=colluding)
    groups = independent_groups(scheme, relay)
    levels = _noise_levels(_power(groups), snr_db, sigma)
    found: dict[str, tuple[NoiselessPmf, LogNumber | None]] = {}
    for user in relay.honest if users is None else as_list(users, "user"):
        check_choice("user", user, (*relay.users, "joint"))
        noiseless = noiseless_pmf(scheme, relay, groups, user, reading)
        found[user] = noiseless, _exact_leak(scheme, user, reading, gains, relay.colluding)
        _check_reach(*found[user], min(noise for _, noise in levels), samples, groups)

    counts = portions(samples, _SAMPLES_AT_ONCE)
    sampled = {
        user: not estimators.can_integrate(noiseless) for user, (noiseless, _) in found.items()
    }
    cases = [(snr, noise, user) for snr, noise in levels for user in found]
    pieces = [
        (found[user][0], noise, seed, count, index)
        for _, noise, user in cases
        for index, count in enumerate(counts if sampled[user] else [0])
    ]
    results = iter(run(_piece, pieces, executor, report))
    rows = []
    for snr, noise, user in cases:
        noiseless, exact = found[user]
        figures: Mapping[str, float | None]
        if sampled[user]:
            figures = estimators.estimated_leak(
                noiseless, np.vstack([next(results) for _ in counts])
            )
        else:
            figures = {"leak": next(results), "leak_low": None, "leak_high": None}
        method = "monte-carlo" if sampled[user] else "quadrature"
        row = {"snr_db": snr, "sigma": noise, "user": user, **figures}
        rows.append(row | {"exact_leak": exact, "method": method})
    return rows


def _piece(noiseless: NoiselessPmf, sigma: float, seed: int, count: int, index: int) -> Any:
    if count:
        return estimators.sampled_densities(noiseless, sigma, seed, count, index)
    return estimators.integrated_leak(noiseless, sigma)


def _power(groups: Sequence[UserGroup]) -> float:
    """The users' mean energies together, for each real dimension."""
    energies = sum(
        group.probabilities @ arrival**2 for group in groups for arrival in group.arrivals
    )
    by_axis = np.asarray(energies)
    dimensions = len(by_axis) if by_axis[1::2].any() else len(by_axis) // 2
    if not by_axis.any():
        raise InputError("no signal reaches the relay: every point is 0, or too small for floats")
    return float(by_axis.sum() / dimensions)


def _noise_levels(power: float, snr_db: Any, sigma: Any) -> list[tuple[float | None, float]]:
    if (snr_db is None) == (sigma is None):
        raise InputError("give the noise either as an SNR in dB or as a sigma")
    if sigma is None:
        ratios = [as_float(snr, "the SNR in dB", -100, 400) for snr in as_list(snr_db, "SNR")]
        return [(snr, noise_sigma(power, snr)) for snr in ratios]
    noises = [as_float(value, "sigma", 0, 1e50) for value in as_list(sigma, "sigma")]
    return [(10 * log10(power) - 20 * log10(noise) if noise else None, noise) for noise in noises]


def _exact_leak(
    scheme: Scheme,
    user: str,
    reading: str,
    gains: Mapping[str, object] | None,
    colluding: tuple[str, ...],
) -> LogNumber | None:
    try:
        return audit(scheme, user, reading, gains=gains, colluding=colluding).leak
    except LimitError:
        return None


def _check_reach(
    noiseless: NoiselessPmf,
    exact: LogNumber | None,
    sigma: float,
    samples: int,
    groups: Sequence[UserGroup],
) -> None:
    """Refuse what would take too long, and noise so weak that the rounding of floats matters."""
    least = 1e3 * RESOLUTION * sum(np.abs(a).max() for group in groups for a in group.arrivals)
    if sigma < least and (
        exact is None or abs(float(exact) - estimators.noiseless_leak(noiseless)) > 1e-9
    ):
        raise LimitError(
            f"some sums of this scheme may be too close for floats, so sigma must be at least "
            f"{2 * least:.0e}; the audit gives the leak with no noise"
        )
    sums = len(noiseless.signals)
    if not estimators.can_integrate(noiseless) and samples * sums > MAX_LIKELIHOODS:
        raise LimitError(
            f"with {sums:,} distinct sums, there can be at most "
            f"{MAX_LIKELIHOODS // sums:,} samples, not {samples:,}"
        )
