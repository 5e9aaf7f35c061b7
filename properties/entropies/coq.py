"""An entropy proof as one Coq file: a theorem about all finite laws, which assumes nothing.

The file opens with the definitions of `Spec.v` and all that it needs of our library, so `coqc`
compiles it alone. Its proof runs the checker of `Inequalities.v` on the steps.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from exact.information.notation import CONSTANT, Expression, Group, Measure
from exact.numbers.factoring import decimal_text
from proofs.certificates.coq import comment
from proofs.coq.compiler import with_imports
from proofs.coq.project import library
from properties.entropies.certificate import Copy, ProofStep, premise, with_copy
from properties.entropies.forms import ONE, Relation, Term, combined, members
from properties.entropies.language import Problem, SumFact, parsing

_STEPS_IN_A_LIST = 500
"""Coq reads a list by recursion."""

_HEAD = """\
(** The theorem is at the end of this file, which `coqc` compiles alone. The definitions come
    first. All between is proof, and need not be read. *)
From Coq Require Export Reals ZArith List Bool.
Export ListNotations.
Open Scope R_scope.
"""


def theorem(problem: Problem, steps: Sequence[ProofStep]) -> str:
    """The whole file."""
    theories = library()
    sections = re.split(r"^(?=\(\*\* \* )", theories["Spec"], flags=re.MULTILINE)
    names = [n for n in with_imports(theories, ["Inequalities"]) if n not in ("Spec", "Formulas")]
    parts = (re.sub(r"(?m)^From Pncsec Require .*\n", "", theories[name]) for name in names)
    return "\n".join([_HEAD, sections[1], *parts, *_Writer(problem, steps).lines(), ""])


class _Writer:
    def __init__(self, problem: Problem, proof: Sequence[ProofStep]) -> None:
        self.problem, self.proof = problem, proof
        self.names: dict[str, str] = {}
        for name in problem.names + problem.reals:
            self.names[name] = _identifier(name, self.names.values())

    def lines(self) -> Iterator[str]:
        problem, proofs = self.problem, []
        yield "(** * The proof's steps *)"
        for number, goal in enumerate(problem.goals):
            steps = [step for step in self.proof if step.goal == goal.text]
            copy = steps[0].copy if steps else None
            used, listed = self._steps(goal, steps, copy)
            parts = {
                f"steps{number}_{k}": listed[k : k + _STEPS_IN_A_LIST]
                for k in range(0, len(listed) or 1, _STEPS_IN_A_LIST)
            }
            for name, part in parts.items():
                yield (
                    f"Definition {name} : list (Q * premise) := [\n  " + ";\n  ".join(part) + "]%Q."
                )
            over = self._mask(copy.over if copy else ())
            proofs.append(
                (f"revert {' '.join(f'fact{k}' for k in used)}. " if used else "")
                + f"by_steps lawful {self._list(problem.names, 'Var ', 'variable Omega')} "
                + f"{self._list(problem.reals, '', 'R')} {over}%N (concat [{'; '.join(parts)}])."
            )
        yield from self._theorem(proofs)

    def _theorem(self, proofs: list[str]) -> Iterator[str]:
        problem = self.problem
        sums = {each.text: k for k, each in enumerate(problem.sums)}
        stated = {k: fact for k, fact in enumerate(problem.facts) if fact.source not in sums}
        real = {problem.names[at] for each in problem.sums for at in each.coefficients}
        binders = ["(Omega : Type) (P : law Omega)"]
        for k, (name, safe) in enumerate(self.names.items()):
            if name in problem.reals or name in real:
                binders.append(f"({safe} : {'Omega -> R' if name in real else 'R'})")
            else:
                alphabet = f"(alphabet{k} : Type) (discrete{k} : Discrete alphabet{k})"
                binders.append(f"{alphabet} ({safe} : Omega -> alphabet{k})")
        bound = "\n    ".join(binders)
        yield f"\n(** * The theorem *)\nTheorem inequality : forall {bound},\n  is_law P ->"
        for each in problem.sums:
            yield f"  (forall w, possible P w -> {self._sum(each)}) ->  {comment(repr(each.text))}"
        for fact in stated.values():
            yield f"  {self._relation(fact)} ->  {comment(repr(fact.source or fact.text))}"

        # The two goals of an equation are one claim.
        goals = {goal.text: proof for goal, proof in zip(problem.goals, proofs, strict=True)}
        claims = {}
        for goal in problem.goals:
            pair = [goals.get(f" {sign} ".join(goal.sides)) for sign in ("<=", ">=")]
            if all(pair) and not goal.strict:
                script = "apply Rle_antisym; [| apply Rge_le].\n    + {}\n    + {}".format(*pair)
                claims[self._relation(goal, "==")] = script
            else:
                claims[self._relation(goal)] = goals[goal.text]
        yield "  " + " /\\\n  ".join(claims) + "."

        hypotheses = [*(f"sum{k}" for k in range(len(problem.sums))), *(f"fact{k}" for k in stated)]
        introduced = [*re.findall(r"\((\S+) :", bound), "lawful", *hypotheses]
        yield f"Proof.\n  intros {' '.join(introduced)}."
        for k, fact in enumerate(problem.facts):
            if k not in stated:
                reason = f"by_equation lawful sum{sums[fact.source]}"
                yield f"  assert (fact{k} : {self._relation(fact)}) by {reason}."
        yield "  repeat apply conj.\n  - " + "\n  - ".join(claims.values())
        yield "Qed.\nPrint Assumptions inequality."

    def _steps(
        self, goal: Relation, steps: list[ProofStep], copy: Copy | None
    ) -> tuple[list[int], list[str]]:
        """The places of the facts that are used, and the steps as `Inequalities.v` has them."""
        extended, old = with_copy(self.problem, copy), len(self.problem.names)
        facts = {fact.text: (k, fact) for k, fact in enumerate(extended.facts)}
        origins = [self.problem.names.index(name) for name in (copy.of if copy else ())]
        bits = [1 << 2 * at for at in range(old)] + [2 << 2 * at for at in origins]
        premises = [premise(self.problem, step) for step in steps]
        texts = {known.text for known in premises}
        used = [k for k, fact in enumerate(self.problem.facts) if fact.text in texts]
        listed = []
        for step, known in zip(steps, premises, strict=True):
            k, fact = facts.get(known.text, (-1, None))
            if fact is None:
                term = Term.matching(known.form) or ()
                text = "Shannon " + " ".join(str(sum(bits[at] for at in members(s))) for s in term)
            elif k in used:
                text = f"Given {used.index(k)}"
            elif fact.right:
                (subset,) = fact.left
                copied = sum(1 << origins[at] for at in members(subset >> old))
                text = f"Alike {copied} {subset % (1 << old)}"
            else:
                text = f"Apart {(1 << old) - 1} {sum(1 << at for at in origins)}"
            listed.append(f"({decimal_text(step.multiplier)}, {text})")
        parts = (
            (-step.multiplier, known.form) for step, known in zip(steps, premises, strict=True)
        )
        if spare := combined([(1, goal.form), *parts]).get(ONE):
            listed.append(f"({decimal_text(spare)}, Spare)")
        return used, listed

    def _relation(self, relation: Relation, sign: str = "") -> str:
        with parsing(relation.text) as parser:
            (statement,) = parser.statements()
        sign = (sign or relation.sign).replace("==", "=")
        return f"{self._side(statement.left)} {sign} {self._side(statement.right)}"

    def _side(self, expression: Expression, argument: str = "") -> str:
        text = ""
        for key, c in expression.items():
            size = decimal_text(-c if text and c < 0 else c)
            if isinstance(key, Measure):
                term = self._measure(key.groups, key.given)
            else:
                term = "" if key == CONSTANT else self.names[key] + argument
            product = term if term and size == "1" else " * ".join(filter(None, [size, term]))
            text += f" {'-' if c < 0 else '+'} {product}" if text else product
        return text or "0"

    def _measure(self, groups: Sequence[Group], given: Group) -> str:
        """I(X; Y; Z) is I(X; Y) - I(X; Y | Z)."""
        if len(groups) > 2:
            *rest, last = groups
            return f"({self._measure(rest, given)} - {self._measure(rest, last + given)})"
        name = ("c" if given else "") + ("Ent" if len(groups) == 1 else "MI")
        tuples = ([self.names[name] for name in group] for group in (*groups, given) if group)
        return f"{name} P " + " ".join(f"({' & '.join(t)})" if t[1:] else t[0] for t in tuples)

    def _sum(self, equation: SumFact) -> str:
        terms = [(self.problem.names[at], c) for at, c in equation.coefficients.items()]
        left = self._side({x: c for x, c in terms if c > 0}, " w")
        right = self._side({x: -c for x, c in terms if c < 0}, " w")
        return f"{left} = {right}"

    def _mask(self, names: Iterable[str]) -> int:
        return sum(1 << self.problem.names.index(name) for name in names)

    def _list(self, names: Iterable[str], prefix: str, kind: str) -> str:
        return f"([{'; '.join(prefix + self.names[name] for name in names)}] : list ({kind}))"


def _identifier(name: str, taken: Iterable[str]) -> str:
    """A name like X or X_1 stays. Others end in _, as no keyword and no name of ours does.

    >>> [_identifier(name, ["Key_"]) for name in ("X_A'", "P", "fun", "Key", "α")]
    ["X_A'", 'P_', 'fun_', 'Key__', 'u3b1_']
    """
    safe = re.sub(r"[^\w']", lambda found: f"u{ord(found[0]):x}", name, flags=re.ASCII)
    safe += "" if re.fullmatch(r"(?![PR]$)[A-Z]([\d_]\w*)?'*", safe) else "_"
    while safe in taken:
        safe += "_"
    return safe
