"""Section IV: the rates, their gaps to the bounds, and their limits."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import cast

from exact.errors import UndecidedError
from exact.paper import formulas as f
from exact.paper.encoders import CoopEncoder, TreeEncoder
from exact.paper.operations import PYTHON
from exact.paper.rates import column_value
from exact.paper.schemes import ENCODERS
from exact.secrecy.constellation import Constellation
from proofs.claims.claim import PAPER_SIZES, RATE_RUNS, Claim, Proof, Search, failures
from proofs.kernel.rules import Theorem
from proofs.lemmas import powers
from proofs.lemmas.library import Library
from proofs.lemmas.paper import bounds, gaps, levels, rates


def _rate_holds(*kinds: str) -> Search:
    def holds(ma: int, mb: int, kind: str) -> bool:
        encoder = CoopEncoder(ma, mb) if kind == "coop" else TreeEncoder(ma, mb, kind)
        points = Constellation.pam(ma if kind == "alice" else mb)
        mean = Fraction(sum(encoder.level(cast(int, x)) for x in points), len(points))
        return column_value(f"rate_{kind}", ma, mb) == mean

    return failures(lambda ma, mb: all(holds(ma, mb, kind) for kind in kinds))


def _gap_holds(kind: str, limits: dict[int, str]) -> Search:
    def holds(ma: int, mb: int) -> bool:
        gap = column_value(f"gap_{kind}", ma, mb)
        return all(gap < Fraction(most) for ratio, most in limits.items() if mb >= ratio * ma)

    return failures(holds, 128)


def _rate(lib: Library, kind: str) -> list[Theorem]:
    return [levels.levels_partition(lib, kind), rates.rate_theorem(lib, kind)]


def _ingredients(lib: Library, kind: str) -> list[Theorem]:
    """That the two closed forms in a gap are the bound and the rate."""
    return [bounds.thm1(lib) if kind == "coop" else bounds.mean_guaranteed(lib), *_rate(lib, kind)]


def _about_rates(
    scope: str,
    theorems: Callable[[Library], list[Theorem]],
    kinds: Sequence[str],
    guard: Search = tuple,
    coq: Sequence[str] = (),
    assumes: Sequence[str] = (),
) -> Proof:
    """z3 counts the levels. That a rate is the encoder's mean is a further step."""
    ends = dict.fromkeys("thm3" if kind == "coop" else "thm2" for kind in kinds)
    return Proof(scope, theorems, guard, ["tree-walk", *assumes], [*ends, *coq], RATE_RUNS)


def _gap_claim(kind: str, place: str, stated: dict[int, str]) -> Claim:
    """`stated` is the paper's limit for each least M_B/M_A. The proof may give a lower one."""
    proved = gaps.LIMITS[kind]

    def theorems(lib: Library) -> list[Theorem]:
        if any(Fraction(proved[ratio]) > Fraction(most) for ratio, most in stated.items()):
            raise UndecidedError("the proved limit is weaker than the stated one")
        below = [gaps.gap_below(lib, kind, ratio, proved[ratio]) for ratio in stated]
        return [*_ingredients(lib, kind), *below]

    limits = (
        f"{most} when M_B >= {ratio}·M_A" if ratio > 2 else f"{most}"
        for ratio, most in stated.items()
    )
    owner = {"alice": "Alice's", "bob": "Bob's", "coop": "the cooperative"}[kind]
    scope = f"{PAPER_SIZES}; the proof gives {' and '.join(proved.values())}"
    decide = _about_rates(scope, theorems, [kind], _gap_holds(kind, stated))
    gap = {"alice": "|R̃_A - R_A|", "bob": "|R̃_B - R_B|", "coop": "|R̂ - R_A^c|"}[kind]
    formula = "\n".join(f"{gap} < {most} if M_B ≥ {ratio}·M_A" for ratio, most in stated.items())
    statement = f"{owner} gap is below {', and '.join(limits)}"
    facts = [f"M_B >= {ratio}*M_A implies gap_{kind} < {proved[ratio]}" for ratio in stated]
    return Claim(f"gap-{kind}", place, statement, "proved", decide, formula, columns=facts)


CLAIMS = (
    Claim(
        "sum-formula",
        "proof of Theorem 2",
        "Σ k·2^k over k = 1..n is n·2^(n+2) - (n+1)·2^(n+1) + 2",
        "proved",
        Proof(
            "every n >= 0",
            lambda lib: [powers.sum_formula(lib)],
            lambda: (
                {"n": n}
                for n in range(8)
                if f.weighted_powers(PYTHON, n) != sum(k << k for k in range(n + 1))
            ),
        ),
        formula="Σ_(k=1)^n k·2^k = {weighted_powers}",
    ),
    Claim(
        "thm2",
        "Theorem 2",
        "the tree encoder's two rates, as bits labelled secret; Bob's tends to m_A",
        "proved",
        _about_rates(
            PAPER_SIZES,
            lambda lib: [*_rate(lib, "alice"), *_rate(lib, "bob"), rates.limit_in_mb(lib, "bob")],
            ["alice", "bob"],
            _rate_holds("alice", "bob"),
            ["rate_limits"],
        ),
        formula="R_A = {rate_alice}\nR_B = {rate_bob} → m_A as M_B → ∞",
    ),
    Claim(
        "thm3",
        "Theorem 3",
        "the cooperative rate, as bits labelled secret; it tends to m_A",
        "proved",
        _about_rates(
            PAPER_SIZES,
            lambda lib: [
                levels.level_entropy(lib, "coop"),
                *_rate(lib, "coop"),
                rates.limit_in_mb(lib, "coop"),
            ],
            ["coop"],
            _rate_holds("coop"),
            ["rate_limits"],
        ),
        formula="R_A^c = {rate_coop} → m_A as M_B → ∞",
    ),
    _gap_claim("alice", "Section IV-A", {2: "0.7"}),
    _gap_claim("bob", "Section IV-A", {2: "0.7", 4: "0.35"}),
    _gap_claim("coop", "Section IV-B", {2: "1.7", 4: "0.9", 8: "0.5"}),
    Claim(
        "gap-coop-limit",
        "Section IV-B",
        "at a fixed M_A/M_B, the cooperative gap tends to a constant",
        "proved",
        _about_rates(
            f"{PAPER_SIZES}; the constant is (4 - log2(e)/2)·M_A/M_B",
            lambda lib: [*_ingredients(lib, "coop"), *gaps.coop_gap_limit(lib)],
            ["coop"],
            coq=["gap_coop_limit"],
            assumes=["squeeze"],
        ),
        formula="|R̂ - R_A^c|·M_B/M_A → 4 - log2(e)/2 as M_A → ∞",
    ),
    Claim(
        "ratio-limits",
        "Sections IV-A and IV-B",
        "at a fixed M_A/M_B, each rate over its bound tends to 1",
        "proved",
        _about_rates(
            f"{PAPER_SIZES}, uniformly in M_B",
            lambda lib: [
                theorem
                for kind in ENCODERS
                for theorem in (*_ingredients(lib, kind), gaps.ratio_limit(lib, kind))
            ],
            ENCODERS,
        ),
        formula="R_A/R̃_A → 1 and R_B/R̃_B → 1 and R_A^c/R̂ → 1 as M_A → ∞",
    ),
)
