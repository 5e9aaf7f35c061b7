"""Exact entropy from whole counts: H = log2(N) − Σ n·log2(n) / N, where N = Σ n.

Equal counts are grouped, so a large table costs only one logarithm for each distinct count.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exact.errors import InputError
from exact.information.inputs import exact_weights, is_frame, labels_matter
from exact.numbers.factoring import whole_multiples
from exact.numbers.literals import as_rational
from exact.numbers.log_number import LogNumber, log2
from exact.numbers.products import POINT, Product, exact_sum

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_FEW_LOGS = 2_000
_MOST_LISTED_LOGS = 1 << 18


def entropy_of_counts(repeats: Mapping[int, int]) -> LogNumber:
    """The entropy of a table in which each count appears `repeats[count]` times."""
    total = sum(count * times for count, times in repeats.items())
    terms = [(count, -count * times) for count, times in repeats.items() if count]
    return LogNumber.from_logs([(total, total), *terms], total)


def entropy_of_array(counts: NDArray[Any]) -> LogNumber:
    """The entropy of an int64 or object array of counts."""
    total = exact_sum(counts)
    return log2(total) - log_sum(counts) / total


def log_sum(
    counts: Sequence[int] | NDArray[Any],
    factors: Sequence[int] | NDArray[Any] | None = None,
    few: int | None = None,
) -> LogNumber:
    """Σ factor·n·log2(n), over counts n that are 0 or more. An array is int64 or object.

    More than `few` distinct counts stay in arrays, where they are quicker but cannot cancel.

    >>> print(log_sum([0, 2, 3, 3]), log_sum([3], [5]), sep=", ")
    6*log2(3) + 2, 15*log2(3)
    """
    if isinstance(counts, Sequence):
        if factors is None:
            return _plain_log_sum(Counter(counts).items())
        return _plain_log_sum(zip(counts, map(int, factors), strict=True))
    from exact.information.arrays import Tally, integers

    if not counts.size:
        return LogNumber(0)
    weights = integers(factors) if isinstance(factors, Sequence) else factors
    largest = int(counts.max())
    if largest >> POINT or (weights is not None and weights.min() < 0):
        listed = None if weights is None else weights.ravel().tolist()
        return log_sum(counts.ravel().tolist(), listed)
    tally = Tally(largest + 1, counts.size if weights is None else exact_sum(weights), counts.size)
    tally.add(counts.astype("int64", copy=False), weights)
    values, times = tally.result()
    values, times = values[kept := (values > 1) & (times > 0)], times[kept]
    if len(values) <= (few or _FEW_LOGS):
        return _plain_log_sum(zip(values.tolist(), times.tolist(), strict=True))
    if int(values[-1]) * int(times.max()) < 1 << POINT:
        exponents = values * times.astype("int64", copy=False)
        return LogNumber.from_logs([(Product(values, exponents), 1)])
    long = times > ((1 << POINT) - 1) // values
    rest = _plain_log_sum(zip(values[long].tolist(), times[long].tolist(), strict=True))
    if long.all():
        return rest
    values, times = values[~long], times[~long].astype("int64", copy=False)
    return rest + LogNumber.from_logs([(Product(values, values * times), 1)])


def signed_log_sum(repeats: Mapping[int, int]) -> LogNumber:
    """Σ times·n·log2(n), for times of either sign. Very many terms stay in arrays."""
    if sum(map(bool, repeats.values())) <= _MOST_LISTED_LOGS:
        return _plain_log_sum(item for item in repeats.items() if item[1])
    import numpy as np

    counts = np.array([n for n, times in repeats.items() if times], dtype=object)
    factors = np.array([times for times in repeats.values() if times])
    terms = []
    for sign in (1, -1):
        bases, times = counts[kept := sign * factors > 0], sign * factors[kept]
        exponents = bases.copy()
        exponents[times > 1] *= times[times > 1].astype(object)
        if bases.size:
            terms.append((Product(bases, exponents), sign))
    return LogNumber.from_logs(terms)


def _plain_log_sum(repeats: Iterable[tuple[int, int]]) -> LogNumber:
    return LogNumber.from_logs((count, count * times) for count, times in repeats if count)


def mutual_information(counts: ArrayLike) -> LogNumber:
    """I(X; Y) = H(X) + H(Y) − H(X, Y), for a joint pmf that is given as a dense table.

    Args:
        counts: A row for each x and a column for each y, as nested lists, an array or a DataFrame.
            The entries are counts or exact weights, and are normalised.

    Returns:
        The exact number of bits.

    Raises:
        InputError: The table is not two-dimensional, an entry is negative, masked or not exact, all
            are 0, or a DataFrame has a row of totals.

    Examples:
        >>> from pncsec import mutual_information
        >>> print(mutual_information([[1, 1], [0, 1]]))
        log2(3) - 4/3
    """
    import numpy as np

    if np.ma.is_masked(counts):
        raise InputError("the table has masked counts; fill them first")
    given = _by_label(counts) if is_frame(counts) and labels_matter(counts) else counts
    table = np.asarray(given, dtype=None if hasattr(given, "__array__") else object)
    if table.ndim != 2 or not table.size:
        raise InputError("the counts must be a two-dimensional table of integers")
    if table.dtype.kind not in "iub":
        table = _as_integers(table)
    largest = int(table.max())
    if table.min() < 0 or not largest:
        raise InputError("the counts must be 0 or more, and not all 0")
    # numpy's sums wrap around in silence, so a table that might overflow uses Python's integers.
    if largest * table.size < 1 << 63:
        table = table.astype(np.int64, copy=False)
    else:
        table = np.array([[int(n) for n in row] for row in table], dtype=object)
    h_x, h_y, h_xy = map(entropy_of_array, (table.sum(axis=1), table.sum(axis=0), table))
    return h_x + h_y - h_xy


def _by_label(frame: Any) -> list[list[int | Fraction]]:
    weights = exact_weights(frame)
    rows, columns = dict.fromkeys(frame.index), dict.fromkeys(frame.columns)
    return [[weights.get((row, column), 0) for column in columns] for row in rows]


def _as_integers(table: NDArray[Any]) -> NDArray[Any]:
    """Integers in the same proportions."""
    from exact.information.arrays import integers

    if table.dtype.kind == "f":
        largest = table.flat[abs(table).argmax()]
        if (table == table.round()).all() and abs(as_rational(largest)) < 1 << 62:
            return table.astype("int64")
    exact = [n if type(n) is int else as_rational(n) for n in table.flat]
    return integers(whole_multiples(exact)[0]).reshape(table.shape)
