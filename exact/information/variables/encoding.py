"""A variable as integer expressions (nodes) that are one-to-one with it, and their decoding.

Entropy does not change under a bijection, so every measure can work on the nodes alone.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from exact.information.arrays import Array, integers
from exact.information.variables.methods.nodes import Lookup, Node, Source, linear, looked_up
from exact.information.variables.values import (
    EXACT,
    Kinds,
    as_value,
    check_no_variable,
    kinds_of,
    typed,
)
from exact.numbers.points.lattice import Lattice
from exact.numbers.points.vector import Vector


@dataclass(frozen=True)
class Encoded:
    """Here the one node is the value itself.

    Attributes:
        kind: The type of that value: int, bool, or one of numpy's integers.
        own: The same variable with its values in the user's own form, if that is another.
    """

    nodes: tuple[Node, ...]
    kind: type = field(default=int, kw_only=True)
    own: Encoded | None = field(default=None, kw_only=True)

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        """The variable's values, from a column of values for each node."""
        values: list[int] = columns[0].tolist()
        return values if self.kind is int else list(map(self.kind, values))

    @cached_property
    def integer(self) -> Node | None:
        """The value itself, if it is always an integer."""
        return self.nodes[0]

    @cached_property
    def kinds(self) -> Kinds:
        return frozenset([self.kind])


@dataclass(frozen=True)
class Listed(Encoded):
    """The node is a place in a list of distinct values."""

    values: Sequence[Any]

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        return list(map(self.values.__getitem__, columns[0].tolist()))

    @cached_property
    def integer(self) -> Node | None:
        if not all(issubclass(kind, int | np.integer) for kind in self.kinds):
            return None
        return looked_up(self.nodes[0], integers(list(map(int, self.values))))

    @cached_property
    def kinds(self) -> Kinds:
        return kinds_of(self.values)


@dataclass(frozen=True)
class Coordinates(Encoded):
    """The nodes are coordinates in a lattice or, with none, the components of a vector."""

    lattice: Lattice | None

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        build = self.lattice.point if self.lattice else Vector
        return list(map({row: build(row) for row in set(rows)}.__getitem__, rows))

    @cached_property
    def integer(self) -> Node | None:
        return None


@dataclass(frozen=True)
class Converted(Encoded):
    """The values of another encoding, each passed through a one-to-one function."""

    inner: Encoded
    convert: Callable[[Any], Any]
    made_of: Kinds = frozenset()

    def decode(self, columns: Sequence[Array]) -> list[Any]:
        return list(map(self.convert, self.inner.decode(columns)))

    @cached_property
    def integer(self) -> Node | None:
        return None

    @cached_property
    def kinds(self) -> Kinds:
        return self.made_of


def drawn(values: Sequence[Any], weights: list[int] | None, serial: int, token: int) -> Encoded:
    """One of the distinct values, which are in their own form."""
    if isinstance(values, range):
        source = Source.shared(token, serial, (values[-1] - values[0]) // values.step + 1)
        return Encoded((linear([(source, values.step)], values.start),))
    masses = None if weights is None else integers(weights)
    return listed(Source.shared(token, serial, len(values), masses), values)


def listed(place: Node, values: Sequence[Any]) -> Listed:
    """`values[place]`, for distinct values in their own form. Equal ones share an exact form."""
    own = Listed((place,), values)
    if str in own.kinds or not own.kinds <= {*EXACT, tuple}:
        check_no_variable(values)
    if own.kinds <= {*EXACT, tuple} and not own.kinds >= {int, bool}:
        return own
    found: dict[Hashable, int] = {}
    places = [found.setdefault(as_value(value), len(found)) for value in values]
    if len(found) < len(values):
        place = Lookup(place, integers(places), None, injective=False)
    elif all(typed(exact) == typed(value) for exact, value in zip(found, values, strict=True)):
        return own
    return replace(own, nodes=(place,), values=list(found), own=own)


# The names that released pickles use.
_Listed, _Coordinates = Listed, Coordinates
