"""Choose the codes and the repetition for a link, so that an exchange fails with odds <= ε.

A sum crosses two hops, and each errs with a chance of at most q, whatever came before. So a
user gets more than t wrong sums out of n with a chance of at most P(Binomial(2n, q) > t).
On PAM a hop is off by s steps or more with a chance of at most q^s. The steps of 2n hops are
then below a negative binomial, and pass t with a chance of at most P(Binomial(2n + t, q) > t).
ε is the union bound over both users and every frame. The tails are enclosed in balls.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, isqrt
from typing import NamedTuple

from flint import arb, fmpq

from exact.chained.arrays import Frames
from exact.chained.codes import Code, PrimeReedSolomon, StepCode
from exact.chained.protected import FrameLayout, ProtectedFrames
from exact.numbers.balls import START_BITS, precision
from exact.paper.rates import rates
from exact.paper.sizes import log_size

FRAME_SYMBOLS = 65_520
"""Just below a prime of 16 bits."""
FAILURE = Fraction(1, 1 << 40)
LEAST_ERRORS = 16
"""Even on a clean link: a shorter code often takes a ruined frame for another, and goes on."""
LEAST_PARITY_ERRORS = 4
MAX_COPIES = 8
MAX_START_COPIES = 4_096
MAX_PARITY_SHARE = Fraction(3, 4)

HopError = Callable[[int], Fraction]
"""From the number of copies of a symbol to q."""


class Plan(NamedTuple):
    """`parity_rate` is the key that a steady frame spends on parity, in bits per symbol."""

    frames: ProtectedFrames
    failure_bound: Fraction
    parity_rate: Fraction


def binomial_tail(trials: int, chance: Fraction, most: int) -> Fraction:
    """At least P(Binomial(trials, chance) > most): the first term, times a geometric series."""
    if most >= trials:
        return Fraction(0)
    first = most + 1
    if (trials + 1) * chance >= first + 1:
        return Fraction(1)
    with precision(START_BITS):
        q = arb(fmpq(chance.numerator, chance.denominator))
        term = arb.bin_uiui(trials, first) * q**first * (1 - q) ** (trials - first)
        ratio = (trials - first) * q / ((first + 1) * (1 - q))
        bound = term / (1 - ratio)
        if not bound < 1:
            return Fraction(1)
        mantissa, exponent = (bound + arb(2) ** -2048).upper().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _key_rate(frames: Frames) -> Fraction:
    """A little under the mean key bits per symbol. Only the speed of an exchange rests on it."""
    pair = frames.superposition
    alice, bob = (pair.alice, pair.bob) if pair else (frames.ma, frames.mb)
    row = rates(alice, bob, ["bound", "rate_chained"])
    bound, plain = (Fraction(x.digits(12)) for x in row.values.values() if x is not None)
    return max(bound - Fraction(2, frames.block), plain)


class Planner:
    """Plans for messages of `bits` in all, with ε at most `failure`.

    Ray sees the plan, so it depends on `bits` only through their order of magnitude.
    """

    def __init__(self, frames: Frames, bits: int, failure: Fraction = FAILURE) -> None:
        self.frames = replace(frames, most_symbols=FRAME_SYMBOLS)
        self.rate, self.failure = _key_rate(frames), failure
        # Twice what the slowest plan needs on average.
        slowest = self.frames.symbols * self.rate * (1 - MAX_PARITY_SHARE)
        self.most_frames = 64 + ceil((2 << bits.bit_length()) / slowest)
        self._widths = log_size(frames.ma), log_size(frames.mb)

    def plan(self, hop_error: HopError) -> Plan | None:
        """The plan with the highest secret rate, or None if the link is too noisy."""
        best, steady, risk = Fraction(0), None, Fraction(0)
        for copies in range(1, MAX_COPIES + 1):
            if self.rate / copies <= best:
                break
            for layout, chance in self._layouts(copies, hop_error(copies)):
                parity = self._parity_rate(layout)
                if parity <= self.rate * MAX_PARITY_SHARE and (self.rate - parity) / copies > best:
                    best, steady, risk = (self.rate - parity) / copies, layout, chance
        if steady is None:
            return None
        start, start_risk = self._start(steady, hop_error)
        bound = self.most_frames * max(risk, start_risk)
        frames = ProtectedFrames(
            self.frames.ma,
            self.frames.mb,
            superposition=self.frames.superposition,
            start=start,
            steady=steady,
            most_frames=self.most_frames,
        )
        return Plan(frames, bound, self._parity_rate(steady)) if bound <= self.failure else None

    def _layouts(self, copies: int, q: Fraction) -> Iterator[tuple[FrameLayout, Fraction]]:
        """For each kind of code, the shortest that will do, and the chance that a frame fails."""
        n = self.frames.symbols
        many = range(LEAST_ERRORS, n)
        errors, risk = self._least(many, lambda t: binomial_tail(2 * n, q, t), shared_by=2)
        yield FrameLayout(n, copies, self._reed_solomon(n, errors)), 2 * risk
        if self.frames.superposition is None:
            steps, risk = self._least(many, lambda t: binomial_tail(2 * n + t, q, t), shared_by=4)
            (alice, risk_a), (bob, risk_b) = (
                self._with_parity_errors(StepCode(width, n, steps, 0), q) for width in self._widths
            )
            yield FrameLayout(n, copies, (alice, bob)), 2 * risk + risk_a + risk_b

    def _with_parity_errors(self, code: StepCode, q: Fraction) -> tuple[Code, Fraction]:
        def tail(t: int) -> Fraction:
            return binomial_tail(2 * replace(code, parity_errors=t).parity_symbols, q, t)

        errors, risk = self._least(range(LEAST_PARITY_ERRORS, code.symbols), tail, shared_by=4)
        return replace(code, parity_errors=errors), risk

    def _start(self, steady: FrameLayout, hop_error: HopError) -> tuple[FrameLayout, Fraction]:
        """A frame with no parity, whose key most likely pads the parity of a steady frame.

        A symbol yields no more key than it holds, so any key that falls short also fits in it.
        """
        parity, block = int(self._parity_rate(steady) * steady.symbols), self.frames.block
        wanted = parity + 4 * isqrt(parity * min(self._widths))
        n = min(ceil(wanted / self.rate / block) * block, steady.symbols)
        copies, risk = self._least(
            range(1, MAX_START_COPIES), lambda r: binomial_tail(2 * n, hop_error(r), 0), shared_by=2
        )
        return FrameLayout(n, copies, self._reed_solomon(n, 0)), 2 * risk

    def _least(
        self, numbers: range, tail: Callable[[int], Fraction], shared_by: int
    ) -> tuple[int, Fraction]:
        """The least number whose tail is within its share of a frame's ε, and that tail."""
        share = self.failure / self.most_frames / shared_by
        least = numbers.start + bisect_left(numbers, True, key=lambda number: tail(number) <= share)
        return least, tail(least)

    def _reed_solomon(self, symbols: int, errors: int) -> tuple[Code, Code]:
        alice, bob = (PrimeReedSolomon(width, symbols, errors) for width in self._widths)
        return alice, bob

    def _parity_rate(self, layout: FrameLayout) -> Fraction:
        codes = zip(layout.codes, self._widths, strict=True)
        return Fraction(sum(code.parity_symbols * width for code, width in codes), layout.symbols)
