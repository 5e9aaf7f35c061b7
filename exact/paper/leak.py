"""The `stream` leak of the paper's encoders, in closed form.

Over a stretch of sums, each height of Ray's posterior has a width that is an arithmetic series.
So a leak is a few logarithms for each level, less one hyperfactorial for the fibres' sizes.

`audit` is the plain definition, and property tests hold this to it.
"""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain, pairwise

from flint import arb

from exact.errors import check_choice
from exact.numbers.factorials import Factorial
from exact.numbers.factoring import coprime_powers
from exact.numbers.log_number import LogNumber
from exact.paper import formulas
from exact.paper.encoders import point_at
from exact.paper.operations import PYTHON
from exact.paper.piecewise_posterior import Step, growing, sliding
from exact.paper.schemes import ENCODERS
from exact.paper.sizes import log_size, paper_sizes
from exact.secrecy.queues import bit_text
from exact.secrecy.results import Audit, Witness

_WRITTEN_OUT = 64


def paper_leak(encoder: str, ma: int, mb: int) -> LogNumber:
    """The exact one-symbol `stream` leak of `alice`'s or `bob`'s tree encoder, or of `coop`.

    >>> print(paper_leak("bob", 4, 16))
    15*log2(3)/128 + 7*log2(7)/128 - 9/32
    >>> paper_leak("bob", 2**100, 2**102).digits(9)
    '0.060224873'
    """
    ma, mb = paper_sizes(ma, mb)
    check_choice("encoder", encoder, ENCODERS)
    alike = min(mb, (2 if encoder == "alice" else 4) * ma)
    if ma > _WRITTEN_OUT:
        return LogNumber.from_logs([(_Quotient(ma - 1, True, encoder, alike), 1)], ma * ma * mb)
    fibres = ((size, -2 * ma * size) for size in range(1, ma))
    return LogNumber.from_logs([*_powers(encoder, ma, alike).items(), *fibres], ma * ma * mb)


@dataclass(frozen=True)
class _Quotient(Factorial):
    """The product of `_powers`, over the hyperfactorial of n = M_A - 1 to the power 2·M_A.

    As one symbol, it takes no room in a table, and all the rows of one M_A share its digits.
    """

    encoder: str = ""
    mb: int = 0

    def _natural_log(self) -> arb:
        powers = _powers(self.encoder, self.n + 1, self.mb)
        logs = sum((arb(base).log() * exponent for base, exponent in powers.items()), arb(0))
        return logs - 2 * (self.n + 1) * Factorial(self.n, hyper=True).natural_log()

    def prime_powers(self) -> dict[int, int]:
        fibres = Factorial(self.n, hyper=True).prime_powers()
        primes = Counter(coprime_powers(_powers(self.encoder, self.n + 1, self.mb)))
        primes.subtract({prime: 2 * (self.n + 1) * power for prime, power in fibres.items()})
        return primes

    def exponent_of(self, prime: int) -> int:
        total = -2 * (self.n + 1) * super().exponent_of(prime)
        for base, exponent in _powers(self.encoder, self.n + 1, self.mb).items():
            total += exponent * _multiplicity(prime, base)
        return total


def _multiplicity(prime: int, value: int) -> int:
    if prime == 2:
        return log_size(value & -value)
    return 0 if value % prime else 1 + _multiplicity(prime, value // prime)


@lru_cache(maxsize=6)
def _powers(encoder: str, ma: int, mb: int) -> dict[int, int]:
    """Each height h, with h times its total width. A full fibre's size counts against it."""
    doubled: Counter[int] = Counter()
    for stretch in chain(growing(encoder, ma), sliding(encoder, ma, mb)):
        if stretch.first >= ma - 1:
            doubled[ma] -= 2 * stretch.copies * stretch.length * ma
        for start, stop in stretch.pieces():
            sums = stretch.copies * (stop - start)
            for step in stretch.steps(start, stop, ma):
                doubled[step.height] += sums * (step.first_width + step.last_width)
    return {height: height * width // 2 for height, width in doubled.items() if height}


def paper_audit(encoder: str, ma: int, mb: int) -> Audit:
    """What `audit` finds for one symbol under `stream`, without listing the pairs."""
    ma, mb = paper_sizes(ma, mb)
    leak, log_ma = paper_leak(encoder, ma, mb), log_size(ma)
    rate, depth = {
        "alice": (formulas.rate_alice(PYTHON, ma), max(log_ma - 2, 0)),
        "bob": (formulas.rate_bob(PYTHON, ma, mb), log_ma - (mb == 2 * ma)),
        "coop": (formulas.rate_coop(PYTHON, ma, mb), log_ma),
    }[encoder]
    gain = excess = 0
    best, best_fibre, best_sum = Step(1, 0, 0, 0), 1, 0
    for stretch in chain(growing(encoder, ma), sliding(encoder, ma, mb)):
        for low, high in stretch.pieces():
            # A step may have no width at either end of a piece, so the ends are taken apart.
            for start, stop in pairwise(sorted({low, low + 1, high - 1, high})):
                steps, sums = list(stretch.steps(start, stop, ma)), stop - start
                early, late = (min(stretch.first + r, ma) for r in (start + 1, stop))
                peak = max(steps, key=lambda step: step.height)
                gain += stretch.copies * sums * (2 * peak.height - early - late) // 2
                above = (step for step in steps if step.height > late)
                excess += stretch.copies * sum(_excess(step, early, late, sums) for step in above)
                if peak.height * best_fibre > best.height * early:
                    best, best_fibre, best_sum = peak, early, stretch.first + start

    guess, witness = Fraction(1, 1 << depth), None
    if excess:
        y, secret = point_at(ma + mb - 1, best_sum), bit_text((best.start << depth) // ma, depth)
        witness = Witness((y,), secret, guess, guess * Fraction(best.height, best_fibre))
    user = "bob" if encoder == "bob" else "alice"
    figures = leak, guess, guess * (1 + Fraction(gain, ma * mb)), Fraction(excess, ma * ma * mb)
    return Audit(user, "stream", 1, rate.as_fraction(), *figures, witness)


def _excess(step: Step, early: int, late: int, sums: int) -> int:
    """The sum of (height - fibre)·width, as the fibre goes from `early` to `late` pairs by ones."""
    means = 3 * (2 * step.height - early - late) * (step.first_width + step.last_width)
    drift = (step.last_width - step.first_width) * (sums + 1) if late > early else 0
    return sums * (means - drift) // 12
