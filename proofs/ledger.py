"""The ledger: every claim, and the run that computes a verdict on each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from exact.errors import InputError, UndecidedError, quoted, suggestion
from proofs.claims import bounds, capacity, chained, encoders, precoders, rates, secrecy, timing
from proofs.claims.claim import Claim, Finding, Witness
from proofs.kernel.rules import Obligation
from proofs.kernel.solvers import DEFAULT_SECONDS, Solvers
from proofs.lemmas.library import Library

CLAIMS = {
    claim.id: claim
    for part in (bounds, encoders, rates, secrecy, chained, timing, precoders, capacity)
    for claim in part.CLAIMS
}


@dataclass(frozen=True)
class Step:
    """One lemma in the chain behind a verdict."""

    name: str
    summary: str
    obligations: tuple[Obligation, ...]


@dataclass(frozen=True)
class Verdict:
    """`verdict` is proved, refuted, checked or unknown. For unknown, `scope` says why."""

    id: str
    place: str
    statement: str
    verdict: str
    on_record: str
    scope: str
    assumes: tuple[str, ...] = ()
    witness: Witness | None = None
    steps: tuple[Step, ...] = field(default=(), repr=False)
    open_query: str = field(default="", repr=False)


def select(ids: Iterable[str] = ()) -> list[Claim]:
    """The named claims, or all of them."""
    wanted = [ids] if isinstance(ids, str) else list(dict.fromkeys(ids))
    for name in wanted:
        if name not in CLAIMS:
            raise InputError(f"there is no claim {quoted(name)}; {suggestion(name, CLAIMS)}")
    return [CLAIMS[name] for name in wanted or CLAIMS]


def decide_all(claims: Iterable[Claim], solvers: Solvers) -> Iterator[Verdict]:
    lib = Library(solvers)
    for claim in claims:
        heading = claim.id, claim.place, claim.statement
        try:
            finding = claim.decide(lib)
        except UndecidedError as error:
            query = getattr(error, "query", "")
            yield Verdict(*heading, "unknown", claim.on_record, str(error), open_query=query)
        else:
            evidence = _assumptions(finding), finding.witness, _steps(finding)
            yield Verdict(*heading, finding.verdict, claim.on_record, finding.scope, *evidence)


def verify(
    ids: Iterable[str] = (), *, solver: str = "z3", timeout: float = DEFAULT_SECONDS
) -> list[Verdict]:
    """Compute verdicts on the named claims, or on all. `timeout` is seconds for each query.

    >>> [(v.id, v.verdict) for v in verify(["prop3", "secrecy-tree-bob"])]
    [('prop3', 'proved'), ('secrecy-tree-bob', 'refuted')]
    """
    with Solvers(solver, timeout) as solvers:
        return list(decide_all(select(ids), solvers))


def _assumptions(finding: Finding) -> tuple[str, ...]:
    return tuple(sorted(set(finding.assumes).union(*(t.assumes for t in finding.theorems))))


def _steps(finding: Finding) -> tuple[Step, ...]:
    lemmas = {lemma.name: lemma for theorem in finding.theorems for lemma in theorem.chain()}
    return tuple(Step(t.name, t.summary, t.obligations) for t in lemmas.values())
