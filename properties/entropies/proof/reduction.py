"""Which of Shannon's inequalities I(X;Y|Z) >= 0 to offer the linear program.

The elemental ones imply all the rest. A few guesses, made from the sets that the problem names,
often suffice, and give shorter proofs. A fact I(X;Y|Z) = 0 also makes each of its parts vanish.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

from properties.entropies.forms import Rational, Relation, Term, blocks, combined, union
from properties.entropies.language import Problem

# With this many variables, the whole linear program takes a fraction of a second.
FEW_VARIABLES = 7
_MAX_TERMS, _MAX_SUBSETS = 6_000, 150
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
    goal = problem.goals[0].subsets
    # The goal's own variables, and then those of one fact after another.
    focus, reaches = union(goal), sorted({union(fact.subsets) for fact in problem.facts})
    while len(groups := blocks(subset & focus for subset in subsets)) <= FEW_VARIABLES:
        yield complete_terms(groups)
        if not (wider := [focus | reach for reach in reaches if reach & ~focus]):
            break
        focus = min(wider, key=int.bit_count)
    if len(subsets) > _MAX_SUBSETS:
        return
    crossings, expansions = _crossings(subsets, subsets), _expansions(subsets, goal)
    # The goal beside each fact alone, where together they tell few variables apart.
    views = {tuple(blocks([*goal, *fact.subsets])) for fact in problem.facts}
    near = {t for view in views if len(view) < FEW_VARIABLES for t in elemental_terms(view)}
    for terms in (crossings, expansions, near, crossings | expansions | near):
        if 0 < len(terms) <= _MAX_TERMS:
            yield sorted(terms)
    # Cross again with the sets that the crossings bring in, but bring in no more.
    reached = {subset for term in crossings for subset in term.form}
    if len(subsets) * len(reached) <= 10 * _MAX_TERMS:
        terms = {term for term in _crossings(subsets, reached) if term.form.keys() <= reached}
        if len(terms) <= _MAX_TERMS:
            yield sorted(terms)


def _crossings(subsets: Sequence[int], others: Iterable[int]) -> set[Term]:
    """Submodularity and monotonicity between each of some sets and each of the others."""
    terms = set()
    for one, other in product(subsets, others):
        common = one & other
        if common in (one, other):
            terms.add(Term.of(one | other, one | other, common if one != other else 0))
        else:
            terms.add(Term.of(one, other, common))
    return terms


def _expansions(subsets: Sequence[int], goal: Sequence[int]) -> set[Term]:
    """Expand each entropy by the chain rule, and compare one variable's conditional entropies."""
    groups = blocks(subsets)
    commonest_first = sorted(groups, key=lambda group: -sum(bool(s & group) for s in goal))
    terms = set()
    for order in (groups, commonest_first):
        earlier = 0
        for group in order:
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

    @property
    def is_dependence(self) -> bool:
        """Whether the term is H(first | given)."""
        return not self.term.first & ~self.term.second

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
        if fact.strict or not fact.form:
            continue
        size = max(max(value, -value) for value in fact.form.values())
        unit = 1 if size == 1 else Fraction(1, size)
        for multiplier in (unit * sign for sign in fact.directions):
            if term := Term.matching(combined([(-multiplier, fact.form)])):
                if term.first == term.second:
                    # H(X | Z) is also what X shares with everything, given Z.
                    term = term._replace(second=union(problem.subsets()))
                found.append(Vanishing(fact, multiplier, term))
    return found
