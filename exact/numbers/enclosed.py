"""Products and quotients of LogNumbers, which may leave that type.

Such a value has certified order and digits. Equality is decided only while it stays a
LogNumber, and a question that balls cannot settle raises `UndecidedError`.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, TypeGuard

from flint import arb

from exact.errors import InputError, LimitError, UndecidedError
from exact.numbers import balls
from exact.numbers.log_number import LogNumber, log2

MAX_VALUE_BITS = 1 << 16
_ORDER_BITS = 1 << 13

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


@dataclass(frozen=True)
class Enclosed:
    """A real number known only through balls around it."""

    ball: balls.Ball

    def sign(self) -> int:
        sign = balls.nonzero_sign(self.ball, _ORDER_BITS)
        if sign is None:
            raise UndecidedError(
                "a product or quotient of logarithms may be exactly equal to another value"
            )
        return sign

    def digits(self, places: int = 12) -> str:
        return balls.with_point(balls.nearest_multiple(self.ball, places), places)

    def short_form(self, effort: int = 0) -> None:
        return None


Real = LogNumber | Enclosed


def combine(symbol: str, left: Real, right: Real) -> Real:
    """left + right, left - right, left * right or left / right."""
    if symbol == "/" and right.sign() == 0:
        raise InputError("division by zero")
    if isinstance(left, LogNumber) and isinstance(right, LogNumber):
        if symbol in "+-" or right.plain_fraction() is not None:
            return _bounded(OPERATORS[symbol](left, right))
        if symbol == "*" and left.plain_fraction() is not None:
            return _bounded(left * right)
        # Expanding is quick only for short forms.
        if left.short_form() and right.short_form():
            with suppress(InputError):
                return _bounded(left * right if symbol == "*" else _quotient(left, right))
    return Enclosed(lambda: OPERATORS[symbol](left.ball(), right.ball()))


def power(base: Real, exponent: Real) -> Real:
    whole = exponent.as_fraction() if _is_short(exponent) else None
    if whole is None or whole.denominator != 1:
        return _real_power(base, exponent)
    if whole < 0:
        return combine("/", LogNumber(1), power(base, LogNumber(-whole)))
    rational = base.plain_fraction() if isinstance(base, LogNumber) else None
    if (
        whole * (64 if rational is None else _bits(rational) - 1) > MAX_VALUE_BITS
        or whole > MAX_VALUE_BITS
    ):
        raise LimitError(f"a power may have {MAX_VALUE_BITS:,} bits")
    if whole == 0:
        return LogNumber(1)
    if rational is not None:
        return LogNumber(rational**whole.numerator)
    return base if whole == 1 else Enclosed(lambda: base.ball() ** whole.numerator)


def _is_short(value: Real) -> TypeGuard[LogNumber]:
    return isinstance(value, LogNumber) and (
        value.plain_fraction() is not None or value.short_form() is not None
    )


def _real_power(base: Real, exponent: Real) -> Real:
    """Exact if its logarithm is that of a rational, as in 9^(1/2) and 2^log2(3)."""
    if base.sign() == 0 and exponent.sign() > 0:
        return LogNumber(0)
    if base.sign() <= 0:
        raise InputError("an exponent must be a whole number, unless the base is positive")
    bits = combine("*", exponent, logarithm(base))
    with balls.precision(balls.START_BITS):
        if not abs(bits.ball()) <= MAX_VALUE_BITS:
            raise LimitError(f"a power may have {MAX_VALUE_BITS:,} bits")
    if _is_short(bits):
        powers = bits.coefficients().items()
        if all(c.denominator == 1 and abs(c) <= MAX_VALUE_BITS for _, c in powers):
            return LogNumber(prod(Fraction(factor) ** c.numerator for factor, c in powers))
    return Enclosed(lambda: arb(2) ** bits.ball())


def logarithm(value: Real) -> Real:
    if value.sign() <= 0:
        raise InputError("log2 of a number that is not positive")
    rational = value.plain_fraction() if isinstance(value, LogNumber) else None
    return (
        Enclosed(lambda: value.ball().log() / arb(2).log()) if rational is None else log2(rational)
    )


def _quotient(left: LogNumber, right: LogNumber) -> LogNumber:
    """Exact if the divisor is rational, or the two are proportional."""
    base, coefficient = next(iter(right.coefficients().items()))
    ratio = left.coefficients().get(base, 0) / coefficient
    return LogNumber(ratio) if left == right * ratio else left / right


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: LogNumber) -> LogNumber:
    if value.bit_length() > 2 * MAX_VALUE_BITS:
        raise LimitError(f"a value may have {2 * MAX_VALUE_BITS:,} bits")
    return value
