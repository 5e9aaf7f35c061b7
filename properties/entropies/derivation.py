"""A proof laid out as on paper: from one side of a goal to the other, with a reason a line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from properties.entropies.certificate import ProofStep, is_shannon, premise, with_copy
from properties.entropies.forms import ONE, Form, Rational, Relation, Term, combined
from properties.entropies.language import Problem

_MAX_LINKS, _MAX_ENTROPIES = 12, 10


class ProofLine(NamedTuple):
    """`sign` joins `expression` to the line above. `because` is a formula, and `reason` words."""

    sign: str
    expression: str
    because: str = ""
    reason: str = ""


def derivation(problem: Problem, goal: Relation, proof: Sequence[ProofStep]) -> list[ProofLine]:
    """A chain of relations if its lines stay short, and otherwise a sum of terms."""
    steps = {step: premise(problem, step) for step in proof if step.goal == goal.text}
    problem = with_copy(problem, next((step.copy for step in steps), None))
    return _chain(problem, goal, dict(steps)) or _sum(goal, steps)


def _chain(problem: Problem, goal: Relation, steps: dict[ProofStep, Relation]) -> list[ProofLine]:
    if len(steps) > _MAX_LINKS or len(goal.form) > _MAX_ENTROPIES:
        return []
    direction, turn = ("<", 1) if "<" in goal.sign else (">", -1)
    lines, reached = [ProofLine("", goal.sides[0])], goal.left
    while steps:
        after = {
            step: combined([(1, reached), (turn * step.multiplier, known.form)])
            for step, known in steps.items()
        }
        texts = {
            step: _expression(form, problem.names, problem.reals) for step, form in after.items()
        }
        step = min(steps, key=lambda step: len(texts[step]))
        known, reached = steps.pop(step), after[step]
        if len(reached) > _MAX_ENTROPIES:
            return []
        sign = "==" if known.sign == "==" else direction if known.strict else f"{direction}="
        arrived = reached == goal.right and not steps
        lines.append(
            ProofLine(sign, goal.sides[1] if arrived else texts[step], known.text, step.reason)
        )
    if reached != goal.right:
        lines.append(ProofLine(direction, goal.sides[1], reason="by arithmetic"))
    elif len(lines) == 1:
        lines.append(ProofLine("==", goal.sides[1], reason="by the definitions and the chain rule"))
    return lines


def _sum(goal: Relation, steps: dict[ProofStep, Relation]) -> list[ProofLine]:
    lines = [ProofLine("", _difference(goal))]
    for step, known in steps.items():
        term = _difference(known)
        term = f"({term})" if term.count("(") > 1 or term[0] in "-+" or " " in term else term
        sign = "-" if step.multiplier < 0 else "+"
        term = _times(step.multiplier, term)
        if len(lines) == 1:
            sign, term = "==", f"-{term}" if sign == "-" else term
        lines.append(ProofLine(sign, term, "" if is_shannon(known) else known.text, step.reason))
    rest = combined([(1, goal.form), *((-s.multiplier, known.form) for s, known in steps.items())])
    if rest:
        lines.append(
            ProofLine("+" if steps else "==", str(rest[ONE]), reason="a positive constant")
        )
    return [*lines, ProofLine(">" if goal.strict else ">=", "0")]


def _difference(relation: Relation) -> str:
    greater, smaller = reversed(relation.sides) if "<" in relation.sign else relation.sides
    if smaller == "0":
        return greater
    return f"{greater} - ({smaller})" if set("+-−–") & set(smaller) else f"{greater} - {smaller}"


def _times(multiplier: Rational, term: str) -> str:
    """The product, without its sign."""
    size = abs(multiplier)
    return term if size == 1 else f"{size}*{term}"


def _expression(form: Form, names: Sequence[str], reals: Sequence[str] = ()) -> str:
    """A form in few terms, chosen greedily.

    >>> _expression({0: -1, 1: 2, 2: 2, 3: -2}, "XY")
    '2*I(X;Y) - 1'
    """
    parts = [(times < 0, _times(times, reals[~key])) for key, times in form.items() if key < ONE]
    rest = {subset: times for subset, times in form.items() if subset > ONE}
    while rest:
        options = [(combined([(1, rest), (-n, t.form)]), n, t) for n, t in _terms_within(rest)]
        rest, times, term = min(options, key=lambda option: (len(option[0]), option[1] < 0))
        parts.append((times < 0, _times(times, term.text(names))))
    parts.sort()
    if ONE in form:
        parts.append((form[ONE] < 0, str(abs(form[ONE]))))
    text = "".join(f" {'-' if negative else '+'} {part}" for negative, part in parts)
    return f"-{text[3:]}" if text.startswith(" -") else text[3:] or "0"


def _terms_within(form: Form) -> Iterator[tuple[Rational, Term]]:
    for one, other in combinations_with_replacement(sorted(form), 2):
        common = one & other
        if common == one:
            term = Term.of(other, other, one if one != other else 0)
        else:
            term = Term.of(one, other, common)
        amounts = [form.get(subset, 0) * sign for subset, sign in term.form.items()]
        if min(amounts) > 0 or max(amounts) < 0:
            yield min(amounts) if amounts[0] > 0 else max(amounts), term
