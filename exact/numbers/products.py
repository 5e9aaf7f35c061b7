"""A product of very many powers, kept in two arrays under one logarithm."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from flint import arb, ctx

from exact.numbers import balls

if TYPE_CHECKING:
    from numpy.typing import NDArray

ROUGH_BITS = 96
POINT = 62
_ERROR = 16
_LIMB = 21
_BLOCK = 1 << 14


@dataclass(frozen=True, eq=False)
class Product:
    """The product of `base ** exponent`, for int64 arrays with entries from 1 to 2^62 - 1.

    Object arrays may hold larger ints, and are slower.
    """

    bases: NDArray[Any]
    exponents: NDArray[Any]

    def powers(self) -> Iterator[tuple[int, int]]:
        for bases, exponents in _blocks(self.bases, self.exponents):
            yield from zip(bases.tolist(), exponents.tolist(), strict=True)

    def natural_log(self) -> arb:
        """A ball around the logarithm. Up to ROUGH_BITS of precision it is quick, and wider."""
        if ctx.prec > ROUGH_BITS or self.bases.dtype == object:
            return sum((arb(base).log() * exponent for base, exponent in self.powers()), arb(0))
        twos, rest, count = self._fixed_point
        return twos * arb(2).log() + arb(rest, _ERROR * count) / (1 << POINT)

    def exponent_of_two(self) -> int:
        if self.bases.dtype == object:
            return sum(((base & -base).bit_length() - 1) * power for base, power in self.powers())
        return exact_dot(_floor_log2(self.bases & -self.bases), self.exponents)

    @cached_property
    def _fixed_point(self) -> tuple[int, int, int]:
        twos = rest = count = 0
        for bases, exponents in _blocks(self.bases, self.exponents):
            whole = _floor_log2(bases)
            twos += exact_dot(whole, exponents)
            rest += exact_dot(_mantissa_logs(bases << (POINT - 1 - whole)), exponents)
            count += exact_sum(exponents)
        return twos, rest, count


def exact_sum(values: NDArray[Any]) -> int:
    """The sum of an array of integers that are 0 or more, with no overflow."""
    if values.dtype == object or int(values.max(initial=0)) * values.size < 1 << 63:
        return int(values.sum())
    return sum(int(limb.sum()) << shift for shift, limb in _limbs(values))


def exact_dot(left: NDArray[Any], right: NDArray[Any]) -> int:
    """The sum of the products of two equally long int64 or object arrays, with no overflow."""
    if object in (left.dtype, right.dtype):
        return int((left.astype(object) * right.astype(object)).sum())
    total = 0
    for first, second in _blocks(left.ravel(), right.ravel()):
        limbs = _limbs(second)
        total += sum(int(a @ b) << (i + j) for i, a in _limbs(first) for j, b in limbs)
    return total


def _limbs(values: NDArray[Any]) -> list[tuple[int, NDArray[Any]]]:
    bits = max(int(values.max()), ~int(values.min())).bit_length()
    *lower, top = range(0, max(bits, 1), _LIMB)
    return [*((shift, values >> shift & (1 << _LIMB) - 1) for shift in lower), (top, values >> top)]


def _blocks(left: NDArray[Any], right: NDArray[Any]) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
    for start in range(0, len(left), _BLOCK):
        yield left[start : start + _BLOCK], right[start : start + _BLOCK]


def _floor_log2(values: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    # The values often come sorted, and then few powers of two lie within a block of them.
    least, most = int(values.min()).bit_length(), int(values.max()).bit_length()
    powers = 1 << np.arange(least, most, dtype=np.int64)
    return np.searchsorted(powers, values, side="right").astype(np.int64, copy=False) + (least - 1)


def _mantissa_logs(mantissas: NDArray[Any]) -> NDArray[Any]:
    """2^62·ln(m / 2^61) to within _ERROR, for 2^61 ≤ m < 2^62.

    The top 12 bits are looked up, which leaves ln(1 + t) with t < 2^-11. Five terms of its series
    miss less than 2^-68. The table, t and each quotient are off by at most 1, and each power by
    less than 2 before it is divided: under 9 in all. No product reaches 2^63.
    """
    top = mantissas >> 50
    t = ((mantissas & (1 << 50) - 1) << 12) // top
    high, low = t >> 20, t & (1 << 20) - 1
    square = (high * high + (high * low >> 19)) >> 22
    cube = (square >> 9) * high >> 33
    fourth = cube * high >> 42
    fifth = fourth * high >> 42
    series = t - (square >> 1) + cube // 3 - (fourth >> 2) + fifth // 5
    logs: NDArray[Any] = _table()[top - 2048] + series
    return logs


@cache
def _table() -> NDArray[Any]:
    import numpy as np

    with balls.precision(balls.START_BITS):
        logs = [(arb(top) / 2048).log() * (1 << POINT) for top in range(2048, 4096)]
        return np.array([int(log.mid().floor().fmpz()) for log in logs], dtype=np.int64)
