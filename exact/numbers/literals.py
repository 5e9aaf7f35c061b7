"""Exact values from what users write or pass: text, integers, fractions, decimals."""

import numbers
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from exact.errors import InputError, LimitError, quoted
from exact.numbers.expressions import evaluate
from exact.numbers.points.vector import (
    Algebraic,
    ComplexRational,
    Point,
    RealScalar,
    Scalar,
    Vector,
    from_parts,
)

MAX_DIGITS = 1_000
MAX_EXPONENT = 1_000

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:e([+-]?[0-9]+))?")
_DASHES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-") | {"\u2044": "/"}
)
_FLOAT_BITS = {2: 11, 4: 24}
_IMAGINARY_SIGN = re.compile(r"(?<=[^e/])[+-]")


def tidy(text: str) -> str:
    """Lower case, with typographic signs and full-width digits as ASCII."""
    if not text.isascii():
        # Folding would turn "2 squared" into 22, and "one and a half" into 11/2.
        if len(text.strip()) > 1 and any(unicodedata.category(c) == "No" for c in text):
            return text
        text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    return text.strip().lower()


def parse_rational(text: str) -> Fraction:
    """
    >>> [str(parse_rational(text)) for text in ("3/8", "0.1", "1e-3", "25%")]
    ['3/8', '1/10', '1/1000', '1/4']
    """
    body = tidy(text)
    percent = body.endswith("%")
    top, slash, bottom = body.removesuffix("%").partition("/")
    value = _parse_decimal(top, text)
    if slash:
        divisor = _parse_decimal(bottom, text)
        if not divisor:
            raise InputError(f"{quoted(text)} divides by zero")
        value /= divisor
    return value / 100 if percent else value


def _parse_decimal(part: str, text: str) -> Fraction:
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        raise InputError(f"{quoted(text)} is not a number; write it like 3, -1/4, 0.25 or 1e-3")
    sign, whole, decimals, exponent = match.groups("")
    if len(whole) + len(decimals) > MAX_DIGITS:
        raise LimitError(f"{quoted(text)} has more than {MAX_DIGITS:,} digits")
    if len(exponent) > 12 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise LimitError(f"{quoted(text)} has an exponent beyond {MAX_EXPONENT:,}")
    digits, shift = int(sign + whole + decimals), int(exponent or 0) - len(decimals)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def parse_point(text: str) -> Point:
    """
    >>> [str(parse_point(text)) for text in ("-3", "1+3i", "1/2 - 0.25j", "2/sqrt(2)", "[0, j]")]
    ['-3', '1+3j', '1/2-1/4j', 'sqrt(2)', '(0, 1j)']
    """
    body = tidy(text)
    if "," in body and body[0] + body[-1] in ("()", "[]"):
        return Vector(map(parse_scalar, body[1:-1].rstrip().removesuffix(",").split(",")))
    return parse_scalar(text)


def parse_scalar(text: str) -> Scalar:
    body = tidy(text)
    try:
        return _parse_plain(body)
    except LimitError:
        raise
    except InputError:
        pass
    try:
        return evaluate(body, parse_rational)
    except LimitError as error:
        raise LimitError(f"{quoted(text)}: {error}") from None
    except InputError as error:
        reason = str(error) or "write it like -3, 1/2, 0.1, 1+3j, 3/sqrt(10) or exp(2*pi*i/8)"
        raise InputError(f"{quoted(text)} is not a point; {reason}") from None


def _parse_plain(body: str) -> Scalar:
    if body.startswith("(") and body.endswith("j)"):
        body = body[1:-1]
    body = "".join(piece.strip() for piece in re.split(r"([+-])", body))
    if not body.endswith(("i", "j")):
        return from_parts(parse_rational(body))
    signs = [match.start() for match in _IMAGINARY_SIGN.finditer(body)]
    cut = signs[-1] if signs else 0
    real, imag = body[:cut] or "0", body[cut:-1]
    if imag in ("", "+", "-"):
        imag += "1"
    return from_parts(parse_rational(real), parse_rational(imag))


def as_rational(value: object) -> Fraction:
    """The exact rational that `value` stands for. A float counts only if it is whole."""
    if type(value) is Fraction:
        return value
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal):
        return parse_rational(str(value))
    if isinstance(value, numbers.Real) and _is_surely_whole(value):
        return Fraction(int(float(value)))
    raise InputError(
        f"{quoted(value)} is not an exact number; pass an int, a Fraction or text such as '0.1'"
    )


def _is_surely_whole(value: numbers.Real) -> bool:
    """Past its last digit every float is whole, whatever number was meant."""
    most = 1 << _FLOAT_BITS.get(getattr(value, "itemsize", 8), 53)
    return float(value).is_integer() and abs(float(value)) <= most and value == float(value)


def as_point(value: object) -> Point:
    """The exact point that `value` stands for. A tuple, a list or an array is a vector."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        return parse_point(value)
    if isinstance(value, Algebraic):
        return value
    if type(value).__name__ == "ndarray" and not value.ndim:  # type: ignore[attr-defined]
        return as_point(value[()])  # type: ignore[index]
    if isinstance(value, tuple | list) or getattr(value, "ndim", 0) == 1:
        assert isinstance(value, Iterable)
        if vector := Vector(map(as_scalar, value)):
            return vector
        raise InputError("a vector needs at least one component")
    if isinstance(value, ComplexRational | numbers.Complex) and not isinstance(value, numbers.Real):
        return from_parts(as_rational(value.real), as_rational(value.imag))
    return from_parts(as_rational(value))


def as_scalar(value: object) -> Scalar:
    if isinstance(point := as_point(value), Vector):
        raise InputError(f"{quoted(value)} is a vector, where one number is needed")
    return point


def as_real(value: object) -> RealScalar:
    if (point := as_scalar(value)).imag != 0:
        raise InputError(f"{quoted(value)} is not a real number")
    return point.real


def as_count(value: object, what: str, least: int, most: int) -> int:
    """`value` as an int in a stated range."""
    allowed = f"{what} must be a whole number from {least:,} to {most:,}, not {quoted(value)}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(allowed)
    if int(value) > most:
        raise LimitError(allowed)
    return int(value)
