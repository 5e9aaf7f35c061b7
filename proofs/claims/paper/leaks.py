"""How much the paper's encoders leak, and a view of the sum in which they leak nothing."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import product

from exact.numbers.log_number import LogNumber
from exact.paper import formulas
from exact.paper.operations import PYTHON
from exact.paper.rates import column_value
from exact.paper.schemes import ENCODERS, scheme_of, tree_scheme
from exact.paper.sizes import ascending_sizes, log_size
from exact.secrecy.audit import audit
from proofs.claims.claim import (
    ENCODER_RUNS,
    OURS,
    PAPER_SIZES,
    Check,
    Claim,
    InCoq,
    Proof,
    Witness,
    failures,
)
from proofs.guards import EVERY_LOG_SIZE
from proofs.guards import leaks as running
from proofs.lemmas.paper import leak_bound, leaks

AUDITED_SIZES = (*ascending_sizes(16), (16, 32), (8, 64), (4, 128))
FAR_SIZES = tuple(
    (1 << a, 1 << b) for a, b in ((1, 17), (3, 200), (5, 4096), (8, 9), (8, 64), (200, 300))
)
_NEAR_SIZES = tuple((1 << a, 1 << (a + d)) for a in (*EVERY_LOG_SIZE, 64, 200) for d in (1, 2, 3))
# One loop serves all three encoders, so the quickest takes it to the largest size.
_FORMULA_CASES = (*product((*_NEAR_SIZES, *FAR_SIZES), ENCODERS), ((1 << 4095, 1 << 4096), "alice"))


def _leak(encoder: str, ma: int, mb: int) -> LogNumber:
    return column_value(f"leak_{encoder}", ma, mb)


def _wrong_columns() -> Iterator[Witness]:
    """The auditor lists every pair, and shares no formula with the columns of `rates`."""
    for ma, mb in AUDITED_SIZES:
        for encoder in ENCODERS:
            if (value := _leak(encoder, ma, mb)) != audit(*scheme_of(encoder, ma, mb)).leak:
                yield {"ma": ma, "mb": mb, "column": f"leak_{encoder}", "value": value}


def _unlike_the_theorem() -> Iterator[Witness]:
    """The columns against the right side of `leak_formula`, in which nothing is cached or scaled.

    Numbers too long to compare must have the same hash, which is exact, and the same 30 digits.
    """
    for (ma, mb), encoder in _FORMULA_CASES:
        level = partial(getattr(formulas, f"cells_{encoder}"), PYTHON, ma, mb)
        cells = (cell for k in range(log_size(ma)) for cell in level(k))
        total = LogNumber.from_logs((h, c * h) for h, c in cells if c)
        proved = (total - 2 * ma * PYTHON.log2_hyperfactorial(ma - 1)) / (ma * ma * mb)
        value = _leak(encoder, ma, mb)
        if hash(value) != hash(proved) or Fraction(((value - proved) * (mb // ma)).digits(30)):
            yield {"ma": ma, "mb": mb, "column": f"leak_{encoder}", "value": value}


def _leaks() -> Iterator[tuple[str, int, int, LogNumber]]:
    for ma, mb in (*ascending_sizes(128), *FAR_SIZES):
        yield from ((encoder, ma, mb, _leak(encoder, ma, mb)) for encoder in ENCODERS)


def _unscaled() -> Iterator[Witness]:
    for encoder, ma, mb, leak in _leaks():
        if mb > 4 * ma and leak * mb != _leak(encoder, ma, 4 * ma) * (4 * ma):
            yield {"ma": ma, "mb": mb, "encoder": encoder, "leak": leak}


def _above_bound() -> Iterator[Witness]:
    for encoder, ma, mb, leak in _leaks():
        if leak * mb > leak_bound.LEAK_CONSTANTS[encoder] * ma:
            yield {"ma": ma, "mb": mb, "encoder": encoder, "leak": leak}


def _modular(ma: int, mb: int) -> bool:
    scheme = tree_scheme(ma, mb)
    return all(audit(scheme, user, modulus=2 * ma).secret for user in ("alice", "bob"))


_RUNS = (*ENCODER_RUNS, _wrong_columns, running.faults)
_ALICE, _BOB, _COOP = (leak_bound.LEAK_CONSTANTS[encoder] for encoder in ENCODERS)

CLAIMS = (
    Claim(
        "leak-formula",
        OURS,
        "the columns leak_alice, leak_bob and leak_coop of rates are the stream leaks of one "
        "symbol of the paper's encoders",
        "checked",
        Check(
            "against the auditor at all sizes with M_B <= 16, and against Ray's posterior, listed "
            "pair by pair, at some up to M_A = 2^7 and M_B = 2^4096",
            runs=(*_RUNS, _unlike_the_theorem),
        ),
        formula="M_A²·M_B·I(Y; S) = Σ_(h,c) c·h·log2(h) - 2·M_A·Σ_(n<M_A) n·log2(n)\n"
        "with a few pairs (h, c) for each level",
        in_coq=InCoq(["leak_formula"], f"all three encoders, and {PAPER_SIZES}"),
    ),
    Claim(
        "leak-scaling",
        OURS,
        "for fixed M_A and M_B >= 4·M_A, M_B times the stream leak is constant",
        "proved",
        Proof(
            "all three encoders, and all powers of two with M_B >= 4·M_A",
            lambda lib: [leaks.scaling(lib)],
            _unscaled,
            assumes=["tree-walk", "posterior-weights"],
            coq=["leak_scaling"],
            runs=_RUNS,
        ),
        formula="M_B·I_(M_B)(Y; S) = 4·M_A·I_(4·M_A)(Y; S)",
    ),
    Claim(
        "leak-bound",
        OURS,
        f"the stream leak is at most c·M_A/M_B, with c = {_ALICE} for Alice, {_BOB} for Bob, and "
        f"{_COOP} with cooperation",
        "proved",
        Proof(
            f"all three encoders, and {PAPER_SIZES}; the constants are not tight",
            lambda lib: [leak_bound.swing_bound(lib), leak_bound.total_allowance(lib)],
            _above_bound,
            assumes=["tree-walk", "posterior-weights", "divergence-by-range"],
            coq=["leak_bound"],
            runs=_RUNS,
        ),
        formula="I(Y; S) ≤ c·M_A/M_B",
        columns=[f"leak_{e} <= {c}*M_A/M_B" for e, c in leak_bound.LEAK_CONSTANTS.items()],
    ),
    Claim(
        "secrecy-modular",
        OURS,
        "the tree encoder hides each user's secret if Ray sees only the sum modulo 2·M_A",
        "proved",
        Proof(
            f"{PAPER_SIZES}, for each user alone; Alice cannot decode Bob from that sum",
            lambda lib: [leaks.modular_view(lib)],
            failures(_modular, 64),
            assumes=["tree-walk", "same-view"],
            coq=["secrecy_modular", "symbols_uniform"],
            runs=ENCODER_RUNS,
        ),
        formula="I(Y mod (2·M_A); S) = 0",
    ),
)
