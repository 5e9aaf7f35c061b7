"""Random variables: independent draws, and what operators and functions make of them.

A variable has the pmf that its program gives in plain Python, when it is run on every outcome of
the draws. Exact arithmetic is only recorded, and is encoded when a measure needs it. A user's
function is run at once, while every name that it reads still has the value that the user sees.
"""

from __future__ import annotations

import operator
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from contextvars import ContextVar
from itertools import chain, count, islice
from math import gcd
from random import SystemRandom
from typing import TYPE_CHECKING, Any, NoReturn

from exact.errors import InputError, LimitError, quoted
from exact.information.chunks import Runner
from exact.information.inputs import exact_weights
from exact.information.variables.lookups import check_lookup
from exact.information.variables.numpy_warnings import warn_of_entry, warn_of_truth_values
from exact.information.variables.values import (
    PASS_IT,
    PLAIN,
    VARIABLE_TEXT,
    Kinds,
    Random,
    as_modulus,
    as_value,
    has_own_arithmetic,
    is_array,
    is_mutable,
    is_numpy_type,
    kinds_of,
    multiplied,
    reduced,
    snapshot,
    typed,
)
from exact.numbers.factoring import whole_multiples
from exact.numbers.literals import as_point

if TYPE_CHECKING:
    from exact.information.variables.encoding import Encoded

MAX_VALUES = 1 << 24

Function = Callable[..., Any]

_READS_PARTS = ("real", "imag", "isreal", "iscomplex", "iscomplexobj", "isrealobj")
_serials = count()
_IN_MAP = ContextVar("in_map", default=False)


def _operator(operation: Function, exact: Function | None = None) -> tuple[Any, Any]:
    """The methods for `variable op other` and `other op variable`.

    `exact` builds the result, unless the values have an arithmetic of their own.
    """

    def build(*operands: Any) -> Variable:
        # Only exact arithmetic reads text as a number.
        kinds = [_kinds(x) for x in operands if exact or isinstance(x, Variable)]
        if exact and not any(map(has_own_arithmetic, chain(*kinds))):
            result: Variable = exact(*operands)
        else:
            result = _evaluated(operation, operands)
        result.from_numpy = any(map(_is_from_numpy, operands))
        warn_of_truth_values(operation, kinds, result.from_numpy)
        return result

    return build, lambda self, other: build(other, self)


def _is_from_numpy(operand: object) -> bool:
    return operand.from_numpy if isinstance(operand, Variable) else is_numpy_type(type(operand))


def _comparison(operation: Function) -> Any:
    return lambda self, other: LazyComparison(operation, self, other)


def _sum(left: object, right: object) -> Variable:
    first, second = _as_sum(left), _as_sum(right)
    gains = dict(first.gains)
    for term, gain in second.gains.items():
        gains[term] = gains[term] + gain if term in gains else gain
    return Combination(gains, first.offset + second.offset, first.kinds | second.kinds)


def _product(left: object, right: object) -> Variable:
    if isinstance(left, Variable) and isinstance(right, Variable):
        return Mapped(multiplied, (left, right))
    variable, other = (left, right) if isinstance(left, Variable) else (right, left)
    own, factor = _as_sum(variable), as_point(other)
    gains = {term: gain * factor for term, gain in own.gains.items()}
    offset = 0 if own.offset == 0 else own.offset * factor
    return Combination(gains, offset, own.kinds | _kinds(other))


def _difference(left: object, right: object) -> Variable:
    return _sum(left, _product(_as_sum(right), -1))


def _remainder(value: Any, modulus: Any) -> Variable:
    value = value if isinstance(value, Variable) else Constant(as_point(value))
    modulus = modulus if isinstance(modulus, Variable) else Constant(as_modulus(modulus))
    return Mapped(reduced, (value, modulus))


class Variable(Random):
    """A random variable, made from `uniform` and `weighted` by operators and `map`.

    Each call of `uniform` or `weighted` is a new, independent draw. One variable that is used
    twice, copied or pickled is the same draw twice. `Joint.of` gives the joint pmf of several.

    `+`, `-`, `*` and `%` are exact arithmetic on points, in which a tuple is a vector.
    `==`, `!=`, `<`, `<=`, `>`, `>=`, `^`, `&`, `|`, `~`, `<<`, `>>`, `//`, `**`, `abs` and
    `np.where` do on each outcome what they do in plain Python.

    Raises:
        InputError: The variable is used as true or false, as by `if`, `and`, `min` or `sorted`.
            Only the truth of `a == b`, for two variables, is defined: it is `a is b`, so that
            `a in [a, b]` works, and it warns when it is false.

    Examples:
        >>> from pncsec import Joint, uniform
        >>> a, b = uniform(range(2)), uniform(range(2))
        >>> law = Joint.of(Twice=a + a, Sum=a + b, Same=a == b)
        >>> print(law.entropy("Twice"), law.entropy("Sum"), law.entropy("Same"))
        1 3/2 1
    """

    operands: tuple[Variable, ...] = ()
    encoded: Encoded | None = None
    kinds: Kinds = frozenset()
    from_numpy = False
    """Whether its ints and truth values stand for numpy's."""
    __array_ufunc__ = None

    def map(self, function: Callable[..., Hashable], *others: Variable) -> Variable:
        """The variable f(X), or f(X, Y, …) with other variables.

        f is run now, on every combination of values that can occur, and is then forgotten. A
        function of integer operators and tables runs on whole arrays.

        Args:
            function: f. It must give equal results for equal arguments.
            others: The variables that give its further arguments.

        Raises:
            InputError: A result is not exact or not hashable, or f is seen to be random. An error
                of f's own passes through. A `LimitError` waits until a measure needs the variable.

        Examples:
            >>> from pncsec import Joint, uniform
            >>> a, b = uniform(range(2)), uniform(range(2))
            >>> print(Joint.of(Larger=a.map(max, b)).entropy("Larger"))
            2 - 3*log2(3)/4
        """
        if not callable(function):
            raise InputError(f"map takes a function, not {quoted(function)}")
        if not all(isinstance(other, Variable) for other in others):
            raise InputError("after its function, map takes only variables")
        from exact.information.variables.functions import compared_with_numpy

        operands = (self, *others)
        token = _IN_MAP.set(True)
        try:
            result = _evaluated(function, operands)
        finally:
            _IN_MAP.reset(token)
        if result.encoded and any(operand.from_numpy for operand in operands):
            result.from_numpy = compared_with_numpy(
                function, [encoded(x, Runner()) for x in operands]
            )
        return result

    __add__, __radd__ = _operator(operator.add, _sum)
    __sub__, __rsub__ = _operator(operator.sub, _difference)
    __mul__, __rmul__ = _operator(operator.mul, _product)
    __mod__, __rmod__ = _operator(operator.mod, _remainder)
    __floordiv__, __rfloordiv__ = _operator(operator.floordiv)
    __pow__, __rpow__ = _operator(pow)
    __xor__, __rxor__ = _operator(operator.xor)
    __and__, __rand__ = _operator(operator.and_)
    __or__, __ror__ = _operator(operator.or_)
    __lshift__, __rlshift__ = _operator(operator.lshift)
    __rshift__, __rrshift__ = _operator(operator.rshift)
    __neg__ = _operator(operator.neg, lambda self: _product(self, -1))[0]
    __pos__ = _operator(operator.pos, lambda self: _product(self, 1))[0]
    __invert__ = _operator(operator.invert)[0]
    __abs__ = _operator(abs)[0]
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)

    def __array_function__(self, function: Any, _: object, args: Any, kwargs: Any) -> Any:
        """numpy would take a variable for one real number, and a condition for one truth."""
        vectors = any(issubclass(kind, tuple) or is_mutable(kind) for kind in self.kinds)
        flat = all(isinstance(x, Variable) or _is_constant(x) for x in args)
        choice = function.__name__ == "where" and len(args) == 3
        if not flat or not (vectors or choice or function.__name__ in _READS_PARTS):
            return function.__wrapped__(*args, **kwargs)
        # A choice between ints is arithmetic, which runs on arrays.
        kinds = [getattr(x, "kinds", {type(x)}) for x in args]
        if choice and set() < kinds[0] <= {bool, int} and kinds[1] == kinds[2] == {int}:
            condition, if_true, if_false = args
            return if_false + (condition != 0) * (if_true - if_false)
        return _evaluated(lambda *values: function(*values, **kwargs), args)

    @property
    def __array_interface__(self) -> NoReturn:
        """numpy asks for this whenever it puts the variable in an array."""
        warn_of_entry(self.kinds)
        raise AttributeError("__array_interface__")

    def __bool__(self) -> bool:
        raise InputError(
            "a variable is neither true nor false, so it cannot go in if, and, or, not, in, min, "
            "max or sorted; use &, | or np.where, or put the test in a function for map"
        )

    def __hash__(self) -> int:
        check_lookup(sys._getframe(1), lambda: _may_be(self, ""))
        return id(self) >> 4

    def __copy__(self) -> Variable:
        return self

    def __deepcopy__(self, _: object) -> Variable:
        return self

    def __repr__(self) -> str:
        if _IN_MAP.get():
            warnings.warn(
                f"the function prints a variable, and not its value; {PASS_IT}", stacklevel=2
            )
        return VARIABLE_TEXT

    def _encode(self, operands: list[Encoded], runner: Runner) -> Encoded:
        raise NotImplementedError


class Draw(Variable):
    """One of distinct `values`, with whole `weights`, or None if they are equally likely.

    `token` names the draw in every process, so that a pickle of it is the same draw.
    """

    token = 0

    def __init__(self, values: Sequence[Any], weights: list[int] | None = None) -> None:
        self.values, self.weights, self.serial = values, weights, next(_serials)
        self.kinds = kinds_of([0] if isinstance(values, range) else values)
        self.token = SystemRandom().getrandbits(128)

    def _encode(self, operands: list[Encoded], runner: Runner) -> Encoded:
        from exact.information.variables.encoding import drawn

        return drawn(self.values, self.weights, self.serial, self.token)


class Constant(Variable):
    """An operand that is the same on every outcome. It need not be exact, as in `x < 0.5`."""

    def __init__(self, value: object) -> None:
        self.value = snapshot(value)
        self.kinds = kinds_of([self.value])

    def _encode(self, operands: list[Encoded], runner: Runner) -> Encoded:
        from exact.information.variables.encoding import Listed
        from exact.information.variables.methods.nodes import constant

        return Listed((constant(0),), [self.value])


class Combination(Variable):
    """Σ gain·term + offset."""

    def __init__(self, gains: dict[Variable, Any], offset: Any, kinds: Kinds) -> None:
        self.gains, self.offset, self.operands, self.kinds = gains, offset, tuple(gains), kinds

    def _encode(self, operands: list[Encoded], runner: Runner) -> Encoded:
        from exact.information.variables.arithmetic import combination, in_own_form

        total = combination(operands, list(self.gains.values()), self.offset, runner)
        return in_own_form(total, self.kinds)


class Mapped(Variable):
    """A function of variables."""

    def __init__(self, function: Function, operands: tuple[Variable, ...]) -> None:
        self.function, self.operands = function, operands
        self.kinds = frozenset[type]().union(*(operand.kinds for operand in operands))

    def _encode(self, operands: list[Encoded], runner: Runner) -> Encoded:
        from exact.information.variables.arithmetic import in_own_form, product, remainder
        from exact.information.variables.functions import applied

        if self.function is multiplied or self.function is reduced:
            exact = product if self.function is multiplied else remainder
            return in_own_form(exact(operands[0], operands[1], runner), self.kinds)
        return applied(self.function, operands, runner)


class LazyComparison(Mapped):
    """It is not evaluated at once, since `variable in [...]` may only ask for its truth."""

    def __init__(self, operation: Function, left: Variable, right: Any) -> None:
        if isinstance(right, str) and not (left.kinds <= PLAIN or _may_be(left, right)):
            with suppress(InputError):
                right = as_point(right)
        super().__init__(operation, (left, _as_variable(right)))
        self.kinds = frozenset([bool, *filter(is_array, self.kinds)])
        self.from_numpy = left.from_numpy or _is_from_numpy(right)

    def __bool__(self) -> bool:
        left, right = self.operands
        if self.function not in (operator.eq, operator.ne):
            return super().__bool__()
        if isinstance(right, Constant):
            if not isinstance(right.value, str | None) or _may_be(left, right.value):
                return super().__bool__()
        elif left is not right:
            warnings.warn(
                "the truth of a == b says only that a and b are two variables, and nothing of "
                "their values; to branch on those, use np.where or a function for map",
                stacklevel=2,
            )
        return (left is right) == (self.function is operator.eq)


class TooLarge(Variable):
    """A function that could not be run. It is refused if a measure needs it, and never run late."""

    kinds = frozenset([object])

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def _encode(self, operands: list[Encoded], runner: Runner) -> Encoded:
        raise LimitError(self.reason)


def encoded(variable: Variable, runner: Runner) -> Encoded:
    """The variable as integer nodes. The result stays with it."""
    if variable.encoded is None:
        from exact.information.variables.methods.nodes import walk

        for part in walk([variable], stop=lambda part: part.encoded is not None):
            if part.encoded is None:
                part.encoded = part._encode([encoded(x, runner) for x in part.operands], runner)
    assert variable.encoded is not None
    return variable.encoded


def uniform(values: Iterable[Any]) -> Variable:
    """A new, independent draw of one of the values, with p(x) = 1/n.

    Args:
        values: n exact numbers, tuples or labels, or a `Constellation`. A value that is given
            twice is twice as likely. A range may have any size, and is never listed.

    Raises:
        InputError: There is no value, or one is not exact or not hashable.
        LimitError: More than 2^24 values are listed.

    Examples:
        >>> from pncsec import Joint, uniform
        >>> law = Joint.of(Key=uniform(range(2**128)), Letter=uniform("aabc"))
        >>> print(law.entropy("Key"), law.entropy("Letter"))
        128 3/2
    """
    if isinstance(values, range) and values:
        return Draw(values)
    if isinstance(values, Mapping):
        raise InputError("uniform takes the values alone; to give their weights, use weighted")
    if not isinstance(values, Iterable) or hasattr(values, "columns"):
        raise InputError(f"uniform takes a list or a range of values, not {quoted(values)}")
    ordered = sorted(values, key=repr) if isinstance(values, Set) else values
    listed, kinds = [], set()
    for value in islice(ordered, MAX_VALUES + 1):
        listed.append(snapshot(value))
        kinds.add(type(value))
    if len(listed) > MAX_VALUES:
        raise LimitError(f"uniform can list {MAX_VALUES:,} values; a range may have any size")
    keys = list(map(typed, listed))
    draw = _draw(list(dict(zip(keys, listed, strict=True)).values()), Counter(keys).values())
    draw.from_numpy = any(map(is_numpy_type, kinds))
    return draw


def weighted(weights: Mapping[Any, object]) -> Variable:
    """A new, independent draw of one of the keys, with p(x) = w(x) / Σ w.

    Args:
        weights: Each value's weight w(x) ≥ 0, in a dict or a pandas Series. A weight is an int, a
            Fraction, or text such as "1/3" or "0.1".

    Raises:
        InputError: A weight is negative or not exact, or all are 0.

    Examples:
        >>> from pncsec import Joint, weighted
        >>> print(Joint.of(X=weighted({"heads": 2, "tails": 1})).entropy("X"))
        log2(3) - 2/3
    """
    exact = exact_weights(weights)
    singles = {key for key, _ in weights.items() if isinstance(key, tuple) and len(key) == 1}
    if singles and any(not isinstance(key, tuple) for key, _ in weights.items()):
        raise InputError("the values mix tuples of one entry with plain values; use one kind")
    positive = {key: weight for key, weight in exact.items() if weight}
    values = [snapshot(key if singles or len(key) != 1 else key[0]) for key in positive]
    as_value(values)  # refuses what is not exact
    return _draw(values, whole_multiples(positive.values())[0])


def _draw(values: list[Any], weights: Iterable[int]) -> Variable:
    if not values:
        raise InputError("a variable needs at least one value of positive weight")
    common = gcd(*weights)
    least = [weight // common for weight in weights]
    if max(least) > 1:
        return Draw(values, least)
    if set(map(type, values)) == {int} and values[1:] and values[0] < values[1]:
        # Evenly spaced points, such as PAM's, then need no table.
        spaced = range(values[0], values[-1] + 1, values[1] - values[0])
        return Draw(spaced if list(spaced[: len(values) + 1]) == values else values)
    return Draw(values)


def _evaluated(function: Function, operands: Iterable[Any]) -> Variable:
    try:
        code = encoded(Mapped(function, tuple(map(_as_variable, operands))), Runner())
    except LimitError as error:
        return TooLarge(str(error))
    result = Variable()
    result.encoded, result.kinds = code, (code.own or code).kinds
    return result


def _as_variable(value: object) -> Variable:
    return value if isinstance(value, Variable) else Constant(value)


def _as_sum(value: object) -> Combination:
    if isinstance(value, Combination):
        return value
    if isinstance(value, Variable):
        return Combination({value: 1}, 0, value.kinds)
    return Combination({}, as_point(value), _kinds(value))


def _kinds(operand: object) -> Kinds:
    if isinstance(operand, Variable):
        return operand.kinds
    return kinds_of([as_point(operand) if isinstance(operand, str) else operand])


def _may_be(variable: Variable, value: object) -> bool:
    """Whether the variable can take values of this one's type."""
    kinds = variable.kinds or [object]
    return any(issubclass(kind, type(value)) or isinstance(value, kind) for kind in kinds)


def _is_constant(value: Any) -> bool:
    if isinstance(value, tuple | list):
        return all(map(_is_constant, value))
    return not isinstance(value, Variable) and getattr(value, "dtype", None) != "object"
