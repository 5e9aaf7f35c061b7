"""What a real sum leaks of one symbol, log2(M) - R̂, when both users send M-PAM, for every M."""

import z3

from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import LOG2_E, log2, log2_hyperfactorial, pow2, real
from proofs.lemmas.library import Library, lemma, ma, mb, n
from proofs.lemmas.paper.bounds import mean_log_fibre, thm1
from proofs.lemmas.powers import doubling, log_laws, log_of_power, stirling

count, bits, weighted, leak, c, margin, room = z3.Reals("count bits weighted leak c margin room")


def _leak(lib: Library) -> Term:
    return log2(ma) - z3.substitute(mean_log_fibre(lib)[0], (mb, ma))


def _squeezed(count: Term, bits: Term, leak: Term, c: Term) -> Term:
    return z3.And(leak <= c / 2, (c / 2 - leak) * count <= bits + 1, c < 2)


@lemma
def squeeze(lib: Library) -> Theorem:
    area = count * count * bits / 2 - c * (count * count - 1) / 4
    algebra = lib.prove(
        "real-sum-algebra",
        "Stirling's bounds hold the leak just below log2(e)/2",
        given=[
            *(c > 0, c < 2, count >= 1, area - count * bits / 2 <= weighted, weighted <= area),
            leak == bits - (bits / count + 2 * weighted / count / count),
        ],
        show=_squeezed(count, bits, leak, c),
    )
    values = {"count": real(ma), "bits": log2(ma), "leak": _leak(lib), "c": LOG2_E}
    return lib.prove(
        "real-sum-squeeze",
        "the leak is at most log2(e)/2, and within (log2(M) + 1)/M of it",
        given=[ma >= 1],
        show=_squeezed(**values),
        using=[
            algebra.at(weighted=log2_hyperfactorial(ma - 1), **values),
            thm1(lib).at(mb=ma),
            stirling(lib).at(n=ma),
        ],
    )


@lemma
def below_one_bit(lib: Library) -> Theorem:
    summary = "the leak is below 1 bit"
    return lib.prove("real-sum-below", summary, [ma >= 1], _leak(lib) < 1, [squeeze(lib)])


def _log_is_small(lib: Library) -> Theorem:
    squares = lib.induct(
        "squares",
        "n² <= 2·2^n",
        on=n,
        start=0,
        given=[],
        show=n * n <= 2 * pow2(n),
        using=[doubling(lib), doubling(lib).at(n=n - 1)],
    )
    return lib.induct(
        "log-is-small",
        "log2(M)² <= 4·M, for M up to any 2^n",
        on=n,
        start=0,
        given=[ma >= 1, ma <= pow2(n)],
        show=log2(ma) * log2(ma) <= 4 * ma,
        using=[
            *(squares, log_of_power(lib), doubling(lib), doubling(lib).at(n=n - 1)),
            *(log_laws(lib).at(i=1, j=ma), log_laws(lib).at(i=ma, j=pow2(n))),
        ],
    )


@lemma
def limit(lib: Library) -> Theorem:
    roots = lib.prove(
        "real-sum-roots",
        "taking square roots",
        given=[room > 0, count >= 1, bits * bits <= 4 * count, room * room >= 16 * count],
        show=bits + 1 < room,
    )
    far = [margin > 0, count >= 1, count * margin * margin >= 16]
    algebra = lib.prove(
        "real-sum-limit-algebra",
        "(log2(M) + 1)/M is below any margin once M is large",
        given=[*far, bits * bits <= 4 * count, _squeezed(count, bits, leak, c)],
        show=abs(leak - c / 2) < margin,
        using=[roots.at(room=count * margin)],
    )
    return lib.prove(
        "real-sum-limit",
        "the leak is within any margin of log2(e)/2 once M >= 16/margin²",
        given=[margin > 0, ma >= 1, real(ma) * margin * margin >= 16],
        show=abs(_leak(lib) - LOG2_E / 2) < margin,
        using=[
            algebra.at(count=real(ma), bits=log2(ma), leak=_leak(lib), c=LOG2_E),
            squeeze(lib),
            _log_is_small(lib).at(n=ma),
            doubling(lib).at(n=ma),
        ],
    )
