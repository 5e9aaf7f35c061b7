"""I(S;Y) from a listed pmf p(s, y), in one pass over its entries and without numpy.

Under the `word` reading S is the words, and `given-length` conditions on their lengths K. Under
`stream` S is the queue: the words, followed by fair bits. `prefixes` makes that finite.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from exact.errors import LimitError
from exact.information.counts import signed_log_sum
from exact.secrecy.joint_pmf.factored import PmfByView
from exact.secrecy.joint_pmf.outcomes import Secret, SecretPmf
from exact.secrecy.leakage.prefixes import QueuePartition, QueuePmf, as_queues, depths_of
from exact.secrecy.leakage.reducer import Leakage, Rise, Sums, reduced

SMALL_SUPPORT = 1 << 14
"""A pmf of up to so many entries is quicker to list than to put on arrays."""
MAX_PREFIX_CELLS = 1 << 23

_Entry = tuple[Any, int, int, int]
"""A secret, how many equally likely secrets it stands for, and T(s, y) and P(s) for each."""


def listed_leakage(table: PmfByView, reading: str, prior: SecretPmf | None = None) -> Leakage:
    """With a `prior`, the table may hold only some views; then only the witness is meaningful."""
    if reading == "stream":
        queues = {view: as_queues(row) for view, row in table.items()}
        return stream_leakage(queues, as_queues(prior) if prior else None)
    parts = []
    for own, rows in given_lengths(table, reading, prior):
        entries = ((y, [(s, 1, row[s], own[s]) for s in sorted(row)]) for y, row in rows.items())
        parts.append(_scan(Counter(own.values()), entries))
    return reduced(parts, lambda place: Rise(*place))


def witness_at(view: int, row: SecretPmf, prior: SecretPmf, reading: str) -> Rise:
    """The largest rise at one view, which is known to have one."""
    return listed_leakage({view: row}, reading, prior).rise()


def stream_leakage(table: Mapping[Any, QueuePmf], prior: QueuePmf | None = None) -> Leakage:
    """I(queue; Y). Given y, all the queues in one cell of a partition are equally likely."""
    prior = prior or secret_marginal(table)
    depths, weights = depths_of(prior), Counter[int]()
    common = QueuePartition(prior, depths)
    _check_cells(common.size)
    prior_at = {}
    for cell, size, weight in common.cells(prior):
        prior_at[cell] = weight
        weights[weight] += size
    # Against a fair prior each y needs only the cells of its own words.
    fair = next(iter(weights)) if len(weights) == 1 else None
    partitions = {y: QueuePartition(row, depths) if fair else common for y, row in table.items()}
    _check_cells(sum(partition.size for partition in partitions.values()))
    entries = (
        (y, [(cell, n, t, fair or prior_at[cell]) for cell, n, t in partitions[y].cells(row)])
        for y, row in table.items()
    )

    def witness_at(place: tuple[Any, int, Fraction, Fraction]) -> Rise:
        view, cell, before, after = place
        return Rise(view, partitions[view].member(cell), before, after)

    return reduced([_scan(weights, entries)], witness_at)


def _scan(prior: Mapping[int, int], views: Iterable[tuple[Any, list[_Entry]]]) -> Sums:
    """The reducer's sums for one value of K. `prior` counts the secrets of each weight P."""
    total = sum(weight * count for weight, count in prior.items())
    logs = Counter({total: 1})
    logs.subtract(prior)
    guessed = excess = 0
    best, best_surplus, best_seen = None, 0, 1
    for view, entries in views:
        seen = sum(count * joint for _, count, joint, _ in entries)
        logs[seen] -= 1
        guessed += max(joint for _, _, joint, _ in entries)
        for secret, count, joint, before in entries:
            logs[joint] += count
            if (surplus := joint * total - before * seen) > 0:
                excess += surplus * count
                if surplus * best_seen > best_surplus * seen:
                    best, best_surplus, best_seen = (view, secret, before, joint), surplus, seen
    del logs[0]  # 0·log 0 = 0
    place = best and (*best[:2], Fraction(best[2], total), Fraction(best[3], best_seen))
    rise, terms = Fraction(best_surplus, best_seen * total), [signed_log_sum(logs)]
    return Sums(total, terms, max(prior), guessed, Fraction(excess, total), rise, place)


def given_lengths(
    table: PmfByView, reading: str, prior: SecretPmf | None = None
) -> Iterator[tuple[SecretPmf, PmfByView]]:
    """The prior and the joint pmf, for each value of what Ray knows beforehand."""
    prior = prior or secret_marginal(table)
    if reading != "given-length":
        yield prior, table
        return
    known = {secret: lengths(secret) for secret in prior}
    parts = defaultdict[Any, Any](lambda: ({}, defaultdict(dict)))
    for secret, weight in prior.items():
        parts[known[secret]][0][secret] = weight
    for view, row in table.items():
        for secret, weight in row.items():
            parts[known[secret]][1][view][secret] = weight
    yield from parts.values()


def lengths(secret: Secret) -> tuple[int, ...]:
    return tuple(len(word) for words in secret for word in words)


def secret_marginal(table: Mapping[Any, Mapping[Any, int]]) -> Counter[Any]:
    """P(s) = Σ_y T(s, y)."""
    prior: Counter[Any] = Counter()
    for row in table.values():
        prior.update(row)
    return prior


def _check_cells(count: int) -> None:
    if count > MAX_PREFIX_CELLS:
        raise LimitError(
            f"the stream reading can weigh {MAX_PREFIX_CELLS:,} cases, and this one needs "
            f"{count:,}; audit one user at a time, or use fewer symbols"
        )
