"""A proof as an SMT-LIB script, which any solver for linear arithmetic finds `unsat`."""

from collections.abc import Sequence

from proofs import smt_text
from proofs.smt_text import apply, both, negation, rational
from properties.entropies.certificate import Copy, ProofStep, premise
from properties.entropies.forms import ONE, Form, Relation, Term
from properties.entropies.language import Problem


def script(problem: Problem, steps: Sequence[ProofStep]) -> str:
    """Each joint entropy is an unknown. The steps are asserted, and the conjecture is denied."""
    unknowns: set[str] = set()
    copies = list(dict.fromkeys(step.copy for step in steps if step.copy))

    def unknown(key: int, copy: Copy | None) -> str:
        if key < ONE:
            name = f"real {problem.reals[~key]}"
        elif copy and key >> len(problem.names):
            name = f"{Term(key, key).text(problem.names + copy.new)} in copy {copies.index(copy)}"
        else:
            name = Term(key, key).text(problem.names)
        unknowns.add(f"|{name}|")
        return f"|{name}|"

    def side(form: Form, copy: Copy | None) -> str:
        parts = [
            rational(times) if key == ONE else apply("*", rational(times), unknown(key, copy))
            for key, times in sorted(form.items())
        ]
        return apply("+", *parts or ["0.0"])

    def formula(relation: Relation, copy: Copy | None = None) -> str:
        return apply(relation.sign, side(relation.left, copy), side(relation.right, copy))

    asserted = [
        f"; {step.multiplier} times {step.statement}: {step.reason}\n"
        f"  {formula(premise(problem, step), step.copy)}"
        for step in steps
    ]
    wanted = " and ".join(goal.text for goal in problem.goals)
    asserted.append(f"; to prove: {wanted}\n  {negation(both(*map(formula, problem.goals)))}")
    return f"(set-logic QF_LRA)\n{smt_text.script(sorted(unknowns), asserted)}\n(check-sat)\n"
