"""The cost of an audit on arrays, counted beforehand so that one past a limit is refused at once.

A step is one int64 weight that is copied. One that comes out of a product counts as 16.
"""

from itertools import product

from exact.errors import LimitError
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.leakage.conditionals import (
    Conditional,
    conditionals,
    is_dense,
    marginal,
    peak_bound,
)

MAX_SECRETS = 1 << 18
MAX_EXTRA_WEIGHTS = 1 << 22
MAX_VIEWS = 1 << 24
MAX_LOGS = 1 << 25
MAX_STEPS = 1 << 32
_STEPS_PER_PRODUCT = 16

Workload = list[tuple[list[Conditional], list[Conditional]]]
"""The conditional pmfs of both summands, for each value of what Ray knows beforehand."""


def checked_workload(pmf: FactoredPmf, reading: str) -> Workload:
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
    firsts, seconds = ([part for group in groups for part in group] for groups in (left, right))
    pmf.check(len(firsts) * len(seconds), MAX_SECRETS, "values of the secret")

    first, second = marginal(firsts), marginal(seconds)
    surplus = peak_bound(first, second) * first.total * (second.total if seconds[1:] else 1)
    cost = max(integer_cost(pmf.packing.size), integer_cost(surplus))
    views = min(len(first.pmf) * len(second.pmf), pmf.packing.size)
    pmf.check(len(pmf.merged or ()) or views, MAX_VIEWS // cost, "distinct sums")
    steps = logs = 0
    for first, second in product(firsts, seconds):
        dense = is_dense(first, second)
        entries = first.span + second.span - 1 if dense else len(first.pmf) * len(second.pmf)
        shifted = len(first.pmf) == 1 and pmf.merged is None
        copied = shifted and dense and not pmf.packing.periodic
        steps += entries if copied else entries * _STEPS_PER_PRODUCT
        if not shifted:
            peak = peak_bound(first, second)
            logs += min(entries, peak) * (2 * integer_cost(peak * _STEPS_PER_PRODUCT) - 1)
    pmf.check(steps * cost, MAX_STEPS, "steps")
    pmf.check(logs, MAX_LOGS, "distinct weights")
    return list(product(left, right))


def integer_cost(bound: int) -> int:
    """The cost of an integer of this size, against one that fits in int64."""
    return 1 if bound < 1 << 63 else 4 + bound.bit_length() // 128
