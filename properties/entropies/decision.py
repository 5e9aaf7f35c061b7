"""Prove or refute a linear relation between entropies, for all finite distributions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from time import monotonic

from exact.errors import InputError, RunError, quoted
from proofs.kernel.worker import check_time_limit
from properties.entropies.certificate import Step, Witness, is_shannon, premise, proves
from properties.entropies.counterexamples import Hunt
from properties.entropies.families import simplest, varied
from properties.entropies.forms import ONE, Relation
from properties.entropies.language import Problem, parse
from properties.entropies.proving import full_proof, is_small, quick_proof
from properties.result import SearchResult

_ROUNDS = 4
_ABSURD = Relation({}, ">", {}, ("0", "0"))
_NOT_SHANNON = "Shannon's inequalities do not decide it"


def decide(conjecture: str, given: Iterable[str] | str = (), timeout: float = 10) -> SearchResult:
    """`proved` with its steps, `refuted` with a distribution, or `unknown`, in `timeout` seconds.

    >>> decide("H(K) >= H(S)", ["I(S;Y) == 0", "H(S|Y,K) == 0"]).verdict
    'proved'
    >>> decide("I(X;Y|Z) <= I(X;Y)").witness.comparisons[0].left
    <LogNumber 1>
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


def _refuted(problem: Problem, witness: Witness) -> SearchResult:
    scope = "a distribution on which it fails" + ", and every fact holds" * bool(problem.facts)
    return SearchResult("refuted", scope, witness)


def _checked(problem: Problem, steps: list[Step]) -> tuple[Step, ...]:
    if not proves(problem, steps):
        raise RunError("the proof that was found fails its exact check; please report this")
    return tuple(steps)


def _facts_can_hold(problem: Problem, deadline: float) -> bool:
    """Whether a distribution is known to meet the facts. Facts that prove 0 > 0 are an error."""
    constants = [fact.form.get(ONE, 0) for fact in problem.facts]
    if all(f.allows((c > 0) - (c < 0)) for f, c in zip(problem.facts, constants, strict=True)):
        return True
    attempt = _Attempt(replace(problem, goals=(_ABSURD,)), deadline)
    try:
        for means in (_Attempt.quickly, _Attempt.completely, _Attempt.once_more):
            if attempt.steps is None and means(attempt):
                return True
    except TimeoutError:
        return False
    if attempt.steps is None:
        return False
    used = {step.statement for step in _checked(attempt.problem, attempt.steps)}
    culprits = dict.fromkeys(f.source or f.text for f in problem.facts if f.text in used)
    listed = " and ".join(map(quoted, culprits))
    raise InputError(f"the facts are contradictory: no distribution meets {listed}")


class _Attempt:
    """The work on one goal. Each method returns a counterexample, or may leave a proof."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self._deadline = problem, deadline
        self.steps: list[Step] | None = None
        self.unprovable = False
        self._hunt = Hunt(problem, deadline)

    def quickly(self) -> Witness | None:
        if witness := self._hunt.among(simplest(len(self._hunt.groups)), walk=False):
            return witness
        if is_small(self.problem):
            self._prove()
        else:
            self.steps = quick_proof(self.problem, self._deadline)
        return None if self.steps is not None else self._hunt.side_by_side()

    def completely(self) -> Witness | None:
        if self.unprovable:
            return None
        # The whole linear program may take all the time that is left.
        whole, self._hunt.deadline = self._deadline, (3 * monotonic() + self._deadline) / 4
        with suppress(TimeoutError):
            if witness := self.once_more():
                return witness
        self._hunt.deadline = whole
        self._prove()
        return None

    def patiently(self) -> Witness | None:
        return next(filter(None, (self.once_more() for _ in range(_ROUNDS))), None)

    def once_more(self) -> Witness | None:
        hunt = self._hunt
        return hunt.among(varied(len(hunt.groups), hunt.random)) or hunt.side_by_side()

    def _prove(self) -> None:
        self.steps = full_proof(self.problem, self._deadline)
        self.unprovable = self.steps is None
