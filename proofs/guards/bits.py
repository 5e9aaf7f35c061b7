"""Bits as text and as arrays, for running the steps of `exchange` on the queues of an audit."""

from dataclasses import dataclass

import numpy as np

from exact.paper.labels import Bits
from exact.secrecy.queues import BitQueue


def as_array(bits: str) -> Bits:
    return (np.frombuffer(bits.encode(), np.uint8) & 1).astype(np.uint8)


def as_text(bits: Bits) -> str:
    return "".join(map(str, bits))


@dataclass(frozen=True)
class ArrayQueue:
    queue: BitQueue

    def take(self, count: int) -> Bits:
        return as_array(self.queue.take(count))
