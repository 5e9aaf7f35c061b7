"""The levels of Section IV: they partition each constellation, and have the stated sizes.

`kind` is `alice` or `bob` for the tree encoder, or `coop` for Bob's points by ⌊s(x_B)⌋.
"""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, Z3, pow2
from proofs.lemmas.library import (
    PAPER,
    Library,
    below,
    clamp,
    i,
    j,
    k,
    lemma,
    log_ma,
    log_mb,
    ma,
    mb,
    n,
    x,
    y,
)
from proofs.lemmas.paper.fibres import fibre, is_point, pam_points, point, prop4
from proofs.lemmas.powers import doubling, paper_sizes, power_product, powers

LEVEL = [k >= 0, k <= log_ma]


def size_of(kind: str) -> Term:
    return ma if kind == "alice" else mb


def in_level(kind: str, level: Term, value: Term) -> Term:
    if kind == "alice":
        return f.in_level_alice(Z3, ma, log_ma, level, value)
    if kind == "bob":
        return f.in_level_bob(Z3, ma, mb, log_ma, level, value)
    return f.in_level_coop(Z3, ma, mb, level, value)


def level_size(kind: str, level: Term) -> Term:
    if kind == "alice":
        return f.level_size_alice(Z3, log_ma, level)
    formula = f.level_size_bob if kind == "bob" else f.level_size_coop
    return formula(Z3, ma, mb, log_ma, level)


def level_facts(lib: Library, level: Term) -> list[Theorem]:
    """How 2^level compares with the sizes."""
    nearby = [doubling(lib).at(n=level + 1), doubling(lib).at(n=log_ma - 2)]
    return [paper_sizes(lib), *nearby, *powers(lib, level, log_ma - 1)]


def _reach(kind: str, level: Term) -> Term:
    """How many points at each end of the constellation lie on levels below `level`."""
    reach = pow2(level) - 1 if kind == "coop" else z3.If(level == 0, 0, pow2(level))
    last = z3.If(log_ma >= 2, log_ma - 2, 0) if kind == "alice" else log_ma
    return z3.If(level > last, size_of(kind) / 2, reach)


@lemma
def level_runs(lib: Library, kind: str) -> Theorem:
    size = size_of(kind)
    depth = z3.If(2 * i < size, i, size - 1 - i)
    return lib.prove(
        f"level-runs-{kind}",
        "a level is one run of labels and its mirror image",
        given=[*PAPER, *LEVEL, i >= 0, i < size],
        show=in_level(kind, k, point(size, i))
        == z3.And(_reach(kind, k) <= depth, depth < _reach(kind, k + 1)),
        using=level_facts(lib, k),
    )


@lemma
def levels_partition(lib: Library, kind: str) -> Theorem:
    size = size_of(kind)
    holders = lib.sum(f"levels_holding_{kind}", [ma, mb, log_ma, x], in_level(kind, i, x))
    index = f.pam_index(Z3, size, x)
    depth = z3.If(2 * index < size, index, size - 1 - index)
    given = [*PAPER, is_point(size, x)]
    facts = [pam_points(lib).at(size=size), paper_sizes(lib)]
    partial = lib.induct(
        f"levels-cover-{kind}",
        "the levels below n hold the outer points once each",
        on=n,
        start=0,
        given=[*given, n <= log_ma + 1],
        show=holders(ma, mb, log_ma, x, n) == z3.If(depth < _reach(kind, n), 1, 0),
        using=[*facts, level_runs(lib, kind).at(k=n - 1, i=index), *level_facts(lib, n - 1)],
        unfold=[holders],
    )
    return lib.prove(
        f"levels-partition-{kind}",
        "each point is on exactly one of the levels 0..m_A",
        given=given,
        show=holders(ma, mb, log_ma, x, log_ma + 1) == 1,
        using=[partial.at(n=log_ma + 1), *facts],
    )


@lemma
def level_counter(lib: Library, kind: str) -> Term:
    member = in_level(kind, k, point(size_of(kind), i))
    return lib.sum(f"on_level_{kind}", [ma, mb, log_ma, k], member)


def level_count(lib: Library, kind: str, level: Term) -> Term:
    """The number of points on a level, by counting them."""
    return level_counter(lib, kind)(ma, mb, log_ma, level, size_of(kind))


@lemma
def level_sizes(lib: Library, kind: str) -> Theorem:
    size, counter = size_of(kind), level_counter(lib, kind)
    low, high = z3.Ints("low high")
    run = [low == _reach(kind, k), high == _reach(kind, k + 1)]
    ordered = lib.prove(
        f"level-ends-{kind}",
        "a level's run lies in the left half",
        given=[*PAPER, *LEVEL, *run],
        show=z3.And(low >= 0, low <= high, 2 * high <= size),
        using=level_facts(lib, k),
    )
    counted = clamp(n - low, 0, high - low) + clamp(n - size + high, 0, high - low)
    partial = lib.induct(
        f"level-count-{kind}",
        "counting a level's two runs",
        on=n,
        start=0,
        given=[*PAPER, *LEVEL, *run, n <= size],
        show=counter(ma, mb, log_ma, k, n) == counted,
        using=[ordered, level_runs(lib, kind).at(i=n - 1)],
        unfold=[counter],
    )
    ends = {"low": _reach(kind, k), "high": _reach(kind, k + 1)}
    return lib.prove(
        f"level-sizes-{kind}",
        "each level has the stated number of points",
        given=[*PAPER, *LEVEL, k >= (0 if kind == "coop" else 1)],
        show=level_count(lib, kind, k) == level_size(kind, k),
        using=[partial.at(n=size, **ends), ordered.at(**ends), *level_facts(lib, k)],
    )


@lemma
def level_entropy(lib: Library, kind: str) -> Theorem:
    own, partner = (ma, mb) if kind == "alice" else (mb, ma)
    show = fibre(lib, ma, mb, x + y) >= pow2(k)
    if kind == "coop":
        ends = (fibre(lib, ma, mb, x + end) < 2 * pow2(k) for end in (1 - ma, ma - 1))
        show = z3.And(show, z3.Or(*ends))
    return lib.prove(
        f"level-entropy-{kind}",
        "⌊s(x_B)⌋ = k on level k" if kind == "coop" else "s(x) >= k on level k",
        given=[*PAPER, *LEVEL, is_point(own, x), is_point(partner, y), in_level(kind, k, x)],
        show=show,
        using=[prop4(lib, "alice" if kind == "alice" else "bob"), *level_facts(lib, k)],
    )


@lemma
def top_level_maximal(lib: Library) -> Theorem:
    """`chosen(i)` says whether Bob's point i is in a rival set. It is arbitrary."""
    chosen, multiple = z3.Function("chosen", INT, z3.BoolSort()), z3.Int("multiple")
    rival, counter = lib.sum("rival_points", [], chosen(i)), level_counter(lib, "coop")
    top, safe = level_count(lib, "bob", log_ma), level_count(lib, "coop", log_ma)

    def full(index: Term, partner: Term) -> Term:
        return fibre(lib, ma, mb, point(mb, index) + partner) >= ma

    # This asks less of a rival than s = m_A does: only at Alice's two end points.
    keeps_all = z3.And(full(j, 1 - ma), full(j, ma - 1))
    rivals = z3.ForAll([j], z3.Implies(z3.And(below(j, mb), chosen(j)), keeps_all))
    example = [log_ma == 2, log_mb == 3, (chosen(j), z3.BoolVal(False))]
    within = lib.induct(
        "rivals-within",
        "a set with s = m_A lies among the points with ⌊s⌋ = m_A",
        on=n,
        start=0,
        given=[*PAPER, rivals, n <= mb],
        show=rival(n) <= counter(ma, mb, log_ma, log_ma, n),
        using=[prop4(lib, "bob").at(x=point(mb, n - 1)), paper_sizes(lib)],
        unfold=[rival, counter],
        example=example,
    )
    blocks = pow2(log_mb - log_ma) - 2
    counted = lib.prove(
        "top-level-counts",
        "just two more points have s = m_A, too few for another multiple of M_A",
        given=[*PAPER, ma >= 4],
        show=z3.And(top == blocks * ma, safe < top + ma),
        using=[
            *(level_sizes(lib, kind).at(k=log_ma) for kind in ("bob", "coop")),
            power_product(lib).at(k=log_ma, n=log_mb),
            paper_sizes(lib),
        ],
    )
    steps = lib.prove(
        "next-multiple",
        "a multiple below the next one is no larger",
        given=[ma >= 1, multiple * ma < k * ma + ma],
        show=multiple * ma <= k * ma,
    )
    on_top = z3.And(is_point(mb, x), is_point(ma, y), in_level("bob", log_ma, x))
    return lib.prove(
        "top-level-maximal",
        "the top level has s = m_A and a size that M_A divides, and no such set is larger",
        given=[*PAPER, ma >= 4, rivals, rival(mb) == multiple * ma],
        show=z3.And(
            z3.Implies(on_top, fibre(lib, ma, mb, x + y) >= ma),
            top == blocks * ma,
            rival(mb) <= top,
        ),
        using=[
            *(within.at(n=mb), counted, steps.at(k=blocks), paper_sizes(lib)),
            level_entropy(lib, "bob").at(k=log_ma),
        ],
        example=example,
    )
