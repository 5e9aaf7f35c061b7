"""Section V's precoders, numerically. Floats can give `checked`, and never more."""

from floatsim.mimo.checks import SNRS, TOLERANCE, TRIALS, misaligned, not_beaten, unexpected_gains
from proofs.claims.claim import Check, Claim, InCoq

SAMPLE = f"{TRIALS} seeded channels"

CLAIMS = (
    Claim(
        "mimo-zero-forcing",
        "Section V-C",
        "on channels of full joint rank with d >= 1, the paper's zero-forcing precoders "
        "G = √N·E/γ align, and just meet the power limit",
        "checked",
        Check(
            f"to {TOLERANCE}, on {SAMPLE} for each of the paper's antenna pairs",
            misaligned,
            exact=False,
        ),
        formula="H_A·G_A = H_B·G_B and max(‖G_A‖², ‖G_B‖²) = N",
        in_coq=InCoq(
            ["mimo_zero_forcing"],
            "every M < 2N, all complex channels where [H_A, -H_B] has full rank, and every basis E "
            "of its null space; the float code that computes G is only checked",
        ),
    ),
    Claim(
        "mimo-gain",
        "Section V-C",
        "optimising helps (3, 3) and (4, 3), and not (3, 2) or (5, 3)",
        "checked",
        Check(f"mean capacity at 10 dB, on {SAMPLE} for each pair", unexpected_gains, exact=False),
    ),
    Claim(
        "mimo-43-beats-33",
        "Section V-C",
        "optimised (4, 3) beats zero-forcing (3, 3)",
        "checked",
        Check(
            f"the paper's descent against H⁻¹ precoders, at each of {SNRS} dB, on {SAMPLE}",
            not_beaten,
            exact=False,
        ),
    ),
)
