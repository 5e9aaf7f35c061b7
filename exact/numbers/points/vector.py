"""Exact signal points: real or complex scalars, and vectors of them."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exact.errors import InputError, quoted
from exact.numbers.factoring import decimal_text
from exact.numbers.points.algebraic import Algebraic, RealScalar, Scalar
from exact.numbers.points.complex_rational import ComplexRational, Rational, from_parts

__all__ = [
    "Algebraic",
    "ComplexRational",
    "Point",
    "Rational",
    "RealScalar",
    "Scalar",
    "Vector",
    "common_length",
    "components",
    "divided",
    "energy",
    "from_parts",
    "length_of",
    "point_order",
    "point_text",
    "real_parts",
    "wrapped",
]


class Vector(tuple[Scalar, ...]):
    """A point of several channel uses. It equals the plain tuple, but adds by component.

    It is made as a tuple is, from exact scalars. `+` and `-` take a tuple of the same length, `*`
    and `/` take a scalar, and `% m` reduces both parts of each component into [0, m).

    Raises:
        InputError: The lengths in a sum differ, or two vectors are multiplied.

    Examples:
        >>> from pncsec import Vector
        >>> print(2 * Vector((1, 2)) + (0, 1), Vector((5, -1)) % 4)
        (2, 5) (1, 3)
    """

    __slots__ = ()

    def __add__(self, other: Any) -> Vector:
        if not isinstance(other, tuple) and other == 0:
            return self
        if not isinstance(other, Scalar | tuple):
            return NotImplemented
        if not isinstance(other, tuple) or len(other) != len(self):
            raise _mismatch(self, Vector(other) if isinstance(other, tuple) else other)
        return Vector(_plain(a + b) for a, b in zip(self, other, strict=True))

    def __mul__(self, gain: Any) -> Vector:
        if isinstance(gain, tuple):
            raise InputError("a vector can be multiplied by a scalar, but not by a vector")
        if not isinstance(gain, Scalar):
            return NotImplemented
        return Vector(_plain(gain * component) for component in self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Vector:
        return self * -1

    def __sub__(self, other: Any) -> Vector:
        return self.__rsub__(other) * -1

    def __rsub__(self, other: Any) -> Vector:
        return (-self).__add__(other)

    def __truediv__(self, divisor: Scalar) -> Vector:
        return self * divided(1, divisor)

    def __mod__(self, modulus: RealScalar) -> Vector:
        return Vector(_wrapped(component, modulus) for component in self)

    def __str__(self) -> str:
        return f"({', '.join(map(point_text, self))}{',' if len(self) == 1 else ''})"


Point = Scalar | Vector


def _plain(value: Scalar) -> Scalar:
    return from_parts(value) if isinstance(value, Fraction) else value


def _mismatch(one: Point, other: Point) -> InputError:
    return InputError(
        f"the points {quoted(point_text(one))} and {quoted(point_text(other))} cannot be added; "
        "use scalars throughout, or vectors of one length"
    )


def components(point: Point) -> tuple[Scalar, ...]:
    return point if isinstance(point, Vector) else (point,)


def length_of(point: Point) -> int | None:
    """A vector's length, or None for a scalar."""
    return len(point) if isinstance(point, Vector) else None


def common_length(points: Iterable[Point]) -> int | None:
    """The length that all the points must share if they are to be added."""
    examples = {length_of(point): point for point in points}
    if len(examples) > 1:
        raise _mismatch(*list(examples.values())[:2])
    return next(iter(examples), None)


def real_parts(point: Point) -> tuple[RealScalar, ...]:
    """The real and the imaginary part of each component."""
    if isinstance(point, Vector):
        return tuple(part for component in point for part in (component.real, component.imag))
    return point.real, point.imag


point_order = real_parts
"""A sort key: lexicographic order."""


def point_text(point: Point) -> str:
    return decimal_text(point) if isinstance(point, Rational) else str(point)


def energy(point: Point) -> RealScalar:
    """The squared distance from 0."""
    total: Scalar = 0
    for component in components(point):
        total += component * component.conjugate()
    return total.real


def divided(top: Scalar, bottom: Scalar) -> Scalar:
    """The exact quotient, of two ints too."""
    if bottom == 0:
        raise InputError("division by zero")
    return _plain(top * (Fraction(1) / bottom))


def wrapped(point: Point, modulus: RealScalar) -> Point:
    """The point with both parts of each component reduced into [0, modulus)."""
    return point % modulus if isinstance(point, Vector) else _wrapped(point, modulus)


def _wrapped(value: Scalar, modulus: RealScalar) -> Scalar:
    real, imag = value.real % modulus, value.imag % modulus
    if isinstance(real, Algebraic) and imag == 0:
        return real
    if isinstance(real, Algebraic) or isinstance(imag, Algebraic):
        return real + imag * ComplexRational(0, 1)
    return from_parts(real, imag)
