"""The one number type: rational combinations of base-2 logarithms."""

from __future__ import annotations

import numbers
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, total_ordering
from math import lcm
from typing import Any

from flint import arb

from exact.errors import InputError, LimitError, UndecidedError, quoted
from exact.numbers import balls, notation
from exact.numbers.factorials import Factorial
from exact.numbers.factoring import FACTOR_BITS, coprime_powers
from exact.numbers.products import ROUGH_BITS, Product

Atom = int | Factorial | Product
MAX_SHOWN_LOGS = 1_000
MAX_EFFORT = 40_000
MAX_DIGIT_WORK = 10**8


@total_ordering
class LogNumber:
    """An exact number of bits: q + Σ cᵢ·log2(nᵢ), with rational q and cᵢ, and whole nᵢ > 0.

    Every entropy of a pmf with rational probabilities has this form. Equality is decided by
    algebra: logarithms of pairwise coprime odd integers are linearly independent over the
    rationals. Order and digits come from ball arithmetic. Values are immutable. They add, subtract
    and compare with each other, ints and Fractions, and scale by rationals. They never mix with
    floats. Build one from `log2`.

    Args:
        value: The rational number q, as an int or a Fraction.

    Raises:
        InputError: The value is a float, or a product or quotient of two logarithms is asked for.

    Examples:
        >>> from pncsec import log2
        >>> leak = (3 * log2(3) - 4) / 16
        >>> print(leak, leak.digits(6), f"{leak:.2f}")
        3*log2(3)/16 - 1/4 0.047180 0.05
        >>> log2(6) == 1 + log2(3), 5 * log2(3) < 8
        (True, True)
    """

    def __init__(self, value: int | Fraction = 0) -> None:
        if not isinstance(value, numbers.Rational):
            raise InputError(f"{quoted(value)} is not exact; use an int or a Fraction")
        self._denominator = int(value.denominator)
        # Numerators by atom. The atom 2 holds the rational part; other integers are odd.
        self._terms: dict[Atom, int] = {2: int(value.numerator)} if value else {}

    @classmethod
    def from_logs(cls, terms: Iterable[tuple[Atom, int]], denominator: int = 1) -> LogNumber:
        """Σ coefficient·log2(atom) / denominator.

        Args:
            terms: Pairs (atom, coefficient) of a positive int and any int.
            denominator: A positive int.

        Raises:
            InputError: An atom is not positive.

        Examples:
            >>> from pncsec import LogNumber
            >>> print(LogNumber.from_logs([(6, 3), (5, -1)], 3))
            log2(3) - log2(5)/3 + 1
        """
        merged: dict[Atom, int] = {2: 0}
        for atom, coefficient in terms:
            if isinstance(atom, int):
                if atom < 1:
                    raise InputError(f"log2 needs a positive number, not {quoted(atom)}")
                twos = (atom & -atom).bit_length() - 1
                merged[2] += twos * coefficient
                atom >>= twos
            merged[atom] = merged.get(atom, 0) + coefficient
        merged.pop(1, None)
        return cls._of(merged, denominator)

    @classmethod
    def _of(cls, terms: Mapping[Atom, int], denominator: int) -> LogNumber:
        number = cls()
        number._terms = {atom: numerator for atom, numerator in terms.items() if numerator}
        number._denominator = denominator
        return number

    @cached_property
    def _canonical(self) -> dict[int, int]:
        # Factoring waits until here, so that digits and most comparisons never pay for it.
        merged = LogNumber.from_logs(self._integer_terms())._terms
        plain = Counter({a: c for a, c in merged.items() if isinstance(a, int)})
        sieved: Counter[int] = Counter()
        for atom, coefficient in self._terms.items():
            if isinstance(atom, Factorial):
                sieved.update({p: e * coefficient for p, e in atom.prime_powers().items()})
        if any(base.bit_length() > FACTOR_BITS for base in plain):
            plain.update(sieved)
            return coprime_powers(plain)
        sieved.update(coprime_powers(plain))
        return {base: numerator for base, numerator in sorted(sieved.items()) if numerator}

    def _integer_terms(self) -> Iterator[tuple[int, int]]:
        for atom, coefficient in self._terms.items():
            if isinstance(atom, int):
                yield atom, coefficient
            elif isinstance(atom, Product):
                yield from ((base, power * coefficient) for base, power in atom.powers())

    def _count_logs(self) -> int:
        return sum(len(atom.bases) if isinstance(atom, Product) else 1 for atom in self._terms)

    def _rough_ball(self) -> arb | None:
        """A quick enclosure, if there are long products. It settles most signs and digits."""
        if not any(isinstance(atom, Product) for atom in self._terms):
            return None
        with balls.precision(ROUGH_BITS):
            return self.ball()

    def coefficients(self) -> dict[int, Fraction]:
        """The coefficient of each log2(base), over coprime bases. Base 2 is the rational part.

        Examples:
            >>> from pncsec import log2
            >>> log2(18).coefficients()
            {2: Fraction(1, 1), 3: Fraction(2, 1)}
        """
        return {b: Fraction(c, self._denominator) for b, c in self._canonical.items()}

    def as_fraction(self) -> Fraction | None:
        """The value if it is rational, and None if it is not.

        Examples:
            >>> from pncsec import log2
            >>> print((log2(9) - 2 * log2(6)).as_fraction(), log2(3).as_fraction())
            -2 None
        """
        if self._canonical.keys() <= {2}:
            return Fraction(self._canonical.get(2, 0), self._denominator)
        return None

    def plain_fraction(self) -> Fraction | None:
        """The value if no logarithm is left in it as it stands. This never factors."""
        if self._terms.keys() <= {2}:
            return Fraction(self._terms.get(2, 0), self._denominator)
        return None

    def bit_length(self) -> int:
        """The size of the largest coefficient or denominator, as it is stored."""
        return max(n.bit_length() for n in (self._denominator, *self._terms.values()))

    def ball(self) -> arb:
        """An enclosure at flint's working precision."""
        logs = arb(0)
        for atom, numerator in self._terms.items():
            if atom != 2:
                logs += numerator * (
                    arb(atom).log() if isinstance(atom, int) else atom.natural_log()
                )
        return (logs / arb(2).log() + self._terms.get(2, 0)) / self._denominator

    def sign(self) -> int:
        """-1, 0 or 1, with certainty.

        Raises:
            UndecidedError: The value is very near 0, and too large to expand.

        Examples:
            >>> from pncsec import log2
            >>> (12 * log2(3) - 19).sign()
            1
        """
        if not self._terms:
            return 0
        if (rough := self._rough_ball()) is not None and (rough > 0 or rough < 0):
            return 1 if rough > 0 else -1
        sign = balls.nonzero_sign(self.ball, 2 * balls.START_BITS)
        if sign is None:
            try:
                if not self._canonical:
                    return 0
                sign = balls.nonzero_sign(self.ball, max_bits=None)
            except LimitError:
                sign = balls.nonzero_sign(self.ball, self._affordable_bits())
        if sign is None:
            raise UndecidedError("two numbers are too close to order and too large to expand")
        return sign

    def _affordable_bits(self) -> int:
        return max(4 * balls.START_BITS, 8 * balls.MAX_EXTRA_BITS // (self._count_logs() + 7))

    def digits(self, places: int = 12) -> str:
        """The value correctly rounded to `places` decimals, with ties to even.

        Args:
            places: The number of digits after the point.

        Raises:
            LimitError: That many digits of that many logarithms would take too long.

        Examples:
            >>> from pncsec import log2
            >>> log2(3).digits(20)
            '1.58496250072115618145'
        """
        balls.check_places(places)
        if (rough := self._rough_ball()) is not None:
            with suppress(UndecidedError):
                scaled = balls.nearest_multiple(lambda: rough, places, balls.START_BITS)
                return balls.with_point(scaled, places)
        logs = self._count_logs()
        if logs > 100 and logs * places > MAX_DIGIT_WORK:
            most = MAX_DIGIT_WORK // logs
            raise LimitError(f"a sum of {logs:,} logarithms is given to at most {most} decimals")
        rational = self.plain_fraction()
        if rational is None:
            with suppress(UndecidedError):
                scaled = balls.nearest_multiple(self.ball, places, 2 * balls.START_BITS)
                return balls.with_point(scaled, places)
            with suppress(LimitError):
                rational = self.as_fraction()
        if rational is None:
            return balls.with_point(balls.nearest_multiple(self.ball, places), places)
        return balls.with_point(round(rational * 10**places), places)

    def short_form(self, effort: int = MAX_EFFORT) -> str | None:
        """The exact form, or None if it has over 1,000 logarithms or is slow to find.

        Args:
            effort: The most factoring to do, counted in integers of 32 bits.

        Examples:
            >>> from pncsec import log2
            >>> log2(12).short_form()
            'log2(3) + 2'
        """
        with suppress(LimitError):
            quick = sum(map(_effort, self._terms)) <= effort
            if quick and len(self._canonical) <= MAX_SHOWN_LOGS:
                return str(self)
        return None

    def to_latex(self) -> str:
        """The exact form in LaTeX, without dollar signs."""
        return notation.latex(self.coefficients())

    def to_sympy(self) -> Any:
        """The exact form as a sympy expression.

        Examples:
            >>> from pncsec import log2
            >>> log2(3).to_sympy()
            log(3)/log(2)
        """
        import sympy

        return sympy.Add(
            *(sympy.Rational(c) * sympy.log(b, 2) for b, c in self.coefficients().items())
        )

    def to_mpmath(self) -> Any:
        """An `mpf`, good to mpmath's current precision."""
        import mpmath

        if not self:
            return mpmath.mpf(0)
        mantissa, exponent = self._midpoint(mpmath.mp.prec + 16)
        return mpmath.mpf((mantissa, exponent))

    def _midpoint(self, accuracy: int) -> tuple[int, int]:
        bits = accuracy + balls.START_BITS
        while True:
            with balls.precision(bits):
                value = self.ball()
                if value.rel_accuracy_bits() >= accuracy:
                    mantissa, exponent = value.mid().man_exp()
                    return int(mantissa), int(exponent)
            bits *= 2

    def __float__(self) -> float:
        """For plots. Nothing in `exact` or `proofs` calls it."""
        mantissa, exponent = self._midpoint(80) if self else (0, 0)
        return float(mantissa * Fraction(2) ** exponent)

    def __add__(self, other: LogNumber | int | Fraction) -> LogNumber:
        if not isinstance(other, LogNumber | numbers.Rational):
            return NotImplemented
        right = as_number(other)
        denominator = lcm(self._denominator, right._denominator)
        scale, right_scale = denominator // self._denominator, denominator // right._denominator
        terms = {atom: numerator * scale for atom, numerator in self._terms.items()}
        for atom, numerator in right._terms.items():
            terms[atom] = terms.get(atom, 0) + numerator * right_scale
        return self._of(terms, denominator)

    def __mul__(self, other: LogNumber | int | Fraction) -> LogNumber:
        if not isinstance(other, LogNumber | numbers.Rational):
            return NotImplemented
        right = as_number(other)
        for one, two in ((self, right), (right, self)):
            if (factor := two.plain_fraction()) is not None:
                return one._scaled(factor)
        for one, two in ((self, right), (right, self)):
            if (factor := two.as_fraction()) is not None:
                return one._scaled(factor)
        raise InputError("the product of two logarithms is not a LogNumber; use to_sympy()")

    def _scaled(self, factor: Fraction) -> LogNumber:
        terms = {atom: numerator * factor.numerator for atom, numerator in self._terms.items()}
        return self._of(terms, self._denominator * factor.denominator)

    def __truediv__(self, other: LogNumber | int | Fraction) -> LogNumber:
        if not isinstance(other, LogNumber | numbers.Rational):
            return NotImplemented
        divisor = as_number(other).as_fraction()
        if divisor is None:
            raise InputError("a quotient by a logarithm is not a LogNumber; use to_sympy()")
        return self._scaled(1 / divisor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> LogNumber:
        return self._scaled(Fraction(-1))

    def __sub__(self, other: LogNumber | int | Fraction) -> LogNumber:
        return self + -other

    def __rsub__(self, other: int | Fraction) -> LogNumber:
        return -self + other

    def __abs__(self) -> LogNumber:
        return -self if self.sign() < 0 else self

    def __bool__(self) -> bool:
        return self.sign() != 0

    def __eq__(self, other: object) -> bool:
        if isinstance(other, float):
            raise TypeError("a LogNumber is never compared with a float; use a Fraction")
        if not isinstance(other, LogNumber | numbers.Rational):
            return NotImplemented
        return not self - as_number(other)

    def __lt__(self, other: LogNumber | int | Fraction) -> bool:
        return (self - other).sign() < 0

    def __hash__(self) -> int:
        # Equal numbers have equal rational parts, whichever coprime bases they use.
        twos = self._terms.get(2, 0) + sum(
            c * (atom.exponent_of(2) if isinstance(atom, Factorial) else atom.exponent_of_two())
            for atom, c in self._terms.items()
            if not isinstance(atom, int)
        )
        return hash(Fraction(twos, self._denominator))

    def __str__(self) -> str:
        return notation.plain(self.coefficients())

    def __format__(self, spec: str) -> str:
        """As text or, with a spec such as `.3f`, as correctly rounded digits."""
        fixed = re.fullmatch(r"\.([0-9]+)f", spec)
        return self.digits(int(fixed[1])) if fixed else format(str(self), spec)

    def __repr__(self) -> str:
        form = self.short_form()
        if form is not None and self.as_fraction() is not None:
            return f"<LogNumber {form}>"
        return f"<LogNumber {f'{form} ' if form and len(form) < 200 else ''}~ {self.digits()}>"

    def _repr_latex_(self) -> str:
        form = self.short_form()
        if form is None or len(form) > 400:
            return rf"$\approx {self.digits()}$"
        rounded = "" if self.as_fraction() is not None else rf" \approx {self.digits()}"
        return f"${self.to_latex()}{rounded}$"


def _effort(atom: Atom) -> int:
    """A rough cost of factoring, in units of one small integer."""
    if isinstance(atom, Factorial):
        return atom.n
    if isinstance(atom, Product):
        return len(atom.bases) * _effort(int(atom.bases.max()))
    return 1 if atom.bit_length() <= 32 else 20 + atom.bit_length() // 8


def as_number(value: Any) -> LogNumber:
    return value if isinstance(value, LogNumber) else LogNumber(value)


def log2(value: int | Fraction) -> LogNumber:
    """The exact base-2 logarithm of a positive rational.

    Args:
        value: An int or a Fraction above 0.

    Returns:
        log2(value), which is rational only for a power of 2.

    Raises:
        InputError: The value is a float, or is not positive.

    Examples:
        >>> from pncsec import log2
        >>> print(log2(72))
        2*log2(3) + 3
    """
    if not isinstance(value, numbers.Rational):
        raise InputError(f"{quoted(value)} is not exact; use an int or a Fraction")
    return LogNumber.from_logs([(int(value.numerator), 1), (int(value.denominator), -1)])
