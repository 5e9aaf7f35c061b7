"""Whether Σ c·H(S) >= 0 for all finite pmfs: by linear programming, or a counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from time import monotonic

from proofs.kernel.worker import check_time_limit
from properties.entropies.attempt import Attempt, checked, facts_can_hold
from properties.entropies.certificate import EntropyWitness, ProofStep
from properties.entropies.joined_names import with_other_reading
from properties.entropies.language import Problem, parse
from properties.result import SearchResult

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
    texts = [conjecture, *([given] if isinstance(given, str) else given)]
    problem = parse(conjecture, texts[1:])
    return with_other_reading(
        _decided(problem, timeout),
        problem,
        texts,
        lambda apart, seconds: _decided(parse(apart[0], apart[1:]), seconds),
        deadline,
    )


def assumptions(problem: Problem, steps: Sequence[ProofStep]) -> tuple[str, ...]:
    """The trusted lemmas behind a checked proof. A step that is no fact is Shannon's, or a copy."""
    facts = {fact.text for fact in problem.facts}
    spelled_out = any(relation.source for relation in problem.goals + problem.facts)
    used = {
        "copy-lemma": any(step.copy for step in steps),
        "shannon": spelled_out or any(step.statement not in facts for step in steps),
    }
    return tuple(name for name, is_used in used.items() if is_used)


def scope_of_proof(problem: Problem) -> str:
    reals = f" and all real {', '.join(problem.reals)}" if problem.reals else ""
    return f"for all finite distributions{reals}{' that meet the facts' if problem.facts else ''}"


def _decided(problem: Problem, timeout: float) -> SearchResult:
    deadline = monotonic() + timeout
    attempts = [Attempt(replace(problem, goals=(goal,)), deadline) for goal in problem.goals]

    def counterexample(
        *methods: Callable[[Attempt], EntropyWitness | None],
    ) -> EntropyWitness | None:
        """Every goal gets the cheap methods before any gets the costly ones."""
        found = (method(each) for method in methods for each in attempts if each.steps is None)
        return next(filter(None, found), None)

    try:
        witness = counterexample(
            Attempt.by_small_programs, Attempt.by_full_program, Attempt.by_short_search
        )
        possible = witness or facts_can_hold(problem, min(deadline, monotonic() + timeout / 2))
        witness = witness or counterexample(Attempt.by_copying, Attempt.by_long_search)
    except TimeoutError:
        if not any(attempt.unprovable for attempt in attempts):
            return SearchResult("unknown", f"no proof and no counterexample within {timeout:g} s")
        ending = f"no counterexample was found within {timeout:g} s"
        return SearchResult("unknown", f"{_NOT_SHANNON}, and {ending}")
    if witness:
        ending = ", and every fact holds" if problem.facts else ""
        return SearchResult("refuted", f"a distribution on which it fails{ending}", witness)
    if any(attempt.steps is None for attempt in attempts):
        return SearchResult("unknown", f"{_NOT_SHANNON}, and no small counterexample was found")
    steps = checked(problem, [step for attempt in attempts for step in attempt.steps or ()])
    scope = scope_of_proof(problem) + ("" if possible else "; none that does was found")
    return SearchResult("proved", scope, assumes=assumptions(problem, steps), proof=steps)
