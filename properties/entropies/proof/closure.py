"""The linear program, reduced by functional dependence and by symmetry.

If H(B|A) = 0, every set that contains A has the entropy of its union with B. So there is one
unknown for each closed set, and by convexity one for each orbit of closed sets. For a closed set
K with upper covers A and B, it is enough to ask that I(A;B|K) >= 0, and that H(A|K) >= 0 if A is
the only cover. C. Tian, J. S. Plank and B. Hurst's toolbox CAI uses both reductions.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from exact.errors import LimitError
from properties.entropies.forms import Rational, SparseForm, Term, blocks, sparse
from properties.entropies.language import Problem
from properties.entropies.proof.reduction import vanishing
from properties.entropies.proof.symmetry import key_orbit, symmetries

MAX_UNKNOWNS = 1 << 14

# Multiples of terms, and of facts by their text.
Premises = list[tuple[Rational, Term | str]]


class ClosedSets:
    """`leaders` has one closed set of each orbit, and `facts` what is not a dependence."""

    def __init__(self, problem: Problem) -> None:
        self._groups = blocks(problem.subsets())
        self._dependences = [z for z in vanishing(problem) if z.is_dependence and z.term.given]
        absorbed = {zero.fact.text for zero in self._dependences}
        self.facts = [fact for fact in problem.facts if fact.text not in absorbed]
        rules = {
            (group, zero.term.given)
            for zero in self._dependences
            for group in self._groups
            if group & zero.term.first
        }
        families = [
            {sparse(problem.goals[0].form)},
            {sparse(Term(group, group, given).form) for group, given in rules},
            {sparse(fact.form) for fact in self.facts if fact.strict},
            {sparse(fact.form, sign) for fact in self.facts for sign in fact.directions},
        ]
        self.renamings = symmetries(len(problem.names), len(problem.reals), families)
        self._leading_reals = {
            ~at: max(key_orbit(~at, self.renamings)) for at in range(len(problem.reals))
        }
        self._tabulate(len(problem.names))

    def _tabulate(self, count: int) -> None:
        """The closure of each union of groups, and the least set in that closure's orbit."""
        unions = np.zeros(1, dtype=np.int32)
        for group in self._groups:
            unions = np.concatenate([unions, unions | group])
        closure = np.zeros(1 << count, dtype=np.int32)
        closure[unions] = grown = unions.copy()
        while True:
            for fixed, _, given in (zero.term for zero in self._dependences):
                grown |= (grown & given == given) * np.int32(fixed)
            if np.array_equal(grown, closure[unions]):
                break
            closure[unions] = grown
        closed = unions[grown == unions]
        images = [
            sum((closed >> at & 1) << image for at, image in enumerate(renaming.images))
            for renaming in self.renamings
            if count
        ]
        least, before = np.arange(1 << count, dtype=np.int32), None
        while before is None or not np.array_equal(before, least[closed]):
            before = least[closed]
            for image in images:
                least[closed] = least[np.minimum(least[closed], least[image])]
        self.leaders: list[int] = closed[before == closed].tolist()
        if len(self.leaders) > MAX_UNKNOWNS:
            raise LimitError(
                f"after functional dependence and symmetry, {len(self.leaders):,} joint entropies "
                f"are left; the limit is {MAX_UNKNOWNS:,}"
            )
        self._closure: list[int] = closure.tolist()
        self._leader: list[int] = least[closure].tolist()

    def terms(self) -> Iterator[Term]:
        """With their renamings and the dependences, they imply all of Shannon's inequalities."""
        for given in self.leaders:
            above = {self._closure[given | group] for group in self._groups} - {given}
            covers: list[int] = []
            for subset in sorted(above):
                if all(cover & ~subset for cover in covers):
                    covers.append(subset)
            pairs = [(covers[0], covers[0])] if len(covers) == 1 else combinations(covers, 2)
            yield from (Term(one & ~given, other & ~given, given) for one, other in pairs)

    def folded(self, form: SparseForm) -> SparseForm:
        """The form in the reduced program's unknowns."""
        sums: dict[int, Rational] = {}
        for key, value in form:
            leader = self._leader[key] if key > 0 else self._leading_reals.get(key, key)
            sums[leader] = sums.get(leader, 0) + value
        return tuple(sorted(entry for entry in sums.items() if entry[1]))

    def closing(self, subset: int, times: Rational) -> Premises:
        """Premises that add up to times·(H(subset) - H(its closure))."""
        if times < 0:
            rest = self._closure[subset] & ~subset
            return [(-times, Term(rest, rest, subset))]
        premises: Premises = []
        while subset != self._closure[subset]:
            for fact, multiplier, (fixed, _, given) in self._dependences:
                if fixed & ~subset and not given & ~subset:
                    # -H(B|S) = -H(B|A) + H(C|A) + I(B;S|A,C), if S contains A, and C = B ∩ S.
                    common = fixed & subset
                    premises.append((times * multiplier, fact.text))
                    premises.append((times, Term(common, common, given)))
                    premises.append((times, Term.of(fixed, subset, given | common)))
                    subset |= fixed
        return premises
