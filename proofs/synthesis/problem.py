"""The design problem: one secret word for each class of Bob's points and each of Alice's points.

A *cell* is such a pair. A *line* is a set of cells whose words must draw evenly on a
fair queue: each class, so that the encoder is well defined and x_A is uniform, and each
ψ⁻¹(y), which is perfect secrecy. Words draw evenly exactly when, for every prefix v, as
many of them start with v0 as with v1. So an encoder is a tree of *splits*: two disjoint
sets of cells that meet every line equally often, each of which may be split again.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from exact.errors import InputError, LimitError, check_choice
from exact.paper.encoders import CoopEncoder, index_of, point_at
from exact.paper.sizes import binary_sizes
from exact.secrecy.scheme import Row, Scheme

KNOWS = ("nothing", "level", "symbol")
MAX_MA, MAX_MB, MAX_CELLS = 32, 1_024, 1_024

Words = tuple[str, ...]
"""A word for each cell. Cell c·M_A + i is Alice's point i in class c."""

Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Problem:
    """`classes` numbers the class of each of Bob's points, from 0."""

    ma: int
    classes: tuple[int, ...]

    @classmethod
    def of(cls, ma: int, mb: int, knows: str | Iterable[Iterable[int]]) -> "Problem":
        ma, mb = binary_sizes(ma, mb)
        if ma > MAX_MA or mb > MAX_MB:
            raise LimitError(f"synthesis takes M_A up to {MAX_MA} and M_B up to {MAX_MB:,}")
        names = (
            _named_classes(ma, mb, knows) if isinstance(knows, str) else _listed_classes(mb, knows)
        )
        numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
        if len(numbers) * ma > MAX_CELLS:
            raise LimitError(
                f"M_A times the number of classes may be {MAX_CELLS:,}, not {len(numbers) * ma:,}"
            )
        return cls(ma, tuple(numbers[name] for name in names))

    @cached_property
    def weights(self) -> Integers:
        """How many pairs of points each cell stands for."""
        return np.repeat(np.bincount(self.classes), self.ma)

    @cached_property
    def lines(self) -> Integers:
        """One row of 0s and 1s for each distinct line."""
        ma, mb, cells = self.ma, len(self.classes), len(self.weights)
        fibres = np.zeros((ma + mb - 1, cells), dtype=np.int64)
        for j, number in enumerate(self.classes):
            fibres[j + np.arange(ma), number * ma + np.arange(ma)] = 1
        classes = np.kron(np.eye(cells // ma, dtype=np.int64), np.ones(ma, dtype=np.int64))
        return np.unique(np.vstack([classes, fibres]), axis=0)

    @cached_property
    def longest(self) -> Integers:
        """A cap on each cell's word: a line of n cells has no room for more than log2(n) bits."""
        room = np.array([int(n).bit_length() - 1 for n in self.lines.sum(axis=1)])
        longest: Integers = np.where(self.lines, room[:, None], self.ma).min(axis=0)
        return longest

    @property
    def depth(self) -> int:
        """How long a prefix the solvers need variables for."""
        return max(int(self.longest.max()), 1)

    @property
    def mirror(self) -> list[int]:
        """Each cell's image under x -> -x."""
        images = [self.classes[-1 - self.classes.index(c)] for c in range(max(self.classes) + 1)]
        return [image * self.ma + i for image in images for i in reversed(range(self.ma))]

    def score(self, words: Words) -> int:
        """The rate times M_A·M_B."""
        return int(self.weights @ [len(word) for word in words])

    def is_balanced(self, words: Words) -> bool:
        """Whether the words draw evenly on every line."""
        counts = starts_from(words, max(1, *map(len, words))) @ self.lines.T
        return bool((counts[0::2] == counts[1::2]).all())

    def by_class(self, words: Words) -> dict[tuple[int, ...], Words]:
        ma, mb = self.ma, len(self.classes)
        return {
            tuple(point_at(mb, j) for j in range(mb) if self.classes[j] == c): words[
                c * ma : (c + 1) * ma
            ]
            for c in range(len(words) // ma)
        }

    def scheme(self, words: Words) -> Scheme:
        ma, mb = self.ma, len(self.classes)
        alice = [
            Row(point_at(ma, i), words[number * ma + i], given=point_at(mb, j))
            for j, number in enumerate(self.classes)
            for i in range(ma)
        ]
        return Scheme(alice, [Row(point_at(mb, j)) for j in range(mb)], f"synthesised ({ma}, {mb})")


def starts_from(words: Words, depth: int) -> Integers:
    """Which cells start with each prefix, in the order 0, 1, 00, 01, ..."""
    prefixes = [format(node, "b")[1:] for node in range(2, 2 << depth)]
    return np.array([[word.startswith(p) for word in words] for p in prefixes], dtype=np.int64)


def words_from(starts: Sequence[Sequence[object]]) -> Words:
    """The inverse of `starts_from`."""
    words = [""] * len(starts[0])
    for node, row in enumerate(starts, start=2):
        for cell, chosen in enumerate(row):
            words[cell] = format(node, "b")[1:] if chosen else words[cell]
    return tuple(words)


def _named_classes(ma: int, mb: int, knows: str) -> list[int]:
    check_choice("side information", knows, KNOWS)
    if knows == "level":
        return [CoopEncoder(ma, mb).level(point_at(mb, j)) for j in range(mb)]
    return list(range(mb)) if knows == "symbol" else [0] * mb


def _listed_classes(mb: int, partition: Iterable[Iterable[int]]) -> list[int]:
    found = [(index_of(mb, x), number) for number, part in enumerate(partition) for x in part]
    if sorted(index for index, _ in found) != list(range(mb)):
        raise InputError(f"a partition must hold each point of {mb}-PAM exactly once")
    return [number for _, number in sorted(found)]
