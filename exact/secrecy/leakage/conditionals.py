"""A summand's pmf p(s, x) as one unnormalised conditional pmf p(s, ·) for each secret s.

Under the `stream` reading, s is a cell of queues, and p(s, ·) is the mixture Σ 2^|w|·p(w, ·)
over the words w that start them.
"""

from collections.abc import Sequence
from math import gcd

from exact.information.convolution import Pmf, summed_by_key
from exact.secrecy.joint_pmf.factored import Summand
from exact.secrecy.joint_pmf.outcomes import Words
from exact.secrecy.leakage.listed import lengths
from exact.secrecy.leakage.prefixes import QueuePartition, depths_of


class Conditional:
    """The pmf p(s, ·) of each of `count` secrets. Its support lies in [start, start + span)."""

    __slots__ = ("count", "peak", "pmf", "span", "start", "total")

    def __init__(self, count: int, pmf: Pmf) -> None:
        self.count, self.pmf = count, pmf
        self.total, self.peak = sum(pmf.values()), max(pmf.values())
        self.start = min(pmf)
        self.span = max(pmf) - self.start + 1


def conditionals(summand: Summand, reading: str, most: int) -> list[list[Conditional]] | None:
    """A list for each value of what Ray knows beforehand. None if they need over `most` weights."""
    if reading != "stream":
        groups: dict[tuple[int, ...], list[Conditional]] = {}
        for secret, pmf in summand.items():
            known = lengths(secret) if reading == "given-length" else ()
            groups.setdefault(known, []).append(Conditional(1, pmf))
        return list(groups.values())
    taken: dict[Words, list[Pmf]] = {}
    for secret, pmf in summand.items():
        taken.setdefault(tuple(map("".join, secret)), []).append(pmf)
    partition, cells = QueuePartition(taken, depths_of(taken)), []
    if partition.size > most:
        return None
    least = min(sum(map(len, words)) for words in taken)
    for size, starts in partition.starts():
        parts = [(1 << sum(map(len, w)) - least, pmf) for w in starts for pmf in taken.get(w, ())]
        most -= len(starts) + sum(len(pmf) * (1 + n.bit_length() // 64) for n, pmf in parts)
        if most < 0:
            return None
        if parts:
            cells.append((size, parts))
    shared = gcd(*(size for size, _ in cells))
    return [[Conditional(size // shared, mixture(parts)) for size, parts in cells]]


def mixture(parts: Sequence[tuple[int, Pmf]]) -> Pmf:
    """The mixture Σ cᵢ·pᵢ of unnormalised pmfs."""
    if len(parts) == 1 and parts[0][0] == 1:
        return parts[0][1]
    weights = [factor * weight for factor, pmf in parts for weight in pmf.values()]
    return summed_by_key([index for _, pmf in parts for index in pmf], weights)


def marginal(parts: Sequence[Conditional]) -> Conditional:
    """p(x) = Σ_s p(s, x)."""
    if len(parts) == 1 and parts[0].count == 1:
        return parts[0]
    return Conditional(1, mixture([(part.count, part.pmf) for part in parts]))


def support_size(parts: Sequence[Conditional]) -> int:
    return sum(len(part.pmf) for part in parts)


def peak_bound(first: Conditional, second: Conditional) -> int:
    """max(p ∗ q) ≤ Σp · max q, which is Young's inequality."""
    return min(first.total * second.peak, first.peak * second.total)


def is_dense(first: Conditional, second: Conditional) -> bool:
    """Whether `convolve_dense` suits the two better than `convolve_sparse`."""
    return first.span + second.span <= min(4 * len(first.pmf) * len(second.pmf), 1 << 23)
