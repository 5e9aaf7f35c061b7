"""A proof as an SMT-LIB script, which any solver for linear arithmetic finds `unsat`."""

from collections.abc import Sequence

from properties import smtlib
from properties.entropies.certificate import ProofStep, premise
from properties.entropies.forms import ONE, Form, Relation, Term
from properties.entropies.language import Problem
from properties.smtlib import apply, both, negation, rational


def script(problem: Problem, steps: Sequence[ProofStep]) -> str:
    """Each joint entropy is an unknown. The steps are asserted, and the conjecture is denied."""
    subsets: set[int] = set()

    def unknown(subset: int) -> str:
        subsets.add(subset)
        return f"|{Term(subset, subset).text(problem.names)}|"

    def side(form: Form) -> str:
        parts = [
            rational(times) if subset == ONE else apply("*", rational(times), unknown(subset))
            for subset, times in sorted(form.items())
        ]
        return apply("+", *parts or ["0.0"])

    def formula(relation: Relation) -> str:
        return apply(relation.sign, side(relation.left), side(relation.right))

    asserted = [
        f"; {step.multiplier} times {step.statement}: {step.reason}\n"
        f"  {formula(premise(problem, step))}"
        for step in steps
    ]
    wanted = " and ".join(goal.text for goal in problem.goals)
    asserted.append(f"; to prove: {wanted}\n  {negation(both(*map(formula, problem.goals)))}")
    body = smtlib.script(map(unknown, sorted(subsets)), asserted)
    return f"(set-logic QF_LRA)\n{body}\n(check-sat)\n"
