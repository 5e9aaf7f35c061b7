"""A proof as an SMT-LIB script, which any solver for linear arithmetic finds `unsat`."""

from collections.abc import Sequence

from proofs import smt_text
from proofs.smt_text import apply, both, negation, rational
from properties.entropies.certificate import Copy, ProofStep, premise
from properties.entropies.forms import ONE, Form, Relation, Term
from properties.entropies.language import Problem

_MOST_STEPS_APART = 200


def script(problem: Problem, steps: Sequence[ProofStep]) -> str:
    """Each joint entropy is an unknown. The steps are asserted, and the conjecture is denied.

    Of a long proof the weighted sum is asserted, or a solver would have to find it all again.
    """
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

    def remark(step: ProofStep) -> str:
        return f"; {step.multiplier} times {step.statement}: {step.reason}\n  "

    def weighted_sum(own: Sequence[ProofStep]) -> str:
        used = [(step, premise(problem, step)) for step in own]
        terms = []
        for step, known in used:
            # The sum must follow from the inequalities even if a multiplier were wrong.
            times = step.multiplier if known.sign == "==" else abs(step.multiplier)
            term = apply("*", rational(times), side(known.form, step.copy))
            terms.append(f"\n  {remark(step)}{term}")
        sign = ">" if any(known.strict and step.multiplier for step, known in used) else ">="
        return apply(sign, apply("+", *terms), "0.0")

    asserted = []
    for goal in problem.goals:
        own = [step for step in steps if step.goal == goal.text]
        if len(own) > _MOST_STEPS_APART:
            asserted.append(weighted_sum(own))
        else:
            asserted += [remark(step) + formula(premise(problem, step), step.copy) for step in own]
    wanted = " and ".join(goal.text for goal in problem.goals)
    asserted.append(f"; to prove: {wanted}\n  {negation(both(*map(formula, problem.goals)))}")
    return f"(set-logic QF_LRA)\n{smt_text.script(sorted(unknowns), asserted)}\n(check-sat)\n"
