"""Rounded decimals: how far they may be from what was meant, and points in a few digits."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import frexp, inf

from exact.numbers.points.vector import Point, components

_DECIMAL = re.compile(r"(?:[0-9]*\.[0-9]+|[0-9]+\.?(?=e-))(?:e[+-]?[0-9]+)?")
_DELIBERATE = re.compile(r"[0-9]{1,2}(0+1|00+[0-9]|99+[0-9]?)")
_SHORT_DIGITS = 2
_DOUBLE_DIGITS, _DOUBLE_ERROR = 15, 1e-14
_SINGLE_DIGITS, _SINGLE_ERROR = range(7, 10), 5e-7
_STANDS_FOR_ZERO = 1e-12
_MAGNITUDE = re.compile(r"[0-9]*\.?[0-9]+\.?(?:e[+-]?[0-9]+)?")


def rounding_error(texts: Iterable[str]) -> float:
    """How far these numbers may be from those that were meant, or 0 if they look exact.

    >>> [rounding_error([text, "1"]) for text in ("0.25", "0.125", "1.0001", "0.3162", "6e-17")]
    [0.0, 0.0, 0.0, 0.0001, 1e-14]
    """
    joined = " ".join(texts).lower()
    typed = [Decimal(text) for text in set(_DECIMAL.findall(joined))]
    if not typed:
        return 0.0
    largest = min(max(map(float, _MAGNITUDE.findall(joined))), 1e300)
    dust = [float(x) for x in typed if 0 < x < _STANDS_FOR_ZERO * largest]
    suspects = [x for x in typed if x >= _STANDS_FOR_ZERO * largest and _looks_rounded(x)]
    errors = [max(_DOUBLE_ERROR * largest, *dust)] if dust else []
    if suspects:
        digits = max(len(_digits(x)) for x in suspects)
        places = max(len(_digits(x)) - x.adjusted() - 1 for x in suspects)
        top = max(x for x in typed if len(_digits(x)) == digits).adjusted()
        single = digits in _SINGLE_DIGITS or (digits > 9 and all(map(_is_single, suspects)))
        errors += [10.0**-places, 10.0 ** min(top - digits + 1, 300)]
        errors += [(_SINGLE_ERROR if single else _DOUBLE_ERROR) * largest]
    return max(errors, default=0.0)


def _digits(number: Decimal) -> str:
    return "".join(map(str, number.as_tuple().digits)).strip("0")


def _looks_rounded(number: Decimal) -> bool:
    """Not 0.25 or 1.0001, nor a multiple of 1/64 such as 0.375."""
    digits = _digits(number)
    places = len(digits) - number.adjusted() - 1
    if min(len(digits), places) <= _SHORT_DIGITS or 64 % Fraction(number).denominator == 0:
        return False
    return len(digits) >= _DOUBLE_DIGITS or not _DELIBERATE.fullmatch(digits)


def _is_single(number: Decimal) -> bool:
    """A float32 that was widened before it was printed has many digits, and few that count."""
    # A workbook or R then drops the last digit or two of the double.
    mantissa = frexp(float(number))[0] * (1 << 24)
    return 0 < mantissa < inf and abs(mantissa - round(mantissa)) <= _DOUBLE_ERROR * mantissa


def rough_point(point: Point) -> str:
    """A point in a few digits.

    >>> rough_point(Fraction(1, 3)), rough_point(-12345)
    ('0.3333', '-12345')
    """
    texts = []
    for value in map(complex, components(point)):
        real, imag = (x if abs(x) > 1e-9 * abs(value) else 0 for x in (value.real, value.imag))
        digits = 4 if abs(value) < 1e3 else 7
        texts.append(f"{complex(real, imag) if imag else real:.{digits}g}")
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"
