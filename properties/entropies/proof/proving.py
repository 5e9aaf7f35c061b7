"""The search for multipliers y >= 0 with goal = Σ y·premise (R. W. Yeung's linear program).

Whatever it finds, `certificate.proves` has the last word. With `best`, the goal's constant is
ignored, and the steps prove the tightest bound on the rest of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, islice
from math import inf
from time import monotonic

from exact.errors import LimitError
from properties.entropies.certificate import BY_COPY, Copy, ProofStep, with_copy
from properties.entropies.forms import (
    ONE,
    Form,
    Rational,
    Relation,
    SparseForm,
    Term,
    blocks,
    combined,
    sparse,
)
from properties.entropies.language import MAX_REALS, Problem
from properties.entropies.proof.closure import ClosedSets, Premises
from properties.entropies.proof.program import Combination, RoundingError, combination
from properties.entropies.proof.reduction import FEW_VARIABLES, complete_terms, shortcuts, vanishing
from properties.entropies.proof.symmetry import Renaming, orbit, renamed

MAX_VARIABLES_TO_COPY = 5
MAX_PREMISES, _MOST_MERGED, _LONG_PROOF = 1_000_000, 200_000, 3_000
# HiGHS does not heed Ctrl-C, so it runs in this process only where it takes a second or so.
_MAX_QUICK_UNKNOWNS = 1_500
_FEW_TO_CLOSE = 14
# A row of its own counts the strict premises, of which a strict goal needs at least one.
_STRICT = ~MAX_REALS

Proof = list[ProofStep]


def quick_proof(problem: Problem, deadline: float, best: bool = False) -> tuple[Proof | None, bool]:
    """A proof from small programs if they give one, and whether that is the last word."""
    groups = blocks(problem.subsets())
    with suppress(RoundingError):
        if len(groups) <= FEW_VARIABLES:
            return _proof(problem, complete_terms(groups), deadline, best=best), True
        # Where dependences shrink the whole program, guessing at parts of it soon costs more.
        reduced = cache(partial(ClosedSets, problem))
        shrinks = len(groups) <= _FEW_TO_CLOSE and any(z.is_dependence for z in vanishing(problem))
        allowance = 300 + 2 * len(reduced().leaders) if shrinks else inf
        if not best and (steps := _by_shortcut(problem, deadline, allowance)) is not None:
            return steps, True
        if len((closed := reduced()).leaders) <= _MAX_QUICK_UNKNOWNS:
            return _proof(problem, closed, deadline, best=best), True
    return None, False


def full_proof(problem: Problem, best: bool = False) -> Iterator[Proof | None]:
    """A job for a worker. It yields a proof, or None if Shannon's inequalities give none."""
    groups = blocks(problem.subsets())
    large = len(groups) > FEW_VARIABLES
    terms = ClosedSets(problem) if large else complete_terms(groups)
    try:
        yield _proof(problem, terms, inf, best=best)
    except RoundingError:
        found = _by_shortcut(problem, inf, exact=True) if large and not best else None
        yield found or _proof(problem, terms, inf, best=best, exact=True)


def proof_by_copy(problem: Problem, deadline: float) -> Proof | None:
    """A proof with one step of the copy lemma, which copies one variable if that is enough."""

    def proof(of: tuple[str, ...], over: tuple[str, ...]) -> Proof | None:
        primes = "'" * (1 + max(name.count("'") for name in problem.names + problem.reals))
        copy = Copy(tuple(name + primes for name in of), of, over)
        larger = with_copy(problem, copy)
        with suppress(RoundingError):
            if steps := _proof(larger, complete_terms(blocks(larger.subsets())), deadline):
                return [replace(step, copy=copy) for step in steps]
        return None

    names = problem.names if len(problem.names) <= MAX_VARIABLES_TO_COPY else ()
    # A copy of all the other variables says the most. Only a base of two or more is tried.
    for size in range(2, len(names) - 1):
        for over in combinations(names, size):
            others = tuple(name for name in names if name not in over)
            if steps := proof(others, over):
                return next(filter(None, (proof((one,), over) for one in others)), steps)
    return None


def _by_shortcut(
    problem: Problem, deadline: float, allowance: float = inf, exact: bool = False
) -> Proof | None:
    """A proof from some of Shannon's inequalities. At most `allowance` are tried in all."""
    for terms in shortcuts(problem):
        if (allowance := allowance - len(terms)) < 0:
            break
        if (steps := _proof(problem, terms, deadline, exact=exact)) is not None:
            return steps
    return None


def _proof(
    problem: Problem,
    terms: Iterable[Term] | ClosedSets,
    deadline: float,
    *,
    best: bool = False,
    exact: bool = False,
) -> Proof | None:
    if monotonic() >= deadline:
        raise TimeoutError
    (goal,) = problem.goals
    closed = terms if isinstance(terms, ClosedSets) else None
    fold = closed.folded if closed else lambda form: form
    meanings = _meanings(problem, terms)
    # A strict goal is proved by denying it, and summing to 0 > 0 (Motzkin's theorem).
    denial = sparse(goal.form, -1)
    target = ((_STRICT, 1),) if goal.strict else fold(sparse(goal.form))
    if goal.strict:
        meanings[denial] = []
    costs: dict[SparseForm, Rational] = {}
    originals: dict[SparseForm, SparseForm] = {}
    for original, premises in meanings.items():
        column = fold(original)
        column, cost = _without_constant(column) if best else (column, len(premises))
        if cost < costs.get(column, inf):
            costs[column], originals[column] = cost, original
    target = _without_constant(target)[0] if best else target
    amounts = combination(costs, target, deadline - monotonic(), exact=exact, least=best)
    if amounts is None:
        if best and not exact:
            _check_no_bound(costs, target, deadline)
        return None
    chosen = {originals[column]: amount for column, amount in amounts.items()}
    scale = chosen.pop(denial, 0) if goal.strict and goal.form else 1
    if not scale:
        return None
    chosen = {form: amount / scale for form, amount in chosen.items()}
    renamings = closed.renamings if closed else []
    if (spread := _spread(chosen, renamings, _LONG_PROOF)) is None:
        # Now that the bound is known, a small program may prove it without the symmetry.
        spare = combined([(1, goal.form), *((-y, dict(form)) for form, y in chosen.items())])
        tight = Relation(goal.form, ">=", {ONE: spare.get(ONE, 0)}, goal.sides)
        if steps := _by_shortcut(replace(problem, goals=(tight if best else goal,)), deadline):
            return steps
        if (spread := _spread(chosen, renamings, MAX_PREMISES)) is None:
            raise LimitError(f"the proof by symmetry would have more than {MAX_PREMISES:,} steps")
    totals: defaultdict[Term | str, Fraction] = defaultdict(Fraction)
    for times, premise in _premises(goal.form, spread, meanings, closed):
        totals[premise] += times
    return _steps(problem, totals)


def _meanings(problem: Problem, terms: Iterable[Term] | ClosedSets) -> dict[SparseForm, Premises]:
    """Each form that is known not to be negative, and the premises that add up to it."""
    strict = problem.goals[0].strict
    if isinstance(terms, ClosedSets):
        # The reduced program has the parts of each fact anyway, and naming them only slows it.
        facts, zeros, terms = terms.facts, [], terms.terms()
    else:
        facts, zeros = list(problem.facts), vanishing(problem)
    counted = ((_STRICT, 1),) if strict else ()
    meanings: dict[SparseForm, Premises] = {
        (counted if fact.strict else ()) + sparse(fact.form, sign): [(sign, fact.text)]
        for fact in facts
        for sign in fact.directions
    }
    meanings[(*counted, (ONE, 1))] = []
    for term in terms:
        form = term.form
        meanings[sparse(form)] = [(1, term)]
        for zero in zeros:
            if (rest := zero.rest(term)) is not None:
                parts: Premises = [(1, other) for other in rest if other.first]
                meanings.setdefault(sparse(form, -1), [(zero.multiplier, zero.fact.text), *parts])
                break
    return meanings


def _without_constant(form: SparseForm) -> tuple[SparseForm, Rational]:
    return tuple(entry for entry in form if entry[0] != ONE), dict(form).get(ONE, 0)


def _check_no_bound(costs: dict[SparseForm, Rational], target: SparseForm, deadline: float) -> None:
    """Confirm exactly that no combination gives the target, or that the facts are contradictory."""
    for other_costs, wanted, expected in (
        ({target: 1} | dict.fromkeys(costs, 0), target, {target: 1}),
        (costs, (), None),
    ):
        if combination(other_costs, wanted, deadline - monotonic(), least=True) == expected:
            return
    raise RoundingError("floats found no bound, and rationals did not confirm that")


def _spread(amounts: Combination, renamings: Sequence[Renaming], most: int) -> Combination | None:
    """Undo the symmetry: share each amount evenly over its orbit, unless that gives too many."""
    spread: Combination = {}
    for form, amount in amounts.items():
        images = list(islice(orbit(form, renamings, renamed), most))
        spread |= dict.fromkeys(images, amount / len(images))
        if renamings and len(spread) >= most:
            return None
    return spread


def _premises(
    goal: Form, spread: Combination, meanings: dict[SparseForm, Premises], closed: ClosedSets | None
) -> Iterator[tuple[Rational, Term | str]]:
    """What each form stands for, and a proof of each closure that the forms rely on."""
    for form, amount in spread.items():
        # Only one term of each orbit has been listed.
        premises = meanings.get(form) or [(1, t) for t in [Term.matching(dict(form))] if t]
        yield from ((amount * times, premise) for times, premise in premises)
    if closed:
        rest = combined([(1, goal), *((-amount, dict(form)) for form, amount in spread.items())])
        for subset, times in rest.items():
            yield from closed.closing(subset, times) if subset > 0 else ()


def _steps(problem: Problem, totals: dict[Term | str, Fraction]) -> Proof:
    goal = problem.goals[0].text
    terms = {t: amount for t, amount in totals.items() if isinstance(t, Term) and t.first}
    if len(terms) <= _MOST_MERGED:
        terms = _merged(terms)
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
    return BY_COPY if fact.source == BY_COPY else f"given {fact.source}".strip()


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
                joined := Term.matching(combined([(1, form), (1, other.form)]))
            ):
                shared = min(amounts[term], amounts[other])
                if amounts[term] == amounts[other] or joined in amounts:
                    for changed, change in ((term, -shared), (other, -shared), (joined, shared)):
                        amounts[changed] = amounts.get(changed, 0) + change
                        if not amounts[changed]:
                            del amounts[changed]
                    waiting += [term, joined]
                    break
        else:
            for entry in form.items():
                holders[entry].append(term)
    return amounts
