"""Many partners hide no more than one does. One partner in a finite group hides everything.

The user's points and laws are those of `no_go`. The partners may depend on each other, so
they have `draws` joint outcomes. Outcome k has the probability `chance(k)` whatever the
user's symbol and secret are, and in it partner i sends the point `sent(k, i, c)`.
"""

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, real
from proofs.lemmas import no_go
from proofs.lemmas.library import Library, below, i, j, k, lemma, n, x, y
from proofs.lemmas.no_go import c, count, p, parting, partner_parting, point_of, q

partners, draws, order, source, r = z3.Ints("partners draws order source r")
chance, weight = (z3.Function(name, INT, REAL) for name in ("chance", "weight"))
sent = z3.Function("sent", INT, INT, INT, REAL)
add, minus = z3.Function("add", INT, INT, INT), z3.Function("minus", INT, INT)


@lemma
def no_go_many_users(lib: Library) -> Theorem:
    added = lib.sum("partners_total", [k, c], sent(k, i, c))

    def total(draw: Term, coordinate: Term) -> Term:
        return added(draw, coordinate, partners)

    arrives = z3.ForAll([c], point_of(source, c) + total(i, c) == point_of(j, c) + total(0, c))
    reach = lib.sum("reach_many", [partners, source, j], z3.If(arrives, chance(i), 0))
    # Outcome 0 has the least total, in lexicographic order.
    ties = z3.ForAll([c], total(p, c) == total(0, c))
    no_less = z3.Or(ties, no_go.precedes(total, 0, p, partner_parting(p)))
    model = [
        *(no_go.MODEL[0], draws >= 1),
        z3.ForAll([p], z3.Implies(below(p, draws), z3.And(chance(p) > 0, no_less))),
    ]
    example = [*no_go.on_a_line(2), partners == 2, draws == 1, (sent(p, q, c), real(1))]
    at, partner_at = parting(j, i), partner_parting(k)

    def beyond(where: Term) -> Term:
        return point_of(i, where) + total(k, where) > point_of(j, where) + total(0, where)

    differs = lib.prove(
        "sums-differ-many",
        "a later point, plus all the partners', is beyond the probe at some coordinate",
        given=[*model, j >= 0, j < i, i < count, below(k, draws)],
        show=z3.Or(beyond(at), beyond(partner_at)),
        example=example,
    )
    reached = reach(partners, i, j, n)
    triangular = lib.induct(
        "overshoot-many",
        "with any number of partners, a point reaches its own probe and no earlier one",
        on=n,
        start=0,
        given=[*model, j >= 0, j <= i, i < count, n <= draws],
        show=z3.If(z3.And(i == j, n > 0), reached > 0, reached == 0),
        using=[differs.at(k=n - 1)],
        unfold=[reach],
        example=example,
    )
    many = no_go.Partner("-many", model, reach(partners, i, j, draws), example, [partners, draws])
    return no_go.laws_agree(lib, many, triangular.at(n=draws))


def _for_all_elements(fact: Term, *names: Term) -> Term:
    return z3.ForAll(names, z3.Implies(z3.And(*(below(name, order) for name in names)), fact))


_GROUP = [
    _for_all_elements(below(add(p, q), order), p, q),
    _for_all_elements(add(add(p, q), r) == add(p, add(q, r)), p, q, r),
    _for_all_elements(below(minus(p), order), p),
    _for_all_elements(add(0, p) == p, p),
    _for_all_elements(z3.And(add(minus(p), p) == 0, add(p, minus(p)) == 0), p),
]
"""The numbers below `order` are a group under `add`, which need not commute."""


@lemma
def group_sum_hides(lib: Library) -> Theorem:
    """The user sends x with any probability `weight(x)`, and the partner is uniform."""
    example = [order == 2, (add(p, q), z3.If(p == q, 0, 1)), (minus(p), p)]
    needed = add(minus(x), y)
    given = [*_GROUP, below(x, order), below(y, order)]
    solved = lib.prove(
        "group-cancels",
        "x + k = y exactly when k = -x + y",
        given=[*given, below(k, order)],
        show=(add(x, k) == y) == (k == needed),
        example=example,
    )
    ways = lib.sum("ways_to_reach", [x, y], add(x, i) == y)
    one_way = lib.induct(
        "one-way-to-reach",
        "exactly one of the partner's symbols takes x to y",
        on=n,
        start=0,
        given=[*given, n <= order],
        show=z3.And(below(needed, order), ways(x, y, n) == z3.If(needed < n, 1, 0)),
        using=[solved.at(k=n - 1)],
        unfold=[ways],
        example=example,
    ).at(n=order)
    # These are the probabilities of (x, y) and of y, each times `order`.
    joint = weight(x) * ways(x, y, order)
    marginal = lib.sum("group_sum_law", [order, y], z3.substitute(joint, (x, i)))
    total = lib.sum("total_weight", [], weight(i))
    uniform = lib.induct(
        "group-sum-uniform",
        "the sum is uniform",
        on=n,
        start=0,
        given=[*_GROUP, below(y, order), n <= order],
        show=marginal(order, y, n) == total(n),
        using=[one_way.at(x=n - 1)],
        unfold=[marginal, total],
        example=example,
    )
    first, count, chance = z3.Reals("first_factor ways chance_of_sum")
    product = lib.prove(
        "same-factor",
        "equal factors give equal products",
        given=[count == 1, chance == 1],
        show=first * count == first * chance,
    ).at(
        first_factor=weight(x),
        ways=real(ways(x, y, order)),
        chance_of_sum=marginal(order, y, order),
    )
    return lib.prove(
        "group-sum-hides",
        "P(x, y) = P(x)·P(y) for every symbol x and sum y",
        given=[*given, total(order) == 1],
        show=joint == weight(x) * marginal(order, y, order),
        using=[one_way, uniform.at(n=order), product],
        example=example,
    )
