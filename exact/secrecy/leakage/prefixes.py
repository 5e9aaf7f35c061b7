"""A queue of bits as a finite secret: a partition by the longest word that it starts with.

A word w with the weight p(w), followed by fair bits, gives a queue q the density Σ p(w)·2^|w| over
the words that start q. That is constant on each cell of the partition.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import product
from math import gcd, prod
from typing import NamedTuple

from exact.information.convolution import summed_by_key
from exact.secrecy.joint_pmf.outcomes import Secret, SecretPmf, Words
from exact.secrecy.queues import bit_text

QueuePmf = Mapping[Words, int]
"""The weights of the bits taken from each audited user's queue."""


class PrefixCells:
    """One cell for each word: the queues that start with it and with no longer word.

    The empty word is always present, so the cells cover every queue. Work grows with
    the number of words, not with 2 to the power of their length. `sizes` counts each
    cell's prefixes of `depth` bits.

    >>> cells = PrefixCells(["0", "00", "11"], depth=2)
    >>> cells.words, cells.parents, cells.sizes
    (['', '0', '00', '11'], [-1, 0, 1, 0], [1, 1, 1, 1])
    >>> cells.member(0)
    '10'
    """

    def __init__(self, words: Iterable[str], depth: int) -> None:
        self.depth = depth
        self.words = sorted({"", *words})
        self.parents = [-1]
        self.sizes = [1 << depth]
        path = [0]
        for index, word in enumerate(self.words[1:], start=1):
            while not word.startswith(self.words[path[-1]]):
                path.pop()
            size = 1 << (depth - len(word))
            self.parents.append(path[-1])
            self.sizes[path[-1]] -= size
            self.sizes.append(size)
            path.append(index)

    def starts(self, index: int) -> list[str]:
        """The words that start every queue of a cell."""
        found = []
        while index >= 0:
            found.append(self.words[index])
            index = self.parents[index]
        return found

    def member(self, index: int) -> str:
        """The first prefix of `depth` bits in a cell that is not empty."""
        start = self._start(index)
        for child, parent in enumerate(self.parents):
            if parent == index and self._start(child) == start:
                start += 1 << (self.depth - len(self.words[child]))
        return bit_text(start, self.depth)

    def _start(self, index: int) -> int:
        return int(self.words[index].ljust(self.depth, "0") or "0", 2)


class QueuePartition:
    """The product of the partitions of several queues, with the last one varying fastest."""

    def __init__(self, queues: Collection[Words], depths: tuple[int, ...]) -> None:
        self._axes = list(map(PrefixCells, zip(*queues, strict=True), depths))
        self.size = prod(len(axis.words) for axis in self._axes)

    def cells(self, queues: QueuePmf) -> Iterator[tuple[int, int, int]]:
        """Each non-empty cell, its size, and its density Σ p(w)·2^|w|."""
        starts = product(*(axis.words for axis in self._axes))
        densities = [queues.get(words, 0) << sum(map(len, words)) for words in starts]
        stride, sizes = self.size, [1]
        for axis in self._axes:
            count = len(axis.words)
            stride //= count
            back = [(index - parent) * stride for index, parent in enumerate(axis.parents)]
            for cell in range(self.size):
                if index := cell // stride % count:
                    densities[cell] += densities[cell - back[index]]
            sizes = [size * own for size in sizes for own in axis.sizes]
        return ((cell, size, densities[cell]) for cell, size in enumerate(sizes) if size)

    def starts(self) -> Iterator[tuple[int, list[Words]]]:
        """Each non-empty cell's size, and all the words that start it."""
        axes = [
            [(size, axis.starts(index)) for index, size in enumerate(axis.sizes) if size]
            for axis in self._axes
        ]
        for cell in product(*axes):
            yield prod(size for size, _ in cell), list(product(*(words for _, words in cell)))

    def member(self, cell: int) -> Secret:
        """The first start of the queues that lies in a cell."""
        starts = []
        for axis in reversed(self._axes):
            cell, index = divmod(cell, len(axis.words))
            starts.append((axis.member(index),))
        return tuple(reversed(starts))


class PosteriorClass(NamedTuple):
    """A pmf on the queues in lowest terms, and the factor that was divided out of it."""

    weights: tuple[tuple[Words, int], ...]
    times: int

    @classmethod
    def of(cls, queues: QueuePmf) -> "PosteriorClass":
        shared = gcd(*queues.values())
        return cls(tuple((words, queues[words] // shared) for words in sorted(queues)), shared)

    @property
    def total(self) -> int:
        return sum(weight for _, weight in self.weights)


def as_queues(secrets: SecretPmf) -> QueuePmf:
    """The pmf after each user's words have run together."""
    return summed_by_key([tuple(map("".join, secret)) for secret in secrets], secrets.values())


def draws_evenly(words: Mapping[str, int]) -> bool:
    """Whether these words, each followed by fair bits, make a fair queue."""
    queues: QueuePmf = {(word,): weight for word, weight in words.items()}
    cells = QueuePartition(queues, depths_of(queues)).cells(queues)
    return len({density for _, _, density in cells}) == 1


def depths_of(queues: Collection[Words]) -> tuple[int, ...]:
    """The most bits that are taken from each queue."""
    return tuple(max(map(len, words)) for words in zip(*queues, strict=True))
