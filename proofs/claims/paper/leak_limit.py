"""Where the leaks settle as the sizes grow together."""

from itertools import chain

from proofs.claims.claim import OURS, Check, Claim
from proofs.guards import leaks

_ALICE, _BOB = leaks.LIMITS["alice"], leaks.LIMITS["bob"]

CLAIMS = (
    Claim(
        "leak-limit",
        OURS,
        f"as M_A grows, Bob's leak and the cooperative leak tend to {_BOB[4]}·M_A/M_B if "
        f"M_B >= 4·M_A, and to {_BOB[2]}·M_A/M_B if M_B = 2·M_A; Alice's tends to "
        f"{_ALICE[2]}·M_A/M_B",
        "checked",
        Check(
            "the closed forms, to nine certified decimals, at M_A = 2^48, 2^64, 2^128, 2^200 and "
            "2^512",
            lambda: chain(leaks.faults(), leaks.off_the_limit((64, 128, 512), (2, 4, 8))),
        ),
        formula=f"I(Y; S_B)·M_B/M_A → {_BOB[4]} as M_A → ∞",
    ),
)
