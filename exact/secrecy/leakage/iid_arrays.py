"""The stream leak of many symbols, with each posterior as an array over the start of the queue.

One more symbol in front puts each of its words before the posterior of the later ones.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from exact.information.arrays import Array, Tally, dtype_for, exact_dot, exact_sum
from exact.information.chunks import Runner
from exact.information.counts import log_sum
from exact.numbers.log_number import LogNumber, log2
from exact.secrecy.leakage.listed import Leakage, PosteriorClass
from exact.secrecy.leakage.vectorised import first_largest

ENTRIES_PER_CHUNK = 1 << 20


class _Views(NamedTuple):
    """For each view: its density, with an axis for each queue; the mean; how often it is seen."""

    densities: Array
    means: Array
    times: Array


def density_leakage(
    classes: Sequence[PosteriorClass],
    prior: PosteriorClass,
    symbols: int,
    bound: int,
    runner: Runner,
) -> tuple[Leakage, tuple[int, ...] | None]:
    """The figures with no shift, and each symbol's class in the first view that shifts most.

    `bound` exceeds the sum of any view's density, times the mean of the prior's.
    """
    depths, total = prior.depths, prior.total * prior.times
    prefixes = 1 << sum(depths) * symbols
    kinds = dtype_for(bound), dtype_for(total**symbols)
    shape = (1,) * (1 + sum(map(bool, depths)))
    before = later = _Views(np.ones(shape, kinds[0]), np.ones(1, kinds[0]), np.ones(1, kinds[1]))
    for _ in range(symbols):
        before = _preceded([prior], before, depths)
    inner = 0
    while inner < symbols and len(classes) ** (inner + 1) * prefixes <= ENTRIES_PER_CHUNK:
        later, inner = _preceded(classes, later, depths), inner + 1

    starts = list(product(range(len(classes)), repeat=symbols - inner))
    chunks = [[classes[index] for index in start] for start in starts]
    mean, scale = int(before.means[0]), total**symbols * prefixes
    tally = Tally(bound // mean + 1, scale, 0)
    guessed, excess, rise, best = 0, 0, Fraction(0), None
    weigh = partial(_weigh, later, before, depths)
    for start, found in zip(starts, runner.map(weigh, chunks), strict=True):
        tally.add(*found.densities)
        guessed, excess = guessed + found.guessed, excess + found.excess
        if found.rise > rise:
            end = np.unravel_index(found.place, (1, *[len(classes)] * inner))[1:]
            rise, best = found.rise, (*start, *map(int, end))
    # Each symbol's view is independent of the others', so the logs of the means add up.
    means = log_sum([own.total for own in classes], [own.times for own in classes])
    after = log_sum(*tally.result()) / scale - means * symbols / total
    beforehand = log_sum(before.densities) / (mean * prefixes) - log2(mean)
    leak = LogNumber(0) if best is None else after - beforehand
    guesses = Fraction(int(before.densities.max()), mean * prefixes), Fraction(guessed, scale)
    return Leakage(leak, *guesses, Fraction(excess, mean * scale), None), best


def _preceded(classes: Sequence[PosteriorClass], later: _Views, depths: tuple[int, ...]) -> _Views:
    """Each class of one more symbol, followed by each of the later views."""
    count, *lengths = later.densities.shape
    queues = [(queue, depth) for queue, depth in enumerate(depths) if depth]
    shape = [length << depth for length, (_, depth) in zip(lengths, queues, strict=True)]
    densities = np.zeros((len(classes), count, *shape), later.densities.dtype)
    for block, posterior in zip(densities, classes, strict=True):
        for words, weight in posterior.weights:
            part, where = later.densities * (weight << sum(map(len, words))), [slice(None)]
            for axis, (queue, depth) in enumerate(queues, 1):
                part = np.repeat(part, 1 << depth - len(words[queue]), axis)
                start = int(words[queue] or "0", 2) * part.shape[axis]
                where.append(slice(start, start + part.shape[axis]))
            block[tuple(where)] += part
    return _Views(
        densities.reshape(-1, *shape),
        np.concatenate([later.means * posterior.total for posterior in classes]),
        np.concatenate([later.times * posterior.times for posterior in classes]),
    )


class _Found(NamedTuple):
    densities: tuple[Array, Array]
    guessed: int
    excess: int
    rise: Fraction
    place: int


def _weigh(
    views: _Views, before: _Views, depths: tuple[int, ...], start: Sequence[PosteriorClass]
) -> _Found:
    for posterior in reversed(start):
        views = _preceded([posterior], views, depths)
    densities, means, times = views.densities.reshape(len(views.means), -1), *views[1:]
    tally = Tally(int(densities.max()) + 1, exact_sum(times) * densities.shape[1], densities.size)
    tally.add(densities, times[:, None])
    surplus = densities * before.means[0]
    surplus -= means[:, None] * before.densities.ravel()
    np.maximum(surplus, 0, out=surplus)
    rises = surplus.max(axis=1)
    place = first_largest(rises, means)
    return _Found(
        tally.result(),
        exact_dot(densities.max(axis=1), times),
        exact_dot(surplus.sum(axis=1), times),
        Fraction(int(rises[place]), int(means[place])),
        place,
    )
