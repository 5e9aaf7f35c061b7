"""A function of integers as nodes, by symbolic execution, so that it runs on whole arrays.

Only a function with no side effect is traced, and it sees nothing but ints, tables of ints and
stand-ins. It cannot tell a stand-in from an integer, so one call shows all that it does. Whatever
a stand-in cannot do exactly as an integer would, such as decide a branch, raises TypeError.
"""

from __future__ import annotations

import builtins
import dis
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from math import prod
from types import CellType, FunctionType
from typing import Any, NoReturn

import numpy as np

from exact.information.arrays import Array, integers
from exact.information.variables.encoding import Encoded
from exact.information.variables.methods.nodes import (
    COMPARISONS,
    Lookup,
    Node,
    binary,
    constant,
    linear,
    residue,
    walk,
)

Function = Callable[..., Any]
Tabulate = Callable[[Function, Sequence[Encoded]], Encoded | None]

_MAX_BITS = 1 << 13
_MAX_POWER = 64
_MAX_NODES = 1 << 10
_BINARY = ("add", "sub", "mul", "floordiv", "mod", "and_", "or_", "xor", "lshift", "rshift")
_OPERATORS = [
    *(getattr(operator, name) for name in (*_BINARY, "pow", "neg", "pos", "invert", "abs")),
    *(*COMPARISONS, abs, pow),
]
_KINDS = {int, bool, np.bool_, *(np.dtype(code).type for code in np.typecodes["AllInteger"])}
_LOOPING = (range, len, enumerate, reversed, zip, sum)
# The beginnings of the names of bytecodes. None reads an attribute, or stores outside its frame.
_HARMLESS = (
    *("LOAD_FAST", "STORE_FAST", "LOAD_DEREF", "LOAD_GLOBAL", "LOAD_SMALL_INT", "COPY", "SWAP"),
    *("BINARY_OP", "BINARY_SUBSCR", "COMPARE_OP", "UNARY_", "BUILD_TUPLE", "UNPACK_SEQUENCE"),
    *("JUMP", "POP_", "TO_BOOL", "GET_ITER", "FOR_ITER", "END_FOR", "RETURN_VALUE", "RETURN_CONST"),
    *("EXTENDED_ARG", "NOP", "PRECALL", "CALL", "PUSH_NULL", "RESUME"),
)


def is_operator(function: Function) -> bool:
    return any(function is known for known in _OPERATORS)


def traced(function: Function, operands: Sequence[Encoded], tabulate: Tabulate) -> Encoded | None:
    """None if the function has to be called on each value.

    A helper that branches on a stand-in is handed to `tabulate`, which may decline.
    """
    try:
        result = _imitation(tabulate, function)(*map(_StandIn.of, operands))
    except (TypeError, ValueError, LookupError, ZeroDivisionError, RecursionError):
        return None
    old = {operand.integer for operand in operands}
    if not isinstance(result, _StandIn) or len(walk([result.node], old.__contains__)) > _MAX_NODES:
        return None
    exact = bool if result.kind in (bool, np.bool_) else int
    own = None if result.kind in (exact, np.int64) else result.encoded()
    return Encoded((result.node,), kind=exact, own=own)


def _imitation(tabulate: Tabulate, value: Any) -> Any:
    """What a traced function sees in place of an outer name."""
    imitate = partial(_imitation, tabulate)
    if type(value) in (int, bool) or any(value is f for f in (*_OPERATORS, *_LOOPING)):
        return value
    if type(value) in _KINDS:
        return _StandIn(constant(int(value)), type(value))
    if value is int:
        return _Helper(lambda entry: _StandIn(_StandIn.of(entry).node))
    if type(value) is partial:
        keywords = {name: imitate(x) for name, x in value.keywords.items()}
        return _Helper(imitate(value.func), *map(imitate, value.args), **keywords)
    if not isinstance(value, FunctionType):
        if getattr(value, "__name__", None) == "__getitem__":
            return _Helper(_array(getattr(value, "__self__", None)).__getitem__)
        return _array(value)
    if not all(map(_is_harmless, dis.Bytecode(value))):
        raise TypeError("this function may have side effects")
    imitation = _rebound(value, imitate)

    def call(*arguments: Any, **keywords: Any) -> Any:
        with suppress(TypeError, IndexError):
            return imitation(*arguments, **keywords)
        operands = [_StandIn.of(argument).encoded() for argument in arguments]
        return _refuse() if keywords else _tabulated(tabulate, value, operands)

    return _Helper(call)


def _tabulated(tabulate: Tabulate, helper: Function, operands: Sequence[Encoded]) -> _StandIn:
    """A table reads a whole float or an int64 as an int, but the helper's caller does not."""
    kinds = set()

    def noting_kinds(*arguments: Any) -> Any:
        kinds.add(type(result := helper(*arguments)))
        return result

    node = _StandIn.of(tabulate(noting_kinds, operands)).node
    [kind] = kinds
    return _StandIn(node, kind)


def _is_harmless(step: dis.Instruction) -> bool:
    if step.opname == "LOAD_CONST":
        entries = step.argval if isinstance(step.argval, tuple) else [step.argval]
        return all(type(entry) is int for entry in entries)
    return step.opname.startswith(_HARMLESS)


def _rebound(function: FunctionType, replace: Function) -> FunctionType:
    """The function, with `replace(value)` for each outer name and default that its body reads."""
    scope = vars(builtins) | function.__globals__
    outer = {name: replace(scope.get(name)) for name in function.__code__.co_names}
    cells = tuple(CellType(replace(cell.cell_contents)) for cell in function.__closure__ or ())
    defaults = tuple(map(replace, function.__defaults__ or ()))
    copy = FunctionType(function.__code__, outer, function.__name__, defaults, cells)
    copy.__kwdefaults__ = {k: replace(v) for k, v in (function.__kwdefaults__ or {}).items()}
    return copy


def _refuse(*_: object) -> NoReturn:
    raise TypeError("a stand-in cannot do this")


class _Helper(partial[Any]):
    """Two of these may stand for one function, so they cannot be compared."""

    __eq__ = __ne__ = _refuse


def _array(table: Any) -> _ArrayStandIn:
    """A copy of a numpy array of integers, of bytes, or of a list of ints or of such tables."""
    if type(table) is np.ndarray and table.dtype.kind in "iu":
        return _ArrayStandIn(table.flatten(), table.shape, constant(0), table.dtype.type, True)
    if type(table) not in (list, tuple, bytes, bytearray):
        _refuse()
    [kind] = set(map(type, table))
    if kind in _KINDS:
        return _ArrayStandIn(integers(list(map(int, table))), (len(table),), constant(0), kind)
    rows = list(map(_array, table))
    [(shape, kind)] = {(row.shape, row.kind) for row in rows}
    values = np.concatenate([row.values for row in rows])
    return _ArrayStandIn(values, (len(rows), *shape), constant(0), kind)


@dataclass(frozen=True, eq=False)
class _ArrayStandIn:
    """Stands for a table, or for the part of one that begins at `start`."""

    values: Array
    shape: tuple[int, ...]
    start: Node
    kind: type
    takes_tuples: bool = False

    __eq__ = __ne__ = __bool__ = _refuse

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> object:
        start, shape = self.start, self.shape
        for part in index if isinstance(index, tuple) and self.takes_tuples else (index,):
            place = _StandIn.of(part)
            if place.kind in (bool, np.bool_) and self.kind is not int:
                raise TypeError("numpy takes a truth value for a mask")
            if place.node.low < 0 or place.node.high >= shape[0]:
                raise IndexError("the index may be out of range")
            shape = shape[1:]
            start = linear([(start, 1), (place.node, prod(shape))])
        if shape:
            return _ArrayStandIn(self.values, shape, start, self.kind, self.takes_tuples)
        if start.low == start.high:
            entry = int(self.values[start.low])
            return entry if self.kind is int else _StandIn(constant(entry), self.kind)
        return _StandIn(Lookup(start, self.values, None, injective=False), self.kind)


class _StandIn:
    """Stands for an int, a bool or one of numpy's integers, which wrap around."""

    __array_ufunc__ = None
    __bool__ = _refuse

    def __init__(self, node: Node, kind: Any = int) -> None:
        if node.magnitude.bit_length() > _MAX_BITS or kind not in _KINDS:
            _refuse()
        if kind is np.bool_ and (node.low < 0 or node.high > 1):
            raise TypeError("numpy's truth values have an arithmetic of their own")
        if issubclass(kind, np.integer) and not fits(node, kind):
            least, modulus = int(np.iinfo(kind).min), 1 << np.iinfo(kind).bits
            node = linear([(residue(linear([(node, 1)], -least), modulus), 1)], least)
        self.node, self.kind = node, kind

    @classmethod
    def of(cls, value: Any) -> _StandIn:
        if type(value) in (int, bool):
            return cls(constant(int(value)), type(value))
        if isinstance(value, Encoded) and value.integer:
            [kind] = (value.own or value).kinds
            return cls(value.integer, kind)
        return value if isinstance(value, cls) else _refuse()

    def encoded(self) -> Encoded:
        return Encoded((self.node,), kind=self.kind)

    def apply(self, operation: Function, other: object, *, swapped: bool = False) -> _StandIn:
        left, right = (self.of(other), self) if swapped else (self, self.of(other))
        kind = type(operation(left.kind(1), right.kind(1)))
        for term in (left, right):
            if term.kind is int and issubclass(kind, np.integer) and not fits(term.node, kind):
                # numpy raises OverflowError for an int that does not fit, as in uint8 % 256.
                if term.node.low == term.node.high:
                    operation(kind(1), term.node.low)
                _refuse()
        return _StandIn(_node(operation, left.node, right.node), kind)

    def __pow__(self, exponent: object, modulus: object = None) -> _StandIn:
        if modulus is None:
            return self.apply(operator.pow, exponent)
        if self.kind is not int or type(exponent) is not int or exponent < 0:
            _refuse()
        result: Any = self.of(1).apply(operator.mod, modulus)
        for digit in f"{exponent:b}":
            result = result * result % modulus
            result = result * self % modulus if digit == "1" else result
        return self.of(result)

    def __neg__(self) -> _StandIn:
        return _StandIn(linear([(self.node, -1)]), type(-self.kind(0)))

    def __pos__(self) -> _StandIn:
        return _StandIn(self.node, type(+self.kind(0)))

    def __invert__(self) -> _StandIn:
        return _StandIn(linear([(self.node, -1)], -1), int if self.kind is bool else self.kind)

    def __abs__(self) -> _StandIn:
        larger = binary(np.maximum, self.node, linear([(self.node, -1)]))
        return _StandIn(larger, type(abs(self.kind(0))))


def _define_operators() -> None:
    def method(operation: Function, *, swapped: bool) -> Function:
        return lambda self, other: self.apply(operation, other, swapped=swapped)

    for name in _BINARY:
        operation, name = getattr(operator, name), name.rstrip("_")
        setattr(_StandIn, f"__{name}__", method(operation, swapped=False))
        setattr(_StandIn, f"__r{name}__", method(operation, swapped=True))
    for operation in COMPARISONS:
        setattr(_StandIn, f"__{operation.__name__}__", method(operation, swapped=False))


_define_operators()


def fits(node: Node, kind: Any) -> bool:
    """Whether one of numpy's integer types holds all of the node's values."""
    return bool(np.iinfo(kind).min <= node.low and node.high <= np.iinfo(kind).max)


def _node(operation: Function, left: Node, right: Node) -> Node:
    if operation in (operator.add, operator.sub):
        return linear([(left, 1), (right, 1 if operation is operator.add else -1)])
    if operation in (operator.lshift, operator.rshift):
        if right.low < 0 or right.high > _MAX_BITS:
            _refuse()
        scaling = operator.mul if operation is operator.lshift else operator.floordiv
        return binary(scaling, left, _power_of_two(right))
    if operation is operator.pow:
        if right.low < right.high or not 0 <= right.low <= _MAX_POWER:
            _refuse()
        return reduce(partial(binary, operator.mul), [left] * right.low, constant(1))
    if operation in (operator.floordiv, operator.mod) and right.low <= 0:
        _refuse()
    return binary(operation, left, right)


def _power_of_two(exponent: Node) -> Node:
    if exponent.low == exponent.high:
        return constant(1 << exponent.low)
    powers = integers([1 << n for n in range(exponent.high + 1)])
    return Lookup(exponent, powers, None, injective=True)
