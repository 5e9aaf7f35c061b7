"""Prove or refute a linear relation between entropies, for all finite distributions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from time import monotonic

from exact.errors import InputError, RunError, quoted
from proofs.kernel.worker import Worker, check_time_limit
from properties.entropies.certificate import EntropyWitness, ProofStep, is_shannon, premise, proves
from properties.entropies.forms import ONE, Relation
from properties.entropies.language import Problem, parse
from properties.entropies.proof.proving import full_proof, quick_proof
from properties.entropies.witness.counterexamples import Hunt
from properties.result import SearchResult

_ROUNDS = 4
_ABSURD = Relation({}, ">", {}, ("0", "0"))
_NOT_SHANNON = "Shannon's inequalities do not decide it"


def decide(conjecture: str, given: Iterable[str] | str = (), timeout: float = 10) -> SearchResult:
    """`proved` with its steps, `refuted` with a distribution, or `unknown`, in `timeout` seconds.

    >>> decide("H(K) >= H(S)", ["I(S;Y) == 0", "H(S|Y,K) == 0"]).verdict
    'proved'
    >>> decide("I(X;Y|Z) <= I(X;Y)").verdict
    'refuted'
    """
    check_time_limit(timeout)
    deadline = monotonic() + timeout
    problem = parse(conjecture, [given] if isinstance(given, str) else list(given))
    return replace(_decided(problem, deadline, timeout), notes=tuple(_doubts(problem.names)))


def _doubts(names: Sequence[str]) -> Iterator[str]:
    """On paper, H(XY) may mean H(X,Y)."""
    for name in names:
        known = "|".join(re.escape(other) for other in names if other != name)
        if known and "".join(pieces := re.findall(known, name)) == name:
            yield f"{name} is read as one variable; for several, write {','.join(pieces)}"


def _decided(problem: Problem, deadline: float, timeout: float) -> SearchResult:
    scope = "for all finite distributions" + " that meet the facts" * bool(problem.facts)
    if not _facts_can_hold(problem, monotonic() + timeout / 2):
        scope += "; none that does was found"
    attempts = [_Attempt(replace(problem, goals=(goal,)), deadline) for goal in problem.goals]
    try:
        # Every goal gets the cheap means before any gets the dear ones.
        for means in (_Attempt.quickly, _Attempt.completely, _Attempt.patiently):
            for attempt in attempts:
                if attempt.steps is None and (witness := means(attempt)):
                    return _refuted(problem, witness)
    except TimeoutError:
        if not any(attempt.unprovable for attempt in attempts):
            return SearchResult("unknown", f"no proof and no counterexample within {timeout:g} s")
        ending = f"no counterexample was found within {timeout:g} s"
        return SearchResult("unknown", f"{_NOT_SHANNON}, and {ending}")
    if any(attempt.steps is None for attempt in attempts):
        return SearchResult("unknown", f"{_NOT_SHANNON}, and no small counterexample was found")
    steps = _checked(problem, [step for attempt in attempts for step in attempt.steps or ()])
    shannon = any(is_shannon(premise(problem, step)) for step in steps) or any(
        relation.source for relation in problem.goals + problem.facts
    )
    return SearchResult("proved", scope, assumes=("shannon",) * shannon, proof=steps)


def _refuted(problem: Problem, witness: EntropyWitness) -> SearchResult:
    scope = "a distribution on which it fails" + ", and every fact holds" * bool(problem.facts)
    return SearchResult("refuted", scope, witness)


def _checked(problem: Problem, steps: list[ProofStep]) -> tuple[ProofStep, ...]:
    if not proves(problem, steps):
        raise RunError("the proof that was found fails its exact check; please report this")
    return tuple(steps)


def _facts_can_hold(problem: Problem, deadline: float) -> bool:
    """Whether a distribution is known to meet the facts. Facts that prove 0 > 0 are an error."""
    constants = [fact.form.get(ONE, 0) for fact in problem.facts]
    if all(f.allows((c > 0) - (c < 0)) for f, c in zip(problem.facts, constants, strict=True)):
        return True
    attempt = _Attempt(replace(problem, goals=(_ABSURD,)), deadline, rounds=1)
    try:
        for means in (_Attempt.quickly, _Attempt.completely, _Attempt.patiently):
            if attempt.steps is None and means(attempt):
                return True
    except TimeoutError:
        return False
    if attempt.steps is None:
        return False
    used = {step.statement for step in _checked(attempt.problem, attempt.steps)}
    culprits = dict.fromkeys(f.source or f.text for f in problem.facts if f.text in used)
    listed = " and ".join(quoted(culprit, 80) for culprit in culprits)
    raise InputError(f"the facts are contradictory: no distribution meets {listed}")


class _Attempt:
    """The work on one goal. Each method returns a counterexample, or may leave a proof."""

    def __init__(self, problem: Problem, deadline: float, rounds: int = _ROUNDS) -> None:
        self.problem, self._deadline = problem, deadline
        self.steps: list[ProofStep] | None = None
        self._settled = False
        self._rounds = rounds

    @cached_property
    def _hunt(self) -> Hunt:
        return Hunt(self.problem, self._deadline)

    def quickly(self) -> EntropyWitness | None:
        if witness := self._hunt.among_simplest():
            return witness
        self.steps, self._settled = quick_proof(self.problem, self._deadline)
        return None if self.steps is not None else self._hunt.side_by_side()

    def completely(self) -> EntropyWitness | None:
        """The whole linear program, with one round of the hunt here meanwhile."""
        if self._settled:
            return None
        # HiGHS and z3 do not heed Ctrl-C, so they run where they can be killed.
        worker = Worker("the linear program's")
        try:
            worker.start(full_proof, self.problem)
            for witness in self._hunt.finds():
                if witness:
                    return witness
                with suppress(TimeoutError):
                    self.steps, self._settled = worker.receive(0), True
                    return None
            self.steps, self._settled = worker.receive(self._deadline - monotonic()), True
            return None
        finally:
            worker.stop()

    def patiently(self) -> EntropyWitness | None:
        rounds = (self._hunt.finds() for _ in range(self._rounds))
        return next(filter(None, chain.from_iterable(rounds)), None)

    @property
    def unprovable(self) -> bool:
        return self._settled and self.steps is None
