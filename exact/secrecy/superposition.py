"""What the relay sees of two constellations, and the paper's bounds from their definitions."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from exact.errors import InputError, LimitError, check_choice
from exact.information.convolution import Packing
from exact.numbers.literals import as_point
from exact.numbers.log_number import LogNumber, log2
from exact.numbers.points.lattice import Lattice, lattice
from exact.numbers.points.vector import Point, common_length, point_order, point_text
from exact.secrecy.constellation import Constellation

MAX_PAIRS = 1 << 22


@dataclass(frozen=True)
class Superposition:
    """The sum y = x_A + x_B of two uniform, independent symbols (Section III).

    >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
    >>> relay.fibre(2)
    [(-1, 3), (1, 1)]
    >>> print(relay.bound(), relay.bound_alice(), relay.bound_bob())
    3/4 0 1/2
    """

    alice: Constellation
    bob: Constellation

    def __post_init__(self) -> None:
        if not isinstance(self.alice, Constellation) or not isinstance(self.bob, Constellation):
            raise InputError(
                "a superposition takes two constellations, such as Constellation.pam(4)"
            )
        common_length((self.alice.points[0], self.bob.points[0]))
        if self._pairs > MAX_PAIRS:
            raise LimitError(
                f"{self._pairs:,} pairs of points are more than the {MAX_PAIRS:,} that can be "
                "listed; rates() has closed forms for PAM"
            )

    @property
    def _pairs(self) -> int:
        return len(self.alice) * len(self.bob)

    @cached_property
    def _lattice(self) -> Lattice:
        return lattice(self.alice.points + self.bob.points)

    @cached_property
    def _packing(self) -> Packing:
        """Alice's points and Bob's as integers, whose sums coincide just when the points' do."""
        vectors, cut = self._lattice.coordinates, len(self.alice)
        return Packing([vectors[:cut], vectors[cut:]])

    @cached_property
    def _counts(self) -> dict[int, int]:
        return self._packing.sum([dict.fromkeys(own, 1) for own in self._packing.indices])

    @cached_property
    def _sizes(self) -> Counter[Point]:
        sums = map(self._lattice.point, map(self._packing.vector, self._counts))
        return Counter(dict(zip(sums, self._counts.values(), strict=True)))

    def sum_numbers(self) -> list[int]:
        """Number the distinct sums 0, 1, ... in the order in which they first occur.

        Returns:
            The number of each pair's sum, with Bob's point changing fastest.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> Superposition(Constellation.pam(2), Constellation.pam(3)).sum_numbers()
            [0, 1, 2, 1, 2, 3]
        """
        (alice, bob), numbers = self._packing.indices, dict[int, int]()
        return [numbers.setdefault(a + b, len(numbers)) for a in alice for b in bob]

    def fibre(self, y: object) -> list[tuple[Point, Point]]:
        """ψ⁻¹(y): the pairs whose sum is y."""
        total, bob = as_point(y), set(self.bob)
        pairs = ((a, total - a) for a in self.alice)
        return [(a, b) for a, b in pairs if b in bob]

    def fibre_size(self, y: object) -> int:
        """|ψ⁻¹(y)|."""
        return self._sizes[as_point(y)]

    def pmf(self) -> dict[Point, Fraction]:
        """Ray's pmf p_Y, in increasing order of y."""
        ordered = sorted(self._sizes, key=point_order)
        return {y: Fraction(self._sizes[y], self._pairs) for y in ordered}

    def guaranteed_entropy(self, user: str, point: object) -> LogNumber:
        """s(x): the least log2 |ψ⁻¹(y)| that the partner's symbol can lead to."""
        check_choice("user", user, ("alice", "bob"))
        own, side = (self.alice, 0) if user == "alice" else (self.bob, 1)
        x = as_point(point)
        if x not in own.points:
            raise InputError(f"{point_text(x)} is not one of {user}'s points")
        return log2(self._least_fibre(side, own.points.index(x)))

    def bound(self) -> LogNumber:
        """R̂: the mean of log2 |ψ⁻¹(Y)|."""
        return LogNumber.from_logs(((n, n) for n in self._counts.values()), self._pairs)

    def bound_alice(self) -> LogNumber:
        """R̃_A: the mean of s(x_A)."""
        return self._mean_guaranteed(0)

    def bound_bob(self) -> LogNumber:
        """R̃_B: the mean of s(x_B)."""
        return self._mean_guaranteed(1)

    def _least_fibre(self, side: int, place: int) -> int:
        own = self._packing.indices[side][place]
        return min(self._counts[own + other] for other in self._packing.indices[1 - side])

    def _mean_guaranteed(self, side: int) -> LogNumber:
        size = len(self._packing.indices[side])
        return LogNumber.from_logs(((self._least_fibre(side, k), 1) for k in range(size)), size)
