"""The gaps between the paper's rates and its bounds, and their limits.

Each gap is a function of M_A alone, divided by a size. That function is bounded by
certified values up to M_A = 64, and by Stirling's bounds from there on.
"""

import z3

from exact.paper import formulas as f
from exact.paper.operations import Term
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import LOG2_E, Z3, log2_factorial, log2_hyperfactorial, pow2, real
from proofs.lemmas.library import PAPER, Library, lemma, log_ma, log_mb, ma, mb, n
from proofs.lemmas.paper.rates import rate
from proofs.lemmas.powers import doubling, log_sizes, paper_sizes, small_powers, stirling

CERTIFIED_UP_TO = 6
LARGEST_GAP = "0.662402"
LIMITS = {
    "alice": {2: LARGEST_GAP},
    "bob": {2: LARGEST_GAP, 4: "0.331201"},
    "coop": {2: "1.7", 4: "0.9", 8: "0.5"},
}
"""What each gap is proved to stay below, when M_B/M_A is at least the key."""

part, whole, limit, margin = z3.Reals("part whole limit margin")


def bound(kind: str) -> Term:
    if kind == "coop":
        return f.bound(Z3, ma, mb)
    return f.mean_guaranteed(Z3, *((ma, mb) if kind == "alice" else (mb, ma)))


def gap(kind: str) -> Term:
    return {"alice": f.gap_alice, "bob": f.gap_bob, "coop": f.gap_coop}[kind](Z3, ma, mb)


def _divisor(kind: str) -> Term:
    return real(ma if kind == "alice" else mb)


def _difference(kind: str, first: Term, second: Term, bits: Term, logs: Term) -> tuple[Term, Term]:
    """bound - rate, and that times the divisor. `logs` is the sum of logarithms in the bound."""
    bob_rate = bits - 4 * (first - 1) / second
    if kind == "alice":
        return 2 * logs / first - (bits - 3 + 4 / first), 2 * logs - (bits - 3) * first - 4
    if kind == "bob":
        mean = (2 * logs + (second - 2 * first) * bits) / second
        return mean - bob_rate, 2 * logs - 2 * bits * first + 4 * first - 4
    mean = bits * (second - first + 1) / second + 2 * logs / first / second
    scaled = 2 * logs / first - bits * first - bits + 4 * first - 4
    return mean - bob_rate - 2 * bits / second, scaled


def _values(kind: str) -> dict[str, Term]:
    logs = {
        "alice": log2_factorial(ma / 2),
        "bob": log2_factorial(ma),
        "coop": log2_hyperfactorial(ma - 1),
    }
    return {"first": real(ma), "second": real(mb), "bits": real(log_ma), "logs": logs[kind]}


def _shortfall(kind: str) -> Term:
    return _difference(kind, **_values(kind))[1]


@lemma
def gap_form(lib: Library, kind: str) -> Theorem:
    # Solvers do algebra reliably on bare real variables, so it is done apart.
    first, second, bits, logs = z3.Reals("first second bits logs")
    spread, scaled = _difference(kind, first, second, bits, logs)
    algebra = lib.prove(
        f"gap-algebra-{kind}",
        "putting bound - rate over one denominator",
        given=[first > 0, second > 0],
        show=spread == scaled / (first if kind == "alice" else second),
    )
    difference = bound(kind) - rate(Z3, kind, ma, mb)
    written = lib.prove(
        f"gap-written-{kind}",
        "the closed forms at the paper's sizes",
        given=PAPER,
        show=difference == _difference(kind, **_values(kind))[0],
        using=[log_sizes(lib)],
    )
    return lib.prove(
        f"gap-form-{kind}",
        "the gap is |bound - rate|, which is a function of M_A over a size",
        given=PAPER,
        show=z3.And(gap(kind) == abs(difference), difference == _shortfall(kind) / _divisor(kind)),
        using=[written, algebra.at(**_values(kind)), paper_sizes(lib)],
    )


@lemma
def certified(lib: Library, exponent: int) -> Theorem:
    return lib.enclose(log2_factorial, 1 << exponent)


@lemma
def outgrows(lib: Library) -> Theorem:
    return lib.induct(
        "outgrows",
        "2^n >= 16·(n + 1) from n = 7 on",
        on=n,
        start=CERTIFIED_UP_TO + 1,
        given=[],
        show=pow2(n) >= 16 * (n + 1),
        using=[doubling(lib).at(n=e) for e in [*range(CERTIFIED_UP_TO + 1), n - 1]],
    )


@lemma
def tree_shortfall(lib: Library, kind: str) -> Theorem:
    most = real(LARGEST_GAP) * ma * (1 if kind == "alice" else 2)
    show = z3.And(_shortfall(kind) >= 0, _shortfall(kind) < most)
    small = [
        lib.prove(
            f"shortfall-{kind}-{1 << exponent}",
            f"the gap at M_A = {1 << exponent}, from a certified value",
            given=[*PAPER, log_ma == exponent],
            show=show,
            using=[
                certified(lib, exponent - 1 if kind == "alice" else exponent),
                *small_powers(lib, exponent),
            ],
        )
        for exponent in range(1, CERTIFIED_UP_TO + 1)
    ]
    half, log_half, factorial, c = z3.Reals("half log_half factorial c")
    area = half * log_half - c * (half - 1)
    excess = 2 * factorial - 2 * (log_half - 2) * half - 4
    algebra = lib.prove(
        f"shortfall-{kind}-algebra",
        "Stirling's bounds squeeze the gap once the size is large",
        given=[
            *(c > real("1.4426"), c < real("1.4427"), log_half >= 1, half >= 8 * (log_half + 1)),
            *(area <= factorial, factorial <= area + log_half / 2),
        ],
        show=z3.And(excess >= 0, excess < 2 * real(LARGEST_GAP) * half),
    )
    count, bits = (ma / 2, log_ma - 1) if kind == "alice" else (ma, log_ma)
    values = {"half": real(count), "log_half": real(bits), "factorial": log2_factorial(count)}
    tail = lib.prove(
        f"shortfall-{kind}-tail",
        f"the gap for every M_A above {1 << CERTIFIED_UP_TO}",
        given=[*PAPER, log_ma > CERTIFIED_UP_TO],
        show=show,
        using=[
            algebra.at(c=LOG2_E, **values),
            stirling(lib).at(n=count),
            outgrows(lib).at(n=log_ma),
            log_sizes(lib),
        ],
    )
    return lib.prove(f"shortfall-{kind}", "the gap at every M_A", PAPER, show, [*small, tail])


@lemma
def coop_shortfall(lib: Library) -> Theorem:
    size, bits, weighted, c = z3.Reals("count bits weighted c")
    area = size * size * bits / 2 - c * (size * size - 1) / 4
    value = 2 * weighted / size - bits * size - bits + 4 * size - 4
    line = (4 - c / 2) * size
    algebra = lib.prove(
        "shortfall-coop-algebra",
        "Stirling's bounds hold the gap near a line",
        given=[
            c > 1,
            c < 2,
            size >= 2,
            bits >= 1,
            area - size * bits / 2 <= weighted,
            weighted <= area,
        ],
        show=z3.And(line - 2 * bits - 4 <= value, value <= line),
    )
    values = {"count": real(ma), "bits": real(log_ma), "weighted": log2_hyperfactorial(ma - 1)}
    line = (4 - LOG2_E / 2) * ma
    return lib.prove(
        "shortfall-coop",
        "M_B times the gap is within 2·m_A + 4 of (4 - log2(e)/2)·M_A, and below it",
        given=PAPER,
        show=z3.And(line - 2 * log_ma - 4 <= _shortfall("coop"), _shortfall("coop") <= line),
        using=[algebra.at(c=LOG2_E, **values), stirling(lib).at(n=ma), log_sizes(lib)],
    )


@lemma
def coop_shortfall_range(lib: Library) -> Theorem:
    return lib.prove(
        "shortfall-coop-range",
        "M_B times the gap is between 0 and 3.28·M_A",
        given=PAPER,
        show=z3.And(_shortfall("coop") >= 0, _shortfall("coop") < real("3.28") * ma),
        using=[
            coop_shortfall(lib),
            stirling(lib).at(n=1),
            doubling(lib).at(n=log_ma),
        ],
    )


@lemma
def small_quotient(lib: Library) -> Theorem:
    return lib.prove(
        "small-quotient",
        "dividing a bound by a positive size",
        given=[whole > 0, abs(part) < limit * whole],
        show=abs(part / whole) < limit,
    )


@lemma
def gap_below(lib: Library, kind: str, ratio: int, most: str) -> Theorem:
    shortfall = coop_shortfall_range(lib) if kind == "coop" else tree_shortfall(lib, kind)
    quotient = small_quotient(lib).at(part=_shortfall(kind), whole=_divisor(kind), limit=real(most))
    return lib.prove(
        f"gap-{kind}-{ratio}",
        f"the gap is below {most} when M_B >= {ratio}·M_A",
        given=[*PAPER, mb >= ratio * ma],
        show=gap(kind) < real(most),
        using=[gap_form(lib, kind), shortfall, quotient, log_sizes(lib)],
    )


@lemma
def close_ratio(lib: Library) -> Theorem:
    return lib.prove(
        "close-ratio",
        "two large numbers less than 2 apart have a ratio near 1",
        given=[margin > 0, abs(whole - part) < 2, part >= limit - 3, (limit - 5) * margin >= 2],
        show=abs(part / whole - 1) < margin,
    )


@lemma
def ratio_limit(lib: Library, kind: str) -> Theorem:
    value = rate(Z3, kind, ma, mb)
    large = lib.prove(
        f"rate-grows-{kind}",
        "the rate is at least m_A - 3",
        PAPER,
        value >= log_ma - 3,
        [log_sizes(lib)],
    )
    close = close_ratio(lib).at(part=value, whole=bound(kind), limit=real(log_ma))
    return lib.prove(
        f"ratio-limit-{kind}",
        "rate/bound is within any margin of 1 once m_A >= 5 + 2/margin",
        given=[*PAPER, margin > 0, (real(log_ma) - 5) * margin >= 2],
        show=abs(value / bound(kind) - 1) < margin,
        using=[
            close,
            large,
            paper_sizes(lib),
            gap_form(lib, kind),
            gap_below(lib, kind, 2, LIMITS[kind][2]),
        ],
        example=[log_ma == 6, log_mb == 7],
    )


@lemma
def coop_gap_limit(lib: Library) -> list[Theorem]:
    import sympy

    scaled = lib.prove(
        "gap-coop-scaled",
        "M_B times the cooperative gap",
        given=PAPER,
        show=gap("coop") * mb == _shortfall("coop"),
        using=[gap_form(lib, "coop"), coop_shortfall_range(lib), log_sizes(lib)],
    )
    error = abs(gap("coop") * mb - (4 - LOG2_E / 2) * ma)
    summary = "gap·M_B/M_A is within (2·m_A + 4)/M_A of 4 - log2(e)/2"
    near = lib.prove(
        "gap-coop-near", summary, PAPER, error <= 2 * log_ma + 4, [scaled, coop_shortfall(lib)]
    )
    m = sympy.Symbol("m", positive=True)
    vanishing = sympy.Limit((2 * m + 4) / 2**m, m, sympy.oo)
    return [near, lib.calculate("gap-coop-error", "(2·m + 4)/2^m tends to 0", vanishing, 0)]
