"""The pmf by enumeration: p(y) = Σ p(u)·[f(u) = y], over every outcome u of the sources.

It needs no structure. The outcomes are taken in bounded chunks of integer arrays.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import gcd, isqrt, prod

import numpy as np

from exact.errors import LimitError
from exact.information.arrays import Array, Tally, dtype_for
from exact.information.chunks import Runner, spans
from exact.information.variables.methods.nodes import (
    Node,
    Source,
    evaluate,
    gains_of,
    in_order,
    linear,
    sources_of,
    walk,
)

MAX_OUTCOMES = 1 << 32
MAX_WIDE_OUTCOMES = 1 << 25
MAX_SUPPORT = 1 << 26
CHUNK = 1 << 23
BLOCK = 1 << 16
_SAMPLED = 16


class Key:
    """Several nodes as the digits of one, in a mixed radix. Its values lie in `range(size)`."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self.size = 1
        self._places: list[tuple[int, int, int, int]] = []
        terms, offset = [], 0
        for node in reversed(nodes):
            gains, shift = gains_of(node)
            step = gcd(*gains.values()) or 1
            width = (node.high - node.low) // step + 1
            terms += [(term, gain // step * self.size) for term, gain in gains.items()]
            offset += (shift - node.low) // step * self.size
            self._places.insert(0, (self.size, width, step, node.low))
            self.size *= width
        self.node = linear(terms, offset)

    def digit(self, keys: Array, place: int) -> tuple[Array, int]:
        """The digits in one place, and their number of values."""
        stride, width, _, _ = self._places[place]
        digits = keys.astype(dtype_for(self.size), copy=False) // stride
        return (digits - digits // width * width).astype(dtype_for(width), copy=False), width

    def values(self, keys: Array, place: int) -> Array:
        _, width, step, low = self._places[place]
        digits = self.digit(keys, place)[0]
        values: Array = digits.astype(dtype_for(abs(low) + step * width), copy=False) * step + low
        return values


@dataclass(frozen=True)
class ArrayPmf:
    """An unnormalised joint pmf: the keys of its support, and their weights."""

    key: Key
    keys: Array
    weights: Array

    def column(self, place: int) -> Array:
        return self.key.values(self.keys, place)

    def groups(self, places: Iterable[int]) -> Array:
        """For each row, a small index of its value in the marginal of these places."""
        groups, size = np.zeros(len(self.keys), np.int64), 1
        for place in dict.fromkeys(places):
            digits, width = self.key.digit(self.keys, place)
            size *= width
            groups = groups.astype(dtype_for(size), copy=False) * width + digits
        if size > 2 * len(self.keys):
            groups = np.unique(groups, return_inverse=True)[1]
        return groups.astype(np.int64, copy=False)


class Enumeration:
    """The outcomes of some nodes' sources.

    They form a matrix, with the last few sources along its columns. A chunk is a run of its rows,
    and is computed in blocks that fit in the processor's cache. With `sources_first`, the sources
    that are themselves among the nodes, the observed ones, change slowest.
    """

    def __init__(self, nodes: Sequence[Node], *, sources_first: bool = True) -> None:
        key = Key(nodes)
        # The walk comes first so that pickling, which recurses, meets operands first.
        self._order, self.key = walk([key.node]), key
        self._observed = in_order(sources_of(nodes).intersection(nodes)) if sources_first else []
        hidden = in_order(sources_of(nodes).difference(self._observed))
        self._outer, self._inner, self._columns = [*self._observed, *hidden], list[Source](), 1
        self.outcomes = prod(source.size for source in self._outer)
        self.total = prod(source.total for source in self._outer)
        self._hidden_outcomes = prod(source.size for source in hidden)
        self._heaviest = prod(source.total for source in hidden) * prod(
            1 if source.weights is None else int(source.weights.max()) for source in self._observed
        )
        while self._outer and self._columns * self._outer[-1].size <= BLOCK // 4:
            self._columns *= self._outer[-1].size
            self._inner.insert(0, self._outer.pop())
        self._rows = self.outcomes // self._columns
        self._wide = self.total >= 1 << 63 or any(node.wide for node in self._order)
        # Python's ints take several times the memory and the time of int64.
        self._chunk = CHUNK // 8 if self._wide else CHUNK
        self._max_support = MAX_SUPPORT // 4 if self._wide else MAX_SUPPORT
        most = MAX_WIDE_OUTCOMES if self._wide else MAX_OUTCOMES
        if self.outcomes > most:
            numbers = " with numbers past 63 bits" if self._wide else ""
            raise LimitError(
                f"no shortcut applies to {_many(self.outcomes)} outcomes, and {_many(most)} can be "
                f"listed{numbers}"
            )

    def pmf(self, runner: Runner, most: int = MAX_SUPPORT) -> ArrayPmf:
        """The joint pmf, in increasing order of the nodes' values."""
        most = min(most, self._max_support)
        check_support(self.outcomes // self._hidden_outcomes, most)
        if min(self.outcomes, self.key.size) > most:
            check_support(self._estimated_support(most), most)
        chunks = spans(self._rows, self._rows_in(self._chunk))
        tally = Tally(self.key.size, self.total, self.outcomes)
        for keys, weights in runner.map(self._chunk_pmf, chunks):
            check_support(max(len(keys), tally.known), most)
            if len(chunks) == 1:
                return ArrayPmf(self.key, keys, weights)
            tally.add(keys, weights)
        keys, weights = tally.result()
        check_support(len(keys), most)
        return ArrayPmf(self.key, keys, weights)

    def support(self, runner: Runner) -> Array:
        """The values that the one node takes, in increasing order."""
        # If a thin sample of the rows meets every key, the rest can add nothing.
        if _SAMPLED * _SAMPLED * self.key.size <= self.outcomes:
            keys, _ = self._chunk_pmf(
                range(0, self._rows, max(_SAMPLED, self.outcomes // CHUNK) + 1)
            )
            if len(keys) == self.key.size:
                return self.key.values(keys, 0)
        keys = self.pmf(runner).keys
        blocks = np.split(keys, range(BLOCK, len(keys), BLOCK))
        return np.concatenate([self.key.values(block, 0) for block in blocks])

    def pmf_in_loop_order(self) -> ArrayPmf:
        """A small pmf, in the order in which nested loops over the sources meet its support."""
        table = self.pmf(Runner())
        _, firsts = np.unique(self._block(range(self._rows))[0], return_index=True)
        order = np.argsort(firsts)
        return ArrayPmf(self.key, table.keys[order], table.weights[order])

    def histogram(self, runner: Runner) -> tuple[Array, Array]:
        """The distinct weights of the pmf, and how often each occurs. Entropy needs no more."""
        tally = Tally(self._heaviest + 1, self.outcomes, min(self.outcomes, CHUNK))
        if self._hidden_outcomes > CHUNK or not self._observed:
            tally.add(self.pmf(runner).weights)
        else:
            # Chunks differ in an observed source, so their supports are disjoint, and none is kept.
            chunks = spans(self._rows, self._rows_in(self._chunk, self._hidden_outcomes))
            for weights, times in runner.map(self._chunk_histogram, chunks):
                tally.add(weights, times)
                check_support(tally.known, self._max_support)
        return tally.result()

    def _estimated_support(self, most: int) -> int:
        """A low estimate of the size c of the support, which serves only to refuse early.

        By the birthday bound, at least about n²/2c pairs among n random outcomes have equal values.
        That is 512 pairs for a pmf at the limit, and the estimate is halved for safety.
        """
        random, samples = np.random.default_rng(0), 32 * isqrt(most)
        places = (random.integers(size, size=(samples, 1)) for size in (self._rows, self._columns))
        _, times = np.unique(self._at(*places)[0], return_counts=True)
        return samples**2 // (2 * int(times @ (times - 1)) + 1)

    def _rows_in(self, outcomes: int, multiple: int = 1) -> int:
        least = max(1, multiple // self._columns)
        return max(1, outcomes // self._columns // least) * least

    def _blocks(self, rows: range, multiple: int = 1) -> Iterator[tuple[Array, Array | None]]:
        for span in spans(len(rows), self._rows_in(BLOCK, multiple)):
            yield self._block(rows[span.start : span.stop])

    def _chunk_pmf(self, rows: range) -> tuple[Array, Array]:
        tally = Tally(self.key.size, self.total, len(rows) * self._columns)
        for keys, weights in self._blocks(rows):
            tally.add(keys, weights)
        return tally.result()

    def _chunk_histogram(self, rows: range) -> tuple[Array, Array]:
        found = Tally(self._heaviest + 1, self.outcomes, len(rows) * self._columns)
        for keys, weights in self._blocks(rows, self._hidden_outcomes):
            least = int(keys.min())
            block = Tally(int(keys.max()) - least + 1, self.total, keys.size)
            block.add(keys - least, weights)
            found.add(block.result()[1])
        return found.result()

    def _block(self, rows: range) -> tuple[Array, Array | None]:
        down = np.arange(rows.start, rows.stop, rows.step, dtype=np.int64)[:, None]
        return self._at(down, np.arange(self._columns, dtype=np.int64)[None, :])

    def _at(self, rows: Array, columns: Array) -> tuple[Array, Array | None]:
        """The keys and the weights of the outcomes in these places of the matrix."""
        indices: dict[Source, Array] = {}
        weights: Array | None = None
        for sources, places in ((self._outer, rows), (self._inner, columns)):
            for source in reversed(sources):
                if source is sources[0]:
                    indices[source] = places
                else:
                    rest = places // source.size
                    indices[source], places = places - rest * source.size, rest
                if source.weights is not None:
                    own = source.weights[indices[source]].astype(dtype_for(self.total), copy=False)
                    weights = own if weights is None else weights * own
        keys = evaluate(self._order, indices)[self.key.node]
        return np.broadcast_to(keys, (len(rows), columns.shape[1])), weights


def _many(count: int) -> str:
    if count < 10**15:
        return f"{count:,}"
    return f"about 2^{(count + count // 2).bit_length() - 1}"


def check_support(count: int, most: int) -> None:
    if count > most:
        raise LimitError(f"its table has more than the {most:,} rows that this can keep")
