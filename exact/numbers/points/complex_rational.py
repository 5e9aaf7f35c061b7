"""Complex numbers whose two parts are rational."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from exact.numbers.factoring import decimal_text

Rational = int | Fraction


@dataclass(frozen=True)
class ComplexRational:
    """A point off the real line. `from_parts` keeps real points as plain numbers."""

    real: Rational
    imag: Rational

    def __add__(self, other: Gaussian) -> Gaussian:
        if not isinstance(other, Gaussian):
            return NotImplemented
        return from_parts(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Gaussian) -> Gaussian:
        if not isinstance(other, Gaussian):
            return NotImplemented
        return from_parts(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> ComplexRational:
        return ComplexRational(-self.real, -self.imag)

    def __sub__(self, other: Gaussian) -> Gaussian:
        return self + -other

    def __rsub__(self, other: Gaussian) -> Gaussian:
        return -self + other

    def __truediv__(self, other: Gaussian) -> Gaussian:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Gaussian) -> Gaussian:
        return self.conjugate() * Fraction(1, self.real**2 + self.imag**2) * other

    def conjugate(self) -> ComplexRational:
        return ComplexRational(self.real, -self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        real = decimal_text(self.real) if self.real else ""
        return f"{real}{'+' if real and self.imag > 0 else ''}{decimal_text(self.imag)}j"


Gaussian = int | Fraction | ComplexRational


def from_parts(real: Rational, imag: Rational = 0) -> Gaussian:
    real = real.numerator if real.denominator == 1 else real
    imag = imag.numerator if imag.denominator == 1 else imag
    return ComplexRational(real, imag) if imag else real
