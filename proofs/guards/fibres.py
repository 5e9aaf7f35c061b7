"""The chained scheme's key, from its definition, on PAM or on any two lists of exact points."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from exact.numbers.points.vector import Vector
from exact.secrecy.constellation import Constellation
from exact.secrecy.queues import bit_text
from exact.secrecy.superposition import Superposition


class Part(NamedTuple):
    """A block's joined position is `start` + its key, which has `bits` bits."""

    start: int
    bits: int
    key: str


class Definition:
    """`points` are Alice's and Bob's, in the order of their labels."""

    def __init__(self, ma: int, mb: int, pair: Superposition | None) -> None:
        self.sizes, self.widths = (ma, mb), (ma.bit_length() - 1, mb.bit_length() - 1)
        self.points: Sequence[Sequence[Any]] = [range(1 - m, m, 2) for m in self.sizes]
        self._listed: dict[Any, list[int]] = {}
        if pair is not None:
            self.points = pair.alice.points, pair.bob.points
            for a, x in enumerate(pair.alice):
                for other in pair.bob:
                    self._listed.setdefault(x + other, []).append(a)
        self.fibre = cache(self._fibre)

    def _fibre(self, a: int, b: int) -> tuple[Sequence[int], int, int]:
        """Alice's labels in the pairs that have the same sum, their number, and a's place."""
        if self._listed:
            labels = self._listed[self.points[0][a] + self.points[1][b]]
            return labels, len(labels), labels.index(a)
        low, high = max(a + b - self.sizes[1] + 1, 0), min(a + b + 1, self.sizes[0])
        return range(low, high), high - low, a - low

    def parts(self, alice: Sequence[int], bob: Sequence[int], block: int) -> Iterator[Part]:
        fibres = list(map(self.fibre, alice, bob))
        for first in range(0, len(fibres), block):
            position, size = 0, 1
            for _, count, place in fibres[first : first + block]:
                position, size = position * count + place, size * count
            bits = (position ^ size).bit_length() - 1
            yield Part(position >> bits << bits, bits, bit_text(position % (1 << bits), bits))


def other_constellations() -> list[Superposition]:
    """QAM, PSK, mixed, uneven, irrational and vector points, with either user's the larger."""
    qam, psk, pam = Constellation.qam, Constellation.psk, Constellation.pam
    uneven = Constellation([0, 1, 2, 3, 5, 8, 13, 21])
    cube = Constellation(Vector((k & 1, k >> 1 & 1, k >> 2)) for k in range(8))
    return [
        Superposition(*pair)
        for pair in (
            (qam(16), qam(16)),
            (qam(4), qam(256)),
            (qam(64), pam(4)),
            (psk(8), psk(8)),
            (psk(16), psk(4)),
            (uneven, pam(2).scaled("1/2")),
            (cube, cube),
        )
    ]
