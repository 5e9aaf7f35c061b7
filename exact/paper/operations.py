"""The operations that closed forms are written in, and their meaning in Python.

`proofs` gives the same operations a meaning in z3 and in sympy. Addition,
multiplication, `abs` and comparisons are the values' own operators.
"""

from fractions import Fraction
from typing import Any, Protocol

from exact.numbers.factorials import Factorial
from exact.numbers.log_number import LogNumber, log2

Term = Any


class Operations(Protocol):
    def where(self, condition: Term, then: Term, otherwise: Term) -> Term: ...

    def both(self, first: Term, second: Term) -> Term: ...

    def floor_div(self, value: Term, divisor: Term) -> Term:
        """The quotient rounded down, for a positive divisor."""

    def ratio(self, value: Term, divisor: Term) -> Term:
        """The exact quotient, for a non-zero divisor."""

    def pow2(self, exponent: Term) -> Term:
        """2 ** exponent, for an exponent of 0 or more."""

    def log2(self, value: Term) -> Term: ...

    def log2_factorial(self, n: Term) -> Term:
        """The sum of log2(a) for a = 1..n."""

    def log2_hyperfactorial(self, n: Term) -> Term:
        """The sum of a * log2(a) for a = 1..n."""


class PythonOperations:
    """Exact values: ints, Fractions and LogNumbers."""

    def where(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return then if condition else otherwise

    def both(self, first: Term, second: Term) -> Term:
        return first & second

    def floor_div(self, value: Term, divisor: Term) -> Term:
        return value // divisor

    def ratio(self, value: Term, divisor: Term) -> Term:
        return value * Fraction(1, divisor)

    def pow2(self, exponent: Term) -> Term:
        return 1 << exponent

    def log2(self, value: Term) -> Term:
        return log2(value)

    def log2_factorial(self, n: Term) -> Term:
        return LogNumber.from_logs([(Factorial(n), 1)] if n > 1 else [])

    def log2_hyperfactorial(self, n: Term) -> Term:
        return LogNumber.from_logs([(Factorial(n, hyper=True), 1)] if n > 1 else [])


PYTHON = PythonOperations()


def least(ops: Operations, first: Term, second: Term) -> Term:
    return ops.where(first <= second, first, second)


def remainder(ops: Operations, value: Term, divisor: Term) -> Term:
    return value - divisor * ops.floor_div(value, divisor)
