"""What all commands share in their output: statuses, numbers, JSON, notes and progress."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from fractions import Fraction
from typing import Any

from exact.numbers.enclosed import Enclosed, Real
from exact.numbers.log_number import as_number
from exact.numbers.points import Point, point_text

DIGITS = 12
_INLINE_FORM = 72


class Status(IntEnum):
    HOLDS = 0
    FINDING = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that a terminal only shows it."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def note(message: str, kind: str = "note") -> None:
    print(f"{kind}: {printable(message)}", file=sys.stderr)


def number_text(value: Real | Fraction, digits: int = DIGITS) -> str:
    """The digits, and the exact form if it is short.

    >>> number_text(Fraction(5, 4), 3), number_text(Fraction(2))
    ('1.250 = 5/4', '2')
    """
    number = _real(value)
    form = number.short_form()
    if form is not None and form.lstrip("-").isdigit():
        return form
    return number.digits(digits) + (f" = {form}" if form and len(form) <= _INLINE_FORM else "")


def _real(value: object) -> Real:
    return value if isinstance(value, Enclosed) else as_number(value)


def point_json(point: Point) -> int | str:
    return point if isinstance(point, int) and point.bit_length() <= 53 else point_text(point)


def json_text(value: Any, digits: int = DIGITS) -> str:
    """JSON in which each exact number is {"exact", "value"}."""

    def encode(item: object) -> object:
        number = _real(item)
        return {"exact": number.short_form(), "value": number.digits(digits)}

    return json.dumps(value, default=encode, indent=2, allow_nan=False)


@contextmanager
def progress(title: str, total: int, least: int = 2) -> Iterator[Callable[[int], None]]:
    """A bar on standard error, if that is a terminal. Yields a function that advances it."""
    if total < least or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total)
        yield lambda steps: bar.advance(task, steps)
