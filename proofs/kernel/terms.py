"""The meaning of the shared operations in z3."""

from fractions import Fraction
from threading import RLock

import z3

from exact.paper.operations import Term

LOCK = RLock()
"""Hold it while making or reading terms: z3's default context is not safe in two threads."""

INT, REAL = z3.IntSort(), z3.RealSort()

# `2**k` differs between z3 versions, so these are functions with stated definitions.
pow2 = z3.Function("pow2", INT, INT)
log2 = z3.Function("log2", INT, REAL)
log2_factorial = z3.Function("log2_factorial", INT, REAL)
log2_hyperfactorial = z3.Function("log2_hyperfactorial", INT, REAL)
LOG2_E = z3.Function("log2_exp", INT, REAL)(1)
"""log2(e). It is a call and not a constant, because constants are variables to the kernel."""


def real(value: Term) -> Term:
    if isinstance(value, int | Fraction | str):
        return z3.RealVal(str(Fraction(value)))
    return z3.ToReal(value) if z3.is_int(value) else value


class Z3Operations:
    def where(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return z3.If(condition, then, otherwise)

    def both(self, first: Term, second: Term) -> Term:
        return z3.And(first, second)

    def floor_div(self, value: Term, divisor: Term) -> Term:
        # Euclidean division, which rounds down when the divisor is positive.
        return INT.cast(value) / divisor

    def ratio(self, value: Term, divisor: Term) -> Term:
        return real(value) / real(divisor)

    def pow2(self, exponent: Term) -> Term:
        return pow2(exponent)

    def log2(self, value: Term) -> Term:
        return log2(value)

    def log2_factorial(self, n: Term) -> Term:
        return log2_factorial(n)

    def log2_hyperfactorial(self, n: Term) -> Term:
        return log2_hyperfactorial(n)


Z3 = Z3Operations()
