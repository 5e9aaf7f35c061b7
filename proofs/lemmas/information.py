"""Proposition 1 and the order of the bounds, for any two finite constellations.

The `count` equally likely pairs are numbered from 0. `own(i)`, `other(i)` and `total(i)`
number the user's point, the partner's point and the sum in pair i. These functions are
arbitrary, so the lemmas hold with either user as `own`.
"""

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, log2
from proofs.lemmas.library import Library, below, i, j, k, lemma, n
from proofs.lemmas.powers import log_laws

count, sums, own_size, other_size = z3.Ints("count sums own_size other_size")
own, other, total = (z3.Function(name, INT, INT) for name in ("own", "other", "total"))
least = z3.Function("least_fibre", INT, INT)
"""2 ** s(x) at each of the user's points."""
p, q = z3.Ints("p q")
_TWO_BY_TWO = [
    *(count == 4, sums == 3, own_size == 2),
    *((own(p), p / 2), (other(p), p % 2), (total(p), p / 2 + p % 2)),
]


def _for_each_pair(fact: Term) -> Term:
    return z3.ForAll([p], z3.Implies(below(p, count), fact))


@lemma
def tally(lib: Library, label: Term) -> Term:
    """How many of the first n pairs have the label k."""
    return lib.sum(f"with_{label.name()}", [k], label(i) == k)


def _fibre(lib: Library, value: Term) -> Term:
    return tally(lib, total)(value, count)


def _grouping(
    lib: Library, name: str, label: Term, labels: Term, value: Term
) -> tuple[Term, Term, Theorem]:
    """Sum `value`, a term in the label k, over the pairs and over the labels. The sums agree."""
    counter = tally(lib, label)
    by_pair = lib.sum(f"{name}_by_pair", [count], z3.substitute(value, (k, label(i))))
    by_label = lib.sum(f"{name}_by_label", [count, j], counter(i, j) * z3.substitute(value, (k, i)))
    last = z3.substitute(value, (k, label(j - 1)))
    tallied = lib.prove(
        f"{name}-tally",
        "one more pair raises one tally",
        [j >= 0],
        counter(k, j) == z3.If(j == 0, 0, counter(k, j - 1) + z3.If(label(j - 1) == k, 1, 0)),
        unfold=[counter],
    )
    added = z3.If(below(label(j - 1), n), last, 0)
    one_more = lib.induct(
        f"{name}-one-more",
        "one more pair adds its own term to the sum over labels",
        on=n,
        start=0,
        given=[j >= 0],
        show=by_label(count, j, n) == z3.If(j == 0, 0, by_label(count, j - 1, n) + added),
        using=[tallied.at(k=n - 1)],
        unfold=[by_label],
    )
    grouped = lib.induct(
        f"{name}-grouped",
        "a sum over pairs is the sum over labels, each weighted by its tally",
        on=n,
        start=0,
        given=[labels >= 0, _for_each_pair(below(label(p), labels)), n <= count],
        show=by_pair(count, n) == by_label(count, n, labels),
        using=[one_more.at(j=n, n=labels)],
        unfold=[by_pair],
    )
    return by_pair, by_label(count, count, labels), grouped.at(n=count)


@lemma
def log_fibres(lib: Library) -> tuple[Term, Term, Theorem]:
    """Its second term is the sum of |ψ⁻¹(y)|·log2|ψ⁻¹(y)| over y, which is `count`·R̂."""
    return _grouping(lib, "log_fibre", total, sums, log2(_fibre(lib, k)))


def _alone(lib: Library, name: str, first: Term, second: Term) -> tuple[Term, Term, Theorem]:
    """If two labels fix the pair, then exactly one pair shares both with pair j."""
    alike = lib.sum(f"same_{name}", [j], z3.And(first(i) == first(j), second(i) == second(j)))
    both = z3.And(below(p, count), below(q, count), first(p) == first(q), second(p) == second(q))
    fixes = z3.ForAll([p, q], z3.Implies(both, p == q))
    theorem = lib.induct(
        f"alone-{name}",
        f"{first.name()} and {second.name()} together fix the pair",
        on=n,
        start=0,
        given=[fixes, below(j, count), n <= count],
        show=alike(j, n) == z3.If(j < n, 1, 0),
        unfold=[alike],
    )
    return alike, fixes, theorem


@lemma
def prop1(lib: Library) -> Theorem:
    with_own, with_other = tally(lib, own), tally(lib, other)
    same_points, points_fix, alone_points = _alone(lib, "points", own, other)
    same_own, own_fixes, alone_own = _alone(lib, "own_sum", own, total)
    same_other, other_fixes, alone_other = _alone(lib, "other_sum", other, total)
    # Probabilities are tallies over `count`. The two points fix the sum, so p(y,a,b) = p(a,b).
    points = log2(same_points(i, count))
    at_partner = points + log2(with_other(other(i), count)) - points - log2(same_other(i, count))
    at_relay = (
        log2(same_own(i, count))
        + log2(count)
        - log2(_fibre(lib, total(i)))
        - log2(with_own(own(i), count))
    )
    advantage = lib.sum("advantage", [count], at_partner - at_relay)
    uniform = z3.And(with_own(own(p), count) == other_size, with_other(other(p), count) == own_size)
    given = [
        *(own_size >= 1, other_size >= 1, count == own_size * other_size, sums >= 0),
        *(_for_each_pair(uniform), _for_each_pair(below(total(p), sums))),
        *(points_fix, own_fixes, other_fixes),
    ]
    example = [other_size == 2, *_TWO_BY_TWO]
    by_pair, by_sum, grouped = log_fibres(lib)
    termwise = lib.induct(
        "advantage-termwise",
        "at each pair, i(y; own | other) - i(y; own) = log2|ψ⁻¹(y)|",
        on=n,
        start=0,
        given=[*given, n <= count],
        show=advantage(count, n) == by_pair(count, n),
        using=[
            *(alone.at(j=n - 1, n=count) for alone in (alone_points, alone_own, alone_other)),
            log_laws(lib).at(i=own_size, j=other_size),
            log_laws(lib).at(i=1, j=1),
        ],
        unfold=[advantage, by_pair],
        example=example,
    )
    return lib.prove(
        "prop1",
        "I(Y; own | other) - I(Y; own) is the sum of p(y)·log2|ψ⁻¹(y)|",
        given=given,
        show=advantage(count, count) == by_sum,
        using=[termwise.at(n=count), grouped],
        example=example,
    )


@lemma
def bounds_ordered(lib: Library) -> Theorem:
    entropy_by_pair, entropy_by_point, by_points = _grouping(
        lib, "entropy", own, own_size, log2(least(k))
    )
    by_pair, by_sum, by_sums = log_fibres(lib)
    is_least = z3.And(least(own(p)) >= 1, least(own(p)) <= _fibre(lib, total(p)))
    given = [
        *(count >= 1, sums >= 0, own_size >= 0, _for_each_pair(is_least)),
        *(_for_each_pair(below(total(p), sums)), _for_each_pair(below(own(p), own_size))),
    ]
    example = [*_TWO_BY_TWO, (least(p), z3.IntVal(1))]
    termwise = lib.induct(
        "entropy-termwise",
        "at each pair, s(x) <= log2|ψ⁻¹(y)|",
        on=n,
        start=0,
        given=[*given, n <= count],
        show=entropy_by_pair(count, n) <= by_pair(count, n),
        using=[log_laws(lib).at(i=least(own(n - 1)), j=_fibre(lib, total(n - 1)))],
        unfold=[entropy_by_pair, by_pair],
        example=example,
    )
    return lib.prove(
        "bounds-ordered",
        "the sum of p(x)·s(x) is at most the sum of p(y)·log2|ψ⁻¹(y)|",
        given=given,
        show=entropy_by_point <= by_sum,
        using=[termwise.at(n=count), by_points, by_sums],
        example=example,
    )
