"""A user's variable as integer nodes, and the way back to its values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from exact.information.arrays import Array, integers
from exact.information.chunks import Runner, spans
from exact.information.variables.elimination import merged
from exact.information.variables.enumeration import BLOCK, MAX_CELLS, Key, Pass, check_cells
from exact.information.variables.nodes import (
    Lookup,
    Node,
    Source,
    binary,
    linear,
    residue,
    tabulated,
    walk,
)
from exact.information.variables.tracing import traced
from exact.information.variables.variable import (
    Combination,
    Draw,
    Mapped,
    Variable,
    as_number,
    as_value,
    multiplied,
    reduced,
)
from exact.numbers.points.lattice import Lattice, lattice
from exact.numbers.points.vector import Vector

FEW_CALLS = 1 << 16
MAX_RESULTS = 1 << 23


@dataclass(frozen=True)
class Encoded:
    """Nodes that are one-to-one with a variable. Here the one node is its value."""

    nodes: tuple[Node, ...]

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        """The variable's values, from a column of values for each node."""
        values: list[int] = columns[0].tolist()
        return values

    @cached_property
    def integer(self) -> Node | None:
        """The value itself, if it is always an int."""
        return self.nodes[0]


@dataclass(frozen=True)
class _Listed(Encoded):
    """The node is a place in a list of distinct values."""

    values: Sequence[Any]

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        return list(map(self.values.__getitem__, columns[0].tolist()))

    @cached_property
    def integer(self) -> Node | None:
        if not all(isinstance(value, int) for value in self.values):
            return None
        return tabulated(self.nodes[0], integers(list(map(int, self.values))))


@dataclass(frozen=True)
class _Coordinates(Encoded):
    """The nodes are coordinates in a lattice or, with none, the components of a vector."""

    lattice: Lattice | None

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        build = self.lattice.point if self.lattice else Vector
        return list(map({row: build(row) for row in set(rows)}.__getitem__, rows))

    @cached_property
    def integer(self) -> Node | None:
        return None

    def whole_components(self) -> list[Node] | None:
        """The components, if this is a vector of ints."""
        if self.lattice is None:
            return list(self.nodes)
        basis: Any = self.lattice.basis
        if not all(isinstance(v, Vector) and set(map(type, v)) == {int} for v in basis):
            return None
        return [linear(zip(self.nodes, axis, strict=True)) for axis in zip(*basis, strict=True)]


def encoded(variable: Variable, runner: Runner) -> Encoded:
    """Functions are called here, once, and the result stays with the variable."""
    for part in walk([variable], stop=lambda part: part.encoded is not None):
        if part.encoded is None:
            operands = [encoded(operand, runner) for operand in part.operands]
            if isinstance(part, Draw):
                part.encoded = _draw(part)
            elif isinstance(part, Combination):
                part.encoded = _combination(part, operands, runner)
            elif isinstance(part, Mapped):
                part.encoded = _mapped(part.function, operands, runner)
    assert variable.encoded is not None
    return variable.encoded


def _draw(draw: Draw) -> Encoded:
    values = draw.values
    if isinstance(values, range):
        source = Source(draw.serial, (values[-1] - values[0]) // values.step + 1)
        return Encoded((linear([(source, values.step)], values.start),))
    weights = None if draw.weights is None else integers(draw.weights)
    return _Listed((Source(draw.serial, len(values), weights),), values)


def _combination(total: Combination, terms: list[Encoded], runner: Runner) -> Encoded:
    gains, offset = list(total.gains.values()), total.offset
    whole = [term.integer for term in terms if term.integer]
    if len(whole) == len(terms) and all(type(number) is int for number in (*gains, offset)):
        return Encoded((linear(zip(whole, gains, strict=True), offset),))
    if len(terms) == 1 and not whole:
        return _table(lambda value: gains[0] * as_number(value) + offset, terms, runner)
    # An integer term needs only its gain on the lattice. Any other needs each of its points.
    indices, points = [], []
    for term, gain in zip(terms, gains, strict=True):
        if term.integer:
            indices.append(term.integer)
            points.append([gain])
        else:
            listed = term if isinstance(term, _Listed) else _table(as_number, [term], runner)
            numbers = list(map(as_number, listed.values))
            indices.append(listed.nodes[0])
            points.append(numbers if gain == 1 else [gain * number for number in numbers])
    shift = [] if offset == 0 else [offset]
    distinct = list(dict.fromkeys(point for part in (*points, shift) for point in part))
    common = lattice(distinct)
    place = dict(zip(distinct, common.coordinates, strict=True))
    axes: list[list[tuple[Node, int]]] = [[] for _ in range(common.dimension)]
    for term, index, part in zip(terms, indices, points, strict=True):
        for axis, column in zip(axes, zip(*map(place.__getitem__, part), strict=True), strict=True):
            if term.integer:
                axis.append((index, column[0]))
            else:
                axis.append((tabulated(index, integers(column)), 1))
    origin = place[offset] if shift else [0] * common.dimension
    return _Coordinates(tuple(map(linear, axes, origin)), common)


def _mapped(function: Callable[..., Any], operands: list[Encoded], runner: Runner) -> Encoded:
    whole = [operand.integer for operand in operands if operand.integer]
    last, first = operands[-1].integer, operands[0]
    if function is reduced and last and 0 < last.low == last.high:
        if first.integer:
            return Encoded((residue(first.integer, last.low),))
        if isinstance(first, _Coordinates) and (parts := first.whole_components()):
            return _Coordinates(tuple(residue(part, last.low) for part in parts), None)
    if len(whole) == len(operands):
        if function is multiplied:
            return Encoded((binary(operator.mul, *whole),))
        many = Key([operand.nodes[0] for operand in operands]).size > FEW_CALLS
        # Arithmetic on True can give True, where a stand-in would give 1.
        plain = not any(isinstance(x, _Listed) and bool in map(type, x.values) for x in operands)
        if many and plain and (node := traced(function, whole)):
            return Encoded((node,))
    return _table(function, operands, runner)


def _table(function: Callable[..., Any], operands: Sequence[Encoded], runner: Runner) -> _Listed:
    """One call for each combination of values that can occur."""
    key = Key([node for operand in operands for node in operand.nodes])
    keys = Pass(merged([key.node], runner)).support(runner)
    places = np.empty(len(keys), np.int64)
    found: dict[Hashable, int] = {}
    for span in spans(len(keys), BLOCK):
        chunk, arguments, start = keys[span.start : span.stop], [], 0
        for operand in operands:
            own = range(start, start := start + len(operand.nodes))
            arguments.append(operand.decode([key.values(chunk, place) for place in own]))
        results = list(map(function, *arguments))
        try:
            distinct = dict.fromkeys(results)
        except TypeError:
            distinct = dict.fromkeys(results := list(map(as_value, results)))
        codes = {result: found.setdefault(as_value(result), len(found)) for result in distinct}
        check_cells(len(found), MAX_RESULTS)
        places[span.start : span.stop] = list(map(codes.__getitem__, results))
    injective = len(found) == len(keys)
    if key.size > min(max(4 * len(keys), BLOCK), MAX_CELLS):
        return _Listed((Lookup(key.node, places, keys, injective),), list(found))
    dense = np.zeros(key.size, np.int64)
    dense[keys.astype(np.int64, copy=False)] = places
    return _Listed((Lookup(key.node, dense, None, injective),), list(found))
