"""The methods for one goal: linear programs and the copy lemma, or a search over small pmfs."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from time import monotonic

from exact.errors import InputError, LimitError, RunError, quoted
from proofs.kernel.worker import Worker
from properties.entropies.certificate import EntropyWitness, ProofStep, proves
from properties.entropies.forms import ONE, Relation
from properties.entropies.language import Problem
from properties.entropies.proof.proving import Proof, full_proof, proof_by_copy, quick_proof
from properties.entropies.witness.counterexamples import CounterexampleSearch

_ROUNDS = 4
_ABSURD = Relation({}, ">", {}, ("0", "0"))


class Attempt:
    """Each method returns a counterexample, or may leave a proof in `steps`."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self._deadline = problem, deadline
        self.steps: Proof | None = None
        self._settled = False

    @cached_property
    def _search(self) -> CounterexampleSearch:
        return CounterexampleSearch(self.problem, self._deadline)

    @property
    def unprovable(self) -> bool:
        return self._settled and self.steps is None

    def by_small_programs(self) -> EntropyWitness | None:
        if witness := self._search.among_simplest():
            return witness
        try:
            self.steps, self._settled = quick_proof(self.problem, self._deadline)
        except LimitError:
            if witness := self.by_short_search():
                return witness
            raise
        return None

    def by_full_program(self) -> EntropyWitness | None:
        """The whole linear program, with one round of the counterexample search meanwhile."""
        if self._settled:
            return None
        # HiGHS and z3 do not heed Ctrl-C, so they run where they can be killed.
        worker = Worker("the linear program's")
        try:
            worker.start(full_proof, self.problem)
            for witness in self._search.one_round():
                if witness:
                    return witness
                with suppress(TimeoutError):
                    self.steps, self._settled = worker.receive(0), True
                    return None
            self.steps, self._settled = worker.receive(self._deadline - monotonic()), True
            return None
        finally:
            worker.stop()

    def by_short_search(self) -> EntropyWitness | None:
        return self._search.short_search()

    def by_copying(self) -> None:
        self.steps = proof_by_copy(self.problem, self._deadline)

    def by_long_search(self) -> EntropyWitness | None:
        found = chain.from_iterable(self._search.one_round() for _ in range(_ROUNDS))
        return self._search.among_products() or next(filter(None, found), None)


def checked(problem: Problem, steps: Proof) -> tuple[ProofStep, ...]:
    if not proves(problem, steps):
        raise RunError("the proof that was found fails its exact check; please report this")
    return tuple(steps)


def facts_can_hold(problem: Problem, deadline: float) -> bool:
    """Whether a pmf is known to meet the facts. Facts that prove 0 > 0 are an error."""
    constants = [fact.form.get(ONE, 0) for fact in problem.facts]
    if all(f.allows((c > 0) - (c < 0)) for f, c in zip(problem.facts, constants, strict=True)):
        return True
    attempt = Attempt(replace(problem, goals=(_ABSURD,)), deadline)
    with suppress(TimeoutError, LimitError):
        for method in (Attempt.by_short_search, Attempt.by_small_programs, Attempt.by_full_program):
            if attempt.steps is None and method(attempt):
                return True
    if attempt.steps is None:
        return False
    used = {step.statement for step in checked(attempt.problem, attempt.steps)}
    culprits = dict.fromkeys(f.source or f.text for f in problem.facts if f.text in used)
    listed = " and ".join(quoted(culprit, 80) for culprit in culprits)
    raise InputError(f"the facts are contradictory: no distribution meets {listed}")
