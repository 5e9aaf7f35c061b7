"""The chained round over a noisy link: each frame is a codeword whose parity is padded.

    old key = Alice's parity pad, Bob's parity pad, Alice's pad, Bob's pad
    frame   = secret ⊕ pad, filler, parity ⊕ parity pad

Every label bit is filler or is padded by a key bit of its own, so a frame is uniform whatever
the secret is. The partner takes the pad off the parity and corrects. While the key is too short
for the two parity pads, as at first, frames have no parity and are repeated instead.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from exact.chained.arrays import Frames
from exact.chained.codes import Code
from exact.chained.user import BitSource, share
from exact.errors import DeliveryError
from exact.paper.labels import Bits, Labels, to_labels
from exact.secrecy.joint_pmf.outcomes import PAIR


class FrameLayout(NamedTuple):
    """A kind of frame: its length, how often each symbol is sent, and Alice's and Bob's codes."""

    symbols: int
    copies: int
    codes: tuple[Code, Code]


class Pad(NamedTuple):
    """One user's share of a key, with the code and the length of the data that it is for."""

    code: Code
    data_symbols: int
    parity: Labels
    secret: Bits


@dataclass(frozen=True, kw_only=True)
class ProtectedFrames(Frames):
    """Frames of the layout `steady` when the key can pad their parity, and of `start` if not.

    The layout depends only on the key's length, which is independent of the secrets. A bound on
    the chance of failure is for `most_frames` frames, so no more are sent.
    """

    start: FrameLayout
    steady: FrameLayout
    most_frames: int

    def copies(self, key_bits: int) -> int:
        return self._layout(key_bits).copies

    def pad(self, user: str, key: Bits, turn: int) -> Pad:
        if turn >= self.most_frames:
            raise DeliveryError(f"{turn:,} frames gave too little key to carry the files")
        layout = self._layout(len(key))
        alice, bob = self._parity_bits(layout)
        code, parity = layout.codes[PAIR.index(user)], share(user, key[: alice + bob], alice)
        return Pad(
            code,
            layout.symbols - code.parity_symbols,
            to_labels(parity, self._width(user)),
            super().pad(user, key[alice + bob :], turn),
        )

    def encode(self, user: str, pad: Pad, secret: BitSource, filler: BitSource) -> Labels:
        data = self._data(user, pad.data_symbols, pad.secret, secret, filler)
        return np.concatenate([data, pad.code.parity(data) ^ pad.parity])

    def recover(self, user: str, pad: Pad, sums: Labels, own: Labels) -> Labels:
        mask = np.pad(pad.parity, (pad.data_symbols, 0))
        return pad.code.correct(super().recover(user, pad, sums, own) ^ mask) ^ mask

    def decode(self, user: str, pad: Pad, points: Labels) -> Bits:
        return super().decode(user, pad.secret, points)

    def _layout(self, key_bits: int) -> FrameLayout:
        return self.steady if key_bits >= sum(self._parity_bits(self.steady)) else self.start

    def _parity_bits(self, layout: FrameLayout) -> list[int]:
        codes = zip(PAIR, layout.codes, strict=True)
        return [code.parity_symbols * self._width(user) for user, code in codes]
