"""The `stream` leak of the paper's encoders, from the sizes alone.

The pairs behind one sum are a window of consecutive labels. Each whole run of 2^k
labels of level k holds every k-bit word once, and so says nothing. Only the runs that
the window's two ends cut matter. Read the queue as a binary fraction t: Ray's
posterior is then proportional to a step function: a base, plus or minus 2^k on the
first few k-bit words for each run that is cut.

`audit` is the plain definition, and property tests hold this to it.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from exact.errors import LimitError, check_choice
from exact.numbers.log_number import LogNumber
from exact.paper import formulas
from exact.paper.encoders import point_at
from exact.paper.operations import PYTHON
from exact.paper.schemes import ENCODERS
from exact.paper.sizes import log_size, paper_sizes, size_text
from exact.secrecy.audit import Audit, Witness
from exact.secrecy.queues import bit_text

MAX_MA = 1 << 18

Integers = NDArray[np.int64]
_Cut = tuple[Integers, Integers]
"""At each sum: ±2^k, and on how many of the first k-bit words it is added."""


@dataclass(frozen=True)
class _Steps:
    """Ray's posterior at each sum: a few steps, with positions in units of 1/M_A."""

    fibre: Integers
    starts: Integers
    widths: Integers
    heights: Integers


def paper_leak(encoder: str, ma: int, mb: int) -> LogNumber:
    """The exact one-symbol `stream` leak of `alice`'s or `bob`'s tree encoder, or of `coop`.

    >>> print(paper_leak("bob", 4, 16))
    15*log2(3)/128 + 7*log2(7)/128 - 9/32
    """
    ma, mb = paper_sizes(ma, mb)
    return _leak(_steps(encoder, ma, mb), ma, mb)


def paper_audit(encoder: str, ma: int, mb: int) -> Audit:
    """What `audit` finds for one symbol under `stream`, without listing the pairs."""
    ma, mb = paper_sizes(ma, mb)
    steps, log_ma = _steps(encoder, ma, mb), log_size(ma)
    rate, depth = {
        "alice": (formulas.rate_alice(PYTHON, ma), max(log_ma - 2, 0)),
        "bob": (formulas.rate_bob(PYTHON, ma, mb), log_ma - (mb == 2 * ma)),
        "coop": (formulas.rate_coop(PYTHON, ma, mb), log_ma),
    }[encoder]
    heights = steps.heights
    peaks = heights.max(axis=0)
    excess = int((np.maximum(heights - steps.fibre, 0) * steps.widths).sum())
    guess = Fraction(1, 1 << depth)
    gain = Fraction(int((peaks - steps.fibre).sum()), ma * mb)

    witness, best = None, 0
    tops, sizes = peaks.tolist(), steps.fibre.tolist()
    for index in np.flatnonzero(peaks > steps.fibre).tolist():
        if tops[index] * sizes[best] > tops[best] * sizes[index]:
            best = index
    if excess:
        start = int(steps.starts[heights[:, best].argmax(), best])
        y, secret = point_at(ma + mb - 1, best), bit_text((start << depth) // ma, depth)
        witness = Witness((y,), secret, guess, guess * Fraction(tops[best], sizes[best]))
    user = "bob" if encoder == "bob" else "alice"
    figures = _leak(steps, ma, mb), guess, guess * (1 + gain), Fraction(excess, ma * ma * mb)
    return Audit(user, "stream", 1, rate.as_fraction(), *figures, witness)


def _leak(steps: _Steps, ma: int, mb: int) -> LogNumber:
    # Heights are below 4·M_A and the widths sum to under 5·M_A², so int64 is ample.
    mass = np.zeros(4 * ma, dtype=np.int64)
    np.add.at(mass, steps.heights.ravel(), steps.widths.ravel())
    np.add.at(mass, steps.fibre, -ma)
    heights = np.flatnonzero(mass[1:]) + 1
    terms = zip(heights.tolist(), mass[heights].tolist(), strict=True)
    return LogNumber.from_logs(((height, height * width) for height, width in terms), ma * ma * mb)


def _steps(encoder: str, ma: int, mb: int) -> _Steps:
    check_choice("encoder", encoder, ENCODERS)
    if ma > MAX_MA:
        raise LimitError(f"leaks are computed for M_A up to {size_text(MAX_MA)}")
    # A larger M_B only adds sums in the middle, where the posterior is flat.
    mb = min(mb, 4 * ma)
    total = np.arange(ma + mb - 1, dtype=np.int64)
    size, partner = (ma, mb) if encoder == "alice" else (mb, ma)
    first, last = np.maximum(total - partner + 1, 0), np.minimum(total, size - 1)
    fibre = last - first + 1
    cuts = (
        _coop_cuts(first, last, ma, mb) if encoder == "coop" else _tree_cuts(first, last, size, ma)
    )

    jumps = np.stack([jump for jump, _ in cuts])
    ends = np.stack([count * (ma // abs(jump)) for jump, count in cuts])
    # The posterior integrates to the fibre's size, and that fixes the base.
    base = fibre - (jumps * ends).sum(axis=0) // ma
    starts = np.concatenate([np.zeros_like(ends[:1]), np.sort(ends, axis=0)])
    widths = np.diff(starts, axis=0, append=ma)
    heights = base + sum(jump * (starts < end) for jump, end in zip(jumps, ends, strict=True))
    return _Steps(fibre, starts, widths, heights * (widths > 0))


def _tree_cuts(first: Integers, last: Integers, size: int, ma: int) -> list[_Cut]:
    low, high = (_floor_power(np.minimum(i, size - 1 - i), ma) for i in (first, last))
    return [(high, last % high + 1), (-low, first % low)]


def _coop_cuts(first: Integers, last: Integers, ma: int, mb: int) -> list[_Cut]:
    """Here the window cuts Bob's runs of equal ⌊s⌋. Alice's labels fall as his rise."""
    high_start, _, high = _coop_run(last, ma, mb)
    _, low_stop, low = _coop_run(first, ma, mb)
    several = high_start > first
    cuts = [(high, (last - high_start + 1) * several), (-low, (low - low_stop + first) * several)]
    if mb == 2 * ma:
        # The top run has only two points, so it is short even inside the window.
        inside, top = (first < ma - 1) & (last > ma), np.full_like(first, ma)
        cuts += [(top, (last - ma + 2) * inside), (-top, (last - ma) * inside)]
    return cuts


def _floor_power(values: Integers, most: int) -> Integers:
    """The largest power of two up to each value, but at least 1 and at most `most`."""
    powers = 1 << np.arange(log_size(most) + 1, dtype=np.int64)
    return powers[np.searchsorted(powers[1:], values, side="right")]


def _coop_run(index: Integers, ma: int, mb: int) -> tuple[Integers, Integers, Integers]:
    """The start, the stop and 2^⌊s⌋ of the run of Bob's labels that holds each one."""
    width = _floor_power(np.minimum(index + 1, mb - index), ma)
    left = index < mb // 2
    start = np.where(left | (width == ma), width - 1, mb - 2 * width + 1)
    stop = np.where(left & (width < ma), 2 * width - 1, mb - width + 1)
    return start, stop, width
