"""The work of an audit on arrays, planned and counted so that one past a limit is refused at once.

A step is one int64 weight that is copied. One that comes out of a product counts as 16. A call to
numpy costs as much as a hundred products, so secrets with small supports are convolved in batches.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from exact.errors import LimitError
from exact.information.chunks import spans
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.leakage.conditionals import (
    Conditional,
    conditionals,
    is_dense,
    marginal,
    peak_bound,
    support_size,
)

MAX_SECRETS = 1 << 22
MAX_CONVOLUTIONS = 1 << 18
MAX_EXTRA_WEIGHTS = 1 << 22
MAX_VIEWS = 1 << 24
MAX_LOGS = 1 << 25
MAX_STEPS = 1 << 32
_STEPS_PER_PRODUCT = 16
BATCHED_PAIRS = 1 << 7
SECRETS_PER_BATCH = 1 << 12

Batch = tuple[list[Conditional], list[Conditional]]
"""Conditional pmfs of both summands. Each of the first is convolved with each of the second."""


class Task(NamedTuple):
    """The secrets that share one value of what Ray knows beforehand, and how they are taken."""

    firsts: list[Conditional]
    seconds: list[Conditional]
    marginals: tuple[Conditional, ...]
    batches: list[Batch]
    singly: list[Conditional]
    """Those of `firsts` that are in no batch, and meet `seconds` one at a time."""


def checked_workload(pmf: FactoredPmf, reading: str) -> list[Task]:
    """Raises `LimitError` if it is too much."""
    pmf.check(len(pmf.first) * len(pmf.second), MAX_SECRETS, "values of the secret")
    left, right = (
        conditionals(summand, reading, MAX_EXTRA_WEIGHTS + 2 * sum(map(len, summand.values())))
        for summand in (pmf.first, pmf.second)
    )
    if left is None or right is None:
        raise LimitError(
            f"the words of {pmf.whose} start one another in too many ways for the stream "
            "reading; use the word reading, or fewer rows"
        )
    counts = [sum(map(len, groups)) for groups in (left, right)]
    pmf.check(counts[0] * counts[1], MAX_SECRETS, "values of the secret")
    pmf.check(len(left) * len(right), MAX_CONVOLUTIONS, "patterns of lengths")

    marginals = [list(map(marginal, groups)) for groups in (left, right)]
    first, second = map(marginal, marginals)
    surplus = peak_bound(first, second) * first.total * (second.total if counts[1] > 1 else 1)
    cost = max(integer_cost(pmf.packing.size), integer_cost(surplus))
    views = min(len(first.pmf) * len(second.pmf), pmf.packing.size)
    pmf.check(len(pmf.merged or ()) or views, MAX_VIEWS // cost, "distinct sums")
    tasks = [
        Task(firsts, seconds, both, *_batched(firsts, seconds, BATCHED_PAIRS // cost))
        for (firsts, seconds), both in zip(product(left, right), product(*marginals), strict=True)
    ]
    convolutions = sum(len(task.singly) * len(task.seconds) for task in tasks)
    pmf.check(convolutions, MAX_CONVOLUTIONS, "separate convolutions")
    steps, logs = map(sum, zip(*(own for task in tasks for own in _costs(pmf, task)), strict=True))
    pmf.check(steps * cost, MAX_STEPS, "steps")
    pmf.check(logs, MAX_LOGS, "distinct weights")
    return tasks


def _batched(
    firsts: list[Conditional], seconds: list[Conditional], few: int
) -> tuple[list[Batch], list[Conditional]]:
    """The batches, and the rest of `firsts`. Pairs of points are counted for the mean second."""
    small, large, points = list[Conditional](), list[Conditional](), support_size(seconds)
    for first in firsts:
        pairs = len(first.pmf) * points // len(seconds)
        # Scattered points are sorted either way, so a batch costs them nothing more.
        scattered = 4 * pairs < first.span
        (small if pairs <= (4 * few if scattered else few) else large).append(first)
    batches = [
        (small[rows.start : rows.stop], seconds[columns.start : columns.stop])
        for columns in spans(len(seconds), SECRETS_PER_BATCH)
        for rows in spans(len(small), SECRETS_PER_BATCH // len(columns))
    ]
    return batches, large


def _costs(pmf: FactoredPmf, task: Task) -> Iterator[tuple[int, int]]:
    """For each convolution, its steps, and a bound on the logarithms that it adds to the leak."""
    for firsts, seconds in task.batches:
        pairs = support_size(firsts) * support_size(seconds)
        peak = max(first.total for first in firsts) * max(second.peak for second in seconds)
        yield pairs * _STEPS_PER_PRODUCT, _logs(pairs, peak)
    for first, second in product(task.singly, task.seconds):
        dense = is_dense(first, second)
        entries = first.span + second.span - 1 if dense else len(first.pmf) * len(second.pmf)
        shifted = len(first.pmf) == 1 and pmf.merged is None
        copied = shifted and dense and not pmf.packing.periodic
        steps = entries if copied else entries * _STEPS_PER_PRODUCT
        yield steps, 0 if shifted else _logs(entries, peak_bound(first, second))


def _logs(entries: int, peak: int) -> int:
    return min(entries, peak) * (2 * integer_cost(peak * _STEPS_PER_PRODUCT) - 1)


def integer_cost(bound: int) -> int:
    """The cost of an integer of this size, against one that fits in int64."""
    return 1 if bound < 1 << 63 else 4 + bound.bit_length() // 128
