"""The `stream` leak I(Y; S) of the paper's encoders, in closed form.

Let x be the first m_A bits of the secret queue, and h(y, x) = M_A·M_B·P(y | x), a whole number.
Its mean over x is the fibre's size n(y), so

    M_A²·M_B·I(Y; S) = Σ_y Σ_x h·log2(h) - M_A·Σ_y n·log2(n).

The height h takes a few values for each level. `formulas.cells_bob` and its like count the
cells (y, x) of each height, less M_A cells of height M_A for each full fibre. The smaller fibres
give a hyperfactorial. The claim `leak-formula` proves that the result is the leak.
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
from exact.paper.piecewise_posterior import Piece, growing, sliding
from exact.paper.schemes import ENCODERS
from exact.paper.sizes import log_size, paper_sizes
from exact.secrecy.queues import bit_text
from exact.secrecy.results import Audit, Witness

_WRITTEN_OUT = 64


def paper_leak(encoder: str, ma: int, mb: int) -> LogNumber:
    """I(Y; S) in bits, for one symbol of one of the paper's encoders, under the `stream` reading.

    Y is the sum that Ray sees, and S is the user's queue of fair secret bits. The partner's
    symbol is uniform and independent. The value is

        (Σ c·h·log2(h) - 2·M_A·Σ_(n < M_A) n·log2(n)) / (M_A²·M_B),

    with a few pairs of integers (h, c) for each of the log2(M_A) levels, so no pair of points is
    listed. `pncsec verify leak-formula --coq` proves that it is the leak at every size.

    Args:
        encoder: `"alice"` or `"bob"` for that user's tree encoder, or `"coop"` for Alice's
            cooperative encoder (arXiv:1507.01098, Section IV).
        ma: M_A, the number of Alice's PAM points: a power of two, 2 or more.
        mb: M_B, the number of Bob's: a power of two from 2·M_A to 2^4096.

    Returns:
        The exact leak. It has digits at every size, and a written form up to M_A = 2^22.

    Raises:
        InputError: If there is no such encoder, or the sizes are not the paper's.
        LimitError: If a size is above 2^4096.

    Examples:
        >>> from pncsec import paper_leak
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
    return LogNumber.from_logs([*height_powers(encoder, ma, alike).items(), *fibres], ma * ma * mb)


@dataclass(frozen=True)
class _Quotient(Factorial):
    """The product of `height_powers`, over the hyperfactorial of n = M_A - 1 to the power 2·M_A.

    As one symbol, it takes no room in a table, and all the rows of one M_A share its digits.
    """

    encoder: str = ""
    mb: int = 0

    def _natural_log(self) -> arb:
        powers = height_powers(self.encoder, self.n + 1, self.mb)
        logs = sum((arb(base).log() * exponent for base, exponent in powers.items()), arb(0))
        return logs - 2 * (self.n + 1) * Factorial(self.n, hyper=True).natural_log()

    def prime_powers(self) -> dict[int, int]:
        fibres = Factorial(self.n, hyper=True).prime_powers()
        primes = Counter(coprime_powers(height_powers(self.encoder, self.n + 1, self.mb)))
        primes.subtract({prime: 2 * (self.n + 1) * power for prime, power in fibres.items()})
        return primes

    def exponent_of(self, prime: int) -> int:
        total = -2 * (self.n + 1) * super().exponent_of(prime)
        for base, exponent in height_powers(self.encoder, self.n + 1, self.mb).items():
            total += exponent * _multiplicity(prime, base)
        return total


def _multiplicity(prime: int, value: int) -> int:
    if prime == 2:
        return log_size(value & -value)
    return 0 if value % prime else 1 + _multiplicity(prime, value // prime)


@lru_cache(maxsize=6)
def height_powers(encoder: str, ma: int, mb: int) -> dict[int, int]:
    """Each height h, with the coefficient of log2(h) that the cells of all levels give."""
    cells = getattr(formulas, f"cells_{encoder}")
    counts: Counter[int] = Counter()
    for k in range(log_size(ma)):
        for height, count in cells(PYTHON, ma, mb, k):
            if count:
                counts[height] += count
    return {height: height * count for height, count in counts.items()}


def paper_audit(encoder: str, ma: int, mb: int) -> Audit:
    """What `audit` finds for one symbol under `stream`, without listing the pairs."""
    ma, mb = paper_sizes(ma, mb)
    leak, log_ma = paper_leak(encoder, ma, mb), log_size(ma)
    rate, depth = {
        "alice": (formulas.rate_alice(PYTHON, ma), max(log_ma - 2, 0)),
        "bob": (formulas.rate_bob(PYTHON, ma, mb), log_ma - 1 if mb == 2 * ma else log_ma),
        "coop": (formulas.rate_coop(PYTHON, ma, mb), log_ma),
    }[encoder]
    gain = excess = 0
    best, best_fibre, best_sum = Piece(1, 0, 0, 0), 1, 0
    for sums in chain(growing(encoder, ma), sliding(encoder, ma, mb)):
        for low, high in sums.between_crossings():
            # A piece may have no width next to a crossing, so the two end sums are taken apart.
            for start, stop in pairwise(sorted({low, low + 1, high - 1, high})):
                pieces, count = list(sums.pieces(start, stop, ma)), stop - start
                early, late = (min(sums.first + r, ma) for r in (start + 1, stop))
                peak = max(pieces, key=lambda piece: piece.height)
                gain += sums.copies * count * (2 * peak.height - early - late) // 2
                above = (piece for piece in pieces if piece.height > late)
                excess += sums.copies * sum(_excess(piece, early, late, count) for piece in above)
                if peak.height * best_fibre > best.height * early:
                    best, best_fibre, best_sum = peak, early, sums.first + start

    guess, witness = Fraction(1, 1 << depth), None
    if excess:
        y, secret = point_at(ma + mb - 1, best_sum), bit_text((best.start << depth) // ma, depth)
        witness = Witness((y,), secret, guess, guess * Fraction(best.height, best_fibre))
    user = "bob" if encoder == "bob" else "alice"
    figures = leak, guess, guess * (1 + Fraction(gain, ma * mb)), Fraction(excess, ma * ma * mb)
    return Audit(user, "stream", 1, rate.as_fraction(), *figures, witness)


def _excess(piece: Piece, early: int, late: int, count: int) -> int:
    """The sum of (height - fibre)·width, as the fibre goes from `early` to `late` pairs by ones."""
    means = 3 * (2 * piece.height - early - late) * (piece.first_width + piece.last_width)
    drift = (piece.last_width - piece.first_width) * (count + 1) if late > early else 0
    return count * (means - drift) // 12
