"""Exact signal points: integers, fractions, and complex numbers of those."""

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

    def __add__(self, other: Point) -> Point:
        return from_parts(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Point) -> Point:
        return from_parts(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __str__(self) -> str:
        real = decimal_text(self.real) if self.real else ""
        return f"{real}{'+' if real and self.imag > 0 else ''}{decimal_text(self.imag)}j"


Point = int | Fraction | ComplexRational


def from_parts(real: Rational, imag: Rational = 0) -> Point:
    real = real.numerator if real.denominator == 1 else real
    imag = imag.numerator if imag.denominator == 1 else imag
    return ComplexRational(real, imag) if imag else real


def point_order(point: Point) -> tuple[Rational, Rational]:
    """A sort key: lexicographic order."""
    return point.real, point.imag


def point_text(point: Point) -> str:
    return str(point) if isinstance(point, ComplexRational) else decimal_text(point)


def wrapped(point: Point, modulus: Rational) -> Point:
    """The point with both of its parts reduced into [0, modulus)."""
    return from_parts(point.real % modulus, point.imag % modulus)
