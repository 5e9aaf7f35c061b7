"""[I(Y; X_A | X_B) − I(Y; X_A)]⁺ under timing errors (Section III-D), over pairs of delays.

    Y = (1 − α)·X_A + (1 − β)·X_B + α·X_A′ + β·X_B′ + Z

The primed symbols are the previous ones. With no noise the bound is exact, and with it, it is
found by quadrature.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from fractions import Fraction
from math import pi, sin

from exact.errors import LimitError
from exact.information.chunks import Report
from exact.paper.timing import (
    RATIONAL,
    as_share,
    check_timing_sizes,
    overlap,
    overlap_bound,
    timing_bound,
)
from floatsim.link.detection import pam_points
from floatsim.mixtures import noisy_bound
from floatsim.sweep import Figures, as_float, as_list, run

MAX_SWEEP_STEPS = 1 << 28
MAX_NOISY_PAIRS = 1 << 8


def simulate_sync(
    ma: int,
    mb: int,
    delays: Iterable[tuple[object, object]],
    *,
    sigma: float = 0,
    overlaps: bool = False,
    executor: Executor | None = None,
    report: Report | None = None,
) -> list[Figures]:
    """The bound [I(Y; X_A | X_B) − I(Y; X_A)]⁺ when the users' PAM symbols arrive late.

    Ray sees Y = (1 − α)·X_A + (1 − β)·X_B + α·X_A′ + β·X_B′ + Z, where the primed symbols are the
    previous ones. A delay of d symbol periods gives the overlap d + sin(4πd)/(4π).

    Args:
        ma: The size of Alice's PAM.
        mb: The size of Bob's PAM.
        delays: Pairs of Alice's and Bob's delays, as exact numbers from 0 to 1, such as `"1/4"`.
        sigma: The standard deviation of Z.
        overlaps: If true, the pairs are α and β themselves.
        executor: Runs the pieces of the sweep, such as a `ProcessPoolExecutor`.
        report: Is called with the number of pieces done, and their total.

    Returns:
        A dict for each pair, with `delay_a`, `delay_b`, `alpha`, `beta`, and the equal
        `bound_alice` and `bound_bob` in bits. With no noise, `exact` is the bound as a `LogNumber`.

    Raises:
        InputError: If a delay is not exact, or is out of range.
        LimitError: If M_A·M_B is above 1,024, or 256 with noise, or the sweep is too long.

    Examples:
        >>> from pncsec import simulate_sync
        >>> [round(row["bound_alice"], 4) for row in simulate_sync(4, 16, [(0, 0), ("1/4", "1/4")])]
        [1.8361, 0.3241]
    """
    check_timing_sizes(ma, mb)
    if sigma:
        sigma = as_float(sigma, "σ, if it is not 0,", 1e-9, 1e6)
    what = "an overlap" if overlaps else "a delay, in symbol periods,"
    pairs = [(as_share(a, what), as_share(b, what)) for a, b in as_list(delays, "pair of delays")]
    if sigma and ma * mb > MAX_NOISY_PAIRS:
        raise LimitError(f"with noise, M_A·M_B may be up to {MAX_NOISY_PAIRS}")
    if len(pairs) * (ma * mb) ** 2 > MAX_SWEEP_STEPS:
        raise LimitError(
            f"at these sizes a sweep may have {MAX_SWEEP_STEPS // (ma * mb) ** 2:,} pairs of delays"
        )
    return run(_row, [(ma, mb, *pair, sigma, overlaps) for pair in pairs], executor, report)


def _row(
    ma: int, mb: int, first: Fraction, second: Fraction, sigma: float, overlaps: bool
) -> Figures:
    alpha, beta = (float(v) if overlaps else overlap(float(v), sin, pi) for v in (first, second))
    exact = None
    if sigma:
        alice, bob = pam_points(ma), pam_points(mb)
        bound = noisy_bound(
            (1 - alpha) * alice, (1 - beta) * bob, [alpha * alice, beta * bob], sigma
        )
    else:
        shares = {RATIONAL: first}, {RATIONAL: second}
        exact = overlap_bound(ma, mb, *shares) if overlaps else timing_bound(ma, mb, first, second)
        bound = float(exact)
    delays = (None, None) if overlaps else (float(first), float(second))
    values = *delays, alpha, beta, bound, bound, exact
    names = "delay_a", "delay_b", "alpha", "beta", "bound_alice", "bound_bob", "exact"
    return dict(zip(names, values, strict=True))
