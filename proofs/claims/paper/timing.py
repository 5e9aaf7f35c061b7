"""Section III-D: timing errors."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

from flint import arb, fmpq

from exact.errors import UndecidedError
from exact.information.joint import Joint
from exact.numbers.balls import START_BITS, precision
from exact.numbers.log_number import LogNumber
from exact.paper.sizes import ascending_sizes
from exact.paper.timing import RATIONAL, exact_overlap, overlap, timing_bound
from floatsim.timing import simulate_sync
from proofs.claims.claim import Claim, Proof, Witness, by_search
from proofs.kernel.rules import Theorem
from proofs.lemmas.library import Library, lemma

SMALL_DELAYS = [Fraction(k, 20) for k in range(5)]
NEGLIGIBLE = Fraction(1, 10)
NEAR_DIP = [Fraction(1, 4) + Fraction(k, 40) for k in range(-2, 3)]
CENTRE = Fraction(1, 2)
NUDGE = Fraction(1, 10**9)
SIGMA = 0.3
NOISELESS = (
    "the model as written, with no noise, where R̂ is discontinuous; the witness also gives R̂ 1e-9 "
    f"from the jump, and in floats with noise of σ = {SIGMA}"
)


@lemma
def _integrals(lib: Library) -> list[Theorem]:
    import sympy

    t, (delay, period) = sympy.Symbol("t", real=True), sympy.symbols("delta T", positive=True)

    def correlated(start: object, stop: object, cycles: int = 1) -> object:
        wave = sympy.cos(2 * sympy.pi * cycles / period * t)
        return sympy.Integral(2 / period * wave**2, (t, start, stop))

    alpha = overlap(delay / period, sympy.sin, sympy.pi)
    missed = alpha.subs(delay, period / 8) - 1 / (4 * sympy.pi)
    return [
        lib.calculate(
            "previous-symbol", "the previous symbol's integral is α", correlated(-delay, 0), alpha
        ),
        lib.calculate(
            "current-symbol", "the current one's is 1 - α", correlated(0, period - delay), 1 - alpha
        ),
        lib.calculate(
            "faster-carrier",
            "with f·T = 2 and a delay of T/8, the integral is not α but α - 1/(4π)",
            correlated(-period / 8, 0, cycles=2),
            missed,
        ),
    ]


def plain_bound(ma: int, mb: int, delay_a: Fraction, delay_b: Fraction) -> LogNumber:
    """The bound from its definition, with y as its coefficients of 1 and of some sines.

    Equal coefficients give equal sums. Enclosures show that all other sums differ, so this does
    not assume that the sines are linearly independent.
    """
    alpha, beta = exact_overlap(delay_a), exact_overlap(delay_b)
    alice, bob, angles = range(1 - ma, ma, 2), range(1 - mb, mb, 2), sorted({*alpha, *beta})
    law: Counter[tuple[int, int, tuple[Fraction, ...]]] = Counter()
    for a, b, old_a, old_b in product(alice, bob, alice, bob):
        y = [
            Fraction(a + b if angle == RATIONAL else 0)
            + alpha.get(angle, 0) * (old_a - a)
            + beta.get(angle, 0) * (old_b - b)
            for angle in angles
        ]
        law[a, b, tuple(y)] += 1
    _check_apart({y for _, _, y in law}, angles)
    information = Joint.from_weights(("A", "B", "Y"), law).mutual_information
    return max(information("Y", "A", "B") - information("Y", "A"), LogNumber(0))


def _check_apart(sums: Iterable[Sequence[Fraction]], angles: Sequence[Fraction]) -> None:
    with precision(START_BITS):
        basis = [
            arb(1) if angle == RATIONAL else arb.sin_pi_fmpq(_fmpq(angle)) / (4 * arb.pi())
            for angle in angles
        ]
        balls = [sum((_fmpq(c) * x for c, x in zip(y, basis, strict=True)), arb()) for y in sums]
        # A comparison of balls is true only if it holds for all their points.
        if not all(low < high for low, high in pairwise(sorted(balls, key=arb.mid))):
            raise UndecidedError("enclosures could not tell two delayed sums apart")


def _fmpq(number: Fraction) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def _least_with_noise(ma: int, mb: int, delays: Iterable[Any]) -> float:
    """A figure to stand beside a witness. It is in floats, and decides nothing."""
    rows = simulate_sync(ma, mb, delays, sigma=SIGMA)
    return float(round(min(row["bound_alice"] for row in rows), 4))


def _large_losses() -> Iterator[Witness]:
    for (ma, mb), first, second in product(ascending_sizes(16), SMALL_DELAYS, SMALL_DELAYS):
        aligned, late = timing_bound(ma, mb, 0, 0), timing_bound(ma, mb, first, second)
        if late < aligned * (1 - NEGLIGIBLE):
            yield {
                "ma": ma,
                "mb": mb,
                "delay_a": first,
                "delay_b": second,
                "bound": late,
                "with_no_delay": aligned,
                "nudged": timing_bound(ma, mb, first and NUDGE, second and NUDGE),
                "noisy": _least_with_noise(ma, mb, [(first, second)]),
                "noisy_least": _least_with_noise(ma, mb, product(SMALL_DELAYS, repeat=2)),
                "noisy_with_no_delay": _least_with_noise(ma, mb, [(RATIONAL, RATIONAL)]),
            }


def _is_large_loss(witness: Witness) -> bool:
    sizes, delays = (witness["ma"], witness["mb"]), (witness["delay_a"], witness["delay_b"])
    aligned, late = plain_bound(*sizes, RATIONAL, RATIONAL), plain_bound(*sizes, *delays)
    small = all(delay < Fraction(1, 4) for delay in delays)
    nudged = plain_bound(*sizes, *(delay and NUDGE for delay in delays))
    figures = (witness["bound"], witness["with_no_delay"], witness["nudged"])
    return small and figures == (late, aligned, nudged) and late < aligned * (1 - NEGLIGIBLE)


def _deeper_dips() -> Iterator[Witness]:
    for ma, mb in ascending_sizes(16):
        near = min(timing_bound(ma, mb, *delays) for delays in product(NEAR_DIP, repeat=2))
        if (centre := timing_bound(ma, mb, CENTRE, CENTRE)) < near:
            yield {
                "ma": ma,
                "mb": mb,
                "delay_a": CENTRE,
                "delay_b": CENTRE,
                "bound": centre,
                "least_near_quarter": near,
                "nudged": timing_bound(ma, mb, CENTRE, CENTRE + NUDGE),
                "noisy": _least_with_noise(ma, mb, [(CENTRE, CENTRE)]),
                "noisy_near_quarter": _least_with_noise(ma, mb, product(NEAR_DIP, repeat=2)),
            }


def _is_deeper(witness: Witness) -> bool:
    sizes = witness["ma"], witness["mb"]
    centre = plain_bound(*sizes, witness["delay_a"], witness["delay_b"])
    near = min(plain_bound(*sizes, *delays) for delays in product(NEAR_DIP, repeat=2))
    nudged = plain_bound(*sizes, witness["delay_a"], witness["delay_b"] + NUDGE)
    figures = (witness["bound"], witness["least_near_quarter"], witness["nudged"])
    return figures == (centre, near, nudged) and centre < near


CLAIMS = (
    Claim(
        "sync-coefficients",
        "Section III-D",
        "a delay δ mixes in a share α = δ/T + sin(4πδ/T)/(4π) of the previous symbol",
        "proved",
        Proof(
            "every delay and period, with the unstated f·T = 1; they fail at f·T = 2", _integrals
        ),
        formula="α = (2/T)·∫_(-δ)^0 cos²(2πt/T) d t = δ/T + sin(4πδ/T)/(4π)",
    ),
    Claim(
        "sync-negligible",
        "Section III-D",
        "timing errors below T/4 have a negligible effect on R̂",
        "refuted",
        by_search(
            f"{NOISELESS}; 'negligible' is read as a loss of under a tenth",
            _large_losses,
            _is_large_loss,
        ),
        formula="δ_A, δ_B < T/4 ⇒ R̂(δ_A, δ_B) ≥ 0.9·R̂(0, 0)",
        reading="At ({ma}, {mb}), delays of {delay_a} and {delay_b} cut R̂ from {with_no_delay} "
        "to {bound}. That is a jump: a delay of 1e-9 gives {nudged}. With noise R̂ is "
        "{noisy_with_no_delay} at no delay, {noisy} here, and as low as {noisy_least} "
        "below T/4.",
    ),
    Claim(
        "sync-four-dips",
        "Section III-D",
        "the decrease in R̂ is more acute in four regions, around (1/4 or 3/4, 1/4 or 3/4)",
        "refuted",
        by_search(
            f"{NOISELESS}; (1/2, 1/2) is compared with every multiple of T/40 within T/20 of "
            "(1/4, 1/4), and the other three regions are not examined",
            _deeper_dips,
            _is_deeper,
        ),
        formula="min R̂ near (T/4, T/4) ≤ R̂(T/2, T/2)",
        reading="At ({ma}, {mb}), R̂ is {bound} at delays ({delay_a}, {delay_b}), and at least "
        "{least_near_quarter} near (1/4, 1/4). The first is a jump: 1e-9 away it is "
        "{nudged}. With noise the two are {noisy} and {noisy_near_quarter}.",
    ),
)
