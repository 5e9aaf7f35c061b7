"""The real protected round on tiny frames and a toy code, in the form that `audit` lists."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from exact.chained.listing import all_runs
from exact.chained.protected import FrameLayout, ProtectedFrames
from exact.numbers.points.vector import Vector
from exact.paper.labels import Labels
from exact.secrecy.joint_pmf.outcomes import Outcomes
from exact.secrecy.queues import BitQueue
from proofs.guards.bits import ArrayQueue, as_array, as_text


@dataclass(frozen=True)
class Repetition:
    """The parity is the first bit again. With two copies it corrects one error in those three."""

    parity_symbols: int

    def parity(self, data: Labels) -> Labels:
        return np.repeat(data[:1], self.parity_symbols)

    def correct(self, word: Labels) -> Labels:
        copies, word = [0, *range(-self.parity_symbols, 0)], word.copy()
        word[copies] = 2 * word[copies].sum() > len(copies)
        return word


class _OneBlock(ProtectedFrames):
    @property
    def block(self) -> int:
        return self.steady.symbols


class Toy:
    """2-PAM. A point is a label beside its number of copies, which Ray thus sees as well."""

    name = "a toy protected scheme"

    def __init__(self, symbols: int, parities: tuple[int, int], sender: str) -> None:
        wanted = (None, 0) if sender == "alice" else (0, None)
        self._frames = _OneBlock(
            2,
            2,
            lambda: wanted,
            start=FrameLayout(symbols, 3, (Repetition(0), Repetition(0))),
            steady=FrameLayout(symbols, 1, (Repetition(parities[0]), Repetition(parities[1]))),
            most_frames=9,
        )

    def outcomes(self, symbols: int = 1) -> Outcomes:
        return all_runs(self, (1, 1), self._frames.block, symbols // self._frames.block)

    def key(self, points_a: Any, points_b: Any) -> str:
        return as_text(self._frames.key(_labels(points_a), _labels(points_b)))

    def pad(self, user: str, key: str, turn: int) -> Any:
        return self._frames.pad(user, as_array(key), turn), self._frames.copies(len(key))

    def encode(self, user: str, pad: Any, secret: BitQueue, filler: BitQueue) -> Any:
        labels = self._frames.encode(user, pad[0], ArrayQueue(secret), ArrayQueue(filler))
        return tuple(Vector((label, pad[1])) for label in labels.tolist())

    def recover(self, user: str, pad: Any, sums: Any, own: Any) -> Any:
        return self._frames.recover(user, pad[0], _labels(sums), _labels(own))[:, None]

    def decode(self, user: str, pad: Any, points: Any) -> str:
        return as_text(self._frames.decode(user, pad[0], _labels(points)))


def _labels(points: Any) -> Labels:
    return np.array([point[0] for point in points], np.int64)
