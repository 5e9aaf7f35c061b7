"""The pmf of a sum of independent variables: (p ∗ q)(k) = Σᵢ p(i)·q(k − i), in integers.

| Method | Suits |
|---|---|
| `convolve_pairs`, the double loop | small supports; it needs no numpy |
| `convolve_dense`, a product of polynomials | supports that fill an interval |
| `convolve_sparse`, an outer sum on arrays | large, scattered supports |

`Packing` turns vectors into integers that add as they do, and chooses among the three.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial, reduce
from itertools import islice
from math import gcd
from operator import lt
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from flint import fmpz, fmpz_poly

from exact.errors import LimitError
from exact.information.chunks import spans

if TYPE_CHECKING:
    from exact.information.arrays import Array

_Value = TypeVar("_Value")
IntVector = tuple[int, ...]
Periods = Sequence[int | None] | None
Pmf = Mapping[int, int]
"""An unnormalised pmf: a positive whole weight for each integer of its support."""
Fold = Callable[[Any], Any]
"""A function of the sum, such as its residue, that also works on arrays."""

MAX_POINTS = 1 << 23
MAX_PAIRS = 1 << 30
MAX_BITS = 1 << 32
_PAIRS_WITHOUT_ARRAYS = 1 << 18
_PAIRS_PER_CHUNK = 1 << 20


def summed_by_key(keys: Sequence[_Value], weights: Collection[int]) -> dict[_Value, int]:
    """The pmf of a function of an outcome, from its value and the weight at each outcome."""
    pmf = dict(zip(keys, weights, strict=True))
    if len(pmf) < len(keys):
        pmf = dict.fromkeys(pmf, 0)
        for key, weight in zip(keys, weights, strict=True):
            pmf[key] += weight
    return pmf


def convolve_pairs(left: Pmf, right: Pmf) -> dict[int, int]:
    """p ∗ q by its definition.

    >>> dict(convolve_pairs({0: 1, 5: 2}, {0: 1, 5: 1}))
    {0: 1, 5: 3, 10: 2}
    """
    sums: dict[int, int] = defaultdict(int)
    for i, first in left.items():
        for j, second in right.items():
            sums[i + j] += first * second
    return sums


def convolve_dense(left: Any, right: Any) -> Any:
    """p ∗ q for two lists, or two arrays, of the weights of 0, 1, 2, ...

    They are the coefficients of polynomials, which FLINT multiplies. Weights that fit int64 reach
    it by Kronecker substitution, as the digits of two long integers, with no Python loop.

    >>> convolve_dense([1, 2], [1, 0, 3])
    [1, 2, 3, 6]
    """
    length = len(left) + len(right) - 1
    if isinstance(left, list):
        product = fmpz_poly(left) * fmpz_poly(right)
        return [int(product[power]) for power in range(length)]
    from exact.information.arrays import exact_sum, from_digits, integers, to_digits

    bound = min(exact_sum(left) * int(right.max()), exact_sum(right) * int(left.max()))
    if not 0 < bound < 1 << 63:
        return integers(convolve_dense(left.tolist(), right.tolist()))
    width = (bound.bit_length() + 7) // 8  # wide enough that no digit carries
    first, second = (fmpz(from_digits(row, width)) for row in (left, right))
    return to_digits(int(first * second), width, length)


def convolve_sparse(
    left: Pmf, right: Pmf, size: int, fold: Fold, most: int = MAX_PAIRS
) -> tuple[Array, Array]:
    """The support, in order, and the weights of fold(X + Y). It must lie in `range(size)`.

    >>> [part.tolist() for part in convolve_sparse({0: 1, 5: 2}, {0: 1, 5: 1}, 9, lambda k: k % 9)]
    [[0, 1, 5], [1, 2, 3]]
    """
    import numpy as np

    from exact.information.arrays import Tally, dtype_for

    short, long = sorted((left, right), key=len)
    total, largest = sum(short.values()) * sum(long.values()), max(size, max(short) + max(long))
    rows, columns = (np.fromiter(pmf, dtype_for(largest)) for pmf in (short, long))
    first, second = (np.fromiter(pmf.values(), dtype_for(total)) for pmf in (short, long))
    tally = Tally(size, total, len(short) * len(long))
    for span in spans(len(short), max(1, _PAIRS_PER_CHUNK // len(long))):
        chunk = slice(span.start, span.stop)
        tally.add(fold(rows[chunk, None] + columns), first[chunk, None] * second)
        _check_points(tally.known, most)
    return tally.result()


class _Axis(NamedTuple):
    """A coordinate is `origin + step·digit`. Digits repeat after `cycle`, if it is not 0."""

    origin: int
    step: int
    width: int
    cycle: int


class Packing:
    """Vectors as the digits of integers in a mixed radix, so that adding indices adds vectors.

    `indices[k]` has the index of each vector of summand k. Indices of sums are below `size`, in
    the vectors' lexicographic order. Common steps are divided out, so PAM leaves no gaps.
    An axis that has a period is reduced into [0, period).

    >>> packing = Packing([[(-1,), (1,)]] * 2, [4])
    >>> pmfs = [dict(zip(indices, (1, 2))) for indices in packing.indices]
    >>> {packing.vector(index): weight for index, weight in packing.sum(pmfs).items()}
    {(0,): 4, (2,): 5}
    """

    def __init__(self, parts: Sequence[Collection[IntVector]], periods: Periods = None) -> None:
        self.indices = [[0] * len(part) for part in parts]
        self.size, self.periodic = 1, False
        self._axes: list[_Axis] = []
        for place in range(len(next(iter(parts[0])))):
            columns = [[vector[place] for vector in part] for part in parts]
            self.add_axis(columns, periods[place] if periods else None)

    def add_axis(self, columns: Sequence[Sequence[int]], period: int | None) -> None:
        """Give the vectors one more coordinate. `columns[k]` has it for those of summand k."""
        axis, digits = _digits(columns, period)
        if self.size > 1:
            digits = [
                [index * axis.width + digit for index, digit in zip(old, new, strict=True)]
                for old, new in zip(self.indices, digits, strict=True)
            ]
        self.indices, self.size = digits, self.size * axis.width
        self.periodic = self.periodic or axis.cycle > 0
        self._axes.append(axis)

    def wrap(self, index: Any) -> Any:
        """The sum of two indices, or an array of such sums, reduced modulo the periods."""
        stride = 1
        for _, _, width, cycle in reversed(self._axes):
            if cycle:
                index = index - index // stride % width // cycle * (cycle * stride)
            stride *= width
        return index

    def subtract(self, total: int, indices: Collection[int]) -> list[int]:
        """For each index, the only one that a partner could add to it to make `total`."""
        differences, stride = [total - index for index in indices], 1
        for _, _, width, cycle in reversed(self._axes):
            if cycle:
                digit = total // stride % width
                differences = [
                    difference + cycle * stride if digit < index // stride % width else difference
                    for difference, index in zip(differences, indices, strict=True)
                ]
            stride *= width
        return differences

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

    def sum(self, pmfs: Sequence[Pmf], most: int = MAX_POINTS) -> dict[int, int]:
        """p₁ ∗ p₂ ∗ ... in increasing order, or `LimitError` if its support exceeds `most`."""
        bits = sum((sum(pmf.values()) - 1).bit_length() for pmf in pmfs)
        most = min(most, MAX_BITS // (bits + 1))
        add = partial(self.convolve, most=most)
        # Halving suits long polynomials. Scattered points would meet in too many pairs.
        if self.size <= most and not (self.periodic and len(self._axes) > 1):
            while len(pmfs) > 2:
                pmfs = [reduce(add, pmfs[i : i + 2]) for i in range(0, len(pmfs), 2)]
        total = reduce(add, pmfs)
        if len(pmfs) > 1 and type(total) is dict and all(map(lt, total, islice(total, 1, None))):
            return total
        return {index: total[index] for index in sorted(total)}

    def convolve(self, left: Pmf, right: Pmf, most: int = MAX_POINTS) -> Pmf:
        """p ∗ q modulo the periods, in any order, by the method that suits the supports."""
        pairs = len(left) * len(right)
        if not self.periodic and pairs:
            _check_points(len(left) + len(right) - 1, most)
        if pairs > 1 and _span(left) + _span(right) - 1 <= min(pairs // 2, 2 * most):
            rows = ([pmf.get(k, 0) for k in range(min(pmf), max(pmf) + 1)] for pmf in (left, right))
            dense = enumerate(convolve_dense(*rows), min(left) + min(right))
            sums = {index: weight for index, weight in dense if weight}
        elif pairs <= _PAIRS_WITHOUT_ARRAYS:
            sums = convolve_pairs(left, right)
        elif pairs <= MAX_PAIRS:
            indices, weights = convolve_sparse(left, right, self.size, self.wrap, most)
            _check_points(len(indices), most)
            return dict(zip(indices.tolist(), weights.tolist(), strict=True))
        else:
            raise LimitError(
                f"a sum of scattered points can take {MAX_PAIRS:,} pairs, and this one needs "
                f"{pairs:,}"
            )
        if self.periodic:
            sums = summed_by_key(list(map(self.wrap, sums)), sums.values())
        _check_points(len(sums), most)
        return sums


def _digits(columns: Sequence[Sequence[int]], period: int | None) -> tuple[_Axis, list[list[int]]]:
    """One axis, and each summand's digits on it. There is room for a sum before it wraps."""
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


def _span(pmf: Pmf) -> int:
    return max(pmf) - min(pmf) + 1


def _unbounded(value: Any) -> Any:
    return value if isinstance(value, int) else value.astype(object)


def _check_points(count: int, most: int) -> None:
    if count > most:
        raise LimitError(f"a sum with weights of this size can take at most {most:,} values")
