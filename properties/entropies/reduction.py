"""Small sets of Shannon's inequalities that often suffice, and what the facts make vanish."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

from properties.entropies.forms import ONE, Rational, Relation, Term, blocks, combined, union
from properties.entropies.language import Problem

# With this many variables, the whole linear program takes a fraction of a second.
FEW_VARIABLES = 7
_MAX_TERMS = 6_000
_MAX_FOR_EVERY_TERM = 5


def elemental_terms(groups: Sequence[int]) -> Iterator[Term]:
    """Each of Shannon's inequalities is a sum of these (R. W. Yeung, 1997)."""
    everything = union(groups)
    yield from (Term(group, group, everything & ~group) for group in groups)
    for first, second in combinations(groups, 2):
        conditions = [0]
        for group in groups:
            if group not in (first, second):
                conditions += [given | group for given in conditions]
        yield from (Term(first, second, given) for given in conditions)


def complete_terms(groups: Sequence[int]) -> list[Term]:
    """Enough for any proof in these variables. For a few, all terms: they give shorter proofs."""
    if len(groups) > _MAX_FOR_EVERY_TERM:
        return list(elemental_terms(groups))
    terms = set()
    for roles in product(range(4), repeat=len(groups)):
        first, second, given = (
            union(group for group, own in zip(groups, roles, strict=True) if own == role)
            for role in range(3)
        )
        terms.add(Term.of(first, second or first, given))
    return sorted(term for term in terms if term.first)


def shortcuts(problem: Problem) -> Iterator[list[Term]]:
    """Sets of terms to try before the complete one, for a problem in many variables."""
    subsets = problem.subsets()
    focus = union(problem.goals[0].form)
    reaches = {union(fact.form) for fact in problem.facts}
    while len(groups := blocks(subset & focus for subset in subsets)) <= FEW_VARIABLES:
        yield complete_terms(groups)
        wider = [focus | reach for reach in sorted(reaches) if reach & focus and reach & ~focus]
        if not wider:
            break
        focus = min(wider, key=int.bit_count)
    if len(subsets) ** 2 > 4 * _MAX_TERMS:
        return
    crossings, expansions = _crossings(subsets), _expansions(subsets)
    for terms in (crossings, expansions, crossings | expansions):
        if len(terms) <= _MAX_TERMS:
            yield sorted(terms)


def _crossings(subsets: Sequence[int]) -> set[Term]:
    """Submodularity and monotonicity between the sets that the problem names."""
    terms = {Term(subset, subset) for subset in subsets}
    for one, other in combinations(subsets, 2):
        common = one & other
        if common in (one, other):
            terms.add(Term.of(one | other, one | other, common))
        else:
            terms.add(Term.of(one, other, common))
    return terms


def _expansions(subsets: Sequence[int]) -> set[Term]:
    """Expand each entropy by the chain rule, and compare one variable's conditional entropies."""
    terms, earlier = set(), 0
    for group in blocks(subsets):
        conditions = {subset & earlier for subset in subsets if subset & group} | {0, earlier}
        terms |= {Term(group, group, given) for given in conditions}
        for less, more in combinations(sorted(conditions), 2):
            if not less & ~more:
                terms.add(Term.of(group, more, less))
        earlier |= group
    return terms


class Vanishing(NamedTuple):
    """A fact which says that a term is zero: `multiplier` times the fact is minus the term."""

    fact: Relation
    multiplier: Rational
    term: Term

    def rest(self, part: Term) -> list[Term] | None:
        """The terms that make up ours together with `part`, by the chain rule, if it is a part."""
        first, second, given = self.term
        if given & ~part.given or part.given & ~(first | second | given):
            return None
        for one, other in (part[:2], part[1::-1]):
            if not (one & ~first or other & ~second):
                return [
                    Term.of(part.given & first, second, given),
                    Term.of(first, part.given, given | part.given & first),
                    Term.of(first, second, part.given | one),
                    Term.of(one, second, part.given | other),
                ]
        return None


def vanishing(problem: Problem) -> list[Vanishing]:
    found = []
    for fact in problem.facts:
        if fact.strict or not fact.form or ONE in fact.form:
            continue
        unit = Fraction(1) / abs(next(iter(fact.form.values())))
        for multiplier in (unit, -unit) if fact.sign == "==" else (unit,):
            if term := Term.matching(combined([(-multiplier, fact.form)])):
                if term.first == term.second:
                    # H(X | Z) is also what X shares with everything, given Z.
                    term = term._replace(second=union(problem.subsets()))
                found.append(Vanishing(fact, multiplier, term))
    return found
