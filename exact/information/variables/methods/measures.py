"""The joint entropy of nodes, by ranks, convolution or enumeration; also V and total variation.

Ranks and the chain rule first take out a uniform part U, so H = log2|U| + Σ H(group), over the
independent groups of what is left. Each group's pmf comes from elimination and enumeration.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from exact.information.arrays import Array, dtype_for, exact_dot, exact_sum
from exact.information.chunks import Runner
from exact.information.counts import log_sum
from exact.information.variables.methods.elimination import with_fewer_sources
from exact.information.variables.methods.enumeration import ArrayPmf, Enumeration, check_support
from exact.information.variables.methods.nodes import (
    Node,
    Source,
    constant,
    in_order,
    replaced,
    sources_of,
)
from exact.information.variables.methods.reduction import given, independent_groups, simplified
from exact.numbers.log_number import LogNumber, log2

MAX_COMPARED = 1 << 24
MAX_KEPT = 1 << 21
WORTH_KEEPING = 16

Nodes = Sequence[Node]
Kept = dict[tuple[Node, ...], ArrayPmf]
"""The last small pmf that took a long enumeration. Its marginals need no other."""


class Entropy(NamedTuple):
    """`size` is that of the support if the pmf is uniform on it, and otherwise 0."""

    bits: LogNumber
    size: int


class LargestRise(NamedTuple):
    """The first row of a pmf that maximises P(x | y, z) − P(x | z)."""

    row: int
    prior: Fraction
    posterior: Fraction


def pmf_of(nodes: Nodes, runner: Runner, most: int = MAX_COMPARED) -> ArrayPmf:
    """The nodes' joint pmf, or a quick refusal if its support must exceed `most`."""
    rest, noise = simplified(nodes)
    check_support(noise * prod(node.size for node in rest if isinstance(node, Source)), most)
    return Enumeration(with_fewer_sources(nodes, runner)).pmf(runner, most)


def entropy(nodes: Nodes, runner: Runner, kept: Kept) -> Entropy:
    rest, size = simplified(nodes)
    bits = log2(size)
    for group in independent_groups(rest):
        if len(group) == 1 and isinstance(group[0], Source) and group[0].weights is None:
            values = group[0].size
        else:
            weights, times = _histogram(group, runner, kept)
            values = int(times[0]) if len(weights) == 1 else 0
        if values:
            bits += log2(values)
        else:
            total = exact_dot(weights, times)
            bits += log2(total) - log_sum(weights, times) / total
        size *= values
    return Entropy(bits, size)


def _histogram(nodes: Nodes, runner: Runner, kept: Kept) -> tuple[Array, Array]:
    """The distinct weights of the nodes' joint pmf, and how often each occurs."""
    held, pmf = next(((h, t) for h, t in list(kept.items()) if set(h) >= set(nodes)), ((), None))
    if pmf is None:
        # With the sources first, the keys of each block of outcomes lie close together.
        held = tuple(dict.fromkeys([*in_order(sources_of(nodes).intersection(nodes)), *nodes]))
        every = Enumeration(with_fewer_sources(held, runner))
        if every.key.size > min(MAX_KEPT, every.outcomes // WORTH_KEEPING):
            return every.histogram(runner)
        pmf = every.pmf(runner)
        kept.clear()
        kept[held] = pmf
    sums = _by_group(np.add, pmf.groups(map(held.index, nodes)), pmf.weights)
    return np.unique(sums[sums > 0], return_counts=True)


def essentials(x: Nodes, y: Nodes, z: Nodes) -> tuple[Nodes, Nodes, Nodes]:
    """Simpler nodes with the same priors P(x | z) and posteriors P(x | y, z)."""
    z, _ = simplified(z, independent_of=[*x, *y])
    x, y = given(x, z), given(y, z)
    y = _linked(y, [*x, *z])
    return x, y, _linked(z, [*x, *y])


def _linked(nodes: Nodes, others: Nodes) -> Nodes:
    """The nodes, without the parts that are independent of the others."""
    used = sources_of(others)
    groups = independent_groups(simplified(nodes, independent_of=others)[0])
    return [node for group in groups if sources_of(group) & used for node in group]


class TriplePmf:
    """The joint pmf of (X, Y, Z), given the places of each one's nodes in its key."""

    def __init__(self, pmf: ArrayPmf, x: Sequence[int], y: Sequence[int], z: Sequence[int]) -> None:
        self.pmf, self._x, self._y, self._z = pmf, list(x), list(y), list(z)
        self._total = exact_sum(pmf.weights)

    @classmethod
    def of(cls, x: Nodes, y: Nodes, z: Nodes, runner: Runner) -> "TriplePmf":
        ends = pairwise(accumulate([0, len(x), len(y), len(z)]))
        return cls(pmf_of([*x, *y, *z], runner), *(range(*end) for end in ends))

    def vulnerability(self) -> Fraction:
        """V(X | Z) = Σ_z max_x p(x, z), if there is no Y."""
        best = _by_group(np.maximum, self.pmf.groups(self._z), self.pmf.weights)
        return Fraction(exact_sum(best), self._total)

    def total_variation(self) -> Fraction:
        """Σ max(0, p(x, y, z) − p(x | z)·p(y, z))."""
        groups = self.pmf.groups(self._z)
        surplus = np.maximum(self._surplus()[0], 0)
        contexts = _by_group(np.add, groups, self.pmf.weights).tolist()
        excess: Counter[int] = Counter()
        for context, part in zip(
            contexts, _by_group(np.add, groups, surplus).tolist(), strict=True
        ):
            excess[context] += part
        parts = (Fraction(part, context * self._total) for context, part in excess.items() if part)
        return sum(parts, Fraction(0))

    def rise(self) -> LargestRise | None:
        surplus, value, seen, context = self._surplus()
        scale, groups = seen * context, self.pmf.groups(self._y + self._z)
        # Within one (y, z) the scale is the same, so only its largest surplus can win.
        peaks = _by_group(np.maximum, groups, surplus)[groups]
        rows = np.flatnonzero((surplus == peaks) & (surplus > 0))
        rows = np.sort(rows[np.unique(groups[rows], return_index=True)[1]])
        best, rise, under = None, 0, 1
        for row, top, bottom in zip(
            *(a.tolist() for a in (rows, surplus[rows], scale[rows])), strict=True
        ):
            if top * under > rise * bottom:
                best, rise, under = row, top, bottom
        if best is None:
            return None
        prior = Fraction(int(value[best]), int(context[best]))
        return LargestRise(best, prior, prior + Fraction(rise, under))

    def _surplus(self) -> tuple[Array, Array, Array, Array]:
        """w(x,y,z)·w(z) − w(x,z)·w(y,z) for each row, and then w(x,z), w(y,z) and w(z)."""
        x, y, z = self._x, self._y, self._z
        both, value, seen, context = map(self._marginal, (x + y + z, x + z, y + z, z))
        return both * context - value * seen, value, seen, context

    def _marginal(self, places: list[int]) -> Array:
        groups = self.pmf.groups(places)
        sums = _by_group(np.add, groups, self.pmf.weights.astype(dtype_for(self._total)))
        return sums.astype(dtype_for(self._total**2), copy=False)[groups]


def _by_group(operation: np.ufunc, groups: Array, values: Array) -> Array:
    result = np.zeros(int(groups.max()) + 1, values.dtype)
    operation.at(result, groups, values)
    return result


def outcome_with(nodes: Nodes, values: Sequence[int], runner: Runner) -> dict[Source, int]:
    """An index for each source, at which the nodes take these values."""
    outcome = {}
    for source in sorted(in_order(sources_of(nodes)), key=lambda source: source not in nodes):
        pmf = pmf_of([source, *nodes], runner)
        matches = [pmf.column(place) == value for place, value in enumerate(values, 1)]
        outcome[source] = int(pmf.column(0)[np.logical_and.reduce(matches)][0])
        nodes = replaced(nodes, {source: constant(outcome[source])})
    return outcome
