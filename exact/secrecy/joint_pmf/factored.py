"""The joint pmf for two independent summands: p(s₁, s₂, ·) = p(s₁, ·) ∗ p(s₂, ·).

It is kept as the two factors, which are far smaller than their convolution.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

from exact.errors import LimitError, quoted
from exact.information.convolution import Packing, Pmf
from exact.secrecy.joint_pmf.outcomes import MAX_OUTCOMES, Secret, SecretPmf

Summand = Mapping[Secret, Pmf]
"""p(s, x) as weights: for each secret s of some users, the pmf of what they add to the sum."""
PmfByView = Mapping[int, SecretPmf]
"""p(s, y) as weights: for each view y, in order, the weight of each secret."""


@dataclass(frozen=True)
class FactoredPmf:
    """The secret is that of `first`, followed by that of `second`. The view is their sum.

    Under a tolerance, `merged` leads from each sum to its view. `whose` is for refusals.
    """

    first: Summand
    second: Summand
    packing: Packing
    merged: Mapping[int, int] | None
    whose: str

    @cached_property
    def support_bound(self) -> int:
        """At most so many pairs of a secret and a view can occur."""
        first, second = (Counter(map(len, part.values())) for part in (self.first, self.second))
        return sum(
            min(m * n, self.packing.size) * a * b
            for (m, a), (n, b) in product(first.items(), second.items())
        )

    def has_fixed_lengths(self) -> bool:
        """Whether each user's word always has one length. If so, all readings agree."""
        users = (own for part in (self.first, self.second) for own in zip(*part, strict=True))
        symbols = (words for own in users for words in zip(*own, strict=True))
        return all(len(set(map(len, words))) == 1 for words in symbols)

    def table(self, most: int = MAX_OUTCOMES) -> PmfByView:
        """All of p(s, y), or `LimitError` if it may have more than `most` entries."""
        self.check(self.support_bound, most, "listed outcomes")
        table: dict[int, dict[Secret, int]] = {}
        for (start, first), (end, second) in product(self.first.items(), self.second.items()):
            secret = start + end
            for total, weight in self.packing.convolve(first, second).items():
                row = table.setdefault(total if self.merged is None else self.merged[total], {})
                row[secret] = row.get(secret, 0) + weight
        return {view: table[view] for view in sorted(table)}

    def row(self, view: int) -> SecretPmf:
        """p(·, y) at one view, without the rest of the table."""
        support, subtract = set[int]().union(*self.second.values()), self.packing.subtract
        needed: dict[int, list[tuple[Secret, int]]] = {}
        for (start, pmf), total in product(self.first.items(), sums_seen_as(view, self.merged)):
            for partner, weight in zip(subtract(total, pmf), pmf.values(), strict=True):
                if partner in support:
                    needed.setdefault(partner, []).append((start, weight))
        row: Counter[Secret] = Counter()
        for end, pmf in self.second.items():
            for partner in pmf.keys() & needed.keys():
                for start, weight in needed[partner]:
                    row[start + end] += weight * pmf[partner]
        return row

    def prior(self) -> SecretPmf:
        """p(s₁, s₂) = p(s₁)·p(s₂)."""
        first, second = (
            [(secret, sum(pmf.values())) for secret, pmf in part.items()]
            for part in (self.first, self.second)
        )
        return {start + end: m * n for start, m in first for end, n in second}

    def total(self) -> int:
        """The sum Z of all the weights."""
        parts = self.first, self.second
        return prod(sum(sum(pmf.values()) for pmf in part.values()) for part in parts)

    def check(self, count: int, most: int, what: str) -> None:
        if count > most:
            raise LimitError(
                f"this audit can take {most:,} {what}, and {self.whose} needs up to "
                f"{f'{count:,}' if count < 1 << 64 else quoted(count)}; use fewer rows or words, "
                "smaller weights, or points on a coarser lattice"
            )


def sums_seen_as(view: int, merged: Mapping[int, int] | None) -> list[int]:
    if merged is None:
        return [view]
    return [total for total, leader in merged.items() if leader == view]
