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
_RUNS = ("runs of the code",)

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
    checkers: Sequence[str] = ()
    """What took part, besides the kernel."""
    query: str = ""
    """The one that a solver left open."""


Decide = Callable[[Library], Finding]


@dataclass(frozen=True)
class InCoq:
    """What only Coq proves. Once its `statements` are checked, the claim is proved in `scope`.

    They must say all that the claim says, as nothing is left under `assumes`. `statement`
    replaces the claim's words, if Coq proves more than they say.
    """

    statements: Sequence[str]
    scope: str
    statement: str = ""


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
    in_coq: InCoq | None = None

    @property
    def coq_statements(self) -> tuple[str, ...]:
        """The statements of `Spec.v` that are about this claim itself."""
        beyond_z3 = self.in_coq.statements if self.in_coq else ()
        return tuple(dict.fromkeys((*getattr(self.decide, "coq", ()), *beyond_z3)))


def failures(holds: Callable[[int, int], bool], max_mb: int = GUARD_UP_TO) -> Search:
    """The paper's sizes at which `holds` is false, smallest first."""
    return lambda: ({"ma": a, "mb": b} for a, b in ascending_sizes(max_mb) if not holds(a, b))


def _fault_in_code(lib: Library, runs: Sequence[Search]) -> Finding | None:
    for run in runs:
        if witness := lib.first_fault(run):
            return Finding("refuted", "the running code, against its definition", (), witness)
    return None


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
        if fault := _fault_in_code(lib, self.runs):
            return fault
        proved = self.theorems(lib)
        if not proved or not all(isinstance(theorem, Theorem) for theorem in proved):
            raise UndecidedError("the kernel produced no theorem")
        checkers = _RUNS if self.runs else ()
        return Finding("proved", self.scope, proved, None, self.assumes, checkers)


def by_search(scope: str, search: Search, confirm: Callable[[Witness], bool]) -> Decide:
    """`refuted` by the first witness, if a second, plain computation confirms it."""

    def decide(_: Library) -> Finding:
        for witness in search():
            if not confirm(witness):
                raise UndecidedError("a witness was found, but the second computation rejects it")
            return Finding("refuted", scope, (), witness, checkers=_EXACT)
        return Finding("checked", f"no counterexample among: {scope}")

    return decide


@dataclass(frozen=True)
class Check:
    """`checked` if a finite range has no failure, and `runs` find none in the code that users run.

    A failure in floats refutes nothing.
    """

    scope: str
    search: Search = tuple
    exact: bool = True
    runs: Sequence[Search] = ()

    def __call__(self, lib: Library) -> Finding:
        for witness in self.search():
            if not self.exact:
                raise UndecidedError(f"the numerical check failed at {dict(witness)}")
            return Finding("refuted", self.scope, (), witness)
        checkers = [*(_EXACT if self.exact else ["floats"]), *(_RUNS if self.runs else ())]
        return _fault_in_code(lib, self.runs) or Finding("checked", self.scope, checkers=checkers)
