"""Signs and digits from ball arithmetic, refined until they are certain."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import RLock

from flint import arb, ctx

from exact.errors import InputError, UndecidedError, quoted
from exact.numbers.factoring import decimal_text

Ball = Callable[[], arb]
"""Encloses one real number, at whatever working precision flint has when it is called."""

START_BITS = 128
MAX_EXTRA_BITS = 1 << 15

_PRECISION_LOCK = RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """flint has one precision for the whole process, so threads take turns."""
    with _PRECISION_LOCK:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def nonzero_sign(ball: Ball, max_bits: int | None = MAX_EXTRA_BITS) -> int | None:
    """1 or -1, or None if the ball still holds zero at `max_bits`."""
    bits = START_BITS
    while max_bits is None or bits <= max_bits:
        with precision(bits):
            value = ball()
            # A false comparison of balls may only mean undecided, so ask both ways.
            if value > 0:
                return 1
            if value < 0:
                return -1
        bits *= 2
    return None


def nearest_multiple(ball: Ball, places: int, extra_bits: int = MAX_EXTRA_BITS) -> int:
    """The integer nearest to the number times 10 ** places."""
    extra = START_BITS
    while extra <= extra_bits:
        with precision(places * 10 // 3 + extra):
            nearest = (ball() * 10**places + arb(1) / 2).floor().unique_fmpz()
        if nearest is not None:
            return int(nearest)
        extra *= 2
    raise UndecidedError(f"the rounding to {places} decimals could not be decided")


def leading_digits(ball: Ball) -> str:
    """Three significant digits of a number that is known not to be zero."""
    bits = START_BITS
    while True:
        with precision(bits):
            value = ball()
            if value.rel_accuracy_bits() >= 64:
                return str(value.mid().str(3, radius=False))
        bits *= 2


def check_places(places: int) -> None:
    if not isinstance(places, int) or places < 0:
        raise InputError(f"the number of decimals must be 0 or more, not {quoted(places)}")


def with_point(scaled: int, places: int) -> str:
    """
    >>> with_point(-5, 3), with_point(12, 0)
    ('-0.005', '12')
    """
    digits = decimal_text(abs(scaled)).zfill(places + 1)
    body = f"{digits[:-places]}.{digits[-places:]}" if places else digits
    return f"-{body}" if scaled < 0 else body
