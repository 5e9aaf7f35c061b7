"""Sums of square roots and roots of unity, in a form that is the same however they were written."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from math import floor, gcd, isqrt, lcm
from typing import Any

from flint import acb, arb, fmpq_mat

from exact.errors import InputError, LimitError
from exact.numbers import balls
from exact.numbers.factoring import decimal_text
from exact.numbers.points import monomials
from exact.numbers.points.complex_rational import (
    ComplexRational,
    Gaussian,
    Rational,
    exact_if_whole,
    from_parts,
    power,
)
from exact.numbers.points.monomials import IMAGINARY, ONE, Monomial

MAX_PRODUCT_TERMS = 1 << 15
MAX_DIVISOR_DEGREE = 128

Terms = tuple[tuple[Monomial, int], ...]


class Algebraic:
    """A point with square roots or roots of unity, such as 3/√10 or exp(2πi/8).

    It is a sum of independent terms over one denominator, so equality is that of the terms.
    `+`, `-`, `*`, `/` and whole powers are exact, and give an int, a Fraction or a ComplexRational
    whenever the result is one. A real value also has `<`, `//`, `%` and `math.floor`, which ball
    arithmetic decides with certainty. `float` and `complex` round it.

    Do not call the class: its values come from `Constellation.psk`, or from text such as
    `"3/sqrt(10)"` wherever a point is taken.

    Args:
        terms: Pairs of a basis element √m·exp(2πi·k/n) and its whole coefficient, sorted.
        denominator: The positive denominator, in lowest terms.

    Raises:
        InputError: A value that is not real is ordered.

    Examples:
        >>> from pncsec import Constellation
        >>> root = Constellation.psk(8).points[-2]
        >>> print(root, root + root.conjugate(), root**2, abs(root))
        (1+1j)*sqrt(2)/2 sqrt(2) 1j 1
    """

    def __init__(self, terms: Terms, denominator: int) -> None:
        self.terms, self.denominator = terms, denominator
        self._hash = hash((terms, denominator))

    def __reduce__(self) -> tuple[type[Algebraic], tuple[Terms, int]]:
        return Algebraic, (self.terms, self.denominator)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Algebraic):
            return NotImplemented
        return self.terms == other.terms and self.denominator == other.denominator

    def __add__(self, other: Scalar) -> Scalar:
        if not isinstance(other := exact_if_whole(other), Scalar):
            return NotImplemented
        terms, denominator = terms_of(other)
        total = {monomial: c * denominator for monomial, c in self.terms}
        for monomial, c in terms:
            total[monomial] = total.get(monomial, 0) + c * self.denominator
        return from_terms(total, self.denominator * denominator)

    def __mul__(self, other: Scalar) -> Scalar:
        if not isinstance(other := exact_if_whole(other), Scalar):
            return NotImplemented
        if isinstance(other, Rational):
            scaled = {monomial: c * other.numerator for monomial, c in self.terms}
            return from_terms(scaled, self.denominator * other.denominator)
        terms, denominator = terms_of(other)
        pairs = ((monomials.product(a, b), c * d) for a, c in self.terms for b, d in terms)
        return _combined(pairs, self.denominator * denominator)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Algebraic:
        return Algebraic(tuple((monomial, -c) for monomial, c in self.terms), self.denominator)

    def __sub__(self, other: Scalar) -> Scalar:
        return self + -other

    def __rsub__(self, other: Scalar) -> Scalar:
        return -self + other

    def __truediv__(self, other: Scalar) -> Scalar:
        divisor: Scalar = exact_if_whole(other)
        return self * (Fraction(1) / divisor)

    def __rtruediv__(self, other: Scalar) -> Scalar:
        return _inverse(self) * other

    def __pow__(self, exponent: int) -> Any:
        return power(self, exponent)

    def conjugate(self) -> Scalar:
        """The mirror image in the real line."""
        return _combined(((monomials.conjugate(m), c) for m, c in self.terms), self.denominator)

    @cached_property
    def real(self) -> RealScalar:
        """The real part (z + z*)/2."""
        if self._is_plainly_real:
            return self
        return _real((self + self.conjugate()) * Fraction(1, 2))

    @cached_property
    def imag(self) -> RealScalar:
        """The imaginary part (z - z*)/2i."""
        return 0 if self._is_plainly_real else _real((self - self.real) * ComplexRational(0, -1))

    @property
    def _is_plainly_real(self) -> bool:
        return all(monomial.order == 1 for monomial, _ in self.terms)

    def ball(self) -> acb:
        """A complex ball that holds the value, at flint's working precision."""
        return sum((monomial.ball() * c for monomial, c in self.terms), acb(0)) / self.denominator

    @cached_property
    def _enclosure(self) -> arb:
        if self.imag != 0:
            raise InputError(f"{self} is not real, so it has no order")
        with balls.precision(balls.START_BITS):
            return self.ball().real

    def _compare(self, other: RealScalar) -> int:
        if isinstance(other, int):
            return 1 if floor(self) >= other else -1
        if isinstance(other, Algebraic):
            # A false comparison of balls may only mean undecided, so ask both ways.
            if self._enclosure < other._enclosure:
                return -1
            if self._enclosure > other._enclosure:
                return 1
        gap = _real(self - (Fraction(other) if isinstance(other, float) else other))
        if not isinstance(gap, Algebraic):
            return (gap > 0) - (gap < 0)
        if gap._enclosure > 0:
            return 1
        # The gap is irrational, so enough digits show its sign.
        return balls.nonzero_sign(lambda: gap.ball().real, None) or 0

    def __lt__(self, other: RealScalar) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: RealScalar) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: RealScalar) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: RealScalar) -> bool:
        return self._compare(other) >= 0

    def __abs__(self) -> Scalar:
        if self.imag != 0 and isinstance(square := self * self.conjugate(), Rational):
            return square_root(square)
        return self if self > 0 else -self

    def __floor__(self) -> int:
        if self._is_plainly_real:
            # In fixed point each square root is off by less than 1, which nearly always decides.
            near = sum(c * isqrt(monomial.radicand << 128) for monomial, c in self.terms)
            error, unit = sum(abs(c) for _, c in self.terms), self.denominator << 64
            if (near - error) // unit == (near + error) // unit:
                return near // unit
        value, bits = self._enclosure, balls.START_BITS
        while True:
            with balls.precision(bits):
                if (whole := value.floor().unique_fmpz()) is not None:
                    return int(whole)
                value, bits = self.ball().real, 2 * bits

    def __floordiv__(self, divisor: RealScalar) -> int:
        if isinstance(divisor, int) and divisor > 0:
            return floor(self) // divisor
        return floor(_real(self / divisor))

    def __rfloordiv__(self, value: RealScalar) -> int:
        return floor(_real(value / self))

    def __mod__(self, modulus: RealScalar) -> RealScalar:
        return _real(self - self // modulus * modulus)

    def __rmod__(self, value: RealScalar) -> RealScalar:
        return _real(value - value // self * self)

    def __float__(self) -> float:
        value, bits = self._enclosure, balls.START_BITS
        while value.rel_accuracy_bits() < 64:
            with balls.precision(bits := 2 * bits):
                value = self.ball().real
        return float(value)

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __repr__(self) -> str:
        return _as_one_root(self) or _sum_text(self)


RealScalar = int | Fraction | Algebraic
Scalar = int | Fraction | ComplexRational | Algebraic


def square_root(value: Rational) -> Scalar:
    """
    >>> square_root(Fraction(9, 10)), square_root(-12), square_root(4)
    (3*sqrt(10)/10, 2j*sqrt(3), 2)
    """
    top, above = monomials.split_square(abs(value.numerator))
    bottom, below = monomials.split_square(value.denominator)
    terms = monomials.expand(above * below, Fraction(value < 0, 4))
    return _combined([(terms, top)], bottom * below)


@lru_cache(1 << 16)
def root_of_unity(turn: Rational) -> Scalar:
    """exp(2πi · turn)."""
    return _combined([(monomials.expand(1, Fraction(turn)), 1)], 1)


def terms_of(value: Scalar) -> tuple[Terms, int]:
    """The whole coefficients of any scalar, and their denominator."""
    if isinstance(value, Algebraic):
        return value.terms, value.denominator
    if not isinstance(value, ComplexRational):
        return ((ONE, value.numerator),) if value else (), value.denominator
    scale = lcm(value.real.denominator, value.imag.denominator)
    parts = ((ONE, value.real), (IMAGINARY, value.imag))
    return tuple((m, x.numerator * scale // x.denominator) for m, x in parts if x), scale


def from_terms(coefficients: Mapping[Monomial, int], denominator: int) -> Scalar:
    shared = gcd(denominator, *coefficients.values())
    terms = sorted([(monomial, c // shared) for monomial, c in coefficients.items() if c])
    if any(monomial != ONE and monomial != IMAGINARY for monomial, _ in terms):
        return Algebraic(tuple(terms), denominator // shared)
    return from_parts(*(Fraction(coefficients.get(m, 0), denominator) for m in (ONE, IMAGINARY)))


def _combined(parts: Iterable[tuple[monomials.Expansion, int]], denominator: int) -> Scalar:
    total: defaultdict[Monomial, Rational] = defaultdict(int)
    work = 0
    for expansion, factor in parts:
        if (work := work + len(expansion)) > MAX_PRODUCT_TERMS:
            raise LimitError(f"a product of roots may have {MAX_PRODUCT_TERMS:,} terms")
        for monomial, coefficient in expansion:
            total[monomial] += coefficient * factor
    scale = lcm(*(c.denominator for c in total.values()))
    return from_terms({m: int(c * scale) for m, c in total.items()}, denominator * scale)


def _real(value: Scalar) -> RealScalar:
    if isinstance(value, ComplexRational):
        raise InputError(f"{value} is not real, so it has no order")
    return value


@lru_cache(1 << 8)
def _inverse(value: Algebraic) -> Scalar:
    """Solve value · x = 1, among the terms that multiplying by the value can reach from 1."""
    mirror = value.conjugate()
    if not isinstance(norm := value * mirror, Algebraic):
        return mirror * (Fraction(1) / norm)
    reached, images = [ONE], []
    for monomial in reached:
        terms, denominator = terms_of(value * from_terms({monomial: 1}, 1))
        images.append((terms, denominator))
        reached += [m for m, _ in terms if m not in reached]
        if len(reached) > MAX_DIVISOR_DEGREE:
            raise LimitError(f"the inverse of a divisor may have {MAX_DIVISOR_DEGREE} terms")
    size = len(reached)
    matrix = fmpq_mat(size, size)
    for column, (terms, denominator) in enumerate(images):
        for monomial, c in terms:
            matrix[reached.index(monomial), column] = c
            matrix[reached.index(monomial), column] /= denominator
    top, bottom = matrix.solve(fmpq_mat(size, 1, [1] + [0] * (size - 1))).numer_denom()
    return from_terms(dict(zip(reached, map(int, top.entries()), strict=True)), int(bottom))


def _as_one_root(value: Algebraic) -> str | None:
    """A scaled root of unity may have many terms, but it reads best as one."""
    order = lcm(24, *(monomial.order for monomial, _ in value.terms))
    if all(monomial.order <= 4 for monomial, _ in value.terms) or len(value.terms) == 1:
        return None
    with balls.precision(balls.START_BITS):
        steps = value.ball().arg() * order / (2 * arb.pi())
        guess = steps.unique_fmpz()
    if guess is None:
        return None
    turn = Fraction(int(guess) % order, order)
    try:
        terms, denominator = terms_of(value * root_of_unity(-turn))
    except LimitError:
        return None
    if len(terms) > 1 or terms[0][0].order > 1:
        return None
    return _term_text(terms[0][1], terms[0][0].radicand, turn, denominator)


def _sum_text(value: Algebraic) -> str:
    groups: defaultdict[tuple[int, Fraction], Gaussian] = defaultdict(int)
    for monomial, c in value.terms:
        if monomial.order == 4:
            groups[monomial.radicand, Fraction(0)] += ComplexRational(0, c)
        else:
            groups[monomial.radicand, monomial.turn] += c
    texts = [_term_text(c, *root, value.denominator) for root, c in groups.items()]
    return "+".join(texts).replace("+-", "-")


def _term_text(top: Gaussian, radicand: int, turn: Fraction, denominator: int) -> str:
    factors = [f"sqrt({decimal_text(radicand)})"] if radicand > 1 else []
    if turn:
        factors.append(f"exp(2*pi*i*{turn})")
    shared = gcd(int(top.real), int(top.imag), denominator) if factors else denominator
    top = top * Fraction(1, shared)
    lead = str(top) if isinstance(top, ComplexRational) else decimal_text(top)
    lead = f"({lead})" if factors and top.real and top.imag else lead
    text = "*".join([lead, *factors])
    text = text.replace("1*", "", 1) if top in (1, -1) else text
    return text if shared == denominator else f"{text}/{decimal_text(denominator // shared)}"
