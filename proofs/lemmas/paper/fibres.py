"""ψ⁻¹(y) from its definition, and Propositions 3 and 4."""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import Z3
from proofs.lemmas.library import (
    Library,
    below,
    clamp,
    i,
    j,
    lemma,
    ma,
    mb,
    n,
    size,
    smallest,
    x,
    y,
)


def is_point(count: Term, value: Term) -> Term:
    """The paper's PAM: -(M - 1), -(M - 3), ..., M - 1."""
    return z3.And(1 - count <= value, value <= count - 1, (value + count) % 2 == 1)


def point(count: Term, index: Term) -> Term:
    return f.pam_point(Z3, count, index)


@lemma
def pam_points(lib: Library) -> Theorem:
    index = f.pam_index(Z3, size, x)
    return lib.prove(
        "pam-points",
        "the indices 0..M-1 list each PAM point once, in increasing order",
        given=[size >= 1],
        show=z3.And(
            is_point(size, x) == z3.And(below(index, size), point(size, index) == x),
            below(i, size) == is_point(size, point(size, i)),
            z3.Implies(i < j, point(size, i) < point(size, j)),
        ),
    )


@lemma
def pairs(lib: Library) -> Term:
    """How many of Alice's first n points have a partner that makes the sum y."""
    return lib.sum("pairs", [ma, mb, y], is_point(mb, y - point(ma, i)))


def fibre(lib: Library, first: Term, second: Term, total: Term) -> Term:
    """|ψ⁻¹(y)|, by definition."""
    return pairs(lib)(first, second, total, first)


@lemma
def fibre_interval(lib: Library) -> Theorem:
    stop = (y + ma + mb) / 2
    interval = clamp(stop, 0, n) - clamp(stop - mb, 0, n)
    return lib.induct(
        "fibre-interval",
        "the indices of Alice's points in ψ⁻¹(y) are an interval of length M_B, cut to her range",
        on=n,
        start=0,
        given=[mb >= 1],
        show=pairs(lib)(ma, mb, y, n) == z3.If((y + ma + mb) % 2 == 0, interval, 0),
        using=[pam_points(lib).at(size=ma, i=n - 1)],
        unfold=[pairs(lib)],
    )


@lemma
def fibre_profile(lib: Library) -> Theorem:
    sums = ma + mb - 1
    return lib.prove(
        "fibre-profile",
        "the i-th sum has min(i + 1, M_A + M_B - 1 - i, M_A, M_B) pairs; other values have none",
        given=[ma >= 1, mb >= 1],
        show=z3.And(
            z3.Implies(
                below(i, sums),
                fibre(lib, ma, mb, point(sums, i)) == smallest(i + 1, sums - i, ma, mb),
            ),
            z3.Implies(z3.Not(is_point(sums, y)), fibre(lib, ma, mb, y) == 0),
        ),
        using=[fibre_interval(lib).at(n=ma, y=point(sums, i)), fibre_interval(lib).at(n=ma)],
    )


@lemma
def prop3(lib: Library) -> Theorem:
    return lib.prove(
        "prop3",
        "|ψ⁻¹(y)| is the trapezoid formula",
        given=[ma >= 1, mb >= ma],
        show=fibre(lib, ma, mb, y) == f.fibre_size(Z3, ma, mb, y),
        using=[fibre_interval(lib).at(n=ma)],
    )


@lemma
def prop4(lib: Library, user: str) -> Theorem:
    if user == "alice":
        own, partner, formula = ma, mb, f.guaranteed_alice(Z3, ma, x)
    else:
        own, partner, formula = mb, ma, f.guaranteed_bob(Z3, ma, mb, x)
    sums = [x + y, x + 1 - partner, x + partner - 1]
    anywhere, lowest, highest = (fibre(lib, ma, mb, total) for total in sums)
    return lib.prove(
        f"prop4-{user}",
        f"the formula is the least fibre that the partner's symbol can give {user}",
        given=[ma >= 1, mb >= (ma if user == "alice" else 1), is_point(own, x)],
        show=z3.And(
            z3.Implies(is_point(partner, y), anywhere >= formula),
            z3.Or(lowest == formula, highest == formula),
        ),
        using=[fibre_interval(lib).at(n=ma, y=total) for total in sums],
    )
