"""The labelling tree: labels are unique, and fair bits give uniform symbols."""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, Z3, pow2
from proofs.lemmas.library import PAPER, Library, below, i, j, k, lemma, log_ma, log_mb, n, x, y
from proofs.lemmas.paper.fibres import point
from proofs.lemmas.paper.levels import LEVEL, in_level, level_facts, level_runs, size_of
from proofs.lemmas.powers import doubling, power_product

height = z3.Int("height")
turn = z3.Function("turns_right", INT, INT, z3.BoolSort())
"""turn(x, i) is bit i of the label called x. It is arbitrary, so any two labels are covered."""


@lemma
def leaf(lib: Library) -> Term:
    """The node that the first n bits of label x lead to."""
    node = z3.Function("node", INT, INT, INT)
    lib.define(node(x, n), 0, lambda above: f.descend(Z3, above, z3.If(turn(x, n - 1), 1, 0)))
    return node


@lemma
def labels_distinct(lib: Library) -> Theorem:
    node, differ = leaf(lib), lib.sum("bits_that_differ", [x, y], turn(x, i) != turn(y, i))
    return lib.induct(
        "labels-distinct",
        "n bits lead to one of 2^n leaves, and two labels meet only if every bit agrees",
        on=n,
        start=0,
        given=[],
        show=z3.And(
            below(node(x, n), pow2(n)),
            differ(x, y, n) >= 0,
            (node(x, n) == node(y, n)) == (differ(x, y, n) == 0),
        ),
        unfold=[node, differ, pow2],
    )


@lemma
def labels_cover(lib: Library) -> Theorem:
    ancestor, rebuilt = z3.Function("ancestor", INT, INT, INT), z3.Function("rebuilt", *[INT] * 4)
    lib.define(ancestor(j, n), j, lambda child: child / 2)
    lib.define(
        rebuilt(j, height, n), 0, lambda above: f.descend(Z3, above, ancestor(j, height - n) % 2)
    )
    given = [below(j, pow2(height)), n <= height]
    shrinks = lib.induct(
        "ancestors-shrink",
        "halving a leaf's index n times leaves a node n levels higher",
        on=n,
        start=0,
        given=given,
        show=below(ancestor(j, n), pow2(height - n)),
        using=[doubling(lib).at(n=height - n)],
        unfold=[ancestor],
    )
    halved = lib.prove(
        "ancestor-step",
        "a parent's index is half its child's",
        [n >= 0],
        z3.And(ancestor(j, 0) == j, ancestor(j, n + 1) == ancestor(j, n) / 2),
        unfold=[ancestor],
    )
    path = lib.induct(
        "labels-follow-ancestors",
        "the binary digits of a leaf's index lead down through its ancestors",
        on=n,
        start=0,
        given=given,
        show=rebuilt(j, height, n) == ancestor(j, height - n),
        using=[shrinks.at(n=height), halved.at(n=height - n), doubling(lib).at(n=height - height)],
        unfold=[rebuilt],
    )
    return lib.prove(
        "labels-cover",
        "every leaf has a label",
        given=[height >= 0, below(j, pow2(height))],
        show=rebuilt(j, height, height) == j,
        using=[path.at(n=height), halved.at(n=0)],
    )


@lemma
def blocks_do_not_straddle(lib: Library) -> Theorem:
    width, block, edge = z3.Ints("width block edge")
    return lib.prove(
        "blocks-do-not-straddle",
        "an aligned block lies wholly on one side of a multiple of its width",
        given=[width >= 1],
        show=z3.Or(block * width + width <= edge * width, block * width >= edge * width),
    )


@lemma
def levels_are_subtrees(lib: Library, kind: str) -> Theorem:
    size, log_size = size_of(kind), log_ma if kind == "alice" else log_mb
    block, start = z3.Ints("block start")
    width, blocks = pow2(k), pow2(log_size - k)
    straddle = blocks_do_not_straddle(lib)
    edges = lib.prove(
        f"level-edges-{kind}",
        "no subtree of height k crosses an edge of level k",
        given=[*PAPER, *LEVEL, start == block * width],
        show=z3.And(
            *(
                z3.Or(start + width <= edge, start >= edge)
                for edge in (width, 2 * width, size - 2 * width, size - width)
            )
        ),
        using=[
            *(straddle.at(width=width, edge=edge) for edge in (1, 2, blocks - 2, blocks - 1)),
            power_product(lib).at(n=log_size),
            doubling(lib).at(n=k),
        ],
    )
    inside = [z3.And(below(index - start, width), below(index, size)) for index in (i, j)]
    return lib.prove(
        f"levels-are-subtrees-{kind}",
        "level k is made of whole subtrees of height k, so its last k bits are all read as secret",
        given=[*PAPER, *LEVEL, start == block * width, *inside, in_level(kind, k, point(size, i))],
        show=in_level(kind, k, point(size, j)),
        using=[edges, level_runs(lib, kind), level_runs(lib, kind).at(i=j), *level_facts(lib, k)],
    )


@lemma
def fair_walk(lib: Library) -> Theorem:
    public, secret = z3.Reals("public_one secret_one")
    reads_secret = z3.Function("reads_secret", INT, z3.BoolSort())
    chance = z3.Function("walk_chance", z3.RealSort(), z3.RealSort(), INT, INT, z3.RealSort())
    one = z3.If(reads_secret(leaf(lib)(x, n - 1) + pow2(n - 1)), secret, public)
    lib.define(
        chance(public, secret, x, n), 1, lambda so_far: so_far * z3.If(turn(x, n - 1), one, 1 - one)
    )
    return lib.induct(
        "fair-walk",
        "whichever queue each node reads, fair bits reach any one leaf with probability 2^-n",
        on=n,
        start=0,
        given=[2 * public == 1, 2 * secret == 1],
        show=chance(public, secret, x, n) * pow2(n) == 1,
        unfold=[chance, pow2],
    )
