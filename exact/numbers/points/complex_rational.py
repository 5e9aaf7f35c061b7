"""Complex numbers whose two parts are rational."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exact.numbers.factoring import decimal_text

Rational = int | Fraction

MAX_WHOLE_FLOAT = 1 << 53
_WORD = 1 << sys.hash_info.width
_HALF_WORD = _WORD // 2


@dataclass(frozen=True, eq=False)
class ComplexRational:
    """The exact complex number `real + imag·i`, such as a point of QAM.

    It equals, and hashes as, the `complex` of the same value. `+`, `-`, `*`, `/`, whole powers and
    `abs` are exact, and a real result is an int or a Fraction. In arithmetic a `complex` counts
    only if both of its parts are whole, as in `1j`.

    Attributes:
        real: The real part, an int or a Fraction.
        imag: The imaginary part, an int or a Fraction.

    Examples:
        >>> from pncsec import ComplexRational
        >>> z = ComplexRational(1, 1)
        >>> print(z == 1 + 1j, z * 1j, z**4, 1 / z, abs(z))
        True -1+1j -4 1/2-1/2j sqrt(2)
    """

    real: Rational
    imag: Rational

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (ComplexRational, complex)):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        # Python's own rule for `complex`, in a signed machine word.
        total = hash(self.real) + sys.hash_info.imag * hash(self.imag)
        return total if abs(total) < _HALF_WORD else (total + _HALF_WORD) % _WORD - _HALF_WORD

    def __add__(self, other: Gaussian) -> Gaussian:
        if not isinstance(other := exact_if_whole(other), Gaussian):
            return NotImplemented
        return from_parts(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Gaussian) -> Gaussian:
        if not isinstance(other := exact_if_whole(other), Gaussian):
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
        divisor: Gaussian = exact_if_whole(other)
        return self * (Fraction(1) / divisor)

    def __rtruediv__(self, other: Gaussian) -> Gaussian:
        return self.conjugate() * Fraction(1, self.real**2 + self.imag**2) * other

    def __pow__(self, exponent: int) -> Any:
        return power(self, exponent)

    def __abs__(self) -> Any:
        # Square roots are built on this class.
        from exact.numbers.points.algebraic import square_root

        return square_root(self.real**2 + self.imag**2)

    def conjugate(self) -> ComplexRational:
        """The mirror image `real - imag·i`."""
        return ComplexRational(self.real, -self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        real = decimal_text(self.real) if self.real else ""
        return f"{real}{'+' if real and self.imag > 0 else ''}{decimal_text(self.imag)}j"


Gaussian = int | Fraction | ComplexRational


def from_parts(real: Rational, imag: Rational = 0) -> Gaussian:
    """The number in its plainest type: an int, a Fraction, or else a ComplexRational."""
    real = real.numerator if real.denominator == 1 else real
    imag = imag.numerator if imag.denominator == 1 else imag
    return ComplexRational(real, imag) if imag else real


def exact_if_whole(value: Any) -> Any:
    """A `complex` with whole parts as an exact number, and anything else as it is."""
    if isinstance(value, complex) and all(
        part.is_integer() and abs(part) <= MAX_WHOLE_FLOAT for part in (value.real, value.imag)
    ):
        return from_parts(int(value.real), int(value.imag))
    return value


def power(base: Any, exponent: object) -> Any:
    """A whole power, by repeated squaring."""
    if not isinstance(exponent, int):
        return NotImplemented
    result, base = 1, base if exponent >= 0 else 1 / base
    for digit in f"{abs(exponent):b}":
        result = result * result * base if digit == "1" else result * result
    return result
