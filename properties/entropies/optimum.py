"""The best bound on an objective that Shannon's inequalities and the facts give.

This is the optimum of a linear program over polymatroids. Its dual solution is the proof.
Not every polymatroid is the entropy of a distribution, so the bound may not be attained.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import cast

from proofs.kernel.worker import Worker, check_time_limit
from properties.entropies.attempt import Attempt, checked, facts_can_hold
from properties.entropies.certificate import EntropyWitness
from properties.entropies.decision import assumptions, scope_of_proof
from properties.entropies.forms import ONE, blocks
from properties.entropies.joined_names import with_other_reading
from properties.entropies.language import Problem, parse, parsing
from properties.entropies.proof.proving import Proof, full_proof, quick_proof
from properties.entropies.proof.reduction import FEW_VARIABLES
from properties.result import SearchResult


def best_bound(objective: str, sign: str, given: Sequence[str], timeout: float) -> SearchResult:
    """The tightest `objective >= optimum` or `objective <= optimum`, as `sign` says.

    >>> best_bound("H(K)", ">=", ["I(S;Y) == 0", "H(S|Y,K) == 0", "H(S) == 3/2"], 10).conjecture
    'H(K) >= 3/2'
    """
    check_time_limit(timeout)
    deadline = monotonic() + timeout
    with parsing(objective, "the objective: ") as parser:
        parser.sum()

    def solved(texts: list[str], seconds: float) -> SearchResult:
        return _solved(parse(f"{texts[0]} {sign} 0", texts[1:]), seconds)

    texts = [objective, *given]
    problem = parse(f"{objective} {sign} 0", given)
    result = with_other_reading(_solved(problem, timeout), problem, texts, solved, deadline)
    task = f"{'minimise' if sign == '>=' else 'maximise'} {objective}"
    return replace(result, conjecture=result.conjecture or task, objective=task)


def _solved(problem: Problem, timeout: float) -> SearchResult:
    deadline = monotonic() + timeout
    (goal,) = problem.goals
    side = "lower" if goal.sign == ">=" else "upper"
    try:
        steps = _best_steps(problem, deadline)
        # An optimum comes with a polymatroid that meets the facts, though perhaps not strictly.
        doubtful = steps is None or any(fact.strict for fact in problem.facts)
        if doubtful and not facts_can_hold(problem, deadline) and monotonic() > deadline:
            raise TimeoutError
    except TimeoutError:
        return SearchResult("unknown", f"the best {side} bound was not found within {timeout:g} s")
    if steps is None:
        return SearchResult(
            "unbounded", f"Shannon's inequalities and the facts give no {side} bound"
        )
    constants = {fact.text: fact.form.get(ONE, 0) for fact in problem.facts}
    spare = goal.form.get(ONE, 0) - sum(s.multiplier * constants.get(s.statement, 0) for s in steps)
    optimum = Fraction(spare if side == "lower" else -spare)
    bound = replace(
        goal, right={ONE: optimum} if optimum else {}, sides=(goal.sides[0], str(optimum))
    )
    problem = replace(problem, goals=(bound,))
    steps, witness = [replace(step, goal=bound.text) for step in steps], None
    with suppress(TimeoutError):
        if len(blocks(problem.subsets())) <= FEW_VARIABLES:  # A shorter proof is cheap to find.
            steps = quick_proof(problem, deadline)[0] or steps
        witness = _attaining(problem, deadline)
    proof = checked(problem, steps)
    met = "this one attains it" if witness else "no distribution that attains it was found"
    return SearchResult(
        "proved",
        f"the best {side} bound from Shannon's inequalities, {scope_of_proof(problem)}; {met}",
        witness,
        assumptions(problem, proof),
        proof,
        conjecture=bound.text,
        optimum=optimum,
        attained=witness is not None,
    )


def _best_steps(problem: Problem, deadline: float) -> Proof | None:
    steps, settled = quick_proof(problem, deadline, best=True)
    if settled:
        return steps
    worker = Worker("the linear program's")
    try:
        worker.start(full_proof, problem, True)
        return cast("Proof | None", worker.receive(deadline - monotonic()))
    finally:
        worker.stop()


def _attaining(problem: Problem, deadline: float) -> EntropyWitness | None:
    """A distribution that meets the bound is a counterexample to the strict bound."""
    (bound,) = problem.goals
    strict = replace(problem, goals=(replace(bound, sign=bound.sign[0]),))
    if (witness := Attempt(strict, deadline).by_short_search()) is None:
        return None
    denied, *facts = witness.comparisons
    met = replace(denied, text=" == ".join(bound.sides), holds=True)
    return replace(witness, comparisons=(met, *facts))
