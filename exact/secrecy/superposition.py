"""The pmf of Y = X_A + X_B for uniform symbols, by convolution, and the paper's bounds from it.

The fibre ψ⁻¹(y) is the set of pairs with the sum y. Given y, each of them is equally likely.
"""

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
    """The sum Y = X_A + X_B of two uniform, independent symbols (Section III of the paper).

    Args:
        alice: The constellation of X_A.
        bob: The constellation of X_B.

    Raises:
        InputError: They are not constellations whose points can be added.
        LimitError: They have more than 2^22 pairs of points.

    Examples:
        >>> from pncsec import Constellation, Superposition
        >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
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
        """ψ⁻¹(y): the pairs (x_A, x_B) whose sum is y, in the order of Alice's points.

        Args:
            y: Any exact point. If it is no sum, the list is empty.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> relay.fibre(2)
            [(-1, 3), (1, 1)]
        """
        total, bob = as_point(y), set(self.bob)
        pairs = ((a, total - a) for a in self.alice)
        return [(a, b) for a, b in pairs if b in bob]

    def fibre_size(self, y: object) -> int:
        """|ψ⁻¹(y)|: the number of pairs whose sum is y.

        Args:
            y: Any exact point.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> relay.fibre_size(2), relay.fibre_size(3)
            (2, 0)
        """
        return self._sizes[as_point(y)]

    def pmf(self) -> dict[Point, Fraction]:
        """p_Y(y) = |ψ⁻¹(y)| / (M_A·M_B) for each sum y, in increasing order.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> print(*relay.pmf().values())
            1/8 1/4 1/4 1/4 1/8
        """
        ordered = sorted(self._sizes, key=point_order)
        return {y: Fraction(self._sizes[y], self._pairs) for y in ordered}

    def guaranteed_entropy(self, user: str, point: object) -> LogNumber:
        """s(x) = min log2 |ψ⁻¹(x + x′)| over the partner's points x′, in bits.

        Args:
            user: `"alice"` or `"bob"`.
            point: x, one of that user's points.

        Raises:
            InputError: The user has no such point.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> print(relay.guaranteed_entropy("bob", 1), relay.guaranteed_entropy("bob", 3))
            1 0
        """
        check_choice("user", user, ("alice", "bob"))
        own, sender = (self.alice, 0) if user == "alice" else (self.bob, 1)
        x = as_point(point)
        if x not in own.points:
            raise InputError(f"{point_text(x)} is not one of {user}'s points")
        return log2(self._least_fibre(sender, own.points.index(x)))

    def bound(self) -> LogNumber:
        """R̂ = H(X_A | Y) = E log2 |ψ⁻¹(Y)|, in bits.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> print(relay.bound())
            3/4
        """
        return LogNumber.from_logs(((n, n) for n in self._counts.values()), self._pairs)

    def bound_alice(self) -> LogNumber:
        """R̃_A = E s(X_A), in bits, where s is `guaranteed_entropy`.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> print(relay.bound_alice())
            0
        """
        return self._mean_guaranteed(0)

    def bound_bob(self) -> LogNumber:
        """R̃_B = E s(X_B), in bits, where s is `guaranteed_entropy`.

        Examples:
            >>> from pncsec import Constellation, Superposition
            >>> relay = Superposition(Constellation.pam(2), Constellation.pam(4))
            >>> print(relay.bound_bob())
            1/2
        """
        return self._mean_guaranteed(1)

    def _least_fibre(self, sender: int, place: int) -> int:
        own = self._packing.indices[sender][place]
        return min(self._counts[own + other] for other in self._packing.indices[1 - sender])

    def _mean_guaranteed(self, sender: int) -> LogNumber:
        size = len(self._packing.indices[sender])
        return LogNumber.from_logs(((self._least_fibre(sender, k), 1) for k in range(size)), size)
