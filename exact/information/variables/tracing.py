"""A function that is plain integer arithmetic, as nodes, so that it runs on whole arrays.

Only a function with no branch is tried, and it sees nothing but ints and stand-ins. It cannot
tell a stand-in from an int, so one call shows all that it does.
"""

from __future__ import annotations

import dis
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from types import FunctionType
from typing import Any

import numpy as np

from exact.information.arrays import Array, integers
from exact.information.variables.functions import rebound
from exact.information.variables.nodes import Lookup, Node, binary, constant, linear, residue

_MAX_BITS = 1 << 12
_MAX_POWER = 64
_LOADS = ("COPY_FREE_VARS", "LOAD_DEREF", "LOAD_GLOBAL", "LOAD_SMALL_INT", "BUILD_TUPLE")
_OPERATIONS = ("BINARY_OP", "BINARY_SUBSCR", "UNARY_INVERT", "UNARY_NEGATIVE", "CALL")
_FILLERS = ("EXTENDED_ARG", "NOP", "PRECALL", "PUSH_NULL", "RESUME", "RETURN_VALUE")


def traced(function: Callable[..., Any], operands: Sequence[Node]) -> Node | None:
    """None if the function has to be called on each value."""
    try:
        if isinstance(function, FunctionType) and all(map(_is_straight, dis.Bytecode(function))):
            function = rebound(function, _stand_in)
        elif getattr(function, "__name__", None) == "__getitem__":
            function = _table(getattr(function, "__self__", None)).__getitem__
        else:
            return None
        result = function(*map(_StandIn, operands))
    except (TypeError, ValueError, LookupError, ArithmeticError):
        return None
    return result.node if isinstance(result, _StandIn | _Entry) else None


def _is_straight(step: dis.Instruction) -> bool:
    if step.opname == "LOAD_CONST":
        return type(step.argval) is int
    local = step.opname.startswith(("LOAD_FAST", "STORE_FAST"))
    return local or step.opname in _LOADS + _OPERATIONS + _FILLERS


def _stand_in(value: object) -> object:
    if type(value) is int:
        return value
    return _as_int if value is int else _table(value)


def _as_int(value: object) -> _StandIn:
    if not isinstance(value, _StandIn | _Entry):
        raise TypeError("only a stand-in is converted")
    return _StandIn(value.node)


def _table(value: Any) -> _Table:
    if type(value) is np.ndarray and value.dtype.kind in "iu":
        return _Table(value.flatten(), value.shape, constant(0), _Entry)
    if type(value) in (list, tuple) and set(map(type, value)) == {int}:
        return _Table(integers(value), (len(value),), constant(0), _StandIn)
    raise TypeError("this is not a table of integers")


@dataclass(frozen=True)
class _Entry:
    """Stands for one of numpy's integers. Their arithmetic wraps, so it is not imitated."""

    node: Node


@dataclass(frozen=True)
class _Table:
    """Stands for a list or an array, or for the part of one that begins at `start`."""

    values: Array
    shape: tuple[int, ...]
    start: Node
    entry: type[_Entry | _StandIn]

    def __getitem__(self, index: Any) -> object:
        if isinstance(index, tuple) and self.entry is not _Entry:
            raise TypeError("a list takes one index")
        start, shape = self.start, self.shape
        for part in index if isinstance(index, tuple) else (index,):
            node = constant(part) if type(part) is int else _as_int(part).node
            if node.low < 0 or node.high >= shape[0]:
                raise IndexError("the index may be out of range")
            shape = shape[1:]
            start = linear([(start, 1), (node, prod(shape))])
        if shape:
            return _Table(self.values, shape, start, self.entry)
        return self.entry(Lookup(start, self.values, None, injective=False))


def _operator(build: Callable[[Node, Node], Node], *, swapped: bool = False) -> Any:
    def method(self: _StandIn, other: object) -> Any:
        if not isinstance(other, _StandIn | int):
            return NotImplemented
        node = other.node if isinstance(other, _StandIn) else constant(other)
        return _StandIn(build(node, self.node) if swapped else build(self.node, node))

    return method


def _symmetric(operation: Callable[[Any, Any], Any]) -> Any:
    return _operator(lambda left, right: binary(operation, left, right))


def _fixed(node: Node, least: int, most: int | None = None) -> int:
    if node.low != node.high or node.low < least or node.low > (most or node.low):
        raise TypeError("this operand must be a constant in range")
    return node.low


def _difference(left: Node, right: Node) -> Node:
    return linear([(left, 1), (right, -1)])


def _quotient(node: Node, divisor: int) -> Node:
    return binary(operator.floordiv, node, constant(divisor))


def _power(base: Node, exponent: Node) -> Node:
    result = constant(1)
    for _ in range(_fixed(exponent, 0, _MAX_POWER)):
        result = binary(operator.mul, result, base)
    return result


class _StandIn:
    """Stands for an int. Whatever it cannot do exactly as an int would raises TypeError."""

    def __init__(self, node: Node) -> None:
        if node.magnitude.bit_length() > _MAX_BITS:
            raise OverflowError
        self.node = node

    __add__ = __radd__ = _operator(lambda left, right: linear([(left, 1), (right, 1)]))
    __sub__ = _operator(_difference)
    __rsub__ = _operator(_difference, swapped=True)
    __mul__ = __rmul__ = _symmetric(operator.mul)
    __and__ = __rand__ = _symmetric(operator.and_)
    __or__ = __ror__ = _symmetric(operator.or_)
    __xor__ = __rxor__ = _symmetric(operator.xor)
    __mod__ = _operator(lambda left, right: residue(left, _fixed(right, 1)))
    __floordiv__ = _operator(lambda left, right: _quotient(left, _fixed(right, 1)))
    __rshift__ = _operator(lambda left, right: _quotient(left, 1 << _fixed(right, 0, _MAX_BITS)))
    __lshift__ = _operator(lambda left, right: linear([(left, 1 << _fixed(right, 0, _MAX_BITS))]))
    __pow__ = _operator(_power)

    def __neg__(self) -> _StandIn:
        return _StandIn(linear([(self.node, -1)]))

    def __invert__(self) -> _StandIn:
        return _StandIn(linear([(self.node, -1)], -1))
