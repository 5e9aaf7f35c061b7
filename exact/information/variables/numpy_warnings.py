"""Warnings for an operation on variables that numpy would do otherwise on each outcome."""

import numbers
import operator
import warnings
from collections.abc import Sequence

from exact.information.variables.values import Kinds, is_array, is_mutable
from exact.numbers.points.vector import Algebraic, ComplexRational


def warn_of_truth_values(operation: object, kinds: Sequence[Kinds], from_numpy: bool) -> None:
    """Python's truth values are the ints 0 and 1, and numpy's are logical."""
    if operation is operator.invert and kinds[0] == {bool}:
        warnings.warn(
            "~ makes a truth value -1 or -2, as in Python, where numpy would negate it; "
            "write x == 0 for not x",
            stacklevel=3,
        )
    if operation is operator.add and from_numpy and all(map(_are_truth_values, kinds)):
        warnings.warn(
            "+ adds two truth values as 0 and 1, where numpy would take their OR; "
            "write | for that, or 1 * x + y for the sum",
            stacklevel=3,
        )


def warn_of_entry(kinds: Kinds) -> None:
    """For a variable that becomes an entry of an array."""
    if any(map(_is_complex_or_vector, kinds)):
        warnings.warn(
            "in an array, numpy takes a variable for one real number, so real, imag and sums "
            "over its components are wrong there; put those in a function for map",
            stacklevel=3,
        )


def _are_truth_values(kinds: Kinds) -> bool:
    """Python's, numpy's, or arrays of them."""
    return {kind.__name__ for kind in kinds if not is_array(kind)} == {"bool"}


def _is_complex_or_vector(kind: type) -> bool:
    if issubclass(kind, numbers.Complex):
        return not issubclass(kind, numbers.Real)
    return issubclass(kind, tuple | ComplexRational | Algebraic) or is_mutable(kind)
