"""Σ gain·X + offset, X·Y and X mod m, on exact points.

The points get integer coordinates in a common lattice, so that a sum of variables is a sum of
integer nodes. No value of the sum is listed.
"""

import operator
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from exact.information.arrays import integers
from exact.information.chunks import Runner
from exact.information.variables.encoding import Converted, Coordinates, Encoded, Listed
from exact.information.variables.functions import FEW_CALLS, tabulate
from exact.information.variables.methods.enumeration import Key
from exact.information.variables.methods.nodes import Node, binary, linear, looked_up, residue
from exact.information.variables.tracing import fits
from exact.information.variables.values import (
    EXACT,
    Kinds,
    as_modulus,
    as_operand,
    as_own,
    multiplied,
    reduced,
)
from exact.numbers.points.lattice import lattice, lattice_of_terms
from exact.numbers.points.vector import Vector, divided, wrapped

FEW_POINTS = 1 << 8
_FEW_PRODUCTS = 16


def combination(terms: list[Encoded], gains: list[Any], offset: Any, runner: Runner) -> Encoded:
    integer_nodes = [term.integer for term in terms if term.integer]
    if len(integer_nodes) == len(terms) and all(type(number) is int for number in (*gains, offset)):
        return Encoded((linear(zip(integer_nodes, gains, strict=True), offset),))
    if len(terms) == 1 and not integer_nodes:
        return tabulate(lambda value: gains[0] * as_operand(value) + offset, terms, runner)
    return _on_a_lattice(terms, gains, offset, runner)


def _on_a_lattice(
    terms: list[Encoded], gains: list[Any], offset: Any, runner: Runner
) -> Coordinates:
    """Σ gain·term + offset, by its coordinates in a lattice that holds all the points."""
    # An integer term needs only its gain on the lattice. Any other needs each of its points.
    indices, points = [], []
    for term, gain in zip(terms, gains, strict=True):
        if term.integer:
            indices.append(term.integer)
            points.append([gain])
        else:
            listed = term if isinstance(term, Listed) else tabulate(as_operand, [term], runner)
            numbers = list(map(as_operand, listed.values))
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
                axis.append((looked_up(index, integers(column)), 1))
    origin = place[offset] if shift else [0] * common.dimension
    return Coordinates(tuple(map(linear, axes, origin)), common)


def product(left: Encoded, right: Encoded, runner: Runner) -> Encoded:
    if left.integer and right.integer:
        return Encoded((binary(operator.mul, left.integer, right.integer),))
    if Key([*left.nodes, *right.nodes]).size > FEW_CALLS:
        # (Σ xᵢ·eᵢ)(Σ yⱼ·fⱼ) = Σ xᵢ·yⱼ·(eᵢ·fⱼ), in the bases of the two lattices.
        first, second = (_by_basis(factor, runner) for factor in (left, right))
        if len(first) * len(second) <= _FEW_PRODUCTS:
            terms = [Encoded((binary(operator.mul, x, y),)) for x, _ in first for y, _ in second]
            return _on_a_lattice(terms, [e * f for _, e in first for _, f in second], 0, runner)
    return tabulate(multiplied, [left, right], runner)


def _by_basis(value: Encoded, runner: Runner) -> list[tuple[Node, Any]]:
    if not isinstance(value, Coordinates):
        value = _on_a_lattice([value], [1], 0, runner)
    return list(zip(value.nodes, _basis(value), strict=True))


def remainder(value: Encoded, modulus: Encoded, runner: Runner) -> Encoded:
    divisor = modulus.integer
    if divisor and divisor.low > 0:
        if value.integer:
            return Encoded((binary(operator.mod, value.integer, divisor),))
        if divisor.low == divisor.high and (parts := _integer_components(value)):
            return Coordinates(tuple(residue(part, divisor.low) for part in parts), None)
    if (
        isinstance(modulus, Listed)
        and len(modulus.values) == 1
        and isinstance(value, Coordinates)
        and Key(value.nodes).size > FEW_POINTS
    ):
        return _on_a_torus(value, as_modulus(as_operand(modulus.values[0])))
    return tabulate(reduced, [value, modulus], runner)


def in_own_form(result: Encoded, kinds: Kinds) -> Encoded:
    """The result of arithmetic on values of these kinds, which functions will see in kind."""
    narrow = [k for k in kinds if issubclass(k, np.integer) and k is not np.int64]
    if narrow:
        parts = result.nodes if type(result) is Encoded else _integer_components(result) or ()
        if not any(all(fits(part, kind) for part in parts) for kind in narrow):
            warnings.warn(
                f"numpy's {narrow[0].__name__} may wrap around here, but +, - and * on variables "
                "are exact; use ints, or wrap around in a function for map",
                stacklevel=1,
            )
    if type(result) is not Encoded and not kinds <= EXACT:
        return replace(result, own=Converted(result.nodes, result, partial(as_own, kinds), kinds))
    return result


def _on_a_torus(value: Coordinates, modulus: Any) -> Encoded:
    """x ≡ y (mod m) iff (x - y)/m is a Gaussian integer, in each component.

    So write x/m by its independent terms, and reduce the coefficients of 1 and i alone.
    """
    inverse = divided(1, modulus)
    terms, periods = lattice_of_terms([point * inverse for point in _basis(value)])
    axes = _changed_basis(value, terms.coordinates)
    nodes = tuple(residue(x, m) if m else x for x, m in zip(axes, periods, strict=True))
    return Converted(nodes, Coordinates(nodes, terms), partial(_scaled_back, modulus))


def _scaled_back(modulus: Any, point: Any) -> Any:
    return wrapped(point * modulus, modulus)


def _integer_components(value: Encoded) -> list[Node] | None:
    """The components, if this is a vector of ints."""
    if not isinstance(value, Coordinates):
        return None
    basis = _basis(value)
    are_integers = all(isinstance(v, Vector) and set(map(type, v)) == {int} for v in basis)
    return _changed_basis(value, basis) if are_integers else None


def _basis(value: Coordinates) -> Sequence[Any]:
    places = range(len(value.nodes))
    units = [Vector(int(i == j) for j in places) for i in places]
    return value.lattice.basis if value.lattice else units


def _changed_basis(value: Coordinates, images: Sequence[Sequence[int]]) -> list[Node]:
    """The coordinates in another basis, given those of each old basis point."""
    return [linear(zip(value.nodes, axis, strict=True)) for axis in zip(*images, strict=True)]
