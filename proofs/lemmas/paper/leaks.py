"""How the leak of the paper's encoders depends on the sizes, and when it vanishes.

M_A·M_B times the leak is the mean, over the queues, of the total over the sums of
height·log2(height / width). `posteriors` defines these, and `encoder`.
"""

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL
from proofs.lemmas.library import Library, below, i, j, lemma, log_ma, log_mb, ma, mb, n, y
from proofs.lemmas.paper.fibres import point
from proofs.lemmas.paper.posteriors import (
    ALICE,
    FIRST,
    OTHER,
    SETTING,
    SIZE,
    SUMS,
    WIDTH,
    encoder,
    first_bits,
    flat_middle,
    height,
    level,
    level_by_depth,
    mismatch,
    next_sizes,
    queue,
    s,
    weights,
)
from proofs.lemmas.paper.residues import residue, same_last_bits
from proofs.lemmas.powers import doubling, growth


@lemma
def scaling(lib: Library) -> Theorem:
    """`surprise` is arbitrary, so it covers height·log2(height / width)."""
    wide, added = [*SETTING, mb >= 4 * ma], mb - 4 * ma
    least = {"mb": 4 * ma, "log_mb": log_ma + 2}
    moved = z3.If(s < 2 * ma, s, s + added)

    def both(term: Term) -> tuple[Term, Term]:
        """At the s-th sum when M_B = 4·M_A, and at the sum that matches it here."""
        return z3.substitute(term, (mb, 4 * ma)), z3.substitute(term, (s, moved))

    label = FIRST + n - 1
    labels, levels, widths = both(label), both(level(lib, label)), both(WIDTH)
    totals, word = both(weights(lib, n)), first_bits(queue, levels[0])
    inside = [*wide, below(s, 5 * ma - 1), n <= widths[0]]
    one_level = lib.prove(
        "end-levels",
        "near an end, a label's level does not depend on M_B",
        given=[*inside, n >= 1],
        show=z3.And(levels[0] == levels[1], below(levels[0], log_ma + 1)),
        using=[
            level_by_depth(lib).at(j=labels[0], **least),
            level_by_depth(lib).at(j=labels[1]),
            *(growth(lib).at(k=a, n=b) for a, b in (levels, levels[::-1])),
            next_sizes(lib),
        ],
    )
    base = mismatch(word, labels[0]) - mb
    alike = lib.induct(
        "ends-alike",
        "near an end, Ray's posterior does not depend on M_B",
        on=n,
        start=0,
        given=inside,
        show=totals[0] == totals[1],
        using=[
            one_level,
            *(same_last_bits(lib).at(x=base, k=levels[0], n=e) for e in (log_mb, log_ma + 2)),
            next_sizes(lib),
        ],
        unfold=[totals[0].decl()],
    ).at(n=widths[0])

    surprise = z3.Function("surprise", INT, INT, REAL)
    term = z3.If(height(lib) == WIDTH, 0, surprise(height(lib), WIDTH))
    total = lib.sum("total_surprise", [encoder, ma, mb, log_ma, queue], z3.substitute(term, (s, i)))
    kept = z3.If(n <= 2 * ma, n, z3.If(n <= 2 * ma + added, 2 * ma, n - added))
    partial = lib.induct(
        "flat-sums-add-nothing",
        "a larger M_B only adds sums in the middle, which say nothing",
        on=n,
        start=0,
        given=[*wide, n <= SUMS],
        show=total(encoder, ma, mb, log_ma, queue, n)
        == total(encoder, ma, 4 * ma, log_ma, queue, kept),
        using=[alike.at(s=kept - 1), flat_middle(lib).at(s=n - 1), next_sizes(lib)],
        unfold=[total],
    )
    return lib.prove(
        "leak-scaling",
        "for each queue, the total over the sums is what it is at M_B = 4·M_A",
        given=wide,
        show=total(encoder, ma, mb, log_ma, queue, SUMS)
        == total(encoder, ma, 4 * ma, log_ma, queue, 5 * ma - 1),
        using=[partial.at(n=SUMS), next_sizes(lib)],
    )


@lemma
def modular_view(lib: Library) -> Theorem:
    seen = residue(lib)(point(SIZE, j) + point(OTHER, i), 2 * ma) == y
    ways = lib.sum("ways_to_see", [encoder, ma, mb, j, y], seen)

    def count(label: Term, partners: Term) -> Term:
        return ways(encoder, ma, mb, label, y, partners)

    def sees(label: Term, partner: Term) -> Term:
        return z3.If(z3.substitute(seen, (j, label), (i, partner)), 1, 0)

    zero = z3.IntVal(0)
    slides = lib.induct(
        "window-slides",
        "the next label loses one sum and gains one",
        on=n,
        start=0,
        given=[],
        show=count(j + 1, n) - count(j, n) == sees(j, n) - sees(j, zero),
        unfold=[ways],
    )
    wraps = same_last_bits(lib).at(
        x=point(SIZE, n - 1) + point(OTHER, 0), k=log_ma + 1, n=z3.If(ALICE, log_mb, log_ma) + 1
    )
    return lib.induct(
        "modular-view",
        "whatever the user's label, as many of the partner's points give each sum modulo 2·M_A",
        on=n,
        start=0,
        given=SETTING,
        show=count(n, OTHER) == count(zero, OTHER),
        using=[
            slides.at(j=n - 1, n=OTHER),
            wraps,
            *(doubling(lib).at(n=exponent) for exponent in (log_ma, log_mb)),
        ],
    )
