"""Runs of the objects that users call, at small and large sizes, against their definitions.

A guard yields a witness of each fault that it finds. It can refute a claim, and never prove
one. The definitions are written out again here on purpose, with no shared formula.
"""

from collections.abc import Iterator
from typing import Any

Faults = Iterator[dict[str, Any]]

EVERY_LOG_SIZE = range(1, 17)
FAR_LOG_SIZES = ((1, 17), (17, 18), (5, 33), (31, 64), (64, 66), (3, 200), (200, 201))
LARGEST_LOG_SIZES = (4094, 4096)


class FaultError(Exception):
    """The code differs from its definition."""


def paper_pairs() -> list[tuple[int, int]]:
    """Every pair of the paper's sizes up to 2^16, smallest first, and a few far larger."""
    logs = [(a, b) for b in EVERY_LOG_SIZE for a in range(1, b)]
    return [(1 << a, 1 << b) for a, b in [*logs, *FAR_LOG_SIZES, LARGEST_LOG_SIZES]]
