"""The columns of `rates` as polynomials, by Stirling's formula, and each atom's true value.

log2(n!) = n·log2(n) - (n - 1)·log2(e) + r, where the atom r lies between 0 and log2(n)/2.
"""

from fractions import Fraction
from functools import lru_cache
from math import prod

from flint import arb, fmpq

from exact.errors import LimitError
from exact.numbers import balls
from exact.numbers.enclosed import MAX_VALUE_BITS
from exact.numbers.log_number import LogNumber
from exact.paper.operations import PYTHON, Term
from exact.paper.rates import COLUMNS, column_value
from properties.sizes.algebra import (
    LOG2_E,
    LOG_MA,
    LOG_MB,
    MA,
    MB,
    Atom,
    Poly,
    atom,
    exp2,
    least,
    log2,
    number,
)

SIZES = {"M_A": MA, "M_B": MB, "m_A": LOG_MA, "m_B": LOG_MB}
STIRLING = ("factorial", "hyperfactorial")
_ENCLOSURE_BITS = 56


def named(name: str) -> Poly:
    """A leak's atom is the leak times M_B/M_A."""
    if name in SIZES:
        return SIZES[name]
    formula = COLUMNS[name].formula
    return atom(name) * MA / MB if formula is None else Poly.of(formula(_Operations(), MA, MB))


def _main_term(kind: str, n: Poly) -> tuple[Poly, Poly]:
    """Stirling's main term for n! or for the hyperfactorial of n - 1, and the atom's factor.

    The atom then lies between 0 and log2(n)/2.
    """
    if kind == "factorial":
        return n * log2(n) - LOG2_E * (n - 1), Poly.of(1)
    return n * n * log2(n) / 2 - LOG2_E * (n * n - 1) / 4, n * -1


class _Operations:
    """As much of `Operations` as the columns need, at the paper's sizes."""

    def where(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if condition != otherwise - then:
            raise LimitError("only a minimum is translated")
        return least(then, otherwise)

    def both(self, first: Term, second: Term) -> Term:
        raise LimitError("only a minimum is translated")

    def floor_div(self, value: Term, divisor: Term) -> Term:
        if value not in (MA, MB) or divisor != 2:
            raise LimitError("only half of a size is translated")
        return value / 2

    def ratio(self, value: Term, divisor: Term) -> Term:
        return Poly.of(value) / divisor

    def pow2(self, exponent: Term) -> Term:
        return exp2(exponent)

    def log2(self, value: Term) -> Term:
        return log2(value)

    def log2_factorial(self, n: Term) -> Term:
        return self._by_stirling("factorial", n)

    def log2_hyperfactorial(self, n: Term) -> Term:
        return self._by_stirling("hyperfactorial", n + 1)

    def _by_stirling(self, kind: str, n: Poly) -> Poly:
        if n not in (MA, MA / 2):
            raise LimitError("only factorials of M_A and M_A/2 are translated")
        main, factor = _main_term(kind, n)
        return main + factor * atom(kind, n)


@lru_cache(maxsize=1024)
def depends_on(unknown: Atom) -> frozenset[str]:
    """Which of m_A and m_B fix its value."""
    if unknown.kind in SIZES:
        return frozenset([f"m_{unknown.kind[-1]}"])
    if unknown.kind in COLUMNS:
        return frozenset(["m_A", "m_B"])
    return frozenset().union(*map(depends_on, unknown.argument.atoms))


class Values:
    """At M_A = 2^log_ma and M_B = 2^log_mb."""

    def __init__(self, log_ma: int, log_mb: int) -> None:
        self._sizes = {"m_A": log_ma, "m_B": log_mb, "M_A": 1 << log_ma, "M_B": 1 << log_mb}
        self._bits = 2 * balls.START_BITS + log_ma
        self._balls: dict[Atom, arb] = {}

    def enclosure(self, value: Poly) -> tuple[Fraction, Fraction] | None:
        """None if the value is huge, or if balls cannot tell whether it is defined."""
        with balls.precision(self._bits):
            ball = self._ball(value)
        if not ball.is_finite():
            return None
        with balls.precision(_ENCLOSURE_BITS):
            ends = [tuple(map(int, end.man_exp())) for end in (ball.lower(), ball.upper())]
        if any(abs(exponent) > MAX_VALUE_BITS for _, exponent in ends):
            return None
        low, high = (mantissa * Fraction(2) ** exponent for mantissa, exponent in ends)
        return low, high

    def exactly(self, unknown: Atom) -> Poly:
        """A leak's atom or one of Stirling's, written out. This is for small M_A."""
        if unknown.kind in COLUMNS:
            return number(self._leak(unknown.kind))
        n, total = self._sum_of_logs(unknown)
        main, factor = _main_term(unknown.kind, Poly.of(n))
        return (number(total) - main) / factor

    def _leak(self, column: str) -> LogNumber:
        ma, mb = self._sizes["M_A"], self._sizes["M_B"]
        return column_value(column, ma, mb) * (mb // ma)

    def _sum_of_logs(self, unknown: Atom) -> tuple[int, LogNumber]:
        n = self._sizes["M_A"] // (1 if unknown.argument == MA else 2)
        plain = unknown.kind == "factorial"
        return n, PYTHON.log2_factorial(n) if plain else PYTHON.log2_hyperfactorial(n - 1)

    def _ball(self, value: Poly) -> arb:
        for unknown in value.atoms:
            if unknown not in self._balls:
                self._balls[unknown] = self._atom_ball(unknown)
        terms = (
            prod(
                (self._balls[factor] ** power for factor, power in monomial),
                start=arb(fmpq(coefficient.numerator, coefficient.denominator)),
            )
            for monomial, coefficient in value.terms
        )
        return sum(terms, arb(0))

    def _atom_ball(self, unknown: Atom) -> arb:
        kind, inner = unknown.kind, self._ball(unknown.argument)
        if kind in SIZES:
            return arb(self._sizes[kind])
        if kind in COLUMNS:
            with balls.precision(balls.START_BITS):
                return self._leak(kind).ball()
        if kind in STIRLING:
            main, factor = map(self._ball, _main_term(kind, unknown.argument))
            return (self._sum_of_logs(unknown)[1].ball() - main) / factor
        match kind:
            case "log2_e":
                return 1 / arb(2).log()
            case "log":
                return inner.log() / arb(2).log()
            case "power":
                return arb(2) ** inner
            case "factor":
                return inner
            case "inverse":
                return 1 / inner
        return abs(inner)
