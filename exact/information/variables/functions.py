"""The variable f(X₁, …, Xₙ), for any Python function f.

f is traced into integer nodes if it can be and its arguments take many values. Otherwise it is
called on the whole support of (X₁, …, Xₙ), and its results are kept as a table. Either way f is
never needed again, so nothing that changes later can change the variable.
"""

import random
import warnings
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from functools import partial
from itertools import chain, count
from typing import Any

import numpy as np

from exact.errors import InputError, LimitError, quoted
from exact.information.arrays import Array, integers
from exact.information.chunks import Runner, spans
from exact.information.variables.encoding import Encoded, Listed, listed
from exact.information.variables.methods.elimination import with_fewer_sources
from exact.information.variables.methods.enumeration import (
    BLOCK,
    MAX_SUPPORT,
    Enumeration,
    Key,
    check_support,
)
from exact.information.variables.methods.nodes import (
    Lookup,
    Node,
    evaluate,
    in_order,
    sources_of,
    walk,
)
from exact.information.variables.tracing import is_operator, traced
from exact.information.variables.values import (
    EXACT,
    as_value,
    is_hashable,
    is_mutable,
    is_numpy_type,
    snapshot,
    typed,
)

FEW_CALLS = 1 << 16
MAX_RESULTS = 1 << 23
_CALLS_REPEATED = 24
_TYPE_ERRORS = (TypeError, ValueError, AttributeError, OverflowError)

Function = Callable[..., Any]


def applied(function: Function, operands: Sequence[Encoded], runner: Runner) -> Encoded:
    """A user's function, on the values in their own form.

    Where plain Python fails on those, as on a list for a key or on z / 3 for a `complex` z, the
    function is given their exact forms.
    """
    try:
        return _applied(function, [operand.own or operand for operand in operands], runner)
    except _TYPE_ERRORS as error:
        if not isinstance(error, LimitError) and any(operand.own for operand in operands):
            with suppress(*_TYPE_ERRORS):
                return _applied(function, [replace(x, own=None) for x in operands], runner)
        raise


def _applied(function: Function, operands: Sequence[Encoded], runner: Runner) -> Encoded:
    size = Key([node for operand in operands for node in operand.nodes]).size
    trace = partial(_traced_and_tried, function, operands)
    if is_operator(function) or size > MAX_RESULTS:
        return trace() or tabulate(function, operands, runner)
    if size > FEW_CALLS and (result := trace()) and not _has_long_steps(result.nodes[0]):
        return result
    try:
        return tabulate(function, operands, runner)
    except LimitError:
        # Few values may rest on too many outcomes, as a byte of a long word does.
        if result := trace():
            return result
        raise


def _traced_and_tried(function: Function, operands: Sequence[Encoded]) -> Encoded | None:
    """A trace counts only if the function itself agrees with it, at both ends and at random."""
    if (result := traced(function, operands, _of_few_values)) is None:
        return None
    expected, *arguments = _on_some_outcomes([result, *operands])
    with np.errstate(over="ignore"):
        return result if list(map(function, *arguments)) == expected else None


def compared_with_numpy(function: Function, operands: Sequence[Encoded]) -> bool:
    """Warn if the function tells numpy's int64 and bool from the Python ones that it is given.

    Returns whether its results would be numpy's too.
    """
    kinds: set[type] = set()
    as_numpy: dict[type, Function] = {int: np.int64, bool: np.bool_}
    for row in zip(*_on_some_outcomes([x.own or x for x in operands]), strict=True):
        try:
            with np.errstate(all="raise"):
                result = function(*(as_numpy.get(type(x), snapshot)(x) for x in row))
            theirs, ours = as_value(result), as_value(_on_copies(function, *row))
        except Exception:  # An error, such as an overflow, is no other answer.
            continue
        kinds.add(type(result))
        if theirs != ours:
            warnings.warn(
                f"the function gets Python's ints and gives {quoted(ours)}, where numpy's would "
                f"give {quoted(theirs)}, since they overflow, and differ in ~ and + on truth "
                "values; if Python's are meant, draw from a range or a list",
                stacklevel=3,
            )
            break
    return any(map(is_numpy_type, kinds))


def _on_some_outcomes(variables: Sequence[Encoded]) -> list[list[Any]]:
    """Each variable's values at the first outcome, the last, and some that are drawn."""
    nodes = [node for variable in variables for node in variable.nodes]
    draw, shape = random.Random(0).randrange, (1, 2 + _CALLS_REPEATED)
    outcomes = {
        source: integers([0, source.size - 1, *map(draw, [source.size] * _CALLS_REPEATED)])[None]
        for source in in_order(sources_of(nodes))
    }
    values = evaluate(walk(nodes), outcomes)
    return [
        variable.decode([np.broadcast_to(values[node], shape).ravel() for node in variable.nodes])
        for variable in variables
    ]


def _has_long_steps(node: Node) -> bool:
    """Whether a table would spare every later pass the arithmetic past 63 bits."""
    return node.magnitude < 1 << 63 and any(step.wide for step in walk([node]))


def _of_few_values(function: Function, operands: Sequence[Encoded]) -> Encoded | None:
    few = Key([operand.nodes[0] for operand in operands]).size <= FEW_CALLS
    return tabulate(function, operands, Runner()) if few else None


def tabulate(function: Function, operands: Sequence[Encoded], runner: Runner) -> Listed:
    """One call for each point of the operands' support."""
    key = Key([node for operand in operands for node in operand.nodes])
    keys = Enumeration(with_fewer_sources([key.node], runner)).support(runner)
    if any(is_mutable(kind) for operand in operands for kind in operand.kinds):
        function = partial(_on_copies, function)
    places = np.empty(len(keys), np.int64)
    found: dict[Hashable, int] = {}
    values: list[Any] = []
    for span in spans(len(keys), BLOCK):
        arguments = _arguments(operands, key, keys[span.start : span.stop])
        distinct, indices = _called(function, arguments)
        codes = []
        for value in map(snapshot, distinct):
            codes.append(found.setdefault(typed(value), len(found)))
            if len(found) > len(values):
                values.append(value)
        check_support(len(found), MAX_RESULTS)
        places[span.start : span.stop] = np.array(codes)[indices]
    again = np.random.default_rng(0).integers(len(keys), size=_CALLS_REPEATED)
    arguments = _arguments(operands, key, keys[again])
    _check_repeatable(function, arguments, [values[place] for place in places[again]])
    injective = len(found) == len(keys)
    if key.size > min(max(4 * len(keys), BLOCK), MAX_SUPPORT):
        return listed(Lookup(key.node, places, keys, injective), values)
    dense = np.zeros(key.size, np.int64)
    dense[keys.astype(np.int64, copy=False)] = places
    return listed(Lookup(key.node, dense, None, injective), values)


def _arguments(operands: Sequence[Encoded], key: Key, keys: Array) -> list[list[Any]]:
    """A column of values for each operand."""
    columns = (key.values(keys, place) for place in range(sum(len(x.nodes) for x in operands)))
    return [operand.decode([next(columns) for _ in operand.nodes]) for operand in operands]


def _on_copies(function: Function, *arguments: Any) -> Any:
    return function(*map(snapshot, arguments))


def _called(function: Function, columns: list[list[Any]]) -> tuple[Iterable[Any], Array]:
    """The distinct results, and each row's index among them."""
    results = list(map(function, *columns))
    kinds = set(map(type, results))
    # Where equal results must be alike they are their own keys, which is much faster than `typed`.
    alike = len(kinds) == 1
    if kinds == {tuple}:
        alike = set(map(type, chain.from_iterable(results))) <= {int, str}
    # `map` takes a StopIteration for the end, and a list may have been refilled since its return.
    if len(results) < len(columns[0]) or not (kinds <= EXACT or is_hashable(tuple(results))):
        results, alike = [snapshot(function(*row)) for row in zip(*columns, strict=True)], False
    keys = results if alike else list(map(typed, results))
    index = defaultdict[Hashable, int](count().__next__)
    indices = np.fromiter(map(index.__getitem__, keys), np.int64, len(keys))
    return index if alike else dict(zip(keys, results, strict=True)).values(), indices


def _check_repeatable(function: Function, columns: list[list[Any]], firsts: list[Any]) -> None:
    """Refuse a function that is random, depends on earlier calls, or alters its earlier results."""
    for row, first in zip(zip(*columns, strict=True), firsts, strict=True):
        before, second = _state(first), snapshot(function(*row))
        if before != _state(first):
            raise InputError("the function alters an object that it has returned; return a new one")
        if typed(first) != typed(second) and not _equals_only_itself(first):
            raise InputError(
                f"the function gave {quoted(first)} and then {quoted(second)} for the same "
                "arguments; draw any randomness with uniform or weighted, and pass it to map"
            )


def _state(value: Any) -> object:
    if isinstance(value, tuple | list):
        return list(map(_state, value))
    return None if type(value).__module__ == "builtins" else repr(object.__getstate__(value))


def _equals_only_itself(value: Any) -> bool:
    """Such a result is a new object on each call, so two calls cannot be compared."""
    if isinstance(value, tuple | list):
        return any(map(_equals_only_itself, value))
    has_equality = any("__eq__" in vars(base) for base in type(value).__mro__[:-1])
    return (callable(value) or not has_equality) and not isinstance(value, Enum | None)
