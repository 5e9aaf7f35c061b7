"""The fibres of any two constellations, as tables with an entry for each pair of labels."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from exact.errors import InputError, quoted
from exact.numbers.points.vector import Point
from exact.secrecy.superposition import Superposition


class ListedFibres:
    """See `Fibres`. `examples` holds Alice's and Bob's labels in the first pair of each fibre."""

    def __init__(self, pair: Superposition) -> None:
        self._points = {"alice": pair.alice.points, "bob": pair.bob.points}
        self._labels = {u: {x: k for k, x in enumerate(own)} for u, own in self._points.items()}
        sums = np.array(pair.sum_numbers())
        self._sums, self._sizes = sums.reshape(len(pair.alice), -1), np.bincount(sums)
        by_fibre, starts = sums.argsort(kind="stable"), self._sizes.cumsum() - self._sizes
        self._positions = (by_fibre.argsort() - starts[sums]).reshape(self._sums.shape)
        self.examples = np.divmod(by_fibre[starts], len(pair.bob))
        # Each pair as one number, sorted by the partner's label and then by the sum.
        self._lookup = {}
        for user, rows in (("alice", self._sums.T), ("bob", self._sums)):
            pairs = self._joined(rows, np.arange(len(rows))[:, None]).ravel()
            order = pairs.argsort()
            self._lookup[user] = pairs[order], order % len(self._points[user])

    def sum(self, a: Any, b: Any) -> Any:
        return self._sums[a, b]

    def size(self, y: Any) -> Any:
        return self._sizes[y]

    def position(self, a: Any, b: Any) -> Any:
        return self._positions[a, b]

    def label_in(self, user: str, sums: Any, partners: Any) -> Any:
        pairs, labels = self._lookup[user]
        # The last pair has the last sum, so no search runs past the end.
        return labels[pairs.searchsorted(self._joined(sums, partners))]

    def point(self, user: str, label: int) -> Point:
        return self._points[user][label]

    def label(self, user: str, point: Point) -> int:
        if point not in self._labels[user]:
            raise InputError(f"{quoted(point)} is not one of {user}'s points")
        return self._labels[user][point]

    def sum_point(self, y: int) -> Point:
        return self.point("alice", self.examples[0][y]) + self.point("bob", self.examples[1][y])

    def size_counts(self) -> Mapping[int, int]:
        return Counter(self._sizes.tolist())

    def _joined(self, sums: Any, partners: Any) -> Any:
        return partners * len(self._sizes) + sums


listed_fibres = lru_cache(maxsize=4)(ListedFibres)
"""Both users, and the channel, share one table."""
