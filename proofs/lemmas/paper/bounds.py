"""Sums over the trapezoid: Ray's pmf, Theorem 1, and the closed form of R̃."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import Z3, log2, log2_factorial, log2_hyperfactorial, real
from proofs.lemmas.library import Library, i, lemma, ma, mb, n, smallest, y
from proofs.lemmas.paper.fibres import fibre, fibre_profile, is_point, pairs, point, prop4

slope, top = z3.Ints("slope top")
SUMS = ma + mb - 1
ORDERED = [ma >= 1, mb >= ma]


@dataclass(frozen=True)
class _Trapezoid:
    """The sum of `term(height)` as the height goes 1, 2, ..., slope, stays at top, and falls back.

    `total(ma, mb, n)` is the sum of the first n terms, and `ramp(n)` is the sum of
    `term(a)` for a = 1..n.
    """

    total: Term
    length: Term
    term: Callable[[Term], Term]
    ramp: Term

    def summed(
        self, lib: Library, name: str, given: list[Term], using: Sequence[Theorem]
    ) -> Theorem:
        total, length, term, ramp = self.total, self.length, self.term, self.ramp
        show = z3.And(ramp(0) == 0, z3.Implies(n >= 1, ramp(n) == ramp(n - 1) + term(n)))
        step = lib.prove(f"{name}-ramp", "one step of the ramp", [], show, unfold=[ramp])
        whole = 2 * ramp(slope) + (length - 2 * slope) * term(top)
        parts = [
            ("rising", 0, slope, ramp(n), [step]),
            ("flat", slope, length - slope, ramp(slope) + (n - slope) * term(top), []),
            (
                "falling",
                length - slope,
                length,
                whole - ramp(length - n),
                [step.at(n=length - n + 1)],
            ),
        ]
        proved: list[Theorem] = []
        for label, start, stop, value, facts in parts:
            proved.append(
                lib.induct(
                    f"{name}-{label}",
                    f"the sum up to any place on the {label} part",
                    on=n,
                    start=start,
                    given=[*given, n <= stop],
                    show=total(ma, mb, n) == value,
                    using=[*using, *facts, *(earlier.at(n=start) for earlier in proved[-1:])],
                    unfold=[total],
                )
            )
        show = total(ma, mb, length) == whole
        return lib.prove(
            f"{name}-total", "the whole sum", given, show, [proved[-1].at(n=length), step]
        )


def over_sums(
    lib: Library, name: str, term: Callable[[Term], Term], ramp: Term
) -> tuple[Term, Theorem]:
    """The sum of `term(|ψ⁻¹(y)|)` over all y, and its value."""
    total = lib.sum(name, [ma, mb], term(fibre(lib, ma, mb, point(SUMS, i))))
    given = [*ORDERED, slope == ma - 1, top == ma]
    theorem = _Trapezoid(total, SUMS, term, ramp).summed(
        lib, name.replace("_", "-"), given, [fibre_profile(lib).at(i=n - 1)]
    )
    return total(ma, mb, SUMS), theorem.at(slope=ma - 1, top=ma)


@lemma
def convolution(lib: Library) -> Theorem:
    chance_a, chance_b = z3.Reals("chance_a chance_b")
    term = z3.If(is_point(mb, y - point(ma, i)), chance_a * chance_b, 0)
    mass = lib.sum("mass", [chance_a, chance_b, ma, mb, y], term)
    partial = lib.induct(
        "convolution",
        "convolving two uniform laws counts pairs",
        on=n,
        start=0,
        given=[],
        show=mass(chance_a, chance_b, ma, mb, y, n)
        == chance_a * chance_b * pairs(lib)(ma, mb, y, n),
        unfold=[mass, pairs(lib)],
    )
    one_a, one_b = 1 / real(ma), 1 / real(mb)
    return lib.prove(
        "ray-pmf",
        "p_Y(y) = |ψ⁻¹(y)| / (M_A·M_B)",
        given=[ma >= 1, mb >= 1],
        show=mass(one_a, one_b, ma, mb, y, ma) == one_a * one_b * fibre(lib, ma, mb, y),
        using=[partial.at(n=ma, chance_a=one_a, chance_b=one_b)],
    )


@lemma
def pmf_sums_to_one(lib: Library) -> Theorem:
    triangle = lib.sum("triangle", [], i + 1)
    show = 2 * triangle(n) == n * (n + 1)
    gauss = lib.induct("triangle", "1 + ... + n = n(n+1)/2", n, 0, [], show, unfold=[triangle])
    total, value = over_sums(lib, "all_pairs", lambda height: height, triangle)
    summary = "the fibres hold M_A·M_B pairs in all"
    return lib.prove(
        "pmf-sums-to-one", summary, ORDERED, total == ma * mb, [value, gauss.at(n=ma - 1)]
    )


@lemma
def mean_log_fibre(lib: Library) -> tuple[Term, Theorem]:
    """R̂ as the sum of p(y)·log2|ψ⁻¹(y)|, and the value of the sum in it."""
    total, value = over_sums(
        lib, "log_pairs", lambda height: height * log2(height), log2_hyperfactorial
    )
    return total / real(ma) / real(mb), value


@lemma
def thm1(lib: Library) -> Theorem:
    mean, value = mean_log_fibre(lib)
    return lib.prove(
        "thm1",
        "the sum of p(y)·log2|ψ⁻¹(y)| is the closed form of R̂",
        given=ORDERED,
        show=mean == f.bound(Z3, ma, mb),
        using=[value],
    )


@lemma
def mean_guaranteed(lib: Library) -> Theorem:
    """Stated for Bob. It needs no order between the sizes, so it covers Alice too."""
    total = lib.sum("guaranteed", [ma, mb], log2(f.guaranteed_bob(Z3, ma, mb, point(mb, i))))
    sizes = [ma >= 1, mb >= 1]
    given = [*sizes, slope == smallest(mb / 2, ma), top == smallest(slope + 1, ma)]
    minimum = prop4(lib, "bob").at(x=point(mb, n - 1))
    value = _Trapezoid(total, mb, log2, log2_factorial).summed(lib, "guaranteed", given, [minimum])
    return lib.prove(
        "mean-guaranteed",
        "the mean of s(x) is the closed form of R̃",
        given=given,
        show=total(ma, mb, mb) / real(mb) == f.mean_guaranteed(Z3, mb, ma),
        using=[value],
    )
