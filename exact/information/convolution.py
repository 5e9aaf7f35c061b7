"""The exact law of a sum of independent integer vectors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from itertools import islice
from math import gcd
from operator import lt
from typing import Any, NamedTuple

from flint import fmpz_poly

from exact.errors import LimitError
from exact.information.chunks import spans

Vector = tuple[int, ...]
Periods = Sequence[int | None] | None
Pmf = Mapping[int, int]
"""A positive weight for each index."""

MAX_POINTS = 1 << 23
MAX_PAIRS = 1 << 30
MAX_BITS = 1 << 32
_PAIRS_WITHOUT_ARRAYS = 1 << 18
_PAIRS_PER_CHUNK = 1 << 20


class _Axis(NamedTuple):
    """A coordinate is `origin + step·digit`. Digits repeat after `cycle`, if it is not 0."""

    origin: int
    step: int
    width: int
    cycle: int


class Packing:
    """Kronecker's packing of vectors into indices, so that adding indices adds vectors.

    `indices[k]` has the index of each vector of part k. Indices of sums are below `size`, and in
    the vectors' lexicographic order. Common steps are divided out, so PAM leaves no gaps.
    An axis that has a period is reduced into [0, period).

    >>> packing = Packing([[(-1,), (1,)]] * 2, [4])
    >>> lines = [dict(zip(indices, (1, 2))) for indices in packing.indices]
    >>> {packing.vector(index): weight for index, weight in packing.sum(lines).items()}
    {(0,): 4, (2,): 5}
    """

    def __init__(self, parts: Sequence[Collection[Vector]], periods: Periods = None) -> None:
        self.indices = [[0] * len(part) for part in parts]
        self.size = 1
        self._axes: list[_Axis] = []
        for place in range(len(next(iter(parts[0])))):
            columns = [[vector[place] for vector in part] for part in parts]
            axis, digits = _digits(columns, periods[place] if periods else None)
            self.indices = [
                [index * axis.width + digit for index, digit in zip(old, new, strict=True)]
                for old, new in zip(self.indices, digits, strict=True)
            ]
            self.size *= axis.width
            self._axes.append(axis)
        self.periodic = any(axis.cycle for axis in self._axes)

    def wrap(self, index: Any) -> Any:
        """The sum of two indices, or an array of such sums, reduced modulo the periods."""
        stride = 1
        for _, _, width, cycle in reversed(self._axes):
            if cycle:
                index = index - index // stride % width // cycle * (cycle * stride)
            stride *= width
        return index

    def vector(self, index: Any) -> tuple[Any, ...]:
        """The sum that an index stands for. An array of indices gives an array for each axis."""
        coordinates = []
        index = index if self.size < 1 << 63 else _unbounded(index)
        for origin, step, width, _ in reversed(self._axes):
            index, digit = index // width, index % width
            if abs(origin) + step * width >= 1 << 63:
                digit = _unbounded(digit)
            coordinates.append(origin + step * digit)
        return tuple(reversed(coordinates))

    def sum(self, lines: Sequence[Pmf], most: int = MAX_POINTS) -> dict[int, int]:
        """The convolution of weights by index, one for each part, in increasing order."""
        bits = sum((sum(line.values()) - 1).bit_length() for line in lines)
        most = min(most, MAX_BITS // (bits + 1))

        def add(left: Pmf, right: Pmf) -> Pmf:
            return self._add(left, right, most)

        # Halving suits long polynomials. Scattered points would meet in too many pairs.
        if self.size <= most and not (self.periodic and len(self._axes) > 1):
            while len(lines) > 2:
                lines = [reduce(add, lines[i : i + 2]) for i in range(0, len(lines), 2)]
        total = reduce(add, lines)
        if len(lines) > 1 and type(total) is dict and all(map(lt, total, islice(total, 1, None))):
            return total
        return {index: total[index] for index in sorted(total)}

    def _add(self, left: Pmf, right: Pmf, most: int) -> Pmf:
        pairs = len(left) * len(right)
        if not pairs:
            return {}
        length = max(left) - min(left) + max(right) - min(right) + 1
        if not self.periodic:
            _check_points(len(left) + len(right) - 1, most)
        if length <= min(pairs // 2, 2 * most):
            sums = _by_polynomials(left, right)
        elif pairs > MAX_PAIRS:
            raise LimitError(
                f"a sum of scattered points can take {MAX_PAIRS:,} pairs, and this one needs "
                f"{pairs:,}"
            )
        elif pairs > _PAIRS_WITHOUT_ARRAYS:
            return self._by_arrays(left, right, most)
        else:
            sums = defaultdict(int)
            for i, first in left.items():
                for j, second in right.items():
                    sums[i + j] += first * second
        if self.periodic:
            unwrapped, sums = sums, defaultdict(int)
            for index, weight in unwrapped.items():
                sums[self.wrap(index)] += weight
        _check_points(len(sums), most)
        return sums

    def _by_arrays(self, left: Pmf, right: Pmf, most: int) -> Pmf:
        import numpy as np

        from exact.information.arrays import Tally, dtype_for

        left, right = sorted((left, right), key=len)
        total = sum(left.values()) * sum(right.values())
        rows, columns = (np.fromiter(line, dtype_for(self.size)) for line in (left, right))
        first, second = (np.fromiter(line.values(), dtype_for(total)) for line in (left, right))
        tally = Tally(self.size, total, len(left) * len(right))
        for span in spans(len(left), max(1, _PAIRS_PER_CHUNK // len(right))):
            chunk = slice(span.start, span.stop)
            tally.add(self.wrap(rows[chunk, None] + columns), first[chunk, None] * second)
            _check_points(tally.known, most)
        indices, weights = tally.result()
        _check_points(len(indices), most)
        return dict(zip(indices.tolist(), weights.tolist(), strict=True))


def _digits(columns: list[list[int]], period: int | None) -> tuple[_Axis, list[list[int]]]:
    least = [min(column) for column in columns]
    shifted = [[x - low for x in column] for column, low in zip(columns, least, strict=True)]
    step = gcd(period or 0, *(gcd(*column) for column in shifted)) or 1
    digits = [[x // step for x in column] for column in shifted] if step > 1 else shifted
    if not period:
        return _Axis(sum(least), step, sum(map(max, digits)) + 1, 0), digits
    carry, origin = divmod(sum(least), step)
    cycle = period // step
    digits[0] = [digit + carry for digit in digits[0]]
    digits = [[digit % cycle for digit in column] for column in digits]
    width = min(sum(map(max, digits)) + 1, 2 * cycle - 1)
    return _Axis(origin, step, width, cycle if width > cycle else 0), digits


def _by_polynomials(left: Pmf, right: Pmf) -> dict[int, int]:
    product = fmpz_poly([1])
    for line in (left, right):
        product *= fmpz_poly([line.get(index, 0) for index in range(min(line), max(line) + 1)])
    coefficients = (int(product[power]) for power in range(product.length()))
    weights = enumerate(coefficients, min(left) + min(right))
    return {index: weight for index, weight in weights if weight}


def _unbounded(value: Any) -> Any:
    return value if isinstance(value, int) else value.astype(object)


def _check_points(count: int, most: int) -> None:
    if count > most:
        raise LimitError(f"a sum with weights of this size can take at most {most:,} values")
