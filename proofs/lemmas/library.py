"""What every lemma shares: a kernel that remembers, the variables, and sums."""

from collections.abc import Callable, Sequence
from functools import cache, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import z3

from exact.paper.operations import Term, least
from proofs.kernel import smtlib
from proofs.kernel.rules import Kernel, ProofError, Theorem
from proofs.kernel.solvers import Solvers
from proofs.kernel.terms import Z3, log2, log2_factorial, log2_hyperfactorial, pow2

ma, mb, log_ma, log_mb, size = z3.Ints("ma mb log_ma log_mb size")
i, j, k, n, x, y = z3.Ints("i j k n x y")

PAPER = [log_ma >= 1, log_mb > log_ma, ma == pow2(log_ma), mb == pow2(log_mb)]
"""The sizes that the paper's encoders need. Nothing bounds them from above."""

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Library(Kernel):
    """A kernel that knows the shared operations, and proves each lemma once."""

    def __init__(self, solvers: Solvers) -> None:
        super().__init__(solvers)
        self.first_fault: Callable[[Any], Any] = cache(lambda run: next(iter(run()), None))
        """Several claims share a run of the code, and it is made once."""
        self._summands: dict[str, Term] = {}
        self.results: dict[object, Any] = {}
        self.define(pow2(n), 1, lambda previous: 2 * previous)
        self.define(log2_factorial(n), 0, lambda previous: previous + log2(n))
        self.define(log2_hyperfactorial(n), 0, lambda previous: previous + n * log2(n))
        self._shared = set(self._definitions)

    def sum(self, name: str, parameters: Sequence[Term], term: Term) -> Term:
        """Define name(parameters, n) as the sum of `term` over i = 0..n-1. A condition counts 1."""
        term = z3.If(term, 1, 0) if z3.is_bool(term) else term
        symbol = z3.Function(name, *(p.sort() for p in [*parameters, n]), term.sort())
        last = z3.substitute(term, (i, n - 1))
        self.define(symbol(*parameters, n), 0, lambda previous: previous + last)
        self._summands[name] = term
        return symbol

    def meanings(self, theorem: Theorem) -> list[tuple[Term, Term, bool]]:
        """Each defined function that a statement rests on, with its body.

        If the third value is true, the function is the sum of that body over i = 0..n-1.
        """
        needed, found = set(smtlib.symbols(theorem.statement)), []
        for name, (call, body) in reversed(self._definitions.items()):
            if name in needed and name not in self._shared:
                found.append((call, self._summands.get(name, body), name in self._summands))
                needed |= smtlib.symbols(body).keys()
        return found


def lemma(
    build: Callable[Concatenate[Library, Arguments], Result],
) -> Callable[Concatenate[Library, Arguments], Result]:
    """Run a proof or a definition once in each library. A failure is remembered too."""

    @wraps(build)
    def once(lib: Library, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        key = build, args
        if key not in lib.results:
            try:
                lib.results[key] = build(lib, *args, **kwargs)
            except ProofError as error:
                lib.results[key] = error
        if isinstance(lib.results[key], ProofError):
            raise lib.results[key]
        result: Result = lib.results[key]
        return result

    return once


def smallest(first: Term, *rest: Term) -> Term:
    for other in rest:
        first = least(Z3, first, other)
    return first


def clamp(value: Term, low: Term, high: Term) -> Term:
    return z3.If(value <= low, low, z3.If(value <= high, value, high))


def below(index: Term, stop: Term) -> Term:
    """0 <= index < stop."""
    return z3.And(index >= 0, index < stop)
