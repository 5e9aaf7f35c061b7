"""Weights and probabilities in cells, and how far rounding can have moved their sum."""

import re
import struct
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain

from exact.errors import InputError, placed, quoted
from exact.numbers.factoring import common_denominator
from exact.numbers.literals import parse_rational
from exact.numbers.log_number import LogNumber
from exact.numbers.points.vector import Rational
from pncsec.files.tables.columns import TextColumn
from pncsec.files.text.cells import decimal_mark, parse_cell, plain_number

LEAST_DIGITS = 6
"""With fewer, as in 0.333, a wrong sum is as likely to be a slip as to be rounding."""

# The last digits of a double hold the errors of the arithmetic that made it.
_MOST_DIGITS = 13
_UNITS_KEPT = 1 << 12
_ROUNDED = re.compile(r"\+?([0-9.]+(?:e[-+]?[0-9]+$)?) *(%?)")


class Masses:
    """The cells of some columns, as whole `numerators` over one `scale`. Empty cells may be 0."""

    def __init__(
        self, columns: Sequence[TextColumn], decimal: str | None, empty: bool = False
    ) -> None:
        values: dict[str, int] = dict.fromkeys(chain(*columns), 0)
        self._mark = decimal_mark(columns[0].sheet, values, decimal)
        # A Fraction for each text would double the memory. Few denominators differ.
        units: list[Fraction] = []
        unit = lru_cache(_UNITS_KEPT)(partial(Fraction, 1))
        for text in values:
            try:
                value = parse_cell(text, _parse_mass, self._mark) if text or not empty else 0
            except InputError as error:
                raise next(c for c in columns if text in c).error(text, error) from None
            values[text] = value.numerator
            units.append(unit(value.denominator))
        with placed(columns[0].sheet.path):
            self.scale = common_denominator(units)
        for text, own in zip(values, units, strict=True):
            values[text] *= self.scale // own.denominator
        self.numerators = [[values[text] for text in column] for column in columns]

    def is_rounded(self, texts: Iterable[str], numerator: int, target: int = 1) -> bool:
        """Whether the rounding of `texts` explains a sum of `numerator` in place of `target`."""
        miss = abs(Fraction(numerator, self.scale) - target)
        if 100 * miss > target:
            return False
        magnitudes: Counter[int] = Counter()
        digits, places, singles = 0, 0, True
        for text in texts:
            match = _ROUNDED.fullmatch(plain_number(text, self._mark))
            if not match or not (value := Decimal(f"{match[1]}e-2" if match[2] else match[1])):
                continue
            _, shown, exponent = value.as_tuple()
            digits = max(digits, len(shown))
            places = max(places, 0 if "e" in match[1] else -int(exponent))
            singles = singles and _is_single(value, len(shown))
            magnitudes[value.adjusted()] += 1
        if max(digits, places) < LEAST_DIGITS:
            return False
        # Trailing zeros are often dropped, so the longest cell shows the precision of all.
        digits = min(max(digits, LEAST_DIGITS), _MOST_DIGITS)
        fixed = Fraction(1, 10**places) if places >= LEAST_DIGITS else Fraction(0)
        units = (n * max(Fraction(10) ** (e + 1 - digits), fixed) for e, n in magnitudes.items())
        float32_error = Fraction(target, 1 << 21) if singles and digits > 7 else 0
        return 2 * miss <= sum(units) + float32_error

    def sum_text(self, numerator: int) -> str:
        total = Fraction(numerator, self.scale)
        rounded = LogNumber(total).digits(20).rstrip("0").rstrip(".")
        return rounded if Fraction(rounded) == total else f"about {rounded}"


def _parse_mass(text: str) -> Rational:
    whole = len(text) < 99 and text.isascii() and text.isdigit()
    value = int(text) if whole else parse_rational(text)
    if value < 0:
        raise InputError(f"{quoted(text)} is negative")
    return value


def _is_single(value: Decimal, digits: int) -> bool:
    """Whether it is a float32 in print, which is good to only 7 of its digits."""
    (single,) = struct.unpack("f", struct.pack("f", value))
    return float(f"{single:.{digits}g}") == float(value)
