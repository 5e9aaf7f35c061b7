"""The fibres ψ⁻¹(y), which is all that the chained scheme needs to know of two constellations.

A symbol is its label: its index in the constellation. A sum is a number too, and two pairs
have the same number just when their points have the same sum. Each fibre is in the order of
Alice's labels. PAM has closed forms, and `tables` lists any other constellations.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from exact.numbers.points.vector import Point
from exact.paper import formulas as f
from exact.paper.encoders import index_of, point_at
from exact.paper.operations import PYTHON, Operations


class Fibres(Protocol):
    """`Any` is a label or a sum, or an array of them."""

    def sum(self, a: Any, b: Any) -> Any: ...

    def size(self, y: Any) -> Any:
        """|ψ⁻¹(y)|."""

    def position(self, a: Any, b: Any) -> Any:
        """How many pairs with the same sum have a smaller label of Alice's."""

    def label_in(self, user: str, sums: Any, partners: Any) -> Any:
        """The labels of `user` that give these sums. A sum that is impossible gives some label."""

    def point(self, user: str, label: int) -> Point: ...

    def label(self, user: str, point: Point) -> int: ...

    def sum_point(self, y: int) -> Point: ...

    def size_counts(self) -> Mapping[int, int]:
        """How many fibres there are of each size."""


@dataclass(frozen=True)
class PamFibres:
    """The trapezoid of Proposition 3. The number of a sum is the sum of the labels."""

    ma: int
    mb: int
    ops: Operations = PYTHON

    def sum(self, a: Any, b: Any) -> Any:
        return a + b

    def size(self, y: Any) -> Any:
        return f.fibre_size(self.ops, *(*sorted((self.ma, self.mb)), self.sum_point(y)))

    def position(self, a: Any, b: Any) -> Any:
        return f.fibre_position(self.ops, self.mb, a, b)

    def label_in(self, user: str, sums: Any, partners: Any) -> Any:
        return (sums - partners).clip(0, self._size_of(user) - 1)

    def point(self, user: str, label: int) -> Point:
        return point_at(self._size_of(user), label)

    def label(self, user: str, point: Point) -> int:
        return index_of(self._size_of(user), point)

    def sum_point(self, y: int) -> Point:
        return point_at(self.ma + self.mb - 1, y)

    def size_counts(self) -> Mapping[int, int]:
        small, large = sorted((self.ma, self.mb))
        return dict.fromkeys(range(1, small), 2) | {small: large - small + 1}

    def _size_of(self, user: str) -> int:
        return self.ma if user == "alice" else self.mb
