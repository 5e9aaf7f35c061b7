"""The proof kernel: the only code that can make a `Theorem`.

A theorem holds for all values of its variables, and for every meaning of the functions
that have no definition. The rules are `prove`, `induct`, `Theorem.at`, `define`, and
three that are recorded in `assumes`: `trust`, `enclose` and `calculate`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import z3

from exact.errors import UndecidedError
from exact.paper.operations import PYTHON, Term
from proofs.kernel import smtlib
from proofs.kernel.solvers import Solvers

_SEAL = object()
_ENCLOSED = {"log2_factorial": PYTHON.log2_factorial}


class ProofError(UndecidedError):
    """A step did not go through. It carries the query, and the countermodel if there is one."""

    def __init__(self, message: str, query: str = "") -> None:
        super().__init__(message)
        self.query = query


@dataclass(frozen=True)
class Obligation:
    """An SMT-LIB script that the solvers found `unsat`."""

    name: str
    script: str = field(repr=False)


@dataclass(frozen=True)
class Calculation:
    """A sympy limit or integral, and its value."""

    expression: Any
    value: Any


@dataclass(frozen=True, eq=False)
class Theorem:
    """If no solver checked it, `taken` is all that was taken on trust, even in an instance."""

    name: str
    summary: str
    statement: Term = field(repr=False)
    assumes: frozenset[str]
    parents: tuple[Theorem, ...] = field(repr=False)
    obligations: tuple[Obligation, ...]
    _proof: tuple[object, Kernel, Term] = field(repr=False)
    taken: Term | Calculation = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self._proof[0] is not _SEAL or self._proof[2] is not self.statement:
            raise ProofError("only the kernel can make a theorem")

    @property
    def kernel(self) -> Kernel:
        return self._proof[1]

    def at(self, **values: Term) -> Theorem:
        """The theorem with terms in place of some of its variables, all at once."""
        free = smtlib.variables(self.statement)
        if unknown := values.keys() - free.keys():
            raise ProofError(f"{self.name} has no variable {', '.join(sorted(unknown))}")
        pairs = [(free[name], free[name].sort().cast(value)) for name, value in values.items()]
        instance = z3.substitute(self.statement, *pairs)
        return replace(self, statement=instance, _proof=(_SEAL, self.kernel, instance))

    def chain(self) -> list[Theorem]:
        """The lemmas that this rests on, each after its own, and then itself."""
        ordered: dict[str, Theorem] = {}

        def visit(theorem: Theorem) -> None:
            if theorem.name not in ordered:
                for parent in theorem.parents:
                    visit(parent)
                ordered[theorem.name] = theorem

        visit(self)
        return list(ordered.values())


class Kernel:
    def __init__(self, solvers: Solvers) -> None:
        self._solvers = solvers
        self._definitions: dict[str, tuple[Term, Term]] = {}
        self._mentioned: set[str] = set()
        self._names: set[str] = set()

    def define(self, call: Term, base: Term, step: Callable[[Term], Term]) -> None:
        """Primitive recursion: f(.., n) is `base` if n <= 0, else `step(f(.., n - 1))`.

        `call` is f applied to distinct variables, with n last. f is new and the body
        reaches it only through the previous value, so exactly one such function exists.
        """
        symbol, parameters = call.decl(), call.children()
        name, previous = symbol.name(), z3.Const(f"previous_{symbol.name()}", call.sort())
        body = z3.If(parameters[-1] <= 0, call.sort().cast(base), step(previous))
        smtlib.symbols(call, body)
        used = set(smtlib.symbols(body))
        own = smtlib.variables(*parameters)
        if name in self._mentioned | used or symbol.kind() != z3.Z3_OP_UNINTERPRETED:
            raise ProofError(f"{name} is already in use, so it cannot be defined")
        if list(own) != [p.sexpr() for p in parameters] or not z3.is_int(parameters[-1]):
            raise ProofError(f"{name} must be defined on distinct variables, the last an integer")
        if stray := smtlib.variables(body).keys() - own.keys() - {previous.decl().name()}:
            raise ProofError(f"{name} uses {', '.join(sorted(stray))}, which is not a parameter")
        self._mentioned |= {name} | used - own.keys()
        earlier = symbol(*parameters[:-1], parameters[-1] - 1)
        self._definitions[name] = call, z3.substitute(body, (previous, earlier))

    def equation(self, symbol: Term) -> Term:
        """The recursion that defines a function."""
        call, body = self._definitions.get(symbol.name(), (None, None))
        if call is None or not call.decl().eq(symbol):
            raise ProofError(f"{symbol.name()} has no definition")
        return call == body

    def prove(
        self,
        name: str,
        summary: str,
        given: Sequence[Term],
        show: Term,
        using: Sequence[Theorem] = (),
        unfold: Sequence[Term] = (),
        example: Sequence[Term] = (),
    ) -> Theorem:
        """`given` implies `show`. `unfold` names definitions to open once.

        The premises must be satisfiable. `example` may help to find a model, with
        conditions, and with (call, body) pairs for functions that have no definition.
        """
        self._require_satisfiable(name, [*given], example)
        premises = [("premise", premise) for premise in given]
        done = self._discharge(name, summary, premises, show, using, unfold)
        return self._theorem(name, summary, _implies(given, show), using, (done,))

    def induct(
        self,
        name: str,
        summary: str,
        on: Term,
        start: Term,
        given: Sequence[Term],
        show: Term,
        using: Sequence[Theorem] = (),
        unfold: Sequence[Term] = (),
        example: Sequence[Term] = (),
    ) -> Theorem:
        """`given` implies `show` for every integer `on` from `start` upwards."""
        start = z3.IntSort().cast(start)
        if not z3.is_int(on) or list(smtlib.variables(on)) != [on.sexpr()]:
            raise ProofError(f"{name}: induction needs an integer variable")
        if on.sexpr() in smtlib.variables(start):
            raise ProofError(f"{name}: the start may not depend on {on}")
        self._require_satisfiable(name, [on > start, *given], example)
        premises = [("premise", premise) for premise in given]
        hypothesis = z3.substitute(_implies(given, show), (on, on - 1))
        cases = {
            "base": [("base case", on == start)],
            "step": [("step", on > start), (f"the claim at {on} - 1", hypothesis)],
        }
        done = tuple(
            self._discharge(f"{name}.{label}", summary, case + premises, show, using, unfold)
            for label, case in cases.items()
        )
        return self._theorem(name, summary, _implies([on >= start, *given], show), using, done)

    def trust(self, name: str, summary: str, statement: Term) -> Theorem:
        """A classical fact, taken on trust."""
        self._require_satisfiable(name, [statement], ())
        return self._theorem(name, summary, statement, assumes=name)

    def enclose(self, symbol: Term, n: int) -> Theorem:
        """Rational bounds on a known function at one integer, from ball arithmetic."""
        value = _ENCLOSED[symbol.name()](n)
        middle = Fraction(value.digits(12))
        radius = Fraction(value != middle, 10**12)
        low, high = z3.RealVal(str(middle - radius)), z3.RealVal(str(middle + radius))
        statement = z3.And(low <= symbol(n), symbol(n) <= high)
        summary = f"{symbol.name()}({n}) to 12 certified decimals"
        return self._theorem(f"{symbol.name()}-{n}", summary, statement, assumes="arb")

    def calculate(self, name: str, summary: str, expression: Any, value: Any) -> Theorem:
        """A limit or an integral, evaluated by sympy. Solvers learn nothing from it."""
        import sympy

        if sympy.simplify(expression.doit() - value) != 0:
            raise ProofError(f"{name}: sympy did not reduce {expression} to {value}")
        theorem = self._theorem(name, summary, z3.BoolVal(True), assumes="sympy")
        return replace(theorem, taken=Calculation(expression, sympy.sympify(value, strict=True)))

    def _theorem(
        self,
        name: str,
        summary: str,
        statement: Term,
        using: Sequence[Theorem] = (),
        done: tuple[Obligation, ...] = (),
        assumes: str | None = None,
    ) -> Theorem:
        if name in self._names:
            raise ProofError(f"two theorems are named {name}")
        self._names.add(name)
        if assumes:
            # What is trusted about a function would not survive a later definition of it.
            self._mentioned |= smtlib.symbols(statement).keys()
        inherited = frozenset([assumes] if assumes else []).union(*(t.assumes for t in using))
        proof, taken = (_SEAL, self, statement), statement if assumes else None
        return Theorem(name, summary, statement, inherited, tuple(using), done, proof, taken)

    def _discharge(
        self,
        name: str,
        summary: str,
        premises: list[tuple[str, Term]],
        show: Term,
        using: Sequence[Theorem],
        unfold: Sequence[Term],
    ) -> Obligation:
        if any(not isinstance(t, Theorem) or t.kernel is not self for t in using):
            raise ProofError(f"{name} uses something that this kernel has not proved")
        lemmas = [(f"by {theorem.name}", theorem.statement) for theorem in using]
        opened = self._unfolded([show, *(term for _, term in premises)], unfold)
        assertions = [*premises, *lemmas, *opened, ("the conclusion fails", z3.Not(show))]
        query = smtlib.script(f"{name}: {summary}", assertions, "unsat")
        for answer in self._solvers.ask(query, self._solvers.names):
            if answer.status != "unsat":
                raise ProofError(
                    f"{name}: {answer.solver} says {answer.status} ({answer.detail})", query
                )
        return Obligation(name, query)

    def _unfolded(self, terms: list[Term], symbols: Sequence[Term]) -> Iterator[tuple[str, Term]]:
        wanted = {symbol.get_id() for symbol in symbols}
        for term in smtlib.applications(*terms) if wanted else ():
            if term.decl().get_id() in wanted and not smtlib.has_bound_variable(term):
                call, body = self._definitions[term.decl().name()]
                pairs = zip(call.children(), term.children(), strict=True)
                instance = z3.substitute(call == body, *pairs)
                yield f"by the definition of {term.decl().name()}", instance

    def _require_satisfiable(
        self, name: str, premises: list[Term], example: Sequence[Term]
    ) -> None:
        """Anything follows from premises that cannot hold, so they are refused."""
        premises = premises + [hint for hint in example if not isinstance(hint, tuple)]
        chosen = [hint for hint in example if isinstance(hint, tuple)]
        if any(call.decl().name() in self._definitions for call, _ in chosen):
            raise ProofError(f"{name}: an example may not change a defined function")
        needed = set(smtlib.symbols(*premises))
        defined: list[tuple[Term, Term]] = []
        for symbol, (call, body) in reversed(self._definitions.items()):
            if symbol in needed:
                defined.insert(0, (call, body))
                needed |= smtlib.symbols(body).keys()
        query = smtlib.script(name, [("premise", p) for p in premises], "sat", chosen + defined)
        (answer,) = self._solvers.ask(query, ["z3"])
        if answer.status == "unsat":
            raise ProofError(f"{name}: the premises cannot all hold", query)
        if answer.status != "sat":
            raise ProofError(f"{name}: z3 found no model of the premises ({answer.detail})", query)


def _implies(given: Sequence[Term], show: Term) -> Term:
    if not given:
        return show
    return z3.Implies(z3.And(*given) if len(given) > 1 else given[0], show)
