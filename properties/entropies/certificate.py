"""The exact checks behind `proved` and `refuted`. They trust no solver, search or reduction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exact.information.joint import Joint
from exact.numbers.log_number import LogNumber
from properties.entropies.forms import ONE, Form, Relation, Term, combined, members
from properties.entropies.language import Problem, relation
from properties.entropies.parser import Parser
from properties.result import Comparison


@dataclass(frozen=True)
class ProofStep:
    """`multiplier` times `statement`, which is a fact or one of Shannon's inequalities.

    A statement counts as its greater side less its smaller, and an equation as its left less
    its right. The steps with the same `goal` add up to that goal, but for a constant to spare.
    """

    goal: str
    multiplier: Fraction
    statement: str
    reason: str


def premise(problem: Problem, step: ProofStep) -> Relation:
    """The step as it is printed, read back."""
    parser = Parser(step.statement)
    (statement,) = parser.statements()
    parser.expect("")
    return relation(statement, problem.names)


def is_shannon(relation: Relation) -> bool:
    return relation.sign == ">=" and Term.matching(relation.form) is not None


def proves(problem: Problem, steps: Sequence[ProofStep]) -> bool:
    """Whether the steps prove every goal."""
    facts = {fact.text for fact in problem.facts}
    for goal in problem.goals:
        used = [(s.multiplier, premise(problem, s)) for s in steps if s.goal == goal.text]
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
    """A distribution. `comparisons` has the goal that fails on it, and then the facts."""

    joint: Joint
    comparisons: tuple[Comparison, ...]


def refutation(problem: Problem, joint: Joint) -> EntropyWitness | None:
    """The witness, if the distribution meets every fact and breaks a goal."""
    entropies = {ONE: LogNumber(1)}

    def value(form: Form) -> LogNumber:
        for subset in form.keys() - entropies.keys():
            entropies[subset] = joint.entropy([problem.names[i] for i in members(subset)])
        return sum((entropies[subset] * times for subset, times in form.items()), LogNumber(0))

    def compared(relation: Relation) -> Comparison:
        holds = relation.allows(value(relation.form).sign())
        return Comparison(relation.text, value(relation.left), value(relation.right), holds)

    broken = [goal for goal in map(compared, problem.goals) if not goal.holds]
    facts = [compared(fact) for fact in problem.facts]
    if broken and all(fact.holds for fact in facts):
        return EntropyWitness(joint, (broken[0], *facts))
    return None


# The names in stored pickles.
Step, Witness, Compared = ProofStep, EntropyWitness, Comparison
