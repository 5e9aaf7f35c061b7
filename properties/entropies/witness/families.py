"""Families of small joint pmfs, whose entropies numpy estimates many at a time.

Each variable is a function of one hidden outcome w, so H(S) = -Σ p(w)·log2 P(S = S(w)). A function
is stored as a bit mask, for each w, of the outcomes with the same value. The masks of a set of
variables are then an AND. For a linear code, H(S) = log2(words/kernel), and one mask is enough.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, product
from math import gcd

import numpy as np

from exact.information.arrays import Array


@dataclass(frozen=True)
class Family:
    """`values[f, w]` is function f at outcome w. Variable v has `slots[v]` functions.

    `surprise` is -log2 of the probability of each set of outcomes, and None for a linear code.
    """

    values: Array
    masks: Array
    weights: tuple[int, ...]
    slots: tuple[int, ...]
    surprise: Array | None = None

    def entropies(self, choices: Array, subsets: Sequence[Sequence[int]]) -> Array:
        """For each row of functions, one to a slot, the entropy of each list of variables."""
        chosen = np.split(self.masks[choices.T], np.cumsum(self.slots)[:-1])
        variables = [np.bitwise_and.reduce(masks) for masks in chosen]
        pmf = np.array(self.weights) / sum(self.weights)
        found = np.empty((len(subsets), len(choices)))
        for at, (first, *others) in enumerate(subsets):
            confused = variables[first]
            for other in others:
                confused = confused & variables[other]
            if self.surprise is None:
                kernel = np.bitwise_count(confused).sum(axis=1, dtype=float)
                found[at] = np.log2(len(pmf) / kernel)
            else:
                found[at] = self.surprise[confused] @ pmf
        return found.T

    def table(self, choice: Array) -> list[tuple[tuple[object, ...], int]]:
        """The value of each variable at each outcome, with the outcome's weight."""
        functions = np.split(self.values[choice], np.cumsum(self.slots)[:-1])
        columns = [map(tuple, own.T.tolist()) for own in functions]
        return list(zip(zip(*columns, strict=True), self.weights, strict=True))


@cache
def _partitions(outcomes: int) -> tuple[Array, Array]:
    """Every function of a few outcomes but for the names of its values, the coarsest first."""
    functions = [[0]]
    for _ in range(outcomes - 1):
        functions = [[*start, value] for start in functions for value in range(max(start) + 2)]
    values = np.array(sorted(functions, key=max))
    alike = values[:, :, None] == values[:, None, :]
    return values, (alike @ (1 << np.arange(outcomes))).astype(np.uint8)


def functions_of(weights: Sequence[int], variables: int) -> Family:
    """Each variable is any function of an outcome with these weights, of which there are few."""
    sets = np.arange(1, 1 << len(weights))[:, None] >> np.arange(len(weights)) & 1
    surprise = np.append(0, np.log2(sum(weights) / (sets @ np.array(weights))))
    return Family(*_partitions(len(weights)), tuple(weights), (1,) * variables, surprise)


def _words(prime: int, dimension: int) -> Array:
    return np.array(list(product(range(prime), repeat=dimension)), dtype=np.int16)


def _kernels(values: Array) -> tuple[Array, Array]:
    """A linear function confuses with 0 as many words as with any other word."""
    zeros = np.pad(values == 0, ((0, 0), (0, -values.shape[1] % 64)))
    return values, np.packbits(zeros, axis=1).view(np.uint64)


@cache
def _functionals(prime: int, dimension: int) -> tuple[Array, Array]:
    words = _words(prime, dimension)
    leading = words[np.arange(len(words)), (words > 0).argmax(axis=1)]
    return _kernels(words[leading <= 1] @ words.T % prime)


def linear_codes(prime: int, dimension: int, slots: Sequence[int]) -> Family:
    """Each variable is a few linear functions of `dimension` uniform symbols modulo a prime."""
    return Family(*_functionals(prime, dimension), (1,) * prime**dimension, tuple(slots))


def polynomials(prime: int, coefficients: int, variables: int) -> Family:
    """Each variable is constant, or a value or the top coefficient of one uniform polynomial."""
    powers = np.vander(np.arange(prime), coefficients) % prime
    functionals = np.vstack([0 * powers[0], powers[0, ::-1], powers])
    words = _words(prime, coefficients)
    return Family(*_kernels(functionals @ words.T % prime), (1,) * len(words), (1,) * variables)


def likeliest(variables: int) -> Iterator[Family]:
    """The families of a brief search: most schemes that meet a bound are small linear codes."""
    for prime, dimension, slots in (
        (2, 2, 1),
        (2, 3, 1),
        (2, 4, 2),
        (2, 4, 1),
        (2, 6, 2),
        (3, 2, 1),
    ):
        yield linear_codes(prime, dimension, [slots] * variables)
    yield from (functions_of((1,) * outcomes, variables) for outcomes in (4, 8, 6))


def varied(variables: int, random: np.random.Generator) -> Iterator[Family]:
    """One round of the search. Later rounds draw other weights."""
    yield from (functions_of((1,) * outcomes, variables) for outcomes in (4, 5, 6, 8))
    for prime, dimension in ((2, 2), (2, 3), (3, 2), (2, 4), (5, 2), (3, 3), (2, 5)):
        yield linear_codes(prime, dimension, [1] * variables)
    yield from (linear_codes(2, dimension, [2] * variables) for dimension in (3, 4, 6))
    for prime, coefficients in ((7, 2), (5, 3), (13, 2), (7, 3), (11, 3), (7, 4)):
        if prime < 2 * variables:
            yield polynomials(prime, coefficients, variables)
    for outcomes in (2, 3, 4):
        small = combinations_with_replacement(range(1, 5), outcomes)
        uneven = [weights for weights in small if gcd(*weights) == 1 and max(weights) > 1]
        for at in sorted(random.permutation(len(uneven))[:3]):
            yield functions_of(uneven[at], variables)
    # Two independent coins, or one outcome far likelier than the rest.
    a, b = random.integers(1, 5, 2).tolist()
    yield functions_of((1, a, b, a * b), variables)
    for outcomes in (2, 3, 4, 5):
        yield functions_of((10 ** random.integers(0, 7, outcomes)).tolist(), variables)
