"""Real numbers in a counterexample, by Fourier-Motzkin elimination.

They are eliminated first, so that the search is over pmfs alone, and then found by substituting
back the exact entropies.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice, product

from exact.information.joint import Joint
from exact.numbers.log_number import LogNumber
from properties.entropies.certificate import evaluated
from properties.entropies.forms import Relation, combined, sparse
from properties.entropies.language import Problem

DENIAL = "the denial of the goal"
# What is past these is dropped. That only admits candidates which the exact check then rejects.
_MAX_PAIRS, _MAX_SIZE = 300, 10**100


def eliminations(problem: Problem) -> list[list[Relation]]:
    """What a counterexample must meet, and then the same without each real number in turn."""
    (goal,) = problem.goals
    denial = Relation({}, ">=" if goal.strict else ">", goal.form, ("", ""), DENIAL)
    stages = [[denial, *problem.facts]]
    for at in range(len(problem.reals)):
        stages.append(_without(~at, stages[-1]))
    return stages


def _without(real: int, relations: Sequence[Relation]) -> list[Relation]:
    holders = [relation for relation in relations if real in relation.form]
    if equation := next((relation for relation in holders if relation.sign == "=="), None):
        pairs = [(relation, equation) for relation in holders if relation is not equation]
    else:
        lower = [relation for relation in holders if relation.form[real] > 0]
        upper = [relation for relation in holders if relation.form[real] < 0]
        pairs = list(islice(product(lower, upper), _MAX_PAIRS))
    found = {}
    for one, other in pairs:
        form = combined([(1, one.form), (-Fraction(one.form[real], other.form[real]), other.form)])
        sign = ">" if one.strict or other.strict else "==" if one.sign == "==" else ">="
        source = DENIAL if DENIAL in (one.source, other.source) else ""
        if all(max(abs(c.numerator), c.denominator) < _MAX_SIZE for c in form.values()):
            found[sparse(form), sign] = Relation(form, sign, {}, ("", ""), source)
    return [*(relation for relation in relations if real not in relation.form), *found.values()]


def real_values(stages: Sequence[Sequence[Relation]], joint: Joint) -> list[LogNumber]:
    """For each real number, a value between its bounds, given the pmf and the later ones."""
    known: dict[int, LogNumber] = {}
    for at in reversed(range(len(stages) - 1)):
        known[~at] = LogNumber(0)
        lower, upper = [], []
        for relation in (relation for relation in stages[at] if ~at in relation.form):
            times = relation.form[~at]
            bound = evaluated(relation.form, joint, known) * Fraction(-1, times)
            lower += [bound for sign in relation.directions if sign * times > 0]
            upper += [bound for sign in relation.directions if sign * times < 0]
        if lower and upper:
            known[~at] = (max(lower) + min(upper)) / 2
        elif lower or upper:
            known[~at] = max(lower) + 1 if lower else min(upper) - 1
    return [known[~at] for at in range(len(stages) - 1)]
