"""The ledger: every claim, and the run that computes a verdict on each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace

import z3

from exact.errors import InputError, UndecidedError, quoted, suggestion
from exact.paper.operations import Term
from proofs.claims import capacity, chained, converse, networks, real_sum
from proofs.claims.claim import OURS, Claim, Finding
from proofs.claims.formula import formula
from proofs.claims.paper import (
    bounds,
    encoders,
    leak_limit,
    leaks,
    precoders,
    rates,
    secrecy,
    timing,
)
from proofs.coq.compiler import Report, require_coq
from proofs.coq.project import REMOVED_BY, Project, statement
from proofs.guards.beside import running_beside
from proofs.kernel.rules import Calculation, Theorem
from proofs.kernel.solvers import DEFAULT_SECONDS, Solvers
from proofs.kernel.terms import LOCK
from proofs.lemmas.library import Library
from proofs.notation import written
from proofs.verdict import Formal, Step, Verdict

SUBJECTS = {
    "Bounds": [bounds],
    "Encoders and their rates": [encoders, rates],
    "Secrecy of the encoders": [secrecy, leaks, leak_limit],
    "The chained scheme": [chained, converse],
    "Lattices and larger networks": [networks, real_sum],
    "Timing errors": [timing],
    "MIMO": [precoders, capacity],
}
CLAIMS = {c.id: c for parts in SUBJECTS.values() for part in parts for c in part.CLAIMS}

_SUBJECT_OF = {c.id: name for name, parts in SUBJECTS.items() for p in parts for c in p.CLAIMS}


def verify(
    ids: Iterable[str] = (),
    *,
    solver: str = "z3",
    timeout: float = DEFAULT_SECONDS,
    coq: bool = False,
) -> list[Verdict]:
    """Compute verdicts on the named claims, or on all. `timeout` is seconds for each query.

    With `coq`, the Coq proofs are compiled too, and what they prove is no longer assumed.

    >>> [(v.id, v.verdict) for v in verify(["prop3", "secrecy-tree-bob"])]
    [('prop3', 'proved'), ('secrecy-tree-bob', 'refuted')]
    """
    return Run(select(ids), solver, timeout, coq=coq).verdicts()


def select(ids: Iterable[str] = ()) -> list[Claim]:
    """The named claims, or all of them."""
    wanted = [ids] if isinstance(ids, str) else list(dict.fromkeys(ids))
    for name in wanted:
        if name not in CLAIMS:
            raise InputError(f"there is no claim {quoted(name)}; {suggestion(name, CLAIMS)}")
    return [CLAIMS[name] for name in wanted or CLAIMS]


class Run:
    """Some claims, decided once. `report` is told how many are done, and how many there are.

    With `beside`, the code is run in a second process, which does not see changes made to it
    in this one.
    """

    def __init__(
        self,
        claims: Sequence[Claim],
        solver: str = "z3",
        timeout: float = DEFAULT_SECONDS,
        *,
        coq: bool = False,
        beside: bool = False,
        report: Report = lambda *_: None,
    ) -> None:
        if coq:
            require_coq()
        self._coq = coq
        self._found: list[tuple[Claim, Finding]] = []
        with Solvers(solver, timeout) as solvers, LOCK, ExitStack() as stack:
            self._lib, self._solvers = Library(solvers), solvers.names
            if beside:
                runs = {run: None for claim in claims for run in getattr(claim.decide, "runs", ())}
                self._lib.first_fault = stack.enter_context(running_beside(list(runs)))
            for claim in claims:
                try:
                    finding = claim.decide(self._lib)
                except UndecidedError as error:
                    finding = Finding("unknown", str(error), query=getattr(error, "query", ""))
                self._found.append((claim, finding))
                report(len(self._found), len(claims))

    def coq_project(self) -> Project:
        findings = [finding for _, finding in self._found]
        leaves = {t.name: t for finding in findings for t in _trusted(finding)}
        with LOCK:
            return Project((n for finding in findings for n in finding.coq), [*leaves.values()])

    def verdicts(self, *, formal: bool = True, report: Report = lambda *_: None) -> list[Verdict]:
        """Writing out the `formal` statements takes a second or two. `report` follows Coq."""
        project = self.coq_project() if self._coq else None
        failures = project.failures(report) if project else {}
        verdicts = []
        with LOCK:
            for claim, finding in self._found:
                verdict = self._verdict(claim, finding)
                if formal:
                    verdict = replace(verdict, formal=tuple(self._formal(finding)))
                if project:
                    names = [project.theorem_for[theorem.name] for theorem in _trusted(finding)]
                    verdict = _with_coq(verdict, finding, names, failures)
                verdicts.append(verdict)
        return verdicts

    def _verdict(self, claim: Claim, finding: Finding) -> Verdict:
        assumes = set(finding.assumes).union(*(theorem.assumes for theorem in finding.theorems))
        steps = tuple(
            Step(t.name, t.summary, t.obligations, tuple(dict.fromkeys(p.name for p in t.parents)))
            for t in _chain(finding)
        )
        solvers = self._solvers if any(step.obligations for step in steps) else ()
        shown = formula(claim.formula)
        return Verdict(
            *(claim.id, claim.place, claim.statement),
            *(finding.verdict, claim.on_record, finding.scope),
            assumes=tuple(sorted(assumes)),
            witness=finding.witness,
            steps=steps,
            open_query=finding.query,
            formula=shown.latex or None,
            formula_text=shown.text,
            checkers=(*solvers, *sorted(assumes & {"arb", "sympy"}), *finding.checkers),
            subject=_SUBJECT_OF.get(claim.id, ""),
            ours=claim.place == OURS,
            reading=claim.reading,
        )

    def _formal(self, finding: Finding) -> Iterator[Formal]:
        checker = " and ".join(self._solvers)
        for theorem in finding.theorems:
            if isinstance(taken := theorem.taken, Calculation):
                yield Formal("sympy", theorem.name, f"{taken.expression} = {taken.value}")
                continue
            given, show = [], theorem.statement
            if z3.is_implies(show):
                premise, show = show.children()
                given = _parts(premise)
            lines = [f"given {written(term).text}" for term in given]
            lines += [f"{'then ' * bool(given)}{written(term).text}" for term in _parts(show)]
            for call, body, is_sum in self._lib.meanings(theorem):
                total = "Σ over i = 0..n-1 of " * is_sum
                lines.append(f"where {written(call).text} = {total}{written(body).text}")
            yield Formal(checker, theorem.name, "\n".join(lines))
        yield from (Formal("Coq", name, statement(name), checked=False) for name in finding.coq)


def _parts(term: Term) -> list[Term]:
    return list(term.children()) if z3.is_and(term) else [term]


def _chain(finding: Finding) -> list[Theorem]:
    return [*{t.name: t for theorem in finding.theorems for t in theorem.chain()}.values()]


def _trusted(finding: Finding) -> list[Theorem]:
    return [theorem for theorem in _chain(finding) if not theorem.obligations]


def _with_coq(
    verdict: Verdict, finding: Finding, trusted: list[str], failures: Mapping[str, str]
) -> Verdict:
    """Coq proves what the kernel trusted. The claim's own statements do the remaining steps."""
    names = (*finding.coq, *trusted)
    for name in (name for name in names if name in failures):
        return replace(verdict, verdict="unknown", scope=f"Coq, on {name}: {failures[name]}")
    if not names:
        return verdict
    left = (step for step in finding.assumes if not REMOVED_BY.get(step, set()) & {*finding.coq})
    return replace(
        verdict,
        assumes=tuple(sorted(left)),
        coq=names,
        checkers=(*verdict.checkers, "Coq"),
        formal=tuple(replace(formal, checked=True) for formal in verdict.formal),
    )
