"""Theorems 2 and 3, and the limits as M_B grows."""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Operations, Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import Z3, pow2, real
from proofs.lemmas.library import PAPER, Library, i, lemma, log_ma, ma, mb, n
from proofs.lemmas.paper.levels import level_count, level_sizes, size_of
from proofs.lemmas.powers import doubling, log_sizes, small_powers


def rate(ops: Operations, kind: str, first: Term, second: Term) -> Term:
    if kind == "alice":
        return f.rate_alice(ops, first)
    return (f.rate_bob if kind == "bob" else f.rate_coop)(ops, first, second)


@lemma
def rate_theorem(lib: Library, kind: str) -> Theorem:
    bits = lib.sum(f"secret_bits_{kind}", [ma, mb, log_ma], i * level_count(lib, kind, i))
    sizes = level_sizes(lib, kind)
    regular = log_ma - 1 if kind == "alice" else log_ma
    partial = lib.induct(
        f"regular-levels-{kind}",
        "the sum of k·2^(k+1) over the regular levels k < n",
        on=n,
        start=0,
        given=[*PAPER, n <= regular],
        show=bits(ma, mb, log_ma, n) == (n - 2) * pow2(n + 1) + 4,
        using=[sizes.at(k=n - 1), doubling(lib), doubling(lib).at(n=n - 1)],
        unfold=[bits],
    )
    total = bits(ma, mb, log_ma, log_ma + 1)
    closed = {
        "alice": (log_ma - 3) * ma + 4,
        "bob": log_ma * mb - 4 * ma + 4,
        "coop": log_ma * mb - 4 * ma + 4 + 2 * log_ma,
    }[kind]
    step = lib.prove(
        f"one-more-level-{kind}",
        "level n adds n bits for each of its points",
        given=[n >= 0],
        show=bits(ma, mb, log_ma, n + 1) == bits(ma, mb, log_ma, n) + n * level_count(lib, kind, n),
        unfold=[bits],
    )
    rest = [log_ma - 1, log_ma] if kind == "alice" else [log_ma]
    summed = lib.prove(
        f"all-levels-{kind}",
        "the secret bits on all points together",
        given=PAPER,
        show=total == closed,
        using=[
            partial.at(n=regular),
            doubling(lib).at(n=log_ma),
            *(fact for level in rest for fact in (step.at(n=level), sizes.at(k=level))),
        ],
    )
    return lib.prove(
        f"rate-{kind}",
        "the mean number of bits labelled secret is the closed form",
        given=PAPER,
        show=real(total) / real(size_of(kind)) == rate(Z3, kind, ma, mb),
        using=[summed, log_sizes(lib)],
    )


@lemma
def limit_in_mb(lib: Library, kind: str) -> Theorem:
    import sympy

    from proofs.kernel.symbolic import SYMPY

    first, second = sympy.symbols("M_A M_B", positive=True)
    value = f.bound(SYMPY, first, second) if kind == "bound" else rate(SYMPY, kind, first, second)
    # The sum in R̂ has no M_B in it, so to the limit it is a constant.
    sums = (part for part in value.atoms(sympy.Sum) if not part.has(second))
    constants = {part: sympy.Dummy(f"sum_{place}", real=True) for place, part in enumerate(sums)}
    limit = sympy.Limit(value.xreplace(constants), second, sympy.oo)
    summary = "the limit as M_B grows is m_A"
    return lib.calculate(f"limit-{kind}", summary, limit, sympy.log(first, 2))


@lemma
def positive_rate(lib: Library, kind: str) -> Theorem:
    least = ma >= 8 if kind == "alice" else mb >= 8
    return lib.prove(
        f"positive-rate-{kind}",
        "the rate is positive only if the user has 8 points or more",
        given=[*PAPER, rate(Z3, kind, ma, mb) > 0],
        show=z3.And(least, log_ma >= (3 if kind == "alice" else 1)),
        using=[log_sizes(lib), *small_powers(lib, 3)],
    )
