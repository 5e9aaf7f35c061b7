"""The exact checks behind `proved` and `refuted`. They trust no solver, search or reduction.

A proof is a Farkas certificate: goal = Σ multiplier·premise + c, with c >= 0, where each premise
is a fact or I(X;Y|Z) >= 0. A counterexample is a joint pmf, on which every relation is evaluated.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from exact.information.joint import Joint
from exact.numbers.literals import as_rational
from exact.numbers.log_number import LogNumber
from properties.entropies.forms import ONE, Form, Relation, Term, combined, members
from properties.entropies.language import Problem, parsing, relation
from properties.result import Comparison

BY_COPY = "by the copy"


class Copy(NamedTuple):
    """New variables, drawn from the pmf of `of` given `over`, independently of all the rest.

    By the copy lemma (Zhang and Yeung, 1998; so named by Dougherty, Freiling and Zeger), every
    joint pmf can be extended in this way.
    """

    new: tuple[str, ...]
    of: tuple[str, ...]
    over: tuple[str, ...]

    def is_legitimate(self, problem: Problem) -> bool:
        """Each new name is unused, and stands for its own variable outside `over`."""
        named = [*self.new, *self.of, *self.over]
        return (
            len(set(named)) == len(named)
            and len(self.new) == len(self.of)
            and {*self.of, *self.over} <= set(problem.names)
            and set(self.new).isdisjoint(problem.names + problem.reals)
        )


@dataclass(frozen=True)
class ProofStep:
    """`multiplier` times `statement`: a fact, one of Shannon's inequalities, or a fact of `copy`.

    A statement counts as its greater side less its smaller, and an equation as its left less
    its right. The steps with the same `goal` add up to that goal, but for a constant to spare.
    """

    goal: str
    multiplier: Fraction
    statement: str
    reason: str
    copy: Copy | None = None


def with_copy(problem: Problem, copy: Copy | None) -> Problem:
    """The problem with the new variables, and with what the copy lemma says of them."""
    if copy is None:
        return problem
    names = problem.names + copy.new
    new, of, over = ([1 << names.index(name) for name in group] for group in copy)
    apart = Term.of((1 << len(problem.names)) - 1, sum(new), sum(over))
    facts = [Relation(apart.form, "==", {}, (apart.text(names), "0"), BY_COPY)]
    pairs = [*zip(new, of, strict=True), *zip(over, over, strict=True)]
    for chosen in product(*([(0, 0), pair] for pair in pairs)):
        one, other = (Term(subset, subset) for subset in map(sum, zip(*chosen, strict=True)))
        if one != other:
            sides = one.text(names), other.text(names)
            facts.append(Relation(one.form, "==", other.form, sides, BY_COPY))
    return replace(problem, names=names, facts=(*problem.facts, *facts))


def premise(problem: Problem, step: ProofStep) -> Relation:
    """The step as it is printed, read back."""
    with parsing(step.statement) as parser:
        (statement,) = parser.statements()
    return relation(statement, problem.names + (step.copy.new if step.copy else ()), problem.reals)


def is_shannon(relation: Relation) -> bool:
    return relation.sign == ">=" and Term.matching(relation.form) is not None


def proves(problem: Problem, steps: Sequence[ProofStep]) -> bool:
    """Whether the steps prove every goal."""
    for goal in problem.goals:
        own = [step for step in steps if step.goal == goal.text]
        copy, *other_copies = {step.copy for step in own} or {None}
        if other_copies or (copy and not copy.is_legitimate(problem)):
            return False
        facts = {fact.text for fact in with_copy(problem, copy).facts}
        used = [(step.multiplier, premise(problem, step)) for step in own]
        if not all(known.text in facts or is_shannon(known) for _, known in used):
            return False
        if not all(multiplier > 0 or known.sign == "==" for multiplier, known in used):
            return False
        rest = combined([(1, goal.form), *((-times, known.form) for times, known in used)])
        spare = rest.pop(ONE, 0)
        if rest or spare < 0:
            return False
        if goal.strict and not (spare or any(known.strict for _, known in used)):
            return False
    return True


@dataclass(frozen=True)
class EntropyWitness:
    """A joint pmf, and a value for each real number. `comparisons` has a goal, then the facts."""

    joint: Joint
    comparisons: tuple[Comparison, ...]
    reals: Mapping[str, LogNumber] | None = None


def evaluated(form: Form, joint: Joint, known: dict[int, LogNumber]) -> LogNumber:
    """The form's value. `known` has the real numbers, and keeps each entropy once computed."""
    for key in form.keys() - known.keys():
        names = [joint.variables[at] for at in members(key)]
        known[key] = LogNumber(1) if key == ONE else joint.entropy(names)
    return sum((known[key] * times for key, times in form.items()), LogNumber(0))


def refutation(
    problem: Problem, joint: Joint, reals: Sequence[LogNumber] = ()
) -> EntropyWitness | None:
    """The witness, if the pmf and the real numbers meet every fact and break a goal."""
    named = dict(zip(problem.reals, reals, strict=True))
    value = partial(evaluated, joint=joint, known={~at: real for at, real in enumerate(reals)})

    def compared(relation: Relation) -> Comparison:
        holds = relation.allows(value(relation.form).sign())
        return Comparison(relation.text, value(relation.left), value(relation.right), holds)

    for (_, coefficients), outcome in product(problem.sums, joint.weights):
        if sum(times * as_rational(outcome[at]) for at, times in coefficients.items()):
            return None
    broken = [goal for goal in map(compared, problem.goals) if not goal.holds]
    facts = [compared(fact) for fact in problem.facts]
    if broken and all(fact.holds for fact in facts):
        return EntropyWitness(joint, (broken[0], *facts), named)
    return None


# The names in stored pickles.
Step, Witness, Compared = ProofStep, EntropyWitness, Comparison
