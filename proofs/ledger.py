"""The ledger: every claim, and the run that computes a verdict on each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace

import z3

from exact.errors import InputError, UndecidedError, quoted, suggestion
from exact.paper.operations import Term
from proofs.claims import chained, converse, gains, networks, noisy, real_sum
from proofs.claims.claim import OURS, Claim, Finding
from proofs.claims.formula import formula
from proofs.claims.paper import (
    bounds,
    encoders,
    leak_limit,
    leaks,
    precoder_numerics,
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
    "The chained scheme": [chained, converse, noisy],
    "Lattices and larger networks": [networks, real_sum],
    "Channel gains": [gains],
    "Timing errors": [timing],
    "MIMO": [precoders, precoder_numerics],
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
    """Prove or refute claims of the ledger. Every verdict is computed anew.

    Args:
        ids: The claims, such as `"thm1"`. By default, all of them.
        solver: Who must confirm each obligation: `"z3"`, `"cvc5"` or `"both"`.
        timeout: Seconds for each query. A query that runs out gives `unknown`.
        coq: Compile the Coq proofs too. What they prove is then no longer assumed.

    Returns:
        One `Verdict` for each claim, in the order asked.

    Raises:
        InputError: There is no such claim or solver.
        UndecidedError: `coq` is true, and Coq is not installed.

    Examples:
        >>> from pncsec import verify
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
        leaves = {t.name: t for _, finding in self._found for t in _trusted(finding)}
        statements = (name for found in self._found for name in _statements(*found))
        with LOCK:
            return Project(statements, [*leaves.values()])

    def verdicts(self, *, formal: bool = True, report: Report = lambda *_: None) -> list[Verdict]:
        """Writing out the `formal` statements takes a second or two. `report` follows Coq."""
        project = self.coq_project() if self._coq else None
        failures = project.failures(report) if project else {}
        verdicts = []
        with LOCK:
            for claim, finding in self._found:
                verdict = self._verdict(claim, finding)
                if formal:
                    verdict = replace(verdict, formal=tuple(self._formal(claim, finding)))
                if project:
                    names = [project.theorem_for[theorem.name] for theorem in _trusted(finding)]
                    verdict = _with_coq(verdict, claim, finding, names, failures)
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
            coq_statements=claim.coq_statements,
        )

    def _formal(self, claim: Claim, finding: Finding) -> Iterator[Formal]:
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
            lines += [f"{'then ' if given else ''}{written(term).text}" for term in _parts(show)]
            for call, body, is_sum in self._lib.meanings(theorem):
                total = "Σ over i = 0..n-1 of " if is_sum else ""
                lines.append(f"where {written(call).text} = {total}{written(body).text}")
            yield Formal(checker, theorem.name, "\n".join(lines))
        for name in _statements(claim, finding):
            yield Formal("Coq", name, statement(name), checked=False)


def _statements(claim: Claim, finding: Finding) -> tuple[str, ...]:
    """What Coq is asked. No theorem can rescue a claim that its guards or its solver failed."""
    return claim.coq_statements if finding.verdict in ("proved", "checked") else ()


def _parts(term: Term) -> list[Term]:
    return list(term.children()) if z3.is_and(term) else [term]


def _chain(finding: Finding) -> list[Theorem]:
    return [*{t.name: t for theorem in finding.theorems for t in theorem.chain()}.values()]


def _trusted(finding: Finding) -> list[Theorem]:
    return [theorem for theorem in _chain(finding) if not theorem.obligations]


def _with_coq(
    verdict: Verdict,
    claim: Claim,
    finding: Finding,
    trusted: list[str],
    failures: Mapping[str, str],
) -> Verdict:
    """Coq proves what the kernel trusted. The claim's own statements do the remaining steps."""
    own = _statements(claim, finding)
    if claim.in_coq:
        verdict = replace(verdict, on_record="proved")
    for name in (name for name in (*own, *trusted) if name in failures):
        return replace(verdict, verdict="unknown", scope=f"Coq, on {name}: {failures[name]}")
    if not own and not trusted:
        return verdict
    left = [step for step in finding.assumes if not REMOVED_BY.get(step, set()) & {*own}]
    if own and claim.in_coq:
        words = claim.in_coq.statement or claim.statement
        verdict = replace(verdict, verdict="proved", scope=claim.in_coq.scope, statement=words)
        left = []
    return replace(
        verdict,
        assumes=tuple(sorted(left)),
        coq=(*own, *trusted),
        checkers=(*verdict.checkers, "Coq") if own else verdict.checkers,
        formal=tuple(replace(formal, checked=True) for formal in verdict.formal),
    )
