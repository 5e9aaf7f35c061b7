"""Small facts on products and quotients, whose instances leave a solver only linear steps."""

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.lemmas.library import Library, below, lemma, x

width, wider, p, q = z3.Ints("width wider p q")
factor, left, right = z3.Reals("factor left right")


@lemma
def _scaling(lib: Library) -> Theorem:
    same = z3.Implies(left == right, factor * left == factor * right)
    ordered = z3.Implies(z3.And(factor > 0, factor * left < factor * right), left < right)
    return lib.prove("scaling", "a factor keeps equality and order", [], z3.And(same, ordered))


def times(lib: Library, scale: Term, first: Term, second: Term) -> Theorem:
    """How two terms compare, before and after both are multiplied by `scale`."""
    return _scaling(lib).at(factor=scale, left=first, right=second)


@lemma
def cancelling(lib: Library) -> Theorem:
    show = (left / factor == right) == (left == factor * right)
    return lib.prove("cancelling", "division undoes multiplication", [factor > 0], show)


@lemma
def division(lib: Library) -> Theorem:
    return lib.prove(
        "division",
        "a quotient is q exactly on the q-th block",
        given=[width >= 1],
        show=(x / width == q) == z3.And(q * width <= x, x < q * width + width),
    )


@lemma
def halving(lib: Library) -> Theorem:
    blocks = lib.prove(
        "paired-blocks",
        "block q of one width lies in block p of twice that width",
        given=[width >= 1, below(x - q * width, width), z3.Or(q == 2 * p, q == 2 * p + 1)],
        show=below(x - p * (2 * width), 2 * width),
    )
    whole = x / width
    return lib.prove(
        "halving",
        "dividing by twice the width halves the quotient",
        given=[width >= 1, wider == 2 * width],
        show=x / wider == whole / 2,
        using=[
            blocks.at(q=whole, p=whole / 2),
            division(lib).at(q=whole),
            division(lib).at(width=wider, q=whole / 2),
        ],
    )
