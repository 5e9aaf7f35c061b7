"""A proof as an SMT-LIB script, which any solver for linear arithmetic finds `unsat`."""

from collections.abc import Sequence

from properties.entropies.certificate import Step, premise
from properties.entropies.forms import ONE, Form, Rational, Relation, Term
from properties.entropies.language import Problem


def script(problem: Problem, steps: Sequence[Step]) -> str:
    """Each joint entropy is an unknown. The steps are asserted, and the conjecture is denied."""
    subsets: set[int] = set()

    def unknown(subset: int) -> str:
        subsets.add(subset)
        return f"|{Term(subset, subset).text(problem.names)}|"

    def side(form: Form) -> str:
        parts = [
            _number(times) if subset == ONE else f"(* {_number(times)} {unknown(subset)})"
            for subset, times in sorted(form.items())
        ]
        return _applied("+", parts or ["0.0"])

    def formula(relation: Relation) -> str:
        return f"({relation.sign.replace('==', '=')} {side(relation.left)} {side(relation.right)})"

    lines = []
    for step in steps:
        lines.append(f"; {step.multiplier} times {step.statement}: {step.reason}")
        lines.append(f"(assert {formula(premise(problem, step))})")
    lines += [f"; to prove: {goal.text}" for goal in problem.goals]
    lines.append(f"(assert (not {_applied('and', [formula(goal) for goal in problem.goals])}))")
    declared = [f"(declare-const {unknown(subset)} Real)" for subset in sorted(subsets)]
    return "\n".join(["(set-logic QF_LRA)", *declared, *lines, "(check-sat)", ""])


def _applied(operator: str, operands: Sequence[str]) -> str:
    return operands[0] if len(operands) == 1 else f"({operator} {' '.join(operands)})"


def _number(value: Rational) -> str:
    size = f"{abs(value.numerator)}.0"
    size = size if value.denominator == 1 else f"(/ {size} {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size
