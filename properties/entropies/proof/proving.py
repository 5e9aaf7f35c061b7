"""The search for a proof of one goal. Whatever it finds, `certificate.proves` has the last word."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import inf
from time import monotonic

from properties.entropies.certificate import ProofStep
from properties.entropies.forms import ONE, Form, Rational, Relation, Term, blocks, combined
from properties.entropies.language import Problem
from properties.entropies.proof.program import RoundingError, symmetric_combination
from properties.entropies.proof.reduction import FEW_VARIABLES, complete_terms, shortcuts, vanishing
from properties.entropies.proof.symmetry import SparseForm, symmetries

# A row of its own counts the strict premises, of which a strict goal needs at least one.
_STRICT = -1
# What a column stands for: multiples of terms, and of facts by their text.
_Meaning = list[tuple[Rational, Term | str]]


def quick_proof(problem: Problem, deadline: float) -> tuple[list[ProofStep] | None, bool]:
    """A proof from small programs if they give one, and whether that is the last word."""
    groups = blocks(problem.subsets())
    with suppress(RoundingError):
        if len(groups) <= FEW_VARIABLES:
            return _proof(problem, complete_terms(groups), deadline - monotonic()), True
        for terms in shortcuts(problem):
            if (steps := _proof(problem, terms, deadline - monotonic())) is not None:
                return steps, True
    return None, False


def full_proof(problem: Problem) -> Iterator[list[ProofStep] | None]:
    """A job for a worker. It yields a proof, or None if Shannon's inequalities give none."""
    groups = blocks(problem.subsets())
    terms, large = complete_terms(groups), len(groups) > FEW_VARIABLES
    try:
        yield _proof(problem, terms, inf, large=large)
    except RoundingError:
        few = (_proof(problem, some, inf, exact=True) for some in shortcuts(problem) if large)
        yield next(filter(None, few), None) or _proof(problem, terms, inf, large=large, exact=True)


def _column(form: Form, sign: int = 1, strict: bool = False) -> SparseForm:
    entries = [(row, sign * value) for row, value in form.items()]
    return tuple(sorted(entries + [(_STRICT, 1)] * strict))


def _proof(
    problem: Problem,
    terms: Iterable[Term],
    seconds: float,
    *,
    large: bool = False,
    exact: bool = False,
) -> list[ProofStep] | None:
    if seconds <= 0:
        raise TimeoutError
    (goal,) = problem.goals
    meanings: dict[SparseForm, _Meaning] = {
        _column(fact.form, sign, goal.strict and fact.strict): [(sign, fact.text)]
        for fact in problem.facts
        for sign in ((1, -1) if fact.sign == "==" else (1,))
    }
    renamings = symmetries(len(problem.names), _column(goal.form), meanings) if large else []
    meanings[_column({ONE: 1}, strict=goal.strict)] = []
    # A large program has the parts of each fact anyway, and naming them only slows it.
    zeros = [] if large else vanishing(problem)
    for term in terms:
        form = term.form
        meanings[_column(form)] = [(1, term)]
        for zero in zeros:
            if (rest := zero.rest(term)) is not None:
                parts: _Meaning = [(1, other) for other in rest if other.first]
                meanings.setdefault(_column(form, -1), [(zero.multiplier, zero.fact.text), *parts])
                break
    costs = {column: len(meaning) for column, meaning in meanings.items()}
    # A strict goal is proved by denying it, and summing to 0 > 0 (Motzkin's theorem).
    denial = _column(goal.form, -1)
    if goal.strict:
        costs[denial] = 0
    target = _column({}, strict=True) if goal.strict else _column(goal.form)
    if (amounts := symmetric_combination(costs, target, renamings, seconds, exact)) is None:
        return None
    scale = amounts.pop(denial, 0) if goal.strict and goal.form else 1
    if not scale:
        return None
    totals: defaultdict[Term | str, Fraction] = defaultdict(Fraction)
    for column, amount in amounts.items():
        for times, premise in meanings[column]:
            totals[premise] += times * amount / scale
    return _steps(problem, totals)


def _steps(problem: Problem, totals: dict[Term | str, Fraction]) -> list[ProofStep]:
    goal = problem.goals[0].text
    terms = _merged({term: amount for term, amount in totals.items() if isinstance(term, Term)})
    steps = [
        ProofStep(goal, amount, f"{term.text(problem.names)} >= 0", _why(term))
        for term, amount in sorted(terms.items())
    ]
    used = [fact for fact in problem.facts if totals.get(fact.text)]
    return steps + [ProofStep(goal, totals[fact.text], fact.text, _source(fact)) for fact in used]


def _why(term: Term) -> str:
    measure = "entropy" if term.first == term.second else "mutual information"
    return f"{measure} is never negative"


def _source(fact: Relation) -> str:
    return f"given {fact.source}" if fact.source else "given"


def _merged(amounts: dict[Term, Fraction]) -> dict[Term, Fraction]:
    """Join pairs by the chain rule, as I(X;Y) + I(X;Z|Y) = I(X;Y,Z), while that shortens."""
    holders: defaultdict[tuple[int, int], list[Term]] = defaultdict(list)
    waiting = sorted(amounts)
    while waiting:
        term = waiting.pop()
        form = term.form
        others = (other for row, sign in form.items() for other in holders[row, -sign])
        for other in others if term in amounts else ():
            if other in amounts and (
                whole := Term.matching(combined([(1, form), (1, other.form)]))
            ):
                shared = min(amounts[term], amounts[other])
                if amounts[term] == amounts[other] or whole in amounts:
                    for changed, change in ((term, -shared), (other, -shared), (whole, shared)):
                        amounts[changed] = amounts.get(changed, 0) + change
                        if not amounts[changed]:
                            del amounts[changed]
                    waiting += [term, whole]
                    break
        else:
            for entry in form.items():
                holders[entry].append(term)
    return amounts
