"""Integer arrays that never overflow: int64 where a bound allows it, and Python's ints if not."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exact.numbers.products import exact_dot, exact_sum

__all__ = ["Array", "Tally", "dtype_for", "exact_dot", "exact_sum", "integers"]

Array = NDArray[Any]

MAX_DENSE = 1 << 26
_MERGE_AT = 1 << 22


def dtype_for(bound: int) -> Any:
    """A type for integers of at most this magnitude."""
    return np.int64 if bound < 1 << 63 else object


def integers(values: Collection[int]) -> Array:
    """The values as int64 if they all fit, and otherwise as Python's ints."""
    bound = max(max(values, default=0), -min(values, default=0))
    return np.fromiter(values, dtype_for(bound), len(values))


def from_digits(digits: Array, width: int) -> int:
    """Σ digits[k]·256^(width·k), for digits of at most `width` bytes."""
    low_bytes = np.ndarray(len(digits), f"V{width}", digits.astype("<i8"), strides=8)
    return int.from_bytes(low_bytes.tobytes(), "little")


def to_digits(number: int, width: int, count: int) -> Array:
    """The inverse of `from_digits`.

    >>> to_digits(from_digits(np.array([7, 300]), 2), 2, 3).tolist()
    [7, 300, 0]
    """
    # Eight bytes are read at each digit, and those of the next digits are masked away.
    packed = number.to_bytes(count * width + 8, "little")
    windows: Array = np.ndarray(count, "<i8", packed, strides=width)
    return windows & min((1 << 8 * width) - 1, (1 << 63) - 1)


class Tally:
    """An exact histogram: the sum of the positive weights of each key in `range(size)`.

    `total` bounds the sum of all the weights, and about `expected` keys will be added. If they
    can fill the range it keeps one bin for each, and otherwise it sorts and merges them.

    >>> tally = Tally(10**30, 6, 3)
    >>> tally.add(np.array([7, 2, 7]), np.array([1, 2, 3]))
    >>> [part.tolist() for part in tally.result()]
    [[2, 7], [2, 4]]
    """

    def __init__(self, size: int, total: int, expected: int) -> None:
        self._size, self._dtype = size, dtype_for(total)
        dense = size <= min(4 * expected, MAX_DENSE)
        self._dense = np.zeros(size, self._dtype) if dense else None
        self._keys, self._sums = np.zeros(0, np.int64), np.zeros(0, self._dtype)
        self._parts: list[tuple[Array, Array | None]] = []
        self._waiting = 0

    @property
    def known(self) -> int:
        """A lower bound on the number of distinct keys so far."""
        return len(self._keys)

    def add(self, keys: Array, weights: Array | None = None) -> None:
        """Without weights, each key counts once."""
        if weights is not None:
            weights = np.broadcast_to(weights, keys.shape).astype(self._dtype, copy=False).ravel()
        if self._dense is not None:
            places = keys.ravel().astype(np.int64, copy=False)
            np.add.at(self._dense, places, 1 if weights is None else weights)
            return
        keys = keys.ravel()
        for start in range(0, len(keys), _MERGE_AT):
            part = slice(start, start + _MERGE_AT)
            self._parts.append((keys[part], None if weights is None else weights[part]))
            self._waiting += len(keys[part])
            if self._waiting >= _MERGE_AT:
                self._merge()

    def result(self) -> tuple[Array, Array]:
        """The distinct keys in increasing order, and the weight of each."""
        if self._dense is not None:
            keys = np.flatnonzero(self._dense)
            return keys, self._dense[keys]
        if self._waiting:
            self._merge()
        return self._keys, self._sums

    def _merge(self) -> None:
        """What is known may be very long, so it is not sorted again, nor copied all at once."""
        keys, sums = self._take_waiting()
        if not self.known:
            self._keys, self._sums = keys, sums
            return
        self._keys = self._keys.astype(np.result_type(self._keys, keys), copy=False)
        places = np.searchsorted(self._keys, keys)
        new = self._keys.take(places, mode="clip") != keys
        self._sums[places[~new]] += sums[~new]
        places, keys, sums = places[new], keys[new], sums[new]
        if len(keys):
            self._keys = np.insert(self._keys, places, keys)
            self._sums = np.insert(self._sums, places, sums)

    def _take_waiting(self) -> tuple[Array, Array]:
        parts, self._parts, self._waiting = self._parts, [], 0
        keys = np.concatenate([np.zeros(0, np.int64), *(part for part, _ in parts)])
        if all(weights is None for _, weights in parts):
            # 32 bits sort twice as fast.
            narrow = keys.astype(np.uint32) if self._size <= 1 << 32 else keys
            distinct, counts = np.unique(narrow, return_counts=True)
            return distinct.astype(keys.dtype, copy=False), counts.astype(self._dtype, copy=False)
        weights = np.concatenate(
            [np.ones(len(part), self._dtype) if w is None else w for part, w in parts]
        )
        del parts
        # The parts are often sorted already, and a stable sort merges such runs.
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        starts = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
        return keys[starts], np.add.reduceat(weights[order], starts)
