"""I(queue; Y₁ ... Yₙ) on arrays, with each posterior as a density over the start of the queue.

By dynamic programming from the last symbol: one more in front puts each of its words before the
posterior of the later ones. The classes of the first few symbols divide the work into chunks.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from exact.information.arrays import Array, Tally, dtype_for, exact_sum
from exact.information.chunks import Runner
from exact.information.counts import log_sum
from exact.numbers.log_number import log2
from exact.secrecy.leakage.array_scan import ArrayScan
from exact.secrecy.leakage.prefixes import PosteriorClass, depths_of
from exact.secrecy.leakage.reducer import Sums

ENTRIES_PER_CHUNK = 1 << 20


class _Posteriors(NamedTuple):
    """For each view: its density, with an axis for each queue; the mean; how often it is seen."""

    densities: Array
    means: Array
    times: Array


def density_sums(
    classes: Sequence[PosteriorClass],
    prior: PosteriorClass,
    symbols: int,
    bound: int,
    runner: Runner,
) -> Iterator[Sums]:
    """The reducer's sums. A place is the number of a class for each symbol.

    `bound` exceeds the sum of any view's density, times the mean of the prior's.
    """
    depths, total = depths_of(dict(prior.weights)), prior.total * prior.times
    prefixes = 1 << sum(depths) * symbols
    kinds = dtype_for(bound), dtype_for(total**symbols)
    shape = (1,) * (1 + sum(map(bool, depths)))
    before = later = _Posteriors(
        np.ones(shape, kinds[0]), np.ones(1, kinds[0]), np.ones(1, kinds[1])
    )
    for _ in range(symbols):
        before = _preceded([prior], before, depths)
    inner = 0
    while inner < symbols and len(classes) ** (inner + 1) * prefixes <= ENTRIES_PER_CHUNK:
        later, inner = _preceded(classes, later, depths), inner + 1

    starts = list(product(range(len(classes)), repeat=symbols - inner))
    chunks = [[classes[index] for index in start] for start in starts]
    mean, scale = int(before.means[0]), total**symbols * prefixes
    tally = Tally(bound // mean + 1, scale, 0)
    scan = partial(_scan, later, before, depths, bound)
    for start, (sums, densities) in zip(starts, runner.map(scan, chunks), strict=True):
        tally.add(*densities)
        end = np.unravel_index(sums.place, (1, *[len(classes)] * inner))[1:]
        yield sums._replace(place=(*start, *map(int, end)))
    # Each symbol's view is independent of the others', so the logs of the means add up.
    means = log_sum([own.total for own in classes], [own.times for own in classes])
    beforehand = log_sum(before.densities) / (mean * prefixes) - log2(mean)
    logs = [log_sum(*tally.result()), -scale * (means * symbols / total + beforehand)]
    yield Sums(scale, logs, Fraction(int(before.densities.max()) * total**symbols, mean))


def _preceded(
    classes: Sequence[PosteriorClass], later: _Posteriors, depths: tuple[int, ...]
) -> _Posteriors:
    """Each class of one more symbol, followed by each of the later views."""
    count, *lengths = later.densities.shape
    queues = [(queue, depth) for queue, depth in enumerate(depths) if depth]
    shape = [length << depth for length, (_, depth) in zip(lengths, queues, strict=True)]
    densities = np.zeros((len(classes), count, *shape), later.densities.dtype)
    for block, posterior in zip(densities, classes, strict=True):
        for words, weight in posterior.weights:
            part, where = later.densities * (weight << sum(map(len, words))), [slice(None)]
            for axis, (queue, depth) in enumerate(queues, 1):
                if free := depth - len(words[queue]):
                    part = np.repeat(part, 1 << free, axis)
                start = int(words[queue] or "0", 2) * part.shape[axis]
                where.append(slice(start, start + part.shape[axis]))
            block[tuple(where)] += part
    return _Posteriors(
        densities.reshape(-1, *shape),
        np.concatenate([later.means * posterior.total for posterior in classes]),
        np.concatenate([later.times * posterior.times for posterior in classes]),
    )


def _scan(
    views: _Posteriors,
    before: _Posteriors,
    depths: tuple[int, ...],
    bound: int,
    start: Sequence[PosteriorClass],
) -> tuple[Sums, tuple[Array, Array]]:
    """The sums over the views that start with these classes, and a histogram of the densities."""
    for posterior in reversed(start):
        views = _preceded([posterior], views, depths)
    densities, means, times = views.densities.reshape(len(views.means), -1), *views[1:]
    tally = Tally(int(densities.max()) + 1, exact_sum(times) * densities.shape[1], densities.size)
    tally.add(densities, times[:, None])
    # Means stand for V and Z. That scales every rise alike, by the number of prefixes.
    scan = ArrayScan(means, int(before.means[0]), bound)
    scan.add(slice(None), densities, before.densities.ravel(), times)
    return scan.sums(times), tally.result()
