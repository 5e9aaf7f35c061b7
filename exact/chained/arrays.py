"""The steps of a round on a whole frame of blocks at once, as `exchange` runs them.

A symbol is its label, which is its index in the constellation. Tests hold each step to
that of `ChainedScheme`, and `verify` runs them at every pair of sizes.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from exact.chained.fibres import Fibres, PamFibres
from exact.chained.tables import listed_fibres
from exact.chained.user import BitSource, share
from exact.paper import formulas as f
from exact.paper.labels import ARRAYS, Bits, Labels, to_bits, to_labels
from exact.paper.sizes import log_size
from exact.secrecy.superposition import Superposition

MAX_SIZE = 1 << 16
FRAME_SYMBOLS = 1 << 14

_POSITION_BITS = 62


@dataclass(frozen=True)
class Frames:
    """The keys of one frame's blocks pad the next frame.

    The key is always divided. A stream with a digest is never uniform, so sharing it as in
    `individual` mode would let Ray test guesses. `wanted` gives how many more bits Alice
    and Bob have to send, where both ends know that.
    """

    ma: int
    mb: int
    wanted: Callable[[], Iterable[int | None]] = lambda: (None, None)
    most_symbols: int = FRAME_SYMBOLS
    superposition: Superposition | None = None

    @cached_property
    def fibres(self) -> Fibres:
        pair = self.superposition
        return listed_fibres(pair) if pair else PamFibres(self.ma, self.mb, ARRAYS)

    @property
    def block(self) -> int:
        """The largest L at which a joined position is sure to fit in int64."""
        return _POSITION_BITS // log_size(min(self.ma, self.mb))

    @property
    def symbols(self) -> int:
        return self.most_symbols // self.block * self.block

    def key(self, points_a: Labels, points_b: Labels) -> Bits:
        # Labels fit in 32 bits. Arrays twice as large would cost a page fault at every step.
        a, b = (np.asarray(side, np.int32).reshape(-1, self.block) for side in (points_a, points_b))
        digits, sizes = self.fibres.position(a, b), self.fibres.size(self.fibres.sum(a, b))
        positions: Any = np.zeros(len(a), np.int64)
        for digit, size in zip(digits.T, sizes.T, strict=True):
            positions = f.join_positions(ARRAYS, positions, digit, size)
        # A position's part is the highest bit at which it differs from the size.
        differs = _binary(positions ^ sizes.prod(axis=1))
        key: Bits = _binary(positions)[np.arange(64) > differs.argmax(axis=1)[:, None]]
        return key

    def pad(self, user: str, key: Bits, turn: int) -> Any:
        """Half each, but what one cannot use goes to the other."""
        alice, bob = (len(key) if bits is None else bits for bits in self.wanted())
        return share(user, key, min(alice, max(len(key) // 2, len(key) - bob)))

    def copies(self, key_bits: int) -> int:
        """How many times each symbol is sent in the frame that spends a key of this length."""
        return 1

    def encode(self, user: str, pad: Any, secret: BitSource, filler: BitSource) -> Labels:
        return self._data(user, self.symbols, pad, secret, filler)

    def recover(self, user: str, pad: Any, sums: Labels, own: Labels) -> Labels:
        labels: Labels = self.fibres.label_in(user, sums, own)
        return labels

    def decode(self, user: str, pad: Any, points: Labels) -> Bits:
        width = self._width(user)
        secret: Bits = to_bits(points[: -(-len(pad) // width)], width)[: len(pad)] ^ pad
        return secret

    def _data(
        self, user: str, symbols: int, pad: Bits, secret: BitSource, filler: BitSource
    ) -> Labels:
        width = self._width(user)
        rest = filler.take(symbols * width - len(pad))
        return to_labels(np.concatenate([secret.take(len(pad)) ^ pad, rest]), width)

    def _width(self, user: str) -> int:
        return log_size(self.ma if user == "alice" else self.mb)


def _binary(values: Labels) -> Bits:
    return np.unpackbits(values.astype(">u8").view(np.uint8)).reshape(-1, 64)
