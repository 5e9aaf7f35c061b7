"""Powers of two, logarithms, and the classical facts that are trusted about them."""

from itertools import permutations

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import LOG2_E, Z3, log2, log2_factorial, log2_hyperfactorial, pow2, real
from proofs.kernel.trusted import TRUSTED
from proofs.lemmas.library import PAPER, Library, i, j, k, lemma, log_ma, log_mb, ma, mb, n


@lemma
def log_laws(lib: Library) -> Theorem:
    product = log2(i * j) == log2(i) + log2(j)
    increasing = z3.Implies(i < j, log2(i) < log2(j))
    laws = z3.And(log2(2) == 1, z3.Implies(z3.And(i >= 1, j >= 1), z3.And(product, increasing)))
    return lib.trust("log2-laws", TRUSTED["log2-laws"], laws)


@lemma
def stirling(lib: Library) -> Theorem:
    x, log = real(n), log2(n)
    log_area = x * log - LOG2_E * (x - 1)
    weighted_area = x * x * log / 2 - LOG2_E * (x * x - 1) / 4
    bounds = z3.And(
        log_area <= log2_factorial(n),
        log2_factorial(n) <= log_area + log / 2,
        weighted_area - x * log / 2 <= log2_hyperfactorial(n - 1),
        log2_hyperfactorial(n - 1) <= weighted_area,
    )
    statement = z3.And(real("1.4426") < LOG2_E, real("1.4427") > LOG2_E, z3.Implies(n >= 1, bounds))
    return lib.trust("stirling", TRUSTED["stirling"], statement)


@lemma
def doubling(lib: Library) -> Theorem:
    show = z3.And(pow2(0) == 1, pow2(n + 1) == 2 * pow2(n), pow2(n) > n)
    return lib.induct("doubling", "2^(n+1) = 2·2^n, and 2^n > n", n, 0, [], show, unfold=[pow2])


@lemma
def growth(lib: Library) -> Theorem:
    return lib.induct(
        "growth",
        "2·2^k <= 2^n when k < n",
        on=n,
        start=k + 1,
        given=[k >= 0],
        show=2 * pow2(k) <= pow2(n),
        using=[doubling(lib).at(n=n - 1)],
    )


@lemma
def power_product(lib: Library) -> Theorem:
    return lib.induct(
        "power-product",
        "2^n = 2^k·2^(n-k)",
        on=n,
        start=k,
        given=[k >= 0],
        show=pow2(n) == pow2(k) * pow2(n - k),
        unfold=[pow2],
    )


@lemma
def log_of_power(lib: Library) -> Theorem:
    laws = [log_laws(lib).at(i=1, j=1), log_laws(lib).at(i=2, j=pow2(n - 1))]
    using = [*laws, doubling(lib), doubling(lib).at(n=n - 1)]
    return lib.induct("log-of-power", "log2(2^n) = n", n, 0, [], log2(pow2(n)) == n, using)


def powers(lib: Library, *exponents: Term) -> list[Theorem]:
    """What is known of 2 to each of these exponents, and of each pair."""
    alone = [doubling(lib).at(n=exponent) for exponent in exponents]
    return alone + [growth(lib).at(k=a, n=b) for a, b in permutations(exponents, 2)]


def small_powers(lib: Library, top: int) -> list[Theorem]:
    """The values of 2^0..2^top, and that the sizes beyond them are larger."""
    values = [doubling(lib).at(n=exponent) for exponent in range(top)]
    return values + [growth(lib).at(k=top - 1, n=log_size) for log_size in (log_ma, log_mb)]


@lemma
def paper_sizes(lib: Library) -> Theorem:
    halves = [ma == 2 * pow2(log_ma - 1), mb == 2 * pow2(log_mb - 1)]
    return lib.prove(
        "paper-sizes",
        "the paper's sizes are even, with M_A >= 2 and M_B >= 2·M_A",
        given=PAPER,
        show=z3.And(ma >= 2, mb >= 2 * ma, *halves),
        using=powers(lib, log_ma - 1, log_mb - 1),
    )


@lemma
def log_sizes(lib: Library) -> Theorem:
    return lib.prove(
        "log-sizes",
        "log2(M_A) = m_A and log2(M_A/2) = m_A - 1",
        given=PAPER,
        show=z3.And(
            ma >= 2, mb >= 2 * ma, log2(ma) == log_ma, log2(ma / 2) == log_ma - 1, ma % 2 == 0
        ),
        using=[paper_sizes(lib), *(log_of_power(lib).at(n=e) for e in (log_ma, log_ma - 1))],
    )


@lemma
def weighted_sum(lib: Library) -> Term:
    return lib.sum("weighted_sum", [], (i + 1) * pow2(i + 1))


@lemma
def sum_formula(lib: Library) -> Theorem:
    return lib.induct(
        "sum-formula",
        "the sum of k·2^k for k = 1..n is n·2^(n+2) - (n+1)·2^(n+1) + 2",
        on=n,
        start=0,
        given=[],
        show=weighted_sum(lib)(n) == f.weighted_powers(Z3, n),
        using=[doubling(lib).at(n=n), doubling(lib).at(n=n + 1)],
        unfold=[weighted_sum(lib)],
    )
