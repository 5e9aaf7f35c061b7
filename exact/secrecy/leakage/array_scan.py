"""The reducer's sums and maxima on integer arrays: Σ max(T·Z − P·V, 0), max_s T, and the rise."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from exact.information.arrays import Array, dtype_for, exact_dot, exact_sum
from exact.information.chunks import spans
from exact.secrecy.leakage.reducer import Sums

_VIEWS_AT_ONCE = 1 << 20
_ZERO = np.zeros((), np.int64)


class ArrayScan:
    """For each view, the largest T and the largest surplus T·Z − P·V among the entries so far.

    `seen` is V, and `total` is Z. A common factor may be left out of Z and every P.
    No T·Z or P·V exceeds `bound`.
    """

    def __init__(self, seen: Array, total: int, bound: int) -> None:
        self._seen, self._total = seen.astype(dtype_for(bound), copy=False), total
        self._peaks, self._surpluses = np.zeros_like(seen), np.zeros_like(self._seen)
        self._bound, self._excess = bound, 0
        self._last: tuple[Any, Any] = None, None

    def add(self, views: slice | Array, joint: Array, prior: Any, counts: Any) -> None:
        """Take in the entries T at these views. Each stands for `counts` equal ones.

        `prior` and `counts` are one number for all, or arrays. For a slice of views, `joint` may
        have a column for each of several secrets; `bound` must then hold for their sum.
        """
        if joint is not self._last[0]:  # shifted copies of one pmf share their array
            self._last = joint, joint.astype(self._seen.dtype, copy=False) * self._total
        seen = self._seen[views] if joint.ndim == 1 else self._seen[views, None]
        if isinstance(prior, int) and prior == 1:  # a uniform prior saves a pass
            surplus = self._last[1] - seen
        else:
            surplus = prior * seen
            np.subtract(self._last[1], surplus, out=surplus)
        excess = np.maximum(surplus, _ZERO, out=surplus)
        if joint.ndim > 1:
            joint, surplus, excess = joint.max(axis=1), surplus.max(axis=1), excess.sum(axis=1)
        if not isinstance(counts, int):
            self._excess += exact_dot(excess, counts)
        elif self._bound * len(excess) < 1 << 63:
            self._excess += int(np.add.reduce(excess)) * counts
        else:
            self._excess += exact_sum(excess) * counts
        _keep_maximum(self._peaks, views, joint.astype(self._peaks.dtype, copy=False))
        _keep_maximum(self._surpluses, views, surplus)

    def merge(self, other: ArrayScan) -> None:
        """Take in a scan of other secrets at the same views."""
        self._excess += other._excess
        np.maximum(self._peaks, other._peaks, out=self._peaks)
        np.maximum(self._surpluses, other._surpluses, out=self._surpluses)

    def sums(self, counts: Array | None = None) -> Sums:
        """The place is the position of a view. View k stands for `counts[k]` equal ones."""
        guessed = exact_sum(self._peaks) if counts is None else exact_dot(self._peaks, counts)
        place = first_largest(self._surpluses, self._seen)
        rise = Fraction(int(self._surpluses[place]), int(self._seen[place]) * self._total)
        excess = Fraction(self._excess, self._total)
        return Sums(guess_after=guessed, excess=excess, rise=rise, place=place)


def _keep_maximum(highest: Array, views: slice | Array, values: Array) -> None:
    if isinstance(views, slice):
        part = highest[views]
        np.maximum(part, values, out=part)
    else:
        np.maximum.at(highest, views, values)


def first_largest(tops: Array, bottoms: Array) -> int:
    """The first place at which top / bottom is largest: by whole parts, then cross-multiplying."""
    places = np.flatnonzero(tops)
    if not len(places):
        return 0
    floors = tops[places] // bottoms[places]
    places = places[floors == floors.max()]
    best, dtype = int(places[0]), dtype_for(int(tops.max()) * int(bottoms.max()))
    for span in spans(len(places), _VIEWS_AT_ONCE):
        rivals = places[span.start : span.stop]
        while True:
            top, bottom = tops[rivals].astype(dtype), bottoms[rivals].astype(dtype)
            margins = top * int(bottoms[best]) - bottom * int(tops[best])
            if margins.max() <= 0:
                break
            best, rivals = int(rivals[np.argmax(margins)]), rivals[margins > 0]
        best = min([best, *rivals[margins == 0][:1].tolist()])
    return best
