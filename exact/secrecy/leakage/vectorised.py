"""I(S;Y) for independent summands, on integer arrays: p(s₁, s₂, ·) = p(s₁, ·) ∗ p(s₂, ·).

The joint pmf is never held whole. Each chunk convolves the conditional pmfs of some secrets, and
keeps only the reducer's sums and a maximum for each view. T, P, V and Z are as in `reducer`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, product
from math import gcd, prod
from operator import attrgetter

import numpy as np

from exact.information.arrays import Array, Tally, dtype_for, integers
from exact.information.chunks import Runner
from exact.information.convolution import convolve_dense, convolve_sparse
from exact.information.counts import log_sum
from exact.numbers.log_number import LogNumber
from exact.secrecy.joint_pmf.factored import FactoredPmf
from exact.secrecy.leakage.array_scan import ArrayScan
from exact.secrecy.leakage.conditionals import Conditional, is_dense, peak_bound, support_size
from exact.secrecy.leakage.listed import witness_at
from exact.secrecy.leakage.reducer import Leakage, Sums, reduced
from exact.secrecy.leakage.workload import Batch, Task

ENTRIES_PER_CHUNK = 1 << 22
_ENTRIES_PER_CALL = 1 << 9


def array_leakage(pmf: FactoredPmf, reading: str, tasks: list[Task], runner: Runner) -> Leakage:
    """The arrays find the witness's view, and a listing of that one view finds its secret."""
    parts = (_sums(pmf, task, runner) for task in tasks)
    return reduced(parts, lambda view: witness_at(view, pmf.row(view), pmf.prior(), reading))


def _sums(pmf: FactoredPmf, task: Task, runner: Runner) -> Sums:
    """The reducer's sums for one value of what Ray knows beforehand."""
    firsts, seconds = task.firsts, task.seconds
    views = _Views(pmf, *task.marginals)
    priors = [[part.total for part in parts] for parts in (firsts, seconds)]
    likeliest, shared = max(priors[0]) * max(priors[1]), gcd(*priors[0]) * gcd(*priors[1])
    peak = most_seen = int(views.seen.max())
    if pmf.merged is None:
        peak = min(peak, max(priors[0]) * max(part.peak for part in seconds))
        peak = min(peak, max(priors[1]) * max(part.peak for part in firsts))
    bound = max(peak * views.total, most_seen * likeliest) // shared

    chunks = list(_chunks(task, len(views.seen)))
    results = runner.map(partial(_scan, views, shared, bound), chunks)
    scan, logs = next(results)
    for more, more_logs in results:
        scan.merge(more)
        logs += more_logs
    logs += [log_sum([views.total]), -log_sum(views.seen)]
    # The prior is a product, so Σ P log P splits in two.
    for own, parts in zip(priors, (firsts, seconds), strict=True):
        counts = [part.count for part in parts]
        rest = views.total // sum(map(int.__mul__, own, counts))
        logs.append(-rest * log_sum(own, counts))
    sums = scan.sums()
    place = views.at(sums.place)
    return sums._replace(total=views.total, logs=logs, guess_before=likeliest, place=place)


class _Views:
    """Ray's views in order, and their marginal V as `seen`. Chunks know a view by its position."""

    def __init__(self, pmf: FactoredPmf, first: Conditional, second: Conditional) -> None:
        self.packing, self.total = pmf.packing, first.total * second.total
        self.merged = pmf.merged and (integers(pmf.merged), integers(pmf.merged.values()))
        self._views, self.seen = self.convolve(first, second, {})

    def at(self, position: int) -> int:
        views = self._views
        return views.start + position if isinstance(views, slice) else int(views[position])

    def positions(self, views: Array) -> Array:
        if isinstance(self._views, slice):
            return np.asarray(views - self._views.start)
        return np.searchsorted(self._views, views)

    def of_sums(self, sums: Array) -> Array:
        """What Ray sees of these sums, under the modulus and the tolerance."""
        wrapped: Array = self.packing.wrap(sums)
        return self.merged[1][np.searchsorted(self.merged[0], wrapped)] if self.merged else wrapped

    def convolve(
        self, first: Conditional, second: Conditional, rows: dict[Conditional, Array]
    ) -> tuple[slice | Array, Array]:
        """A run of views, or some views in order, and their weights. `rows` is a cache of one."""
        size = self.packing.size
        if not is_dense(first, second) or size >= 1 << 63:
            return convolve_sparse(first.pmf, second.pmf, size, self.of_sums)
        if second not in rows:
            rows.clear()
            rows[second] = _row(second)
        joint, start = rows[second], first.start + second.start
        if len(first.pmf) > 1:
            joint = convolve_dense(_row(first), joint)
        elif first.total > 1:
            joint = joint.astype(dtype_for(peak_bound(first, second))) * first.total
        if not self.packing.periodic and not self.merged:
            return slice(start, start + len(joint)), joint
        support = np.flatnonzero(joint)
        tally = Tally(size, first.total * second.total, len(support))
        tally.add(self.of_sums(support + start), joint[support])
        return tally.result()

    def convolve_batch(self, batch: Batch) -> tuple[Array, Array, Array]:
        """The number of the secret, the position of the view and T, for each entry of a batch.

        The secret becomes a leading digit of the index, so that one convolution serves all.
        """
        (firsts, seconds), size, views = batch, self.packing.size, len(self.seen)
        left, right = (
            {k * stride + x: w for k, part in enumerate(parts) for x, w in part.pmf.items()}
            for parts, stride in ((firsts, len(seconds) * size), (seconds, size))
        )

        def fold(sums: Array) -> Array:
            seen = self.of_sums((sums % size).astype(dtype_for(size), copy=False))
            keys: Array = (sums // size).astype(np.int64) * views + self.positions(seen)
            return keys

        keys, joint = convolve_sparse(left, right, len(firsts) * len(seconds) * views, fold)
        return keys // views, keys % views, joint

    def place(self, views: slice | Array, joint: Array) -> tuple[slice | Array, Array]:
        """The result of `convolve`, with positions for its views."""
        if not isinstance(views, slice):
            return self.positions(views), joint
        if isinstance(self._views, slice):
            return slice(views.start - self._views.start, views.stop - self._views.start), joint
        support = np.flatnonzero(joint)
        return self.positions(support + views.start), joint[support]


def _row(part: Conditional) -> Array:
    row = np.zeros(part.span, dtype_for(part.peak))
    row[np.fromiter(part.pmf, np.int64) - part.start] = np.fromiter(part.pmf.values(), row.dtype)
    return row


def _chunks(task: Task, views: int) -> Iterator[list[Batch]]:
    """Each chunk returns arrays as long as the views, so it must have more entries than that."""
    batches = ((batch, prod(map(support_size, batch))) for batch in task.batches)
    singles = (
        (([first], [second]), min(len(first.pmf) * len(second.pmf), first.span + second.span))
        for second, first in product(task.seconds, task.singly)
    )
    chunk, entries = [], 0
    for batch, size in chain(batches, singles):
        chunk.append(batch)
        entries += size + _ENTRIES_PER_CALL
        if entries >= max(ENTRIES_PER_CHUNK, views // 2):
            yield chunk
            chunk, entries = [], 0
    if chunk:
        yield chunk


def _scan(
    views: _Views, shared: int, bound: int, batches: Sequence[Batch]
) -> tuple[ArrayScan, list[LogNumber]]:
    """One chunk's scan, and its terms of Σ T log T. `shared` divides every P."""
    scan, rows = ArrayScan(views.seen, views.total // shared, bound), dict[Conditional, Array]()
    by_count: defaultdict[int, list[Array]] = defaultdict(list)
    shifts: defaultdict[Conditional, list[Conditional]] = defaultdict(list)
    logs = []
    for batch in batches:
        (first, *_), (second, *_) = batch
        if batch != ([first], [second]):
            secrets, positions, joint = views.convolve_batch(batch)
            priors, counts = (_products(batch, name, views.total) for name in ("total", "count"))
            priors = (priors // shared).astype(dtype_for(bound))
            scan.add(positions, joint, priors[secrets], counts[secrets])
            logs.append(log_sum(joint, counts[secrets]))
            continue
        where, joint = views.place(*views.convolve(first, second, rows))
        count = first.count * second.count
        scan.add(where, joint, first.total * second.total // shared, count)
        if len(first.pmf) == 1 and not views.merged:
            shifts[second].append(first)
        else:
            by_count[count].append(joint)
    logs += [count * log_sum(np.concatenate(parts)) for count, parts in by_count.items()]
    return scan, logs + [_shifted_logs(second, points) for second, points in shifts.items()]


def _products(batch: Batch, name: str, bound: int) -> Array:
    """For each secret of a batch, the product of this attribute of its two conditional pmfs."""
    left, right = (np.fromiter(map(attrgetter(name), parts), dtype_for(bound)) for parts in batch)
    return np.outer(left, right).ravel()


def _shifted_logs(shifted: Conditional, points: Sequence[Conditional]) -> LogNumber:
    """Σ T log T for shifted multiples of one pmf, since log(a·b) = log a + log b."""
    weights, counts = [point.total for point in points], [point.count for point in points]
    spread = sum(map(int.__mul__, weights, counts)) * log_sum(integers(shifted.pmf.values()))
    return shifted.count * (shifted.total * log_sum(weights, counts) + spread)
