"""A table of views and secrets, kept as two sides whose convolutions are its columns."""

from collections.abc import Iterable, Mapping, Sequence
from math import gcd

from exact.information.convolution import Pmf
from exact.secrecy.joint_pmf.outcomes import Words
from exact.secrecy.leakage.listed import QueuePartition, Secret, depths_of, lengths

Summand = Mapping[Secret, Pmf]
"""For each secret of some users, the weights of what they add to the sum."""


class Conditional:
    """`size` values of the secret that are all sent in the same way."""

    __slots__ = ("heaviest", "line", "size", "span", "start", "weight")

    def __init__(self, size: int, line: Pmf) -> None:
        self.size, self.line = size, line
        self.weight, self.heaviest = sum(line.values()), max(line.values())
        self.start = min(line)
        self.span = max(line) - self.start + 1


def contexts(side: Summand, reading: str, most: int) -> list[list[Conditional]] | None:
    """The columns, grouped by what Ray knows beforehand. None if they need over `most` weights."""
    if reading != "stream":
        groups: dict[tuple[int, ...], list[Conditional]] = {}
        for secret, line in side.items():
            groups.setdefault(lengths(secret, reading), []).append(Conditional(1, line))
        return list(groups.values())
    alike: dict[Words, list[Pmf]] = {}
    for secret, line in side.items():
        alike.setdefault(tuple(map("".join, secret)), []).append(line)
    queues = dict.fromkeys(alike, 1)
    grid, cells = QueuePartition(queues, depths_of(queues)), []
    if grid.size > most:
        return None
    least = min(sum(map(len, words)) for words in alike)
    for size, starts in grid.starts():
        parts = [(1 << sum(map(len, w)) - least, line) for w in starts for line in alike.get(w, ())]
        most -= len(starts) + sum(len(line) * (1 + n.bit_length() // 64) for n, line in parts)
        if most < 0:
            return None
        cells += [(size, parts)] if parts else []
    shared = gcd(*(size for size, _ in cells))
    return [[Conditional(size // shared, mixture(parts)) for size, parts in cells]]


def mixture(parts: Iterable[tuple[int, Pmf]]) -> Pmf:
    """The sum of multiples of lines."""
    listed = list(parts)
    if len(listed) == 1 and listed[0][0] == 1:
        return listed[0][1]
    total: dict[int, int] = {}
    for factor, line in listed:
        for index, weight in line.items():
            total[index] = total.get(index, 0) + factor * weight
    return total


def marginal(columns: Sequence[Conditional]) -> Conditional:
    """What is sent, whatever the secret."""
    if len(columns) == 1 and columns[0].size == 1:
        return columns[0]
    return Conditional(1, mixture((column.size, column.line) for column in columns))


def count_bound(own: Conditional, other: Conditional) -> int:
    """No weight in the convolution of two columns is larger."""
    return min(own.weight * other.heaviest, own.heaviest * other.weight)


def is_dense(own: Conditional, other: Conditional) -> bool:
    """Whether the columns are better convolved as whole rows of weights than pair by pair."""
    return own.span + other.span <= min(4 * len(own.line) * len(other.line), 1 << 23)
