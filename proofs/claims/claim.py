"""What a claim is, and the three ways to reach a verdict on one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from exact.errors import UndecidedError
from exact.paper.sizes import ascending_sizes
from proofs.guards import columns, encoders
from proofs.kernel.rules import Theorem
from proofs.lemmas.library import Library

Witness = Mapping[str, Any]
Search = Callable[[], Iterable[Witness]]

PAPER_SIZES = "all powers of two with M_B >= 2·M_A"
GUARD_UP_TO = 32
OURS = "not in the paper"

_EXACT = ("exact arithmetic",)

ENCODER_RUNS = (encoders.faults,)
COLUMN_RUNS = (columns.faults,)
RATE_RUNS = (*ENCODER_RUNS, *COLUMN_RUNS)


@dataclass(frozen=True)
class Finding:
    verdict: str
    scope: str
    theorems: Sequence[Theorem] = ()
    witness: Witness | None = None
    assumes: Sequence[str] = ()
    coq: Sequence[str] = ()
    checkers: Sequence[str] = ()
    """What took part, besides the kernel."""
    query: str = ""
    """The one that a solver left open."""


Decide = Callable[[Library], Finding]


@dataclass(frozen=True)
class Claim:
    """`on_record` is only compared with the computed verdict. It never stands in for it.

    `formula` is a template for `proofs.claims.formula`. `reading` puts a witness into words,
    with its keys in braces. `columns` is what the proof gives about the columns of `rates`, as
    conjectures; `search` may use them once it has proved the claim.
    """

    id: str
    place: str
    statement: str
    on_record: str
    decide: Decide
    formula: str = ""
    reading: str = ""
    columns: Sequence[str] = ()


def failures(holds: Callable[[int, int], bool], max_mb: int = GUARD_UP_TO) -> Search:
    """The paper's sizes at which `holds` is false, smallest first."""
    return lambda: ({"ma": a, "mb": b} for a, b in ascending_sizes(max_mb) if not holds(a, b))


@dataclass(frozen=True)
class Proof:
    """`proved` if the kernel yields the theorems.

    `guard` first tries small cases in plain exact arithmetic, and `runs` tries the code that
    users run, up to large sizes. They can only refute. `assumes` names the steps from the
    theorems to the claim that z3 does not check, and `coq` the statements of `Spec.v` that
    take those steps.
    """

    scope: str
    theorems: Callable[[Library], Sequence[Theorem]]
    guard: Search = tuple
    assumes: Sequence[str] = ()
    coq: Sequence[str] = ()
    runs: Sequence[Search] = ()

    def __call__(self, lib: Library) -> Finding:
        for witness in self.guard():
            return Finding("refuted", "plain exact arithmetic, from the definitions", (), witness)
        for witness in filter(None, map(lib.first_fault, self.runs)):
            return Finding("refuted", "the running code, against its definition", (), witness)
        proved = self.theorems(lib)
        if not proved or not all(isinstance(theorem, Theorem) for theorem in proved):
            raise UndecidedError("the kernel produced no theorem")
        checkers = ["runs of the code"] * bool(self.runs)
        return Finding("proved", self.scope, proved, None, self.assumes, self.coq, checkers)


def by_search(
    scope: str, search: Search, confirm: Callable[[Witness], bool], assumes: Sequence[str] = ()
) -> Decide:
    """`refuted` by the first witness, if a second, plain computation confirms it."""

    def decide(_: Library) -> Finding:
        for witness in search():
            if not confirm(witness):
                raise UndecidedError("a witness was found, but the second computation rejects it")
            return Finding("refuted", scope, (), witness, assumes, checkers=_EXACT)
        return Finding("checked", f"no counterexample among: {scope}", (), None, assumes)

    return decide


def by_checking(scope: str, search: Search, *, exact: bool = True) -> Decide:
    """`checked` if a finite range has no failure. A failure in floats refutes nothing."""

    def decide(_: Library) -> Finding:
        for witness in search():
            if not exact:
                raise UndecidedError(f"the numerical check failed at {dict(witness)}")
            return Finding("refuted", scope, (), witness)
        return Finding("checked", scope, checkers=_EXACT if exact else ["floats"])

    return decide
