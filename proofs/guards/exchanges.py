"""Real exchanges, frame by frame, against the definition of a frame.

The stations choose their own states: before the headers are in, with much left to send, with
one message ending, and with one over. In each frame the pads are read back from the labels that
were sent. Side by side they must be the last frame's key, so no key bit is used twice.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, product, repeat
from typing import Any

import numpy as np

from exact.chained.arrays import Frames
from exact.chained.codes import PrimeReedSolomon
from exact.chained.protected import FrameLayout
from exact.errors import DeliveryError
from exact.exchange.envelope import HEADER_BITS
from exact.exchange.session import End, Session
from exact.paper.labels import Bits, Labels
from proofs.guards import EVERY_LOG_SIZE, FaultError, Faults
from proofs.guards.fibres import Definition, other_constellations
from proofs.guards.filler import unfairness

ENDLESS = 1 << 40, 1 << 41

_CHUNKS = [random.Random(side).randbytes(1 << 12) for side in (0, 1)]
_NO_CODE = PrimeReedSolomon(1, 0, 0)


class Watched(Definition):
    """An exchange of messages of these lengths. With no seed, the filler is the real one."""

    def __init__(self, frames: Frames, lengths: Sequence[int], seed: int | None = 0) -> None:
        super().__init__(frames.ma, frames.mb, frames.superposition)
        self.frames, self.lengths, self.key = frames, lengths, ""
        self._real = seed is None
        self._last: tuple[list[int], list[int]] = [], []
        self.written: list[list[bytes]] = [[], []]
        ends = [End(n, _message(i, n), self.written[1 - i].append) for i, n in enumerate(lengths)]
        self.session = Session(frames, ends, self._channel, seed=seed)
        self.secrets = [_logged(box.outbox) for box in self.session.mail]
        self.fillers = [_logged(box.filler) for box in self.session.mail]

    def layout(self) -> FrameLayout:
        return FrameLayout(self.frames.symbols, 1, (_NO_CODE, _NO_CODE))

    def heard(self, side: int, labels: Labels) -> Labels:
        """What the partner makes of the labels that this side sent."""
        return labels

    def faults(self, frames: int) -> Faults:
        """So many frames are run and no more, so broken code cannot hang it."""
        try:
            for _ in range(frames):
                self.session.run_frame()
            for side, length in enumerate(self.lengths):
                arrived = min(max(sum(map(len, self.secrets[side])) - HEADER_BITS, 0) // 8, length)
                if b"".join(self.written[side]) != b"".join(_message(side, arrived)):
                    raise FaultError("the partner does not hear the secret bits")
            if self._real and (fault := unfairness(np.concatenate([*chain(*self.fillers)]))):
                raise FaultError(fault)
        except (FaultError, DeliveryError, ValueError, IndexError) as error:
            ma, mb = self.sizes
            found = {"ma": ma, "mb": mb, "mode": "exchange", "block": self.frames.block}
            yield found | {"pam": self.frames.superposition is None, "fault": str(error)}

    def _channel(self, a: Labels, b: Labels, copies: int, _: object) -> tuple[Any, Any, Any]:
        self.key = "".join(part.key for part in self.parts(*self._last, self.frames.block))
        self._last, layout = (a.tolist(), b.tolist()), self.layout()
        if (len(a), len(b), copies) != (layout.symbols, layout.symbols, layout.copies):
            raise FaultError("a frame does not have the layout that the key's length calls for")
        parity_pads, pads = zip(self._pads(0, a, layout), self._pads(1, b, layout), strict=True)
        if (np.concatenate(parity_pads + pads) + ord("0")).tobytes().decode() != self.key:
            raise FaultError("the pads, side by side, are not the key")
        total = self.frames.fibres.sum
        return total(a, b), total(a, self.heard(1, b)), total(self.heard(0, a), b)

    def _pads(self, side: int, labels: Labels, layout: FrameLayout) -> tuple[Bits, Bits]:
        code, width, secret = layout.codes[side], self.widths[side], self.secrets[side][-1]
        data, parity = np.split(labels, [len(labels) - code.parity_symbols])
        padded, filler = np.split(_bits(data, width), [len(secret)])
        if not np.array_equal(filler, self.fillers[side][-1]):
            raise FaultError("a label is not made of secret bits and filler")
        return _bits(parity ^ code.parity(data), width), padded ^ secret


def _message(side: int, length: int) -> Iterator[bytes]:
    whole, rest = divmod(length, len(_CHUNKS[side]))
    return filter(None, chain(repeat(_CHUNKS[side], whole), [_CHUNKS[side][:rest]]))


def _logged(source: Any) -> list[Bits]:
    """A list that gets all that is taken from the source."""
    take: Callable[[int], Bits] = source.take
    taken: list[Bits] = []

    def logged(count: int) -> Bits:
        taken.append(np.array(take(count)))
        return taken[-1].copy()

    source.take = logged
    return taken


def _bits(labels: Labels, width: int) -> Bits:
    return (labels[:, None] >> np.arange(width)[::-1] & 1).astype(np.uint8).ravel()


def faults() -> Faults:
    """Short frames at every pair of sizes, whole ones at each smaller size, and long runs."""
    yield from Watched(Frames(4, 16), (40_000, 70_000), None).faults(34)
    for a, b in product(EVERY_LOG_SIZE, repeat=2):
        # A key of about 450 bits takes these lengths through every state in six frames.
        frames = Frames(
            1 << a, 1 << b, most_symbols=900 // (2 * a - 1 if a == b else 2 * min(a, b))
        )
        yield from Watched(frames, (200, 50) if (a + b // 2) % 2 else (50, 200)).faults(6)
    for a in EVERY_LOG_SIZE:
        yield from Watched(Frames(1 << a, 1 << min(a + 2, 16)), ENDLESS, None).faults(3)
    for pair in other_constellations():
        frames = Frames(len(pair.alice), len(pair.bob), superposition=pair)
        yield from Watched(replace(frames, most_symbols=2_000), (900, 3_000), None).faults(8)
    yield from Watched(Frames(4, 16, most_symbols=31), ENDLESS).faults(70)
    yield from Watched(Frames(1 << 16, 1 << 16, most_symbols=3), ENDLESS).faults(260)
