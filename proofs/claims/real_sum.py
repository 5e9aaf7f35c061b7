"""What Ray learns of one symbol from a real sum, when the two constellations are the same."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from exact.information.counts import entropy_of_counts
from exact.numbers.log_number import LogNumber, log2
from exact.paper import formulas as f
from exact.paper.operations import PYTHON
from proofs.claims.claim import OURS, Claim, Proof, Witness
from proofs.lemmas import real_sum

GUARD_SIZES = (*range(1, 17), 1024, 4096)


def plain_leak(size: int) -> LogNumber:
    """I(X_A; Y) = H(Y) - H(X_B). Each point of Alice's adds one pair to a run of `size` sums."""
    changes = [0] * (2 * size)
    for index in range(size):
        changes[index] += 1
        changes[index + size] -= 1
    return entropy_of_counts(Counter(accumulate(changes))) - log2(size)


def _faults() -> Iterator[Witness]:
    for size in GUARD_SIZES:
        leak = plain_leak(size)
        if leak != log2(size) - f.bound(PYTHON, size, size) or leak >= 1:
            yield {"ma": size, "mb": size, "leak": leak}


CLAIMS = (
    Claim(
        "real-sum-leak",
        OURS,
        "with M-PAM for both users, the real sum leaks less than 1 bit of a symbol, and that tends "
        "to log2(e)/2",
        "proved",
        Proof(
            "every M >= 1, with uniform and independent symbols",
            lambda lib: [real_sum.below_one_bit(lib), real_sum.limit(lib)],
            _faults,
            assumes=["uniform-leak"],
            coq=["real_sum_leak"],
        ),
        formula="I(X_A; X_A + X_B) < 1 and I(X_A; X_A + X_B) → log2(e)/2 as M → ∞",
    ),
)
