"""I(S;Y), the guessing probabilities, the total variation and the witness, from partial sums.

Write T(s, y) for the whole weights of the joint pmf, P(s) and V(y) for its marginals, and Z for
their total. The surplus T·Z − P·V is Z·V·(P(s | y) − P(s)), so integers decide independence.

    Z·I(S;Y)           = Σ T log T − Σ P log P − Σ V log V + Z log Z
    Z·guess before     = max_s P
    Z·guess after      = Σ_y max_s T
    Z·total variation  = Σ max(surplus, 0) / Z

If Ray knows the lengths K of the words, the right sides are taken for each value of K and added.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.outcomes import Secret


@dataclass(frozen=True)
class Rise:
    """A view y and a secret s with P(s | y) > P(s)."""

    view: Any
    secret: Secret
    prior: Fraction
    posterior: Fraction


@dataclass(frozen=True)
class Leakage:
    """`witness` maximises P(s | y) − P(s), and is None exactly when S and Y are independent."""

    leak: LogNumber
    guess_before: Fraction
    guess_after: Fraction
    total_variation: Fraction
    witness: Rise | None

    @property
    def secret(self) -> bool:
        return self.witness is None

    def rise(self) -> Rise:
        """The witness of what is known to leak. It must never be left to pass for a secret."""
        if self.witness is None:
            raise AssertionError("two methods of the auditor disagree about a leak")
        return self.witness


class Sums(NamedTuple):
    """Some terms of the four right sides, and of Z. `rise` is their largest P(s | y) − P(s).

    `place` says where that is. Of equal rises, the one at the least place is the witness.
    """

    total: int = 0
    logs: Sequence[LogNumber] = ()
    guess_before: int | Fraction = 0
    guess_after: int = 0
    excess: int | Fraction = 0
    rise: int | Fraction = 0
    place: Any = None


def reduced(parts: Iterable[Sums], witness_at: Callable[[Any], Rise]) -> Leakage:
    """Add up the parts. `witness_at` is asked about the place of the largest rise, if any."""
    totals, logs, befores, afters, excesses, rises, places = zip(*parts, strict=True)
    total, largest = sum(totals), max(rises)
    before, after, variation = (Fraction(sum(own), total) for own in (befores, afters, excesses))
    if not largest:
        return Leakage(LogNumber(0), before, after, variation, None)
    witness = witness_at(min(p for p, rise in zip(places, rises, strict=True) if rise == largest))
    leak = _added([term for terms in logs for term in terms]) / total
    return Leakage(leak, before, after, variation, witness)


def _added(numbers: list[LogNumber]) -> LogNumber:
    """By halves: each addition copies its terms, so one long sum would take quadratic time."""
    return numbers[0] if len(numbers) == 1 else _added(numbers[::2]) + _added(numbers[1::2])
