"""The space of aligned MIMO precoders, by exact ranks on Gaussian-integer channels.

A complex vector is held as its real parts followed by its imaginary parts, and a
precoder column as G_A's entries followed by G_B's.
"""

import random
from dataclasses import dataclass
from itertools import combinations
from math import gcd

from flint import fmpz_mat

from exact.numbers.points.vector import Point, from_parts

Vector = list[int]
Matrix = list[list[int]]


def rank(rows: Matrix) -> int:
    return int(fmpz_mat(rows).rank())


@dataclass(frozen=True)
class IntegerChannel:
    """`real` and `imag` are the parts of the M×2N matrix [H_A, -H_B]."""

    real: Matrix
    imag: Matrix

    @classmethod
    def drawn(cls, m: int, n: int, generator: random.Random, spread: int = 99) -> "IntegerChannel":
        """A channel with entries up to `spread`, in which H_A and H_B have full rank."""
        while True:
            real, imag = (
                [[generator.randint(-spread, spread) for _ in range(2 * n)] for _ in range(m)]
                for _ in "ri"
            )
            channel = cls(real, imag)
            halves = (
                [channel.own_part(row, user) for row in channel.alignment()] for user in (0, 1)
            )
            if all(rank(half) == 2 * min(m, n) for half in halves):
                return channel

    @property
    def n(self) -> int:
        return len(self.real[0]) // 2

    def matrices(self) -> tuple[list[list[Point]], list[list[Point]]]:
        """H_A and H_B."""
        rows = [as_complex(r + i) for r, i in zip(self.real, self.imag, strict=True)]
        return [row[: self.n] for row in rows], [[-1 * x for x in row[self.n :]] for row in rows]

    def alignment(self) -> Matrix:
        """The real equations that H_A·g_A = H_B·g_B puts on one column."""
        rows = [r + i for r, i in zip(self.real, self.imag, strict=True)]
        conjugates = [row[: 2 * self.n] + [-x for x in row[2 * self.n :]] for row in rows]
        return conjugates + [times_i(row) for row in conjugates]

    def aligned_basis(self) -> Matrix:
        """A real basis of the aligned columns. It has 2d vectors."""
        basis, count = fmpz_mat(self.alignment()).nullspace()
        vectors = [[int(x) for x in row] for row in basis.transpose().tolist()[:count]]
        return [[x // gcd(*vector) for x in vector] for vector in vectors]

    def aligned_column(self, generator: random.Random, spread: int = 99) -> Vector:
        basis = self.aligned_basis()
        mix = [generator.choice((-1, 1)) * generator.randint(1, spread) for _ in basis]
        return [
            sum(c * x for c, x in zip(mix, entries, strict=True))
            for entries in zip(*basis, strict=True)
        ]

    def own_part(self, column: Vector, user: int) -> Vector:
        """The column with the other user's entries at 0. Alice is user 0."""
        return [x if place // self.n % 2 == user else 0 for place, x in enumerate(column)]

    def power(self, columns: Matrix, user: int) -> int:
        return sum(x * x for column in columns for x in self.own_part(column, user))

    def jacobian(self, columns: Matrix) -> Matrix:
        """The derivatives of alignment, and of the larger power, at a precoder.

        Scaling the precoder up to the power limit does not change the rank.
        """
        width, count = 4 * self.n, len(columns)
        rows = [
            [0] * (width * c) + row + [0] * (width * (count - 1 - c))
            for c in range(count)
            for row in self.alignment()
        ]
        tight = int(self.power(columns, 1) > self.power(columns, 0))
        return [*rows, [x for column in columns for x in self.own_part(column, tight)]]

    def dimension(self, columns: Matrix) -> int:
        """The real dimension of the precoder space, near a precoder where one limit binds."""
        return 4 * self.n * len(columns) - rank(self.jacobian(columns))


def as_complex(vector: Vector) -> list[Point]:
    half = len(vector) // 2
    return [from_parts(r, i) for r, i in zip(vector[:half], vector[half:], strict=True)]


def times_i(vector: Vector) -> Vector:
    half = len(vector) // 2
    return [-x for x in vector[half:]] + vector[:half]


def orbit_dimensions(columns: Matrix) -> tuple[int, int]:
    """The dimensions of a precoder's orbits under a common phase, and under the unitary group."""

    def placed(moved: dict[int, Vector]) -> Vector:
        return [x for c, column in enumerate(columns) for x in moved.get(c, [0] * len(column))]

    turned = [times_i(column) for column in columns]
    tangents = [placed({c: column}) for c, column in enumerate(turned)]
    for a, b in combinations(range(len(columns)), 2):
        tangents.append(placed({a: columns[b], b: [-x for x in columns[a]]}))
        tangents.append(placed({a: turned[b], b: turned[a]}))
    return rank([placed(dict(enumerate(turned)))]), rank(tangents)
