"""A function that is plain integer arithmetic, as nodes, so that it runs on whole arrays."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

from exact.information.engine.nodes import Node, binary, constant, linear, residue
from exact.information.functions import is_arithmetic

_MAX_BITS = 1 << 12
_MAX_POWER = 64


def traced(function: Callable[..., Any], operands: Sequence[Node]) -> Node | None:
    """None if the function has to be called on each value."""
    if not is_arithmetic(function):
        return None
    try:
        result = function(*map(_StandIn, operands))
    except (TypeError, ArithmeticError):
        return None
    return result.node if isinstance(result, _StandIn) else None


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
