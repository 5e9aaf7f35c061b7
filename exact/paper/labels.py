"""Labels and levels of whole frames of symbols, as integer arrays.

A symbol is its label, which is its index in the constellation. Property tests hold
these functions to the plain encoders.
"""

import numpy as np
from numpy.typing import NDArray

from exact.paper import formulas as f
from exact.paper.encoders import CoopEncoder, TreeEncoder, point_at
from exact.paper.operations import PythonOperations, Term

Bits = NDArray[np.uint8]
Labels = NDArray[np.int64]


class _ArrayOperations(PythonOperations):
    def where(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return np.where(condition, then, otherwise)


ARRAYS = _ArrayOperations()


def unpacked(data: bytes | bytearray) -> Bits:
    return np.unpackbits(np.frombuffer(data, dtype=np.uint8))


def to_labels(bits: Bits, width: int) -> Labels:
    labels = np.zeros(len(bits) // width, dtype=np.int64)
    for column in bits.reshape(-1, width).T:
        labels = f.descend(ARRAYS, labels, column)
    return labels


def to_bits(labels: Labels, width: int) -> Bits:
    bits = np.empty((len(labels), width), dtype=np.uint8)
    for column in range(width):
        bits[:, column] = (labels >> (width - 1 - column)) & 1
    return bits.ravel()


def level_table(encoder: TreeEncoder | CoopEncoder, size: int) -> Labels:
    return np.array([encoder.level(point_at(size, label)) for label in range(size)], dtype=np.int64)


def secret_places(levels: Labels, width: int) -> NDArray[np.bool_]:
    """Which of a frame's label bits are the last K of their symbol."""
    return (np.arange(width) >= width - levels[:, None]).ravel()
