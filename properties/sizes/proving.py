"""Counterexample-guided abstraction refinement: is (laws and not conjecture) satisfiable?

If not, the conjecture is proved. A model proposes sizes, which exact arithmetic evaluates. Either
they refute the conjecture, or the model is spurious, and the laws that exclude it are added.
"""

from collections.abc import Callable, Collection
from fractions import Fraction
from math import floor

from exact.paper.rates import COLUMNS
from exact.paper.sizes import MAX_LOG_SIZE
from proofs.kernel.worker import Worker, WorkerError
from proofs.ledger import CLAIMS, Run
from proofs.smt_text import apply, both, negation, script
from properties.sizes import smt
from properties.sizes.algebra import LOG_MA, LOG_MB, Poly
from properties.sizes.conjecture import Node, parse
from properties.sizes.laws import ALGEBRA, ARB, Laws
from properties.sizes.values import STIRLING, named

Logs = tuple[int, int]
"""m_B and then m_A, so that pairs sort as the search orders them."""

LARGEST: Logs = (MAX_LOG_SIZE, MAX_LOG_SIZE - 1)
_PATIENCE = 48
_SMALL = 32
_FARTHEST = 4 * MAX_LOG_SIZE
_QUICK, _FULL = 2, 3


class OpenError(Exception):
    """Neither a proof nor a counterexample. `too_large` is a model that could not be tried."""

    def __init__(self, too_large: Logs | None = None) -> None:
        super().__init__()
        self.too_large = too_large


class Prover:
    """`holds` evaluates the conjecture exactly, and gives None if it cannot.

    It is already known to be true wherever m_B <= `evaluated`.
    """

    def __init__(
        self,
        conjecture: Node,
        laws: Laws,
        holds: Callable[[Logs], bool | None],
        evaluated: int,
        worker: Worker,
        timeout: float,
    ) -> None:
        self._holds, self._worker, self._timeout = holds, worker, timeout
        self._laws = laws
        self._fails = negation(self._laws.holds(conjecture))
        self._laws.known.setdefault(smt.relation(LOG_MB, ">=", evaluated + 1), ARB)
        self._facts: dict[str, str] = {}
        self._decided: dict[str, tuple[str, ...]] = {}
        wanted = _opaque(conjecture)
        for claim in CLAIMS.values():
            for fact in map(parse, claim.columns):
                if _opaque(fact) and _opaque(fact) <= wanted:
                    self._facts[self._laws.holds(fact)] = claim.id

    def counterexample(self, last: Logs | None) -> Logs | None:
        """One that comes no later than `last`, or None if z3 shows that there is none."""
        patience, too_large = _PATIENCE, None
        while patience > 0:
            status, model = self._ask(last, (), _FULL)
            if status == "unsat":
                return None
            if status != "sat":
                break
            log_ma = min(floor(model[0]), _FARTHEST)
            logs = min(max(floor(model[1]), log_ma + 1), _FARTHEST + 1), log_ma
            too_large = logs if logs > LARGEST else too_large
            holds = self._holds(logs) if logs <= (last or LARGEST) else None
            if holds is False:
                return logs
            before = len(self._laws.known)
            self._laws.refine(log_ma, logs[0])
            self._laws.bracket(*model[2:])
            if holds:
                self._laws.known.setdefault(negation(_at(logs)), ARB)
            if len(self._laws.known) == before:
                break
            # Small M_A can be settled one by one. Misses at large ones are slow, and seldom end.
            patience -= 1 if log_ma <= _SMALL and logs <= LARGEST else 4 + log_ma // 256
        raise OpenError(too_large)

    def grounds(self, last: Logs | None) -> tuple[list[str], set[str]] | None:
        """The claims and assumptions behind a None from `counterexample`.

        Until now the claims were taken as they stand on record. Those that the proof needs are
        decided here. If one is not proved, it is forgotten, and the result is None.
        """
        claims, sources = sorted({*self._facts.values()}), {*self._laws.known.values()} - {ALGEBRA}
        unused: set[str] = set()
        for source in [*claims, *sorted(sources)]:
            if self._ask(last, {*unused, source}, _QUICK)[0] == "unsat":
                unused.add(source)
        used = [claim for claim in claims if claim not in unused]
        if fresh := [CLAIMS[claim] for claim in used if claim not in self._decided]:
            verdicts = Run(fresh, "z3", self._timeout).verdicts(formal=False)
            self._decided |= {v.id: v.assumes for v in verdicts if v.verdict == "proved"}
        if failed := set(used) - self._decided.keys():
            self._facts = {fact: by for fact, by in self._facts.items() if by not in failed}
            return None
        return used, {ALGEBRA, *sources - unused}.union(*(self._decided[claim] for claim in used))

    def _ask(
        self, last: Logs | None, without: Collection[str], tries: int
    ) -> tuple[str, tuple[Fraction, ...]]:
        known = [*self._laws.known.items(), *self._facts.items()]
        assertions = [self._fails, *(law for law, source in known if source not in without)]
        assertions += [_up_to(last)] if last else []
        text = script((unknown.name for unknown in self._laws.atoms), assertions)
        self._worker.start(smt.solve, text, tries)
        try:
            status, model = self._worker.receive(self._timeout)
        except (TimeoutError, WorkerError):
            self._worker.stop()
            return "unknown", ()
        return status, model


def _opaque(statement: Node) -> set[str]:
    """Its leaks and factorials. A claim can say nothing new about the other columns."""

    def within(value: Poly) -> set[str]:
        own = {unknown.name for unknown in value.atoms if unknown.kind in (*COLUMNS, *STIRLING)}
        return own.union(*(within(unknown.argument) for unknown in value.atoms))

    return set().union(*(within(named(name)) for name in statement.names()))


def _at(logs: Logs) -> str:
    return both(smt.relation(LOG_MB, "==", logs[0]), smt.relation(LOG_MA, "==", logs[1]))


def _up_to(last: Logs) -> str:
    same_row = both(smt.relation(LOG_MB, "==", last[0]), smt.relation(LOG_MA, "<=", last[1]))
    return apply("or", smt.relation(LOG_MB, "<=", last[0] - 1), same_row)
