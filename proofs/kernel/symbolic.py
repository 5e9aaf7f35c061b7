"""The meaning of the shared operations in sympy, for limits."""

import sympy

from exact.paper.operations import Term


class SympyOperations:
    def where(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return sympy.Piecewise((then, condition), (otherwise, True))

    def both(self, first: Term, second: Term) -> Term:
        return sympy.And(first, second)

    def floor_div(self, value: Term, divisor: Term) -> Term:
        return sympy.floor(self.ratio(value, divisor))

    def ratio(self, value: Term, divisor: Term) -> Term:
        return sympy.S.One * value / divisor

    def pow2(self, exponent: Term) -> Term:
        return sympy.Integer(2) ** exponent

    def log2(self, value: Term) -> Term:
        return sympy.log(value, 2)

    def log2_factorial(self, n: Term) -> Term:
        return sympy.log(sympy.factorial(n), 2)

    def log2_hyperfactorial(self, n: Term) -> Term:
        a = sympy.Symbol("a", integer=True, positive=True)
        return sympy.Sum(a * sympy.log(a, 2), (a, 1, n))


SYMPY = SympyOperations()
