"""The leak of the paper's encoders is at most c·M_A/M_B.

If the queue moves a sum's height by at most d, that sum adds at most d²/(4·width·ln 2) to
M_A·M_B times the leak. Each sum gets an allowance of at least 4·d²/width, and 16·ln 2 > 11.
"""

from fractions import Fraction

import z3

from exact.paper.operations import Term
from exact.paper.schemes import ENCODERS
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import pow2, real
from proofs.lemmas.library import Library, below, i, j, k, lemma, log_ma, ma, mb, n, x, y
from proofs.lemmas.paper.posteriors import (
    ALICE,
    FIRST,
    LAST,
    SETTING,
    SUMS,
    TOP_RUN,
    WIDTH,
    cut_runs,
    encoder,
    first_bits,
    flat_middle,
    height,
    level,
    level_by_depth,
    mismatch,
    next_sizes,
    queue,
    run_start,
    s,
    weights,
)
from proofs.lemmas.paper.residues import residue_gap
from proofs.lemmas.powers import paper_sizes

LEAK_CONSTANTS = {"alice": Fraction(1, 5), "bob": Fraction(2), "coop": Fraction(2)}
"""Each encoder's leak is at most this times M_A/M_B."""

other_queue = z3.Int("other_queue")

_WAYS = (1, 1, 4), (2, 3, 6), (1, 2, 8)
_NARROW = mb == 2 * ma
_FLAT_FROM = z3.If(_NARROW, ma + ma / 2, 2 * ma - 1)


def _sliding(count: Term) -> Term:
    return z3.If(ALICE, 0, z3.If(_NARROW, 16 * ma * count, 9 * ma * count))


def _near_end(distance: Term) -> Term:
    growing = z3.If(ALICE, ma, 4 * (distance + 1))
    return z3.If(distance < ma, growing, z3.If(distance < _FLAT_FROM, _sliding(1), 0))


_ALLOWANCE = _near_end(s) + _near_end(SUMS - 1 - s)


def _within(swing: Term, width: Term, allowance: Term) -> Term:
    """Three linear ways to have 4·swing² <= width·allowance."""
    return z3.Or(*(z3.And(a * swing <= b * width, c * swing <= allowance) for a, b, c in _WAYS))


@lemma
def _products(lib: Library) -> Theorem:
    given = [x >= 0, x <= i, y >= 0, y <= j]
    return lib.prove("products-grow", "larger factors have a larger product", given, x * y <= i * j)


@lemma
def swing_bound(lib: Library) -> Theorem:
    def swapped(term: Term) -> Term:
        return z3.substitute(term, (queue, other_queue))

    def cut(own: Term, start: Term, stop: Term) -> Theorem:
        first, second = (mismatch(first_bits(queue, own), edge) for edge in (start, stop))
        ends = {"x": first, "y": second, "i": swapped(first), "j": swapped(second)}
        return residue_gap(lib).at(period=pow2(own), **ends)

    swing = height(lib) - swapped(height(lib))
    given = [*SETTING, below(s, SUMS)]
    linear = lib.prove(
        "swing-by-runs",
        "the queue moves a window's weight by at most the lengths of the runs that it cuts",
        given=given,
        show=z3.And(WIDTH >= 1, _within(swing, WIDTH, _ALLOWANCE)),
        using=[
            *(
                fact.at(queue=q)
                for fact in (cut_runs(lib), flat_middle(lib))
                for q in (queue, other_queue)
            ),
            *(level_by_depth(lib).at(j=label) for label in (FIRST, LAST)),
            cut(level(lib, FIRST), run_start(lib, FIRST), FIRST),
            cut(level(lib, LAST), run_start(lib, LAST), LAST + 1),
            *(cut(log_ma, start, TOP_RUN[1]) for start in (TOP_RUN[0], FIRST)),
            *(paper_sizes(lib), next_sizes(lib)),
        ],
    )
    squared = lib.prove(
        "swing-squared",
        "each of those linear bounds gives a bound on the square",
        given=[k >= 0, _within(k, i, j)],
        show=4 * k * k <= i * j,
        using=[_products(lib).at(x=a * k, i=b * i, y=c * k) for a, b, c in _WAYS],
    )
    first, width, gap, allowance = z3.Ints("first width gap allowance")
    weight = weights(lib, width, first)
    names = [first == FIRST, width == WIDTH, allowance == _ALLOWANCE]
    return lib.prove(
        "swing-bound",
        "for any two queues, 4·(difference of heights)² is at most the width times an allowance",
        given=[*given, *names, gap == weight - swapped(weight), gap >= 0],
        show=4 * gap * gap <= width * allowance,
        using=[linear, squared.at(k=gap, i=width, j=allowance)],
    )


@lemma
def total_allowance(lib: Library) -> Theorem:
    sizes = encoder, ma, mb
    one_end = lib.sum("one_end", sizes, _near_end(i))
    both_ends = lib.sum("allowances", sizes, z3.substitute(_ALLOWANCE, (s, i)))
    mirrored = lib.induct(
        "two-ends",
        "the two ends have the same allowances",
        on=n,
        start=0,
        given=[n <= SUMS],
        show=both_ends(*sizes, n) - one_end(*sizes, n)
        == one_end(*sizes, SUMS) - one_end(*sizes, SUMS - n),
        using=[
            lib.prove(
                "one-more-allowance",
                "each sum adds its allowance",
                given=[n >= 1],
                show=one_end(*sizes, n) == one_end(*sizes, n - 1) + _near_end(n - 1),
                unfold=[one_end],
            ).at(n=SUMS - n + 1)
        ],
        unfold=[one_end, both_ends],
    )
    so_far = one_end(*sizes, n)
    stretches = {
        "growing": (0, ma, so_far == z3.If(ALICE, ma * n, 2 * n * (n + 1))),
        "sliding": (ma, _FLAT_FROM, so_far == one_end(*sizes, ma) + _sliding(n - ma)),
        "flat": (_FLAT_FROM, SUMS, so_far == one_end(*sizes, _FLAT_FROM)),
    }
    summed = [
        lib.induct(
            f"allowances-{name}",
            "one end's allowances in closed form",
            on=n,
            start=start,
            given=[ma >= 2, n <= stop],
            show=closed,
            unfold=[one_end],
        ).at(n=stop)
        for name, (start, stop, closed) in stretches.items()
    ]
    empty = lib.prove(
        "no-allowances", "an empty sum", [], one_end(*sizes, 0) == 0, unfold=[one_end]
    )
    products = [_products(lib).at(x=ma, i=ma, y=low, j=ma) for low in (2, 2 * (ma / 2))]
    constant = sum(
        z3.If(encoder == e, real(LEAK_CONSTANTS[kind]), 0) for e, kind in enumerate(ENCODERS)
    )
    return lib.prove(
        "total-allowance",
        "the allowances total at most 11·c·M_A²",
        given=SETTING,
        show=both_ends(*sizes, SUMS) <= 11 * constant * ma * ma,
        using=[mirrored.at(n=SUMS), *summed, empty, *products, paper_sizes(lib)],
    )
