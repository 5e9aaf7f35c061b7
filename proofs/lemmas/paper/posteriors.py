"""Ray's posterior of the secret queue at each sum, for all three of the paper's encoders.

`encoder` is 0 for Alice's tree, 1 for Bob's and 2 for cooperation. One user's label sets the
level, and the labels that make the s-th sum are a window of `width(s)`. A label of level k has
weight 2^k if the last k bits sent are the queue's first k, and otherwise 0. The posterior of a
queue is its prior times `height / width`, where the height is the window's total weight.
`first_bits(queue, k)` is arbitrary, so every queue is covered.
"""

from itertools import permutations

import z3

from exact.paper.operations import Term
from exact.paper.schemes import ENCODERS
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, pow2
from proofs.lemmas.library import PAPER, Library, below, i, j, lemma, log_ma, log_mb, ma, mb, n
from proofs.lemmas.paper.fibres import point
from proofs.lemmas.paper.levels import in_level
from proofs.lemmas.paper.residues import residue, residue_step
from proofs.lemmas.powers import doubling, growth, paper_sizes, powers

encoder, queue, s = z3.Ints("encoder queue s")
first_bits = z3.Function("first_bits", INT, INT, INT)

ALICE, COOP = encoder == 0, encoder == 2
SETTING = [*PAPER, below(encoder, len(ENCODERS))]
SIZE, OTHER, EXTRA = z3.If(ALICE, ma, mb), z3.If(ALICE, mb, ma), z3.If(COOP, 1, 0)
SUMS = ma + mb - 1
FIRST = z3.If(s < OTHER, 0, s - OTHER + 1)
WIDTH = z3.If(s < SIZE, s + 1, SIZE) - FIRST
LAST = FIRST + WIDTH - 1


@lemma
def next_sizes(lib: Library) -> Theorem:
    return lib.prove(
        "next-sizes",
        "M_B is 2·M_A, or at least 4·M_A",
        given=PAPER,
        show=z3.And(
            ma >= 2,
            pow2(log_ma + 2) == 4 * ma,
            z3.If(log_mb == log_ma + 1, mb == 2 * ma, mb >= 4 * ma),
        ),
        using=[
            *(doubling(lib).at(n=exponent) for exponent in (log_ma, log_ma + 1)),
            growth(lib).at(k=log_ma + 1, n=log_mb),
        ],
    )


@lemma
def _highest_level(lib: Library) -> Term:
    """The highest of the levels below n that holds label j."""
    symbol, value = z3.Function("level", *[INT] * 7), point(SIZE, j)
    alice, bob, coop = (in_level(kind, n - 1, value) for kind in ENCODERS)
    holds = z3.If(ALICE, alice, z3.If(COOP, coop, bob))
    lib.define(symbol(encoder, ma, mb, log_ma, j, n), -1, lambda lower: z3.If(holds, n - 1, lower))
    return symbol


def level(lib: Library, label: Term) -> Term:
    return _highest_level(lib)(encoder, ma, mb, log_ma, label, log_ma + 1)


def _depth(label: Term) -> Term:
    return z3.If(2 * label < SIZE, label, SIZE - 1 - label) + EXTRA


def _placed(label: Term, k: Term) -> Term:
    """2^k is the largest power of two up to the label's depth, but at least 1 and at most M_A."""
    run = pow2(k)
    return z3.And(
        *(k >= 0, k <= log_ma, run >= 1),
        z3.Or(run == 1, run <= _depth(label)),
        z3.If(k == log_ma, run == ma, z3.And(2 * run <= ma, _depth(label) < 2 * run)),
        z3.Implies(ALICE, z3.Or(run == 1, 4 * run <= ma)),
    )


@lemma
def level_by_depth(lib: Library) -> Theorem:
    found = _highest_level(lib)
    so_far = found(encoder, ma, mb, log_ma, j, n)
    reached = z3.Or(_depth(j) < pow2(n), n > log_ma)
    return lib.induct(
        "level-by-depth",
        "a label's level is set by its distance from the nearer end",
        on=n,
        start=1,
        given=[*SETTING, below(j, SIZE), n <= log_ma + 1],
        show=z3.Implies(reached, _placed(j, so_far)),
        using=[paper_sizes(lib), *powers(lib, n - 1, log_ma - 1)],
        unfold=[found],
    ).at(n=log_ma + 1)


def countdown(lib: Library, k: Term, label: Term) -> Term:
    """How far it is from the label to the next one whose last k bits sent match the queue."""
    word = first_bits(queue, k)
    return residue(lib)(mismatch(word, label), pow2(k))


def mismatch(word: Term, label: Term) -> Term:
    """With cooperation the label is Bob's, and Alice sends s minus it."""
    return z3.If(COOP, s - word, word) - label


@lemma
def _weights(lib: Library) -> Term:
    own = level(lib, j + i)
    weight = z3.If(countdown(lib, own, j + i) == 0, pow2(own), 0)
    return lib.sum("weights", [encoder, ma, mb, log_ma, queue, s, j], weight)


def weights(lib: Library, count: Term, first: Term = FIRST) -> Term:
    """The total weight of the window's first labels."""
    return _weights(lib)(encoder, ma, mb, log_ma, queue, s, first, count)


def height(lib: Library) -> Term:
    return weights(lib, WIDTH)


def run_start(lib: Library, label: Term) -> Term:
    """Where the label's run of one level begins."""
    run = pow2(level(lib, label))
    return z3.If(z3.Or(2 * label < SIZE, run == ma), run - EXTRA, SIZE - 2 * run + EXTRA)


TOP_RUN = ma - EXTRA, mb - ma + EXTRA


def _excess(lib: Library, label: Term, edge: Term) -> Term:
    """By how much the labels before `edge`, which is next to this one, outweigh their number."""
    own = level(lib, label)
    top = countdown(lib, log_ma, TOP_RUN[1]) - countdown(lib, log_ma, TOP_RUN[0])
    beyond = z3.If(z3.And(z3.Not(ALICE), label >= TOP_RUN[1]), top, 0)
    return countdown(lib, own, edge) - countdown(lib, own, run_start(lib, label)) + beyond


def steps(lib: Library, label: Term, *edges: Term) -> list[Theorem]:
    """How the countdown of the label's level moves from each edge."""
    own = level(lib, label)
    word = first_bits(queue, own)
    return [residue_step(lib).at(x=mismatch(word, edge), period=pow2(own)) for edge in edges]


@lemma
def cut_runs(lib: Library) -> Theorem:
    here, before = level(lib, j), level(lib, j - 1)
    joined = lib.prove(
        "whole-runs",
        "a whole run below the top holds each word once, so it weighs what it counts",
        given=[*SETTING, j >= 1, j < SIZE],
        show=_excess(lib, j - 1, j) == _excess(lib, j, j),
        using=[
            *(level_by_depth(lib).at(j=label) for label in (j - 1, j)),
            *(growth(lib).at(k=a, n=b) for a, b in permutations((here, before))),
            *steps(lib, j - 1, j, run_start(lib, j - 1)),
            *steps(lib, j, j, run_start(lib, j)),
            paper_sizes(lib),
        ],
    )
    last = FIRST + n - 1
    return lib.induct(
        "cut-runs",
        "only the runs that a window cuts move its weight away from its width",
        on=n,
        start=1,
        given=[*SETTING, below(s, SUMS), n <= WIDTH],
        show=z3.And(
            weights(lib, 0) == 0,
            weights(lib, n) - n == _excess(lib, last, last + 1) - _excess(lib, FIRST, FIRST),
        ),
        using=[joined.at(j=last), *steps(lib, last, last), level_by_depth(lib).at(j=last)],
        unfold=[_weights(lib)],
    ).at(n=WIDTH)


@lemma
def flat_middle(lib: Library) -> Theorem:
    ends = [level_by_depth(lib).at(j=label) for label in (FIRST, LAST)]
    edges = (
        *steps(lib, FIRST, FIRST, run_start(lib, FIRST)),
        *steps(lib, LAST, LAST + 1, run_start(lib, LAST)),
    )
    return lib.prove(
        "flat-middle",
        "away from the ends, a sum leaves the queue's law as it was",
        given=[*SETTING, z3.If(ALICE, ma == WIDTH, z3.And(s >= 2 * ma - 1, s < mb - ma))],
        show=height(lib) == WIDTH,
        using=[cut_runs(lib), *ends, *edges, paper_sizes(lib)],
    )
