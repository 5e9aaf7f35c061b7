"""The test for totals: rows of a table that hold a marginal, Σ_x w(x, y), and are no outcome.

Counted as outcomes they would change every entropy. They are known by a label such as Total or
All whose rows weigh as much as the data, or by a last label that does so for every y.
Files and pandas objects are put to this one test.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, islice
from operator import indexOf
from typing import Protocol

Weight = int | Fraction

_NAME = r"(?:grand |sub)?totals?(?: result| général)?|totale|sum|summe|gesamt\w*|合计|合計|итого"
TOTAL = re.compile(rf"(?:{_NAME}):?", re.IGNORECASE)
# pandas calls its margins All. Such labels are totals only if their weights say so.
_MAYBE_TOTAL = re.compile(
    rf"(?:[^\0]*[ _.-])?(?:{_NAME}|\(?all\)?|overall|margin(?:al)?s?|σ|∑)(?:[ _:][^\0]*)?",
    re.IGNORECASE,
)
_HINT = re.compile("total|sum|gesamt|合|итого|all|margin|σ|∑")
_NUMERAL = re.compile(r"[-+−]?[.,]?[0-9][-+0-9.,/e%]*")


class Axis(Protocol):
    """One variable's label in each row."""

    def __iter__(self) -> Iterator[str]: ...
    def __reversed__(self) -> Iterator[str]: ...


@dataclass(frozen=True)
class Totals:
    """The first row of totals, counted from 0, and the axis whose label marks it.

    They are not `sure` if chance could explain them, as it can the weights 1, 1, 2.
    `on_every_axis` says that each axis ends in totals, all under this label.
    """

    row: int
    axis: int
    label: str
    sure: bool = True
    on_every_axis: bool = False


def find_totals(axes: Sequence[Axis], weights: Sequence[Weight], rounded: bool) -> Totals | None:
    """The totals among these rows, if any. Weights that are `rounded` need only nearly add up.

    >>> find_totals([["a", "b", "c", "Overall"]], [1, 2, 4, 7], rounded=False).row
    3
    >>> print(find_totals([["a", "b", "c", "Overall"]], [1, 2, 4, 6], rounded=False))
    None
    """
    if not axes or len(weights) < 3:
        return None
    return _by_name(axes, weights, rounded) or _by_place(axes, weights, rounded)


def adds_up(total: Weight, parts: Weight, rounded: bool) -> bool:
    """Counts add up exactly, and decimals to within 2%."""
    return 49 * parts < 50 * total < 51 * parts if rounded else total == parts != 0


def may_name_totals(labels: Iterable[str]) -> bool:
    """A quick look, which spares most tables the test of each label."""
    remaining = iter(labels)
    while batch := list(islice(remaining, 1 << 12)):
        if _HINT.search("\0".join(batch).casefold()):
            return True
    return False


def _by_name(axes: Sequence[Axis], weights: Sequence[Weight], rounded: bool) -> Totals | None:
    """Each margin, that is each set of axes which say Total, weighs as much as the data."""
    unlabelled = not any(next(reversed(axis)) for axis in axes)
    if unlabelled and adds_up(weights[-1], sum(weights) - weights[-1], rounded):
        return Totals(len(weights) - 1, 0, "")
    suspects = [k for k, axis in enumerate(axes) if may_name_totals(axis)]
    rows: Counter[tuple[bool, ...]] = Counter()
    sums: dict[tuple[bool, ...], Weight] = {}
    first: dict[tuple[bool, ...], int] = {}
    marks = zip(*(map(bool, map(_MAYBE_TOTAL.fullmatch, axes[k])) for k in suspects), strict=True)
    for row, (margin, weight) in enumerate(zip(marks, weights, strict=False)):
        rows[margin] += 1
        sums[margin] = sums.get(margin, 0) + weight
        first.setdefault(margin, row)
    data = (False,) * len(suspects)
    if not any(rows[m] < rows[data] and adds_up(sums[m], sums[data], rounded) for m in rows):
        return None
    margin, row = next(item for item in first.items() if item[0] != data)
    axis = suspects[margin.index(True)]
    return Totals(row, axis, next(islice(axes[axis], row, None)))


def _by_place(axes: Sequence[Axis], weights: Sequence[Weight], rounded: bool) -> Totals | None:
    """Totals under any other name come last on their axis."""
    lasts = [next(reversed(axis)) for axis in axes]
    summed = [k for k in range(len(axes)) if axes[1:] and _sums_last(axes, k, weights, rounded)]
    if not summed:
        return None
    label = lasts[summed[0]]
    everywhere = (
        len(summed) == len(axes) and set(lasts) == {label} and not _NUMERAL.fullmatch(label)
    )
    # A program gives all its margins one name. That proves nothing if the axes share others too.
    shared = {text for text in set(axes[0]).intersection(*axes[1:]) if not _NUMERAL.fullmatch(text)}
    row = indexOf(axes[summed[0]], label)
    return Totals(row, summed[0], label, everywhere and len(shared) == 1, everywhere)


def _sums_last(axes: Sequence[Axis], k: int, weights: Sequence[Weight], rounded: bool) -> bool:
    """Whether w(last, y) = Σ w(x, y) for every y, with two or more other labels x on axis k."""
    last = next(reversed(axes[k]))
    own = sum(compress(weights, map(last.__eq__, axes[k])))
    if not adds_up(own, sum(weights) - own, rounded) or len(set(axes[k])) < 3:
        return False
    excess: dict[tuple[str, ...], Weight] = {}
    others = zip(*axes[:k], *axes[k + 1 :], strict=True)
    for label, y, weight in zip(axes[k], others, weights, strict=True):
        excess[y] = excess.get(y, 0) + (weight if label == last else -weight)
    mismatch = sum(max(value, -value) for value in excess.values())
    return len(excess) > 1 and adds_up(own + mismatch, own, rounded)
