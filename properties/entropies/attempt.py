"""The work on one goal, from cheap means to dear ones. Its results are checked exactly."""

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
from properties.entropies.witness.counterexamples import Hunt

_ROUNDS = 4
_ABSURD = Relation({}, ">", {}, ("0", "0"))


class Attempt:
    """Each method returns a counterexample, or may leave a proof in `steps`."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self._deadline = problem, deadline
        self.steps: Proof | None = None
        self._settled = False

    @cached_property
    def _hunt(self) -> Hunt:
        return Hunt(self.problem, self._deadline)

    @property
    def unprovable(self) -> bool:
        return self._settled and self.steps is None

    def quickly(self) -> EntropyWitness | None:
        if witness := self._hunt.among_simplest():
            return witness
        try:
            self.steps, self._settled = quick_proof(self.problem, self._deadline)
        except LimitError:
            if witness := self.briefly():
                return witness
            raise
        return None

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

    def briefly(self) -> EntropyWitness | None:
        return self._hunt.briefly()

    def by_copying(self) -> None:
        self.steps = proof_by_copy(self.problem, self._deadline)

    def patiently(self) -> EntropyWitness | None:
        rounds = (self._hunt.finds() for _ in range(_ROUNDS))
        return self._hunt.side_by_side() or next(filter(None, chain.from_iterable(rounds)), None)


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
        for means in (Attempt.briefly, Attempt.quickly, Attempt.completely):
            if attempt.steps is None and means(attempt):
                return True
    if attempt.steps is None:
        return False
    used = {step.statement for step in checked(attempt.problem, attempt.steps)}
    culprits = dict.fromkeys(f.source or f.text for f in problem.facts if f.text in used)
    listed = " and ".join(quoted(culprit, 80) for culprit in culprits)
    raise InputError(f"the facts are contradictory: no distribution meets {listed}")
