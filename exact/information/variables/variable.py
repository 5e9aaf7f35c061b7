"""Random variables: independent sources, and what arithmetic and functions make of them.

A variable only records how it was made. `Joint.of` hands it to the engine.
"""

from __future__ import annotations

import numbers
import operator
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from itertools import count, islice
from math import gcd
from typing import TYPE_CHECKING, Any

from exact.errors import InputError, LimitError, quoted
from exact.information.inputs import check_present, exact_weights
from exact.information.variables.functions import frozen
from exact.numbers.factoring import whole_multiples
from exact.numbers.literals import as_point, as_real
from exact.numbers.points.vector import Point, Vector, wrapped

if TYPE_CHECKING:
    from exact.information.variables.encoding import Encoded

MAX_VALUES = 1 << 24

_serials = count()


class Variable:
    """A random variable, made from `uniform` and `weighted` by +, -, *, % and `map`.

    Each call of `uniform` or `weighted` is a new draw, and one variable used twice is the same
    draw twice. In arithmetic a tuple is a vector.

    >>> from pncsec import Joint, uniform
    >>> a, b = uniform(range(2)), uniform(range(2))
    >>> law = Joint.of(Twice=a + a, Sum=a + b)
    >>> print(law.entropy("Twice"), law.entropy("Sum"))
    1 3/2
    """

    operands: tuple[Variable, ...] = ()
    encoded: Encoded | None = None
    __array_ufunc__ = None

    def map(self, function: Callable[..., Hashable], *others: Variable) -> Variable:
        """`function(value)` or, with other variables, `function(value, *their values)`.

        It is called when a measure first needs it, at most once for each value that can occur.
        """
        if not callable(function):
            raise InputError(f"map takes a function, not {quoted(function)}")
        if not all(isinstance(other, Variable) for other in others):
            raise InputError("after its function, map takes only variables")
        return Mapped(frozen(function), (self, *others))

    def __add__(self, other: object) -> Variable:
        left, right = _as_sum(self), _as_sum(other)
        gains = dict(left.gains)
        for term, gain in right.gains.items():
            gains[term] = gains[term] + gain if term in gains else gain
        return Combination(gains, left.offset + right.offset)

    def __mul__(self, other: object) -> Variable:
        if isinstance(other, Variable):
            return Mapped(multiplied, (self, other))
        own, factor = _as_sum(self), as_point(other)
        gains = {term: gain * factor for term, gain in own.gains.items()}
        return Combination(gains, 0 if own.offset == 0 else own.offset * factor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Variable:
        return self * -1

    def __sub__(self, other: object) -> Variable:
        return self + -_as_sum(other)

    def __rsub__(self, other: object) -> Variable:
        return -self + other

    def __mod__(self, modulus: object) -> Variable:
        if isinstance(modulus, Variable):
            return Mapped(reduced, (self, modulus))
        return Mapped(reduced, (self, uniform([_as_modulus(modulus)])))

    def __rmod__(self, other: object) -> Variable:
        return uniform([as_point(other)]) % self

    def __bool__(self) -> bool:
        raise InputError("a variable is neither true nor false; put the test in its map")

    def __repr__(self) -> str:
        return "<Variable>"


class Draw(Variable):
    """One of distinct `values`, with whole `weights`, or None if they are equally likely."""

    def __init__(self, values: Sequence[Any], weights: list[int] | None = None) -> None:
        self.values, self.weights, self.serial = values, weights, next(_serials)


class Combination(Variable):
    """Σ gain·term + offset."""

    def __init__(self, gains: dict[Variable, Any], offset: Any) -> None:
        self.gains, self.offset, self.operands = gains, offset, tuple(gains)


class Mapped(Variable):
    def __init__(self, function: Callable[..., Hashable], operands: tuple[Variable, ...]) -> None:
        self.function, self.operands = function, operands


def uniform(values: Iterable[Any]) -> Variable:
    """A new, independent draw of one of the values. A range of any size is never listed.

    A value that is given twice is twice as likely.
    """
    if isinstance(values, range) and values:
        return Draw(values)
    if isinstance(values, Mapping):
        raise InputError("uniform takes the values alone; to give their weights, use weighted")
    if not isinstance(values, Iterable) or hasattr(values, "columns"):
        raise InputError(f"uniform takes a list or a range of values, not {quoted(values)}")
    ordered = sorted(values, key=repr) if isinstance(values, Set) else values
    listed = list(islice(ordered, MAX_VALUES + 1))
    if len(listed) > MAX_VALUES:
        raise LimitError(f"uniform can list {MAX_VALUES:,} values; a range may have any size")
    return _draw(Counter(map(as_value, listed)))


def weighted(weights: Mapping[Any, object]) -> Variable:
    """A new, independent draw of one of the keys, in proportion to its exact weight.

    >>> from pncsec import Joint, weighted
    >>> print(Joint.of(X=weighted({"heads": 2, "tails": 1})).entropy("X"))
    log2(3) - 2/3
    """
    exact = exact_weights(weights)
    merged: Counter[Hashable] = Counter()
    singles = {key for key, _ in weights.items() if isinstance(key, tuple) and len(key) == 1}
    if singles and any(not isinstance(key, tuple) for key, _ in weights.items()):
        raise InputError("the values mix tuples of one entry with plain values; use one kind")
    for key, weight in zip(exact, whole_multiples(exact.values())[0], strict=True):
        if weight:
            merged[as_value(key if singles or len(key) != 1 else key[0])] += weight
    return _draw(merged)


def as_value(value: Any) -> Hashable:
    """A label as it is, and a number in its exact form."""
    if isinstance(value, int | str | Vector):
        return value
    if type(value) in (tuple, list) or getattr(value, "ndim", 0) > 0:
        return tuple(map(as_value, value))
    if isinstance(value, numbers.Number):
        return as_point(value)
    if isinstance(value, Variable) or not _is_hashable(value):
        raise InputError(f"a variable cannot take the value {quoted(value)}; use a number or label")
    check_present([(value,)], "a value")
    # numpy's booleans are not numbers, and add as `or` does.
    return bool(value) if getattr(value, "dtype", None) == "bool" else value


def as_number(value: Any) -> Point:
    """A value in arithmetic. Text is a label, even if it spells a number."""
    if any(isinstance(part, str) for part in (value if isinstance(value, tuple) else (value,))):
        raise InputError(f"the label {quoted(value)} has no arithmetic; map it to a number first")
    return as_point(value)


def multiplied(left: Any, right: Any) -> Hashable:
    product: Point = operator.mul(as_number(left), as_number(right))
    return product


def reduced(value: Any, modulus: Any) -> Hashable:
    return wrapped(as_number(value), _as_modulus(as_number(modulus)))


def _as_modulus(value: object) -> Any:
    if (modulus := as_real(value)) <= 0:
        raise InputError(f"the modulus must be positive, not {quoted(value)}")
    return modulus


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _as_sum(value: object) -> Combination:
    if isinstance(value, Combination):
        return value
    if isinstance(value, Variable):
        return Combination({value: 1}, 0)
    return Combination({}, as_point(value))


def _draw(weights: Mapping[Hashable, int]) -> Variable:
    if not weights:
        raise InputError("a variable needs at least one value of positive weight")
    common = gcd(*weights.values())
    least = [weight // common for weight in weights.values()]
    return Draw(list(weights), least if max(least) > 1 else None)
