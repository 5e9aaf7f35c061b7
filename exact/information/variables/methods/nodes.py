"""Integer expressions of independent sources: sums, remainders, binary operators and tables.

Every node knows bounds on its value and on each step towards it, by interval arithmetic. Its array
is int64 only where those bounds allow, so nothing overflows.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from math import gcd, prod
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from exact.information.arrays import Array, dtype_for, exact_sum

Vertex = TypeVar("Vertex", bound=Any)

COMPARISONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


class Node:
    """`low` and `high` bound the value. A node is `wide` if computing it needs Python's ints."""

    def __init__(self, operands: Sequence[Node], low: int, high: int, reach: int = 0) -> None:
        self.operands, self.low, self.high = tuple(operands), low, high
        self.magnitude = max(-low, high)
        self.wide: bool = max(reach, self.magnitude, *(x.magnitude for x in operands)) >= 1 << 63
        self.sources: frozenset[Source] = sources_of(operands)

    def evaluate(self, arrays: Sequence[Array]) -> Array:
        """Its values, from two-dimensional arrays of its operands' values."""
        if self.wide:
            arrays = [array.astype(object) for array in arrays]
        return self._compute(arrays).astype(dtype_for(self.magnitude), copy=False)

    def _compute(self, arrays: Sequence[Array]) -> Array:
        raise NotImplementedError

    def rebuilt(self, operands: Sequence[Node]) -> Node:
        """The same operation on other operands."""
        raise NotImplementedError


class Source(Node):
    """An index in `range(size)`, uniform unless it has weights. `serial` orders the sources."""

    token = 0

    def __init__(self, serial: int, size: int, weights: Array | None = None) -> None:
        super().__init__((), 0, size - 1)
        self.serial, self.size, self.weights = serial, size, weights
        self.total = size if weights is None else exact_sum(weights)
        self.sources = frozenset([self])

    @staticmethod
    def shared(token: int, serial: int, size: int, weights: Array | None = None) -> Source:
        """The one source of a draw, however often it is pickled. The token 0 names no draw."""
        source = Source(serial, size, weights)
        source.token = token
        return _DRAWN.setdefault(token, source) if token else source

    def __reduce__(self) -> tuple[Any, ...]:
        return Source.shared, (self.token, self.serial, self.size, self.weights)


_DRAWN = WeakValueDictionary[int, Source]()


class Sum(Node):
    """Σ gain·term + offset. No term is a sum or a constant."""

    def __init__(self, gains: dict[Node, int], offset: int) -> None:
        ends = [sorted((gain * term.low, gain * term.high)) for term, gain in gains.items()]
        reach = abs(offset) + sum(max(-low, high) for low, high in ends)
        low, high = (offset + sum(end[k] for end in ends) for k in (0, 1))
        super().__init__(tuple(gains), low, high, reach)
        self.gains, self.offset = gains, offset

    def _compute(self, arrays: Sequence[Array]) -> Array:
        # Rows and columns are summed apart, so that only the last step fills the whole block.
        parts: dict[tuple[int, ...], Array] = {}
        if self.offset or not arrays:
            parts[1, 1] = np.full((1, 1), self.offset, object if self.wide else np.int64)
        for array, gain in zip(arrays, self.gains.values(), strict=True):
            term, shape = array if gain == 1 else array * gain, array.shape
            parts[shape] = parts[shape] + term if shape in parts else term
        total: Array = reduce(operator.add, sorted(parts.values(), key=np.size))
        return total

    def rebuilt(self, operands: Sequence[Node]) -> Node:
        return linear(zip(operands, self.gains.values(), strict=True), self.offset)


class Residue(Node):
    def __init__(self, inner: Node, modulus: int) -> None:
        super().__init__((inner,), 0, modulus - 1, inner.magnitude + modulus)
        self.inner, self.modulus = inner, modulus

    def _compute(self, arrays: Sequence[Array]) -> Array:
        values, modulus = arrays[0], self.modulus
        # numpy divides by a constant several times faster than it takes a remainder.
        rest: Array = values // modulus
        rest *= -modulus
        rest += values
        return rest

    def rebuilt(self, operands: Sequence[Node]) -> Node:
        return residue(operands[0], self.modulus)


class Binary(Node):
    """A product, a maximum, a comparison, a bitwise operation, or a division by a positive node."""

    def __init__(self, operation: Callable[[Any, Any], Any], left: Node, right: Node) -> None:
        if operation in (operator.mul, operator.floordiv):
            ends = [operation(a, b) for a in (left.low, left.high) for b in (right.low, right.high)]
        elif operation is np.maximum:
            ends = [max(left.low, right.low), max(left.high, right.high)]
        elif operation is operator.mod:
            ends = [0, right.high - 1]
        elif operation in COMPARISONS:
            ends = [0, 1]
        elif operation is operator.and_ and max(left.low, right.low) >= 0:
            ends = [0, min(node.high for node in (left, right) if node.low >= 0)]
        else:
            top = 1 << max(left.magnitude, right.magnitude).bit_length()
            ends = [-top if min(left.low, right.low) < 0 else 0, top - 1]
        super().__init__((left, right), min(ends), max(ends))
        self.operation = operation

    def _compute(self, arrays: Sequence[Array]) -> Array:
        result: Array = self.operation(*arrays)
        return result

    def rebuilt(self, operands: Sequence[Node]) -> Node:
        return binary(self.operation, *operands)


class Lookup(Node):
    """`values[key]` or, with sorted `keys`, the value in the key's place."""

    def __init__(self, key: Node, values: Array, keys: Array | None, injective: bool) -> None:
        super().__init__((key,), int(values.min()), int(values.max()))
        self.values, self.keys, self.injective = values, keys, injective

    def _compute(self, arrays: Sequence[Array]) -> Array:
        places = arrays[0] if self.keys is None else np.searchsorted(self.keys, arrays[0])
        return self.values.take(places.astype(np.int64, copy=False))

    def rebuilt(self, operands: Sequence[Node]) -> Node:
        return Lookup(operands[0], self.values, self.keys, self.injective)


def constant(value: int) -> Node:
    return Sum({}, value)


def gains_of(node: Node) -> tuple[Mapping[Node, int], int]:
    """Any node as a sum: its gains and its offset."""
    if isinstance(node, Sum):
        return node.gains, node.offset
    return ({}, node.low) if node.low == node.high else ({node: 1}, 0)


def linear(terms: Iterable[tuple[Node, int]], offset: int = 0) -> Node:
    gains: dict[Node, int] = {}
    for node, factor in terms:
        inner, shift = gains_of(node)
        offset += factor * shift
        for term, gain in inner.items():
            gains[term] = gains.get(term, 0) + factor * gain
    gains = {term: gain for term, gain in gains.items() if gain}
    return next(iter(gains)) if not offset and list(gains.values()) == [1] else Sum(gains, offset)


def residue(node: Node, modulus: int) -> Node:
    """node % modulus, with no inner remainder that it can do without, and no common factor."""
    gains, offset = gains_of(node)
    gains, offset = gains_of(linear((_lifted(*term, modulus) for term in gains.items()), offset))
    step, half = gcd(modulus, *gains.values()), modulus // 2
    least = ((term, ((gain + half) % modulus - half) // step) for term, gain in gains.items())
    inner, cycle = linear(least, offset % modulus // step), modulus // step
    if inner.low // cycle == inner.high // cycle:
        return linear([(inner, step)], offset % step - inner.low // cycle * modulus)
    return linear([(Residue(inner, cycle), step)], offset % step)


def _lifted(term: Node, gain: int, modulus: int) -> tuple[Node, int]:
    if not isinstance(term, Residue) or gain * term.modulus % modulus:
        return term, gain
    # A product's remainder stays, because it keeps the numbers small.
    products = any(isinstance(part, Binary) for part in gains_of(term.inner)[0])
    return term if products else term.inner, gain


def binary(operation: Callable[[Any, Any], Any], left: Node, right: Node) -> Node:
    if operation is operator.mod and right.low == right.high:
        return residue(left, right.low)
    for one, other in ((left, right), (right, left)):
        if operation is operator.mul and one.low == one.high:
            return linear([(other, one.low)])
    return Binary(operation, left, right)


def looked_up(index: Node, values: Array) -> Node:
    """`values[index]`, with the common step taken out. Evenly spaced values need no table."""
    low, high = int(values.min()), int(values.max())
    if low == high:
        return constant(low)
    digits = values.astype(dtype_for(2 * max(high, -low))) - low
    step = int(np.gcd.reduce(digits))
    digits = (digits // step).astype(dtype_for((high - low) // step))
    rising = np.arange(len(digits))
    if np.array_equal(digits, rising):
        return linear([(index, step)], low)
    if np.array_equal(digits[::-1], rising):
        return linear([(index, -step)], high)
    return linear([(Lookup(index, digits, None, injective=False), step)], low)


def sources_of(nodes: Iterable[Node]) -> frozenset[Source]:
    return frozenset[Source]().union(*(node.sources for node in nodes))


def in_order(sources: Iterable[Source]) -> list[Source]:
    return sorted(sources, key=lambda source: source.serial)


def outcomes_of(nodes: Iterable[Node]) -> int:
    return prod(source.size for source in sources_of(nodes))


def walk(roots: Iterable[Vertex], stop: Callable[[Vertex], bool] = lambda _: False) -> list[Vertex]:
    """Everything under the roots, operands first, going no further down where `stop` holds."""
    done: dict[Vertex, None] = {}
    stack = [(root, False) for root in roots][::-1]
    while stack:
        vertex, opened = stack.pop()
        if vertex in done:
            continue
        if opened or stop(vertex):
            done[vertex] = None
        else:
            stack += [(vertex, True), *((part, False) for part in reversed(vertex.operands))]
    return list(done)


def rewritten(
    nodes: Sequence[Node], rule: Callable[[Node, Mapping[Node, Node]], Node | None]
) -> list[Node]:
    """The nodes, rebuilt from below. `rule(node, rebuilt so far)` may give a replacement."""
    new: dict[Node, Node] = {}
    for node in walk(nodes):
        operands = tuple(new[operand] for operand in node.operands)
        new[node] = rule(node, new) or (
            node if operands == node.operands else node.rebuilt(operands)
        )
    return [new[node] for node in nodes]


def replaced(nodes: Sequence[Node], replacements: Mapping[Node, Node]) -> list[Node]:
    return rewritten(nodes, lambda node, _: replacements.get(node))


def evaluate(order: Sequence[Node], indices: Mapping[Source, Array]) -> dict[Node, Array]:
    """The values of the nodes of a walk, given those of its sources."""
    values: dict[Node, Array] = dict(indices.items())
    for node in order:
        if node not in values:
            values[node] = node.evaluate([values[operand] for operand in node.operands])
    return values
