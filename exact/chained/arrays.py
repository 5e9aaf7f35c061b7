"""The encoders on whole frames of symbols, as integer arrays.

A symbol is its label, which is its index in the constellation. Property tests hold
these functions to the plain encoders.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exact.paper import formulas as f
from exact.paper.encoders import CoopEncoder, TreeEncoder, point_at
from exact.paper.operations import PythonOperations, Term
from exact.paper.sizes import log_size

Bits = NDArray[np.uint8]
Labels = NDArray[np.int64]

_POSITION_BITS = 62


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


def longest_block(ma: int, mb: int) -> int:
    """The largest L at which a joined position is sure to fit in int64."""
    return _POSITION_BITS // log_size(min(ma, mb))


def frame_key(ma: int, mb: int, block: int, labels_a: Labels, labels_b: Labels) -> Bits:
    """The keys of a frame's blocks, one after another. `block` is at most `longest_block`."""
    if block > longest_block(ma, mb):
        raise OverflowError(f"a block of {block} symbols does not fit in int64")
    sums = f.pam_point(ARRAYS, ma + mb - 1, labels_a + labels_b)
    fibres = f.fibre_size(ARRAYS, min(ma, mb), max(ma, mb), sums).reshape(-1, block)
    digits = f.fibre_position(ARRAYS, mb, labels_a, labels_b).reshape(-1, block)
    positions: Any = 0
    for digit, fibre in zip(digits.T, fibres.T, strict=True):
        positions = f.join_positions(ARRAYS, positions, digit, fibre)
    # A position's part is the highest bit at which it differs from the size.
    differs = _binary(positions ^ fibres.prod(axis=1))
    key: Bits = _binary(positions)[np.arange(64) > differs.argmax(axis=1)[:, None]]
    return key


def _binary(values: Labels) -> Bits:
    return np.unpackbits(values.astype(">u8").view(np.uint8)).reshape(-1, 64)
