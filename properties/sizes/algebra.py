"""Values as polynomials in a few atoms, in a normal form that applies the laws of log2 and 2^x.

Every atom has a value at every pair of sizes: log2 of a number that is not positive, and 1/0,
count as 0. Only an atom that is always positive has a negative exponent.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from math import floor, prod

from exact.errors import LimitError
from exact.numbers.enclosed import MAX_VALUE_BITS
from exact.numbers.log_number import LogNumber
from exact.numbers.log_number import log2 as exact_log2

MAX_DEGREE = 64
MAX_TERMS = 400
MAX_ROOT = 8


@dataclass(frozen=True, order=True)
class Atom:
    """A size, a leak, log2(e), or the function `kind` of a polynomial."""

    name: str
    kind: str = field(compare=False)
    argument: Poly = field(compare=False, repr=False)
    positive: bool = field(compare=False)


Monomial = tuple[tuple[Atom, int], ...]


@dataclass(frozen=True)
class Poly:
    terms: tuple[tuple[Monomial, Fraction], ...] = ()

    @staticmethod
    def of(value: Value) -> Poly:
        return value if isinstance(value, Poly) else Poly.total([((), Fraction(value))])

    @staticmethod
    def total(terms: Iterable[tuple[Monomial, Fraction]]) -> Poly:
        merged: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            merged[monomial] = merged.get(monomial, 0) + coefficient
            if len(merged) > MAX_TERMS:
                raise LimitError(f"a polynomial may have {MAX_TERMS} terms")
        return Poly(tuple(sorted(term for term in merged.items() if term[1])))

    @cached_property
    def atoms(self) -> list[Atom]:
        return sorted({atom for monomial, _ in self.terms for atom, _ in monomial})

    @property
    def constant(self) -> Fraction | None:
        return None if self.atoms else sum((c for _, c in self.terms), Fraction(0))

    @property
    def plainly_positive(self) -> bool:
        return min((c for _, c in self.terms), default=0) > 0 and all(
            a.positive for a in self.atoms
        )

    def split(self) -> tuple[Poly, Poly]:
        """One term that is always positive, and the rest as a second factor."""
        powers = [dict(monomial) for monomial, _ in self.terms]
        least = ((a, min(p.get(a, 0) for p in powers)) for a in self.atoms if a.positive)
        size = abs(self.terms[0][1]) if self.terms else Fraction(1)
        unit = Poly(((tuple(pair for pair in least if pair[1]), size),))
        return unit, self * unit._reciprocal()

    def sides(self) -> tuple[Poly, Poly]:
        """The terms that are added, and those that are taken away."""
        added = Poly(tuple(term for term in self.terms if term[1] > 0))
        return added, added - self

    def _reciprocal(self) -> Poly:
        ((monomial, coefficient),) = self.terms
        return Poly(((tuple((atom, -power) for atom, power in monomial), 1 / coefficient),))

    def __add__(self, other: Value) -> Poly:
        return Poly.total(self.terms + Poly.of(other).terms)

    def __sub__(self, other: Value) -> Poly:
        return self + Poly.of(other) * -1

    def __mul__(self, other: Value) -> Poly:
        terms = Poly.of(other).terms
        return Poly.total((_times(m, n), c * d) for m, c in self.terms for n, d in terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> Poly:
        unit, rest = Poly.of(other).split()
        inverse = rest if rest.constant is not None else atom("inverse", rest)
        return self * unit._reciprocal() * inverse

    def __pow__(self, exponent: int) -> Poly:
        if exponent < 0:
            return (ONE / self) ** -exponent
        if (value := self.constant) is not None:
            bits = max(abs(value.numerator), value.denominator).bit_length() - 1
            if exponent * bits <= MAX_VALUE_BITS:
                return Poly.of(value**exponent)
        elif exponent <= MAX_DEGREE:
            return prod([self] * exponent, start=ONE)
        raise LimitError("a power is too high")

    def __abs__(self) -> Poly:
        for candidate in (self, self * -1):
            if _plainly_not_negative(candidate):
                return candidate
        unit, rest = self.split()
        return unit * atom("abs", rest * (1 if rest.terms[0][1] > 0 else -1))

    def __le__(self, other: Value) -> Poly:
        """The margin by which this holds, for `where` in the formulas."""
        return Poly.of(other) - self


Value = Poly | Fraction | int
ZERO, ONE = Poly(), Poly.of(1)


def _times(first: Monomial, second: Monomial) -> Monomial:
    powers = dict(first)
    for factor, power in second:
        powers[factor] = powers.get(factor, 0) + power
        if abs(powers[factor]) > 4 * MAX_DEGREE:
            raise LimitError("a power is too high")
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def atom(kind: str, argument: Poly = ZERO, *, positive: bool = False) -> Poly:
    written = [
        ([(factor.name, power) for factor, power in m], hex(c.numerator), hex(c.denominator))
        for m, c in argument.terms
    ]
    digest = sha256(repr(written).encode()).hexdigest()[:32]
    name = f"{kind}_{digest}" if written or kind in ("log", "power") else kind
    return Poly(((((Atom(name, kind, argument, positive), 1),), Fraction(1)),))


MA, MB, LOG_MA, LOG_MB, LOG2_E = (
    atom(name, positive=True) for name in ("M_A", "M_B", "m_A", "m_B", "log2_e")
)


def _plainly_not_negative(value: Poly) -> bool:
    """Whether it is linear in the sizes, and follows from M_A >= 2 and M_B >= 2·M_A."""
    terms = dict(value.terms)
    a, b, c = (terms.pop(part.terms[0][0], Fraction(0)) for part in (MA, MB, ONE))
    return not terms and min(b, a + 2 * b, 2 * a + 4 * b + c) >= 0


def least(first: Poly, second: Poly) -> Poly:
    return (first + second - abs(first - second)) / 2


def number(value: LogNumber) -> Poly:
    logs = (
        (ONE if base == 2 else atom("log", Poly.of(base), positive=True)) * coefficient
        for base, coefficient in value.coefficients().items()
    )
    return sum(logs, ZERO)


def log2(value: Poly) -> Poly:
    """Right wherever the value is positive."""
    unit, rest = value.split()
    ((monomial, coefficient),) = unit.terms
    total = number(exact_log2(coefficient)) + (ZERO if rest == ONE else atom("log", rest))
    for factor, power in monomial:
        known = {"M_A": LOG_MA, "M_B": LOG_MB, "power": factor.argument}.get(factor.kind)
        total += (known or atom("log", alone(((factor, 1),)))) * power
    return total


def exp2(exponent: Poly) -> Poly:
    """Right wherever each logarithm in the exponent is of a positive number."""
    # A column has many terms with a size below the line. One atom serves them all.
    quotients = Poly(tuple(term for term in exponent.terms if any(p < 0 for _, p in term[0])))
    result = atom("power", quotients, positive=True) if quotients.terms else ONE
    for monomial, coefficient in (exponent - quotients).terms:
        whole, part = floor(coefficient), coefficient % 1
        result *= _exp2_of(monomial) ** whole
        if part.denominator > MAX_ROOT:
            result *= atom("power", alone(monomial) * part, positive=True)
        elif part:
            root = atom("power", alone(monomial) / part.denominator, positive=True)
            result *= root**part.numerator
    return result


def _exp2_of(monomial: Monomial) -> Poly:
    value = alone(monomial)
    if len(monomial) == 1 and monomial[0][1] == 1 and monomial[0][0].kind == "log":
        return monomial[0][0].argument
    known = {ONE: Poly.of(2), LOG_MA: MA, LOG_MB: MB}
    return known.get(value) or atom("power", value, positive=True)


def alone(monomial: Monomial) -> Poly:
    return Poly(((monomial, Fraction(1)),))
