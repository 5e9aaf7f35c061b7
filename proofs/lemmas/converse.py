"""Two results that follow from Shannon's inequalities alone.

The entropy of each set of variables is an unknown real. A variable is a letter:

    U, V  all that Alice and Bob hold at the start    A, B  their symbols in one slot
    S, T  their secrets                               Y     that slot's sum
    P     the sums before that slot

The premises are written for any `Entropies`, so the guards try them on real laws too.
"""

from collections.abc import Callable

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import INT, REAL, real
from proofs.lemmas.library import Library, below, lemma, n

Entropies = Callable[[str], Term]
"""The joint entropy of the variables with these letters."""

slot = z3.Int("slot")
bound = z3.Real("bound")
"""R̂, which is H(A | Y) when the pair of symbols is uniform."""


def information(h: Entropies, of: str, observed: str, given: str = "") -> Term:
    return h(of + given) + h(observed + given) - h(of + observed + given) - h(given)


def entropy(h: Entropies, of: str, given: str) -> Term:
    return h(of + given) - h(given)


def _shannon(h: Entropies, instances: str) -> list[Term]:
    """I(X; Y | Z) >= 0 for each `X;Y|Z`. With Y = X, that is H(X | Z) >= 0."""
    return [information(h, *text.replace("|", ";").split(";")) >= 0 for text in instances.split()]


def sum_facts(h: Entropies) -> list[Term]:
    """Any two of A, B and their sum fix the third."""
    return [entropy(h, *pair) == 0 for pair in (("Y", "AB"), ("A", "BY"), ("B", "AY"))]


def slot_facts(h: Entropies) -> list[Term]:
    """Each symbol is a function of the past sums and of what its sender held at the start."""
    return [
        *(entropy(h, "A", "UP") == 0, entropy(h, "B", "VP") == 0, *sum_facts(h)),
        *_shannon(h, "U;B|AP Y;UP|AB AB;AB|UPY"),
        *_shannon(h, "A;V|P B;A|VP Y;VP|AB AB;AB|VPY"),
        *_shannon(h, "AB;P|Y Y;Y|ABP Y;Y|UVP"),
    ]


def final_facts(h: Entropies) -> list[Term]:
    """There is no shared key, each user holds their own secret, and the sums hide both."""
    return [
        *(information(h, "U", "V") == 0, entropy(h, "S", "U") == 0, entropy(h, "T", "V") == 0),
        *(information(h, "P", "ST") == 0, h("") == 0),
        *_shannon(h, "S;T U;VT|S S;V|T ST;ST|UV"),
        *_shannon(h, "U;V|PST S;PT|U T;PS|V ST;ST|UVP"),
    ]


def learnt(h: Entropies) -> Term:
    """What Bob knows of Alice's secret, plus what she knows of his."""
    return information(h, "S", "VP") + information(h, "T", "UP")


def equal_bounds(h: Entropies) -> list[Term]:
    advantages = (
        information(h, "Y", own, other) - information(h, "Y", own) for own, other in ("AB", "BA")
    )
    return [value == entropy(h, "A", "Y") for value in (*advantages, entropy(h, "B", "Y"))]


def _unknowns(time: Term) -> Entropies:
    return lambda letters: z3.Function("H_" + "".join(sorted(set(letters))), INT, REAL)(time)


@lemma
def prop1_any_inputs(lib: Library) -> Theorem:
    h = _unknowns(slot)
    return lib.prove(
        "prop1-any-inputs",
        "for independent symbols, both users' bounds equal H(X_A | Y) and H(X_B | Y)",
        given=[information(h, "A", "B") == 0, *sum_facts(h)],
        show=z3.And(*equal_bounds(h)),
    )


@lemma
def chained_optimal(lib: Library) -> Theorem:
    start, now, after, end = map(_unknowns, (0, slot, slot + 1, n))
    holders = ("", "U", "V", "UV")
    each_slot = [
        *slot_facts(now),
        entropy(now, "A", "Y") == bound,
        *(after(held + "P") == now(held + "PY") for held in holders),
        *(after(held) == now(held) for held in holders),
    ]
    scheme = [
        z3.ForAll([slot], z3.Implies(below(slot, n), z3.And(*each_slot))),
        *(start(held + "P") == start(held) for held in holders),
    ]
    one_slot = lib.prove(
        "one-more-sum",
        "one more sum raises I(U; V | sums) by at most H(X_A | Y)",
        given=each_slot,
        show=information(after, "U", "V", "P") <= information(now, "U", "V", "P") + bound,
    )
    shared = lib.induct(
        "shared-beyond-sums",
        "after n slots, I(U; V | sums) is at most I(U; V) + n·R̂",
        on=n,
        start=0,
        given=scheme,
        show=information(end, "U", "V", "P") <= information(end, "U", "V") + real(n) * bound,
        using=[one_slot.at(slot=n - 1)],
    )
    decoded = z3.And(entropy(end, "S", "VP") == 0, entropy(end, "T", "UP") == 0)
    most = real(n) * bound
    return lib.prove(
        "chained-optimal",
        "the users learn at most n·R̂ bits of each other's secrets, so decode no more",
        given=[n >= 0, *scheme, *final_facts(end)],
        show=z3.And(learnt(end) <= most, z3.Implies(decoded, end("ST") <= most)),
        using=[shared],
        example=[n == 1],
    )
