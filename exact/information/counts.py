"""Exact information from tables of counts. A table has few distinct counts, and so few logs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from exact.errors import InputError
from exact.numbers.log_number import LogNumber

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def entropy_of_counts(repeats: Mapping[int, int]) -> LogNumber:
    """The entropy of a table in which each count appears `repeats[count]` times."""
    total = sum(count * times for count, times in repeats.items())
    terms = [(count, -count * times) for count, times in repeats.items() if count]
    return LogNumber.from_logs([(total, total), *terms], total)


def mutual_information(counts: ArrayLike) -> LogNumber:
    """I(row; column) in bits, for a dense two-dimensional table of whole counts.

    >>> print(mutual_information([[1, 1], [0, 1]]))
    log2(3) - 4/3
    """
    import numpy as np

    if np.ma.is_masked(counts):
        raise InputError("the table has masked counts; fill them first")
    table = np.asarray(counts, dtype=None if hasattr(counts, "__array__") else object)
    whole = table.dtype.kind in "iub" or all(isinstance(n, int | np.integer) for n in table.flat)
    if table.ndim != 2 or not table.size or not whole:
        raise InputError("the counts must be a two-dimensional table of integers")
    largest = int(table.max())
    if table.min() < 0 or not largest:
        raise InputError("the counts must be 0 or more, and not all 0")
    # numpy's sums wrap around in silence, so a table that might overflow uses Python's integers.
    if largest * table.size < 1 << 63:
        table = table.astype(np.int64, copy=False)
    else:
        table = np.array([[int(n) for n in row] for row in table], dtype=object)
    rows, columns, cells = (
        entropy_of_counts(_repeats(part))
        for part in (table.sum(axis=1), table.sum(axis=0), table.ravel())
    )
    return rows + columns - cells


def _repeats(counts: NDArray[Any]) -> Mapping[int, int]:
    import numpy as np

    if counts.dtype == object:
        return Counter(counts.tolist())
    if counts.max() > counts.size:
        values, times = np.unique(counts, return_counts=True)
    else:
        histogram = np.bincount(counts)
        values = np.flatnonzero(histogram)
        times = histogram[values]
    return dict(zip(values.tolist(), times.tolist(), strict=True))
