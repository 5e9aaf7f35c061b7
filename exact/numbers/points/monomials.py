"""One basis, over the rationals, for all sums of square roots and roots of unity.

Write e(t) for exp(2πit). These numbers form the product, over the primes p, of the fields of
p-power roots of unity, so a basis for each prime gives a basis for all. The usual one is the
e(t) with t < (p - 1)/p. By Gauss's sum, √p can stand in for one of its members. A square root
is then a single term, however large its radicand, and is expanded only beside a root of unity
whose order shares a prime with it.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import gcd, isqrt, prod
from typing import NamedTuple

from flint import acb, arb, fmpq, fmpz

from exact.errors import LimitError, quoted

MAX_ORDER = 1 << 20
MAX_ODD_PRIMES_PRODUCT = 1 << 10
MAX_RADICAND_BITS = 100


class Monomial(NamedTuple):
    """√radicand · e(step / order), with a squarefree radicand and the angle in lowest terms."""

    radicand: int
    order: int
    step: int

    @property
    def turn(self) -> Fraction:
        return Fraction(self.step, self.order)

    def ball(self) -> acb:
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * self.step, self.order))
        return acb(cosine, sine) * arb(self.radicand).sqrt()


ONE, IMAGINARY = Monomial(1, 1, 0), Monomial(1, 4, 1)
Expansion = tuple[tuple[Monomial, int | Fraction], ...]
_Rewrite = list[tuple[int | Fraction, int, Fraction]]
"""A sum of terms, each as its coefficient, its radicand and what it adds to the angle."""


@lru_cache(1 << 12)
def split_square(n: int) -> tuple[int, int]:
    """The s and the squarefree m with n = s² · m.

    >>> split_square(360)
    (6, 10)
    """
    if isqrt(n) ** 2 == n:
        return isqrt(n), 1
    if n.bit_length() > MAX_RADICAND_BITS:
        raise LimitError(
            f"a number under a square root may have {MAX_RADICAND_BITS} bits above and below "
            f"the line, and this one has {n.bit_length():,}"
        )
    square = prod(int(prime) ** (power // 2) for prime, power in fmpz(n).factor())
    return square, n // square**2


@lru_cache(1 << 16)
def product(left: Monomial, right: Monomial) -> Expansion:
    shared = gcd(left.radicand, right.radicand)
    terms = expand(left.radicand * right.radicand // shared**2, left.turn + right.turn)
    return tuple((monomial, shared * coefficient) for monomial, coefficient in terms)


@lru_cache(1 << 16)
def conjugate(monomial: Monomial) -> Expansion:
    return expand(monomial.radicand, -monomial.turn)


def expand(radicand: int, turn: Fraction) -> Expansion:
    """√radicand · e(turn) in the basis."""
    terms: dict[tuple[int, Fraction], int | Fraction] = {(radicand, turn % 1): 1}
    # Gauss's sum may bring in a factor i, so the prime 2 goes last.
    for prime in (*_odd_primes(turn.denominator), 2):
        terms = _reduced(terms.items(), prime)
    return tuple((Monomial(m, t.denominator, t.numerator), c) for (m, t), c in terms.items())


@lru_cache(1 << 10)
def _odd_primes(order: int) -> tuple[int, ...]:
    if order <= MAX_ORDER:
        primes = tuple(int(prime) for prime, _ in fmpz(order).factor() if prime != 2)
        if prod(primes) <= MAX_ODD_PRIMES_PRODUCT:
            return primes
    raise LimitError(
        f"a root of unity may have an order of up to {MAX_ORDER:,}, whose odd primes multiply to "
        f"at most {MAX_ODD_PRIMES_PRODUCT:,}; this one's order is {quoted(order)}"
    )


def _reduced(
    terms: Iterable[tuple[tuple[int, Fraction], int | Fraction]], prime: int
) -> dict[tuple[int, Fraction], int | Fraction]:
    done: defaultdict[tuple[int, Fraction], int | Fraction] = defaultdict(int)
    pending = list(terms)
    while pending:
        (radicand, turn), coefficient = pending.pop()
        part = _part(turn, prime)
        rewrite = _at_two(radicand, part) if prime == 2 else _at_odd(radicand, part, prime)
        if rewrite is None:
            done[radicand, turn] += coefficient
        else:
            pending += [((m, (turn + shift) % 1), coefficient * c) for c, m, shift in rewrite]
    return {term: coefficient for term, coefficient in done.items() if coefficient}


def _part(turn: Fraction, prime: int) -> Fraction:
    """The partial fraction of the angle whose denominator is a power of the prime."""
    power = gcd(turn.denominator, prime ** turn.denominator.bit_length())
    return Fraction(turn.numerator * pow(turn.denominator // power, -1, power) % power, power)


def _at_two(radicand: int, part: Fraction) -> _Rewrite | None:
    """Here 1, i, √2 and i√2 stand in for the eighth roots, as √2 = e(1/8) + e(-1/8)."""
    eighths = (Fraction(1, 8), Fraction(-1, 8))
    if 2 * part >= 1:
        return [(-1, radicand, Fraction(1, 2))]
    if radicand % 2 == 0 and part.denominator >= 8:
        return [(1, radicand // 2, shift) for shift in eighths]
    if part.denominator == 8:
        return [(Fraction(1, 2), radicand * 2, shift) for shift in eighths]
    return None


def _at_odd(radicand: int, part: Fraction, p: int) -> _Rewrite | None:
    """Gauss's sum of (a|p)·e(a/p) is √p if p = 1 mod 4, and i√p if not."""
    if not part:
        return None
    symbols, replaced = _legendre_symbols(p)
    quarter = Fraction(p % 4 == 3, 4)
    if radicand % p == 0:
        return [(symbols[a], radicand // p, Fraction(a, p) - quarter) for a in range(1, p)]
    if part * p >= p - 1:
        return [(-1, radicand, Fraction(a, p)) for a in range(1, p)]
    if part * p != replaced:
        return None
    # Adding the p roots, whose sum is 0, leaves 1 and twice each root with this one's symbol.
    sign = symbols[replaced]
    others = (a for a in range(1, p) if symbols[a] == sign and a != replaced)
    return [
        (Fraction(sign, 2), radicand * p, quarter - part),
        (Fraction(-1, 2), radicand, -part),
        *((-1, radicand, Fraction(a, p) - part) for a in others),
    ]


@lru_cache(1 << 8)
def _legendre_symbols(p: int) -> tuple[list[int], int]:
    """Each (a|p), and the a whose root gives way to √p: its symbol must differ from (-1|p)."""
    symbols = [int(fmpz(a).jacobi(p)) for a in range(p)]
    return symbols, max(a for a in range(p) if symbols[a] == -symbols[-1])
