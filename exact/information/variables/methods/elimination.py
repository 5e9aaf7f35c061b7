"""Variable elimination: fewer sources, with the same joint pmf of the nodes.

Sources that enter only through the same sums become one source, whose pmf is the convolution
p₁ ∗ p₂ ∗ … Sources that are seen only through functions with few values are summed out, and
become one source with the marginal pmf of those functions.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import comb, prod

import numpy as np
from flint import fmpz_mat

from exact.errors import LimitError
from exact.information.arrays import Array, dtype_for, integers
from exact.information.chunks import Runner
from exact.information.convolution import MAX_POINTS, IntVector, Packing, summed_by_key
from exact.information.variables.methods.bit_ranks import on_fewer_bits
from exact.information.variables.methods.enumeration import MAX_WIDE_OUTCOMES, Enumeration, Key
from exact.information.variables.methods.nodes import (
    Node,
    Residue,
    Source,
    Sum,
    evaluate,
    gains_of,
    in_order,
    linear,
    looked_up,
    outcomes_of,
    replaced,
    residue,
    rewritten,
    sources_of,
    walk,
)

FEW_OUTCOMES = 1 << 14
SAVING = 4
_POINT_COST = 64
_MAX_DIRECTIONS = 64
_MAX_SCATTERED = 1 << 20

Contributions = dict[Source, dict[Node, list[tuple[Node, int]]]]
"""For each source and each sum, the terms of that sum that depend on that source alone."""


def with_fewer_sources(nodes: Sequence[Node], runner: Runner) -> Sequence[Node]:
    """Nodes with the same joint pmf, and as few outcomes as can be had cheaply."""
    if outcomes_of(nodes) > MAX_WIDE_OUTCOMES:
        nodes = on_fewer_bits(nodes)
    while outcomes_of(nodes) > FEW_OUTCOMES:
        fewer = _by_convolution(nodes) or _by_marginal(nodes, runner)
        if fewer is None:
            break
        nodes = fewer
    return nodes


def _by_convolution(nodes: Sequence[Node]) -> list[Node] | None:
    contributions = _contributions(nodes)
    for group, saving in _groups(contributions, outcomes_of(nodes)):
        part = {source: contributions[source] for source in group}
        sums = list(dict.fromkeys(total for terms in part.values() for total in terms))
        box = prod(_width(total, part) for total in sums)
        if box * saving <= outcomes_of(group):
            most = MAX_POINTS
        elif len(group) > 2 and saving == SAVING:
            # Points such as PSK's fill little of their box. Only a try can tell.
            most = _MAX_SCATTERED if len(sums) > 1 else _MAX_SCATTERED >> 4
        else:
            continue
        if max(source.size for source in group) <= most:
            with suppress(LimitError):
                return _convolved(nodes, part, sums, most)
    return None


def _groups(contributions: Contributions, outcomes: int) -> Iterator[tuple[list[Source], int]]:
    """Sources that might be merged, and by what factor that must cut their outcomes."""
    alike = defaultdict(list)
    for source in in_order(contributions):
        alike[frozenset(contributions[source])].append(source)
    yield from ((group, SAVING) for group in alike.values() if len(group) > 1)
    if len(alike) > 1:
        # A point of a convolution costs as much as many outcomes, if those can be enumerated.
        cost = _POINT_COST if outcomes <= MAX_WIDE_OUTCOMES else 2
        yield in_order(contributions), SAVING * cost


def _contributions(nodes: Sequence[Node]) -> Contributions:
    contributions: Contributions = defaultdict(lambda: defaultdict(list))
    waiting, seen = list(nodes), set()
    while waiting:
        node = waiting.pop()
        if node in seen:
            continue
        seen.add(node)
        if len(node.sources) > 1 and not isinstance(node, Sum | Residue):
            waiting += node.operands
            continue
        for term, gain in _summands(node)[0].items():
            if len(term.sources) == 1:
                contributions[next(iter(term.sources))][node].append((term, gain))
            else:
                waiting.append(term)
    return contributions


def _summands(node: Node) -> tuple[Mapping[Node, int], int]:
    return gains_of(node.inner if isinstance(node, Residue) else node)


def _period(node: Node) -> int | None:
    return node.modulus if isinstance(node, Residue) else None


def _width(total: Node, part: Contributions) -> int:
    """A bound on the number of values that these sources add to one sum."""
    width = Key([linear(term for terms in part.values() for term in terms.get(total, ()))]).size
    return min(width, _period(total) or width)


def _convolved(
    nodes: Sequence[Node], part: Contributions, sums: list[Node], most: int
) -> list[Node]:
    """Replace the sources by one, whose values are their joint contributions to the sums."""
    vectors = []
    for source, terms in part.items():
        own = [linear(terms.get(total, ())) for total in sums]
        values = evaluate(walk(own), {source: np.arange(source.size, dtype=np.int64)[None, :]})
        rows = (np.broadcast_to(values[node][0], source.size).tolist() for node in own)
        vectors.append(list(zip(*rows, strict=True)))
    periods = [_period(total) if _width(total, part) == _period(total) else None for total in sums]
    if not any(periods) and _least_sums(vectors) > most:
        raise LimitError("the sum has too many values")
    packing = Packing(vectors, periods)
    del vectors, rows, values
    pmfs = [
        summed_by_key(indices, [1] * x.size if x.weights is None else x.weights.tolist())
        for indices, x in zip(packing.indices, part, strict=True)
    ]
    pmf = packing.sum(pmfs, most)
    pmfs.clear()
    packing.indices.clear()
    joint = _source(list(part), integers(pmf.values()))
    columns = packing.vector(np.fromiter(pmf, dtype_for(packing.size), len(pmf)))
    coordinates = {total: looked_up(joint, c) for total, c in zip(sums, columns, strict=True)}

    def rule(node: Node, new: Mapping[Node, Node]) -> Node | None:
        if node not in coordinates:
            return None
        gains, offset = _summands(node)
        kept = [
            (new.get(term, term), gain)
            for term, gain in gains.items()
            if len(term.sources) != 1 or term.sources.isdisjoint(part)
        ]
        total = linear([*kept, (coordinates[node], 1)], offset)
        return residue(total, node.modulus) if isinstance(node, Residue) else total

    return rewritten(nodes, rule)


def _by_marginal(nodes: Sequence[Node], runner: Runner) -> list[Node] | None:
    """Replace some node's sources by one, with the marginal pmf of the nodes made of them."""
    everything, tried = sources_of(nodes), set()
    for sources in (node.sources for node in walk(nodes)):
        if len(sources) < 2 or sources == everything or sources in tried:
            continue
        tried.add(sources)
        seen = _made_of(sources, nodes)
        outcomes = outcomes_of(seen)
        if Key(seen).size * SAVING <= outcomes or (len(seen) == 1 and outcomes <= FEW_OUTCOMES):
            with suppress(LimitError):
                table = Enumeration(seen).pmf(runner, MAX_POINTS)
                joint = _source(in_order(sources), table.weights)
                columns = {node: looked_up(joint, table.column(i)) for i, node in enumerate(seen)}
                return replaced(nodes, columns)
    return None


def _made_of(sources: frozenset[Source], nodes: Sequence[Node]) -> list[Node]:
    """The topmost nodes that use no other source."""

    def inside(node: Node) -> bool:
        return node.sources <= sources

    return [node for node in walk(nodes, stop=inside) if node.sources and inside(node)]


def _least_sums(parts: list[list[IntVector]]) -> int:
    """The sum of n i.i.d. vectors that span d directions has at least C(n + d, d) values."""
    part, times = Counter(map(tuple, parts)).most_common(1)[0]
    if times < 3:
        return 1
    directions = fmpz_mat([[1, *vector] for vector in part[:_MAX_DIRECTIONS]]).rank() - 1
    return comb(times + directions, directions)


def _source(parts: list[Source], weights: Array) -> Source:
    weights = weights // np.gcd.reduce(weights)
    largest = int(weights.max())
    uneven = weights.astype(dtype_for(largest)) if largest > 1 else None
    return Source(parts[0].serial, len(weights), uneven)
