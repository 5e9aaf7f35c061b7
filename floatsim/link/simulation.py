"""Error rates of the noisy link over SNR by Monte Carlo, beside its bounds and leaks."""

from collections import Counter
from collections.abc import Iterable
from concurrent.futures import Executor

import numpy as np

from exact.errors import LimitError, require
from exact.information.chunks import Report
from exact.numbers.literals import as_count
from exact.paper.sizes import log_size
from floatsim.fading import Fading
from floatsim.link.channel import Link
from floatsim.link.codes import WORD_COLUMNS, InnerCode, word_errors
from floatsim.link.detection import sum_error_rate
from floatsim.link.information import link_information
from floatsim.statistics import proportion
from floatsim.sweep import Figures, as_list, generator, portions, run_in_portions

MAX_SYMBOLS = 10**9
MAX_PAIRS = 1 << 18

_PIECE = 1 << 17
_FADING_NODES = 200


def simulate_link(
    ma: int,
    mb: int,
    snr_db: float | Iterable[float],
    *,
    symbols: int = 100_000,
    channel: str = "awgn",
    shape: float = 4,
    forward: str = "sum",
    mismatch: float = 1,
    gain_a: complex = 1,
    gain_b: complex = 1,
    code: InnerCode | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    report: Report | None = None,
) -> list[Figures]:
    """Error rates, bounds and leaks of the two-cycle relay protocol, with PAM in Gaussian noise.

    Ray sees Y = g·(mismatch·X_A + X_B) + Z, where g is the weaker of the two channels. He detects
    the most probable sum and forwards it, and each user subtracts their own symbol.

    Args:
        ma: The size of Alice's PAM, a power of two.
        mb: The size of Bob's PAM, a power of two.
        snr_db: One value of (P_A + P_B)/σ² in dB, or several.
        symbols: How many symbols are sent at each SNR.
        channel: The fading: `awgn`, `rician` or `nakagami`.
        shape: The Rician K factor, or Nakagami's m.
        forward: Whether Ray sends the `sum`, or the sum `modulo` the larger constellation.
        mismatch: A factor on Alice's signal that nobody corrects.
        gain_a: The fixed complex gain of Alice's channel.
        gain_b: The same for Bob.
        code: An `InnerCode` for Bob's secret bits, which adds the columns `word_...`.
        seed: Fixes the result, on any number of workers.
        executor: Runs the pieces of the sweep, such as a `ProcessPoolExecutor`.
        report: Is called with the number of pieces done, and their total.

    Returns:
        A dict for each SNR, with the columns of `pncsec simulate link`. A sampled figure `x` has a
        99.9% interval from `x_low` to `x_high`. `alice_...` rates are errors in Alice's symbols, as
        Bob gets them. Bounds and leaks are None if M_A·M_B is above 4,096.

    Raises:
        InputError: If an argument is out of range.
        LimitError: Past M_A·M_B = 2^18, or 10^9 symbols in all.

    Examples:
        >>> from pncsec import simulate_link
        >>> (row,) = simulate_link(2, 4, 15, symbols=10_000)
        >>> theory = row["relay_error_rate_theory"]
        >>> row["relay_error_rate_low"] < theory < row["relay_error_rate_high"]
        True
    """
    options = Fading(channel, shape), forward, mismatch, gain_a, gain_b
    links = [Link(ma, mb, snr, *options) for snr in as_list(snr_db, "SNR")]
    if code is not None:
        require(code, InnerCode, "the code, such as ReedSolomon(),")
    if ma * mb > MAX_PAIRS:
        raise LimitError(f"a link is simulated for M_A·M_B up to {MAX_PAIRS:,}")
    symbols = as_count(symbols, "the number of symbols at each SNR", 1, MAX_SYMBOLS // len(links))
    cases = [(link, code, seed) for link in links]
    results = run_in_portions(_piece, cases, portions(symbols, _PIECE), executor, report)

    rows = []
    for link, own in zip(links, results, strict=True):
        errors, theory = sum((tally for tally, _ in own), Counter[str]()), own[0][1]
        row: Figures = {"snr_db": float(link.snr_db), "sigma": link.sigma}
        row |= proportion("relay_error_rate", errors["relay"], symbols)
        row["relay_error_rate_theory"] = theory.pop("relay_error_rate_theory")
        for user, size in (("alice", link.ma), ("bob", link.mb)):
            row |= proportion(f"{user}_symbol_error_rate", errors[user], symbols)
            wrong_labels = errors[f"{user} bits"] / log_size(int(size))
            row |= proportion(f"{user}_bit_error_rate", wrong_labels, symbols)
        row |= theory
        for name in WORD_COLUMNS if code is not None else ():
            row |= proportion(name, errors[name], errors["words"])
        rows.append(row)
    return rows


def _piece(
    link: Link, code: InnerCode | None, seed: int, symbols: int, index: int
) -> tuple[Counter[str], Figures]:
    """Error counts. The first piece at each SNR also computes what needs no sampling."""
    random = generator(seed, index)
    errors = Counter[str]()
    if code is not None:
        errors = word_errors(link, code, symbols, generator(seed, index, 1))
    a, b = random.integers(0, link.ma, symbols), random.integers(0, link.mb, symbols)
    at_relay, at_alice, at_bob = link.sums(a, b, random)
    errors["relay"] = int(np.count_nonzero(at_relay != a + b))
    for user, wrong in (("alice", (at_bob - b) ^ a), ("bob", (at_alice - a) ^ b)):
        errors[user] = int(np.count_nonzero(wrong))
        errors[f"{user} bits"] = int(np.bitwise_count(wrong).sum())
    if index:
        return errors, {}
    gains, weights = link.fading.weaker_of(abs(link.gain_a), abs(link.gain_b), _FADING_NODES)
    rates = [sum_error_rate(link.ma, link.mb, link.sigma / gain, link.mismatch) for gain in gains]
    return errors, {"relay_error_rate_theory": float(weights @ rates), **link_information(link)}
