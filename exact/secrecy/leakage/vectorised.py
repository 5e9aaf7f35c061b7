"""The leak of a large table, on integer arrays, a chunk of columns at a time.

A column holds the weight T(y) of each view y for one secret, and has the total P. With V(y)
for the weight of the view and Z for that of all, T·Z − P·V says how far y raises that secret.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from math import gcd
from typing import NamedTuple

import numpy as np

from exact.information.arrays import Array, Tally, dtype_for, exact_sum, integers
from exact.information.chunks import Runner, spans
from exact.information.convolution import Packing, convolve_dense, convolve_sparse
from exact.information.counts import log_sum
from exact.numbers.log_number import LogNumber
from exact.secrecy.leakage.conditionals import Conditional, count_bound, is_dense, marginal
from exact.secrecy.leakage.listed import Leakage

ENTRIES_PER_CHUNK = 1 << 22
_PAIRS_AT_ONCE = 1 << 20
_CELLS_PER_CALL = 1 << 9

_Pair = tuple[Conditional, Conditional]


class _Convolver:
    """Convolves columns into views, which are wrapped and merged as the relay's are."""

    def __init__(self, packing: Packing, merged: tuple[Array, Array] | None) -> None:
        self._packing, self._merged = packing, merged
        self._rows: dict[int, Array] = {}

    def __call__(self, own: Conditional, other: Conditional) -> tuple[slice | Array, Array]:
        """A run of views, or some views in order, and the weight of each."""
        size, total = self._packing.size, own.weight * other.weight
        if is_dense(own, other) and size < 1 << 63:
            if len(own.line) > 1:
                counts = convolve_dense(_row(own), self._kept_row(other))
            elif own.weight > 1:
                counts = _widened(self._kept_row(other), count_bound(own, other)) * own.weight
            else:
                counts = self._kept_row(other)
            start = own.start + other.start
            if not self._packing.periodic and self._merged is None:
                return slice(start, start + len(counts)), counts
            places = np.flatnonzero(counts)
            tally = Tally(size, total, len(places))
            tally.add(self._views(places + start), counts[places])
            return tally.result()
        return convolve_sparse(own.line, other.line, size, self._views)

    def _kept_row(self, column: Conditional) -> Array:
        if id(column) not in self._rows:
            self._rows = {id(column): _row(column)}
        return self._rows[id(column)]

    def _views(self, sums: Array) -> Array:
        indices: Array = self._packing.wrap(sums)
        if self._merged is None:
            return indices
        return self._merged[1][np.searchsorted(self._merged[0], indices)]


def _row(column: Conditional) -> Array:
    row = np.zeros(column.span, dtype_for(column.heaviest))
    places = np.fromiter(column.line, np.int64) - column.start
    row[places] = np.fromiter(column.line.values(), row.dtype)
    return row


def _widened(counts: Array, bound: int) -> Array:
    return counts.astype(object, copy=False) if bound >= 1 << 63 else counts


@dataclass(frozen=True)
class _Context:
    """What each chunk needs. `views` lists the views, or is the run that holds them."""

    packing: Packing
    merged: tuple[Array, Array] | None
    views: slice | Array
    seen: Array
    total: int
    shared: int
    bound: int

    def places(self, views: slice | Array) -> slice | Array:
        if not isinstance(self.views, slice):
            assert not isinstance(views, slice)
            return np.searchsorted(self.views, views)
        start = self.views.start
        if isinstance(views, slice):
            return slice(views.start - start, views.stop - start)
        places: Array = views - start
        return places


class _Found(NamedTuple):
    """Σ T·log T; the sum of all rises; and for each view the largest T and the largest rise."""

    logs: LogNumber
    excess: int
    peaks: Array
    rises: Array


def _weigh(context: _Context, pairs: Sequence[_Pair]) -> _Found:
    convolve, total = _Convolver(context.packing, context.merged), context.total // context.shared
    seen = _widened(context.seen, context.bound)
    peaks, rises = np.zeros_like(context.seen), np.zeros_like(seen)
    excess, last, zero = 0, None, np.zeros((), seen.dtype)
    kept: defaultdict[int, list[Array]] = defaultdict(list)
    shifts: dict[int, tuple[Conditional, list[Conditional]]] = {}
    for own, other in pairs:
        views, counts = convolve(own, other)
        if isinstance(views, slice) and not isinstance(context.views, slice):
            views, counts = (places := np.flatnonzero(counts)) + views.start, counts[places]
        where, weight = context.places(views), own.weight * other.weight
        if counts is not last:
            last, scaled = counts, counts.astype(seen.dtype, copy=False) * total
        share = weight // context.shared
        surplus = scaled - (seen[where] * share if share > 1 else seen[where])
        np.maximum(surplus, zero, out=surplus)
        risen = int(np.add.reduce(surplus)) if weight * total < 1 << 63 else exact_sum(surplus)
        excess += risen * own.size * other.size
        _raise(peaks, where, counts.astype(peaks.dtype, copy=False))
        _raise(rises, where, surplus)
        if len(own.line) == 1 and context.merged is None:
            shifts.setdefault(id(other), (other, []))[1].append(own)
        else:
            kept[own.size * other.size].append(counts)
    logs = _sum([size * log_sum(np.concatenate(parts)) for size, parts in kept.items()])
    return _Found(logs + _sum([*(_shifted(*s) for s in shifts.values())]), excess, peaks, rises)


def _shifted(other: Conditional, points: Sequence[Conditional]) -> LogNumber:
    """Σ T·log T over columns that are multiples of `other`, since log(a·b) = log a + log b."""
    weights, sizes = [own.weight for own in points], [own.size for own in points]
    times = sum(own.weight * own.size for own in points)
    spread = times * log_sum(integers(other.line.values()))
    return other.size * (other.weight * log_sum(weights, sizes) + spread)


def _sum(numbers: list[LogNumber]) -> LogNumber:
    """Each addition copies its terms, so one long sum would take quadratic time."""
    if len(numbers) <= 1:
        return numbers[0] if numbers else LogNumber(0)
    return _sum(numbers[::2]) + _sum(numbers[1::2])


def _raise(highest: Array, where: slice | Array, values: Array) -> None:
    if isinstance(where, slice):
        part = highest[where]
        np.maximum(part, values, out=part)
    else:
        highest[where] = np.maximum(highest[where], values)


def first_largest(rises: Array, seen: Array) -> int:
    """The first place at which rise / seen is largest, by cross-multiplying."""
    best, bound = int(np.argmax(rises > 0)), int(rises.max()) * int(seen.max())
    for span in spans(len(rises), _PAIRS_AT_ONCE):
        places = np.flatnonzero(rises[span.start : span.stop]) + span.start
        while len(places):
            top, bottom = _widened(rises[places], bound), _widened(seen[places], bound)
            margins = top * int(seen[best]) - bottom * int(rises[best])
            if (margins > 0).any():
                best = int(places[np.argmax(margins)])
            else:
                best = min([best, *places[margins == 0][:1].tolist()])
            places = places[margins >= 0] if margins.max() > 0 else places[:0]
    return best


def _chunks(
    own: Sequence[Conditional], other: Sequence[Conditional], views: int
) -> Iterator[list[_Pair]]:
    """Each chunk returns arrays as long as the views, so it must have more cells than that."""
    chunk, cells = [], 0
    for second, first in product(other, own):
        chunk.append((first, second))
        pairs = len(first.line) * len(second.line)
        cells += min(pairs, first.span + second.span) + _CELLS_PER_CALL
        if cells >= max(ENTRIES_PER_CHUNK, views // 2):
            yield chunk
            chunk, cells = [], 0
    yield from [chunk] if chunk else []


def array_leakage(
    sides: tuple[list[list[Conditional]], list[list[Conditional]]],
    packing: Packing,
    merged: Mapping[int, int] | None,
    runner: Runner,
) -> tuple[Leakage, int | None]:
    """The figures with no shift, and the first view that raises some secret most, if any does."""
    leaders = None
    if merged is not None:
        dtype = dtype_for(packing.size)
        leaders = np.fromiter(merged, dtype), np.fromiter(merged.values(), dtype)
    logs, rises, excess = [], [], Fraction(0)
    scale = before = after = 0
    for own, other in product(*sides):
        everything = marginal(own), marginal(other)
        views, seen = _Convolver(packing, leaders)(*everything)
        total = everything[0].weight * everything[1].weight
        weights = max(c.weight for c in own), max(c.weight for c in other)
        heaviest = weights[0] * weights[1]
        shared = gcd(*(c.weight for c in own)) * gcd(*(c.weight for c in other))
        largest = int(seen.max())
        if not packing.periodic and leaders is None:
            tallest = (max(c.heaviest for c in side) for side in (other, own))
            largest = min(largest, *map(int.__mul__, weights, tallest))
        bound = max(largest * (total // shared), int(seen.max()) * (heaviest // shared))
        context = _Context(packing, leaders, views, seen, total, shared, bound)

        highest: list[Array] = []
        for found in runner.map(partial(_weigh, context), list(_chunks(own, other, len(seen)))):
            logs.append(found.logs)
            excess += Fraction(found.excess * shared, total)
            highest = highest or [found.peaks, found.rises]
            _raise(highest[0], slice(None), found.peaks)
            _raise(highest[1], slice(None), found.rises)
        logs += [log_sum([total]), -log_sum(seen)]
        for side, rest in ((own, everything[1]), (other, everything[0])):
            logs.append(-rest.weight * log_sum([c.weight for c in side], [c.size for c in side]))
        scale, before, after = scale + total, before + heaviest, after + exact_sum(highest[0])
        if highest[1].any():
            place = first_largest(highest[1], seen)
            view = views.start + place if isinstance(views, slice) else int(views[place])
            rises.append(
                (-Fraction(int(highest[1][place]) * shared, int(seen[place]) * total), view)
            )
    leak = _sum(logs) / scale if rises else LogNumber(0)
    figures = Leakage(leak, Fraction(before, scale), Fraction(after, scale), excess / scale, None)
    return figures, min(rises)[1] if rises else None
