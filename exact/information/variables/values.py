"""A variable's values in two forms: the exact one that keys a pmf, and the user's own.

A pmf is keyed by the exact form: a number is an exact point, and a list or an array is a tuple.
A user's function is given the user's own form, so that it does what it does in plain Python.
"""

import numbers
import operator
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import Any

from exact.errors import InputError, quoted
from exact.information.inputs import check_present
from exact.numbers.literals import as_point, as_real
from exact.numbers.points.complex_rational import MAX_WHOLE_FLOAT, ComplexRational
from exact.numbers.points.vector import Algebraic, Point, Vector, wrapped

Kinds = frozenset[type]
"""The types of some values in their own form, and of their entries."""

PLAIN = frozenset({int, bool, str})
EXACT = PLAIN | {ComplexRational, Algebraic}
"""The types whose two forms are the same."""

VARIABLE_TEXT = "<Variable>"
PASS_IT = "build it in a function, and pass the variable to map after that function"

_ARITHMETIC = frozenset(f"__{name}__" for name in ("add", "sub", "mul", "mod", "neg"))


class Random:
    """The base of `Variable`: it stands for many values, and so is none itself."""


def as_value(value: Any) -> Hashable:
    """The exact form: a label as it is, a number as a point, and a sequence as a tuple."""
    if isinstance(value, int | str | Vector | ComplexRational | Algebraic):
        return value
    if is_array(type(value)) and (value.dtype.kind in "iub" or not value.ndim):
        return as_value(value.tolist())
    if type(value) in (tuple, list) or getattr(value, "ndim", 0) > 0:
        return tuple(map(as_value, value))
    if isinstance(value, numbers.Number):
        return as_point(value)
    if isinstance(value, Iterator):
        raise InputError("a value cannot be a generator or another iterator; make it a tuple")
    if isinstance(value, Random) or not is_hashable(value):
        raise InputError(f"a variable cannot take the value {quoted(value)}; use a number or label")
    check_present([(value,)], "a value")
    # numpy's booleans are not numbers, and add as `or` does.
    return bool(value) if getattr(value, "dtype", None) == "bool" else value


def check_no_variable(value: Any) -> None:
    """A variable inside a value, or its text, would be the same on every outcome."""
    if isinstance(value, Random) or (isinstance(value, str) and VARIABLE_TEXT in value):
        raise InputError(f"a value holds a variable, and not that variable's value; {PASS_IT}")
    if is_dataclass(value) and not isinstance(value, type):
        value = [getattr(value, field.name, None) for field in fields(value)]
    if isinstance(value, tuple | list | frozenset):
        for part in value:
            check_no_variable(part)


def snapshot(value: Any) -> Any:
    """The own form, as it is now: lists and arrays are copied.

    An int64 or a whole float is read as the int that it stands for, which never overflows.
    """
    kind = type(value)
    if kind in EXACT:
        return value
    if kind in (tuple, list):
        return kind(map(snapshot, value))
    if is_array(kind):
        # An element of a field in the galois package is an array, even when it is taken out.
        return value.copy() if value.ndim or type(value[()]) is kind else snapshot(value[()])
    if isinstance(value, float) and value.is_integer() and abs(value) <= MAX_WHOLE_FLOAT:
        return int(value)
    return int(value) if (kind.__module__, kind.__name__) == ("numpy", "int64") else value


def typed(value: Any) -> Any:
    """A key that also tells apart what a function could: 1 from True, and (1,) from [1]."""
    kind = type(value)
    if kind is int or kind is str:
        return value
    if kind in (tuple, list, Vector):
        return kind, *map(typed, value)
    if not is_array(kind):
        return kind, as_value(value)
    entries = value.tobytes() if value.dtype.kind in "iub" else tuple(map(typed, value.flat))
    return kind, value.dtype, value.shape, entries


def kinds_of(values: Iterable[Any]) -> Kinds:
    kinds = frozenset(map(type, values))
    if any(map(is_array, kinds)):
        kinds |= {value.dtype.type for value in values if is_array(type(value))}
    if not any(issubclass(kind, tuple | list) for kind in kinds):
        return kinds
    return kinds | kinds_of(list(chain(*(v for v in values if isinstance(v, tuple | list)))))


def is_mutable(kind: type) -> bool:
    return kind is list or is_array(kind)


@lru_cache(1 << 8)
def has_own_arithmetic(kind: type) -> bool:
    """Whether a user's class defines `+` or its like, as an element of GF(2^n) may."""
    if issubclass(kind, numbers.Number) and not issubclass(kind, int | Fraction | complex):
        return False
    ours = ("builtins", "fractions", "numbers", "numpy", "exact")
    bases = (base for base in kind.__mro__ if base.__module__.partition(".")[0] not in ours)
    return any(_ARITHMETIC & vars(base).keys() for base in bases)


def as_own(kinds: Kinds, point: Any) -> Any:
    """The result of exact arithmetic, in the types of the user's values that went into it."""
    if isinstance(point, Vector):
        parts = [as_own(kinds, part) for part in point]
        if any(map(is_array, kinds)):
            import numpy as np

            return np.array(parts)
        if Vector in kinds:
            return Vector(parts)
        return parts if list in kinds else tuple(parts)
    if isinstance(point, ComplexRational) and kinds.isdisjoint((ComplexRational, Algebraic)):
        parts = [point.real, point.imag]
        fits = all(type(part) is int and abs(part) <= MAX_WHOLE_FLOAT for part in parts)
        return complex(point) if fits else point
    return Fraction(point) if type(point) is int and Fraction in kinds else point


def as_operand(value: Any) -> Point:
    """A value in arithmetic. Text is a label, even if it spells a number."""
    if type(value) is ComplexRational and value.imag and type(value.real + value.imag) is int:
        return value
    if any(isinstance(part, str) for part in (value if isinstance(value, tuple) else (value,))):
        raise InputError(f"the label {quoted(value)} has no arithmetic; map it to a number first")
    return as_point(value)


def multiplied(left: Any, right: Any) -> Hashable:
    product: Point = operator.mul(as_operand(left), as_operand(right))
    return product


def reduced(value: Any, modulus: Any) -> Hashable:
    return wrapped(as_operand(value), as_modulus(as_operand(modulus)))


def as_modulus(value: object) -> Any:
    if (modulus := as_real(value)) <= 0:
        raise InputError(f"the modulus must be positive, not {quoted(value)}")
    return modulus


def is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def is_numpy_type(kind: type) -> bool:
    return kind.__module__ == "numpy"


def is_array(kind: type) -> bool:
    """Of numpy's, without importing it. A Series is not one."""
    return hasattr(kind, "__array_finalize__") and hasattr(kind, "strides")
