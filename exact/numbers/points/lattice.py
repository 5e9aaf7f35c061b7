"""Whole-number coordinates for exact points, so that sums of points are sums of integers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from typing import cast

from flint import fmpq_mat, fmpz_mat

from exact.errors import LimitError
from exact.numbers.factoring import common_denominator
from exact.numbers.points.algebraic import from_terms, terms_of
from exact.numbers.points.monomials import IMAGINARY, ONE, Monomial
from exact.numbers.points.vector import Point, Vector, common_length, components

MAX_COORDINATES = 1 << 25
_MAX_REDUCED_AXES = 32
_ROWS_AT_ONCE = 64

Axis = tuple[int, Monomial]
"""A component of the vector, and a term of that component."""


@dataclass(frozen=True)
class Lattice:
    """Coordinates in one basis that is independent over the rationals.

    Coordinates add as their points do, and two sums are equal only if their coordinates are.
    """

    coordinates: list[tuple[int, ...]]
    _axes: list[Axis]
    _generators: list[list[tuple[int, int]]]
    _denominator: int
    _length: int | None

    @property
    def dimension(self) -> int:
        return len(self._generators)

    @property
    def basis(self) -> tuple[Point, ...]:
        places = range(self.dimension)
        return tuple(self.point([int(i == j) for j in places]) for i in places)

    def point(self, coordinates: Sequence[int]) -> Point:
        """The point with these coordinates, which may be those of any sum."""
        parts: list[dict[Monomial, int]] = [{} for _ in range(self._length or 1)]
        for coordinate, generator in zip(coordinates, self._generators, strict=True):
            for axis, entry in generator if coordinate else ():
                place, monomial = self._axes[axis]
                parts[place][monomial] = parts[place].get(monomial, 0) + int(coordinate) * entry
        scalars = [from_terms(part, self._denominator) for part in parts]
        return scalars[0] if self._length is None else Vector(scalars)


def lattice(points: Sequence[Point]) -> Lattice:
    """A common lattice of the points. With few kinds of term, its dimension is the least.

    >>> from exact.numbers.literals import parse_point
    >>> found = lattice([parse_point(f"{k}*(1+sqrt(2))") for k in (2, 4, 10)])
    >>> found.coordinates, found.basis, found.point([3])
    ([(1,), (2,), (5,)], (2+2*sqrt(2),), 6+6*sqrt(2))
    """
    if set(map(type, points)) <= {int}:
        whole = cast(Sequence[int], points)
        step = gcd(*whole) or 1
        return Lattice([(x // step,) for x in whole], [(0, ONE)], [[(0, step)]], 1, None)
    length = common_length(points)
    axes, rows, denominator = _whole_rows(points)
    if 1 < len(axes) <= _MAX_REDUCED_AXES:
        basis = _short_basis(rows)
        gram = fmpq_mat(basis * basis.transpose())
        gram_inverse, scale = gram.inv().numer_denom()
        solved = fmpz_mat(rows) * (basis.transpose() * gram_inverse) / scale
        coordinates = list(zip(*[map(int, solved.entries())] * basis.nrows(), strict=True))
        generators = [list(enumerate(map(int, row))) for row in basis.tolist()]
    else:
        steps = [gcd(*column) or 1 for column in zip(*rows, strict=True)]
        coordinates = [tuple(map(int.__floordiv__, row, steps)) for row in rows]
        generators = [[entry] for entry in enumerate(steps)]
    return Lattice(coordinates, axes, generators, denominator, length)


def lattice_of_terms(points: Sequence[Point]) -> tuple[Lattice, list[int | None]]:
    """A lattice with an axis for each kind of term, and each axis's period modulo 1, if any."""
    axes, rows, denominator = _whole_rows(points)
    generators = [[(axis, 1)] for axis in range(len(axes))]
    found = Lattice(list(map(tuple, rows)), axes, generators, denominator, common_length(points))
    return found, [denominator if term in (ONE, IMAGINARY) else None for _, term in axes]


def _whole_rows(points: Sequence[Point]) -> tuple[list[Axis], list[list[int]], int]:
    split = [[terms_of(component) for component in components(point)] for point in points]
    used = {(k, m) for point in split for k, (terms, _) in enumerate(point) for m, _ in terms}
    axes = sorted(used) or [(0, ONE)]
    if len(axes) * len(points) > MAX_COORDINATES:
        raise LimitError(
            f"{len(points):,} points in {len(axes):,} independent directions need more than "
            f"{MAX_COORDINATES:,} coordinates"
        )
    try:
        scale = common_denominator(Fraction(1, d) for d in {d for point in split for _, d in point})
    except LimitError:
        raise LimitError("the common denominator of these points has too many digits") from None
    if len(axes) * len(points) * (scale.bit_length() // 64) > MAX_COORDINATES:
        raise LimitError(f"{len(points):,} points are too many for so long a common denominator")
    column = {axis: index for index, axis in enumerate(axes)}
    rows = [[0] * len(axes) for _ in points]
    for row, point in zip(rows, split, strict=True):
        for place, (terms, denominator) in enumerate(point):
            for monomial, coefficient in terms:
                row[column[place, monomial]] = coefficient * (scale // denominator)
    return axes, rows, scale


def _short_basis(rows: list[list[int]]) -> fmpz_mat:
    """Short vectors that generate the rows, which keeps the box around the coordinates small."""
    basis: list[list[int]] = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        echelon = fmpz_mat(basis + rows[start : start + _ROWS_AT_ONCE]).hnf()
        entries = ([echelon[i, j] for j in range(len(rows[0]))] for i in range(echelon.rank()))
        basis = [list(map(int, row)) for row in entries]
    return fmpz_mat(basis).lll()
