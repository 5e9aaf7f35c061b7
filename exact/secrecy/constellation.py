"""Finite sets of exact signal points: M-PAM, M-QAM, M-PSK, or any others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import isqrt

from exact.errors import InputError
from exact.numbers.literals import as_count, as_point, as_scalar
from exact.numbers.points.algebraic import root_of_unity
from exact.numbers.points.vector import (
    Algebraic,
    Point,
    Scalar,
    common_length,
    energy,
    from_parts,
    point_order,
    point_text,
)

MAX_POINTS = 1 << 20
MAX_PSK_POINTS = 1 << 12


@dataclass(frozen=True, init=False)
class Constellation:
    """Distinct exact points, each as likely as any other.

    They are kept in `points`, ordered by real and then imaginary part. It has `len` and iterates.

    Args:
        points: Exact numbers, text such as `"1/2"` or `"sqrt(2)"`, or tuples of one length.

    Raises:
        InputError: There is no point, a point is repeated, or the points cannot be added.

    Examples:
        >>> from pncsec import Constellation
        >>> Constellation([3, '1/2', -1]).points
        (-1, Fraction(1, 2), 3)
    """

    points: tuple[Point, ...]

    def __init__(self, points: Iterable[object]) -> None:
        ordered = tuple(sorted(map(as_point, points), key=point_order))
        if not ordered:
            raise InputError("a constellation needs at least one point")
        common_length(ordered)
        for point, following in pairwise(ordered):
            if point == following:
                raise InputError(f"the point {point_text(point)} is listed twice")
        object.__setattr__(self, "points", ordered)

    @classmethod
    def pam(cls, size: int) -> Constellation:
        """M-PAM: −(M − 1), −(M − 3), ..., M − 1.

        Args:
            size: M, from 1 to 2^20.

        Examples:
            >>> from pncsec import Constellation
            >>> Constellation.pam(4).points
            (-3, -1, 1, 3)
        """
        size = as_count(size, "a PAM size", 1, MAX_POINTS)
        return cls(range(1 - size, size, 2))

    @classmethod
    def qam(cls, size: int) -> Constellation:
        """Square M-QAM: x + iy, for x and y in √M-PAM.

        Args:
            size: M, a square of at most 2^20.

        Examples:
            >>> from pncsec import Constellation
            >>> print(*Constellation.qam(4))
            -1-1j -1+1j 1-1j 1+1j
        """
        side = isqrt(as_count(size, "a QAM size", 1, MAX_POINTS))
        if side * side != size:
            raise InputError(f"a QAM size must be a square (4, 16, 64, ...), not {size}")
        axis = range(1 - side, side, 2)
        return cls(from_parts(x, y) for x in axis for y in axis)

    @classmethod
    def psk(cls, size: int) -> Constellation:
        """M-PSK: the points exp(2πik/M), exactly.

        Args:
            size: M, from 1 to 4,096.

        Examples:
            >>> from pncsec import Constellation
            >>> Constellation.psk(3).points
            (-1/2-1j*sqrt(3)/2, -1/2+1j*sqrt(3)/2, 1)
        """
        size = as_count(size, "a PSK size", 1, MAX_PSK_POINTS)
        return cls(root_of_unity(Fraction(k, size)) for k in range(size))

    def scaled(self, gain: object) -> Constellation:
        """The constellation of the points g·x, as they arrive through a gain.

        Args:
            gain: g, any exact number.

        Raises:
            InputError: The gain is 0.

        Examples:
            >>> from pncsec import Constellation
            >>> Constellation.pam(2).scaled(3).points
            (-3, 3)
        """
        factor = as_scalar(gain)
        if factor == 0:
            raise InputError("a gain of 0 would merge every point; use a non-zero gain")
        return Constellation(factor * point for point in self)

    def mean_energy(self) -> Fraction | Algebraic:
        """E|X|², exactly.

        Examples:
            >>> from pncsec import Constellation
            >>> Constellation.pam(4).mean_energy()
            Fraction(5, 1)
        """
        total: Scalar = 0
        for point in self:
            total += energy(point)
        mean = (total * Fraction(1, len(self))).real
        return mean if isinstance(mean, Algebraic) else Fraction(mean)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)
