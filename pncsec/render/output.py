"""What all commands share in their output: statuses, numbers, JSON, notes and progress."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from enum import IntEnum
from fractions import Fraction
from typing import Any

from exact.errors import UndecidedError
from exact.numbers.balls import leading_digits
from exact.numbers.enclosed import Enclosed, Real
from exact.numbers.log_number import MAX_EFFORT, as_number
from exact.numbers.points.vector import Point, point_text

DIGITS = 12
_INLINE_FORM = 72
_NOTES: ContextVar[list[str]] = ContextVar("notes")


class Status(IntEnum):
    HOLDS = 0
    FINDING = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAILED = 4
    INTERRUPTED = 130


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that a terminal only shows it."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@contextmanager
def keeping_notes() -> Iterator[None]:
    """Keep the notes of one command, for its JSON."""
    token = _NOTES.set([])
    try:
        yield
    finally:
        _NOTES.reset(token)


def note(message: str, kind: str = "note") -> None:
    """Tell the user on standard error, and in any JSON that the command prints later."""
    _NOTES.get([]).append(message)
    with suppress(OSError):
        print(f"{kind}: {printable(message)}", file=sys.stderr)


def digits_text(value: Real | Fraction, digits: int = DIGITS) -> str:
    """Rounded decimals, or leading digits if those would pass a small value off as zero.

    >>> digits_text(Fraction(1, 3), 3), digits_text(Fraction(3, 10**38)), digits_text(Fraction(0))
    ('0.333', '3.00e-38', '0.000000000000')
    """
    number = _real(value)
    text = number.digits(digits)
    with suppress(UndecidedError):
        if not text.strip("-0.") and number.sign():
            return leading_digits(number.ball)
    return text


def number_text(value: Real | Fraction, digits: int = DIGITS) -> str:
    """The digits, and the exact form if it is short.

    >>> number_text(Fraction(5, 4), 3), number_text(Fraction(2))
    ('1.250 = 5/4', '2')
    """
    number = _real(value)
    form = number.short_form()
    if form is not None and form.lstrip("-").isdigit():
        return form
    shown = digits_text(number, digits)
    return f"{shown} = {form}" if form and len(form) <= _INLINE_FORM else shown


def _real(value: object) -> Real:
    return value if isinstance(value, Enclosed) else as_number(value)


def point_json(point: Point) -> int | str:
    return point if isinstance(point, int) and point.bit_length() <= 53 else point_text(point)


def json_text(value: Any, digits: int = DIGITS, effort: int = MAX_EFFORT) -> str:
    """JSON in which each exact number is {"exact", "value"}."""

    def encode(item: object) -> object:
        number = _real(item)
        return {"exact": number.short_form(effort), "value": number.digits(digits)}

    return json.dumps(value, default=encode, indent=2, allow_nan=False)


def json_report(value: dict[str, Any], digits: int = DIGITS, effort: int = MAX_EFFORT) -> str:
    """A command's result as JSON, with every note so far."""
    notes = dict.fromkeys([*value.get("notes", ()), *_NOTES.get([])])
    return json_text(value | {"notes": list(notes)}, digits, effort)
