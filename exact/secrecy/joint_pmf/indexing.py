"""Exact points as integer indices that add as the points do, under any modulus.

The points generate a lattice over the integers. Their coordinates in a basis of it are packed into
one index, so two sums are equal just when their indices are.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, chain, islice, pairwise
from operator import itemgetter
from typing import Any

from exact.errors import LimitError
from exact.information.convolution import Packing
from exact.numbers.points.lattice import lattice
from exact.numbers.points.vector import (
    ComplexRational,
    Point,
    RealScalar,
    Vector,
    length_of,
    real_parts,
    wrapped,
)

MAX_INDEX_BITS = 4_096


class NoLatticeError(LimitError):
    """The points have no common lattice of a useful size. A small scheme can still be listed."""


class LatticeIndex:
    """Each real part has axes of its own, so that rational sums keep their order as indices."""

    def __init__(self, users: Sequence[Sequence[Point]], modulus: RealScalar | None) -> None:
        self._modulus, self._length = modulus, length_of(users[0][0])
        points = list(chain(*users))
        parts: Iterable[Sequence[Any]] = points, [0]
        if not set(map(type, points)) <= {int, Fraction}:
            parts = zip(*map(real_parts, points), strict=True)
        try:
            self._parts = [_RealPart(part, modulus) for part in parts]
        except LimitError as error:
            raise NoLatticeError(str(error)) from None
        self.packing = Packing([[()] * len(own) for own in users])
        ends = list(pairwise(accumulate(map(len, users), initial=0)))
        for part in self._parts:
            for axis, period in zip(part.axes, part.periods, strict=True):
                self.packing.add_axis([axis[start:stop] for start, stop in ends], period)
        if self.packing.size.bit_length() > MAX_INDEX_BITS:
            raise NoLatticeError(
                f"these points need over {MAX_INDEX_BITS:,} bits each on a common lattice; use "
                "fewer rows, or points with fewer digits or a common denominator"
            )

    def point(self, index: int) -> Point:
        """The sum, of one point from each user, that an index stands for."""
        vector = iter(self.packing.vector(index))
        parts = [part.value(list(islice(vector, len(part.axes)))) for part in self._parts]
        scalars = [
            real + imag * ComplexRational(0, 1) if imag != 0 else real
            for real, imag in zip(parts[::2], parts[1::2], strict=True)
        ]
        total = scalars[0] if self._length is None else Vector(scalars)
        return total if self._modulus is None else wrapped(total, self._modulus)


class _RealPart:
    """Coordinates for one real part of all points. Integers are their own.

    A shear makes the modulus lie along one axis alone, the pivot, so only that one is periodic.
    """

    def __init__(self, values: Sequence[Any], modulus: RealScalar | None) -> None:
        self.axes: list[Sequence[int]] = []
        self.periods: list[int | None] = []
        if all(value == 0 for value in values):
            return
        if isinstance(modulus, int | None) and set(map(type, values)) == {int}:
            self._lattice, self._pivot = lattice([1]), None
            self.axes, self.periods = [values], [modulus]
            return
        distinct = list(dict.fromkeys(values))
        self._lattice = lattice([*distinct, modulus or 0])
        *coordinates, self._modulus = self._lattice.coordinates
        self._pivot = next((k for k, entry in enumerate(self._modulus) if entry), None)
        self.periods = [None] * self._lattice.dimension
        if (pivot := self._pivot) is not None:
            self.periods[pivot] = abs(self._modulus[pivot])
            coordinates = [
                tuple(
                    x if k == pivot else x * self._modulus[pivot] - own[pivot] * q
                    for k, (x, q) in enumerate(zip(own, self._modulus, strict=True))
                )
                for own in coordinates
            ]
        for axis in range(len(self.periods)):
            found = dict(zip(distinct, map(itemgetter(axis), coordinates), strict=True))
            self.axes.append(list(map(found.__getitem__, values)))

    def value(self, coordinates: list[int]) -> Any:
        if not coordinates:
            return 0
        if (pivot := self._pivot) is not None:
            coordinates = [
                x if k == pivot else (x + coordinates[pivot] * q) // self._modulus[pivot]
                for k, (x, q) in enumerate(zip(coordinates, self._modulus, strict=True))
            ]
        return self._lattice.point(coordinates)
